//! The floating-point environment of a thread.
//!
//! Every proof about doubles assumes rounding to nearest, gradual underflow and no traps. A host may
//! have chosen otherwise, by `fesetround` or by loading a library built with `-Ofast`, and new threads
//! inherit its choice. So whatever depends on rounding runs while a [`StandardFloats`] is alive.

use std::marker::PhantomData;

/// Keeps this thread in the standard environment, and gives the caller's back when dropped.
#[must_use]
pub(crate) struct StandardFloats {
    /// The caller's control bits, if they had to be changed.
    callers: Option<u64>,
    this_thread: PhantomData<*const ()>,
}

impl StandardFloats {
    /// Costs one read of the control register, unless that has to change.
    #[inline]
    pub(crate) fn enter() -> Self {
        let found = register::read();
        let standard = found & !register::CONTROLS | register::STANDARD;
        let callers = (found != standard).then_some(found);
        if callers.is_some() {
            register::write(standard);
        }
        Self { callers, this_thread: PhantomData }
    }

    #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
    pub(crate) fn are_in_force() -> bool {
        register::read() & register::CONTROLS == register::STANDARD
    }

    /// Runs `job` with the control bits that `fesetround` or `-Ofast` would leave, one choice after another.
    #[cfg(test)]
    pub(crate) fn in_other_environments(job: impl Fn()) {
        let found = register::read();
        for bits in register::OTHERS {
            register::write(found | bits);
            job();
            let left = register::read();
            register::write(found);
            assert_eq!(left & register::CONTROLS, (found | bits) & register::CONTROLS);
        }
    }
}

impl Drop for StandardFloats {
    #[inline]
    fn drop(&mut self) {
        if let Some(callers) = self.callers {
            register::write(callers);
        }
    }
}

/// MXCSR, and above it the control word of the x87 unit, which the C library may use.
#[cfg(all(any(target_arch = "x86", target_arch = "x86_64"), target_feature = "sse"))]
mod register {
    use std::arch::asm;

    /// All but the flags of MXCSR, and the x87's rounding.
    pub(super) const CONTROLS: u64 = 0x0c00_0000_ffc0;
    /// Every exception is masked.
    pub(super) const STANDARD: u64 = 0x1f80;
    #[cfg(test)]
    pub(super) const OTHERS: [u64; 4] = [0x0400_0000_2000, 0x0800_0000_4000, 0x0c00_0000_6000, 0x8040];

    #[inline]
    pub(super) fn read() -> u64 {
        let mut vector = 0u32;
        let mut x87 = 0u16;
        // SAFETY: each instruction writes only the variable that it is given.
        unsafe {
            asm!("stmxcsr [{}]", "fnstcw [{}]", in(reg) &raw mut vector, in(reg) &raw mut x87, options(nostack, preserves_flags));
        }
        u64::from(x87) << 32 | u64::from(vector)
    }

    #[cold]
    #[inline(never)]
    pub(super) fn write(bits: u64) {
        let vector = bits as u32;
        let x87 = (bits >> 32) as u16;
        // SAFETY: the bits are those that the compiler assumes, or those that the caller came with.
        unsafe { asm!("ldmxcsr [{}]", "fldcw [{}]", in(reg) &vector, in(reg) &x87, options(nostack)) };
    }
}

/// FPCR.
#[cfg(target_arch = "aarch64")]
mod register {
    use std::arch::asm;

    /// Flushing to zero, rounding, the traps, and the alternative behaviours of ARMv8.7.
    pub(super) const CONTROLS: u64 = 0x01c0_9f07;
    pub(super) const STANDARD: u64 = 0;
    #[cfg(test)]
    pub(super) const OTHERS: [u64; 4] = [1 << 22, 2 << 22, 3 << 22, 1 << 24];

    #[inline]
    pub(super) fn read() -> u64 {
        let bits;
        // SAFETY: any program may read this register.
        unsafe { asm!("mrs {}, fpcr", out(reg) bits, options(nostack, preserves_flags)) };
        bits
    }

    #[cold]
    #[inline(never)]
    pub(super) fn write(bits: u64) {
        // SAFETY: the bits are those that the compiler assumes, or those that the caller came with.
        unsafe { asm!("msr fpcr, {}", in(reg) bits, options(nostack)) };
    }
}

/// On other processors the C library knows the rounding mode. WebAssembly has only the standard one.
#[cfg(not(any(
    all(any(target_arch = "x86", target_arch = "x86_64"), target_feature = "sse"),
    target_arch = "aarch64"
)))]
mod register {
    pub(super) const CONTROLS: u64 = u64::MAX;
    /// `FE_TONEAREST`.
    pub(super) const STANDARD: u64 = 0;
    #[cfg(test)]
    pub(super) const OTHERS: [u64; 0] = [];

    #[cfg(unix)]
    // SAFETY: these are the declarations of C99, and the calls have no preconditions.
    unsafe extern "C" {
        safe fn fegetround() -> std::ffi::c_int;
        safe fn fesetround(mode: std::ffi::c_int) -> std::ffi::c_int;
    }

    pub(super) fn read() -> u64 {
        #[cfg(unix)]
        return fegetround() as u64;
        #[cfg(not(unix))]
        STANDARD
    }

    pub(super) fn write(_mode: u64) {
        #[cfg(unix)]
        fesetround(_mode as std::ffi::c_int);
    }
}

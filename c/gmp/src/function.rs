//! The functions that we answer, with their thresholds and counts.

use std::ffi::CStr;
use std::sync::atomic::{AtomicIsize, AtomicU64, AtomicUsize, Ordering::Relaxed};

use crate::tuning::Kind;

pub(crate) struct Function {
    pub(crate) symbol: &'static CStr,
    pub(crate) kind: Kind,
    /// The limbs from which we answer, at least 1. Until the settings are read, we never do.
    pub(crate) threshold: AtomicIsize,
    pub(crate) answered: AtomicU64,
    /// Calls from the threshold on that GMP got all the same.
    pub(crate) declined: AtomicU64,
    /// The most limbs in the operands of an answered call.
    pub(crate) largest: AtomicUsize,
}

impl Function {
    const fn new(symbol: &'static CStr, kind: Kind) -> Self {
        Self {
            symbol,
            kind,
            threshold: AtomicIsize::new(isize::MAX),
            answered: AtomicU64::new(0),
            declined: AtomicU64::new(0),
            largest: AtomicUsize::new(0),
        }
    }

    /// Whether a call of this size is ours.
    #[inline(always)]
    pub(crate) fn takes(&self, limbs: isize) -> bool {
        limbs >= self.threshold.load(Relaxed)
    }

    /// The name in GMP's manual.
    pub(crate) fn name(&self) -> String {
        self.symbol.to_string_lossy().replace("__g", "")
    }
}

pub(crate) static MUL: Function = Function::new(c"__gmpn_mul", Kind::Product);
pub(crate) static MUL_N: Function = Function::new(c"__gmpn_mul_n", Kind::Product);
pub(crate) static SQR: Function = Function::new(c"__gmpn_sqr", Kind::Square);
pub(crate) static TDIV_QR: Function = Function::new(c"__gmpn_tdiv_qr", Kind::Division);
pub(crate) static SQRTREM: Function = Function::new(c"__gmpn_sqrtrem", Kind::Root);
pub(crate) static GCD: Function = Function::new(c"__gmpn_gcd", Kind::Gcd);
pub(crate) static GCDEXT: Function = Function::new(c"__gmpn_gcdext", Kind::ExtendedGcd);
pub(crate) static GET_STR: Function = Function::new(c"__gmpn_get_str", Kind::Printing);
pub(crate) static SET_STR: Function = Function::new(c"__gmpn_set_str", Kind::Parsing);
pub(crate) static TDIV_Q: Function = Function::new(c"__gmpz_tdiv_q", Kind::Quotient);
pub(crate) static DIVEXACT: Function = Function::new(c"__gmpz_divexact", Kind::ExactQuotient);

pub(crate) static ALL: [&Function; 11] =
    [&MUL, &MUL_N, &SQR, &TDIV_QR, &SQRTREM, &GCD, &GCDEXT, &GET_STR, &SET_STR, &TDIV_Q, &DIVEXACT];

/// Has the child of a fork report its own calls alone.
pub(crate) fn forget_counts() {
    for function in ALL {
        function.answered.store(0, Relaxed);
        function.declined.store(0, Relaxed);
        function.largest.store(0, Relaxed);
    }
}

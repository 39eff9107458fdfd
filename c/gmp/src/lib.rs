//! Answers GMP's calls on large numbers, and hands the rest on to GMP. `docs/c.md` is its manual.
//!
//! The contracts are those of GMP's manual. Its header renames `mpn_mul` to the symbol `__gmpn_mul`, and so on.
//!
//! A host may leave GMP, its own allocator or its signal handler by `longjmp`, by a C++ exception or by the
//! cancellation of a thread. So the exported functions are `C-unwind`, and no frame that can be left in such
//! a way owns anything. Our own panics end in `answer`.

#![cfg(all(
    target_os = "linux",
    target_endian = "little",
    target_pointer_width = "64",
    any(target_arch = "x86_64", target_arch = "aarch64")
))]

// A module imports only those above it.
#[path = "../../shared.rs"]
mod shared;

mod tuning;

mod function;
mod host;
mod signals;

mod settings;

mod answer;
mod real;

mod mpn;
mod mpz;

/// Runs when the library is loaded. Another library's constructor may call us even earlier, and is handed on.
extern "C" fn load() {
    extern "C" fn in_child() {
        host::note_main_thread();
        function::forget_counts();
    }
    host::note_main_thread();
    host::find_thread_flag();
    // SAFETY: the handler only writes atomics, which the child of a fork may do.
    unsafe { libc::pthread_atfork(None, None, Some(in_child)) };
    mpn::bind();
    mpz::bind();
    real::forget_errors();
    settings::read();
}

extern "C" fn unload() {
    settings::report();
}

#[used]
#[unsafe(link_section = ".init_array")]
static LOAD: extern "C" fn() = load;

#[used]
#[unsafe(link_section = ".fini_array")]
static UNLOAD: extern "C" fn() = unload;

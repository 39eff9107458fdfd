//! The C interface. `c/header` turns these declarations and their comments into `include/cyclotome.h`.

#![allow(non_camel_case_types, reason = "the names are those of the header")]
#![allow(clippy::missing_safety_doc, reason = "the top of the header states the rules for all calls")]

use std::ffi::c_char;

use cyclotome::memory::CountingAllocator;

// A module imports only those above it.
#[path = "../../shared.rs"]
mod shared;

mod status;

mod buffers;

mod checks;
mod integers;
mod plans;
mod polynomials;

/// With this, the library stops a call before a `ulimit` would make an allocation end the program.
#[global_allocator]
static ALLOCATOR: CountingAllocator = CountingAllocator(std::alloc::System);

/// The version of the library, as in "0.1.0". The string is never freed.
#[unsafe(no_mangle)]
pub extern "C" fn cyclotome_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// Frees the tables and work buffers that are kept between calls. Running calls and live plans are not disturbed.
#[unsafe(no_mangle)]
pub extern "C" fn cyclotome_release() {
    cyclotome::cache::release();
}

//! Memory that the library keeps between calls.
//!
//! Work buffers and tables of roots of unity are built when first needed and kept for reuse, shared by
//! all threads: at most 256 MiB of tables, and 512 MiB of buffers. The one buffer of a huge product may
//! be larger, up to 2 GiB, and is kept only until the next call that needs another.

use crate::runtime::scratch;
use crate::{fft, kernel};

/// The bytes now kept, not counting what running calls and live plans hold. O(1).
///
/// ```
/// println!("{} bytes are kept", cyclotome::cache::size());
/// ```
pub fn size() -> usize {
    scratch::kept_bytes() + kernel::cache::kept_bytes() + fft::table::kept_bytes()
}

/// Frees all that is kept. Any thread may call it at any time; running calls and live plans are
/// not disturbed. Takes only the time to free the memory.
///
/// ```
/// use cyclotome::{cache, int};
///
/// int::mul_limbs(&mut [0; 8000], &[7; 4000], &[9; 4000]);
/// assert!(cache::size() > 0);
/// cache::release();
/// assert_eq!(cache::size(), 0);
/// ```
pub fn release() {
    scratch::release();
    kernel::cache::release();
    fft::table::release();
}

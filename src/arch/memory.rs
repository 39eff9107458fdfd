//! A hint to the compiler about where values should lie.

/// Puts `lanes` where each is cheapest to broadcast. On x86 that is memory, though the compiler would
/// shuffle registers; NEON multiplies by a lane of a register directly.
#[inline(always)]
pub(crate) fn for_broadcasts<T>(lanes: &T) -> &T {
    if cfg!(target_arch = "aarch64") { lanes } else { std::hint::black_box(lanes) }
}

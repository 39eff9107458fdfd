//! The cost model of Schönhage–Strassen, measured on Zen 5. Halving or doubling the cost of a butterfly
//! moves the time of a product by under 10%. The `fermat` table of the `rings` peers benchmark shows the effect.

use crate::arch::for_back_end;

/// Limbs in a block of residues from which threads share it.
pub(crate) const PARALLEL_LIMBS: usize = 1 << 14;

/// Limbs in a ring under which a second level of transforms is not worth planning.
pub(crate) const RECURSION_LIMBS: usize = 128;

/// Nanoseconds to start a butterfly or a product.
const CALL: f64 = 20.0;

/// Times in nanoseconds, on one back end.
pub(crate) struct Costs {
    butterfly_per_limb: f64,
    /// A product of 64 limbs, below the transforms.
    product_of_64: f64,
    /// Limbs from which a transform wins for a product mod 2^N + 1. The portable value is above the
    /// measured 190, which holds only where the product can wrap.
    pub(crate) transform_from: usize,
    /// Whether a whole product by the FFT or the NTT then beats a wrapping one by Schönhage–Strassen.
    pub(crate) ntt_wins: bool,
}

impl Costs {
    pub(crate) fn current() -> &'static Self {
        for_back_end(&[
            Self { butterfly_per_limb: 1.4, product_of_64: 2000.0, transform_from: 350, ntt_wins: false },
            Self { butterfly_per_limb: 0.9, product_of_64: 800.0, transform_from: 70, ntt_wins: true },
            Self { butterfly_per_limb: 0.45, product_of_64: 330.0, transform_from: 190, ntt_wins: true },
        ])
    }

    /// A product of `limbs` limbs, below the transforms.
    pub(crate) fn product(&self, limbs: usize) -> f64 {
        CALL + self.product_of_64 * (limbs as f64 / 64.0).powf(1.6)
    }

    /// One residue's share of a transform of length `len`, with the passes in and out.
    pub(crate) fn transform(&self, len: usize, limbs: usize) -> f64 {
        (f64::from(len.ilog2()) / 2.0 + 1.0) * (CALL + self.butterfly_per_limb * limbs as f64)
    }
}

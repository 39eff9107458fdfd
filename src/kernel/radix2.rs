//! The textbook radix-2 transforms, once, over any ring with a root of unity.
//!
//! Both compute X_k = Σ x_j·w^(jk) in place, where w has order n = `data.len()`, a power of two.
//! [`dif`] leaves its output in bit-reversed order and [`dit`] expects its input so. Hence `dit`
//! with the root 1/w undoes `dif` up to a factor n, with no permutation in between.

/// A ring with a chosen root of unity w, whose order is the length of the transform.
pub(crate) trait RootOfUnity {
    type Element;

    /// (a, b) ← (a + b, a − b).
    fn sum_and_difference(&mut self, a: &mut Self::Element, b: &mut Self::Element);

    /// x ← x·w^exponent, where 0 < exponent < n/2.
    fn twiddle(&mut self, x: &mut Self::Element, exponent: usize);
}

/// The same, for a ring that fuses each twiddle with its sum and difference.
///
/// Methods take `&mut self` so that a ring of large elements can keep scratch space.
pub(crate) trait Butterflies {
    type Element;

    /// (a, b) ← (a + b, a − b).
    fn plain_butterfly(&mut self, a: &mut Self::Element, b: &mut Self::Element);

    /// (a, b) ← (a + b·w^exponent, a − b·w^exponent), where 0 < exponent < n/2.
    fn dit_butterfly(&mut self, a: &mut Self::Element, b: &mut Self::Element, exponent: usize);

    /// (a, b) ← (a + b, (a − b)·w^exponent), where 0 < exponent < n/2.
    fn dif_butterfly(&mut self, a: &mut Self::Element, b: &mut Self::Element, exponent: usize);
}

impl<R: RootOfUnity> Butterflies for R {
    type Element = R::Element;

    #[inline(always)]
    fn plain_butterfly(&mut self, a: &mut R::Element, b: &mut R::Element) {
        self.sum_and_difference(a, b);
    }

    #[inline(always)]
    fn dit_butterfly(&mut self, a: &mut R::Element, b: &mut R::Element, exponent: usize) {
        self.twiddle(b, exponent);
        self.sum_and_difference(a, b);
    }

    #[inline(always)]
    fn dif_butterfly(&mut self, a: &mut R::Element, b: &mut R::Element, exponent: usize) {
        self.sum_and_difference(a, b);
        self.twiddle(b, exponent);
    }
}

/// Decimation in time: bit-reversed order in, natural order out.
pub(crate) fn dit<R: Butterflies>(data: &mut [R::Element], ring: &mut R) {
    dit_block(data, 1, ring);
}

/// Decimation in frequency: natural order in, bit-reversed order out.
pub(crate) fn dif<R: Butterflies>(data: &mut [R::Element], ring: &mut R) {
    dif_block(data, 1, ring);
}

/// [`dit`] with the root w^step, of order `data.len()`. Depth first, so blocks finish in cache.
pub(crate) fn dit_block<R: Butterflies>(data: &mut [R::Element], step: usize, ring: &mut R) {
    let Some((low, high)) = halves(data) else { return };
    if low.len() > 1 {
        dit_block(low, 2 * step, ring);
        dit_block(high, 2 * step, ring);
    }
    ring.plain_butterfly(&mut low[0], &mut high[0]);
    for (j, (a, b)) in low.iter_mut().zip(high).enumerate().skip(1) {
        ring.dit_butterfly(a, b, j * step);
    }
}

/// [`dif`] with the root w^step, of order `data.len()`.
pub(crate) fn dif_block<R: Butterflies>(data: &mut [R::Element], step: usize, ring: &mut R) {
    let Some((low, high)) = halves(data) else { return };
    ring.plain_butterfly(&mut low[0], &mut high[0]);
    for (j, (a, b)) in low.iter_mut().zip(high.iter_mut()).enumerate().skip(1) {
        ring.dif_butterfly(a, b, j * step);
    }
    if low.len() > 1 {
        dif_block(low, 2 * step, ring);
        dif_block(high, 2 * step, ring);
    }
}

fn halves<T>(data: &mut [T]) -> Option<(&mut [T], &mut [T])> {
    debug_assert!(data.is_empty() || data.len().is_power_of_two());
    (data.len() > 1).then(|| data.split_at_mut(data.len() / 2))
}

/// `index` with its log₂ `len` bits in the opposite order; `len` is a power of two.
#[inline]
pub(crate) const fn reversed_index(index: usize, len: usize) -> usize {
    index.reverse_bits().unbounded_shr(usize::BITS - len.trailing_zeros())
}

/// Swaps natural and bit-reversed order; the length is a power of two, or zero.
pub(crate) fn bit_reverse<T>(data: &mut [T]) {
    debug_assert!(data.is_empty() || data.len().is_power_of_two());
    for index in 0..data.len() {
        let partner = reversed_index(index, data.len());
        if index < partner {
            data.swap(index, partner);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::modular::Modulus;
    use crate::testing::Random;

    const FIELD: Modulus = Modulus::new(65_537);

    struct Root(u64);

    impl RootOfUnity for Root {
        type Element = u64;

        fn sum_and_difference(&mut self, a: &mut u64, b: &mut u64) {
            (*a, *b) = (FIELD.add(*a, *b), FIELD.sub(*a, *b));
        }

        fn twiddle(&mut self, x: &mut u64, exponent: usize) {
            *x = FIELD.mul(*x, FIELD.pow(self.0, exponent as u64));
        }
    }

    #[test]
    fn both_decimations_match_the_definition() {
        let mut random = Random::new(2);
        for len in (0..8).map(|log| 1u64 << log) {
            let root = FIELD.pow(3, 65_536 / len);
            let input: Vec<u64> = (0..len).map(|_| random.below(65_537)).collect();
            let at = |point| input.iter().rfold(0, |sum, &c| FIELD.add(FIELD.mul(sum, point), c));
            let expected: Vec<u64> = (0..len).map(|k| at(FIELD.pow(root, k))).collect();

            let (mut in_time, mut in_frequency) = (input.clone(), input.clone());
            bit_reverse(&mut in_time);
            dit(&mut in_time, &mut Root(root));
            dif(&mut in_frequency, &mut Root(root));
            bit_reverse(&mut in_frequency);
            assert_eq!(in_time, expected);
            assert_eq!(in_frequency, expected);
        }
    }
}

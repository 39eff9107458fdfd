//! Complex arithmetic on vectors, and the butterflies.
//!
//! Errors are in units of u = 2^−53. `docs/exactness.md` proves them, and `bound.rs` adds them up,
//! so no operation here may be reordered or replaced without a new proof.

use crate::arch::DoubleLanes;

/// The real parts of some points, then their imaginary parts.
pub(super) type Points<S> = [<S as DoubleLanes>::Doubles; 2];
/// A root of unity, real part first.
pub(super) type Root = [f64; 2];

pub(super) trait ComplexLanes: DoubleLanes {
    #[inline(always)]
    fn broadcast(self, root: &Root) -> Points<Self> {
        [self.splat(root[0]), self.splat(root[1])]
    }

    #[inline(always)]
    fn broadcast_three(self, [a, b, c]: &[Root; 3]) -> [Points<Self>; 3] {
        [self.broadcast(a), self.broadcast(b), self.broadcast(c)]
    }

    /// This and the next three err by 1 of the result's modulus.
    #[inline(always)]
    fn plus(self, a: Points<Self>, b: Points<Self>) -> Points<Self> {
        [self.add(a[0], b[0]), self.add(a[1], b[1])]
    }

    #[inline(always)]
    fn minus(self, a: Points<Self>, b: Points<Self>) -> Points<Self> {
        [self.sub(a[0], b[0]), self.sub(a[1], b[1])]
    }

    /// a + i·b.
    #[inline(always)]
    fn plus_i(self, a: Points<Self>, b: Points<Self>) -> Points<Self> {
        [self.sub(a[0], b[1]), self.add(a[1], b[0])]
    }

    /// a − i·b.
    #[inline(always)]
    fn minus_i(self, a: Points<Self>, b: Points<Self>) -> Points<Self> {
        [self.add(a[0], b[1]), self.sub(a[1], b[0])]
    }

    /// a·i^k, which is exact. The compiler folds most of these signs into the next operation.
    #[inline(always)]
    fn turned(self, [re, im]: Points<Self>, k: usize) -> Points<Self> {
        let minus_re = self.sub(self.splat(-0.0), re);
        let minus_im = self.sub(self.splat(-0.0), im);
        [[re, im], [minus_im, re], [minus_re, minus_im], [im, minus_re]][k % 4]
    }

    /// a·x for a real x.
    #[inline(always)]
    fn scaled(self, a: Points<Self>, x: Self::Doubles) -> Points<Self> {
        [self.mul(a[0], x), self.mul(a[1], x)]
    }

    /// sum + a·x for a real x, rounded once.
    #[inline(always)]
    fn plus_scaled(self, sum: Points<Self>, a: Points<Self>, x: Self::Doubles) -> Points<Self> {
        [self.mul_add(a[0], x, sum[0]), self.mul_add(a[1], x, sum[1])]
    }

    /// sum + i·a·x for a real x, rounded once.
    #[inline(always)]
    fn plus_i_scaled(self, sum: Points<Self>, a: Points<Self>, x: Self::Doubles) -> Points<Self> {
        [self.neg_mul_add(a[1], x, sum[0]), self.mul_add(a[0], x, sum[1])]
    }

    /// Errs by 2 of |a|·|b|.
    #[inline(always)]
    fn times(self, a: Points<Self>, b: Points<Self>) -> Points<Self> {
        self.plus_i_scaled(self.scaled(a, b[0]), a, b[1])
    }

    /// sum + a·b, which errs by 2 of |sum| + |a|·|b|.
    #[inline(always)]
    fn plus_product(self, sum: Points<Self>, a: Points<Self>, b: Points<Self>) -> Points<Self> {
        self.plus_i_scaled(self.plus_scaled(sum, a, b[0]), a, b[1])
    }

    /// a times the conjugate of b, with the error of [`Self::times`].
    #[inline(always)]
    fn times_conjugate(self, a: Points<Self>, b: Points<Self>) -> Points<Self> {
        let [re, im] = self.scaled(a, b[0]);
        [self.mul_add(a[1], b[1], re), self.neg_mul_add(a[0], b[1], im)]
    }

    /// The DFT of four points, Σ i^(jk)·x\[j\]: two rounds of sums.
    #[inline(always)]
    fn dft4(self, x: [Points<Self>; 4]) -> [Points<Self>; 4] {
        let even_sum = self.plus(x[0], x[2]);
        let even_gap = self.minus(x[0], x[2]);
        let odd_sum = self.plus(x[1], x[3]);
        let odd_gap = self.minus(x[1], x[3]);
        [
            self.plus(even_sum, odd_sum),
            self.plus_i(even_gap, odd_gap),
            self.minus(even_sum, odd_sum),
            self.minus_i(even_gap, odd_gap),
        ]
    }

    /// From the quarters of a polynomial mod t⁴ − w⁴ to its residues mod t − w·i^k, given w, w² and w³.
    #[inline(always)]
    fn split4(self, x: [Points<Self>; 4], w: [Points<Self>; 3]) -> [Points<Self>; 4] {
        self.dft4([x[0], self.times(x[1], w[0]), self.times(x[2], w[1]), self.times(x[3], w[2])])
    }

    /// Four times the inverse of [`Self::split4`].
    #[inline(always)]
    fn merge4(self, y: [Points<Self>; 4], w: [Points<Self>; 3]) -> [Points<Self>; 4] {
        let [x0, x3, x2, x1] = self.dft4(y);
        [x0, self.times_conjugate(x1, w[0]), self.times_conjugate(x2, w[1]), self.times_conjugate(x3, w[2])]
    }

    /// The DFT of an odd number of points, given x\[0\], and x\[j\] ± x\[R − j\] as `pair(j)` for j up to R/2.
    /// `roots[k]` is e^(2πi·k/R).
    #[inline(always)]
    fn odd_dft<const R: usize>(
        self,
        first: Points<Self>,
        pair: impl Fn(usize) -> [Points<Self>; 2],
        roots: &[Root; R],
    ) -> [Points<Self>; R] {
        let mut sums = [first; R];
        let mut gaps = [first; R];
        let mut y = [first; R];
        unrolled!(for index in 0..R / 2 => {
            [sums[index], gaps[index]] = pair(index + 1);
            y[0] = self.plus(y[0], sums[index]);
        });
        unrolled!(for output in 0..R / 2 => {
            let k = output + 1;
            let mut cosines = first;
            let mut sines = self.scaled(gaps[0], self.splat(roots[k][1]));
            unrolled!(for pair in 0..R / 2 => {
                let [cos, sin] = self.broadcast(&roots[(pair + 1) * k % R]);
                cosines = self.plus_scaled(cosines, sums[pair], cos);
                if pair > 0 {
                    sines = self.plus_scaled(sines, gaps[pair], sin);
                }
            });
            y[k] = self.plus_i(cosines, sines);
            y[R - k] = self.minus_i(cosines, sines);
        });
        y
    }
}

impl<S: DoubleLanes> ComplexLanes for S {}

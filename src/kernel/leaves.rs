//! Schoolbook products at the leaves, mod x^LANES ∓ w.

use bytemuck::Zeroable;

use super::field::Field;
use super::table::Table;
use super::tuning::LEAF_GROUP;
use crate::arch::Token;
use crate::arch::memory::for_broadcasts;

impl<F: Field> Table<F> {
    /// Sets `out` to a·b / 2^`SUM_SHIFT` leaf by leaf, or adds that to it; `None` means `out` itself.
    /// The factors lie in the range of a forward pass, the result in [0, 2p). The first leaf is `leaf`.
    pub(super) fn multiply_leaves(
        &self,
        out: &mut [F::Block],
        factors: [Option<&[F::Block]>; 2],
        leaf: usize,
        add: bool,
    ) {
        self.field.token().vectorize(
            #[inline(always)]
            || {
                let f = &{ self.field };
                let twiddles = self.twiddles[leaf / 2..][..out.len() / 2].as_chunks::<{ LEAF_GROUP / 2 }>().0;
                let mut left = [F::Block::zeroed(); LEAF_GROUP];
                for (group, (out, w)) in
                    out.as_chunks_mut::<LEAF_GROUP>().0.iter_mut().zip(twiddles).enumerate()
                {
                    let a = factors[0].map_or(&*out, |a| &a.as_chunks().0[group]);
                    let b = factors[1].map_or(&*out, |b| &b.as_chunks().0[group]);
                    let mut right = [[f.zero(0); 2]; LEAF_GROUP];
                    unrolled!(for i in 0..LEAF_GROUP => {
                        f.store(&mut left[i], f.left_factor(f.load(&a[i])));
                        // What moves past the top of a leaf comes back times w, or −w in an odd leaf.
                        let b = f.load(&b[i]);
                        let signed = if i.is_multiple_of(2) { b } else { f.sub(f.zero(2 * F::HEADROOM), b) };
                        let wrapped = f.mul(signed, f.broadcast(w[i / 2]), 1);
                        right[i] = [f.right_factor(wrapped), f.right_factor(f.reduce(b, 1))];
                    });

                    let left = for_broadcasts(&left);
                    let mut sums = [f.empty_sum(); LEAF_GROUP];
                    unrolled!(for turn in 0..F::LANES => {
                        for i in 0..LEAF_GROUP {
                            sums[i] = f.accumulate(sums[i], f.splat(left[i].as_ref()[turn]), right[i], turn);
                        }
                    });
                    unrolled!(for i in 0..LEAF_GROUP => {
                        let product = f.finish(sums[i]);
                        let result = if add { f.reduce(f.add(product, f.load(&out[i])), 1) } else { product };
                        f.store(&mut out[i], result);
                    });
                }
            },
        );
    }
}

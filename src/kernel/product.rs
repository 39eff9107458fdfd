//! Products over one prime. Each fills a tree the size of `out`, and yields its first `used` vectors.
//!
//! A product comes out times `out.len()` / 2^`SUM_SHIFT`, as values in [0, 2H·p]. It is taken
//! mod x^N − 1 if the whole tree is used, and must lie within the used part otherwise.

use super::field::Field;
use super::spine::Operand;
use super::table::Table;
use super::walk::{Leaves, Walk};

/// The second factor of a product.
pub(crate) enum Second<'a, B> {
    /// The first one again.
    Same,
    /// An operand, and [`second_vectors`](super::second_vectors) to transform it in.
    Operand(Operand<'a, B>, &'a mut [B]),
    /// A result of [`Table::transform`].
    Spectrum(&'a [B]),
}

impl<F: Field> Table<F> {
    /// The spectrum of `a`.
    pub(crate) fn transform(&self, out: &mut [F::Block], used: usize, a: Operand<F::Block>) {
        self.descend([out, &mut []], used, a);
        Walk::new(self, true, &|_, _, _| (), false).run_subtrees(out, &mut [], used);
    }

    /// a·b.
    pub(crate) fn multiply(
        &self,
        out: &mut [F::Block],
        used: usize,
        a: Operand<F::Block>,
        b: Second<F::Block>,
    ) {
        self.descend([out, &mut []], used, a);
        let (work, spectrum): (&mut [F::Block], _) = match b {
            Second::Same => (&mut [], None),
            Second::Spectrum(spectrum) => (&mut [], Some(spectrum)),
            Second::Operand(b, work) => {
                let lent = &mut out[work.len()..];
                self.descend([work, lent], used, b);
                (work, None)
            }
        };
        let bottom = &|leaves: Leaves<F>, a: &mut [F::Block], b: &[F::Block]| {
            let b = if b.is_empty() { spectrum.map(|b| &b[leaves.start..]) } else { Some(b) };
            leaves.table.multiply_leaves(a, [None, b], leaves.node, false);
        };
        Walk::new(self, true, bottom, true).run_subtrees(out, work, used);
        self.ascend(out, used);
    }

    /// Σ a·b over one or more pairs of spectra.
    pub(crate) fn dot(&self, out: &mut [F::Block], used: usize, pairs: &[[&[F::Block]; 2]]) {
        let bottom = &|Leaves { node, table, start }: Leaves<F>, out: &mut [F::Block], _: &[F::Block]| {
            for (index, [a, b]) in pairs.iter().enumerate() {
                table.multiply_leaves(out, [Some(&a[start..]), Some(&b[start..])], node, index > 0);
            }
        };
        Walk::new(self, false, bottom, true).run_subtrees(out, &mut [], used);
        self.ascend(out, used);
    }
}

//! Proves entries of a spectrum exact, which no bound on their error can do.
//!
//! Let the input be Gaussian integers times 2^t, and let the bin k have order m, so that X_k/2^t is
//! an algebraic integer of Q(i, ζ_m). Its conjugates over Q(i) are the X_(ak)/2^t, for the units a
//! mod m that are 1 mod 4 if 4 divides m. If all of those bins are within 2^t of one multiple g of
//! 2^t, the product of the (X_(ak) − g)/2^t is a Gaussian integer of size below 1. So X_k = g.
//!
//! An output of a DCT or DST is such a bin too, up to a factor i, and by symmetry its conjugates
//! are other outputs or their negatives. That fails where an input has the weight √½.

use num_integer::Integer;

use super::kind::Kind;
use super::spectrum::Spectrum;
use super::transform::Layout;
use crate::error::Result;
use crate::float::dyadic::Dyadic;
use crate::poly::strides;
use crate::ring::zeros;

impl Spectrum {
    /// Which entries are surely exact, for an input of multiples of 2^`unit`. O(n log n).
    pub(in crate::float) fn exact_entries(&self, layout: &Layout, unit: i64) -> Result<Vec<bool>> {
        let (mut is_exact, mut is_seen): (Vec<bool>, Vec<bool>) = (zeros(self.len())?, zeros(self.len())?);
        if layout.is_orthogonal() && matches!(layout.kind, Kind::Dct1 | Kind::Dct3 | Kind::Dst3) {
            return Ok(is_exact);
        }
        let points = layout.points();
        let has_whole_divisor =
            !layout.is_orthogonal() || layout.kind == Kind::Dft && points.isqrt().pow(2) == points;
        // Multiplying the divisor out again spreads the error by as much.
        let divisor_bits = (layout.divisor().bits() * u64::from(layout.root_power)).div_ceil(2);
        let margin = 3 + divisor_bits as i64 + layout.embeddings().count() as i64;
        let (strides, mut conjugates) = (strides(&layout.output), Vec::new());
        for position in 0..self.len() {
            let value = self.entry(position);
            let is_short = |part: &Dyadic| match part.top().zip(part.unit()) {
                None => true,
                Some((top, unit)) => {
                    has_whole_divisor && unit >= self.spacing(position) + margin && self.keeps(top - unit)
                }
            };
            if is_seen[position] || unit < self.spacing(position) + margin || !value.iter().all(is_short) {
                continue;
            }
            find_conjugates(&mut conjugates, position, layout, &strides);
            let all_agree = conjugates.iter().all(|&(other, is_negated)| {
                let parts = self.entry(other).into_iter().zip(is_negated);
                let parts = parts.map(|(part, is_negated)| if is_negated { part.negated() } else { part });
                parts.zip(&value).all(|(a, b)| a.minus(b).top().is_none())
            });
            conjugates.iter().for_each(|&(other, _)| (is_seen[other], is_exact[other]) = (true, all_agree));
        }
        Ok(is_exact)
    }
}

/// The position of each bin ak, or else of one that equals it by symmetry, with the parts whose signs then differ.
fn find_conjugates(found: &mut Vec<(usize, [bool; 2])>, position: usize, layout: &Layout, strides: &[usize]) {
    let index = |axis: usize| position / strides[axis] % layout.output[axis];
    let embedding = |axis: usize| layout.kind.embedding(layout.whole[axis]);
    let bin = |axis: usize| embedding(axis).map_or(index(axis), |embedding| embedding.bin(index(axis)));
    let period = |axis: usize| embedding(axis).map_or(layout.whole[axis], |embedding| embedding.period);
    let times = |a: usize, axis: usize| (bin(axis) as u128 * a as u128 % period(axis) as u128) as usize;
    let axes = || layout.axes.iter().copied();
    let order = axes().fold(1, |order, axis| order.lcm(&(period(axis) / bin(axis).gcd(&period(axis)))));
    let origin = position - axes().map(|axis| index(axis) * strides[axis]).sum::<usize>();
    let units = (1..=order).step_by(if order % 4 == 0 { 4 } else { 1 }).filter(|a| a.gcd(&order) == 1);
    found.clear();
    found.extend(units.map(|a| {
        let is_mirrored = layout.halved.is_some_and(|axis| times(a, axis) >= layout.output[axis]);
        let a = if is_mirrored { order - a } else { a };
        axes().fold((origin, [false, is_mirrored]), |(other, signs), axis| {
            let bin = times(a, axis);
            let (index, is_negated) =
                embedding(axis).map_or((bin, false), |embedding| embedding.output_of(bin));
            (other + index * strides[axis], signs.map(|sign| sign != is_negated))
        })
    }));
}

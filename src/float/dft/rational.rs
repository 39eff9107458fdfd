//! Proves entries of a spectrum exact, which no bound on their error can do.
//!
//! Let the input be Gaussian integers times 2^t, and let the bin k have order m, so that X_k/2^t is
//! an algebraic integer of Q(i, ζ_m). Its conjugates over Q(i) are the X_(ak)/2^t, for the units a
//! mod m that are 1 mod 4 if 4 divides m. If all of those bins are within 2^t of one multiple g of
//! 2^t, the product of the (X_(ak) − g)/2^t is a Gaussian integer of size below 1. So X_k = g.

use num_integer::Integer;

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
        let points = layout.points();
        let has_whole_divisor = layout.root_power != 1 || points.isqrt().pow(2) == points;
        // Multiplying the divisor out again spreads the error by as much.
        let margin = 3 + i64::from(((points.ilog2() + 1) * layout.root_power).div_ceil(2));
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
            let all_agree = conjugates.iter().all(|&(other, is_mirrored)| {
                let [re, im] = self.entry(other);
                let parts = [re, if is_mirrored { im.negated() } else { im }];
                parts.iter().zip(&value).all(|(a, b)| a.minus(b).top().is_none())
            });
            conjugates.iter().for_each(|&(other, _)| (is_seen[other], is_exact[other]) = (true, all_agree));
        }
        Ok(is_exact)
    }
}

/// The position of each bin ak, or else of its mirror image, where the result has half a spectrum.
fn find_conjugates(found: &mut Vec<(usize, bool)>, position: usize, layout: &Layout, strides: &[usize]) {
    let index = |axis: usize| position / strides[axis] % layout.output[axis];
    let times =
        |a: usize, axis: usize| (index(axis) as u128 * a as u128 % layout.whole[axis] as u128) as usize;
    let axes = || layout.axes.iter().copied();
    let order =
        axes().fold(1, |order, axis| order.lcm(&(layout.whole[axis] / index(axis).gcd(&layout.whole[axis]))));
    let origin = position - axes().map(|axis| index(axis) * strides[axis]).sum::<usize>();
    let units = (1..=order).step_by(if order % 4 == 0 { 4 } else { 1 }).filter(|a| a.gcd(&order) == 1);
    found.clear();
    found.extend(units.map(|a| {
        let is_mirrored = layout.halved.is_some_and(|axis| times(a, axis) >= layout.output[axis]);
        let a = if is_mirrored { order - a } else { a };
        (origin + axes().map(|axis| times(a, axis) * strides[axis]).sum::<usize>(), is_mirrored)
    }));
}

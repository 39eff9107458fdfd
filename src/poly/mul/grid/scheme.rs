//! A way to multiply grids without padding every axis: plain data, made from the shapes alone.
//!
//! The axes that are not transformed at their own length share one *line*, as in Kronecker
//! substitution, with the graded ones outermost. The line is one more axis of the transform, or if
//! it is alone, a product in one variable.

use num_integer::Integer;

use super::axis::{Axis, Role, gather, scatter};
use crate::error::Result;
use crate::limbs;
use crate::modular::{Modulus, is_prime};
use crate::poly::mul::line::Additive;
use crate::poly::mul::request::Product;
use crate::poly::mul::span::MIN_PERIOD;

/// Schemes stop at this many points, or roots of this order. About a hundred primes of 49 bits have them.
const MOST_POINTS: usize = 1 << (if usize::BITS < 64 { 28 } else { 36 });

/// How two work arrays are multiplied mod a prime.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Core {
    /// As series in one variable.
    Truncated,
    /// Cyclically in one variable; the length is a power of two.
    Cyclic,
    /// Cyclically along each axis of this shape.
    Transform(Vec<usize>),
}

#[derive(Clone, Debug)]
pub(in crate::poly::mul) struct Scheme {
    pub(super) axes: Vec<Axis>,
    pub(super) core: Core,
    /// The entries in a work array.
    pub(super) len: usize,
    /// The length of the line if it is graded and not padded, so that its top wraps to its bottom.
    pub(super) wrapping_line: Option<usize>,
    /// The order of a root of unity whose powers are all the roots needed.
    pub(super) order: u64,
    /// If the last axis is that of the pieces into which wide coefficients are cut, how many there
    /// are in each operand.
    pub(in crate::poly::mul) pieces: Option<[usize; 2]>,
}

impl Scheme {
    /// Lays out axes that have their roles. A line that must be rounded up gets `odd` times a power of two.
    pub(super) fn new(mut axes: Vec<Axis>, odd: usize) -> Option<Self> {
        let round = |least: usize| odd * least.div_ceil(odd).next_power_of_two();
        let volume = |role| {
            let mut rooms = axes.iter().filter(|axis| axis.role == role).map(Axis::room);
            rooms.try_fold(1usize, |all, room| all.checked_mul(room).filter(|&all| all <= MOST_POINTS))
        };
        let (own, graded) = (volume(Role::Transformed)?, volume(Role::Graded)?);
        let filled = graded.checked_mul(volume(Role::Padded)?).filter(|&filled| filled <= MOST_POINTS)?;
        let wraps = graded > 1 && filled.is_power_of_two() && (own > 1 || filled >= MIN_PERIOD);
        let line = match graded {
            _ if wraps || own == 1 || filled == 1 => filled,
            1 => round(filled),
            _ => round(2 * filled - 1),
        };
        let len = own.checked_mul(line).filter(|&len| len <= MOST_POINTS)?;

        // The innermost axis stays innermost, so that entries move in long runs.
        let line_first =
            axes.iter().rfind(|axis| axis.room() > 1).is_some_and(|axis| axis.role == Role::Transformed);
        let mut lay_out = |role, mut step| {
            for axis in axes.iter_mut().rev().filter(|axis| axis.role == role) {
                (axis.step, step) = (step, step * axis.room());
            }
            step
        };
        lay_out(Role::Transformed, if line_first { 1 } else { line });
        let step = lay_out(Role::Padded, if line_first { own } else { 1 });
        lay_out(Role::Graded, step);

        let transformed = || axes.iter().filter(|axis| axis.role == Role::Transformed);
        let mut shape = Vec::from_iter(transformed().map(Axis::room));
        if line > 1 {
            shape.insert(if line_first { 0 } else { shape.len() }, line);
        }
        let core = match shape[..] {
            _ if own == 1 && !wraps => Core::Truncated,
            [len] if len.is_power_of_two() && len >= MIN_PERIOD => Core::Cyclic,
            _ => Core::Transform(shape),
        };
        let orders = transformed().map(|axis| (axis.room() as u64) << u32::from(axis.product.flips(1)));
        let order = orders.fold(if own > 1 { line as u64 } else { 1 }, |order, next| order.lcm(&next));
        Some(Self { axes, core, len, wrapping_line: wraps.then_some(line), order, pieces: None })
    }

    /// How many values the grading variable takes: one more than the most carries of any term.
    pub(super) fn grades(&self) -> usize {
        let graded = self.axes.iter().filter(|axis| axis.role == Role::Graded).count();
        graded.max(1) + usize::from(self.wrapping_line.is_some())
    }

    pub(super) fn is_twisted(&self) -> bool {
        self.axes
            .iter()
            .any(|axis| axis.role == Role::Transformed && matches!(axis.product, Product::Negacyclic(_)))
    }

    /// Whether `modulus` is itself a prime with the roots of unity, and the points to grade by.
    pub(super) fn suits(&self, modulus: Modulus) -> bool {
        let units = modulus.max();
        let points = units / units.gcd(&(self.wrapping_line.unwrap_or(1) as u64));
        units.is_multiple_of(self.order)
            && points >= self.grades() as u64
            && units.checked_add(1).is_some_and(is_prime)
    }

    /// The bits of the magnitude of an entry of the result, for operands whose entries have so many.
    pub(in crate::poly::mul) fn product_bits(&self, [f_bits, g_bits]: [u64; 2]) -> u64 {
        let summands = self.axes.iter().map(|axis| axis.kept[0].min(axis.kept[1]) as u128).product();
        limbs::product_bits(f_bits, g_bits, summands)
    }

    /// The result of the request, given `multiply` for work arrays; it gets one slice twice for a square.
    pub(in crate::poly::mul) fn embedded<R: Additive>(
        &self,
        ring: &R,
        f: &[R::Element],
        g: &[R::Element],
        multiply: impl FnOnce(&[R::Element], &[R::Element]) -> Result<Vec<R::Element>>,
    ) -> Result<Vec<R::Element>> {
        let work = {
            let [f, g] = scatter(ring, [f, g], &self.axes, Some(self.len))?;
            multiply(&f, if g.is_empty() { &f } else { &g })?
        };
        gather(ring, work, &self.axes)
    }
}

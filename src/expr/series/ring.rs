//! What the evaluation of a series asks of its ring.
//!
//! The evaluator sees the ring only as a trait object, so it is compiled once. Every loop over the terms
//! of a series is one call, and runs on entries of the ring's own type.

use std::any::Any;
use std::ops::Range;

use num_bigint::{BigInt, BigUint};

use super::binomials::Binomials;
use super::values::{Element, Stored, Vector};
use super::variable::Order;
use crate::error::{Result, collect, reserved};
use crate::expr::syntax::{Fraction, OfSeries, Transform};
use crate::poly::{self, Algebra, Extension};
use crate::ring::{Rationals, zeros};
use crate::runtime::progress::pace;
use crate::series::{self, Binomial};

/// The rationals, a ring of residues, or an extension of either. Methods that are named after a function of
/// `series` or `poly` call it.
pub trait SeriesRing {
    /// Whether it is the rationals.
    fn is_exact(&self) -> bool;
    fn as_extension(&self) -> Option<&Extension>;
    /// The bytes that a term takes at least.
    fn term_bytes(&self) -> usize;

    fn element(&self, value: i128) -> Element;
    fn fraction(&self, value: &Fraction) -> Result<Element>;
    fn is_zero(&self, a: &Element) -> bool;
    fn equals(&self, a: &Element, value: i128) -> bool;
    fn add(&self, a: &Element, b: &Element) -> Element;
    fn neg(&self, a: &Element) -> Element;
    fn mul(&self, a: &Element, b: &Element) -> Element;
    fn inverse(&self, a: &Element) -> Result<Element>;
    fn pow(&self, a: &Element, exponent: u64) -> Element;

    fn fractions(&self, values: &[Fraction]) -> Result<Vector>;
    /// Cuts f, or pads it with zeros.
    fn resize(&self, f: &mut Vector, len: usize) -> Result<()>;
    /// From the first entry that is not zero to the last; `0..0` if there is none.
    fn support(&self, f: &Vector) -> Range<usize>;
    /// The entries of f at `place(0)`, `place(1)`, …, with zero for `None`.
    fn gather(&self, f: &Vector, len: usize, place: &dyn Fn(usize) -> Option<usize>) -> Result<Vector>;
    fn scale(&self, f: &mut Vector, factor: &Element);
    /// Multiplies entry i by (first + i·step)/denominator.
    fn scale_by_progression(
        &self,
        f: &mut Vector,
        first: Order,
        step: Order,
        denominator: Order,
    ) -> Result<()>;
    /// Adds entry i of g to entry `first + i·spacing` of f, as far as both reach.
    fn add_spaced(&self, f: &mut Vector, first: usize, spacing: usize, g: &Vector);
    /// f −= g, as far as both reach.
    fn subtract(&self, f: &mut Vector, g: &Vector);
    /// Adds `factor` times g, from its entry `start` on, to the entries of f in `range`, as far as both reach.
    fn add_multiple(&self, f: &mut Vector, range: Range<usize>, g: &Vector, start: usize, factor: &Element);
    /// Multiplies f by 1 + c·x^gap in place, or divides it by that.
    fn apply_binomial(&self, f: &mut Vector, c: &Element, gap: usize, divides: bool);

    fn mul_truncated(&self, f: &Vector, g: &Vector, len: usize) -> Result<Vector>;
    /// Of f from its entry `start` on, and of g as far as it matters.
    fn mul_middle(&self, f: &Vector, start: usize, g: &Vector, wanted: Range<usize>) -> Result<Vector>;
    fn div(&self, f: &Vector, g: &Vector, len: usize) -> Result<Vector>;
    fn natural_power(&self, f: &Vector, exponent: &BigInt, len: usize) -> Result<Vector>;
    fn pow_rational(&self, f: &Vector, exponent: &Fraction, len: usize) -> Result<Vector>;
    fn function(&self, function: OfSeries, f: &Vector, len: usize) -> Result<Vector>;
    /// Of one operand, or of two for a product.
    fn transform(&self, transform: Transform, operands: &[Vector], len: usize) -> Result<Vector>;
    fn compose(&self, f: &Vector, g: &Vector, len: usize) -> Result<Vector>;
    /// Of one binomial at least, in powers of x^step, which divides the degree of each binomial that reaches into the result.
    fn binomial_product(&self, binomials: &Binomials, step: usize, len: usize) -> Result<Vector>;
    fn euler_transform(&self, exponents: &Vector) -> Result<Vector>;
    fn inverse_euler_transform(&self, f: &Vector, len: usize) -> Result<Vector>;
    fn laplace(&self, f: &Vector) -> Result<Vector>;
    fn taylor_shift(&self, f: &Vector, shift: &Element) -> Result<Vector>;
    fn rational_coefficient(&self, p: &Vector, q: &Vector, index: &BigUint) -> Result<Element>;

    fn zero(&self) -> Element {
        self.element(0)
    }

    fn one(&self) -> Element {
        self.element(1)
    }
}

/// Makes a [`SeriesRing`] of a ring.
pub struct Erased<R>(pub R);

pub const RATIONALS: &dyn SeriesRing = &Erased(Rationals);

impl<T: Stored + 'static, R: Algebra<Element = T> + 'static> Erased<R> {
    fn image(&self, value: &Fraction) -> Result<T> {
        if value.is_integer() {
            return Ok(self.0.big_element(value.numer()));
        }
        self.0.coprime_fraction(value.numer().clone(), value.denom().clone())
    }
}

impl<T: Stored + 'static, R: Algebra<Element = T> + 'static> SeriesRing for Erased<R> {
    fn is_exact(&self) -> bool {
        (&self.0 as &dyn Any).is::<Rationals>()
    }

    fn as_extension(&self) -> Option<&Extension> {
        (&self.0 as &dyn Any).downcast_ref()
    }

    fn term_bytes(&self) -> usize {
        size_of::<T>()
    }

    fn element(&self, value: i128) -> Element {
        self.0.element(value).erased()
    }

    fn fraction(&self, value: &Fraction) -> Result<Element> {
        self.image(value).map(T::erased)
    }

    fn is_zero(&self, a: &Element) -> bool {
        self.0.is_zero(T::of(a))
    }

    fn equals(&self, a: &Element, value: i128) -> bool {
        self.0.is_zero(&self.0.sub(T::of(a), &self.0.element(value)))
    }

    fn add(&self, a: &Element, b: &Element) -> Element {
        self.0.add(T::of(a), T::of(b)).erased()
    }

    fn neg(&self, a: &Element) -> Element {
        self.0.neg(T::of(a)).erased()
    }

    fn mul(&self, a: &Element, b: &Element) -> Element {
        self.0.mul(T::of(a), T::of(b)).erased()
    }

    fn inverse(&self, a: &Element) -> Result<Element> {
        self.0.div(&self.0.one(), T::of(a)).map(T::erased)
    }

    fn pow(&self, a: &Element, exponent: u64) -> Element {
        self.0.pow(T::of(a), exponent).erased()
    }

    fn fractions(&self, values: &[Fraction]) -> Result<Vector> {
        let mut list = reserved(values.len())?;
        for value in values {
            pace::<T>();
            list.push(self.image(value)?);
        }
        Ok(T::vector(list))
    }

    fn resize(&self, f: &mut Vector, len: usize) -> Result<()> {
        let f = T::list_mut(f);
        if len > f.len() {
            let mut longer = zeros(len)?;
            longer[..f.len()].swap_with_slice(f);
            *f = longer;
        }
        f.truncate(len);
        Ok(())
    }

    fn support(&self, f: &Vector) -> Range<usize> {
        let f = T::list(f);
        let end = f.iter().rposition(|c| !self.0.is_zero(c)).map_or(0, |last| last + 1);
        f[..end].iter().position(|c| !self.0.is_zero(c)).unwrap_or(0)..end
    }

    fn gather(&self, f: &Vector, len: usize, place: &dyn Fn(usize) -> Option<usize>) -> Result<Vector> {
        let f = T::list(f);
        collect(len, (0..len).map(|i| place(i).map_or_else(T::default, |i| f[i].clone()))).map(T::vector)
    }

    fn scale(&self, f: &mut Vector, factor: &Element) {
        let factor = T::of(factor);
        for c in T::list_mut(f) {
            pace::<T>();
            *c = self.0.mul(c, factor);
        }
    }

    fn scale_by_progression(
        &self,
        f: &mut Vector,
        first: Order,
        step: Order,
        denominator: Order,
    ) -> Result<()> {
        for (index, c) in T::list_mut(f).iter_mut().enumerate() {
            pace::<T>();
            let factor = match first + index as Order * step {
                whole if denominator == 1 => self.0.element(whole),
                numerator => self.image(&Fraction::new(numerator.into(), denominator.into()))?,
            };
            *c = self.0.mul(c, &factor);
        }
        Ok(())
    }

    fn add_spaced(&self, f: &mut Vector, first: usize, spacing: usize, g: &Vector) {
        let sums = T::list_mut(f)[first..].iter_mut().step_by(spacing);
        for (sum, c) in sums.zip(T::list(g)) {
            pace::<T>();
            self.0.add_assign(sum, c);
        }
    }

    fn subtract(&self, f: &mut Vector, g: &Vector) {
        for (difference, c) in T::list_mut(f).iter_mut().zip(T::list(g)) {
            pace::<T>();
            self.0.sub_assign(difference, c);
        }
    }

    fn add_multiple(&self, f: &mut Vector, range: Range<usize>, g: &Vector, start: usize, factor: &Element) {
        let factor = T::of(factor);
        for (sum, c) in T::list_mut(f)[range].iter_mut().zip(T::list(g).get(start..).unwrap_or_default()) {
            self.0.add_assign(sum, &self.0.mul(c, factor));
        }
    }

    fn apply_binomial(&self, f: &mut Vector, c: &Element, gap: usize, divides: bool) {
        let f = T::list_mut(f);
        let c = if divides { self.neg(c) } else { c.clone() };
        let is_one = self.equals(&c, 1);
        let c = T::of(&c);
        let len = f.len();
        for step in gap..len {
            pace::<T>();
            // A product reads the old terms, and a quotient the new ones.
            let index = if divides { step } else { len - 1 + gap - step };
            let (earlier, later) = f.split_at_mut(index);
            if is_one {
                self.0.add_assign(&mut later[0], &earlier[index - gap]);
            } else {
                self.0.add_assign(&mut later[0], &self.0.mul(&earlier[index - gap], c));
            }
        }
    }

    fn mul_truncated(&self, f: &Vector, g: &Vector, len: usize) -> Result<Vector> {
        let g = T::list(g);
        poly::mul_truncated(T::list(f), &g[..g.len().min(len)], len, &self.0).map(T::vector)
    }

    fn mul_middle(&self, f: &Vector, start: usize, g: &Vector, wanted: Range<usize>) -> Result<Vector> {
        let g = T::list(g);
        poly::mul_middle(&T::list(f)[start..], &g[..g.len().min(wanted.end)], wanted, &self.0).map(T::vector)
    }

    fn div(&self, f: &Vector, g: &Vector, len: usize) -> Result<Vector> {
        series::div(T::list(f), T::list(g), len, &self.0).map(T::vector)
    }

    fn natural_power(&self, f: &Vector, exponent: &BigInt, len: usize) -> Result<Vector> {
        series::pow(T::list(f), exponent.clone(), len, &self.0).map(T::vector)
    }

    fn pow_rational(&self, f: &Vector, exponent: &Fraction, len: usize) -> Result<Vector> {
        series::pow_rational(T::list(f), exponent, len, &self.0).map(T::vector)
    }

    fn function(&self, function: OfSeries, f: &Vector, len: usize) -> Result<Vector> {
        let function = match function {
            OfSeries::Exp => series::exp,
            OfSeries::Log => series::log,
            OfSeries::Sin => series::sin,
            OfSeries::Cos => series::cos,
            OfSeries::Tan => series::tan,
            OfSeries::Asin => series::asin,
            OfSeries::Atan => series::atan,
            OfSeries::Sinh => series::sinh,
            OfSeries::Cosh => series::cosh,
            OfSeries::Tanh => series::tanh,
            OfSeries::Asinh => series::asinh,
            OfSeries::Atanh => series::atanh,
            OfSeries::Derivative => series::derivative,
            OfSeries::Integral => series::integral,
            OfSeries::Revert => series::revert,
        };
        function(T::list(f), len, &self.0).map(T::vector)
    }

    fn transform(&self, transform: Transform, operands: &[Vector], len: usize) -> Result<Vector> {
        let f = T::list(&operands[0]);
        let g = T::list(&operands[operands.len() - 1]);
        let function = match transform {
            Transform::Dirichlet => return series::dirichlet_product(f, g, len, &self.0).map(T::vector),
            Transform::Hadamard => return series::hadamard_product(f, g, len, &self.0).map(T::vector),
            Transform::Euler => series::euler_transform,
            Transform::InverseEuler => series::inverse_euler_transform,
            Transform::Binomial => series::binomial_transform,
            Transform::InverseBinomial => series::inverse_binomial_transform,
            Transform::Moebius => series::moebius_transform,
            Transform::InverseMoebius => series::inverse_moebius_transform,
            Transform::Stirling => series::stirling_transform,
            Transform::InverseStirling => series::inverse_stirling_transform,
            Transform::Laplace => series::laplace,
            Transform::Borel => series::borel,
        };
        function(f, len, &self.0).map(T::vector)
    }

    fn compose(&self, f: &Vector, g: &Vector, len: usize) -> Result<Vector> {
        series::compose(T::list(f), T::list(g), len, &self.0).map(T::vector)
    }

    fn binomial_product(&self, binomials: &Binomials, step: usize, len: usize) -> Result<Vector> {
        let binomials = binomials.list::<T>();
        if step == 1 {
            return series::binomial_product(binomials, len, &self.0).map(T::vector);
        }
        let within = binomials.iter().filter(|own| own.degree % step == 0 && own.degree / step < len);
        let closer = Vec::from_iter(within.map(|own| Binomial { degree: own.degree / step, ..own.clone() }));
        series::binomial_product(&closer, len, &self.0).map(T::vector)
    }

    fn euler_transform(&self, exponents: &Vector) -> Result<Vector> {
        series::euler_transform(T::list(exponents), exponents.len(), &self.0).map(T::vector)
    }

    fn inverse_euler_transform(&self, f: &Vector, len: usize) -> Result<Vector> {
        series::inverse_euler_transform(T::list(f), len, &self.0).map(T::vector)
    }

    fn laplace(&self, f: &Vector) -> Result<Vector> {
        series::laplace(T::list(f), f.len(), &self.0).map(T::vector)
    }

    fn taylor_shift(&self, f: &Vector, shift: &Element) -> Result<Vector> {
        poly::taylor_shift(T::list(f), T::of(shift), &self.0).map(T::vector)
    }

    fn rational_coefficient(&self, p: &Vector, q: &Vector, index: &BigUint) -> Result<Element> {
        poly::rational_coefficient(T::list(p), T::list(q), index, &self.0).map(T::erased)
    }
}

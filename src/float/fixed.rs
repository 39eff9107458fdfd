//! Samples in fixed point, as integers times one power of two, and their exact products.

use std::borrow::Cow;
use std::cmp::Ordering;

use num_bigint::BigInt;

use super::dyadic::Dyadic;
use super::samples::{Values, View};
use crate::algorithm::Algorithm;
use crate::error::{Error, Result, reserved};
use crate::poly::{self, Product};
use crate::ring::{Grid, Int64, Integers};

/// A grid of integers times 2^unit, with one for each part of an entry.
pub(super) struct Fixed {
    mantissas: Mantissas,
    is_complex: bool,
    unit: i64,
    /// Every part is less than 2^distance from the number it stands for; none if all are exact.
    pub(super) distance: Option<i64>,
}

enum Mantissas {
    Small(Grid<i64>),
    Big(Grid<BigInt>),
}

/// The bits from the highest to the lowest that any part sets; none if a part is not dyadic.
pub(super) fn span(view: &View) -> Option<u64> {
    view.unit().map(|unit| view.top().map_or(0, |top| (top - unit) as u64))
}

/// The shapes of two operands and their products, as those of real grids. If either is complex, a
/// last axis holds the parts, and multiplies them as polynomials in i mod i² + 1.
pub(super) fn as_real(a: &View, b: &View, products: &[Product]) -> ([Vec<usize>; 2], Vec<Product>) {
    let is_complex = a.is_complex || b.is_complex;
    let shape = |view: &View| view.shape.iter().copied().chain(is_complex.then(|| view.width())).collect();
    (
        [shape(a), shape(b)],
        products.iter().copied().chain(is_complex.then_some(Product::Negacyclic(2))).collect(),
    )
}

/// The bits of the most terms that are summed in one entry of a product.
pub(super) fn summand_bits(a: &[usize], b: &[usize], products: &[Product]) -> i64 {
    let summands = |((&m, &n), product): ((&usize, &usize), &Product)| match *product {
        Product::Cyclic(period) | Product::Negacyclic(period) => m.min(n) * m.max(n).div_ceil(period.max(1)),
        _ => m.min(n),
    };
    let all = a.iter().zip(b).zip(products).map(summands).fold(1u128, |all, count| all * count as u128);
    all.next_power_of_two().ilog2().into()
}

impl Fixed {
    /// The product of finite samples, each cut to its top `bits` bits if it spans more. Those that
    /// are not dyadic need such a limit.
    pub(super) fn product(a: &View, b: &View, products: &[Product], bits: Option<u64>) -> Result<Self> {
        let ([a_shape, b_shape], products) = as_real(a, b, products);
        Self::new(a, &a_shape, bits)?.times(&Self::new(b, &b_shape, bits)?, &products)
    }

    fn new(view: &View, shape: &[usize], bits: Option<u64>) -> Result<Self> {
        let (top, lowest) = (view.top().unwrap_or(0), view.unit());
        let cut = bits.map(|bits| top - bits as i64).filter(|&cut| lowest.is_none_or(|lowest| lowest < cut));
        let (unit, parts) = (cut.or(lowest).expect("a fraction is cut"), view.parts());
        let mantissas = match &view.values {
            Values::Small(data) if unit == 0 => Mantissas::Small(Grid::new(data.to_vec(), shape)?),
            _ if top - unit < i64::from(i64::BITS) => {
                let words = parts.map(|part| part.fixed(unit).try_into().expect("it spans a word"));
                Mantissas::Small(Grid::new(words.collect(), shape)?)
            }
            _ => {
                let mut integers = reserved(view.len() * view.width())?;
                integers.extend(parts.map(|part| part.fixed(unit)));
                Mantissas::Big(Grid::new(integers, shape)?)
            }
        };
        Ok(Self { mantissas, is_complex: view.is_complex, unit, distance: cut })
    }

    fn shape(&self) -> &[usize] {
        match &self.mantissas {
            Mantissas::Small(grid) => grid.shape(),
            Mantissas::Big(grid) => grid.shape(),
        }
    }

    #[inline]
    pub(super) fn part(&self, index: usize) -> Dyadic {
        match &self.mantissas {
            Mantissas::Small(grid) => Dyadic::Small(grid.data()[index].into(), self.unit),
            Mantissas::Big(grid) => Dyadic::new(&grid.data()[index], self.unit),
        }
    }

    #[inline]
    pub(super) fn entry(&self, position: usize) -> [Dyadic; 2] {
        match self.is_complex {
            true => [self.part(2 * position), self.part(2 * position + 1)],
            false => [self.part(position), Dyadic::ZERO],
        }
    }

    /// The bits of the largest mantissa.
    fn width(&self) -> u64 {
        match &self.mantissas {
            Mantissas::Small(grid) => {
                let all = grid.data().iter().fold(0, |all, x| all | x.unsigned_abs());
                (u64::BITS - all.leading_zeros()).into()
            }
            Mantissas::Big(grid) => grid.data().iter().map(BigInt::bits).max().unwrap_or(0),
        }
    }

    fn times(&self, other: &Self, products: &[Product]) -> Result<Self> {
        let is_complex = self.is_complex || other.is_complex;
        let (widths, unit) = ([self.width(), other.width()], self.unit + other.unit);
        // Cutting towards zero moves a term by less than |δa|·|b| + |a|·|δb|, where a and b were not cut.
        let moved =
            |x: &Self, y: &Self, width| x.distance.filter(|_| width > 0).map(|d| d + y.unit + width as i64);
        let distance = moved(self, other, widths[1])
            .max(moved(other, self, widths[0]))
            .map(|term| term + 1 + summand_bits(self.shape(), other.shape(), products));
        if let (Mantissas::Small(a), Mantissas::Small(b)) = (&self.mantissas, &other.mantissas)
            && widths[0] + widths[1] < u64::from(i64::BITS)
        {
            match poly::mul_grid_with(a, b, products, &Int64, Algorithm::Auto) {
                Err(Error::Overflow { .. }) => {}
                fits => return Ok(Self { mantissas: Mantissas::Small(fits?), is_complex, unit, distance }),
            }
        }
        let product = poly::mul_grid_with(&self.big(), &other.big(), products, &Integers, Algorithm::Auto)?;
        Ok(Self { mantissas: Mantissas::Big(product), is_complex, unit, distance })
    }

    fn big(&self) -> Cow<'_, Grid<BigInt>> {
        match &self.mantissas {
            Mantissas::Small(grid) => Cow::Owned(grid.map(|&x| x.into())),
            Mantissas::Big(grid) => Cow::Borrowed(grid),
        }
    }
}

/// The sign of each part of a product, where all its terms have one sign or there are none. The
/// cost does not depend on the sizes of the entries.
pub(super) fn signs(a: &View, b: &View, products: &[Product]) -> Result<Vec<Option<Ordering>>> {
    let ([a_shape, b_shape], products) = as_real(a, b, products);
    let of = |view: &View, shape| Grid::new(view.parts().map(|part| part.sign() as i64).collect(), shape);
    let (a, b) = (of(a, &a_shape)?, of(b, &b_shape)?);
    let balance = poly::mul_grid_with(&a, &b, &products, &Int64, Algorithm::Auto)?;
    let unsigned = Vec::from_iter(products.iter().map(|&product| match product {
        Product::Negacyclic(period) => Product::Cyclic(period),
        other => other,
    }));
    if unsigned == products && !a.data().contains(&-1) && !b.data().contains(&-1) {
        return Ok(balance.data().iter().map(|sum| Some(sum.cmp(&0))).collect());
    }
    let [a, b] = [a, b].map(|grid| grid.map(|sign| sign.abs()));
    let counts = poly::mul_grid_with(&a, &b, &unsigned, &Int64, Algorithm::Auto)?;
    Ok(balance
        .data()
        .iter()
        .zip(counts.data())
        .map(|(sum, &count)| (sum.abs() == count).then(|| sum.cmp(&0)))
        .collect())
}

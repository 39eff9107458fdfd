//! The place of each axis in the array where a product is worked, and the way in and out of it.

use std::borrow::Cow;

use crate::error::Result;
use crate::poly::mul::line::Additive;
use crate::poly::mul::request::{Product, Request};
use crate::poly::mul::runs::{Move, Moves, strides};
use crate::ring::{volume, zeros};

/// What keeps the terms of an axis from running into the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    /// It has room for the full product.
    Padded,
    /// It is transformed at its own length, and so wraps as it should.
    Transformed,
    /// Terms do run over, but the grading variable marks them.
    Graded,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Axis {
    pub(super) product: Product,
    /// The lengths of the operands.
    lens: [usize; 2],
    /// Their lengths once they are folded, or cut to the terms that reach the result.
    pub(super) kept: [usize; 2],
    /// The length of the result.
    terms: usize,
    pub(super) role: Role,
    /// How far apart neighbours lie in the work array.
    pub(super) step: usize,
}

impl Axis {
    /// Some term of the product must reach the result.
    pub(super) fn new(product: Product, f_len: usize, g_len: usize) -> Self {
        let limit = product.period().unwrap_or(product.window(f_len, g_len).end);
        let (lens, terms) = ([f_len, g_len], product.terms(f_len, g_len));
        Self { product, lens, kept: lens.map(|len| len.min(limit)), terms, role: Role::Padded, step: 0 }
    }

    pub(super) fn all(request: &Request) -> Vec<Self> {
        request.axes().map(|(product, f_len, g_len)| Self::new(product, f_len, g_len)).collect()
    }

    /// The same axis once its own product is done, and has left `rows` rows.
    pub(super) fn finished(self, rows: usize) -> Self {
        Self { product: Product::Full, kept: [rows, 1], ..self }
    }

    /// The length of the full product of what is kept.
    pub(super) fn full(&self) -> usize {
        self.kept[0] + self.kept[1] - 1
    }

    /// The exponent at which terms wrap around or stop mattering.
    pub(super) fn limit(&self) -> usize {
        self.product.period().unwrap_or(self.product.window(self.kept[0], self.kept[1]).end)
    }

    pub(super) fn wraps(&self) -> bool {
        self.product.period().is_some_and(|period| period < self.full())
    }

    pub(super) fn is_truncated(&self) -> bool {
        self.product.period().is_none() && self.limit() < self.full()
    }

    /// Its length in the work array.
    pub(super) fn room(&self) -> usize {
        if self.role == Role::Padded { self.full() } else { self.limit() }
    }
}

/// Both operands in work arrays of `len` entries, or else as short as they can be. For a square, the
/// second is left empty.
pub(super) fn scatter<'a, R: Additive>(
    ring: &R,
    [f, g]: [&'a [R::Element]; 2],
    axes: &[Axis],
    len: Option<usize>,
) -> Result<[Cow<'a, [R::Element]>; 2]> {
    let place = |data: &'a [R::Element], side: usize| -> Result<_> {
        let (moves, extent) = moves_in(axes, side);
        let len = len.unwrap_or(extent);
        let stays = len == data.len() && moves.is_identity(len);
        Ok(if stays { Cow::Borrowed(data) } else { Cow::Owned(moves.apply(ring, data, len)?) })
    };
    let is_square = std::ptr::eq(f, g) && axes.iter().all(|axis| axis.lens[0] == axis.lens[1]);
    Ok([place(f, 0)?, if is_square { Cow::default() } else { place(g, 1)? }])
}

/// How one operand enters the work array, and how many entries it spans there.
fn moves_in(axes: &[Axis], side: usize) -> (Moves, usize) {
    let from = strides(&Vec::from_iter(axes.iter().map(|axis| axis.lens[side])));
    let moves = axes.iter().zip(from).map(|(axis, from)| {
        let product = axis.product.period().map_or(Product::Truncated(axis.kept[side]), |_| axis.product);
        Move { len: axis.lens[side], product, from, to: axis.step }
    });
    (Moves::new(moves), 1 + axes.iter().map(|axis| (axis.kept[side] - 1) * axis.step).sum::<usize>())
}

/// The result, from the product in the work array.
pub(super) fn gather<R: Additive>(
    ring: &R,
    mut work: Vec<R::Element>,
    axes: &[Axis],
) -> Result<Vec<R::Element>> {
    let (moves, len) = moves_out(axes)?;
    if len == work.len() && moves.is_identity(len) {
        return Ok(work);
    }
    if moves.folds() {
        return moves.apply(ring, &work, len);
    }
    let mut h = zeros(len)?;
    moves.for_each_run(|from, to, _| h[to..][..from.len()].swap_with_slice(&mut work[from]));
    Ok(h)
}

fn moves_out(axes: &[Axis]) -> Result<(Moves, usize)> {
    let shape = Vec::from_iter(axes.iter().map(|axis| axis.terms));
    let len = volume(&shape)?;
    let moves = axes.iter().zip(strides(&shape));
    let moves = moves.map(|(axis, to)| Move { len: axis.room(), product: axis.product, from: axis.step, to });
    Ok((Moves::new(moves), len))
}

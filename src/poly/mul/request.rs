//! What a product is to compute, apart from its coefficients.

use std::ops::Range;

use super::prepared::Memo;
use crate::algorithm::Algorithm;
use crate::error::{Error, Result};
use crate::ring::volume;

/// Which product of two polynomials is wanted; for grids, along one axis.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Product {
    /// Every term.
    #[default]
    Full,
    /// The first n terms, with zeros past the end.
    Truncated(usize),
    /// A run of terms, with zeros past the end.
    Middle {
        /// The first exponent.
        start: usize,
        /// The number of terms.
        len: usize,
    },
    /// The n terms of the product mod x^n − 1.
    Cyclic(usize),
    /// The n terms of the product mod x^n + 1.
    Negacyclic(usize),
}

impl Product {
    /// The number of terms in this product of `f_len` by `g_len` terms; it saturates. O(1).
    ///
    /// ```
    /// use cyclotome::poly::Product;
    ///
    /// assert_eq!((Product::Full.terms(3, 4), Product::Full.terms(0, 4)), (6, 0));
    /// assert_eq!(Product::Cyclic(5).terms(3, 4), 5);
    /// ```
    pub fn terms(self, f_len: usize, g_len: usize) -> usize {
        match self {
            Self::Full if f_len == 0 || g_len == 0 => 0,
            Self::Full => f_len.saturating_add(g_len - 1),
            Self::Truncated(len) | Self::Middle { len, .. } | Self::Cyclic(len) | Self::Negacyclic(len) => {
                len
            }
        }
    }

    /// The length at which terms wrap around, if they do.
    pub(super) fn period(self) -> Option<usize> {
        match self {
            Self::Cyclic(n) | Self::Negacyclic(n) => Some(n),
            _ => None,
        }
    }

    /// The same product of polynomials in which each term has become `step` terms.
    pub(super) fn scaled(self, step: usize) -> Self {
        match self {
            Self::Full => Self::Full,
            Self::Truncated(len) => Self::Truncated(len * step),
            Self::Middle { start, len } => Self::Middle { start: start * step, len: len * step },
            Self::Cyclic(period) => Self::Cyclic(period * step),
            Self::Negacyclic(period) => Self::Negacyclic(period * step),
        }
    }

    /// Whether a term changes sign when it wraps `turns` times.
    pub(super) fn flips(self, turns: usize) -> bool {
        matches!(self, Self::Negacyclic(_)) && turns % 2 == 1
    }

    /// The terms of the full product that this one draws on.
    pub(super) fn window(self, f_len: usize, g_len: usize) -> Range<usize> {
        let full = Self::Full.terms(f_len, g_len);
        match self {
            Self::Truncated(len) => 0..len.min(full),
            Self::Middle { start, len } => start.min(full)..start.saturating_add(len).min(full),
            _ => 0..full,
        }
    }
}

/// The shapes of two operands, the product along each axis, and the algorithm; all checked.
#[derive(Clone, Copy, Debug)]
pub struct Request<'a> {
    pub(super) f_shape: &'a [usize],
    pub(super) g_shape: &'a [usize],
    pub(super) products: &'a [Product],
    pub(super) algorithm: Algorithm,
    /// The number of entries in the result.
    pub(super) len: usize,
    /// Where the second operand's transform is kept between products, if it is.
    pub(super) memo: Option<&'a Memo>,
}

impl<'a> Request<'a> {
    #[inline]
    pub(in crate::poly) fn new(
        f_shape: &'a [usize],
        g_shape: &'a [usize],
        products: &'a [Product],
        algorithm: Algorithm,
    ) -> Result<Self> {
        require_axes("the number of axes of the second grid", g_shape.len(), f_shape.len())?;
        require_axes("the number of products", products.len(), f_shape.len())?;
        if products.iter().any(|product| product.period() == Some(0)) {
            let requirement = "a cyclic or negacyclic product has at least one term".into();
            return Err(Error::InvalidLength { len: 0, requirement });
        }
        let request = Self { f_shape, g_shape, products, algorithm, len: 0, memo: None };
        let len = match products {
            [product] => volume(&[product.terms(f_shape[0], g_shape[0])])?,
            _ => volume(&request.shape())?,
        };
        Ok(Self { len, ..request })
    }

    /// The product of a request in one variable.
    #[cfg(feature = "expr")]
    pub(in crate::poly) fn only_product(&self) -> Product {
        debug_assert_eq!(self.products.len(), 1);
        self.products[0]
    }

    /// The product and the two lengths along each axis.
    pub(super) fn axes(&self) -> impl Iterator<Item = (Product, usize, usize)> {
        (0..self.products.len()).map(|axis| (self.products[axis], self.f_shape[axis], self.g_shape[axis]))
    }

    /// Whether no term of the full product reaches the result.
    pub(super) fn is_zero(&self) -> bool {
        self.axes().any(|(product, f_len, g_len)| product.window(f_len, g_len).is_empty())
    }

    /// The shape of the result.
    pub(in crate::poly) fn shape(&self) -> Vec<usize> {
        self.axes().map(|(product, f_len, g_len)| product.terms(f_len, g_len)).collect()
    }
}

fn require_axes(what: &'static str, actual: usize, expected: usize) -> Result<()> {
    if actual == expected {
        return Ok(());
    }
    let requirement = format!("it must equal the number of axes of the first grid, {expected}");
    Err(Error::InvalidArgument { what, value: actual.to_string(), requirement })
}

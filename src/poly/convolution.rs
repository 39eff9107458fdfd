//! Convolutions as numpy and scipy describe them: by a mode, and along some of the axes.

use std::borrow::Cow;

use super::batching::{Batching, Slice};
#[cfg(doc)]
use super::mul_grid_with;
use super::{Multiply, Product, mul_views, strides};
use crate::algorithm::Algorithm;
use crate::error::{Error, Result, collect};
use crate::ring::{Grid, GridView, volume, zeros};

/// Which entries of a convolution are meant, named as in numpy and scipy.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, Hash, strum::Display, strum::EnumMessage, strum::VariantArray,
)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Mode {
    /// Every entry. In a check, a longer result is taken to have kept its zero padding.
    #[default]
    #[strum(message = "Every entry")]
    Full,
    /// The middle entries, in the shape of the first operand as in scipy. In a check, a result as
    /// long as a longer second operand is taken to be numpy's.
    #[strum(message = "The middle entries, in the shape of A, as in scipy")]
    Same,
    /// The entries to which all of the smaller operand contributes.
    #[strum(message = "The entries to which all of the smaller operand contributes")]
    Valid,
    /// The cyclic convolution in the shape of the larger operand, or in a check, of the result.
    #[strum(message = "Wrapped around at the shape of the larger operand, or of a result that is checked")]
    Cyclic,
    /// [`Self::Same`], but one entry later where the second operand's length is even, as in
    /// MATLAB's `conv` and scipy's `correlate2d`.
    #[strum(
        message = "As same, but one later where B's length is even, as in MATLAB's conv and in correlate2d"
    )]
    SameMatlab,
}

impl Mode {
    /// The product along each axis, given the shape of any result. All have equally many axes.
    pub(crate) fn products(
        self,
        a: &[usize],
        b: &[usize],
        result: Option<&[usize]>,
        correlate: bool,
    ) -> Result<Vec<Product>> {
        let covers = |x: &[usize], y: &[usize]| x.iter().zip(y).all(|(m, n)| m >= n);
        let axes = || a.iter().copied().zip(b.iter().copied());
        let middle = |len, other: usize, is_late: bool| Product::Middle {
            start: other.saturating_sub(usize::from(!is_late)) / 2,
            len,
        };
        Ok(match (self, result) {
            (Self::Full, Some(result)) => result.iter().copied().map(Product::Truncated).collect(),
            (Self::Full, None) => vec![Product::Full; a.len()],
            // numpy swaps the operands, and for a correlation then reverses the result.
            (Self::Same | Self::SameMatlab, Some(result)) if result == b && !covers(a, b) && covers(b, a) => {
                axes().map(|(m, n)| middle(n, m, correlate != (self == Self::SameMatlab))).collect()
            }
            (Self::Same | Self::SameMatlab, _) => {
                axes().map(|(m, n)| middle(m, n, self != Self::Same)).collect()
            }
            (Self::Valid, _) if !covers(a, b) && !covers(b, a) => {
                let requirement = format!("neither of the shapes {a:?} and {b:?} fits inside the other");
                return Err(Error::InvalidArgument {
                    what: "the mode",
                    value: self.to_string(),
                    requirement,
                });
            }
            (Self::Valid, _) => axes()
                .map(|(m, n)| Product::Middle { start: m.min(n).saturating_sub(1), len: m.abs_diff(n) + 1 })
                .collect(),
            (Self::Cyclic, Some(result)) => result.iter().copied().map(Product::Cyclic).collect(),
            (Self::Cyclic, None) => axes().map(|(m, n)| Product::Cyclic(m.max(n))).collect(),
        })
    }
}

/// A choice of axes that can be copied, and is checked once their number is known.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Axes {
    /// Bit 64 + i stands for the axis i, which counts from the end if it is negative.
    chosen: u128,
    /// One that was named twice, or has no bit.
    faulty: Option<isize>,
}

impl Axes {
    pub(crate) fn new(axes: &[isize]) -> Self {
        axes.iter().fold(Self::default(), |all, &axis| match axis {
            -64..64 if all.chosen >> (axis + 64) & 1 == 0 => {
                Self { chosen: all.chosen | 1 << (axis + 64), ..all }
            }
            _ => Self { faulty: Some(axis), ..all },
        })
    }

    /// For each of `count` axes, whether it was left out.
    fn others(self, count: usize) -> Result<Vec<bool>> {
        let refusal = |value: String| {
            let requirement =
                format!("the operands have {count}, which count from 0 and may each be named once");
            Error::InvalidArgument { what: "an axis", value, requirement }
        };
        let mut is_other = vec![true; count];
        for axis in (-64..64).filter(|axis| self.chosen >> (axis + 64) & 1 == 1) {
            let index = if axis < 0 { count.checked_add_signed(axis) } else { Some(axis.unsigned_abs()) };
            if !index.and_then(|index| is_other.get_mut(index)).is_some_and(std::mem::take) {
                return Err(refusal(axis.to_string()));
            }
        }
        match self.faulty {
            Some(axis) => Err(refusal(axis.to_string())),
            None if self.chosen == 0 => Err(refusal("missing".into())),
            None => Ok(is_other),
        }
    }
}

/// Which convolution of two grids is wanted. The default is the full one, along every axis.
///
/// ```
/// use cyclotome::poly::{self, Convolution, Mode};
/// use cyclotome::ring::{Grid, Int64};
///
/// let (rows, kernel) = (Grid::new(vec![1, 2, 4, 1, 3, 9], &[2, 3])?, Grid::new(vec![1, -1], &[1, 2])?);
/// let differences = Convolution::new().mode(Mode::Valid).axes(&[-1]);
/// assert_eq!(differences.shape(rows.shape(), kernel.shape())?, [2, 2]);
/// assert_eq!(poly::convolve(&rows, &kernel, &differences, &Int64)?.data(), [1, 2, 2, 6]);
/// # Ok::<(), cyclotome::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[must_use]
pub struct Convolution {
    pub(crate) mode: Mode,
    pub(crate) axes: Option<Axes>,
    pub(crate) correlate: bool,
    products: Option<Vec<Product>>,
    terms: Option<Vec<usize>>,
}

impl Convolution {
    /// The default.
    pub fn new() -> Self {
        Self::default()
    }

    /// Which entries are kept.
    pub fn mode(self, mode: Mode) -> Self {
        Self { mode, products: None, ..self }
    }

    /// In place of a mode, a product for each axis that is convolved, in the order of the grid's axes.
    pub fn products(self, products: &[Product]) -> Self {
        Self { products: Some(products.to_vec()), ..self }
    }

    /// Then keeps so many entries along each axis that is convolved, with zeros past the end.
    pub fn terms(self, terms: &[usize]) -> Self {
        Self { terms: Some(terms.to_vec()), ..self }
    }

    /// Convolves along these axes alone; −1 is the last. Along the others the operands must have
    /// equal lengths, or one of them length 1, and each pair is convolved by itself.
    pub fn axes(self, axes: &[isize]) -> Self {
        Self { axes: Some(Axes::new(axes)), ..self }
    }

    /// Reverses the second operand along the axes that are convolved, and conjugates it if it is complex.
    pub fn correlate(self, correlate: bool) -> Self {
        Self { correlate, ..self }
    }

    /// The shape of the result, for operands of these shapes. O(1) an axis.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidArgument`] if the shapes do not suit each other, the axes, the mode or the
    /// number of products, and [`Error::TooLarge`].
    pub fn shape(&self, f_shape: &[usize], g_shape: &[usize]) -> Result<Vec<usize>> {
        Ok(self.arrange(f_shape, g_shape, None)?.result.shape)
    }

    /// This convolution of f and g, where `multiply` gives the product of each pair of the batch.
    pub(crate) fn apply<T: Clone + Default>(
        &self,
        f: &GridView<T>,
        g: &GridView<T>,
        multiply: impl Fn(&GridView<T>, &GridView<T>, &[Product]) -> Result<Grid<T>>,
    ) -> Result<Grid<T>> {
        let arrangement = self.arrange(f.shape(), g.shape(), None)?;
        arrangement.gather(|member| {
            let [f_part, g_part] = [f, g].map(|grid| arrangement.result.slice(grid.shape(), member));
            let f = entries(f.data(), &f_part, false)?;
            let g = entries(g.data(), &g_part, self.correlate)?;
            multiply(
                &GridView::new(&f, &f_part.shape)?,
                &GridView::new(&g, &g_part.shape)?,
                &arrangement.products,
            )
        })
    }

    /// What to compute for operands of these shapes, and for a result of that shape if there is one.
    pub(crate) fn arrange(&self, f: &[usize], g: &[usize], result: Option<&[usize]>) -> Result<Arrangement> {
        let require = |what, actual: usize, expected: usize, source: &str| {
            let value = actual.to_string();
            let requirement = format!("{source} {expected}");
            if actual == expected { Ok(()) } else { Err(Error::InvalidArgument { what, value, requirement }) }
        };
        require("the number of axes of the second operand", g.len(), f.len(), "the first has")?;
        let is_batch = self.axes.map_or(Ok(vec![false; f.len()]), |axes| axes.others(f.len()))?;
        let mut lengths = f.to_vec();
        for axis in (0..f.len()).filter(|&axis| is_batch[axis] && g[axis] != 1) {
            if f[axis] != 1 {
                let what = "along an axis that is not convolved, the length of the second operand";
                require(what, g[axis], f[axis], "it must be 1 or that of the first,")?;
            }
            lengths[axis] = g[axis];
        }
        let batching = Batching::new(&lengths, &is_batch);
        let f = batching.inner(f);
        let g = batching.inner(g);
        let result = result.filter(|shape| shape.len() == lengths.len()).map(|shape| batching.inner(shape));
        let mut products = match &self.products {
            Some(products) => products.clone(),
            None => self.mode.products(&f, &g, result.as_deref(), self.correlate)?,
        };
        require("the number of products", products.len(), f.len(), "the axes that are convolved number")?;
        if let Some(terms) = &self.terms {
            require("the number of counts", terms.len(), f.len(), "the axes that are convolved number")?;
            for (product, &len) in
                products.iter_mut().zip(terms).filter(|(product, _)| **product == Product::Full)
            {
                *product = Product::Truncated(len);
            }
        }
        let computed = Vec::from_iter((0..f.len()).map(|axis| products[axis].terms(f[axis], g[axis])));
        let shape = batching.outer(self.terms.as_ref().unwrap_or(&computed), |len| len);
        volume(&shape)?;
        Ok(Arrangement { result: Batching::new(&shape, &is_batch), products })
    }
}

/// A [`Convolution`] of operands whose shapes are known.
pub(crate) struct Arrangement {
    pub(crate) result: Batching,
    /// For each member of the batch.
    pub(crate) products: Vec<Product>,
}

impl Arrangement {
    /// The result, from that of each member, which is cut or padded to fit.
    pub(crate) fn gather<U: Clone + Default>(
        &self,
        mut compute: impl FnMut(usize) -> Result<Grid<U>>,
    ) -> Result<Grid<U>> {
        let shape = &self.result.shape;
        let mut all = Vec::new();
        for member in 0..self.result.count() {
            let slice = self.result.slice(shape, member);
            let part = compute(member).map_err(|error| match error {
                Error::Overflow { index, target } if index < slice.len() => {
                    Error::Overflow { index: slice.position(index), target }
                }
                other => other,
            })?;
            if self.result.count() == 1 && part.shape() == slice.shape {
                return Grid::new(part.into_data(), shape);
            }
            if member == 0 {
                all = zeros(volume(shape)?)?;
            }
            let lengths = part.shape().to_vec();
            let steps = strides(&slice.shape);
            for (position, entry) in part.into_data().into_iter().enumerate() {
                let kept = (0..lengths.len()).try_rfold((position, 0), |(rest, index), axis| {
                    let coordinate = Some(rest % lengths[axis]).filter(|&i| i < slice.shape[axis])?;
                    Some((rest / lengths[axis], index + coordinate * steps[axis]))
                });
                if let Some((_, index)) = kept {
                    all[slice.position(index)] = entry;
                }
            }
        }
        Grid::new(all, shape)
    }
}

fn entries<'a, T: Clone>(data: &'a [T], slice: &Slice, reversed: bool) -> Result<Cow<'a, [T]>> {
    let len = slice.len();
    if len == data.len() && !reversed {
        return Ok(Cow::Borrowed(data));
    }
    let entry = |index| data[slice.position(if reversed { len - 1 - index } else { index })].clone();
    collect(len, (0..len).map(entry)).map(Cow::Owned)
}

/// The convolution of f and g in `ring`, as scipy's `convolve` with its `mode` and `axes`. M(n).
///
/// # Errors
///
/// Those of [`Convolution::shape`] and of [`mul_grid_with`].
///
/// ```
/// use cyclotome::poly::{self, Convolution, Mode};
/// use cyclotome::ring::{Grid, Int64};
///
/// let (f, g) = (Grid::from(vec![1, 2, 3, 4]), Grid::from(vec![10, 1]));
/// assert_eq!(poly::convolve(&f, &g, &Convolution::new().mode(Mode::Same), &Int64)?.data(), [10, 21, 32, 43]);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn convolve<R: Multiply>(
    f: &Grid<R::Element>,
    g: &Grid<R::Element>,
    convolution: &Convolution,
    ring: &R,
) -> Result<Grid<R::Element>> {
    convolve_views(&f.view(), &g.view(), convolution, ring)
}

/// [`convolve`] on borrowed entries, which it copies only to reverse them or to split a batch. M(n).
///
/// # Errors
///
/// Those of [`convolve`].
pub fn convolve_views<R: Multiply>(
    f: &GridView<R::Element>,
    g: &GridView<R::Element>,
    convolution: &Convolution,
    ring: &R,
) -> Result<Grid<R::Element>> {
    convolution.apply(f, g, |f, g, products| mul_views(f, g, products, ring, Algorithm::Auto))
}

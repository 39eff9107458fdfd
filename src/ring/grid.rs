//! Dense arrays in any number of dimensions.

use crate::error::{Error, Result};

/// A dense array in row-major order: the last index varies fastest.
///
/// As a polynomial, the entry at `[i, j, …]` is the coefficient of x^i·y^j·…. A grid with no axes
/// holds one entry.
///
/// ```
/// use cyclotome::ring::Grid;
///
/// let grid = Grid::new(vec![1, 2, 3, 4, 5, 6], &[2, 3])?;
/// assert_eq!((grid.shape(), grid.get(&[1, 0])), (&[2, 3][..], Some(&4)));
/// assert_eq!(grid.map(|c| 10 * c).reversed().into_data(), [60, 50, 40, 30, 20, 10]);
/// # Ok::<(), cyclotome::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Grid<T> {
    data: Vec<T>,
    shape: Vec<usize>,
}

impl<T> Grid<T> {
    /// Gives `data` a shape, one length an axis, without copying it.
    ///
    /// # Errors
    ///
    /// [`Error::ShapeMismatch`] unless the lengths multiply to `data.len()`, and
    /// [`Error::TooLarge`] if their product overflows.
    pub fn new(data: Vec<T>, shape: &[usize]) -> Result<Self> {
        GridView::new(&data, shape)?;
        Ok(Self { data, shape: shape.to_vec() })
    }

    /// The length of each axis.
    pub fn shape(&self) -> &[usize] {
        &self.shape
    }

    /// The entries, in row-major order.
    pub fn data(&self) -> &[T] {
        &self.data
    }

    pub(crate) fn view(&self) -> GridView<'_, T> {
        GridView { data: &self.data, shape: &self.shape }
    }

    /// The entries, to change in place.
    pub fn data_mut(&mut self) -> &mut [T] {
        &mut self.data
    }

    /// The entries, without their shape.
    pub fn into_data(self) -> Vec<T> {
        self.data
    }

    /// The entry with one index an axis, if there is one.
    pub fn get(&self, index: &[usize]) -> Option<&T> {
        let axes = || index.iter().zip(&self.shape);
        let inside = index.len() == self.shape.len() && axes().all(|(i, len)| i < len);
        inside.then(|| &self.data[axes().fold(0, |offset, (i, len)| offset * len + i)])
    }

    /// The grid of the same shape with `convert` applied to each entry. O(n).
    pub fn map<U>(&self, convert: impl FnMut(&T) -> U) -> Grid<U> {
        Grid { data: self.data.iter().map(convert).collect(), shape: self.shape.clone() }
    }

    /// The grid reversed along every axis, which turns a product into a correlation. O(n).
    #[must_use]
    pub fn reversed(mut self) -> Self {
        self.data.reverse();
        self
    }
}

/// A grid with one axis.
impl<T> From<Vec<T>> for Grid<T> {
    fn from(data: Vec<T>) -> Self {
        Self { shape: vec![data.len()], data }
    }
}

/// A [`Grid`] whose entries lie in someone else's memory.
///
/// ```
/// use cyclotome::poly::{self, Convolution};
/// use cyclotome::ring::{GridView, Int64};
///
/// let image = GridView::new(&[1, 2, 3, 4], &[2, 2])?;
/// assert_eq!((image.shape(), image.data()[3]), (&[2, 2][..], 4));
/// assert_eq!(poly::convolve_views(&image, &image, &Convolution::new(), &Int64)?.get(&[1, 1]), Some(&20));
/// # Ok::<(), cyclotome::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct GridView<'a, T> {
    data: &'a [T],
    shape: &'a [usize],
}

impl<'a, T> GridView<'a, T> {
    /// Gives `data` a shape. O(1) an axis.
    ///
    /// # Errors
    ///
    /// Those of [`Grid::new`].
    pub fn new(data: &'a [T], shape: &'a [usize]) -> Result<Self> {
        let len = volume(shape)?;
        if len != data.len() {
            let (expected, actual) = (vec![len], vec![data.len()]);
            return Err(Error::ShapeMismatch { what: "the data of a grid", expected, actual });
        }
        Ok(Self { data, shape })
    }

    /// The length of each axis.
    pub fn shape(&self) -> &'a [usize] {
        self.shape
    }

    /// The entries, in row-major order.
    pub fn data(&self) -> &'a [T] {
        self.data
    }
}

/// The number of entries in a grid of this shape.
pub(crate) fn volume(shape: &[usize]) -> Result<usize> {
    let size = shape.iter().fold(1u128, |size, &len| size.saturating_mul(len as u128));
    let limit = isize::MAX as u128;
    if size > limit {
        return Err(Error::TooLarge { what: "the number of entries", size, limit });
    }
    Ok(size as usize)
}

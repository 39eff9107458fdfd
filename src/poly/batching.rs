//! A grid as a batch of smaller grids, which are worked on one by one.

use super::strides;

/// A shape, some of whose axes only number the members of a batch.
#[derive(Clone, Debug)]
pub(crate) struct Batching {
    pub(crate) shape: Vec<usize>,
    pub(crate) is_batch: Vec<bool>,
}

/// Where one member lies in a row-major grid.
pub(crate) struct Slice {
    pub(crate) shape: Vec<usize>,
    start: usize,
    strides: Vec<usize>,
}

impl Batching {
    pub(crate) fn new(shape: &[usize], is_batch: &[bool]) -> Self {
        Self { shape: shape.to_vec(), is_batch: is_batch.to_vec() }
    }

    /// The number of members.
    pub(crate) fn count(&self) -> usize {
        self.shape.iter().zip(&self.is_batch).filter(|(_, is_batch)| **is_batch).map(|(len, _)| len).product()
    }

    /// The items that belong to the members' own axes, from one an axis.
    pub(crate) fn inner<T: Copy>(&self, items: &[T]) -> Vec<T> {
        items.iter().zip(&self.is_batch).filter(|(_, is_batch)| !**is_batch).map(|(item, _)| *item).collect()
    }

    /// One item an axis, from those of the members' own axes and a function of the others' lengths.
    pub(crate) fn outer<T: Copy>(&self, inner: &[T], other: impl Fn(usize) -> T) -> Vec<T> {
        let mut inner = inner.iter().copied();
        let item = |(&len, &is_batch)| if is_batch { Some(other(len)) } else { inner.next() };
        self.shape.iter().zip(&self.is_batch).filter_map(item).collect()
    }

    /// The member that holds a position, and the position within it.
    #[inline]
    #[cfg(feature = "float")]
    pub(crate) fn locate(&self, mut position: usize) -> (usize, usize) {
        if !self.is_batch.contains(&true) {
            return (0, position);
        }
        let (mut found, mut weights) = ([0, 0], [1, 1]);
        for (&len, &is_batch) in self.shape.iter().zip(&self.is_batch).rev() {
            let side = usize::from(!is_batch);
            found[side] += position % len * weights[side];
            weights[side] *= len;
            position /= len;
        }
        found.into()
    }

    /// A member's part of a grid of `shape`, whose batch axes are these or have length 1.
    pub(crate) fn slice(&self, shape: &[usize], mut member: usize) -> Slice {
        let (steps, mut start) = (strides(shape), 0);
        for axis in (0..shape.len()).rev().filter(|&axis| self.is_batch[axis]) {
            start += member % self.shape[axis] % shape[axis] * steps[axis];
            member /= self.shape[axis];
        }
        Slice { shape: self.inner(shape), start, strides: self.inner(&steps) }
    }
}

impl Slice {
    pub(crate) fn len(&self) -> usize {
        self.shape.iter().product()
    }

    /// The position in the whole grid of a position within the member.
    #[inline]
    pub(crate) fn position(&self, mut index: usize) -> usize {
        let mut position = self.start;
        for (len, stride) in self.shape.iter().zip(&self.strides).skip(1).rev() {
            position += index % len * stride;
            index /= len;
        }
        position + index * self.strides.first().unwrap_or(&0)
    }
}

//! Real samples, taken two at a time as the parts of complex ones.

use super::samples::{Samples, View, Viewed};

/// The `shape` is that of the complex numbers, and has half as many entries as the `parts`.
pub(crate) struct Paired {
    pub(crate) parts: Box<dyn Samples>,
    pub(crate) shape: Vec<usize>,
}

impl Samples for Paired {}

impl Viewed for Paired {
    fn to_view(&self) -> View<'_> {
        let parts = self.parts.to_view();
        debug_assert!(!parts.is_complex && parts.len() == 2 * self.shape.iter().product::<usize>());
        View { shape: self.shape.clone(), is_complex: true, values: parts.values }
    }
}

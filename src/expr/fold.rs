//! A product tree over a stream, for sums and products whose terms need not all be held.

use super::error::Result;

/// Joins items by a balanced tree, keeping one subtotal for each level.
pub struct ProductTree<T>(Vec<(u32, T)>);

impl<T> ProductTree<T> {
    pub fn new() -> Self {
        Self(Vec::new())
    }

    pub fn push(&mut self, mut item: T, mut join: impl FnMut(T, T) -> Result<T>) -> Result<()> {
        let mut level = 0;
        while let Some((_, earlier)) = self.0.pop_if(|(height, _)| *height == level) {
            (item, level) = (join(earlier, item)?, level + 1);
        }
        self.0.push((level, item));
        Ok(())
    }

    /// The total, or `None` of no items.
    pub fn finish(mut self, mut join: impl FnMut(T, T) -> Result<T>) -> Result<Option<T>> {
        let Some((_, last)) = self.0.pop() else { return Ok(None) };
        self.0.into_iter().try_rfold(last, |total, (_, earlier)| join(earlier, total)).map(Some)
    }
}

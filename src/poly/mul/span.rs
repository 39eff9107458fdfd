//! How long a planned transform must be, and when one beats a plain product.

use std::ops::Range;

use super::prepared::suits;
use super::{Product, Request};

/// The shortest period that the planned transforms have.
pub(super) const MIN_PERIOD: usize = 64;

/// The products that a plan for g serves.
#[derive(Clone, Copy)]
pub(super) enum Span {
    /// Those mod x^n − 1, for a power of two n.
    Cyclic(usize),
    /// Those mod x^p ± 1, for any p of at least this.
    Wrapping(usize),
    /// Whole products f·g, for any f of up to `f_len` terms.
    Linear { f_len: usize },
}

impl Span {
    /// The plan for some `terms` of a product, if it saves work or g's transform is to be kept.
    pub(super) fn of_window(
        f_len: usize,
        g_len: usize,
        terms: &Range<usize>,
        request: &Request,
    ) -> Option<Self> {
        // Terms past the end of the window may wrap onto those before its start.
        let full = f_len + g_len - 1;
        let period = terms.end.max(full - terms.start).max(f_len).max(g_len);
        if (MIN_PERIOD..full).contains(&period.next_power_of_two()) {
            // The NTT takes a power of two, and a kept transform serves more products if it is that long.
            let is_kept = request.memo_for(f_len, g_len).is_some();
            return Some(Self::Wrapping(if is_kept { period.next_power_of_two() } else { period }));
        }
        request.memo_for(f_len, g_len).map(|_| Self::Linear { f_len })
    }

    /// The plan that wraps exactly as `product` does, if there is one.
    pub(super) fn of_wrapped(product: Product) -> Option<Self> {
        match product {
            Product::Cyclic(n) if n.is_power_of_two() && n >= MIN_PERIOD => Some(Self::Cyclic(n)),
            _ => None,
        }
    }

    pub(super) fn serves(self, needed: Self) -> bool {
        match (self, needed) {
            (Self::Cyclic(planned), Self::Cyclic(needed))
            | (Self::Wrapping(planned), Self::Wrapping(needed)) => planned == needed,
            (Self::Linear { f_len: planned }, Self::Linear { f_len: needed }) => suits(planned, needed),
            _ => false,
        }
    }
}

//! Which powers of the variable a list of coefficients stands for.

/// Where a list lies among the powers of its variable. The default is a polynomial.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    /// How far below 0 the exponents start.
    pub poles: u64,
    /// How many entries at the start are known to be zero.
    pub zeros: usize,
    /// For a truncated series, how many entries are known.
    pub known: Option<usize>,
}

impl Span {
    /// The span of the product of two lists. O(1).
    ///
    /// ```
    /// use cyclotome::dynamic::Span;
    ///
    /// // (1 + O(x³))·x² = x² + O(x⁵)
    /// let series = Span { known: Some(3), ..Span::default() };
    /// assert_eq!(series.times(Span { zeros: 2, ..Span::default() }).known, Some(5));
    /// ```
    #[must_use]
    pub fn times(self, other: Self) -> Self {
        // The product is unknown from where the first unknown term of one factor meets the first term of the
        // other that may not be zero.
        let reach = |f: Self, g: Self| f.known.map(|known| known.saturating_add(g.zeros));
        Self {
            poles: self.poles.saturating_add(other.poles),
            zeros: self.zeros.saturating_add(other.zeros),
            known: reach(self, other).into_iter().chain(reach(other, self)).min(),
        }
    }
}

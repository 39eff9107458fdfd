//! What a guess finds.

/// The kind of formula in a [`Conjecture`]. It prints as a phrase, such as "a rational generating function".
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, strum::Display)]
#[non_exhaustive]
pub enum Model {
    /// A quotient of polynomials.
    #[strum(to_string = "a rational generating function")]
    Rational,
    /// A root of a polynomial equation.
    #[strum(to_string = "an algebraic generating function")]
    Algebraic,
    /// A linear recurrence with polynomial coefficients, and its initial values.
    #[strum(to_string = "a recurrence")]
    Recurrence,
    /// A product of powers of 1 − x^k, whose exponents are periodic in k.
    #[strum(to_string = "an Euler product")]
    EulerProduct,
}

/// A formula that gives all the terms of a list, exactly. That it gives any further ones is not proved.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Conjecture {
    /// Text for [`GeneratingFunction::parse`](crate::expr::GeneratingFunction::parse). An exponential generating
    /// function starts with `E.g.f.:`.
    pub formula: String,
    /// Its kind.
    pub model: Model,
    /// How many more terms it gives than were needed to find it. Those that are zero by its form alone do not count.
    pub spare: usize,
}

impl Conjecture {
    /// With fewer terms to spare than this, a formula may well be a coincidence.
    pub const ENOUGH_TO_SPARE: usize = 3;

    /// Whether it has [enough](Self::ENOUGH_TO_SPARE) terms to spare.
    pub fn is_convincing(&self) -> bool {
        self.spare >= Self::ENOUGH_TO_SPARE
    }

    /// The simplest that is convincing has the lowest.
    pub(super) fn rank(&self) -> (bool, usize) {
        (!self.is_convincing(), self.formula.len())
    }
}

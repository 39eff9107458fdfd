//! The check on the constant term of an argument.

use num_rational::Ratio;

use crate::error::{Error, Result};
use crate::poly::{Algebra, Dense, Numerators, import_terms};

/// The first n ≥ 1 terms of `f`, whose constant term `operation` needs to be `expected`.
pub(super) fn starting_with<'r, R: Algebra>(
    expected: u8,
    operation: &'static str,
    f: &[R::Element],
    n: usize,
    ring: &'r R,
) -> Result<Dense<'r, R::Base>> {
    let first = f.first().cloned().unwrap_or_default();
    if !ring.is_zero(&ring.sub(&first, &ring.element(expected.into()))) {
        return Err(Error::ConstantTerm { operation, expected, actual: describe(&ring.import(&[first])?) });
    }
    import_terms(f, n, ring)
}

/// A number for a message, which stays short whatever its size.
pub(super) fn describe<R: Numerators>(number: &Dense<R>) -> String {
    let scalar = number.ring.big_element(&R::integer(&number.term(0)));
    if !number.ring.is_zero(&number.ring.sub(&number.term(0), &scalar)) {
        return "one that has another variable or a root in it".into();
    }
    match number.bits() {
        0..=256 => Ratio::new(R::integer(&number.term(0)), number.denominator.clone()).to_string(),
        bits => format!("a number of {bits} bits"),
    }
}

//! What a result must do to pass.

use crate::error::{Error, Result};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::float) enum Rule {
    /// Every part must round to the exact integer.
    Rounding,
    Tolerance(Tolerances),
}

/// The tolerances that the caller gave, all of which must hold. With none, the errors must be no
/// larger than a correct FFT's.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(in crate::float) struct Tolerances {
    /// For the relative error in the 2-norm.
    pub(in crate::float) norm: Option<f64>,
    pub(in crate::float) rtol: Option<f64>,
    pub(in crate::float) atol: Option<f64>,
}

impl Tolerances {
    pub(in crate::float) fn validate(self) -> Result<()> {
        let named = [("the tolerance", self.norm), ("rtol", self.rtol), ("atol", self.atol)];
        named.into_iter().try_for_each(|(what, tolerance)| match tolerance {
            Some(t) if !(t.is_finite() && t >= 0.0) => {
                let (value, requirement) = (t.to_string(), "it must be finite and at least 0".into());
                Err(Error::InvalidArgument { what, value, requirement })
            }
            _ => Ok(()),
        })
    }

    /// rtol and atol, if either was given.
    pub(in crate::float) fn entrywise(self) -> Option<(f64, f64)> {
        self.rtol.or(self.atol).map(|_| (self.rtol.unwrap_or(0.0), self.atol.unwrap_or(0.0)))
    }
}

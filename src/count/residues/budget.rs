//! The limit on the work for one residue.

use std::cell::Cell;

use num_bigint::BigInt;

use crate::error::{Error, Result};

/// The most work that a call takes on, in steps of about a nanosecond.
pub(crate) const MAX_STEPS: f64 = 4e10;

/// The steps that a call has taken on. Work is charged before it starts, so that none is begun in vain.
pub(super) struct Budget {
    spent: Cell<f64>,
    limit: f64,
}

impl Budget {
    pub(super) fn new(limit: f64) -> Self {
        Self { spent: 0.0.into(), limit }
    }

    pub(super) fn charge(&self, steps: f64) -> Result<()> {
        self.spent.set(self.spent.get() + steps);
        if self.spent.get() > self.limit { Err(too_long(self.spent.get())) } else { Ok(()) }
    }
}

pub(super) fn too_long(steps: f64) -> Error {
    Error::TooLarge {
        what: "the number of steps for this modulus",
        size: steps as u128,
        limit: MAX_STEPS as u128,
    }
}

/// The steps in one product mod `modulus`.
pub(crate) fn product_steps(modulus: &BigInt) -> f64 {
    match modulus.bits().div_ceil(64) as f64 {
        ..=1.0 => 5.0,
        limbs => 100.0 + 4.0 * limbs * limbs.sqrt().min(50.0),
    }
}

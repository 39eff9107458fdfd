//! Rough sizes of integers that have not been computed.

use std::f64::consts::{GOLDEN_RATIO, LOG2_E, LOG10_2, TAU};

use num_bigint::BigInt;
use num_traits::Signed;

use crate::expr::error::{Error, Result, refuse};
use crate::int;
use crate::runtime::Context;

/// The sign of a number and about log₂ of its magnitude, which is −∞ for zero.
#[derive(Clone, Copy, Debug)]
pub struct Size {
    pub negative: bool,
    pub log2: f64,
}

impl Size {
    pub fn of(value: &BigInt) -> Self {
        Self { negative: value.is_negative(), log2: int::log2(value.iter_u64_digits()) }
    }

    pub fn positive(log2: f64) -> Self {
        Self { negative: false, log2 }
    }

    /// The magnitude itself; infinite past the range of `f64`.
    pub fn magnitude(self) -> f64 {
        self.log2.exp2()
    }

    /// Whether this is surely far larger than `other`, however rough both are.
    pub fn dwarfs(self, other: Self) -> bool {
        self.log2 > 1.01 * other.log2.max(0.0) + 128.0
    }
}

/// Refuses to compute a number of so many bits, unless so many `copies` of it fit.
pub fn allow_bits(bits: f64, copies: f64, context: &Context) -> Result<()> {
    if bits >= u64::MAX as f64 {
        refuse!(TooLarge, "the result is too large for any memory: it would have more than 5e18 digits");
    }
    let allowed =
        context.allow(format_args!("a number of {:.1e} digits", bits * LOG10_2), copies * bits / 8.0);
    allowed.map_err(|error| Error::from(error).about("the result is too large"))
}

/// About log₂ of n·(n−1)···(n−k+1)/k!, given log₂ n and k ≤ n/2, by Stirling's formula.
pub fn binomial_log2(n_log2: f64, k: f64) -> f64 {
    if k < 1.0 {
        return 0.0;
    }
    let ratio_log2 = (n_log2 - k.log2()).max(1.0);
    let share = (-ratio_log2).exp2().max(1e-9);
    k * (ratio_log2 - (1.0 - share) / share * (-share).ln_1p() * LOG2_E)
        - (TAU * k * (1.0 - share)).log2().min(64.0) / 2.0
}

/// About log₂ F(n), by Binet's formula.
pub fn fibonacci_log2(n: f64) -> f64 {
    n * GOLDEN_RATIO.log2() - 5f64.log2() / 2.0
}

/// About log₂ n!, by Stirling's formula.
pub fn factorial_log2(n: f64) -> f64 {
    if n < 1.0 { 0.0 } else { n * (n.log2() - LOG2_E) + (TAU * n).log2() / 2.0 }
}

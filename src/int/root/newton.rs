//! Roots of any degree k, by Newton's method on numbers that keep only their leading limbs.
//!
//! Let ρ be the root and x = ρ·(1 + ε), with k·|ε| ≤ ¼. Then x + x·(a − x^k)/(k·x^k) is within k·ε² of ρ, relatively.
//! Cutting a product changes it by some η, which later squarings double, so the power errs by under 2k·η, and that
//! moves the step by under 3η. Every cut keeps 64 bits more than the step is to reach.

use crate::arch::StandardFloats;
use crate::error::Result;
use crate::int::divide::divide;
use crate::int::natural::{self, Natural, Signed, high};
use crate::int::power::power;
use crate::limbs;

/// The relative precision of the first estimate, in bits. Its few roundings cost about 2^−50.
const FLOAT_BITS: u64 = 44;
/// The bits below the point that are found with a root.
const FRACTION_BITS: u64 = 12;

/// mantissa·2^exponent.
struct Scaled {
    mantissa: Natural,
    exponent: i64,
}

impl Scaled {
    /// Keeps the leading `len` limbs.
    fn cut(mut self, len: usize) -> Self {
        let dropped = self.mantissa.len().saturating_sub(len);
        self.mantissa.drain(..dropped);
        self.exponent += 64 * dropped as i64;
        self
    }

    fn power(&self, degree: u64, len: usize, spare: &mut Natural) -> Result<Self> {
        let mut power = Self { mantissa: natural::with_room(2 * len), exponent: self.exponent };
        power.mantissa.extend(&self.mantissa);
        for bit in (0..degree.ilog2()).rev() {
            natural::mul_assign(&mut power.mantissa, None, spare)?;
            power.exponent *= 2;
            power = power.cut(len);
            if degree >> bit & 1 == 1 {
                natural::mul_assign(&mut power.mantissa, Some(&self.mantissa), spare)?;
                power.exponent += self.exponent;
                power = power.cut(len);
            }
        }
        Ok(power)
    }
}

/// A root within 2^−precision of the true one, relatively. Its mantissa has at least 52 bits.
fn approximate(a: &[u64], degree: u64, precision: u64) -> Result<Scaled> {
    if precision <= FLOAT_BITS {
        // The whole part of the logarithm is divided exactly, so that a double keeps all its bits for the rest.
        let top = limbs::bit_len(a) - 1;
        let leading =
            natural::wide_at(a, top.saturating_sub(63)) as u64 as f64 / (1u64 << top.min(63)) as f64;
        let fraction = (((top % degree) as f64 + leading.log2()) / degree as f64).exp2();
        let mut mantissa = natural::with_room(8);
        mantissa.push((fraction * (1u64 << 52) as f64) as u64);
        return Ok(Scaled { mantissa, exponent: (top / degree) as i64 - 52 });
    }
    // So k·ε² ≤ 2^−(precision + 1). No number that fits in memory has both so long a root and k ≥ 2^40.
    let degree_bits = u64::from(degree.ilog2()) + 1;
    let known = (precision + degree_bits + 1).div_ceil(2).max(degree_bits + 2);
    let mut root = approximate(a, degree, known)?;
    let len = precision.div_ceil(64) as usize + 2;
    let mut spare = natural::with_room(2 * len);
    let Scaled { mantissa: mut whole, exponent } = root.power(degree, len, &mut spare)?;

    // Both numbers are brought to `len` limbs, in the same units.
    let padding = 64 * (len - whole.len()) as i64;
    natural::shift(&mut whole, padding)?;
    let skipped = (exponent - padding).max(0) / 64;
    let mut top = natural::with_room(2 * len);
    top.extend(high(a, skipped as usize));
    natural::shift(&mut top, padding - exponent + 64 * skipped)?;
    let mut residual = Signed::difference(top, &whole);
    assert!(
        limbs::bit_len(&residual.magnitude) + known <= limbs::bit_len(&whole) + degree_bits + 2,
        "an estimate was far off"
    );

    // The step is under 2^−known of the root, so its own terms need only the limbs that are to be gained.
    let dropped = len.saturating_sub((precision - known).div_ceil(64) as usize + 3);
    let gained = (precision + 4).saturating_sub(limbs::bit_len(&root.mantissa) - 1) as i64;
    natural::mul_assign(&mut residual.magnitude, Some(&root.mantissa), &mut spare)?;
    natural::shift(&mut residual.magnitude, gained - 64 * dropped as i64)?;
    whole.drain(..dropped);
    natural::mul_add_word(&mut whole, degree, 0);
    let step = divide(&mut residual.magnitude, &whole)?;
    natural::shift(&mut root.mantissa, gained)?;
    natural::add_signed(&mut root.mantissa, residual.negative, &step);
    root.exponent -= gained;
    Ok(root)
}

/// For a > 0: the integer root, or perhaps one more if the flag is set. It is set for every exact root.
pub(super) fn rough_root(a: &[u64], degree: u64) -> Result<(Natural, bool)> {
    let _floats = StandardFloats::enter();
    let root_bits = limbs::bit_len(a).div_ceil(degree);
    if root_bits == 1 {
        return Ok((vec![1], a == [1]));
    }
    let Scaled { mantissa: mut scaled, exponent } = approximate(a, degree, root_bits + FRACTION_BITS)?;
    // In units of the last bit of the fraction it errs by under 1, and rounding down takes under 1 more. So the
    // true root lies within 3 below this sum.
    natural::shift(&mut scaled, exponent + FRACTION_BITS as i64)?;
    natural::add(&mut scaled, &[2]);
    let is_in_doubt = scaled[0] % (1 << FRACTION_BITS) < 4;
    limbs::shift_right(&mut scaled, FRACTION_BITS as u32);
    Ok((natural::trimmed(scaled), is_in_doubt))
}

/// ⌊a^(1/degree)⌋ for a > 0.
pub(super) fn root(a: &[u64], degree: u64) -> Result<Natural> {
    let (mut root, is_in_doubt) = rough_root(a, degree)?;
    if is_in_doubt && limbs::compare(&power(&root, degree)?, a).is_gt() {
        natural::sub(&mut root, &[1]);
    }
    Ok(root)
}

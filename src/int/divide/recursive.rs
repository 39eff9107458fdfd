//! Division by halves (Burnikel and Ziegler, 1998), between long division and Newton's method.

use super::word::divide_by_word;
use crate::error::Result;
use crate::int::natural::{self, crossovers};
use crate::limbs;

/// As [`limbs::long_divide`], for any divisor.
#[inline]
pub(super) fn divide(quotient: &mut [u64], rest: &mut [u64], divisor: &[u64]) -> Result<()> {
    if let [word] = *divisor {
        let remainder = divide_by_word(rest, word);
        quotient.copy_from_slice(&rest[..quotient.len()]);
        limbs::copy_padded(rest, &[remainder]);
        Ok(())
    } else if quotient.len().min(divisor.len() / 2) < crossovers().recursive_division {
        limbs::long_divide(quotient, rest, divisor);
        Ok(())
    } else if divisor.len() > quotient.len() + quotient.len() / 4 + 2 {
        divide_by_top(quotient, rest, divisor)
    } else {
        divide_in_halves(quotient, rest, divisor)
    }
}

/// The same without the remainder, and with a quotient that may be one too large. `rest` is destroyed, and
/// has `quotient.len() + divisor.len()` limbs. The lower a limb of the quotient, the less of the divisor it needs.
pub(in crate::int) fn divide_roughly(quotient: &mut [u64], rest: &mut [u64], divisor: &[u64]) -> Result<()> {
    let dropped = divisor.len().saturating_sub(quotient.len() + 2);
    let (rest, divisor) = (&mut rest[dropped..], &divisor[dropped..]);
    if limbs::compare(&rest[quotient.len()..], divisor).is_ge() {
        quotient.fill(u64::MAX);
        return Ok(());
    }
    // Long division takes seven limbs at a time.
    let (lower, upper) = quotient.split_at_mut(quotient.len() / 14 * 7);
    divide(upper, &mut rest[lower.len()..], divisor)?;
    if lower.is_empty() {
        Ok(())
    } else {
        divide_roughly(lower, &mut rest[..lower.len() + divisor.len()], divisor)
    }
}

fn divide_in_halves(quotient: &mut [u64], rest: &mut [u64], divisor: &[u64]) -> Result<()> {
    let (lower, upper) = quotient.split_at_mut(quotient.len() / 2);
    divide(upper, &mut rest[lower.len()..], divisor)?;
    let lower_rest = &mut rest[..lower.len() + divisor.len()];
    divide(lower, lower_rest, divisor)
}

/// The top of the divisor, two limbs longer than the quotient, gives that quotient or one more.
fn divide_by_top(quotient: &mut [u64], rest: &mut [u64], divisor: &[u64]) -> Result<()> {
    let (bottom, top) = divisor.split_at(divisor.len() - quotient.len() - 2);
    let rest_top = &mut rest[bottom.len()..];
    if rest_top[quotient.len()..] == *top {
        // The estimate would not fit, so take the largest that does.
        quotient.fill(u64::MAX);
        rest_top[quotient.len()..].fill(0);
        limbs::add_assign(rest_top, top);
    } else {
        divide(quotient, rest_top, top)?;
    }
    if limbs::sub_assign(rest, &natural::mul(quotient, bottom)?) {
        limbs::add_assign(rest, divisor);
        limbs::sub_word(quotient, 1);
    }
    Ok(())
}

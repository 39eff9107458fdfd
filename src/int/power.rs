//! Powers, plain and modular.

use super::big_integer::{BigInteger, from_limbs, positive_modulus, to_limbs, try_from_limbs};
use super::divide::{Divisor, divide, residue};
use super::folding::Folding;
use super::gcd::inverse_limbs;
use super::natural::{self, Natural, crossovers};
use super::select::mul_limbs_with;
use crate::algorithm::Algorithm;
use crate::error::{Result, zeroed};
use crate::limbs::{self, Montgomery};
use crate::modular::{Modulus, inverse_mod_word};
use crate::runtime::progress::{self, Task, Work};

/// base^exponent, with 0^0 = 1. O(M(n)) for a result of size n.
///
/// # Errors
///
/// [`TooLarge`](crate::Error::TooLarge) or [`OutOfMemory`](crate::Error::OutOfMemory), at once if the
/// result cannot fit.
///
/// ```
/// use cyclotome::{BigInt, int};
///
/// assert_eq!(int::pow(&BigInt::from(-3), 5)?, BigInt::from(-243));
/// assert!(int::pow(&BigInt::from(9), u64::MAX).is_err());
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn pow<T: BigInteger>(base: &T, exponent: u64) -> Result<T> {
    let negative = T::has_minus_sign(base) && exponent % 2 == 1;
    let base = to_limbs(base);
    if let ([word], Ok(exponent)) = (&*base, u32::try_from(exponent))
        && let Some(small) = word.checked_pow(exponent)
    {
        return Ok(from_limbs(negative, &[small]));
    }
    try_from_limbs(negative, &power(&base, exponent)?)
}

pub(super) fn power(base: &[u64], exponent: u64) -> Result<Natural> {
    if exponent == 0 {
        return Ok(vec![1]);
    }
    if exponent == 1 || limbs::trimmed(base).is_empty() {
        return natural::copy(base);
    }
    natural::check_room(natural::log2(base.iter().copied()) * exponent as f64)?;
    let twos = natural::twos(base);
    let odd = natural::shifted_right(base, twos)?;
    let mut power = natural::copy(&odd)?;
    for bit in (0..exponent.ilog2()).rev() {
        power = natural::mul(&power, &power)?;
        if exponent >> bit & 1 == 1 {
            power = natural::mul(&power, &odd)?;
        }
    }
    if twos == 0 { Ok(power) } else { natural::shifted_left(&power, twos * exponent) }
}

/// base^exponent mod `modulus`, in [0, modulus). A negative exponent raises the inverse. O(M(n)·log exponent).
///
/// A modulus k·2^n ± c, with k and c below 2^64, is recognised, and reduced in linear time.
/// The time depends on the operands, so this is not for secrets.
///
/// # Errors
///
/// [`InvalidModulus`](crate::Error::InvalidModulus) for a modulus under 1,
/// [`NotInvertible`](crate::Error::NotInvertible) for a negative power of a non-unit, and
/// [`OutOfMemory`](crate::Error::OutOfMemory).
///
/// ```
/// use cyclotome::{BigInt, int};
///
/// let [base, exponent, modulus] = [2, 1000, 1001].map(BigInt::from);
/// assert_eq!(int::pow_mod(&base, &exponent, &modulus)?, BigInt::from(562));
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn pow_mod<T: BigInteger>(base: &T, exponent: &T, modulus: &T) -> Result<T> {
    let limbs = positive_modulus(modulus)?;
    let base =
        if T::has_minus_sign(exponent) { inverse_limbs(base, modulus)? } else { residue(base, &limbs)? };
    let exponent = to_limbs(exponent);
    if let [word] = *limbs {
        let (modulus, base) = (Modulus::new(word), base.first().copied().unwrap_or(0));
        let shifted = |power| modulus.pow(modulus.pow(power, 1 << 32), 1 << 32);
        let powers = exponent.iter().rev().map(|&limb| modulus.pow(base, limb));
        let power = powers.reduce(|high, low| modulus.mul(shifted(high), low));
        return Ok(from_limbs(false, &[power.unwrap_or(modulus.reduce(1))]));
    }
    Ok(from_limbs(false, &sliding_window_power(base, &exponent, &limbs)?))
}

/// The most limbs in a table of odd powers: 64 MiB.
const MAX_TABLE_LIMBS: usize = 1 << 23;
/// Progress is reported after squaring about this many limbs.
const REPORTED_LIMBS: usize = 1 << 12;

/// For a reduced base and a modulus over 1.
fn sliding_window_power(base: Natural, exponent: &[u64], modulus: &[u64]) -> Result<Natural> {
    let bits = limbs::bit_len(exponent);
    let stride = (REPORTED_LIMBS / modulus.len()) as u64;
    let _task = Task::begin(bits > stride, Work::Power, || bits);
    let mut ring = Residues::new(modulus, bits)?;
    // A product by a base of one limb is nearly free, and its higher powers would not be.
    let is_cheap = base.len() <= 1 && !matches!(ring.reduction, Reduction::Montgomery(_));
    let widest = if is_cheap { 1 } else { (MAX_TABLE_LIMBS / modulus.len()).max(2).ilog2().min(10) };
    let width =
        (1..=u64::from(widest)).min_by_key(|width| (1 << (width - 1)) + bits / (width + 1)).unwrap_or(1);
    let mut odd_powers = vec![ring.import(&base)?];
    if width > 1 {
        let mut square = natural::copy(&odd_powers[0])?;
        ring.multiply(&mut square, None)?;
        for previous in 0..(1 << (width - 1)) - 1 {
            let mut next = natural::copy(&odd_powers[previous])?;
            ring.multiply(&mut next, Some(&square))?;
            odd_powers.push(next);
        }
    }
    let (mut power, mut unread) = (ring.import(&[1])?, bits);
    let mut reported = bits;
    while unread > 0 && !power.is_empty() {
        if reported - unread > stride {
            progress::advance(Work::Power, std::mem::replace(&mut reported, unread) - unread);
        }
        let start = unread.saturating_sub(width);
        let window = natural::wide_at(exponent, start) as usize & ((1 << (unread - start)) - 1);
        if window >> (unread - start - 1) == 0 {
            ring.multiply(&mut power, None)?;
            unread -= 1;
            continue;
        }
        let end = start + u64::from(window.trailing_zeros());
        (end..unread).try_for_each(|_| ring.multiply(&mut power, None))?;
        ring.multiply(&mut power, Some(&odd_powers[window >> window.trailing_zeros() >> 1]))?;
        unread = end;
    }
    ring.multiply(&mut power, Some(&[1]))?;
    Ok(power)
}

/// How a product is brought back below the modulus.
enum Reduction {
    Folding(Folding),
    /// x is held as x·B^n, which suits short odd moduli.
    Montgomery(Montgomery),
    Division {
        divisor: Divisor,
        quotient: Vec<u64>,
    },
}

/// Products mod one number of n limbs, in buffers that are allocated once.
struct Residues<'a> {
    modulus: &'a [u64],
    reduction: Reduction,
    product: Vec<u64>,
}

impl<'a> Residues<'a> {
    fn new(modulus: &'a [u64], uses: u64) -> Result<Self> {
        let n = modulus.len();
        let reduction = if let Some(folding) = Folding::of(modulus)? {
            Reduction::Folding(folding)
        } else if n < crossovers().montgomery && modulus[0] % 2 == 1 {
            Reduction::Montgomery(Montgomery::new(modulus, inverse_mod_word(modulus[0]).wrapping_neg()))
        } else {
            let divisor = Divisor::for_quotients(modulus, n + 1, uses.try_into().unwrap_or(usize::MAX))?;
            Reduction::Division { divisor, quotient: zeroed(n + 1)? }
        };
        Ok(Self { modulus, reduction, product: zeroed(2 * n)? })
    }

    /// The form in which a residue is held. A product by a plain 1 undoes it.
    fn import(&self, x: &[u64]) -> Result<Natural> {
        let places = if matches!(self.reduction, Reduction::Montgomery(_)) { self.modulus.len() } else { 0 };
        let mut held = natural::shifted_left(x, 64 * places as u64)?;
        divide(&mut held, self.modulus)?;
        Ok(held)
    }

    /// x = x·y, or x² for no y.
    fn multiply(&mut self, x: &mut Natural, y: Option<&[u64]>) -> Result<()> {
        let y = y.unwrap_or(x);
        let n = self.modulus.len();
        let len = x.len() + y.len();
        mul_limbs_with(&mut self.product[..len], x, y, Algorithm::Auto)?;
        if len < 2 * n {
            self.product[len..].fill(0);
        }
        let reduced = match &mut self.reduction {
            Reduction::Folding(folding) => {
                natural::trim(&mut self.product);
                folding.reduce(&mut self.product, self.modulus);
                self.product.resize(2 * n, 0);
                &self.product[..n]
            }
            Reduction::Montgomery(montgomery) => montgomery.reduce(&mut self.product, self.modulus),
            Reduction::Division { divisor, quotient } => {
                let len = len.max(n);
                divisor.divide(&mut quotient[..=len - n], &mut self.product[..len])?;
                &self.product[..n]
            }
        };
        x.clear();
        x.extend_from_slice(limbs::trimmed(reduced));
        Ok(())
    }
}

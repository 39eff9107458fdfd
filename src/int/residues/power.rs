//! Modular powers.

use super::{ResidueClass, Residues};
use crate::error::Result;
use crate::int::big_integer::{BigInteger, from_limbs, positive_modulus, to_limbs};
use crate::int::divide::residue;
use crate::int::gcd::{inverse, inverse_limbs};
use crate::int::natural::{self, Natural, Signed, crossovers};
use crate::int::tuning::SPLIT_EXPONENT_BITS;
use crate::limbs;
use crate::modular::Modulus;
use crate::runtime::progress::{self, Task, Work};

/// The most words in a table of odd powers: 64 MiB.
const MAX_TABLE_WORDS: usize = 1 << 23;
/// Progress is reported after squaring about this many limbs.
const REPORTED_LIMBS: usize = 1 << 12;

/// base^exponent mod `modulus`, in [0, modulus). A negative exponent raises the inverse. O(M(n)·log exponent).
///
/// Moduli of [special form](Residues) are recognised. The time depends on the operands, so this is not for secrets.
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
    Ok(from_limbs(false, &power(base, &to_limbs(exponent), &limbs)?))
}

fn power(mut base: Natural, exponent: &[u64], modulus: &[u64]) -> Result<Natural> {
    if let [word] = *modulus {
        let modulus = Modulus::new(word);
        let residue = modulus.reduce_limbs(&base);
        let shifted = |power| modulus.pow(modulus.pow(power, 1 << 32), 1 << 32);
        let powers = exponent.iter().rev().map(|&limb| modulus.pow(residue, limb));
        let power = powers.reduce(|high, low| modulus.mul(shifted(high), low));
        base.clear();
        base.push(power.unwrap_or(modulus.reduce(1)));
        return Ok(natural::trimmed(base));
    }
    let bits = limbs::bit_len(exponent);
    let twos = natural::twos(modulus);
    // Montgomery's reduction needs an odd modulus, and a power of two needs none at all.
    let gains = modulus.len() < crossovers().montgomery || twos >= 16 * modulus.len() as u64;
    if twos + 1 == limbs::bit_len(modulus) {
        power_mod_twos(&base, exponent, twos)
    } else if twos > 0 && gains && bits >= SPLIT_EXPONENT_BITS {
        power_in_parts(&base, exponent, &natural::shifted_right(modulus, twos)?, twos)
    } else {
        power_in(&Residues::for_products(modulus, bits)?, &base, exponent)
    }
}

fn power_in(residues: &Residues, base: &[u64], exponent: &[u64]) -> Result<Natural> {
    let word = (base.len() == 1).then(|| base[0]);
    residues.class_of_limbs(base)?.power(exponent, word)?.limbs()
}

/// Mod 2^twos the order of a unit divides 2^twos, and the powers of an even number soon vanish.
fn power_mod_twos(base: &[u64], exponent: &[u64], twos: u64) -> Result<Natural> {
    let base = natural::low_bits(base, twos)?;
    let is_odd = base.first().is_some_and(|limb| limb % 2 == 1);
    if !is_odd && limbs::compare(exponent, &[twos]).is_ge() {
        return Ok(Vec::new());
    }
    let residues = Residues::for_products(&natural::shifted_left(&[1], twos)?, twos)?;
    power_in(&residues, &base, &natural::low_bits(exponent, twos)?)
}

/// The power mod odd·2^twos, from those mod each factor.
fn power_in_parts(base: &[u64], exponent: &[u64], odd: &[u64], twos: u64) -> Result<Natural> {
    let even = natural::shifted_left(&[1], twos)?;
    let mut result = power(natural::copy(base)?, exponent, odd)?;
    let gap = Signed::difference(power_mod_twos(base, exponent, twos)?, &natural::low_bits(&result, twos)?);
    let gap = gap.lifted(&even);
    let inverse = inverse(natural::low_bits(odd, twos)?, &even)?.expect("an odd number is a unit");
    let multiple = natural::low_bits(&natural::mul(&gap, &inverse)?, twos)?;
    natural::add(&mut result, &natural::mul(&multiple, odd)?);
    Ok(result)
}

impl ResidueClass {
    /// By a sliding window. `word` is a member of the class, if the caller knows one.
    pub(in crate::int) fn power(&self, exponent: &[u64], word: Option<u64>) -> Result<Self> {
        let bits = limbs::bit_len(exponent);
        if bits == 0 {
            return self.residues.class_of_word(1);
        }
        let stride = (REPORTED_LIMBS / self.residues.limbs().len()) as u64;
        let _task = Task::begin(bits > stride, Work::Power, || bits);
        // A product by a word is nearly free, and one by its higher powers would not be.
        let word = word.filter(|&word| self.residues.0.scales_cheaply(word));
        let is_sparse = exponent.iter().map(|limb| u64::from(limb.count_ones())).sum::<u64>() <= bits / 8;
        let widest = if word.is_some() || is_sparse {
            1
        } else {
            (MAX_TABLE_WORDS / self.held()?.len()).max(2).ilog2()
        };
        let cost = |width: &u64| (1 << (width - 1)) + bits / (width + 1);
        let width = (1..=u64::from(widest.min(10))).min_by_key(cost).unwrap_or(1);
        let higher = self.odd_powers(width)?;

        let mut power: Option<Self> = None;
        let mut unread = bits;
        let mut reported = bits;
        while unread > 0 {
            if reported - unread > stride {
                progress::advance(Work::Power, std::mem::replace(&mut reported, unread) - unread);
            }
            // A window starts and ends with a one, or is a lone zero.
            let is_set = natural::bit(exponent, unread - 1);
            let start = unread.saturating_sub(if is_set { width } else { 1 });
            let window = natural::wide_at(exponent, start) as usize & ((1 << (unread - start)) - 1);
            let zeros = if is_set { window.trailing_zeros() } else { 0 };
            let end = start + u64::from(zeros);
            let factor = (window >> zeros >> 1).checked_sub(1).map_or(self, |index| &higher[index]);
            match &mut power {
                None => power = Some(factor.try_clone()?),
                Some(power) => {
                    (end..unread).try_for_each(|_| power.square())?;
                    match word {
                        _ if !is_set => {}
                        Some(word) => power.multiply_word(word)?,
                        None => power.multiply(factor)?,
                    }
                }
            }
            unread = end;
        }
        Ok(power.expect("the exponent has a bit"))
    }

    /// The powers with the odd exponents from 3 to 2^width − 1.
    fn odd_powers(&self, width: u64) -> Result<Vec<Self>> {
        let count = (1 << (width - 1)) - 1;
        let mut powers = Vec::with_capacity(count);
        if count > 0 {
            let mut square = self.try_clone()?;
            square.square()?;
            let mut power = self.try_clone()?;
            for _ in 0..count {
                power.multiply(&square)?;
                powers.push(power.try_clone()?);
            }
        }
        Ok(powers)
    }
}

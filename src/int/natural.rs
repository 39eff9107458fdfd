//! Natural numbers as vectors of limbs. B is 2^64 here and in the modules that build on this one.

use super::select::mul_limbs_with;
pub(super) use super::tuning::crossovers;
use crate::algorithm::Algorithm;
use crate::error::{Error, Result, reserved, zeroed};
use crate::limbs;

/// Little-endian limbs with no zero on top.
pub(super) type Natural = Vec<u64>;

/// The most bits in a power, a factorial or the like: 8 TiB.
const MAX_BITS: u128 = 1 << 46;

/// Refuses, before any work, a result of about `bits` bits that the system has no room to compute.
pub(super) fn check_room(bits: f64) -> Result<()> {
    const SURELY_FITS: u128 = 1 << 24;
    // The result, its factors and their transforms take at least this many times its size.
    const COPIES: u128 = 3;
    match bits as u128 {
        ..=SURELY_FITS => Ok(()),
        size @ ..=MAX_BITS => {
            let trial = reserved::<u64>(usize::try_from(COPIES * size / 64).unwrap_or(usize::MAX))?;
            drop(std::hint::black_box(trial));
            Ok(())
        }
        size => Err(Error::TooLarge { what: "the number of bits in the result", size, limit: MAX_BITS }),
    }
}

/// Lends `len` zeros to `job`, from the stack if they are few.
#[inline]
pub(crate) fn with_zeros<R>(len: usize, job: impl FnOnce(&mut [u64]) -> Result<R>) -> Result<R> {
    const ON_STACK: usize = 64;
    let (mut stack, mut heap);
    job(if len <= ON_STACK {
        stack = [0; ON_STACK];
        &mut stack[..len]
    } else {
        heap = zeroed(len)?;
        &mut heap
    })
}

#[inline]
pub(super) fn trim(x: &mut Vec<u64>) {
    x.truncate(limbs::trimmed(x).len());
}

pub(super) fn trimmed(mut x: Vec<u64>) -> Natural {
    trim(&mut x);
    x
}

pub(super) fn copy(x: &[u64]) -> Result<Natural> {
    let mut copy = reserved(x.len() + 1)?;
    copy.extend_from_slice(limbs::trimmed(x));
    Ok(copy)
}

pub(super) fn from_wide(x: u128) -> Natural {
    trimmed(vec![x as u64, (x >> 64) as u64])
}

/// ⌊x / B^place⌋.
pub(super) fn high(x: &[u64], place: usize) -> &[u64] {
    limbs::trimmed(&x[place.min(x.len())..])
}

/// x mod B^place.
pub(super) fn low(x: &[u64], place: usize) -> &[u64] {
    limbs::trimmed(&x[..place.min(x.len())])
}

/// x mod 2^bits.
pub(super) fn low_bits(x: &[u64], bits: u64) -> Result<Natural> {
    let bits = bits.min(limbs::bit_len(x));
    let mut low = zeroed(bits.div_ceil(64) as usize)?;
    limbs::read_bits(&mut low, x, 0, bits);
    Ok(trimmed(low))
}

/// Whether this bit is set, which must lie within x.
#[inline]
pub(super) fn bit(x: &[u64], index: u64) -> bool {
    x[(index / 64) as usize] >> (index % 64) & 1 == 1
}

/// ⌊x / 2^shift⌋ mod 2^128.
#[inline]
pub(super) fn wide_at(x: &[u64], shift: u64) -> u128 {
    let limb = |i: usize| u128::from(x.get((shift / 64) as usize + i).copied().unwrap_or(0));
    let bits = shift % 64;
    (limb(0) | limb(1) << 64) >> bits | limb(2) << 64 << (63 - bits) << 1
}

/// The exponent of the highest power of two that divides x, which is not zero.
pub(super) fn twos(x: &[u64]) -> u64 {
    let lowest = x.iter().position(|&limb| limb != 0).expect("a number that is not zero");
    64 * lowest as u64 + u64::from(x[lowest].trailing_zeros())
}

/// About log₂ of the number with these limbs, lowest first; −∞ for zero.
pub(crate) fn log2(limbs: impl DoubleEndedIterator<Item = u64> + ExactSizeIterator) -> f64 {
    let hidden = limbs.len().saturating_sub(2);
    let leading = limbs.rev().take(2).fold(0.0, |high, limb| high * 2f64.powi(64) + limb as f64);
    leading.log2() + 64.0 * hidden as f64
}

/// B^place.
pub(super) fn power_of_base(place: usize) -> Result<Natural> {
    let mut power = zeroed(place + 1)?;
    power[place] = 1;
    Ok(power)
}

/// x·y; the same slice twice is squared.
pub(super) fn mul(x: &[u64], y: &[u64]) -> Result<Natural> {
    let mut product = zeroed(x.len() + y.len())?;
    mul_limbs_with(&mut product, x, y, Algorithm::Auto)?;
    Ok(trimmed(product))
}

/// x = x·y, or x² for no y. The product is made in `spare`, which then takes the old x, so a loop seldom allocates.
#[inline]
pub(super) fn mul_assign(x: &mut Natural, y: Option<&[u64]>, spare: &mut Natural) -> Result<()> {
    let y = y.unwrap_or(x);
    let len = x.len() + y.len();
    if spare.capacity() < len {
        *spare = Vec::new();
        // The spare limb is for a product by a word.
        *spare = zeroed(len + 1)?;
    }
    spare.resize(len, 0);
    mul_limbs_with(spare, x, y, Algorithm::Auto)?;
    std::mem::swap(x, spare);
    trim(x);
    Ok(())
}

/// An empty number with room for `len` limbs, as far as they are so few that allocating them would show in the time.
#[inline]
pub(super) fn with_room(len: usize) -> Natural {
    Vec::with_capacity(len.min(512))
}

/// Appends zeros until x has at least `len` limbs.
#[inline]
pub(super) fn pad(x: &mut Vec<u64>, len: usize) -> Result<()> {
    if x.capacity() < len {
        let mut longer = zeroed(len + 2)?;
        longer.truncate(len);
        longer[..x.len()].copy_from_slice(x);
        *x = longer;
    } else if x.len() < len {
        x.resize(len, 0);
    }
    Ok(())
}

/// x = x·factor + addend, for a factor that is not zero.
#[inline]
pub(super) fn mul_add_word(x: &mut Natural, factor: u64, addend: u64) {
    let carry = limbs::mul_word(x, factor, addend);
    if carry != 0 {
        x.push(carry);
    }
}

/// x += y.
pub(super) fn add(x: &mut Natural, y: &[u64]) {
    if x.len() < y.len() {
        x.resize(y.len(), 0);
    }
    if limbs::add_assign(x, y) {
        x.push(1);
    }
}

/// x −= y, for y ≤ x.
pub(super) fn sub(x: &mut Natural, y: &[u64]) {
    let borrowed = limbs::sub_assign(x, y);
    assert!(!borrowed, "a natural number went below zero");
    trim(x);
}

/// x·2^bits.
pub(super) fn shifted_left(x: &[u64], bits: u64) -> Result<Natural> {
    let place = (bits / 64) as usize;
    let mut shifted = zeroed(place + x.len() + 1)?;
    shifted[place..][..x.len()].copy_from_slice(x);
    if !bits.is_multiple_of(64) {
        limbs::shift_left(&mut shifted[place..], (bits % 64) as u32);
    }
    Ok(trimmed(shifted))
}

/// ⌊x / 2^bits⌋.
pub(super) fn shifted_right(x: &[u64], bits: u64) -> Result<Natural> {
    let mut shifted = copy(high(x, (bits / 64) as usize))?;
    limbs::shift_right(&mut shifted, (bits % 64) as u32);
    Ok(trimmed(shifted))
}

/// x = ⌊x·2^bits⌋, in place.
pub(super) fn shift(x: &mut Natural, bits: i64) -> Result<()> {
    let place = (bits.unsigned_abs() / 64) as usize;
    let rest = (bits.unsigned_abs() % 64) as u32;
    let len = x.len();
    if bits < 0 {
        x.drain(..place.min(len));
        limbs::shift_right(x, rest);
    } else {
        pad(x, len + place + 1)?;
        x.copy_within(..len, place);
        x[..place].fill(0);
        limbs::shift_left(&mut x[place..], rest);
    }
    trim(x);
    Ok(())
}

/// An integer of either sign; zero is not negative.
pub(super) struct Signed {
    pub(super) negative: bool,
    pub(super) magnitude: Natural,
}

impl Signed {
    /// x − y.
    pub(super) fn difference(mut x: Natural, y: &[u64]) -> Self {
        if x.len() < y.len() {
            x.resize(y.len(), 0);
        }
        let negative = limbs::sub_assign(&mut x, y);
        if negative {
            limbs::negate(&mut x);
        }
        Self { negative, magnitude: trimmed(x) }
    }

    /// The member of its class in [0, modulus), for a magnitude under the modulus.
    pub(super) fn lifted(self, modulus: &[u64]) -> Natural {
        let is_reflected = self.negative && !self.magnitude.is_empty();
        if is_reflected { Self::difference(self.magnitude, modulus).magnitude } else { self.magnitude }
    }

    pub(super) fn negated(self) -> Self {
        Self { negative: !self.negative && !self.magnitude.is_empty(), ..self }
    }
}

/// x ±= y, for a result that is not negative.
pub(super) fn add_signed(x: &mut Natural, negative: bool, y: &[u64]) {
    if negative { sub(x, y) } else { add(x, y) }
}

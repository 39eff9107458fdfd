//! From digits to limbs, by a tree of products.

use std::borrow::Cow;
use std::sync::OnceLock;

use super::{Base, DECIMAL, KEPT_DIGITS, Split, kept, next_split, node_done};
use crate::error::{Error, Result, collect, invalid, reserved, zeroed};
use crate::int::big_integer::{BigInteger, from_limbs, try_from_limbs};
use crate::int::natural::{self, Natural};
use crate::int::tuning::{PARALLEL_LIMBS, PARSE_LEAF_WORDS};
use crate::int::wrapped::FixedFactor;
use crate::runtime::parallel;

/// The number that `text` spells in a base from 2 to 36. O(M(n) log n), and O(n) for a power of two.
///
/// The text is an optional `+` or `-`, then digits in either case, with single `_` allowed between them.
/// It has no spaces and no prefix such as `0x`.
///
/// # Errors
///
/// [`Error::InvalidDigit`] with the first byte at fault, which may be a `-` for an unsigned type;
/// [`Error::InvalidArgument`] for any other base, or for no digits; and [`Error::OutOfMemory`].
///
/// ```
/// use cyclotome::{BigInt, int};
///
/// assert_eq!(int::parse::<BigInt>("-1_000", 10)?, BigInt::from(-1000));
/// assert_eq!(int::parse::<BigInt>("fF", 16)?, BigInt::from(255));
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn parse<T: BigInteger>(text: &str, base: u32) -> Result<T> {
    let base = Base::new(base)?;
    let negative = T::HOLDS_NEGATIVES && text.starts_with('-');
    let digits = checked_digits(text, usize::from(negative || text.starts_with('+')), base.value as u32)?;
    let digits = &digits[digits.iter().take_while(|&&digit| digit == b'0').count()..];
    if digits.len() <= base.word_digits {
        return Ok(from_limbs(negative, &[read_word(digits, base.value)]));
    }
    try_from_limbs(negative, &read(digits, base)?)
}

/// The digits from byte `start` on, without their separators.
fn checked_digits(text: &str, start: usize, base: u32) -> Result<Cow<'_, [u8]>> {
    let bytes = &text.as_bytes()[start..];
    if bytes.is_empty() {
        return invalid("the text", format!("{text:?}"), "a number needs at least one digit");
    }
    let is_digit = |byte: &u8| digit_value(*byte) < base as u8;
    // A maximum, unlike a search, is vectorised.
    if bytes.iter().fold(0, |largest, &byte| digit_value(byte).max(largest)) < base as u8 {
        return Ok(bytes.into());
    }
    let is_separator =
        |i: usize| bytes[i] == b'_' && i > 0 && bytes.get(i + 1).is_some_and(|&next| next != b'_');
    if let Some(index) = (0..bytes.len()).find(|&i| !is_digit(&bytes[i]) && !is_separator(i)) {
        let offset = start + index;
        let found = text[offset..].chars().next().expect("only ASCII comes before");
        return Err(Error::InvalidDigit { found, offset, base });
    }
    collect(bytes.len(), bytes.iter().copied().filter(is_digit)).map(Cow::Owned)
}

/// 36 or more for what is a digit in no base.
#[inline]
fn digit_value(byte: u8) -> u8 {
    let (decimal, letter) = (byte.wrapping_sub(b'0'), (byte | 0x20).wrapping_sub(b'a'));
    if decimal < 10 { decimal } else { letter.saturating_add(10) }
}

fn read(digits: &[u8], base: Base) -> Result<Natural> {
    if let Some(bits) = base.digit_bits() {
        return read_bits(digits, base, bits);
    }
    static KEPT: OnceLock<Vec<Split<FixedFactor>>> = OnceLock::new();
    if digits.len() <= PARSE_LEAF_WORDS * base.word_digits {
        return read_tree(digits, &[], base);
    } else if base.has_kept_splits(digits.len()) {
        return read_tree(digits, kept(&KEPT, || factors(DECIMAL, KEPT_DIGITS))?, base);
    }
    let _task = base.task(digits.len(), PARSE_LEAF_WORDS);
    read_tree(digits, &factors(base, digits.len())?, base)
}

fn factors(base: Base, digit_count: usize) -> Result<Vec<Split<FixedFactor>>> {
    base.splits(digit_count, PARSE_LEAF_WORDS)?
        .into_iter()
        .map(|split| split.prepare(FixedFactor::new))
        .collect()
}

fn read_tree(digits: &[u8], splits: &[Split<FixedFactor>], base: Base) -> Result<Natural> {
    let words = digits.len() / base.word_digits + 1;
    let Some((split, smaller)) = next_split(splits, digits.len()) else {
        let mut value = Vec::with_capacity(words);
        for word in digits.rchunks(base.word_digits).rev() {
            natural::mul_add_word(&mut value, base.word_power, read_word(word, base.value));
        }
        return Ok(value);
    };
    let (upper, lower) = digits.split_at(digits.len() - split.digits);
    let (upper, lower) = parallel::join(
        words >= PARALLEL_LIMBS,
        || read_tree(upper, smaller, base),
        || read_tree(lower, smaller, base),
    );
    let (mut upper, lower) = (split.power.times(&upper?)?, lower?);
    node_done(digits.len(), smaller.len());
    natural::add(&mut upper, natural::high(&lower, split.zero_limbs));
    let mut value = reserved(split.zero_limbs + upper.len())?;
    value.extend_from_slice(natural::low(&lower, split.zero_limbs));
    value.resize(split.zero_limbs, 0);
    value.extend_from_slice(&upper);
    Ok(natural::trimmed(value))
}

#[inline]
fn read_word(digits: &[u8], base: u64) -> u64 {
    let (first, eights) = if base == 10 { digits.as_rchunks() } else { (digits, &[][..]) };
    let word = first.iter().fold(0, |word, &digit| word * base + u64::from(digit_value(digit)));
    eights.iter().fold(word, |word, &eight| word * 100_000_000 + eight_decimal_digits(eight))
}

/// Joins neighbours three times, in all lanes of a word at once.
#[inline]
fn eight_decimal_digits(digits: [u8; 8]) -> u64 {
    let ones = u64::from_le_bytes(digits) & 0x0f0f_0f0f_0f0f_0f0f;
    let twos = (ones * 10 + (ones >> 8)) & 0x00ff_00ff_00ff_00ff;
    let fours = (twos * 100 + (twos >> 16)) & 0x0000_ffff_0000_ffff;
    (fours * 10_000 + (fours >> 32)) & 0xffff_ffff
}

fn read_bits(digits: &[u8], base: Base, bits: u32) -> Result<Natural> {
    let word_bits = base.word_digits as u64 * u64::from(bits);
    let mut value: Vec<u64> = zeroed(digits.len() / base.word_digits + 2)?;
    for (index, word) in digits.rchunks(base.word_digits).enumerate() {
        let position = index as u64 * word_bits;
        let word = word.iter().fold(0, |word, &digit| word << bits | u64::from(digit_value(digit)));
        let (place, shifted) = ((position / 64) as usize, u128::from(word) << (position % 64));
        value[place] |= shifted as u64;
        value[place + 1] = (shifted >> 64) as u64;
    }
    Ok(natural::trimmed(value))
}

//! From limbs to digits, by a tree of exact divisions.

use std::sync::OnceLock;

use super::{Base, DECIMAL, KEPT_DIGITS, Split, kept, next_split, node_done};
use crate::error::{Result, zeroed};
use crate::int::big_integer::{BigInteger, to_limbs};
use crate::int::divide::Divisor;
use crate::int::natural;
use crate::int::tuning::{PARALLEL_LIMBS, PRINT_LEAF_WORDS};
use crate::limbs;
use crate::runtime::parallel;

const DIGITS: &[u8; 36] = b"0123456789abcdefghijklmnopqrstuvwxyz";

/// The digits of `value` in a base from 2 to 36, in lower case, after a `-` if it is negative.
/// O(M(n) log n), and O(n) for a power of two.
///
/// # Errors
///
/// [`InvalidArgument`](crate::Error::InvalidArgument) for any other base, and
/// [`OutOfMemory`](crate::Error::OutOfMemory).
///
/// ```
/// use cyclotome::{BigInt, int};
///
/// assert_eq!(int::to_string(&BigInt::from(-255), 10)?, "-255");
/// assert_eq!(int::to_string(&BigInt::from(255), 16)?, "ff");
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn to_string<T: BigInteger>(value: &T, base: u32) -> Result<String> {
    print(T::has_minus_sign(value), &to_limbs(value), Base::new(base)?)
}

fn print(negative: bool, value: &[u64], base: Base) -> Result<String> {
    // The factor outweighs the rounding errors, so the count is never short.
    let digit_count = (limbs::bit_len(value) as f64 / base.log2() * (1.0 + 1e-14)) as usize + 1;
    let sign_len = usize::from(negative);
    let mut text: Vec<u8> = zeroed(sign_len + digit_count)?;
    let (sign, digits) = text.split_at_mut(sign_len);
    sign.fill(b'-');
    match base.digit_bits() {
        Some(bits) => write_bits(digits, value, bits),
        None => natural::with_zeros(value.len(), |copy| {
            static KEPT: OnceLock<Vec<Split<Divisor>>> = OnceLock::new();
            copy.copy_from_slice(value);
            if digit_count <= PRINT_LEAF_WORDS * base.word_digits {
                return write_tree(digits, copy, &[], base);
            } else if base.has_kept_splits(digit_count) {
                return write_tree(
                    digits,
                    copy,
                    kept(&KEPT, || divisors(DECIMAL, KEPT_DIGITS, 1 << 10))?,
                    base,
                );
            }
            let _task = base.task(digit_count, PRINT_LEAF_WORDS);
            write_tree(digits, copy, &divisors(base, digit_count, 1)?, base)
        })?,
    }
    let leading_zeros = digits[..digit_count - 1].iter().take_while(|&&digit| digit == b'0').count();
    text.drain(sign_len..sign_len + leading_zeros);
    Ok(String::from_utf8(text).expect("digits are ASCII"))
}

/// For printing this many numbers.
fn divisors(base: Base, digit_count: usize, numbers: usize) -> Result<Vec<Split<Divisor>>> {
    let prepare = |split: Split<_>| {
        let uses = numbers * digit_count.div_ceil(2 * split.digits);
        split.prepare(|power, whole_len| Divisor::for_quotients(&power, whole_len + 1, uses))
    };
    let large = digit_count / base.word_digits >= PARALLEL_LIMBS;
    parallel::map(large, base.splits(digit_count, PRINT_LEAF_WORDS)?, prepare).into_iter().collect()
}

/// Fills `out` with the digits of `value`, which fit, after leading zeros. Destroys `value`.
fn write_tree(out: &mut [u8], value: &mut [u64], splits: &[Split<Divisor>], base: Base) -> Result<()> {
    let len = limbs::trimmed(value).len();
    let Some((split, smaller)) = next_split(splits, out.len()) else {
        // Decimal gets a copy of its own, in which the divisor is a constant.
        if base.value == 10 {
            write_leaf(out, &mut value[..len], DECIMAL);
        } else {
            write_leaf(out, &mut value[..len], base);
        }
        return Ok(());
    };
    let (upper_out, lower_out) = out.split_at_mut(out.len() - split.digits);
    let power_len = split.zero_limbs + split.power.limbs().len();
    if len < power_len {
        upper_out.fill(b'0');
        return write_tree(lower_out, &mut value[..len], smaller, base);
    }
    natural::with_zeros(len - power_len + 1, |quotient| {
        split.power.divide(quotient, &mut value[split.zero_limbs..len])?;
        node_done(upper_out.len() + lower_out.len(), smaller.len());
        let (upper, lower) = parallel::join(
            len >= PARALLEL_LIMBS,
            || write_tree(upper_out, quotient, smaller, base),
            || write_tree(lower_out, &mut value[..power_len], smaller, base),
        );
        upper.and(lower)
    })
}

#[inline(always)]
fn write_leaf(out: &mut [u8], mut value: &mut [u64], base: Base) {
    const WORDS_A_PASS: usize = 4;
    for group in out.rchunks_mut(WORDS_A_PASS * base.word_digits) {
        let words: [u64; WORDS_A_PASS] = base.word_divisor.divide(value);
        for (digits, word) in group.rchunks_mut(base.word_digits).zip(words) {
            write_word(digits, word, base.value);
        }
        let len = limbs::trimmed(value).len();
        value = &mut value[..len];
    }
    debug_assert!(value.is_empty());
}

#[inline(always)]
fn write_word(out: &mut [u8], mut word: u64, base: u64) {
    const EIGHT_DIGITS: u64 = 100_000_000;
    if base == 10 {
        let upper = word / EIGHT_DIGITS;
        let [top, middle, bottom] =
            [upper / EIGHT_DIGITS, upper % EIGHT_DIGITS, word % EIGHT_DIGITS].map(eight_decimal_digits);
        if out.len() == 19 {
            out[..3].copy_from_slice(&top[5..]);
            out[3..11].copy_from_slice(&middle);
            out[11..].copy_from_slice(&bottom);
        } else {
            out.copy_from_slice(&[top, middle, bottom].as_flattened()[24 - out.len()..]);
        }
        return;
    }
    for digit in out.iter_mut().rev() {
        *digit = DIGITS[(word % base) as usize];
        word /= base;
    }
}

/// Halves the digits three times, in all lanes of a word at once.
#[inline]
fn eight_decimal_digits(value: u64) -> [u8; 8] {
    let fours = (value / 10_000) | (value % 10_000) << 32;
    // ⌊x·10486 / 2^20⌋ = ⌊x / 100⌋ for x < 10^4, and ⌊x·103 / 2^10⌋ = ⌊x / 10⌋ for x < 100.
    let hundreds = (fours * 10_486) >> 20 & 0x7f_0000_007f;
    let twos = hundreds | (fours - 100 * hundreds) << 16;
    let tens = (twos * 103) >> 10 & 0x000f_000f_000f_000f;
    (tens | (twos - 10 * tens) << 8 | u64::from_le_bytes([b'0'; 8])).to_le_bytes()
}

fn write_bits(out: &mut [u8], value: &[u64], bits: u32) {
    let word_digits = 64 / bits;
    for (index, digits) in out.rchunks_mut(word_digits as usize).enumerate() {
        let mut word = natural::wide_at(value, index as u64 * u64::from(word_digits * bits)) as u64;
        for digit in digits.iter_mut().rev() {
            *digit = DIGITS[(word & ((1 << bits) - 1)) as usize % 32];
            word >>= bits;
        }
    }
}

//! Where each of L digits lies in a number of n bits, and the work that goes a digit at a time.

use num_integer::Integer;

use crate::error::{Result, collect, reserved};

#[derive(Clone, Copy)]
pub(super) struct Layout {
    /// L.
    count: u64,
    /// The quotient and remainder of n by L: the bits of a narrow digit, and how many have one more.
    width: u32,
    wider: u64,
    /// What 2^n is worth.
    wrap_sign: i64,
}

#[derive(Clone, Copy)]
pub(super) struct Digit {
    /// L·⌈nj/L⌉ − nj for digit j, whose weight is 2^(lead/L).
    pub(super) lead: u64,
    pub(super) is_wider: bool,
}

impl Layout {
    pub(super) fn new(bits: u64, count: u64, is_cyclic: bool) -> Self {
        Self {
            count,
            width: (bits / count) as u32,
            wider: bits % count,
            wrap_sign: if is_cyclic { 1 } else { -1 },
        }
    }

    pub(super) fn count(self) -> u64 {
        self.count
    }

    /// The base of a narrow digit.
    pub(super) fn base(self) -> f64 {
        f64::from(1u32 << self.width)
    }

    /// The ratio of the norm of typical weighted digits to that of digits spread evenly from −1 to 1. This is
    /// only for planning.
    pub(super) fn typical_scale(self) -> f64 {
        let count = self.count as f64;
        // The leads run evenly through the multiples of this fraction of L.
        let spacing = self.wider.gcd(&self.count) as f64 / count;
        let mean_square_weight = 3.0 * spacing / (4f64.powf(spacing) - 1.0);
        let half_base = self.base() * (self.wider as f64 / count).exp2() / 2.0;
        // The second carry stays in the digit that it reaches, and adds a variance of about L/15.
        (mean_square_weight * (half_base * half_base + count / 5.0)).sqrt()
    }

    /// The digits from this index on, round and round.
    pub(super) fn digits_from(self, index: usize) -> impl Iterator<Item = Digit> {
        let count = u128::from(self.count);
        let mut lead = ((count - u128::from(self.wider)) * index as u128 % count) as u64;
        std::iter::repeat_with(move || {
            let digit = Digit { lead, is_wider: lead < self.wider };
            lead = lead + if digit.is_wider { self.count } else { 0 } - self.wider;
            digit
        })
    }

    fn widths_from(self, index: usize) -> impl Iterator<Item = u32> {
        self.digits_from(index).map(move |digit| self.width + u32::from(digit.is_wider))
    }

    /// The fields of bits of a number under 2^(n + 1). Bit n wraps round to the first.
    pub(super) fn cut(self, x: &[u64]) -> Result<Vec<u64>> {
        let mut limbs = x.iter().copied();
        let mut pending = 0u128;
        let mut filled = 0;
        let mut field = |width: u32| {
            if filled < width {
                pending |= u128::from(limbs.next().unwrap_or(0)) << filled;
                filled += 64;
            }
            let field = pending as u32 & ((1 << width) - 1);
            pending >>= width;
            filled -= width;
            field
        };
        let fields = self.widths_from(0).map(|width| f64::from(field(width)).to_bits());
        let mut digits = collect(self.count as usize, fields)?;
        self.absorb(&mut digits, self.count as usize, field(1).into());
        Ok(digits)
    }

    /// The sum of the digits in their places, in two's complement.
    pub(super) fn join(self, digits: &[u64]) -> Result<Vec<u64>> {
        let mut limbs = reserved((self.count * u64::from(self.width + 1) / 64) as usize + 2)?;
        let mut pending = 0i128;
        let mut filled = 0;
        for (&digit, width) in digits.iter().zip(self.widths_from(0)) {
            pending += i128::from(f64::from_bits(digit) as i64) << filled;
            filled += width;
            if filled >= 64 {
                limbs.push(pending as u64);
                pending >>= 64;
                filled -= 64;
            }
        }
        limbs.extend([pending as u64, (pending >> 64) as u64]);
        Ok(limbs)
    }

    /// Adds `carry` at digit `index`, which may be L, and passes it on until a digit can keep it.
    ///
    /// A sum t over the base B in size leaves at most B/2 and carries at most |t|/B + ½, which is less in all.
    /// So the sizes of the digits and the carry add up to less at each step, and the loop ends.
    pub(super) fn absorb(self, digits: &mut [u64], mut index: usize, carry: i64) {
        let mut carry = i128::from(carry);
        for width in self.widths_from(index) {
            if index == digits.len() {
                index = 0;
                carry *= i128::from(self.wrap_sign);
            }
            let sum = i128::from(f64::from_bits(digits[index]) as i64) + carry;
            carry = if sum.abs() <= 1 << width { 0 } else { (sum + (1 << (width - 1))) >> width };
            digits[index] = f64::from((sum - (carry << width)) as i32).to_bits();
            if carry == 0 {
                return;
            }
            index += 1;
        }
    }
}

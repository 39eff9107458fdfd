//! Powers modulo a polynomial.

use num_bigint::BigUint;

use super::tuning::{MOST_WINDOW_BITS, PREPARED_QUOTIENT_TERMS, TABLED_DEGREE};
use super::{Algebra, Dense, Numerators, add_multiple, check_bits};
use crate::error::{Error, Result};
use crate::poly::{self, Prepared, Product};
use crate::runtime::progress::{self, Task, Work};

/// How a product is brought below the degree d of the modulus.
enum Reduction<R: Numerators> {
    Division,
    /// Row k holds term k of the remainders of x^d to x^(2d − 2). The room holds a product.
    Table {
        rows: Vec<R::Element>,
        room: Vec<R::Element>,
    },
    /// The first d − 1 terms of 1 over the reversed modulus, and the modulus itself. Products by that are
    /// taken mod x^period − 1, if that is quicker than to truncate them.
    Barrett {
        inverse: Prepared<R>,
        modulus: Prepared<R>,
        period: Option<usize>,
    },
}

/// Products mod one monic polynomial of degree d ≥ 1.
struct QuotientRing<'r, R: Numerators> {
    modulus: Dense<'r, R>,
    reduction: Reduction<R>,
}

impl<'r, R: Numerators> QuotientRing<'r, R> {
    fn new(modulus: Dense<'r, R>) -> Result<Self> {
        let ring = modulus.ring;
        let degree = modulus.len() - 1;
        // An exact inverse may be far larger than any quotient.
        let reduction = if R::EXACT || degree == 1 {
            Reduction::Division
        } else if degree <= TABLED_DEGREE {
            let first = Vec::from_iter(modulus.terms[..degree].iter().map(|c| ring.neg(c)));
            let mut power = first.clone();
            let mut rows = vec![ring.zero(); degree * (degree - 1)];
            for column in 0..degree - 1 {
                rows[column..]
                    .iter_mut()
                    .step_by(degree - 1)
                    .zip(&power)
                    .for_each(|(slot, c)| slot.clone_from(c));
                power.rotate_right(1);
                let top = std::mem::take(&mut power[0]);
                add_multiple(ring, &mut power, &first, &top);
            }
            Reduction::Table { rows, room: Vec::new() }
        } else {
            let period = Some(degree.next_power_of_two()).filter(|period| 2 * period <= 3 * degree + 2);
            let inverse = modulus.clone().reversed().trimmed().inverse(degree - 1)?;
            let product = period.map_or(Product::Truncated(degree), Product::Cyclic);
            Reduction::Barrett {
                inverse: Prepared::new(inverse.terms, Product::Truncated(degree - 1), ring),
                modulus: Prepared::new(modulus.clone().terms, product, ring),
                period,
            }
        };
        Ok(Self { modulus, reduction })
    }

    /// f ← f·g, or f² for no g, where both are remainders.
    fn multiply(&mut self, f: &mut Dense<'r, R>, g: Option<&Dense<'r, R>>) -> Result<()> {
        let ring = f.ring;
        let degree = self.modulus.len() - 1;
        let g = g.unwrap_or(f);
        if let Reduction::Table { rows, room } = &mut self.reduction {
            room.resize((f.len() + g.len()).saturating_sub(1), ring.zero());
            poly::mul_into(room, &f.terms, &g.terms, ring)?;
            let (low, high) = room.split_at(degree.min(room.len()));
            f.terms.resize(low.len(), ring.zero());
            f.terms.clone_from_slice(low);
            for (c, row) in f.terms.iter_mut().zip(rows.chunks_exact(degree - 1)).filter(|_| !high.is_empty())
            {
                *c = ring.dot(std::mem::take(c), high.iter().zip(row).map(Into::into));
            }
            return Ok(());
        }
        let mut low = f.mul(g, usize::MAX)?.trimmed();
        let quotient_len = low.len().saturating_sub(degree);
        match &self.reduction {
            Reduction::Barrett { inverse, modulus, period } if quotient_len > PREPARED_QUOTIENT_TERMS => {
                let top = low.part(degree..low.len())?.reversed();
                let quotient = Dense::new(ring, inverse.mul(&top.terms)?).resized(quotient_len)?.reversed();
                // The remainder is shorter than the period, so it is not changed by wrapping both terms around.
                if let Some(period) = period.filter(|&period| period < low.len()) {
                    let high = Dense::new(ring, low.terms.split_off(period));
                    low = low.plus(high)?;
                }
                let multiple = Dense::new(ring, modulus.mul(&quotient.terms)?).resized(degree)?;
                *f = low.resized(degree)?.minus(multiple)?.trimmed();
            }
            _ => [_, *f] = low.div_rem(&self.modulus)?,
        }
        Ok(())
    }

    /// base^exponent for a remainder `base`, by sliding windows.
    fn pow(&mut self, base: Dense<'r, R>, exponent: &BigUint) -> Result<Dense<'r, R>> {
        let bits = exponent.bits();
        let _task =
            Task::begin(bits.saturating_mul(self.modulus.len() as u64) >= 1 << 16, Work::Power, || bits);
        // A product by a short base is nearly free, and its higher powers would not be.
        let widest = if R::EXACT || 8 * base.len() <= self.modulus.len() { 1 } else { MOST_WINDOW_BITS };
        let width = (1..=widest).min_by_key(|width| (1 << (width - 1)) + bits / (width + 1)).unwrap_or(1);
        let tame_bits = self.tame_bits(&base, bits);
        let mut odd_powers = vec![base];
        if width > 1 {
            let mut square = odd_powers[0].clone();
            self.multiply(&mut square, None)?;
            for previous in 0..(1 << (width - 1)) - 1 {
                let mut next = odd_powers[previous].clone();
                self.multiply(&mut next, Some(&square))?;
                odd_powers.push(next);
            }
        }
        let mut power = Dense::number(self.modulus.ring, 1);
        let mut unread = bits;
        while unread > 0 && power.len() > 0 {
            if R::EXACT && power.bits() > tame_bits {
                check_bits((power.bits() - tame_bits) as f64 * (unread as f64).exp2())?;
            }
            // A window is one zero, or else starts and ends with a one.
            let mut window = unread.saturating_sub(width)..unread;
            let end = window.find(|&bit| exponent.bit(unread - 1) && exponent.bit(bit)).unwrap_or(unread - 1);
            let mut value = 0;
            for bit in (end..unread).rev() {
                self.multiply(&mut power, None)?;
                value = 2 * value + usize::from(exponent.bit(bit));
            }
            if value > 0 {
                self.multiply(&mut power, Some(&odd_powers[value / 2]))?;
            }
            progress::advance(Work::Power, unread - end);
            unread = end;
        }
        Ok(power.trimmed())
    }

    /// A generous size for the exact powers of a base whose values at the roots are zero or roots of unity.
    /// The powers of any other base double in size with each squaring.
    fn tame_bits(&self, base: &Dense<'r, R>, exponent_bits: u64) -> u64 {
        if !R::EXACT {
            return 0;
        }
        let len = self.modulus.len() as u64;
        (8 * len).saturating_mul(self.modulus.bits() + u64::from(len.ilog2()) + exponent_bits) + base.bits()
    }
}

/// f^exponent mod `modulus`, with 0^0 = 1: the remainder, which has no trailing zeros.
///
/// O(M(d) log exponent) for a modulus of degree d, whose inverse is found once and kept with its transform.
/// For a negative power, raise the [`inverse_mod`](super::inverse_mod).
///
/// # Errors
///
/// [`Error::DivisionByZero`] if `modulus` is zero. [`Error::NotInvertible`] if its leading coefficient is not a
/// unit mod m, or if over the integers the result is not whole. [`Error::TooLarge`] if exact numbers would
/// outgrow any memory.
///
/// ```
/// use cyclotome::{poly, ring::Modulo};
///
/// // Frobenius' map takes i to −i mod 7.
/// assert_eq!(poly::pow_mod(&[2, 1], &7u8.into(), &[1, 0, 1], &Modulo::new(7u32)?)?, [2, 6]);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn pow_mod<R: Algebra>(
    f: &[R::Element],
    exponent: &BigUint,
    modulus: &[R::Element],
    ring: &R,
) -> Result<Vec<R::Element>> {
    if ring.is_zero(&ring.one()) {
        return Ok(Vec::new());
    }
    let modulus = ring.import(modulus)?.trimmed().monic()?;
    match modulus.len() {
        0 => Err(Error::DivisionByZero),
        1 => Ok(Vec::new()),
        _ => {
            let [_, base] = ring.import(f)?.trimmed().div_rem(&modulus)?;
            ring.export(QuotientRing::new(modulus)?.pow(base, exponent)?)
        }
    }
}

//! Arithmetic mod an odd number of several limbs, on arrays whose entries lie side by side.
//!
//! Entries are plain residues in [0, p). A *multiplier* w is kept as w·R mod p, where R is 2^64 to
//! the number of limbs, so that Montgomery's product of an entry and a multiplier is plain again.

use std::hint::select_unpredictable;
use std::ops::Range;

use num_bigint::BigInt;

use crate::arch::{Cpu, Token};
use crate::error::{Result, zeroed};
use crate::limbs;
use crate::limbs::tuning::transform_limbs;
use crate::modular::inverse_mod_word;
use crate::spectral;

pub(super) struct BigField {
    prime: BigInt,
    limbs: Vec<u64>,
    /// −1/p mod 2^64.
    minus_inverse: u64,
    /// R, and R·2^64, as multipliers.
    radix: [Vec<u64>; 2],
}

/// Evaluates the body with the name bound to the [`Arithmetic`] of a field, unrolled if it is narrow.
macro_rules! with_arithmetic {
    ($field:expr, $name:ident => $body:expr) => {
        with_arithmetic!($field, $name => $body, 2, 3, 4, 6)
    };
    ($field:expr, $name:ident => $body:expr, $($width:literal),*) => {
        match $field.width() {
            $($width => Cpu::current().vectorize(#[inline(always)] || {
                let $name = &mut Arithmetic::new($field, [0; $width], [0; $width]);
                $body
            }),)*
            width => {
                let $name = &mut Arithmetic::new($field, vec![0; width], vec![0; width]);
                $body
            }
        }
    };
}

impl BigField {
    pub(super) fn new(prime: &BigInt) -> Self {
        let limbs = Vec::from_iter(prime.iter_u64_digits());
        let minus_inverse = inverse_mod_word(limbs[0].wrapping_neg());
        let field = Self { prime: prime.clone(), limbs, minus_inverse, radix: Default::default() };
        let radix = [0, 1].map(|more| field.multiplier(&(BigInt::from(1) << (64 * (field.width() + more)))));
        Self { radix, ..field }
    }

    /// The limbs in an entry.
    pub(super) fn width(&self) -> usize {
        self.limbs.len()
    }

    /// `value` is not negative.
    pub(super) fn entry(&self, value: &BigInt) -> Vec<u64> {
        let mut entry = vec![0; self.width()];
        limbs::write_signed(&mut entry, &(value % &self.prime));
        entry
    }

    pub(super) fn multiplier(&self, value: &BigInt) -> Vec<u64> {
        self.entry(&(value << (64 * self.width())))
    }

    /// Turns entries into multipliers.
    pub(super) fn make_multipliers(&self, data: &mut [u64]) {
        self.scale(data, &self.radix[0]);
    }

    /// Brings entries of any value into [0, p).
    pub(super) fn reduce(&self, data: &mut [u64]) {
        for entry in
            data.chunks_exact_mut(self.width()).filter(|entry| entry.iter().rev().ge(self.limbs.iter().rev()))
        {
            let residue = self.entry(&limbs::to_biguint(entry).into());
            entry.copy_from_slice(&residue);
        }
    }

    /// Multiplies each entry by its multiplier; these repeat if they are too few. Here, and only
    /// here, entries may be unreduced.
    pub(super) fn scale(&self, data: &mut [u64], multipliers: &[u64]) {
        with_arithmetic!(self, field => {
            let width = field.width();
            for (a, w) in data.chunks_exact_mut(width).zip(multipliers.chunks_exact(width).cycle()) {
                field.mul(a, w);
            }
        })
    }

    /// (a, b) ← (a + w·b, a − w·b) along both halves, where no w stands for 1.
    pub(super) fn butterflies(&self, low: &mut [u64], high: &mut [u64], w: Option<&[u64]>) {
        with_arithmetic!(self, field => {
            let width = field.width();
            for (a, b) in low.chunks_exact_mut(width).zip(high.chunks_exact_mut(width)) {
                if let Some(w) = w {
                    field.mul(b, w);
                }
                field.sum_and_difference(a, b);
            }
        })
    }

    /// The `terms` of the product of two polynomials, by Kronecker substitution.
    pub(super) fn product(&self, f: &[u64], g: &[u64], terms: Range<usize>) -> Result<Vec<u64>> {
        let (width, slot) = (self.width(), 2 * self.width() + 1);
        let spread = |entries: &[u64]| -> Result<Vec<u64>> {
            let mut packed = zeroed(entries.len() / width * slot)?;
            let pairs = packed.chunks_exact_mut(slot).zip(entries.chunks_exact(width));
            pairs.for_each(|(slot, entry)| slot[..width].copy_from_slice(entry));
            Ok(packed)
        };
        let (x, y) = (spread(f)?, spread(g)?);
        let mut packed = zeroed(x.len() + y.len())?;
        if x.len().min(y.len()) < transform_limbs()[0] {
            limbs::mul_basecase(&mut packed, &x, &y);
        } else {
            spectral::mul_limbs(&mut packed, &x, &y)?;
        }
        let (mut h, mut sum) = (zeroed(terms.len() * width)?, vec![0; slot + 1]);
        for (entry, packed) in h.chunks_exact_mut(width).zip(packed[terms.start * slot..].chunks_exact(slot))
        {
            // Montgomery's reduction by R·2^64 takes a sum under 2^64·p² to under 2p.
            limbs::copy_padded(&mut sum, packed);
            for start in 0..=width {
                let (row, above) = sum[start..].split_at_mut(width);
                let carry = limbs::add_mul_word(row, &self.limbs, row[0].wrapping_mul(self.minus_inverse));
                limbs::add_word(above, carry);
            }
            if sum[slot] != 0 {
                limbs::sub_assign(&mut sum[width + 1..], &self.limbs);
            }
            entry.copy_from_slice(&sum[width + 1..slot]);
        }
        self.scale(&mut h, &self.radix[1]);
        Ok(h)
    }
}

/// Arithmetic on single entries, with the prime and a spare entry in arrays `A` of its width.
struct Arithmetic<A> {
    prime: A,
    spare: A,
    minus_inverse: u64,
}

impl<A: AsRef<[u64]> + AsMut<[u64]>> Arithmetic<A> {
    #[inline(always)]
    fn new(field: &BigField, mut prime: A, spare: A) -> Self {
        prime.as_mut().copy_from_slice(&field.limbs);
        Self { prime, spare, minus_inverse: field.minus_inverse }
    }

    #[inline(always)]
    fn width(&self) -> usize {
        self.prime.as_ref().len()
    }

    /// a ← a·w/R, for any a and for w < p. Each round adds under 2^64·2p to a sum under 2p, and
    /// divides by 2^64: so the sum stays under 2p, and one bit holds what passes its top.
    #[inline(always)]
    fn mul(&mut self, a: &mut [u64], w: &[u64]) {
        let (p, sum) = (self.prime.as_ref(), self.spare.as_mut());
        let (a, w, mut top) = (&mut a[..p.len()], &w[..p.len()], false);
        sum.fill(0);
        for &limb in &*a {
            let (lowest, mut carry) = limb.carrying_mul(w[0], sum[0]);
            let multiple = lowest.wrapping_mul(self.minus_inverse);
            let (_, mut other_carry) = multiple.carrying_mul(p[0], lowest);
            for j in 1..p.len() {
                let partial;
                (partial, carry) = limb.carrying_mul_add(w[j], sum[j], carry);
                (sum[j - 1], other_carry) = multiple.carrying_mul_add(p[j], partial, other_carry);
            }
            (sum[p.len() - 1], top) = carry.carrying_add(other_carry, top);
        }
        least_residue(a, sum, top, p);
    }

    /// (a, b) ← (a + b, a − b).
    #[inline(always)]
    fn sum_and_difference(&mut self, a: &mut [u64], b: &mut [u64]) {
        let (p, sum) = (self.prime.as_ref(), self.spare.as_mut());
        let (a, b, mut top, mut borrow) = (&mut a[..p.len()], &mut b[..p.len()], false, false);
        for j in 0..p.len() {
            (sum[j], top) = a[j].carrying_add(b[j], top);
        }
        for j in 0..p.len() {
            (b[j], borrow) = a[j].borrowing_sub(b[j], borrow);
        }
        let mut carry = false;
        for j in 0..p.len() {
            (b[j], carry) = b[j].carrying_add(select_unpredictable(borrow, p[j], 0), carry);
        }
        least_residue(a, sum, top, p);
    }
}

/// out ← x mod p, for an x under 2p whose bit above its limbs is `top`.
#[inline(always)]
fn least_residue(out: &mut [u64], x: &[u64], top: bool, p: &[u64]) {
    let mut borrow = false;
    for j in 0..p.len() {
        (out[j], borrow) = x[j].borrowing_sub(p[j], borrow);
    }
    debug_assert!(borrow || !top);
    for j in 0..p.len() {
        out[j] = select_unpredictable(borrow & !top, x[j], out[j]);
    }
}

//! Tables of powers of a root of unity, for the scalar transforms.

use std::hint::select_unpredictable;

use crate::error::{Result, reserved};
use crate::modular::{Modulus, Word, inverse_mod_word};

/// first·ratio^j for j < `len`, where `first` is reduced.
pub(super) fn geometric<W: Word>(modulus: Modulus, first: u64, ratio: u64, len: usize) -> Result<Vec<W>> {
    let mut terms = reserved(len)?;
    let powers = std::iter::successors(Some(first), |&term| Some(modulus.mul(term, ratio)));
    terms.extend(powers.take(len).map(W::truncate));
    Ok(terms)
}

/// Powers of a root mod an odd prime of up to 64 bits, with branch-free arithmetic on [0, p).
pub(super) struct Powers {
    prime: u64,
    /// 1/p mod 2^64.
    prime_inverse: u64,
    /// root^j·2^64 mod p: Montgomery's form.
    table: Vec<u64>,
}

impl Powers {
    pub(super) fn new(modulus: Modulus, root: u64, len: usize) -> Result<Self> {
        let prime = modulus.get() as u64;
        let prime_inverse = inverse_mod_word(prime);
        Ok(Self { prime, prime_inverse, table: geometric(modulus, modulus.reduce_pair(1, 0), root, len)? })
    }

    /// x·root^exponent. The product is under p·2^64, and so is the multiple of p with the same low
    /// word: their high words are residues, whose difference is the product over 2^64.
    #[inline(always)]
    pub(super) fn mul(&self, x: u64, exponent: usize) -> u64 {
        let (low, high) = x.carrying_mul(self.table[exponent], 0);
        self.sub(high, low.wrapping_mul(self.prime_inverse).carrying_mul(self.prime, 0).1)
    }

    #[inline(always)]
    pub(super) fn add(&self, a: u64, b: u64) -> u64 {
        self.sub(a, self.prime - b)
    }

    /// `b` may also be p itself.
    #[inline(always)]
    pub(super) fn sub(&self, a: u64, b: u64) -> u64 {
        debug_assert!(a < self.prime && b <= self.prime);
        let (difference, borrowed) = a.overflowing_sub(b);
        select_unpredictable(borrowed, difference.wrapping_add(self.prime), difference)
    }
}

//! The exponents of a term, packed into one integer.
//!
//! Adding two such integers multiplies the monomials, and their order is the lexicographic one.

use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hash, Hasher};

use num_bigint::BigInt;
use num_traits::Zero;

/// `i128` while the exponents fit one, and else `BigInt`. It is signed, since a quotient of monomials is one too.
pub(crate) trait Monomial: Clone + Default + Ord + Hash + Send + Sync {
    fn shifted(value: u128, bits: usize) -> Self;

    fn plus(&self, other: &Self) -> Self;

    fn minus(&self, other: &Self) -> Self;

    fn times(&self, count: u128) -> Self;

    fn shares_a_bit_with(&self, mask: &Self) -> bool;

    /// Its fields of `width` bits, the lowest last.
    fn split(&self, width: usize, fields: &mut [u128]);
}

impl Monomial for i128 {
    fn shifted(value: u128, bits: usize) -> Self {
        value.cast_signed() << bits
    }

    #[inline]
    fn plus(&self, other: &Self) -> Self {
        self + other
    }

    #[inline]
    fn minus(&self, other: &Self) -> Self {
        self - other
    }

    fn times(&self, count: u128) -> Self {
        self * count.cast_signed()
    }

    #[inline]
    fn shares_a_bit_with(&self, mask: &Self) -> bool {
        self & mask != 0
    }

    fn split(&self, width: usize, fields: &mut [u128]) {
        let mut rest = self.cast_unsigned();
        for field in fields.iter_mut().rev() {
            (*field, rest) = (rest & ((1 << width) - 1), rest >> width);
        }
    }
}

impl Monomial for BigInt {
    fn shifted(value: u128, bits: usize) -> Self {
        Self::from(value) << bits
    }

    fn plus(&self, other: &Self) -> Self {
        self + other
    }

    fn minus(&self, other: &Self) -> Self {
        self - other
    }

    fn times(&self, count: u128) -> Self {
        self * count
    }

    fn shares_a_bit_with(&self, mask: &Self) -> bool {
        !(self & mask).is_zero()
    }

    fn split(&self, width: usize, fields: &mut [u128]) {
        let bytes = self.magnitude().to_bytes_le();
        fields.fill(0);
        for (field, bytes) in fields.iter_mut().rev().zip(bytes.chunks(width / 8)) {
            *field = bytes.iter().rfold(0, |high, &byte| high << 8 | u128::from(byte));
        }
    }
}

/// A field of `width` bits for each variable, the first one highest. The top bit of a field stays clear,
/// so a product of two monomials never carries into the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Packing {
    pub variables: usize,
    width: usize,
}

impl Packing {
    /// The widest fields that an `i128` has room for, if any.
    pub fn narrow(variables: usize) -> Option<Self> {
        Some(Self { variables, width: 126 / variables.max(1) }).filter(|packing| packing.width > 1)
    }

    /// For a `BigInt`: ever wider fields of whole bytes, past those of [`Self::narrow`].
    pub fn wide(variables: usize) -> impl Iterator<Item = Self> {
        let widths = [8, 16, 32, 64, 128].into_iter().filter(move |width| width * variables > 126);
        widths.map(move |width| Self { variables, width })
    }

    pub fn largest_exponent(self) -> u128 {
        (1 << (self.width - 1)) - 1
    }

    pub fn bytes(self) -> usize {
        (self.variables * self.width).div_ceil(8)
    }

    pub fn power<M: Monomial>(self, variable: usize, exponent: u128) -> M {
        M::shifted(exponent, (self.variables - 1 - variable) * self.width)
    }

    pub fn pack<M: Monomial>(self, exponents: impl IntoIterator<Item = u128>) -> M {
        let powers =
            exponents.into_iter().enumerate().map(|(variable, exponent)| self.power(variable, exponent));
        powers.fold(M::default(), |product, power| product.plus(&power))
    }

    pub fn unpack_into(self, monomial: &impl Monomial, exponents: &mut [u128]) {
        monomial.split(self.width, exponents);
    }

    pub fn unpack(self, monomial: &impl Monomial) -> Vec<u128> {
        let mut exponents = vec![0; self.variables];
        self.unpack_into(monomial, &mut exponents);
        exponents
    }
}

/// A table keyed by monomials or counts, for which the standard hash takes longer than the product of two terms.
pub(super) type Table<K, V> = HashMap<K, V, BuildHasherDefault<FoldedProduct>>;

#[derive(Default)]
pub(super) struct FoldedProduct(u64);

impl Hasher for FoldedProduct {
    #[inline]
    fn write(&mut self, bytes: &[u8]) {
        for chunk in bytes.chunks(8) {
            let mut word = [0; 8];
            word[..chunk.len()].copy_from_slice(chunk);
            let product = u128::from(self.0 ^ u64::from_le_bytes(word)) * 0x9e37_79b9_7f4a_7c15;
            self.0 = product as u64 ^ (product >> 64) as u64;
        }
    }

    #[inline]
    fn finish(&self) -> u64 {
        self.0
    }
}

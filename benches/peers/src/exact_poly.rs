//! FLINT's polynomials over the integers and the rationals.

use std::mem::MaybeUninit;

use cyclotome::ring::{Integers, Ring};
use cyclotome::{BigInt, Ratio};
use flint3_sys as flint;
use num_integer::Integer;

use crate::inputs::{Random, big};

pub type Fraction = Ratio<BigInt>;

/// Coefficients of either sign whose magnitudes have up to `bits` bits.
pub fn integers(random: &mut Random, len: usize, bits: usize) -> Vec<BigInt> {
    let mut draw = || {
        let magnitude = BigInt::from(big(&random.words(bits.div_ceil(64))) >> (bits.wrapping_neg() % 64));
        if random.below(2) == 0 { magnitude } else { -magnitude }
    };
    (0..len).map(|_| draw()).collect()
}

/// # Safety
///
/// `value` is initialised.
unsafe fn to_bigint(value: *const flint::fmpz) -> BigInt {
    // SAFETY: the magnitude is initialised first and cleared last, and `limbs` has room for it.
    unsafe {
        let mut limbs = vec![0; flint::fmpz_size(value) as usize + 1];
        let mut magnitude = 0;
        flint::fmpz_abs(&mut magnitude, value);
        flint::fmpz_get_ui_array(limbs.as_mut_ptr(), limbs.len() as _, &magnitude);
        flint::fmpz_clear(&mut magnitude);
        BigInt::from(big(&limbs)) * flint::fmpz_sgn(value)
    }
}

pub struct IntegerPoly(pub flint::fmpz_poly_struct);

impl IntegerPoly {
    pub fn new(terms: &[BigInt]) -> Self {
        let mut poly = MaybeUninit::uninit();
        // SAFETY: each FLINT value is initialised before use, and `limbs` outlives the call that reads it.
        unsafe {
            flint::fmpz_poly_init(poly.as_mut_ptr());
            let mut value = 0;
            for (index, c) in terms.iter().enumerate().rev().filter(|(_, c)| c.bits() > 0) {
                let limbs = c.magnitude().to_u64_digits();
                flint::fmpz_set_ui_array(&mut value, limbs.as_ptr(), limbs.len() as _);
                if *c < BigInt::ZERO {
                    flint::fmpz_neg(&raw mut value, &raw const value);
                }
                flint::fmpz_poly_set_coeff_fmpz(poly.as_mut_ptr(), index as _, &value);
            }
            flint::fmpz_clear(&mut value);
            Self(poly.assume_init())
        }
    }

    pub fn terms(&self, n: usize) -> Vec<BigInt> {
        // SAFETY: the coefficients under the length are initialised.
        let stored = (0..self.0.length as usize).map(|index| unsafe { to_bigint(self.0.coeffs.add(index)) });
        stored.chain(std::iter::repeat(BigInt::ZERO)).take(n).collect()
    }
}

impl Drop for IntegerPoly {
    fn drop(&mut self) {
        // SAFETY: it is initialised, and never used again.
        unsafe { flint::fmpz_poly_clear(&mut self.0) }
    }
}

pub struct RationalPoly(pub flint::fmpq_poly_struct);

impl RationalPoly {
    pub fn new(terms: &[Fraction]) -> Self {
        let mut poly = MaybeUninit::uninit();
        // SAFETY: the polynomial is initialised before any other use, and the denominator is not zero.
        unsafe {
            flint::fmpq_poly_init(poly.as_mut_ptr());
            if !terms.is_empty() {
                let common = terms.iter().fold(Integers.one(), |common, c| common.lcm(c.denom()));
                let above = Vec::from_iter(terms.iter().map(|c| c.numer() * (&common / c.denom())));
                let below = IntegerPoly::new(&[common]);
                flint::fmpq_poly_set_fmpz_poly(poly.as_mut_ptr(), &IntegerPoly::new(&above).0);
                flint::fmpq_poly_scalar_div_fmpz(poly.as_mut_ptr(), poly.as_ptr(), below.0.coeffs);
            }
            Self(poly.assume_init())
        }
    }

    /// What `read` makes of a coefficient in lowest terms.
    fn with_term<T>(&self, index: usize, read: impl FnOnce(&flint::fmpq) -> T) -> T {
        let mut term = flint::fmpq { num: 0, den: 1 };
        // SAFETY: the fraction starts as 0/1, and is cleared last.
        unsafe {
            flint::fmpq_poly_get_coeff_fmpq(&mut term, &self.0, index as _);
            let result = read(&term);
            flint::fmpq_clear(&mut term);
            result
        }
    }

    /// Brings each coefficient to lowest terms, as Cyclotome always does, and forgets it.
    pub fn reduce_terms(&self) {
        (0..self.0.length as usize).for_each(|index| self.with_term(index, |_| ()));
    }

    pub fn terms(&self, n: usize) -> Vec<Fraction> {
        // SAFETY: both parts of a fraction are initialised.
        let read = |term: &flint::fmpq| unsafe { Ratio::new_raw(to_bigint(&term.num), to_bigint(&term.den)) };
        (0..n).map(|index| self.with_term(index, read)).collect()
    }
}

impl Drop for RationalPoly {
    fn drop(&mut self) {
        // SAFETY: initialised in `new`, and never used again.
        unsafe { flint::fmpq_poly_clear(&mut self.0) }
    }
}

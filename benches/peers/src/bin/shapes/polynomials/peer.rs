//! Each call in FLINT, for each kind of coefficient. A list of points or values is held as a polynomial.

use std::mem::MaybeUninit;

use cyclotome::BigInt;
use cyclotome::ring::Integers;
use cyclotome_peers::exact_poly::{Fraction, IntegerPoly, RationalPoly};
use cyclotome_peers::modular_poly::ModularPoly;
use flint3_sys::*;

use super::{Call, EXPONENT, POWER};

pub trait Peer {
    type Element;
    type Poly;

    fn poly(&self, terms: &[Self::Element]) -> Self::Poly;

    fn terms(&self, f: &Self::Poly) -> Vec<Self::Element>;

    /// Up to three results, or `None` if FLINT has no such call.
    fn call(&self, call: Call, f: &Self::Poly, g: &Self::Poly) -> Option<[Self::Poly; 3]>;
}

/// A prime of one word.
impl Peer for u64 {
    type Element = u64;
    type Poly = ModularPoly;

    fn poly(&self, terms: &[u64]) -> ModularPoly {
        ModularPoly::new(terms, *self)
    }

    fn terms(&self, f: &ModularPoly) -> Vec<u64> {
        f.terms(f.0.length as usize)
    }

    fn call(&self, call: Call, f: &ModularPoly, g: &ModularPoly) -> Option<[ModularPoly; 3]> {
        let f = &f.0;
        let g = &g.0;
        let zero = || {
            ModularPoly(nmod_poly_struct {
                coeffs: std::ptr::null_mut(),
                alloc: 0,
                length: 0,
                mod_: nmod_t { ..f.mod_ },
            })
        };
        let mut results = [zero(), zero(), zero()];
        let [h, s, t] = results.each_mut().map(|h| &raw mut h.0);
        // SAFETY: every polynomial is initialised, the operands suit the call, and lists get room before they are written.
        unsafe {
            let list = || {
                nmod_poly_fit_length(h, g.length);
                (*h).length = g.length;
                (*h).coeffs
            };
            match call {
                Call::Mul => nmod_poly_mul(h, f, g),
                Call::Square => nmod_poly_mul(h, f, f),
                Call::MulTruncated => nmod_poly_mullow(h, f, g, f.length),
                Call::MulMiddle => nmod_poly_mulmid(h, f, g, g.length - 1, f.length),
                Call::DivRem | Call::ExactDivRem => nmod_poly_divrem(h, s, f, g),
                Call::Gcd => nmod_poly_gcd(h, f, g),
                Call::ExtendedGcd => nmod_poly_xgcd(h, s, t, f, g),
                Call::PartialGcd => {
                    nmod_poly_hgcd(s, t, &mut zero().0, &mut zero().0, &mut zero().0, h, f, g);
                }
                Call::InverseMod => assert!(nmod_poly_invmod(h, f, g) != 0),
                Call::BerlekampMassey => {
                    let mut state = MaybeUninit::uninit();
                    nmod_berlekamp_massey_init(state.as_mut_ptr(), *self);
                    nmod_berlekamp_massey_add_points(state.as_mut_ptr(), f.coeffs, f.length);
                    nmod_berlekamp_massey_reduce(state.as_mut_ptr());
                    nmod_poly_set(h, state.assume_init_ref().V1.as_ptr());
                    nmod_berlekamp_massey_clear(state.as_mut_ptr());
                }
                Call::PowMod | Call::RecurrenceTerm => {
                    let mut inverse = zero();
                    let mut exponent = 0;
                    nmod_poly_reverse(&mut inverse.0, g, g.length);
                    nmod_poly_inv_series(&raw mut inverse.0, &raw const inverse.0, g.length);
                    fmpz_set_ui(&mut exponent, EXPONENT);
                    match f.length {
                        0 | 2 => nmod_poly_powmod_x_fmpz_preinv(h, &mut exponent, g, &inverse.0),
                        _ => nmod_poly_powmod_fmpz_binexp_preinv(h, f, &mut exponent, g, &inverse.0),
                    }
                    fmpz_clear(&mut exponent);
                }
                Call::Pow => nmod_poly_pow(h, f, POWER),
                Call::Product => nmod_poly_product_roots_nmod_vec(h, g.coeffs, g.length),
                Call::Compose => nmod_poly_compose(h, f, g),
                Call::TaylorShift => nmod_poly_taylor_shift(h, f, *g.coeffs),
                Call::Evaluate => *list() = nmod_poly_evaluate_nmod(f, *g.coeffs),
                Call::EvaluateMany => nmod_poly_evaluate_nmod_vec(list(), f, g.coeffs, g.length),
                Call::Interpolate => nmod_poly_interpolate_nmod_vec(h, g.coeffs, f.coeffs, g.length),
                // FLINT's progression has the square of its argument for a ratio.
                Call::EvaluateGeometric => nmod_poly_evaluate_geometric_nmod_vec_fast(list(), f, 5, g.length),
                Call::InterpolateGeometric => {
                    nmod_poly_interpolate_geometric_nmod_vec_fast(h, 5, f.coeffs, f.length)
                }
            }
        }
        Some(results)
    }
}

/// Makes `h` a list of `len` zeros, to be written.
///
/// # Safety
///
/// `h` is initialised and zero.
unsafe fn integer_list(h: *mut fmpz_poly_struct, len: slong) -> *mut fmpz {
    // SAFETY: new room is filled with zeros.
    unsafe {
        fmpz_poly_fit_length(h, len);
        (*h).length = len;
        (*h).coeffs
    }
}

/// A prime of several words. Its context lives until the program ends.
pub struct BigModulus(*const fmpz_mod_ctx_struct);

impl BigModulus {
    pub fn new(prime: &BigInt) -> Self {
        let context = Box::leak(Box::new(MaybeUninit::uninit())).as_mut_ptr();
        // SAFETY: the polynomial has the prime for its one coefficient.
        unsafe { fmpz_mod_ctx_init(context, IntegerPoly::new(std::slice::from_ref(prime)).0.coeffs) };
        Self(context)
    }
}

impl Peer for BigModulus {
    type Element = BigInt;
    type Poly = IntegerPoly;

    fn poly(&self, terms: &[BigInt]) -> IntegerPoly {
        IntegerPoly::new(terms)
    }

    fn terms(&self, f: &IntegerPoly) -> Vec<BigInt> {
        Integers.terms(f)
    }

    fn call(&self, call: Call, f: &IntegerPoly, g: &IntegerPoly) -> Option<[IntegerPoly; 3]> {
        let mut results = [(); 3].map(|()| IntegerPoly::new(&[]));
        let [h, s, t] = results.each_mut().map(|h| (&raw mut h.0).cast::<fmpz_mod_poly_struct>());
        let context = self.0;
        // SAFETY: as for words. FLINT's two kinds of polynomial have the same fields, and the coefficients are reduced.
        unsafe {
            let [f, g] = [f, g].map(|f| &*(&raw const f.0).cast::<fmpz_mod_poly_struct>());
            match call {
                Call::Mul => fmpz_mod_poly_mul(h, f, g, context),
                Call::Square => fmpz_mod_poly_sqr(h, f, context),
                Call::MulTruncated => fmpz_mod_poly_mullow(h, f, g, f.length, context),
                Call::MulMiddle => fmpz_mod_poly_mulmid(h, f, g, g.length - 1, f.length, context),
                Call::DivRem | Call::ExactDivRem => fmpz_mod_poly_divrem(h, s, f, g, context),
                Call::Gcd => fmpz_mod_poly_gcd(h, f, g, context),
                Call::ExtendedGcd => fmpz_mod_poly_xgcd(h, s, t, f, g, context),
                Call::InverseMod => assert!(fmpz_mod_poly_invmod(h, f, g, context) != 0),
                Call::BerlekampMassey => fmpz_mod_poly_minpoly(h, f.coeffs, f.length, context),
                Call::PowMod | Call::RecurrenceTerm => {
                    let mut exponent = 0;
                    fmpz_mod_poly_reverse(s, g, g.length, context);
                    fmpz_mod_poly_inv_series(t, s, g.length, context);
                    fmpz_set_ui(&mut exponent, EXPONENT);
                    match f.length {
                        0 | 2 => fmpz_mod_poly_powmod_x_fmpz_preinv(h, &exponent, g, t, context),
                        _ => fmpz_mod_poly_powmod_fmpz_binexp_preinv(h, f, &exponent, g, t, context),
                    }
                    fmpz_clear(&mut exponent);
                    [s, t].into_iter().for_each(|f| fmpz_poly_zero(f.cast()));
                }
                Call::Pow => fmpz_mod_poly_pow(h, f, POWER, context),
                Call::Product => fmpz_mod_poly_product_roots_fmpz_vec(h, g.coeffs, g.length, context),
                Call::Compose => fmpz_mod_poly_compose(h, f, g, context),
                Call::TaylorShift => {
                    fmpz_mod_poly_set(s, g, context);
                    fmpz_mod_poly_set_coeff_ui(s, 1, 1, context);
                    fmpz_mod_poly_compose(h, f, s, context);
                    fmpz_poly_zero(s.cast());
                }
                Call::Evaluate => {
                    fmpz_mod_poly_evaluate_fmpz(integer_list(h.cast(), 1), f, g.coeffs, context)
                }
                Call::EvaluateMany => {
                    fmpz_mod_poly_evaluate_fmpz_vec(
                        integer_list(h.cast(), g.length),
                        f,
                        g.coeffs,
                        g.length,
                        context,
                    );
                }
                _ => return None,
            }
        }
        Some(results)
    }
}

impl Peer for Integers {
    type Element = BigInt;
    type Poly = IntegerPoly;

    fn poly(&self, terms: &[BigInt]) -> IntegerPoly {
        IntegerPoly::new(terms)
    }

    fn terms(&self, f: &IntegerPoly) -> Vec<BigInt> {
        f.terms(f.0.length as usize)
    }

    fn call(&self, call: Call, f: &IntegerPoly, g: &IntegerPoly) -> Option<[IntegerPoly; 3]> {
        let mut results = [(); 3].map(|()| IntegerPoly::new(&[]));
        let [h, s, _] = results.each_mut().map(|h| &raw mut h.0);
        let f = &f.0;
        let g = &g.0;
        // SAFETY: as for words.
        unsafe {
            match call {
                Call::Mul => fmpz_poly_mul(h, f, g),
                Call::Square => fmpz_poly_sqr(h, f),
                Call::MulTruncated => fmpz_poly_mullow(h, f, g, f.length),
                Call::MulMiddle => fmpz_poly_mulmid(h, f, g, g.length - 1, f.length),
                Call::DivRem | Call::ExactDivRem => fmpz_poly_divrem(h, s, f, g),
                Call::Gcd => fmpz_poly_gcd(h, f, g),
                Call::Pow => fmpz_poly_pow(h, f, POWER),
                Call::Product => fmpz_poly_product_roots_fmpz_vec(h, g.coeffs, g.length),
                Call::Compose => fmpz_poly_compose(h, f, g),
                Call::TaylorShift => fmpz_poly_taylor_shift(h, f, g.coeffs),
                Call::Evaluate => fmpz_poly_evaluate_fmpz(integer_list(h, 1), f, g.coeffs),
                Call::EvaluateMany => {
                    fmpz_poly_evaluate_fmpz_vec(integer_list(h, g.length), f, g.coeffs, g.length)
                }
                Call::Interpolate => fmpz_poly_interpolate_fmpz_vec(h, g.coeffs, f.coeffs, g.length),
                _ => return None,
            }
        }
        Some(results)
    }
}

/// A polynomial over a common denominator, and its coefficients in lowest terms.
pub struct Fractions(RationalPoly, Vec<fmpq>);

impl Fractions {
    /// The polynomial anew, from its coefficients.
    fn over_common_denominator(&self) -> RationalPoly {
        let mut f = RationalPoly::new(&[]);
        f.0.length = self.1.len() as slong;
        // SAFETY: the polynomial gets room for all the numerators.
        unsafe {
            fmpq_poly_fit_length(&mut f.0, self.1.len() as slong);
            _fmpq_vec_get_fmpz_vec_fmpz(f.0.coeffs, f.0.den.as_mut_ptr(), self.1.as_ptr(), f.0.length);
        }
        f
    }
}

/// The rationals, as FLINT holds them, or else as Cyclotome does: each coefficient in lowest terms.
pub struct Rational {
    pub in_lowest_terms: bool,
}

impl Peer for Rational {
    type Element = Fraction;
    type Poly = Fractions;

    /// The few large numbers among the fractions live until the program ends.
    fn poly(&self, terms: &[Fraction]) -> Fractions {
        let f = RationalPoly::new(terms);
        let mut fractions = Vec::from_iter((0..f.0.length).map(|_| fmpq { num: 0, den: 1 }));
        // SAFETY: the polynomial and the fractions are initialised.
        (0..).zip(&mut fractions).for_each(|(k, c)| unsafe { fmpq_poly_get_coeff_fmpq(c, &f.0, k) });
        Fractions(f, fractions)
    }

    fn terms(&self, Fractions(f, _): &Fractions) -> Vec<Fraction> {
        f.terms(f.0.length as usize)
    }

    fn call(&self, call: Call, f: &Fractions, g: &Fractions) -> Option<[Fractions; 3]> {
        let mut results = [(); 3].map(|()| Fractions(RationalPoly::new(&[]), Vec::new()));
        let [h, s, t] = results.each_mut().map(|h| &raw mut h.0.0);
        let converted = self.in_lowest_terms.then(|| [f, g].map(Fractions::over_common_denominator));
        let [f, g] = converted.as_ref().map_or([&f.0, &g.0], |both| both.each_ref()).map(|f| &f.0);
        // SAFETY: as for words. Points are whole, and so are the values that are interpolated.
        unsafe {
            match call {
                Call::Mul => fmpq_poly_mul(h, f, g),
                Call::Square => fmpq_poly_mul(h, f, f),
                Call::MulTruncated => fmpq_poly_mullow(h, f, g, f.length),
                Call::DivRem | Call::ExactDivRem => fmpq_poly_divrem(h, s, f, g),
                Call::Gcd => fmpq_poly_gcd(h, f, g),
                Call::ExtendedGcd => fmpq_poly_xgcd(h, s, t, f, g),
                Call::Pow => fmpq_poly_pow(h, f, POWER),
                Call::Compose => fmpq_poly_compose(h, f, g),
                Call::TaylorShift => {
                    fmpq_poly_set(s, g);
                    fmpq_poly_set_coeff_ui(s, 1, 1);
                    fmpq_poly_compose(h, f, s);
                    fmpq_poly_zero(s);
                }
                Call::Evaluate => {
                    let mut value = fmpq { num: 0, den: 1 };
                    fmpq_poly_evaluate_fmpz(&mut value, f, g.coeffs);
                    fmpq_poly_set_fmpq(h, &value);
                    fmpq_clear(&mut value);
                    return Some(results);
                }
                Call::Interpolate => {
                    assert!(fmpq_poly_interpolate_fmpz_vec(h, g.coeffs, f.coeffs, g.length) != 0)
                }
                _ => return None,
            }
        }
        results.iter().filter(|_| self.in_lowest_terms).for_each(|h| h.0.reduce_terms());
        Some(results)
    }
}

//! The ring that the polynomials lie in, and the operations that take linear time.

use num_bigint::BigInt;
use num_traits::{One, Zero};

use super::monomial::{Monomial, Packing};
use crate::error::{Result, reserved};
use crate::int;
use crate::ring::AnyModulo;
use crate::runtime::Context;
use crate::runtime::progress::pace;

/// How every refusal for lack of memory starts.
pub(crate) const TOO_LARGE: &str = "the expansion is too large";

/// In ascending order, with no monomial twice, and coefficients that are reduced and not zero.
pub(crate) type Terms<M> = Vec<(M, BigInt)>;

/// Every exponent of a result must fit the packing, unless truncation drops it.
pub(crate) struct Space<'a, M> {
    pub packing: Packing,
    pub modulus: Option<&'a AnyModulo>,
    pub context: &'a Context<'a>,
    truncation: Option<Truncation<M>>,
}

struct Truncation<M> {
    limits: Vec<u128>,
    /// Added to a monomial, it sets the top bit of each field that is past its limit.
    slack: M,
    top_bits: M,
}

impl<'a, M: Monomial> Space<'a, M> {
    /// With `limits`, which must fit the packing, terms with any larger exponent are dropped.
    pub fn new(
        packing: Packing,
        limits: Option<&[u128]>,
        modulus: Option<&'a AnyModulo>,
        context: &'a Context,
    ) -> Self {
        let largest = packing.largest_exponent();
        let truncation = limits.map(|limits| Truncation {
            limits: limits.to_vec(),
            slack: packing.pack(limits.iter().map(|limit| largest - limit)),
            top_bits: packing.pack(limits.iter().map(|_| largest + 1)),
        });
        Self { packing, modulus, context, truncation }
    }

    pub fn is_truncated(&self) -> bool {
        self.truncation.is_some()
    }

    /// The largest exponent of `variable` that is kept.
    pub fn limit(&self, variable: usize) -> u128 {
        self.truncation.as_ref().map_or(u128::MAX, |truncation| truncation.limits[variable])
    }

    /// Whether a product of two monomials that are kept is kept too.
    #[inline]
    pub(super) fn keeps(&self, monomial: &M) -> bool {
        let is_past = |truncation: &Truncation<M>| {
            monomial.plus(&truncation.slack).shares_a_bit_with(&truncation.top_bits)
        };
        !self.truncation.as_ref().is_some_and(is_past)
    }

    /// The highest power of `monomial` that is kept; it saturates.
    pub(super) fn highest_power(&self, monomial: &M) -> u64 {
        let Some(Truncation { limits, .. }) = &self.truncation else { return u64::MAX };
        let powers = self
            .packing
            .unpack(monomial)
            .into_iter()
            .zip(limits)
            .filter_map(|(own, limit)| limit.checked_div(own));
        powers.fold(u64::MAX, |least, power| least.min(power.try_into().unwrap_or(u64::MAX)))
    }

    #[inline]
    pub(super) fn reduced(&self, coefficient: BigInt) -> BigInt {
        match self.modulus {
            Some(ring) => ring.reduce(&coefficient),
            None => coefficient,
        }
    }

    #[inline]
    pub(super) fn times(&self, a: &BigInt, b: &BigInt) -> BigInt {
        self.modulus.map_or_else(|| product(a, b), |ring| ring.mul(a, b))
    }

    /// The bits of a coefficient that would have `exact` bits over the integers.
    pub(super) fn bits(&self, exact: f64) -> f64 {
        self.modulus.map_or(exact, |ring| exact.min(ring.modulus().bits() as f64))
    }

    /// About the room for so many terms, with coefficients of `exact` bits over the integers.
    pub(super) fn bytes(&self, terms: f64, exact: f64) -> f64 {
        let on_heap = |bytes: f64| if bytes > 8.0 { bytes + 24.0 } else { 0.0 };
        let monomial = if size_of::<M>() > 16 { on_heap(self.packing.bytes() as f64) } else { 0.0 };
        terms * (size_of::<(M, BigInt)>() as f64 + monomial + on_heap(self.bits(exact) / 8.0))
    }

    /// Refuses a step that takes at least `bytes`, unless they are allowed.
    pub fn allow(&self, what: &str, bytes: f64) -> Result<()> {
        self.context.allow(format_args!("{TOO_LARGE}: {what}"), bytes)
    }

    /// The same for a size that is extrapolated.
    pub(super) fn foresee(&self, what: &str, bytes: f64) -> Result<()> {
        self.context.foresee(format_args!("{TOO_LARGE}: {what}"), bytes)
    }

    pub fn term(&self, monomial: M, coefficient: BigInt) -> Terms<M> {
        let coefficient = self.reduced(coefficient);
        if coefficient.is_zero() { Vec::new() } else { vec![(monomial, coefficient)] }
    }

    pub(super) fn one(&self) -> Terms<M> {
        self.term(M::default(), BigInt::one())
    }

    pub fn negate(&self, f: &mut Terms<M>) {
        f.iter_mut().for_each(|(_, c)| *c = self.reduced(-std::mem::take(c)));
    }

    /// f times one term.
    pub fn scaled(&self, mut f: Terms<M>, monomial: &M, factor: &BigInt) -> Result<Terms<M>> {
        if *monomial != M::default() || self.is_truncated() {
            f.retain_mut(|(own, _)| {
                *own = own.plus(monomial);
                self.keeps(own)
            });
        }
        if factor.is_one() {
            return Ok(f);
        }
        if factor.bits() > 64 {
            self.allow("this product", self.bytes(f.len() as f64, factor.bits() as f64))?;
        }
        for (_, c) in &mut f {
            pace::<BigInt>();
            *c = self.times(c, factor);
        }
        f.retain(|(_, c)| !c.is_zero());
        Ok(f)
    }

    pub fn add(&self, f: Terms<M>, g: Terms<M>) -> Result<Terms<M>> {
        let len = f.len() + g.len();
        if len > 1 << 8 {
            let bits = f.iter().chain(&g).map(|(_, c)| c.bits() as f64).sum::<f64>() / len as f64;
            self.allow("this sum", self.bytes(len as f64, bits))?;
        }
        let mut merged = reserved(len)?;
        let mut g = g.into_iter().peekable();
        for term in f {
            while let Some(earlier) = g.next_if(|other| other.0 < term.0) {
                merged.push(earlier);
            }
            merged.push(term);
        }
        merged.extend(g);
        Ok(self.collected(merged))
    }

    /// Joins the like terms of a sorted list.
    pub(super) fn collected(&self, mut terms: Terms<M>) -> Terms<M> {
        terms.dedup_by(|(monomial, c), (earlier, sum)| {
            let is_like = monomial == earlier;
            if is_like {
                *sum = self.reduced(std::mem::take(sum) + &*c);
            }
            is_like
        });
        terms.retain(|(_, c)| !c.is_zero());
        terms
    }
}

/// a·b, without the fixed costs of a general product where an operand is one word.
#[inline]
pub(super) fn product(a: &BigInt, b: &BigInt) -> BigInt {
    if a.iter_u64_digits().len().min(b.iter_u64_digits().len()) <= 4 { a * b } else { int::mul(a, b) }
}

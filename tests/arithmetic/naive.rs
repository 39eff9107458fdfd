//! Polynomials and series by their definitions, and the rings to try them in.

use cyclotome::BigInt;
use cyclotome::ring::Ring;
use num_integer::Integer;
use num_rational::Ratio;
use num_traits::{One, Signed, Zero};

use crate::common::Random;

pub type Fraction = Ratio<BigInt>;

/// Calls a generic function with each kind of ring: tiny, prime, composite and wrapping moduli of
/// every width, the integers and the rationals.
macro_rules! for_every_ring {
    ($check:ident) => {{
        use cyclotome::ring::{Integers, Modulo, Rationals};
        for m in [1u32, 2, 3, 360, 998_244_353, u32::MAX] {
            $check(&Modulo::new(m).unwrap());
        }
        $check(&Modulo::new(u64::MAX - 58).unwrap());
        $check(&Modulo::<u64>::wrapping());
        $check(&Modulo::new(cyclotome::BigInt::from(35).pow(15)).unwrap());
        $check(&Integers);
        $check(&Rationals);
    }};
}
pub(crate) use for_every_ring;

pub fn fraction(numerator: i64, denominator: i64) -> Fraction {
    Ratio::new(numerator.into(), denominator.into())
}

pub fn elements<R: Ring>(values: &[i128], ring: &R) -> Vec<R::Element> {
    values.iter().map(|&c| ring.element(c)).collect()
}

/// Residues of any size, small integers, or small fractions.
pub fn random_terms<R: Ring>(random: &mut Random, len: usize, ring: &R) -> Vec<R::Element> {
    let is_exact = ring.characteristic().is_zero();
    let term = |_| {
        if !is_exact {
            return ring.element(i128::from(random.word()) << 40 | i128::from(random.word()));
        }
        let numerator = ring.element(i128::from(random.below(19)) - 9);
        ring.div(&numerator, &ring.element(1 + i128::from(random.below(3)))).unwrap_or(numerator)
    };
    (0..len).map(term).collect()
}

pub fn image<R: Ring>(f: &[Fraction], ring: &R) -> Vec<R::Element> {
    f.iter().map(|c| ring.div(&ring.big_element(c.numer()), &ring.big_element(c.denom())).unwrap()).collect()
}

pub fn assert_lowest_terms(f: &[Fraction]) {
    for c in f {
        assert!(c.denom().is_positive() && c.numer().gcd(c.denom()).is_one(), "{c}");
    }
}

pub fn mul<R: Ring>(f: &[R::Element], g: &[R::Element], n: usize, ring: &R) -> Vec<R::Element> {
    let mut h = vec![ring.zero(); n];
    for (j, b) in g.iter().enumerate().take(n).filter(|(_, b)| !ring.is_zero(b)) {
        h[j..].iter_mut().zip(f).for_each(|(sum, a)| *sum = ring.add(sum, &ring.mul(a, b)));
    }
    h
}

pub fn div<R: Ring>(f: &[R::Element], g: &[R::Element], n: usize, ring: &R) -> Vec<R::Element> {
    let mut h = Vec::new();
    for k in 0..n {
        let known = g
            .iter()
            .skip(1)
            .zip(h.iter().rev())
            .fold(ring.zero(), |sum, (a, b)| ring.add(&sum, &ring.mul(a, b)));
        h.push(ring.div(&ring.sub(&f.get(k).cloned().unwrap_or_default(), &known), &g[0]).unwrap());
    }
    h
}

/// f(g) mod x^n, by Horner's rule.
pub fn compose<R: Ring>(f: &[R::Element], g: &[R::Element], n: usize, ring: &R) -> Vec<R::Element> {
    // Where g starts with 0, the work on term k of f reaches only n − k terms.
    let shortens = g.first().is_none_or(|c| ring.is_zero(c));
    let mut h = f.iter().enumerate().rfold(Vec::new(), |h, (k, c)| {
        let mut h = mul(&h, g, if shortens { n.saturating_sub(k) } else { n }, ring);
        h.iter_mut().take(1).for_each(|first| *first = ring.add(first, c));
        h
    });
    h.resize(n, ring.zero());
    h
}

pub fn value<R: Ring>(f: &[R::Element], x: &R::Element, ring: &R) -> R::Element {
    f.iter().rfold(ring.zero(), |value, c| ring.add(&ring.mul(&value, x), c))
}

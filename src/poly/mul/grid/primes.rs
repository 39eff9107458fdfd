//! A scheme's product in any ring: over Z, by primes that suit the scheme and Garner's algorithm.

use super::one_prime;
use super::scheme::Scheme;
use super::tuning::{PARALLEL_POINTS, RECOMBINED_POINTS};
use crate::error::{Result, reserved, zeroed};
use crate::limbs;
use crate::modular::{Modulus, Word, for_word, primes};
use crate::multiprime::SignedTerms;
use crate::poly::pointwise::Pointwise;
use crate::runtime::parallel;

/// The primes lie just under 2 to this power, where the kernel is fastest for its width.
pub(super) const PRIME_BITS: u64 = 49;

/// The product of two work arrays mod m. Entries may be unreduced; the same slice twice is squared.
pub(in crate::poly::mul) fn mul_residues<W: Word>(
    f: &[W],
    g: &[W],
    modulus: Modulus,
    scheme: &Scheme,
) -> Result<Vec<W>> {
    type Compiled<W> = fn(&[W], &[W], Modulus, &Scheme) -> Result<Vec<W>>;
    static NARROW: Compiled<u32> = residues;
    static WIDE: Compiled<u64> = residues;
    for_word::<Compiled<W>>(&NARROW, &WIDE)(f, g, modulus, scheme)
}

fn residues<W: Word>(f: &[W], g: &[W], modulus: Modulus, scheme: &Scheme) -> Result<Vec<W>> {
    let other = (!std::ptr::eq(f, g)).then_some(g);
    let largest = [f, g].map(|terms| terms.iter().fold(W::default(), |a, &b| a.max(b)).into());
    if scheme.suits(modulus) {
        let read = |terms, side: usize| reduced::<W, W>(terms, largest[side], modulus);
        return one_prime::multiply(read(f, 0)?, other.map(|g| read(g, 1)).transpose()?, modulus, scheme);
    }
    // Unreduced entries only make the integer product wider.
    let bits = largest.map(|largest| u64::from(u64::BITS - largest.leading_zeros()));
    let digits = Digits::new(bits, scheme, other.is_none(), &|side, prime| {
        reduced([f, g][side], largest[side], prime)
    })?;
    let mut places = vec![modulus.reduce(1)];
    for prime in &digits.primes {
        places.push(modulus.mul(places[places.len() - 1], prime.max() + 1));
    }
    let minus_product = modulus.neg(places[digits.primes.len()]);
    let mut h = zeroed(f.len())?;
    digits.write(&mut h, 1, &|out: &mut [W], digits, is_negative| {
        for (i, c) in out.iter_mut().enumerate() {
            let terms =
                digits.iter().zip(&places).map(|(digit, &place)| u128::from(digit[i]) * u128::from(place));
            let sum: u128 =
                terms.sum::<u128>() + u128::from(minus_product * u64::from(is_negative.at(digits, i)));
            let high = (sum >> 64) as u64;
            *c = W::truncate(if high <= modulus.max() {
                modulus.reduce_pair(high, sum as u64)
            } else {
                modulus.reduce_wide(sum)
            });
        }
    });
    Ok(h)
}

fn reduced<W: Word, V: Word>(terms: &[W], largest: u64, prime: Modulus) -> Result<Vec<V>> {
    let mut residues = reserved(terms.len())?;
    if largest <= prime.max() {
        residues.extend(terms.iter().map(|&c| V::truncate(c.into())));
    } else {
        // Barrett's quotient falls short by at most 1.
        let (p, reciprocal) = (prime.max() + 1, u64::MAX / (prime.max() + 1));
        let rest = |c: u64| c - c.carrying_mul(reciprocal, 0).1 * p;
        residues.extend(
            terms.iter().map(|&c| rest(c.into())).map(|rest| V::truncate(rest.min(rest.wrapping_sub(p)))),
        );
    }
    Ok(residues)
}

/// Writes the product of two work arrays over Z, each entry mod 2^(64·width).
pub(in crate::poly::mul) fn mul_signed(
    out: &mut [u64],
    width: usize,
    operands: [SignedTerms; 2],
    scheme: &Scheme,
) -> Result<()> {
    let (bits, is_square) =
        (operands.map(|f| f.bits.into()), std::ptr::eq(operands[0].data, operands[1].data));
    let digits = Digits::new(bits, scheme, is_square, &|side, prime| signed_residues(operands[side], prime))?;
    let primes = Vec::from_iter(digits.primes.iter().map(|prime| prime.max() + 1));
    digits.write(out, width, &|out, digits, is_negative| {
        let top = primes.len() - 1;
        for (i, value) in out.chunks_exact_mut(width).enumerate() {
            let sign = u64::from(is_negative.at(digits, i)).wrapping_neg();
            let leading = digits[top][i].wrapping_sub(primes[top] & sign);
            value.iter_mut().enumerate().for_each(|(j, limb)| *limb = if j == 0 { leading } else { sign });
            for k in (0..top).rev() {
                limbs::mul_word(value, primes[k], digits[k][i]);
            }
        }
    });
    Ok(())
}

fn signed_residues(f: SignedTerms, prime: Modulus) -> Result<Vec<u64>> {
    let (mut residues, entries) = (reserved(f.len())?, f.data.chunks_exact(f.limbs));
    let sign = |limb: u64| (limb as i64 >> 63) as u64;
    if u64::from(f.bits) < PRIME_BITS - 1 {
        residues.extend(entries.map(|c| c[0].wrapping_add((prime.max() + 1) & sign(c[0]))));
        return Ok(residues);
    }
    let places = std::iter::successors(Some(1), |&place| Some(prime.reduce_pair(place, 0)));
    let places = Vec::from_iter(places.take(f.limbs + 1));
    residues.extend(entries.map(|c| {
        // Each product is under 2^113, and there are far fewer than 2^15 of them.
        let sum: u128 =
            c.iter().zip(&places).map(|(&limb, &place)| u128::from(limb) * u128::from(place)).sum();
        prime.reduce_wide(sum + u128::from(prime.neg(places[f.limbs]) & sign(c[f.limbs - 1])))
    }));
    Ok(residues)
}

/// An integer product, as its residues mod each prime. Garner's algorithm turns them into the digits
/// v_k of Σ v_k·P_k, where P_k is the product of the primes before number k.
///
/// These primes are found for each scheme, and may be any number, so the steps are plain passes of [`Pointwise`].
/// The loops in `multiprime` are unrolled over eight fixed primes, and cannot serve.
struct Digits {
    primes: Vec<Modulus>,
    residues: Vec<Vec<u64>>,
}

/// The top digit above which a value stands for itself less the product of the primes.
#[derive(Clone, Copy)]
struct Negative(u64);

impl Negative {
    fn at(self, digits: &[&mut [u64]], index: usize) -> bool {
        digits[digits.len() - 1][index] > self.0
    }
}

type Sink<'a, T> = &'a (dyn Fn(&mut [T], &[&mut [u64]], Negative) + Sync);

impl Digits {
    /// No magnitude in an operand passes 2 to its `bits`; `read` gives operand 0 or 1 mod a prime.
    fn new(
        bits: [u64; 2],
        scheme: &Scheme,
        is_square: bool,
        read: &(dyn Fn(usize, Modulus) -> Result<Vec<u64>> + Sync),
    ) -> Result<Self> {
        // The primes' product passes twice the bound by a margin that leaves the top digit in no doubt.
        let mut missing = scheme.product_bits(bits) as f64 + 1.001;
        // More twos make p − 1 quick to factor, and share the tables of other products.
        let step = scheme.order << 32u32.saturating_sub(scheme.order.ilog2());
        let mut candidates = primes(step, PRIME_BITS as u32).take_while(|p| p >> (PRIME_BITS - 1) == 1);
        let mut digits = Self { primes: Vec::new(), residues: Vec::new() };
        while missing > 0.0 {
            let p = candidates.next().expect("a scheme's order leaves primes enough");
            let prime = Modulus::new(p);
            let (f, g) = parallel::join(
                scheme.len >= PARALLEL_POINTS,
                || read(0, prime),
                || (!is_square).then(|| read(1, prime)),
            );
            digits.residues.push(one_prime::multiply(f?, g.transpose()?, prime, scheme)?);
            digits.primes.push(prime);
            missing -= (p as f64).log2();
        }
        Ok(digits)
    }

    /// Calls `sink` with each part of `out`, in which an entry has `width` items, and its digits.
    fn write<T: Send>(mut self, out: &mut [T], width: usize, sink: Sink<T>) {
        let inverses = Vec::from_iter(self.primes.iter().enumerate().map(|(k, prime)| {
            let inverse = |earlier: &Modulus| prime.inverse(earlier.max() + 1).expect("the primes differ");
            Vec::from_iter(self.primes[..k].iter().map(inverse))
        }));
        let is_negative = Negative(self.primes[self.primes.len() - 1].max() / 2);
        let mut arrays =
            Vec::from_iter(self.residues.iter_mut().map(|array| array.chunks_mut(RECOMBINED_POINTS)));
        let parts = std::iter::repeat_with(|| Vec::from_iter(arrays.iter_mut().flat_map(Iterator::next)));
        let large = out.len() >= PARALLEL_POINTS;
        parallel::for_each(
            large,
            out.chunks_mut(RECOMBINED_POINTS * width).zip(parts),
            |(out, mut digits)| {
                for (k, &prime) in self.primes.iter().enumerate() {
                    let (earlier, rest) = digits.split_at_mut(k);
                    for (digit, &inverse) in earlier.iter().zip(&inverses[k]) {
                        Pointwise::new(prime).combine(rest[0], inverse, digit, prime.neg(inverse));
                    }
                }
                sink(out, &digits, is_negative);
            },
        );
    }
}

//! Exact products of any shape: the choice of a working type, and padding to powers of two.

use num_bigint::BigInt;

use super::nussbaumer::{self, Arithmetic};
use super::working::{FourLimbs, Lifted, OddHalfWord, OddWord, OneLimb, TwoLimbs, Unbounded, Working};
use crate::error::{Error, Result, collect, reserved};
use crate::limbs;
use crate::modular::Word;
use crate::ring::{Coefficients, Int64, Integers, Modulo, Ring, volume, zeros};

/// Coefficients that stand for integers: [`Integers`], [`Int64`] and every [`Modulo`]. Sealed.
pub trait Integral: Coefficients {
    /// An integer that `a` stands for.
    #[doc(hidden)]
    fn lift(&self, a: &Self::Element) -> Lifted;

    /// What `value` stands for, as entry `index` of a result.
    #[doc(hidden)]
    fn lower(&self, value: Lifted, index: usize) -> Result<Self::Element>;

    /// The modulus, if it is an odd word.
    #[doc(hidden)]
    fn odd_word(&self) -> Option<u64> {
        None
    }
}

impl Integral for Integers {
    fn lift(&self, a: &BigInt) -> Lifted {
        i128::try_from(a).map_or_else(|_| Lifted::Big(a.clone()), Lifted::Small)
    }

    fn lower(&self, value: Lifted, _: usize) -> Result<BigInt> {
        Ok(value.into_big())
    }
}

impl Integral for Int64 {
    #[inline]
    fn lift(&self, &a: &i64) -> Lifted {
        Lifted::Small(a.into())
    }

    #[inline]
    fn lower(&self, value: Lifted, index: usize) -> Result<i64> {
        let narrow = match value {
            Lifted::Small(value) => value.try_into().ok(),
            other => other.into_big().try_into().ok(),
        };
        narrow.ok_or(Error::Overflow { index, target: "i64" })
    }
}

impl<W: Word> Integral for Modulo<W> {
    #[inline]
    fn lift(&self, &a: &W) -> Lifted {
        Lifted::Small(self.residue(a).into())
    }

    #[inline]
    fn lower(&self, value: Lifted, _: usize) -> Result<W> {
        Ok(match value {
            Lifted::Small(value) => self.element(value),
            Lifted::Wide(mut limbs) => {
                let negative = limbs[3] >> 63 != 0 && limbs::negate(&mut limbs);
                let magnitude = W::truncate(self.word_modulus().reduce_limbs(&limbs));
                if negative { self.neg(&magnitude) } else { magnitude }
            }
            Lifted::Big(value) => self.big_element(&value),
        })
    }

    fn odd_word(&self) -> Option<u64> {
        Some(self.word_modulus().get() as u64).filter(|m| m % 2 == 1)
    }
}

impl Integral for Modulo<BigInt> {
    fn lift(&self, a: &BigInt) -> Lifted {
        Lifted::Big(self.reduce(a))
    }

    fn lower(&self, value: Lifted, _: usize) -> Result<BigInt> {
        Ok(self.reduced(value.into_big()))
    }
}

/// A product, and the powers of two at which it is computed.
#[derive(Clone, Copy)]
pub(super) enum Job {
    /// Mod x^n + 1.
    Negacyclic { n: usize, padded: usize },
    /// Of two grids of this shape, which is not empty.
    Cyclic { shape: [usize; 2], padded: [usize; 2] },
}

/// The operands and the result of a job, whatever their ring.
struct Terms<'a> {
    lens: [usize; 2],
    /// Gives a term of operand 0 or 1.
    lift: &'a dyn Fn(usize, usize) -> Lifted,
    /// Takes the next term of the result.
    lower: &'a mut dyn FnMut(Lifted) -> Result<()>,
}

impl Job {
    fn doublings(self) -> u32 {
        match self {
            Self::Negacyclic { padded, .. } => nussbaumer::negacyclic_doublings(padded),
            Self::Cyclic { padded: [rows, columns], .. } => nussbaumer::cyclic_doublings(rows, columns),
        }
    }

    /// The exact product.
    pub(super) fn run<R: Integral>(
        self,
        f: &[R::Element],
        g: &[R::Element],
        ring: &R,
    ) -> Result<Vec<R::Element>> {
        let operands = [f, g];
        let mut result = Vec::new();
        let lift = &|side: usize, index: usize| ring.lift(&operands[side][index]);
        let lower = &mut |value| {
            // By now the work space is free again.
            if result.is_empty() {
                result = reserved(self.len())?;
            }
            ring.lower(value, result.len()).map(|term| result.push(term))
        };
        self.run_lifted(Terms { lens: [f.len(), g.len()], lift, lower }, ring.odd_word())?;
        Ok(result)
    }

    fn len(self) -> usize {
        match self {
            Self::Negacyclic { n, .. } => n,
            Self::Cyclic { shape: [rows, columns], .. } => rows * columns,
        }
    }

    /// Not generic, so that the transforms are compiled once, and not in every caller of a product.
    fn run_lifted(self, terms: Terms, odd_word: Option<u64>) -> Result<()> {
        match odd_word {
            Some(m @ ..0x8000_0000) => {
                return self.run_in(&OddHalfWord::new(m as u32, self.doublings()), terms);
            }
            Some(m) => return self.run_in(&OddWord::new(m, self.doublings()), terms),
            None => {}
        }
        let [f_len, g_len] = terms.lens;
        let width =
            |side| (0..terms.lens[side]).map(|index| (terms.lift)(side, index).bits()).max().unwrap_or(0);
        // Each term of f meets, in one entry of the result, one term from each period of g.
        let pairs = match self {
            Self::Negacyclic { n, .. } => f_len as u128 * g_len.div_ceil(n) as u128,
            Self::Cyclic { .. } => f_len as u128,
        };
        let signed_bits = limbs::product_bits(width(0), width(1), pairs) + 1;
        match signed_bits + u64::from(self.doublings()) {
            ..=64 => self.run_in(&OneLimb, terms),
            65..=128 => self.run_in(&TwoLimbs, terms),
            129..=256 => self.run_in(&FourLimbs, terms),
            _ => self.run_in(&Unbounded, terms),
        }
    }

    fn run_in<A: Working>(self, working: &A, Terms { lens, lift, lower }: Terms) -> Result<()> {
        let load = |side| collect(lens[side], (0..lens[side]).map(|index| working.load(lift(side, index))));
        let product = self.multiply(load(0)?, load(1)?, working)?;
        let doublings = self.doublings();
        product.into_iter().try_for_each(|value| lower(working.store(value, doublings)))
    }

    fn multiply<A: Arithmetic>(self, f: Vec<A::Value>, g: Vec<A::Value>, ring: &A) -> Result<Vec<A::Value>> {
        match self {
            Self::Negacyclic { n, padded } => {
                let wrap = |f: Vec<A::Value>, to: usize| {
                    let from = [1, f.len()];
                    refold(f, from, [1, to], true, ring)
                };
                let pad = |f: Vec<A::Value>| wrap(if f.len() > n { wrap(f, n)? } else { f }, padded);
                let (mut f, g) = (pad(f)?, pad(g)?);
                nussbaumer::negacyclic(&mut f, &g, &mut zeros(nussbaumer::scratch_len(padded))?, ring);
                wrap(f, n)
            }
            Self::Cyclic { shape, padded } => {
                let (mut f, mut g) =
                    (refold(f, shape, padded, false, ring)?, refold(g, shape, padded, false, ring)?);
                let mut scratch = zeros(nussbaumer::scratch_len(padded[0].max(padded[1])))?;
                let mut spare = zeros(f.len())?;
                nussbaumer::cyclic([&mut f, &mut g, &mut spare], padded[1], &mut scratch, ring);
                refold(f, padded, shape, false, ring)
            }
        }
    }
}

/// Pads or folds each axis of a grid. If `negacyclic`, each wrap along a row changes the sign.
fn refold<A: Arithmetic>(
    grid: Vec<A::Value>,
    from: [usize; 2],
    to: [usize; 2],
    negacyclic: bool,
    ring: &A,
) -> Result<Vec<A::Value>> {
    if from == to {
        return Ok(grid);
    }
    let mut folded = zeros(volume(&to)?)?;
    for (i, row) in grid.chunks(from[1].max(1)).enumerate() {
        let target = &mut folded[i % to[0] * to[1]..][..to[1]];
        for (wraps, period) in row.chunks(to[1]).enumerate() {
            for (sum, term) in target.iter_mut().zip(period) {
                *sum = if negacyclic && wraps % 2 == 1 { ring.sub(sum, term) } else { ring.add(sum, term) };
            }
        }
    }
    Ok(folded)
}

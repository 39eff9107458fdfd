//! Products of natural numbers: polynomials in 2^(2h), evaluated.

use bytemuck::cast_slice_mut;

use super::cutting::{Cutting, PRIME_COUNTS, REACH, WIDEST, narrowest, with_cutting};
use super::garner::Run;
use super::primes::{self, PRIME_BITS, PRIMES};
use super::schedule::{GROUP, Lanes, Schedule, price};
use super::transforms::{Carry, Residues, SecondFactor, Sink, Source, Spectrum, Transforms};
use super::tuning::FRUGAL_LIMBS;
use crate::arch::{Cpu, Token};
use crate::error::{Error, Result};
use crate::kernel::TreeSize;
use crate::kernel::field::LaneArithmetic;
use crate::limbs;

/// How a number is cut, and how many primes carry the product.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Width {
    pub(super) primes: usize,
    pub(super) digit_bits: u32,
}

impl Width {
    fn coefficients(self, limbs: usize) -> u64 {
        (limbs as u64 * 32).div_ceil(self.digit_bits.into())
    }

    /// Whether a sum of `terms` products of two coefficients is recovered exactly.
    fn holds(self, terms: f64) -> bool {
        primes::suffice(self.primes, terms * primes::power_of_two(4 * u64::from(self.digit_bits)))
    }

    /// The widest digits for sums of `summands` products whose shorter factor has `limbs` limbs.
    pub(super) fn widest(primes: usize, limbs: usize, summands: usize) -> Option<Self> {
        // A coefficient has under 128 bits, so there are more than limbs/2 of them.
        let ceiling = (PRIME_BITS * primes as u32 - (limbs / 2).max(1).ilog2()) / 4;
        let widths =
            (narrowest(primes)..=ceiling.min(WIDEST)).rev().map(|digit_bits| Self { primes, digit_bits });
        widths.into_iter().find(|width| width.holds(width.coefficients(limbs) as f64 * summands as f64))
    }
}

struct Cut<'a> {
    limbs: &'a [u64],
    width: Width,
}

impl<F: Cutting> Source<F> for Cut<'_> {
    fn coefficients(&self) -> u64 {
        self.width.coefficients(self.limbs.len())
    }

    fn read(&self, field: &F, start: usize, out: &mut [F::Block]) {
        let digit_bits = self.width.digit_bits;
        let step = 2 * digit_bits as usize * F::LANES;
        let first_bit = start as u64 * step as u64;
        let (limbs, bit) = (&self.limbs[(first_bit / 64) as usize..], (first_bit % 64) as usize);
        let limbs = &limbs[..limbs.len().min((bit + out.len() * step) / 64 + REACH)];

        // The last vectors would read past the end, and come from a padded copy.
        let inside = ((limbs.len() + 1).saturating_sub(REACH) * 64).saturating_sub(bit).div_ceil(step);
        let (out, last) = out.split_at_mut(inside.min(out.len()));
        read_limbs(field, out, limbs, bit, digit_bits);
        if !last.is_empty() {
            let bit = bit + inside * step;
            let mut padded = [0; 2 * REACH];
            limbs::copy_padded(&mut padded, &limbs[bit / 64..]);
            read_limbs(field, last, &padded, bit % 64, digit_bits);
        }
    }
}

fn read_limbs<F: Cutting>(field: &F, out: &mut [F::Block], limbs: &[u64], first_bit: usize, digit_bits: u32) {
    let is_reduced = digit_bits < PRIME_BITS;
    let high_weight =
        field.twiddle(if is_reduced { 1 << digit_bits } else { (1 << digit_bits) % field.modulus() });
    let one = if is_reduced { high_weight } else { field.twiddle(1) };
    let bytes: &[u8] = bytemuck::cast_slice(limbs);
    field.token().vectorize(
        #[inline(always)]
        move || {
            let f = &{ *field };
            let (cutter, high_weight, one) =
                (f.cutter(digit_bits), f.broadcast(high_weight), f.broadcast(one));
            let step = 2 * digit_bits as usize * F::LANES;
            if is_reduced {
                for (index, out) in out.iter_mut().enumerate() {
                    let digits = f.cut(&cutter, bytes, first_bit + index * step);
                    f.store(out, f.combine(&cutter, digits, high_weight));
                }
            } else {
                for (index, out) in out.iter_mut().enumerate() {
                    let [low, high] = f.cut(&cutter, bytes, first_bit + index * step);
                    let high = f.mul(f.import(high), high_weight, F::HEADROOM - 1);
                    f.store(out, f.add(f.mul(f.import(low), one, 1), high));
                }
            }
        },
    );
}

struct Join<F: Cutting> {
    token: F::Token,
    digit_bits: u32,
}

impl<F: Cutting> Sink<F> for Join<F> {
    fn group(&self) -> usize {
        16 * self.digit_bits as usize
    }

    fn write(&self, out: &mut [u8], run: Run<F>) -> Carry {
        let out = cast_slice_mut(out);
        match run.primes() {
            3 => F::join::<3>(self.token, out, run, self.digit_bits),
            4 => F::join::<4>(self.token, out, run, self.digit_bits),
            5 => F::join::<5>(self.token, out, run, self.digit_bits),
            _ => unreachable!("integer products use three to five primes"),
        }
    }

    fn absorb(&self, out: &mut [u8], carry: Carry, last: &mut Carry) {
        let out: &mut [u64] = cast_slice_mut(out);
        // A shorter `out` is the end of a product, past which all is zero.
        let carried = limbs::add_assign(out, &carry[..carry.len().min(out.len())]);
        limbs::add_word(last, carried.into());
    }

    fn room<'a>(&self, out: &'a mut [u8]) -> &'a mut [u64] {
        if out.len() / 8 < FRUGAL_LIMBS { &mut [] } else { cast_slice_mut(out) }
    }
}

/// The cheapest of what `plan` gives for each number of primes.
fn cheapest<T>(limbs: usize, plan: impl Fn(usize) -> Option<(u64, T)>) -> Result<T> {
    let best = PRIME_COUNTS.filter_map(plan).min_by_key(|&(cost, _)| cost);
    best.map(|(_, plan)| plan).ok_or(Error::TooLarge {
        what: "the number of limbs",
        size: limbs as u128,
        limit: 1 << 33,
    })
}

/// Plans a product of `long` by `short` limbs.
pub(super) fn schedule(lanes: Lanes, long: usize, short: usize, square: bool) -> Result<(Width, Schedule)> {
    cheapest(long + short, |primes| {
        let width = Width::widest(primes, short, 1)?;
        let lengths = [width.coefficients(long), width.coefficients(short)];
        let schedule =
            Schedule::new(lanes, primes, lengths, width.coefficients(long + short), square).ok()?;
        // Three primes leave coefficients narrower than a word, so their transform outgrows the result.
        let is_wasteful =
            primes == 3 && !square && schedule.overlap.is_none() && long + short >= FRUGAL_LIMBS;
        (!is_wasteful).then_some((schedule.cost, (width, schedule)))
    })
}

/// out = x·y. The same slice twice is squared.
pub(crate) fn mul_limbs(out: &mut [u64], x: &[u64], y: &[u64]) -> Result<()> {
    mul_limbs_on(Cpu::current(), out, x, y)
}

pub(super) fn mul_limbs_on(cpu: Cpu, out: &mut [u64], x: &[u64], y: &[u64]) -> Result<()> {
    let (long, short) = if x.len() < y.len() { (y, x) } else { (x, y) };
    if short.is_empty() {
        out.fill(0);
        return Ok(());
    }
    with_cutting!(cpu, |F, token| {
        let plan = schedule(Lanes(F::LANES), long.len(), short.len(), std::ptr::eq(x, y))?;
        mul_as_planned::<F>(token, out, long, short, plan)
    })
}

pub(super) fn mul_as_planned<F: Cutting>(
    token: F::Token,
    out: &mut [u64],
    long: &[u64],
    short: &[u64],
    (width, schedule): (Width, Schedule),
) -> Result<()> {
    let second = Cut { limbs: short, width };
    let second = (!std::ptr::eq(long, short)).then_some(&second as &dyn Source<F>);
    let sink = Join { token, digit_bits: width.digit_bits };
    let transforms = Transforms::new(token, &PRIMES[..width.primes], schedule.tree)?;
    transforms.product(schedule.overlap, (&Cut { limbs: long, width }, second), &sink, cast_slice_mut(out))
}

/// Sums of products of natural numbers mod 2^(64·limbs) − 1, from reusable transforms.
#[derive(Clone)]
pub(crate) struct LimbPlan {
    cpu: Cpu,
    width: Width,
    tree: TreeSize,
    limbs: usize,
    wraps: bool,
    summands: usize,
}

impl LimbPlan {
    /// For sums of up to `summands` products that wrap at `min_limbs` limbs or somewhat more.
    pub(crate) fn cyclic(min_limbs: usize, summands: usize) -> Result<Self> {
        Self::cyclic_on(Cpu::current(), min_limbs, summands)
    }

    pub(super) fn cyclic_on(cpu: Cpu, min_limbs: usize, summands: usize) -> Result<Self> {
        let lanes = with_cutting!(cpu, |F, _token| Lanes(F::LANES));
        cheapest(min_limbs, |primes| {
            let shortest = Width::widest(primes, min_limbs, summands)?
                .coefficients(min_limbs)
                .max(GROUP as u64)
                .next_power_of_two();
            [shortest, 2 * shortest].into_iter().find_map(|len| {
                let digit_bits = ((min_limbs as u64 * 32).div_ceil(len) as u32).max(narrowest(primes));
                let (width, tree) = (Width { primes, digit_bits }, lanes.tree(len).ok()?);
                let limbs = (len / 32 * u64::from(digit_bits)) as usize;
                let plan = Self { cpu, width, tree, limbs, wraps: true, summands };
                width.holds(len as f64 * summands as f64).then_some((price(tree, primes, 2), plan))
            })
        })
    }

    /// For sums of up to `summands` products of at most `x_limbs` by `y_limbs` limbs, which never wrap.
    pub(crate) fn linear(x_limbs: usize, y_limbs: usize, summands: usize) -> Result<Self> {
        Self::linear_on(Cpu::current(), x_limbs, y_limbs, summands)
    }

    pub(super) fn linear_on(cpu: Cpu, x_limbs: usize, y_limbs: usize, summands: usize) -> Result<Self> {
        let lanes = with_cutting!(cpu, |F, _token| Lanes(F::LANES));
        let limbs = x_limbs + y_limbs + 1;
        cheapest(limbs, |primes| {
            let width = Width::widest(primes, x_limbs.min(y_limbs), summands)?;
            let tree = lanes.tree(width.coefficients(limbs)).ok()?;
            Some((price(tree, primes, 2), Self { cpu, width, tree, limbs, wraps: false, summands }))
        })
    }

    /// The length of a whole result.
    pub(crate) fn limbs(&self) -> usize {
        self.limbs
    }

    /// `x` has at most `limbs()` limbs.
    pub(crate) fn transform(&self, x: &[u64]) -> Result<Spectrum> {
        with_cutting!(self.cpu, |F, token| self.transforms::<F>(token)?.transform(&self.cut(x)))
    }

    /// out = x·y, where `out` has `limbs()` limbs. A cyclic zero may come out as all ones.
    pub(crate) fn mul(&self, out: &mut [u64], x: &[u64], y: &Spectrum) -> Result<()> {
        with_cutting!(self.cpu, |F, token| self.write::<F>(token, out, |transforms| transforms
            .multiply(&self.cut(x), SecondFactor::Spectrum(y))))
    }

    /// out = Σ x·y over one or more pairs, as in [`Self::mul`].
    pub(crate) fn dot(&self, out: &mut [u64], pairs: &[(&Spectrum, &Spectrum)]) -> Result<()> {
        assert!((1..=self.summands).contains(&pairs.len()));
        with_cutting!(self.cpu, |F, token| self.write::<F>(token, out, |transforms| transforms.dot(pairs)))
    }

    fn cut<'a>(&self, limbs: &'a [u64]) -> Cut<'a> {
        assert!(limbs.len() <= self.limbs);
        Cut { limbs, width: self.width }
    }

    fn transforms<F: Cutting>(&self, token: F::Token) -> Result<Transforms<F>> {
        Transforms::new(token, &PRIMES[..self.width.primes], self.tree)
    }

    fn write<F: Cutting>(
        &self,
        token: F::Token,
        out: &mut [u64],
        product: impl FnOnce(&Transforms<F>) -> Result<Residues>,
    ) -> Result<()> {
        assert_eq!(out.len(), self.limbs);
        let transforms = self.transforms(token)?;
        let carry = transforms.write(
            &mut product(&transforms)?,
            0,
            &Join { token, digit_bits: self.width.digit_bits },
            cast_slice_mut(out),
        );
        // After a carry out of the top, what is left is too small to carry again.
        if self.wraps && limbs::add_assign(out, &carry) {
            limbs::add_word(out, 1);
        }
        Ok(())
    }
}

//! Exact terms: one after another, or a far one by binary splitting.

use std::ops::Range;

use num_bigint::BigInt;
use num_rational::Ratio;
use num_traits::{One, Signed, Zero};

use super::steps::Steps;
use super::tuning::{BLOCK_RATIO, CALL_STEPS, PARALLEL_BLOCK_BITS, SPLITTING_STEPS_PER_BIT};
use crate::error::{Error, Result};
use crate::int;
use crate::ring::{cancel_content, cancel_primes_of, coprime, without_primes_of};
use crate::runtime::progress::{Task, meter};
use crate::runtime::{Context, parallel};

/// The most steps towards one exact term.
pub(super) const MAX_EXACT_STEPS: u64 = 1_000_000_000;

/// The fewest steps that are taken together.
const RUN: u64 = 256;

/// Terms of so many bits show how they grow.
const TELLING_BITS: u64 = 1 << 16;

/// The vector of [`Steps`], with a positive denominator that is 1 as long as the terms are whole.
#[derive(Clone, Debug)]
pub(super) struct Window {
    vector: Vec<BigInt>,
    /// The number of steps that are done.
    pub(super) done: u64,
    /// If it is kept, every prime of the denominator divides it, so that a term is reduced with no large gcd.
    radical: Option<BigInt>,
    /// The bits of the denominator when it was last the least possible.
    least_bits: u64,
}

impl Window {
    pub(super) fn new(steps: &Steps) -> Self {
        let denominator = &steps.start[steps.order()];
        Self { vector: steps.start.clone(), done: 0, radical: Some(denominator.clone()), least_bits: 0 }
    }

    pub(super) fn bits(&self) -> u64 {
        self.vector.iter().map(BigInt::bits).max().unwrap_or(0)
    }

    /// The term that the last step found, in lowest terms.
    pub(super) fn newest(&self) -> Ratio<BigInt> {
        let numerator = &self.vector[0];
        let denominator = self.denominator();
        match &self.radical {
            _ if denominator.is_one() || numerator.is_zero() => numerator.clone().into(),
            Some(radical) => cancel_primes_of(numerator.clone(), denominator.clone(), radical),
            None => {
                let (above, below) = coprime(numerator, denominator);
                Ratio::new_raw(above, below)
            }
        }
    }

    pub(super) fn step(&mut self, steps: &Steps) -> Result<()> {
        let lead = steps.lead_at(self.done)?;
        let mut sum = BigInt::ZERO;
        for (weight, entry) in steps.weights.iter().zip(&self.vector).filter(|(weight, _)| !weight.is_zero())
        {
            meter(entry.iter_u64_digits().len());
            sum = int::mul(entry, &weight.at(self.done.into())) + sum;
        }
        let order = steps.order();
        let (quotient, rest) = if lead.is_one() { (sum, BigInt::ZERO) } else { int::div_rem(&sum, &lead)? };
        self.vector[..order].rotate_right(1);
        self.vector[0] = quotient;
        self.done += 1;
        if rest.is_zero() {
            return Ok(());
        }
        let (above, growth) = coprime(&(rest * lead.signum()), &lead.abs());
        self.vector.iter_mut().for_each(|entry| *entry = int::mul(entry, &growth));
        self.vector[0] += above;
        if let Some(radical) = &mut self.radical {
            *radical = int::mul(radical, &without_primes_of(growth, radical));
        }
        // Factors that only earlier terms needed are dropped, or the denominator of 1/n would be lcm(1, …, n).
        if self.denominator().bits() > 2 * self.least_bits + 64 {
            self.cancel(false)?;
            self.radical = self.radical.as_ref().map(|radical| int::gcd(radical, self.denominator()));
        }
        Ok(())
    }

    /// Takes the steps up to `end` as one product of matrices.
    fn leap(&mut self, steps: &Steps, end: u64) -> Result<()> {
        let size = self.vector.len();
        let matrix = block(steps, self.done..end, steps.bits(end));
        if matrix[size * size - 1].is_zero() {
            (self.done..end).try_for_each(|step| steps.lead_at(step).map(drop))?;
        }
        self.vector = product(&matrix, &self.vector, size);
        self.done = end;
        if self.vector[size - 1].is_negative() {
            self.vector.iter_mut().for_each(|entry| *entry = -std::mem::take(entry));
        }
        Ok(())
    }

    /// Cancels the common factor of the vector, and says whether that was most of the denominator.
    fn cancel(&mut self, seems_whole: bool) -> Result<bool> {
        let (denominator, numerators) = self.vector.split_last_mut().expect("there is a denominator");
        let bits = denominator.bits();
        if seems_whole && !denominator.is_one() {
            let divisor = int::Divisor::new(denominator)?;
            let divided = numerators.iter().map(|entry| divisor.div_rem(entry));
            let (mut quotients, rests): (Vec<_>, Vec<_>) = divided.collect::<Result<_>>()?;
            if rests.iter().all(Zero::is_zero) {
                numerators.swap_with_slice(&mut quotients);
                denominator.set_one();
            }
        }
        if !denominator.is_one() {
            cancel_content(numerators, denominator)?;
        }
        self.least_bits = denominator.bits();
        Ok(denominator.is_one() || 4 * self.least_bits < 3 * bits)
    }

    fn denominator(&self) -> &BigInt {
        &self.vector[self.vector.len() - 1]
    }
}

/// What binary splitting costs for each step before `end`.
pub(super) fn splitting_steps(steps: &Steps, end: u64) -> f64 {
    ((steps.order() as f64).powi(3) + 1.0) * steps.bits(end) as f64 * SPLITTING_STEPS_PER_BIT
}

/// Whether the terms are soon seen to be zero for ever, as those of a polynomial are.
pub(super) fn ends_early(steps: &Steps) -> Result<bool> {
    let mut window = Window { radical: None, ..Window::new(steps) };
    (0..RUN).try_for_each(|_| window.step(steps))?;
    Ok(steps.has_ended(&window.vector, RUN))
}

/// The term that the last of `count` steps finds.
pub(super) fn term(steps: &Steps, count: u64, context: &Context) -> Result<Ratio<BigInt>> {
    if count > MAX_EXACT_STEPS {
        let what = "the number of steps to this exact term";
        return Err(Error::TooLarge { what, size: count.into(), limit: MAX_EXACT_STEPS.into() });
    }
    let _task = Task::silent(true);
    let mut window = Window { radical: None, ..Window::new(steps) };
    let step_bits = steps.bits(count);
    let products = steps.polynomials().filter(|f| !f.is_zero()).count() as f64 + 2.0;
    let splitting = splitting_steps(steps, count);
    let start_bits = window.bits();
    let mut cancels = true;
    while window.done < count && !steps.has_ended(&window.vector, window.done) {
        let bits = window.bits();
        if bits > TELLING_BITS + 2 * start_bits {
            let bytes = (bits - start_bits) as f64 / 8.0 * count as f64 / window.done as f64;
            context.foresee("the exact term", bytes * steps.order() as f64)?;
        }
        context.check()?;
        if products * (CALL_STEPS + bits as f64 / 64.0) < splitting {
            (window.done..count.min(window.done + RUN)).try_for_each(|_| window.step(steps))?;
        } else {
            let len = (BLOCK_RATIO * bits / step_bits).max(RUN);
            // The blocks that remain are made equal, so that the last is not a short one.
            let left = count - window.done;
            let was_whole = window.denominator().is_one();
            window.leap(steps, window.done + left.div_ceil(left.div_ceil(len)))?;
            if window.done == count {
                // Only the newest term is wanted.
                window.vector[1..steps.order()].fill(BigInt::ZERO);
            }
            // Terms are often far smaller than their unreduced fractions, and then the next blocks can be too.
            // Otherwise each block is as long as all before it, which is plain binary splitting.
            cancels = cancels && (was_whole || window.done < count) && window.cancel(was_whole)?;
        }
    }
    Ok(window.newest())
}

/// The product of the matrices of some steps, row-major, given their [`Steps::bits`].
fn block(steps: &Steps, range: Range<u64>, bits: u64) -> Vec<BigInt> {
    let size = steps.order() + 1;
    let len = range.end - range.start;
    // The greatest sum of magnitudes in a row is submultiplicative, so this many steps stay under 2^127.
    let small = 127 / bits;
    if len <= small {
        return small_block(steps, range).into_iter().map(BigInt::from).collect();
    }
    if len == 1 {
        let entry = |place| steps.entry(place / size, place % size).map(|f| f.at(range.start.into()));
        return (0..size * size).map(|place| entry(place).unwrap_or_default()).collect();
    }
    let middle = range.start + (len / 2).next_multiple_of(small.max(1));
    let (earlier, later) = parallel::join(
        len * bits >= PARALLEL_BLOCK_BITS,
        || block(steps, range.start..middle, bits),
        || block(steps, middle..range.end, bits),
    );
    product(&later, &earlier, size)
}

fn small_block(steps: &Steps, range: Range<u64>) -> Vec<i128> {
    let size = steps.order() + 1;
    let mut matrix = Vec::from_iter((0..size * size).map(|place| i128::from(place % (size + 1) == 0)));
    let mut row = vec![0; size];
    for step in range {
        let value = |f: &super::Polynomial| f.small_at(step.into()).expect("it is within the bound");
        row.fill(0);
        for (weight, old) in steps.weights.iter().map(value).zip(matrix.chunks(size)) {
            row.iter_mut().zip(old).for_each(|(sum, entry)| *sum += weight * entry);
        }
        let lead = value(&steps.lead);
        matrix.copy_within(..size * (size - 2), size);
        matrix[size..].iter_mut().for_each(|entry| *entry *= lead);
        matrix[..size].copy_from_slice(&row);
    }
    matrix
}

/// The product of a square matrix and a matrix or a vector, each with `size` rows.
fn product(a: &[BigInt], b: &[BigInt], size: usize) -> Vec<BigInt> {
    let columns = b.len() / size;
    meter(b[0].iter_u64_digits().len() * b.len());
    let mut entries = Vec::with_capacity(b.len());
    for row in a.chunks(size) {
        for column in 0..columns {
            let pairs = row.iter().zip(b[column..].iter().step_by(columns));
            let products = pairs.filter(|(a, b)| !a.is_zero() && !b.is_zero()).map(|(a, b)| int::mul(a, b));
            entries.push(products.reduce(|sum, product| sum + product).unwrap_or_default());
        }
    }
    entries
}

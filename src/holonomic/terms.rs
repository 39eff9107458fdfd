//! The terms of a recurrence as a stream.

use num_bigint::BigInt;
use num_rational::Ratio;

use super::exact::Window;
use super::residues;
use super::steps::Steps;
use super::tuning::PART_BYTES;
use crate::dynamic::Numbers;
use crate::error::Result;
use crate::poly::if_units;
use crate::ring::{AnyModulo, Ring, Width};

/// The terms of a [`Recurrence`](super::Recurrence), in parts of about a megabyte. It ends after an error.
///
/// Exact terms are [`Numbers::Fractions`]. Residues are [`Numbers::Words`], or for a modulus past 2^64
/// [`Numbers::Integers`].
#[derive(Clone, Debug)]
pub struct Terms {
    steps: Steps,
    /// The initial values that are still to come.
    initial: Vec<Ratio<BigInt>>,
    done: u64,
    count: u64,
    modulus: Option<AnyModulo>,
    /// The vector of residues, as long as every step has divided by a unit.
    residues: Option<Numbers>,
    /// It lags behind while there are residues.
    window: Window,
}

impl Terms {
    /// The `initial` values, and then the terms of `count` steps.
    pub(super) fn new(
        steps: Steps,
        initial: Vec<Ratio<BigInt>>,
        count: u64,
        modulus: Option<AnyModulo>,
    ) -> Self {
        let residues = modulus.as_ref().and_then(|modulus| match &modulus.ring {
            Width::Word(ring) => residues::start(&steps, ring).ok().map(Numbers::Words),
            Width::Big(ring) => residues::start(&steps, ring).ok().map(Numbers::Integers),
        });
        Self { window: Window::new(&steps), steps, initial, done: 0, count, modulus, residues }
    }

    /// Whether no residue will need the exact term. It takes a product for each term.
    pub(crate) fn has_units(&self) -> bool {
        self.modulus.as_ref().is_none_or(|modulus| match &modulus.ring {
            Width::Word(ring) => residues::has_units(&self.steps, self.count, ring),
            Width::Big(ring) => residues::has_units(&self.steps, self.count, ring),
        })
    }

    /// About how many bytes the exact terms have in all, going by the growth of the first.
    pub(crate) fn exact_bytes(&self) -> Result<f64> {
        let early = (self.count / 32).clamp(1, 512);
        let mut window = Window::new(&self.steps);
        let mut bits = [0.0; 2];
        for size in &mut bits {
            (0..early).try_for_each(|_| window.step(&self.steps))?;
            *size = window.bits() as f64;
        }
        // Terms that grow as a power of the index gain only a few bits when it doubles.
        let gain = if bits[1] > 1.5 * bits[0] { bits[1] - bits[0] } else { 0.0 };
        let mean = bits[1].max(gain * self.count as f64 / early as f64 / 2.0);
        Ok(self.count as f64 * (mean / 8.0 + size_of::<Ratio<BigInt>>() as f64))
    }

    /// All that remain, as one list.
    ///
    /// # Errors
    ///
    /// The first that a part has.
    pub fn into_numbers(mut self) -> Result<Numbers> {
        fn append<T>(all: &mut Vec<T>, mut part: Vec<T>) {
            crate::error::make_room(all, part.len()).append(&mut part);
        }
        let mut all = self.reduced(Vec::new())?;
        for part in &mut self {
            match (&mut all, part?) {
                (Numbers::Fractions(all), Numbers::Fractions(part)) => append(all, part),
                (Numbers::Integers(all), Numbers::Integers(part)) => append(all, part),
                (Numbers::Words(all), Numbers::Words(part)) => append(all, part),
                _ => unreachable!("all parts are of one ring"),
            }
        }
        Ok(all)
    }

    fn reduced(&self, terms: Vec<Ratio<BigInt>>) -> Result<Numbers> {
        fn all<R: Ring>(terms: Vec<Ratio<BigInt>>, ring: &R) -> Result<Vec<R::Element>> {
            terms
                .into_iter()
                .map(Ratio::into_raw)
                .map(|(above, below)| ring.coprime_fraction(above, below))
                .collect()
        }
        Ok(match self.modulus.as_ref().map(|modulus| &modulus.ring) {
            None => Numbers::Fractions(terms),
            Some(Width::Word(ring)) => Numbers::Words(all(terms, ring)?),
            Some(Width::Big(ring)) => Numbers::Integers(all(terms, ring)?),
        })
    }

    /// The next residues, if they need no exact terms.
    fn next_residues(&mut self) -> Result<Option<Numbers>> {
        let Some((modulus, vector)) = self.modulus.as_ref().zip(self.residues.as_mut()) else {
            return Ok(None);
        };
        let len = (PART_BYTES / (modulus.modulus().bits() / 8 + 8)).max(1);
        let range = self.done..self.count.min(self.done + len);
        if_units(match (&modulus.ring, vector) {
            (Width::Word(ring), Numbers::Words(vector)) => {
                residues::terms(&self.steps, vector, range, ring).map(Numbers::Words)
            }
            (Width::Big(ring), Numbers::Integers(vector)) => {
                residues::terms(&self.steps, vector, range, ring).map(Numbers::Integers)
            }
            _ => unreachable!("the vector is of the ring"),
        })
    }

    fn next_part(&mut self) -> Result<Numbers> {
        if !self.initial.is_empty() {
            let initial = std::mem::take(&mut self.initial);
            return self.reduced(initial);
        }
        if let Some(part) = self.next_residues()? {
            self.done += part.len() as u64;
            return Ok(part);
        }
        self.residues = None;
        (self.window.done..self.done).try_for_each(|_| self.window.step(&self.steps))?;
        let mut terms = Vec::new();
        let mut bytes = 0;
        while self.done < self.count && bytes < PART_BYTES {
            self.window.step(&self.steps)?;
            let term = self.window.newest();
            bytes += (term.numer().bits() + term.denom().bits()) / 8 + size_of_val(&term) as u64;
            terms.push(term);
            self.done += 1;
        }
        self.reduced(terms)
    }
}

impl Iterator for Terms {
    type Item = Result<Numbers>;

    fn next(&mut self) -> Option<Result<Numbers>> {
        let has_more = !self.initial.is_empty() || self.done < self.count;
        has_more.then(|| self.next_part().inspect_err(|_| self.done = self.count))
    }
}

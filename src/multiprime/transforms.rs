//! One product over a set of primes, from any kind of operand to any kind of result.

use std::ops::Range;
use std::sync::Arc;

use super::garner::{Run, Step};
use super::primes::MOST_PRIMES;
use super::schedule::GROUP;
use super::tuning::{RECOMBINED_COEFFICIENTS, SIDE_BY_SIDE_BYTES};
use crate::error::Result;
use crate::kernel::field::Field;
use crate::kernel::tuning::THREADED_BYTES;
use crate::kernel::{Operand, Second, Table, TreeSize, cache, second_vectors};
use crate::runtime::parallel;
use crate::runtime::progress::{self, Task, Work};
use crate::runtime::scratch::Scratch;

/// A polynomial whose coefficients can be read mod any prime.
pub(super) trait Source<F: Field>: Sync {
    fn coefficients(&self) -> u64;
    /// Writes its vectors from `start` on, in [(H − 2)·p, (H + 2)·p] for the headroom H; the last is padded with zeros.
    fn read(&self, field: &F, start: usize, out: &mut [F::Block]);
}

/// What spills from one part of an integer result into the next.
pub(super) type Carry = [u64; 4];

/// A way to write coefficients, given their residues. It takes its words as bytes, so that what leads up to it is
/// compiled once for each field.
pub(super) trait Sink<F: Field>: Sync {
    /// The bytes that [`GROUP`] coefficients fill.
    fn group(&self) -> usize;
    /// Fills `out`. The carry counts only if `out` is a whole number of groups.
    fn write(&self, out: &mut [u8], run: Run<F>) -> Carry;
    /// Adds `carry` to `out`, and whatever that carries out to `last`.
    fn absorb(&self, _out: &mut [u8], _carry: Carry, _last: &mut Carry) {}
    /// What a product may use of `out` before it writes there.
    fn room<'a>(&self, _out: &'a mut [u8]) -> &'a mut [u64] {
        &mut []
    }
}

/// An operand in the transform domain. Only the plan that made it may use it.
pub(crate) struct Spectrum(Arrays);

/// The second factor of a product.
#[derive(Clone, Copy)]
pub(super) enum SecondFactor<'a, F: Field> {
    Same,
    Source(&'a dyn Source<F>),
    Spectrum(&'a Spectrum),
}

/// A product mod each prime.
pub(super) struct Residues(Arrays);

/// An array for each prime, `stride` vectors apart.
struct Arrays {
    scratch: Scratch,
    stride: usize,
}

/// Transforms of one size over each of a set of primes.
pub(super) struct Transforms<F: Field> {
    tree: TreeSize,
    count: usize,
    /// The first `count` are present.
    tables: [Option<Arc<Table<F>>>; MOST_PRIMES],
}

impl<F: Field> Transforms<F> {
    /// `primes` is a start of [`super::primes::PRIMES`], or any one prime with enough roots.
    pub(super) fn new(token: F::Token, primes: &[u64], tree: TreeSize) -> Result<Self> {
        let mut tables = [const { None }; MOST_PRIMES];
        for (table, &prime) in tables.iter_mut().zip(primes) {
            *table = Some(cache::table(token, prime, tree.size)?);
        }
        Ok(Self { tree, count: primes.len(), tables })
    }

    fn tables(&self) -> impl Iterator<Item = &Table<F>> {
        self.tables[..self.count].iter().flatten().map(Arc::as_ref)
    }

    fn is_large(&self) -> bool {
        self.tree.size * size_of::<F::Block>() >= THREADED_BYTES
    }

    /// Runs `job` for each prime on a whole tree, and on `spare` more vectors, which lie in `room` if they fit.
    ///
    /// Threads share least when each has a prime of its own. That takes more memory, so huge products
    /// take the primes in turn, each tree running over into the places of later primes.
    fn each_prime(
        &self,
        spare: usize,
        room: &mut [u64],
        job: impl Fn(usize, &Table<F>, &mut [F::Block], &mut [F::Block]) + Sync,
    ) -> Result<Arrays> {
        let TreeSize { size, used } = self.tree;
        let _task = Task::begin(self.is_large(), Work::Primes, || self.count as u64);
        let job = |k, table: &Table<F>, tree: &mut [F::Block], spare: &mut [F::Block]| {
            job(k, table, tree, spare);
            if self.is_large() {
                progress::advance(Work::Primes, 1);
            }
        };
        if parallel::threads(self.is_large()) > 1 && size * size_of::<F::Block>() <= SIDE_BY_SIDE_BYTES {
            let mut scratch = Scratch::new::<F::Block>(self.count * size)?;
            let trees = self.tables().zip(scratch.as_mut_slice().chunks_mut(size)).enumerate();
            let done = parallel::map(true, trees, |(k, (table, tree))| {
                Scratch::new::<F::Block>(spare).map(|mut spare| job(k, table, tree, spare.as_mut_slice()))
            });
            return done.into_iter().collect::<Result<()>>().map(|()| Arrays { scratch, stride: size });
        }
        let len = (self.count - 1) * used + size;
        let aligned = room.as_ptr().align_offset(size_of::<F::Block>());
        let room = room.get_mut(aligned..aligned.saturating_add(spare * size_of::<F::Block>() / 8));
        let mut scratch = Scratch::new::<F::Block>(len + if room.is_some() { 0 } else { spare })?;
        let (buffer, own) = scratch.as_mut_slice().split_at_mut(len);
        let spare = room.map_or(own, bytemuck::cast_slice_mut);
        parallel::enter(self.is_large(), || {
            for (k, table) in self.tables().enumerate() {
                job(k, table, &mut buffer[k * used..][..size], spare);
            }
        });
        Ok(Arrays { scratch, stride: used })
    }

    fn part<'a>(&self, Spectrum(arrays): &'a Spectrum, k: usize) -> &'a [F::Block] {
        &arrays.scratch.as_slice()[k * arrays.stride..][..self.tree.used]
    }

    pub(super) fn transform(&self, a: &dyn Source<F>) -> Result<Spectrum> {
        let job = |_, table: &Table<F>, out: &mut _, _: &mut _| {
            with_operand(table, a, 0..usize::MAX, |a| table.transform(out, self.tree.used, a))
        };
        self.each_prime(0, &mut [], job).map(Spectrum)
    }

    pub(super) fn multiply(&self, a: &dyn Source<F>, b: SecondFactor<F>) -> Result<Residues> {
        self.multiply_window(a, 0..usize::MAX, b, &mut [])
    }

    fn multiply_window(
        &self,
        a: &dyn Source<F>,
        window: Range<usize>,
        b: SecondFactor<F>,
        room: &mut [u64],
    ) -> Result<Residues> {
        let spare =
            if matches!(b, SecondFactor::Source(_)) { second_vectors::<F::Block>(self.tree) } else { 0 };
        let job = |k, table: &Table<F>, out: &mut _, spare: &mut _| {
            with_operand(table, a, window.clone(), |a| match b {
                SecondFactor::Same => table.multiply(out, self.tree.used, a, Second::Same),
                SecondFactor::Spectrum(b) => {
                    table.multiply(out, self.tree.used, a, Second::Spectrum(self.part(b, k)))
                }
                SecondFactor::Source(b) => with_operand(table, b, 0..usize::MAX, |b| {
                    table.multiply(out, self.tree.used, a, Second::Operand(b, spare))
                }),
            })
        };
        self.each_prime(spare, room, job).map(Residues)
    }

    /// Σ a·b over one or more pairs.
    pub(super) fn dot(&self, pairs: &[(&Spectrum, &Spectrum)]) -> Result<Residues> {
        let job = |k, table: &Table<F>, out: &mut _, _: &mut _| {
            let parts: Vec<_> = pairs.iter().map(|(a, b)| [self.part(a, k), self.part(b, k)]).collect();
            table.dot(out, self.tree.used, &parts)
        };
        self.each_prime(0, &mut [], job).map(Residues)
    }

    /// Fills `out` with the coefficients from vector `start` on. Each vector can be written once.
    pub(super) fn write(
        &self,
        residues: &mut Residues,
        start: usize,
        sink: &dyn Sink<F>,
        out: &mut [u8],
    ) -> Carry {
        let mut steps = [None; MOST_PRIMES];
        for (k, table) in self.tables().enumerate() {
            steps[k] = Some(Step::new(&table.field, k, self.tree.size));
        }
        let (chunk_vectors, chunk_bytes) =
            (RECOMBINED_COEFFICIENTS / F::LANES, RECOMBINED_COEFFICIENTS / GROUP * sink.group());
        let mut arrays: [&mut [F::Block]; MOST_PRIMES] = Default::default();
        for (array, all) in arrays
            .iter_mut()
            .zip(residues.0.scratch.as_mut_slice().chunks_mut(residues.0.stride).take(self.count))
        {
            *array = &mut all[start..];
        }
        let chunks = std::iter::repeat_with(|| {
            arrays
                .each_mut()
                .map(|array| array.split_off_mut(..chunk_vectors.min(array.len())).unwrap_or_default())
        });
        let written = write_parts(self.is_large(), sink, out, chunk_bytes, chunks, |out, chunk| {
            let vectors = (out.len() * GROUP).div_ceil(sink.group() * F::LANES);
            let residues = chunk.map(|residues| residues.get_mut(..vectors).unwrap_or_default());
            Ok::<_, std::convert::Infallible>(sink.write(out, Run { steps: &steps[..self.count], residues }))
        });
        let Ok(carry) = written;
        carry
    }

    /// The same from coefficient `start` on, for a sink that gives each coefficient bytes of its own.
    pub(super) fn write_from(
        &self,
        mut residues: Residues,
        start: usize,
        sink: &dyn Sink<F>,
        out: &mut [u8],
    ) {
        let width = sink.group() / GROUP;
        let (head, rest) = out.split_at_mut((start.wrapping_neg() % F::LANES * width).min(out.len()));
        if !head.is_empty() {
            let mut words = vec![0u64; (F::LANES * width).div_ceil(8)];
            let vector = &mut bytemuck::cast_slice_mut(&mut words)[..F::LANES * width];
            self.write(&mut residues, start / F::LANES, sink, vector);
            head.copy_from_slice(&vector[start % F::LANES * width..][..head.len()]);
        }
        self.write(&mut residues, start.div_ceil(F::LANES), sink, rest);
    }

    /// Fills `out` with the first coefficients of `long`·`short`, or of `long`², as scheduled.
    pub(super) fn product(
        &self,
        overlap: Option<usize>,
        (long, short): (&dyn Source<F>, Option<&dyn Source<F>>),
        sink: &dyn Sink<F>,
        out: &mut [u8],
    ) -> Result<()> {
        let (Some(overlap), Some(short)) = (overlap, short) else {
            let second = short.map_or(SecondFactor::Same, SecondFactor::Source);
            let mut residues = self.multiply_window(long, 0..usize::MAX, second, sink.room(out))?;
            self.write(&mut residues, 0, sink, out);
            return Ok(());
        };
        let short = self.transform(short)?;
        let stride = self.tree.size - overlap;
        let large = out.len() >= THREADED_BYTES;
        let _task = Task::begin(large, Work::Parts, || out.len() as u64);
        let window = |out: &mut [u8], index: usize| {
            let skipped = if index == 0 { 0 } else { overlap };
            let vectors = index * stride - skipped..(index + 1) * stride;
            let mut residues =
                self.multiply_window(long, vectors, SecondFactor::Spectrum(&short), &mut [])?;
            progress::advance(Work::Parts, out.len() as u64);
            Ok(self.write(&mut residues, skipped, sink, out))
        };
        write_parts(large, sink, out, stride * F::LANES / GROUP * sink.group(), 0.., window).map(drop)
    }
}

/// Lends the kernel the vectors of `source` in `window`, mod the prime of `table`.
fn with_operand<F: Field, R>(
    table: &Table<F>,
    source: &dyn Source<F>,
    window: Range<usize>,
    job: impl FnOnce(Operand<F::Block>) -> R,
) -> R {
    let end = window.end.min(source.coefficients().div_ceil(F::LANES as u64) as usize);
    let read = &|start: usize, out: &mut [F::Block]| source.read(&table.field, window.start + start, out);
    job(Operand { vectors: end.saturating_sub(window.start), read })
}

/// Writes `out` in independent parts of `len` bytes, each from its own input, then settles their carries.
fn write_parts<F: Field, I: Send, E: Send>(
    large: bool,
    sink: &dyn Sink<F>,
    out: &mut [u8],
    len: usize,
    mut inputs: impl Iterator<Item = I>,
    job: impl Fn(&mut [u8], I) -> Result<Carry, E> + Sync,
) -> Result<Carry, E> {
    if out.len() <= len {
        return inputs.next().map_or(Ok(Carry::default()), |input| job(out, input));
    }
    let carries = parallel::map(large, out.chunks_mut(len).zip(inputs), |(out, input)| job(out, input));
    let mut carries = carries.into_iter().collect::<Result<Vec<_>, E>>()?;
    let mut last = carries.pop().unwrap_or_default();
    for (part, carry) in carries.into_iter().enumerate() {
        sink.absorb(&mut out[(part + 1) * len..], carry, &mut last);
    }
    Ok(last)
}

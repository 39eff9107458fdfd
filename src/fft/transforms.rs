//! One product of one length, from any kind of operand to any kind of result.
//!
//! Coefficient j of a polynomial mod x^2N + 1 is the real part of point j if j < N, and else the imaginary part
//! of point j − N. That is its residue mod x^N − i, which determines it since it is real. Operands are read,
//! and results written, a band of columns at a time, so that the top pass finds them in the cache.

use std::sync::Arc;

use super::bound;
use super::complex::Points;
use super::length::Length;
use super::passes::{Band, Top, bands, rows, top};
use super::table::Table;
use super::tuning::{BAND_POINTS, THREADED_BYTES, UNBANDED_BYTES};
use super::walk::{Factor, MOST_PLANES, Place, Walk, planes_in, room_vectors};
use crate::arch::{DoubleLanes, ROUNDER};
use crate::error::Result;
use crate::runtime::parallel;
use crate::runtime::progress::{self, Task, Work};
use crate::runtime::scratch::Scratch;

/// Runs of coefficients start at multiples of this many vectors.
pub(super) const TILE: usize = 8;
/// Arrays lie this many vectors apart, so that their points fall in different sets of the cache.
const GAP: usize = 9;

/// A value for each plane of an operand.
pub(super) type Planes<T> = [T; MOST_PLANES];

/// A polynomial whose coefficients are cut into digits, one for each plane.
pub(super) trait Source<S: DoubleLanes>: Sync {
    fn planes(&self) -> usize;
    fn coefficients(&self) -> u64;
    /// Writes the digits from vector `start` on to the real (0) or imaginary (1) `part` of each plane, and
    /// adds their squares to `squares`. The planes have whole tiles, and each tile has some coefficient.
    fn read(
        &self,
        simd: S,
        start: usize,
        planes: &mut [&mut [Points<S>]],
        part: usize,
        squares: &mut Planes<f64>,
    );
}

/// Consecutive coefficients of a product, before they are scaled and rounded.
pub(super) struct Run<'a, S: DoubleLanes> {
    pub(super) planes: &'a [&'a [Points<S>]],
    pub(super) part: usize,
    /// How many at the start are not wanted.
    pub(super) skipped: usize,
    pub(super) scale: f64,
}

/// A way to write coefficients.
pub(super) trait Sink<S: DoubleLanes>: Sync {
    /// The bytes that so many coefficients fill.
    fn bytes(&self, coefficients: usize) -> usize;
    /// Fills `out`, and returns what it carries out, which counts only if it ends with a whole tile.
    fn write(&self, simd: S, out: &mut [u8], run: Run<S>, carry: i64) -> i64;
    /// Adds `carry` to `out`, and returns what that carries out.
    fn absorb(&self, _out: &mut [u8], _carry: i64) -> i64 {
        0
    }
}

/// An operand in the transform domain. Only the plan that made it may use it.
pub(crate) struct Spectrum {
    scratch: Scratch,
    length: Length,
    norms: Planes<f64>,
    planes: usize,
}

impl Spectrum {
    pub(crate) fn negated(mut self) -> Self {
        self.scratch.as_mut_slice::<u64>().iter_mut().for_each(|bits| *bits ^= 1 << 63);
        self
    }
}

/// The second factor of a product.
#[derive(Clone, Copy)]
pub(super) enum Second<'a, S: DoubleLanes> {
    Same,
    Source(&'a dyn Source<S>),
    Spectrum(&'a Spectrum),
}

/// Where a product goes: its coefficients from `skipped` on, as far as `out` has room.
pub(super) struct Target<'a, S: DoubleLanes> {
    pub(super) sink: &'a dyn Sink<S>,
    pub(super) skipped: usize,
    pub(super) out: &'a mut [u8],
}

/// What a product carried out of its target; or `None`, with nothing written, if the bound does not prove it.
pub(super) type Proved = Option<i64>;

pub(super) fn as_planned(proved: Proved) -> i64 {
    proved.expect("a plan holds for any operands of the sizes that it was made for")
}

/// Transforms of one length.
pub(super) struct Transforms<S: DoubleLanes> {
    simd: S,
    table: Arc<Table<S>>,
}

impl<S: DoubleLanes> Transforms<S> {
    pub(super) fn new(simd: S, length: Length) -> Result<Self> {
        assert_eq!(length.lanes, S::DOUBLES);
        Ok(Self { simd, table: Table::get(length)? })
    }

    fn vectors(&self) -> usize {
        self.table.length.vectors()
    }

    fn is_large(&self) -> bool {
        self.vectors() * size_of::<Points<S>>() >= THREADED_BYTES
    }

    fn is_banded(&self) -> bool {
        self.vectors() * size_of::<Points<S>>() > UNBANDED_BYTES
    }

    /// Lends `job` so many arrays, and the room for a walk with so many outputs. Returns their memory too.
    fn with_arrays<R>(
        &self,
        count: usize,
        outputs: usize,
        job: impl FnOnce(&mut [&mut [Points<S>]], &mut [Points<S>]) -> Result<R> + Send,
    ) -> Result<(Scratch, R)>
    where
        R: Send,
    {
        let stride = self.vectors() + GAP;
        let mut scratch = Scratch::new::<Points<S>>(count * stride + room_vectors(outputs))?;
        let (mut memory, room) = scratch.as_mut_slice().split_at_mut(count * stride);
        let mut arrays: [&mut [Points<S>]; 2 * MOST_PLANES] = Default::default();
        for array in &mut arrays[..count] {
            *array = &mut memory.split_off_mut(..stride).expect("room for each")[..self.vectors()];
        }
        let result = parallel::enter(self.is_large(), || job(&mut arrays[..count], room))?;
        Ok((scratch, result))
    }

    pub(super) fn transform(&self, source: &dyn Source<S>) -> Result<Spectrum> {
        let planes = source.planes();
        let (scratch, norms) = self.with_arrays(planes, 0, |arrays, room| {
            let norms = self.read(source, 0, arrays);
            let walk = Walk { simd: self.simd, table: &self.table, inputs: planes, outputs: 0, pairs: &[] };
            walk.run(arrays, room, self.is_large()).map(|()| norms)
        })?;
        Ok(Spectrum { scratch, length: self.table.length, norms, planes })
    }

    fn kept<'a>(&self, spectrum: &'a Spectrum) -> Factor<'a, S> {
        assert_eq!(spectrum.length, self.table.length);
        let place = Place::Kept { planes: spectrum.scratch.as_slice(), stride: self.vectors() + GAP };
        Factor { norms: &spectrum.norms[..spectrum.planes], place }
    }

    /// Multiplies by `second` as much of `first`, from vector `start` on, as one period holds.
    pub(super) fn multiply(
        &self,
        first: &dyn Source<S>,
        start: usize,
        second: Second<S>,
        target: Target<S>,
    ) -> Result<Proved> {
        let planes = first.planes();
        let (inputs, second_planes) = match second {
            Second::Same => (planes, planes),
            Second::Source(source) => (planes + source.planes(), source.planes()),
            Second::Spectrum(spectrum) => (planes, spectrum.planes),
        };
        let outputs = planes + second_planes - 1;
        let product = self.with_arrays(inputs.max(outputs), outputs, |arrays, room| {
            let norms = self.read(first, start, &mut arrays[..planes]);
            let a = Factor { norms: &norms[..planes], place: Place::Arrays(0) };
            let second_norms;
            let b = match second {
                Second::Same => a,
                Second::Source(source) => {
                    second_norms = self.read(source, 0, &mut arrays[planes..inputs]);
                    Factor { norms: &second_norms[..second_planes], place: Place::Arrays(planes) }
                }
                Second::Spectrum(spectrum) => self.kept(spectrum),
            };
            self.finish(
                Walk { simd: self.simd, table: &self.table, inputs, outputs, pairs: &[[a, b]] },
                arrays,
                room,
                target,
            )
        });
        product.map(|(_, proved)| proved)
    }

    /// Σ a·b over one or more pairs.
    pub(super) fn dot(&self, pairs: &[[&Spectrum; 2]], target: Target<S>) -> Result<Proved> {
        let outputs = pairs.iter().map(|[a, b]| a.planes + b.planes - 1).max().expect("a pair");
        let pairs = Vec::from_iter(pairs.iter().map(|pair| pair.map(|spectrum| self.kept(spectrum))));
        let walk = Walk { simd: self.simd, table: &self.table, inputs: 0, outputs, pairs: &pairs };
        let sum = self.with_arrays(outputs, outputs, |arrays, room| self.finish(walk, arrays, room, target));
        sum.map(|(_, proved)| proved)
    }

    /// The one place where products are made, and so the one place that checks the bound.
    fn finish(
        &self,
        walk: Walk<S>,
        arrays: &mut [&mut [Points<S>]],
        room: &mut [Points<S>],
        target: Target<S>,
    ) -> Result<Proved> {
        let mut error: f64 = 0.0;
        for k in 0..walk.outputs {
            let mut summands = 0;
            let mut norms = 0.0;
            for pair @ [a, b] in walk.pairs {
                summands += planes_in(k, pair).len();
                norms += planes_in(k, pair).map(|i| a.norms[i] * b.norms[k - i]).sum::<f64>();
            }
            error = error.max(bound::error(self.table.length, summands, norms));
        }
        if !bound::is_exact(error) {
            return Ok(None);
        }
        walk.run(arrays, room, self.is_large())?;
        Ok(Some(self.write(&mut arrays[..walk.outputs], error, target)))
    }

    /// The band of each plane, for one band of columns after another.
    fn bands<'a>(&self, planes: &'a mut [&mut [Points<S>]]) -> impl Iterator<Item = Vec<Band<'a, S>>> {
        let row = self.table.length.row;
        let width = BAND_POINTS / S::DOUBLES;
        let mut planes = Vec::from_iter(planes.iter_mut().map(|plane| bands::<S>(plane, row, width)));
        (0..row.div_ceil(width)).map(move |_| planes.iter_mut().flat_map(Iterator::next).collect())
    }

    /// Reads one period of `source` from vector `start` on, does the top pass, and returns the norms.
    fn read(&self, source: &dyn Source<S>, start: usize, planes: &mut [&mut [Points<S>]]) -> Planes<f64> {
        let Self { simd, table } = self;
        let row = table.length.row;
        let end = source.coefficients().div_ceil((TILE * S::DOUBLES) as u64) as usize * TILE;
        let is_real = end <= start + self.vectors();
        let kind = if is_real { Top::SplitReal } else { Top::Split };
        let read_run = |first: usize, planes: &mut [&mut [Points<S>]], squares: &mut Planes<f64>| {
            for part in 0..2 - usize::from(is_real) {
                let first = start + part * self.vectors() + first;
                let count = planes.len();
                let mut given: Planes<&mut [Points<S>]> = Default::default();
                for (given, plane) in given.iter_mut().zip(&mut *planes) {
                    let zeros;
                    (*given, zeros) = plane.split_at_mut(end.saturating_sub(first).min(plane.len()));
                    simd.vectorize(
                        #[inline(always)]
                        || zeros.iter_mut().for_each(|points| points[part] = simd.splat(0.0)),
                    );
                }
                if first < end {
                    source.read(*simd, first, &mut given[..count], part, squares);
                }
            }
        };

        let mut squares = Planes::default();
        if !self.is_banded() {
            read_run(0, planes, &mut squares);
            for plane in planes.iter_mut() {
                top(*simd, table, &mut rows(plane, row), kind);
            }
        } else {
            let each_band =
                parallel::map(self.is_large(), self.bands(planes).enumerate(), |(index, mut bands)| {
                    let mut squares = Planes::default();
                    for k in 0..table.length.radix {
                        let mut run: Planes<&mut [Points<S>]> = Default::default();
                        run.iter_mut().zip(&mut bands).for_each(|(run, band)| *run = band[k]);
                        read_run(
                            k * row + index * (BAND_POINTS / S::DOUBLES),
                            &mut run[..source.planes()],
                            &mut squares,
                        );
                    }
                    bands.iter_mut().for_each(|band| top(*simd, table, band, kind));
                    squares
                });
            for band in each_band {
                squares.iter_mut().zip(band).for_each(|(sum, squares)| *sum += squares);
            }
        }
        squares[..planes.len()].iter_mut().for_each(|sum| *sum = sum.sqrt());
        squares
    }

    /// Does the last pass, writes the coefficients, and returns what they carry out.
    fn write(&self, planes: &mut [&mut [Points<S>]], error: f64, target: Target<S>) -> i64 {
        let Self { simd, table } = self;
        let Target { sink, skipped, out } = target;
        let length = table.length;
        let scale = length.leaf_terms() as f64 / length.points() as f64;
        let merge = |band: &mut Band<S>| {
            top(*simd, table, band, Top::Merge);
            debug_assert!(band.iter().all(|row| is_near_integers(*simd, row, scale, error)));
        };
        let write_run = |planes: &mut dyn Iterator<Item = &[Points<S>]>, part, piece: &mut Piece, carry| {
            let mut slices: [&[Points<S>]; 2 * MOST_PLANES] = Default::default();
            let count = slices.iter_mut().zip(planes).map(|(slice, plane)| *slice = plane).count();
            let run = Run { planes: &slices[..count], part, skipped: piece.skipped, scale };
            piece.carry = if piece.out.is_empty() { carry } else { sink.write(*simd, piece.out, run, carry) };
        };
        let mut rest = Piece { out, skipped, carry: 0 };

        if !self.is_banded() {
            for plane in planes.iter_mut() {
                merge(&mut rows(plane, length.row));
            }
            return (0..2).fold(0, |carry, part| {
                let mut piece = rest.split_off(length.points() as usize, sink);
                write_run(&mut planes.iter().map(|plane| &**plane), part, &mut piece, carry);
                piece.carry
            });
        }

        let run_len = BAND_POINTS.min(length.row * S::DOUBLES);
        let band_count = length.row * S::DOUBLES / run_len;
        let mut pieces =
            Vec::from_iter((0..2 * length.radix * band_count).map(|_| rest.split_off(run_len, sink)));
        let mut rows = Vec::from_iter(pieces.chunks_mut(band_count).map(|row| row.iter_mut()));
        let columns = std::iter::repeat_with(|| Vec::from_iter(rows.iter_mut().flat_map(Iterator::next)));
        parallel::for_each(self.is_large(), self.bands(planes).zip(columns), |(mut bands, pieces)| {
            bands.iter_mut().for_each(merge);
            for (index, piece) in pieces.into_iter().enumerate() {
                let row = index % length.radix;
                write_run(&mut bands.iter().map(|band| &*band[row]), index / length.radix, piece, 0);
            }
        });
        settle(&mut pieces, sink)
    }

    /// Fills `out` with the first coefficients of `long`·`short`, which passes through in windows. Each overlaps
    /// the last by `overlap` vectors, a whole number of tiles, where the product wraps and is thrown away.
    pub(super) fn in_windows(
        &self,
        overlap: usize,
        [long, short]: [&dyn Source<S>; 2],
        sink: &dyn Sink<S>,
        out: &mut [u8],
    ) -> Result<bool> {
        let short = self.transform(short)?;
        let stride = 2 * self.vectors() - overlap;
        let large = out.len() >= THREADED_BYTES;
        let _task = Task::begin(large, Work::Parts, || out.len() as u64);
        // The first window has nothing to overlap, so it ends early enough that nothing wraps.
        let head = Head { source: long, vectors: stride };
        let windows = out.chunks_mut(sink.bytes(stride * S::DOUBLES)).enumerate();
        let pieces = parallel::map(large, windows, |(index, out)| {
            let (source, skipped) = if index == 0 { (&head as &dyn Source<S>, 0) } else { (long, overlap) };
            let target = Target { sink, skipped: skipped * S::DOUBLES, out };
            let proved = self.multiply(source, index * stride - skipped, Second::Spectrum(&short), target)?;
            progress::advance(Work::Parts, out.len() as u64);
            Ok(proved.map(|carry| Piece { out, skipped: 0, carry }))
        });
        let pieces: Option<Vec<_>> = pieces.into_iter().collect::<Result<_>>()?;
        Ok(pieces.map(|mut pieces| settle(&mut pieces, sink)).is_some())
    }
}

/// The first vectors of a source.
struct Head<'a, S: DoubleLanes> {
    source: &'a dyn Source<S>,
    vectors: usize,
}

impl<S: DoubleLanes> Source<S> for Head<'_, S> {
    fn planes(&self) -> usize {
        self.source.planes()
    }

    fn coefficients(&self) -> u64 {
        self.source.coefficients().min((self.vectors * S::DOUBLES) as u64)
    }

    fn read(
        &self,
        simd: S,
        start: usize,
        planes: &mut [&mut [Points<S>]],
        part: usize,
        squares: &mut Planes<f64>,
    ) {
        self.source.read(simd, start, planes, part, squares);
    }
}

/// The part of a result that one run of coefficients fills.
struct Piece<'a> {
    out: &'a mut [u8],
    skipped: usize,
    carry: i64,
}

impl Piece<'_> {
    /// Takes away what the first so many coefficients fill.
    fn split_off<S: DoubleLanes>(&mut self, coefficients: usize, sink: &dyn Sink<S>) -> Self {
        let skipped = self.skipped.min(coefficients);
        self.skipped -= skipped;
        let len = sink.bytes(coefficients - skipped).min(self.out.len());
        Self { out: self.out.split_off_mut(..len).expect("no more than there is"), skipped, carry: 0 }
    }
}

/// Adds what each piece carried out to the next, and returns what the last one does.
fn settle<S: DoubleLanes>(pieces: &mut [Piece], sink: &dyn Sink<S>) -> i64 {
    pieces.iter_mut().fold(0, |carry, piece| sink.absorb(piece.out, carry) + piece.carry)
}

/// Whether the real error is within its bound. No product relies on this.
fn is_near_integers<S: DoubleLanes>(simd: S, points: &[Points<S>], scale: f64, error: f64) -> bool {
    simd.vectorize(
        #[inline(always)]
        || {
            let [scale, rounder, error] = [simd.splat(scale), simd.splat(ROUNDER), simd.splat(error)];
            let mut is_near = true;
            for &value in points.as_flattened() {
                let nearest = simd.sub(simd.mul_add(value, scale, rounder), rounder);
                is_near &= simd.all_within(simd.neg_mul_add(value, scale, nearest), error);
            }
            is_near
        },
    )
}

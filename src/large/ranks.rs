//! Blocks in the memory of MPI ranks.
//!
//! Each rank keeps its share of the rows. The ranks work on one band each, and after it exchange that band's
//! blocks by all-to-all, a few residues for each pair of ranks at a time. A residue has about √n/11 limbs
//! for a product of n, so a parcel is far below MPI's limit on a count.
//!
//! Before each exchange the ranks [`agree`] that all is well. A rank that fails leaves the product and
//! disagrees once, which the others meet wherever they are. So none waits for ever.

use std::fmt::Display;
use std::fs::File;
use std::panic::{AssertUnwindSafe, catch_unwind};

use mpi::collective::SystemOperation;
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, CommunicatorCollectives, Root};

use super::files::{Operand, Traffic};
use super::plan::Plan;
use super::product::{Blocks, Compute, Product, Report, Transfer, measure, share};
use super::tuning::PARCEL_RESIDUES;
use crate::error::{Error, Result, invalid, zeroed};
use crate::modular::random_prime;
use crate::os::disk::drop_cached_pages;
use crate::runtime::Context;
use crate::runtime::scratch::Scratch;

/// The exit status of a Rust program that panics.
const PANICKED: i32 = 101;

/// Replaces the contents of `out` with a·b, as [`Scratch::mul`](super::Scratch::mul) does, in the memory of all
/// the ranks of `world`. Each of them must call this.
///
/// All must see the same operands, and have the same `out` open for reading and writing, on a file system that
/// shows each what the others have written. MPI is called from this thread only. After an error `out` holds rubbish.
/// A panic on one rank aborts the whole job with status 101, since the others would wait for ever.
///
/// For a result of n bytes and r ranks, each takes O(n log n / r) time, holds about 4.3n/r bytes, and sends up to 6.4n/r.
///
/// # Errors
///
/// [`Error::MemoryLimit`], [`Error::OutOfMemory`], [`Error::Io`], [`Error::Cancelled`], [`Error::TooLarge`],
/// [`Error::VerificationFailed`], and [`Error::InvalidArgument`] for operands whose lengths differ between ranks.
/// They come as from [`agree`], so every rank has an error if one has.
///
/// ```
/// use std::fs::{self, File};
/// use cyclotome::{Context, large};
///
/// let universe = mpi::initialize().unwrap();
/// # let directory = tempfile::tempdir()?;
/// # let path = directory.path().join("product");
/// let out = File::options().read(true).write(true).create(true).truncate(false).open(&path)?;
/// large::mul_across(&universe.world(), &vec![0, 1], &vec![255, 2], &out, &Context::new())?;
/// assert_eq!(fs::read(&path)?, [0, 255, 2]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn mul_across(
    world: &SimpleCommunicator,
    a: &dyn Operand,
    b: &dyn Operand,
    out: &File,
    context: &Context,
) -> Result<Report> {
    let spans_machines = world.split_shared(0).size() < world.size();
    let mut group = Group { world, spans_machines, failure: None };
    let job = AssertUnwindSafe(|| context.run(|| multiply(&mut group, [a, b], out, context)).flatten());
    let outcome = catch_unwind(job).unwrap_or_else(|_| world.abort(PANICKED));
    group.failure.map_or_else(|| agree(world, outcome), Err)
}

/// Shares the outcome of a step that every rank of `world` has taken, so that all go on or all stop.
///
/// # Errors
///
/// If any rank has an error, the first such rank keeps its own, and the others get [`Error::RankFailed`] with its text.
///
/// ```
/// use cyclotome::{Error, large};
///
/// let universe = mpi::initialize().unwrap();
/// assert_eq!(large::agree(&universe.world(), Ok::<_, Error>(7)), Ok(7));
/// ```
pub fn agree<T, E: Display + From<Error>>(world: &SimpleCommunicator, outcome: Result<T, E>) -> Result<T, E> {
    let (own, mut first) = (if outcome.is_err() { world.rank() } else { world.size() }, 0);
    world.all_reduce_into(&own, &mut first, SystemOperation::min());
    if first == world.size() {
        return outcome;
    }
    let mut cause = outcome.as_ref().err().map(E::to_string).unwrap_or_default().into_bytes();
    let (root, mut len) = (world.process_at_rank(first), cause.len());
    root.broadcast_into(&mut len);
    cause.resize(len, 0);
    root.broadcast_into(&mut cause[..]);
    let cause = String::from_utf8_lossy(&cause).into_owned();
    if first == own { outcome } else { Err(Error::RankFailed { rank: first as usize, cause }.into()) }
}

fn multiply(group: &mut Group, operands: [&dyn Operand; 2], out: &File, context: &Context) -> Result<Report> {
    let (lens, factors) = measure(operands)?;
    let mut first = [lens[0], lens[1], factors as u64, random_prime(), random_prime()];
    group.broadcast(0, &mut first)?;
    if first[..3] != [lens[0], lens[1], factors as u64] {
        return invalid("the length of the operands", format!("{lens:?} bytes"), "rank 0 has other operands");
    }
    let rank = (group.world.rank() as usize, group.world.size() as usize);
    let plan = Plan::all(lens, rank.1).next().expect("one plan at least");
    let rows = share(plan.rows(), rank).len().saturating_mul(factors).saturating_mul(plan.row_limbs());
    let parcels = rank.1 * plan.width().min(PARCEL_RESIDUES) * plan.stride();
    context.allow(
        "a rank's share of the product",
        plan.memory(1) + 8.0 * (rows as f64 + 2.0 * parcels as f64),
    )?;
    let mut ranks = Ranks {
        group,
        rank,
        plan,
        factors,
        rows: Scratch::new::<u64>(rows)?,
        band: Scratch::new::<u64>(plan.buffer_limbs())?,
        parcels: [zeroed(parcels)?, zeroed(parcels)?],
        sent: 0,
    };
    let product = Product { plan, factors: &operands[..factors], out, traffic: &Traffic::default(), context };
    let check = product.check([first[3], first[4]], &mut ranks)?;
    product.run(check, &mut ranks)?;
    Ok(Report { sent: ranks.sent, ..product.report() })
}

struct Group<'a> {
    world: &'a SimpleCommunicator,
    spans_machines: bool,
    /// That of another rank, after which none listens any more.
    failure: Option<Error>,
}

impl Group<'_> {
    fn meet(&mut self) -> Result<()> {
        agree(self.world, Ok(())).inspect_err(|failure: &Error| self.failure = Some(failure.clone()))
    }

    fn broadcast(&mut self, from: usize, words: &mut [u64]) -> Result<()> {
        self.meet().map(|()| self.world.process_at_rank(from as i32).broadcast_into(words))
    }
}

struct Ranks<'a, 'w> {
    group: &'a mut Group<'w>,
    rank: (usize, usize),
    plan: Plan,
    factors: usize,
    /// This rank's rows, each followed by that of the second factor.
    rows: Scratch,
    band: Scratch,
    /// One to each rank, and one from each.
    parcels: [Vec<u64>; 2],
    sent: u64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Towards {
    Rows,
    Bands,
}

impl Ranks<'_, '_> {
    /// The rounds in which every rank gets through its bands, and this rank's band in each, while it has any.
    fn rounds(&self) -> impl Iterator<Item = (usize, Option<usize>)> + use<> {
        let mut bands = share(self.plan.bands(), self.rank);
        (0..self.plan.bands().div_ceil(self.rank.1)).map(move |round| (round, bands.next()))
    }

    /// Moves the blocks of this round's bands between those bands and the rows of a factor.
    fn exchange(&mut self, round: usize, factor: usize, towards: Towards) -> Result<()> {
        self.group.meet()?;
        let (plan, (rank, ranks)) = (self.plan, self.rank);
        let nth = |count, rank, n| share(count, (rank, ranks)).nth(n);
        let (rows, band) = (self.rows.as_mut_slice::<u64>(), self.band.as_mut_slice::<u64>());
        let (source, target) = if towards == Towards::Rows { (band, rows) } else { (rows, band) };
        let [outgoing, incoming] = &mut self.parcels;
        let len = outgoing.len() / ranks;
        for row in 0..plan.rows().div_ceil(ranks) {
            for column in (0..plan.block_limbs()).step_by(len) {
                // Where this rank has the residues that it shares with a peer: in its band, or in its rows.
                let place = |peer: usize, is_in_band: bool| {
                    let (row_owner, band_owner) = if is_in_band { (peer, rank) } else { (rank, peer) };
                    let (whole_row, band) =
                        nth(plan.rows(), row_owner, row).zip(nth(plan.bands(), band_owner, round))?;
                    let block = if is_in_band {
                        whole_row
                    } else {
                        (row * self.factors + factor) * plan.bands() + band
                    };
                    let start = block * plan.block_limbs() + column;
                    Some(start..start + len)
                };
                for (peer, parcel) in outgoing.chunks_mut(len).enumerate() {
                    if let Some(place) = place(peer, towards == Towards::Rows) {
                        parcel.copy_from_slice(&source[place]);
                    }
                }
                self.group.world.all_to_all_into(&outgoing[..], &mut incoming[..]);
                self.sent += 8 * ((ranks - 1) * len) as u64;
                for (peer, parcel) in incoming.chunks(len).enumerate() {
                    if let Some(place) = place(peer, towards == Towards::Bands) {
                        target[place].copy_from_slice(parcel);
                    }
                }
            }
        }
        Ok(())
    }
}

impl Blocks for Ranks<'_, '_> {
    fn scatter(&mut self, factor: usize, read: Transfer, transform: Compute) -> Result<()> {
        self.rounds().try_for_each(|(round, band)| {
            let data = self.band.as_mut_slice();
            band.map_or(Ok(()), |band| read(band, data).and_then(|()| transform(band, data)))?;
            self.exchange(round, factor, Towards::Rows)
        })
    }

    fn multiply(&mut self, convolve: Compute) -> Result<()> {
        let rows = self.rows.as_mut_slice().chunks_mut(self.factors * self.plan.row_limbs());
        share(self.plan.rows(), self.rank).zip(rows).try_for_each(|(row, data)| convolve(row, data))
    }

    fn gather(&mut self, transform: Compute, write: Transfer) -> Result<()> {
        self.rounds().try_for_each(|(round, band)| {
            self.exchange(round, 0, Towards::Bands)?;
            let data = self.band.as_mut_slice();
            band.map_or(Ok(()), |band| transform(band, data).and_then(|()| write(band, data)))
        })
    }

    fn rank(&self) -> (usize, usize) {
        self.rank
    }

    fn broadcast(&mut self, from: usize, words: &mut [u64]) -> Result<()> {
        self.group.broadcast(from, words)
    }

    fn refresh(&self, out: &File) {
        if self.group.spans_machines {
            drop_cached_pages(out);
        }
    }
}

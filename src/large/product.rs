//! Schönhage–Strassen's product in matrix form, over any place that keeps the matrices.
//!
//! With C columns, an operand is the polynomial Σ t^c·P_c(t^C), where column c holds P_c. Let w be a root
//! of unity whose order is C times the height.
//!
//! 1. Transforming each column leaves in some row the operand mod t^C − w^(Ck). Multiplying column c of
//!    that row by w^(ck) turns the modulus into t^C − 1.
//! 2. Each row of one operand is convolved cyclically with that row of the other.
//! 3. The first pass is undone, and the terms, which overlap by half, are added up into the result.

use std::fs::File;
use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;

use super::files::{Operand, Traffic, cannot, sync};
use super::plan::Plan;
use crate::error::{Error, Result, zeroed};
use crate::fermat::plan::RingPlan;
use crate::fermat::product::finish_product;
use crate::fermat::residue::normalize;
use crate::fermat::transform::{Root, Slot, forward, inverse};
use crate::fermat::tuning::{Costs, PARALLEL_LIMBS};
use crate::kernel::radix2::reversed_index;
use crate::limbs;
use crate::modular::Modulus;
use crate::runtime::progress::{self, Task, Work};
use crate::runtime::{Context, parallel};

/// What a product took, on this rank.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    /// The bytes read from the operands, the scratch files and the result.
    pub read: u64,
    /// The bytes written to the scratch files and the result.
    pub written: u64,
    /// The bytes sent to other ranks.
    pub sent: u64,
    /// Whether the work of an earlier call was taken up.
    pub resumed: bool,
    /// Whether scratch data was found damaged, and computed again.
    pub repaired: bool,
}

/// Arithmetic on the band or the row of this number, in a buffer of [`Plan::buffer_limbs`].
pub(super) type Compute<'a> = &'a mut dyn FnMut(usize, &mut [u64]) -> Result<()>;
/// Reading or writing of the same, which may run beside the arithmetic on another.
pub(super) type Transfer<'a> = &'a (dyn Fn(usize, &mut [u64]) -> Result<()> + Sync);

/// Keeps the matrices between passes. Each pass takes this rank's [`share`] of the bands or rows, in order.
pub(super) trait Blocks {
    /// Reads each band of a factor, transforms it, and keeps its blocks.
    fn scatter(&mut self, factor: usize, read: Transfer, transform: Compute) -> Result<()>;

    /// Lends each row, followed by that of the second factor if there is one, and keeps what replaces the first.
    fn multiply(&mut self, convolve: Compute) -> Result<()>;

    /// Fetches each band of the product, transforms it, and writes it.
    fn gather(&mut self, transform: Compute, write: Transfer) -> Result<()>;

    /// How many of the steps are done already: the first factor, the second, the rows.
    fn steps_done(&self) -> usize {
        0
    }

    /// The number of this rank, and how many there are.
    fn rank(&self) -> (usize, usize) {
        (0, 1)
    }

    /// Gives every rank the `words` of rank `from`, once all have come this far.
    fn broadcast(&mut self, _from: usize, _words: &mut [u64]) -> Result<()> {
        Ok(())
    }

    /// Makes the next reads of `out` show what is stored. Each machine's copy of a shared file may differ from that.
    fn refresh(&self, _out: &File) {}
}

/// The part of `count` things that falls to a rank.
pub(super) fn share(count: usize, (rank, ranks): (usize, usize)) -> Range<usize> {
    let edge = |rank: usize| (count as u64 * rank as u64 / ranks as u64) as usize;
    edge(rank)..edge(rank + 1)
}

/// Two random primes, and each operand modulo them. It also tells one pair of operands from another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Check {
    pub(super) primes: [u64; 2],
    pub(super) residues: [[u64; 2]; 2],
}

/// One product, and the files that it reads and writes.
pub(super) struct Product<'a> {
    pub(super) plan: Plan,
    /// Only one for a square.
    pub(super) factors: &'a [&'a dyn Operand],
    pub(super) out: &'a File,
    pub(super) traffic: &'a Traffic,
    pub(super) context: &'a Context<'a>,
}

const NAMES: [&str; 2] = ["the first operand", "the second operand"];
const RESULT: &str = "the result";

/// The bytes of each operand, and how many of them are distinct.
pub(super) fn measure([a, b]: [&dyn Operand; 2]) -> Result<([u64; 2], usize)> {
    let lens =
        [a.byte_len().map_err(cannot("read", NAMES[0]))?, b.byte_len().map_err(cannot("read", NAMES[1]))?];
    let (size, limit) = (lens[0].max(lens[1]).into(), 1 << 60);
    if size > limit {
        return Err(Error::TooLarge { what: "the bytes of an operand", size, limit });
    }
    // Operands of no size can share an address and yet differ.
    let is_square = std::ptr::eq(a, b) && size_of_val(a) > 0;
    Ok((lens, if is_square { 1 } else { 2 }))
}

impl Product<'_> {
    /// Reads the operands, for the check of the result.
    pub(super) fn check(&self, primes: [u64; 2], blocks: &mut dyn Blocks) -> Result<Check> {
        let mut residues = [[0; 2]; 2];
        for (factor, &operand) in self.factors.iter().enumerate() {
            let (found, _) = self.residues(operand, NAMES[factor], self.plan.lens[factor], primes, blocks)?;
            residues[factor..].fill(found);
        }
        Ok(Check { primes, residues })
    }

    /// Writes the product, reads it back, and cuts off its zero top bytes.
    pub(super) fn run(&self, check: Check, blocks: &mut dyn Blocks) -> Result<()> {
        self.passes(blocks)?;
        blocks.refresh(self.out);
        let (Check { primes, residues: [a, b] }, len) = (check, 8 * self.plan.product_limbs());
        let (product, len) = self.residues(self.out, RESULT, len, primes, blocks)?;
        if let Some(i) = (0..2).find(|&i| Modulus::new(primes[i]).mul(a[i], b[i]) != product[i]) {
            return Err(Error::VerificationFailed { prime: primes[i] });
        }
        if blocks.rank().0 == 0 { self.out.set_len(len).map_err(cannot("write", RESULT)) } else { Ok(()) }
    }

    pub(super) fn report(&self) -> Report {
        let Traffic { read, written } = self.traffic;
        Report { read: read.load(Relaxed), written: written.load(Relaxed), ..Report::default() }
    }

    fn passes(&self, blocks: &mut dyn Blocks) -> Result<()> {
        let (plan, done, rank) = (&self.plan, blocks.steps_done(), blocks.rank());
        let (bands, rows) = (share(plan.bands(), rank), share(plan.rows(), rank));
        let (factors, multiplies) = (done..self.factors.len(), done < 3);
        // A pass over the rows takes about as long as four over the bands.
        let (band_work, row_work) = (plan.rows(), 4 * plan.bands());
        let work =
            (factors.len() + 1) * bands.len() * band_work + usize::from(multiplies) * rows.len() * row_work;
        let _task = Task::begin(true, Work::Blocks, || work as u64);

        for factor in factors {
            blocks.scatter(factor, &|band, data| self.read_band(factor, band, data), &mut |band, data| {
                transform_band(plan, plan.rows_of(factor), band, data);
                self.advance(band_work)
            })?;
        }
        if multiplies {
            let ring = RingPlan::fastest(plan.ring, Costs::current());
            blocks.multiply(&mut |_, data| {
                convolve_rows(plan, &mut data[..self.factors.len() * plan.row_limbs()], &ring)?;
                self.advance(row_work)
            })?;
        }
        let mut carries = zeroed(plan.rows() * (plan.piece() + 1))?;
        let restore = &mut |band, data: &mut [u64]| {
            restore_band(plan, band, data, &mut carries);
            self.advance(band_work)
        };
        blocks.gather(restore, &|band, data| self.write_band(band, data))?;

        // What leaves a row of this rank's last band belongs to limbs that another band wrote. A carry can
        // run through any number of those, so the ranks take turns.
        for turn in 0..rank.1 {
            blocks.broadcast(turn, &mut [0])?;
            for (row, carry) in carries.chunks_mut(plan.piece() + 1).enumerate().filter(|_| turn == rank.0) {
                self.add_to_result(plan.start(row, bands.end), carry)?;
            }
        }
        sync(self.out).map_err(cannot("write", RESULT))?;
        blocks.broadcast(0, &mut [0])
    }

    fn advance(&self, work: usize) -> Result<()> {
        progress::advance(Work::Blocks, work as u64);
        self.context.check()
    }

    /// Reads the pieces of each block to its start.
    fn read_band(&self, factor: usize, band: usize, data: &mut [u64]) -> Result<()> {
        let (plan, operand) = (&self.plan, self.factors[factor]);
        for (row, block) in data.chunks_mut(plan.block_limbs()).take(plan.rows_of(factor)).enumerate() {
            let pieces = &mut block[..plan.width() * plan.piece()];
            let outcome = self.traffic.read(operand, plan.lens[factor], plan.start(row, band), pieces);
            outcome.map_err(cannot("read", NAMES[factor]))?;
        }
        Ok(())
    }

    /// Writes the pieces at the start of each block.
    fn write_band(&self, band: usize, data: &mut [u64]) -> Result<()> {
        let plan = &self.plan;
        let mut blocks = data.chunks_mut(plan.block_limbs()).take(plan.rows()).enumerate();
        blocks.try_for_each(|(row, block)| {
            self.write_result(plan.start(row, band), &mut block[..plan.width() * plan.piece()])
        })
    }

    /// Leaves out the zeros past the end of the product.
    fn write_result(&self, start: u64, limbs: &mut [u64]) -> Result<()> {
        let len = self.plan.product_limbs().saturating_sub(start).min(limbs.len() as u64);
        self.traffic.write(self.out, start, &mut limbs[..len as usize]).map_err(cannot("write", RESULT))
    }

    /// Adds `carry` to the result from limb `start` on, and leaves it zero.
    fn add_to_result(&self, mut start: u64, carry: &mut [u64]) -> Result<()> {
        let (mut sum, len) = (zeroed(carry.len())?, 8 * self.plan.product_limbs());
        while !limbs::trimmed(carry).is_empty() {
            self.traffic.read(self.out, len, start, &mut sum).map_err(cannot("read", RESULT))?;
            let overflow = limbs::add_assign(&mut sum, carry);
            limbs::copy_padded(carry, &[overflow.into()]);
            self.write_result(start, &mut sum)?;
            start += sum.len() as u64;
            self.context.check()?;
        }
        Ok(())
    }

    /// A number of `len` bytes modulo the primes, and its length without zero top bytes.
    fn residues(
        &self,
        number: &dyn Operand,
        name: &str,
        len: u64,
        primes: [u64; 2],
        blocks: &mut dyn Blocks,
    ) -> Result<([u64; 2], u64)> {
        let (moduli, mut chunk) = (primes.map(Modulus::new), zeroed(self.plan.chunk_limbs())?);
        let chunks = share(len.div_ceil(8 * chunk.len() as u64) as usize, blocks.rank());
        let _task = Task::begin(true, Work::Blocks, || chunks.len() as u64);
        let join = |[x, y, len]: [u64; 3], [u, v, other_len]: [u64; 3]| {
            [moduli[0].add(x, u), moduli[1].add(y, v), len.max(other_len)]
        };
        let mut own = [0; 3];
        for index in chunks.clone() {
            let start = index as u64 * chunk.len() as u64;
            self.traffic.read(number, len, start, &mut chunk).map_err(cannot("read", name))?;
            let [x, y] = moduli.map(|m| m.mul(m.reduce_limbs(&chunk), m.pow(m.reduce_wide(1 << 64), start)));
            let bytes = limbs::bit_len(&chunk).div_ceil(8);
            own = join(own, [x, y, if bytes == 0 { 0 } else { 8 * start + bytes }]);
            self.advance(1)?;
        }
        let mut all = [0; 3];
        for rank in 0..blocks.rank().1 {
            let mut part = own;
            blocks.broadcast(rank, &mut part)?;
            all = join(all, part);
        }
        Ok(([all[0], all[1]], all[2]))
    }
}

fn residues<'a>(plan: &Plan, data: &'a mut [u64]) -> impl Iterator<Item = Slot<'a>> {
    data.chunks_exact_mut(plan.stride()).map(|slot| &mut slot[..=plan.ring])
}

fn is_large(plan: &Plan) -> bool {
    plan.buffer_limbs() >= PARALLEL_LIMBS
}

/// Runs `job` on each column of a band, with a way to multiply its rows by their twiddles, or to divide.
fn each_column(plan: &Plan, band: usize, data: &mut [u64], divides: bool, job: ColumnJob) {
    let mut columns = Vec::from_iter((0..plan.width()).map(|_| Vec::with_capacity(plan.height)));
    residues(plan, data).enumerate().for_each(|(index, slot)| columns[index % plan.width()].push(slot));
    parallel::for_each(is_large(plan), (band * plan.width()..).zip(columns), |(column, mut slots)| {
        job(&mut slots, &|slots| {
            Root::of_order(plan.ring, plan.height * plan.columns, divides, |root| {
                for (row, slot) in slots[..plan.rows()].iter_mut().enumerate().skip(1) {
                    root.twist(slot, reversed_index(row, plan.height) * column);
                }
            });
        });
    });
}

type ColumnJob<'a> = &'a (dyn Fn(&mut [Slot], &dyn Fn(&mut [Slot])) + Sync);

/// The first pass, on a band whose first `rows` blocks start with their pieces.
fn transform_band(plan: &Plan, rows: usize, band: usize, data: &mut [u64]) {
    let (piece, stride) = (plan.piece(), plan.stride());
    parallel::for_each(is_large(plan), data.chunks_mut(plan.block_limbs()).take(rows), |block| {
        for column in (0..plan.width()).rev() {
            block.copy_within(column * piece..(column + 1) * piece, column * stride);
            block[column * stride..][piece..stride].fill(0);
        }
    });
    each_column(plan, band, data, false, &|column, twist| {
        forward(column, rows, plan.rows());
        twist(column);
    });
}

/// The second pass, on one row to be squared or on two.
fn convolve_rows(plan: &Plan, data: &mut [u64], ring: &RingPlan) -> Result<()> {
    let mut slots = Vec::from_iter(residues(plan, data));
    slots.chunks_mut(plan.columns).for_each(|row| forward(row, plan.columns, plan.columns));
    let (a, b) = slots.split_at_mut(plan.columns);
    finish_product(a, Some(b).filter(|b| !b.is_empty()), plan.columns, ring)
}

/// The third pass, which leaves each block with its pieces of the product at its start.
///
/// Each row has a carry of one limb more than a piece, which passes from band to band. A term is a sum of
/// under 2^40 products of pieces, so with the carry it still has only one limb more than two pieces.
fn restore_band(plan: &Plan, band: usize, data: &mut [u64], carries: &mut [u64]) {
    each_column(plan, band, data, true, &|column, untwist| {
        untwist(column);
        inverse(column, plan.rows());
    });
    let (piece, stride, order) = (plan.piece(), plan.stride(), plan.height * plan.columns);
    let rows = data.chunks_mut(plan.block_limbs()).zip(carries.chunks_mut(piece + 1));
    parallel::for_each(is_large(plan), rows, |(block, carry)| {
        Root::of_order(plan.ring, order, true, |root| {
            for column in 0..plan.width() {
                let term = root.unweigh(&block[column * stride..][..=plan.ring], 0, order);
                normalize(term);
                limbs::add_assign(term, carry);
                debug_assert!(limbs::trimmed(term).len() <= 2 * piece + 1);
                block[column * piece..][..piece].copy_from_slice(&term[..piece]);
                carry.copy_from_slice(&term[piece..=2 * piece]);
            }
        });
    });
}

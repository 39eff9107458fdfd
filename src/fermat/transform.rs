//! The shift-only transform of limb residues: threaded, and truncated as by van der Hoeven (2004).

use std::marker::PhantomData;

use super::residue::{ring_bits, shift, shift_by_halves};
use crate::error::Result;
use crate::runtime::scratch::Scratch;

use super::tuning::PARALLEL_LIMBS;
use crate::arch::carry::Carries;
use crate::kernel::radix2;
use crate::limbs;
use crate::runtime::parallel;

/// Limbs in a cache line.
const LINE: usize = 8;

/// One residue of a [`Buffer`].
pub(crate) type Slot<'a> = &'a mut [u64];

/// Room for residues of n + 1 limbs, each starting on a cache line. Its contents are arbitrary.
pub(super) struct Buffer {
    scratch: Scratch,
    n: usize,
}

impl Buffer {
    pub(super) fn new(len: usize, n: usize) -> Result<Self> {
        Ok(Self { scratch: Scratch::new::<u64>(stride(n).saturating_mul(len))?, n })
    }

    pub(super) fn slots(&mut self) -> Vec<Slot<'_>> {
        let n = self.n;
        self.scratch.as_mut_slice().chunks_exact_mut(stride(n)).map(|slot| &mut slot[..=n]).collect()
    }
}

/// The limbs from one residue of n + 1 limbs to the next.
pub(crate) fn stride(n: usize) -> usize {
    (n + 1).next_multiple_of(LINE)
}

/// Whether a pass over these residues is worth sharing among threads.
pub(super) fn is_large(data: &[Slot]) -> bool {
    data.len() > 1 && data.len() * data[0].len() >= PARALLEL_LIMBS
}

/// How many residues one task takes in a pass over `data`.
pub(super) fn task_len(data: &[Slot]) -> usize {
    match parallel::threads(is_large(data)) {
        1 => data.len().max(1),
        threads => data.len().div_ceil(4 * threads),
    }
}

/// A power of √2 as the root of a transform, with room to multiply by it.
pub(crate) struct Root<'a> {
    /// The root is √2^exponent, or its inverse.
    exponent: u64,
    inverted: bool,
    shifted: Slot<'a>,
    spare: Slot<'a>,
}

impl Root<'_> {
    /// Runs `job` with a root on the ring of n limbs.
    fn with<T>(n: usize, exponent: u64, inverted: bool, job: impl FnOnce(&mut Root) -> T) -> T {
        let mut room = vec![0; 2 * stride(n) + LINE];
        let skip = room.as_ptr().addr().wrapping_neg() / size_of::<u64>() % LINE;
        let (shifted, spare) = room[skip..].split_at_mut(stride(n));
        job(&mut Root { exponent, inverted, shifted: &mut shifted[..=n], spare: &mut spare[..=n] })
    }

    /// Runs `job` with the root of order `len`, a power of two dividing 4N, or with its inverse.
    pub(crate) fn of_order<T>(n: usize, len: usize, inverted: bool, job: impl FnOnce(&mut Root) -> T) -> T {
        debug_assert!((256 * n).is_multiple_of(len));
        Self::with(n, 256 * n as u64 / len as u64, inverted, job)
    }

    /// Runs `job` with a copy of this root, for another thread.
    fn fork(&self, job: impl FnOnce(&mut Root)) {
        Self::with(self.spare.len() - 1, self.exponent, self.inverted, job);
    }

    /// w^power as a power of √2 under 4N; `power` is under the order.
    fn halves(&self, power: usize, inverted: bool) -> u64 {
        let exponent = self.exponent * power as u64;
        if inverted && exponent != 0 { 4 * ring_bits(self.spare) - exponent } else { exponent }
    }

    /// out = x·w^power, where w is the root before any inversion.
    pub(super) fn weigh(&mut self, out: &mut [u64], x: &[u64], power: usize) {
        shift_by_halves(out, x, self.halves(power, false), self.spare);
    }

    /// Multiplies x by this root to a `power` under its order.
    pub(crate) fn twist(&mut self, x: &mut [u64], power: usize) {
        shift_by_halves(self.shifted, x, self.halves(power, self.inverted), self.spare);
        x.copy_from_slice(self.shifted);
    }

    /// x / (w^power·`len`), which also removes the factor that [`inverse`] leaves.
    pub(crate) fn unweigh(&mut self, x: &[u64], power: usize, len: usize) -> &mut [u64] {
        let order = 4 * ring_bits(x);
        let exponent = (self.halves(power, true) + order - 2 * u64::from(len.ilog2())) % order;
        shift_by_halves(self.shifted, x, exponent, self.spare);
        self.shifted
    }

    /// Runs `job(root, j, low[j], high[j])` for each j from `first` on.
    fn for_pairs(
        &mut self,
        (low, high): (&mut [Slot], &mut [Slot]),
        first: usize,
        job: impl for<'s> Fn(&mut Root<'s>, usize, &mut [u64], &mut [u64]) + Sync,
    ) {
        let run = |root: &mut Root, start: usize, low: &mut [Slot], high: &mut [Slot]| {
            (start..).zip(low.iter_mut().zip(high)).for_each(|(j, (a, b))| job(root, j, a, b));
        };
        let (low, high) = (&mut low[first..], &mut high[first..]);
        let len = task_len(low);
        if len >= low.len() {
            return run(self, first, low, high);
        }
        let tasks = low.chunks_mut(len).zip(high.chunks_mut(len)).enumerate();
        parallel::for_each(true, tasks, |(i, (low, high))| {
            self.fork(|root| run(root, first + i * len, low, high))
        });
    }

    /// Runs both jobs, on two threads if `large`.
    fn join(&mut self, large: bool, a: impl FnOnce(&mut Root) + Send, b: impl FnOnce(&mut Root) + Send) {
        if parallel::threads(large) == 1 {
            a(self);
            return b(self);
        }
        parallel::join(true, || self.fork(a), || self.fork(b));
    }

    fn spread(&mut self, a: &mut [u64], b: &mut [u64], power: usize) {
        Carries::current().sum_and_difference_into(a, b, self.shifted);
        shift_by_halves(b, self.shifted, self.halves(power, self.inverted), self.spare);
    }

    fn gather(&mut self, a: &mut [u64], b: &mut [u64], power: usize) {
        shift_by_halves(self.shifted, b, self.halves(power, self.inverted), self.spare);
        Carries::current().sum_and_difference_into(a, self.shifted, b);
    }
}

/// Lets [`radix2`] see slots of any lifetime.
struct Butterflies<'r, 's, 'a>(&'r mut Root<'s>, PhantomData<Slot<'a>>);

impl<'a> radix2::Butterflies for Butterflies<'_, '_, 'a> {
    type Element = Slot<'a>;

    fn plain_butterfly(&mut self, a: &mut Slot, b: &mut Slot) {
        Carries::current().sum_and_difference(a, b);
    }

    fn dit_butterfly(&mut self, a: &mut Slot, b: &mut Slot, exponent: usize) {
        self.0.gather(a, b, exponent);
    }

    fn dif_butterfly(&mut self, a: &mut Slot, b: &mut Slot, exponent: usize) {
        self.0.spread(a, b, exponent);
    }
}

/// Computes the first `outputs` values of the transform, in bit-reversed order.
///
/// Only the first `inputs` residues are read, and the rest count as zero. Neither count is zero.
pub(crate) fn forward(data: &mut [Slot], inputs: usize, outputs: usize) {
    Root::of_order(data[0].len() - 1, data.len(), false, |root| {
        forward_block(data, 1, inputs, outputs, root)
    });
}

fn forward_block(data: &mut [Slot], step: usize, inputs: usize, outputs: usize, root: &mut Root) {
    let (large, half) = (is_large(data), data.len() / 2);
    if !large && inputs == data.len() && outputs == data.len() {
        return radix2::dif_block(data, step, &mut Butterflies(root, PhantomData));
    }
    let (low, high) = data.split_at_mut(half);
    let (paired, inputs) = (inputs.saturating_sub(half), inputs.min(half));
    if outputs <= half {
        root.for_pairs((&mut low[..paired], high), 0, |_, _, a, b| _ = limbs::add_assign(a, b));
        return forward_block(low, 2 * step, inputs, outputs, root);
    }
    root.for_pairs((&mut low[..inputs], high), 0, |root, j, a, b| {
        if j < paired { root.spread(a, b, j * step) } else { root.weigh(b, a, j * step) }
    });
    root.join(
        large,
        |root| forward_block(low, 2 * step, inputs, half, root),
        |root| forward_block(high, 2 * step, inputs, outputs - half, root),
    );
}

/// Undoes [`forward`], times `data.len()`, for a polynomial of `terms` terms from as many values.
pub(crate) fn inverse(data: &mut [Slot], terms: usize) {
    data[terms..].iter_mut().for_each(|slot| slot.fill(0));
    Root::of_order(data[0].len() - 1, data.len(), true, |root| inverse_block(data, 1, terms, root));
}

/// `data` holds `values` values, then the remaining coefficients times `data.len()`. The values are
/// replaced by the first coefficients, scaled likewise.
fn inverse_block(data: &mut [Slot], step: usize, values: usize, root: &mut Root) {
    let (large, len) = (is_large(data), data.len());
    if values == 0 {
        return;
    } else if !large && values == len {
        return radix2::dit_block(data, step, &mut Butterflies(root, PhantomData));
    }
    // The halves transform u = a + b and v = (a − b)·w^j. Given two of a, b, u and v, the rest follow.
    let half = len / 2;
    let (low, high) = data.split_at_mut(half);
    if values < half {
        root.for_pairs((low, high), values, |root, _, a, b| {
            root.shifted.copy_from_slice(a);
            limbs::add_assign(root.shifted, b);
            shift(a, root.shifted, 2 * ring_bits(b) - 1);
        });
        inverse_block(low, 2 * step, values, root);
        return root.for_pairs((&mut low[..values], high), 0, |_, _, u, b| {
            limbs::shift_left(u, 1);
            limbs::sub_assign(u, b);
        });
    }
    if values == len {
        let finish = |data: &mut [Slot], root: &mut Root| inverse_block(data, 2 * step, half, root);
        root.join(large, |root| finish(low, root), |root| finish(high, root));
    } else {
        inverse_block(low, 2 * step, half, root);
        root.for_pairs((low, high), values - half, |root, j, u, b| {
            limbs::sub(root.shifted, u, b);
            limbs::add_assign(u, root.shifted);
            shift_by_halves(b, root.shifted, root.halves(j * step, false), root.spare);
        });
        inverse_block(high, 2 * step, values - half, root);
    }
    root.for_pairs((&mut low[..values - half], high), 0, |root, j, u, v| root.gather(u, v, j * step));
}

//! The general transform for a prime past 2^64.
//!
//! Each axis has one forward cyclic transform: radix 2 for a power of two, and else Bluestein's
//! chirp. The negacyclic transform with root ψ is the cyclic one of a_j·ψ^j with root ψ², and the
//! cyclic one done twice gives n·a_(−j).

use num_bigint::BigInt;

use super::field::BigField;
use super::method::{Built, Direction, Method};
use super::roots;
use crate::error::{Result, reserved, zeroed};
use crate::kernel::radix2::reversed_index;
use crate::ntt::options::Options;
use crate::ntt::tuning::PARALLEL_FIELD_LIMBS;
use crate::runtime::parallel;
use crate::runtime::progress::meter;

struct Big {
    field: BigField,
    axes: Vec<Axis>,
    bit_reversed: bool,
    leaf_len: usize,
    /// The c of each leaf x^d − c along the last axis, as multipliers, unless d is 1.
    constants: Vec<u64>,
}

struct Axis {
    len: usize,
    cyclic: Cyclic,
    /// The multipliers ψ^j, or none if cyclic.
    weights: Vec<u64>,
    /// The multipliers ψ^(−j)/n, or if cyclic only the first.
    inverse_weights: Vec<u64>,
}

enum Cyclic {
    /// The multiplier w^k of each node, where k is its index with the bits reversed.
    Radix2(Vec<u64>),
    /// With T(j) = j(j − 1)/2: the entries w^T(j) for j < 2n − 1, and the multipliers w^(−T(j)) for j < n.
    Bluestein { chirp: Vec<u64>, weights: Vec<u64> },
}

pub(super) fn build(options: &Options) -> Result<Built<u64>> {
    let roots = roots::of_axes(options)?;
    let field = BigField::new(&options.prime);
    let axes = options.shape.iter().zip(&roots).map(|(&len, root)| Axis::new(&field, options, len, root));
    let axes = axes.collect::<Result<Vec<_>>>()?;

    let mut constants = Vec::new();
    if options.leaf_len > 1 {
        let (count, root, width) = (axes[axes.len() - 1].len, &roots[roots.len() - 1], field.width());
        let (first, ratio) =
            if options.negacyclic { (root.clone(), root * root) } else { (1.into(), root.clone()) };
        let powers = geometric(&field, &first, &ratio, count)?;
        constants = reserved(powers.len())?;
        constants.extend(options.leaf_order(count).flat_map(|k| &powers[k * width..][..width]));
    }
    let (bit_reversed, leaf_len) = (options.bit_reversed, options.leaf_len);
    Ok((Box::new(Big { field, axes, bit_reversed, leaf_len, constants }), roots))
}

/// The multipliers first·ratio^j for j < `len`.
fn geometric(field: &BigField, first: &BigInt, ratio: &BigInt, len: usize) -> Result<Vec<u64>> {
    let (mut table, mut step) = (reserved(len * field.width())?, field.multiplier(ratio));
    table.extend(field.multiplier(first));
    while table.len() < len * field.width() {
        let known = table.len();
        table.extend_from_within(..known.min(len * field.width() - known));
        field.scale(&mut table[known..], &step);
        let factor = step.clone();
        field.scale(&mut step, &factor);
    }
    Ok(table)
}

/// `first`, which is an entry or a multiplier, times root^T(j) for j < `len`.
fn chirp(field: &BigField, first: Vec<u64>, root: &BigInt, len: usize) -> Result<Vec<u64>> {
    let (mut table, mut term) = (geometric(field, &1.into(), root, len)?, first);
    for slot in table.chunks_exact_mut(field.width()) {
        meter(slot.len());
        slot.swap_with_slice(&mut term);
        field.scale(&mut term, slot);
    }
    Ok(table)
}

impl Axis {
    fn new(field: &BigField, options: &Options, len: usize, root: &BigInt) -> Result<Self> {
        let (one, prime) = (BigInt::from(1), &options.prime);
        let inverse = |root: &BigInt| root.modpow(&(options.order(len) - 1).into(), prime);
        let one_over_len = prime - (prime - 1u32) / len;
        let (twist, root, count) =
            if options.negacyclic { (root, root * root, len) } else { (&one, root.clone(), 1) };
        let cyclic = if len.is_power_of_two() {
            let mut twiddles = geometric(field, &one, &root, len.div_ceil(2))?;
            bit_reverse(&mut twiddles, field.width());
            Cyclic::Radix2(twiddles)
        } else {
            let weights = chirp(field, field.multiplier(&one), &inverse(&root), len)?;
            Cyclic::Bluestein { chirp: chirp(field, field.entry(&one), &root, 2 * len - 1)?, weights }
        };
        let weights = if options.negacyclic { geometric(field, &one, twist, len)? } else { Vec::new() };
        Ok(Self {
            len,
            cyclic,
            weights,
            inverse_weights: geometric(field, &one_over_len, &inverse(twist), count)?,
        })
    }
}

impl Big {
    /// Transforms one line of reduced entries.
    fn line(&self, axis: &Axis, data: &mut [u64], direction: Direction) -> Result<()> {
        let (field, width, is_forward) = (&self.field, self.field.width(), direction == Direction::Forward);
        if is_forward {
            self.scale(data, &axis.weights);
        } else if self.bit_reversed {
            bit_reverse(data, width);
        }
        match &axis.cyclic {
            Cyclic::Radix2(twiddles) => {
                parallel::enter(data.len() >= PARALLEL_FIELD_LIMBS, || self.split(data, twiddles, 0));
                if !(is_forward && self.bit_reversed) {
                    bit_reverse(data, width);
                }
            }
            Cyclic::Bluestein { chirp, weights } => {
                // jk = T(j + k) − T(j) − T(k), which makes the transform a correlation.
                self.scale(data, weights);
                reverse(data, width);
                data.copy_from_slice(&field.product(data, chirp, axis.len - 1..2 * axis.len - 1)?);
                self.scale(data, weights);
            }
        }
        if !is_forward {
            reverse(&mut data[width..], width);
            self.scale(data, &axis.inverse_weights);
        }
        Ok(())
    }

    /// From a residue mod x^n − w² to those mod x^(n/2) − w and x^(n/2) + w, and so on down; `node`
    /// is the index of w. The walk in `kernel::radix2` cannot serve: it takes entries of a fixed size, on one thread.
    fn split(&self, data: &mut [u64], twiddles: &[u64], node: usize) {
        let width = self.field.width();
        if data.len() == width {
            return;
        }
        let (large, w) =
            (data.len() >= PARALLEL_FIELD_LIMBS, (node > 0).then(|| &twiddles[node * width..][..width]));
        let (low, high) = data.split_at_mut(data.len() / 2);
        if large {
            let band = PARALLEL_FIELD_LIMBS.next_multiple_of(width);
            let bands = low.chunks_mut(band).zip(high.chunks_mut(band));
            parallel::for_each(true, bands, |(low, high)| self.field.butterflies(low, high, w));
        } else {
            self.field.butterflies(low, high, w);
        }
        if low.len() > width {
            parallel::join(
                large,
                || self.split(low, twiddles, 2 * node),
                || self.split(high, twiddles, 2 * node + 1),
            );
        }
    }

    /// By no multipliers, by one, or by one for each entry.
    fn scale(&self, data: &mut [u64], multipliers: &[u64]) {
        let band = PARALLEL_FIELD_LIMBS.next_multiple_of(self.field.width());
        let (large, bands) = (data.len() > band, data.chunks_mut(band).zip(multipliers.chunks(band).cycle()));
        parallel::for_each(large, bands, |(data, multipliers)| self.field.scale(data, multipliers));
    }
}

impl Method<u64> for Big {
    fn apply(&self, data: &mut [u64], direction: Direction) -> Result<()> {
        self.field.reduce(data);
        let (width, large) = (self.field.width(), data.len() >= PARALLEL_FIELD_LIMBS);
        // The limbs between neighbours along an axis.
        let mut stride = self.leaf_len * width;
        for axis in self.axes.iter().rev() {
            let (line_len, block_len) = (axis.len * width, axis.len * stride);
            let lines = |data: &mut [u64]| {
                let bands = data.chunks_mut(PARALLEL_FIELD_LIMBS.next_multiple_of(line_len));
                let each = |band: &mut [u64]| {
                    band.chunks_mut(line_len).try_for_each(|line| self.line(axis, line, direction))
                };
                parallel::map(large, bands, each).into_iter().collect::<Result<()>>()
            };
            if stride == width {
                lines(data)?;
            } else {
                let mut columns = zeroed(data.len())?;
                let swap = |data: &mut [u64], columns: &mut [u64]| {
                    for (block, columns) in data.chunks_mut(block_len).zip(columns.chunks_mut(block_len)) {
                        for (i, row) in block.chunks_mut(stride).enumerate() {
                            let places = row.chunks_mut(width).zip(columns.chunks_mut(line_len));
                            places.for_each(|(entry, column)| {
                                entry.swap_with_slice(&mut column[i * width..][..width])
                            });
                        }
                    }
                };
                swap(data, &mut columns);
                lines(&mut columns)?;
                swap(data, &mut columns);
            }
            stride = block_len;
        }
        Ok(())
    }

    fn mul_leaves(&self, a: &mut [u64], b: &[u64]) -> Result<()> {
        let (field, mut other) = (&self.field, reserved(b.len())?);
        other.extend_from_slice(b);
        if self.leaf_len == 1 {
            field.make_multipliers(&mut other);
            self.scale(a, &other);
            return Ok(());
        }
        field.reduce(a);
        field.reduce(&mut other);
        let (len, constants) = (self.leaf_len * field.width(), self.constants.chunks(field.width()).cycle());
        for ((a, b), constant) in a.chunks_mut(len).zip(other.chunks(len)).zip(constants) {
            let mut product = field.product(a, b, 0..2 * self.leaf_len - 1)?;
            let (low, high) = product.split_at_mut(len);
            field.butterflies(low, high, Some(constant));
            a.copy_from_slice(low);
        }
        Ok(())
    }
}

fn reverse(data: &mut [u64], width: usize) {
    data.reverse();
    data.chunks_exact_mut(width).for_each(<[u64]>::reverse);
}

fn bit_reverse(data: &mut [u64], width: usize) {
    let len = data.len() / width;
    for (index, partner) in (0..len).map(|index| (index, reversed_index(index, len))).filter(|(i, j)| i < j) {
        let (low, high) = data.split_at_mut(partner * width);
        low[index * width..][..width].swap_with_slice(&mut high[..width]);
    }
}

//! The twiddles of one length, and those that are kept between calls.
//!
//! With ζ = e^(2πi/4N), the factor x^n − ζ^(a·n) is called node a; the whole ring is any node that is 1 mod 4. A pass of radix r
//! splits it into the nodes a + k·4N/n, for k under r, by the powers of the twiddle ζ^(a·n/r).

use std::any::Any;
use std::sync::Arc;

use bytemuck::cast_slice_mut;

use super::complex::{Points, Root};
use super::length::Length;
use super::roots::Roots;
use super::tuning::KEPT_TABLE_BYTES;
use crate::arch::DoubleLanes;
use crate::error::{Result, collect, zeroed};
use crate::runtime::{Shared, limit};

/// The vectors that take their last passes together, within the first-level cache.
pub(super) const BLOCK: usize = 64;
pub(super) const LARGEST_RADIX: usize = 7;

/// The twiddles that split a square of vectors, once it is transposed so that each has a lane.
pub(super) type LeafTwiddles<S> = [Points<S>; 3];

pub(super) struct Table<S: DoubleLanes> {
    pub(super) length: Length,
    /// The powers of the twiddle for radix 4, and of e^(2πi/R) for an odd radix R.
    pub(super) top: Vec<Root>,
    /// For each row, if the rows are halved.
    pub(super) halvings: Vec<Root>,
    /// `levels[k]` is for the nodes of 4^(k + 1) vectors, in order.
    pub(super) levels: Vec<Vec<[Root; 3]>>,
    /// For every square; or for those of the first block, and then the ratio of each block's to these.
    pub(super) leaves: Vec<LeafTwiddles<S>>,
    pub(super) ratios: Vec<[Root; 3]>,
}

/// Nodes of equal size, in order.
struct Nodes {
    exponents: Vec<u64>,
    points: u64,
}

impl Nodes {
    fn split(&self, radix: usize, length: Length) -> Result<Self> {
        let step = 4 * length.points() / self.points;
        let children = self.exponents.iter().flat_map(|&a| (0..radix as u64).map(move |k| a + k * step));
        Ok(Self {
            exponents: collect(self.exponents.len() * radix, children)?,
            points: self.points / radix as u64,
        })
    }

    fn each<T>(&self, twiddle: impl Fn(u64) -> T) -> Result<Vec<T>> {
        collect(self.exponents.len(), self.exponents.iter().map(|&a| twiddle(a)))
    }
}

impl<S: DoubleLanes> Table<S> {
    fn new(length: Length) -> Result<Self> {
        let roots = Roots::new(length.points());
        let radix = length.radix as u64;
        let step = length.points() / radix;
        let (ring, top) = match radix {
            4 => (1, roots.three(step).to_vec()),
            _ => (radix * radix, Vec::from_iter((0..radix).map(|k| roots.get(4 * k * step)))),
        };
        let mut nodes =
            Nodes { exponents: vec![ring], points: length.points() }.split(length.radix, length)?;
        let mut halvings = Vec::new();
        if length.is_halved() {
            halvings = nodes.each(|a| roots.get(a * nodes.points / 2))?;
            nodes = nodes.split(2, length)?;
        }

        let leaf_terms = length.leaf_terms() as u64;
        let mut levels = Vec::new();
        let mut ratios = Vec::new();
        for level in (0..length.levels()).rev() {
            levels.insert(0, nodes.each(|a| roots.three(a * nodes.points / 4))?);
            if length.derives_leaf_twiddles() && level == 0 {
                nodes.exponents.truncate(BLOCK / 4);
            } else if length.derives_leaf_twiddles() && 4 << (2 * level) == BLOCK {
                ratios = nodes.each(|a| roots.three((a - ring) * leaf_terms))?;
            }
            nodes = nodes.split(4, length)?;
        }

        let mut leaves: Vec<LeafTwiddles<S>> = zeroed(nodes.exponents.len() / S::DOUBLES)?;
        for (square, exponents) in leaves.iter_mut().zip(nodes.exponents.chunks(S::DOUBLES)) {
            let lanes: &mut [f64] = cast_slice_mut(square);
            for (lane, &a) in exponents.iter().enumerate() {
                for (vector, &part) in roots.three(a * leaf_terms).as_flattened().iter().enumerate() {
                    lanes[vector * S::DOUBLES + lane] = part;
                }
            }
        }
        Ok(Self { length, top, halvings, levels, leaves, ratios })
    }

    fn bytes(&self) -> usize {
        let triples = self.levels.iter().chain([&self.ratios]).map(Vec::len).sum::<usize>();
        triples * size_of::<[Root; 3]>() + size_of_val(self.leaves.as_slice())
    }

    /// The kept table for `length`, or else a new one.
    pub(super) fn get(length: Length) -> Result<Arc<Self>> {
        let kept =
            KEPT.read().and_then(|kept| kept.get(length.index())?.as_ref().map(|(table, _)| table.clone()));
        if let Some(table) = kept.and_then(|table| table.downcast::<Self>().ok()) {
            assert_eq!(table.length, length);
            return Ok(table);
        }
        let table = Arc::new(Self::new(length)?);
        limit::release_when_short(release);
        // Sizes double every four lengths, so all that are this small add up to under eight times as much.
        if table.bytes() <= KEPT_TABLE_BYTES / 8
            && let Some(mut kept) = KEPT.write()
        {
            let len = kept.len().max(length.index() + 1);
            kept.resize(len, None);
            kept[length.index()] = Some((table.clone(), table.bytes()));
        }
        Ok(table)
    }
}

/// A table of any back end, and its bytes.
type Entry = (Arc<dyn Any + Send + Sync>, usize);

/// By the index of the length.
static KEPT: Shared<Vec<Option<Entry>>> = Shared::new(Vec::new());

/// The size of the kept tables.
pub(crate) fn kept_bytes() -> usize {
    KEPT.read().map_or(0, |kept| kept.iter().flatten().map(|(_, bytes)| bytes).sum())
}

/// Forgets every table; those in use are freed when their calls end.
pub(crate) fn release() {
    if let Some(mut kept) = KEPT.write() {
        kept.clear();
    }
}

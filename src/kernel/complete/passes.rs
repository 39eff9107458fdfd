//! Every vector loop of a complete transform. Slices hold whole vectors.
//!
//! Between passes, values lie in the ranges of [`butterfly`](crate::kernel::butterfly).

use bytemuck::{cast_slice, cast_slice_mut};

use super::Direction;
use crate::arch::Token;
use crate::kernel::butterfly::{forward2, inverse2, merge};
use crate::kernel::field::{LaneArithmetic, Twiddle, Twiddles};
use crate::kernel::pass::{radix2_rows, radix4_rows};
use crate::modular::Modulus;

/// Pairs of vectors go through the lane layers this many at a time, so that their latencies overlap.
pub(super) const PAIR_GROUP: usize = 4;

/// What a pass with `R` rows to a node works on. A node has R − 1 twiddles.
pub(super) enum Nodes<'a, L, const R: usize> {
    /// The same part of each row of one node, and its twiddles.
    Band([&'a mut [L]; R], &'a [[L; 2]]),
    /// Consecutive nodes with rows of `len` entries. Their twiddles begin with those of node `start`,
    /// and begin again when they run out.
    Whole { data: &'a mut [L], len: usize, twiddles: &'a [[L; 2]], start: usize },
}

/// The loops, with the arithmetic hidden. A twiddle is two lanes.
pub(super) trait Passes<L>: Send + Sync {
    fn twiddle(&self, w: u64) -> [L; 2];
    /// From residues to the range of a pass.
    fn import(&self, direction: Direction, data: &mut [L]);
    /// From the range of either pass to residues.
    fn export(&self, data: &mut [L]);
    /// Multiplies by `w`, from the range of either pass to [0, 2p).
    fn scale(&self, data: &mut [L], w: [L; 2]);
    fn radix2(&self, direction: Direction, nodes: Nodes<L, 2>);
    fn radix4(&self, direction: Direction, nodes: Nodes<L, 4>);
    /// An inverse layer that ends in residues: (x + y)·w[0] and (y − x)·w[1].
    fn last_radix2(&self, rows: [&mut [L]; 2], w: [[L; 2]; 2]);
    /// The cyclic transform with `root` across three rows. The last two are multiplied by `twiddles`, if
    /// there are any: first if forward, and else last.
    fn radix3(&self, direction: Direction, rows: [&mut [L]; 3], root: [L; 2], twiddles: Option<[[L; 2]; 2]>);
    /// The cyclic transform across an odd number of rows, from the range of either pass to that of
    /// `direction`. `matrix` has the cosine and sine of jk, for k and j from 1 to half the radix, and
    /// `spare` a vector for each row.
    fn odd_radix(&self, direction: Direction, rows: &mut [&mut [L]], matrix: &[[L; 2]], spare: &mut [L]);
    /// The layers below each pair of vectors, in groups of [`PAIR_GROUP`], ending in residues if
    /// forward and else starting from them. Each pair has two vectors of multipliers and two of
    /// quotients in `twiddles`, in which the layer with n nodes takes lanes n to 2n − 1.
    fn lane_layers(&self, direction: Direction, data: &mut [L], twiddles: &[L]);
    /// a = a·b, for residues mod an odd prime.
    fn mul_pointwise(&self, a: &mut [L], b: &[L]);
}

pub(super) struct Loops<F: LaneArithmetic> {
    field: F,
    /// 2^`SUM_SHIFT`.
    product_scale: Twiddle<F>,
    /// The twiddles that change nothing: 1 for a forward butterfly, and −1 for an inverse one.
    units: [Twiddle<F>; 2],
}

/// Runs `$body` compiled for the CPU, with `$f` a copy of the field, which no store can alias.
macro_rules! vectorized {
    ($loops:ident, |$f:ident| $body:expr) => {
        $loops.field.token().vectorize(
            #[inline(always)]
            move || {
                let $f = &{ $loops.field };
                $body
            },
        )
    };
}

impl<F: LaneArithmetic> Loops<F> {
    pub(super) fn new(field: F) -> Self {
        let scale = Modulus::new(field.modulus()).pow(2, F::SUM_SHIFT.into());
        Self {
            field,
            product_scale: field.twiddle(scale),
            units: [1, field.modulus() - 1].map(|w| field.twiddle(w)),
        }
    }

    fn each_node<const R: usize, const FORWARD: bool>(&self, nodes: Nodes<F::Lane, R>) {
        let is_unit = |twiddles: &[Twiddle<F>]| R == 2 && twiddles[0] == self.units[usize::from(!FORWARD)];
        match nodes {
            Nodes::Band(rows, w) => {
                let (rows, is_unit) = (rows.map(cast_slice_mut), is_unit(w));
                vectorized!(self, |f| butterflies::<F, R, FORWARD>(f, rows, w, is_unit));
            }
            Nodes::Whole { data, len, twiddles, start } => {
                let (mut data, len) = (cast_slice_mut::<_, F::Block>(data), len / F::LANES);
                let unit_at = if is_unit(twiddles) { 0 } else { usize::MAX };
                vectorized!(self, |f| {
                    let mut next = start * (R - 1);
                    while let Some(mut node) = data.split_off_mut(..R * len) {
                        let mut rows: [&mut [F::Block]; R] = std::array::from_fn(|_| &mut [][..]);
                        for row in &mut rows {
                            (*row, node) = node.split_at_mut(len);
                        }
                        butterflies::<F, R, FORWARD>(f, rows, &twiddles[next..next + R - 1], next == unit_at);
                        next = if next + R - 1 == twiddles.len() { 0 } else { next + R - 1 };
                    }
                });
            }
        }
    }

    fn each_pair<const FORWARD: bool>(&self, data: &mut [F::Lane], twiddles: &[F::Lane]) {
        let (pairs, twiddles): (&mut [[F::Block; 2]], &[LaneTwiddles<F>]) =
            (cast_slice_mut(data), cast_slice(twiddles));
        vectorized!(self, |f| if const { F::HAS_LONG_BUTTERFLIES } {
            through_lanes::<F, FORWARD>(f, pairs, twiddles);
        } else {
            let groups = pairs.as_chunks_mut::<PAIR_GROUP>().0;
            for (group, twiddles) in groups.iter_mut().zip(twiddles.as_chunks::<PAIR_GROUP>().0) {
                let mut in_registers = *group;
                through_lanes::<F, FORWARD>(f, &mut in_registers, twiddles);
                *group = in_registers;
            }
        });
    }
}

/// Two vectors of multipliers, and two of quotients.
type LaneTwiddles<F> = [[<F as LaneArithmetic>::Block; 2]; 2];

/// A zip moves the top bit of the lane number into the choice between the two vectors, and that choice
/// into the bottom bit. So each layer pairs whole vectors, its twiddles repeat along the lanes, and the
/// last zip restores the order.
#[inline(always)]
fn through_lanes<F: LaneArithmetic, const FORWARD: bool>(
    f: &F,
    pairs: &mut [[F::Block; 2]],
    twiddles: &[LaneTwiddles<F>],
) {
    unrolled!(for layer in 0..F::LANES.ilog2() + 1 => {
        let nodes = if FORWARD { 1 << layer } else { F::LANES >> layer };
        for ([a, b], twiddles) in pairs.iter_mut().zip(twiddles) {
            let w = [repeated(f, &twiddles[0], nodes), repeated(f, &twiddles[1], nodes)];
            let (x, y, is_bottom) = (f.load(a), f.load(b), nodes == F::LANES);
            let [x, y] = if FORWARD {
                let [x, y] = forward2(f, x, y, w);
                if is_bottom { f.zip(residue(f, f.reduce(x, 1)), residue(f, f.reduce(y, 1))) } else { f.zip(x, y) }
            } else {
                let [x, y] = if is_bottom { f.unzip(f.import(x), f.import(y)) } else { f.unzip(x, y) };
                inverse2(f, x, y, w)
            };
            f.store(a, x);
            f.store(b, y);
        }
    });
}

/// From [0, 2p) to a plain integer in [0, p).
#[inline(always)]
fn residue<F: LaneArithmetic>(f: &F, x: F::Vector) -> F::Vector {
    f.export(f.canonical(x))
}

/// Lanes `nodes` to 2·`nodes` − 1 of `blocks`, over and over.
#[inline(always)]
fn repeated<F: LaneArithmetic>(f: &F, blocks: &[F::Block; 2], nodes: usize) -> F::Vector {
    f.gather(
        #[inline(always)]
        |lane| blocks[nodes / F::LANES].as_ref()[nodes % F::LANES + lane % nodes].into(),
    )
}

#[inline(always)]
fn column<F: LaneArithmetic>(row: &mut [F::Lane], index: usize) -> &mut F::Block {
    &mut cast_slice_mut(&mut row[index * F::LANES..][..F::LANES])[0]
}

/// x + y and x − y, from [0, 2p) to [0, 4p).
#[inline(always)]
fn sum_and_difference<F: LaneArithmetic>(f: &F, x: F::Vector, y: F::Vector) -> [F::Vector; 2] {
    [f.add(x, y), f.shift(f.sub(x, y), 2)]
}

#[inline(always)]
fn butterflies<F: LaneArithmetic, const R: usize, const FORWARD: bool>(
    f: &F,
    mut rows: [&mut [F::Block]; R],
    w: &[Twiddle<F>],
    is_unit: bool,
) {
    match &mut rows[..] {
        [x, y] if const { R == 2 } && is_unit => unit_rows::<F, FORWARD>(f, [x, y]),
        [x, y] if const { R == 2 } => radix2_rows::<F, FORWARD>(f, [x, y], w[0]),
        [a, b, c, d] if const { R == 4 } => radix4_rows::<F, FORWARD>(f, [a, b, c, d], [w[0], w[1], w[2]]),
        _ => unreachable!("a pass takes one layer or two"),
    }
}

/// Butterflies that need no product. Each layer of a cyclic tree has one such node.
#[inline(always)]
fn unit_rows<F: LaneArithmetic, const FORWARD: bool>(f: &F, [low, high]: [&mut [F::Block]; 2]) {
    for (x, y) in low.iter_mut().zip(high) {
        let (a, b) = (f.load(x), f.load(y));
        let [a, b] = if FORWARD { [f.reduce(a, 1), f.reduce(b, 1)] } else { [a, b] };
        let [sum, difference] = sum_and_difference(f, a, b);
        f.store(x, for_next_pass(f, sum, FORWARD));
        f.store(y, for_next_pass(f, difference, FORWARD));
    }
}

/// From [0, 4p) to the range of a pass: with headroom 4, [3p, 7p) lies in the forward one.
#[inline(always)]
fn for_next_pass<F: LaneArithmetic>(f: &F, x: F::Vector, forward: bool) -> F::Vector {
    match forward {
        true if const { F::HEADROOM == 4 } => f.shift(x, 3),
        true => x,
        false => f.reduce(x, 1),
    }
}

/// sum + x·w, with the sum in [0, 2p) before and after.
#[inline(always)]
fn add_product<F: LaneArithmetic>(f: &F, sum: F::Vector, x: F::Vector, w: Twiddles<F>) -> F::Vector {
    f.reduce(f.add(sum, f.mul(x, w, 1)), 1)
}

impl<F: LaneArithmetic> Passes<F::Lane> for Loops<F> {
    fn twiddle(&self, w: u64) -> Twiddle<F> {
        self.field.twiddle(w)
    }

    fn import(&self, direction: Direction, data: &mut [F::Lane]) {
        // With headroom 2, residues already lie in the range of either pass.
        if const { F::HEADROOM == 4 } {
            let centre = if direction == Direction::Forward { 3 } else { 0 };
            vectorized!(self, |f| for x in cast_slice_mut(data) {
                f.store(x, f.shift(f.import(f.load(x)), centre));
            });
        }
    }

    fn export(&self, data: &mut [F::Lane]) {
        vectorized!(self, |f| for x in cast_slice_mut(data) {
            f.store(x, residue(f, f.reduce(f.load(x), 1)));
        });
    }

    fn scale(&self, data: &mut [F::Lane], w: Twiddle<F>) {
        vectorized!(self, |f| {
            let w = f.broadcast(w);
            for x in cast_slice_mut(data) {
                f.store(x, f.mul(f.load(x), w, 1));
            }
        });
    }

    fn radix2(&self, direction: Direction, nodes: Nodes<F::Lane, 2>) {
        match direction {
            Direction::Forward => self.each_node::<2, true>(nodes),
            Direction::Inverse => self.each_node::<2, false>(nodes),
        }
    }

    fn radix4(&self, direction: Direction, nodes: Nodes<F::Lane, 4>) {
        match direction {
            _ if const { F::HAS_LONG_BUTTERFLIES } => unreachable!("this kernel takes one layer at a time"),
            Direction::Forward => self.each_node::<4, true>(nodes),
            Direction::Inverse => self.each_node::<4, false>(nodes),
        }
    }

    fn last_radix2(&self, [low, high]: [&mut [F::Lane]; 2], w: [Twiddle<F>; 2]) {
        vectorized!(self, |f| {
            let w = [f.broadcast(w[0]), f.broadcast(w[1])];
            for (x, y) in cast_slice_mut(low).iter_mut().zip(cast_slice_mut(high)) {
                let [sum, difference] = merge(f, [f.load(x), f.load(y)], 1, w[1], 1);
                f.store(x, residue(f, f.mul(sum, w[0], 1)));
                f.store(y, residue(f, difference));
            }
        });
    }

    /// As 1 + ω + ω² = 0, the values at ω and ω² are x − z + ω·(y − z) and x − y − ω·(y − z).
    fn radix3(
        &self,
        direction: Direction,
        rows: [&mut [F::Lane]; 3],
        root: Twiddle<F>,
        twiddles: Option<[Twiddle<F>; 2]>,
    ) {
        let ([a, b, c], forward) = (rows.map(cast_slice_mut), direction == Direction::Forward);
        vectorized!(self, |f| {
            let (root, [v, w]) = (f.broadcast(root), twiddles.unwrap_or_default());
            let (v, w) = (f.broadcast(v), f.broadcast(w));
            for ((a, b), c) in a.iter_mut().zip(b).zip(c) {
                let [x, y, z] = match (forward, twiddles) {
                    (true, Some(_)) => {
                        [f.reduce(f.load(a), 1), f.mul(f.load(b), v, 1), f.mul(f.load(c), w, 1)]
                    }
                    (true, None) => [f.reduce(f.load(a), 1), f.reduce(f.load(b), 1), f.reduce(f.load(c), 1)],
                    (false, _) => [f.load(a), f.load(b), f.load(c)],
                };
                // Each sum of two terms in [0, 2p) is reduced before a third joins it.
                let [sum, difference] = sum_and_difference(f, y, z);
                let turned = f.mul(difference, root, 1);
                let first = f.add(f.reduce(sum_and_difference(f, x, z)[1], 1), turned);
                let second = sum_and_difference(f, x, f.reduce(f.add(y, turned), 1))[1];
                f.store(a, for_next_pass(f, f.add(x, f.reduce(sum, 1)), forward));
                let [first, second] = match (forward, twiddles) {
                    (false, Some(_)) => [f.mul(first, v, 1), f.mul(second, w, 1)],
                    _ => [for_next_pass(f, first, forward), for_next_pass(f, second, forward)],
                };
                f.store(b, first);
                f.store(c, second);
            }
        });
    }

    /// Rows j and r − j enter only by their sum and difference, and rows k and r − k come out as
    /// x_0 + Σ sum_j·cos_jk ± Σ difference_j·sin_jk. That halves the products, to (r − 1)²/2.
    fn odd_radix(
        &self,
        direction: Direction,
        rows: &mut [&mut [F::Lane]],
        matrix: &[Twiddle<F>],
        spare: &mut [F::Lane],
    ) {
        let (half, matrix) = (rows.len() / 2, matrix.as_chunks::<2>().0);
        let pairs: &mut [[F::Block; 2]] = cast_slice_mut(&mut spare[..2 * half * F::LANES]);
        let (top, rows) = rows.split_first_mut().expect("an odd number of rows");
        let (low, high) = rows.split_at_mut(half);
        let forward = direction == Direction::Forward;
        vectorized!(self, |f| for (index, top) in cast_slice_mut(top).iter_mut().enumerate() {
            let first = f.reduce(f.load(top), 1);
            let mut total = first;
            for ((x, y), pair) in low.iter_mut().zip(high.iter_mut().rev()).zip(&mut *pairs) {
                let (x, y) = (f.load(column::<F>(x, index)), f.load(column::<F>(y, index)));
                let [sum, difference] = sum_and_difference(f, f.reduce(x, 1), f.reduce(y, 1));
                total = f.reduce(f.add(total, f.reduce(sum, 1)), 1);
                f.store(&mut pair[0], sum);
                f.store(&mut pair[1], difference);
            }
            f.store(top, for_next_pass(f, total, forward));
            let mut matrix = matrix;
            for (x, y) in low.iter_mut().zip(high.iter_mut().rev()) {
                let (mut even, mut odd) = (first, f.zero(0));
                for (pair, [cos, sin]) in pairs.iter().zip(matrix.split_off(..half).unwrap_or_default()) {
                    even = add_product(f, even, f.load(&pair[0]), f.broadcast(*cos));
                    odd = add_product(f, odd, f.load(&pair[1]), f.broadcast(*sin));
                }
                let [a, b] = sum_and_difference(f, even, odd);
                f.store(column::<F>(x, index), for_next_pass(f, a, forward));
                f.store(column::<F>(y, index), for_next_pass(f, b, forward));
            }
        });
    }

    fn lane_layers(&self, direction: Direction, data: &mut [F::Lane], twiddles: &[F::Lane]) {
        match direction {
            Direction::Forward => self.each_pair::<true>(data, twiddles),
            Direction::Inverse => self.each_pair::<false>(data, twiddles),
        }
    }

    fn mul_pointwise(&self, a: &mut [F::Lane], b: &[F::Lane]) {
        vectorized!(self, |f| {
            let scale = f.broadcast(self.product_scale);
            for (x, y) in cast_slice_mut(a).iter_mut().zip(cast_slice(b)) {
                let scaled = f.mul(f.import(f.load(y)), scale, 1);
                f.store(x, residue(f, f.product(f.import(f.load(x)), scaled)));
            }
        });
    }
}

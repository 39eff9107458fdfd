//! The passes of a complete transform with their twiddles, and the walk through them.
//!
//! A tree works on rows, and transforms each column. So a butterfly joins whole vectors under one
//! broadcast twiddle. Several axes make one tree, as the layers of each follow those of the one before;
//! only their twiddles start again.

use super::layers::{Axis, Layer};
use super::passes::{Nodes, PAIR_GROUP};
use super::{Direction, Kernel};
use crate::error::{Result, reserved};
use crate::kernel::table::mirror;
use crate::kernel::tuning::{BAND_BYTES, CACHED_BYTES, THREADED_BYTES};
use crate::modular::Word;
use crate::runtime::parallel;
use crate::runtime::scratch::Scratch;

/// The most lanes that any kernel has.
const MOST_LANES: usize = 16;

/// Takes any words, and gives residues. The transform of a column comes out with the digits of its
/// indices reversed along each axis, and the inverse takes it so.
pub(crate) struct Tree<L> {
    kernel: Kernel<L>,
    rows: usize,
    /// For each direction, from the top down.
    passes: [Vec<Pass<L>>; 2],
    /// For each direction, if the tree goes on inside rows of two vectors.
    lane_twiddles: Option<[Scratch; 2]>,
    /// The inverse of the number of points.
    scale: [L; 2],
}

/// One layer, or two of radix 2.
struct Pass<L> {
    radix: usize,
    /// The rows in a child.
    rows: usize,
    /// `radix` − 1 for each node of its axis.
    twiddles: Vec<[L; 2]>,
    /// The root of radix 3, or the cosines and sines of a larger odd one.
    matrix: Vec<[L; 2]>,
}

impl<L: Word> Tree<L> {
    /// Transforms down columns, whose entries make a row-major grid with these smooth axes.
    pub(crate) fn of_columns(kernel: &Kernel<L>, axes: &[Axis]) -> Result<Self> {
        Self::new(kernel, axes, 0)
    }

    /// Transforms along a line, whose length is a power of two and at least two vectors.
    pub(crate) fn of_line(kernel: &Kernel<L>, axis: Axis) -> Result<Self> {
        Self::new(kernel, &[axis], kernel.lanes.ilog2() as usize + 1)
    }

    fn new(kernel: &Kernel<L>, axes: &[Axis], lane_layers: usize) -> Result<Self> {
        let (modulus, len) = (kernel.modulus, axes.iter().map(|axis| axis.len).product::<usize>());
        let scale = modulus.inverse(len as u64).expect("each length divides p − 1");
        let passes = |direction| {
            let turned =
                |axis: &Axis| if direction == Direction::Inverse { axis.inverted(modulus) } else { *axis };
            let layers: Vec<Layer> = axes.iter().map(turned).flat_map(Axis::layers).collect();
            Builder { kernel, direction }.passes(&layers[..layers.len() - lane_layers], scale)
        };
        Ok(Self {
            kernel: kernel.clone(),
            rows: len >> lane_layers,
            passes: [passes(Direction::Forward)?, passes(Direction::Inverse)?],
            lane_twiddles: (lane_layers > 0).then(|| lane_twiddles(kernel, axes[0])).transpose()?,
            scale: kernel.passes.twiddle(scale),
        })
    }

    /// The row that holds each entry of the transform of a column with these axes.
    pub(crate) fn order(axes: &[Axis]) -> Result<Vec<usize>> {
        let mut order = reserved(axes.iter().map(|axis| axis.len).product())?;
        order.push(0);
        for axis in axes.iter().rev() {
            let mut stride = order.len() * axis.len;
            for radix in Axis::radices(axis.len) {
                stride /= radix;
                for index in 0..order.len() * (radix - 1) {
                    order.push(order[index] + stride);
                }
            }
        }
        Ok(order)
    }

    /// Transforms each line in `data`.
    pub(crate) fn run_lines(&self, direction: Direction, data: &mut [L]) {
        self.run_columns(direction, data, 2 * self.kernel.lanes);
    }

    /// Transforms the columns of each matrix in `data`, whose rows are whole vectors and `width` entries.
    pub(crate) fn run_columns(&self, direction: Direction, data: &mut [L], width: usize) {
        let walk = Walk { tree: self, direction, width, passes: &self.passes[direction as usize] };
        walk.run(data, 0, 0);
    }
}

/// Makes the tables of one direction. The layers of the inverse have the inverse roots.
struct Builder<'a, L> {
    kernel: &'a Kernel<L>,
    direction: Direction,
}

impl<L: Word> Builder<'_, L> {
    /// The inverse butterfly of radix 2 takes y − x, and so wants its twiddle negated.
    fn values(&self, layer: &Layer) -> Result<Vec<u64>> {
        let is_negated = self.direction == Direction::Inverse && layer.radix == 2;
        layer.twiddles(self.kernel.modulus, if is_negated { self.kernel.modulus.max() } else { 1 })
    }

    fn passes(&self, mut layers: &[Layer], scale: u64) -> Result<Vec<Pass<L>>> {
        let (modulus, twiddle) = (self.kernel.modulus, |w| self.kernel.passes.twiddle(w));
        let mut passes = Vec::new();
        while let Some(layer) = layers.split_off_first() {
            let is_last = self.direction == Direction::Inverse && passes.is_empty();
            // A layer of radix 2 with no partner goes on top, where its rows are longest.
            let twos_below = layers.iter().take_while(|layer| layer.radix == 2).count();
            let is_paired = layer.radix == 2 && twos_below % 2 == 1 && !is_last && self.kernel.pairs_layers;
            let radix = if is_paired { 4 } else { layer.radix };
            let values = self.values(layer)?;
            let (mut twiddles, mut matrix) = (reserved(values.len() * (radix - 1))?, Vec::new());
            if is_paired {
                let children = self.values(layers.split_off_first().expect("a partner"))?;
                for (node, &w) in values.iter().enumerate() {
                    let child = |side| children[(2 * node + side) % children.len()];
                    twiddles.extend([w, child(0), child(1)].map(twiddle));
                }
            } else if radix == 2 {
                twiddles
                    .extend(values.iter().map(|&w| twiddle(if is_last { modulus.mul(w, scale) } else { w })));
            } else {
                for &w in &values {
                    let powers = std::iter::successors(Some(w), |&power| Some(modulus.mul(power, w)));
                    twiddles.extend(powers.take(radix - 1).map(twiddle));
                }
                match radix {
                    3 => matrix.push(twiddle(layer.root(modulus))),
                    _ => {
                        let pairs =
                            Vec::from_iter(layer.cosines_and_sines(modulus).map(|pair| pair.map(twiddle)));
                        for k in 1..=radix / 2 {
                            matrix.extend((1..=radix / 2).flat_map(|j| pairs[j * k % radix]));
                        }
                    }
                }
            }
            passes.push(Pass {
                radix,
                rows: layers.iter().map(|layer| layer.radix).product(),
                twiddles,
                matrix,
            });
        }
        Ok(passes)
    }
}

/// The twiddles of the layers inside a pair of vectors, for each direction.
fn lane_twiddles<L: Word>(kernel: &Kernel<L>, axis: Axis) -> Result<[Scratch; 2]> {
    let (lanes, pairs) = (kernel.lanes, axis.len / (2 * kernel.lanes));
    let table = || Scratch::new::<L>(pairs.max(PAIR_GROUP) * 4 * lanes);
    let mut tables = [table()?, table()?];
    let [forward, inverse] = tables.each_mut().map(Scratch::as_mut_slice::<L>);
    forward[pairs * 4 * lanes..].fill(L::default());
    inverse[pairs * 4 * lanes..].fill(L::default());
    for (depth, layer) in axis.layers().skip(pairs.ilog2() as usize).enumerate() {
        let put = |table: &mut [L], node: usize, twiddle: [L; 2]| {
            let place = (node >> depth) * 4 * lanes + (1 << depth) + (node & ((1 << depth) - 1));
            [table[place], table[place + 2 * lanes]] = twiddle;
        };
        for (node, w) in layer.twiddles(kernel.modulus, 1)?.into_iter().enumerate() {
            let twiddle = kernel.passes.twiddle(w);
            put(forward, node, twiddle);
            // The inverse wants −1/w, which is the twiddle of another node of the layer, unless w is 1.
            match node {
                _ if axis.negacyclic => put(inverse, (pairs << depth) - 1 - node, twiddle),
                0 => put(inverse, 0, kernel.passes.twiddle(kernel.modulus.max())),
                _ => put(inverse, mirror(node), twiddle),
            }
        }
    }
    Ok(tables)
}

struct Walk<'a, L> {
    tree: &'a Tree<L>,
    direction: Direction,
    width: usize,
    passes: &'a [Pass<L>],
}

impl<L: Word> Walk<'_, L> {
    /// Takes whole nodes of pass `depth`, starting at row `row`, through that pass and those below it.
    /// Depth first, until what is left can take its passes in turn within the cache.
    fn run(&self, data: &mut [L], depth: usize, row: usize) {
        let is_forward = self.direction == Direction::Forward;
        let node_rows = self.passes.get(depth).map_or(1, |pass| pass.radix * pass.rows);
        let is_cached = size_of_val(data) <= CACHED_BYTES;
        if !is_cached && data.len() > node_rows * self.width {
            let rows = node_rows * (CACHED_BYTES / size_of::<L>() / (node_rows * self.width)).max(1);
            let large = size_of_val(data) >= THREADED_BYTES / 2;
            let parts = data.chunks_mut(rows * self.width).enumerate();
            parallel::for_each(large, parts, |(index, part)| self.run(part, depth, row + index * rows));
        } else if !is_cached && depth < self.passes.len() {
            if is_forward {
                self.pass_in_bands(data, depth, row);
            }
            self.run(data, depth + 1, row);
            if !is_forward {
                self.pass_in_bands(data, depth, row);
            }
        } else if is_forward {
            if depth == 0 {
                self.import(data);
            }
            (depth..self.passes.len()).for_each(|depth| self.pass(data, depth, row));
            self.bottom(data, row);
        } else {
            self.bottom(data, row);
            (depth..self.passes.len()).rev().for_each(|depth| self.pass(data, depth, row));
            if depth == 0 {
                self.finish(data);
            }
        }
    }

    fn import(&self, data: &mut [L]) {
        self.tree.kernel.reduce(data);
        self.tree.kernel.passes.import(self.direction, data);
    }

    /// Ends the inverse, unless its last pass has done so.
    fn finish(&self, data: &mut [L]) {
        if self.passes.first().is_none_or(|pass| pass.radix != 2) {
            self.tree.kernel.passes.scale(data, self.tree.scale);
            self.tree.kernel.passes.export(data);
        }
    }

    /// Ends the forward transform, or starts the inverse.
    fn bottom(&self, data: &mut [L], row: usize) {
        let (kernel, direction) = (&self.tree.kernel, self.direction);
        let Some(tables) = &self.tree.lane_twiddles else {
            return if direction == Direction::Forward {
                kernel.passes.export(data)
            } else {
                self.import(data)
            };
        };
        if direction == Direction::Inverse {
            kernel.reduce(data);
        }
        let twiddles =
            &tables[direction as usize].as_slice()[(row & (self.tree.rows - 1)) * 2 * self.width..];
        for line in data.chunks_mut(self.tree.rows * self.width) {
            if self.tree.rows >= PAIR_GROUP {
                kernel.passes.lane_layers(direction, line, twiddles);
            } else {
                let padded = &mut [L::default(); PAIR_GROUP * 2 * MOST_LANES][..PAIR_GROUP * self.width];
                padded[..line.len()].copy_from_slice(line);
                kernel.passes.lane_layers(direction, padded, twiddles);
                line.copy_from_slice(&padded[..line.len()]);
            }
        }
    }

    /// The number within its axis of the node of `pass` that starts at `row`.
    fn node(pass: &Pass<L>, row: usize) -> usize {
        if row == 0 { 0 } else { row / (pass.radix * pass.rows) % (pass.twiddles.len() / (pass.radix - 1)) }
    }

    /// One pass over whole nodes.
    fn pass(&self, mut data: &mut [L], depth: usize, row: usize) {
        let (pass, loops) = (&self.passes[depth], &self.tree.kernel.passes);
        let (len, start, twiddles) = (pass.rows * self.width, Self::node(pass, row), &pass.twiddles[..]);
        match pass.radix {
            2 if depth == 0 && self.direction == Direction::Inverse => {
                while let Some(node) = data.split_off_mut(..2 * len) {
                    loops.last_radix2(node.split_at_mut(len).into(), [self.tree.scale, twiddles[0]]);
                }
            }
            2 => loops.radix2(self.direction, Nodes::Whole { data, len, twiddles, start }),
            4 => loops.radix4(self.direction, Nodes::Whole { data, len, twiddles, start }),
            radix => {
                let mut rows: Vec<&mut [L]> = data.chunks_mut(len).collect();
                self.odd_pass(pass, rows.chunks_mut(radix), start);
            }
        }
    }

    /// One pass over a node that exceeds the cache, in bands of columns that threads can share. The
    /// top pass also does the work at the end of the transform, while its band is in the cache.
    fn pass_in_bands(&self, data: &mut [L], depth: usize, row: usize) {
        let (pass, kernel, large) =
            (&self.passes[depth], &self.tree.kernel, size_of_val(data) >= THREADED_BYTES);
        let (len, start) = (pass.rows * self.width, Self::node(pass, row));
        let bytes = if depth == 0 { CACHED_BYTES } else { BAND_BYTES };
        let band = (bytes / size_of::<L>() / pass.radix).next_multiple_of(kernel.lanes);
        let mut rows: Vec<_> = data.chunks_mut(len).map(|row| row.chunks_mut(band)).collect();
        let bands = std::iter::from_fn(|| rows.iter_mut().map(Iterator::next).collect::<Option<Vec<_>>>());
        parallel::for_each(large, bands, |mut rows| {
            let is_forward = self.direction == Direction::Forward;
            if depth == 0 && is_forward {
                rows.iter_mut().for_each(|row| self.import(row));
            }
            let (loops, twiddles) = (&kernel.passes, &pass.twiddles[start * (pass.radix - 1)..]);
            match &mut rows[..] {
                [x, y] if depth == 0 && !is_forward => {
                    loops.last_radix2([x, y], [self.tree.scale, twiddles[0]])
                }
                [x, y] => loops.radix2(self.direction, Nodes::Band([x, y], twiddles)),
                [a, b, c, d] => loops.radix4(self.direction, Nodes::Band([a, b, c, d], twiddles)),
                rows => self.odd_pass(pass, rows.chunks_mut(pass.radix), start),
            }
            if depth == 0 && !is_forward {
                rows.iter_mut().for_each(|row| self.finish(row));
            }
        });
    }

    /// Row j of a node is multiplied by the j-th power of its twiddle: before a forward butterfly, and
    /// after an inverse one.
    fn odd_pass(&self, pass: &Pass<L>, nodes: std::slice::ChunksMut<&mut [L]>, start: usize) {
        let kernel = &self.tree.kernel;
        let (one, mut spare) = (kernel.passes.twiddle(1), vec![L::default(); pass.radix * kernel.lanes]);
        for (rows, powers) in nodes.zip(pass.twiddles.chunks(pass.radix - 1).cycle().skip(start)) {
            if let [x, y, z] = rows {
                let twiddles = (powers[0] != one).then(|| [powers[0], powers[1]]);
                kernel.passes.radix3(self.direction, [x, y, z], pass.matrix[0], twiddles);
                continue;
            }
            let twist = |rows: &mut [&mut [L]], direction| {
                if direction == self.direction && powers[0] != one {
                    rows[1..].iter_mut().zip(powers).for_each(|(row, &w)| kernel.passes.scale(row, w));
                }
            };
            twist(rows, Direction::Forward);
            kernel.passes.odd_radix(self.direction, rows, &pass.matrix, &mut spare);
            twist(rows, Direction::Inverse);
        }
    }
}

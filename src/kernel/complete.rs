//! Complete transforms: the tree continued through the lanes of each vector, down to single values.

use std::sync::Arc;

use bytemuck::Zeroable;

use super::arithmetic::{Arithmetic, with_field};
use super::butterfly::{forward2, inverse2, merge};
#[cfg(target_arch = "x86_64")]
use super::field::Full;
use super::field::{Field, LaneArithmetic, Twiddle, Twiddles};
use super::table::{Table, mirror, twiddle_values};
use super::walk::Walk;
use crate::arch::{Cpu, Portable, Token};
use crate::error::Result;
use crate::modular::sealed::Word as _;
use crate::modular::{Modulus, Word, for_word};
use crate::runtime::scratch::Scratch;

/// Pairs of vectors go through the lane layers this many at a time, so that their latencies overlap.
const PAIR_GROUP: usize = 4;
/// Each half of a transform holds a group.
const LEAST_VECTORS: usize = 4 * PAIR_GROUP;

/// A complete power-of-two transform of residues, in place.
pub(crate) struct VectorPlan<W>(Arc<dyn Transform<W>>);

trait Transform<W>: Send + Sync {
    fn forward(&self, data: &mut [W]);
    fn inverse(&self, data: &mut [W]);
    fn mul_pointwise(&self, a: &mut [W], b: &[W]);
}

impl<W: Word> VectorPlan<W> {
    /// `root` has order `len`, or 2·`len` if `negacyclic`. `None` where the kernel does not reach:
    /// a length of only a few vectors, or without AVX-512 a prime of more than 60 bits.
    pub(crate) fn new(prime: u64, len: usize, root: u64, negacyclic: bool) -> Result<Option<Self>> {
        type Maker<W> = fn(Cpu, u64, usize, u64, bool) -> Result<Option<VectorPlan<W>>>;
        static NARROW: Maker<u32> = VectorPlan::on;
        static WIDE: Maker<u64> = VectorPlan::on;
        for_word::<Maker<W>>(&NARROW, &WIDE)(Cpu::current(), prime, len, root, negacyclic)
    }

    fn on(cpu: Cpu, prime: u64, len: usize, root: u64, negacyclic: bool) -> Result<Option<Self>> {
        // For a product, three small primes beat one that fills its lanes; here there is no choice.
        #[cfg(target_arch = "x86_64")]
        if let Cpu::Avx512(token) = cpu
            && Arithmetic::for_prime(cpu, prime).is_none()
            && len >= LEAST_VECTORS * Full::LANES
        {
            return Ok(Some(Self(Arc::new(Complete::new(Full::new(token, prime), len, root, negacyclic)?))));
        }
        let choices = [cpu, Cpu::Portable(Portable)].map(|cpu| Arithmetic::for_prime(cpu, prime));
        let Some(arithmetic) = choices.into_iter().flatten().find(|a| len >= LEAST_VECTORS * a.lanes())
        else {
            return Ok(None);
        };
        Ok(Some(Self(with_field!(arithmetic, |F, token| Arc::new(Complete::new(
            F::new(token, prime),
            len,
            root,
            negacyclic
        )?)))))
    }

    /// Natural order in, bit-reversed order out. Input may be unreduced.
    pub(crate) fn forward(&self, data: &mut [W]) {
        self.0.forward(data);
    }

    /// Undoes [`Self::forward`], the factor 1/len included. Input may be unreduced.
    pub(crate) fn inverse(&self, data: &mut [W]) {
        self.0.inverse(data);
    }

    /// a = a·b mod p, entry by entry. Input may be unreduced.
    pub(crate) fn mul_pointwise(&self, a: &mut [W], b: &[W]) {
        self.0.mul_pointwise(a, b);
    }
}

/// The twiddles below a node of two vectors: multipliers, then quotients. The layer with n nodes
/// has lanes n to 2n − 1.
type LaneTwiddles<F> = [[<F as LaneArithmetic>::Block; 2]; 2];

struct Complete<F: Field> {
    table: Table<F>,
    modulus: Modulus,
    /// 0 for x^N − 1, and 1 for x^N + 1.
    root_node: usize,
    len: usize,
    /// [`LaneTwiddles`] for each pair of vectors.
    forward_lanes: Scratch,
    inverse_lanes: Scratch,
    /// 1/len, and that times the mirrored twiddle of the root.
    last_layer: [Twiddle<F>; 2],
    /// 2^`SUM_SHIFT`.
    sum_scale: Twiddle<F>,
}

impl<F: Field> Complete<F> {
    fn new(field: F, len: usize, root: u64, negacyclic: bool) -> Result<Self> {
        let (modulus, root_node) = (Modulus::new(field.modulus()), usize::from(negacyclic));
        let values = twiddle_values(modulus, root, (len / 2) << root_node)?;
        let pairs = len / (2 * F::LANES);
        let lane_twiddles = |value: &dyn Fn(usize) -> u64| -> Result<Scratch> {
            let mut all = Scratch::new::<LaneTwiddles<F>>(pairs)?;
            for (node, entry) in (root_node * pairs..).zip(all.as_mut_slice::<LaneTwiddles<F>>()) {
                for lane in 2..2 * F::LANES {
                    let nodes = 1 << lane.ilog2();
                    let twiddle = field.twiddle(value(node * nodes + lane - nodes));
                    for (blocks, part) in entry.iter_mut().zip(twiddle) {
                        blocks[lane / F::LANES].as_mut()[lane % F::LANES] = part;
                    }
                }
            }
            Ok(all)
        };
        let mirrored = |node| if node == 0 { modulus.max() } else { values[mirror(node)] };
        let one_over_len = modulus.neg(modulus.max() / len as u64);
        Ok(Self {
            table: Table::new(field, &values[..pairs << root_node])?,
            modulus,
            root_node,
            len,
            forward_lanes: lane_twiddles(&|node| values[node])?,
            inverse_lanes: lane_twiddles(&mirrored)?,
            last_layer: [one_over_len, modulus.mul(one_over_len, mirrored(root_node))]
                .map(|w| field.twiddle(w)),
            sum_scale: field.twiddle(modulus.pow(2, F::SUM_SHIFT.into())),
        })
    }

    /// Runs `job` on `data`, reduced and seen as vectors; through a copy if words and lanes differ.
    fn in_lanes<W: Word>(&self, data: &mut [W], job: impl FnOnce(&mut [F::Block])) {
        if !self.is_reduced(data) {
            data.iter_mut().for_each(|x| *x = W::truncate(self.modulus.reduce((*x).into())));
        }
        if size_of::<W>() == size_of::<F::Lane>() {
            return job(bytemuck::cast_slice_mut(data));
        }
        let mut lanes: Vec<F::Lane> = data.iter().map(|&x| F::Lane::truncate(x.into())).collect();
        job(bytemuck::cast_slice_mut(&mut lanes));
        data.iter_mut().zip(lanes).for_each(|(x, lane)| *x = W::truncate(lane.into()));
    }

    fn is_reduced<W: Word>(&self, data: &[W]) -> bool {
        let largest = self.table.field.token().vectorize(
            #[inline(always)]
            || data.iter().fold(W::default(), |a, &b| a.max(b)),
        );
        largest.into() <= self.modulus.max()
    }

    /// The layers inside the vectors of `data`, the first of which is leaf `leaf`; with the way out to
    /// residues if `FORWARD`, and else the way in from them.
    ///
    /// A zip moves the top bit of the lane number into the choice between the two vectors, and that
    /// choice into the bottom bit. So each layer pairs whole vectors, its twiddles repeat along the
    /// lanes, and one more zip restores the order.
    fn lane_layers<const FORWARD: bool>(&self, data: &mut [F::Block], leaf: usize) {
        let all = if FORWARD { &self.forward_lanes } else { &self.inverse_lanes };
        let twiddles =
            &all.as_slice::<LaneTwiddles<F>>()[(leaf - self.root_node * self.len / F::LANES) / 2..];
        self.table.field.token().vectorize(#[inline(always)] || {
            let f = &{ self.table.field };
            let groups = data.as_chunks_mut::<2>().0.as_chunks_mut::<PAIR_GROUP>().0;
            for (group, twiddles) in groups.iter_mut().zip(twiddles.as_chunks::<PAIR_GROUP>().0) {
                let mut pairs = [[F::Vector::zeroed(); 2]; PAIR_GROUP];
                unrolled!(for i in 0..PAIR_GROUP => {
                    let [x, y] = [f.load(&group[i][0]), f.load(&group[i][1])];
                    pairs[i] = if FORWARD { f.zip(x, y) } else { f.unzip(f.import(x), f.import(y)) };
                });
                unrolled!(for layer in 0..F::LANES.ilog2() => {
                    let nodes = if FORWARD { 2 << layer } else { F::LANES >> layer };
                    for (pair, twiddles) in pairs.iter_mut().zip(twiddles) {
                        let w = repeated(f, twiddles, nodes);
                        let [x, y] = if FORWARD { forward2(f, pair[0], pair[1], w) } else { inverse2(f, pair[0], pair[1], w) };
                        *pair = if FORWARD { f.zip(x, y) } else { f.unzip(x, y) };
                    }
                });
                unrolled!(for i in 0..2 * PAIR_GROUP => {
                    let x = pairs[i / 2][i % 2];
                    f.store(&mut group[i / 2][i % 2], if FORWARD { f.export(f.canonical(f.reduce(x, 1))) } else { x });
                });
            }
        });
    }
}

/// The twiddles of the layer with `nodes` nodes, repeated along the lanes.
#[inline(always)]
fn repeated<F: Field>(f: &F, twiddles: &LaneTwiddles<F>, nodes: usize) -> Twiddles<F> {
    let part = |blocks: &[F::Block; 2], lane: usize| {
        blocks[nodes / F::LANES].as_ref()[nodes % F::LANES + lane % nodes].into()
    };
    [
        f.gather(
            #[inline(always)]
            |lane| part(&twiddles[0], lane),
        ),
        f.gather(
            #[inline(always)]
            |lane| part(&twiddles[1], lane),
        ),
    ]
}

impl<F: Field> Complete<F> {
    fn forward_vectors(&self, data: &mut [F::Block]) {
        // With headroom 2 a plain residue already rests as it should.
        if const { F::HEADROOM != 2 } {
            let (low, high) = data.split_at_mut(data.len() / 2);
            self.table.each_pair(
                low,
                high,
                #[inline(always)]
                |f, x, y| {
                    f.store(x, f.shift(f.import(f.load(x)), F::HEADROOM - 1));
                    f.store(y, f.shift(f.import(f.load(y)), F::HEADROOM - 1));
                },
            );
        }
        let bottom = &|data: &mut [F::Block], _: &[F::Block], leaf| self.lane_layers::<true>(data, leaf);
        Walk { table: &self.table, forward: true, bottom, inverse: false }.run(data, &mut [], self.root_node);
    }

    fn inverse_vectors(&self, data: &mut [F::Block]) {
        let half = data.len() / 2;
        let bottom = &|data: &mut [F::Block], _: &[F::Block], leaf| self.lane_layers::<false>(data, leaf);
        Walk { table: &self.table, forward: false, bottom, inverse: true }.run_each(
            data,
            &mut [],
            2 * self.root_node,
            half,
        );
        // The last layer also divides by the length, which takes the place of its reduction.
        let ((low, high), [one_over_len, w]) = (data.split_at_mut(half), self.last_layer);
        self.table.each_pair(
            low,
            high,
            #[inline(always)]
            move |f, x, y| {
                let [sum, difference] = merge(f, [f.load(x), f.load(y)], 1, f.broadcast(w), 1);
                f.store(x, f.export(f.canonical(f.mul(sum, f.broadcast(one_over_len), 1))));
                f.store(y, f.export(f.canonical(difference)));
            },
        );
    }
}

impl<F: Field, W: Word> Transform<W> for Complete<F> {
    fn forward(&self, data: &mut [W]) {
        self.in_lanes(data, |data| self.forward_vectors(data));
    }

    fn inverse(&self, data: &mut [W]) {
        self.in_lanes(data, |data| self.inverse_vectors(data));
    }

    fn mul_pointwise(&self, a: &mut [W], b: &[W]) {
        if !self.is_reduced(b) {
            let reduced: Vec<W> = b.iter().map(|&x| W::truncate(self.modulus.reduce(x.into()))).collect();
            return self.mul_pointwise(a, &reduced);
        }
        self.in_lanes(a, |a| {
            self.table.field.token().vectorize(
                #[inline(always)]
                || {
                    let f = &{ self.table.field };
                    let scale = f.broadcast(self.sum_scale);
                    for (x, y) in a.iter_mut().zip(b.chunks_exact(F::LANES)) {
                        let left = f.import(f.load(x));
                        let right = f.mul(
                            f.import(f.gather(
                                #[inline(always)]
                                |lane| y[lane].into(),
                            )),
                            scale,
                            1,
                        );
                        let product = f.product(left, right);
                        f.store(x, f.export(f.canonical(product)));
                    }
                },
            );
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::modular::roots::root_of_unity;
    use crate::testing::Random;

    /// The largest primes with enough roots under 2^30, 2^49, 2^50 and 2^60, two small ones, and 2^64 − 2^32 + 1.
    fn primes() -> Vec<u64> {
        let below =
            |bits: u32| (1..).map(|c| (1u64 << bits) - (c << 13) + 1).find(|&p| crate::modular::is_prime(p));
        [30, 31, 49, 50, 60]
            .into_iter()
            .flat_map(below)
            .chain([12_289, 65_537, 0xffff_ffff_0000_0001])
            .collect()
    }

    #[test]
    fn gives_the_values_at_the_roots_on_every_back_end() {
        let mut random = Random::new(2);
        for (cpu, prime) in
            Cpu::available().into_iter().flat_map(|cpu| primes().into_iter().map(move |p| (cpu, p)))
        {
            let m = Modulus::new(prime);
            for (len, negacyclic) in
                [(32usize, false), (128, true), (256, false), (2048, true), (4096, false)]
            {
                let root = root_of_unity((len as u64) << u32::from(negacyclic), prime).unwrap();
                let Some(plan) = VectorPlan::<u64>::on(cpu, prime, len, root, negacyclic).unwrap() else {
                    assert!(prime >> 60 != 0);
                    continue;
                };
                for input in [random.words(len), vec![prime - 1; len]] {
                    let mut data = input.clone();
                    plan.forward(&mut data);
                    for index in (0..len).step_by(len / 64 + 1).chain([len - 1]) {
                        let k = (index.reverse_bits() >> (usize::BITS - len.ilog2())) as u64;
                        let point = m.pow(root, if negacyclic { 2 * k + 1 } else { k });
                        let value = input.iter().rfold(0, |sum, &c| m.add(m.mul(sum, point), c % prime));
                        assert_eq!(data[index], value, "{cpu:?} mod {prime}, entry {index} of {len}");
                    }
                    let mut product = data.clone();
                    plan.mul_pointwise(&mut product, &input);
                    assert!(product.iter().zip(&data).zip(&input).all(|((&c, &a), &b)| c == m.mul(a, b)));
                    plan.inverse(&mut data);
                    assert!(data.iter().zip(&input).all(|(&back, &c)| back == c % prime));
                }
            }
        }
    }
}

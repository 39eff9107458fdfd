//! Lazy arithmetic mod p on vectors: the one interface that every kernel is written over.
//!
//! A lazy value has a *centre* c and a *radius* r, both fixed by the code and not by the data. On
//! integer lanes it lies in [(c − r)·p, (c + r)·p]; floating-point lanes are signed, ignore the
//! centre, and keep it in [−r·p, r·p]. Adding values adds centres and radii; subtracting them
//! subtracts centres and adds radii.
//!
//! Ranges are written as they are on integer lanes. With H = [`LaneArithmetic::HEADROOM`], a lane holds
//! [0, 2H·p], which is centre H and radius H; reduction brings it to [0, 2p), centre 1 and radius 1.

#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
mod double;
mod full;
#[cfg(target_arch = "x86_64")]
mod ifma;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
mod narrow;
mod scalar;
#[cfg(target_arch = "x86_64")]
mod wide;

use bytemuck::{Pod, Zeroable};

use crate::arch::Token;
use crate::modular::sealed::Word as _;
use crate::modular::{Word, inverse_mod_word};

#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
pub(crate) use {
    double::{Double, MANTISSA},
    narrow::Narrow,
};
pub(crate) use {full::Full, scalar::Scalar};
#[cfg(target_arch = "x86_64")]
pub(crate) use {full::GOLDILOCKS, ifma::Ifma, wide::Wide};

/// A constant multiplier and its quotient by p, in the field's own form.
pub(crate) type Twiddle<F> = [<F as LaneArithmetic>::Lane; 2];
/// A twiddle for each lane.
pub(crate) type Twiddles<F> = [<F as LaneArithmetic>::Vector; 2];

/// Arithmetic mod p. Arguments named `centre`, `multiple`, `radius` and `turn` must be constants.
pub(crate) trait LaneArithmetic: Copy + Send + Sync + 'static {
    type Token: Token;
    type Lane: Word;
    type Vector: Pod + Send + Sync;
    /// A vector in memory, with no alignment.
    type Block: Pod + Send + Sync + AsRef<[Self::Lane]> + AsMut<[Self::Lane]>;

    const LANES: usize = size_of::<Self::Block>() / size_of::<Self::Lane>();
    /// p is under 2^`BITS`.
    const BITS: u32;
    /// The largest radius that a lane holds: 2 or 4.
    const HEADROOM: i32;
    /// [`Self::product`] and [`Field::finish`] divide by 2 to this power.
    const SUM_SHIFT: u32;
    /// Whether a butterfly is so long that two layers of them in one loop overflow the CPU's window of
    /// instructions, and run slower than two loops.
    const HAS_LONG_BUTTERFLIES: bool = false;
    /// Whether a product is so long a chain that the layers of neighbouring columns must be interleaved.
    const HAS_SLOW_PRODUCTS: bool = false;
    /// Whether [`Self::mul`] and [`Self::reduce`] reach any centre at no cost.
    const HAS_FREE_CENTRES: bool = false;

    /// `p` is at least 2. Only those two need it odd, and nothing here needs it prime.
    fn new(token: Self::Token, p: u64) -> Self;
    fn token(&self) -> Self::Token;
    fn modulus(&self) -> u64;
    /// Prepares a multiplier in [0, p).
    fn twiddle(&self, w: u64) -> Twiddle<Self>;
    fn splat(&self, lane: Self::Lane) -> Self::Vector;

    fn add(&self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn sub(&self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// The same residue with `multiple` added to its centre.
    fn shift(&self, a: Self::Vector, multiple: i32) -> Self::Vector;
    /// a·w in [0, 2p) if `centre` is 1, and else shifted to that centre. `a` lies in [0, 2H·p], or comes
    /// from [`Self::import`].
    fn mul(&self, a: Self::Vector, w: Twiddles<Self>, centre: i32) -> Self::Vector;
    /// From [0, 2H·p] to [0, 2p) if `centre` is 1, or to that range shifted to centre H.
    fn reduce(&self, a: Self::Vector, centre: i32) -> Self::Vector;
    /// From [0, 2p) to [0, p).
    fn canonical(&self, a: Self::Vector) -> Self::Vector;
    /// Whether every lane has this centre and radius; for debug assertions.
    fn within(&self, a: Self::Vector, centre: i32, radius: i32) -> bool;

    /// Takes in plain integers under 2^52. Those under p then have centre 1 and radius 1.
    #[inline(always)]
    fn import(&self, integers: Self::Vector) -> Self::Vector {
        integers
    }

    /// Canonical residues as plain integers.
    #[inline(always)]
    fn export(&self, a: Self::Vector) -> Self::Vector {
        a
    }

    /// a·b / 2^`SUM_SHIFT` in [0, 2p), for a residue `a` and a result `b` of [`Self::mul`] with centre 1.
    fn product(&self, a: Self::Vector, b: Self::Vector) -> Self::Vector;

    /// The lanes of `a` and `b` in turn.
    fn zip(&self, a: Self::Vector, b: Self::Vector) -> [Self::Vector; 2];
    /// Undoes [`Self::zip`].
    fn unzip(&self, a: Self::Vector, b: Self::Vector) -> [Self::Vector; 2];

    #[inline(always)]
    fn load(&self, block: &Self::Block) -> Self::Vector {
        bytemuck::cast(*block)
    }

    #[inline(always)]
    fn store(&self, block: &mut Self::Block, a: Self::Vector) {
        *block = bytemuck::cast(a);
    }

    /// A vector of plain integers, lane by lane.
    #[inline(always)]
    fn gather(&self, lane: impl Fn(usize) -> u64) -> Self::Vector {
        let mut block = Self::Block::zeroed();
        for (index, slot) in block.as_mut().iter_mut().enumerate() {
            *slot = Self::Lane::truncate(lane(index));
        }
        self.load(&block)
    }

    #[inline(always)]
    fn broadcast(&self, w: Twiddle<Self>) -> Twiddles<Self> {
        [self.splat(w[0]), self.splat(w[1])]
    }

    /// Zero with the given centre.
    #[inline(always)]
    fn zero(&self, centre: i32) -> Self::Vector {
        self.shift(Self::Vector::zeroed(), centre)
    }
}

/// Arithmetic that also sums products before it reduces them, as the leaves of a product need.
pub(crate) trait Field: LaneArithmetic {
    /// An unreduced sum of products.
    type Sum: Copy;

    fn empty_sum(&self) -> Self::Sum;
    /// Readies a value in [0, 2H·p] of radius 3 or less to be the `a` of [`Self::accumulate`].
    fn left_factor(&self, a: Self::Vector) -> Self::Vector;
    /// Readies a result of [`LaneArithmetic::mul`] or [`LaneArithmetic::reduce`] with centre 1 to be one of its `b`.
    fn right_factor(&self, b: Self::Vector) -> Self::Vector;
    /// Adds `a` times `b[1]` moved up `turn` lanes, with the top lanes of `b[0]` moving in below.
    /// A sum takes at most `LANES` products.
    fn accumulate(&self, sum: Self::Sum, a: Self::Vector, b: [Self::Vector; 2], turn: usize) -> Self::Sum;
    /// sum / 2^`SUM_SHIFT`, in [0, 2p).
    fn finish(&self, sum: Self::Sum) -> Self::Vector;
}

/// [`LaneArithmetic::product`] as a sum of one term.
#[inline(always)]
fn leaf_product<F: Field>(f: &F, a: F::Vector, b: F::Vector) -> F::Vector {
    f.finish(f.accumulate(f.empty_sum(), f.left_factor(a), [f.right_factor(b); 2], 0))
}

/// Shoup's quotient ⌊w·2^bits / p⌋.
fn quotient(w: u64, bits: u32, p: u64) -> u64 {
    debug_assert!(w < p);
    ((u128::from(w) << bits) / u128::from(p)) as u64
}

//! Lazy arithmetic mod p on vectors: the one interface that every kernel is written over.
//!
//! A lazy value has a *centre* c and a *radius* r, both fixed by the code and not by the data. On
//! integer lanes it lies in [(c − r)·p, (c + r)·p]; floating-point lanes are signed, ignore the
//! centre, and keep it in [−r·p, r·p]. Adding values adds centres and radii; subtracting them
//! subtracts centres and adds radii. With H = [`Field::HEADROOM`]:
//!
//! - a value *fits* if it has centre H and radius H, or lies inside that range;
//! - a value is *small* if it has centre 1 and radius 1, and is not 2p.

#[cfg(target_arch = "x86_64")]
mod double;
#[cfg(target_arch = "x86_64")]
mod full;
#[cfg(target_arch = "x86_64")]
mod ifma;
#[cfg(target_arch = "x86_64")]
mod narrow;
mod scalar;

use bytemuck::{Pod, Zeroable};

use crate::arch::Token;
use crate::modular::Word;
use crate::modular::sealed::Word as _;

pub(crate) use scalar::Scalar;
#[cfg(target_arch = "x86_64")]
pub(crate) use {double::Double, full::Full, ifma::Ifma, narrow::Narrow};

/// A constant multiplier and its quotient by p, in the field's own form.
pub(crate) type Twiddle<F> = [<F as Field>::Lane; 2];
/// A twiddle for each lane.
pub(crate) type Factor<F> = [<F as Field>::Vector; 2];

/// Arithmetic mod p. Arguments named `centre`, `multiple`, `radius` and `turn` must be constants.
pub(crate) trait Field: Copy + Send + Sync + 'static {
    type Token: Token;
    type Lane: Word;
    type Vector: Pod + Send + Sync;
    /// A vector in memory, with no alignment.
    type Block: Pod + Send + Sync + AsRef<[Self::Lane]> + AsMut<[Self::Lane]>;
    /// An unreduced sum of products.
    type Sum: Copy;

    const LANES: usize = size_of::<Self::Block>() / size_of::<Self::Lane>();
    /// p is under 2^`BITS`.
    const BITS: u32;
    /// The largest radius that a lane holds: 2 or 4.
    const HEADROOM: i32;
    /// [`Self::finish`] divides by 2 to this power.
    const SUM_SHIFT: u32;

    /// `p` is at least 2. Only [`Self::finish`] needs it odd, and nothing here needs it prime.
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
    /// a·w with radius 1 about `centre`, small if that is 1. `a` fits, or comes from [`Self::import`].
    fn mul(&self, a: Self::Vector, w: Factor<Self>, centre: i32) -> Self::Vector;
    /// The same residue with radius 1 about `centre`, which is 1 (then it is small) or H. `a` fits.
    fn reduce(&self, a: Self::Vector, centre: i32) -> Self::Vector;
    /// The residue in [0, p) of a small value.
    fn canonical(&self, a: Self::Vector) -> Self::Vector;
    /// Whether every lane has this centre and radius; for debug assertions.
    fn within(&self, a: Self::Vector, centre: i32, radius: i32) -> bool;

    /// Takes in plain integers under 2^52. Those under p are then small.
    #[inline(always)]
    fn import(&self, integers: Self::Vector) -> Self::Vector {
        integers
    }

    /// Canonical residues as plain integers.
    #[inline(always)]
    fn export(&self, a: Self::Vector) -> Self::Vector {
        a
    }

    fn empty_sum(&self) -> Self::Sum;
    /// Readies a fitting value of radius 3 or less to be the `a` of [`Self::accumulate`].
    fn left_factor(&self, a: Self::Vector) -> Self::Vector;
    /// Readies a result of [`Self::mul`] or [`Self::reduce`] with centre 1 to be one of its `b`.
    fn right_factor(&self, b: Self::Vector) -> Self::Vector;
    /// Adds `a` times `b[1]` moved up `turn` lanes, with the top lanes of `b[0]` moving in below.
    /// A sum takes at most `LANES` products.
    fn accumulate(&self, sum: Self::Sum, a: Self::Vector, b: [Self::Vector; 2], turn: usize) -> Self::Sum;
    /// sum / 2^`SUM_SHIFT`, small.
    fn finish(&self, sum: Self::Sum) -> Self::Vector;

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
    fn broadcast(&self, w: Twiddle<Self>) -> Factor<Self> {
        [self.splat(w[0]), self.splat(w[1])]
    }

    /// Zero with the given centre.
    #[inline(always)]
    fn zero(&self, centre: i32) -> Self::Vector {
        self.shift(Self::Vector::zeroed(), centre)
    }
}

/// p⁻¹ mod 2^64 for odd p. Each Newton step doubles the correct bits, from three.
fn inverse_mod_word(p: u64) -> u64 {
    (0..5).fold(p, |inverse, _| inverse.wrapping_mul(2u64.wrapping_sub(p.wrapping_mul(inverse))))
}

/// Shoup's quotient ⌊w·2^bits / p⌋.
fn quotient(w: u64, bits: u32, p: u64) -> u64 {
    debug_assert!(w < p);
    ((u128::from(w) << bits) / u128::from(p)) as u64
}

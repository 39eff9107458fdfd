//! Thresholds for products, division, conversion and gcd, set on Zen 5, and for the portable back end on Zen 4.
//! The names in brackets are tables of the `integers` program in `benches/peers`.

use crate::arch::{Cpu, for_back_end};

/// The thresholds that differ between back ends, in limbs.
pub(crate) struct Crossovers {
    /// The shorter factor from which a reused or wrapped transform beats a plain product (`divide`, `parse`).
    pub(crate) reused_transform: usize,
    /// The quotient, with twice as long a divisor, from which halving beats long division (`divide`). At least 2.
    pub(crate) recursive_division: usize,
    /// The precision from which Newton's step beats finding a reciprocal by division (`divide`).
    pub(crate) newton_reciprocal: usize,
    /// The divisor and quotient from which a known reciprocal beats division (`print`, `powmod`).
    pub(crate) barrett: usize,
    /// Divisor times quotient, over all uses, from which a reciprocal repays its cost (`divide`).
    pub(crate) barrett_area: usize,
    /// The odd modulus under which Montgomery's reduction beats division (`powmod`).
    pub(crate) montgomery: usize,
    /// The root from which Newton's method beats Zimmermann's (`sqrt`). At least 4.
    pub(crate) newton_root: usize,
    /// The length from which a gcd calls the half-gcd (`gcd`).
    pub(crate) subquadratic_gcd: usize,
}

#[inline]
pub(crate) fn crossovers() -> &'static Crossovers {
    match Cpu::current() {
        #[cfg(target_arch = "x86_64")]
        Cpu::Avx512F(_) => &AVX512F,
        #[cfg(target_arch = "aarch64")]
        Cpu::Neon(_) => &NEON,
        _ => for_back_end(&[PORTABLE, AVX2, AVX512]),
    }
}

const PORTABLE: Crossovers = Crossovers {
    reused_transform: 500,
    recursive_division: 32,
    newton_reciprocal: 600,
    barrett: 500,
    barrett_area: 3_000_000,
    montgomery: 200,
    newton_root: 1500,
    subquadratic_gcd: 400,
};

const AVX2: Crossovers = Crossovers {
    reused_transform: 56,
    recursive_division: 36,
    newton_reciprocal: 80,
    barrett: 64,
    barrett_area: 40_000,
    montgomery: 80,
    newton_root: 360,
    subquadratic_gcd: 200,
};

#[cfg(target_arch = "x86_64")]
const AVX512F: Crossovers = Crossovers {
    reused_transform: 90,
    recursive_division: 28,
    newton_reciprocal: 40,
    barrett: 40,
    barrett_area: 50_000,
    montgomery: 56,
    newton_root: 320,
    subquadratic_gcd: 150,
};

/// Estimates: against its scalar schoolbook product, an ARM core transforms more slowly than an x86 one
/// (`.ci/cross model`).
#[cfg(target_arch = "aarch64")]
const NEON: Crossovers = Crossovers {
    reused_transform: 90,
    recursive_division: 42,
    newton_reciprocal: 130,
    barrett: 110,
    barrett_area: 100_000,
    montgomery: 130,
    newton_root: 500,
    subquadratic_gcd: 250,
};

const AVX512: Crossovers = Crossovers {
    reused_transform: 100,
    recursive_division: 20,
    newton_reciprocal: 40,
    barrett: 48,
    barrett_area: 60_000,
    montgomery: 180,
    newton_root: 400,
    subquadratic_gcd: 100,
};

/// Limbs of a result up to which nothing beats the schoolbook product on any back end, even if limbs are zero.
pub(crate) const SHORT_PRODUCT_LIMBS: usize = 48;

/// Limbs of the shorter factor under which a type's own product beats converting (`small`).
pub(crate) const OWN_PRODUCT_LIMBS: usize = 8;
/// Limbs of the dividend under which its own division does (`small`).
pub(crate) const OWN_DIVISION_LIMBS: usize = 11;

/// The ratio of lengths past which a plain product, which works in blocks, beats one whole transform (`divide`).
pub(crate) const UNEVEN_RATIO: usize = 8;

/// The limbs of a modulus k·2^n ± c from which folding beats Montgomery's reduction: for k = 1, and for
/// any other (`special` of `shapes`).
pub(crate) const FOLDING_LIMBS: [usize; 2] = [10, 16];
/// The products mod 2^n ± 1 that repay the weights, and the passage to digits and back.
pub(crate) const WEIGHTED_PRODUCTS: u64 = 24;
/// The bits of an exponent from which an even modulus is worth splitting.
pub(crate) const SPLIT_EXPONENT_BITS: u64 = 24;

/// The limbs from which a division by one limb goes in four parts, side by side (`shapes`).
pub(crate) const CHAINED_DIVISION_LIMBS: usize = 1024;
/// The limbs of a divisor from which a quotient alone is quicker than one with its remainder (`shapes`).
pub(crate) const ROUGH_DIVISOR_LIMBS: usize = 12;

/// The most limbs in a root that is found a limb at a time (`short`).
pub(crate) const LONGHAND_ROOT_LIMBS: usize = 72;

/// The most words of digits that are printed a word at a time (`print`).
pub(crate) const PRINT_LEAF_WORDS: usize = 8;
/// And that are parsed so (`parse`).
pub(crate) const PARSE_LEAF_WORDS: usize = 32;
/// The powers of ten that split up to this many words are found once (`short`).
pub(crate) const KEPT_SPLIT_WORDS: usize = 512;

/// Limbs from which the half-gcd recurses (`gcd`).
pub(crate) const HALF_GCD_LIMBS: usize = 70;

/// The most limbs in a product that is built a factor at a time (`factorial`).
pub(crate) const PRODUCT_LEAF_LIMBS: usize = 20;
/// The n from which n! is quicker from its prime factors (`factorial`).
pub(crate) const SIEVED_FACTORIAL: u64 = 900;
/// The k from which C(n, k) is, and the n/k up to which it stays so (`binomial`).
pub(crate) const SIEVED_BINOMIAL: u64 = 70;
pub(crate) const SIEVED_BINOMIAL_RATIO: u64 = 25;
/// Past that ratio, the k under which one division at the end does not yet beat many short ones.
pub(crate) const BINOMIAL_BY_RATIOS: u64 = 150;

/// Limbs from which the halves of a tree go to different threads (`print` with `THREADS=2`).
pub(crate) const PARALLEL_LIMBS: usize = 2000;

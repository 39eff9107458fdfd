//! The primes, and how many of them a bound needs.

use crate::modular::Modulus;

pub(super) const MOST_PRIMES: usize = 8;
/// Every prime has roots of unity of order 2 to this power.
pub(super) const ROOT_BITS: u32 = 32;
pub(super) const PRIME_BITS: u32 = 49;

/// The largest primes under 2^49 that are 1 mod 2^32. One bit less than the lanes allow halves the
/// reductions in the butterflies, at a cost of 2% in width.
pub(super) const PRIMES: [u64; MOST_PRIMES] = [
    0x1_fffe_0000_0001,
    0x1_fffc_0000_0001,
    0x1_ffe7_0000_0001,
    0x1_ffe1_0000_0001,
    0x1_ffcf_0000_0001,
    0x1_ffbd_0000_0001,
    0x1_ff96_0000_0001,
    0x1_ff92_0000_0001,
];

/// The product of the first `count` primes but for number `skipped`, in limbs.
const fn product(count: usize, skipped: usize) -> [u64; MOST_PRIMES] {
    let mut product = [0; MOST_PRIMES];
    product[0] = 1;
    let mut k = 0;
    while k < count {
        let (mut limb, mut carry) = (0, 0);
        while limb < MOST_PRIMES && k != skipped {
            carry += product[limb] as u128 * PRIMES[k] as u128;
            product[limb] = carry as u64;
            carry >>= 64;
            limb += 1;
        }
        k += 1;
    }
    product
}

/// Entry k is P_k, the product of the first k primes.
pub(super) const PRODUCTS: [[u64; MOST_PRIMES]; MOST_PRIMES + 1] = {
    let mut products = [[0; MOST_PRIMES]; MOST_PRIMES + 1];
    let mut k = 0;
    while k <= MOST_PRIMES {
        products[k] = product(k, k);
        k += 1;
    }
    products
};

/// The product of all primes in use but one, and its inverse mod that one.
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
#[derive(Clone, Copy)]
pub(super) struct Cofactor {
    pub(super) limbs: [u64; MOST_PRIMES],
    pub(super) inverse: u64,
}

/// Entry [n][k] leaves prime k out of the first n.
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
pub(super) static COFACTORS: [[Cofactor; 5]; 6] = {
    let mut table = [[Cofactor { limbs: [0; MOST_PRIMES], inverse: 0 }; 5]; 6];
    let mut entry = 0;
    while entry < 6 * 5 {
        let (count, k) = (entry / 5, entry % 5);
        let (prime, mut j, mut inverse) = (Modulus::new(PRIMES[k]), k + 1, GARNER[k][k]);
        while j < count {
            inverse = prime.mul(inverse, prime.pow(PRIMES[j], PRIMES[k] - 2));
            j += 1;
        }
        table[count][k] = Cofactor { limbs: product(count, k), inverse };
        entry += 1;
    }
    table
};

/// Mod prime k, entry [k][k] is 1/P_k, and entry [k][j] for j < k is −P_j/P_k.
pub(super) const GARNER: [[u64; MOST_PRIMES]; MOST_PRIMES] = {
    let mut table = [[0; MOST_PRIMES]; MOST_PRIMES];
    let mut k = 0;
    while k < MOST_PRIMES {
        let prime = Modulus::new(PRIMES[k]);
        let (mut j, mut ratio) = (k, 1);
        while j > 0 {
            j -= 1;
            ratio = prime.mul(ratio, prime.pow(PRIMES[j], PRIMES[k] - 2));
            table[k][j] = prime.mul(ratio, prime.max());
        }
        table[k][k] = ratio;
        k += 1;
    }
    table
};

/// Entry k is a little under P_k: by 2^−30 of it, which dwarfs the rounding here and in any bound
/// that a few floating-point operations give.
const CAPACITIES: [f64; MOST_PRIMES + 1] = {
    let mut capacities = [1.0 - 1.0 / (1u64 << 30) as f64; MOST_PRIMES + 1];
    let mut k = 0;
    while k < MOST_PRIMES {
        capacities[k + 1] = capacities[k] * PRIMES[k] as f64;
        k += 1;
    }
    capacities
};

/// Whether `count` primes tell apart all integers in a range of width `bound`.
pub(super) fn suffice(count: usize, bound: f64) -> bool {
    bound < CAPACITIES[count]
}

/// The fewest primes that suffice.
pub(super) fn needed(bound: f64) -> Option<usize> {
    (1..=MOST_PRIMES).find(|&count| suffice(count, bound))
}

/// 2^bits exactly, or infinity.
pub(super) fn power_of_two(bits: u64) -> f64 {
    f64::from_bits((1023 + bits.min(1024)) << 52)
}

#[cfg(test)]
mod tests {
    use num_bigint::BigUint;
    use num_traits::{FromPrimitive, ToPrimitive};

    use super::*;
    use crate::modular::is_prime;
    use crate::testing::big;

    #[test]
    fn the_primes_have_their_roots_and_width() {
        for p in PRIMES {
            assert!(is_prime(p) && p.ilog2() == PRIME_BITS - 1 && (p - 1).trailing_zeros() >= ROOT_BITS);
        }
    }

    #[test]
    fn a_capacity_is_just_under_the_product() {
        for count in 1..=MOST_PRIMES {
            let product: BigUint = PRIMES[..count].iter().product();
            assert_eq!(big(&PRODUCTS[count]), product);
            assert!(BigUint::from_f64(CAPACITIES[count]).unwrap() < product);
            let product = product.to_f64().unwrap();
            assert!(suffice(count, product * 0.999_999) && !suffice(count, product));
        }
        assert_eq!(needed(power_of_two(u64::MAX)), None);
    }
}

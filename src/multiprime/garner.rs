//! Garner's algorithm: residues r_k to the digits v_k of the number Σ v_k·P_k, with v_k in [0, p_k).

use super::primes::{GARNER, MOST_PRIMES, PRIME_BITS, PRIMES};
use crate::arch::Token;
use crate::kernel::field::{Field, Twiddle};
use crate::modular::Modulus;

/// A run of coefficients of a product, mod each prime, as the kernel leaves them.
pub(super) struct Run<'a, F: Field> {
    pub(super) steps: &'a [Option<Step<'a, F>>],
    pub(super) residues: [&'a mut [F::Block]; MOST_PRIMES],
}

impl<'a, F: Field> Run<'a, F> {
    pub(super) fn primes(&self) -> usize {
        self.steps.len()
    }

    /// The digits for each prime, in the place of the residues.
    pub(super) fn digits(self) -> [&'a [F::Lane]; MOST_PRIMES] {
        let mut digits: [&[F::Block]; MOST_PRIMES] = Default::default();
        for (k, (step, residues)) in self.steps.iter().flatten().zip(self.residues).enumerate() {
            step.apply(residues, &digits[..k]);
            digits[k] = residues;
        }
        digits.map(bytemuck::cast_slice)
    }

    #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
    pub(super) fn step(&self, k: usize) -> &Step<'a, F> {
        self.steps[k].as_ref().expect("a prime in use")
    }
}

/// The step for one prime: v_k = r_k/P_k − Σ v_j·P_j/P_k mod p_k.
#[derive(Clone, Copy)]
pub(super) struct Step<'a, F: Field> {
    pub(super) field: &'a F,
    modulus: Modulus,
    /// Removes the factor that the kernel leaves in a product.
    unscale: u64,
    scale: Twiddle<F>,
    earlier: [Twiddle<F>; MOST_PRIMES],
}

impl<'a, F: Field> Step<'a, F> {
    /// For prime number `k` and a tree of `size` vectors. The first step works for any prime.
    pub(super) fn new(field: &'a F, k: usize, size: usize) -> Self {
        let p = field.modulus();
        debug_assert!(k == 0 || p == PRIMES[k]);
        let modulus = Modulus::new(p);
        let one_over_size = p - ((p - 1) >> size.ilog2());
        let unscale = modulus.reduce_wide(u128::from(one_over_size) << F::SUM_SHIFT);
        let mut step =
            Self { field, modulus, unscale, scale: Default::default(), earlier: Default::default() };
        step.scale = step.multiplier(GARNER[k][k]);
        step.earlier.iter_mut().zip(&GARNER[k][..k]).for_each(|(twiddle, &w)| *twiddle = field.twiddle(w));
        step
    }

    /// Takes a product from the kernel to its residue times `factor`.
    pub(super) fn multiplier(&self, factor: u64) -> Twiddle<F> {
        self.field.twiddle(self.modulus.mul(self.unscale, factor))
    }

    /// Turns a product from the kernel into plain digits, given the digits of the earlier primes.
    fn apply(&self, residues: &mut [F::Block], earlier: &[&[F::Block]]) {
        // Several primes only ever meet in fields of headroom 4, whose lanes hold four terms in [0, 2p).
        debug_assert!(earlier.is_empty() || F::HEADROOM == 4);
        match earlier.len() {
            _ if const { F::HEADROOM != 4 } => self.apply_after::<0>(residues, earlier),
            0 => self.apply_after::<0>(residues, earlier),
            1 => self.apply_after::<1>(residues, earlier),
            2 => self.apply_after::<2>(residues, earlier),
            3 => self.apply_after::<3>(residues, earlier),
            4 => self.apply_after::<4>(residues, earlier),
            5 => self.apply_after::<5>(residues, earlier),
            6 => self.apply_after::<6>(residues, earlier),
            _ => self.apply_after::<7>(residues, earlier),
        }
    }

    fn apply_after<const K: usize>(&self, residues: &mut [F::Block], earlier: &[&[F::Block]]) {
        self.field.token().vectorize(
            #[inline(always)]
            || {
                let f = &{ *self.field };
                let earlier: [&[F::Block]; K] = std::array::from_fn(
                    #[inline(always)]
                    |j| &earlier[j][..residues.len()],
                );
                let (scale, factors) = (self.scale, self.earlier);
                for (index, residue) in residues.iter_mut().enumerate() {
                    let mut sum = f.mul(f.load(residue), f.broadcast(scale), 1);
                    for j in 0..K {
                        sum = f.add(
                            sum,
                            f.mul(f.import(f.load(&earlier[j][index])), f.broadcast(factors[j]), 1),
                        );
                        if j % 3 == 2 || j + 1 == K {
                            sum = f.reduce(sum, 1);
                        }
                    }
                    f.store(residue, f.export(f.canonical(sum)));
                }
            },
        );
    }
}

/// Σ v_k·P_k in limbs, by Horner's rule, for the K digits at `index`.
#[inline(always)]
pub(super) fn value<const K: usize>(digits: &[&[u64]; K], index: usize) -> [u64; K] {
    let mut limbs = [0; K];
    limbs[0] = digits[K - 1][index];
    for known in 1..K {
        let k = K - 1 - known;
        let len = (known * PRIME_BITS as usize).div_ceil(64);
        let mut carry = digits[k][index];
        for limb in &mut limbs[..len] {
            (*limb, carry) = limb.carrying_mul(PRIMES[k], carry);
        }
        limbs[len] = carry;
    }
    limbs
}

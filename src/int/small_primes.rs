//! A long number modulo each small prime.

use std::ops::ControlFlow;

use crate::modular::{Modulus, OddPrimes};
use crate::runtime::progress::meter;

/// Shows `visit` each odd prime up to `bound` with the residue of x, until it breaks. One pass over x serves as
/// many primes as fit in a word.
pub(super) fn each_residue<B>(
    x: &[u64],
    bound: u64,
    mut visit: impl FnMut(u64, u64) -> ControlFlow<B>,
) -> Option<B> {
    let mut primes = OddPrimes::within(3..=bound).peekable();
    // The product of the first sixteen odd primes is past 2^64.
    let mut group = [0; 15];
    while primes.peek().is_some() {
        let mut product = 1u64;
        let mut count = 0;
        while let Some(prime) = primes.next_if(|&prime| product.checked_mul(prime).is_some()) {
            product *= prime;
            group[count] = prime;
            count += 1;
        }
        meter(x.len());
        let residue = Modulus::new(product).reduce_limbs(x);
        if let ControlFlow::Break(found) =
            group[..count].iter().try_for_each(|&prime| visit(prime, residue % prime))
        {
            return Some(found);
        }
    }
    None
}

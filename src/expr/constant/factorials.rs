//! Factorials modulo m that are kept, since a range asks for one after another.

use num_bigint::BigInt;
use num_traits::{One, ToPrimitive, Zero};

use crate::count;
use crate::error::make_room;
use crate::expr::error::{Result, brief, refuse};
use crate::ring::AnyModulo;
use crate::runtime::Context;
use crate::runtime::progress::pace;

/// The table only saves time, so it takes no more than one part in so many of the allowance.
const TABLE_SHARE: f64 = 8.0;

const MOST_ENTRIES: usize = 1 << 24;

/// One factorial without the table costs about as much as this many entries.
const ENTRIES_PER_CALL: usize = 1 << 13;

/// Where its even factors are not units, a double factorial has no quicker way than one factor at a time.
const MOST_FACTORS: u64 = 1 << 31;

/// n! and n!! modulo one number, for n as far as has been asked.
#[derive(Default)]
pub struct Factorials {
    modulus: BigInt,
    tables: [Vec<BigInt>; 2],
    /// How long a table the calls so far have paid for.
    reach: usize,
}

impl Factorials {
    /// n·(n − step)·(n − 2·step)···, for a step of 1 or 2; `None` where no table reaches.
    pub fn tabled(&mut self, n: &BigInt, step: usize, ring: &AnyModulo, context: &Context) -> Option<BigInt> {
        let entry_bytes = TABLE_SHARE * (size_of::<BigInt>() as f64 + ring.modulus().bits() as f64 / 8.0);
        self.reach = (self.reach + ENTRIES_PER_CALL).min(MOST_ENTRIES);
        let n = n.to_usize().filter(|&n| n < self.reach && context.fits(n as f64 * entry_bytes))?;
        if self.modulus.is_zero() {
            self.modulus.clone_from(ring.modulus());
        } else if self.modulus != *ring.modulus() {
            return None;
        }
        let table = &mut self.tables[step - 1];
        make_room(table, (n + 1).saturating_sub(table.len()));
        for k in table.len()..=n {
            pace::<BigInt>();
            table.push(
                k.checked_sub(step).map_or(BigInt::one(), |before| ring.mul(&table[before], &k.into())),
            );
        }
        Some(table[n].clone())
    }

    /// C(n, k) for 0 ≤ k ≤ n, if the table reaches and its entries are units.
    pub fn binomial(
        &mut self,
        n: &BigInt,
        k: &BigInt,
        ring: &AnyModulo,
        context: &Context,
    ) -> Option<BigInt> {
        let mut factorial = |n| self.tabled(n, 1, ring, context);
        let rest = n - k;
        ring.div(&factorial(n)?, &ring.mul(&factorial(k)?, &factorial(&rest)?)).ok()
    }
}

/// n!! modulo m for an odd n ≥ 1.
pub fn odd_double_factorial(n: &BigInt, ring: &AnyModulo, context: &Context) -> Result<BigInt> {
    if ring.modulus().bit(0) && ring.modulus() <= n {
        return Ok(BigInt::ZERO);
    }
    // (2h + 1)!! = (2h + 1)!/(2^h·h!).
    let half = n >> 1u8;
    let modulus = ring.modulus();
    if modulus.bit(0) {
        let even = ring.mul(&ring.pow(&2.into(), &half)?, &count::factorial_mod(&half, modulus)?);
        if let Ok(quotient) = ring.div(&count::factorial_mod(n, modulus)?, &even) {
            return Ok(quotient);
        }
    }
    let Some(count @ ..MOST_FACTORS) = half.to_u64() else {
        refuse!(
            TooLarge,
            "the double factorial of {} is too large to find in time",
            brief(&n.clone().into())
        );
    };
    (1..=count).try_fold(BigInt::one(), |product, k| {
        context.step(k, count)?;
        Ok(ring.mul(&product, &(2 * k + 1).into()))
    })
}

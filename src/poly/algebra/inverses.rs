//! Many inverses mod m for the price of one, and factorials.

use num_traits::Zero;

use super::Numerators;
use super::tuning::BATCHED_INVERSES;
use crate::error::{Error, Result, reserved, zeroed};
use crate::modular::{Modulus, Word};
use crate::poly::pointwise::Pointwise;
use crate::ring::{Ring, zeros};

/// What a computation gave, or `None` if it had to divide by a non-unit.
pub(crate) fn if_units<T>(result: Result<T>) -> Result<Option<T>> {
    match result {
        Err(Error::NotInvertible { .. }) => Ok(None),
        other => other.map(Some),
    }
}

/// Restates a failure to invert a product of indices under `n` as the least index at fault.
pub(crate) fn first_non_unit(ring: &impl Ring, n: usize, error: Error) -> Error {
    let modulus = ring.characteristic();
    match (&error, (2..n).find(|&k| (&modulus % k).is_zero())) {
        (Error::NotInvertible { .. }, Some(k)) => {
            Error::NotInvertible { value: k.into(), modulus: Some(modulus) }
        }
        _ => error,
    }
}

/// 1/k for each k under `n`, and 0 for k = 0, mod m ≥ 2.
pub(super) fn of_indices<W: Word>(modulus: Modulus, n: usize) -> Result<Vec<W>> {
    let pointwise = Pointwise::new(modulus);
    if n < BATCHED_INVERSES || !pointwise.has_lanes() || n as u128 > modulus.get() {
        return by_division(modulus, n);
    }
    let mut inverses = reserved(n)?;
    inverses.extend((0..n as u64).map(W::truncate));
    // Batches stay in the first-level cache.
    let (mut room, mut rest) = (zeroed(n.min(2048))?, &mut inverses[1..]);
    while !rest.is_empty() {
        let batch =
            rest.split_off_mut(..1 << rest.len().min(room.len()).ilog2()).expect("a part of the rest");
        if pointwise.invert(batch, &mut room).is_none() {
            return by_division(modulus, n);
        }
    }
    Ok(inverses)
}

/// If m = q·k + r, then 1/k = −q/r. A refusal names the least index at fault.
fn by_division<W: Word>(modulus: Modulus, n: usize) -> Result<Vec<W>> {
    let (mut inverses, m) = (zeroed::<W>(n)?, modulus.get() as u64);
    let refusal = |k: u64| Error::NotInvertible { value: k.into(), modulus: Some(modulus.get().into()) };
    for k in 1..n as u64 {
        inverses[k as usize] = W::truncate(if k == 1 {
            1
        } else if k % 2 == 0 && m % 2 == 1 {
            let double: u64 = inverses[k as usize / 2].into();
            (double >> 1) + (double & 1) * (m / 2 + 1)
        } else if m % k != 0 {
            modulus.mul(m - m / k, inverses[(m % k) as usize].into())
        } else {
            return Err(refusal(k));
        });
    }
    Ok(inverses)
}

/// The inverses of `value(0)` to `value(len − 1)`, at three products each (Montgomery, 1987).
pub(crate) fn inverses_of<R: Numerators>(
    ring: &R,
    len: usize,
    value: impl Fn(usize) -> R::Element,
) -> Result<Vec<R::Element>> {
    // Independent chains of products overlap in the processor.
    const CHAINS: usize = 4;
    let (multiply_add, zero) = (ring.multiply_add(), ring.zero());
    let mul = |a: &R::Element, b: &R::Element| multiply_add(a, b, &zero);
    let mut running: [R::Element; CHAINS] = std::array::from_fn(|_| ring.one());
    let mut inverses = reserved(len)?;
    for i in 0..len {
        let next = mul(&running[i % CHAINS], &value(i));
        inverses.push(std::mem::replace(&mut running[i % CHAINS], next));
    }
    let [a, b, c, d] = &running;
    let left = mul(a, b);
    let right = mul(c, d);
    let inverse = ring.div(&ring.one(), &mul(&left, &right))?;
    let (left, right) = (mul(&inverse, &right), mul(&inverse, &left));
    running = [mul(&left, b), mul(&left, a), mul(&right, d), mul(&right, c)];
    for (i, inverse) in inverses.iter_mut().enumerate().rev() {
        *inverse = mul(inverse, &running[i % CHAINS]);
        running[i % CHAINS] = mul(&running[i % CHAINS], &value(i));
    }
    Ok(inverses)
}

/// 0!, 1!, 2!, ….
pub(crate) fn running_factorials<R: Ring>(ring: &R) -> impl Iterator<Item = R::Element> {
    (0..).scan(ring.one(), |factorial, k: i128| {
        *factorial = ring.mul(factorial, &ring.element(k.max(1)));
        Some(factorial.clone())
    })
}

/// 1/k! mod m for k under `n`.
pub(crate) fn inverse_factorials<R: Ring>(ring: &R, n: usize) -> Result<Vec<R::Element>> {
    let mut inverses = zeros(n)?;
    let last = running_factorials(ring).nth(n.saturating_sub(1)).expect("an endless sequence");
    let mut inverse = ring.div(&ring.one(), &last).map_err(|error| first_non_unit(ring, n, error))?;
    for (k, slot) in inverses.iter_mut().enumerate().rev() {
        let next = ring.mul(&inverse, &ring.element(k as i128));
        *slot = std::mem::replace(&mut inverse, next);
    }
    Ok(inverses)
}

//! Products by polynomial transforms (Nussbaumer, 1980), for lengths that are powers of two.
//!
//! Nothing here divides: each result is the true one times a power of two, which the `…_doublings`
//! functions give. So any commutative ring will do, even one where 2 has no inverse.

use std::array::from_fn;

use super::transform::{Additive, Decimation, transform};
use crate::kernel::permute::transpose_grid;

/// Up to this many terms, Karatsuba's product takes less time than another level of transforms.
const KARATSUBA_TERMS: usize = 32;

/// A commutative ring whose zero is the default value.
pub(super) trait Arithmetic: Additive<Value: Clone + Default> {
    /// Up to this many terms, the multiplications that Karatsuba saves are not worth its additions.
    const SCHOOLBOOK_TERMS: usize;

    fn mul(&self, a: &Self::Value, b: &Self::Value) -> Self::Value;

    /// a·2^times.
    fn doubled(&self, a: &Self::Value, times: u32) -> Self::Value;
}

/// Cuts n terms into `count` polynomials of `len` terms, as nearly square as can be.
fn split(n: usize) -> (usize, usize) {
    let count = 1 << (n.ilog2() / 2);
    (count, n / count)
}

/// The scratch, in terms, that any product here needs when its rows have `n` terms.
pub(super) fn scratch_len(n: usize) -> usize {
    let (_, len) = split(n);
    4 * n + if len > KARATSUBA_TERMS { scratch_len(len) } else { 0 }
}

/// The power of two that [`negacyclic`] leaves.
pub(super) fn negacyclic_doublings(n: usize) -> u32 {
    let (count, len) = split(n);
    (2 * count).ilog2() + row_doublings(len)
}

/// f ← f·g mod x^n + 1, for n ≥ 2.
///
/// With z = x^count the operands are polynomials in x of `count` terms, over the ring mod
/// z^len + 1. That ring has a root of order 2·count, so a transform finds their whole product.
pub(super) fn negacyclic<A: Arithmetic>(
    f: &mut [A::Value],
    g: &[A::Value],
    scratch: &mut [A::Value],
    ring: &A,
) {
    let (n, (count, len)) = (f.len(), split(f.len()));
    let (a, scratch) = scratch.split_at_mut(2 * n);
    let (b, scratch) = scratch.split_at_mut(2 * n);
    for (rows, operand) in [(&mut *a, &*f), (b, g)] {
        transpose_grid(&mut rows[..n], operand, count);
        rows[n..].fill(A::Value::default());
    }
    convolve_rows(a, b, len, scratch, ring);
    let (low, high) = a.split_at_mut(n);
    for (low, high) in low.chunks_exact_mut(len).zip(high.chunks_exact(len)) {
        add_times_z(low, high, ring);
    }
    transpose_grid(f, low, len);
}

/// The power of two that [`cyclic`] leaves.
pub(super) fn cyclic_doublings(rows: usize, columns: usize) -> u32 {
    match (rows.min(columns), rows.max(columns) / 2) {
        (_, 0) => 0,
        (rows, half) => 1 + cyclic_doublings(rows, half).max(rows.ilog2() + row_doublings(half)),
    }
}

/// f ← f·g mod (x^rows − 1, z^columns − 1), in row-major order; g is lost, and `spare` is as long.
///
/// With the longer axis as z, z^columns − 1 splits into z^half + 1, where a polynomial transform
/// runs down the columns, and z^half − 1, which is the same problem at half the size.
pub(super) fn cyclic<A: Arithmetic>(
    [f, g, spare]: [&mut [A::Value]; 3],
    columns: usize,
    scratch: &mut [A::Value],
    ring: &A,
) {
    let (rows, half, middle) = (f.len() / columns, columns / 2, f.len() / 2);
    if f.len() == 1 {
        return f[0] = ring.mul(&f[0], &g[0]);
    } else if rows > columns {
        transpose_grid(spare, f, columns);
        transpose_grid(f, g, columns);
        cyclic([spare, f, g], rows, scratch, ring);
        return transpose_grid(f, spare, rows);
    }
    reduce_rows(spare, f, half, ring);
    reduce_rows(f, g, half, ring);
    let ((a_minus, a_plus), (b_minus, b_plus)) = (spare.split_at_mut(middle), f.split_at_mut(middle));
    cyclic([a_minus, b_minus, &mut g[..middle]], half, scratch, ring);
    convolve_rows(a_plus, b_plus, half, scratch, ring);

    let doublings = cyclic_doublings(rows, columns) - 1;
    let minus_lacks = doublings - cyclic_doublings(rows, half);
    let plus_lacks = doublings - rows.ilog2() - row_doublings(half);
    let residues = a_minus.chunks_exact(half).zip(a_plus.chunks_exact(half));
    for (row, (minus, plus)) in f.chunks_exact_mut(columns).zip(residues) {
        let (low, high) = row.split_at_mut(half);
        for j in 0..half {
            let (u, v) = (ring.doubled(&minus[j], minus_lacks), ring.doubled(&plus[j], plus_lacks));
            (low[j], high[j]) = (ring.add(&u, &v), ring.sub(&u, &v));
        }
    }
}

/// Writes each row of `grid` mod z^half − 1, and after all those, each mod z^half + 1.
pub(super) fn reduce_rows<A: Additive>(out: &mut [A::Value], grid: &[A::Value], half: usize, ring: &A) {
    let (minus, plus) = out.split_at_mut(grid.len() / 2);
    let residues = minus.chunks_exact_mut(half).zip(plus.chunks_exact_mut(half));
    for (row, (minus, plus)) in grid.chunks_exact(2 * half).zip(residues) {
        let (low, high) = row.split_at(half);
        for j in 0..half {
            (minus[j], plus[j]) = (ring.add(&low[j], &high[j]), ring.sub(&low[j], &high[j]));
        }
    }
}

/// a ← the cyclic convolution of the rows of a and b mod z^len + 1, times the number of rows, and
/// doubled as [`row_doublings`] says.
fn convolve_rows<A: Arithmetic>(
    a: &mut [A::Value],
    b: &mut [A::Value],
    len: usize,
    scratch: &mut [A::Value],
    ring: &A,
) {
    transform(a, len, Decimation::Frequency, false, ring);
    transform(b, len, Decimation::Frequency, false, ring);
    for (f, g) in a.chunks_exact_mut(len).zip(b.chunks_exact(len)) {
        match len {
            1 => in_place(f, g, ring, product_1),
            2 => in_place(f, g, ring, product_2),
            4 => in_place(f, g, ring, product_4),
            8 => in_place(f, g, ring, product_8),
            16 => in_place(f, g, ring, product_16),
            KARATSUBA_TERMS => in_place(f, g, ring, product_32),
            _ => negacyclic(f, g, scratch, ring),
        }
    }
    transform(a, len, Decimation::Time, true, ring);
}

fn row_doublings(len: usize) -> u32 {
    if len > KARATSUBA_TERMS { negacyclic_doublings(len) } else { 0 }
}

/// a += z·b mod z^len + 1.
#[inline(always)]
fn add_times_z<A: Additive>(a: &mut [A::Value], b: &[A::Value], ring: &A) {
    a[0] = ring.sub(&a[0], &b[b.len() - 1]);
    a[1..].iter_mut().zip(b).for_each(|(a, b)| *a = ring.add(a, b));
}

type Terms<A, const N: usize> = [<A as Additive>::Value; N];

#[inline(always)]
fn in_place<A: Arithmetic, const N: usize>(
    f: &mut [A::Value],
    g: &[A::Value],
    ring: &A,
    product: impl Fn(&Terms<A, N>, &Terms<A, N>, &A) -> Terms<A, N>,
) {
    let (f, g) = (&mut f.as_chunks_mut().0[0], &g.as_chunks().0[0]);
    *f = product(f, g, ring);
}

/// f·g mod x^N + 1, term by term.
#[inline(always)]
fn schoolbook<A: Arithmetic, const N: usize>(f: &Terms<A, N>, g: &Terms<A, N>, ring: &A) -> Terms<A, N> {
    let mut product: Terms<A, N> = from_fn(|k| ring.mul(&f[0], &g[k]));
    for i in 1..N {
        for k in 0..N {
            let term = ring.mul(&f[i], &g[(k + N - i) % N]);
            product[k] = if k < i { ring.sub(&product[k], &term) } else { ring.add(&product[k], &term) };
        }
    }
    product
}

/// f·g mod x^N + 1, from three products of the even and odd parts mod z^HALF + 1, where z = x².
#[inline(always)]
fn karatsuba<A: Arithmetic, const N: usize, const HALF: usize>(
    f: &Terms<A, N>,
    g: &Terms<A, N>,
    ring: &A,
    product: impl Fn(&Terms<A, HALF>, &Terms<A, HALF>, &A) -> Terms<A, HALF>,
) -> Terms<A, N> {
    if N <= A::SCHOOLBOOK_TERMS {
        return schoolbook(f, g, ring);
    }
    let part = |f: &Terms<A, N>, parity: usize| from_fn(|i| f[2 * i + parity].clone());
    let sum = |f: &Terms<A, N>| from_fn(|i| ring.add(&f[2 * i], &f[2 * i + 1]));
    let mut even = product(&part(f, 0), &part(g, 0), ring);
    let odd = product(&part(f, 1), &part(g, 1), ring);
    let mut mixed = product(&sum(f), &sum(g), ring);
    for i in 0..HALF {
        mixed[i] = ring.sub(&ring.sub(&mixed[i], &even[i]), &odd[i]);
    }
    add_times_z(&mut even, &odd, ring);
    from_fn(|k| std::mem::take(if k % 2 == 0 { &mut even[k / 2] } else { &mut mixed[k / 2] }))
}

fn product_1<A: Arithmetic>(f: &Terms<A, 1>, g: &Terms<A, 1>, ring: &A) -> Terms<A, 1> {
    schoolbook(f, g, ring)
}

macro_rules! products {
    ($($name:ident($len:literal) from $half:ident;)*) => {$(
        fn $name<A: Arithmetic>(f: &Terms<A, $len>, g: &Terms<A, $len>, ring: &A) -> Terms<A, $len> {
            karatsuba(f, g, ring, $half)
        }
    )*};
}

products! {
    product_2(2) from product_1;
    product_4(4) from product_2;
    product_8(8) from product_4;
    product_16(16) from product_8;
    product_32(32) from product_16;
}

//! Euclid's algorithm on polynomials mod a prime, by half-gcd.
//!
//! The first quotients of Euclid's algorithm, of total degree k, depend only on the top 2k + 1 terms
//! of the operands. So the matrix that takes those steps comes from two such matrices of half the
//! degree, with one step of Euclid's between them (Knuth and Schönhage; Moenck for polynomials).

use super::tuning::{LONG_DIVISION_WORK, PARALLEL_GCD_TERMS, euclid_degree, half_gcd_degree};
use super::{Dense, Numerators, Products, add_multiple};
use crate::error::Result;
use crate::runtime::parallel;

/// Two polynomials with no trailing zeros.
pub(super) type Pair<'r, R> = [Dense<'r, R>; 2];

/// A remainder r of f and g, and then the s and t with r = s·f + t·g. None has trailing zeros.
pub(super) type Row<'r, R> = [Dense<'r, R>; 3];

/// Row i makes remainder i of a pair from the two operands.
struct Matrix<'r, R: Numerators>([Pair<'r, R>; 2]);

impl<'r, R: Numerators> Matrix<'r, R> {
    fn identity(ring: &'r R) -> Self {
        Self([[1, 0], [0, 1]].map(|row| row.map(|entry| Dense::number(ring, entry).trimmed())))
    }

    /// The total degree of its quotients, which no entry passes.
    fn degree(&self) -> usize {
        self.0.iter().flatten().map(Dense::len).max().unwrap_or(1) - 1
    }

    /// The remainders that it makes of `pair`, whose first has the higher degree.
    fn apply(&self, pair: &Pair<'r, R>) -> Result<Pair<'r, R>> {
        // High terms cancel, so they may as well wrap.
        let len = pair[0].len() - self.degree();
        let [first, second] = dot_products(&self.0, &[[&pair[0], &pair[1]]], pair[0].len(), len)?;
        Ok([first, second].map(|[remainder]| remainder))
    }

    /// Some `rows` times this matrix.
    fn after<const N: usize>(&self, rows: &[Pair<'r, R>; N]) -> Result<[Pair<'r, R>; N]> {
        let len = self.degree() + rows.iter().flatten().map(Dense::len).max().unwrap_or(0);
        dot_products(rows, &[0, 1].map(|column| [&self.0[0][column], &self.0[1][column]]), len, len)
    }
}

/// Each row times each column, all of at most `period` terms, where the results have at most `len`.
fn dot_products<'r, R: Numerators, const M: usize, const N: usize>(
    rows: &[Pair<'r, R>; M],
    columns: &[[&Dense<'r, R>; 2]; N],
    period: usize,
    len: usize,
) -> Result<[[Dense<'r, R>; N]; M]> {
    let (products, large) = (Products::new(rows[0][0].ring, period, 2)?, period >= PARALLEL_GCD_TERMS);
    let operands = rows.iter().flatten().chain(columns.iter().flatten().copied());
    let prepared =
        parallel::map(large, operands, |f| products.prepare(f)).into_iter().collect::<Result<Vec<_>>>()?;
    let (rows, columns) = prepared.split_at(2 * M);
    let entries = parallel::map(large, 0..M * N, |index| {
        let (row, column) = (&rows[index / N * 2..], &columns[index % N * 2..]);
        products.dot(&[(&row[0], &column[0]), (&row[1], &column[1])], 0..len).map(Dense::trimmed)
    });
    let mut entries = entries.into_iter().collect::<Result<Vec<_>>>()?.into_iter();
    Ok([(); M].map(|()| [(); N].map(|()| entries.next().expect("one for each row and column"))))
}

/// One step of Euclid's: (a, b) ← (b, a mod b) for b ≠ 0, and the same to the rows of any `matrix`.
fn step<'r, R: Numerators>(pair: &mut Pair<'r, R>, mut matrix: Option<&mut Matrix<'r, R>>) -> Result<()> {
    let [a, b] = &mut *pair;
    let (ring, quotient_len, degree) = (a.ring, (a.len() + 1).saturating_sub(b.len()), b.len() - 1);
    let cofactors = matrix.iter_mut().flat_map(|Matrix([upper, lower])| upper.iter_mut().zip(&*lower));
    if quotient_len > 2 && quotient_len.saturating_mul(a.len()) >= LONG_DIVISION_WORK {
        let top =
            |f: &Dense<'r, R>| f.part(f.len().saturating_sub(quotient_len)..f.len()).map(Dense::reversed);
        let quotient = top(a)?.over(&top(b)?, quotient_len)?.resized(quotient_len)?.reversed().negated();
        *a = a.part(0..degree)?.plus(quotient.mul(b, degree)?)?.trimmed();
        for (upper, lower) in cofactors {
            *upper = quotient.mul(lower, usize::MAX)?.plus(upper.clone())?.trimmed();
        }
    } else if quotient_len > 0 {
        // Long division leaves minus the quotient where the high terms were.
        let scale = ring.div(&ring.element(-1), &b.terms[degree])?;
        for shift in (0..quotient_len).rev() {
            let factor = ring.mul(&a.terms[shift + degree], &scale);
            add_multiple(ring, &mut a.terms[shift..], &b.terms[..degree], &factor);
            a.terms[shift + degree] = factor;
        }
        for (upper, lower) in cofactors.filter(|(_, lower)| lower.len() > 0) {
            upper.terms.resize(upper.len().max(lower.len() + quotient_len - 1), ring.zero());
            for (shift, factor) in a.terms[degree..].iter().enumerate() {
                add_multiple(ring, &mut upper.terms[shift..], &lower.terms, factor);
            }
        }
        a.terms.truncate(super::trimmed(&a.terms[..degree], ring).len());
    }
    pair.swap(0, 1);
    matrix.into_iter().for_each(|matrix| matrix.0.swap(0, 1));
    Ok(())
}

/// The matrix of as many steps as have quotients of total degree at most k. The first of the pair has
/// the higher degree, and that is at least k.
fn half_gcd<'r, R: Numerators>([a, b]: &Pair<'r, R>, k: usize) -> Result<Matrix<'r, R>> {
    let unseen = a.len().saturating_sub(2 * k + 1);
    let mut pair = [a.part(unseen..a.len())?, b.part(unseen..b.len())?];
    // Steps go on while the divisor has more terms than this.
    let (floor, mut matrix) = (pair[0].len() - 1 - k, Matrix::identity(a.ring));
    if k > euclid_degree(R::TRANSFORMS.is_some()) && pair[1].len() > floor {
        // Degrees one short of a power of two fill their transforms.
        matrix = half_gcd(&pair, (1 << k.ilog2()) - 1)?;
        pair = matrix.apply(&pair)?;
        if pair[1].len() > floor {
            step(&mut pair, Some(&mut matrix))?;
        }
        if pair[1].len() > floor {
            return matrix.after(&half_gcd(&pair, pair[0].len() - 1 - floor)?.0).map(Matrix);
        }
    }
    while pair[1].len() > floor {
        step(&mut pair, Some(&mut matrix))?;
    }
    Ok(matrix)
}

/// Takes steps until the second of the pair has at most `stop` terms. The matrices on the way there go
/// to any `trail`.
fn euclid<'r, R: Numerators>(
    mut pair: Pair<'r, R>,
    stop: usize,
    mut trail: Option<&mut Vec<Matrix<'r, R>>>,
) -> Result<Pair<'r, R>> {
    let is_long = |pair: &Pair<'r, R>| pair[1].len() > half_gcd_degree(R::TRANSFORMS.is_some());
    while pair[1].len() > stop {
        let mut matrix = Matrix::identity(pair[0].ring);
        if is_long(&pair) && (pair[1].len() + 1..pair[1].len() * 5 / 4).contains(&pair[0].len()) {
            let degree = (1 << (pair[0].len() * 2 / 3).ilog2()) - 1;
            matrix = half_gcd(&pair, (pair[0].len() - 1 - stop).min(degree))?;
            pair = matrix.apply(&pair)?;
        }
        while pair[1].len() > stop {
            step(&mut pair, trail.is_some().then_some(&mut matrix))?;
            if is_long(&pair) {
                break;
            }
        }
        trail.iter_mut().zip([matrix]).for_each(|(trail, matrix)| trail.push(matrix));
    }
    Ok(pair)
}

/// The monic gcd, or zero.
pub(super) fn gcd<R: Numerators>(pair: Pair<R>) -> Result<Dense<R>> {
    let [last, _] = euclid(pair, 0, None)?;
    last.monic()
}

/// With a `stop`, the row of the first remainder from g on that has at most so many terms. With none,
/// that of the last remainder before zero.
pub(super) fn row<R: Numerators>(pair: Pair<R>, stop: Option<usize>) -> Result<Row<R>> {
    let mut trail = Vec::new();
    let [before, after] = euclid(pair, stop.unwrap_or(0), Some(&mut trail))?;
    let Matrix([upper, lower]) = trail.pop().unwrap_or_else(|| Matrix::identity(before.ring));
    let (remainder, cofactors) = if stop.is_some() { (after, lower) } else { (before, upper) };
    // From the last matrix back, the row stays as short as the next matrix.
    let [[s, t]] = trail.iter().try_rfold([cofactors], |row, matrix| matrix.after(&row))?;
    Ok([remainder, s, t])
}

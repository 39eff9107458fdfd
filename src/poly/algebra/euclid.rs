//! Euclid's algorithm on polynomials mod a prime, by half-gcd.
//!
//! The first quotients of Euclid's algorithm, of total degree k, depend only on the top 2k + 1 terms
//! of the operands. So the matrix that takes those steps comes from two such matrices of half the
//! degree, with one step of Euclid's between them (Knuth and Schönhage; Moenck for polynomials).

use super::tuning::{LONG_DIVISION_ROWS, PARALLEL_GCD_TERMS, euclid_degree, half_gcd_degree};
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
    /// The identity, with zeros in the columns that are not `kept`, and `room` for so many terms in the others.
    fn diagonal(ring: &'r R, kept: [bool; 2], room: usize) -> Self {
        let entry = |row: usize, column: usize| {
            let mut terms = Vec::with_capacity(if kept[column] { room } else { 0 });
            terms.extend((row == column && kept[column]).then(|| ring.one()));
            Dense::new(ring, terms).trimmed()
        };
        Self([[entry(0, 0), entry(0, 1)], [entry(1, 0), entry(1, 1)]])
    }

    /// The upper entry of each column, to change, and the lower.
    fn columns(&mut self) -> impl Iterator<Item = (&mut Dense<'r, R>, &Dense<'r, R>)> {
        let [upper, lower] = &mut self.0;
        upper.iter_mut().zip(&*lower)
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
    let products = Products::new(rows[0][0].ring, period, 2)?;
    let large = period >= PARALLEL_GCD_TERMS;
    let operands = rows.iter().flatten().chain(columns.iter().flatten().copied());
    let prepared =
        parallel::map(large, operands, |f| products.prepare(f)).into_iter().collect::<Result<Vec<_>>>()?;
    let (rows, columns) = prepared.split_at(2 * M);
    let entries = parallel::map(large, 0..M * N, |index| {
        let row = &rows[index / N * 2..];
        let column = &columns[index % N * 2..];
        products.dot(&[(&row[0], &column[0]), (&row[1], &column[1])], 0..len).map(Dense::trimmed)
    });
    let mut entries = entries.into_iter().collect::<Result<Vec<_>>>()?.into_iter();
    Ok([(); M].map(|()| [(); N].map(|()| entries.next().expect("one for each row and column"))))
}

/// a ← a mod b for b ≠ 0, and the same to the rows of any `matrix`.
fn step<'r, R: Numerators>(pair: &mut Pair<'r, R>, matrix: Option<&mut Matrix<'r, R>>) -> Result<()> {
    let [a, b] = pair;
    let ring = a.ring;
    let quotient_len = (a.len() + 1).saturating_sub(b.len());
    let degree = b.len() - 1;
    let cofactors = matrix.into_iter().flat_map(Matrix::columns);
    if quotient_len > LONG_DIVISION_ROWS {
        let quotient;
        [quotient, *a] = a.div_rem(b)?;
        for (upper, lower) in cofactors {
            *upper = upper.clone().minus(quotient.mul(lower, usize::MAX)?)?.trimmed();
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
    Ok(())
}

/// The usual step, whose quotient has two terms, with no inverse: the new row comes times the square of b's last term.
fn scaled_step<'r, R: Numerators>([a, b]: &mut Pair<'r, R>, matrix: Option<&mut Matrix<'r, R>>) {
    let ring = a.ring;
    let degree = b.len() - 1;
    let multiply_add = ring.multiply_add();
    let zero = ring.zero();
    let lead = &b.terms[degree];
    let minus_lead = ring.neg(lead);
    let [next, top] = [&a.terms[degree], &a.terms[degree + 1]];
    let below_lead = b.terms.get(degree.wrapping_sub(1)).unwrap_or(&zero);
    let factors = [
        &multiply_add(lead, lead, &zero),
        &ring.dot(ring.zero(), [[top, below_lead], [next, &minus_lead]].into_iter()),
        &multiply_add(top, &minus_lead, &zero),
    ];
    ring.combine(&mut a.terms[..degree], &b.terms, factors);
    a.terms.truncate(super::trimmed(&a.terms[..degree], ring).len());
    for (upper, lower) in matrix.into_iter().flat_map(Matrix::columns) {
        if lower.len() == 0 {
            upper.terms.iter_mut().for_each(|c| *c = multiply_add(c, factors[0], &zero));
            continue;
        }
        debug_assert!(upper.len() <= lower.len() + 1);
        upper.terms.resize(lower.len() + 1, ring.zero());
        ring.combine(&mut upper.terms, &lower.terms, factors);
    }
}

/// Takes one step of Euclid's, and more while `goes_on` says so of the terms in the divisor. Rows may be scaled by units.
fn steps<'r, R: Numerators>(
    pair: &mut Pair<'r, R>,
    mut matrix: Option<&mut Matrix<'r, R>>,
    goes_on: impl Fn(usize) -> bool,
) -> Result<()> {
    let ring = pair[0].ring;
    // One inverse at the end shows that all these factors were units.
    let mut scales = ring.one();
    loop {
        if pair[0].len() == pair[1].len() + 1 {
            let lead = &pair[1].terms[pair[1].len() - 1];
            let product = ring.mul(&scales, lead);
            if ring.is_zero(&product) {
                ring.reciprocal(lead)?;
            }
            scales = product;
            scaled_step(pair, matrix.as_deref_mut());
        } else {
            step(pair, matrix.as_deref_mut())?;
        }
        pair.swap(0, 1);
        matrix.iter_mut().for_each(|matrix| matrix.0.swap(0, 1));
        if !goes_on(pair[1].len()) {
            return ring.reciprocal(&scales).map(drop);
        }
    }
}

/// The matrix of as many steps as have quotients of total degree at most k. The first of the pair has
/// the higher degree, and that is at least k.
fn half_gcd<'r, R: Numerators>([a, b]: &Pair<'r, R>, k: usize) -> Result<Matrix<'r, R>> {
    let unseen = a.len().saturating_sub(2 * k + 1);
    let mut pair = [a.part(unseen..a.len())?, b.part(unseen..b.len())?];
    // Steps go on while the divisor has more terms than this.
    let floor = pair[0].len() - 1 - k;
    let mut matrix = Matrix::diagonal(a.ring, [true; 2], k.min(256) + 1);
    if k > euclid_degree(largest_word(a.ring)) && pair[1].len() > floor {
        // Degrees one short of a power of two fill their transforms.
        matrix = half_gcd(&pair, (1 << k.ilog2()) - 1)?;
        pair = matrix.apply(&pair)?;
        if pair[1].len() > floor {
            steps(&mut pair, Some(&mut matrix), |_| false)?;
        }
        if pair[1].len() > floor {
            return matrix.after(&half_gcd(&pair, pair[0].len() - 1 - floor)?.0).map(Matrix);
        }
    }
    if pair[1].len() > floor {
        steps(&mut pair, Some(&mut matrix), |len| len > floor)?;
    }
    Ok(matrix)
}

/// The largest residue, if they are words.
fn largest_word<R: Numerators>(ring: &R) -> Option<u64> {
    R::TRANSFORMS.map(|calls| (calls.modulus)(ring).max())
}

/// Takes steps until the second of the pair has at most `stop` terms, and returns the matrices on the way there.
/// Their product is right in the columns that are `wanted`; if neither is, there are none.
fn euclid<'r, R: Numerators>(
    pair: &mut Pair<'r, R>,
    stop: usize,
    wanted: [bool; 2],
) -> Result<Vec<Matrix<'r, R>>> {
    let ring = pair[0].ring;
    let has_trail = wanted != [false; 2];
    let most = half_gcd_degree(largest_word(ring), has_trail);
    let mut trail = Vec::new();
    while pair[1].len() > stop {
        let mut matrix = None;
        if pair[1].len() > most && (pair[1].len() + 1..pair[1].len() * 5 / 4).contains(&pair[0].len()) {
            let degree = (1 << (pair[0].len() * 2 / 3).ilog2()) - 1;
            let half = half_gcd(pair, (pair[0].len() - 1 - stop).min(degree))?;
            *pair = half.apply(pair)?;
            matrix = has_trail.then_some(half);
        } else if has_trail {
            let kept = wanted.map(|is_wanted| is_wanted || !trail.is_empty());
            matrix = Some(Matrix::diagonal(ring, kept, pair[0].len().max(pair[1].len()).min(most)));
        }
        if pair[1].len() > stop {
            steps(pair, matrix.as_mut(), |len| len > stop && len <= most)?;
        }
        trail.extend(matrix);
    }
    Ok(trail)
}

/// The monic gcd, or zero.
pub(super) fn gcd<R: Numerators>(mut pair: Pair<R>) -> Result<Dense<R>> {
    euclid(&mut pair, 0, [false; 2])?;
    let [last, _] = pair;
    last.monic()
}

/// With a `stop`, the row of the first remainder from g on that has at most so many terms. With none, that of the
/// last remainder before zero. It may be scaled by a unit, and only the cofactors that are `wanted` are right.
pub(super) fn row<R: Numerators>(
    mut pair: Pair<R>,
    stop: Option<usize>,
    wanted: [bool; 2],
) -> Result<Row<R>> {
    let mut trail = euclid(&mut pair, stop.unwrap_or(0), wanted)?;
    let [before, after] = pair;
    let Matrix([upper, lower]) = trail.pop().unwrap_or_else(|| Matrix::diagonal(before.ring, wanted, 0));
    let (remainder, cofactors) = if stop.is_some() { (after, lower) } else { (before, upper) };
    // From the last matrix back, the row stays as short as the next matrix.
    let [[s, t]] = trail.iter().try_rfold([cofactors], |row, matrix| matrix.after(&row))?;
    Ok([remainder, s.trimmed(), t.trimmed()])
}

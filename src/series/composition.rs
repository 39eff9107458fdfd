//! Composition and reversion (Kinoshita and Li, 2024).
//!
//! For f of m terms, f(g) is the coefficient of y^(m−1) in F(y)/Q(x, y), where F is f reversed and
//! Q = 1 − y·g(x). Multiplying above and below by Q(−x, y) leaves a denominator in x², with half the
//! terms in x and twice the degree in y. So each of log n levels takes products of O(n) terms, and
//! none divides. A polynomial in both variables is held row by row, one row for each power of y.

use num_rational::Ratio;

use super::argument::starting_with;
use super::inverse_table::InverseTable;

use super::tuning::{COMPOSITION_STEPS_TERMS, REVERSION_STEPS_TERMS, SUBSTITUTION_TERMS};
#[cfg(doc)]
use crate::error::Error;
use crate::error::{Result, invalid};
use crate::poly::{
    Algebra, Dense, Numerators, PreparedFactor, Products, first_terms, if_units, import_terms,
};
use crate::ring::{Ring, zeros};

/// A polynomial in x and y whose rows of `width` terms start every `stride` terms.
struct Rows<'r, R: Numerators> {
    flat: Dense<'r, R>,
    count: usize,
    width: usize,
    stride: usize,
}

impl<'r, R: Numerators> Rows<'r, R> {
    fn rows(&self) -> impl Iterator<Item = &[R::Element]> {
        self.flat.terms.chunks(self.stride).map(|row| &row[..row.len().min(self.width)])
    }

    /// The terms of each row whose index has the given parity, as rows `stride` apart.
    fn half(&self, parity: usize, stride: usize) -> Result<Dense<'r, R>> {
        let mut terms = zeros::<R::Element>(self.count * stride)?;
        for (room, row) in terms.chunks_mut(stride).zip(self.rows()) {
            room.iter_mut().zip(row.iter().skip(parity).step_by(2)).for_each(|(slot, c)| slot.clone_from(c));
        }
        Ok(self.flat.with_terms(terms).trimmed())
    }

    /// Clears what lies between the rows, so that it neither enters products nor swells the denominator.
    fn new(mut flat: Dense<'r, R>, count: usize, width: usize, stride: usize) -> Result<Self> {
        flat.terms
            .chunks_mut(stride)
            .for_each(|row| row.iter_mut().skip(width).for_each(|c| *c = Default::default()));
        Ok(Self { flat: flat.cancelled()?, count, width, stride })
    }
}

/// The transforms of one level, where Q = 1 + y·q and q(−x, y) = even(x², y) + x·odd(x², y).
struct Level<'r, R: Numerators> {
    products: Products<'r, R>,
    even: PreparedFactor<'r, R>,
    odd: PreparedFactor<'r, R>,
    minus_x_odd: PreparedFactor<'r, R>,
}

impl<'r, R: Numerators> Level<'r, R> {
    /// The level of `q`, and the q of the next level, for a result mod y^m.
    fn new(q: &Rows<'r, R>, m: usize) -> Result<(Self, Rows<'r, R>)> {
        // Halves of rows are multiplied at twice their width, so that the rows of a product stay apart.
        let width = q.width.div_ceil(2);
        let count = (2 * q.count).min(m - 1);
        let stride = 2 * width;
        let products = Products::new(q.flat.ring, 2 * q.count * stride, 2)?;
        let even_half = q.half(0, stride)?;
        let odd_half = q.half(1, stride)?.negated();
        let even = products.prepare(&even_half)?;
        let odd = products.prepare(&odd_half)?;
        let minus_x_odd = products.prepare(&odd_half.negated().shifted(1)?)?;
        // Q(x, y)·Q(−x, y) = 1 + y·(2·even + y·(even² − x·odd²)), with x for x².
        let squares = products.dot(&[(&even, &even), (&odd, &minus_x_odd)], 0..(count - 1) * stride)?;
        let next = even_half.clone().plus(even_half)?.plus_at(stride, squares)?;
        Ok((Self { products, even, odd, minus_x_odd }, Rows::new(next, count, width, stride)?))
    }
}

/// The coefficients of x^(n−1) in g^0 to g^(n−1), where g starts with 0. They are those of
/// 1/(1 − y·g), of whose numerator each level keeps the even or the odd terms.
fn power_projection<'r, R: Numerators>(g: &Dense<'r, R>, n: usize) -> Result<Dense<'r, R>> {
    let row = |flat| Rows { flat, count: 1, width: n, stride: n };
    let mut p = row(Dense::number(g.ring, 1));
    let mut q = row(g.part(0..n)?.negated());
    while q.width > 1 {
        let (Level { products, even, odd, minus_x_odd }, next) = Level::new(&q, n)?;
        let parity = (q.width - 1) % 2;
        let count = (2 * p.count).min(n);
        let stride = next.stride;
        let same = p.half(parity, stride)?;
        let other = p.half(1 - parity, stride)?;
        let (other, partner) = if parity == 1 { (other, &odd) } else { (other.negated(), &minus_x_odd) };
        let pairs = [(&products.prepare(&same)?, &even), (&products.prepare(&other)?, partner)];
        let sum = same.plus_at(stride, products.dot(&pairs, 0..(count - 1) * stride)?)?;
        (p, q) = (Rows::new(sum, count, next.width, stride)?, next);
    }
    Ok(p.flat.with_terms(p.rows().map(|row| row[0].clone()).collect()))
}

/// Given Q = 1 + y·q, the last `count` of the first `outer.len()` rows of F/Q, `stride` apart.
fn quotient_rows<'r, R: Numerators>(
    outer: &Dense<'r, R>,
    q: Rows<'r, R>,
    count: usize,
    stride: usize,
) -> Result<Dense<'r, R>> {
    let ring = outer.ring;
    let m = outer.len();
    let width = q.width;
    if width == 1 {
        // Q(0, y) = 1.
        let mut terms = zeros::<R::Element>(count * stride)?;
        let rows = outer.terms[..count].iter().rev();
        terms.iter_mut().step_by(stride).zip(rows).for_each(|(slot, c)| slot.clone_from(c));
        return Ok(outer.with_terms(terms));
    }
    let (Level { products, even, odd, minus_x_odd }, next) = Level::new(&q, m)?;
    let inner_count = m.min(count + q.count);
    let step = next.stride;
    drop((q, minus_x_odd));
    let inner = quotient_rows(outer, next, inner_count, step)?;

    // F/Q = inner(x², y)·Q(−x, y) = inner + y·inner·(even + x·odd).
    // `inner` has at most 2·q.count rows, and what wraps lands before the first row wanted, unless
    // the rows of `inner` begin with row 0, when nothing wraps.
    let skipped = inner_count - count;
    let wanted = skipped.saturating_sub(1) * step..(inner_count - 1) * step;
    let inner_factor = products.prepare(&inner)?;
    let times = |factor| {
        let product = products.dot(&[(&inner_factor, factor)], wanted.clone())?;
        product.shifted(if skipped == 0 { step } else { 0 })
    };
    let even_part = inner.part(skipped * step..inner_count * step)?.plus(times(&even)?)?;
    let (even_part, odd_part) = even_part.aligned(times(&odd)?);

    let mut terms = zeros(count * stride)?;
    let denominator = even_part.denominator;
    for (parity, mut part) in [even_part.terms, odd_part.terms].into_iter().enumerate() {
        for (room, row) in terms.chunks_mut(stride).zip(part.chunks_mut(step)) {
            room[parity..width].iter_mut().step_by(2).zip(row).for_each(|(slot, c)| std::mem::swap(slot, c));
        }
    }
    Dense { ring, terms, denominator }.cancelled()
}

impl<'r, R: Numerators> Dense<'r, R> {
    /// self(inner) mod x^n, where `inner` starts with 0 and has at most n terms.
    fn compose(&self, inner: &Self, n: usize) -> Result<Self> {
        let Some((lowest, _)) = inner.support().next() else { return self.part(0..1) };
        let outer = self.part(0..n.div_ceil(lowest))?.trimmed();
        if lowest + 1 == inner.len() {
            return outer.rescaled(&inner.part(lowest..lowest + 1)?)?.spread(lowest);
        }
        if R::WORDS && inner.len() > 3 && (4..=COMPOSITION_STEPS_TERMS).contains(&outer.len()) {
            return outer.compose_by_steps(inner, n);
        }
        if outer.len() <= SUBSTITUTION_TERMS || inner.len() <= 3 {
            return outer.substitute(inner, n);
        }
        quotient_rows(&outer, Rows { flat: inner.clone().negated(), count: 1, width: n, stride: n }, 1, n)
    }

    /// self(c·x), for a number c.
    fn rescaled(mut self, c: &Self) -> Result<Self> {
        let ring = self.ring;
        let multiply = |terms: &mut dyn Iterator<Item = &mut R::Element>, ratio: R::Element| {
            terms.skip(1).fold(ring.one(), |power, term| {
                let power = ring.mul(&power, &ratio);
                *term = ring.mul(term, &power);
                power
            })
        };
        multiply(&mut self.terms.iter_mut(), c.term(0));
        if R::EXACT {
            self.denominator *=
                R::integer(&multiply(&mut self.terms.iter_mut().rev(), ring.big_element(&c.denominator)));
        }
        self.cancelled()
    }

    /// The g mod x^n with self(g) = x, for n ≥ 2, by Lagrange's formula: with d = n − 1,
    /// (d/k)·\[x^d\] self^k = \[x^(d−k)\] (x/g)^d.
    fn revert_by_powers(&self, n: usize, inverses: &InverseTable<'r, R>) -> Result<Self> {
        let d = n - 1;
        let normalizer = self.part(1..2)?.normalizer()?;
        let coefficients = power_projection(&self.clone().times(&normalizer)?, n)?.resized(n)?.part(1..n)?;
        let power = inverses.divide(coefficients.times_integer(&d.into()), 1)?.reversed().cancelled()?;
        power.power(&Ratio::new_raw((-1).into(), d.into()), d)?.shifted(1)?.rescaled(&normalizer)
    }

    /// The same by Newton's iteration, which takes twice as long but divides by no index.
    fn revert(&self, n: usize) -> Result<Self> {
        if n == 2 {
            return self.part(1..2)?.normalizer()?.shifted(1);
        }
        let half = n.div_ceil(2);
        let g = self.prefix(half)?.revert(half)?;
        let image = self.compose(&g.clone().trimmed(), n)?;
        // The chain rule gives 1/f′(g) = g′/f(g)′ without a second composition.
        let slope = image.part(0..n - half + 1)?.derivative().trimmed();
        let step = image.part(half..n)?.mul(&g.clone().derivative().over(&slope, n - half)?, n - half)?;
        g.plus_at(half, step.negated())
    }
}

/// f(g), for g starting with 0. O(M(n) log n), in every ring.
///
/// For a polynomial f and a g that starts with c, first take [`taylor_shift`](crate::poly::taylor_shift) of f by c.
///
/// # Errors
///
/// [`Error::ConstantTerm`].
///
/// ```
/// use cyclotome::{ring::Modulo, series};
///
/// // 1/(1 − x) at x + x²
/// assert_eq!(series::compose(&[1; 7], &[0, 1, 1], 7, &Modulo::new(100u32)?)?, [1, 1, 2, 3, 5, 8, 13]);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn compose<R: Algebra>(
    f: &[R::Element],
    g: &[R::Element],
    n: usize,
    ring: &R,
) -> Result<Vec<R::Element>> {
    first_terms(n, ring, &|n| {
        import_terms(f, n, ring)?.compose(&starting_with(0, "substitution", g, n, ring)?, n)
    })
}

/// The inverse of f under composition: the g with f(g) = g(f) = x. O(M(n) log n), in every ring.
///
/// # Errors
///
/// [`Error::ConstantTerm`] unless f starts with 0, [`Error::InvalidArgument`] if it has no term in
/// x, and [`Error::NotInvertible`] if that term is not a unit mod m.
///
/// ```
/// use cyclotome::{ring::Modulo, series};
///
/// // x − x² gives the Catalan numbers.
/// assert_eq!(series::revert(&[0, 1, 99], 7, &Modulo::new(100u32)?)?, [0, 1, 1, 2, 5, 14, 42]);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn revert<R: Algebra>(f: &[R::Element], n: usize, ring: &R) -> Result<Vec<R::Element>> {
    first_terms(n, ring, &|n| {
        let f = starting_with(0, "reversion", f, n.max(2), ring)?;
        if ring.base().is_zero(&f.term(1)) {
            return invalid("the coefficient of x", 0, "only a series that starts at x can be reverted");
        }
        // A polynomial of few terms is quickly substituted into.
        match if f.len() > SUBSTITUTION_TERMS { if_units(InverseTable::new(ring.base(), n))? } else { None } {
            Some(inverses) if R::Base::WORDS && n <= REVERSION_STEPS_TERMS => f.revert_by_steps(n, &inverses),
            Some(inverses) => f.revert_by_powers(n, &inverses),
            None => f.revert(n.max(2)),
        }
    })
}

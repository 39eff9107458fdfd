//! Evaluation and interpolation.
//!
//! Many points share a tree of the products Π (1 − a·x). Evaluation walks down it by middle
//! products, with no division but the one at the root (Bostan, Lecerf and Schost, 2003), and
//! interpolation walks up it, adding fractions.

use num_traits::One;

use super::geometric::Progression;
use super::inverses::inverses_of;
use super::tuning::CHIRP_TERMS;
use super::tuning::{HORNER_TERMS, LEAF_POINTS, STEPPED_HORNER_TERMS, UNSHARED_WORK, newton_points};
use super::{Algebra, Dense, Numerators, Products, horner, newton};
use crate::error::{Error, Result, reserved};
use crate::int;
use crate::product_tree::PARALLEL_TREE_TERMS;
use crate::ring::Ring;
use crate::runtime::parallel;

impl<R: Numerators> Dense<'_, R> {
    /// The values at `points`, of which an exact ring takes one at a time.
    fn values_at(&self, points: &Self) -> Result<Self> {
        let ring = self.ring;
        let Some(calls) = R::INTEGERS else {
            return Ok(Self::new(ring, short_values(ring, &self.terms, &points.terms)));
        };
        let value = (calls.value)(&self.terms, &points.terms[0], &points.denominator);
        let scale = int::pow(&points.denominator, self.len().saturating_sub(1) as u64)?;
        Self { ring, terms: vec![value], denominator: int::mul(&self.denominator, &scale) }.cancelled()
    }
}

/// The values mod m, one by one.
fn short_values<R: Numerators>(ring: &R, f: &[R::Element], points: &[R::Element]) -> Vec<R::Element> {
    if R::WORDS && f.len() <= STEPPED_HORNER_TERMS {
        return horner::values(ring, f.iter().rev(), points);
    }
    points.iter().map(|x| horner::value(ring, f, x)).collect()
}

/// Points in groups. Exact points stand alone, so that each keeps its own denominator.
fn leaves<'r, R: Algebra>(points: &[R::Element], ring: &'r R) -> Result<Vec<Dense<'r, R::Base>>> {
    points.chunks(if R::Base::EXACT { 1 } else { LEAF_POINTS }).map(|group| ring.import(group)).collect()
}

/// Π (1 − a·x) over the points of some leaves, with the same for each half of them.
struct Tree<'a, 'r, R: Numerators> {
    product: Dense<'r, R>,
    leaves: &'a [Dense<'r, R>],
    halves: Option<Box<[Self; 2]>>,
}

impl<'a, 'r, R: Numerators> Tree<'a, 'r, R> {
    fn new(leaves: &'a [Dense<'r, R>]) -> Result<Self> {
        if let [points] = leaves {
            return Ok(Self { product: Self::leaf_product(points), leaves, halves: None });
        }
        // A power of two on the left fills its transforms at every level.
        let (left, right) = leaves.split_at(1 << (leaves.len() - 1).ilog2());
        let large = leaves.len() * LEAF_POINTS >= PARALLEL_TREE_TERMS;
        let (left, right) = parallel::join(large, || Self::new(left), || Self::new(right));
        let (left, right) = (left?, right?);
        // f·g = f + x·f·(g − 1)/x, whose one product is a term shorter: just short enough.
        let rest = right.product.part(1..usize::MAX)?;
        let product = left.product.mul(&rest, usize::MAX)?.shifted(1)?.plus_at(0, left.product.clone())?;
        Ok(Self { product, leaves, halves: Some(Box::new([left, right])) })
    }

    fn leaf_product(points: &Dense<'r, R>) -> Dense<'r, R> {
        debug_assert!(points.len() == 1 || points.denominator.is_one());
        let (ring, multiply_add) = (points.ring, points.ring.multiply_add());
        let mut terms = vec![ring.zero(); points.len() + 1];
        terms[0] = ring.one();
        for (count, a) in points.terms.iter().enumerate() {
            let minus_a = ring.neg(a);
            for k in (0..count + 1).rev() {
                terms[k + 1] = multiply_add(&terms[k], &minus_a, &terms[k + 1]);
            }
        }
        terms[0] = ring.big_element(&points.denominator);
        points.with_terms(terms)
    }

    fn points(&self) -> usize {
        self.product.len() - 1
    }

    /// The values of `f`, leaf by leaf.
    fn evaluate(&self, f: &Dense<'r, R>) -> Result<Vec<Dense<'r, R>>> {
        if R::EXACT || f.len().min(self.points()) <= HORNER_TERMS {
            return values_by_leaf(f, self.leaves);
        }
        // f(a) is the last term of (f reversed)/(1 − a·x).
        let (n, m) = (f.len(), self.points());
        let quotient = f.clone().reversed().over(&self.product, n)?.resized(n)?;
        self.descend(&quotient.part(n.saturating_sub(m)..n)?.shifted(m.saturating_sub(n))?)
    }

    /// The values, from the last terms of (f reversed)/product, as many as there are points.
    fn descend(&self, tail: &Dense<'r, R>) -> Result<Vec<Dense<'r, R>>> {
        let (ring, m) = (tail.ring, self.points());
        let Some([left, right]) = self.halves.as_deref() else {
            let reversed_remainder = tail.mul(&self.product, m)?;
            return Ok(vec![Dense::new(
                ring,
                horner::values(ring, reversed_remainder.terms.iter(), &self.leaves[0].terms),
            )]);
        };
        let (to_left, to_right) = {
            let products = Products::new(ring, m, 1)?;
            let tail = products.prepare(tail)?;
            let without = |other: &Self| products.mul(&other.product, &tail, other.points()..m);
            (without(right)?, without(left)?)
        };
        let (left, right) =
            parallel::join(m >= PARALLEL_TREE_TERMS, || left.descend(&to_left), || right.descend(&to_right));
        let mut values = left?;
        values.append(&mut right?);
        Ok(values)
    }

    /// The numerator of Σ w/(1 − a·x) over `product`, with the weights w given leaf by leaf.
    fn combine(&self, weights: &[Dense<'r, R>]) -> Result<Dense<'r, R>> {
        let (ring, m) = (self.product.ring, self.points());
        let Some([left, right]) = self.halves.as_deref() else {
            // The sum is the series of the weighted power sums of the points.
            let (mut scaled, mut sums) = (weights[0].terms.clone(), Vec::with_capacity(m));
            let (multiply_add, zero) = (ring.multiply_add(), ring.zero());
            for _ in 0..m {
                sums.push(scaled.iter().fold(ring.zero(), |sum, w| ring.add(&sum, w)));
                scaled
                    .iter_mut()
                    .zip(&self.leaves[0].terms)
                    .for_each(|(w, a)| *w = multiply_add(w, a, &zero));
            }
            return weights[0].with_terms(sums).mul(&self.product, m);
        };
        let (left_weights, right_weights) = weights.split_at(left.leaves.len());
        let (left_sum, right_sum) = parallel::join(
            m >= PARALLEL_TREE_TERMS,
            || left.combine(left_weights),
            || right.combine(right_weights),
        );
        let products = Products::new(ring, m, 2)?;
        let (left_sum, right_sum) = (products.prepare(&left_sum?)?, products.prepare(&right_sum?)?);
        let (left, right) = (products.prepare(&left.product)?, products.prepare(&right.product)?);
        products.dot(&[(&left_sum, &right), (&right_sum, &left)], 0..m)
    }
}

fn values_by_leaf<'r, R: Numerators>(f: &Dense<'r, R>, leaves: &[Dense<'r, R>]) -> Result<Vec<Dense<'r, R>>> {
    let large = f.len().saturating_mul(leaves.len()) >= 16 * PARALLEL_TREE_TERMS;
    parallel::map(large, leaves, |points| f.values_at(points)).into_iter().collect()
}

/// f(x).
///
/// Horner's rule mod m, in O(n). Exact values are found by halves, in O(log n) products of the
/// size of the result.
///
/// # Errors
///
/// [`Error::OutOfMemory`].
///
/// ```
/// use cyclotome::{poly, ring::Modulo};
///
/// assert_eq!(poly::evaluate(&[3, 2, 1], &10, &Modulo::new(1000u32)?)?, 123);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn evaluate<R: Algebra>(f: &[R::Element], x: &R::Element, ring: &R) -> Result<R::Element> {
    ring.value(f, x)
}

/// The values of f at any number of points, which may repeat.
///
/// O(M(n) log n) for n coefficients and n points, mod any m. Exact values are found one by one,
/// which is quasi-linear in their total size. Points in geometric progression mod m take
/// O(M(n)), as in [`evaluate_geometric`].
///
/// # Errors
///
/// [`Error::OutOfMemory`].
///
/// ```
/// use cyclotome::{poly, ring::Modulo};
///
/// assert_eq!(poly::evaluate_many(&[1, 0, 1], &[0, 1, 2, 3], &Modulo::new(7u32)?)?, [1, 2, 5, 3]);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn evaluate_many<R: Algebra>(
    f: &[R::Element],
    points: &[R::Element],
    ring: &R,
) -> Result<Vec<R::Element>> {
    if f.len().saturating_mul(points.len()) <= UNSHARED_WORK && f.len().min(points.len()) <= HORNER_TERMS / 2
    {
        if R::REFUSES_FRACTIONS {
            let mut values = Vec::with_capacity(points.len());
            for x in points {
                values.push(ring.value(f, x)?);
            }
            return Ok(values);
        }
        if !R::Base::EXACT {
            let values = short_values(ring.base(), &ring.view(f)?.terms, &ring.view(points)?.terms);
            return ring.export(Dense::new(ring.base(), values));
        }
    }
    let (f, leaves) = (ring.import(f)?.trimmed(), leaves(points, ring)?);
    if let Some(progression) = progression_through(&leaves, f.len().min(points.len())) {
        return ring.export(f.with_terms(progression.values(&f.terms, points.len())?));
    }
    let by_leaf = if R::Base::EXACT || f.len().min(points.len()) <= HORNER_TERMS {
        values_by_leaf(&f, &leaves)?
    } else {
        // A tree need be no wider than the polynomial is long.
        let groups = leaves.chunks(f.len().div_ceil(LEAF_POINTS).next_power_of_two());
        let by_group = parallel::map(points.len() >= PARALLEL_TREE_TERMS, groups, |group| {
            Tree::new(group)?.evaluate(&f)
        });
        by_group.into_iter().collect::<Result<Vec<_>>>()?.into_iter().flatten().collect()
    };
    let mut values = Vec::with_capacity(points.len());
    for leaf in by_leaf {
        values.append(&mut ring.export(leaf)?);
    }
    Ok(values)
}

/// The polynomial of `points.len()` terms that takes the given values at the given points.
///
/// O(M(n) log n) mod m, and O(M(n)) for points in geometric progression.
///
/// # Errors
///
/// [`Error::ShapeMismatch`] unless there is one value a point, and [`Error::InvalidArgument`] if a
/// point repeats. [`Error::NotInvertible`] if the difference of two points is not a unit mod m, or
/// if over the integers the result is not whole.
///
/// ```
/// use cyclotome::{poly, ring::Modulo};
///
/// assert_eq!(poly::interpolate(&[1, 2, 3], &[2, 5, 10], &Modulo::new(101u32)?)?, [1, 0, 1]);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn interpolate<R: Algebra>(
    points: &[R::Element],
    values: &[R::Element],
    ring: &R,
) -> Result<Vec<R::Element>> {
    let n = points.len();
    if values.len() != n {
        return Err(Error::ShapeMismatch {
            what: "the list of values",
            expected: vec![n],
            actual: vec![values.len()],
        });
    }
    if n == 0 {
        return Ok(Vec::new());
    }
    // These ways give up on points that they cannot separate, and the tree then names the fault.
    if n <= newton_points(R::Base::EXACT) {
        let points = ring.view(points)?;
        let has_fractions = R::Base::EXACT && !R::REFUSES_FRACTIONS;
        if points.denominator.is_one()
            && let Ok(f) = newton::interpolate(&points, ring.import(values)?, has_fractions)
        {
            return ring.export(f);
        }
    } else if let Some(calls) = R::Base::INTEGERS.filter(|_| R::REFUSES_FRACTIONS)
        && let Some(f) = (calls.interpolate)(&ring.view(points)?.terms, &ring.view(values)?.terms)?
    {
        return ring.export(Dense::new(ring.base(), f));
    }
    let groups = leaves(points, ring)?;
    if let Some(progression) = progression_through(&groups, n)
        && let Some(f) = progression.interpolate(ring.import(values)?.terms)?
    {
        return ring.export(Dense::new(ring.base(), f));
    }
    // Lagrange's formula: Σ value/(x − a)/v′(a), times v = Π (x − a).
    let (values, tree) = (leaves(values, ring)?, Tree::new(&groups)?);
    let slopes = tree.evaluate(&tree.product.clone().reversed().derivative())?;
    let weights = divide_by_leaf(values, &slopes)
        .map_err(|error| name_collision(points, &slopes, ring).unwrap_or(error))?;
    ring.export(tree.combine(&weights)?.resized(n)?.reversed())
}

/// The progression that the points make, if they do, and a job of this `size` gains by it.
fn progression_through<'r, R: Numerators>(
    leaves: &[Dense<'r, R>],
    size: usize,
) -> Option<Progression<'r, R>> {
    let points = leaves.iter().flat_map(|leaf| &leaf.terms);
    (size > HORNER_TERMS / 2).then(|| Progression::through(leaves[0].ring, points))?
}

/// The progression from `first` by `ratio`, if it has a chirp, and a job of this `size` gains by it.
fn progression<'r, R: Algebra>(
    [first, ratio]: [&R::Element; 2],
    size: usize,
    ring: &'r R,
) -> Result<Option<Progression<'r, R::Base>>> {
    let pair = ring.import(&[first.clone(), ratio.clone()])?;
    Ok((size > CHIRP_TERMS).then(|| Progression::new(ring.base(), pair.term(0), pair.term(1))).flatten())
}

fn geometric_points<R: Ring>(
    [first, ratio]: [&R::Element; 2],
    count: usize,
    ring: &R,
) -> Result<Vec<R::Element>> {
    let mut points = reserved(count)?;
    points
        .extend(std::iter::successors(Some(first.clone()), |point| Some(ring.mul(point, ratio))).take(count));
    Ok(points)
}

/// The values of f at `first`·`ratio`^k for k < `count`: the chirp transform.
///
/// Mod m with a ratio that is a unit, this is one product: O(M(n)) for n coefficients and n points.
/// Otherwise it is [`evaluate_many`].
///
/// # Errors
///
/// [`Error::OutOfMemory`].
///
/// ```
/// use cyclotome::{poly, ring::Modulo};
///
/// // 1 + x² at 3, 6 and 12
/// assert_eq!(poly::evaluate_geometric(&[1, 0, 1], &3, &2, 3, &Modulo::new(101u32)?)?, [10, 37, 44]);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn evaluate_geometric<R: Algebra>(
    f: &[R::Element],
    first: &R::Element,
    ratio: &R::Element,
    count: usize,
    ring: &R,
) -> Result<Vec<R::Element>> {
    match progression([first, ratio], f.len().min(count), ring)? {
        Some(progression) => {
            ring.export(Dense::new(ring.base(), progression.values(&ring.import(f)?.terms, count)?))
        }
        None => evaluate_many(f, &geometric_points([first, ratio], count, ring)?, ring),
    }
}

/// The polynomial of `values.len()` terms that takes value k at `first`·`ratio`^k.
///
/// Mod m this is two products: O(M(n)). Exact rings take [`interpolate`].
///
/// # Errors
///
/// Those of [`interpolate`].
///
/// ```
/// use cyclotome::{poly, ring::Modulo};
///
/// assert_eq!(poly::interpolate_geometric(&3, &2, &[10, 37, 44], &Modulo::new(101u32)?)?, [1, 0, 1]);
/// # Ok::<(), cyclotome::Error>(())
/// ```
pub fn interpolate_geometric<R: Algebra>(
    first: &R::Element,
    ratio: &R::Element,
    values: &[R::Element],
    ring: &R,
) -> Result<Vec<R::Element>> {
    if let Some(progression) = progression([first, ratio], values.len(), ring)?
        && let Some(f) = progression.interpolate(ring.import(values)?.terms)?
    {
        return ring.export(Dense::new(ring.base(), f));
    }
    interpolate(&geometric_points([first, ratio], values.len(), ring)?, values, ring)
}

fn divide_by_leaf<'r, R: Numerators>(
    values: Vec<Dense<'r, R>>,
    slopes: &[Dense<'r, R>],
) -> Result<Vec<Dense<'r, R>>> {
    if R::EXACT {
        return values
            .into_iter()
            .zip(slopes)
            .map(|(value, slope)| value.times(&slope.normalizer()?))
            .collect();
    }
    let (ring, n) = (slopes[0].ring, slopes.iter().map(Dense::len).sum());
    let inverses = inverses_of(ring, n, |i| slopes[i / LEAF_POINTS].term(i % LEAF_POINTS))?;
    let divided = values.into_iter().zip(inverses.chunks(LEAF_POINTS));
    Ok(divided.map(|(leaf, inverses)| leaf.mapped(|i, value| ring.mul(value, &inverses[i]))).collect())
}

/// The error for the first two points whose difference cannot be divided by.
fn name_collision<R: Algebra>(points: &[R::Element], slopes: &[Dense<R::Base>], ring: &R) -> Option<Error> {
    let first =
        slopes.iter().flat_map(|leaf| &leaf.terms).position(|c| ring.base().reciprocal(c).is_err())?;
    points.iter().enumerate().skip(first + 1).find_map(|(second, point)| {
        let difference = ring.sub(point, &points[first]);
        if ring.is_zero(&difference) {
            let (value, requirement) =
                (format!("at both {first} and {second}"), "the points must differ".into());
            return Some(Error::InvalidArgument { what: "one point", value, requirement });
        }
        ring.import(&[difference]).and_then(|difference| difference.normalizer()).err()
    })
}

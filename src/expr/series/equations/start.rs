//! The first terms of the one solution, over the rationals.
//!
//! The terms that are not yet known are filled in with arbitrary numbers. A coefficient of a residual that
//! stays the same under two such fillings depends on known terms alone, and one that changes only with the next
//! term of one unknown is an equation for that term. Each of its roots is followed up.

use std::hash::{DefaultHasher, Hash, Hasher};

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use super::linear;
use super::trial::{Equations, at_zero, undetermined, unsolvable};
use crate::expr::constant::divisors;
use crate::expr::error::{Error, ErrorKind, Result, brief};
use crate::expr::series::expansion::Expansion;
use crate::expr::series::ring::RATIONALS;
use crate::expr::series::values::{Stored, Vector};
use crate::expr::series::variable::Order;
use crate::expr::syntax::Fraction;
use crate::poly;
use crate::ring::{Rationals, Ring, over_common_denominator};

/// How many terms are always searched for, and how many at most.
const FEWEST_TERMS: usize = 6;
const MOST_TERMS: usize = 160;

/// How many arbitrary terms follow the known ones.
const FILLED_TERMS: usize = 3;

/// How far past the known terms a difference between two residuals is sought.
const REACH: Order = 128;

/// The values of an equation for one term that are taken to find it as a rational function.
const SAMPLES: i128 = 40;

/// The highest degree of its denominator, since each degree makes the numbers in Euclid's algorithm longer.
const MOST_POLES: usize = 8;

const MOST_BRANCHES: usize = 32;

/// Constant terms that functions need, and powers, which have roots.
const LIKELY_CONSTANTS: [i128; 8] = [0, 1, -1, 2, 4, 8, 16, 32];

/// The first terms of each unknown.
type Prefixes = Vec<Vec<Fraction>>;

type Rows = Vec<Expansion>;

pub struct Start {
    /// Equally many for each unknown.
    pub terms: Vec<Vector>,
    /// For each equation, term n of the unknowns first shows in its coefficient of x^(n + shift).
    pub shifts: Vec<Order>,
}

pub struct Search<'s> {
    pub equations: &'s Equations<'s>,
    pub names: &'s [String],
    /// An unknown, a degree and the coefficient that is given for it.
    pub conditions: Vec<(usize, usize, Fraction)>,
}

fn arbitrary(seed: u64, unknown: usize, degree: usize) -> Fraction {
    let mut hasher = DefaultHasher::new();
    (seed, unknown as u64, degree as u64).hash(&mut hasher);
    Rationals.element(1009 + i128::from(hasher.finish() >> 40))
}

fn filled(prefixes: &[Vec<Fraction>], seed: u64) -> Prefixes {
    let fill = |(unknown, known): (usize, &Vec<Fraction>)| {
        let rest = (known.len()..known.len() + FILLED_TERMS).map(|degree| arbitrary(seed, unknown, degree));
        known.iter().cloned().chain(rest).collect()
    };
    prefixes.iter().enumerate().map(fill).collect()
}

fn with_term(prefixes: &[Vec<Fraction>], unknown: usize, term: Fraction) -> Prefixes {
    let mut longer = prefixes.to_vec();
    longer[unknown].push(term);
    longer
}

fn vectors(lists: &[Vec<Fraction>]) -> Vec<Vector> {
    lists.iter().cloned().map(Vector::Fraction).collect()
}

fn coefficient(f: &Expansion, order: Order) -> Fraction {
    f.place(order).map_or_else(Fraction::zero, |place| Fraction::list(&f.terms)[place].clone())
}

fn first_difference(f: &Expansion, g: &Expansion) -> Option<Order> {
    let orders = |f: &Expansion| Vec::from_iter((0..f.terms.len()).map(|i| f.order + i as Order * f.stride));
    orders(f)
        .into_iter()
        .chain(orders(g))
        .filter(|&order| coefficient(f, order) != coefficient(g, order))
        .min()
}

/// Whether each residual is zero below the order from which it is `open`.
fn vanish(rows: &Rows, open: &[Option<Order>]) -> bool {
    rows.iter().zip(open).all(|(row, open)| row.is_zero() || open.is_some_and(|open| row.order >= open))
}

/// `None` if the values are outside the domain of some function, so that other values may do.
fn within_domain<T>(outcome: Result<T>) -> Result<Option<T>> {
    match outcome {
        Err(error) if error.is_of_size() || error.kind() == ErrorKind::Cancelled => Err(error),
        outcome => Ok(outcome.ok()),
    }
}

impl Search<'_> {
    pub fn run(&self) -> Result<Start> {
        let last_condition = self.conditions.iter().map(|&(_, degree, _)| degree + 1).max().unwrap_or(0);
        let mut goal = FEWEST_TERMS.max(last_condition);
        let mut prefixes = vec![Vec::new(); self.names.len()];
        while goal <= MOST_TERMS {
            prefixes = self.only_solution(prefixes, goal)?;
            prefixes.iter_mut().for_each(|terms| terms.truncate(goal));
            let shifts = self.shifts(&prefixes)?;
            // Past this, no product of two new terms reaches as low as one of them alone.
            let enough = shifts.iter().map(|shift| 2 * shift.unsigned_abs() as usize + 4).max().unwrap_or(0);
            if goal >= enough {
                return Ok(Start { terms: vectors(&prefixes), shifts });
            }
            goal = enough;
        }
        Err(Error::new(
            ErrorKind::TooLarge,
            format!("this is too large: over {MOST_TERMS} first terms would need a search"),
        ))
    }

    /// For each equation, the k and r for which term n of the unknowns first shows at x^(k·n + r), as it does in
    /// A(x^k). It is `None` unless some k is over 1.
    pub fn spacings(&self) -> Option<Vec<[Order; 2]>> {
        let first_orders = |constant: i128, degree: usize| {
            let base = filled(&vec![vec![Rationals.element(constant)]; self.names.len()], 0);
            let mut moved = base.clone();
            moved
                .iter_mut()
                .enumerate()
                .for_each(|(unknown, terms)| terms[degree] = arbitrary(1, unknown, degree));
            self.compare(&base, &moved).ok()?.1.into_iter().collect::<Option<Vec<_>>>()
        };
        let with = |constant| Some((first_orders(constant, 2)?, first_orders(constant, 3)?));
        let (second, third) = [1, 0].into_iter().find_map(with)?;
        let spacing =
            |(second, third): (Order, Order)| [(third - second).max(1), second - 2 * (third - second)];
        let spacings = Vec::from_iter(second.into_iter().zip(third).map(spacing));
        spacings.iter().any(|&[k, _]| k > 1).then_some(spacings)
    }

    fn rows(&self, values: &[Vec<Fraction>], need: Order) -> Result<Rows> {
        Ok((self.equations)(&vectors(values), None, need)?.rows)
    }

    /// The residuals for two sets of values, as far as each equation needs to tell them apart.
    fn compare(
        &self,
        first: &[Vec<Fraction>],
        second: &[Vec<Fraction>],
    ) -> Result<(Rows, Vec<Option<Order>>, Order)> {
        let len = first.iter().map(Vec::len).max().unwrap_or(0) as Order;
        let mut reach = 0;
        loop {
            let rows = self.rows(first, len + reach)?;
            let others = self.rows(second, len + reach)?;
            let differences = Vec::from_iter(rows.iter().zip(&others).map(|(f, g)| first_difference(f, g)));
            if differences.iter().all(Option::is_some) || reach >= REACH {
                return Ok((rows, differences, len + reach));
            }
            reach = 4 * reach.max(2);
        }
    }

    /// Whether the residuals vanish as far as they depend on these terms alone.
    fn fits(&self, prefixes: &[Vec<Fraction>]) -> Result<bool> {
        let Some((rows, open, _)) = within_domain(self.compare(&filled(prefixes, 0), &filled(prefixes, 1)))?
        else {
            return Ok(false);
        };
        Ok(vanish(&rows, &open))
    }

    fn only_solution(&self, known: Prefixes, goal: usize) -> Result<Prefixes> {
        let mut waiting = vec![known];
        let mut solutions = Vec::new();
        let mut furthest = 0;
        while let Some(prefixes) = waiting.pop() {
            let shortest = prefixes.iter().map(Vec::len).min().unwrap_or(goal);
            if shortest >= goal {
                solutions.push(prefixes);
                continue;
            }
            furthest = furthest.max(shortest);
            let branches = match self.extensions(&prefixes, goal) {
                // Of several beginnings, the condition that chooses one comes first.
                Err(_) if !(waiting.is_empty() && solutions.is_empty()) => {
                    return Err(self.several(&[vec![prefixes], waiting, solutions].concat()));
                }
                branches => branches?,
            };
            for branch in branches {
                if self.fits(&branch)? {
                    waiting.push(branch);
                }
            }
            if waiting.len() + solutions.len() > MOST_BRANCHES {
                return Err(self.several(&[waiting, solutions].concat()));
            }
        }
        match solutions.len() {
            0 if self.conditions.is_empty() => {
                Err(unsolvable(furthest)
                    .advise("if it is an unusual rational number, give it as a condition"))
            }
            0 => Err(unsolvable(furthest).advise("check the conditions")),
            1 => Ok(solutions.remove(0)),
            _ => Err(self.several(&solutions)),
        }
    }

    fn several(&self, solutions: &[Prefixes]) -> Error {
        let mut places =
            (0..MOST_TERMS).flat_map(|degree| (0..self.names.len()).map(move |unknown| (unknown, degree)));
        let choices = |(unknown, degree): (usize, usize)| {
            let scale = Fraction::from((1..=degree).product::<BigInt>());
            let mut values =
                Vec::from_iter(solutions.iter().filter_map(|own| Some(own[unknown].get(degree)? * &scale)));
            values.sort_unstable();
            values.dedup();
            (values.len() > 1)
                .then(|| (at_zero(&self.names[unknown], degree), Vec::from_iter(values.iter().map(brief))))
        };
        let Some((name, values)) = places.find_map(choices) else { return undetermined(&self.names[0], 0) };
        let message = format!("there are several solutions: {name} may be {}", values.join(" or "));
        Error::new(ErrorKind::Undefined, message)
            .advise(format!("add a condition, as in ', {name} = {}'", values[0]))
    }

    /// The ways to add a term, or one to each of several unknowns.
    fn extensions(&self, prefixes: &Prefixes, goal: usize) -> Result<Vec<Prefixes>> {
        let mut given =
            self.conditions.iter().filter(|(unknown, degree, _)| prefixes[*unknown].len() == *degree);
        if let Some(first @ (unknown, _, term)) = given.next() {
            let agrees = given.all(|other| other.0 != first.0 || other.2 == *term);
            return Ok(Vec::from_iter(agrees.then(|| with_term(prefixes, *unknown, term.clone()))));
        }
        let base = filled(prefixes, 0);
        let (rows, open, need) = match self.compare(&base, &filled(prefixes, 1)) {
            Err(error) if !error.is_of_size() && prefixes.iter().any(Vec::is_empty) => {
                return self.constant_terms(prefixes, error);
            }
            outcome => outcome?,
        };
        if !vanish(&rows, &open) {
            return Ok(Vec::new());
        }
        let mut unknowns =
            Vec::from_iter((0..prefixes.len()).filter(|&unknown| prefixes[unknown].len() < 2 * goal));
        unknowns.sort_unstable_by_key(|&unknown| (prefixes[unknown].len(), unknown));
        for &unknown in &unknowns {
            let kept = with_term(prefixes, unknown, base[unknown][prefixes[unknown].len()].clone());
            let others = self.rows(&filled(&kept, 1), need)?;
            let depends_on_it_alone = |&(row, order): &(usize, Order)| {
                first_difference(&rows[row], &others[row]).is_none_or(|later| later > order)
            };
            if let Some((row, order)) = open
                .iter()
                .enumerate()
                .filter_map(|(row, open)| Some((row, (*open)?)))
                .find(depends_on_it_alone)
            {
                let value = |term: Fraction| {
                    let rows = self.rows(&filled(&with_term(prefixes, unknown, term), 0), order + 1)?;
                    Ok(coefficient(&rows[row], order))
                };
                let roots = roots(&value)?
                    .ok_or_else(|| undetermined(&self.names[unknown], prefixes[unknown].len()))?;
                return Ok(roots.into_iter().map(|root| with_term(prefixes, unknown, root)).collect());
            }
        }
        let shortest = unknowns[0];
        let joint = self.joint_terms(prefixes, &open, need)?;
        joint
            .map(|longer| vec![longer])
            .ok_or_else(|| undetermined(&self.names[shortest], prefixes[shortest].len()))
    }

    /// The next term of every unknown, if the equations for them are linear.
    fn joint_terms(
        &self,
        prefixes: &Prefixes,
        open: &[Option<Order>],
        need: Order,
    ) -> Result<Option<Prefixes>> {
        let Some(orders) =
            open.iter().copied().collect::<Option<Vec<Order>>>().filter(|_| prefixes.len() > 1)
        else {
            return Ok(None);
        };
        let longer = |terms: &[Fraction]| {
            Vec::from_iter(
                prefixes
                    .iter()
                    .zip(terms)
                    .map(|(known, term)| [&known[..], std::slice::from_ref(term)].concat()),
            )
        };
        let values = |terms: &[Fraction], seed| {
            let rows = self.rows(&filled(&longer(terms), seed), need)?;
            Ok::<_, Error>(Vec::from_iter(
                rows.iter().zip(&orders).map(|(row, &order)| coefficient(row, order)),
            ))
        };
        // Newton's step from two arbitrary points lands on one place only if they are linear.
        let mut landings = Vec::new();
        for seed in [2, 3] {
            let point = Vec::from_iter((0..prefixes.len()).map(|unknown| arbitrary(seed, unknown, 0)));
            let at_point = values(&point, seed)?;
            let mut matrix = vec![Vec::new(); point.len()];
            for unknown in 0..point.len() {
                let mut moved = point.clone();
                moved[unknown] += BigInt::from(1);
                matrix
                    .iter_mut()
                    .zip(values(&moved, seed)?)
                    .zip(&at_point)
                    .for_each(|((row, new), old)| row.push(new - old));
            }
            matrix.iter_mut().zip(at_point).for_each(|(row, value)| row.push(value));
            landings.push(
                linear::solve(vectors(&matrix), RATIONALS)
                    .map(|step| Vec::from_iter(point.iter().zip(step).map(|(x, dx)| x + Fraction::of(&dx)))),
            );
        }
        Ok(landings[0].as_ref().filter(|_| landings[0] == landings[1]).map(|terms| longer(terms)))
    }

    /// Constant terms for equations such as A = exp(x·√A), which have no value at arbitrary ones.
    fn constant_terms(&self, prefixes: &Prefixes, error: Error) -> Result<Vec<Prefixes>> {
        let open = Vec::from_iter((0..prefixes.len()).filter(|&unknown| prefixes[unknown].is_empty()));
        let choices = &LIKELY_CONSTANTS[..if open.len() <= 2 { LIKELY_CONSTANTS.len() } else { 2 }];
        let mut found = Vec::new();
        let mut has_value = false;
        for number in 0..choices.len().pow(open.len().min(8) as u32) {
            let mut trial = prefixes.clone();
            for (place, &unknown) in open.iter().enumerate() {
                trial[unknown].push(
                    Rationals
                        .element(choices[number / choices.len().pow(place.min(7) as u32) % choices.len()]),
                );
            }
            // An equation A = … gives its own next guess.
            for _ in 0..=open.len() {
                let Some(rows) =
                    within_domain(self.rows(&filled(&trial, 0), 1))?.filter(|_| !found.contains(&trial))
                else {
                    break;
                };
                has_value = true;
                found.push(trial.clone());
                open.iter().for_each(|&unknown| trial[unknown][0] -= coefficient(&rows[unknown], 0));
            }
        }
        if has_value { Ok(found) } else { Err(error) }
    }

    fn shifts(&self, prefixes: &Prefixes) -> Result<Vec<Order>> {
        let base = filled(prefixes, 0);
        let len = prefixes[0].len();
        let mut shifts = vec![None; prefixes.len()];
        // Two degrees, since a differential equation may miss one.
        for (unknown, degree) in (0..prefixes.len()).flat_map(|unknown| [(unknown, len), (unknown, len + 1)])
        {
            let mut moved = base.clone();
            moved[unknown][degree] += BigInt::from(1);
            let need = |reach| degree as Order + reach;
            let reach = shifts
                .iter()
                .try_fold(Order::MIN, |most: Order, shift: &Option<Order>| Some(most.max((*shift)?)));
            let differences = match reach {
                Some(reach) => {
                    let rows = self.rows(&base, need(reach))?;
                    let others = self.rows(&moved, need(reach))?;
                    rows.iter().zip(&others).map(|(f, g)| first_difference(f, g)).collect()
                }
                None => {
                    self.compare(
                        &base,
                        &if unknown == 0 && degree == len { filled(prefixes, 1) } else { moved },
                    )?
                    .1
                }
            };
            for (shift, order) in shifts.iter_mut().zip(differences) {
                *shift = order.map(|order| order - degree as Order).into_iter().chain(*shift).min();
            }
        }
        shifts.into_iter().collect::<Option<_>>().ok_or_else(|| undetermined(&self.names[0], len))
    }
}

/// All the rational roots of a rational function of modest size; `None` of any other function.
fn roots(value: &dyn Fn(Fraction) -> Result<Fraction>) -> Result<Option<Vec<Fraction>>> {
    let mut points = Vec::new();
    let mut values = Vec::new();
    let mut vanishing = vec![Rationals.one()];
    for count in [4, 12, SAMPLES] {
        for point in (points.len() as i128..count).map(|step| Rationals.element(101 + step)) {
            values.push(value(point.clone())?);
            vanishing = poly::mul_truncated(
                &vanishing,
                &[-&point, Rationals.one()],
                vanishing.len() + 1,
                &Rationals,
            )?;
            points.push(point);
        }
        let mut f = poly::interpolate(&points, &values, &Rationals)?;
        f.truncate(f.iter().rposition(|c| !c.is_zero()).map_or(0, |last| last + 1));
        // Each remainder in Euclid's algorithm is the numerator of a fraction with these values. Where the degree
        // drops by 3, that fraction fits two more points than it has coefficients.
        let mut previous = vanishing.clone();
        while f.len() + 3 > previous.len() && f.len() + MOST_POLES > points.len() && !f.is_empty() {
            let divisor = monic(&f)?;
            f = poly::div_rem(&previous, &divisor, &Rationals)?.1;
            previous = divisor;
        }
        if f.len() + 3 <= previous.len() {
            return rational_roots(&monic(&f)?);
        }
    }
    Ok(None)
}

fn monic(f: &[Fraction]) -> crate::Result<Vec<Fraction>> {
    f.iter().map(|c| Rationals.div(c, &f[f.len() - 1])).collect()
}

/// `None` if the first or last coefficient is too large to factor.
fn rational_roots(f: &[Fraction]) -> Result<Option<Vec<Fraction>>> {
    let zeros = f.iter().take_while(|c| c.is_zero()).count();
    let mut roots = Vec::from_iter((zeros > 0).then(Fraction::zero));
    match &f[zeros..] {
        [] | [_] => {}
        [constant, slope] => roots.push(Rationals.div(&-constant, slope)?),
        f => {
            let (whole, _) = over_common_denominator(f)?;
            let [Ok(above), Ok(below)] = [&whole[0], &whole[whole.len() - 1]].map(|c| divisors(&c.abs()))
            else {
                return Ok(None);
            };
            if above.len() * below.len() > 1 << 14 {
                return Ok(None);
            }
            for (p, q) in above
                .iter()
                .flat_map(|&p| below.iter().map(move |&q| (p, q)))
                .filter(|&(p, q)| num_integer::gcd(p, q) == 1)
            {
                let is_root = |x: &Fraction| {
                    f.iter()
                        .rfold(Fraction::zero(), |sum, c| Rationals.add(&Rationals.mul(&sum, x), c))
                        .is_zero()
                };
                roots.extend(
                    [BigInt::from(p), -BigInt::from(p)]
                        .map(|p| Fraction::new_raw(p, q.into()))
                        .into_iter()
                        .filter(is_root),
                );
            }
        }
    }
    Ok(Some(roots))
}

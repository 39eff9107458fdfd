//! The terms of a node, to any order asked for.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive};

use super::binomials::Binomials;
use super::expansion::Expansion;
use super::node::{Degrees, Form, Node};
use super::values::{Element, Vector};
use super::variable::{FARTHEST, Order};
use super::workspace::Workspace;
use crate::error::make_room;
use crate::expr::error::{Error, ErrorKind, Remedy, Result};
use crate::expr::fold::ProductTree;
use crate::expr::syntax::{Fraction, Function, OfSeries};
use crate::ring::Ring;

/// A product of more factors than this takes its sparse ones through the Euler transform.
const FEW_FACTORS: usize = 32;
const SPARSE_STRIDE: Order = 8;

/// A rational function of no more than this degree is short.
const SHORT_DEGREE: Order = 64;

/// How a series starts.
pub enum Start {
    At(Order, Element),
    /// There is no term below this order, and none was sought further.
    After(Order),
    Zero,
}

impl<'a> Workspace<'_> {
    /// What `finish` makes of `node` mod x^need.
    ///
    /// The size of exact coefficients is not known beforehand. So they are computed to a quarter, a
    /// sixteenth, … of the terms first, and hopeless growth is refused as soon as it shows. The numerator
    /// of a rational function may be all that grows, so growth within it is carried on only to its end.
    pub fn in_stages<T>(
        &self,
        node: &Node<'a>,
        need: Order,
        finish: &dyn Fn(Expansion, Order) -> Result<T>,
    ) -> Result<T> {
        const FIRST_TERMS: Order = 64;
        const TELLING_BYTES: f64 = (1 << 21) as f64;
        /// Four times the terms, each with a factorial's growth.
        const STEEPEST_GROWTH: f64 = 20.0;

        let span = need - node.least;
        let stages = if self.ring.is_exact() { (span / FIRST_TERMS).max(1).ilog(4) } else { 0 };
        for remaining in (1..=stages).rev() {
            let before = self.heaviest.get() as f64;
            let partial = node.least + (span >> (2 * remaining));
            finish(self.expand(node, partial)?, partial)?;
            let bytes = self.heaviest.get() as f64;
            if bytes >= TELLING_BYTES {
                let end = node.degrees().map(|own| own.top).filter(|&top| top >= partial);
                let stretch = (end.map_or(need, |top| top.min(need)) - node.least) as f64
                    / (partial - node.least) as f64;
                let expected = bytes * (bytes / before).min(STEEPEST_GROWTH).powf(stretch.log(4.0));
                let advised =
                    |error: Error| error.suggest(Remedy::Modulus, "ask for fewer terms, or for residues");
                self.context.foresee("the exact series", expected).map_err(|error| advised(error.into()))?;
            }
        }
        finish(self.expand(node, need)?, need)
    }

    /// The first term of `node`, sought below x^until or else for as long as is reasonable.
    ///
    /// That a rational function is zero can be proved. For others it cannot, so the search ends
    /// once it needs far more terms than the exponents in the formula suggest.
    pub fn start(&self, node: &Node<'a>, until: Option<Order>) -> Result<Start> {
        let end = until.unwrap_or(FARTHEST);
        let (usual, most) = if self.ring.is_exact() { (1 << 8, 1 << 11) } else { (1 << 12, 1 << 20) };
        let search_limit = usual + self.highest.get().min(most) as usize;
        let mut reached = node.least;
        let mut step = 1;
        let mut top = None;
        while reached < end {
            let need = end.min(reached + step);
            let longest = self.longest.take();
            let expansion = self.expand(node, need);
            let is_past_limit = self.longest.get() > search_limit;
            self.longest.update(|own| own.max(longest));
            match expansion {
                Ok(found) if !found.is_zero() => {
                    return Ok(Start::At(found.order, found.terms.at(0)));
                }
                Ok(_) => (reached, step) = (need, 2 * step),
                Err(error) if error.kind() == ErrorKind::Precision && step > 1 => step = 1,
                Err(error) => return Err(error),
            }
            if top.get_or_insert_with(|| node.degrees()).is_some_and(|degrees| degrees.top < reached) {
                return Ok(Start::Zero);
            }
            if is_past_limit && until.is_none() {
                break;
            }
            if is_past_limit {
                // The next step has twice the terms.
                self.context.allow("the search for a pole", 2.0 * self.heaviest.get() as f64)?;
            }
        }
        Ok(Start::After(reached))
    }

    /// `node` mod x^need.
    pub fn expand(&self, node: &Node<'a>, need: Order) -> Result<Expansion> {
        if need <= node.least {
            return Ok(Expansion::default());
        }
        self.context.check()?;
        let span = need - node.least;
        let expansion = match &node.form {
            Form::Factored(scale, binomials) => {
                self.factored(scale, binomials, span).map(|f| f.shifted(node.least))
            }
            Form::Given(terms, step) => self.given(terms, *step, span).map(|f| f.shifted(node.least)),
            Form::Trial(terms) => {
                self.unknowns.look_at(usize::try_from(need).unwrap_or(usize::MAX));
                Ok(Expansion::new(0, 1, terms.slice(0..need.min(terms.len() as Order) as usize), self.ring))
            }
            Form::Polynomial(f) => self.mul(f.clone(), self.one(), need),
            Form::Unknown => Err(self.imprecision(node.least, need)),
            Form::Sum(parts) => self.expand_sum(parts, need),
            Form::Running(terms) => self.expand_running(terms, need),
            Form::Product(parts) => self.expand_product(parts, span).map(|f| f.shifted(node.least)),
            Form::Quotient(pair) => self.expand_quotient(pair, span),
            Form::Power(base, exponent) => {
                self.expand_power(base, exponent, span).map(|f| f.shifted(node.least))
            }
            Form::UnitPower(base, exponent) => {
                self.expand_unit_power(base, exponent, span).map(|f| f.shifted(node.least))
            }
            Form::Function(function, argument) => self.expand_function(*function, argument, need),
            Form::Composition(pair) => self.expand_composition(pair, need),
            Form::Deferred(build) => build(need).and_then(|node| self.expand(&node, need)),
        };
        let expansion = expansion.map_err(|error| error.at(node.offset))?;
        self.weigh(&expansion.terms);
        Ok(expansion)
    }

    /// `node`/x^least mod x^span.
    fn relative(&self, node: &Node<'a>, span: Order) -> Result<Expansion> {
        Ok(self.expand(node, node.least + span)?.shifted(-node.least))
    }

    fn imprecision(&self, known: Order, need: Order) -> Error {
        let [known, need] = [known, need].map(|order| self.variable.power(order));
        let message = format!("this is known only to O({known}), but is needed to O({need})");
        Error::new(ErrorKind::Precision, message).advise("ask for fewer terms, or give more")
    }

    fn given(&self, terms: &[Fraction], step: Order, span: Order) -> Result<Expansion> {
        let len = self.length(span.min(terms.len() as Order * step), step)?;
        let terms = self.ring.fractions(&terms[..len])?;
        Ok(Expansion::new(0, step, terms, self.ring))
    }

    /// scale·Π binomials mod x^span.
    pub fn factored(&self, scale: &Element, binomials: &Binomials, span: Order) -> Result<Expansion> {
        let within = || binomials.shapes().filter(|&(degree, _)| (degree as Order) < span);
        let step = within().fold(0, |step: usize, (degree, _)| if step == 1 { 1 } else { step.gcd(&degree) });
        if step == 0 {
            return Ok(Expansion::new(0, 0, scale.clone().into(), self.ring));
        }
        let polynomial =
            within().all(|(_, exponent)| exponent.is_positive()).then(|| Degrees::of_binomials(0, binomials));
        let span = polynomial.flatten().map_or(span, |degrees| span.min(degrees.top + 1));
        let len = self.length(span, step as Order)?;
        let terms = self.ring.binomial_product(binomials, step, len)?;
        Ok(self.scaled(Expansion::new(0, step as Order, terms, self.ring), scale))
    }

    fn expand_sum(&self, parts: &[Node<'a>], need: Order) -> Result<Expansion> {
        // Short denominators would each take all the terms, and together they take one division.
        let is_short = |part: &Node| {
            part.degrees().is_some_and(|own| {
                (1..=SHORT_DEGREE).contains(&own.denominator) && own.top - part.least <= SHORT_DEGREE
            })
        };
        let (short, others): (Vec<_>, Vec<_>) = parts
            .iter()
            .filter(|part| part.least < need)
            .partition(|part| parts.len() > FEW_FACTORS && need > 4 * SHORT_DEGREE && is_short(part));
        let joined = (!short.is_empty()).then(|| self.sum_of_fractions(&short, need));
        self.total(joined.into_iter().chain(others.into_iter().map(|part| self.expand(part, need))))
    }

    fn total(&self, parts: impl Iterator<Item = Result<Expansion>>) -> Result<Expansion> {
        // Parts wait until they outweigh the subtotal, so that short ones cost their own length only.
        let mut waiting = Vec::new();
        let mut room = 1usize << 16;
        for expansion in parts {
            let expansion = expansion?;
            room = room.saturating_sub(expansion.terms.len());
            make_room(&mut waiting, 1).push(expansion);
            if room == 0 {
                let subtotal = self.add(waiting)?;
                (room, waiting) = (subtotal.terms.len().max(1 << 16), vec![subtotal]);
            }
        }
        self.add(waiting)
    }

    fn expand_running(&self, terms: &[[Node<'a>; 2]], need: Order) -> Result<Expansion> {
        let mut shared_order = 0;
        let leasts = Vec::from_iter(terms.iter().map(|[step, own]| {
            shared_order += step.least;
            shared_order + own.least
        }));
        // The product is kept as far as any later term needs it.
        let mut spans = Vec::from_iter(leasts.iter().map(|least| need - least));
        (1..spans.len()).rev().for_each(|index| spans[index - 1] = spans[index - 1].max(spans[index]));
        let mut shared = self.one();
        self.total(terms.iter().zip(leasts).zip(spans).take_while(|(_, span)| *span > 0).map(
            |(([step, own], least), span)| {
                shared = self.times_node(std::mem::take(&mut shared), step, span)?;
                Ok(self.mul(shared.clone(), self.relative(own, need - least)?, need - least)?.shifted(least))
            },
        ))
    }

    /// f·`node`/x^least mod x^span. A few binomials take one pass each.
    fn times_node(&self, f: Expansion, node: &Node<'a>, span: Order) -> Result<Expansion> {
        let passes = |exponent: &Fraction| {
            exponent.numer().to_i8().filter(|_| exponent.is_integer()).unwrap_or(i8::MAX)
        };
        let all_passes = |binomials: &Binomials| -> usize {
            binomials.shapes().map(|(_, exponent)| usize::from(passes(exponent).unsigned_abs())).sum()
        };
        let (scale, binomials) = match &node.form {
            Form::Factored(scale, binomials) if all_passes(binomials) <= 16 => (scale, binomials),
            _ => return self.mul(f, self.relative(node, span)?, span),
        };
        let step =
            binomials.shapes().fold(f.order.gcd(&f.stride), |step, (degree, _)| step.gcd(&(degree as Order)));
        let ring = self.ring;
        let polynomial = Degrees::of_binomials(f.top(), binomials).filter(|own| own.denominator == 0);
        let len = self.length(polynomial.map_or(span, |own| span.min(own.top + 1)), step)?;
        let mut terms = f.dense(0, step, len)?;
        ring.resize(&mut terms, len)?;
        for (index, (degree, exponent)) in binomials.shapes().enumerate() {
            let count = passes(exponent);
            for _ in 0..count.unsigned_abs() {
                ring.apply_binomial(
                    &mut terms,
                    &binomials.coefficient(index),
                    degree / step as usize,
                    count < 0,
                );
            }
        }
        Ok(self.scaled(Expansion::new(0, step, terms, ring), scale))
    }

    fn expand_product(&self, parts: &[Node<'a>], span: Order) -> Result<Expansion> {
        let ring = self.ring;
        // Sparse factors of many strides would make every partial product dense. As exponents of the
        // factors 1 − x^k they merely add; mod m those are residues only if all indices are units.
        let mut exponents = Vector::default();
        if parts.len() > FEW_FACTORS && ring.as_extension().is_none() && span <= 64 * parts.len() as Order {
            let len = self.length(span, 1)?;
            if ring.is_exact() || ring.function(OfSeries::Integral, &Vector::default(), len).is_ok() {
                ring.resize(&mut exponents, len)?;
            }
        }
        let mut tree = ProductTree::new();
        let mut has_exponents = false;
        for part in parts {
            let factor = self.relative(part, span)?;
            if !exponents.is_empty()
                && factor.stride >= SPARSE_STRIDE
                && factor.order == 0
                && ring.equals(&factor.terms.at(0), 1)
            {
                let stride = factor.stride as usize;
                let own = ring.inverse_euler_transform(&factor.terms, exponents.len().div_ceil(stride))?;
                ring.add_spaced(&mut exponents, 0, stride, &own);
                has_exponents = true;
            } else {
                tree.push(factor, |f, g| self.mul(f, g, span))?;
            }
        }
        if has_exponents {
            let sparse = Expansion::new(0, 1, ring.euler_transform(&exponents)?, ring);
            tree.push(sparse, |f, g| self.mul(f, g, span))?;
        }
        Ok(tree.finish(|f, g| self.mul(f, g, span))?.unwrap_or_else(|| self.one()))
    }

    fn expand_quotient(&self, [above, below]: &[Node<'a>; 2], span: Order) -> Result<Expansion> {
        let f = self.relative(above, span)?;
        if f.is_zero() {
            return Ok(Expansion::default());
        }
        let g = self.relative(below, span - f.order)?;
        Ok(self.div(f, g, span)?.shifted(above.least - below.least))
    }

    fn expand_power(&self, base: &Node<'a>, exponent: &BigInt, span: Order) -> Result<Expansion> {
        let f = self.relative(base, span)?;
        self.natural_power(f, exponent, span)
    }

    /// f^exponent mod x^need, where the exponent is positive.
    pub fn natural_power(&self, f: Expansion, exponent: &BigInt, need: Order) -> Result<Expansion> {
        let times = |order: Order| (exponent * order).to_i128().unwrap_or(Order::MAX).min(need);
        let order = times(f.order);
        let stride = f.stride;
        if f.is_zero() || order >= need {
            return Ok(Expansion::default());
        }
        let len = self.length(need.min(times(f.top()) + 1) - order, stride)?;
        if self.constants.modulus.is_none() {
            self.context
                .foresee("the power", len as f64 * f.terms.at(0).power_bytes(&exponent.clone().into()))?;
        }
        Ok(Expansion::new(order, stride, self.ring.natural_power(&f.terms, exponent, len)?, self.ring))
    }

    fn expand_unit_power(&self, base: &Node<'a>, exponent: &Fraction, span: Order) -> Result<Expansion> {
        let f = self.relative(base, span)?;
        if f.is_zero() {
            return Ok(f);
        }
        let normalizer = self.ring.inverse(&f.terms.at(0))?;
        let f = self.scaled(f, &normalizer);
        let len = self.length(span, f.stride)?;
        Ok(Expansion::new(0, f.stride, self.ring.pow_rational(&f.terms, exponent, len)?, self.ring))
    }

    fn expand_function(&self, function: OfSeries, argument: &Node<'a>, need: Order) -> Result<Expansion> {
        let ring = self.ring;
        let r = self.variable.ramification;
        if self.variable.is_graded
            && ring.as_extension().is_some()
            && matches!(function, OfSeries::Derivative | OfSeries::Integral)
        {
            return self.graded_calculus(function == OfSeries::Integral, argument, need);
        }
        if function == OfSeries::Derivative {
            let mut f = self.expand(argument, need + r)?;
            ring.scale_by_progression(&mut f.terms, f.order, f.stride, r)?;
            return Ok(Expansion::new(f.order - r, f.stride, f.terms, ring));
        }
        let f = self.expand(argument, if function == OfSeries::Integral { need - r } else { need })?;
        let step = match function {
            OfSeries::Integral | OfSeries::Revert => r,
            _ => f.order.gcd(&f.stride),
        };
        let f = if Function::Series(function).is_operator() {
            self.ramified(self.in_x_alone(f, "the argument")?)
        } else {
            f
        };
        let len = self.length(need, step)?;
        Ok(Expansion::new(0, step, ring.function(function, &f.dense(0, step, len)?, len)?, ring))
    }

    /// The derivative or integral in x, where orders count the powers of the other variables too.
    fn graded_calculus(&self, is_integral: bool, argument: &Node<'a>, need: Order) -> Result<Expansion> {
        let ring = self.ring.as_extension().expect("further variables");
        let step = if is_integral { 1 } else { -1 };
        let f = self.in_whole_powers(
            self.expand(argument, need - step * self.variable.ramification)?,
            "the argument",
        )?;
        let term = |index: usize| {
            let order = f.order + index as Order * f.stride;
            let factor = |place| match order - ring.exponents(place).sum::<usize>() as Order {
                exponent if is_integral => ring.div(&ring.one(), &ring.element(exponent + 1)),
                exponent => Ok(ring.element(exponent)),
            };
            ring.scaled(&f.terms.at(index).parts().to_vec(), factor).map(Element::Parts)
        };
        let terms = (0..f.terms.len()).map(term).collect::<crate::Result<_>>()?;
        Ok(self.ramified(Expansion::new(f.order + step, f.stride, terms, self.ring)))
    }

    fn expand_composition(&self, [outer, inner]: &[Node<'a>; 2], need: Order) -> Result<Expansion> {
        let g = self.expand(inner, need)?;
        let step = g.order.gcd(&g.stride);
        let outer_need = if g.is_zero() { 1 } else { (need - 1) / g.order + 1 };
        let f = self
            .in_x_alone(self.expand(outer, outer_need * self.variable.ramification)?, "the outer series")?;
        let need = need.min(f.top().saturating_mul(g.top()).saturating_add(1));
        let len = self.length(need, step)?;
        let terms = self.ring.compose(&f.dense(0, 1, len)?, &g.dense(0, step, len)?, len)?;
        Ok(Expansion::new(0, step, terms, self.ring))
    }
}

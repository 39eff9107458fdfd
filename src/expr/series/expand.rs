//! The terms of a node, to any order asked for.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive};

use super::expansion::{Expansion, Terms};
use super::node::{Degrees, Form, NodeIn};
use super::workspace::{FARTHEST, Order, SeriesRing, Workspace};
use crate::expr::error::{Error, ErrorKind, Remedy, Result};
use crate::expr::fold::ProductTree;
use crate::expr::syntax::{Fraction, OfSeries};
use crate::memory::SeriesOperation;
use crate::series::{self, Binomial};

/// A product of more factors than this takes its sparse ones through the Euler transform.
const FEW_FACTORS: usize = 32;
const SPARSE_STRIDE: Order = 8;

type SeriesFunction<R, E> = fn(&[E], usize, &R) -> crate::Result<Vec<E>>;

pub fn library_function<R: SeriesRing>(function: OfSeries) -> SeriesFunction<R, R::Element> {
    match function {
        OfSeries::Exp => series::exp,
        OfSeries::Log => series::log,
        OfSeries::Sin => series::sin,
        OfSeries::Cos => series::cos,
        OfSeries::Tan => series::tan,
        OfSeries::Asin => series::asin,
        OfSeries::Atan => series::atan,
        OfSeries::Sinh => series::sinh,
        OfSeries::Cosh => series::cosh,
        OfSeries::Tanh => series::tanh,
        OfSeries::Asinh => series::asinh,
        OfSeries::Atanh => series::atanh,
        OfSeries::Derivative => series::derivative,
        OfSeries::Integral => series::integral,
        OfSeries::Revert => series::revert,
    }
}

/// How a series starts.
pub enum Start<E> {
    At(Order, E),
    /// There is no term below this order, and none was sought further.
    After(Order),
    Zero,
}

impl<'a, R: SeriesRing> Workspace<'_, R> {
    /// What `finish` makes of `node` mod x^need.
    ///
    /// The size of exact coefficients is not known beforehand. So they are computed to a quarter, a
    /// sixteenth, … of the terms first, and hopeless growth is refused as soon as it shows.
    pub fn in_stages<T>(
        &self,
        node: &NodeIn<'a, R>,
        need: Order,
        finish: impl Fn(Terms<R>, Order) -> Result<T>,
    ) -> Result<T> {
        const FIRST_TERMS: Order = 64;
        const TELLING_BYTES: f64 = (1 << 21) as f64;
        /// Four times the terms, each with a factorial's growth.
        const STEEPEST_GROWTH: f64 = 20.0;

        let span = need - node.least;
        let stages = if R::EXACT { (span / FIRST_TERMS).max(1).ilog(4) } else { 0 };
        for remaining in (1..=stages).rev() {
            let (before, partial) = (self.heaviest.get() as f64, node.least + (span >> (2 * remaining)));
            finish(self.expand(node, partial)?, partial)?;
            let bytes = self.heaviest.get() as f64;
            if bytes >= TELLING_BYTES {
                let expected = bytes * (bytes / before).min(STEEPEST_GROWTH).powi(remaining as i32);
                let advised =
                    |error: Error| error.suggest(Remedy::Modulus, "ask for fewer terms, or for residues");
                self.allow("the exact series", expected).map_err(advised)?;
            }
        }
        finish(self.expand(node, need)?, need)
    }

    /// The first term of `node`, sought below x^until or else for as long as is reasonable.
    ///
    /// That a rational function is zero can be proved. For others it cannot, so the search ends
    /// once it needs far more terms than the exponents in the formula suggest.
    pub fn start(&self, node: &NodeIn<'a, R>, until: Option<Order>) -> Result<Start<R::Element>> {
        let end = until.unwrap_or(FARTHEST);
        let (usual, most) = if R::EXACT { (1 << 8, 1 << 11) } else { (1 << 12, 1 << 20) };
        let search_limit = usual + self.highest.get().min(most) as usize;
        let (mut reached, mut step, mut top) = (node.least, 1, None);
        while reached < end {
            let (need, longest) = (end.min(reached + step), self.longest.take());
            let expansion = self.expand(node, need);
            let is_past_limit = self.longest.get() > search_limit;
            self.longest.update(|own| own.max(longest));
            match expansion {
                Ok(mut found) if !found.is_zero() => {
                    return Ok(Start::At(found.order, found.terms.swap_remove(0)));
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
                self.allow("the search for a pole", 4.0 * self.heaviest.get() as f64)?;
            }
        }
        Ok(Start::After(reached))
    }

    /// `node` mod x^need.
    pub fn expand(&self, node: &NodeIn<'a, R>, need: Order) -> Result<Terms<R>> {
        if need <= node.least {
            return Ok(Expansion::default());
        }
        self.context.check()?;
        let span = need - node.least;
        let expansion = match &node.form {
            Form::Factored(scale, binomials) => {
                self.factored(scale, binomials, span).map(|f| f.shifted(node.least))
            }
            Form::Given(terms) => self.given(terms, span).map(|f| f.shifted(node.least)),
            Form::Polynomial(f) => self.mul(f.clone(), self.one(), need),
            Form::Unknown => Err(self.imprecision(node.least, need)),
            Form::Sum(parts) => self.expand_sum(parts, need),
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
    fn relative(&self, node: &NodeIn<'a, R>, span: Order) -> Result<Terms<R>> {
        Ok(self.expand(node, node.least + span)?.shifted(-node.least))
    }

    fn imprecision(&self, known: Order, need: Order) -> Error {
        let x = self.variable;
        let message = format!("this is known only to O({x}^{known}), but is needed to O({x}^{need})");
        Error::new(ErrorKind::Precision, message).advise("ask for fewer terms, or give more")
    }

    fn given(&self, terms: &[Fraction], span: Order) -> Result<Terms<R>> {
        let len = self.length(span.min(terms.len() as Order), 1, SeriesOperation::Termwise)?;
        let terms = terms[..len].iter().map(|c| self.ring.fraction(c)).collect::<crate::Result<_>>()?;
        Ok(Expansion::new(0, 1, terms, self.ring))
    }

    /// scale·Π binomials mod x^span.
    pub fn factored(
        &self,
        scale: &R::Element,
        binomials: &[Binomial<R::Element>],
        span: Order,
    ) -> Result<Terms<R>> {
        let within = || binomials.iter().filter(|binomial| (binomial.degree as Order) < span);
        let step =
            within().fold(0, |step: usize, binomial| if step == 1 { 1 } else { step.gcd(&binomial.degree) });
        if step == 0 {
            return Ok(Expansion::new(0, 0, vec![scale.clone()], self.ring));
        }
        let polynomial = within()
            .all(|binomial| binomial.exponent.is_positive())
            .then(|| Degrees::of_binomials(0, binomials));
        let span = polynomial.flatten().map_or(span, |degrees| span.min(degrees.top + 1));
        let len = self.length(span, step as Order, SeriesOperation::Function)?;
        let terms = if step == 1 {
            series::binomial_product(binomials, len, self.ring)?
        } else {
            let closer =
                |binomial: &Binomial<_>| Binomial { degree: binomial.degree / step, ..binomial.clone() };
            series::binomial_product(&Vec::from_iter(within().map(closer)), len, self.ring)?
        };
        Ok(self.scaled(Expansion::new(0, step as Order, terms, self.ring), scale))
    }

    fn expand_sum(&self, parts: &[NodeIn<'a, R>], need: Order) -> Result<Terms<R>> {
        // Parts wait until they outweigh the subtotal, so that short ones cost their own length only.
        let (mut waiting, mut room) = (Vec::new(), 1usize << 16);
        for part in parts {
            let expansion = self.expand(part, need)?;
            room = room.saturating_sub(expansion.terms.len());
            waiting.push(expansion);
            if room == 0 {
                let subtotal = self.add(waiting)?;
                (room, waiting) = (subtotal.terms.len().max(1 << 16), vec![subtotal]);
            }
        }
        self.add(waiting)
    }

    fn expand_product(&self, parts: &[NodeIn<'a, R>], span: Order) -> Result<Terms<R>> {
        let ring = self.ring;
        // Sparse factors of many strides would make every partial product dense. As exponents of the
        // factors 1 − x^k they merely add; mod m those are residues only if all indices are units.
        let mut exponents = Vec::new();
        if parts.len() > FEW_FACTORS && span <= 64 * parts.len() as Order {
            let len = self.length(span, 1, SeriesOperation::Function)?;
            exponents = if R::EXACT {
                vec![ring.zero(); len]
            } else {
                series::integral(&[], len, ring).unwrap_or_default()
            };
        }
        let (mut tree, mut has_exponents) = (ProductTree::new(), false);
        for part in parts {
            let factor = self.relative(part, span)?;
            if !exponents.is_empty()
                && factor.stride >= SPARSE_STRIDE
                && factor.order == 0
                && ring.equals(&factor.terms[0], 1)
            {
                let stride = factor.stride as usize;
                let own =
                    series::inverse_euler_transform(&factor.terms, exponents.len().div_ceil(stride), ring)?;
                exponents.iter_mut().step_by(stride).zip(own).for_each(|(sum, a)| *sum = ring.add(sum, &a));
                has_exponents = true;
            } else {
                tree.push(factor, |f, g| self.mul(f, g, span))?;
            }
        }
        if has_exponents {
            let sparse =
                Expansion::new(0, 1, series::euler_transform(&exponents, exponents.len(), ring)?, ring);
            tree.push(sparse, |f, g| self.mul(f, g, span))?;
        }
        Ok(tree.finish(|f, g| self.mul(f, g, span))?.unwrap_or_else(|| self.one()))
    }

    fn expand_quotient(&self, [above, below]: &[NodeIn<'a, R>; 2], span: Order) -> Result<Terms<R>> {
        let f = self.relative(above, span)?;
        if f.is_zero() {
            return Ok(Expansion::default());
        }
        let g = self.relative(below, span - f.order)?;
        Ok(self.div(f, g, span)?.shifted(above.least - below.least))
    }

    fn expand_power(&self, base: &NodeIn<'a, R>, exponent: &BigInt, span: Order) -> Result<Terms<R>> {
        let f = self.relative(base, span)?;
        self.natural_power(f, exponent, span)
    }

    /// f^exponent mod x^need, where the exponent is positive.
    pub fn natural_power(&self, f: Terms<R>, exponent: &BigInt, need: Order) -> Result<Terms<R>> {
        let times = |order: Order| (exponent * order).to_i128().unwrap_or(Order::MAX).min(need);
        let (order, stride) = (times(f.order), f.stride);
        if f.is_zero() || order >= need {
            return Ok(Expansion::default());
        }
        let len = self.length(need.min(times(f.top()) + 1) - order, stride, SeriesOperation::Function)?;
        self.allow("the power", len as f64 * R::power_bytes(&f.terms[0], &exponent.clone().into()))?;
        Ok(Expansion::new(order, stride, series::pow(&f.terms, exponent.clone(), len, self.ring)?, self.ring))
    }

    fn expand_unit_power(&self, base: &NodeIn<'a, R>, exponent: &Fraction, span: Order) -> Result<Terms<R>> {
        let f = self.relative(base, span)?;
        let Some(first) = f.terms.first() else { return Ok(f) };
        let normalizer = self.ring.div(&self.ring.one(), first)?;
        let f = self.scaled(f, &normalizer);
        let len = self.length(span, f.stride, SeriesOperation::Function)?;
        Ok(Expansion::new(0, f.stride, series::pow_rational(&f.terms, exponent, len, self.ring)?, self.ring))
    }

    fn expand_function(&self, function: OfSeries, argument: &NodeIn<'a, R>, need: Order) -> Result<Terms<R>> {
        let ring = self.ring;
        if function == OfSeries::Derivative {
            let f = self.expand(argument, need + 1)?;
            let terms =
                f.terms.iter().zip(0..).map(|(c, i)| ring.mul(c, &ring.element(f.order + i * f.stride)));
            return Ok(Expansion::new(f.order - 1, f.stride, terms.collect(), ring));
        }
        let f = self.expand(argument, if function == OfSeries::Integral { need - 1 } else { need })?;
        let (step, operation) = match function {
            OfSeries::Integral => (1, SeriesOperation::Termwise),
            OfSeries::Revert => (1, SeriesOperation::Composition),
            _ => (f.order.gcd(&f.stride), SeriesOperation::Function),
        };
        let len = self.length(need, step, operation)?;
        let function = library_function::<R>(function);
        Ok(Expansion::new(0, step, function(&f.dense(0, step, len), len, ring)?, ring))
    }

    fn expand_composition(&self, [outer, inner]: &[NodeIn<'a, R>; 2], need: Order) -> Result<Terms<R>> {
        let g = self.expand(inner, need)?;
        let (step, outer_need) =
            (g.order.gcd(&g.stride), if g.is_zero() { 1 } else { (need - 1) / g.order + 1 });
        let f = self.expand(outer, outer_need)?;
        let need = need.min(f.top().saturating_mul(g.top()).saturating_add(1));
        let len = self.length(
            need,
            step,
            if g.stride == 0 { SeriesOperation::Termwise } else { SeriesOperation::Composition },
        )?;
        let terms = series::compose(&f.dense(0, 1, len), &g.dense(0, step, len), len, self.ring)?;
        Ok(Expansion::new(0, step, terms, self.ring))
    }
}

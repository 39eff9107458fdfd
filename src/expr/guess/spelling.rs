//! Generating functions as short formulas.

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use crate::expr::syntax::Fraction;
use crate::holonomic::Polynomial;
use crate::holonomic::polynomial::{factor_text, power_text, product_text, sum_text};

/// Factors are sought in polynomials up to this degree.
const MOST_FACTORED_DEGREE: usize = 512;

/// The largest c in a factor 1 ± c·x that is tried.
const MOST_SLOPE: i64 = 64;

/// A product of factors that need no brackets, each above or below the line.
#[derive(Clone, Default)]
struct Quotient {
    is_negative: bool,
    sides: [Vec<String>; 2],
}

impl Quotient {
    /// c·x^shift.
    fn monomial(c: &Fraction, shift: i64) -> Self {
        let mut quotient = Self { is_negative: c.is_negative(), ..Self::default() };
        quotient.push(c.numer().magnitude().to_string(), false);
        quotient.push(c.denom().to_string(), true);
        quotient.push(power_text("x", shift.abs()), shift < 0);
        quotient
    }

    fn push(&mut self, factor: String, is_below: bool) {
        self.sides[usize::from(is_below)].extend((factor != "1").then_some(factor));
    }

    fn push_sum(&mut self, summands: Vec<(bool, String)>, exponent: i64) {
        let (is_negative, factor) = factor_text(summands, "");
        self.is_negative ^= is_negative && exponent % 2 != 0;
        self.push(power_text(&factor, exponent.abs()), exponent < 0);
    }

    /// Times f^sign, with the usual factors of f apart if that is shorter.
    fn times(self, f: &Polynomial, sign: i64) -> Self {
        let mut whole = self.clone();
        whole.push_sum(f.summands("x"), sign);
        let mut apart = self;
        let mut rest = f.clone();
        let degrees = (1..=f.degree()).rev().filter(|_| f.degree() <= MOST_FACTORED_DEGREE);
        let binomials = degrees.clone().map(|k| (-1, k)).chain(degrees.map(|k| (1, k)));
        let linear = (2..=MOST_SLOPE).flat_map(|c| [(-c, 1), (c, 1)]);
        let mut factors = Vec::new();
        for (c, degree) in binomials.chain(linear) {
            let factor = Polynomial::linear(0, c).shifted(degree - 1).plus(&Polynomial::constant(1));
            let mut count = 0;
            while let Some(quotient) = rest.quotient(&factor) {
                rest = quotient;
                count += 1;
            }
            factors.extend((count > 0).then_some((degree, factor, count)));
        }
        apart.push_sum(rest.summands("x"), sign);
        factors.sort_by_key(|(degree, ..)| *degree);
        factors.iter().for_each(|(_, factor, count)| apart.push_sum(factor.summands("x"), count * sign));
        if apart.text().len() <= whole.text().len() { apart } else { whole }
    }

    fn text(&self) -> String {
        let [above, below] = self.sides.each_ref().map(|side| side.join("*"));
        let sign = if self.is_negative { "-" } else { "" };
        let above = if above.is_empty() { "1" } else { &above };
        match self.sides[1].len() {
            0 if !self.is_negative && is_bracketed(above) => above[1..above.len() - 1].into(),
            0 => format!("{sign}{above}"),
            1 => format!("{sign}{above}/{below}"),
            _ => format!("{sign}{above}/({below})"),
        }
    }
}

/// Whether it is one pair of brackets with no others inside.
fn is_bracketed(text: &str) -> bool {
    text.rfind('(') == Some(0) && text.ends_with(')')
}

/// x^shift·p/q, for polynomials that are not zero.
pub fn rational(p: &Polynomial, q: &Polynomial, shift: i64) -> String {
    let [(p_order, p), (q_order, q)] = [p, q].map(|f| {
        let order = f.terms().iter().take_while(|c| c.is_zero()).count();
        (order as i64, Polynomial::new(f.terms()[order..].to_vec()))
    });
    let [p_content, q_content] = [&p, &q].map(Polynomial::content);
    let scale = Fraction::new(p_content.clone(), q_content.clone());
    Quotient::monomial(&scale, shift + p_order - q_order)
        .times(&p.over(&p_content), 1)
        .times(&q.over(&q_content), -1)
        .text()
}

/// The sum of the p_i(x)·A^i.
fn in_unknown(coefficients: &[Polynomial]) -> String {
    let mut summands = coefficients[0].summands("x");
    for (p, power) in coefficients.iter().zip(0..).skip(1).filter(|(p, _)| !p.is_zero()) {
        let (is_negative, factor) = factor_text(p.summands("x"), "");
        summands.push((is_negative, product_text(&factor, &power_text("A", power))));
    }
    sum_text(&summands, " ")
}

/// Formulas of which one may be the series A with Σ p_i·A^i = 0, given its first `derivatives` at 0.
pub fn algebraic(equation: &[Polynomial], derivatives: &[Fraction]) -> Vec<String> {
    let degree = equation.len() - 1;
    let mut texts = Vec::new();
    if equation[1..degree].iter().all(Polynomial::is_zero) {
        let root = |p: &Polynomial, q: &Polynomial| {
            let power = rational(&p.negated(), q, 0);
            if degree == 2 { format!("sqrt({power})") } else { format!("({power})^(1/{degree})") }
        };
        let roots =
            [root(&equation[0], &equation[degree]), format!("1/{}", root(&equation[degree], &equation[0]))];
        texts.extend(roots.iter().flat_map(|root| [root.clone(), format!("-{root}")]));
    } else if let [c, b, a] = equation {
        let discriminant = b.times(b).plus(&a.times(c).times(&Polynomial::constant(-4)));
        for is_negative in [false, true] {
            let mut summands = b.negated().summands("x");
            summands.push((is_negative, format!("sqrt({})", sum_text(&discriminant.summands("x"), ""))));
            let mut quotient = Quotient::default();
            quotient.push_sum(summands, 1);
            let (is_negative, below) = factor_text(a.times(&Polynomial::constant(2)).summands("x"), "");
            quotient.is_negative ^= is_negative;
            quotient.push(
                if below.contains('*') && !below.starts_with('(') { format!("({below})") } else { below },
                true,
            );
            texts.push(quotient.text());
        }
    }
    let slope = equation[1].at(0);
    let mut text = if slope.magnitude().is_one() {
        let mut solved = Vec::from_iter(equation.iter().map(|p| p.times(&Polynomial::constant(-&slope))));
        solved[1] = solved[1].plus(&Polynomial::constant(1));
        format!("A = {}", in_unknown(&solved))
    } else {
        format!("{} = 0", in_unknown(equation))
    };
    texts.push(text.clone());
    for (order, value) in derivatives.iter().enumerate() {
        text.push_str(&format!(", A{}(0) = {value}", "'".repeat(order)));
        texts.push(text.clone());
    }
    texts.sort_by_key(String::len);
    texts
}

/// x^shift times a formula or the unknown A of an equation.
pub fn shifted(text: &str, shift: i64) -> String {
    match (power_text("x", shift), text.strip_prefix('-')) {
        _ if shift == 0 => text.into(),
        (power, _) if text.contains('=') => format!("{power}*A, {text}"),
        (power, Some(magnitude)) => format!("-{power}*{magnitude}"),
        (power, None) => format!("{power}*{text}"),
    }
}

/// scale·x^shift·Π (1 − x^k)^(−e(k)), where the exponents from e(1) on repeat.
pub fn euler_product(scale: &Fraction, shift: i64, exponents: &[Fraction]) -> String {
    let period = exponents.len();
    let spelt = |uses_divisors: bool| {
        let mut rest = exponents.to_vec();
        let mut body = Quotient::default();
        let mut push = |multiple: usize, less: usize, e: &Fraction| {
            let binomial = match (multiple, less) {
                (1, _) => "(1-x^k)".into(),
                (_, 0) => format!("(1-x^({multiple}*k))"),
                _ => format!("(1-x^({multiple}*k-{less}))"),
            };
            match e.abs() {
                power if power.is_zero() => {}
                power if power.is_integer() && power.is_one() => body.push(binomial, e.is_positive()),
                power if power.is_integer() => body.push(format!("{binomial}^{power}"), e.is_positive()),
                power => body.push(format!("{binomial}^({power})"), e.is_positive()),
            }
        };
        for divisor in (1..=period).filter(|&d| uses_divisors && period.is_multiple_of(d)) {
            let e = rest[divisor - 1].clone();
            rest.iter_mut().skip(divisor - 1).step_by(divisor).for_each(|own| *own -= &e);
            push(divisor, 0, &e);
        }
        rest.iter().zip(1..).for_each(|(e, k)| push(period, period - k, e));
        body.text()
    };
    let body = [true, false].map(spelt).into_iter().min_by_key(String::len).expect("there are two");
    let mut product = Quotient::monomial(scale, shift);
    product.push(format!("prod(k=1..inf, {body})"), false);
    product.text()
}

/// n!·c for each coefficient c.
pub fn derivatives(coefficients: &[Fraction]) -> Vec<Fraction> {
    coefficients.iter().zip(0u32..).map(|(c, n)| c * (1..=n).product::<BigInt>()).collect()
}

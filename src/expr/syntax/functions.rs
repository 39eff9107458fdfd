//! The one table of functions.

use std::ops::RangeInclusive;

use crate::count::Sequence;

/// A function of numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OfNumbers {
    Abs,
    BigOmega,
    Binomial,
    /// Square brackets, which group unless they might round down.
    Bracket,
    Count(Sequence),
    DivisorSigma,
    DoubleFactorial,
    Factorial,
    Fibonacci,
    Floor,
    Gcd,
    IntegerRoot,
    IntegerSqrt,
    IsPrime,
    Jacobi,
    Lcm,
    Moebius,
    NextPrime,
    Omega,
    PowMod,
    Prime,
    Primorial,
    ShiftLeft,
    ShiftRight,
    SqrtMod,
    Totient,
    Valuation,
}

/// A function of one series.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OfSeries {
    Exp,
    Log,
    Sin,
    Cos,
    Tan,
    Asin,
    Atan,
    Sinh,
    Cosh,
    Tanh,
    Asinh,
    Atanh,
    Derivative,
    Integral,
    Revert,
}

/// What makes a sequence of one or two others, as the function of `series` of this name does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Transform {
    Euler,
    InverseEuler,
    Binomial,
    InverseBinomial,
    Moebius,
    InverseMoebius,
    Stirling,
    InverseStirling,
    Laplace,
    Borel,
    Dirichlet,
    Hadamard,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Function {
    Numeric(OfNumbers),
    Series(OfSeries),
    /// Of a number or a series.
    Sqrt,
    Compose,
    /// The arithmetic–geometric mean, whose arguments are written out as the two formulas of [`AGM`].
    Agm,
    Transform(Transform),
    /// The term of a list or a sequence at an index.
    Term,
    /// A list, and the index before which its zeros are no terms.
    ListFrom,
    /// G(first), where the body of its one argument, a range, gives G at the index in terms of [`Self::NextLevel`].
    Descent,
    /// G at the index after that of the descent around it. Its argument is the index of the descent.
    NextLevel,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meaning {
    /// The evaluators know it.
    Primitive(Function),
    /// A formula in the arguments u, v, w and z, where x is the variable of the series.
    Formula(&'static str),
    /// The same for a function of the nome q, which some write as a function of z for q = exp(2πiz).
    OfNome(&'static str),
    /// The same for a formula that is one oriented product.
    Oriented(&'static str),
}

/// AGM(u, v) is 0 where the first is zero. Elsewhere it is the second, by Gauss's formula.
pub const AGM: [&str; 2] =
    ["u*v*(u + v)", "(u + v)/2/compose(sum(k=0..inf, binomial(2k, k)^2*(x/16)^k), ((u - v)/(u + v))^2)"];

/// How many arguments a function takes, and how a message says so.
pub type Arity = (RangeInclusive<usize>, &'static str);

const ONE: Arity = (1..=1, "one argument");
const TWO: Arity = (2..=2, "two arguments");
const THREE: Arity = (3..=3, "three arguments");

const fn numeric(function: OfNumbers) -> Meaning {
    Meaning::Primitive(Function::Numeric(function))
}

const fn series(function: OfSeries) -> Meaning {
    Meaning::Primitive(Function::Series(function))
}

const fn count(sequence: Sequence) -> Meaning {
    numeric(OfNumbers::Count(sequence))
}

const fn transform(transform: Transform) -> Meaning {
    Meaning::Primitive(Function::Transform(transform))
}

/// The names of each function with the usual one first, its arguments, and its meaning.
static TABLE: &[(&[&str], Arity, Meaning)] = {
    use Meaning::{Formula, OfNome, Oriented, Primitive};
    use OfNumbers::*;
    use OfSeries::*;
    &[
        (&["!!"], ONE, numeric(DoubleFactorial)),
        (&["<<"], TWO, numeric(ShiftLeft)),
        (&[">>"], TWO, numeric(ShiftRight)),
        (&["[…]"], ONE, numeric(Bracket)),
        (&["abs"], ONE, numeric(Abs)),
        (&["floor"], ONE, numeric(Floor)),
        (&["ceil", "ceiling"], ONE, Formula("-floor(-u)")),
        (&["max"], TWO, Formula("(u + v + abs(u - v))/2")),
        (&["min"], TWO, Formula("(u + v - abs(u - v))/2")),
        (&["isqrt"], ONE, numeric(IntegerSqrt)),
        (&["gcd"], (2..=usize::MAX, "two or more arguments"), numeric(Gcd)),
        (&["lcm"], (2..=usize::MAX, "two or more arguments"), numeric(Lcm)),
        (&["iroot"], (2..=2, "two arguments: a number and a degree"), numeric(IntegerRoot)),
        (&["invmod"], (2..=2, "two arguments: a number and a modulus"), Formula("powmod(u, -1, v)")),
        (&["sqrtmod"], (2..=2, "two arguments: a number and a prime"), numeric(SqrtMod)),
        (&["jacobi"], TWO, numeric(Jacobi)),
        (&["valuation"], (2..=2, "two arguments: a number and a base"), numeric(Valuation)),
        (&["isprime"], ONE, numeric(IsPrime)),
        (&["nextprime"], ONE, numeric(NextPrime)),
        (&["primorial"], ONE, numeric(Primorial)),
        (&["powmod"], (3..=3, "three arguments: a base, an exponent and a modulus"), numeric(PowMod)),
        (&["factorial"], ONE, numeric(Factorial)),
        (&["binomial", "C"], (2..=2, "two arguments, n and k"), numeric(Binomial)),
        (&["pochhammer"], TWO, Oriented("prod(k=0..v-1, u + k)")),
        // The last term is 0 except at −1, where the quotient of gamma functions is −1/2.
        (&["catalan"], ONE, Formula("binomial(2u, u) - binomial(2u, u + 1) + 0^abs(u + 1)/2")),
        (&["fib", "fibonacci"], ONE, numeric(Fibonacci)),
        (&["lucas"], ONE, Formula("fib(u - 1) + fib(u + 1)")),
        (&["prime"], ONE, numeric(Prime)),
        (&["sigma"], ONE, Formula("sigma(u, 1)")),
        (&["sigma"], TWO, numeric(DivisorSigma)),
        (&["numdiv"], ONE, Formula("sigma(u, 0)")),
        (&["mu", "moebius", "mobius", "MoebiusMu"], ONE, numeric(Moebius)),
        (&["totient", "eulerphi"], ONE, numeric(Totient)),
        (&["omega"], ONE, numeric(Omega)),
        (&["bigomega", "Omega"], ONE, numeric(BigOmega)),
        (&["liouville"], ONE, Formula("(-1)^bigomega(u)")),
        (&["partitions", "numbpart"], ONE, count(Sequence::Partitions)),
        (&["distinct_partitions"], ONE, count(Sequence::DistinctPartitions)),
        (&["bell"], ONE, count(Sequence::Bell)),
        (&["bernoulli"], ONE, count(Sequence::Bernoulli)),
        (&["zigzag"], ONE, count(Sequence::Euler)),
        (&["ramanujan_tau"], ONE, count(Sequence::Tau)),
        (&["stirling1"], TWO, count(Sequence::Stirling1)),
        (&["Stirling1", "StirlingS1"], TWO, Formula("(-1)^(u - v)*stirling1(u, v)")),
        (&["stirling2", "StirlingS2"], TWO, count(Sequence::Stirling2)),
        (&["eulerian"], TWO, count(Sequence::Eulerian)),
        (&["term"], (2..=2, "two arguments: a list and an index"), Primitive(Function::Term)),
        (&["a list"], TWO, Primitive(Function::ListFrom)),
        (&["a recursion"], ONE, Primitive(Function::Descent)),
        (&["the next level"], ONE, Primitive(Function::NextLevel)),
        (&["euler_transform"], ONE, transform(Transform::Euler)),
        (&["inverse_euler_transform"], ONE, transform(Transform::InverseEuler)),
        (&["binomial_transform"], ONE, transform(Transform::Binomial)),
        (&["inverse_binomial_transform"], ONE, transform(Transform::InverseBinomial)),
        (&["moebius_transform", "mobius_transform"], ONE, transform(Transform::Moebius)),
        (
            &["inverse_moebius_transform", "inverse_mobius_transform"],
            ONE,
            transform(Transform::InverseMoebius),
        ),
        (&["stirling_transform"], ONE, transform(Transform::Stirling)),
        (&["inverse_stirling_transform"], ONE, transform(Transform::InverseStirling)),
        (&["laplace", "serlaplace"], ONE, transform(Transform::Laplace)),
        (&["borel"], ONE, transform(Transform::Borel)),
        (&["dirichlet_product"], TWO, transform(Transform::Dirichlet)),
        (&["hadamard_product"], TWO, transform(Transform::Hadamard)),
        (&["catalan_gf"], ONE, Formula("2/(1 + sqrt(1 - 4u))")),
        (&["Hypergeometric2F1"], (4..=4, "four arguments"), Formula("hypergeom([u, v], [w], z)")),
        (&["sqrt"], ONE, Primitive(Function::Sqrt)),
        (&["exp"], ONE, series(Exp)),
        (&["log", "ln"], ONE, series(Log)),
        (&["sin"], ONE, series(Sin)),
        (&["cos"], ONE, series(Cos)),
        (&["tan"], ONE, series(Tan)),
        (&["sec"], ONE, Formula("1/cos(u)")),
        (&["csc", "cosec"], ONE, Formula("1/sin(u)")),
        (&["cot", "cotan"], ONE, Formula("1/tan(u)")),
        (&["asin", "arcsin"], ONE, series(Asin)),
        (&["atan", "arctan"], ONE, series(Atan)),
        (&["sinh"], ONE, series(Sinh)),
        (&["cosh"], ONE, series(Cosh)),
        (&["tanh"], ONE, series(Tanh)),
        (&["sech"], ONE, Formula("1/cosh(u)")),
        (&["csch", "cosech"], ONE, Formula("1/sinh(u)")),
        (&["coth"], ONE, Formula("1/tanh(u)")),
        (&["asinh", "arsinh", "arcsinh"], ONE, series(Asinh)),
        (&["atanh", "artanh", "arctanh"], ONE, series(Atanh)),
        (&["derivative", "deriv", "diff"], ONE, series(Derivative)),
        (&["integral", "integrate"], ONE, series(Integral)),
        (&["revert", "Series_Reversion", "serreverse"], ONE, series(Revert)),
        (
            &["compose"],
            (2..=2, "two arguments: the outer series and the inner"),
            Primitive(Function::Compose),
        ),
        (&["LambertW", "ProductLog"], ONE, Formula("compose(sum(k=1..inf, (-k)^(k-1)*x^k/k!), u)")),
        (&["BesselI"], TWO, Formula("(v/2)^abs(u)*compose(sum(k=0..inf, x^k/k!/(k + abs(u))!), v^2/4)")),
        (
            &["BesselJ"],
            TWO,
            Formula("(-1)^min(u, 0)*(v/2)^abs(u)*compose(sum(k=0..inf, x^k/k!/(k + abs(u))!), -v^2/4)"),
        ),
        (&["AGM"], TWO, Primitive(Function::Agm)),
        (&["eta"], ONE, OfNome("u^(1/24)*ramanujan_f(-u)")),
        (&["theta_2"], ONE, OfNome("2u^(1/4)*psi(u^2)")),
        (&["theta_3", "phi"], ONE, OfNome("1 + 2sum(k=1..inf, u^(k^2))")),
        (&["theta_4"], ONE, OfNome("theta_3(-u)")),
        (&["psi"], ONE, OfNome("sum(k=0..inf, u^(k*(k+1)/2))")),
        (&["chi"], ONE, OfNome("ramanujan_f(u)/ramanujan_f(-u^2)")),
        (&["ramanujan_f"], ONE, OfNome("sum(k=-inf..inf, (-1)^k*(-u)^(k*(3k-1)/2))")),
        (&["ramanujan_f", "f"], TWO, OfNome("sum(k=-inf..inf, u^(k*(k+1)/2)*v^(k*(k-1)/2))")),
        (&["cubic_a"], ONE, OfNome("1 + 6sum(k=1..inf, u^k/(1 + u^k + u^(2k)))")),
        (&["cubic_b"], ONE, OfNome("ramanujan_f(-u)^3/ramanujan_f(-u^3)")),
        (&["cubic_c"], ONE, OfNome("3u^(1/3)*ramanujan_f(-u^3)^3/ramanujan_f(-u)")),
        (&["qpochhammer"], TWO, Formula("prod(k=0..inf, 1 - u*v^k)")),
        (&["qpochhammer"], THREE, Oriented("prod(k=0..w-1, 1 - u*v^k)")),
    ]
};

/// Whether `name` is `known` but for case and underscores. A letter, Latin or Greek, has its case,
/// and so has a name whose capitalised form follows another convention.
pub fn is_same_name(known: &str, name: &str) -> bool {
    let letters = |name| str::chars(name).filter(|&c| c != '_').map(|c| c.to_ascii_lowercase());
    let is_letter = known.len() == 1
        || ["phi", "psi", "chi", "eta", "mu", "omega", "Omega", "sigma"].contains(&known)
        || ["stirling1", "Stirling1", "eulerian"].contains(&known);
    known == name || !is_letter && letters(known).eq(letters(name))
}

/// The meanings of a name, for each number of arguments.
pub fn meanings(name: &str) -> impl Iterator<Item = (&'static Arity, Meaning)> {
    let has_name = move |names: &[&str]| names.iter().any(|known| is_same_name(known, name));
    TABLE.iter().filter(move |(names, ..)| has_name(names)).map(|(_, arity, meaning)| (arity, *meaning))
}

/// The k of `sigma_k`.
pub fn sigma_power(name: &str) -> Option<u32> {
    name.strip_prefix("sigma")?.trim_start_matches('_').parse().ok()
}

pub fn is_hypergeometric(name: &str) -> bool {
    ["hypergeom", "hypergeometric", "HypergeometricPFQ"].iter().any(|known| is_same_name(known, name))
}

/// Whether it is exp, log, or a circular or hyperbolic function, whose argument may need no brackets.
pub fn is_elementary(name: &str) -> bool {
    meanings(name).any(|(_, meaning)| match meaning {
        Meaning::Primitive(function @ Function::Series(_)) => !function.is_operator(),
        Meaning::Formula(text) => text.starts_with("1/"),
        _ => false,
    })
}

pub fn is_of_nome(name: &str) -> bool {
    meanings(name).any(|(_, meaning)| matches!(meaning, Meaning::OfNome(_)))
}

/// Whether the language gives this name a meaning before a bracket.
pub fn is_known(name: &str) -> bool {
    name.len() > 1 && meanings(name).next().is_some()
        || sigma_power(name).is_some()
        || is_hypergeometric(name)
}

impl Function {
    pub fn name(self) -> &'static str {
        TABLE
            .iter()
            .find(|(.., own)| *own == Meaning::Primitive(self))
            .expect("every function is in the table")
            .0[0]
    }

    /// Whether it makes a number of numbers.
    pub fn is_numeric(self) -> bool {
        matches!(self, Self::Numeric(_) | Self::Sqrt)
    }

    /// Whether it acts on its first argument as a function of the variable, and not on its value.
    pub fn is_operator(self) -> bool {
        use OfSeries::{Derivative, Integral, Revert};
        matches!(self, Self::Compose | Self::Transform(_) | Self::Series(Derivative | Integral | Revert))
    }
}

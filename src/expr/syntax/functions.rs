//! The one table of functions.

use std::ops::RangeInclusive;

/// A function of numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OfNumbers {
    Abs,
    Binomial,
    DoubleFactorial,
    Factorial,
    Fibonacci,
    Floor,
    Gcd,
    IntegerSqrt,
    PowMod,
    ShiftLeft,
    ShiftRight,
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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Function {
    Numeric(OfNumbers),
    Series(OfSeries),
    /// Of a number or a series.
    Sqrt,
    Compose,
}

/// How many arguments a function takes, and how a message says so.
pub type Arity = (RangeInclusive<usize>, &'static str);

const ONE: Arity = (1..=1, "one argument");

/// Each function, its names with the usual one first, and its arguments.
static TABLE: &[(Function, &[&str], Arity)] = {
    use Function::{Compose, Numeric, Series, Sqrt};
    use OfNumbers::*;
    use OfSeries::*;
    &[
        (Numeric(Abs), &["abs"], ONE),
        (Numeric(Binomial), &["binomial"], (2..=2, "two arguments, n and k")),
        (Numeric(DoubleFactorial), &["!!"], ONE),
        (Numeric(Factorial), &["factorial"], ONE),
        (Numeric(Fibonacci), &["fib", "fibonacci"], ONE),
        (Numeric(Floor), &["floor"], ONE),
        (Numeric(Gcd), &["gcd"], (2..=usize::MAX, "two or more arguments")),
        (Numeric(IntegerSqrt), &["isqrt"], ONE),
        (Numeric(PowMod), &["powmod"], (3..=3, "three arguments: a base, an exponent and a modulus")),
        (Numeric(ShiftLeft), &["<<"], (2..=2, "two operands")),
        (Numeric(ShiftRight), &[">>"], (2..=2, "two operands")),
        (Sqrt, &["sqrt"], ONE),
        (Series(Exp), &["exp"], ONE),
        (Series(Log), &["log", "ln"], ONE),
        (Series(Sin), &["sin"], ONE),
        (Series(Cos), &["cos"], ONE),
        (Series(Tan), &["tan"], ONE),
        (Series(Asin), &["asin", "arcsin"], ONE),
        (Series(Atan), &["atan", "arctan"], ONE),
        (Series(Sinh), &["sinh"], ONE),
        (Series(Cosh), &["cosh"], ONE),
        (Series(Tanh), &["tanh"], ONE),
        (Series(Asinh), &["asinh", "arsinh", "arcsinh"], ONE),
        (Series(Atanh), &["atanh", "artanh", "arctanh"], ONE),
        (Series(Derivative), &["derivative", "deriv", "diff"], ONE),
        (Series(Integral), &["integral", "integrate"], ONE),
        (Series(Revert), &["revert"], ONE),
        (Compose, &["compose"], (2..=2, "two arguments: the outer series and the inner")),
    ]
};

impl Function {
    pub fn named(name: &str) -> Option<(Self, &'static Arity)> {
        TABLE
            .iter()
            .find(|(_, names, _)| names.contains(&name))
            .map(|(function, _, arity)| (*function, arity))
    }

    pub fn name(self) -> &'static str {
        TABLE.iter().find(|(function, ..)| *function == self).expect("every function is in the table").1[0]
    }

    /// The usual names, for a message.
    pub fn list() -> String {
        let names =
            TABLE.iter().map(|(_, names, _)| names[0]).filter(|name| name.starts_with(char::is_alphabetic));
        Vec::from_iter(names).join(", ")
    }

    /// Whether it makes a number of numbers.
    pub fn is_numeric(self) -> bool {
        matches!(self, Self::Numeric(_) | Self::Sqrt)
    }
}

//! The functions of numbers.

use std::f64::consts::LOG2_E;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use super::divisors;
use super::factorials::{Factorials, odd_double_factorial};
use super::size::{Size, binomial_log2, factorial_log2, fibonacci_log2};
use super::value::Value::{self, Exact, Large, Residue, Unknown};
use super::value::{Arithmetic, saturated};
use crate::expr::error::{Error, Result, refuse};
use crate::expr::fold::ProductTree;
use crate::expr::syntax::{Fraction, Function, OfNumbers};
use crate::ring::{Rationals, Ring};
use crate::{count, int};

impl Arithmetic<'_> {
    /// No argument is a residue. `kept` is given where many more calls are likely.
    pub fn call(
        self,
        function: OfNumbers,
        arguments: &[Value],
        kept: Option<&mut Factorials>,
    ) -> Result<Value> {
        let one = Value::from(BigInt::one());
        let floor = |value| Ok(Self::div_mod_floor(value, &one)?.0);
        // The first argument of these may be a fraction.
        let may_be_fractions = {
            use OfNumbers::{Abs, Binomial, Bracket, Floor, IntegerSqrt};
            usize::from(matches!(function, Abs | Binomial | Bracket | Floor | IntegerSqrt))
        };
        for argument in arguments[may_be_fractions..].iter().filter(|argument| argument.integer().is_none()) {
            argument
                .require_integer(format_args!("an argument of {}", Function::Numeric(function).name()))?;
        }
        match (function, arguments) {
            (OfNumbers::Abs, [Exact(value)]) if value.is_negative() => Ok(Exact(-value)),
            (OfNumbers::Abs, [Large(size)]) => Ok(Large(Size::positive(size.log2))),
            (OfNumbers::Abs, [value]) => Ok(value.clone()),
            (OfNumbers::Bracket, [Exact(value)]) if !value.is_integer() => {
                Err(Error::invalid("these square brackets might round down")
                    .advise("write floor(…), or round brackets"))
            }
            (OfNumbers::Bracket, [value]) => Ok(value.clone()),
            (OfNumbers::DivisorSigma, [n, k]) => match n.integer().zip(k.integer()) {
                Some((n, k)) => divisors::sigma(n, k, self.context).map(Exact),
                None => Ok(Unknown),
            },
            (OfNumbers::Prime, _) => Ok(Unknown),
            (OfNumbers::Moebius | OfNumbers::Totient | OfNumbers::Omega | OfNumbers::BigOmega, [n]) => {
                n.integer().map_or(Ok(Unknown), |n| divisors::of_factors(function, n).map(Value::from))
            }
            (OfNumbers::Floor, [value]) => floor(value),
            (OfNumbers::IntegerSqrt, [value]) => self.square_root(&floor(value)?),
            (OfNumbers::Factorial, [n]) => self.factorial(n, kept),
            (OfNumbers::DoubleFactorial, [n]) => self.double_factorial(n, kept),
            (OfNumbers::Fibonacci, [n]) => self.fibonacci(n),
            (OfNumbers::Binomial, [Exact(top), Exact(k)]) if !top.is_integer() => {
                self.fractional_binomial(top, k.numer())
            }
            (OfNumbers::Binomial, [n, k]) => self.binomial(n, k, kept),
            (OfNumbers::PowMod, [base, exponent, modulus]) => power_mod(base, exponent, modulus),
            (OfNumbers::ShiftLeft | OfNumbers::ShiftRight, [_, count])
                if count.size().is_some_and(|size| size.negative) =>
            {
                refuse!(Invalid, "a shift must not be negative")
            }
            (OfNumbers::ShiftLeft, [value, _]) if value.is_zero() => Ok(value.clone()),
            (OfNumbers::ShiftLeft, [value, count]) => {
                self.mul(value.clone(), self.power(&BigInt::from(2).into(), count)?)
            }
            (OfNumbers::ShiftRight, [value, count]) => {
                let shifted = |(value, count): (&BigInt, _)| value >> saturated(count).min(value.bits());
                Ok(value.integer().zip(count.integer()).map_or(Unknown, |pair| shifted(pair).into()))
            }
            _ => match arguments.iter().map(Value::integer).collect::<Option<Vec<_>>>() {
                Some(integers) => self.of_integers(function, &integers),
                None => Ok(Unknown),
            },
        }
    }

    /// The functions of number theory that need the whole of each argument.
    fn of_integers(self, function: OfNumbers, arguments: &[&BigInt]) -> Result<Value> {
        Ok(Value::from(match (function, arguments) {
            (OfNumbers::Gcd, _) => arguments.iter().fold(BigInt::ZERO, |gcd, n| int::gcd(&gcd, n)),
            (OfNumbers::Lcm, _) => arguments.iter().try_fold(BigInt::one(), |lcm, n| int::lcm(&lcm, n))?,
            (OfNumbers::IntegerRoot, [_, degree]) if !degree.is_positive() => {
                refuse!(Invalid, "the degree of a root must be at least 1")
            }
            // Past the bits of the number, only the parity of the degree matters.
            (OfNumbers::IntegerRoot, [n, degree]) => {
                int::nth_root(*n, saturated(degree).min(u64::MAX - u64::from(degree.is_even())))?
            }
            (OfNumbers::IsPrime, [n]) => int::is_probable_prime(*n)?.into(),
            (OfNumbers::NextPrime, [n]) => int::next_prime(&(*n - 1u8))?,
            (OfNumbers::Jacobi, [a, n]) => int::jacobi(*a, *n)?.into(),
            (OfNumbers::SqrtMod, [a, prime]) => int::sqrt_mod(*a, *prime)?,
            (OfNumbers::Valuation, [a, factor]) => int::valuation(*a, *factor)?.into(),
            (OfNumbers::Primorial, [n]) if n.is_negative() => {
                refuse!(Invalid, "a negative number has no primorial")
            }
            // The product of the primes up to n is about e^n.
            (OfNumbers::Primorial, [n]) if !self.computes(Size::of(n).magnitude() * LOG2_E)? => {
                return Ok(Unknown);
            }
            (OfNumbers::Primorial, [n]) => int::primorial(saturated(n))?,
            _ => unreachable!("the table counts the arguments"),
        }))
    }

    fn square_root(self, n: &Value) -> Result<Value> {
        match n.size() {
            None => Ok(Unknown),
            Some(size) if size.negative => refuse!(NoRoot, "a negative number has no square root"),
            Some(size) => self.sized(Size::positive(size.log2 / 2.0), || n.integer().map(int::sqrt)),
        }
    }

    fn factorial(self, n: &Value, kept: Option<&mut Factorials>) -> Result<Value> {
        let Some(size) = n.size() else { return Ok(Unknown) };
        if size.negative {
            refuse!(Invalid, "a negative number has no factorial");
        }
        let bits = factorial_log2(size.magnitude());
        let Some(ring) = self.reducing(bits) else {
            return self.sized(Size::positive(bits), || Some(int::factorial(saturated(n.integer()?))));
        };
        let Some(n) = n.integer() else {
            return Ok(if size.dwarfs(Size::of(ring.modulus())) { Residue(BigInt::ZERO) } else { Unknown });
        };
        Ok(Residue(match kept.and_then(|kept| kept.tabled(n, 1, ring, self.context)) {
            Some(residue) => residue,
            None => count::factorial_mod(n, ring.modulus())?,
        }))
    }

    fn double_factorial(self, n: &Value, kept: Option<&mut Factorials>) -> Result<Value> {
        let bits = n.size().map_or(0.0, |size| factorial_log2(size.magnitude()) / 2.0);
        let Some(n) = n.integer() else {
            return self.computes(self.modulus.map_or(bits, |_| 0.0)).map(|_| Unknown);
        };
        if *n < BigInt::from(-1) {
            refuse!(Invalid, "a number under -1 has no double factorial");
        }
        let half = n >> 1u8;
        let reducing = self.reducing(bits);
        if let Some(residue) =
            reducing.zip(kept).and_then(|(ring, kept)| kept.tabled(n, 2, ring, self.context))
        {
            return Ok(Residue(residue));
        }
        if n.is_even() {
            let half = Value::from(half);
            return self.mul(self.factorial(&half, None)?, self.power(&BigInt::from(2).into(), &half)?);
        }
        match reducing {
            Some(ring) => odd_double_factorial(n, ring, self.context).map(Residue),
            None if n.is_negative() => Ok(BigInt::one().into()),
            // (2h + 1)!! = C(2h + 1, h)·(h + 1)!/2^h.
            None => self.sized(Size::positive(bits), || {
                let half = saturated(&half);
                let product = |choices| Ok(int::mul(&choices, &int::factorial::<BigInt>(half + 1)?) >> half);
                Some(int::binomial(n, half).and_then(product))
            }),
        }
    }

    fn fibonacci(self, n: &Value) -> Result<Value> {
        let Some(index) = n.size() else { return Ok(Unknown) };
        let bits = fibonacci_log2(index.magnitude());
        let value = match (self.reducing(bits), n.integer()) {
            (Some(ring), Some(n)) => Residue(int::fibonacci_mod(&n.abs(), ring.modulus())?),
            (Some(_), None) => Unknown,
            (None, _) => {
                self.sized(Size::positive(bits), || Some(int::fibonacci(saturated(n.integer()?))))?
            }
        };
        // F(−n) = (−1)^(n+1)·F(n).
        Ok(match n.integer() {
            _ if !index.negative => value,
            Some(n) if n.is_even() => value.negated(),
            Some(_) => value,
            None => Unknown,
        })
    }

    fn binomial(self, n: &Value, k: &Value, kept: Option<&mut Factorials>) -> Result<Value> {
        if let (&Large(n), Some(k), None) = (n, k.size(), self.modulus)
            && !k.negative
            && n.dwarfs(k)
        {
            self.computes(binomial_log2(n.log2, k.magnitude()))?;
        }
        let (Some(n), Some(k)) = (n.integer(), k.integer()) else { return Ok(Unknown) };
        // C(n, k) = (−1)^k·C(k − n − 1, k).
        let (top, negative) = if n.is_negative() { (k - n - 1, k.is_odd()) } else { (n.clone(), false) };
        let k = (&top - k).min(k.clone());
        if k.is_negative() {
            return Ok(BigInt::ZERO.into());
        }
        let bits = binomial_log2(Size::of(&top).log2, Size::of(&k).magnitude());
        let value = match self.reducing(bits) {
            None => self.sized(Size::positive(bits), || Some(int::binomial(&top, saturated(&k))))?,
            Some(ring) => Residue(match kept.and_then(|kept| kept.binomial(&top, &k, ring, self.context)) {
                Some(residue) => residue,
                None => count::binomial_mod(&top, &k, ring.modulus())?,
            }),
        };
        Ok(if negative { value.negated() } else { value })
    }

    fn fractional_binomial(self, top: &Fraction, k: &BigInt) -> Result<Value> {
        if k.is_negative() {
            return Ok(Exact(Fraction::zero()));
        }
        let factor_bits = top.numer().bits() + top.denom().bits() + 2 * k.bits();
        if !self.computes(Size::of(k).magnitude() * factor_bits as f64)? {
            return Ok(Unknown);
        }
        let mut tree = ProductTree::new();
        let join = |a, b| Ok(Rationals.mul(&a, &b));
        for i in 0..i128::from(saturated(k)) {
            let factor = Rationals.sub(top, &Rationals.element(i));
            tree.push(Rationals.div(&factor, &Rationals.element(i + 1))?, join)?;
        }
        Ok(Exact(tree.finish(join)?.unwrap_or_else(Fraction::one)))
    }
}

fn power_mod(base: &Value, exponent: &Value, modulus: &Value) -> Result<Value> {
    if modulus.size().is_some_and(|size| size.negative || size.log2 < 0.0) {
        refuse!(Invalid, "the modulus must be at least 1");
    }
    Ok(match (base.integer(), exponent.integer(), modulus.integer()) {
        (Some(base), Some(exponent), Some(modulus)) => int::pow_mod(base, exponent, modulus)?.into(),
        _ => Unknown,
    })
}

//! What a call around a list or a formula says about it, as in `poly1d([7, 0, 5])` or `Poly(x + 1, x)`.

use num_traits::Signed;

use super::fault::{Result, fault, quoted};
use crate::{BigInt, int};

/// Calls that only hold their entries, in lower case.
const CONTAINERS: &str = "array asarray col dataframe densematrix immutabledensematrix list mat matrix \
    mutabledensematrix series tensor tuple vec vecsmall vector double single int8 int16 int32 int64 \
    uint8 uint16 uint32 uint64 float32 float64 complex64 complex128";

/// How the list inside a call is meant.
pub enum Meaning {
    Entries,
    Coefficients {
        descending: bool,
    },
    /// The first coefficients of a power series.
    Series,
}

/// The meaning of the list in `name([…]arguments)`, where the name may have a module before it.
pub fn meaning(name: &str, arguments: &str) -> Result<Meaning> {
    Ok(match name.rsplit('.').next().unwrap_or(name) {
        "poly1d" | "Pol" | "poly2sym" => Meaning::Coefficients { descending: true },
        // With no variable it is not sympy's.
        "Poly" if !arguments.is_empty() => Meaning::Coefficients { descending: true },
        "Polynomial" | "Polrev" | "fmpz_poly" | "fmpq_poly" => Meaning::Coefficients { descending: false },
        "Ser" => Meaning::Series,
        basis @ ("Chebyshev" | "ChebyshevT" | "Legendre" | "Laguerre" | "Hermite" | "HermiteE") => {
            return Err(fault!("these are coefficients in the {basis} basis, not of powers")
                .advise("convert them to powers, or save the list alone"));
        }
        name if CONTAINERS.split(' ').any(|known| known.eq_ignore_ascii_case(name)) => Meaning::Entries,
        _ => {
            return Err(fault!("the call {} is unknown, and may change the list in it", quoted(name))
                .advise("save its result, or the list alone"));
        }
    })
}

/// What follows the coefficients or the formula of a polynomial.
#[derive(Default)]
pub struct Arguments<'a> {
    pub variable: Option<&'a str>,
    pub modulus: Option<BigInt>,
}

impl<'a> Arguments<'a> {
    /// Reads text such as `, x, domain='ZZ'`. An argument that may change the polynomial is refused.
    pub fn read(text: &'a str) -> Result<Self> {
        let (mut arguments, mut domain, mut window) = (Self::default(), "[-1,1]", "[-1,1]");
        for argument in outer_parts(text).skip(1) {
            let (key, value) = argument.split_once('=').unwrap_or(("variable", argument));
            let value = value.trim().trim_matches(['\'', '"']);
            let field = value.strip_prefix("GF(").and_then(|rest| rest.strip_suffix(')'));
            let is_name = !value.is_empty() && value.chars().all(char::is_alphabetic) && value != "True";
            match key.trim() {
                "variable" | "symbol" if is_name && arguments.variable.is_none() => {
                    arguments.variable = Some(value)
                }
                "modulus" => arguments.modulus = Some(modulus(value)?),
                "domain" if field.is_some() => arguments.modulus = field.map(modulus).transpose()?,
                "domain" if ["ZZ", "QQ", "RR"].contains(&value) => {}
                "domain" if value.starts_with('[') => domain = value,
                "window" => window = value,
                _ => {
                    return Err(fault!("the argument {} may change the polynomial", quoted(argument.trim()))
                        .advise("save its coefficients, or a formula in one letter"));
                }
            }
        }
        let ends = |interval: &str| {
            let inner = interval.trim_matches(['[', ']']);
            inner.split(',').map(|end| end.trim().parse().ok()).collect::<Option<Vec<f64>>>()
        };
        if ends(domain).is_none() || ends(domain) != ends(window) {
            return Err(fault!("the domain is not the window, so the variable is shifted or scaled")
                .advise("save polynomial.convert()"));
        }
        Ok(arguments)
    }
}

/// The text cut at each comma that is outside all brackets.
pub fn outer_parts(text: &str) -> impl Iterator<Item = &str> {
    let mut depth = 0i64;
    text.split(move |c| {
        depth += i64::from("([{".contains(c)) - i64::from(")]}".contains(c));
        c == ',' && depth == 0
    })
}

pub fn modulus(digits: &str) -> Result<BigInt> {
    let modulus = int::parse(digits, 10).ok().filter(BigInt::is_positive);
    modulus.ok_or_else(|| fault!("the modulus {} is not a positive integer", quoted(digits)))
}

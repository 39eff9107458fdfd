//! The check that all the sides of an equation agree, in the ring and to the order of the evaluation that is asked for.

use num_traits::Zero;

use super::constant::Constants;
use super::error::{Error, Result, Sources};
use super::polynomial;
use super::series::{Request, Scaling, Wanted};
use super::syntax::Expr;
use crate::ring::AnyModulo;
use crate::runtime::Context;

/// For one far coefficient, the sides are compared to no more terms than this.
pub const MOST_TERMS_BEFORE_ONE: usize = 1024;

/// What is asked of the formula.
#[derive(Clone, Copy)]
pub enum Extent<'a> {
    Polynomial,
    /// A number is one term.
    Terms(Wanted<'a>),
    Grid(&'a [(&'a str, usize)]),
    Rows(&'a [String; 2], usize),
}

/// Refuses a `claim` that is not zero.
pub fn check(
    claim: &Expr,
    extent: Extent,
    sources: &Sources,
    modulus: Option<&AnyModulo>,
    context: &Context,
) -> Result<()> {
    let request = Request::new(claim, sources, Scaling::Ordinary, modulus, *context);
    let terms = match extent {
        Extent::Polynomial => 0,
        Extent::Terms(Wanted::At(index)) => {
            usize::try_from(index + 1).map_or(MOST_TERMS_BEFORE_ONE, |n| n.min(MOST_TERMS_BEFORE_ONE))
        }
        Extent::Terms(Wanted::First(n) | Wanted::FromPole(n) | Wanted::Zeros(n)) | Extent::Rows(_, n) => n,
        Extent::Grid(axes) => axes.iter().map(|&(_, len)| len).max().unwrap_or(0),
    };
    let holds = match extent {
        _ if claim.is_constant => Constants::new(modulus, *context).number(claim, &|_| Ok(()))?.is_zero(),
        Extent::Polynomial => {
            polynomial::expand(claim, None, true, modulus, context)?.numerator.coefficients().is_empty()
        }
        Extent::Grid(axes) if !request.is_univariate() => request.grid(axes)?.are_zero(),
        Extent::Rows(variables, n) if !request.is_univariate() => {
            request.triangle(variables, 0..n)?.rows.iter().all(|row| row.are_zero())
        }
        _ => return request.in_one_variable(Wanted::Zeros(terms)).map(drop),
    };
    if holds { Ok(()) } else { Err(Error::contradiction(claim.offset, "")) }
}

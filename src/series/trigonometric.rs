//! Circular and hyperbolic functions, and their inverses.

use num_rational::Ratio;

use super::argument::starting_with;
use super::calculus::from_theta;
use super::inverse_table::InverseTable;
use crate::error::Result;
use crate::poly::{Algebra, Dense, Numerators, first_terms};

/// The two families differ in one sign: cos² + sin² = 1, but cosh² − sinh² = 1.
#[derive(Clone, Copy, PartialEq)]
enum Family {
    Circular,
    Hyperbolic,
}

use Family::{Circular, Hyperbolic};

#[derive(Clone, Copy, PartialEq)]
enum Function {
    Sine,
    Cosine,
    Tangent,
}

use Function::{Cosine, Sine, Tangent};

impl<'r, R: Numerators> Dense<'r, R> {
    /// 1 + self² mod x^n for the circular functions, and 1 − self² for the hyperbolic.
    fn secant_square(&self, family: Family, n: usize) -> Result<Self> {
        let one = Self::number(self.ring, 1);
        let square = self.mul(self, n)?;
        if family == Circular { one.plus(square) } else { one.minus(square) }
    }

    /// tan(self) mod x^n, by Newton's iteration on the arctangent.
    fn tan(&self, n: usize, inverses: &InverseTable<'r, R>) -> Result<Self> {
        if n <= 3 {
            return self.part(0..n);
        }
        let half = n.div_ceil(2);
        let tangent = self.prefix(half)?.tan(half, inverses)?;
        let slope = tangent.secant_square(Circular, n)?;
        let angle = inverses.divide(tangent.clone().theta().over(&slope, n)?.part(half..n)?, half)?;
        let step = self.part(half..n)?.minus(angle)?.mul(&*slope.prefix(n - half)?, n - half)?;
        tangent.plus_at(half, step)
    }

    /// A sine and a cosine of the single term c·x^j, whose powers lie apart in its exponential.
    fn of_one_term(
        self,
        j: usize,
        family: Family,
        n: usize,
        inverses: &InverseTable<'r, R>,
    ) -> Result<[Self; 2]> {
        let ring = self.ring;
        let exponential = self.exp(n, inverses)?;
        Ok([1, 0].map(|parity| {
            exponential.clone().mapped(|k, c| match k / j {
                power if power % 2 != parity => ring.zero(),
                power if family == Circular && power % 4 >= 2 => ring.neg(c),
                _ => c.clone(),
            })
        }))
    }

    /// The function of `self`, which starts with 0, mod x^n.
    fn direct(self, function: Function, family: Family, n: usize) -> Result<Self> {
        let ring = self.ring;
        let inverses = &InverseTable::new(self.ring, n)?;
        let one = || Self::number(ring, 1);
        let Some((lowest, _)) = self.support().next().filter(|_| n > 2) else {
            return Ok(if function == Cosine { one() } else { self });
        };
        let half = Self::reciprocal(ring, &2.into())?;
        let [sine, cosine] = if lowest + 1 == self.len() {
            self.of_one_term(lowest, family, n, inverses)?
        } else if family == Hyperbolic {
            let up = self.clone().exp(n, inverses)?;
            let down = self.negated().exp(n, inverses)?;
            [up.clone().minus(down.clone())?.times(&half)?, up.plus(down)?.times(&half)?]
        } else if function == Tangent {
            return self.tan(n, inverses);
        } else {
            // With t = tan(f/2), the sine is 2t/(1 + t²) and the cosine (1 − t²)/(1 + t²).
            let t = self.times(&half)?.tan(n, inverses)?;
            let below = t.secant_square(Circular, n)?;
            let above = if function == Sine {
                t.times_integer(&2.into())
            } else {
                Self::number(ring, 2).minus(below.clone())?
            };
            return above.over(&below, n);
        };
        match function {
            Sine => Ok(sine),
            Cosine => Ok(cosine),
            Tangent => sine.over(&cosine, n),
        }
    }
}

fn direct<R: Algebra>(
    (name, function, family): (&'static str, Function, Family),
    f: &[R::Element],
    n: usize,
    ring: &R,
) -> Result<Vec<R::Element>> {
    first_terms(n, ring, &|n| starting_with(0, name, f, n, ring)?.direct(function, family, n))
}

/// An inverse sine or tangent, from its derivative.
fn arc<R: Algebra>(
    (name, function, family): (&'static str, Function, Family),
    f: &[R::Element],
    n: usize,
    ring: &R,
) -> Result<Vec<R::Element>> {
    from_theta(n, ring, &|n| {
        let f = starting_with(0, name, f, n, ring)?;
        if n <= 2 {
            return Ok(f);
        }
        if function == Tangent {
            let below = f.secant_square(family, n)?;
            return f.theta().over(&below, n);
        }
        let below = f.secant_square(if family == Circular { Hyperbolic } else { Circular }, n)?;
        f.theta().mul(&below.power(&Ratio::new_raw((-1).into(), 2.into()), n)?, n)
    })
}

/// Defines a public function, with the first four terms of its Taylor series as the example.
macro_rules! function {
    ($name:ident, $title:literal, $method:ident($function:expr, $family:expr), $terms:literal) => {
        #[doc = concat!("The ", $title, " of f, for f starting with 0. O(M(n)).")]
        ///
        /// # Errors
        ///
        /// [`ConstantTerm`](crate::Error::ConstantTerm), and [`NotInvertible`](crate::Error::NotInvertible)
        /// unless 1 to n − 1 are units mod m.
        ///
        /// ```
        /// use cyclotome::ring::{Rationals, Ring};
        ///
        /// let x = [Rationals.zero(), Rationals.one()];
        #[doc = concat!("let y = cyclotome::series::", stringify!($name), "(&x, 4, &Rationals)?;")]
        #[doc = concat!("assert_eq!(Vec::from_iter(y.iter().map(|c| c.to_string())).join(\" \"), \"", $terms, "\");")]
        /// # Ok::<(), cyclotome::Error>(())
        /// ```
        pub fn $name<R: Algebra>(f: &[R::Element], n: usize, ring: &R) -> Result<Vec<R::Element>> {
            $method((stringify!($name), $function, $family), f, n, ring)
        }
    };
}

function!(sin, "sine", direct(Sine, Circular), "0 1 0 -1/6");
function!(cos, "cosine", direct(Cosine, Circular), "1 0 -1/2 0");
function!(tan, "tangent", direct(Tangent, Circular), "0 1 0 1/3");
function!(asin, "inverse sine", arc(Sine, Circular), "0 1 0 1/6");
function!(atan, "inverse tangent", arc(Tangent, Circular), "0 1 0 -1/3");
function!(sinh, "hyperbolic sine", direct(Sine, Hyperbolic), "0 1 0 1/6");
function!(cosh, "hyperbolic cosine", direct(Cosine, Hyperbolic), "1 0 1/2 0");
function!(tanh, "hyperbolic tangent", direct(Tangent, Hyperbolic), "0 1 0 -1/3");
function!(asinh, "inverse hyperbolic sine", arc(Sine, Hyperbolic), "0 1 0 -1/6");
function!(atanh, "inverse hyperbolic tangent", arc(Tangent, Hyperbolic), "0 1 0 1/3");

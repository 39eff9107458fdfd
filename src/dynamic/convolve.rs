//! Exact convolutions: in words where the result fits, and else in the narrowest ring.

use num_bigint::BigInt;
use num_traits::One;

use super::numbers::Numbers;
use super::operand::{Element, Operand};
use crate::algorithm::Algorithm;
use crate::error::{Error, Result};
use crate::poly::{self, Convolution, Multiply, Product, mul_views};
use crate::ring::{Grid, GridView, Int64, Narrowest, Rationals, Ring};
use crate::with_ring;

/// The shape and the entries of the convolution of f and g: exact, or as residues in [0, `modulus`). M(n).
///
/// With `verify`, each full product is also checked modulo random primes, as a guard against faulty hardware.
/// The [module](super) has an example.
///
/// # Errors
///
/// Those of [`Narrowest::new`], [`Convolution::shape`], [`poly::mul_grid_with`] and [`poly::verify_mul_grid`],
/// and [`Error::NotInvertible`] for a denominator that shares a factor with the modulus.
pub fn convolve(
    f: Operand,
    g: Operand,
    convolution: &Convolution,
    modulus: Option<&BigInt>,
    algorithm: Algorithm,
    verify: bool,
) -> Result<(Vec<usize>, Numbers)> {
    let job = Job { shapes: [f.shape, g.shape], convolution, algorithm, verify };
    if modulus.is_none() {
        if f.has_fractions() || g.has_fractions() {
            return job.in_ring(f, g, &Rationals);
        }
        if let Some((f, g)) = f.words().zip(g.words()).filter(|(f, g)| may_fit_words(f, g)) {
            match job.run(f, g, &Int64) {
                Err(Error::Overflow { .. }) => {}
                outcome => return outcome,
            }
        }
    }
    with_ring!(Narrowest::new(modulus)?, ring => job.in_ring(f, g, &ring))
}

/// Whether the product is worth trying in words, where one that overflows is wasted. The answer affects only
/// the time taken.
///
/// The entries of the full product add up to Σf·Σg, and where signs are random their squares add up to about
/// ‖f‖²·‖g‖². Either gives the size of a typical entry.
fn may_fit_words(f: &[i64], g: &[i64]) -> bool {
    let bits =
        |terms: &[i64]| u64::BITS - terms.iter().fold(0, |all, c| all | c.unsigned_abs()).leading_zeros();
    if bits(f) + bits(g) + f.len().min(g.len()).next_power_of_two().ilog2() < 64 {
        return true;
    }
    let moment = |terms: &[i64], power| terms.iter().map(|&c| (c as f64).powi(power)).sum::<f64>();
    let len = (f.len() + g.len()).saturating_sub(1).max(1) as f64;
    let mean = (moment(f, 1) * moment(g, 1)).abs() / len;
    let spread = (moment(f, 2) * moment(g, 2) / len).sqrt();
    // The largest of many entries is a few times the typical one.
    2.0 * mean.max(2.0 * spread) < i64::MAX as f64
}

struct Job<'a> {
    shapes: [&'a [usize]; 2],
    convolution: &'a Convolution,
    algorithm: Algorithm,
    verify: bool,
}

impl Job<'_> {
    fn in_ring<R>(&self, f: Operand, g: Operand, ring: &R) -> Result<(Vec<usize>, Numbers)>
    where
        R: Ring<Element: Element + One> + Multiply,
        Numbers: From<Vec<R::Element>>,
    {
        self.run(&f.elements(ring)?, &g.elements(ring)?, ring)
    }

    fn run<R>(&self, f: &[R::Element], g: &[R::Element], ring: &R) -> Result<(Vec<usize>, Numbers)>
    where
        R: Multiply<Element: One>,
        Numbers: From<Vec<R::Element>>,
    {
        // The same slice twice is squared.
        let g = GridView::new(if f == g { f } else { g }, self.shapes[1])?;
        let f = GridView::new(f, self.shapes[0])?;
        let h = self.convolution.apply(&f, &g, |f, g, products| {
            if !self.verify {
                return mul_views(f, g, products, ring, self.algorithm);
            }
            // Only a full product can be checked. A product with 1 then cuts or folds it.
            let full = vec![Product::Full; products.len()];
            let h = mul_views(f, g, &full, ring, self.algorithm)?;
            poly::verify_views(f, g, &h, ring)?;
            if products == full {
                return Ok(h);
            }
            let one = Grid::new(vec![One::one()], &vec![1; products.len()])?;
            poly::mul_grid_with(&h, &one, products, ring, Algorithm::Auto)
        })?;
        Ok((h.shape().to_vec(), h.into_data().into()))
    }
}

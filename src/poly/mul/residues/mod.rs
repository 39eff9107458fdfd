//! Products mod m, and the choice of algorithm.

mod transform;

use std::borrow::Cow;
use std::ops::Range;

use num_bigint::BigInt;

use super::grid::{self, Entries, Multivariate, Scheme};
use super::integers::{self, by_way_of};
use super::line::Univariate;
use super::tuning::KARATSUBA_WORD_TERMS;
use super::{Multiply, Product, Request, karatsuba, nussbaumer};
use crate::algorithm::Algorithm;
use crate::error::{Result, zeroed};
use crate::kernel::schoolbook;
use crate::kernel::schoolbook::tuning::WordCosts;
use crate::modular::{Modulus, Word};
use crate::ring::{Integers, Modulo, Ring, SHORT_LIMBS, zeros};
use crate::spectral;

impl<W: Word> Multiply for Modulo<W> {
    const WRITES_PRODUCTS: bool = true;

    #[inline]
    fn convolve(&self, f: &[W], g: &[W], request: &Request) -> Result<Vec<W>> {
        match request.algorithm {
            Algorithm::Fpt => nussbaumer::convolve(self, f, g, request),
            Algorithm::Fermat | Algorithm::Float => by_way_of(
                &Integers,
                f,
                g,
                request,
                |&c| self.residue(c).into(),
                |_, c| Ok(self.big_element(c)),
            ),
            _ => grid::convolve(self, f, g, request),
        }
    }

    #[inline]
    fn write_product(&self, out: &mut [W], f: &[W], g: &[W]) -> Result<()> {
        match fastest(self.word_modulus(), f.len(), g.len(), &(0..out.len())) {
            Algorithm::Schoolbook => schoolbook::window(self.word_modulus(), out, 0, f, g),
            _ => spectral::mul_mod(out, f, g, self.word_modulus()),
        }
    }
}

impl<W: Word> Univariate for Modulo<W> {
    fn window(&self, f: &[W], g: &[W], terms: Range<usize>, request: &Request) -> Result<Vec<W>> {
        let modulus = self.word_modulus();
        let algorithm = match request.algorithm {
            Algorithm::Auto => fastest(modulus, f.len(), g.len(), &terms),
            named => named,
        };
        let by_schoolbook = |f: &[W], g: &[W], terms: Range<usize>| {
            let mut h = zeroed(terms.len())?;
            schoolbook::window(modulus, &mut h, terms.start, f, g).map(|()| h)
        };
        match algorithm {
            Algorithm::Schoolbook => by_schoolbook(f, g, terms),
            Algorithm::Karatsuba => {
                let base = |f: &[W], g: &[W]| by_schoolbook(f, g, 0..f.len() + g.len() - 1);
                karatsuba::window(self, f, g, terms, KARATSUBA_WORD_TERMS, &base)
            }
            _ => transform::window(modulus, f, g, terms, request),
        }
    }

    fn wrapped(&self, f: &[W], g: &[W], product: Product, request: &Request) -> Result<Option<Vec<W>>> {
        let by_transform = match request.algorithm {
            Algorithm::Auto => {
                fastest(self.word_modulus(), f.len(), g.len(), &(0..f.len() + g.len() - 1)) == Algorithm::Ntt
            }
            named => named == Algorithm::Ntt,
        };
        if by_transform { transform::wrapped(self.word_modulus(), f, g, product, request) } else { Ok(None) }
    }
}

impl<W: Word> Multivariate for Modulo<W> {
    fn entries(&self, _: &[W], _: &[W]) -> Entries {
        Entries::Residues(self.word_modulus())
    }

    fn by_scheme(&self, f: &[W], g: &[W], scheme: &Scheme) -> Result<Vec<W>> {
        scheme.embedded(self, f, g, |f, g| grid::mul_residues(f, g, self.word_modulus(), scheme))
    }
}

#[inline]
fn fastest(modulus: Modulus, f_len: usize, g_len: usize, terms: &Range<usize>) -> Algorithm {
    let by_transform = WordCosts::of(modulus.max()).favour_transforms(f_len, g_len, terms);
    if by_transform { Algorithm::Ntt } else { Algorithm::Schoolbook }
}

/// A modulus that fits a word is worked in words; a larger one over the integers, reducing last.
impl Multiply for Modulo<BigInt> {
    fn convolve(&self, f: &[BigInt], g: &[BigInt], request: &Request) -> Result<Vec<BigInt>> {
        if self.big_modulus().bits() <= 65
            && let Ok(max) = u64::try_from(self.big_modulus() - 1)
        {
            let ring = max.checked_add(1).map_or(Ok(Modulo::wrapping()), Modulo::new)?;
            return by_way_of(&ring, f, g, request, |c| ring.big_element(c), |_, &c| Ok(c.into()));
        }
        if let ([product], Algorithm::Auto) = (request.products, request.algorithm)
            && let terms = product.window(f.len(), g.len())
            && product.period().is_none()
            && self.big_modulus().bits() <= 64 * SHORT_LIMBS as u64
            && (terms.is_empty() || integers::has_short_columns(f, g, &terms))
        {
            let mut h = zeros(request.len)?;
            integers::by_columns(&mut h[..terms.len()], terms.start, f, g, &|sum, c| self.write(sum, c));
            return Ok(h);
        }
        let reduce_all = |mut terms: Vec<BigInt>| {
            integers::update(&mut terms, 2 * self.big_modulus().bits(), |_, run| {
                run.iter_mut().try_for_each(|c| self.reduce_in_place(c))
            })?;
            Ok(terms)
        };
        // A small negative coefficient is cheaper left as it is.
        let narrowed = |terms| -> Result<Cow<[BigInt]>> {
            let is_narrow = <[BigInt]>::iter(terms).all(|c| c.bits() <= self.big_modulus().bits());
            if is_narrow { Ok(Cow::Borrowed(terms)) } else { reduce_all(terms.to_vec()).map(Cow::Owned) }
        };
        let f_narrow = narrowed(f)?;
        let g_narrow = if std::ptr::eq(f, g) { Cow::Borrowed(&*f_narrow) } else { narrowed(g)? };
        reduce_all(Integers.convolve(&f_narrow, &g_narrow, request)?)
    }
}

//! From `--mod` to a coefficient ring.

use cyclotome::poly::Multiply;
use cyclotome::ring::{Coefficients, Narrowest, Ring};
pub use cyclotome::with_ring;
use cyclotome::{BigInt, Error};
use num_traits::Signed;

use crate::failure::Result;
use crate::input::IntegerList;
use crate::options;
use crate::output::Entry;

#[derive(Clone, Debug, clap::Args)]
pub struct ModOption {
    /// Work modulo M, as in 10^9+7 or 2^64
    #[arg(long = "mod", value_name = "M", value_parser = modulus)]
    pub modulus: Option<BigInt>,
}

fn modulus(text: &str) -> Result<BigInt> {
    match options::integer(text)? {
        modulus if modulus.is_positive() => Ok(modulus),
        modulus => Err(Error::InvalidModulus { modulus }.into()),
    }
}

impl ModOption {
    pub fn ring(&self) -> Result<Narrowest> {
        Ok(Narrowest::new(self.modulus.as_ref())?)
    }
}

/// A ring whose elements can be read and written.
pub trait CommandRing: Coefficients<Element: Entry> + Ring + Multiply {
    fn elements(&self, integers: IntegerList) -> Vec<Self::Element> {
        match integers {
            IntegerList::Small(values) => {
                values.into_iter().map(|value| self.element(value.into())).collect()
            }
            IntegerList::Big(values) => values.into_iter().map(|value| self.big_element(&value)).collect(),
        }
    }
}

impl<R: Coefficients<Element: Entry> + Ring + Multiply> CommandRing for R {}

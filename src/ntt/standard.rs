//! The transforms that standards prescribe.

use std::str::FromStr;

use super::transform::Transform;
use crate::error::{Error, or_abort};
use crate::names::by_name;

/// A transform of 256 coefficients, exactly as a standard defines it: negacyclic and bit-reversed.
///
/// It is for checking other code. **Nothing in this crate is constant-time**, so keep secrets away.
///
/// ```
/// use cyclotome::ntt::Standard;
///
/// let mut f = [0; 256];
/// f[2] = 1;
/// Standard::MlKem.transform().forward(&mut f)?;
/// assert_eq!(f[..6], [17, 0, 3329 - 17, 0, 2761, 0]); // x² mod x² − 17, x² + 17, x² − 17⁶⁵
/// assert_eq!("ml-dsa".parse::<Standard>()?.prime(), 8_380_417);
/// # Ok::<(), cyclotome::Error>(())
/// ```
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, Hash, strum::Display, strum::EnumMessage, strum::VariantArray,
)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Standard {
    /// FIPS 203: mod 3329, with the root 17 and leaves of two coefficients.
    MlKem,
    /// FIPS 204: mod 8380417, with the root 1753.
    MlDsa,
}

impl Standard {
    /// Every standard.
    pub const ALL: &[Self] = <Self as strum::VariantArray>::VARIANTS;

    /// The prime q.
    pub fn prime(self) -> u32 {
        match self {
            Self::MlKem => 3329,
            Self::MlDsa => 8_380_417,
        }
    }

    /// The number of coefficients in a polynomial.
    pub fn terms(self) -> usize {
        256
    }

    /// The standard's NTT, its inverse and its product of transforms, as [`Transform::forward`],
    /// [`Transform::inverse`] and [`Transform::mul_leaves`]. Build it once for many polynomials.
    pub fn transform(self) -> Transform<u32> {
        let (root, leaf_len) = match self {
            Self::MlKem => (17, 2),
            Self::MlDsa => (1753, 1),
        };
        let builder = Transform::builder(&[self.terms()], self.prime()).negacyclic().bit_reversed();
        or_abort(builder.roots(&[root]).leaf_len(leaf_len).build())
    }
}

/// Reads a name as it is displayed, in either case.
impl FromStr for Standard {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        by_name("the standard", name)
    }
}

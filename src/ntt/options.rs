//! What a transform is to compute: the one body of both builders.

use num_bigint::{BigInt, Sign};

use crate::error::{Error, Result};
use crate::kernel::radix2::reversed_index;

#[derive(Clone, Debug)]
pub struct Options {
    pub(crate) shape: Vec<usize>,
    pub(crate) prime: BigInt,
    pub(crate) roots: Option<Vec<BigInt>>,
    pub(crate) negacyclic: bool,
    pub(crate) bit_reversed: bool,
    pub(crate) leaf_len: usize,
}

impl Options {
    pub(super) fn new(shape: &[usize], prime: BigInt) -> Self {
        Self {
            shape: shape.to_vec(),
            prime,
            roots: None,
            negacyclic: false,
            bit_reversed: false,
            leaf_len: 1,
        }
    }

    /// The prime, which must fit a word.
    pub(super) fn word_prime(&self) -> u64 {
        u64::try_from(&self.prime).expect("the prime fits a word")
    }

    /// The limbs of the prime.
    pub(super) fn limbs(&self) -> usize {
        self.prime.iter_u64_digits().len()
    }

    /// The same with at least one axis, and the last counted in leaves.
    pub(super) fn checked(&self) -> Result<Self> {
        if self.prime.sign() == Sign::Minus {
            return Err(Error::InvalidModulus { modulus: self.prime.clone() });
        }
        if let Some(roots) = self.roots.as_ref().filter(|roots| roots.len() != self.shape.len()) {
            let expected = vec![self.shape.len()];
            let actual = vec![roots.len()];
            return Err(Error::ShapeMismatch { what: "the list of roots", expected, actual });
        }
        let mut checked = match self.shape[..] {
            [] => Self { leaf_len: self.leaf_len, ..Self::new(&[1], self.prime.clone()) },
            _ => self.clone(),
        };
        let refusal = |len, requirement| Err(Error::InvalidLength { len, requirement });
        if checked.shape.contains(&0) {
            return refusal(0, "a transform has at least one point along each axis".into());
        }
        let last = checked.shape.last_mut().expect("an axis");
        if !last.is_multiple_of(self.leaf_len) {
            return refusal(self.leaf_len, format!("the length of a leaf must divide {last}"));
        }
        *last /= self.leaf_len;
        if let Some(&len) = checked.shape.iter().find(|len| self.bit_reversed && !len.is_power_of_two()) {
            return refusal(len, "bit-reversed order needs a power of two".into());
        }
        Ok(checked)
    }

    /// The number of entries in so many `columns`.
    pub(super) fn entries(&self, columns: usize) -> Result<usize> {
        let size = self.shape.iter().fold(columns as u128, |size, &len| size.saturating_mul(len as u128));
        // A chirp's product has under 16 limbs for each limb of the data.
        let limit = (isize::MAX as usize / 128 / self.limbs().max(1)) as u128;
        if size > limit {
            return Err(Error::TooLarge { what: "the number of points", size, limit });
        }
        Ok(size as usize)
    }

    /// The order of the root along an axis of `len` values or leaves.
    pub(super) fn order(&self, len: usize) -> u64 {
        (len as u64).saturating_mul(1 + u64::from(self.negacyclic))
    }

    /// For each of `count` leaves in turn, the k with which it lies in natural order.
    pub(super) fn leaf_order(&self, count: usize) -> impl Iterator<Item = usize> {
        (0..count).map(move |index| if self.bit_reversed { reversed_index(index, count) } else { index })
    }
}

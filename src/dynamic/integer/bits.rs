//! Shifts and logic, on two's complement with as many sign bits as are needed.

use super::Integer;
use crate::error::{Error, Result, invalid, reserved};
use crate::int::natural;
use crate::limbs;

/// Each takes O(n).
///
/// ```
/// use cyclotome::dynamic::Integer;
///
/// let [a, b] = [-6, 2].map(Integer::from);
/// assert_eq!([a.shl(&b)?, a.shr(&b)?, a.not()?], [-24, -2, 5].map(Integer::from));
/// assert_eq!([a.and(&b)?, a.or(&b)?, a.xor(&b)?], [2, -6, -8].map(Integer::from));
/// assert_eq!((a.bit(2), a.next_bit(true, 2), a.count_ones()), (false, Some(3), 2));
/// # Ok::<(), cyclotome::Error>(())
/// ```
#[allow(clippy::missing_errors_doc, reason = "most fail only for lack of memory, as the type says")]
impl Integer {
    /// self·2^count.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidArgument`] for a negative count, and [`Error::TooLarge`].
    #[inline(always)]
    pub fn shl(&self, count: &Self) -> Result<Self> {
        let count = count.as_shift()?;
        match self.wide() {
            Some(0) => Ok(Self::ZERO),
            Some(a) if count <= u128::from(a.leading_zeros()) => Ok(Self::short(self.negative, a << count)),
            _ => self.shl_long(count),
        }
    }

    fn shl_long(&self, count: u128) -> Result<Self> {
        let limit = isize::MAX as u128;
        if count > limit {
            return Err(Error::TooLarge { what: "the shift", size: count, limit });
        }
        Ok(Self::from_limbs(self.negative, natural::shifted_left(self.limbs(), count as u64)?))
    }

    /// ⌊self / 2^count⌋.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidArgument`] for a negative count.
    #[inline(always)]
    pub fn shr(&self, count: &Self) -> Result<Self> {
        let count = count.as_shift()?;
        match self.to_i128() {
            Some(a) => Ok(Self::from(a >> count.min(127))),
            None => self.shr_long(count.min(self.bits().into()) as u64),
        }
    }

    fn shr_long(&self, count: u64) -> Result<Self> {
        let mut shifted = natural::shifted_right(self.limbs(), count)?;
        if self.negative && natural::twos(self.limbs()) < count && limbs::add_word(&mut shifted, 1) {
            shifted.push(1);
        }
        Ok(Self::from_limbs(self.negative, shifted))
    }

    /// It saturates.
    #[inline(always)]
    fn as_shift(&self) -> Result<u128> {
        if self.negative {
            return invalid("the shift", "negative", "it must be at least 0");
        }
        Ok(self.wide().unwrap_or(u128::MAX))
    }

    /// −self − 1, which has the other bits.
    #[inline(always)]
    pub fn not(&self) -> Result<Self> {
        Self::from(-1).sub(self)
    }

    /// The bits that are in both.
    #[inline(always)]
    pub fn and(&self, other: &Self) -> Result<Self> {
        // The result ends where an operand that is not negative does, so a mask costs only its own length.
        let len = |x: &Self| if x.negative { usize::MAX } else { x.limbs().len() };
        self.combine(other, len(self).min(len(other)), |a, b| a & b)
    }

    /// The bits that are in either.
    #[inline(always)]
    pub fn or(&self, other: &Self) -> Result<Self> {
        self.combine(other, usize::MAX, |a, b| a | b)
    }

    /// The bits that are in just one.
    #[inline(always)]
    pub fn xor(&self, other: &Self) -> Result<Self> {
        self.combine(other, usize::MAX, |a, b| a ^ b)
    }

    /// Applies `gate` to each pair of bits, for a result of at most `most` limbs.
    #[inline(always)]
    fn combine(&self, other: &Self, most: usize, gate: impl Fn(i128, i128) -> i128) -> Result<Self> {
        match (self.to_i128(), other.to_i128()) {
            (Some(a), Some(b)) => Ok(Self::from(gate(a, b))),
            _ => self.combine_long(other, most, |a, b| gate(a.into(), b.into()) as u64),
        }
    }

    #[inline(never)]
    fn combine_long(&self, other: &Self, most: usize, gate: impl Fn(u64, u64) -> u64) -> Result<Self> {
        let len = most.min(self.limbs().len().max(other.limbs().len()) + 1);
        let mut result = self.complement(len)?;
        let complement = other.negative.then(|| other.complement(len)).transpose()?;
        let limbs = complement.as_deref().unwrap_or(other.limbs());
        let (lower, upper) = result.split_at_mut(len.min(limbs.len()));
        lower.iter_mut().zip(limbs).for_each(|(a, &b)| *a = gate(*a, b));
        upper.iter_mut().for_each(|a| *a = gate(*a, 0));
        let negative = gate(self.negative.into(), other.negative.into()) == 1;
        if negative {
            limbs::negate(&mut result);
        }
        Ok(Self::from_limbs(negative, result))
    }

    /// The residue mod B^len.
    fn complement(&self, len: usize) -> Result<Vec<u64>> {
        let mut residue = reserved(len)?;
        residue.extend_from_slice(&self.limbs()[..len.min(self.limbs().len())]);
        residue.resize(len, 0);
        if self.negative {
            limbs::negate(&mut residue);
        }
        Ok(residue)
    }

    /// The bit of weight 2^index.
    pub fn bit(&self, index: u64) -> bool {
        let in_magnitude = index < self.bits() && natural::bit(self.limbs(), index);
        // Negation flips every bit above the lowest one that is set.
        in_magnitude != (self.negative && index > natural::twos(self.limbs()))
    }

    /// The first index from `start` on whose bit is `value`, if there is one.
    pub fn next_bit(&self, value: bool, start: u64) -> Option<u64> {
        let limbs = self.limbs();
        let lowest = if self.negative { natural::twos(limbs) / 64 } else { u64::MAX };
        let first = start / 64;
        // All limbs past the magnitude are alike, so one of them tells.
        (first..=first.max(limbs.len() as u64)).find_map(|place| {
            let limb = usize::try_from(place).ok().and_then(|place| limbs.get(place)).map_or(0, |&limb| limb);
            let limb = if place < lowest { limb } else { (!limb).wrapping_add((place == lowest).into()) };
            let wanted = if value { limb } else { !limb };
            let wanted = if place == first { wanted & u64::MAX << (start % 64) } else { wanted };
            (wanted != 0).then(|| 64 * place + u64::from(wanted.trailing_zeros()))
        })
    }

    /// The number of ones in the magnitude.
    pub fn count_ones(&self) -> u64 {
        self.limbs().iter().map(|limb| u64::from(limb.count_ones())).sum()
    }
}

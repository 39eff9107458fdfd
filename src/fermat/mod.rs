//! The rings Z/(2^N + 1), their shift-only transform, and Schönhage–Strassen multiplication.
//!
//! Since 2^N = −1, the number 2 is a root of unity of order 2N, and multiplying by it is a shift.
//! A transform over such a [`Ring`] therefore needs no multiplication. Schönhage and Strassen (1971)
//! multiply integers with it, and multiply the transformed values the same way, recursively; ask
//! [`int::mul_with`](crate::int::mul_with) for [`Algorithm::Fermat`] to run that.
//!
//! ```
//! use cyclotome::{BigInt, fermat};
//!
//! // Pépin's test: 2^N + 1 is prime exactly if 3^(2^(N−1)) = −1, for N = 2, 4, 8, ….
//! let is_prime = |n: u64| {
//!     let ring = fermat::Ring::new(n).unwrap();
//!     (1..n).fold(BigInt::from(3), |x, _| ring.mul(&x, &x)) == ring.modulus() - 1
//! };
//! assert!(is_prime(16) && !is_prime(32));
//! ```

pub(crate) mod plan;
pub(crate) mod product;
pub(crate) mod residue;
pub(crate) mod transform;
pub(crate) mod tuning;

use num_bigint::{BigInt, BigUint, Sign};

use self::plan::{ProductPlan, RingPlan};
use self::transform::Buffer;
use self::tuning::Costs;
use crate::algorithm::Algorithm;
use crate::error::{Error, Result, invalid, or_abort, reserved, zeroed};
use crate::fft;
use crate::kernel::radix2::{self, RootOfUnity};
use crate::spectral;
use crate::{limbs, multiprime};

pub(crate) use product::{convolve, mul_limbs};

/// The largest N, which keeps every count of bits or limbs far from overflow.
const MAX_BITS: u64 = if usize::BITS < 64 { 1 << 28 } else { 1 << 48 };

/// The integers mod 2^N + 1, for any N ≥ 1.
///
/// Operands may be any integers. Results lie in [0, 2^N], both ends included. Each operation
/// first reduces its operands, in time linear in their size.
///
/// ```
/// use cyclotome::{BigInt, fermat};
///
/// let ring = fermat::Ring::new(4)?;
/// let [a, b] = [16, -3].map(BigInt::from);
/// assert_eq!(ring.modulus(), 17.into());
/// assert_eq!(ring.reduce(&b), 14.into());
/// assert_eq!([ring.add(&a, &b), ring.sub(&a, &b), ring.mul(&a, &b)], [13, 2, 3].map(BigInt::from));
/// assert_eq!(ring.shift(&b, -1), 7.into());
/// # Ok::<(), cyclotome::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Ring {
    bits: u64,
}

impl Ring {
    /// The ring with N = `bits`. O(1).
    ///
    /// # Errors
    ///
    /// [`Error::InvalidArgument`] for N = 0, and [`Error::TooLarge`] or [`Error::OutOfMemory`] if a
    /// residue could not be held.
    pub fn new(bits: u64) -> Result<Self> {
        let what = "the exponent N of 2^N + 1";
        if bits == 0 {
            return invalid(what, 0, "it must be at least 1");
        } else if bits > MAX_BITS {
            return Err(Error::TooLarge { what, size: bits.into(), limit: MAX_BITS.into() });
        }
        let ring = Self { bits };
        reserved::<u64>(ring.limbs() + 1)?;
        Ok(ring)
    }

    /// 2^N + 1. O(N).
    pub fn modulus(&self) -> BigInt {
        (BigInt::from(1) << self.bits) + 1
    }

    /// The residue of `a`, without a division. Linear in the sizes of `a` and the result.
    pub fn reduce(&self, a: &BigInt) -> BigInt {
        self.reduced(a.clone())
    }

    /// a + b. O(N).
    pub fn add(&self, a: &BigInt, b: &BigInt) -> BigInt {
        self.reduced(a + b)
    }

    /// a − b. O(N).
    pub fn sub(&self, a: &BigInt, b: &BigInt) -> BigInt {
        self.reduced(a - b)
    }

    /// a·2^exponent; a negative exponent divides. O(N).
    pub fn shift(&self, a: &BigInt, exponent: i64) -> BigInt {
        self.reduced(a << exponent.rem_euclid(2 * self.bits as i64))
    }

    /// a·b, by the fastest algorithm: the cost of one product of N bits at most. The same reference
    /// twice is squared.
    pub fn mul(&self, a: &BigInt, b: &BigInt) -> BigInt {
        or_abort(self.mul_with(a, b, Algorithm::Auto))
    }

    /// a·b by a named algorithm.
    ///
    /// [`Algorithm::Fermat`] takes O(N log N log log N). Where N is a multiple of a large enough
    /// power of two, it wraps around by negacyclic weights, in half the time of the whole product.
    ///
    /// # Errors
    ///
    /// [`Error::OutOfMemory`], and [`Error::Unsupported`] for [`Algorithm::Fpt`].
    ///
    /// ```
    /// use cyclotome::{Algorithm, fermat};
    ///
    /// let ring = fermat::Ring::new(1 << 16)?;
    /// let minus_two = ring.modulus() - 2;
    /// assert_eq!(ring.mul_with(&minus_two, &minus_two, Algorithm::Fermat)?, 4.into());
    /// # Ok::<(), cyclotome::Error>(())
    /// ```
    pub fn mul_with(&self, a: &BigInt, b: &BigInt, algorithm: Algorithm) -> Result<BigInt> {
        let digits = |a: &BigInt| self.reduce(a).magnitude().to_u64_digits();
        let (x, other) = (digits(a), (!std::ptr::eq(a, b)).then(|| digits(b)));
        let y = other.as_deref().unwrap_or(&x);
        let (long, short, costs) = (x.len().max(y.len()), x.len().min(y.len()), Costs::current());
        let mut wide = zeroed(x.len() + y.len())?;
        match algorithm {
            Algorithm::Schoolbook => limbs::mul_schoolbook(&mut wide, &x, y),
            Algorithm::Karatsuba => limbs::karatsuba(&mut wide, &x, y),
            Algorithm::Auto if short < costs.transform_from => limbs::mul_basecase(&mut wide, &x, y),
            Algorithm::Auto if costs.ntt_wins => spectral::mul_limbs(&mut wide, &x, y)?,
            Algorithm::Float => fft::mul_limbs(&mut wide, &x, y)?,
            Algorithm::Ntt => multiprime::mul_limbs(&mut wide, &x, y)?,
            Algorithm::Auto | Algorithm::Fermat => {
                let wrapping = self.whole_limbs().and_then(|n| RingPlan::exactly(n, costs));
                match wrapping
                    .filter(|ring| short > 0 && ring.cost() < ProductPlan::new(long, short, costs).cost)
                {
                    Some(ring) => return wrapping_product(x, other, &ring),
                    None => mul_limbs(&mut wide, &x, y)?,
                }
            }
            Algorithm::Fpt => {
                return Err(Error::Unsupported { algorithm, reason: "it multiplies polynomials".into() });
            }
        }
        Ok(self.reduced(limbs::to_biguint(&wide).into()))
    }

    /// The transform X_k = Σ a_j·w^(jk) with w = 2^(2N/n), in natural order: n·log₂ n sums and
    /// half as many shifts, each O(N).
    ///
    /// # Errors
    ///
    /// [`Error::InvalidLength`] unless n = `a.len()` is a power of two dividing 2N; for no other
    /// length has this sum an inverse. [`Error::OutOfMemory`].
    ///
    /// ```
    /// use cyclotome::{BigInt, fermat};
    ///
    /// let (ring, a) = (fermat::Ring::new(4)?, [1, 2, 3, 4].map(BigInt::from));
    /// let values = ring.forward(&a)?;
    /// assert_eq!(values, [10, 7, 15, 6].map(BigInt::from));
    /// assert_eq!(ring.inverse(&values)?, a);
    /// # Ok::<(), cyclotome::Error>(())
    /// ```
    pub fn forward(&self, a: &[BigInt]) -> Result<Vec<BigInt>> {
        self.transform(a, 1)
    }

    /// Undoes [`forward`](Self::forward), at the same cost: a_j = Σ X_k·w^(−jk) / n.
    ///
    /// # Errors
    ///
    /// Those of [`forward`](Self::forward).
    ///
    /// ```
    /// use cyclotome::{BigInt, fermat};
    ///
    /// assert_eq!(fermat::Ring::new(4)?.inverse(&[1, 0].map(BigInt::from))?, [9, 9].map(BigInt::from));
    /// # Ok::<(), cyclotome::Error>(())
    /// ```
    pub fn inverse(&self, values: &[BigInt]) -> Result<Vec<BigInt>> {
        let mut a = self.transform(values, values.len())?;
        a[1..].reverse();
        Ok(a)
    }

    /// The forward transform, over `divisor`, which is 1 or the length.
    fn transform(&self, a: &[BigInt], divisor: usize) -> Result<Vec<BigInt>> {
        let (len, order) = (a.len(), 2 * self.bits);
        if !len.is_power_of_two() || !order.is_multiple_of(len as u64) {
            let (bits, longest) = (self.bits, 1u64 << order.trailing_zeros());
            let requirement =
                format!("a transform mod 2^{bits} + 1 takes a power of two from 1 to {longest}");
            return Err(Error::InvalidLength { len, requirement });
        }
        let mut values = if let Some(n) = self.whole_limbs() {
            let mut buffer = Buffer::new(len, n)?;
            let mut slots = buffer.slots();
            slots.iter_mut().zip(a).for_each(|(slot, c)| limbs::write_signed(slot, &self.reduce(c)));
            transform::forward(&mut slots, len, len);
            product::take_terms(&slots, divisor, residue::normalize)?
        } else {
            // `BigInt` cannot report a lack of memory, so ask for as much first.
            reserved::<u64>(len.saturating_mul(self.limbs()))?;
            let scale =
                |c| if divisor == 1 { self.reduce(c) } else { self.shift(c, -i64::from(divisor.ilog2())) };
            let mut values: Vec<BigInt> = a.iter().map(scale).collect();
            radix2::dif(&mut values, &mut PowerOfTwo { ring: *self, exponent: order / len as u64 });
            values
        };
        radix2::bit_reverse(&mut values);
        Ok(values)
    }

    fn limbs(&self) -> usize {
        self.bits.div_ceil(64) as usize
    }

    fn whole_limbs(&self) -> Option<usize> {
        self.bits.is_multiple_of(64).then(|| self.limbs())
    }

    fn reduced(&self, mut a: BigInt) -> BigInt {
        // Cutting at k·N bits, near the middle, gives low + (−1)^k·high and halves the size.
        while a.bits() > self.bits {
            let pieces = a.bits().div_ceil(self.bits) / 2;
            let (sign, magnitude) = a.into_parts();
            let high: BigUint = &magnitude >> (pieces * self.bits);
            let low = BigInt::from_biguint(sign, magnitude - (&high << (pieces * self.bits)));
            let high = BigInt::from_biguint(sign, high);
            a = if pieces.is_multiple_of(2) { low + high } else { low - high };
        }
        if a.sign() == Sign::Minus { a + self.modulus() } else { a }
    }
}

/// x·y, or x², for reduced operands and a ring with a negacyclic split.
fn wrapping_product(mut x: Vec<u64>, mut y: Option<Vec<u64>>, ring: &RingPlan) -> Result<BigInt> {
    y.iter_mut().chain([&mut x]).for_each(|operand| operand.resize(ring.limbs + 1, 0));
    product::mul_residues(&mut x, y.as_deref_mut(), ring, &mut zeroed(2 * ring.limbs)?)?;
    residue::normalize(&mut x);
    Ok(limbs::to_biguint(&x).into())
}

/// The root 2^exponent, for an N that is no whole number of limbs.
struct PowerOfTwo {
    ring: Ring,
    exponent: u64,
}

impl RootOfUnity for PowerOfTwo {
    type Element = BigInt;

    fn sum_and_difference(&mut self, a: &mut BigInt, b: &mut BigInt) {
        (*a, *b) = (self.ring.add(a, b), self.ring.sub(a, b));
    }

    fn twiddle(&mut self, x: &mut BigInt, exponent: usize) {
        *x = self.ring.shift(x, (self.exponent * exponent as u64) as i64);
    }
}

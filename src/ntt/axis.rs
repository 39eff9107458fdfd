//! A transform in one dimension, and the choice of its method.

use super::bluestein::Bluestein;
use super::powers::{Powers, geometric};
use super::prime_factor::PrimeFactor;
use crate::error::Result;
use crate::kernel::VectorPlan;
use crate::kernel::radix2;
use crate::modular::{Modulus, Word};
use crate::tuning::poly::PRIME_FACTOR_ODD_PART;

pub(super) struct Axis<W: Word> {
    len: usize,
    /// Whether the method's output is bit-reversed, and the caller's is not.
    permutes: bool,
    method: Method<W>,
}

enum Method<W: Word> {
    Vector(VectorPlan<W>),
    Weighted(Weighted<W>),
}

impl<W: Word> Axis<W> {
    /// `root` has order `len`, or twice that if `negacyclic`.
    pub(super) fn new(
        modulus: Modulus,
        len: usize,
        root: u64,
        negacyclic: bool,
        reversed: bool,
    ) -> Result<Self> {
        let vector = if len.is_power_of_two() {
            VectorPlan::new(modulus.get() as u64, len, root, negacyclic)?
        } else {
            None
        };
        let method = match vector {
            Some(plan) => Method::Vector(plan),
            None => Method::Weighted(Weighted::new(modulus, len, root, negacyclic)?),
        };
        Ok(Self { len, permutes: len.is_power_of_two() && !reversed, method })
    }

    pub(super) fn len(&self) -> usize {
        self.len
    }

    pub(super) fn vector_plan(&self) -> Option<&VectorPlan<W>> {
        match &self.method {
            Method::Vector(plan) => Some(plan),
            Method::Weighted(_) => None,
        }
    }

    #[inline]
    pub(super) fn forward(&self, data: &mut [W]) -> Result<()> {
        match &self.method {
            Method::Vector(plan) => plan.forward(data),
            Method::Weighted(plan) => plan.forward(data)?,
        }
        if self.permutes {
            radix2::bit_reverse(data);
        }
        Ok(())
    }

    #[inline]
    pub(super) fn inverse(&self, data: &mut [W]) -> Result<()> {
        if self.permutes {
            radix2::bit_reverse(data);
        }
        match &self.method {
            Method::Vector(plan) => plan.inverse(data),
            Method::Weighted(plan) => plan.inverse(data)?,
        }
        Ok(())
    }
}

/// All four transforms from the forward cyclic one. The negacyclic transform with root ψ is the
/// cyclic one of a_j·ψ^j with root ψ², and the cyclic one done twice gives n·a_(−j).
struct Weighted<W: Word> {
    modulus: Modulus,
    cyclic: Cyclic<W>,
    /// ψ^j, and ψ^(−j)/n. If cyclic, ψ is 1 and each holds its one value once.
    weights: Vec<W>,
    inverse_weights: Vec<W>,
}

enum Cyclic<W: Word> {
    Point,
    Radix2(Powers),
    PrimeFactor(Box<PrimeFactor<W>>),
    Bluestein(Box<Bluestein<W>>),
}

impl<W: Word> Weighted<W> {
    fn new(modulus: Modulus, len: usize, root: u64, negacyclic: bool) -> Result<Self> {
        let (twist, root, count) =
            if negacyclic { (root, modulus.mul(root, root), len) } else { (1, root, 1) };
        let cyclic = match len >> len.trailing_zeros() {
            1 if len == 1 => Cyclic::Point,
            1 => Cyclic::Radix2(Powers::new(modulus, root, len / 2)?),
            odd if odd <= PRIME_FACTOR_ODD_PART => {
                Cyclic::PrimeFactor(Box::new(PrimeFactor::new(modulus, odd, len / odd, root)?))
            }
            _ => Cyclic::Bluestein(Box::new(Bluestein::new(modulus, len, root)?)),
        };
        let invert = |unit| modulus.inverse(unit).expect("roots and lengths are units");
        let weights = geometric(modulus, 1, twist, count)?;
        let inverse_weights = geometric(modulus, invert(len as u64), invert(twist), count)?;
        Ok(Self { modulus, cyclic, weights, inverse_weights })
    }

    fn forward(&self, data: &mut [W]) -> Result<()> {
        if self.weights.len() > 1 {
            self.weigh(data, &self.weights);
        } else {
            self.reduce(data);
        }
        self.transform(data, |data, mut powers| radix2::dif(data, &mut powers))
    }

    fn inverse(&self, data: &mut [W]) -> Result<()> {
        self.reduce(data);
        self.transform(data, |data, mut powers| radix2::dit(data, &mut powers))?;
        data[1..].reverse();
        self.weigh(data, &self.inverse_weights);
        Ok(())
    }

    fn transform(&self, data: &mut [W], radix2: impl Fn(&mut [W], Butterflies<W>)) -> Result<()> {
        match &self.cyclic {
            Cyclic::Point => {}
            Cyclic::Radix2(powers) => radix2(data, Butterflies(powers, std::marker::PhantomData)),
            Cyclic::PrimeFactor(plan) => plan.transform(data)?,
            Cyclic::Bluestein(plan) => plan.transform(data)?,
        }
        Ok(())
    }

    fn reduce(&self, data: &mut [W]) {
        for a in data.iter_mut().filter(|a| (**a).into() > self.modulus.max()) {
            *a = W::truncate(self.modulus.reduce((*a).into()));
        }
    }

    fn weigh(&self, data: &mut [W], weights: &[W]) {
        for (a, &weight) in data.iter_mut().zip(weights.iter().cycle()) {
            *a = W::truncate(self.modulus.mul(weight.into(), (*a).into()));
        }
    }
}

struct Butterflies<'a, W>(&'a Powers, std::marker::PhantomData<W>);

impl<W: Word> radix2::RootOfUnity for Butterflies<'_, W> {
    type Element = W;

    #[inline(always)]
    fn sum_and_difference(&mut self, a: &mut W, b: &mut W) {
        let (x, y) = ((*a).into(), (*b).into());
        (*a, *b) = (W::truncate(self.0.add(x, y)), W::truncate(self.0.sub(x, y)));
    }

    #[inline(always)]
    fn twiddle(&mut self, x: &mut W, exponent: usize) {
        *x = W::truncate(self.0.mul((*x).into(), exponent));
    }
}

//! Numbers in a ring, and the way from there to the generic algorithms.

use std::borrow::Cow;
use std::sync::Arc;

use num_bigint::BigInt;
use num_rational::Ratio;
use num_traits::ToPrimitive;

use crate::dynamic::numbers::{Numbers, converted};
use crate::dynamic::operand::Operand;
use crate::error::{Result, brief, invalid};
use crate::ring::{Integers, Modulo, Narrowest, Rationals, Ring};

/// One word type serves all moduli that fit a word, which halves the code for them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Domain {
    Integers,
    Rationals,
    Word(Modulo<u64>),
    Big(Arc<Modulo<BigInt>>),
}

impl Domain {
    pub(super) fn new(modulus: Option<&BigInt>) -> Result<Self> {
        if let Some(word) = modulus.and_then(BigInt::to_u64) {
            return Modulo::new(word).map(Self::Word);
        }
        Ok(match Narrowest::new(modulus)? {
            Narrowest::U64(ring) => Self::Word(ring),
            Narrowest::Big(ring) => Self::Big(ring.into()),
            _ => Self::Integers,
        })
    }

    pub(super) fn modulus(&self) -> Option<BigInt> {
        match self {
            Self::Integers | Self::Rationals => None,
            Self::Word(ring) => Some(ring.modulus()),
            Self::Big(ring) => Some(ring.modulus()),
        }
    }

    pub(super) fn residue_bytes(&self) -> Option<u64> {
        match self {
            Self::Integers | Self::Rationals => None,
            Self::Word(_) => Some(8),
            Self::Big(ring) => Some(ring.big_modulus().bits().div_ceil(8)),
        }
    }

    pub(super) fn is_exact(&self) -> bool {
        matches!(self, Self::Integers | Self::Rationals)
    }

    /// The ring into which both map.
    pub(super) fn common<'a>(&'a self, other: &'a Self) -> Result<&'a Self> {
        match (self, other) {
            (_, Self::Integers) => Ok(self),
            _ if self.is_exact() => Ok(other),
            _ if other.is_exact() || self == other => Ok(self),
            _ => {
                let [first, second] = [self, other].map(|ring| brief(&ring.modulus().unwrap_or_default()));
                invalid("one modulus", first, &format!("the other is {second}"))
            }
        }
    }

    /// The ring that has quotients.
    pub(super) fn field(&self) -> &Self {
        if *self == Self::Integers { &Self::Rationals } else { self }
    }

    /// The images of the numbers, in the variant of this ring.
    fn images(&self, numbers: Numbers) -> Result<Numbers> {
        let shape = [numbers.len()];
        let operand = |numbers| Operand::new(numbers, &shape);
        Ok(match (self, numbers) {
            (Self::Integers, whole @ Numbers::Integers(_)) => whole,
            (Self::Integers, words) => operand(words)?.elements(&Integers)?.into(),
            (Self::Rationals, fractions @ Numbers::Fractions(_)) => fractions,
            (Self::Rationals, Numbers::Integers(whole)) => converted(whole, Ratio::from_integer)?.into(),
            (Self::Rationals, words) => operand(words)?.elements(&Rationals)?.into(),
            (Self::Word(ring), any) => converted(operand(any)?.elements(ring)?, |c| ring.reduce(&c))?.into(),
            (Self::Big(ring), any) => operand(any)?.elements(&**ring)?.into(),
        })
    }
}

/// Reduced numbers in the variant of their ring, which is the rationals only if one of them is not whole.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct List {
    pub(super) domain: Domain,
    pub(super) numbers: Numbers,
}

impl List {
    /// Any numbers, mod the modulus of `domain` if it has one.
    pub(super) fn new(numbers: Numbers, domain: &Domain) -> Result<Self> {
        let domain = if matches!(numbers, Numbers::Fractions(_)) { domain.field() } else { domain };
        Self::of_results(domain.images(numbers)?, domain)
    }

    /// The numbers that an algorithm gave in `domain`, or in its field.
    pub(super) fn of_results(numbers: Numbers, domain: &Domain) -> Result<Self> {
        Ok(match numbers {
            Numbers::Fractions(whole) if whole.iter().all(Ratio::is_integer) => {
                Self { domain: Domain::Integers, numbers: converted(whole, |c| c.into_raw().0)?.into() }
            }
            Numbers::Fractions(_) => Self { domain: Domain::Rationals, numbers },
            _ => Self { domain: domain.clone(), numbers },
        })
    }

    /// Its numbers in a ring that is common to it and others.
    pub(super) fn numbers_in(&self, domain: &Domain) -> Result<Cow<'_, Numbers>> {
        if self.domain == *domain {
            return Ok(Cow::Borrowed(&self.numbers));
        }
        domain.images(self.numbers.clone()).map(Cow::Owned)
    }
}

/// An element of a [`Domain`].
pub(super) trait Entry: Sized {
    /// The numbers, which are in the variant of this type.
    fn slice(numbers: &Numbers) -> &[Self];
}

macro_rules! entries {
    ($($variant:ident: $entry:ty),+) => {$(
        impl Entry for $entry {
            fn slice(numbers: &Numbers) -> &[Self] {
                let Numbers::$variant(entries) = numbers else { unreachable!("each ring has one variant") };
                entries
            }
        }
    )+};
}
entries!(Fractions: Ratio<BigInt>, Integers: BigInt, Words: u64);

/// Evaluates the body with the first name bound to the ring, and each other name, which is that of a list, bound to
/// the slice of its images.
macro_rules! in_domain {
    ($domain:expr, |$ring:ident $(, $list:ident)*| $body:expr) => {
        match $domain {
            domain @ $crate::dynamic::algebra::list::Domain::Integers => {
                $(let $list = $list.numbers_in(domain)?;)*
                in_ring!(&$crate::ring::Integers, BigInt, |$ring $(, $list)*| $body)
            }
            domain => in_field!(domain, |$ring $(, $list)*| $body),
        }
    };
}

/// The same with the rationals in place of the integers, for which the body is then not compiled.
macro_rules! in_field {
    ($domain:expr, |$ring:ident $(, $list:ident)*| $body:expr) => {{
        use $crate::dynamic::algebra::list::Domain;
        let field = $domain.field();
        $(let $list = $list.numbers_in(field)?;)*
        match field {
            Domain::Word(ring) => in_ring!(ring, u64, |$ring $(, $list)*| $body),
            Domain::Big(ring) => in_ring!(&**ring, BigInt, |$ring $(, $list)*| $body),
            _ => in_ring!(&$crate::ring::Rationals, $crate::Ratio<BigInt>, |$ring $(, $list)*| $body),
        }
    }};
}

macro_rules! in_ring {
    ($value:expr, $entry:ty, |$ring:ident $(, $list:ident)*| $body:expr) => {{
        let $ring = $value;
        $(let $list = <$entry as $crate::dynamic::algebra::list::Entry>::slice(&$list);)*
        $body
    }};
}

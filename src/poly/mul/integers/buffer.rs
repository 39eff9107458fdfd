//! Room for packed operands and products.

use std::ops::{Deref, DerefMut};

use crate::error::{Result, zeroed};
use crate::poly::mul::tuning::KEPT_BUFFER_LIMBS;
use crate::runtime::scratch::Scratch;

/// Limbs of arbitrary contents. Large ones are reused, which saves faulting in fresh pages.
pub(super) enum Buffer {
    Small(Vec<u64>),
    Large(Scratch),
}

impl Buffer {
    pub(super) fn new(len: usize) -> Result<Self> {
        if len < KEPT_BUFFER_LIMBS {
            zeroed(len).map(Self::Small)
        } else {
            Scratch::new::<u64>(len).map(Self::Large)
        }
    }
}

impl Deref for Buffer {
    type Target = [u64];

    fn deref(&self) -> &[u64] {
        match self {
            Self::Small(limbs) => limbs,
            Self::Large(scratch) => scratch.as_slice(),
        }
    }
}

impl DerefMut for Buffer {
    fn deref_mut(&mut self) -> &mut [u64] {
        match self {
            Self::Small(limbs) => limbs,
            Self::Large(scratch) => scratch.as_mut_slice(),
        }
    }
}

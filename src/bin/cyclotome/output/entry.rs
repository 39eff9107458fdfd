//! How one number is written.

use cyclotome::float::Complex;
use cyclotome::{BigInt, int};
use num_rational::Ratio;
use num_traits::{One, ToPrimitive};

use crate::failure::Failure;

/// An entry as a `.npy` file could hold it.
pub enum Machine {
    Integer(i128),
    Float(f64),
    Complex(Complex<f64>),
    Neither,
}

/// A number that can stand in a list or grid.
pub trait Entry: Sync {
    fn push_to(&self, text: &mut Vec<u8>);

    fn machine(&self) -> Machine;

    fn is_zero(&self) -> bool {
        matches!(self.machine(), Machine::Integer(0) | Machine::Float(0.0))
    }

    /// Roughly the length of the text.
    fn width(&self) -> usize {
        20
    }
}

macro_rules! word_entries {
    ($($word:ty),*) => {$(
        impl Entry for $word {
            fn push_to(&self, text: &mut Vec<u8>) {
                text.extend_from_slice(itoa::Buffer::new().format(*self).as_bytes());
            }

            fn machine(&self) -> Machine {
                Machine::Integer((*self).into())
            }
        }
    )*};
}
word_entries!(u32, u64, i64, i128);

/// Appends `value` in decimal.
pub fn push_integer(text: &mut Vec<u8>, value: &BigInt) {
    match value.to_i128() {
        Some(small) => small.push_to(text),
        None => text.extend_from_slice(decimal(value).as_bytes()),
    }
}

fn decimal(value: &BigInt) -> String {
    // Only memory can be lacking, and the text that this joins would then end the program too.
    int::to_string(value, 10).unwrap_or_else(|error| Failure::from(error).exit())
}

impl Entry for BigInt {
    fn push_to(&self, text: &mut Vec<u8>) {
        push_integer(text, self);
    }

    fn machine(&self) -> Machine {
        self.to_i128().map_or(Machine::Neither, Machine::Integer)
    }

    fn width(&self) -> usize {
        20 + (self.bits() / 3) as usize
    }
}

impl Entry for Ratio<BigInt> {
    fn push_to(&self, text: &mut Vec<u8>) {
        self.numer().push_to(text);
        if !self.denom().is_one() {
            text.push(b'/');
            self.denom().push_to(text);
        }
    }

    fn machine(&self) -> Machine {
        if self.denom().is_one() { self.numer().machine() } else { Machine::Neither }
    }

    fn width(&self) -> usize {
        self.numer().width() + self.denom().width()
    }
}

impl Entry for f64 {
    /// The shortest digits that read back as the same float.
    fn push_to(&self, text: &mut Vec<u8>) {
        use std::io::Write;
        write!(text, "{self:?}").expect("a vector takes every write");
    }

    fn machine(&self) -> Machine {
        Machine::Float(*self)
    }
}

/// A decimal that is written already.
impl Entry for String {
    fn push_to(&self, text: &mut Vec<u8>) {
        text.extend_from_slice(self.as_bytes());
    }

    fn machine(&self) -> Machine {
        Machine::Neither
    }

    fn is_zero(&self) -> bool {
        self == "0.0"
    }

    fn width(&self) -> usize {
        self.len()
    }
}

/// As in `1.0-2.5j`, which Python and numpy read too.
impl<T: Entry> Entry for Complex<T> {
    fn push_to(&self, text: &mut Vec<u8>) {
        self.re.push_to(text);
        let middle = text.len();
        self.im.push_to(text);
        if text[middle] != b'-' {
            text.insert(middle, b'+');
        }
        text.push(b'j');
    }

    fn machine(&self) -> Machine {
        match (self.re.machine(), self.im.machine()) {
            (Machine::Float(re), Machine::Float(im)) => Machine::Complex(Complex::new(re, im)),
            _ => Machine::Neither,
        }
    }

    fn is_zero(&self) -> bool {
        self.re.is_zero() && self.im.is_zero()
    }

    fn width(&self) -> usize {
        self.re.width() + self.im.width()
    }
}

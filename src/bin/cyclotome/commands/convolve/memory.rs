//! Whether an exact convolution fits in memory.

use cyclotome::BigInt;
use cyclotome::memory::{self, Sizes};
use cyclotome::poly::Convolution;

use super::Job;
use crate::failure::Result;
use crate::input::IntegerList;
use crate::limits;

/// A bound on the bits of a sum of `summands` products.
pub fn product_bits(a_bits: u64, b_bits: u64, summands: usize) -> u64 {
    a_bits + b_bits + u64::from(summands.next_power_of_two().ilog2())
}

/// Refuses a product that would not fit.
pub fn require(job: &Job, a: &IntegerList, b: &IntegerList, modulus: Option<&BigInt>) -> Result {
    let (shapes, sizes) = ([&job.a_shape[..], &job.b_shape], [a, b].map(sizes));
    let bytes =
        |convolution: &Convolution| memory::poly_mul(shapes, sizes, convolution, modulus, job.args.algorithm);
    if job.args.verify {
        let full = job.args.pairing.describe(Convolution::new());
        limits::need_memory("the full product, which --verify checks,", bytes(&full)?)?;
    }
    limits::need_memory("the product", bytes(&job.convolution)?)
}

fn sizes(list: &IntegerList) -> Sizes {
    match list {
        IntegerList::Small(values) => {
            Sizes::new(values.iter().map(|value| (u64::BITS - value.unsigned_abs().leading_zeros()).into()))
        }
        IntegerList::Big(values) => Sizes::new(values.iter().map(BigInt::bits)),
    }
}

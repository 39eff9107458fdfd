//! Every threshold, named, with the benchmark that set it. None of them affects a result.

pub(crate) mod count;
pub(crate) mod fermat;
#[cfg(feature = "float")]
pub(crate) mod float;
pub(crate) mod gcd;
pub(crate) mod grid;
pub(crate) mod int;
pub(crate) mod kernel;
pub(crate) mod limbs;
pub(crate) mod poly;
pub(crate) mod series;
#[cfg(feature = "expr")]
pub(crate) mod sparse;
pub(crate) mod transform;

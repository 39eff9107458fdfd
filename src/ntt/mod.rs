//! Transforms over prime fields.
//!
//! A [`Plan`] serves any prime p under 2^64 and any length n that divides p − 1, in any number of
//! dimensions. With a root of unity w, it computes
//!
//! | Kind | Order of w | Transform | Pointwise products are products mod |
//! |---|---|---|---|
//! | cyclic | n | X_k = Σ a_j·w^(jk) | x^n − 1 |
//! | negacyclic | 2n | X_k = Σ a_j·w^(j(2k+1)) | x^n + 1 |
//!
//! Every length takes O(n log n) time, in vectors. Powers of two in bit-reversed order are the fastest.
//! Prime factors up to 127 have butterflies, and a length with a larger one takes Bluestein's chirp.
//! Many transforms under one plan go [end to end](Plan::forward_batch) or [side by side](PlanBuilder::columns).
//!
//! A [`Transform`] takes primes of any size and can stop early at leaves, as a [`Standard`] may.
//! [`primes`] finds the primes that have a given root. To multiply polynomials,
//! call [`poly`](crate::poly): it needs no plan, and takes any modulus.
//!
//! ```
//! use cyclotome::ntt::Plan;
//!
//! // (1 + 2x)·x³ mod x⁴ + 1 and 17
//! let plan = Plan::builder(&[4], 17u32).negacyclic().bit_reversed().build()?;
//! let (mut f, mut g) = ([1, 2, 0, 0], [0, 0, 0, 1]);
//! plan.forward(&mut f)?;
//! plan.forward(&mut g)?;
//! plan.mul_pointwise(&mut f, &g)?;
//! plan.inverse(&mut f)?;
//! assert_eq!(f, [15, 0, 0, 1]);
//! # Ok::<(), cyclotome::Error>(())
//! ```

mod bluestein;
mod columns;
mod direct;
mod four_step;
mod options;
mod pipeline;
mod plan;
mod stage;
mod standard;
mod tasks;
#[cfg(test)]
mod tests;
mod transform;
mod tuning;

pub use crate::modular::primes;
#[cfg(feature = "dynamic")]
pub(crate) use options::Options;
pub use plan::{Plan, PlanBuilder};
pub use standard::Standard;
pub use transform::{Element, Transform, TransformBuilder};

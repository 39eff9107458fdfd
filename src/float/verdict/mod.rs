//! The verdict on a floating result, whatever it is the result of.
//!
//! A check supplies the [`Truth`] to a proved distance, with the errors that a correct FFT would
//! make. A [`Comparison`] holds the result against it by a [`Rule`], [`Evidence`] tests what might
//! explain a failure, and a [`Report`] tells of both.

mod cause;
mod change;
mod compare;
mod damage;
mod evidence;
mod lost;
mod norm;
#[cfg(feature = "plot")]
mod plot;
mod printing;
mod report;
mod rule;
mod truth;

pub use cause::{Cause, Packing};
pub use change::Change;
pub(super) use compare::Comparison;
pub use damage::{Damage, Fault};
pub(super) use evidence::{CLEAR_GAIN, Evidence};
pub(super) use norm::Norm;
pub(super) use printing::Blur;
pub use report::{Entry, Report};
pub(super) use rule::{Rule, Tolerances};
pub(super) use truth::{Batch, Known, Truth};

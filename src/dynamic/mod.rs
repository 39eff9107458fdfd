//! Values whose ring is chosen at run time.

pub use crate::names::by_name;

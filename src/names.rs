//! The variants of enums, by the names under which they print.

use std::fmt::Display;
use std::str::FromStr;

use strum::{EnumMessage, VariantArray};

use crate::algorithm::Algorithm;
use crate::error::{Error, Result, invalid};

/// The variant that has this name or alias, in either case. `what` is how an error calls it. O(variants).
///
/// # Errors
///
/// [`Error::InvalidArgument`], which lists the names.
///
/// ```
/// # #[cfg(feature = "dynamic")] {
/// use cyclotome::{dynamic, poly::Mode};
///
/// assert_eq!(dynamic::by_name("the mode", "same-matlab"), Ok(Mode::SameMatlab));
/// # }
/// ```
pub fn by_name<T: Copy + Display + EnumMessage + VariantArray>(what: &'static str, name: &str) -> Result<T> {
    let is_named =
        |variant: &&T| variant.get_serializations().iter().any(|known| known.eq_ignore_ascii_case(name));
    T::VARIANTS.iter().find(is_named).copied().map_or_else(
        || {
            let names = Vec::from_iter(T::VARIANTS.iter().map(T::to_string)).join(", ");
            invalid(what, format_args!("{name:?}"), &format!("it must be one of {names}"))
        },
        Ok,
    )
}

/// Reads the name that `Display` gives, in either case; any other is [`Error::InvalidArgument`].
impl FromStr for Algorithm {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        by_name("the algorithm", name)
    }
}

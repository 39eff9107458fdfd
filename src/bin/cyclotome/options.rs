//! Values and options that several commands take. Every number may be an integer expression.

use std::fmt::Display;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Arg, ArgAction, ArgMatches, Command};
use cyclotome::expr::Formula;
use cyclotome::{BigInt, Error, dynamic};
use num_traits::{Signed, ToPrimitive};
use strum::{EnumMessage, VariantArray};

use crate::failure::{Failure, Result, refuse};
use crate::limits;

pub fn integer(text: &str) -> Result<BigInt> {
    if text.strip_suffix(".000").is_some_and(|whole| whole.parse::<u16>().is_ok()) {
        refuse!("its point may mark decimals or thousands: leave it out");
    }
    let integer = Formula::parse(text).and_then(|formula| formula.integer(None, &limits::context()));
    integer.map_err(Failure::new)
}

pub fn word(text: &str) -> Result<u64> {
    let value = integer(text)?;
    if value.is_negative() {
        refuse!("it must not be negative");
    }
    value.to_u64().ok_or_else(|| Failure::new("it is too large: the limit is 2^64 - 1"))
}

pub fn count(text: &str) -> Result<usize> {
    usize::try_from(word(text)?).map_err(|_| Failure::new("it is too large for this machine"))
}

#[derive(Clone, Debug, clap::Args)]
pub struct ModOption {
    /// Work modulo M, as in 10^9+7 or 2^64
    #[arg(long = "mod", value_name = "M", value_parser = modulus)]
    pub modulus: Option<BigInt>,
}

fn modulus(text: &str) -> Result<BigInt> {
    match integer(text)? {
        modulus if modulus.is_positive() => Ok(modulus),
        modulus => Err(Error::InvalidModulus { modulus }.into()),
    }
}

/// Values separated by commas, as in `64,64`.
#[derive(Clone, Debug)]
pub struct Counts<T = usize>(pub Vec<T>);

pub fn counts(text: &str) -> Result<Counts> {
    separated(text, count)
}

pub fn separated<T>(text: &str, read: impl Fn(&str) -> Result<T>) -> Result<Counts<T>> {
    let mut depth = 0;
    let is_outer_comma = |c| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        c == ',' && depth == 0
    };
    text.split(is_outer_comma).map(read).collect::<Result<_>>().map(Counts)
}

pub fn threads(text: &str) -> Result<usize> {
    match count(text)? {
        threads @ 1..=limits::MAX_THREADS => Ok(threads),
        _ => refuse!("it must be from 1 to {}", limits::MAX_THREADS),
    }
}

pub fn base(text: &str) -> Result<u32> {
    match integer(text)?.to_u32() {
        Some(base @ 2..=36) => Ok(base),
        _ => refuse!("it must be from 2 to 36"),
    }
}

/// A number of bytes, perhaps with a binary unit: `2^30`, `512M`, `1.5GiB`.
pub fn bytes(text: &str) -> Result<u64> {
    let number = text.trim_end_matches(|c: char| c.is_ascii_alphabetic());
    let unit = text[number.len()..].to_ascii_uppercase();
    let prefix = unit.strip_suffix("IB").or(unit.strip_suffix('B')).unwrap_or(&unit);
    let Some(power) = ["", "K", "M", "G", "T"].iter().position(|&known| known == prefix) else {
        refuse!("the unit must be K, M, G or T");
    };
    let amount = number.trim().parse::<f64>().or_else(|_| word(number).map(|amount| amount as f64))?;
    match (amount * 1024f64.powi(power as i32)) as u64 {
        0 => refuse!("it must be positive"),
        bytes => Ok(bytes),
    }
}

/// A variant of one of the library's enums, by its name.
pub fn named<T: Named>() -> impl TypedValueParser<Value = T> {
    named_except(None)
}

/// The same, with one variant not on offer.
pub fn named_except<T: Named>(excluded: Option<T>) -> impl TypedValueParser<Value = T> {
    let offered = T::VARIANTS.iter().filter(|&&variant| Some(variant) != excluded).map(|variant| {
        let (name, aliases) = variant.get_serializations().split_last().expect("every variant has a name");
        PossibleValue::new(name).aliases(aliases).help(variant.get_message())
    });
    PossibleValuesParser::new(offered).try_map(|name| dynamic::by_name::<T>("it", &name))
}

pub trait Named: Copy + PartialEq + Display + EnumMessage + VariantArray + Send + Sync {}

impl<T: Copy + PartialEq + Display + EnumMessage + VariantArray + Send + Sync> Named for T {}

/// Defines a flag that the reader and the writer both take, and a command shows once.
macro_rules! shared_flag {
    ($type:ident, $name:literal, $help:literal, conflicts = $conflicts:expr) => {
        #[derive(Clone, Copy, Debug)]
        pub struct $type(pub bool);

        impl clap::Args for $type {
            fn augment_args(command: Command) -> Command {
                if command.get_arguments().any(|arg| arg.get_id() == $name) {
                    return command;
                }
                let conflicts: &[&str] = &$conflicts;
                let flag = Arg::new($name).long($name).action(ArgAction::SetTrue);
                command.arg(flag.help($help).conflicts_with_all(conflicts))
            }

            fn augment_args_for_update(command: Command) -> Command {
                Self::augment_args(command)
            }
        }

        impl clap::FromArgMatches for $type {
            fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
                Ok(Self(matches.get_flag($name)))
            }

            fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
                Self::from_arg_matches(matches).map(|updated| *self = updated)
            }
        }
    };
}

shared_flag!(
    Descending,
    "descending",
    "Lists have the highest power first, as in numpy.polymul",
    conflicts = []
);
shared_flag!(
    Raw,
    "raw",
    "Files, standard input and an integer result are the little-endian bytes of a natural number",
    conflicts = ["input_base", "join", "decimal"]
);

//! The one reader: operands in, numbers out.

pub mod forms;
mod operand;

use std::sync::atomic::{AtomicUsize, Ordering};

use clap::ValueEnum;
use clap::builder::PossibleValue;
use cyclotome::BigInt;
use num_rational::Ratio;

use self::forms::{Digits, Document, Layout, Mark, Options, Parsed, Text};
pub use self::operand::Operand;
use crate::failure::{Failure, Result};
pub use crate::input::forms::{IntegerList, Numbers};
use crate::options::{self, Descending};

const HEADING: &str = "Reading";

/// A list or grid, row-major and never empty.
#[derive(Clone, Debug)]
pub struct Array<T> {
    /// The operand as messages name it.
    pub name: String,
    pub shape: Vec<usize>,
    pub data: T,
    /// The width of the floats that a `.npy` file held.
    pub float_bits: Option<u32>,
    /// The exponent in a polynomial's trailing O(…).
    pub order: Option<usize>,
}

impl<T> Array<T> {
    /// The entries of a list; a grid is refused.
    pub fn list(self) -> Result<T> {
        if self.shape.len() > 1 {
            let cause = format!("this is a grid of shape {:?}, but a list is needed", self.shape);
            return Err(Failure::new(cause).about(self.name).advise("choose with --column or --flat"));
        }
        Ok(self.data)
    }
}

/// Reads lists and grids.
#[derive(Debug, clap::Args)]
pub struct Reader {
    /// Read a table as a grid
    #[arg(long, conflicts_with_all = ["column", "flat"], help_heading = HEADING)]
    grid: bool,
    /// Read one column of a table, by header or counting from 1; repeat to give each operand its own
    #[arg(long, value_name = "NAME_OR_NUMBER", conflicts_with = "flat", help_heading = HEADING)]
    column: Vec<String>,
    /// Read a table or grid as one list, row after row
    #[arg(long, help_heading = HEADING)]
    flat: bool,
    /// The decimal mark, where 1,234 or 1.234 could be read two ways
    #[arg(long, value_name = "MARK", help_heading = HEADING)]
    decimal: Option<Mark>,
    #[command(flatten)]
    descending: Descending,
    #[arg(skip)]
    operands_read: AtomicUsize,
}

impl ValueEnum for Mark {
    fn value_variants<'a>() -> &'a [Self] {
        &[Self::Point, Self::Comma]
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(PossibleValue::new(if *self == Self::Point { "point" } else { "comma" }))
    }
}

impl Reader {
    /// For a command that takes only grids: a table then needs no `--grid`.
    pub fn expect_grids(&mut self) {
        self.grid = !self.flat;
    }

    pub fn integers(&self, operand: &Operand) -> Result<Array<IntegerList>> {
        self.read(operand, Document::integers)
    }

    /// [`Self::integers`], with `advice` for a good number that is no integer.
    pub fn integers_or(&self, operand: &Operand, advice: &'static str) -> Result<Array<IntegerList>> {
        self.read(operand, |document, options| {
            document.integers(options).map_err(|fault| match fault.kind {
                forms::Kind::Misfit if fault.advice.is_none() => fault.advise(advice),
                _ => fault,
            })
        })
    }

    pub fn fractions(&self, operand: &Operand) -> Result<Array<Vec<Ratio<BigInt>>>> {
        self.read(operand, Document::array)
    }

    /// NaN and infinity pass through.
    pub fn floats(&self, operand: &Operand) -> Result<Array<Vec<f64>>> {
        self.read(operand, Document::array)
    }

    pub fn numbers(&self, operand: &Operand) -> Result<Array<Numbers>> {
        self.read(operand, Document::numbers)
    }

    fn read<T>(
        &self,
        operand: &Operand,
        interpret: impl Fn(&Document, &Options) -> forms::Result<Parsed<T>>,
    ) -> Result<Array<T>> {
        let position = self.operands_read.fetch_add(1, Ordering::Relaxed);
        let layout = match self.column.get(position).or(self.column.last()) {
            Some(column) => Layout::Column(column.clone()),
            None if self.grid => Layout::Grid,
            None if self.flat => Layout::Flat,
            None => Layout::Unstated,
        };
        let (decimal, Descending(descending)) = (self.decimal, self.descending);
        let (name, Parsed { shape, data, float_bits, order, .. }) =
            operand.read(|document, origin, memory| {
                interpret(document, &Options { origin, layout: layout.clone(), decimal, descending, memory })
            })?;
        Ok(Array { name, shape, data, float_bits, order })
    }
}

/// Reads single integers.
#[derive(Debug, clap::Args)]
pub struct IntegerReader {
    /// The operands are digits in base N, from 2 to 36, with no prefix needed
    #[arg(long, value_name = "N", value_parser = options::base, help_heading = HEADING)]
    input_base: Option<u32>,
    /// Join an operand's digits however spaces, commas and line breaks cut them
    #[arg(long, help_heading = HEADING)]
    join: bool,
    /// The decimal mark, where 1,000 or 1.000 could be read two ways
    #[arg(long, value_name = "MARK", help_heading = HEADING)]
    decimal: Option<Mark>,
}

impl IntegerReader {
    pub fn integer(&self, operand: &Operand) -> Result<BigInt> {
        let digits = Digits { base: self.input_base, join: self.join };
        let (_, parsed) = operand.read(|document, origin, memory| {
            let options = Options {
                origin,
                layout: Layout::Unstated,
                decimal: self.decimal,
                descending: false,
                memory,
            };
            document.integer(&options, digits)
        })?;
        Ok(parsed.data)
    }
}

/// The text of an EXPR argument: itself, or standard input for `-`.
pub fn expression(argument: &str) -> Result<String> {
    if argument != "-" {
        return Ok(argument.to_owned());
    }
    let text = Text::decode(operand::standard_input()?);
    Ok(text.map_err(|fault| Failure::new(fault.message).about("standard input"))?.body)
}

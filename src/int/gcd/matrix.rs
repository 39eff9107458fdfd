//! Products of 2 × 2 matrices of long numbers, in which each entry is transformed once.

use crate::error::Result;
use crate::int::natural::{self, Signed};
use crate::int::tuning::PARALLEL_LIMBS;
use crate::int::wrapped::{Residue, suits_transform};
use crate::runtime::parallel;
use crate::spectral::LimbPlan;

pub(super) type Pair<'a> = [&'a [u64]; 2];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Form {
    /// a·x + b·y
    Sum,
    /// a·x − b·y
    Difference,
}

/// The form's value for each row (a, b) with each of the two columns (x, y).
pub(super) fn products(rows: &[Pair], columns: [Pair; 2], form: Form) -> Result<Vec<[Signed; 2]>> {
    let longest = |pairs: &[Pair]| pairs.as_flattened().iter().map(|entry| entry.len()).max().unwrap_or(0);
    let (row_len, column_len) = (longest(rows), longest(&columns));
    if !suits_transform(row_len, column_len) {
        let with_columns = |&row| Ok([plain(row, columns[0], form)?, plain(row, columns[1], form)?]);
        return rows.iter().map(with_columns).collect();
    }
    let plan = LimbPlan::wrapping(row_len + column_len + 1, [row_len, column_len], 2)?;
    let large = plan.limbs() >= PARALLEL_LIMBS;
    let transforms = |[x, y]: Pair, form| {
        let second = || if form == Form::Sum { plan.transform(y) } else { plan.transform_negated(y) };
        both(large, || plan.transform(x), second)
    };
    let columns = [transforms(columns[0], Form::Sum)?, transforms(columns[1], Form::Sum)?];
    let with_columns = |&row| {
        let [a, b] = transforms(row, form)?;
        let entry = |[x, y]: &[_; 2]| {
            Ok(Residue::new(&plan, |out| plan.dot(out, &[(&a, x), (&b, y)]))?.nearest_zero())
        };
        both(large, || entry(&columns[0]), || entry(&columns[1]))
    };
    rows.iter().map(with_columns).collect()
}

fn plain([a, b]: Pair, [x, y]: Pair, form: Form) -> Result<Signed> {
    let (mut first, second) = (natural::mul(a, x)?, natural::mul(b, y)?);
    if form == Form::Difference {
        return Ok(Signed::difference(first, &second));
    }
    natural::add(&mut first, &second);
    Ok(Signed { negative: false, magnitude: first })
}

fn both<T: Send>(
    large: bool,
    first: impl FnOnce() -> Result<T> + Send,
    second: impl FnOnce() -> Result<T> + Send,
) -> Result<[T; 2]> {
    let (first, second) = parallel::join(large, first, second);
    Ok([first?, second?])
}

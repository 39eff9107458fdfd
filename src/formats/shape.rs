//! The shape that the user gives to a file which has none.

use super::fault::{Result, fault};
use super::options::{Options, Pairs};

/// The shape of `len` entries. If they are the parts of complex numbers, a last axis of 2 holds those.
pub fn stated(len: usize, is_complex: bool, options: &Options) -> Result<Vec<usize>> {
    let Some(sizes) = &options.shape else { return Ok(vec![len]) };
    let known = sizes.iter().flatten().fold(1usize, |volume, &size| volume.saturating_mul(size));
    let fitted = |len: usize| {
        let rest = len.checked_div(known).filter(|rest| rest * known == len)?;
        (rest == 1 || sizes.contains(&None))
            .then(|| Vec::from_iter(sizes.iter().map(|size| size.unwrap_or(rest))))
    };
    let may_be_pairs = options.pairs == Pairs::Stated && !is_complex && len.is_multiple_of(2);
    let of_pairs = may_be_pairs.then(|| fitted(len / 2)).flatten().map(|shape| [shape, vec![2]].concat());
    of_pairs.or_else(|| fitted(len)).ok_or_else(|| {
        let sizes =
            Vec::from_iter(sizes.iter().map(|size| size.map_or("-1".into(), |size| size.to_string())));
        fault!("its {len} numbers do not fill the shape {}", sizes.join(","))
            .advise("repeat --shape to give each file its own; -1 stands for the size that is left")
    })
}

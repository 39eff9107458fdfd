//! A few linear equations.

use crate::expr::series::ring::SeriesRing;
use crate::expr::series::values::{Element, Vector};

/// The v with Σ row\[j\]·v\[j\] + row\[last\] = 0 for each row, if elimination finds a unit for every pivot.
pub fn solve(mut rows: Vec<Vector>, ring: &dyn SeriesRing) -> Option<Vec<Element>> {
    let count = rows.len();
    if let [row] = &rows[..] {
        let slope = Some(row.at(0)).filter(|slope| !ring.is_zero(slope))?;
        return Some(vec![ring.neg(&ring.mul(&row.at(1), &ring.inverse(&slope).ok()?))]);
    }
    for column in 0..count {
        let inverse = |row: usize| {
            let entry = Some(rows[row].at(column)).filter(|entry| !ring.is_zero(entry))?;
            Some((row, ring.inverse(&entry).ok()?))
        };
        let (pivot, inverse) = (column..count).find_map(inverse)?;
        let mut pivot = rows.swap_remove(pivot);
        ring.scale(&mut pivot, &inverse);
        for row in &mut rows {
            let factor = ring.neg(&row.at(column));
            ring.add_multiple(row, 0..count + 1, &pivot, 0, &factor);
        }
        rows.insert(column, pivot);
    }
    Some(rows.iter().map(|row| ring.neg(&row.at(count))).collect())
}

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
        if !ring.equals(&inverse, 1) {
            ring.scale(&mut pivot, &inverse);
        }
        for row in &mut rows {
            let factor = row.at(column);
            // No later step reads this column, or those before it.
            if !ring.is_zero(&factor) {
                ring.add_multiple(row, column + 1..count + 1, &pivot, column + 1, &ring.neg(&factor));
            }
        }
        rows.insert(column, pivot);
    }
    Some(rows.iter().map(|row| ring.neg(&row.at(count))).collect())
}

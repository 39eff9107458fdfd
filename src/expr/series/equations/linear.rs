//! A few linear equations.

use crate::expr::series::ring::SeriesRing;

/// The v with Σ row\[j\]·v\[j\] + row\[last\] = 0 for each row, if elimination finds a unit for every pivot.
pub fn solve<R: SeriesRing>(mut rows: Vec<Vec<R::Element>>, ring: &R) -> Option<Vec<R::Element>> {
    for column in 0..rows.len() {
        let inverse = |row: usize| Some((row, ring.div(&ring.one(), &rows[row][column]).ok()?));
        let (pivot, inverse) =
            (column..rows.len()).filter(|&row| !ring.is_zero(&rows[row][column])).find_map(inverse)?;
        let pivot = Vec::from_iter(rows.swap_remove(pivot).iter().map(|c| ring.mul(c, &inverse)));
        for row in &mut rows {
            let factor = row[column].clone();
            row.iter_mut().zip(&pivot).for_each(|(c, own)| ring.sub_assign(c, &ring.mul(&factor, own)));
        }
        rows.insert(column, pivot);
    }
    Some(rows.iter().map(|row| ring.neg(&row[row.len() - 1])).collect())
}

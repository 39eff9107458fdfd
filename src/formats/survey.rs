//! What the rows of a table have in common, and where they differ.

use super::cells::Cell;
use super::fault::{Fault, Result, fault};
use super::number::short_integer;

/// Where a row's entries lie among its cells.
#[derive(Clone, Copy, Default)]
pub struct Extent {
    pub offset: usize,
    pub leading: usize,
    pub entries: usize,
    pub trailing: usize,
    /// The offset of the first trailing cell.
    pub end: usize,
}

/// What the rows have in common, gathered as they are read.
#[derive(Default)]
pub struct Survey {
    pub rows: usize,
    pub first: Extent,
    pub last: Extent,
    pub widest: usize,
    /// The first row that has not as many entries as the first.
    pub uneven: Option<Extent>,
    /// The row with the fewest entries among those that end in empty cells and are not the last.
    shortest: Option<Extent>,
    /// Some row before the last does not end in exactly one separator.
    pub has_closed_row: bool,
    pub first_index: Option<i64>,
    /// The first row that does not start with the next index of a b-file.
    pub misnumbered: Option<usize>,
    /// An entry such as the 000 of 1,000.
    pub thousands: Option<usize>,
}

impl Survey {
    #[inline]
    pub fn add(&mut self, row: Extent) -> Result<()> {
        if self.rows == 0 {
            self.first = row;
        } else {
            let previous = self.last;
            self.has_closed_row |= previous.trailing != 1;
            if previous.trailing > 0
                && self.shortest.is_none_or(|shortest| previous.entries < shortest.entries)
            {
                self.shortest = Some(previous);
            }
            if row.leading != self.first.leading {
                return Err(hole(if row.leading > self.first.leading {
                    row.offset
                } else {
                    self.first.offset
                }));
            }
            if row.entries != self.first.entries {
                self.uneven.get_or_insert(row);
            }
        }
        self.widest = self.widest.max(row.entries);
        self.last = row;
        self.rows += 1;
        Ok(())
    }

    #[inline]
    pub fn add_index(&mut self, cell: Cell) {
        if self.misnumbered.is_none() {
            let index = short_integer(cell.text);
            self.first_index = self.first_index.or(index);
            if index.is_none() || index != self.first_index.map(|first| first + self.rows as i64) {
                self.misnumbered = Some(cell.offset);
            }
        }
    }

    /// An empty cell at the end of a row, in a column that other rows fill.
    pub fn hole_at_end(&self) -> Option<usize> {
        let is_hole = |row: &Extent| row.entries < self.widest && row.entries + row.trailing >= self.widest;
        self.shortest.filter(is_hole).map(|row| row.end)
    }
}

pub fn hole(offset: usize) -> Box<Fault> {
    fault!("an empty cell leaves a hole in the data").at(offset).advise("write 0 there, or close the gap")
}

pub fn uneven(row: &Extent, expected: usize) -> Box<Fault> {
    fault!("this row has {} entries, but the first has {expected}", row.entries).at(row.offset)
}

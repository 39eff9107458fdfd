//! Settles which row of a table names its columns, and whether its first columns name its rows.

use super::cells::{BLANKS, Cells};
use super::fault::Result;
use super::number::is_number;
use super::options::{Header, Layout, Options, Origin};
use super::text::plain;
use super::titles::{self, Row, stands_for_number};

/// The top of a table.
pub struct Head<'a> {
    /// The rows above the data; the last may be a header.
    pub titles: Vec<Row<'a>>,
    /// The first few rows of data, at least one.
    pub data: Vec<Row<'a>>,
    /// How many columns at the left name the rows.
    pub index_columns: usize,
    /// The first row of data may as well be the header that pandas gives to unnamed columns.
    pub is_doubtful: bool,
}

impl<'a> Head<'a> {
    pub fn read(cells: Cells<'a>, separator: u8, options: &Options) -> Result<Self> {
        let (titles, data) = titles::split(cells, separator, options)?;
        let mut head = Self { titles, data, index_columns: 0, is_doubtful: false };
        if options.origin == Origin::Literal {
            return Ok(head);
        }
        let wanted = match &options.layout {
            Layout::Column(name) if !is_number(name) => Some(&**name),
            _ => None,
        };
        if options.header == Header::Absent {
            head.start_data_at(head.titles.iter().position(|row| row.width() > 0));
        } else if let Layout::Column(column) = &options.layout {
            head.start_data_at(head.first_row_under(column));
        }
        if head.count_index_columns(options) == 0 && head.data.len() > 1 {
            head.weigh_first_row(wanted, separator, options);
        }
        head.index_columns = head.count_index_columns(options);
        // R leaves out the corner of the header.
        let width = head.data[0].cells.len();
        if let Some(header) = head.titles.last_mut().filter(|header| header.cells.len() < width)
            && head.index_columns > 0
        {
            header.cells.insert(0, "");
        }
        Ok(head)
    }

    fn start_data_at(&mut self, title: Option<usize>) {
        self.data.splice(..0, self.titles.drain(title.unwrap_or(self.titles.len())..));
    }

    /// Among the titles, a row of data with a label: one that stands under the header of the column that
    /// is `wanted`, and has a number there, a damaged one or none.
    fn first_row_under(&self, wanted: &str) -> Option<usize> {
        let mut titles = self.titles.iter().enumerate();
        let (at, column) = match wanted.parse::<usize>() {
            Ok(number) => {
                (titles.position(|(_, row)| row.width() == self.data[0].width())?, number.checked_sub(1)?)
            }
            Err(_) => titles.rev().find_map(|(at, row)| Some((at, named(row, wanted).next()?)))?,
        };
        let is_data = |index: usize| {
            let cells = &self.titles[index].cells;
            let Some(cell) = cells.get(column).filter(|_| cells.len() == self.titles[at].cells.len()) else {
                return false;
            };
            let is_damaged = cell.is_empty() || cell.split(' ').any(is_number);
            let is_labelled = column > 0 && !cells[0].is_empty() && index + 1 == self.titles.len();
            is_number(cell) && !is_number(wanted) || is_labelled && is_damaged
        };
        (at + 1..self.titles.len()).find(|&index| is_data(index))
    }

    /// Makes a header of the first row, though it has numbers, where the options say so.
    fn weigh_first_row(&mut self, wanted: Option<&str>, separator: u8, options: &Options) {
        let (first, width) = (&self.data[0], self.data[0].width());
        let is_numbered = first.counts_up_from(0);
        // Between blanks, the words of a title pass for cells.
        let may_be_title =
            separator == BLANKS && is_numbered && width > 1 && options.header != Header::Unstated;
        if self
            .titles
            .last()
            .is_some_and(|title| title.width() == width || title.width() > width && !may_be_title)
        {
            return;
        }
        let names = |name| {
            named(first, name).next().is_some()
                && self.titles.iter().all(|row| named(row, name).next().is_none())
        };
        match options.header {
            Header::Absent => {}
            Header::Present => self.titles.push(self.data.remove(0)),
            Header::Numbered if is_numbered => self.titles.push(self.data.remove(0)),
            _ if wanted.is_some_and(names) => self.titles.push(self.data.remove(0)),
            _ => {
                self.is_doubtful = is_numbered
                    && (separator != BLANKS && first.cells.len() == width
                        || options.origin == Origin::Spreadsheet)
            }
        }
    }

    /// An empty corner marks an index. R has no corner, but quotes the names of rows.
    fn count_index_columns(&self, options: &Options) -> usize {
        let first = &self.data[0];
        let width = first.cells.len();
        let is_name = |name: &str| name.bytes().all(|byte| byte.is_ascii_digit()) || !stands_for_number(name);
        let are_quoted =
            self.data.iter().all(|row| row.quoted > 0 && !row.cells[0].is_empty() && is_name(row.cells[0]));
        match self.titles.last() {
            _ if width == 1 => 0,
            None => (are_quoted && first.quoted == 1 && self.counts_from(1)).into(),
            Some(header) if header.cells.len() + 1 == width && !header.cells[0].is_empty() => {
                let is_from_r =
                    are_quoted && header.quoted + 1 == width && (first.quoted == 1 || self.counts_from(1));
                (is_from_r || options.header == Header::Present && self.may_lack_corner()).into()
            }
            Some(last) => {
                let corner = |header: &Row| {
                    let len = header.cells.iter().take_while(|name| name.is_empty()).count();
                    let names_the_rest = len < header.width() && header.width() >= first.width();
                    names_the_rest.then_some(len)
                };
                // The last title may be a row of units below the header.
                let headers = self.titles.iter().rev().take(if last.follows_blank { 1 } else { 2 });
                let len = headers.filter(|row| row.cells[0] != "-").filter_map(corner).min().unwrap_or(0);
                let is_filled = |row: &Row| row.cells.iter().take(len).any(|name| !name.is_empty());
                if self.data.iter().any(is_filled) { len } else { 0 }
            }
        }
    }

    fn counts_from(&self, start: usize) -> bool {
        self.data.len() > 1 && (start..).zip(&self.data).all(|(index, row)| row.cells[0] == index.to_string())
    }

    /// Whether the last title may be a header with no name for a first column that counts the rows, as
    /// R and pandas print it. Two columns that count from 0 have the same values as a b-file.
    pub fn may_lack_corner(&self) -> bool {
        let first = &self.data[0];
        let is_short =
            |header: &Row| header.cells.len() + 1 == first.width() && header.width() == header.cells.len();
        self.titles.last().is_some_and(is_short)
            && !first.follows_blank
            && (self.counts_from(1) || self.counts_from(0) && first.width() > 2)
    }
}

/// The columns that `header` calls `name`, without regard to case, spacing or underscores.
pub fn named(header: &Row, name: &str) -> impl Iterator<Item = usize> {
    let simplified = |name: &str| -> String {
        name.chars().filter(|&c| c != '_' && !c.is_whitespace()).flat_map(char::to_lowercase).collect()
    };
    let name = simplified(&plain(name));
    (0..header.cells.len()).filter(move |&column| simplified(header.cells[column]) == name)
}

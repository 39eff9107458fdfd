//! Rows and columns of numbers: plain lists, b-files and spreadsheets.

use super::cells::{BLANKS, Cell, Cells, find_separator};
use super::fault::{Fault, Result, fault, quoted};
use super::header::{Head, named};
use super::number::{Custom, Numerals, continues_thousands, is_number, short_integer};
use super::options::{CHOOSE_LAYOUT, Header, Layout, Options, Origin};
use super::parsed::{Parsed, checked_shape, skipped_note};
use super::scalar::{Scalar, pad, push, word};
use super::text::Text;
use super::titles::{Row, stands_for_number};

pub fn read<T: Scalar>(text: &Text, options: &Options) -> Result<Parsed<Vec<T>>> {
    let (separator, start) = find_separator(&text.body, options);
    let Head { titles, data: first_rows, has_row_names, is_doubtful } =
        Head::read(Cells::new(&text.body, start, separator), separator, options)?;
    let mut notes = Vec::new();
    if let Some(title) = titles.iter().find(|row| row.width() > 0) {
        if options.origin == Origin::Literal {
            return Err(fault!("{} is not a number", quoted(title.cells[title.width() - 1])).at(title.offset));
        }
        notes.push(skipped_note(&text.body[title.offset..first_rows[0].offset]));
    }
    if let [.., header, empty] = &titles[..]
        && empty.width() == 0
        && header.width() == first_rows[0].width()
    {
        return Err(hole(empty.offset));
    }
    let custom = match separator {
        b',' => Custom::Thousands,
        b';' => Custom::DecimalComma { has_commas: text.body[first_rows[0].offset..].contains(',') },
        // Quotes around a lone cell protect it from a comma.
        BLANKS if text.body.contains('"') => Custom::Thousands,
        _ => Custom::Unknown,
    };
    let cells = Cells::new(&text.body, first_rows[0].offset, separator);
    let mut table = Table {
        text,
        options,
        separator,
        cells,
        numerals: Numerals::new(custom, options),
        has_row_names,
        is_bfile: false,
        blank_line: None,
        notes,
    };
    let column = match &options.layout {
        Layout::Column(wanted) => table.find_column(wanted, &titles, &first_rows)?,
        _ => None,
    };
    table.blank_line =
        Some(first_rows[0].offset).filter(|_| first_rows[0].follows_blank && !titles.is_empty());
    let mut parsed = match column {
        Some(column) => table.column(column, titles.last()),
        None => table.whole(titles.last()),
    }
    .map_err(|fault| advised(fault, &first_rows, column.is_none() && options.origin != Origin::Literal))?;
    let is_one_column = first_rows.iter().all(|row| row.cells.len() == 1);
    if let Some(offset) = table.blank_line.filter(|_| is_one_column && options.origin == Origin::Spreadsheet)
    {
        let line = text.place(offset).0 - 1;
        table
            .notes
            .push(format!("line {line} is blank and was skipped; if it is an empty cell, write 0 there"));
    }
    if is_doubtful && !table.is_bfile {
        let note = "the first row was read as data, but may be the header that pandas writes";
        table.notes.push(format!("{note}; --header and --no-header decide"));
    }
    if has_row_names && column.is_none() {
        table.notes.push("the first column names the rows, and was left out".into());
    }
    if table.numerals.has_doubt {
        table.notes.push("commas were read as decimal marks; --decimal point says otherwise".into());
    }
    parsed.notes = table.notes;
    Ok(parsed)
}

/// Says what to do about words in the first row of a table that is read whole.
fn advised(fault: Box<Fault>, first_rows: &[Row], is_whole_file: bool) -> Box<Fault> {
    let second = first_rows.get(1);
    let is_in_first_row = fault.offset.is_some_and(|offset| second.is_none_or(|row| offset < row.offset));
    match second {
        _ if !is_whole_file || !is_in_first_row || fault.advice.is_some() || first_rows[0].is_numeric() => {
            fault
        }
        Some(row) if !row.is_numeric() => fault.advise("choose a column of numbers with --column"),
        _ => fault.advise("if the line is a title, put # before it"),
    }
}

struct Table<'a> {
    text: &'a Text,
    options: &'a Options,
    separator: u8,
    cells: Cells<'a>,
    numerals: Numerals,
    has_row_names: bool,
    is_bfile: bool,
    /// The first row that stands below a blank line.
    blank_line: Option<usize>,
    notes: Vec<String>,
}

/// Where a row's entries lie among its cells.
#[derive(Clone, Copy, Default)]
struct Extent {
    offset: usize,
    leading: usize,
    entries: usize,
    trailing: usize,
    /// The offset of the first trailing cell.
    end: usize,
}

/// What the rows have in common, gathered as they are read.
#[derive(Default)]
struct Survey {
    rows: usize,
    first: Extent,
    last: Extent,
    widest: usize,
    /// The first row that has not as many entries as the first.
    uneven: Option<Extent>,
    /// The row with the fewest entries among those that end in empty cells and are not the last.
    shortest: Option<Extent>,
    /// Some row before the last does not end in exactly one separator.
    has_closed_row: bool,
    first_index: Option<i64>,
    /// The first row that does not start with the next index of a b-file.
    misnumbered: Option<usize>,
    /// An entry such as the 000 of 1,000.
    thousands: Option<usize>,
}

impl Survey {
    #[inline]
    fn add(&mut self, row: Extent) -> Result<()> {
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
    fn add_index(&mut self, cell: Cell) {
        if self.misnumbered.is_none() {
            let index = short_integer(cell.text);
            self.first_index = self.first_index.or(index);
            if index.is_none() || index != self.first_index.map(|first| first + self.rows as i64) {
                self.misnumbered = Some(cell.offset);
            }
        }
    }

    /// An empty cell at the end of a row, in a column that other rows fill.
    fn hole_at_end(&self) -> Option<usize> {
        let is_hole = |row: &Extent| row.entries < self.widest && row.entries + row.trailing >= self.widest;
        self.shortest.filter(is_hole).map(|row| row.end)
    }
}

fn hole(offset: usize) -> Box<Fault> {
    fault!("an empty cell leaves a hole in the data").at(offset).advise("write 0 there, or close the gap")
}

fn uneven(row: &Extent, expected: usize) -> Box<Fault> {
    fault!("this row has {} entries, but the first has {expected}", row.entries).at(row.offset)
}

impl Table<'_> {
    /// Reads every entry, row after row.
    fn entries<T: Scalar>(&mut self) -> Result<(Vec<T>, Survey)> {
        let (mut entries, mut survey, mut empty_row) = (Vec::new(), Survey::default(), None);
        while let Some(follows_blank) = self.cells.next_row() {
            let mut row = Extent { offset: self.cells.offset(), ..Extent::default() };
            let mut previous = "";
            for cell in (&mut self.cells).skip(self.has_row_names.into()) {
                if cell.text.is_empty() {
                    row.end = if row.trailing == 0 { cell.offset } else { row.end };
                    *(if row.entries == 0 { &mut row.leading } else { &mut row.trailing }) += 1;
                    continue;
                }
                if let Some(offset) = empty_row.or((row.trailing > 0).then_some(row.end)) {
                    return Err(hole(offset));
                }
                if row.entries == 0 {
                    survey.add_index(cell);
                } else if cell.text.len() == 3 && continues_thousands(previous, cell.text) {
                    survey.thousands.get_or_insert(cell.offset);
                }
                push(&mut entries, self.numerals.read(cell.text, cell.offset)?, self.options.memory)?;
                row.entries += 1;
                previous = cell.text;
            }
            if row.entries == 0
                && self.has_row_names
                && !self.text.body[row.offset..].starts_with(char::from(self.separator))
            {
                return Err(hole(row.offset));
            } else if row.entries == 0 {
                empty_row.get_or_insert(row.offset);
                continue;
            }
            if follows_blank {
                self.blank_line.get_or_insert(row.offset);
            }
            survey.add(row)?;
            // Below a row of one entry there is no b-file, so indices need no checking.
            while row.entries == 1
                && !self.has_row_names
                && let (offset, Some(value)) = (self.cells.offset(), self.cells.integer_line())
            {
                push(&mut entries, word(value, offset)?, self.options.memory)?;
                survey.add(Extent { offset, entries: 1, ..Extent::default() })?;
            }
        }
        Ok((entries, survey))
    }

    fn whole<T: Scalar>(&mut self, header: Option<&Row>) -> Result<Parsed<Vec<T>>> {
        let (entries, survey) = self.entries::<T>()?;
        let (rows, width, layout) = (survey.rows, survey.first.entries, &self.options.layout);
        if rows == 0 {
            return Err(fault!("there are no numbers here, below the header"));
        } else if rows == 1 && survey.first.leading > 0 && header.is_none() {
            return Err(hole(survey.first.offset));
        }
        if *layout != Layout::Grid && self.lines_continue(&survey, header) {
            return self.list(entries, &survey);
        }
        if let Some(offset) = survey.hole_at_end() {
            return Err(hole(offset));
        }
        if let Some(shape) = declared_shape(&self.text.heading, entries.len())? {
            return Parsed::grid(entries, shape, self.options);
        }
        let is_spaced = matches!(self.separator, BLANKS | b'\t');
        let has_pairs = is_spaced && !self.has_row_names && width == 2 && survey.uneven.is_none();
        let may_be_bfile = has_pairs && (rows > 1 || self.text.heading.starts_with("b-file"));
        match (layout, survey.uneven, survey.first_index) {
            (Layout::Flat, ..) => self.list(entries, &survey),
            (Layout::Grid, Some(row), _) => Err(uneven(&row, width)),
            (Layout::Grid, None, _) => Parsed::grid(entries, vec![rows, width], self.options),
            (_, _, Some(first)) if may_be_bfile && survey.misnumbered.is_none() => self.bfile(entries, first),
            _ if rows == 1 || survey.widest == 1 => self.list(entries, &survey),
            (Layout::Column(name), ..) => Err(fault!("no header names a column {}", quoted(name))),
            (_, Some(row), _) => Err(uneven(&row, width).advise("if the rows are one list, pass --flat")),
            _ if self.separator == b','
                && width == 2
                && !self.has_row_names
                && header.is_none_or(|row| row.width() == 1) =>
            {
                let readings = "of 2 columns, or one column with decimal commas (--decimal comma)";
                Err(fault!("this is a table {readings}").advise(CHOOSE_LAYOUT))
            }
            _ => Err(match survey.misnumbered.filter(|_| may_be_bfile && survey.first_index.is_some()) {
                Some(offset) => fault!("this table is not a b-file, whose indices count up by 1").at(offset),
                None => fault!("this is a table of {rows} rows and {width} columns"),
            }
            .advise(CHOOSE_LAYOUT)),
        }
    }

    /// Whether the lines end in commas because one list runs on, and not because a table has an empty column.
    fn lines_continue(&self, survey: &Survey, header: Option<&Row>) -> bool {
        if self.separator != b',' || survey.rows == 1 || survey.has_closed_row {
            return false;
        }
        let cells = |row: &Extent| row.entries + row.trailing;
        let is_rectangle = cells(&survey.first) == cells(&survey.last)
            && survey.uneven.is_none_or(|row| row.offset == survey.last.offset);
        let has_header = header.is_some_and(|row| row.cells.len() == cells(&survey.first) && row.width() > 1);
        let is_typed = self.text.body[survey.first.offset..survey.first.end].trim_end().contains(", ");
        !is_rectangle || !has_header && (is_typed || self.options.layout == Layout::Flat)
    }

    fn list<T: Scalar>(&self, entries: Vec<T>, survey: &Survey) -> Result<Parsed<Vec<T>>> {
        let may_group = matches!(self.separator, b',' | BLANKS) && self.options.layout != Layout::Flat;
        if let Some(offset) = survey.thousands.filter(|_| may_group) {
            return Err(fault!("this may be an entry, or the thousands of the entry before it")
                .at(offset)
                .advise("remove the marks between thousands, or pass --flat if each group is an entry"));
        }
        Ok(Parsed::list(entries, self.options))
    }

    fn bfile<T: Scalar>(&mut self, mut pairs: Vec<T>, first: i64) -> Result<Parsed<Vec<T>>> {
        let mut is_value = true;
        pairs.retain(|_| {
            is_value = !is_value;
            is_value
        });
        let (zeros, last) = (first.max(0), first + pairs.len() as i64 - 1);
        let len = zeros as u128 + pairs.len() as u128;
        pad(&mut pairs, len, self.options.memory)?;
        pairs.rotate_right(zeros as usize);
        self.is_bfile = true;
        let hint = if first > 0 { "; --column 2 reads the values alone" } else { "" };
        self.notes.push(format!("read as a b-file, with the exponents {first} to {last}{hint}"));
        let order = Some(pairs.len());
        Ok(Parsed { order, poles: first.min(0).unsigned_abs(), ..Parsed::ascending(pairs) })
    }

    /// The position of a column, or `None` if this is no table to choose from.
    fn find_column(&mut self, wanted: &str, titles: &[Row], data: &[Row]) -> Result<Option<usize>> {
        let width = data.iter().map(Row::width).max().unwrap_or(0);
        let heading = Row::read(&mut Cells::new(&self.text.heading, 0, self.separator));
        let fits = |row: &&Row| self.separator != BLANKS || row.width() == width;
        let headers = || titles.iter().rev().chain(&heading).filter(fits);
        let header = titles.last().filter(fits).filter(|row| row.width() > 1);
        let is_table = width > 1 && (data.len() > 1 || header.is_some());
        if let Ok(number) = wanted.parse::<usize>()
            && is_table
            && (1..=width).contains(&number)
        {
            match header.and_then(|header| named(header, wanted).next()) {
                Some(column) if matches!(self.options.header, Header::Present | Header::Numbered) => {
                    return Ok(Some(column));
                }
                Some(column) if column != number - 1 => self.notes.push(format!(
                    "column {number} was counted from the left; with --header it is the one named {number}"
                )),
                _ => {}
            }
            return Ok(Some(number - 1));
        }
        for row in headers() {
            let mut matches = named(row, wanted);
            match (matches.next(), matches.next()) {
                (Some(_), Some(_)) => {
                    let message = format!("two columns are named {}", quoted(wanted));
                    return Err(Fault::new(message).advise("give --column a number, counting from 1"));
                }
                (Some(column), None) => return Ok(Some(column)),
                _ => {}
            }
        }
        if is_table && wanted.parse::<usize>().is_ok() {
            return Err(fault!("there is no column {wanted}: they run from 1 to {width}"));
        }
        // A spreadsheet's lone column under another name is not the one that was asked for.
        let is_misnamed = self.options.origin == Origin::Spreadsheet && width == 1 && wanted != "1";
        if let Some(header) = header.filter(|_| is_table).or(titles.last().filter(|_| is_misnamed)) {
            let names: Vec<String> = header.cells.iter().take(20).map(|name| quoted(name)).collect();
            return Err(
                fault!("there is no column {} among {}", quoted(wanted), names.join(", ")).at(header.offset)
            );
        }
        if self.options.origin != Origin::Literal {
            self.notes
                .push(format!("there is no column {} to choose, so all of it was read", quoted(wanted)));
        }
        Ok(None)
    }

    fn column<T: Scalar>(&mut self, column: usize, header: Option<&Row>) -> Result<Parsed<Vec<T>>> {
        let (mut entries, mut empty, mut expected) = (Vec::new(), None, None);
        let mut has_numeric_labels = true;
        while let Some(follows_blank) = self.cells.next_row() {
            let mut row = Extent { offset: self.cells.offset(), ..Extent::default() };
            self.blank_line = self.blank_line.or(follows_blank.then_some(row.offset));
            let (mut chosen, mut cell_count) = (None, 0);
            for (index, cell) in (&mut self.cells).enumerate() {
                cell_count = index + 1;
                if cell.text.is_empty() {
                    continue;
                }
                if index == 0
                    && column > 0
                    && is_summary(cell.text, has_numeric_labels && !entries.is_empty())
                {
                    let message = format!("the row {} does not look like data", quoted(cell.text));
                    return Err(Fault::new(message).at(cell.offset).advise("delete it, or put # before it"));
                } else if index == 0 && has_numeric_labels {
                    has_numeric_labels = is_number(cell.text)
                        || stands_for_number(cell.text) && !cell.text.contains(char::is_alphabetic);
                }
                row.entries = index + 1;
                chosen = if index == column { Some(cell) } else { chosen };
            }
            has_numeric_labels &= !self.text.body[row.offset..].starts_with(char::from(self.separator));
            // A row with cells too many, or too few where none can be empty, has shifted its columns.
            let named = header.filter(|_| self.separator != BLANKS).map(|header| header.cells.len());
            let expected = *expected.get_or_insert(named.filter(|&named| named > 1).unwrap_or(cell_count));
            if row.entries > expected || self.separator == BLANKS && row.entries < expected {
                return Err(uneven(&row, expected));
            }
            match (chosen, empty) {
                (None, _) => empty = empty.or(Some(row.offset)),
                (Some(_), Some(offset)) => return Err(hole(offset)),
                (Some(cell), None) => {
                    push(&mut entries, self.numerals.read(cell.text, cell.offset)?, self.options.memory)?
                }
            }
        }
        if entries.is_empty() {
            return Err(fault!("column {} is empty", column + 1));
        }
        Ok(Parsed::list(entries, self.options))
    }
}

/// Whether a row with this first cell is a total rather than data.
fn is_summary(label: &str, others_are_numbers: bool) -> bool {
    let is_total = || {
        ["total", "totals", "sum", "grand total"]
            .iter()
            .any(|word| label.trim_end_matches(':').eq_ignore_ascii_case(word))
    };
    label.starts_with(char::is_alphabetic) && (is_total() || others_are_numbers && !stands_for_number(label))
}

/// The shape in a comment such as `# shape 2 3 4`, which is written above grids of three axes or more.
fn declared_shape(heading: &str, len: usize) -> Result<Option<Vec<usize>>> {
    let sizes = heading.strip_prefix("shape ").map(|sizes| sizes.split(' ').map(str::parse).collect());
    let Some(Ok::<Vec<u64>, _>(sizes)) = sizes else { return Ok(None) };
    match checked_shape(&sizes)? {
        (shape, volume) if volume == len as u128 => Ok(Some(shape)),
        (shape, _) => Err(fault!("the comment gives the shape {shape:?}, but there are {len} entries")),
    }
}

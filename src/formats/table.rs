//! Rows and columns of numbers: plain lists, b-files and spreadsheets.

use super::bfile;
use super::cells::{BLANKS, Cell, Cells, find_separator};
use super::fault::{Fault, Result, fault, quoted};
use super::header::{Head, named};
use super::number::{Custom, Numerals, continues_thousands, is_number, shown_mark};
use super::options::{Header, Layout, Mark, Options, Origin, Pairs};
use super::parsed::{Parsed, checked_shape, skipped_note};
use super::scalar::{Scalar, push, word};
use super::survey::{Extent, Survey, hole, uneven};
use super::text::Text;
use super::titles::{Row, stands_for_number};

pub fn read<T: Scalar>(text: &Text, options: &Options) -> Result<Parsed<Vec<T>>> {
    let (separator, start) = find_separator(&text.body, options);
    let head = Head::read(Cells::new(&text.body, start, separator), separator, options)?;
    let is_bfile = bfile::is_declared(text, options);
    let may_lack_corner = head.may_lack_corner() && head.index_columns == 0 && !is_bfile;
    let Head { titles, data: first_rows, index_columns, is_doubtful } = head;
    let mut notes = Vec::new();
    if let Some(title) = titles.iter().find(|row| row.width() > 0) {
        if options.origin == Origin::Literal {
            return Err(fault!("{} is not a number", quoted(title.cells[title.width() - 1])).at(title.offset));
        }
        notes.push(skipped_note(&text.body[title.offset..first_rows[0].offset]));
    }
    let width = first_rows[0].width();
    match &titles[..] {
        [.., header, empty] if empty.width() == 0 && header.width() == width => {
            return Err(hole(empty.offset));
        }
        [empty] if empty.width() == 0 && first_rows[0].cells.len() == 1 => return Err(hole(empty.offset)),
        _ => {}
    }
    let cells = Cells::new(&text.body, first_rows[0].offset, separator);
    let custom = match separator {
        b',' => Custom::Thousands,
        b';' | b'\t' if text.body.contains([',', '.']) => Custom::Regional(decimal_mark(cells.clone())),
        // Quotes around a lone cell protect it from a comma.
        BLANKS if text.body.contains('"') => Custom::Thousands,
        _ => Custom::Unknown,
    };
    let mut table = Table {
        text,
        options,
        separator,
        cells,
        numerals: Numerals::new(custom, options),
        index_columns,
        is_bfile,
        // With --flat, a blank line is no cell.
        has_blank_cells: options.origin == Origin::Spreadsheet
            && options.layout != Layout::Flat
            && !text.heading.starts_with("shape ")
            && first_rows.iter().all(|row| row.cells.len() == 1),
    };
    let column = match &options.layout {
        Layout::Column(wanted) => table.find_column(wanted, &titles, &first_rows)?,
        _ => None,
    };
    // A blank line below a comment was typed.
    if !titles.is_empty() || text.heading.is_empty() {
        table.refuse_blank_cell(first_rows[0].offset)?;
    }
    if let Some(header) = titles.last().filter(|_| may_lack_corner && column.is_none()) {
        return Err(fault!(
            "this may be a title, or a header above rows whose first column only counts them"
        )
        .at(header.offset)
        .advise("pass --header to leave that column out, or put # before a title"));
    }
    let mut parsed = match column {
        Some(column) => table.column(column, titles.last()),
        None => table.whole(titles.last()),
    }
    .map_err(|fault| advised(fault, &first_rows, column.is_none() && options.origin != Origin::Literal))?;
    if is_doubtful && parsed.span.known.is_none() {
        let note = "the first row was read as data, but may be the header that pandas writes";
        notes.push(format!("{note}; --header and --no-header decide"));
    }
    let has_two_columns = width == index_columns + 2 && first_rows.len() > 1 && !is_bfile;
    if has_two_columns
        && options.pairs == Pairs::Likely
        && matches!(options.layout, Layout::Grid | Layout::Flat)
    {
        notes.push("both columns were read as real numbers; --pairs reads \"re im\" columns".into());
    }
    match &options.layout {
        _ if column.is_some() => {}
        _ if index_columns == 1 => notes.push("the first column names the rows, and was left out".into()),
        _ if index_columns > 1 => {
            notes.push(format!("{index_columns} columns name the rows, and were left out"))
        }
        Layout::Column(wanted) if options.origin != Origin::Literal => {
            notes.push(format!("there is no column {} to choose, so all of it was read", quoted(wanted)));
        }
        _ => {}
    }
    parsed.notes.splice(..0, notes);
    Ok(parsed)
}

/// The decimal mark of the first number that shows one.
fn decimal_mark(mut cells: Cells) -> Option<Mark> {
    loop {
        cells.next_row()?;
        if let Some(mark) = cells.find_map(|cell| shown_mark(cell.text)) {
            return Some(mark);
        }
    }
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
    index_columns: usize,
    /// It is declared to be a b-file.
    is_bfile: bool,
    /// It is one column of a spreadsheet, in which an empty cell is a blank line.
    has_blank_cells: bool,
}

impl Table<'_> {
    /// Refuses what may be an empty cell above the row at `offset`.
    fn refuse_blank_cell(&self, offset: usize) -> Result<()> {
        if !self.has_blank_cells {
            return Ok(());
        }
        let above = self.text.body[..offset].rsplit('\n').skip(1);
        // A line end leaves up to two spaces, and a comment as many as it had letters.
        match above.take_while(|line| line.trim().is_empty()).find(|line| line.len() <= 2) {
            Some(line) => Err(fault!("this line is blank, and may be an empty cell")
                .at(line.as_ptr().addr() - self.text.body.as_ptr().addr())
                .advise("write 0 there, or pass --flat to skip blank lines")),
            None => Ok(()),
        }
    }

    /// Reads every entry, row after row.
    fn entries<T: Scalar>(&mut self) -> Result<(Vec<T>, Survey)> {
        let (mut entries, mut survey, mut empty_row) = (Vec::new(), Survey::default(), None);
        let mut are_names_numbers = true;
        while let Some(follows_blank) = self.cells.next_row() {
            let mut row = Extent { offset: self.cells.offset(), ..Extent::default() };
            let mut is_named = false;
            for name in (&mut self.cells).take(self.index_columns).filter(|name| !name.text.is_empty()) {
                refuse_summary(name, are_names_numbers && survey.rows > 0)?;
                are_names_numbers &= is_number(name.text);
                is_named = true;
            }
            let mut previous = "";
            for cell in &mut self.cells {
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
            if row.entries == 0 && is_named {
                return Err(hole(row.offset));
            } else if row.entries == 0 {
                empty_row.get_or_insert(row.offset);
                continue;
            }
            if follows_blank {
                self.refuse_blank_cell(row.offset)?;
            }
            survey.add(row)?;
            // Below a row of one entry there is no b-file, so indices need no checking.
            while row.entries == 1
                && self.index_columns == 0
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
        let may_be_parts = *layout == Layout::Unstated && survey.uneven.is_none() && !self.is_bfile;
        if may_be_parts && self.options.pairs == Pairs::Stated {
            let is_numbered =
                rows > 1 && matches!(survey.first_index, Some(0 | 1)) && survey.misnumbered.is_none();
            if width == 2 || width == 3 && is_numbered {
                return self.parts(entries, width, header);
            }
        }
        let is_spaced = matches!(self.separator, BLANKS | b'\t');
        let has_pairs = is_spaced && self.index_columns == 0 && width == 2 && survey.uneven.is_none();
        let may_be_bfile = has_pairs && (rows > 1 || self.is_bfile);
        let first_index = survey.first_index.filter(|_| may_be_bfile && survey.misnumbered.is_none());
        match (layout, survey.uneven, first_index) {
            (Layout::Grid, Some(row), _) => Err(uneven(&row, width)),
            (Layout::Grid, None, _) => Parsed::grid(entries, vec![rows, width], self.options),
            (_, _, Some(first)) if self.is_bfile || *layout != Layout::Flat => {
                let pairs = if self.is_bfile { Pairs::Impossible } else { self.options.pairs };
                bfile::series(entries, first, pairs, self.options.memory)
            }
            (Layout::Flat, ..) => self.list(entries, &survey),
            // Without indices, a b-file still holds only the start of a sequence.
            (Layout::Unstated, ..) if self.is_bfile && survey.widest == 1 => {
                Ok(self.list(entries, &survey)?.truncated())
            }
            _ if rows == 1 && !may_be_bfile || survey.widest == 1 => self.list(entries, &survey),
            (Layout::Column(name), ..) => Err(fault!("no header names a column {}", quoted(name))),
            (_, Some(row), _) => Err(uneven(&row, width).advise("if the rows are one list, pass --flat")),
            _ if self.separator == b','
                && width == 2
                && self.index_columns == 0
                && header.is_none_or(|row| row.width() == 1) =>
            {
                let readings = "of 2 columns, or one column with decimal commas (--decimal comma)";
                Err(fault!("this is a table {readings}").advise(self.options.choose_layout(width)))
            }
            _ if width == 3 && self.options.pairs != Pairs::Impossible && survey.misnumbered.is_none() => {
                Err(fault!("this is a table of {rows} rows and 3 columns").advise(
                    "read \"index re im\" columns with --pairs, a grid with --grid, or one column with --column",
                ))
            }
            _ => Err(match survey.misnumbered.filter(|_| may_be_bfile && survey.first_index.is_some()) {
                Some(offset) => fault!("this table is not a b-file, whose indices count up by 1").at(offset),
                None => fault!("this is a table of {rows} rows and {width} columns"),
            }
            .advise(self.options.choose_layout(width))),
        }
    }

    /// The parts in the rows `re im` or `index re im`, unless the header has them the other way round.
    fn parts<T>(&self, mut entries: Vec<T>, width: usize, header: Option<&Row>) -> Result<Parsed<Vec<T>>> {
        let mut notes = Vec::new();
        if width == 3 {
            let mut columns = (0..3).cycle();
            entries.retain(|_| columns.next() != Some(0));
            notes.push("the first column counts the rows, and was left out".into());
        }
        let column = |names: &[&str]| names.iter().find_map(|name| named(header?, name).next());
        let real = column(&["re", "real", "real part"]);
        let imaginary = column(&["im", "imag", "imaginary", "imaginary part"]);
        if real.zip(imaginary).is_some_and(|(real, imaginary)| imaginary < real) {
            entries.chunks_mut(2).for_each(<[T]>::reverse);
        }
        let shape = vec![entries.len() / 2, 2];
        Ok(Parsed { notes, ..Parsed::grid(entries, shape, self.options)? })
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

    /// The position of a column, or `None` if this is no table to choose from.
    fn find_column(&self, wanted: &str, titles: &[Row], data: &[Row]) -> Result<Option<usize>> {
        let width = data.iter().map(Row::width).max().unwrap_or(0);
        let heading = Row::read(&mut Cells::new(&self.text.heading, 0, self.separator), self.options);
        let fits = |row: &&Row| self.separator != BLANKS || row.width() == width;
        let headers = || titles.iter().rev().chain(&heading).filter(fits);
        let header = titles.last().filter(fits).filter(|row| row.width() > 1);
        let is_table = width > 1 && (data.len() > 1 || header.is_some() || self.is_bfile);
        if let Ok(number) = wanted.parse::<usize>()
            && is_table
            && (1..=width).contains(&number)
        {
            match header.and_then(|header| named(header, wanted).next()) {
                Some(column) if matches!(self.options.header, Header::Present | Header::Numbered) => {
                    return Ok(Some(column));
                }
                Some(column) if column != number - 1 => {
                    return Err(fault!(
                        "{number} may count the columns from the left, or name column {}",
                        column + 1
                    )
                    .advise("pass --header to choose a column by its name"));
                }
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
        // A column that is empty from the top has no part in the width, but it is there.
        let cells = data.iter().map(|row| row.cells.len()).chain(header.map(Row::width)).max().unwrap_or(0);
        let has_cells =
            is_table || header.is_some() || self.options.origin == Origin::Spreadsheet && data.len() > 1;
        if let Ok(number) = wanted.parse::<usize>()
            && has_cells
            && (width + 1..=cells).contains(&number)
        {
            return Ok(Some(number - 1));
        }
        if is_table && wanted.parse::<usize>().is_ok() {
            return Err(fault!("there is no column {wanted}: they run from 1 to {width}"));
        }
        // A lone column under another name is not the one that was asked for.
        let has_name =
            self.options.origin == Origin::Spreadsheet || titles.last().is_some_and(|row| row.width() == 1);
        let is_misnamed = has_name && width == 1 && wanted != "1";
        if let Some(header) = header.filter(|_| is_table).or(titles.last().filter(|_| is_misnamed)) {
            let names: Vec<String> = header.cells.iter().take(20).map(|name| quoted(name)).collect();
            return Err(
                fault!("there is no column {} among {}", quoted(wanted), names.join(", ")).at(header.offset)
            );
        }
        Ok(None)
    }

    fn column<T: Scalar>(&mut self, column: usize, header: Option<&Row>) -> Result<Parsed<Vec<T>>> {
        let (mut entries, mut empty, mut expected) = (Vec::new(), None, None);
        let mut has_numeric_labels = true;
        while let Some(follows_blank) = self.cells.next_row() {
            let mut row = Extent { offset: self.cells.offset(), ..Extent::default() };
            if follows_blank {
                self.refuse_blank_cell(row.offset)?;
            }
            let (mut chosen, mut cell_count) = (None, 0);
            for (index, cell) in (&mut self.cells).enumerate() {
                cell_count = index + 1;
                if cell.text.is_empty() {
                    continue;
                }
                if index == 0 && column > 0 {
                    refuse_summary(cell, has_numeric_labels && !entries.is_empty())?;
                }
                if index == 0 && has_numeric_labels {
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

/// Refuses a row whose first cell shows it to be a total rather than data.
fn refuse_summary(cell: Cell, others_are_numbers: bool) -> Result<()> {
    let label = cell.text;
    let is_total = || {
        ["total", "totals", "sum", "grand total"]
            .iter()
            .any(|word| label.trim_end_matches(':').eq_ignore_ascii_case(word))
    };
    if label.starts_with(char::is_alphabetic)
        && (is_total() || others_are_numbers && !stands_for_number(label))
    {
        let message = format!("the row {} does not look like data", quoted(label));
        return Err(Fault::new(message).at(cell.offset).advise("delete it, or put # before it"));
    }
    Ok(())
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

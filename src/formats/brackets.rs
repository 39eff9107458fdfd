//! Lists in brackets, nested or not: JSON, Python, NumPy, PARI/GP, Mathematica, MATLAB and R.

use super::fault::{Fault, Result, fault, quoted};
use super::number::{Custom, Numerals, continues_thousands};
use super::options::{Layout, MAX_AXES, Options, Pairs};
use super::parsed::Parsed;
use super::scalar::{Scalar, push};
use super::text::without_terminator;
use super::wrappers::{self, Arguments, Meaning};

const OPENERS: [char; 3] = ['[', '{', '('];

/// If a list starts here: the length of a leading `array(` or the like, which only wraps it.
pub fn opening(text: &str) -> Option<usize> {
    let inner = text.trim_start_matches(|c: char| c.is_ascii_alphanumeric() || c == '.' || c == '_');
    let name = &text[..text.len() - inner.len()];
    let wraps = |rest: &str| rest.trim_start().starts_with(['[', '{']);
    match inner.strip_prefix('(') {
        _ if name.is_empty() => text.starts_with(OPENERS).then_some(0),
        Some(rest) if wraps(rest) && name.starts_with(char::is_alphabetic) => Some(name.len() + 1),
        Some(_) if name == "c" => Some(1),
        _ => None,
    }
}

/// Reads the list that starts at the byte `start`.
pub fn read<T: Scalar>(text: &str, start: usize, options: &Options) -> Result<Parsed<Vec<T>>> {
    let wrapper = opening(&text[start..]).unwrap_or(0);
    let numerals = Numerals::new(Custom::Thousands, options);
    let mut reader = Reader {
        text,
        at: start + wrapper,
        options,
        numerals,
        entries: Vec::new(),
        nesting: Nesting::default(),
    };
    let mut lists = 0;
    // Lists side by side are rows, as Sage prints a matrix.
    while reader.peek().is_some_and(|byte| OPENERS.contains(&byte.into())) {
        reader.list(0)?;
        lists += 1;
        reader.at += usize::from(wrapper == 0 && reader.peek() == Some(b','));
    }
    let name = &text[start..start + wrapper.saturating_sub(1)];
    let (meaning, Arguments { variable, modulus }) =
        reader.finish(name).map_err(|fault| fault.at(reader.at))?;
    let descending = match meaning {
        Meaning::Entries => options.descending,
        Meaning::Coefficients { descending } => descending,
        Meaning::Series => false,
    };
    let parsed = shaped(reader.entries, reader.nesting, lists, &Options { descending, ..options.clone() })?;
    let parsed = Parsed { variable: variable.map(String::from), modulus, ..parsed };
    Ok(if matches!(meaning, Meaning::Series) { parsed.truncated() } else { parsed })
}

fn shaped<T>(entries: Vec<T>, nesting: Nesting, lists: usize, options: &Options) -> Result<Parsed<Vec<T>>> {
    if entries.is_empty() {
        return Err(fault!("the list is empty"));
    }
    if options.layout == Layout::Flat {
        return Ok(Parsed::list(entries, options));
    }
    if let Some(fault) = nesting.doubt {
        return Err(fault);
    }
    let rows = lists * nesting.rows;
    let mut shape = nesting.shape[..nesting.axes.unwrap_or(1)].to_vec();
    if rows > 1 && shape != [1] {
        let width = shape.iter().product();
        if options.layout == Layout::Unstated && !(options.pairs == Pairs::Stated && width == 2) {
            return Err(fault!("this is a table of {rows} rows").advise(options.choose_layout(width)));
        }
        shape.insert(0, rows);
    } else if rows > 1 {
        shape[0] = rows;
    }
    Parsed::grid(entries, shape, options)
}

#[derive(Default)]
struct Nesting {
    /// The length of the first list at each depth; 0 until it closes.
    shape: [usize; MAX_AXES],
    /// The depth at which the first number stands.
    axes: Option<usize>,
    /// How many rows semicolons cut the outer list into.
    rows: usize,
    /// Why the entries can be read only with `--flat`.
    doubt: Option<Box<Fault>>,
}

impl Nesting {
    #[cold]
    fn object(&mut self, offset: usize, message: impl FnOnce() -> String) {
        let advice = "if all the entries are one list, pass --flat";
        self.doubt.get_or_insert_with(|| Fault::new(message()).at(offset).advise(advice));
    }

    fn close(&mut self, depth: usize, len: usize, offset: usize) {
        match self.shape[depth] {
            _ if len == 0 => self.object(offset, || "this row is empty".into()),
            0 => self.shape[depth] = len,
            first if first != len => {
                self.object(offset, || format!("this row has {len} entries, but the first has {first}"))
            }
            _ => {}
        }
    }
}

struct Reader<'a, T> {
    text: &'a str,
    at: usize,
    options: &'a Options,
    numerals: Numerals,
    entries: Vec<T>,
    nesting: Nesting,
}

impl<'a, T: Scalar> Reader<'a, T> {
    /// The next byte that is not white space.
    #[inline]
    fn peek(&mut self) -> Option<u8> {
        let rest = self.text.as_bytes()[self.at..].trim_ascii_start();
        self.at = self.text.len() - rest.len();
        rest.first().copied()
    }

    fn list(&mut self, depth: usize) -> Result<()> {
        let start = self.at;
        if depth == MAX_AXES {
            return Err(fault!("brackets nest too deeply: a grid has at most {MAX_AXES} axes").at(start));
        }
        let opener = char::from(self.text.as_bytes()[start]);
        let closer = match opener {
            '[' => b']',
            '{' => b'}',
            _ => b')',
        };
        self.at += 1;
        let (mut len, mut rows, mut is_separated, mut previous) = (0, 0, true, "");
        loop {
            let next = self.peek().ok_or_else(|| fault!("this {opener} is never closed").at(start))?;
            match next {
                _ if next == closer => break,
                b',' | b';' if is_separated => return Err(fault!("an entry is missing here").at(self.at)),
                b';' if depth == 0 => {
                    self.nesting.close(0, std::mem::take(&mut len), self.at);
                    rows += 1;
                }
                b',' | b';' => {}
                b']' | b'}' | b')' => {
                    return Err(fault!("{} does not close {opener}", char::from(next)).at(self.at));
                }
                b'[' | b'{' | b'(' => self.list(depth + 1)?,
                _ => previous = self.entry(depth + 1, previous)?,
            }
            is_separated = matches!(next, b',' | b';');
            self.at += usize::from(is_separated);
            len += usize::from(!is_separated);
        }
        if len > 0 || rows == 0 {
            self.nesting.close(depth, len, start);
            rows += 1;
        }
        if depth == 0 && ![0, rows].contains(&std::mem::replace(&mut self.nesting.rows, rows)) {
            self.nesting.object(start, || "the lists differ in shape".into());
        }
        self.at += 1;
        Ok(())
    }

    #[inline]
    fn entry(&mut self, depth: usize, previous: &str) -> Result<&'a str> {
        let (offset, token) = (self.at, self.token()?);
        if *self.nesting.axes.get_or_insert(depth) != depth {
            self.nesting.object(offset, || "numbers and lists are mixed here".into());
        }
        if token.len() == 3 && !previous.is_empty() && continues_thousands(previous, token) {
            self.nesting
                .object(offset, || "this may be an entry, or the thousands of the entry before it".into());
        }
        push(&mut self.entries, self.numerals.read(token, offset)?, self.options.memory)?;
        Ok(token)
    }

    /// A number, bare, in quotes, or as in `np.int64(3)`.
    #[inline]
    fn token(&mut self) -> Result<&'a str> {
        let (start, rest) = (self.at, &self.text[self.at..]);
        if let quote @ (b'"' | b'\'') = rest.as_bytes()[0] {
            let len = rest[1..]
                .find(char::from(quote))
                .ok_or_else(|| fault!("this quote is never closed").at(start))?;
            self.at += len + 2;
            if self.peek() == Some(b':') {
                return Err(fault!("this is a JSON object, but a list is needed")
                    .at(start)
                    .advise("save the array alone"));
            }
            return Ok(rest[1..=len].trim());
        }
        let ends = |byte: u8| {
            byte.is_ascii_whitespace()
                || matches!(byte, b',' | b';' | b'(' | b')' | b'[' | b']' | b'{' | b'}')
        };
        let (token, after) = rest.split_at(rest.bytes().position(ends).unwrap_or(rest.len()));
        self.at += token.len();
        if !after.starts_with('(') {
            return Ok(token);
        }
        let call = &rest[..after.find(')').map_or(token.len(), |close| token.len() + close + 1)];
        let is_type =
            token.starts_with("np.") || token.starts_with("numpy.") || ["mpz", "Integer"].contains(&token);
        self.at = start + call.len();
        let argument = call[token.len()..].strip_prefix('(').and_then(|inner| inner.strip_suffix(')'));
        Ok(argument.filter(|inner| is_type && !inner.contains(',')).unwrap_or(call))
    }

    /// Only a closing mark, and the last arguments of the call of this `name`, may follow the list.
    fn finish(&self, name: &str) -> Result<(Meaning, Arguments<'a>)> {
        let rest = without_terminator(&self.text[self.at..]).trim_start().trim_end_matches('~');
        let follows = || fault!("{} follows the end of the list", quoted(rest));
        let arguments = match rest.strip_suffix(')') {
            _ if rest.is_empty() && name.is_empty() => return Ok((Meaning::Entries, Arguments::default())),
            _ if rest.is_empty() => return Err(fault!("a ) is missing at the end")),
            Some(inner) if !name.is_empty() && (inner.is_empty() || inner.starts_with(',')) => inner,
            _ => return Err(follows()),
        };
        let are_keywords = arguments.is_empty() || arguments.contains('=') && !arguments.contains('[');
        match wrappers::meaning(name, arguments)? {
            Meaning::Entries if are_keywords => Ok((Meaning::Entries, Arguments::default())),
            Meaning::Entries => Err(follows()),
            meaning => Ok((meaning, Arguments::read(arguments)?)),
        }
    }
}

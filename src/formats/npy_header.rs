//! The header of a `.npy` file: a Python dictionary that gives the type, the order and the shape.

use super::fault::{Fault, Result, fault};

pub const MAGIC: &[u8] = b"\x93NUMPY";

/// NumPy's own reader stops at 10,000 bytes.
pub const MAX_NPY_HEADER: usize = 1 << 16;

pub struct Header<'a> {
    /// As it is written, such as `<i8`.
    pub dtype: &'a str,
    pub is_fortran: bool,
    pub shape: Vec<u64>,
}

impl<'a> Header<'a> {
    /// The header and the data.
    pub fn read(bytes: &'a [u8]) -> Result<(Self, &'a [u8])> {
        let cut_short = || fault!("the .npy header is cut short");
        let (len, rest) = match bytes[MAGIC.len()..] {
            [1, _, a, b, ref rest @ ..] => (u16::from_le_bytes([a, b]).into(), rest),
            [2 | 3, _, a, b, c, d, ref rest @ ..] => (u32::from_le_bytes([a, b, c, d]), rest),
            [version @ (0 | 4..), ..] => return Err(fault!("version {version} of .npy is unknown")),
            _ => return Err(cut_short()),
        };
        if len as usize > MAX_NPY_HEADER {
            return Err(fault!("the .npy header claims {len} bytes; the limit is {MAX_NPY_HEADER}"));
        }
        let (head, data) = rest.split_at_checked(len as usize).ok_or_else(cut_short)?;
        // Only the name of a field can be more than ASCII.
        let mut literal = Literal(head.utf8_chunks().next().map_or("", |chunk| chunk.valid()));
        Ok((literal.header().ok_or_else(|| literal.fault())?, data))
    }

    pub fn is_big_endian(&self) -> bool {
        self.dtype.starts_with('>') || !self.dtype.starts_with('<') && cfg!(target_endian = "big")
    }

    /// NumPy's letter for the kind of number, and its bytes. `None` for a size that depends on the writer.
    pub fn kind_and_size(&self) -> Option<(char, usize)> {
        let name = self.dtype.strip_prefix(['<', '>', '=', '|']).unwrap_or(self.dtype);
        let (word, digits) = name.split_at(name.find(|c: char| c.is_ascii_digit()).unwrap_or(name.len()));
        Some(match (word, digits.parse::<usize>().ok()) {
            ("O" | "object", _) => ('O', 0),
            ("b" | "i" | "u" | "f" | "c" | "V", Some(bytes)) => (word.chars().next()?, bytes),
            ("int" | "uint" | "float" | "complex", Some(bits)) if bits % 8 == 0 => {
                (word.chars().next()?, bits / 8)
            }
            _ => match name {
                "?" | "bool" => ('b', 1),
                "b" => ('i', 1),
                "h" => ('i', 2),
                "i" => ('i', 4),
                "q" => ('i', 8),
                "B" => ('u', 1),
                "H" => ('u', 2),
                "I" => ('u', 4),
                "Q" => ('u', 8),
                "e" => ('f', 2),
                "f" => ('f', 4),
                "d" | "float" | "double" => ('f', 8),
                "F" => ('c', 8),
                "D" | "complex" => ('c', 16),
                _ => return None,
            },
        })
    }
}

/// The unread rest of a Python literal.
struct Literal<'a>(&'a str);

impl<'a> Literal<'a> {
    fn skip(&mut self, symbol: &str) -> bool {
        self.0 = self.0.trim_ascii_start();
        self.0.strip_prefix(symbol).map(|rest| self.0 = rest).is_some()
    }

    fn expect(&mut self, symbol: &str) -> Option<()> {
        self.skip(symbol).then_some(())
    }

    /// Reads items between commas, up to the `closer`.
    fn items(&mut self, closer: &str, mut item: impl FnMut(&mut Self) -> Option<()>) -> Option<()> {
        while !self.skip(closer) {
            item(self)?;
            if !self.skip(",") {
                return self.expect(closer);
            }
        }
        Some(())
    }

    fn header(&mut self) -> Option<Header<'a>> {
        let (mut dtype, mut is_fortran, mut shape) = (None, None, None);
        self.expect("{")?;
        self.items("}", |literal| {
            let key = literal.string()?;
            literal.expect(":")?;
            match key {
                "descr" => dtype = Some(literal.string()?),
                "fortran_order" if literal.skip("True") => is_fortran = Some(true),
                "fortran_order" if literal.skip("False") => is_fortran = Some(false),
                "shape" => shape = Some(literal.sizes()?),
                _ => return None,
            }
            Some(())
        })?;
        let header = Header { dtype: dtype?, is_fortran: is_fortran?, shape: shape? };
        self.0.trim_ascii().is_empty().then_some(header)
    }

    /// Python 2 may put `u` before a string.
    fn string(&mut self) -> Option<&'a str> {
        self.skip("u");
        let quote = ["'", "\""].into_iter().find(|quote| self.skip(quote))?;
        let inner;
        (inner, self.0) = self.0.split_once(quote)?;
        Some(inner)
    }

    /// Python 2 may put `L` after an integer. One too large for a word saturates.
    fn sizes(&mut self) -> Option<Vec<u64>> {
        let closer = if self.skip("[") { "]" } else { self.expect("(").map(|()| ")")? };
        let mut sizes = Vec::new();
        self.items(closer, |literal| {
            let rest = literal.0.trim_start_matches(|c: char| c.is_ascii_digit());
            let digits = Some(&literal.0[..literal.0.len() - rest.len()]).filter(|text| !text.is_empty())?;
            sizes.push(digits.parse().unwrap_or(u64::MAX));
            literal.0 = rest.strip_prefix('L').unwrap_or(rest);
            Some(())
        })?;
        Some(sizes)
    }

    /// Why reading stopped here.
    fn fault(&self) -> Box<Fault> {
        if self.0.starts_with(['[', '(']) {
            return fault!("the header does not describe a plain array of numbers")
                .advise("from a structured array, save one field");
        }
        fault!("the .npy header is damaged")
    }
}

//! Raw dumps: numbers of one type and no header, as `fwrite` and numpy's `tofile` leave them.

use std::str::FromStr;

use super::fault::{Fault, Result, fault, quoted};
use super::npy;
use super::npy_header::Header;
use super::options::Options;
use super::parsed::Parsed;
use super::scalar::Scalar;
use super::shape;
use crate::float::Precision;

/// How many bytes show whether a file is text.
const SAMPLED_BYTES: usize = 1 << 16;

/// The type of the entries of a dump, by one of numpy's names.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Dtype {
    /// As a `.npy` header would have it.
    code: String,
    /// The bytes of a real number, or of each part of a complex one.
    pub(super) part_size: usize,
    parts: usize,
}

impl FromStr for Dtype {
    type Err = String;

    fn from_str(name: &str) -> std::result::Result<Self, String> {
        let either =
            |first: &str, second: &str| Err(format!("{name} may mean {first} or {second}; name one"));
        let code = match name {
            // Each of these has one size in numpy, and another in C or Rust.
            "float" => return either("float32", "float64"),
            "complex" => return either("complex64", "complex128"),
            "int" | "long" => return either("int32", "int64"),
            "i8" => return either("int8", "int64"),
            "u8" => return either("uint8", "uint64"),
            "f16" => return either("float16", "longdouble"),
            "bfloat16" => "V2",
            "half" => "f2",
            "single" => "f4",
            "longdouble" => "f16",
            "csingle" => "c8",
            "cdouble" => "c16",
            "clongdouble" => "c32",
            "byte" => "i1",
            "short" => "i2",
            "intc" => "i4",
            "longlong" => "i8",
            "ubyte" => "u1",
            "ushort" => "u2",
            "uintc" => "u4",
            "ulonglong" => "u8",
            code => code,
        };
        let (part_size, parts) = match header(code, Vec::new()).kind_and_size() {
            Some(
                ('b', size @ 1) | ('i' | 'u', size @ (1 | 2 | 4 | 8)) | ('f', size @ (2 | 4 | 8 | 12 | 16)),
            ) => (size, 1),
            Some(('c', size @ (8 | 16 | 24 | 32))) => (size / 2, 2),
            _ if name == "bfloat16" => (2, 1),
            _ => return Err("give one of numpy's names, such as int16, float32, complex128 or '>f4'".into()),
        };
        Ok(Self { code: code.into(), part_size, parts })
    }
}

impl Dtype {
    pub(super) fn is_big_endian(&self) -> bool {
        header(&self.code, Vec::new()).is_big_endian()
    }
}

fn header(dtype: &str, shape: Vec<u64>) -> Header<'_> {
    Header { dtype, is_fortran: false, shape }
}

pub fn read<T: Scalar>(bytes: &[u8], dtype: &Dtype, options: &Options) -> Result<Parsed<Vec<T>>> {
    let size = dtype.part_size * dtype.parts;
    if !bytes.len().is_multiple_of(size) {
        let name = quoted(&dtype.code);
        return Err(fault!(
            "its {} bytes are no whole number of {name} entries, which take {size} each",
            bytes.len()
        )
        .advise("check --dtype, and cut off any header; repeat --dtype to give each file its own"));
    } else if bytes.is_empty() {
        return Err(Fault::new("there are no numbers here: it is empty"));
    }
    let shape = shape::stated(bytes.len() / size, dtype.parts == 2, options)?;
    let header = header(&dtype.code, shape.into_iter().map(|len| len as u64).collect());
    // The only raw bytes that have a name are those of bfloat16.
    npy::entries(&header, bytes, &Options { precision: Some(Precision::BF16), ..options.clone() })
}

/// Whether the bytes are mostly ASCII, with a digit, a separator and no control character. Text in an
/// encoding that is refused must count too, or it would be read as numbers.
pub fn is_like_text(bytes: &[u8]) -> bool {
    let (text, ..) = encoding_rs::UTF_8.decode(&bytes[..bytes.len().min(SAMPLED_BYTES)]);
    let is_foreign = |c: char| c.is_ascii_control() && !"\t\n\r\x1a\x1b".contains(c);
    4 * text.chars().filter(char::is_ascii).count() > 3 * text.chars().count()
        && !text.contains(is_foreign)
        && text.contains(|c: char| c.is_ascii_hexdigit())
        && text.contains(['\n', '\r', '\t', ' ', ',', ';'])
}

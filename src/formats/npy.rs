//! NumPy's `.npy` format.

use half::{bf16, f16};

use super::fault::{Result, fault, quoted};
use super::long_double;
use super::npy_header::Header;
use super::options::Options;
use super::parsed::{Parsed, checked_shape};
use super::scalar::{Misfit, Scalar, make_room};
use super::value::Number;
use crate::float::Precision;

pub fn read<T: Scalar>(bytes: &[u8], options: &Options) -> Result<Parsed<Vec<T>>> {
    let (header, data) = Header::read(bytes)?;
    entries(&header, data, options)
}

/// The `data` that a header describes.
pub fn entries<T: Scalar>(header: &Header, data: &[u8], options: &Options) -> Result<Parsed<Vec<T>>> {
    let dtype = quoted(header.dtype);
    let (sort, size, parts) = match header.kind_and_size().unwrap_or_default() {
        ('c', size @ (8 | 16 | 24 | 32)) => ('f', size / 2, 2),
        (sort, size) => (sort, size, 1),
    };
    let decode: fn(u128, usize) -> Option<Number<'static>> = match (sort, size) {
        ('b', 1) => |bits, _| Some(Number::Word((bits != 0).into())),
        ('u', 1 | 2 | 4 | 8) => |bits, _| Some(Number::Word(bits as i128)),
        ('i', 1 | 2 | 4 | 8) => {
            |bits, size| Some(Number::Word((bits as i128) << (128 - 8 * size) >> (128 - 8 * size)))
        }
        ('f', 2) => |bits, _| binary(f16::from_bits(bits as u16).to_f64(), f16::MANTISSA_DIGITS),
        ('f', 4) => |bits, _| binary(f32::from_bits(bits as u32).into(), f32::MANTISSA_DIGITS),
        ('f', 8) => |bits, _| binary(f64::from_bits(bits as u64), f64::MANTISSA_DIGITS),
        ('f', 12 | 16) => |bits, _| long_double::value(bits),
        ('O', _) => {
            return Err(fault!("this is an object array, which NumPy stores as a pickle")
                .advise("save big integers as text, with numpy.savetxt(path, array, fmt=\"%s\"), or use array.astype(\"int64\")"));
        }
        // NumPy has no bfloat16 of its own, and saves that of ml_dtypes as raw bytes.
        ('V', 2) if options.precision == Some(Precision::BF16) => {
            |bits, _| binary(bf16::from_bits(bits as u16).to_f64(), bf16::MANTISSA_DIGITS)
        }
        ('V', 2) => {
            return Err(fault!("the dtype {dtype} is raw bytes, as bfloat16 is saved")
                .advise("convert it with array.astype(\"float32\"), or in a check, pass --precision bf16"));
        }
        _ => {
            return Err(fault!("the dtype {dtype} is not an integer, bool or float type of known size")
                .advise("convert it with array.astype"));
        }
    };
    let (shape, len) = checked_shape(&header.shape)?;
    let promised = len.saturating_mul((size * parts) as u128);
    if promised > u128::from(u64::MAX) {
        return Err(fault!("the header promises a shape that no file can have"));
    } else if promised != data.len() as u128 {
        return Err(fault!("the header promises {promised} bytes of data, but the file has {}", data.len()));
    }
    if len == 0 {
        return Err(fault!("the array is empty"));
    }
    let is_big_endian = header.is_big_endian();
    if size == 16 && !long_double::are_x87(data.chunks(size).map(|bytes| word(bytes, is_big_endian))) {
        return Err(fault!("these long doubles may not be those of x86: ARM and POWER save other formats under the same dtype")
            .advise("on the machine that wrote it, save array.astype(\"float64\"), or text with every digit"));
    }
    let mut entries = Vec::new();
    make_room(&mut entries, len, options.memory)?;
    let is_transposed = header.is_fortran && shape.len() > 1;
    for index in 0..len as usize {
        let position = if is_transposed { column_major(index, &shape) } else { index };
        let part = |part: usize| {
            let bits = word(&data[(position * parts + part) * size..][..size], is_big_endian);
            let number =
                || decode(bits, size).ok_or_else(|| fault!("entry {index} is not a valid long double"));
            T::from_number(number()?).map_err(|misfit| match number().map(f64::from_number) {
                _ if parts == 2 && T::from_parts(T::default(), T::default()).is_err() => {
                    Misfit::Complex.of("the array")
                }
                Ok(Ok(value)) => misfit.of(&format!("entry {index}, {value:?},")),
                _ => misfit.of(&format!("entry {index}")),
            })
        };
        entries.push(match parts {
            1 => part(0)?,
            _ => T::from_parts(part(0)?, part(1)?).map_err(|misfit| misfit.of("the array"))?,
        });
    }
    let precision = match (sort, size) {
        ('V', _) => Some(Precision::BF16),
        ('f', 2) => Some(Precision::F16),
        ('f', 4) => Some(Precision::F32),
        ('f', 8) => Some(Precision::F64),
        ('f', _) => Some(Precision::F80),
        _ => None,
    };
    Ok(Parsed { precision, ..Parsed::grid(entries, shape, options)? })
}

#[inline]
fn word(bytes: &[u8], is_big_endian: bool) -> u128 {
    let join = |word: u128, &byte: &u8| word << 8 | u128::from(byte);
    match (<[u8; 8]>::try_from(bytes), is_big_endian) {
        (Ok(bytes), false) => u64::from_le_bytes(bytes).into(),
        (_, false) => bytes.iter().rfold(0, join),
        (_, true) => bytes.iter().fold(0, join),
    }
}

/// Where Fortran order keeps the entry that C order numbers `index`.
pub fn column_major(mut index: usize, shape: &[usize]) -> usize {
    shape.iter().rev().fold(0, |position, &len| {
        let coordinate = index % len;
        index /= len;
        position * len + coordinate
    })
}

fn binary(value: f64, precision: u32) -> Option<Number<'static>> {
    Some(Number::Binary { value, precision })
}

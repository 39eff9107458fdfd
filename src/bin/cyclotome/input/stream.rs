//! Integers that stay in their files, to be read piece by piece.

use std::fs::File;
use std::io;
use std::ops::Range;

use cyclotome::large::Operand;

/// How much hexadecimal text is held at a time.
const DIGITS_AT_ONCE: usize = 1 << 18;
/// How far from each end of a file its digits are looked for.
const MARGIN: u64 = 64;

pub struct Stream {
    name: String,
    file: File,
    /// Where the number is in the file.
    place: Range<u64>,
    is_hexadecimal: bool,
    pub is_negative: bool,
}

impl Stream {
    pub(super) fn raw(name: String, file: File, len: u64) -> Self {
        Self { name, file, place: 0..len, is_hexadecimal: false, is_negative: false }
    }

    /// `None` unless the file starts as a hexadecimal number. Its other digits are checked as they are read.
    pub(super) fn hexadecimal(name: String, file: File, len: u64, needs_prefix: bool) -> Option<Self> {
        let mut head = [0; MARGIN as usize];
        let mut tail = [0; MARGIN as usize];
        file.read_bytes(len.checked_sub(2 * MARGIN)? + MARGIN, &mut tail).ok()?;
        file.read_bytes(0, &mut head).ok()?;
        let signed = head.trim_ascii_start();
        let unsigned = signed.strip_prefix(b"-").or(signed.strip_prefix(b"+")).unwrap_or(signed);
        let prefixed = unsigned.strip_prefix(b"0x").or(unsigned.strip_prefix(b"0X"));
        let digits = prefixed.or((!needs_prefix).then_some(unsigned))?;
        let place = MARGIN - digits.len() as u64..len - MARGIN + tail.trim_ascii_end().len() as u64;
        Some(Self { name, file, place, is_hexadecimal: true, is_negative: signed.starts_with(b"-") })
    }

    /// The bytes of the number, with any zeros at its top.
    pub fn len(&self) -> u64 {
        (self.place.end - self.place.start).div_ceil(if self.is_hexadecimal { 2 } else { 1 })
    }

    fn decode(&self, offset: u64, bytes: &mut [u8]) -> io::Result<()> {
        let mut text = vec![0; DIGITS_AT_ONCE.min(2 * bytes.len())];
        let mut top = offset + bytes.len() as u64;
        // The top bytes come first in the file.
        for bytes in bytes.rchunks_mut(DIGITS_AT_ONCE / 2) {
            let text = &mut text[..2 * bytes.len()];
            // An odd number of digits lacks the top one.
            let missing = (2 * top).saturating_sub(self.place.end - self.place.start);
            let start = self.place.end + missing - 2 * top;
            text[0] = b'0';
            self.file.read_bytes(start, &mut text[missing as usize..])?;
            if !text.iter().fold(true, |all, digit| all & digit.is_ascii_hexdigit()) {
                let before = text.iter().take_while(|digit| digit.is_ascii_hexdigit()).count() as u64;
                return Err(io::Error::other(format!(
                    "byte {} is no hexadecimal digit, and only one unbroken line of them can be streamed",
                    start + before - missing + 1
                )));
            }
            let value = |digit: u8| (digit & 15) + 9 * (digit >> 6);
            let pairs = text.as_chunks().0.iter().rev();
            bytes
                .iter_mut()
                .zip(pairs)
                .for_each(|(byte, &[high, low])| *byte = value(high) << 4 | value(low));
            top -= bytes.len() as u64;
        }
        Ok(())
    }
}

impl Operand for Stream {
    fn byte_len(&self) -> io::Result<u64> {
        Ok(self.len())
    }

    fn read_bytes(&self, offset: u64, bytes: &mut [u8]) -> io::Result<()> {
        let outcome = if self.is_hexadecimal {
            self.decode(offset, bytes)
        } else {
            self.file.read_bytes(offset, bytes)
        };
        outcome.map_err(|error| io::Error::new(error.kind(), format!("{}: {error}", self.name)))
    }
}

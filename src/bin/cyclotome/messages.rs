//! The one way to standard error. A message may quote a name or a file, whose escape codes a terminal would obey.

use std::fmt::Display;
use std::io::Write;

/// The text, with a mark in place of each control character but the line break.
pub fn printable(text: impl Display) -> String {
    text.to_string().replace(|c: char| c.is_control() && c != '\n', "\u{fffd}")
}

pub fn print(text: impl Display) {
    // With standard error closed, the status is all that can be said.
    let _ = writeln!(std::io::stderr(), "{}", printable(text));
}

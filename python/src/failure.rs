//! The library's errors as Python's exceptions.

use cyclotome::Error;
use cyclotome::expr::{self, ErrorKind, Remedy};
use pyo3::PyErr;
use pyo3::exceptions::{PyMemoryError, PyOverflowError, PyValueError, PyZeroDivisionError};

pub type Result<T> = std::result::Result<T, Failure>;

/// An exception, to which `?` converts from all three kinds of error.
pub struct Failure(PyErr);

impl From<Failure> for PyErr {
    fn from(failure: Failure) -> Self {
        failure.0
    }
}

impl From<PyErr> for Failure {
    fn from(error: PyErr) -> Self {
        Self(error)
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let message = error.to_string();
        Self(match error {
            Error::DivisionByZero => PyZeroDivisionError::new_err(message),
            Error::Overflow { .. } => PyOverflowError::new_err(message),
            Error::TooLarge { .. } | Error::OutOfMemory { .. } | Error::MemoryLimit { .. } => {
                PyMemoryError::new_err(message)
            }
            _ => PyValueError::new_err(message),
        })
    }
}

impl From<expr::Error> for Failure {
    fn from(error: expr::Error) -> Self {
        let keyword = match error.remedy() {
            Some(Remedy::Modulus) => " (see mod=)".into(),
            Some(Remedy::Definition(name)) => format!(" with let={{{name:?}: …}}"),
            Some(Remedy::Series) => " (see cyclotome.series)".into(),
            Some(Remedy::Offset) => " (see offset=)".into(),
            Some(Remedy::Laurent) => " with cyclotome.laurent_series".into(),
            _ => String::new(),
        };
        let advice = error.advice().map(|advice| format!("\n  help: {advice}{keyword}"));
        let message = format!("{error}{}", advice.unwrap_or_default());
        // It may quote the formula, whose escape codes a terminal would obey.
        let message = message.replace(|c: char| c.is_control() && c != '\n', "\u{fffd}");
        Self(match error.kind() {
            ErrorKind::DivisionByZero => PyZeroDivisionError::new_err(message),
            ErrorKind::TooLarge | ErrorKind::OutOfMemory { .. } => PyMemoryError::new_err(message),
            _ => PyValueError::new_err(message),
        })
    }
}

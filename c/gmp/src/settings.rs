//! The environment variables, and the report that one of them asks for.

use std::fmt::Write as _;
use std::io::Write as _;
use std::sync::OnceLock;
use std::sync::atomic::Ordering::Relaxed;

use cyclotome::{Backend, Result};

use crate::{function, shared};

struct Settings {
    backend: Backend,
    threads: usize,
    reports: bool,
}

/// Empty if a variable is wrong, and then GMP gets every call.
static SETTINGS: OnceLock<Settings> = OnceLock::new();

pub(crate) fn read() {
    if let Err(error) = try_to_read() {
        say(&format!("{error}, so GMP gets every call"));
    }
}

fn try_to_read() -> Result<()> {
    let backend = Backend::current()?;
    let threads = shared::threads()?;
    let forced = shared::variable("CYCLOTOME_GMP_THRESHOLD", isize::MAX as usize)?.map(usize::cast_signed);
    let reports =
        std::env::var_os("CYCLOTOME_GMP_REPORT").is_some_and(|text| !text.is_empty() && text != "0");
    SETTINGS.get_or_init(|| Settings { backend, threads, reports });
    for function in function::ALL {
        function.threshold.store(forced.unwrap_or(function.kind.threshold(backend)), Relaxed);
    }
    Ok(())
}

pub(crate) fn threads() -> usize {
    SETTINGS.get().map_or(1, |settings| settings.threads)
}

pub(crate) fn reports() -> bool {
    SETTINGS.get().is_some_and(|settings| settings.reports)
}

pub(crate) fn report() {
    let Some(Settings { backend, threads, reports: true }) = SETTINGS.get() else { return };
    let mut rows = String::new();
    for function in function::ALL {
        let answered = function.answered.load(Relaxed);
        let declined = function.declined.load(Relaxed);
        if answered + declined > 0 {
            let name = function.name();
            let largest = function.largest.load(Relaxed);
            _ = write!(rows, "\n  {name:<12} {answered:>9} answered, up to {largest} limbs");
        }
        if declined > 0 {
            _ = write!(rows, "; {declined} left to GMP for lack of memory, stack or the like");
        }
    }
    let program = std::fs::read_to_string("/proc/self/comm").unwrap_or_default();
    let plural = if *threads == 1 { "" } else { "s" };
    let rows = if rows.is_empty() { " no large call came" } else { &rows };
    say(&format!("in {}, with {backend} on {threads} thread{plural}:{rows}", program.trim_end()));
}

/// Writes to standard error, which the host may have closed.
pub(crate) fn say(message: &str) {
    _ = std::io::stderr().write_all(format!("cyclotome-gmp: {message}\n").as_bytes());
}

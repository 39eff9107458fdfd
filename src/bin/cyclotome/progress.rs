//! Notes and progress, both on standard error.

use std::io::{IsTerminal, Write};
use std::sync::{Mutex, OnceLock, PoisonError};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

/// Work that ends sooner shows no progress.
const DELAY: Duration = Duration::from_secs(1);
const TICK: Duration = Duration::from_millis(100);

static QUIET: OnceLock<bool> = OnceLock::new();
/// Notes on the options themselves wait until `--quiet` is known.
static EARLY_NOTES: Mutex<Vec<String>> = Mutex::new(Vec::new());
static SPINNER: OnceLock<ProgressBar> = OnceLock::new();

pub fn start(quiet: bool) {
    QUIET.get_or_init(|| quiet);
    let early = std::mem::take(&mut *EARLY_NOTES.lock().unwrap_or_else(PoisonError::into_inner));
    early.into_iter().for_each(note);
    if quiet || !std::io::stderr().is_terminal() {
        return;
    }
    let spinner = SPINNER.get_or_init(|| {
        let style =
            ProgressStyle::with_template("{spinner} {msg}{prefix} ({elapsed})").expect("a valid template");
        ProgressBar::hidden().with_style(style).with_message("working")
    });
    // Without a thread to spare, the work goes on unseen.
    let _ = std::thread::Builder::new().spawn(|| animate(spinner));
}

fn animate(spinner: &ProgressBar) {
    std::thread::sleep(DELAY);
    spinner.set_draw_target(ProgressDrawTarget::stderr());
    while !spinner.is_finished() {
        spinner.tick();
        std::thread::sleep(TICK);
    }
}

/// Names the work now under way.
pub fn stage(name: impl Into<String>) {
    if let Some(spinner) = SPINNER.get() {
        spinner.set_message(name.into());
        spinner.set_prefix("");
    }
}

/// Shows how far the work under way has come.
pub fn advance(done: u64, total: u64) {
    if let Some(spinner) = SPINNER.get() {
        spinner.set_prefix(format!(", step {done} of {total}"));
    }
}

/// Erases the spinner for good.
pub fn finish() {
    if let Some(spinner) = SPINNER.get() {
        spinner.finish_and_clear();
    }
}

/// Runs `action`, which uses the terminal, with the spinner out of its way.
pub fn suspend<T>(action: impl FnOnce() -> T) -> T {
    match SPINNER.get() {
        Some(spinner) => spinner.suspend(action),
        None => action(),
    }
}

pub fn note(text: impl std::fmt::Display) {
    match QUIET.get() {
        None => EARLY_NOTES.lock().unwrap_or_else(PoisonError::into_inner).push(text.to_string()),
        // A note that cannot be shown is no reason to stop.
        Some(false) => drop(suspend(|| writeln!(std::io::stderr(), "note: {text}"))),
        Some(true) => {}
    }
}

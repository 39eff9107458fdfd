//! Notes and progress, both on standard error.

use std::io::IsTerminal;
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{HumanDuration, ProgressBar, ProgressDrawTarget, ProgressStyle};

use crate::messages;

/// Work that ends sooner shows no progress.
const DELAY: Duration = Duration::from_secs(1);
const TICK: Duration = Duration::from_millis(100);
/// A briefer task is only one step of the work, so its share would mislead.
const LEAST_TASK: Duration = Duration::from_millis(500);

static QUIET: OnceLock<bool> = OnceLock::new();
/// Notes on the options themselves wait until `--quiet` is known.
static EARLY_NOTES: Mutex<Vec<String>> = Mutex::new(Vec::new());
static SPINNER: OnceLock<ProgressBar> = OnceLock::new();
static TASK: Mutex<Option<Task>> = Mutex::new(None);

/// The last report of work whose total is known.
#[derive(Clone, Copy)]
struct Task {
    started: Instant,
    reported: Instant,
    done: u64,
    total: u64,
}

impl Task {
    /// The share done and the time left, unless the task is too young, or has ended or is long overdue.
    fn outlook(self, now: Instant) -> Option<String> {
        let spent = self.reported - self.started;
        if spent < LEAST_TASK || self.done == 0 || self.done >= self.total {
            return None;
        }
        let share = self.done as f64 / self.total as f64;
        let left = spent.as_secs_f64() * (1.0 / share - 1.0) - (now - self.reported).as_secs_f64();
        let shown = HumanDuration(Duration::from_secs_f64(left.clamp(1.0, u32::MAX.into())));
        (left > -DELAY.as_secs_f64()).then(|| format!(", {}%, about {shown} left", (100.0 * share) as u32))
    }
}

fn task() -> MutexGuard<'static, Option<Task>> {
    TASK.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn is_shown() -> bool {
    SPINNER.get().is_some()
}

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
        let last = *task();
        spinner.set_prefix(last.and_then(|task| task.outlook(Instant::now())).unwrap_or_default());
        spinner.tick();
        std::thread::sleep(TICK);
    }
}

/// Names the work now under way.
pub fn stage(name: impl std::fmt::Display) {
    if let Some(spinner) = SPINNER.get() {
        *task() = None;
        spinner.set_prefix("");
        spinner.set_message(messages::printable(name));
    }
}

/// Records how far the task under way has come. Each starts from 0.
pub fn advance(done: u64, total: u64) {
    let mut task = task();
    let reported = Instant::now();
    let started = task.filter(|task| done > 0 && task.done <= done).map_or(reported, |task| task.started);
    *task = Some(Task { started, reported, done, total });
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
        Some(false) => suspend(|| messages::print(format_args!("note: {text}"))),
        Some(true) => {}
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_time_left_follows_the_pace_so_far() {
        let started = Instant::now();
        let at = |millis| started + Duration::from_millis(millis);
        let outlook =
            |done, reported, now| Task { started, reported: at(reported), done, total: 200 }.outlook(at(now));
        assert_eq!(outlook(50, 10_000, 10_000).unwrap(), ", 25%, about 30 seconds left");
        assert_eq!(outlook(50, 10_000, 14_000).unwrap(), ", 25%, about 26 seconds left");
        for (done, reported, now) in [(50, 100, 100), (0, 900, 900), (200, 900, 900), (199, 10_000, 12_000)] {
            assert_eq!(outlook(done, reported, now), None);
        }
    }
}

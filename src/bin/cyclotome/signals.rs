//! Ends the program tidily on a signal.

use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// The files to remove if the program is stopped.
static DEBRIS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn debris() -> MutexGuard<'static, Vec<PathBuf>> {
    DEBRIS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes those files, unless one of them is being made just now.
pub fn remove_debris() {
    if let Ok(debris) = DEBRIS.try_lock() {
        debris.iter().for_each(|path| _ = std::fs::remove_file(path));
    }
}

/// Makes a write past `ulimit -f` fail as one to a full disk does.
pub fn start() {
    // Without the handler only the exit status is less helpful.
    #[cfg(unix)]
    let _ = signal_hook::flag::register(signal_hook::consts::SIGXFSZ, std::sync::Arc::default());
}

/// Runs `create`, which makes the file at `path`. From then on an interrupt removes what is at `path`.
pub fn with_removal_of<T>(path: &Path, create: impl FnOnce() -> std::io::Result<T>) -> std::io::Result<T> {
    #[cfg(unix)]
    {
        static WATCH: std::sync::Once = std::sync::Once::new();
        WATCH.call_once(watch);
    }
    let mut debris = debris();
    create().inspect(|_| debris.push(path.to_owned()))
}

/// The signals that the program was told to ignore, as a job in the background or under `nohup` is:
/// bit n − 1 stands for signal n. Only Linux says.
#[cfg(unix)]
fn ignored() -> Option<u128> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    u128::from_str_radix(status.lines().find_map(|line| line.strip_prefix("SigIgn:"))?.trim(), 16).ok()
}

/// Catches the signals that would end the program, and leaves those that are ignored so.
#[cfg(unix)]
fn watch() {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};

    // Where that is unknown, a hidden file left behind does less harm than a job ended against orders.
    let ignored = ignored().unwrap_or(1 << (SIGHUP - 1) | 1 << (SIGINT - 1));
    let fatal = [SIGHUP, SIGINT, SIGTERM].into_iter().filter(move |signal| ignored >> (signal - 1) & 1 == 0);
    let (ready, wait) = std::sync::mpsc::channel::<()>();
    // The thread installs the handlers, so that if it cannot start, the signals still end the program.
    let _ = std::thread::Builder::new().spawn(move || {
        let signals = signal_hook::iterator::Signals::new(fatal);
        drop(ready);
        if let Some(signal) = signals.ok().and_then(|mut signals| signals.forever().next()) {
            let debris = debris();
            debris.iter().for_each(|path| _ = std::fs::remove_file(path));
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    });
    let _ = wait.recv();
}

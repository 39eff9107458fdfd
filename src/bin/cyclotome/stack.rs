//! Room for the deepest formula, whatever stack the system gives to the main thread.

/// Enough for every depth that is allowed, even without optimisation.
const STACK_BYTES: usize = 32 << 20;
/// Linux's default, which is enough with optimisation.
const USUAL_STACK_BYTES: u64 = 8 << 20;

/// Runs `job` on a thread of its own, unless this one is known to have room: a thread takes many addresses.
pub fn with_room<T: Send + 'static>(job: fn() -> T) -> T {
    if cfg!(target_os = "linux") && main_stack_bytes().is_some_and(|bytes| bytes >= USUAL_STACK_BYTES) {
        return job();
    }
    match std::thread::Builder::new().stack_size(STACK_BYTES).spawn(job) {
        Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
        Err(_) => job(),
    }
}

fn main_stack_bytes() -> Option<u64> {
    let limits = std::fs::read_to_string("/proc/self/limits").ok()?;
    limits
        .lines()
        .find_map(|line| line.strip_prefix("Max stack size"))?
        .split_whitespace()
        .next()?
        .parse()
        .ok()
}

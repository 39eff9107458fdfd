//! Limits on size and memory.

use std::fmt;
use std::num::NonZeroUsize;
use std::sync::OnceLock;

use cyclotome::Context;
use cyclotome::memory::system;
pub use cyclotome::memory::system::Allowance;

use crate::progress;

/// The most entries in a list or grid, read or computed.
pub const MAX_TERMS: u64 = 1 << 36;
pub const MAX_THREADS: usize = 1024;

static REQUESTED: OnceLock<u64> = OnceLock::new();
/// What the machine has for one of several ranks, and what the system enforces on it.
static SHARE: OnceLock<(Allowance, Option<Allowance>)> = OnceLock::new();

pub fn set_max_memory(bytes: Option<u64>) {
    if let Some(bytes) = bytes {
        REQUESTED.get_or_init(|| bytes);
    }
}

/// `--max-memory` if given, which may reach into swap space but not past a limit that the system enforces.
pub fn allowance() -> Allowance {
    static SYSTEM: OnceLock<(Allowance, Option<Allowance>)> = OnceLock::new();
    let &(machine, enforced) =
        SHARE.get().unwrap_or_else(|| SYSTEM.get_or_init(|| (system::machine(), system::enforced())));
    let chosen = REQUESTED.get().map_or(machine, |&bytes| Allowance { bytes, source: "--max-memory" });
    enforced.filter(|enforced| enforced.bytes < chosen.bytes).unwrap_or(chosen)
}

/// The bytes of memory that the command may use.
pub fn memory() -> u64 {
    allowance().bytes
}

/// From now on the allowance is that of one of so many `ranks` on this machine. `--max-memory` is meant for each.
#[cfg(feature = "mpi")]
pub fn share_among(ranks: u64) {
    let ranks = if REQUESTED.get().is_some() { 1 } else { ranks };
    let machine = Allowance { bytes: system::machine().bytes / ranks, source: "its share of this machine" };
    SHARE.get_or_init(|| (machine, system::enforced_among(ranks)));
}

/// What the work may use, and where it reports.
pub fn context() -> Context<'static> {
    unlimited_context().memory(memory())
}

/// The same for work that plans its own use of memory.
pub fn unlimited_context() -> Context<'static> {
    let context = Context::new();
    if progress::is_shown() { context.progress(&progress::advance) } else { context }
}

/// 0, which leaves the choice to rayon and its variable. Where that is unset under `ulimit -v`, one for each
/// 512 MiB: glibc reserves 64 MiB of addresses for every thread.
pub fn default_threads() -> usize {
    let is_chosen =
        std::env::var("RAYON_NUM_THREADS").is_ok_and(|count| count.parse::<NonZeroUsize>().is_ok());
    let Some(addresses) = system::address_space().filter(|_| !is_chosen) else { return 0 };
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    (addresses >> 29).clamp(1, cores as u64) as usize
}

/// A size that prints in binary units.
pub struct Bytes(pub u128);

impl fmt::Display for Bytes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match u64::try_from(self.0) {
            Ok(bytes) => indicatif::BinaryBytes(bytes).fmt(f),
            Err(_) => write!(f, "{:.1e} bytes", self.0 as f64),
        }
    }
}

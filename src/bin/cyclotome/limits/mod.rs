//! Limits on size and memory, checked before the work starts.

use std::fmt;
use std::num::NonZeroUsize;
use std::sync::OnceLock;

use cyclotome::expr::Context;
use cyclotome::memory::system;
pub use cyclotome::memory::system::Allowance;

use crate::failure::{Failure, MORE_MEMORY, Result, refuse};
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
    let context = Context::new().memory(memory());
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

/// Refuses work whose peak use of memory, estimated at `bytes`, is more than there is.
pub fn need_memory(what: &str, bytes: u128) -> Result {
    if bytes <= u128::from(memory()) { Ok(()) } else { Err(shortage(what, bytes)) }
}

/// The refusal of work that needs `bytes` of memory, which is more than is left.
pub fn shortage(what: &str, bytes: u128) -> Failure {
    let Allowance { bytes: allowed, source } = allowance();
    let more = if bytes <= u128::from(allowed) { " more" } else { "" };
    let (needed, allowed) = (Bytes(bytes), Bytes(allowed.into()));
    Failure::new(format!("{what} needs about {needed}{more} of memory, but {source} allows {allowed}"))
        .advise(MORE_MEMORY)
}

pub fn check_terms(what: &str, terms: u128) -> Result {
    if terms > u128::from(MAX_TERMS) {
        let least = Bytes(terms.saturating_mul(4));
        refuse!(
            "{what} would have {terms} terms and need over {least} of memory; the limit is {MAX_TERMS} terms"
        );
    }
    Ok(())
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

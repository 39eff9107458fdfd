//! What both packages need between a C caller and the library.

use std::hint::black_box;

use cyclotome::{BigUint, Error, Result};

const THREADS: &str = "CYCLOTOME_THREADS";
const MAX_THREADS: usize = 1024;

/// The number with these limbs. num-bigint ends the program if it has no memory for the copy.
pub(crate) fn natural(limbs: &[u64]) -> BigUint {
    const { assert!(cfg!(target_endian = "little"), "a limb must be its low half and then its high half") };
    BigUint::from_slice(bytemuck::cast_slice(limbs))
}

/// How many limbs `value` has, with no zero on top.
pub(crate) fn limb_count(value: &BigUint) -> usize {
    value.iter_u64_digits().len()
}

/// Fills `out`, which must be long enough, with the limbs of `value` and then zeros.
pub(crate) fn store(out: &mut [u64], value: &BigUint) {
    let (low, high) = out.split_at_mut(limb_count(value));
    low.iter_mut().zip(value.iter_u64_digits()).for_each(|(slot, limb)| *slot = limb);
    high.fill(0);
}

/// Whether `bytes` can be allocated now, if need be by freeing what the library keeps.
pub(crate) fn can_allocate(bytes: usize) -> bool {
    let attempt = || {
        let mut trial = Vec::<u8>::new();
        let is_granted = trial.try_reserve_exact(bytes).is_ok();
        // The compiler may drop an allocation that nothing uses, and call it a success.
        black_box(&mut trial);
        is_granted
    };
    attempt() || {
        cyclotome::cache::release();
        attempt()
    }
}

/// The whole number in an environment variable, if that is set and not empty.
pub(crate) fn variable(name: &'static str, most: usize) -> Result<Option<usize>> {
    let Some(text) = std::env::var_os(name).filter(|text| !text.is_empty()) else { return Ok(None) };
    let number = text.to_str().and_then(|text| text.parse().ok());
    number.filter(|number| (1..=most).contains(number)).map(Some).ok_or_else(|| Error::InvalidArgument {
        what: name,
        value: format!("{text:?}"),
        requirement: format!("it must be a number from 1 to {most}"),
    })
}

/// How many threads the user asks for.
pub(crate) fn threads() -> Result<usize> {
    Ok(variable(THREADS, MAX_THREADS)?.unwrap_or(1))
}

/// Sets up the pool that the library would otherwise start with a thread for each core. Call it once.
///
/// A pool of one adopts this thread and starts none, and the library then runs each job where it is called.
pub(crate) fn start_pool(threads: usize) -> Result<()> {
    let builder = rayon::ThreadPoolBuilder::new().num_threads(threads);
    let builder = if threads == 1 { builder.use_current_thread() } else { builder };
    builder.build_global().map_err(|cause| Error::InvalidArgument {
        what: THREADS,
        value: threads.to_string(),
        requirement: format!("so many could not start: {cause}"),
    })
}

//! From a C pointer and a length to a slice, with every check that can be made.

use std::ops::Range;

use crate::status::{Outcome, refuse};

/// The arguments of one call that have been borrowed so far. Inputs come first, so that each output is compared
/// with all that it could overlap.
#[derive(Default)]
pub(crate) struct Buffers {
    taken: [(&'static str, Range<usize>); 8],
    count: usize,
    has_output: bool,
}

impl Buffers {
    /// A null pointer is an empty slice. Any other must lead to `len` values that nobody changes during the call.
    pub(crate) unsafe fn input<'a, T>(
        &mut self,
        name: &'static str,
        data: *const T,
        len: usize,
    ) -> Outcome<&'a [T]> {
        assert!(!self.has_output, "an input is borrowed after an output");
        let addresses = addresses(name, data, len)?;
        self.take(name, addresses);
        // SAFETY: the pointer is aligned and not null, the size is possible, and the caller vouches for the rest.
        Ok(if len == 0 { &[] } else { unsafe { std::slice::from_raw_parts(data, len) } })
    }

    /// The same for room that nobody else uses during the call.
    pub(crate) unsafe fn output<'a, T>(
        &mut self,
        name: &'static str,
        data: *mut T,
        len: usize,
    ) -> Outcome<&'a mut [T]> {
        let addresses = addresses(name, data, len)?;
        let overlaps = |other: &Range<usize>| other.start.max(addresses.start) < other.end.min(addresses.end);
        if let Some((other, _)) = self.taken[..self.count].iter().find(|(_, other)| overlaps(other)) {
            return refuse(format_args!("{name} overlaps {other}"));
        }
        self.take(name, addresses);
        self.has_output = true;
        // SAFETY: as for an input, and no other argument shares these bytes.
        Ok(if len == 0 { &mut [] } else { unsafe { std::slice::from_raw_parts_mut(data, len) } })
    }

    fn take(&mut self, name: &'static str, addresses: Range<usize>) {
        self.taken[self.count] = (name, addresses);
        self.count += 1;
    }
}

/// The one value at `data`, which no output of the call can reach.
pub(crate) unsafe fn value<'a, T>(name: &'static str, data: *const T) -> Outcome<&'a T> {
    // SAFETY: the caller keeps the contract of `input`.
    Ok(&unsafe { Buffers::default().input(name, data, 1) }?[0])
}

fn addresses<T>(name: &str, data: *const T, len: usize) -> Outcome<Range<usize>> {
    /// No processor has a wider address space, so a negative length that was cast is always refused.
    const MAX_BYTES: u64 = if usize::BITS < 64 { isize::MAX as u64 } else { 1 << 56 };
    let start = data.addr();
    let bytes = len.checked_mul(size_of::<T>()).filter(|&bytes| bytes as u64 <= MAX_BYTES);
    match bytes.and_then(|bytes| start.checked_add(bytes)) {
        _ if len == 0 => Ok(0..0),
        _ if data.is_null() => refuse(format_args!("{name} is a null pointer")),
        _ if !data.is_aligned() => refuse(format_args!("{name} is not aligned to {} bytes", align_of::<T>())),
        None => refuse(format_args!("{name} cannot have {len} entries")),
        Some(end) => Ok(start..end),
    }
}

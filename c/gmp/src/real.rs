//! Finds GMP's own functions.
//!
//! A GMP that the program starts with is the next library to define them, and serves every caller. One that
//! comes later with `RTLD_LOCAL`, as under a Python module, has its calls bound to us all the same, but is
//! hidden from that search. There may be several such copies, each with an allocator of its own.

use std::ffi::{CStr, CString, c_int, c_void};
use std::ops::Range;
use std::ptr::NonNull;

use crate::settings::say;

/// Where symbols are looked up. What it finds stays loaded.
#[derive(Clone, Copy)]
pub(crate) struct Library(*mut c_void);

impl Library {
    /// The libraries after ours. Only those that the program starts with are sure to stay.
    pub(crate) const NEXT: Self = Self(libc::RTLD_NEXT);

    pub(crate) fn find(self, symbol: &CStr) -> Option<NonNull<c_void>> {
        // SAFETY: the handle is open, and the name is a C string.
        NonNull::new(unsafe { libc::dlsym(self.0, symbol.as_ptr()) })
    }

    fn open(path: &CStr, flags: c_int) -> Option<Self> {
        // SAFETY: the path is a C string. It names a library that is loaded already, or GMP.
        let handle = unsafe { libc::dlopen(path.as_ptr(), libc::RTLD_LAZY | flags) };
        (!handle.is_null()).then_some(Self(handle))
    }

    /// The library in which this one finds `symbol`, unless that is ours. It is never closed.
    fn definer(self, symbol: &CStr) -> Option<Self> {
        let address = self.find(symbol)?.addr().get();
        let ours = forget_errors as fn() as usize;
        let object = objects().into_iter().find(|object| object.addresses.contains(&address))?;
        // Two copies of our library would hand a call back and forth for ever.
        let is_ours =
            object.addresses.contains(&ours) || object.path.to_bytes().ends_with(b"libcyclotome_gmp.so");
        if is_ours || object.path.is_empty() {
            return None;
        }
        Self::open(&object.path, libc::RTLD_NOLOAD)
    }
}

/// The program, whose path is empty, or a library.
struct Object {
    path: CString,
    addresses: Range<usize>,
}

impl Object {
    /// The library that defines `symbol` among this one and those that it depends on.
    fn definer(&self, symbol: &CStr) -> Option<Library> {
        let library = Library::open(&self.path, libc::RTLD_NOLOAD)?;
        let definer = library.definer(symbol);
        // SAFETY: the handle was opened above, and is not used again.
        unsafe { libc::dlclose(library.0) };
        definer
    }
}

fn objects() -> Vec<Object> {
    unsafe extern "C" fn add(info: *mut libc::dl_phdr_info, _: usize, objects: *mut c_void) -> c_int {
        // SAFETY: the loader describes an object, with its name and headers, and passes on the list below.
        unsafe {
            let info = &*info;
            let headers = std::slice::from_raw_parts(info.dlpi_phdr, info.dlpi_phnum.into());
            let segments = headers.iter().filter(|header| header.p_type == libc::PT_LOAD);
            let start = segments.clone().map(|segment| segment.p_vaddr).min().unwrap_or(0);
            let end = segments.map(|segment| segment.p_vaddr + segment.p_memsz).max().unwrap_or(0);
            let [start, end] = [start, end].map(|offset| info.dlpi_addr.wrapping_add(offset) as usize);
            let path = CStr::from_ptr(info.dlpi_name).into();
            (*objects.cast::<Vec<Object>>()).push(Object { path, addresses: start..end });
        }
        0
    }
    let mut objects = Vec::new();
    // SAFETY: `add` gets the type of list that it expects.
    unsafe { libc::dl_iterate_phdr(Some(add), (&raw mut objects).cast()) };
    objects
}

/// The GMP that the code at `caller` depends on, or else any that defines `symbol`; and the addresses of all
/// code for which the answer is the same.
pub(crate) fn search(symbol: &CStr, caller: usize) -> (Library, Range<usize>) {
    let objects = objects();
    let calling = objects.iter().find(|object| object.addresses.contains(&caller));
    let found = calling
        .and_then(|object| object.definer(symbol))
        .or_else(|| Library::NEXT.definer(symbol))
        .or_else(|| objects.iter().find_map(|object| object.definer(symbol)))
        // A linker drops GMP from a program whose every call it has found in our library.
        .or_else(|| Library::open(c"libgmp.so.10", 0)?.definer(symbol));
    forget_errors();
    let Some(library) = found else {
        say(&format!("{} was called, but there is no GMP to hand it to", symbol.to_string_lossy()));
        // SAFETY: the call has no preconditions. The loader ends a program so when a symbol is missing.
        unsafe { libc::_exit(127) }
    };
    (library, calling.map_or(caller..caller + 1, |object| object.addresses.clone()))
}

/// Keeps our failed searches from the host's next `dlerror`.
pub(crate) fn forget_errors() {
    // SAFETY: the call has no preconditions.
    unsafe { libc::dlerror() };
}

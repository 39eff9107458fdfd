//! Standard streams that cannot be used. Rust takes such an input for empty, and discards such an output.

use std::io;

pub fn require_input() -> io::Result<()> {
    #[cfg(unix)]
    let is_open = access_mode(0) != libc::O_WRONLY && !std::path::Path::new("/dev/stdin").is_dir();
    #[cfg(windows)]
    let is_open = !std::os::windows::io::AsRawHandle::as_raw_handle(&io::stdin()).is_null();
    if is_open { Ok(()) } else { Err(io::Error::other("it is closed, or cannot be read")) }
}

pub fn require_output() -> io::Result<()> {
    #[cfg(unix)]
    let is_open = access_mode(1) != libc::O_RDONLY;
    #[cfg(windows)]
    let is_open = !std::os::windows::io::AsRawHandle::as_raw_handle(&io::stdout()).is_null();
    if is_open { Ok(()) } else { Err(io::Error::other("it is closed, or open only for reading")) }
}

#[cfg(unix)]
fn access_mode(descriptor: std::ffi::c_int) -> std::ffi::c_int {
    // SAFETY: the call only reads the flags of a descriptor.
    unsafe { libc::fcntl(descriptor, libc::F_GETFL) & libc::O_ACCMODE }
}

/// Runs before Rust's runtime, which would open `/dev/null` in place of each closed stream. A directory takes
/// that place instead: it can be neither read nor written, even under a name such as `/dev/stdin`.
#[cfg(unix)]
#[used]
#[cfg_attr(target_vendor = "apple", unsafe(link_section = "__DATA,__mod_init_func"))]
#[cfg_attr(not(target_vendor = "apple"), unsafe(link_section = ".init_array"))]
static BLOCK_CLOSED_STREAMS: extern "C" fn() = {
    extern "C" fn block() {
        for descriptor in 0..3 {
            // SAFETY: the path ends in a zero byte. `open` takes the lowest free descriptor, which is this one.
            unsafe {
                if libc::fcntl(descriptor, libc::F_GETFD) == -1 {
                    libc::open(c"/".as_ptr(), libc::O_RDONLY);
                }
            }
        }
    }
    block
};

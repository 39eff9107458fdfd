//! Limbs at any place of a file.

use std::fs::File;
use std::io::{self, ErrorKind, Read, Seek, SeekFrom, Write};
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::error::Error;

/// A natural number whose little-endian bytes can be read in any order. Its top bytes may be zero.
///
/// A product makes one call at a time, but not always from the same thread.
///
/// ```
/// use cyclotome::large::Operand;
///
/// let mut high = [0; 2];
/// vec![1, 2, 3].read_bytes(1, &mut high)?;
/// assert_eq!(high, [2, 3]);
/// # Ok::<(), std::io::Error>(())
/// ```
pub trait Operand: Sync {
    /// The number of bytes.
    ///
    /// # Errors
    ///
    /// Those of the medium.
    fn byte_len(&self) -> io::Result<u64>;

    /// Fills `bytes` from the byte at `offset` on.
    ///
    /// # Errors
    ///
    /// Those of the medium, and [`ErrorKind::UnexpectedEof`] past the end.
    fn read_bytes(&self, offset: u64, bytes: &mut [u8]) -> io::Result<()>;
}

/// A regular file, whose cursor moves.
impl Operand for File {
    fn byte_len(&self) -> io::Result<u64> {
        let metadata = self.metadata()?;
        // A pipe or a device has a length of 0, and would pass for zero.
        if metadata.is_file() {
            Ok(metadata.len())
        } else {
            Err(io::Error::other("it is not a regular file"))
        }
    }

    fn read_bytes(&self, offset: u64, bytes: &mut [u8]) -> io::Result<()> {
        let mut file = self;
        file.seek(SeekFrom::Start(offset)).and_then(|_| file.read_exact(bytes))
    }
}

impl Operand for Vec<u8> {
    fn byte_len(&self) -> io::Result<u64> {
        Ok(self.len() as u64)
    }

    fn read_bytes(&self, offset: u64, bytes: &mut [u8]) -> io::Result<()> {
        usize::try_from(offset).ok().and_then(|offset| self.get(offset..)).unwrap_or(&[]).read_exact(bytes)
    }
}

/// The bytes that may still be written to the file system of `path`. Only Unix says. O(1).
///
/// ```
/// assert_eq!(cyclotome::large::free_space("no such directory".as_ref()), None);
/// ```
#[must_use]
pub fn free_space(path: &Path) -> Option<u64> {
    crate::os::disk::free_bytes(path)
}

/// Reads and writes limbs, and counts the bytes.
#[derive(Default)]
pub(super) struct Traffic {
    pub(super) read: AtomicU64,
    pub(super) written: AtomicU64,
}

impl Traffic {
    /// Fills `limbs` from limb `start` on of a number of `len` bytes, with zeros past its end.
    pub(super) fn read(&self, from: &dyn Operand, len: u64, start: u64, limbs: &mut [u64]) -> io::Result<()> {
        let present = len.saturating_sub(8 * start).min(size_of_val(limbs) as u64);
        let (bytes, padding) = bytemuck::cast_slice_mut(limbs).split_at_mut(present as usize);
        if present > 0 {
            from.read_bytes(8 * start, bytes)?;
        }
        padding.fill(0);
        limbs.iter_mut().for_each(|limb| *limb = u64::from_le(*limb));
        self.read.fetch_add(present, Relaxed);
        Ok(())
    }

    /// Writes `limbs` from limb `start` on, and leaves them in the file's byte order.
    pub(super) fn write(&self, mut to: &File, start: u64, limbs: &mut [u64]) -> io::Result<()> {
        limbs.iter_mut().for_each(|limb| *limb = limb.to_le());
        to.seek(SeekFrom::Start(8 * start))?;
        to.write_all(bytemuck::cast_slice(limbs))?;
        self.written.fetch_add(size_of_val(limbs) as u64, Relaxed);
        Ok(())
    }
}

/// Waits until the disk has `file`. A file system that cannot sync, as some network shares cannot, has lost
/// nothing, and gives no error.
///
/// # Errors
///
/// Any other failure, after which the data may not be there. A full disk may show only here.
///
/// ```
/// cyclotome::large::sync(&tempfile::tempfile()?)?;
/// # Ok::<(), std::io::Error>(())
/// ```
pub fn sync(file: &File) -> io::Result<()> {
    // macOS tells ENOTSUP from EOPNOTSUPP, and some systems answer EBADF for a directory.
    #[cfg(unix)]
    let refusals = [libc::ENOTSUP, libc::ENOTTY, libc::EBADF];
    // Windows has ERROR_INVALID_FUNCTION and ERROR_NOT_SUPPORTED.
    #[cfg(not(unix))]
    let refusals = [1, 50];
    match file.sync_all() {
        Err(error) if matches!(error.kind(), ErrorKind::InvalidInput | ErrorKind::Unsupported) => Ok(()),
        Err(error) if error.raw_os_error().is_some_and(|code| refusals.contains(&code)) => Ok(()),
        outcome => outcome,
    }
}

/// Waits until the disk has the names in `directory`, so that a renaming outlasts a loss of power. The
/// [module](super) has an example.
///
/// # Errors
///
/// As for [`sync`]. It is no error that the directory may not be opened, as on Windows none may.
pub fn sync_directory(directory: &Path) -> io::Result<()> {
    match File::open(directory) {
        Err(error) if error.kind() == ErrorKind::PermissionDenied => Ok(()),
        opened => sync(&opened?),
    }
}

/// Says of an error that it struck on trying to `verb` the `object`.
pub(super) fn cannot(verb: &str, object: impl std::fmt::Display) -> impl FnOnce(io::Error) -> Error {
    move |error| Error::Io {
        action: format!("{verb} {object}"),
        kind: error.kind(),
        cause: error.to_string(),
    }
}

//! A file that is written out of sight, and then takes its place in one step.

use std::fs::{self, File};
use std::io;
use std::path::Path;

use tempfile::NamedTempFile;

use crate::signals;

pub enum Draft {
    /// With no name it leaves nothing behind, even if the process is killed.
    #[cfg(target_os = "linux")]
    Nameless(File),
    /// Where the file system has no such files: removed on failure, and on a signal that can be caught.
    Named(NamedTempFile),
}

pub(super) fn directory(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Makes a file by `create` under a fresh hidden name beside `path`.
fn hidden<F>(path: &Path, create: impl Fn(&Path) -> io::Result<F>) -> io::Result<NamedTempFile<F>> {
    let create = |name: &Path| signals::with_removal_of(name, || create(name));
    tempfile::Builder::new().prefix(".cyclotome-").make_in(directory(path), create)
}

impl Draft {
    pub fn beside(path: &Path) -> io::Result<Self> {
        #[cfg(target_os = "linux")]
        if let Some(file) = nameless::create(directory(path)) {
            return Ok(Self::Nameless(file));
        }
        Self::named(path)
    }

    /// One that other processes can open.
    pub fn named(path: &Path) -> io::Result<Self> {
        hidden(path, |name| File::create_new(name)).map(Self::Named)
    }

    #[cfg(feature = "mpi")]
    pub fn name(&self) -> Option<&std::ffi::OsStr> {
        match self {
            #[cfg(target_os = "linux")]
            Self::Nameless(_) => None,
            Self::Named(named) => named.path().file_name(),
        }
    }

    pub fn file(&mut self) -> &mut File {
        match self {
            #[cfg(target_os = "linux")]
            Self::Nameless(file) => file,
            Self::Named(named) => named.as_file_mut(),
        }
    }

    /// Replaces whatever is at `path`, keeping its owner and permissions where the system allows.
    pub fn publish(mut self, path: &Path) -> io::Result<()> {
        if let Ok(old) = fs::metadata(path) {
            inherit(self.file(), &old);
        }
        sync(self.file())?;
        let name = match self {
            #[cfg(target_os = "linux")]
            Self::Nameless(mut file) => match hidden(path, |name| nameless::link(&file, name)) {
                Ok(linked) => linked.into_temp_path(),
                // Not every file system has links.
                Err(_) => {
                    let mut copy = Self::named(path)?;
                    io::Seek::rewind(&mut file)?;
                    io::copy(&mut file, copy.file())?;
                    return copy.publish(path);
                }
            },
            Self::Named(named) => named.into_temp_path(),
        };
        // The work may have taken hours, so a result that cannot take its place is kept.
        name.persist(path).map_err(|failed| match failed.path.keep() {
            Ok(kept) => io::Error::other(format!("{}; the result is in {}", failed.error, kept.display())),
            Err(_) => failed.error,
        })
    }
}

/// Any of this may be refused: only root gives a file away, and some file systems have no permissions.
fn inherit(file: &File, old: &fs::Metadata) {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};

        let _ =
            fchown(file, Some(old.uid()), Some(old.gid())).or_else(|_| fchown(file, None, Some(old.gid())));
    }
    let _ = file.set_permissions(old.permissions());
}

/// A file system that cannot sync has lost nothing. Any other failure means that the data may not be there.
fn sync(file: &File) -> io::Result<()> {
    use io::ErrorKind::{InvalidInput, Unsupported};

    // macOS tells ENOTSUP from EOPNOTSUPP, and Windows has ERROR_INVALID_FUNCTION and ERROR_NOT_SUPPORTED.
    #[cfg(unix)]
    let refusals = [libc::ENOTSUP, libc::ENOTTY];
    #[cfg(not(unix))]
    let refusals = [1, 50];
    match file.sync_data() {
        Err(error) if matches!(error.kind(), InvalidInput | Unsupported) => Ok(()),
        Err(error) if error.raw_os_error().is_some_and(|code| refusals.contains(&code)) => Ok(()),
        outcome => outcome,
    }
}

#[cfg(target_os = "linux")]
mod nameless {
    use std::os::fd::AsRawFd;

    use rustix::fs::{AtFlags, CWD, Mode, OFlags};

    use super::{File, Path, fs, io};

    fn handle(file: &File) -> String {
        format!("/proc/self/fd/{}", file.as_raw_fd())
    }

    pub fn create(directory: &Path) -> Option<File> {
        let flags = OFlags::TMPFILE | OFlags::RDWR | OFlags::CLOEXEC;
        let file = rustix::fs::open(directory, flags, Mode::from_raw_mode(0o666)).ok()?.into();
        fs::metadata(handle(&file)).is_ok().then_some(file)
    }

    pub fn link(file: &File, name: &Path) -> io::Result<()> {
        Ok(rustix::fs::linkat(CWD, handle(file), CWD, name, AtFlags::SYMLINK_FOLLOW)?)
    }
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use std::io::Write;

    use super::*;

    #[test]
    fn a_result_outlives_a_failure_to_sync_link_or_rename() {
        let device = File::open("/dev/null").unwrap();
        assert!(device.sync_data().is_err() && sync(&device).is_ok());

        let directory = tempfile::tempdir().unwrap();
        // A file that has lost its last name cannot be linked.
        let unlinkable = || {
            let mut file = NamedTempFile::new_in(&directory).unwrap().into_file();
            file.write_all(b"result").unwrap();
            Draft::Nameless(file)
        };
        let path = directory.path().join("out");
        unlinkable().publish(&path).unwrap();
        assert_eq!(fs::read(&path).unwrap(), b"result");
        assert_eq!(fs::read_dir(&directory).unwrap().count(), 1);

        fs::remove_file(&path).and_then(|()| fs::create_dir(&path)).unwrap();
        let message = unlinkable().publish(&path).unwrap_err().to_string();
        assert_eq!(fs::read(message.split_once("the result is in ").unwrap().1).unwrap(), b"result");
    }
}

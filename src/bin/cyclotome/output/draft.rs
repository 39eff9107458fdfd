//! A file that is written out of sight, and then takes its place in one step.

#[cfg(unix)]
mod access;

use std::fs::{self, File};
use std::io;
use std::path::Path;

use cyclotome::large::{sync, sync_directory};
use tempfile::NamedTempFile;

use crate::signals;

/// The modes of a new file, before the umask.
const PRIVATE: u32 = 0o600;
const ORDINARY: u32 = 0o666;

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

/// A draft is private until it takes over the rights on the file that it replaces. Where there is none, it has
/// those of any new file from the start.
fn mode_for(path: &Path) -> u32 {
    if path.exists() { PRIVATE } else { ORDINARY }
}

/// Makes a file by `create` under a fresh hidden name.
fn hidden<F>(directory: &Path, create: impl Fn(&Path) -> io::Result<F>) -> io::Result<NamedTempFile<F>> {
    let create = |name: &Path| signals::with_removal_of(name, || create(name));
    tempfile::Builder::new().prefix(".cyclotome-").make_in(directory, create)
}

impl Draft {
    pub fn beside(path: &Path) -> io::Result<Self> {
        Self::create(directory(path), mode_for(path))
    }

    /// One that will never be published.
    pub fn private(directory: &Path) -> io::Result<Self> {
        Self::create(directory, PRIVATE)
    }

    /// One that other processes can open.
    #[cfg(any(feature = "mpi", target_os = "linux"))]
    pub fn named(path: &Path) -> io::Result<Self> {
        Self::create_named(directory(path), mode_for(path))
    }

    fn create(directory: &Path, mode: u32) -> io::Result<Self> {
        #[cfg(target_os = "linux")]
        if let Some(file) = nameless::create(directory, mode) {
            return Ok(Self::Nameless(file));
        }
        Self::create_named(directory, mode)
    }

    fn create_named(directory: &Path, _mode: u32) -> io::Result<Self> {
        let mut options = File::options();
        options.read(true).write(true).create_new(true);
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, _mode);
        hidden(directory, |name| options.open(name)).map(Self::Named)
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

    /// Replaces whatever is at `path`, and returns once the disk has both the contents and the name.
    pub fn publish(mut self, path: &Path) -> io::Result<()> {
        if let Ok(old) = fs::metadata(path) {
            #[cfg(unix)]
            access::inherit(self.file(), path, &old);
            #[cfg(not(unix))]
            let _ = self.file().set_permissions(old.permissions());
        }
        sync(self.file())?;
        let name = match self {
            #[cfg(target_os = "linux")]
            Self::Nameless(mut file) => match hidden(directory(path), |name| nameless::link(&file, name)) {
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
        })?;
        sync_directory(directory(path))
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

    pub fn create(directory: &Path, mode: u32) -> Option<File> {
        let flags = OFlags::TMPFILE | OFlags::RDWR | OFlags::CLOEXEC;
        let file = rustix::fs::open(directory, flags, Mode::from_raw_mode(mode)).ok()?.into();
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
    fn a_result_outlives_a_failure_to_link_or_rename() {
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

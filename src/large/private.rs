//! A directory and files that only their owner can read. Outside Unix they have the rights of their parent.

use std::fs::{self, File, OpenOptions};
use std::io;
#[cfg(unix)]
use std::os::unix::fs::{DirBuilderExt, MetadataExt, OpenOptionsExt, PermissionsExt};
use std::path::Path;

/// Opens a file for reading and writing, and makes it if it is missing.
pub(super) fn file() -> OpenOptions {
    let mut options = File::options();
    options.read(true).write(true).create(true).truncate(false);
    #[cfg(unix)]
    options.mode(0o600);
    options
}

/// Makes `directory` in `parent`, or shuts others out of the one that is there. Returns whether it is this
/// user's own: whoever else owns it could open it again, or put files of their own in it.
#[cfg(unix)]
pub(super) fn claim(parent: &Path, directory: &Path) -> io::Result<bool> {
    fs::create_dir_all(parent)?;
    match fs::DirBuilder::new().mode(0o700).create(directory) {
        Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
        made => return made.map(|()| true),
    }
    // A network share may give this user's files any owner, so a new file shows which.
    let probe = directory.join(crate::modular::random_prime().to_string());
    let made = file().create_new(true).open(&probe)?.metadata();
    fs::remove_file(probe)?;
    let is_own = made?.uid() == fs::symlink_metadata(directory)?.uid();
    if is_own {
        // The owner is refused only where the file system has no permissions.
        let _ = fs::set_permissions(directory, fs::Permissions::from_mode(0o700));
    }
    Ok(is_own)
}

#[cfg(not(unix))]
pub(super) fn claim(_parent: &Path, directory: &Path) -> io::Result<bool> {
    fs::create_dir_all(directory).map(|()| true)
}

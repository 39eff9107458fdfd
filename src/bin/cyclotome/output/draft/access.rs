//! Passes the rights on a file to the one that replaces it, so that nobody gains any.

use std::fs::{File, Metadata, Permissions};
use std::io;
use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
use std::path::Path;

use crate::progress;

/// Gives `file` the owner, the group and the rights of the `old` one at `path`.
///
/// Any of this may be refused: only root gives a file away, and some file systems have no permissions.
pub fn inherit(file: &File, path: &Path, old: &Metadata) {
    let _ = fchown(file, Some(old.uid()), Some(old.gid())).or_else(|_| fchown(file, None, Some(old.gid())));
    let has_its_group = file.metadata().is_ok_and(|new| new.gid() == old.gid());
    let rights = old.mode() & 0o777;
    let owner = rights & 0o700;
    // Under another group, people move between the group and the others, so each keeps what both had.
    let common = rights >> 3 & rights & 0o7;
    let kept = match copy_list(path, file, has_its_group) {
        // The list has set the mode too.
        Ok(true) => return,
        Ok(false) if has_its_group => rights,
        Ok(false) => owner | common << 3 | common,
        Err(_) => owner,
    };
    if file.set_permissions(Permissions::from_mode(kept)).is_ok() && kept != rights {
        progress::note(format_args!(
            "{} cannot keep its group or its access control list, so its mode is now {kept:o}",
            path.display()
        ));
    }
}

/// Copies the access control list, and says whether there is one. It means the same only under the same group.
#[cfg(target_os = "linux")]
fn copy_list(from: &Path, to: &File, has_its_group: bool) -> io::Result<bool> {
    use rustix::fs::{XattrFlags, fremovexattr, fsetxattr, getxattr};
    use rustix::io::Errno;

    const POSIX: &str = "system.posix_acl_access";
    const NFS: &str = "system.nfs4_acl";
    const MAX_ATTRIBUTE_BYTES: usize = 1 << 16;

    let mut list = vec![0; MAX_ATTRIBUTE_BYTES];
    for name in [POSIX, NFS] {
        let len = match getxattr(from, name, &mut list[..]) {
            Err(Errno::NODATA | Errno::NOTSUP) => continue,
            len => len?,
        };
        if !has_its_group {
            return Err(io::ErrorKind::PermissionDenied.into());
        }
        fsetxattr(to, name, &list[..len], XattrFlags::empty())?;
        return Ok(true);
    }
    // The new file may have been given the default list of its directory.
    match fremovexattr(to, POSIX) {
        Ok(()) | Err(Errno::NODATA | Errno::NOTSUP) => Ok(false),
        Err(error) => Err(error.into()),
    }
}

#[cfg(not(target_os = "linux"))]
fn copy_list(_: &Path, _: &File, _: bool) -> io::Result<bool> {
    Ok(false)
}

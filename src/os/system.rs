//! What the operating system says about memory. Linux, macOS and Windows say how much is free, and Linux also
//! what limits it enforces.
//!
//! Each call asks anew, which on Linux reads a few files of `/proc` and `/sys`.
//!
//! ```
//! use cyclotome::memory::system;
//!
//! let allowance = system::enforced().unwrap_or_else(system::machine);
//! println!("{} allows {} bytes", allowance.source, allowance.bytes);
//! ```

use std::fs::read_to_string;
use std::path::Path;

/// How much memory there is, and who says so.
#[derive(Clone, Copy, Debug)]
pub struct Allowance {
    /// What may still be used.
    pub bytes: u64,
    /// As in "this machine" or "ulimit -v".
    pub source: &'static str,
}

/// The memory that is free or can be freed, or where that is unknown, a 47-bit address space.
pub fn machine() -> Allowance {
    match available() {
        Some(bytes) => Allowance { bytes, source: "this machine" },
        None => Allowance { bytes: (1 << 47).min(isize::MAX as u64), source: "the address space" },
    }
}

#[cfg(any(target_os = "macos", windows))]
fn available() -> Option<u64> {
    let mut system = sysinfo::System::new().ok()?;
    system.refresh_memory_specifics(sysinfo::MemoryRefreshKind::nothing().with_ram());
    Some(system.available_memory()).filter(|&bytes| bytes > 0)
}

#[cfg(not(any(target_os = "macos", windows)))]
fn available() -> Option<u64> {
    field("/proc/meminfo", "MemAvailable:").map(|kibibytes| kibibytes << 10)
}

/// The least that is left under the limits of this process and its control groups.
pub fn enforced() -> Option<Allowance> {
    enforced_among(1)
}

/// The same for one of so many `processes`, which share the control groups. Each has a `ulimit` of its own.
pub fn enforced_among(processes: u64) -> Option<Allowance> {
    let share = |bytes| Allowance { bytes: bytes / processes.max(1), source: "the control group" };
    under_ulimits().into_iter().chain(control_group().map(share)).min_by_key(|allowance| allowance.bytes)
}

/// The least that is left under the limits past which an allocation fails.
pub(crate) fn under_ulimits() -> Option<Allowance> {
    let limits = [(address_space(), "ulimit -v"), (resource_left("Max data size", "VmData:"), "ulimit -d")];
    let known = limits.into_iter().filter_map(|(bytes, source)| Some(Allowance { bytes: bytes?, source }));
    known.min_by_key(|allowance| allowance.bytes)
}

/// The bytes that `ulimit -v` leaves.
pub fn address_space() -> Option<u64> {
    resource_left("Max address space", "VmSize:")
}

fn resource_left(limit: &str, usage: &str) -> Option<u64> {
    let limit = field("/proc/self/limits", limit)?;
    let used = field("/proc/self/status", usage).unwrap_or(0) << 10;
    Some(limit.saturating_sub(used))
}

fn control_group() -> Option<u64> {
    least_left_in_groups(Path::new("/sys/fs/cgroup"), &read_to_string("/proc/self/cgroup").ok()?)
}

/// What a version of control groups calls its files, and the lines of `memory.stat` that count cached files.
struct GroupNames {
    limit: &'static str,
    usage: &'static str,
    caches: [&'static str; 2],
}

const VERSION_1: GroupNames = GroupNames {
    limit: "memory.limit_in_bytes",
    usage: "memory.usage_in_bytes",
    caches: ["total_active_file ", "total_inactive_file "],
};
const VERSION_2: GroupNames =
    GroupNames { limit: "memory.max", usage: "memory.current", caches: ["active_file ", "inactive_file "] };

impl GroupNames {
    /// Cached files count as used, but the kernel drops them to make room.
    fn left(&self, group: &Path) -> Option<u64> {
        let limit = field(group.join(self.limit), "")?;
        let cached = self.caches.iter().filter_map(|label| field(group.join("memory.stat"), label)).sum();
        Some(limit.saturating_sub(field(group.join(self.usage), "").unwrap_or(0).saturating_sub(cached)))
    }
}

/// A group is bound by each of its ancestors too. Memberships read `id:controllers:/path`.
fn least_left_in_groups(mount: &Path, memberships: &str) -> Option<u64> {
    let limits = memberships.lines().filter_map(|line| {
        let (controllers, group) = line.split_once(':')?.1.split_once(":/")?;
        let (root, names) = match controllers {
            "" => (mount.to_owned(), &VERSION_2),
            _ if controllers.split(',').any(|name| name == "memory") => (mount.join("memory"), &VERSION_1),
            _ => return None,
        };
        Path::new(group).ancestors().filter_map(|group| names.left(&root.join(group))).min()
    });
    limits.min()
}

/// The number after `label` at the start of a line; `None` also for "max" and "unlimited".
fn field(path: impl AsRef<Path>, label: &str) -> Option<u64> {
    let text = read_to_string(path).ok()?;
    text.lines().find_map(|line| line.strip_prefix(label))?.split_whitespace().next()?.parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_lowest_ancestor_binds_in_both_versions_of_control_groups() {
        let mount = tempfile::tempdir().unwrap();
        for (file, limit) in [
            ("a/b/memory.max", "max\n"),
            ("a/memory.max", "5000\n"),
            ("memory.max", "9000\n"),
            ("memory/c/memory.limit_in_bytes", "700\n"),
            ("busy/memory.max", "8000\n"),
            ("busy/memory.current", "7000\n"),
            ("busy/memory.stat", "anon 4000\nfile 3000\ninactive_file 2000\nactive_file 500\n"),
            ("busy/idle/memory.max", "6000\n"),
            ("memory/full/memory.limit_in_bytes", "700\n"),
            ("memory/full/memory.usage_in_bytes", "750\n"),
            ("memory/full/memory.stat", "inactive_file 1\ntotal_inactive_file 80\n"),
        ] {
            let path = mount.path().join(file);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, limit).unwrap();
        }
        assert_eq!(least_left_in_groups(mount.path(), "0::/a/b\n"), Some(5000));
        assert_eq!(least_left_in_groups(mount.path(), "0::/\n"), Some(9000));
        assert_eq!(least_left_in_groups(mount.path(), "3:cpu:/a\n2:memory:/c\n"), Some(700));
        assert_eq!(least_left_in_groups(mount.path(), "3:cpu:/a\n"), None);
        assert_eq!(least_left_in_groups(mount.path(), "0::/busy/idle\n"), Some(3500));
        assert_eq!(least_left_in_groups(mount.path(), "2:memory:/full\n"), Some(30));
    }
}

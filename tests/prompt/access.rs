//! What the command lets others see, and what it must not lose in silence: rights, syncs, streams and statuses.

#![cfg(target_os = "linux")]

use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::Path;
use std::process::Command;

use crate::command::{Outcome, PROGRAM, Sandbox};
use rustix::fs::{XattrFlags, getxattr, setxattr};

/// Runs a shell script in which `$0` is the command.
fn shell(sandbox: &Sandbox, script: &str) -> Outcome {
    Command::new("sh").args(["-c", script, PROGRAM]).current_dir(sandbox.path()).output().unwrap().into()
}

fn mode(path: &Path) -> u32 {
    fs::metadata(path).unwrap().mode() & 0o7777
}

fn set_mode(path: &Path, mode: u32) {
    fs::set_permissions(path, Permissions::from_mode(mode)).unwrap();
}

/// Whether a test can run here. It says so where not.
fn has(need: &str, is_met: bool) -> bool {
    if !is_met {
        eprintln!("skipped: this test needs {need}");
    }
    is_met
}

#[test]
fn scratch_files_are_private_and_those_of_an_open_directory_still_resume() {
    let sandbox = Sandbox::new();
    let directory = sandbox.path().join("work/cyclotome-scratch");
    let job = "umask 0; $0 mul 2^99999 3 --base 16 --scratch work";
    assert_eq!(shell(&sandbox, &format!("{job} -o /dev/full")).status, 2);
    let files = Vec::from_iter(fs::read_dir(&directory).unwrap().map(|entry| entry.unwrap().path()));
    assert_eq!(mode(&directory), 0o700);
    assert!(files.len() == 3 && files.iter().all(|file| mode(file) == 0o600), "{files:?}");

    // Version 0.1.0 left them open to all.
    set_mode(&directory, 0o755);
    files.iter().for_each(|file| set_mode(file, 0o644));
    assert_eq!(shell(&sandbox, &format!("{job} -o /dev/full")).status, 2);
    assert_eq!(mode(&directory), 0o700);
    let outcome = shell(&sandbox, job);
    assert!(outcome.stderr.contains("resumed") && !directory.exists(), "{}", outcome.stderr);
    assert!(outcome.stdout == format!("0x18{}\n", "0".repeat(24_999)));
}

#[test]
fn the_scratch_directory_of_another_user_is_refused() {
    let sandbox = Sandbox::new();
    let directory = sandbox.path().join("cyclotome-scratch");
    fs::create_dir(&directory).unwrap();
    set_mode(&directory, 0o777);
    if has("root", chown(&directory, Some(12345), None).is_ok()) {
        assert!(sandbox.refusal(&["mul", "2", "3", "--scratch", "."]).contains("another user"));
        assert_eq!((mode(&directory), fs::read_dir(&directory).unwrap().count()), (0o777, 0));
    }
}

#[test]
fn the_result_has_its_name_on_the_disk_before_the_scratch_files_go() {
    let sandbox = Sandbox::new();
    if !has("strace", shell(&sandbox, "mkdir out; strace -o trace true").status == 0) {
        return;
    }
    let traced = |options: &str| {
        let job = "$0 mul 0x3121 2 --raw --scratch work -o out/c";
        shell(&sandbox, &format!("rm -f out/c; strace -f -y -o trace {options} {job}"))
    };
    assert_eq!(traced("").status, 0);
    let trace = sandbox.read("trace");
    let last = |call: &str, file: &str| {
        let lines = Vec::from_iter(trace.lines());
        lines.iter().rposition(|line| line.contains(call) && line.contains(file)).expect(call)
    };
    let steps = [last("rename", "out/c"), last("fsync", "/out>"), last("unlink", "scratch/product")];
    assert!(steps.is_sorted(), "{trace}");

    for refusal in ["EINVAL", "ENOSYS", "EOPNOTSUPP", "ENOTTY"] {
        let outcome = traced(&format!("-e inject=fsync,fdatasync:error={refusal}"));
        assert!(outcome.status == 0 && sandbox.read("out/c") == "Bb", "{refusal}: {outcome:?}");
    }
    let outcome = traced("-P \"$(pwd -P)/out\" -e inject=fsync:error=EIO");
    assert!(outcome.status == 2 && outcome.stderr.contains("passes are kept"), "{outcome:?}");
}

const LIST: &str = "system.posix_acl_access";

/// As Linux stores `user::rw-, user:12345:rw-, group::---, mask::rw-, other::---`, which shows as mode 660.
fn list_for_one_guest() -> Vec<u8> {
    let entries: [(u16, u16, u32); 5] = [(1, 6, !0), (2, 6, 12345), (4, 0, !0), (16, 6, !0), (32, 0, !0)];
    let mut list = 2u32.to_le_bytes().to_vec();
    for (tag, rights, id) in entries {
        list.extend([&tag.to_le_bytes()[..], &rights.to_le_bytes(), &id.to_le_bytes()].concat());
    }
    list
}

fn give_list(path: &Path, name: &str) -> bool {
    has("access control lists", setxattr(path, name, &list_for_one_guest(), XattrFlags::empty()).is_ok())
}

fn list_of(path: &Path) -> Option<Vec<u8>> {
    let mut list = [0; 256];
    let len = getxattr(path, LIST, &mut list[..]).ok()?;
    Some(list[..len].to_vec())
}

#[test]
fn a_replaced_file_keeps_its_access_control_list_and_gains_none() {
    let sandbox = Sandbox::new();
    let listed = sandbox.file("listed", "old");
    let plain = sandbox.file("plain", "old");
    set_mode(&plain, 0o640);
    if !give_list(&listed, LIST) {
        return;
    }
    for options in ["", "--raw --scratch ."] {
        assert_eq!(shell(&sandbox, &format!("$0 mul 2 3 -o listed {options}")).status, 0);
        assert_eq!((list_of(&listed), mode(&listed)), (Some(list_for_one_guest()), 0o660));
    }
    give_list(sandbox.path(), "system.posix_acl_default");
    sandbox.stdout(&["mul", "2", "3", "-o", "plain"]);
    assert_eq!((list_of(&plain), mode(&plain)), (None, 0o640));
    sandbox.stdout(&["mul", "2", "3", "-o", "new"]);
    assert_eq!(list_of(&sandbox.path().join("new")), Some(list_for_one_guest()));
}

#[test]
fn rights_do_not_pass_to_another_group() {
    let sandbox = Sandbox::new();
    if !has("root", chown(sandbox.path(), Some(54321), None).is_ok()) {
        return;
    }
    // That user may be unable to reach the program where it was built. A child copies it, since a file that this
    // process had open for writing could be busy.
    shell(&sandbox, "cp $0 program; chmod 755 program");
    for (before, has_list, after) in [(0o640, false, 0o600), (0o664, false, 0o644), (0o660, true, 0o600)] {
        let file = sandbox.file("out", "old");
        chown(&file, Some(54321), Some(23456)).unwrap();
        set_mode(&file, before);
        if has_list && !give_list(&file, LIST) {
            return;
        }
        let mut command = Command::new(sandbox.path().join("program"));
        command.args(["mul", "2", "3", "-o", "out"]).current_dir(sandbox.path()).uid(54321).gid(54321);
        let outcome = Outcome::from(command.output().unwrap());
        assert!(outcome.status == 0 && outcome.stderr.contains(&format!("now {after:o}")), "{outcome:?}");
        assert_eq!((mode(&file), list_of(&file), sandbox.read("out")), (after, None, "6\n".into()));
    }
}

#[test]
fn no_message_has_a_control_character() {
    const CODES: &str = "\x1b]0;title\x07\x1b[2J\u{9b}31m\r\x08";
    let sandbox = Sandbox::new();
    sandbox.file(&format!("file{CODES}"), CODES);
    for arguments in [
        "series @ --terms 1",
        "series G.f.:_1/(1-x)_where_some@_words_follow --terms 1",
        "series 1/(1-x)_(@) --let f@=1 --terms 1",
        "calc 1+@",
        "mul file@ 2",
        "mul 2 3 --scratch file@",
        "mul 2 3 -o missing@/out",
        "mul 2 3 --threads @",
        "mul 2 3 --@",
        "convolve [1] [2] --mode @",
        "@",
    ] {
        let words =
            Vec::from_iter(arguments.split(' ').map(|word| word.replace('_', " ").replace('@', CODES)));
        let mut command = sandbox.command(&[]);
        // This has clap write as it does to a terminal.
        let outcome = Outcome::from(command.args(words).env("CLICOLOR_FORCE", "1").output().unwrap());
        let is_clean = !outcome.stderr.contains(|c: char| c.is_control() && c != '\n');
        assert!(outcome.status == 2 && is_clean, "{arguments}: {outcome:?}");
    }
}

#[test]
fn a_closed_stream_is_refused() {
    let sandbox = Sandbox::new();
    for job in [
        "calc 5",
        "mul 2 3",
        "mul 2 3 --raw --scratch .",
        "mul 2 3 -o /dev/stdout",
        "convolve [1] [2]",
        "transform [1,2] --mod 5",
        "expand x",
        "series x --terms 2",
        "count bell --terms 2",
        "check [1] [2] [2]",
        "dft [1]",
        "check-dft [1] [1]",
        "info",
        "completions bash",
        "--help",
        "--version",
    ] {
        for redirection in [">&-", "1</dev/null", ">/dev/full"] {
            let outcome = shell(&sandbox, &format!("set -f; $0 {job} {redirection}"));
            assert!(outcome.status == 2 && outcome.stderr.contains("cannot write"), "{job}: {outcome:?}");
        }
    }
    // No raw bytes at all would be zero.
    for job in ["- 2 --raw <&-", "- 2 --raw 0>/dev/null", "/dev/stdin 2 --raw <&-", "2 3 -o /dev/stderr 2>&-"]
    {
        assert_eq!(shell(&sandbox, &format!("$0 mul {job}")).status, 2, "{job}");
    }
    let outcome = shell(&sandbox, "$0 calc 5 1<>/dev/null && $0 calc 5 -o out <&- >&- 2>&-");
    assert!(outcome.status == 0 && sandbox.read("out") == "5\n", "{outcome:?}");
}

#[test]
fn an_abort_is_a_refusal_only_for_lack_of_memory() {
    let sandbox = Sandbox::new();
    // The first operand is large enough that the program has read its limits by the time that the pipe opens.
    let meanwhile = |action: &str| {
        let script = format!(
            "rm -f pipe; mkfifo pipe; ulimit -c 0; \
             (exec >pipe; {action}; yes 99999999999999999999 | head -n 500000) & \
             exec $0 convolve x^2000000 ./pipe -o /dev/null --threads 1"
        );
        Command::new("sh").args(["-c", &script, PROGRAM]).current_dir(sandbox.path()).output().unwrap()
    };
    assert_eq!(meanwhile("kill -ABRT $$").status.signal(), Some(libc::SIGABRT));
    let outcome = Outcome::from(meanwhile("prlimit --pid $$ --data=56000000"));
    assert!(outcome.status == 2 && outcome.stderr.contains("allocation of"), "{outcome:?}");
}

//! `--raw`, and `mul --scratch`.

use std::fs;

use crate::command::{Sandbox, refusal};
use crate::common::{Random, big};
use cyclotome::BigUint;

#[test]
fn raw_files_are_little_endian_bytes() {
    let sandbox = Sandbox::new();
    let result = |arguments: &[&str]| {
        sandbox.stdout(&[arguments, &["--raw", "-o", "c"]].concat());
        fs::read(sandbox.path().join("c")).unwrap()
    };
    // Text would be refused for its zeros, and "12" would be twelve.
    let a = big(&Random::new(1).words(40)) << 40_003u32;
    sandbox.file("a", [a.to_bytes_le(), vec![0; 11]].concat());
    sandbox.file("b", "12");
    sandbox.file("empty", "");
    assert_eq!(result(&["mul", "a", "b"]), (&a * 0x3231u32).to_bytes_le());
    assert_eq!(result(&["calc", "x^2+y", "--let", "x=a", "--let", "y=12"]), (&a * &a + 12u8).to_bytes_le());
    assert_eq!(result(&["mul", "-2^32", "-2^32"]), [0, 0, 0, 0, 0, 0, 0, 0, 1]);
    assert_eq!(result(&["calc", "2^64-1"]), [255; 8]);
    assert!(result(&["mul", "a", "empty"]).is_empty());
    assert_eq!(sandbox.pipe("!1", &["mul", "-", "2", "--raw"]).stdout, "Bb");
    assert_eq!(sandbox.words(&["calc", "x", "--let", "x=b", "--raw", "--digits"]), "5");

    sandbox.stdout(&["mul", "b", "b", "-o", "c.bin"]);
    assert_eq!(sandbox.read("c.bin"), "144\n");
    assert!(refusal(&["mul", "2", "-3", "--raw"]).contains("negative"));
    assert!(refusal(&["calc", "2-3", "--raw"]).contains("negative"));
    assert!(refusal(&["mul", "2", "3", "--raw", "--base", "16"]).contains("--base"));
}

/// Two operands in the files `a` and `b`, and their product.
fn operands(sandbox: &Sandbox, limbs: usize) -> BigUint {
    let a = big(&Random::new(2).words(limbs));
    sandbox.file("a", a.to_bytes_le());
    sandbox.file("b", vec![255; 8 * limbs - 3]);
    (&a << (64 * limbs - 24)) - a
}

const ON_DISK: [&str; 10] = ["mul", "a", "b", "--raw", "-o", "c", "--scratch", ".", "--max-memory", "1M"];

/// Checks that the result is right, and that nothing else is left.
#[track_caller]
fn check_result(sandbox: &Sandbox, product: &BigUint) {
    assert!(fs::read(sandbox.path().join("c")).unwrap() == product.to_bytes_le());
    assert_eq!(fs::read_dir(sandbox.path()).unwrap().count(), 3);
    fs::remove_file(sandbox.path().join("c")).unwrap();
}

#[test]
fn a_product_past_memory_is_refused_with_advice_that_works() {
    let sandbox = Sandbox::new();
    let product = operands(&sandbox, 20_000);
    let message = sandbox.refusal(&[&ON_DISK[..6], &ON_DISK[8..]].concat());
    assert!(message.contains("--scratch DIR with 2.") && message.contains("MiB of disk space"), "{message}");
    assert!(sandbox.run(&ON_DISK).stderr.contains("passed its check"));
    check_result(&sandbox, &product);

    let message = sandbox.refusal(&[&ON_DISK[..9], &["100K"]].concat());
    let needed = message.split_once("needs about ").unwrap().1.split_once(" KiB").unwrap().0;
    sandbox.stdout(&[&ON_DISK[..9], &[&format!("{}K", needed.parse::<f64>().unwrap() + 0.01)]].concat());
    check_result(&sandbox, &product);

    sandbox.file("decimal", "7".repeat(400_000));
    for scratch in [&ON_DISK[6..], &ON_DISK[8..]] {
        assert!(sandbox.refusal(&[&["mul", "decimal", "3"], scratch].concat()).contains("hexadecimal"));
        assert!(
            sandbox
                .refusal(&[&["mul", "2^1600000", "2^1600000"], scratch].concat())
                .contains("--raw or --base 16")
        );
    }
    assert!(refusal(&["mul", "2", "3", "--scratch", ".", "--algorithm", "ntt"]).contains("--algorithm"));
    assert!(sandbox.refusal(&["mul", "2", "3", "--scratch", "a"]).contains("cannot use a"));
    assert!(cfg!(feature = "mpi") || refusal(&["mul", "2", "3", "--mpi"]).contains("--features mpi"));
}

#[test]
fn hexadecimal_is_streamed_and_small_text_is_read_whole() {
    let sandbox = Sandbox::new();
    let on_disk = |arguments: &[&str]| sandbox.run(&[&["mul"], arguments, &ON_DISK[6..]].concat());
    // An odd number of digits, and more than half the allowance.
    let (a, b) = (big(&Random::new(3).words(34_000)) >> 4u8, big(&Random::new(4).words(1500)) | big(&[1]));
    sandbox.file("a", format!("-{a:#x}\r\n"));
    sandbox.file("b", format!(" 00{b:X}"));
    let expected = format!("-{:#x}\n", &a * &b);
    assert!(on_disk(&["./a", "./b", "--input-base", "16", "--base", "16"]).stdout == expected);
    assert!(on_disk(&["./b", "./b", "--input-base", "16"]).stdout == format!("{}\n", &b * &b));
    assert_eq!(on_disk(&["a", "0", "--base", "16"]).stdout, "0x0\n");
    assert_eq!(on_disk(&["-12", "0x10"]).stdout, "-192\n");
    assert_eq!(on_disk(&["0x3121", "2", "--raw"]).stdout, "Bb");

    sandbox.file("wrapped", format!("{b:#x}\n{b:x}\n"));
    let outcome = on_disk(&["wrapped", "3", "--base", "16"]);
    let place = format!("wrapped: byte {} is no hexadecimal digit", format!("{b:#x}\n").len());
    assert!(outcome.status == 2 && outcome.stderr.contains(&place), "{outcome:?}");
    assert_eq!(fs::read_dir(sandbox.path()).unwrap().count(), 3);
}

#[test]
fn the_same_command_resumes_after_a_kill() {
    let sandbox = Sandbox::new();
    let product = operands(&sandbox, 40_000);
    let len =
        |name| fs::metadata(sandbox.path().join("cyclotome-scratch").join(name)).map_or(0, |file| file.len());
    let mut resumed = 0;
    for (name, bytes) in [("a", 1), ("manifest", 1), ("b", 700_000), ("product", 1), ("product", 1_400_000)] {
        let mut child = sandbox.command(&ON_DISK).spawn().unwrap();
        while len(name) < bytes && child.try_wait().unwrap().is_none() {
            std::thread::sleep(std::time::Duration::from_micros(200));
        }
        child.kill().and_then(|()| child.wait()).unwrap();
        // Only Linux has drafts with no name.
        for entry in fs::read_dir(sandbox.path()).unwrap().map(Result::unwrap) {
            if cfg!(not(target_os = "linux"))
                && entry.file_name().to_string_lossy().starts_with(".cyclotome-")
            {
                fs::remove_file(entry.path()).unwrap();
            }
        }
        // On a busy machine the kill may come late.
        let early = fs::read(sandbox.path().join("c"));
        assert!(early.map_or(true, |bytes| bytes == product.to_bytes_le()));
        let outcome = sandbox.run(&ON_DISK);
        assert!(outcome.status == 0 && !outcome.stderr.contains("damaged"), "{outcome:?}");
        resumed += usize::from(outcome.stderr.contains("resumed"));
        check_result(&sandbox, &product);
    }
    assert!(resumed > 0);
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_loses_no_finished_pass() {
    let sandbox = Sandbox::new();
    let product = operands(&sandbox, 20_000);
    let to_full_disk = [&ON_DISK[..5], &["/dev/full"], &ON_DISK[6..]].concat();
    let message = sandbox.refusal(&to_full_disk);
    assert!(message.contains("No space") && message.contains("the same command resumes"), "{message}");
    assert!(sandbox.refusal(&[&["mul", "b", "a"], &ON_DISK[3..]].concat()).contains("other operands"));
    assert!(sandbox.run(&ON_DISK).stderr.contains("resumed"));
    check_result(&sandbox, &product);

    // No file may grow past 100 blocks, so not even the first pass ends.
    let mut limited = std::process::Command::new("sh");
    limited.args(["-c", "ulimit -f 100; exec \"$0\" \"$@\"", crate::command::PROGRAM]).args(ON_DISK);
    let outcome = crate::command::Outcome::from(limited.current_dir(sandbox.path()).output().unwrap());
    assert!(
        outcome.status == 2 && outcome.stderr.contains("cannot write ./cyclotome-scratch/a"),
        "{outcome:?}"
    );
    assert_eq!(fs::read_dir(sandbox.path()).unwrap().count(), 2);
}

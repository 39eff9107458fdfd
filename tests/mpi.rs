//! `mul --mpi` under Open MPI's `mpirun`, on this machine alone.

#![cfg(all(feature = "cli", feature = "mpi"))]

#[path = "common/command.rs"]
mod command;
mod common;

use std::fs;
use std::io;
use std::os::unix::fs::PermissionsExt;
use std::process::{Command, Stdio};

use command::{Outcome, PROGRAM, Sandbox};
use common::{Random, big};
use cyclotome::Context;
use cyclotome::large::{Operand, mul_across};
use mpi::traits::Communicator;

const RAW: &str = "a b --raw -o c";

/// Runs a shell command for each rank, in which `$0` is the program.
fn mpirun(sandbox: &Sandbox, ranks: &[String]) -> Outcome {
    let mut mpirun = Command::new("mpirun");
    mpirun.args(["--allow-run-as-root", "--oversubscribe", "--timeout", "120"]);
    let settings = [
        ("pml", "ob1"),
        ("btl", "self,vader"),
        ("oob_tcp_if_include", "127.0.0.1/8"),
        ("mpi_yield_when_idle", "1"),
    ];
    mpirun.envs(settings.map(|(name, value)| (format!("OMPI_MCA_{name}"), value)));
    for (rank, line) in ranks.iter().enumerate() {
        mpirun.args((rank > 0).then_some(":")).args(["-n", "1", "sh", "-c", line, PROGRAM]);
    }
    let outcome: Outcome = mpirun.current_dir(sandbox.path()).stdin(Stdio::null()).output().unwrap().into();
    assert!(!outcome.stderr.contains("time limit"), "the ranks hung: {outcome:?}");
    outcome
}

fn mul(arguments: &str) -> String {
    format!("exec \"$0\" mul {arguments} --mpi")
}

#[test]
fn any_number_of_ranks_agrees_with_num_bigint() {
    let (sandbox, mut random) = (Sandbox::new(), Random::new(1));
    let ones = |limbs| big(&vec![u64::MAX; limbs]);
    let pairs = [
        (big(&random.words(70_001)), big(&random.words(9000))),
        // Carries cross every band and rank.
        (ones(6000), ones(6000)),
        (ones(3000), ones(3000) + 2u8),
        // There are more ranks than rows.
        (ones(1), big(&[5])),
    ];
    for ranks in 1..=4 {
        for (a, b) in &pairs {
            sandbox.file("a", a.to_bytes_le());
            sandbox.file("b", b.to_bytes_le());
            let outcome = mpirun(&sandbox, &vec![mul(RAW); ranks]);
            assert!(
                outcome.status == 0 && outcome.stderr.matches("passed its check").count() == 1,
                "{outcome:?}"
            );
            assert!(fs::read(sandbox.path().join("c")).unwrap() == (a * b).to_bytes_le(), "{ranks} ranks");
        }
    }
    // Each block fills more than one parcel.
    let long = big(&random.words(900_000));
    sandbox.file("a", long.to_bytes_le());
    sandbox.file("b", (&long - 1u8).to_bytes_le());
    mpirun(&sandbox, &vec![mul(RAW); 2]);
    sandbox.stdout(&["mul", "a", "b", "--raw", "-o", "a"]);
    assert!(fs::read(sandbox.path().join("c")).unwrap() == fs::read(sandbox.path().join("a")).unwrap());

    let a = &pairs[0].0;
    sandbox.file("a", format!("-{a:#x}\n"));
    mpirun(&sandbox, &vec![mul("a a --base 16 -o c --max-memory 30M"); 3]);
    assert!(sandbox.read("c") == format!("{:#x}\n", a * a));
    mpirun(&sandbox, &vec![mul("0 0 --raw -o c"); 2]);
    assert_eq!(sandbox.read("c"), "");
    assert_eq!(fs::read_dir(sandbox.path()).unwrap().count(), 3);
}

#[test]
fn when_one_rank_fails_all_stop_with_its_cause() {
    let (sandbox, elsewhere) = (Sandbox::new(), Sandbox::new());
    sandbox.file("a", vec![255; 400_000]);
    sandbox.file("b", vec![7; 400_000]);
    sandbox.file("other", vec![8; 400_000]);
    sandbox.file("c", "an earlier result");
    let faults = [
        (mul("a missing --raw -o c"), "missing: no such file"),
        (mul("a 7 --raw -o c"), "rank 0 has other operands"),
        (mul("a other --raw -o c"), "wrong modulo the prime"),
        (mul("a b --raw -o c --max-memory 1M"), "of memory"),
        (mul("a - --raw -o c"), "standard input"),
        (mul("a b --raw"), "-o must name"),
        (mul(&format!("a b --raw -o '{}/c'", elsewhere.path().display())), "all ranks must share"),
    ];
    let fails = |ranks: &[String]| {
        let outcome = mpirun(&sandbox, ranks);
        assert!(outcome.status != 0 && sandbox.read("c") == "an earlier result", "{outcome:?}");
        assert_eq!(fs::read_dir(sandbox.path()).unwrap().count(), 4, "{outcome:?}");
        outcome
    };
    for (line, cause) in faults {
        let outcome = fails(&[mul(RAW), line, mul(RAW)]);
        assert!(outcome.status == 2 && outcome.stderr.matches(cause).count() == 1, "{outcome:?}");
    }

    // In the last pass, while the other rank writes on. MPI's own files are smaller than the limit.
    sandbox.file("a", vec![255; 6 << 20]);
    let outcome = fails(&[mul(RAW), format!("ulimit -f 10000; {}", mul(RAW))]);
    assert!(outcome.stderr.contains("rank 1: cannot write the result"), "{outcome:?}");

    // A rank that is killed cannot speak, but the other removes the draft. It has seen it by the time it grows.
    let killer = "(until [ -s .cyclotome-* ] || ! kill -0 $$; do sleep 0.01; done; kill -9 $$) &";
    let outcome = fails(&[format!("{killer} {}", mul(RAW)), mul(RAW)]);
    assert!(outcome.stderr.contains("signal 9"), "{outcome:?}");
}

#[test]
fn each_rank_has_the_whole_of_its_ulimit() {
    let sandbox = Sandbox::new();
    fs::File::create(sandbox.path().join("a")).unwrap().set_len(1 << 33).unwrap();
    let allowed_gibibytes = |ranks| {
        let line = format!("ulimit -v 2000000; {}", mul("a a --raw -o c --threads 1"));
        let message = mpirun(&sandbox, &vec![line; ranks]).stderr;
        let allowed = message.split_once("ulimit -v allows ").and_then(|(_, rest)| rest.split_once(" GiB"));
        allowed.expect(&message).0.parse::<f64>().unwrap()
    };
    assert!(allowed_gibibytes(2) > 0.9 * allowed_gibibytes(1));
}

#[test]
fn the_draft_of_a_private_file_is_private() {
    let sandbox = Sandbox::new();
    sandbox.file("a", vec![255; 400_000]);
    fs::set_permissions(sandbox.file("c", "old"), fs::Permissions::from_mode(0o600)).unwrap();
    // The second rank waits for its operand, and so the first with its draft made.
    let look = "until stat -c %a .cyclotome-* 2>/dev/null; do sleep 0.01; done; echo 3";
    let ranks = [
        format!("umask 0; {}", mul("a 3 --raw -o c")),
        format!("({look}) | tee seen | tail -n 1 >pipe & {}", mul("a pipe --raw -o c")),
    ];
    assert!(Command::new("mkfifo").arg(sandbox.path().join("pipe")).status().unwrap().success());
    mpirun(&sandbox, &ranks);
    assert_eq!(sandbox.read("seen"), "600\n3\n");
}

/// An operand that panics on rank 1.
struct Faulty {
    rank: i32,
}

impl Operand for Faulty {
    fn byte_len(&self) -> io::Result<u64> {
        assert!(self.rank != 1, "a fault on one rank");
        Ok(0)
    }

    fn read_bytes(&self, _: u64, _: &mut [u8]) -> io::Result<()> {
        Ok(())
    }
}

/// The ranks run this same test.
#[test]
fn a_panic_on_one_rank_aborts_the_job() {
    if std::env::var_os("OMPI_COMM_WORLD_RANK").is_some() {
        let universe = mpi::initialize().unwrap();
        let world = universe.world();
        let out = tempfile::tempfile().unwrap();
        mul_across(&world, &Faulty { rank: world.rank() }, &vec![1], &out, &Context::new()).unwrap();
        return;
    }
    let line =
        format!("exec '{}' --nocapture a_panic_on_one_rank", std::env::current_exe().unwrap().display());
    let outcome = mpirun(&Sandbox::new(), &vec![line; 2]);
    assert!(outcome.status == 101 && outcome.stderr.contains("a fault on one rank"), "{outcome:?}");
}

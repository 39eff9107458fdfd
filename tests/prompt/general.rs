//! What every command shares: operands, limits, output files and exit statuses. Also `mul` and `info`.

use std::io::Read;

use crate::command::{Sandbox, refusal, stdout, words};
use crate::common::{Random, big};
use cyclotome::Backend;

#[test]
fn mul_agrees_with_num_bigint_by_every_algorithm() {
    let mut random = Random::new(1);
    let (a, b) = (big(&random.words(700)), big(&vec![u64::MAX; 450]));
    let sandbox = Sandbox::new();
    sandbox.file("a.txt", format!("-{a}\n"));
    sandbox.file("b.txt", format!("{b:#x}"));
    for algorithm in ["auto", "schoolbook", "karatsuba", "ntt", "fermat", "float"] {
        let product = sandbox.stdout(&["mul", "a.txt", "b.txt", "--algorithm", algorithm, "--verify"]);
        assert!(product == format!("-{}\n", &a * &b), "{algorithm}");
        assert_eq!(words(&["mul", "0", "-5", "--algorithm", algorithm]), "0");
    }
    assert!(sandbox.words(&["mul", "b.txt", "b.txt", "--base", "2^4"]) == format!("{:#x}", &b * &b));
    assert!(refusal(&["mul", "1", "1", "--algorithm", "fpt"]).contains("karatsuba"));
    assert!(refusal(&["mul", "1", "1", "--base", "37"]).contains("2 to 36"));
}

#[test]
fn negative_literals_need_no_dashes() {
    assert_eq!(words(&["mul", "-5", "-0x10", "--threads", "1"]), "80");
    assert_eq!(words(&["--threads", "2", "mul", "-2^2", "3", "-o", "-"]), "-12");
    assert_eq!(words(&["convolve", "-x+1", "-1", "--mod", "7"]), "6 1");
    assert!(refusal(&["convolve", "1", "1", "--mod", "-7"]).contains("at least 1"));
    assert!(refusal(&["mul", "-5", "--verfy"]).contains("no option --verfy"));
}

#[test]
fn an_integer_is_never_the_name_of_a_file() {
    let sandbox = Sandbox::new();
    sandbox.file("123", "5");
    sandbox.file("a", "7");
    let outcome = sandbox.run(&["mul", "123", "1"]);
    assert!(outcome.stdout == "123\n" && outcome.stderr.contains("./123"), "{outcome:?}");
    assert_eq!(sandbox.words(&["mul", "./123", "a"]), "35");
    for missing in ["missing.txt", "data/12", "./7", "12.csv", "input", "run 1"] {
        for command in ["mul", "convolve"] {
            assert!(refusal(&[command, missing, "1"]).contains(&format!("{missing}: no such file")));
        }
    }
    assert!(refusal(&["mul", ".", "1"]).contains("directory"));
    assert!(refusal(&["convolve", "1+2x^", "1"]).contains("column 6"));
}

#[test]
fn standard_input_is_read_once() {
    assert_eq!(Sandbox::new().pipe("6\r\n", &["mul", "-", "7"]).stdout, "42\n");
    assert!(Sandbox::new().pipe("6", &["mul", "-", "-"]).stderr.contains("only once"));
}

#[test]
fn info_shows_what_is_in_force() {
    let sandbox = Sandbox::new();
    let mut command = sandbox.command(&["info", "--threads", "3", "--max-memory", "1.5M"]);
    for backend in Backend::available() {
        let output = command.env("CYCLOTOME_BACKEND", backend.to_string()).output().unwrap();
        let shown =
            String::from_utf8(output.stdout).unwrap().split_whitespace().collect::<Vec<_>>().join(" ");
        for fact in [&format!("back end: {backend}"), "threads: 3", "1.50 MiB, as --max-memory allows"] {
            assert!(shown.contains(fact), "{shown}");
        }
    }
    assert_eq!(command.env("CYCLOTOME_BACKEND", "sse9").output().unwrap().status.code(), Some(2));
    assert!(refusal(&["info", "--threads", "0"]).contains("from 1"));
    assert!(refusal(&["info", "--max-memory", "3X"]).contains("unit"));
}

#[test]
fn completions_know_the_commands_and_options() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let script = stdout(&["completions", shell]);
        assert!(script.contains("convolve") && script.contains("negacyclic"), "{shell}");
    }
}

#[test]
fn work_past_the_limits_is_refused_with_the_size() {
    let sandbox = Sandbox::new();
    sandbox.file("far.b", "1000000000000000 1\n1000000000000001 1\n");
    sandbox.file("long.txt", "1\n".repeat(100_000));
    for arguments in [
        "convolve x^(10^18) 1",
        "convolve x^1000000000000000000 1",
        "convolve (1+x)^(10^12) 1",
        "convolve far.b 1",
        "convolve 1 1 --terms 10^15",
        "convolve 1 1 --cyclic 10^15",
        "convolve long.txt 1 --max-memory 100K",
        "convolve long.txt 1 --max-memory 500K",
        "mul 9^9^9^9 1",
        "mul 2^2000000 2^2000000 --max-memory 4M",
        "series 1/(1-x) --terms 10^15",
        "count catalan --terms 10^15",
        "count binomial --row 10^15",
        "expand (1+x+y+z)^100000",
    ] {
        let message = sandbox.refusal(&arguments.split(' ').collect::<Vec<_>>());
        assert!(message.contains("memory") || message.contains("limit"), "{arguments}: {message}");
    }
}

#[test]
fn every_job_stops_at_the_limit_on_memory_and_leaves_no_file() {
    let sandbox = Sandbox::new();
    let lines = |entry: fn(u32) -> String| String::from_iter((0..1 << 15).map(|k| entry(k) + "\n"));
    sandbox.file("words", lines(|k| k.to_string()));
    sandbox.file("floats", lines(|k| format!("{k}.25")));
    sandbox.file("bytes", vec![7; 300_000]);
    // Each has operands and a result that fit in the lower limit.
    for job in [
        "mul bytes bytes --raw",
        "convolve words words --mod 2^61-1",
        "convolve floats floats --float",
        "transform words --mod 2^251+17*2^192+1",
        "count bernoulli --at 50000 --mod 998244353",
        "calc (10^10)! --mod 2^61-1",
        "dft floats",
        "check floats floats",
        "check-dft floats",
    ] {
        let within = |limit| Vec::from_iter(job.split(' ').chain(["-o", "out", "--max-memory", limit]));
        let message = sandbox.refusal(&within("1500K"));
        assert!(message.contains("of memory") && message.contains("1.46 MiB"), "{job}: {message}");
        assert_eq!(message.contains("--scratch"), job.starts_with("mul"), "{message}");
        assert_eq!(std::fs::read_dir(sandbox.path()).unwrap().count(), 3, "{job}");
        sandbox.stdout(&within("60M"));
        std::fs::remove_file(sandbox.path().join("out")).unwrap();
    }
}

#[test]
fn big_numbers_that_are_being_read_count_against_the_limit() {
    let sandbox = Sandbox::new();
    sandbox.file("powers", format!("[{}1]", "2^80000,".repeat(4000)));
    let message = sandbox.refusal(&["convolve", "powers", "1", "--max-memory", "10M"]);
    assert!(message.contains("of memory") && message.contains("10.00 MiB"), "{message}");
}

#[test]
fn deep_nesting_is_refused() {
    for (open, close) in [("[", "]"), ("(", ")"), ("(1+", ")")] {
        let nested = format!("{}1{}", open.repeat(100_000), close.repeat(100_000));
        let commands: [&[&str]; 5] = [
            &["mul", "-", "1"],
            &["convolve", "-", "1"],
            &["calc", "-"],
            &["expand", "-"],
            &["series", "-", "--terms", "2"],
        ];
        for arguments in commands {
            let outcome = Sandbox::new().pipe(&nested, arguments);
            assert!(outcome.status == 2 && outcome.stderr.len() < 500, "{arguments:?} {open}: {outcome:?}");
            assert!(!outcome.stderr.contains("overflow"), "{outcome:?}");
        }
    }
}

fn names(sandbox: &Sandbox) -> Vec<String> {
    let entries = std::fs::read_dir(sandbox.path()).unwrap();
    let mut names: Vec<String> =
        entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn an_output_file_may_be_an_input_and_survives_a_refusal() {
    let sandbox = Sandbox::new();
    sandbox.file("n.txt", "12\n");
    assert_eq!(sandbox.stdout(&["mul", "n.txt", "n.txt", "-o", "n.txt"]), "");
    sandbox.refusal(&["mul", "1.5", "2", "-o", "n.txt"]);
    sandbox.refusal(&["mul", "1.5", "2", "-o", "new.txt"]);
    for unwritable in ["nowhere/n.txt", ".", "new/", "n.txt/n.txt"] {
        assert!(sandbox.refusal(&["mul", "1", "2", "-o", unwritable]).contains(unwritable));
    }
    assert_eq!((sandbox.read("n.txt"), names(&sandbox)), ("144\n".into(), vec!["n.txt".into()]));
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let sandbox = Sandbox::new();
    let mut child = sandbox.command(&["convolve", "x^500000", "1"]).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]));
}

#[cfg(target_os = "linux")]
mod linux {
    use std::fs::{self, Permissions};
    use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};
    use std::process::Command;

    use super::names;
    use crate::command::{Outcome, PROGRAM, Sandbox};

    /// Runs a shell script in which `$0` is the command.
    fn shell(sandbox: &Sandbox, script: &str) -> Outcome {
        Command::new("sh").args(["-c", script, PROGRAM]).current_dir(sandbox.path()).output().unwrap().into()
    }

    #[test]
    fn a_failed_write_leaves_the_old_file_and_no_debris() {
        let sandbox = Sandbox::new();
        sandbox.file("out.txt", "old");
        let outcome = shell(&sandbox, "ulimit -f 1; $0 mul 10^9000 1 -o out.txt");
        assert!(outcome.status == 2 && outcome.stderr.contains("cannot write out.txt"), "{outcome:?}");
        assert_eq!((sandbox.read("out.txt"), names(&sandbox)), ("old".into(), vec!["out.txt".into()]));
        for script in ["$0 mul 2 3 -o /dev/full", "$0 mul 2 3 >/dev/full"] {
            let outcome = shell(&sandbox, script);
            assert!(outcome.status == 2 && outcome.stderr.contains("No space"), "{outcome:?}");
        }
    }

    #[test]
    fn a_signal_during_the_write_leaves_the_old_file_and_no_debris() {
        let sandbox = Sandbox::new();
        sandbox.file("out.b", "old");
        let mut child =
            sandbox.command(&["convolve", "x^10000000", "1", "--mod", "7", "-o", "out.b"]).spawn().unwrap();
        let process = format!("/proc/{}", child.id());
        let directory = sandbox.path().canonicalize().unwrap();
        let is_writing = || {
            let descriptors = fs::read_dir(format!("{process}/fd")).into_iter().flatten().flatten();
            descriptors.map(|descriptor| descriptor.path()).any(|descriptor| {
                fs::read_link(&descriptor).is_ok_and(|file| file.starts_with(&directory))
                    && fs::metadata(&descriptor).is_ok_and(|file| file.len() > 100)
            })
        };
        while !is_writing() && child.try_wait().unwrap().is_none() {
            std::thread::sleep(std::time::Duration::from_millis(1));
        }
        shell(&sandbox, &format!("kill -TERM {}", child.id()));
        child.wait().unwrap();
        // On a busy machine the signal may come too late, and then the file is whole.
        let left = sandbox.read("out.b");
        assert!(left == "old" || left.ends_with("\n10000000 1\n"));
        assert_eq!(names(&sandbox), ["out.b"]);
    }

    #[test]
    fn links_permissions_and_devices_are_respected() {
        let sandbox = Sandbox::new();
        let target = sandbox.file("target", "old");
        fs::set_permissions(&target, Permissions::from_mode(0o640)).unwrap();
        symlink("target", sandbox.path().join("link")).unwrap();
        symlink("absent", sandbox.path().join("dangling")).unwrap();
        symlink("loop", sandbox.path().join("loop")).unwrap();
        let script = "umask 022; $0 mul 2 3 -o link; $0 mul 2 4 -o dangling; echo 1 >log; \
            $0 mul 2 5 -o /dev/stdout >>log; $0 mul 2 6 -o /dev/stderr 2>>log; $0 mul 2 7 -o /dev/null; \
            mkfifo pipe; $0 mul 2 8 -o pipe & cat pipe >>log; wait; stat -c '%F %a' link target absent pipe";
        let kinds = shell(&sandbox, script).stdout;
        assert_eq!(kinds, "symbolic link 777\nregular file 640\nregular file 644\nfifo 644\n");
        assert_eq!(
            ["target", "absent", "log"].map(|name| sandbox.read(name)),
            ["6\n", "8\n", "1\n10\n12\n16\n"]
        );
        assert!(sandbox.refusal(&["mul", "2", "3", "-o", "loop"]).contains("symbolic links"));
    }

    #[test]
    fn a_replaced_file_keeps_its_owner_but_not_its_other_names() {
        let sandbox = Sandbox::new();
        let file = sandbox.file("out", "old");
        fs::hard_link(&file, sandbox.path().join("twin")).unwrap();
        // Only root can give it away.
        let _ = chown(&file, Some(12345), Some(23456));
        let owner = || fs::metadata(&file).map(|found| (found.uid(), found.gid())).unwrap();
        let before = owner();
        sandbox.stdout(&["mul", "2", "3", "-o", "out"]);
        assert_eq!(
            (owner(), sandbox.read("out"), sandbox.read("twin")),
            (before, "6\n".into(), "old".into())
        );
    }

    #[test]
    fn an_ignored_interrupt_stays_ignored() {
        // The plot is saved first, so the handlers are in place when the report waits for its reader.
        let script = "mkfifo report; trap '' INT; $0 check [1,2] [3,4] --plot plot.svg -o report & \
            while [ ! -e plot.svg ] && kill -0 $!; do sleep 0.01; done; \
            grep SigIgn /proc/$!/status; kill -INT $!; exec 3<>report; wait $!";
        let outcome = shell(&Sandbox::new(), script);
        let ignored = u64::from_str_radix(outcome.stdout.trim_start_matches("SigIgn:").trim(), 16);
        assert!(outcome.status == 0 && ignored.unwrap() & 2 != 0, "{outcome:?}");
    }

    #[test]
    fn a_small_stack_holds_the_deepest_formula() {
        let sandbox = Sandbox::new();
        sandbox.file("deep", format!("{}0{}", "(1+".repeat(500), ")".repeat(500)));
        let script = "ulimit -s 512; $0 calc - <deep; $0 series - --terms 1 <deep; $0 mul deep 1";
        assert_eq!(shell(&sandbox, script).stdout, "500\n500\n500\n");
    }

    #[test]
    fn threads_follow_rayons_variable_and_may_be_missing() {
        let shown =
            shell(&Sandbox::new(), "ulimit -v 500000; RAYON_NUM_THREADS=3 $0 info | tr -s ' '").stdout;
        assert!(shown.contains("threads: 3\n"), "{shown}");
        // No system has room for such a stack.
        let script =
            "RAYON_NUM_THREADS=2 RUST_MIN_STACK=1000000000000000000 $0 calc '(2^3000000-1)^2' --digits";
        let outcome = shell(&Sandbox::new(), script);
        assert!(outcome.stdout == "1806180\n" && outcome.stderr.contains("one thread"), "{outcome:?}");
    }

    #[test]
    fn the_address_space_limit_is_heeded() {
        let outcome = shell(&Sandbox::new(), "ulimit -v 500000; $0 convolve x^100000000 1 --threads 2");
        assert!(outcome.status == 2 && outcome.stderr.contains("ulimit -v"), "{outcome:?}");
        assert!(shell(&Sandbox::new(), "$0 mul /dev/zero 1").stderr.contains("zero bytes"));
    }
}

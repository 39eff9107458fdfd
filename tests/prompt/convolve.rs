//! The commands `convolve` and `transform`, end to end.

use crate::command::{Sandbox, refusal, stdout, words};

const ALGORITHMS: [&str; 7] = ["auto", "schoolbook", "karatsuba", "ntt", "fermat", "fpt", "float"];

fn split(line: &str) -> Vec<&str> {
    line.split(' ').collect()
}

#[track_caller]
fn gives(line: &str, expected: &str) {
    assert_eq!(words(&split(line)), expected, "{line}");
}

#[track_caller]
fn refuses(line: &str, cause: &str) {
    let message = refusal(&split(line));
    assert!(message.contains(cause), "{line}: {message}");
}

#[test]
fn floats_among_integers_are_pointed_to_their_flag() {
    refuses("convolve [1.5] [2]", "--float");
}

#[test]
fn every_algorithm_gives_every_shape() {
    let cases = [
        ("[1,2,3] [4,-5]", "4 3 2 -15"),
        ("[1,2,3] [4,-5] --mod 7", "4 3 2 6"),
        ("[1,2,3] [4,-5] --cyclic 2", "6 -12"),
        ("[1,2,3] [4,-5] --negacyclic 3 --verify", "19 3 2"),
        ("[1,2,3] [4,-5] --negacyclic 3 --terms 2 --mod 10", "9 3"),
        ("[1,2,3] [4,-5] --terms 5", "4 3 2 -15 0"),
        ("[1,2,3] [4,-5] --correlate", "-5 -6 -7 12"),
        ("[[1,2],[3,4]] [[0,1],[1,0]] --cyclic 2,2", "5 5 5 5"),
        ("[[1,2],[3,4]] [[1,0],[0,0]] --correlate --terms 3,2 --verify", "0 0 0 1 0 3"),
    ];
    for (arguments, expected) in cases {
        for algorithm in ALGORITHMS {
            gives(&format!("convolve {arguments} --algorithm {algorithm}"), expected);
        }
    }
}

#[test]
fn modes_and_batches_serve_integers_and_floats() {
    let cases = [
        ("[1,2,3,4] [10,1] --mode same", "10 21 32 43"),
        ("[1,2,3,4] [10,1] --mode same-matlab", "21 32 43 4"),
        ("[10,1] [1,2,3,4] --mode same", "21 32"),
        ("[10,1] [1,2,3,4] --mode valid --terms 2", "21 32"),
        ("[[1,2],[3,4]] [[1,1],[1,-1]] --axes -1", "1 3 2 3 1 -4"),
        ("[[1,2],[3,4]] [[1],[10]] --axes 0 --correlate --cyclic 2", "13 24 31 42"),
    ];
    for (arguments, expected) in cases {
        gives(&format!("convolve {arguments}"), expected);
        gives(&format!("convolve {arguments} --verify --algorithm float"), expected);
        gives(&format!("convolve {arguments} --float"), &format!("{}.0", expected.replace(' ', ".0 ")));
    }
    gives("convolve [1+2j,3] [1j] --float --correlate", "2.0-1.0j 0.0-3.0j");
    refuses("convolve [1+2j,3] [1]", "--float");
    refuses("convolve [[1,2],[3,4]] [[1],[2],[3]] --axes 1", "not convolved");
    refuses("convolve [1] [1] --axes 1", "axis");
}

#[test]
fn moduli_of_every_size() {
    gives("convolve [-1,2] [1] --mod 1", "0 0");
    gives("convolve [-1,2] [1] --mod 10^9+7", "1000000006 2");
    gives("convolve [-1,2] [1] --mod 2^32 --verify", "4294967295 2");
    gives("convolve [-1,2] [1] --mod 2^64", "18446744073709551615 2");
    gives("convolve [-1,2] [1] --mod 10^25 --verify", &format!("{} 2", "9".repeat(25)));
}

#[test]
fn results_outgrow_machine_words() {
    gives("convolve [4294967296,1] [4294967296,-1]", "18446744073709551616 0 -1");
    let big = "[4611686018427387903,4611686018427387903,4611686018427387903]";
    gives(&format!("convolve {big} [1] --cyclic 1"), "13835058055282163709");
    gives(&format!("convolve {big} [1] --cyclic 1 --verify"), "13835058055282163709");
}

#[test]
fn grids_print_a_row_a_line() {
    assert_eq!(stdout(&split("convolve [[1,1],[1,0]] [[1,1],[1,0]]")), "1 2 1\n2 2 0\n1 0 0\n");
}

#[test]
fn long_files_and_standard_input() {
    let sandbox = Sandbox::new();
    sandbox.file("ones.txt", "1\n".repeat(3000));
    let outcome = sandbox.pipe("-3\n".repeat(3000), &split("convolve ones.txt - --verify -o h.txt"));
    assert_eq!((outcome.status, outcome.stdout.as_str()), (0, ""), "{}", outcome.stderr);
    let expected: String = (1..6000).map(|k: i32| format!("{}\n", -3 * k.min(6000 - k))).collect();
    assert_eq!(sandbox.read("h.txt"), expected);
}

#[test]
fn one_huge_coefficient_needs_little_memory() {
    let sandbox = Sandbox::new();
    let huge = format!("1{}", "0".repeat(100_000));
    sandbox.file("f.txt", format!("{huge}\n{}", "0\n".repeat(50_000)));
    let h = sandbox.words(&split("convolve f.txt [1,1] --max-memory 100M"));
    assert!(h == format!("{huge} {huge}{}", " 0".repeat(50_000)));
}

#[test]
fn floats_are_rounded_once() {
    let floats = |line| Vec::from_iter(words(&split(line)).split(' ').map(|x| x.parse::<f64>().unwrap()));
    assert_eq!(floats("convolve [1e16,1,-1e16] [1,1,1] --float")[2], 1.0);
    assert_eq!(floats("convolve [1e16,0.25,-1e16] [2] --float --cyclic 1"), [0.5]);
    assert_eq!(floats("convolve [0.5,1.5] [1,2] --float --correlate --negacyclic 2 --terms 1"), [-0.5]);
    refuses("convolve [1] [nan,2,3] --float --correlate", "entry 0");
    refuses("convolve [1e300] [1e300] --float", "does not fit");
}

#[test]
fn impossible_convolutions_are_refused_with_the_cause() {
    refuses("convolve [1] [1] --mod 0", "at least 1");
    refuses("convolve [1] [1] --cyclic 0", "at least 1");
    refuses("convolve [1] [1] --cyclic 2 --negacyclic 2", "cannot be used with");
    refuses("convolve [1] [1] --cyclic 2,2", "one size an axis");
    refuses("convolve [[1,2],[3,4]] [[1,2],[3,4]] --cyclic 2", "--cyclic 8,8");
    refuses("convolve [[1,2],[3,4]] [1,2]", "equally many axes");
    refuses("convolve [1] [1] --terms 10^15", "limit");
    refuses("convolve [1] [1] --cyclic 10^9 --max-memory 1G", "memory");
    refuses("convolve [1] [1] --float --mod 7", "cannot be used with");
    refuses("convolve [1] [1] --float --algorithm ntt", "--algorithm");
}

#[test]
fn prime_field_transforms() {
    // 3 is the least primitive root of 17, and 3^4 = 13.
    gives("transform [0,1,0,0] --mod 17", "1 13 16 4");
    gives("transform [0,1,0,0] --mod 17 --root 4", "1 4 16 13");
    gives("transform [0,1,0,0] --mod 17 --root -4", "1 13 16 4");
    gives("transform [0,1,0,0] --mod 17 --root 2 --negacyclic", "2 8 15 9");
    gives("transform [2,8,15,9] --mod 17 --root 2 --negacyclic --inverse", "0 1 0 0");
    gives("transform [8,-5,3] --mod 7", "6 3 1");
    gives("transform [[0,0,0],[0,1,0]] --mod 7 --root 6 --root 4", "1 4 2 6 3 5");
    gives("transform [1,2] --mod 2^64-2^32+1", "3 18446744069414584320");
}

#[test]
fn fermat_transforms() {
    gives("transform [0,1,0,0] --fermat 4", "1 4 16 13");
    gives("transform [1,4,16,13] --fermat 4 --inverse", "0 1 0 0");
    gives("transform [0,1] --fermat 64", "1 18446744073709551616");
}

#[test]
fn polynomial_transforms() {
    let rows = "[[1,2],[3,4],[5,6],[7,8]]";
    assert_eq!(stdout(&["transform", rows, "--polynomial"]), "16 20\n0 -8\n-4 -4\n-8 0\n");
    gives("transform [[16,20],[0,-8],[-4,-4],[-8,0]] --polynomial --inverse", "1 2 3 4 5 6 7 8");
    gives(&format!("transform {rows} --polynomial --mod 9"), "7 2 0 1 5 5 1 0");
    let table = Sandbox::new().pipe("0 5\n1 7\n", &split("transform - --polynomial"));
    assert_eq!(table.stdout, "1 12\n-1 -2\n");
}

#[test]
fn impossible_transforms_are_refused_with_the_cause() {
    refuses("transform [1,2]", "--mod");
    refuses("transform [1,2] --mod 15", "not prime");
    refuses("transform [1,2,3] --mod 17", "must divide 16");
    refuses("transform [1,2,3,4] --mod 17 --root 2", "has order 8");
    refuses("transform [1,2] --mod 17 --root 16 --root 16", "once an axis");
    refuses("transform [1,2] --mod 2^64+1", "not prime");
    refuses("transform [1,2] --mod 17 --fermat 4", "cannot be used with");
    refuses("transform [1,2] --fermat 4 --negacyclic", "cannot be used with");
    refuses("transform [1,2,3] --fermat 6", "power of two");
    refuses("transform [1,2] --fermat 10^14", "memory");
    refuses("transform [1,2] --polynomial", "two axes");
    refuses("transform [[1],[2],[3]] --polynomial", "power of two");
    refuses("transform [[1],[2]] --polynomial --inverse", "multiple of 2");
}

#[test]
fn a_bell_curve_is_convolved_in_little_memory() {
    let sandbox = Sandbox::new();
    let status = |exponent: fn(f64) -> f64| {
        let entry = |k| format!("{:e}\n", exponent(f64::from(k) / 2500.0 - 1.0).exp2());
        sandbox.file("curve", String::from_iter((0..5000).map(entry)));
        sandbox.run(&split("convolve curve curve --float --max-memory 6M --threads 1")).status
    };
    assert_eq!(status(|x| -1070.0 * x * x), 0);
    // Between two ends that stand out only the exact product serves, and it has 2,200 bits an entry.
    assert_eq!(status(|x| 1070.0 * (x * x - 1.0)), 2);
}

#[test]
fn words_give_way_to_big_integers_only_where_an_entry_overflows() {
    // One large entry among zeros does not show in the mean, so words are tried first.
    let spike = format!("2^32{}", ",0".repeat(4095));
    for verify in [&[][..], &["--verify"]] {
        let first = |other: &str| {
            words(&[&["convolve", &format!("[{spike}]"), other, "--terms", "1"], verify].concat())
        };
        assert_eq!(first("[-2^31]"), "-9223372036854775808");
        assert_eq!(first("[2^31]"), "9223372036854775808");
    }
}

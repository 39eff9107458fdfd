//! The formats that are written: each is as documented, and reads back.

use crate::command::Sandbox;
use crate::common::Random;
use cyclotome::{BigInt, BigUint};

#[test]
fn each_format_is_as_documented() {
    let write =
        |operand, one, format| crate::command::stdout(&["convolve", operand, one, "--format", format]);
    assert_eq!(write("[-1,1,0,-7]", "1", "lines"), "-1\n1\n0\n-7\n");
    assert_eq!(write("[-1,1,0,-7]", "1", "json"), "[-1, 1, 0, -7]\n");
    assert_eq!(write("[-1,1,0,-7]", "1", "bfile"), "0 -1\n1 1\n2 0\n3 -7\n");
    assert_eq!(write("[-1,1,0,-7]", "1", "poly"), "-1 + x - 7*x^3\n");
    assert_eq!(write("[0,-1]", "1", "poly"), "-x\n");
    assert_eq!(write("[0,0]", "1", "poly"), "0\n");
    assert_eq!(write("[[1,2],[3,4]]", "[[1]]", "lines"), "1 2\n3 4\n");
    assert_eq!(write("[[1,2],[3,4]]", "[[1]]", "csv"), "1,2\n3,4\n");
    let sandbox = Sandbox::new();
    sandbox.stdout(&["convolve", "[-1,2]", "1", "-o", "out.NPY"]);
    let bytes = std::fs::read(sandbox.path().join("out.NPY")).unwrap();
    let header = format!("{:117}\n", "{'descr': '<i8', 'fortran_order': False, 'shape': (2, ), }");
    let data = [-1i64, 2].map(i64::to_le_bytes).concat();
    assert_eq!(bytes, [b"\x93NUMPY\x01\x00\x76\x00", header.as_bytes(), &data].concat());
    assert!(sandbox.refusal(&["convolve", "[2^64]", "1", "-o", "wide.npy"]).contains("64-bit"));
    assert!(sandbox.refusal(&["convolve", "[[1],[2]]", "[[1]]", "--format", "poly"]).contains("grid"));
}

#[test]
fn what_is_written_reads_back() {
    let mut random = Random::new(7);
    let long: Vec<i64> = (0..30_000).map(|_| random.word() as i64 >> random.below(64) | 1).collect();
    let huge = BigInt::from(crate::common::big(&random.words(40)));
    let lists = [
        format!("{long:?}"),
        format!("[0, {huge}, 0, -{huge}]"),
        "[5]".into(),
        "[0, 18446744073709551615]".into(),
    ];
    let floats = "[0.1, -1e-300, 5e-324, 1.7976931348623157e308, 3.0, 1e16]";
    let sandbox = Sandbox::new();
    let round_trip = |operand: &str, one: &str, flags: &[&str], extension: &str| {
        let file = format!("out.{extension}");
        sandbox.file("in", operand);
        sandbox.stdout(&[&["convolve", "in", one, "-o", &file], flags].concat());
        let back = sandbox.words(&[&["convolve", &file, one, "--format", "json"], flags].concat());
        assert!(back == operand, "{file} {flags:?}: {back:.200}");
    };
    for extension in ["txt", "json", "csv", "bfile", "poly", "npy"] {
        for list in lists.iter().filter(|list| extension != "npy" || !list.contains(&huge.to_string())) {
            round_trip(list, "1", &[], extension);
        }
        round_trip("[3, 0, -1, 0]", "1", &["--descending"], extension);
        round_trip(floats, "1", &["--float"], extension);
        for complex in [r#"["-0.1+2.0j", "0.0+0.0j", "1e-300-1e16j", "1.0+0.0j"]"#, r#"["1e-7-2.5j"]"#] {
            round_trip(complex, "1", &["--float"], extension);
        }
    }
    for extension in ["txt", "json", "csv", "npy"] {
        for grid in ["[[0, 2], [1, 4]]", "[[1, 2, 3]]", "[[1], [2]]"] {
            round_trip(grid, "[[1]]", &["--grid"], extension);
        }
        round_trip(
            r#"[["1.0+2.0j", "0.0-1.0j"], ["0.0+3.0j", "4.0+0.0j"]]"#,
            "[[1]]",
            &["--grid", "--float"],
            extension,
        );
        round_trip("[[[1, 2]], [[3, 4]]]", "[[[1]]]", &[], extension);
        round_trip("[[[1], [2]], [[3], [4]]]", "[[[1]]]", &[], extension);
    }
}

#[test]
fn fractions_read_back() {
    let sandbox = Sandbox::new();
    for extension in ["txt", "json", "csv", "bfile", "poly"] {
        let file = format!("f.{extension}");
        sandbox.stdout(&["series", "x/(exp(x)-1)", "--terms", "5", "-o", &file]);
        let binding = format!("f={file}");
        assert_eq!(
            sandbox.words(&["series", "f", "--let", &binding, "--terms", "5"]),
            "1 -1/2 1/12 0 -1/720"
        );
    }
    for form in ["f=[0.25, -6/4, 1e-2]", "f=1/4 - 3*x/2 + x**2/100"] {
        assert_eq!(sandbox.words(&["series", "f", "--let", form, "--terms", "3"]), "1/4 -3/2 1/100");
    }
}

#[test]
fn an_integer_reads_back_in_every_base() {
    let value: BigUint = crate::common::big(&Random::new(3).words(30));
    let sandbox = Sandbox::new();
    for base in 2..=36u32 {
        let name = base.to_string();
        sandbox.stdout(&["mul", &value.to_string(), "-1", "--base", &name, "-o", "n.txt"]);
        assert!(sandbox.read("n.txt").ends_with(&format!("{}\n", value.to_str_radix(base))));
        let flags = if [2, 8, 10, 16].contains(&base) { vec![] } else { vec!["--input-base", &name] };
        assert_eq!(sandbox.words(&[vec!["mul", "n.txt", "-1"], flags].concat()), value.to_string());
    }
}

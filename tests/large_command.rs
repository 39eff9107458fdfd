//! `--raw`, and `mul --scratch`.

#![cfg(feature = "cli")]

mod command;
mod common;

use std::fs;

use command::{Sandbox, refusal};
use common::{Random, big};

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
    assert_eq!(result(&["mul", "a", "empty"]), []);
    assert_eq!(sandbox.pipe("!1", &["mul", "-", "2", "--raw"]).stdout, "Bb");
    assert_eq!(sandbox.words(&["calc", "x", "--let", "x=b", "--raw", "--digits"]), "5");

    sandbox.stdout(&["mul", "b", "b", "-o", "c.bin"]);
    assert_eq!(sandbox.read("c.bin"), "144\n");
    assert!(refusal(&["mul", "2", "-3", "--raw"]).contains("negative"));
    assert!(refusal(&["calc", "2-3", "--raw"]).contains("negative"));
    assert!(refusal(&["mul", "2", "3", "--raw", "--base", "16"]).contains("--base"));
}

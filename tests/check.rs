//! `cyclotome check`, on real outputs of numpy and scipy and on literals.

#![cfg(feature = "cli")]

mod command;

use command::*;
use serde_json::Value;

const FIXTURES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/check");

fn judged(arguments: &[&str]) -> Value {
    let outcome = Sandbox::new().run(&[&["check", "--format", "json"], arguments].concat());
    let report: Value = serde_json::from_str(&outcome.stdout).expect(&outcome.stderr);
    assert_eq!(outcome.status, i32::from(report["ok"] == false));
    report
}

#[test]
fn numpy_and_scipy_are_judged_rightly() {
    let cases = std::fs::read_to_string(format!("{FIXTURES}/cases.txt")).unwrap();
    assert!(cases.lines().count() > 30);
    for case in cases.lines().skip(1) {
        let [operands, result, mode, wrong, cause] = case.split(' ').collect::<Vec<_>>()[..] else {
            panic!("{case}")
        };
        let [a, b, result] = ["a", "b", result].map(|name| format!("{FIXTURES}/{operands}.{name}.npy"));
        let report = judged(&[&a, &b, &result, "--mode", mode]);
        assert_eq!(report["ok"], cause == "-", "{case}: {report:#}");
        assert_eq!(report["causes"][0]["name"].as_str().unwrap_or("-"), cause, "{case}: {report:#}");
        assert!(wrong == "some" || report["wrong"].as_u64() == wrong.parse().ok(), "{case}: {report:#}");
    }
}

#[test]
fn a_square_past_53_bits_is_caught() {
    let outcome = Sandbox::new().run(&["check", "[314159265]", "[314159265]"]);
    assert_eq!(outcome.status, 1);
    assert!(
        outcome.stdout.contains("exact 98696043785340225, given 98696043785340224"),
        "{}",
        outcome.stdout
    );
    assert_eq!(judged(&["[314159265]", "[314159265]", "[98696043785340225]"])["ok"], true);
    assert_eq!(
        judged(&["[314159265]", "[314159265]", "[9.869604378534022e16]"])["causes"][0]["name"],
        "too_large_for_float"
    );
    assert_eq!(judged(&["[4097]", "[4097]"])["ok"], true);
    assert_eq!(judged(&["[4097]", "[4097]", "--precision", "f32", "--engine", "rustfft"])["wrong"], 1);
}

#[test]
fn the_tolerance_applies_to_floats_alone() {
    let ok = |a, flags: &[&str]| judged(&[&[a, "[1000]", "[2001]"], flags].concat())["ok"] == true;
    assert!(!ok("[2.0005]", &[]) && ok("[2.0005]", &["--tolerance", "1e-3"]));
    assert!(!ok("[2]", &["--tolerance", "1e-3"]) && ok("[2]", &["--tolerance", "1e-3", "--float"]));
    assert_eq!(judged(&["[1,2,3]", "[1,10]", "[10,21,32,3]", "--correlate"])["ok"], true);
}

#[test]
fn refusals_name_the_cause() {
    let refused = |arguments: &[&str], cause| {
        let message = refusal(&[&["check"], arguments].concat());
        assert!(message.contains(cause), "{message}");
    };
    refused(&["[1,2,3,4]", "[10,1]", "[21,32,43]"], "--mode valid");
    refused(&["[1,2,3,4]", "[10,1]", "[10,21,32,43]"], "--mode same");
    refused(&["[1,nan,3]", "[1]"], "entry 1");
    refused(&["[1]", "[1]", "--tolerance", "nan"], "tolerance");
    refused(&["[1]", "[1]", "--plot", "errors.png"], ".svg");
    refused(&["[1,2,3]", "[1]", "--mode", "cyclic", "--engine", "radix2"], "power of two");
}

#[test]
fn the_plot_stays_small_and_shows_both_lines() {
    let sandbox = Sandbox::new();
    sandbox.file("a.txt", (0..30_000u64).map(|k| format!("{}\n", k * k % 65_521)).collect::<String>());
    sandbox.stdout(&["check", "a.txt", "[3,1,4]", "--plot", "errors.svg", "-o", "report.json"]);
    let svg = sandbox.read("errors.svg");
    assert!(svg.len() < 60_000 && svg.contains("\n0.5\n") && svg.contains("the bound (proved)"));
    assert!(sandbox.read("report.json").contains("\"total\": 30002"));

    for result in ["[0]", "[nan]", "[1e300]", "[5e-324]"] {
        assert!(sandbox.run(&["check", "[0]", "[0]", result, "--plot", "one.svg"]).status < 2);
        assert!(sandbox.read("one.svg").contains("<circle"));
    }
}

#[cfg(unix)]
#[test]
fn a_name_stays_text_in_the_plot_and_the_report() {
    let (sandbox, name) = (Sandbox::new(), "<b>&\"\\\u{1}.txt");
    sandbox.file(name, "6.0");
    let json = sandbox.stdout(&["check", "[2]", "[3]", name, "--plot", "errors.svg", "--format", "json"]);
    assert!(serde_json::from_str::<Value>(&json).unwrap()["result"].as_str().unwrap().contains("<b>&\"\\"));
    let svg = sandbox.read("errors.svg");
    assert!(svg.contains("&lt;b&gt;&amp;") && !svg.contains("<b>") && !svg.contains('\u{1}'));
}

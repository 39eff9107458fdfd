//! `cyclotome check`, on real outputs of numpy and scipy and on literals.

use crate::command::*;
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
        let flag = report["causes"][0]["flag"].as_str();
        assert!(flag.is_some() || !["centring", "correlation", "printed_digits"].contains(&cause), "{case}");
        if let Some(flag) = flag {
            let mode = if flag.contains("--mode") { &[][..] } else { &["--mode", mode] };
            let arguments = [&[&a[..], &b, &result], mode, &Vec::from_iter(flag.split(' '))].concat();
            assert_eq!(judged(&arguments)["ok"], true, "{case}: {flag}");
        }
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
fn text_is_taken_with_every_digit_or_as_the_float_it_prints() {
    let ok = |a, b, result| judged(&[a, b, result])["ok"] == true;
    assert!(ok("[314159265]", "[314159265]", "[98696043785340225.0]"));
    assert!(!ok("[314159265]", "[314159265]", "[98696043785340224.0]"));
    assert!(
        !ok("[2^30]", "[2^30]", "[1152921504606847076.5]")
            && ok("[2^30]", "[2^30]", "[1152921504606846976.4]")
    );
    // The first prints the f64 2^60, and the second spells 10^30.
    assert!(ok("[2^30]", "[2^30]", "[1.152921504606847e+18]") && ok("[10^15]", "[10^15]", "[1e30]"));
    assert!(!ok("[10^15]", "[10^15+1]", "[1e30]"));
    let report = judged(&["[9007199254740993]", "[1]", "--float"]);
    assert_eq!((&report["ok"], report["max_abs_error"].as_f64()), (&Value::Bool(true), Some(1.0)));

    let sum = |list| words(&["convolve", list, "[1,1,1]", "--float", "--mode", "valid"]);
    assert_eq!(sum("[0.1,0.2,-0.3]"), "2.7755575615628914e-17");
    assert_eq!(
        sum("[1.000000000000000056e-01,2.000000000000000111e-01,-2.999999999999999889e-01]"),
        sum("[0.1,0.2,-0.3]")
    );
    assert_eq!(sum("[0.1,0.2,-0.3000000000000000000001]"), "-1e-22");
    assert_eq!(sum("[1/3,1/6,-1/2]"), "0.0");
}

#[test]
fn modes_batches_and_entry_tolerances_have_flags() {
    let ok = |line: &str| judged(&Vec::from_iter(line.split(' ')))["ok"] == true;
    assert!(ok("[1,2] [3,4,5] [14,11,6] --correlate --mode same"));
    assert!(ok("[[1,2],[3,4]] [[1,1],[1,-1]] [[1,3,2],[3,1,-4]] --axes -1"));
    assert!(ok("[100,1] [1] [101,1] --rtol 0.02") && !ok("[100,1] [1] [100,1.1] --rtol 0.02"));
    assert!(ok("[100,1] [1] [100,1.1] --atol 0.2") && !ok("[100,1] [1] [101,1] --atol 0.2"));
    assert!(ok("[1+2j] [3-1j] [5.2+4.9j]") && !ok("[1+2j] [3-1j] [5+4j]"));
    assert!(
        ok("[0.1] [3] [0.30078125] --precision bfloat16") && !ok("[0.1] [3] [0.30078125] --precision f32")
    );
    let report = judged(&["[1e7,10000000.5]", "[1,-1]", "[0]", "--mode", "valid", "--precision", "f32"]);
    assert!(report["ok"] == false && report["inconclusive"] == true, "{report:#}");
}

#[test]
fn a_tolerance_that_is_given_counts() {
    let ok = |a, flags: &[&str]| judged(&[&[a, "[1000]", "[2001]"], flags].concat())["ok"] == true;
    assert!(!ok("[2.0005]", &[]) && ok("[2.0005]", &["--tolerance", "1e-3"]));
    assert!(!ok("[2]", &[]) && ok("[2]", &["--tolerance", "1e-3"]));
    let rounds = |flags: &[&str]| judged(&[&["[1,2]", "[3]", "[3.4,6.4]"], flags].concat())["ok"] == true;
    assert!(rounds(&[]) && !rounds(&["--tolerance", "1e-9"]) && !rounds(&["--float"]));
    assert_eq!(judged(&["[1,2,3]", "[1,10]", "[10,21,32,3]", "--correlate"])["ok"], true);
}

#[test]
fn bad_entries_are_described() {
    let report = judged(&["[1,2,3,4,5,6]", "[1]", "[1,2,3,4,0,0]"]);
    let cause = &report["causes"][0];
    assert!(cause["name"] == "bad_entries" && cause["count"] == 2 && cause["flag"].is_null(), "{report:#}");
    assert!(cause["fault"] == "zero" && cause["place"] == "at [4] to [5]", "{report:#}");
    assert_eq!(report["max_eps_error"], 2f64.powi(53));
    assert_eq!(judged(&["[1,2,3,4,5,6]", "[1]", "[1,3,4.5,6,5,6]"])["causes"][0]["factor"], 1.5);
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

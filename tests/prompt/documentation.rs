//! Runs the examples in the README, the manual and `--help`.

#![cfg(unix)]

use std::path::Path;
use std::process::{Command, Stdio};

use crate::command::{Outcome, PROGRAM, Sandbox};

/// Runs a line in a shell that finds `cyclotome`, with errors and notes among the output as on a terminal.
fn run(sandbox: &Sandbox, line: &str) -> Outcome {
    let mut shell = Command::new("sh");
    shell
        .args(["-c", &format!("exec 2>&1; PATH=\"$0:$PATH\"; {line}")])
        .arg(Path::new(PROGRAM).parent().unwrap());
    shell.current_dir(sandbox.path()).stdin(Stdio::null()).output().unwrap().into()
}

/// Each `$` line of a page's `console` blocks, and the output shown under it.
fn examples(page: &str) -> Vec<(&str, String)> {
    let mut examples: Vec<(&str, String)> = Vec::new();
    for block in page.split("```console\n").skip(1) {
        for line in block.lines().take_while(|line| !line.starts_with("```")) {
            match line.strip_prefix("$ ") {
                Some(command) => examples.push((command, String::new())),
                None => examples.last_mut().expect("a block starts with $").1.extend([line, "\n"]),
            }
        }
    }
    examples
}

/// Whether `actual` is `shown`, in which `…` stands for any text.
fn matches(shown: &str, actual: &str) -> bool {
    match shown.split_once('…') {
        None => shown == actual,
        Some((start, rest)) => actual.strip_prefix(start).is_some_and(|actual| {
            (0..=actual.len())
                .any(|skipped| actual.get(skipped..).is_some_and(|actual| matches(rest, actual)))
        }),
    }
}

#[test]
fn an_ellipsis_matches_any_text() {
    assert!(matches("1\n…\n9", "1\n2\n3\n9") && matches("12…", "12"));
    assert!(!matches("1…9", "1239 ") && !matches("12", "123") && !matches("2…", "12"));
}

/// The blocks of one page share a directory, so one may use the files that an earlier one wrote.
#[test]
fn console_blocks_show_the_real_output() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let manual = std::fs::read_dir(root.join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let (mut count, mut faults) = (0, Vec::new());
    for path in manual.chain([root.join("README.md")]).filter(|path| path.extension() == Some("md".as_ref()))
    {
        let (page, sandbox) = (std::fs::read_to_string(&path).unwrap(), Sandbox::new());
        for (line, shown) in examples(&page) {
            let actual = run(&sandbox, line).stdout;
            if !matches(shown.trim_end(), actual.trim_end()) {
                faults.push(format!("{}: $ {line}\n{actual:.2000}", path.display()));
            }
            count += 1;
        }
    }
    assert!(count > 0 && faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn every_command_has_examples_that_run() {
    let overview = crate::command::stdout(&["--help"]);
    let listed =
        overview.lines().skip_while(|&line| line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let names: Vec<&str> =
        listed.filter_map(|line| line.split_whitespace().next()).filter(|&name| name != "help").collect();
    assert!(names.contains(&"mul"), "{overview}");
    for help in names.iter().map(|name| crate::command::stdout(&[name, "--help"])).chain([overview.clone()]) {
        let examples: Vec<&str> = help.lines().filter(|line| line.starts_with("  cyclotome ")).collect();
        assert!(!examples.is_empty(), "{help}");
        // One that writes to the home directory is only for reading, and one that names a file lacks it here.
        for example in examples.iter().filter(|example| !example.contains('~')) {
            let outcome = run(&Sandbox::new(), example);
            assert!(
                [0, 1].contains(&outcome.status) || outcome.stdout.contains("no such file"),
                "{example}: {outcome:?}"
            );
        }
    }
}

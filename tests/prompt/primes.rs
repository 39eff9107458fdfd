//! `cyclotome is-prime`.

use std::time::Duration;

use crate::command::Sandbox;

#[test]
fn the_status_follows_the_verdict() {
    for (number, status, start) in [
        ("2", 0, "prime\ntest: trial division"),
        ("2^127-1", 0, "prime\ntest: Lucas-Lehmer"),
        ("2^16+1", 0, "prime\ntest: Pepin"),
        ("3*2^534+1", 0, "prime\ntest: Proth"),
        ("2^64-59", 0, "prime\ntest: Baillie-PSW"),
        ("2^255-19", 0, "probable prime\ntest: Baillie-PSW"),
        ("2^67-1", 1, "composite\ntest: Lucas-Lehmer"),
        ("2^(61*89)-1", 1, "composite\ntest: trial division\nfactor: 2305843009213693951\n"),
        ("2^2^12+1", 1, "composite\ntest: trial division\nfactor: 114689\n"),
        ("1", 1, "neither"),
        ("-7", 1, "neither"),
    ] {
        let outcome = Sandbox::new().run(&["is-prime", number]);
        assert!(outcome.status == status && outcome.stdout.starts_with(start), "{number}: {outcome:?}");
    }
    assert!(Sandbox::new().refusal(&["is-prime", "7/2"]).contains("integer"));
}

#[test]
fn a_killed_run_goes_on_from_its_checkpoint() {
    let sandbox = Sandbox::new();
    let job = ["is-prime", "2^23209-1", "--checkpoint", "run"];
    let mut child = sandbox.command(&job).spawn().unwrap();
    while !sandbox.path().join("run").exists() {
        assert!(child.try_wait().unwrap().is_none() || sandbox.path().join("run").exists());
        std::thread::sleep(Duration::from_millis(1));
    }
    child.kill().and_then(|()| child.wait()).unwrap();
    assert!(sandbox.refusal(&[&job[..], &["--iterations", "5"]].concat()).contains("the checkpoint is at"));
    assert!(sandbox.stdout(&job).starts_with("prime\ntest: Lucas-Lehmer\niterations: 23207"));
}

#[test]
fn a_checkpoint_is_as_documented_and_other_files_are_kept() {
    let sandbox = Sandbox::new();
    // 4, 14, 194: two steps for 2^61 − 1.
    let words = [1, 2, 0, (1u64 << 61) - 1, 194];
    let checksum = words.iter().rfold(0, |high, &word| (high << 64 | u128::from(word)) % ((1 << 64) - 59));
    let body = words.into_iter().chain([checksum as u64]).flat_map(u64::to_le_bytes);
    let bytes = Vec::from_iter(b"cyclotome prime test v1\n".iter().copied().chain(body));
    let path = sandbox.file("empty", "");
    sandbox.stdout(&["is-prime", "2^61-1", "--iterations", "2", "--checkpoint", "empty"]);
    assert_eq!(std::fs::read(&path).unwrap(), bytes);

    assert!(sandbox.refusal(&["is-prime", "2^89-1", "--checkpoint", "empty"]).contains("another number"));
    assert_eq!(std::fs::read(&path).unwrap(), bytes);
    sandbox.file("notes", "my notes");
    assert!(sandbox.refusal(&["is-prime", "2^89-1", "--checkpoint", "notes"]).contains("other kind of file"));
    assert_eq!(sandbox.read("notes"), "my notes");
    for path in ["-", ".", "missing/run"] {
        sandbox.refusal(&["is-prime", "2^89-1", "--checkpoint", path]);
    }
}

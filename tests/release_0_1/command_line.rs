//! Each command and flag, and each exit status.

use std::io::{BufRead, BufReader};

use crate::binary::{command, copy_of, data, read, run, run_with_input};

const STATUSES: &[(&str, i32)] = &[
    ("verified.fgi", 0),
    ("check verified.fgi hard.fgi", 0),
    ("check --format human -j 1 --rlimit 2000000 verified.fgi", 0),
    ("--jobs 2 --witness verified.fgi", 0),
    ("rejected.fgi", 1),
    ("malformed.fgi", 1),
    (".", 1),
    ("--rlimit 1 hard.fgi malformed.fgi", 1),
    ("--rlimit 1 hard.fgi", 3),
    ("", 2),
    ("absent.fgi", 2),
    ("--no-such-flag verified.fgi", 2),
    ("--dump-obligations verified.fgi/dump verified.fgi", 2),
    ("run --engine incremental --jobs 1 --rlimit 2000000 verified.fgi", 0),
    ("run -j 1 --engine reference verified.fgi", 0),
    ("run --trust-inputs bad_input.fgi", 0),
    ("run --no-verify rejected.fgi", 1),
    ("run --rlimit 1 hard.fgi", 3),
    ("run absent.fgi", 2),
    ("fmt malformed.fgi", 1),
    ("fmt absent.fgi", 2),
    ("audit absent", 2),
    ("explain no-such-code", 2),
];

#[test]
fn exit_statuses() {
    let folder = copy_of("reports");
    for (line, status) in STATUSES {
        let done = run(folder.path(), line);
        assert_eq!(done.status, *status, "{line}: {done:?}");
    }
    assert_eq!(run(tempfile::tempdir().unwrap().path(), ".").status, 2);
}

#[test]
fn a_failed_run_gives_its_code_on_standard_error() {
    for (line, code) in [
        ("clash.fgi", "name-clash"),
        ("--no-verify clash.fgi", "clash"),
        ("bad_input.fgi", "input"),
        ("hashed_closure.fgi", "runtime"),
        ("overflow.fgi", "runtime"),
    ] {
        let done = run(&data("reports"), &format!("run {line}"));
        assert!(done.status == 1 && done.stdout.is_empty() && done.stderr.contains(&format!("[{code}]")), "{done:?}");
    }
}

#[test]
fn a_dash_is_standard_input() {
    let (folder, text) = (data("reports"), read(data("reports/verified.fgi")));
    assert_eq!(run_with_input(&folder, "-", &text).status, 0);
    assert_eq!(run_with_input(&folder, "-", "lemma same: @a ^ @a;").status, 1);
    assert_eq!(run_with_input(&folder, "run -", &text).stdout, "42\n");
    assert_eq!(run_with_input(&folder, "fmt -", "fn  f( )->Nat{1}").stdout, "fn f() -> Nat { 1 }\n");
}

#[test]
fn stats_go_to_standard_error() {
    let done = run(&data("reports"), "run --stats verified.fgi");
    assert!(done.status == 0 && done.stdout == "42\n" && done.stderr.contains("@main"), "{done:?}");
}

#[test]
fn pages_are_written() {
    let folder = copy_of("reports");
    for command in ["check", "run"] {
        assert_eq!(run(folder.path(), &format!("{command} --html {command}.html verified.fgi")).status, 0);
        assert!(read(folder.path().join(format!("{command}.html"))).contains("<html"));
    }
}

#[test]
fn sarif_names_the_code() {
    let done = run(&data("reports"), "--format sarif clash.fgi");
    let log: serde_json::Value = serde_json::from_str(&done.stdout).unwrap();
    assert_eq!((done.status, &log["version"]), (1, &"2.1.0".into()));
    assert_eq!(log["runs"][0]["results"][0]["ruleId"], "name-clash");
}

#[test]
fn fmt_checks_and_rewrites() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.fgi"), "fn  f( )->Nat{1}").unwrap();
    let checked = run(folder.path(), "fmt --check a.fgi");
    assert_eq!((checked.status, &*checked.stdout), (1, "a.fgi\n"));
    assert_eq!(run(folder.path(), "fmt .").status, 0);
    assert_eq!(run(folder.path(), "fmt --check a.fgi").status, 0);
}

#[test]
fn a_fresh_dump_is_audited() {
    let folder = copy_of("reports");
    assert_eq!(run(folder.path(), "--dump-obligations dump verified.fgi").status, 0);
    assert_eq!(run(folder.path(), "audit dump --timeout 60 -j 1").status, 0);
    assert_eq!(run(folder.path(), "audit dump --jobs 1 --solver ./absent-solver").status, 1);
}

#[test]
fn each_code_is_explained_and_each_shell_completed() {
    let codes = "syntax unbound sort type missing-case cannot-infer cycle import limit name-clash read-then-write \
                 write-set read-set not-apart precondition subset scope lemma undecided vacuous clash input runtime";
    let explanations = codes.split(' ').map(|code| format!("explain {code}"));
    let completions = ["bash", "elvish", "fish", "powershell", "zsh"].map(|shell| format!("completions {shell}"));
    let others = ["explain", "--help", "-h", "help run", "--version", "-V"].map(String::from);
    for line in explanations.chain(completions).chain(others) {
        let done = run(&data("."), &line);
        assert!(done.status == 0 && !done.stdout.is_empty(), "{line}: {done:?}");
    }
}

#[test]
fn watch_starts_with_a_report() {
    let mut child = command(&data("reports"), "--watch verified.fgi").spawn().unwrap();
    let first = BufReader::new(child.stdout.take().unwrap()).lines().next();
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(first.unwrap().unwrap().starts_with("verified"));
}

#[test]
fn the_language_server_starts_and_stops() {
    let messages = [
        r#"{"jsonrpc":"2.0","id":1,"method":"initialize","params":{"capabilities":{}}}"#,
        r#"{"jsonrpc":"2.0","method":"initialized","params":{}}"#,
        r#"{"jsonrpc":"2.0","id":2,"method":"shutdown"}"#,
        r#"{"jsonrpc":"2.0","method":"exit"}"#,
    ];
    let input = messages.map(|message| format!("Content-Length: {}\r\n\r\n{message}", message.len())).concat();
    for line in ["lsp", "lsp --stdio --jobs 1 --rlimit 2000000"] {
        let done = run_with_input(&data("."), line, &input);
        assert!(done.status == 0 && done.stdout.contains("\"capabilities\""), "{line}: {done:?}");
    }
}

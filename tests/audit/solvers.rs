//! Solvers that disagree, fail or hang.

use std::fs;
use std::io::{BufRead, BufReader};
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, Stdio};
use std::sync::LazyLock;
use std::time::{Duration, Instant};

use rustix::process::{Pid, Signal, kill_process_group, test_kill_process};

use crate::project::{PROOF, TOOLS, assert_fails, assert_passes, dumped, read};
use crate::support::{Folder, Run, run};

/// Only so that a hang ends as a failure.
const PATIENCE: Duration = Duration::from_secs(300);

fn audit_with(script: &str, options: &[&str]) -> (Folder, Run) {
    let folder = dumped();
    folder.write("my solver.sh", script);
    let run = folder.run(&[&["audit", "dump", "--solver", "sh 'my solver.sh'"], options].concat());
    (folder, run)
}

#[track_caller]
fn assert_all_ended(pids: &str) {
    assert!(!pids.trim().is_empty());
    for pid in pids.split_whitespace().map(|pid| Pid::from_raw(pid.parse().unwrap()).unwrap()) {
        assert!(test_kill_process(pid).is_err(), "{pid:?} outlived the audit");
    }
}

#[test]
fn a_wrong_answer_or_an_error_fails_by_query_and_solver() {
    for (script, problem) in [
        ("echo sat", "`sh 'my solver.sh'` disagrees: it answers sat"),
        ("echo unknown", "it answers unknown"),
        ("echo '(error \"line 3\")'; echo unsat", "line 3"),
        ("echo unsat; echo crashed >&2; exit 4", "crashed"),
        ("true", "fails"),
        ("echo success", "fails"),
        ("echo success; echo unsupported; echo unsat", "unsupported"),
    ] {
        assert_fails(&audit_with(script, &[]).1, PROOF, problem);
    }
    assert_fails(&audit_with("echo unsat", &[]).1, "main.lemma.wrong.1.q1.smt2", "disagrees");
}

#[test]
fn a_command_is_words_and_no_shell_sees_it() {
    let folder = dumped();
    assert_fails(&folder.run(&["audit", "dump", "--solver", "./absent"]), ".smt2", "`./absent` could not be run");
    assert_fails(&folder.run(&["audit", "dump", "--solver", "echo $HOME > made"]), PROOF, "printing \"$HOME > made");
    assert!(!folder.path().join("made").exists());
    for bad in ["", "z3 'open"] {
        assert_eq!(folder.run(&["audit", "dump", "--solver", bad]).status, 2);
    }
}

#[test]
fn a_hung_solver_is_killed_with_its_children() {
    let (folder, run) = audit_with("sleep 600 & echo $$ $! >> pids; wait", &["--timeout", "2"]);
    assert_fails(&run, ".smt2", "timed out");
    assert_all_ended(&read(&folder, "pids"));
}

#[cfg(target_os = "linux")]
#[test]
fn nothing_that_a_finished_solver_started_is_left() {
    let script =
        "sleep 600 & echo $! >> pids; (setsid sh -c 'echo $$ >> pids; echo; exec sleep 600' 2>&- &) | read _; echo sat";
    let (folder, run) = audit_with(script, &[]);
    assert_fails(&run, PROOF, "disagrees");
    assert_all_ended(&read(&folder, "pids"));
}

/// Starts an audit in a shell, after `prefix`. The solver starts with `script`, which must write a line to `pids`.
fn started(prefix: &str, script: &str) -> (Folder, Child, String) {
    let folder = dumped();
    let pipe = folder.path().join("pids");
    assert!(Command::new("mkfifo").arg(&pipe).status().unwrap().success());
    folder.write("solver.sh", script);
    let mut shell = Command::new("sh");
    let line = format!("{prefix} \"$0\" audit dump --jobs 1 --timeout 600 --solver 'sh solver.sh'");
    shell
        .args(["-c", &line, env!("CARGO_BIN_EXE_fungi-verify")])
        .current_dir(folder.path())
        .env("TMPDIR", folder.path());
    let audit = shell.process_group(0).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let (sender, receiver) = std::sync::mpsc::channel();
    std::thread::spawn(move || sender.send(BufReader::new(fs::File::open(pipe).unwrap()).lines().next()));
    (folder, audit, receiver.recv_timeout(PATIENCE).expect("the solver starts").unwrap().unwrap())
}

#[test]
fn an_audit_that_is_stopped_in_any_way_takes_its_solver_and_its_files_with_it() {
    for signal in [Signal::TERM, Signal::KILL] {
        let (folder, mut audit, pids) = started("exec", "sleep 600 & echo $$ $! > pids; wait");
        kill_process_group(Pid::from_child(&audit), signal).unwrap();
        assert!(!audit.wait().unwrap().success());
        let names = || fs::read_dir(folder.path()).unwrap().map(|entry| entry.unwrap().file_name());
        let start = Instant::now();
        while names().any(|name| name.to_string_lossy().starts_with("fungi-audit-")) {
            assert!(start.elapsed() < PATIENCE, "its scratch folder is left");
            std::thread::sleep(Duration::from_millis(10));
        }
        assert_all_ended(&pids);
    }
}

#[test]
fn under_nohup_a_hang_up_changes_nothing() {
    LazyLock::force(&TOOLS);
    let script = "if [ ! -e go ]; then echo > pids; until [ -e go ]; do sleep 0.05; done; fi; exec z3 \"$1\"";
    let (folder, audit, _) = started("exec nohup", script);
    kill_process_group(Pid::from_child(&audit), Signal::HUP).unwrap();
    folder.write("go", "");
    let output = audit.wait_with_output().unwrap();
    assert!(output.status.success(), "{output:?}");
}

/// A shell's `> >(command)` gives the audit such a child.
#[test]
fn a_child_that_the_audit_did_not_start_is_left_alone() {
    let prefix = "(until [ -e go ] || [ ! -e dump ]; do sleep 0.05; done; echo alive) & exec";
    let (folder, mut audit, _) = started(prefix, "[ -e asked ] || echo > pids; touch asked; echo unknown");
    assert_eq!(audit.wait().unwrap().code(), Some(1));
    folder.write("go", "");
    assert!(audit.wait_with_output().unwrap().stdout.ends_with(b"alive\n"));
}

#[test]
fn a_solver_may_acknowledge_each_command() {
    LazyLock::force(&TOOLS);
    let folder = dumped();
    folder.write("wordy.sh", "yes success | head -n 100000; exec z3 \"$1\"");
    let solvers = ["--solver=z3 smtlib2_compliant=true", "--solver=cvc5 --print-success", "--solver=sh wordy.sh"];
    assert_passes(&folder.run(&[&["audit", "dump"], &solvers[..]].concat()));

    let stored = run(&["audit", "tests/audit/version-1/dump", solvers[0]], "");
    assert!(matches!(stored.status, 0 | 3) && !stored.stderr.contains("failed"), "{stored:#?}");
    assert!(stored.stdout.contains("smtlib2_compliant"), "{stored:#?}");
}

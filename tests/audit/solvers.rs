//! Solvers that disagree, fail or hang.

use std::fs;
use std::io::{BufRead, BufReader};
use std::process::Command;

use rustix::process::{Pid, Signal, kill_process, test_kill_process};

use crate::project::{PROOF, assert_fails, dumped, read};
use crate::support::{Folder, Run, command};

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

#[test]
fn an_audit_that_is_stopped_takes_its_solver_with_it() {
    let folder = dumped();
    let pipe = folder.path().join("pids");
    assert!(Command::new("mkfifo").arg(&pipe).status().unwrap().success());
    folder.write("solver.sh", "sleep 600 & echo $$ $! > pids; wait");
    let mut audit =
        command(folder.path(), &["audit", "dump", "--jobs", "1", "--solver", "sh solver.sh"]).spawn().unwrap();
    let (sender, receiver) = std::sync::mpsc::channel();
    std::thread::spawn(move || sender.send(BufReader::new(fs::File::open(pipe).unwrap()).lines().next()));
    let pids = receiver.recv_timeout(std::time::Duration::from_secs(300)).expect("the solver starts").unwrap().unwrap();
    kill_process(Pid::from_child(&audit), Signal::TERM).unwrap();
    assert!(!audit.wait().unwrap().success());
    assert_all_ended(&pids);
}

//! `--watch`, and what one run remembers for the next.

use std::io::{BufRead, BufReader};
use std::process::Child;

use crate::support::{Folder, command, run};

const LIBRARY: &str =
    "idxtm Tags(X) = @a.X | @b.X;\nfn store[X](x: Nm[X]) writes Tags(X) { ref[@a.x](1); ref[@b.x](2); }\n";
const USER: &str = "import library;\nfn twice[X ^ Y](x: Nm[X], y: Nm[Y]) writes Tags(X | Y) { store(x); store(y); }\n";

struct Stopped(Child);

impl Drop for Stopped {
    fn drop(&mut self) {
        self.0.kill().and_then(|()| self.0.wait()).expect("the watcher can be stopped");
    }
}

#[test]
fn each_report_equals_a_cold_run_and_only_what_is_new_is_checked() {
    let folder = Folder::with(&[("user.fgi", USER)]);
    let args = ["--format", "json", "user.fgi"];
    let mut watcher = Stopped(command(folder.path(), &[&["--watch"], &args[..]].concat()).spawn().unwrap());
    let mut reports =
        serde_json::Deserializer::from_reader(watcher.0.stdout.take().unwrap()).into_iter::<serde_json::Value>();
    let mut statuses = BufReader::new(watcher.0.stderr.take().unwrap()).lines();
    let mut next = |verdict: &str| {
        let report = reports.next().unwrap().unwrap();
        assert_eq!((&report, &report["verdict"]), (&folder.run(&args).json(), &verdict.into()));
        let status = statuses.next().unwrap().unwrap();
        let numbers: Vec<usize> = status.split([' ', ';']).filter_map(|word| word.parse().ok()).collect();
        (numbers[0], numbers[2])
    };
    // In one step, so that no check sees half a file.
    let save = |name: &str, text: &str| {
        folder.write("draft", text);
        std::fs::rename(folder.path().join("draft"), folder.path().join(name)).unwrap();
    };
    next("rejected");
    save("library.fgi", LIBRARY);
    assert!(matches!(next("verified"), (3, 4..)));
    save("user.fgi", &format!("// moved\n{}", USER.replace("twice", "both")));
    assert_eq!(next("verified"), (1, 0));
    save("user.fgi", &format!("{USER}lemma more[Z]: @c.Z ^ @c;\n"));
    assert_eq!(next("verified"), (2, 1));
    save("library.fgi", &LIBRARY.replace("| @b.X", "| X.@b.@b"));
    assert!(matches!(next("rejected"), (3, 1..)));
}

#[test]
fn obligations_that_differ_only_in_their_atoms_keep_their_own_counterexamples() {
    let report = run(&["--format", "json", "-"], "lemma a: @p ^ @p;\nlemma b: @q ^ @q;\nlemma c: @p ^ @q;").json();
    let names: Vec<_> =
        report["diagnostics"].as_array().unwrap().iter().map(|error| &error["counterexample"]["name"]).collect();
    assert_eq!(names, ["@p", "@q"]);
}

#[test]
fn a_counterexample_binds_the_right_variables_when_a_definition_drops_or_reorders_them() {
    let text = "idxtm Second(A, B) = B;
idxtm Swapped(A, B) = B.A;
lemma dropped[X, Y]: Second(X, Y) <= {};
lemma reordered[X, Y where X <= {@x}, Y <= {@y}]: Swapped(X, Y) <= {};
lemma unassumed[X, Y]: Swapped(X, @k) <= Y.X;";
    let report = run(&["--format", "json", "-"], text).json();
    let bindings = |at: usize| &report["diagnostics"][at]["counterexample"]["bindings"];
    assert_eq!(bindings(0)["Y"], "{@a}");
    assert_eq!(bindings(1), &serde_json::json!({ "X": "{@x}", "Y": "{@y}" }));
    assert_eq!(bindings(2), &serde_json::json!({ "X": "{@a}", "Y": "{}" }));
}

#[test]
fn watching_needs_files() {
    assert_eq!(run(&["--watch", "-"], "").status, 2);
    assert_eq!(run(&["--watch", "nowhere.fgi"], "").status, 2);
}

#[test]
fn bash_completes_commands_and_options() {
    let script = run(&["completions", "bash"], "").stdout;
    let complete = |words: &str, last: &str| {
        let call = format!("{script}\nCOMP_WORDS=({words} {last}); COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1))\n");
        let call = call
            + &format!(
                "$(complete -p fungi-verify | grep -o '_fungi[^ ]*') fungi-verify {last} ''; echo \"${{COMPREPLY[*]}}\""
            );
        let output = std::process::Command::new("bash").args(["-c", &call]).output().unwrap();
        String::from_utf8(output.stdout).unwrap()
    };
    assert_eq!(complete("fungi-verify", "exp"), "explain\n");
    assert_eq!(complete("fungi-verify run", "--tr"), "--trust-inputs\n");
}

//! `fungi-verify run`.

use std::path::Path;

use crate::support::{Folder, command, finish, programs_in, run};

const EDITS: &str = "tests/conformance/run/dedup_edit.fgi";

/// A program prints its `.out` file, on each engine. If it has an `.err` file too, it then fails with that.
#[test]
fn programs_print_what_is_recorded() {
    let mut sharing = programs_in("tests/conformance/sharing");
    sharing.retain(|(_, text)| text.contains("fn main("));
    for (path, _) in [programs_in("tests/conformance/run"), sharing, programs_in("tests/runs")].concat() {
        let recorded = |extension| std::fs::read_to_string(Path::new(&path).with_extension(extension));
        let (stdout, stderr) = (recorded("out").unwrap(), recorded("err").unwrap_or_default());
        for engine in ["incremental", "adapton", "reference"] {
            let done = run(&["run", "--engine", engine, &path], "");
            assert_eq!(
                (&done.stdout, &done.stderr, done.status),
                (&stdout, &stderr, i32::from(!stderr.is_empty())),
                "{path} on {engine}"
            );
        }
    }
}

#[test]
fn only_a_verified_program_runs_unless_that_is_waived() {
    let clash = "fn main() -> Nat writes @a { get(ref[@a](1)) + if false { get(ref[@a](2)) } else { 1 } }";
    let refused = run(&["run", "-"], clash);
    assert!(refused.status == 1 && refused.stdout.is_empty() && refused.stderr.contains("name-clash"), "{refused:?}");
    assert_eq!(run(&["run", "--no-verify", "-"], clash).stdout, "2\n");
    let failed = run(&["run", "--no-verify", "-"], &clash.replace("false", "true"));
    assert!(failed.status == 1 && failed.stderr.contains("error[clash]"), "{failed:?}");
    let mistyped = run(&["run", "--no-verify", "-"], "fn main() -> Nat { true }");
    assert!(mistyped.status == 1 && mistyped.stderr.contains("error[type]"), "{mistyped:?}");
    assert_eq!(run(&["run", "--rlimit", "1", "tests/release_0_1/reports/hard.fgi"], "").status, 3);
}

#[test]
fn a_program_needs_a_main_without_parameters() {
    for (text, code) in [("", "unbound"), ("fn main(n: Nat) {}", "type"), ("fn main[X where @a ^ @a]() {}", "input")] {
        let done = run(&["run", "-"], text);
        assert!(done.status == 1 && done.stderr.contains(&format!("error[{code}]")), "{done:?}");
    }
    assert_eq!(run(&["run", "tests"], "").status, 2);
}

#[test]
fn trusted_inputs_are_not_checked() {
    let text = "fn f[X ^ Y](x: Nm[X], y: Nm[Y]) -> Nat { 1 }\neditor fn main() -> Nat { f(@a, @a) }";
    assert!(run(&["run", "-"], text).stderr.contains("error[input]"));
    assert_eq!(run(&["run", "--trust-inputs", "-"], text).stdout, "1\n");
}

fn without_times(stats: &str) -> Vec<&str> {
    stats.lines().map(|line| line.rsplit_once(", ").unwrap().0).collect()
}

#[test]
fn stats_describe_each_demand() {
    let done = run(&["run", "--stats", EDITS], "");
    assert_eq!(
        without_times(&done.stderr)[1],
        "demand 2, @comp: 3 thunks run (@comp, @dd.@n2, @dd.@n1), 2 reused, 7 cells changed"
    );
    assert!(done.stderr.lines().count() == 3 && done.stderr.lines().all(|line| line.ends_with(" ms")), "{done:?}");
}

#[test]
fn stats_and_the_run_page_show_a_query_call_with_its_arguments() {
    let text =
        "query fn twice(n: Nat, s: Str) -> Nat { 2 * n }\nfn main() -> Nat { twice(1, \"a\") + twice(1, \"a\") }";
    let folder = Folder::with(&[("main.fgi", text)]);
    let done = folder.run(&["run", "--stats", "--html", "page.html", "main.fgi"]);
    let stats = r#"demand 1, @main: 2 thunks run (@main, twice(1, "a")), 0 reused, 0 cells changed"#;
    assert_eq!(without_times(&done.stderr), [stats]);
    assert!(std::fs::read_to_string(folder.path().join("page.html")).unwrap().contains(r#""twice(1, \"a\")""#));
}

#[test]
fn adaptons_environment_variables_change_nothing() {
    let (folder, program) = (Folder::with::<&str>(&[]), std::fs::canonicalize(EDITS).unwrap());
    let args = ["run", "--stats", program.to_str().unwrap()];
    let mut meddled = command(folder.path(), &args);
    meddled.envs(
        ["ADAPTON_STRUCTURAL", "ADAPTON_WRITE_DCG", "ADAPTON_CHECK_DCG", "ADAPTON_NO_PURITY"].map(|name| (name, "1")),
    );
    let (plain, meddled) = (folder.run(&args), finish(meddled, ""));
    assert_eq!((&meddled.stdout, without_times(&meddled.stderr)), (&plain.stdout, without_times(&plain.stderr)));
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 0);
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut command = command(".".as_ref(), &["run", "-"]);
    command.stdout(writer);
    let done = finish(command, "editor fn main() { print(1); main() }");
    assert_eq!((done.status, &*done.stderr), (0, ""));
}

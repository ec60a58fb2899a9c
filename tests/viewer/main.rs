//! The pages of `--html`. Each browser test writes pages, and the script of its name drives them in Chromium.

mod destinations;
#[path = "../support/mod.rs"]
mod support;

use std::path::Path;
use std::process::Command;

use support::Folder;

const DEDUP: &str = include_str!("../../examples/dedup.fgi");
const DEDUP_EDITS: &str = include_str!("../../examples/dedup_edits.fgi");

fn write_page(folder: &Folder, command: &str, status: i32) {
    let run = folder.run(&command.split_whitespace().collect::<Vec<_>>());
    assert_eq!(run.status, status, "{command}: {run:?}");
}

fn browse(folder: &Folder, script: &str) {
    let script = Path::new("tests/viewer").join(script);
    let output = Command::new("node").arg(script).arg(folder.path()).output();
    let output = output.expect("node starts; `scripts/install-missing browser` installs it");
    let printed = String::from_utf8_lossy(&output.stdout) + String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{printed}");
}

#[test]
fn the_check_page_shows_derivations_obligations_and_errors() {
    let folder = Folder::with(&[
        ("dedup.fgi", DEDUP),
        ("clash.fgi", &DEDUP.replace("thunk[@dd.x] {", "thunk[@r.x] {")),
        ("hard.fgi", include_str!("../release_0_1/reports/hard.fgi")),
        ("inferred.fgi", &DEDUP.replace("writes Dedup(X1)", "writes _")),
        ("mistakes.fgi", include_str!("mistakes.fgi")),
    ]);
    folder.write("binary.fgi", b"// ok\n\xff\xfe\xfd");
    write_page(&folder, "check --html dedup.html dedup.fgi", 0);
    write_page(&folder, "check --html inferred.html inferred.fgi", 0);
    write_page(&folder, "check --html clash.html clash.fgi", 1);
    write_page(&folder, "check --html mistakes.html mistakes.fgi binary.fgi", 1);
    write_page(&folder, "check --html undecided.html --rlimit 1 hard.fgi", 3);
    browse(&folder, "check-page.js");
}

#[test]
fn the_run_page_shows_what_each_demand_did() {
    let folder = Folder::with(&[
        ("dedup.fgi", DEDUP),
        ("edits.fgi", DEDUP_EDITS),
        ("namesake.fgi", include_str!("namesake.fgi")),
        ("rejected.fgi", "fn main() { ref[@a](1); ref[@a](2); }"),
    ]);
    write_page(&folder, "run --html incremental.html edits.fgi", 0);
    write_page(&folder, "run --html reference.html --no-verify --engine reference edits.fgi", 0);
    write_page(&folder, "run --html namesake.html namesake.fgi", 1);
    write_page(&folder, "run --html rejected.html rejected.fgi", 1);
    browse(&folder, "run-page.js");
}

#[cfg(unix)]
#[test]
fn markup_in_a_program_stays_text() {
    // The folder `<` and the file `script>…` spell a closing tag.
    let path = "</script><img>.fgi";
    let folder = Folder::with(&[(path, include_str!("markup.fgi").replace('\n', "\r\n"))]);
    write_page(&folder, &format!("check --html check.html {path}"), 0);
    write_page(&folder, &format!("run --html run.html {path}"), 0);
    browse(&folder, "markup.js");
}

#[test]
fn the_page_of_std_builds_only_what_is_in_view() {
    let folder = Folder::with::<&str>(&[]);
    let page = folder.path().join("std.html");
    let run = support::run(&["check", "--html", page.to_str().expect("the path is text"), "std"], "");
    assert_eq!(run.status, 0, "{run:?}");
    browse(&folder, "std-page.js");
}

#[test]
fn large_runs_are_folded_and_capped() {
    let folder = Folder::with(&[("wide.fgi", include_str!("wide.fgi")), ("long.fgi", include_str!("long.fgi"))]);
    write_page(&folder, "run --html wide.html --no-verify --trust-inputs wide.fgi", 0);
    write_page(&folder, "run --html long.html --trust-inputs long.fgi", 0);
    browse(&folder, "large-runs.js");
}

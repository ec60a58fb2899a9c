//! What the test suites share.
#![allow(dead_code, reason = "each suite uses its own part")]

use std::collections::BTreeMap;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use fungi_driver::{Report, Verdict, Verification};
use fungi_frontend::FileId;
use fungi_solver::Limits;
use fungi_sources::Inputs;
use fungi_sources::workers::on_workers;

/// Verifies `text` as if it were the file at `path`.
pub fn report(path: &str, text: &str) -> Report {
    let verify = || {
        let loaded = Inputs::of_text(path, text).load();
        Report::new(&loaded, &Verification::of(&loaded.program, &Limits::default()))
    };
    on_workers(None, verify).expect("threads start")
}

/// The verdict and codes of each item of the file itself.
pub fn verdicts(report: &Report) -> BTreeMap<String, (Verdict, Vec<&'static str>)> {
    let own = report.items.iter().filter(|item| !item.is_imported);
    own.map(|item| (item.name.to_string(), (item.verdict, item.codes.iter().map(|code| code.as_str()).collect())))
        .collect()
}

/// The code in each `//= rejected CODE` line, by the name of the item below it.
fn expectations(text: &str) -> BTreeMap<&str, &str> {
    let mut expected = BTreeMap::new();
    let mut lines = text.lines();
    while let Some(line) = lines.next() {
        let Some(code) = line.strip_prefix("//= rejected ") else { continue };
        let header = lines.find(|line| !line.starts_with("//")).expect("an item follows an expectation");
        let header = header.trim_start_matches("editor ").trim_start_matches("query ");
        let mut words = header.split(|c: char| !c.is_alphanumeric() && !"_'".contains(c));
        expected.insert(words.nth(1).expect("an item has a name"), code.trim());
    }
    expected
}

/// An item under `//= rejected CODE` must be rejected with that code among its own (`any` stands
/// for any code). Every other item must verify, and nothing outside the items may be wrong.
pub fn unmet_expectations(path: &str, text: &str) -> Vec<String> {
    let report = report(path, text);
    let (expected, verdicts) = (expectations(text), verdicts(&report));
    let mut complaints = Vec::new();
    for (name, (verdict, codes)) in &verdicts {
        let is_met = match expected.get(name.as_str()) {
            Some(code) => *verdict == Verdict::Rejected && (*code == "any" || codes.contains(code)),
            None => *verdict == Verdict::Verified,
        };
        if !is_met {
            let own = report.findings.iter().filter(|finding| finding.item.as_deref() == Some(name));
            let messages: Vec<&str> = own.map(|finding| finding.diagnostic.message.as_str()).collect();
            let wanted = expected.get(name.as_str()).unwrap_or(&"verified");
            complaints.push(format!("{path}: {name}: expected {wanted}, got {verdict} {codes:?} {messages:?}"));
        }
    }
    let missing = expected.keys().filter(|name| !verdicts.contains_key(**name));
    complaints.extend(missing.map(|name| format!("{path}: {name}: no such item")));
    let loose = report
        .findings
        .iter()
        .filter(|finding| finding.item.is_none() && finding.diagnostic.primary.span.file == FileId(0));
    complaints.extend(loose.map(|finding| format!("{path}: {}", finding.diagnostic.message)));
    complaints
}

/// The path and text of each `.fgi` file under a folder of the project.
pub fn programs_in(folder: &str) -> Vec<(String, String)> {
    let entries = walkdir::WalkDir::new(folder).sort_by_file_name().into_iter();
    let paths = entries.map(|entry| entry.expect("the folder is readable").into_path());
    let read = |path: PathBuf| (path.display().to_string(), std::fs::read_to_string(&path).expect("the file is text"));
    let programs: Vec<_> =
        paths.filter(|path| path.extension().is_some_and(|extension| extension == "fgi")).map(read).collect();
    assert!(!programs.is_empty(), "no programs in {folder}");
    programs
}

/// A finished run of the binary.
#[derive(Debug)]
pub struct Run {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error}: {self:?}"))
    }
}

pub fn command(folder: &Path, args: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_fungi-verify"));
    command.current_dir(folder).args(args).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

pub fn finish(mut command: Command, stdin: &str) -> Run {
    let mut child = command.spawn().expect("the binary starts");
    child
        .stdin
        .take()
        .expect("standard input is piped")
        .write_all(stdin.as_bytes())
        .expect("the binary reads its input");
    let output = child.wait_with_output().expect("the binary ends");
    let text = |bytes| String::from_utf8(bytes).expect("output is UTF-8");
    let (stdout, stderr) = (text(output.stdout), text(output.stderr));
    Run { status: output.status.code().unwrap_or_else(|| panic!("killed by a signal: {stderr}")), stdout, stderr }
}

/// Runs the binary in the project's root.
pub fn run(args: &[&str], stdin: &str) -> Run {
    finish(command(Path::new("."), args), stdin)
}

/// A temporary folder of files to run the binary in.
pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn with<T: AsRef<[u8]>>(files: &[(&str, T)]) -> Folder {
        let folder = Folder(tempfile::tempdir().expect("a temporary folder"));
        files.iter().for_each(|(name, contents)| folder.write(name, contents));
        folder
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        let path = self.path().join(name);
        std::fs::create_dir_all(path.parent().expect("it is inside the folder")).expect("the folder is writable");
        std::fs::write(path, contents).expect("the folder is writable");
    }

    pub fn run(&self, args: &[&str]) -> Run {
        finish(command(self.path(), args), "")
    }
}

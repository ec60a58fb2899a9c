//! A small program with its dump, and the tools that check dumps.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use serde_json::Value;
use sha2::{Digest, Sha256};

use crate::support::{Folder, Run};

pub const MAIN: &str = "import tags;

fn both[X](x: Nm[X]) -> () writes Tagged(X) | @b.X { ref[@a.x](1); ref[@b.x](2); }
lemma wrong[X]: X ^ Tagged(X);
";

pub const TAGS: &str = "idxtm Tagged(X) = @a.X;
lemma spread[X, Y]: @a.(X | Y) <= @a.X | @a.Y;
";

pub const PROOF: &str = "tags.lemma.spread.1.q1.smt2";
pub const COUNTEREXAMPLE: &str = "main.lemma.wrong.1.counterexample.json";

/// The folder of the Python packages that the tests use.
pub static TOOLS: LazyLock<PathBuf> = LazyLock::new(|| {
    assert!(Command::new("scripts/install-missing").arg("audit").status().unwrap().success());
    Path::new("target/test-tools").canonicalize().unwrap()
});

/// `main.fgi` and `tags.fgi`, dumped to `dump`.
pub fn dumped() -> Folder {
    let folder = Folder::with(&[("main.fgi", MAIN), ("tags.fgi", TAGS)]);
    let run = folder.run(&["--dump-obligations", "dump", "main.fgi"]);
    assert_eq!(run.status, 1, "{run:?}");
    folder
}

/// The files directly in a folder.
pub fn contents(folder: impl AsRef<Path>) -> BTreeMap<String, String> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).filter(|path| path.is_file());
    paths
        .map(|path| (path.file_name().unwrap().to_str().unwrap().to_owned(), fs::read_to_string(path).unwrap()))
        .collect()
}

pub fn read(folder: &Folder, name: &str) -> String {
    fs::read_to_string(folder.path().join(name)).unwrap()
}

pub fn manifest(folder: &Folder) -> Value {
    serde_json::from_str(&read(folder, "dump/manifest.json")).unwrap()
}

pub fn edit_manifest(folder: &Folder, edit: impl FnOnce(&mut Value)) {
    let mut manifest = manifest(folder);
    edit(&mut manifest);
    folder.write("dump/manifest.json", manifest.to_string());
}

pub fn sha256(text: &str) -> String {
    Sha256::digest(text).iter().map(|byte| format!("{byte:02x}")).collect()
}

/// Changes a file of the dump, and its hash in the manifest to match.
pub fn forge(folder: &Folder, name: &str, from: &str, to: &str) {
    let before = read(folder, &format!("dump/{name}"));
    let after = before.replace(from, to);
    assert_ne!(before, after);
    folder.write(&format!("dump/{name}"), &after);
    folder.write("dump/manifest.json", read(folder, "dump/manifest.json").replace(&sha256(&before), &sha256(&after)));
}

#[track_caller]
pub fn assert_passes(run: &Run) {
    assert!(run.status == 0 && run.stderr.is_empty() && run.stdout.contains("audit passed"), "{run:#?}");
}

#[track_caller]
pub fn assert_fails(run: &Run, subject: &str, problem: &str) {
    let names_it = |line: &str| line.starts_with("failed: ") && line.contains(subject) && line.contains(problem);
    assert!(run.status == 1 && run.stderr.lines().any(names_it) && run.stdout.contains("audit failed"), "{run:#?}");
}

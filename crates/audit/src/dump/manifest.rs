//! `manifest.json`. It is a stored format: a later release may add optional fields, and must keep
//! reading these.

use std::path::{Path, PathBuf};
use std::{fs, io};

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

pub const FILE_NAME: &str = "manifest.json";
pub const FORMAT: &str = "fungi-verify-dump";
pub const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
pub struct Manifest {
    pub format: String,
    pub version: u32,
    pub tool_version: String,
    pub z3_version: String,
    pub limits: Limits,
    pub verdict: String,
    pub sources: Vec<Source>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub inferred: Vec<Inferred>,
    pub obligations: Vec<Obligation>,
}

/// What one `writes _` stands for.
#[derive(PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Inferred {
    /// What the ids of the function's obligations start with.
    pub id: String,
    pub item: String,
    pub clause: String,
}

#[derive(Serialize, Deserialize)]
pub struct Limits {
    pub rlimit: u32,
    pub deadline_seconds: u64,
}

#[derive(Serialize, Deserialize)]
pub struct Source {
    pub name: String,
    /// Whether it was given to the command, and not only imported.
    pub named: bool,
    pub sha256: String,
    /// From the dump's folder. A module that is built in has none.
    pub path: Option<PathBuf>,
    pub absolute_path: Option<PathBuf>,
    /// The dump's copy of text that came from a stream. `path` then only says where its imports are.
    pub copy: Option<File>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Obligation {
    pub id: String,
    pub file: String,
    pub line: usize,
    pub column: usize,
    pub end_line: usize,
    pub end_column: usize,
    pub item: String,
    pub rule: String,
    pub code: String,
    pub goal: String,
    pub outcome: Outcome,
    /// Why it is undecided.
    pub reason: Option<String>,
    pub method: Method,
    pub lemma: File,
    pub rewriting: Option<File>,
    pub counterexample: Option<File>,
    pub queries: Vec<Query>,
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Outcome {
    Proved,
    Refuted,
    Undecided,
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Method {
    Direct,
    Normalized,
    Opaque,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Query {
    #[serde(flatten)]
    pub file: File,
    pub status: String,
    /// What Z3 counted against its resource limit.
    pub resources: Option<u64>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct File {
    #[serde(rename = "file")]
    pub name: String,
    pub sha256: String,
}

pub fn sha256(bytes: impl AsRef<[u8]>) -> String {
    Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}

/// Reading a pipe or a device might never end.
pub fn read_regular(path: &Path) -> io::Result<Vec<u8>> {
    if fs::metadata(path)?.is_file() { fs::read(path) } else { Err(io::Error::other("it is not a regular file")) }
}

impl Obligation {
    pub fn files(&self) -> impl Iterator<Item = &File> {
        let queries = self.queries.iter().map(|query| &query.file);
        [&self.lemma].into_iter().chain(&self.rewriting).chain(&self.counterexample).chain(queries)
    }
}

impl Manifest {
    pub fn read(folder: &Path) -> Result<Manifest, String> {
        #[derive(Deserialize)]
        struct Label {
            format: String,
            version: u32,
        }
        let path = folder.join(FILE_NAME);
        let shown = path.display();
        let bytes = read_regular(&path).map_err(|error| format!("cannot read {shown}: {error}"))?;
        let malformed = |reason: &dyn std::fmt::Display| format!("{shown} is not the manifest of a dump: {reason}");
        let Label { format, version } = serde_json::from_slice(&bytes).map_err(|error| malformed(&error))?;
        if format != FORMAT {
            return Err(malformed(&format!("its format is {format:?}")));
        }
        if version != VERSION {
            return Err(format!("{shown} has format version {version}, and this release reads version {VERSION}"));
        }
        let manifest: Manifest = serde_json::from_slice(&bytes).map_err(|error| malformed(&error))?;
        // The files are read and deleted by these names, so none may lead out of the folder.
        let is_plain = |name: &str| {
            name.starts_with(|c: char| c.is_ascii_alphanumeric() || c == '_')
                && name.chars().all(|c| c.is_ascii_alphanumeric() || "_-.".contains(c))
        };
        if let Some(file) = manifest.files().find(|file| !is_plain(&file.name)) {
            return Err(malformed(&format!("{:?} is not a plain file name", file.name)));
        }
        Ok(manifest)
    }

    /// Every file of the dump but the manifest.
    pub fn files(&self) -> impl Iterator<Item = &File> {
        let copies = self.sources.iter().filter_map(|source| source.copy.as_ref());
        copies.chain(self.obligations.iter().flat_map(Obligation::files))
    }
}

//! Finding and reading source files.

mod data;
mod decode;
mod imports;
mod rewrite;
mod search;
mod stamps;

use std::io::Read;
use std::path::{Path, PathBuf};
use std::{fmt, fs, io};

use fungi_checker::KnownClauses;
use fungi_frontend::{Code, Diagnostic, FileId, Loader, Program, Source};

pub use data::{read_text, write_text};
pub use decode::Undecodable;
pub use imports::{Files, HOST_MODULE, beside};
pub use rewrite::rewrite;
pub use search::files_named;
pub use stamps::{Stamp, Stamps};

const EXTENSION: &str = "fgi";

/// The largest file that is read, in bytes.
const MAX_FILE_BYTES: u64 = 64 << 20;

/// The files that the user named.
#[derive(Default)]
pub struct Inputs {
    sources: Vec<Source>,
    undecodable: Vec<Undecodable>,
    /// How many of those could not be read at all.
    unreadable: usize,
    loader: imports::Files,
}

/// A program, with which of its files the user named.
pub struct Loaded {
    pub program: Program,
    /// The first this many files were named; the rest were imported.
    pub named: usize,
    pub undecodable: Vec<Undecodable>,
}

impl Loaded {
    /// Infers each `writes _`. It needs the workers' stacks.
    pub fn new(mut program: Program, named: usize, undecodable: Vec<Undecodable>, known: &mut KnownClauses) -> Loaded {
        fungi_checker::infer_writes(&mut program, known);
        Loaded { program, named, undecodable }
    }

    /// The errors that belong to no item.
    pub fn file_errors(&self) -> impl Iterator<Item = Diagnostic> {
        let files = self.program.files();
        let undecodable =
            self.undecodable.iter().zip(files.len() as u32..).map(|(file, id)| file.diagnostic(FileId(id)));
        files.iter().flat_map(|file| file.diagnostics.iter().cloned()).chain(undecodable)
    }
}

#[derive(Debug, PartialEq)]
pub struct Unreadable {
    path: PathBuf,
    cause: String,
}

impl fmt::Display for Unreadable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "cannot read {}: {}", self.path.display(), self.cause)
    }
}

impl Unreadable {
    fn as_undecodable(&self) -> Undecodable {
        let name = self.path.display().to_string();
        let start = Source { key: name.clone(), name, text: "".into() };
        Undecodable { start, code: Code::Import, message: self.to_string(), help: "nothing in it was checked" }
    }
}

fn unreadable(path: &Path, cause: &io::Error) -> Unreadable {
    let cause = match cause.kind() {
        io::ErrorKind::NotFound => "there is no such file or folder".to_owned(),
        _ => cause.to_string(),
    };
    Unreadable { path: path.to_owned(), cause }
}

/// Reads one byte past the limit at most, which is enough to report it.
fn read_bounded(reader: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    reader.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// A file as it was read.
pub struct Original {
    pub decoded: Result<Source, Undecodable>,
    pub encoding: decode::Encoding,
}

fn read_file(path: &Path) -> io::Result<Original> {
    let (name, key, bytes) = if path.as_os_str() == "-" {
        (imports::STANDARD_INPUT.to_owned(), imports::STANDARD_INPUT.into(), read_bounded(io::stdin().lock())?)
    } else {
        // A pipe such as /dev/fd/3 has no canonical path.
        let key = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        (path.display().to_string(), key, read_bounded(fs::File::open(path)?)?)
    };
    Ok(Original {
        decoded: decode::source(name, key.display().to_string(), &bytes),
        encoding: decode::Encoding::of(&bytes),
    })
}

/// One file, or `-` for standard input.
pub fn read_original(path: &Path) -> Result<Original, Unreadable> {
    read_file(path).map_err(|error| unreadable(path, &error))
}

impl Inputs {
    /// Reads what [`files_named`] found. A file that cannot be read becomes an error of the program, so that no
    /// verdict passes over it. It fails only if none can be read.
    pub fn read(files: Vec<Result<PathBuf, Unreadable>>) -> Result<Inputs, Vec<Unreadable>> {
        let (mut inputs, mut failures, count) = (Inputs::default(), Vec::new(), files.len());
        for file in files {
            match file.and_then(|path| read_original(&path)) {
                Ok(original) => inputs.add(original.decoded),
                Err(failure) => failures.push(failure),
            }
        }
        if failures.len() == count {
            return Err(failures);
        }
        inputs.unreadable = failures.len();
        inputs.undecodable.extend(failures.iter().map(Unreadable::as_undecodable));
        Ok(inputs)
    }

    pub fn are_all_readable(&self) -> bool {
        self.unreadable == 0
    }

    /// One file that is not read from disk. Its imports are found as if it were at `path`.
    pub fn of_text(path: &str, text: &str) -> Inputs {
        let source = Source { name: path.to_owned(), key: path.to_owned(), text: text.into() };
        Inputs { sources: vec![source], ..Inputs::default() }
    }

    /// One file, or `-` for standard input.
    pub fn read_one(path: &Path) -> Result<Inputs, Unreadable> {
        if path.is_dir() {
            return Err(Unreadable {
                path: path.to_owned(),
                cause: "it is a folder, and one file is needed".to_owned(),
            });
        }
        let mut inputs = Inputs::default();
        inputs.add(read_original(path)?.decoded);
        Ok(inputs)
    }

    /// Gives `import host;` this text instead of a file's.
    pub fn with_host_module(mut self, text: Option<String>) -> Inputs {
        self.loader.host_module = text;
        self
    }

    /// Has each file that an import leads to noted in `stamps`, whether or not it exists.
    pub fn noting_imports(mut self, stamps: Stamps) -> Inputs {
        self.loader.tried = stamps;
        self
    }

    pub fn append(&mut self, other: Inputs) {
        self.sources.extend(other.sources);
        self.undecodable.extend(other.undecodable);
        self.unreadable += other.unreadable;
    }

    /// Drops the files whose canonical paths pass the test.
    pub fn leave_out(&mut self, test: impl Fn(&Path) -> bool) {
        self.sources.retain(|source| !test(Path::new(&source.key)));
    }

    fn add(&mut self, decoded: Result<Source, Undecodable>) {
        match decoded {
            Ok(source) => self.sources.push(source),
            Err(undecodable) => self.undecodable.push(undecodable),
        }
    }

    pub fn load(self) -> Loaded {
        self.load_by(fungi_frontend::load)
    }

    /// The program also records the sort of every written index.
    pub fn load_traced(self) -> Loaded {
        self.load_by(fungi_frontend::load_traced)
    }

    fn load_by(self, load: fn(Vec<Source>, &dyn Loader) -> Program) -> Loaded {
        let named = self.sources.iter().map(|source| &source.key).collect::<std::collections::HashSet<_>>().len();
        Loaded::new(load(self.sources, &self.loader), named, self.undecodable, &mut KnownClauses::default())
    }
}

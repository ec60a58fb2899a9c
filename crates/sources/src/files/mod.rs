//! Finding and reading source files.

mod decode;
mod imports;
mod stamps;

use std::io::Read;
use std::path::{Path, PathBuf};
use std::{fmt, fs, io};

use fungi_checker::KnownClauses;
use fungi_frontend::{Diagnostic, FileId, Loader, Program, Source};
use walkdir::WalkDir;

pub use decode::Undecodable;
pub use imports::{Files, HOST_MODULE, beside};
pub use stamps::{Stamp, Stamps};

const EXTENSION: &str = "fgi";

/// The largest source file, in bytes.
const MAX_FILE_BYTES: u64 = 64 << 20;

/// The files that the user named.
#[derive(Default)]
pub struct Inputs {
    sources: Vec<Source>,
    undecodable: Vec<Undecodable>,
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

#[derive(Debug)]
pub struct Unreadable {
    path: PathBuf,
    cause: String,
}

impl fmt::Display for Unreadable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "cannot read {}: {}", self.path.display(), self.cause)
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

/// The paths, with each folder replaced by its `.fgi` files.
pub fn files_named(paths: &[PathBuf]) -> Result<Vec<PathBuf>, Unreadable> {
    let each = |path: &PathBuf| {
        if path.as_os_str() != "-" && path.is_dir() { sources_in(path) } else { Ok(vec![path.clone()]) }
    };
    Ok(paths.iter().map(each).collect::<Result<Vec<_>, _>>()?.concat())
}

impl Inputs {
    /// Files, folders of `.fgi` files, and `-` for standard input.
    pub fn read(paths: &[PathBuf]) -> Result<Inputs, Unreadable> {
        let mut inputs = Inputs::default();
        for file in files_named(paths)? {
            inputs.add(read_original(&file)?.decoded);
        }
        Ok(inputs)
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
        Inputs::read(&[path.to_owned()])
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

/// In name order, at any depth, leaving out hidden files and folders.
fn sources_in(folder: &Path) -> Result<Vec<PathBuf>, Unreadable> {
    let is_visible =
        |entry: &walkdir::DirEntry| entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".");
    let mut files = Vec::new();
    for entry in WalkDir::new(folder).follow_links(true).sort_by_file_name().into_iter().filter_entry(is_visible) {
        match entry {
            Ok(entry) if entry.file_type().is_file() && is_source(entry.path()) => files.push(entry.into_path()),
            Ok(_) => {}
            Err(error) => {
                let path = error.path().unwrap_or(folder);
                // A loop of links, or a dangling link to something else, hides no source file.
                if let Some(cause) =
                    error.io_error().filter(|cause| cause.kind() != io::ErrorKind::NotFound || is_source(path))
                {
                    return Err(unreadable(path, cause));
                }
            }
        }
    }
    if files.is_empty() {
        return Err(Unreadable { path: folder.to_owned(), cause: format!("it holds no .{EXTENSION} files") });
    }
    Ok(files)
}

fn is_source(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == EXTENSION)
}

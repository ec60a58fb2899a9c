//! The open files at one moment, and what is known about them.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use fungi_checker::KnownClauses;
use fungi_driver::Report;
use fungi_frontend::syntax::ParseCache;
use fungi_frontend::{FileId, Program, Span};
use fungi_sources::{Loaded, Text, uri_reference};
use lsp_types::{Location, Range, Uri};

use super::abilities::Abilities;
use super::documents::Documents;
use super::features::fixes::Fix;
use super::{positions, uris};

#[derive(Default)]
pub struct Snapshot {
    pub documents: Documents,
    pub abilities: Abilities,
    /// Set when its check has finished.
    pub results: OnceLock<Results>,
    /// One program holds all the open files, so an edit reaches those that import the edited one.
    loaded: OnceLock<(Loaded, Vec<Text>)>,
    is_stale: AtomicBool,
    pub copies: Arc<uris::Copies>,
    /// Shared with the snapshots before and after this one.
    memory: Arc<Mutex<Memory>>,
}

/// What spares a load the work of an earlier one.
#[derive(Default)]
struct Memory {
    syntax: ParseCache,
    clauses: KnownClauses,
}

pub struct Results {
    pub report: Report,
    pub fixes: Vec<Fix>,
}

impl Snapshot {
    /// Before any file is open.
    pub fn first(abilities: Abilities, root: PathBuf) -> Snapshot {
        Snapshot { abilities, documents: Documents { root, ..Documents::default() }, ..Snapshot::default() }
    }

    /// The snapshot that replaces this one, whose check is thereby cancelled.
    pub fn succeeded_by(&self, documents: Documents) -> Snapshot {
        self.cancel();
        let (copies, memory) = (self.copies.clone(), self.memory.clone());
        Snapshot { documents, abilities: self.abilities.clone(), copies, memory, ..Snapshot::default() }
    }

    /// Leaves its syntax to the next load, and gives the rest to be freed.
    pub fn retire(mut self) -> impl Send + 'static {
        let rest =
            self.loaded.take().map(|(loaded, texts)| (loaded.program.dismantle(&mut self.memory().syntax), texts));
        (self, rest)
    }

    pub fn cancel(&self) {
        self.is_stale.store(true, Ordering::Relaxed);
    }

    pub fn is_stale(&self) -> bool {
        self.is_stale.load(Ordering::Relaxed)
    }

    fn memory(&self) -> MutexGuard<'_, Memory> {
        self.memory.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// It waits on the pool while it holds `loaded` and `memory`, so no other job there may be the first to call it.
    fn load(&self) -> &(Loaded, Vec<Text>) {
        self.loaded.get_or_init(|| {
            let mut memory = self.memory();
            let program =
                fungi_frontend::reload(self.documents.sources().collect(), &self.documents, &mut memory.syntax);
            let texts = program.files().iter().map(|file| Text::new(&file.source)).collect();
            let is_open = |key: &str| self.documents.sources().any(|source| source.key == key);
            let named = program.files().iter().take_while(|file| is_open(&file.source.key)).count();
            (Loaded::new(program, named, Vec::new(), &mut memory.clauses), texts)
        })
    }

    pub fn loaded(&self) -> &Loaded {
        &self.load().0
    }

    pub fn program(&self) -> &Program {
        &self.loaded().program
    }

    pub fn text(&self, file: FileId) -> &Text {
        &self.load().1[file.0 as usize]
    }

    pub fn written(&self, span: Span) -> &str {
        &self.text(span.file).text[span.range()]
    }

    pub fn file(&self, uri: &Uri) -> Result<FileId, String> {
        let source = self.documents.source(uri)?;
        let is_it = |file: &fungi_frontend::File| file.source.key == source.key && file.source.text == source.text;
        let position = self.program().files().iter().position(is_it);
        position.map(|at| FileId(at as u32)).ok_or_else(|| "it is also open under another name, with other text".into())
    }

    pub fn range(&self, span: Span) -> Range {
        positions::range(self.text(span.file), span)
    }

    pub fn location(&self, span: Span) -> Option<Location> {
        let source = &self.program().file(span.file).source;
        let uri = match self.documents.open.iter().find(|(_, open)| open.key == source.key) {
            Some((uri, _)) => uri.clone(),
            None => uri_reference(&std::path::absolute(self.copies.path_of(source).ok()?).ok()?),
        };
        Some(Location::new(Uri(uri), self.range(span)))
    }
}

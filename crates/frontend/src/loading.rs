//! Finds and parses the files of a program.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::graph::{Edge, Graph};
use crate::modules::{Import, Module};
use crate::resolve::Trace;
use crate::syntax::{self, ItemKeyword, ItemKind, ParseCache, Threads};
use crate::{Code, Diagnostic, File, FileId, Program, elaborate};

#[derive(Clone, Debug)]
pub struct Source {
    /// The path, as shown to the user.
    pub name: String,
    /// Two sources with one key are one module.
    pub key: String,
    pub text: Arc<str>,
}

/// Where imports come from.
pub trait Loader {
    /// `path` holds the import's segments as written, such as `["super", "parent"]`. An `Err` is the
    /// message of an `import` error.
    fn import(&self, from: &Source, path: &[&str]) -> Result<Source, String>;
}

/// Loads the roots and all that they import. The roots, without repeats, are the first files.
pub fn load(roots: Vec<Source>, loader: &dyn Loader) -> Program {
    let (files, syntax_errors) = parse_files(roots, loader, &mut ParseCache::default());
    elaborate::program(files, &syntax_errors, None)
}

/// Like [`load`], but an item that is in the `cache` is not parsed again.
pub fn reload(roots: Vec<Source>, loader: &dyn Loader, cache: &mut ParseCache) -> Program {
    let (files, syntax_errors) = parse_files(roots, loader, cache);
    elaborate::program(files, &syntax_errors, None)
}

/// Like [`load`], and the program keeps its [`Program::sortings`].
pub fn load_traced(roots: Vec<Source>, loader: &dyn Loader) -> Program {
    let (files, syntax_errors) = parse_files(roots, loader, &mut ParseCache::default());
    elaborate::program(files, &syntax_errors, Some(Trace::default()))
}

/// Also gives each file's syntax errors.
fn parse_files(roots: Vec<Source>, loader: &dyn Loader, cache: &mut ParseCache) -> (Vec<File>, Vec<Vec<Diagnostic>>) {
    let mut earlier = cache.open();
    let mut sources = Sources::default();
    for root in roots {
        sources.add(root);
    }
    let (mut files, mut syntax_errors, mut edges) = (Vec::new(), Vec::new(), Vec::new());
    while let Some(source) = sources.in_order.get(files.len()).cloned() {
        let (tree, errors) = syntax::parse_on(Threads::Pool, FileId(files.len() as u32), &source.text, &mut earlier);
        let mut file = File {
            source,
            diagnostics: Vec::new(),
            imports: Vec::new(),
            syntax: tree,
            runs_in_callers_role: false,
            module: Module::default(),
        };
        edges.push(follow_imports(&mut file, &mut sources, loader));
        note_unread_text(&mut file, &errors);
        files.push(file);
        syntax_errors.push(errors);
    }
    let imports = files.iter().flat_map(|file| &file.module.imports);
    for id in Vec::from_iter(imports.filter_map(Import::file_without_names)) {
        files[id.0 as usize].runs_in_callers_role = true;
    }
    report_cycles(&mut files, &Graph(edges));
    files.iter_mut().for_each(|file| file.diagnostics.sort_by_key(|error| error.primary.span));
    (files, syntax_errors)
}

#[derive(Default)]
struct Sources {
    in_order: Vec<Source>,
    by_key: FxHashMap<String, FileId>,
}

impl Sources {
    fn add(&mut self, source: Source) -> FileId {
        *self.by_key.entry(source.key.clone()).or_insert_with(|| {
            self.in_order.push(source);
            FileId(self.in_order.len() as u32 - 1)
        })
    }
}

fn follow_imports(file: &mut File, sources: &mut Sources, loader: &dyn Loader) -> Vec<Edge> {
    let mut edges = Vec::new();
    let mut seen = FxHashSet::default();
    for item in &file.syntax.items {
        let ItemKind::Import(path) = &item.kind else { continue };
        let segments: Vec<&str> = path.segments().map(|segment| &file.source.text[segment.span.range()]).collect();
        let imported = match loader.import(&file.source, &segments) {
            Ok(source) => Some(sources.add(source)),
            Err(message) => {
                file.diagnostics.push(Diagnostic::new(Code::Import, path.span(), message));
                None
            }
        };
        if let Some(id) = imported.filter(|id| seen.insert(*id)) {
            file.imports.push(id);
            edges.push(Edge { target: id.0 as usize, span: path.span() });
        }
        let path = path.segments().map(|segment| segment.text.clone()).collect();
        file.module.imports.push(Import { path, file: imported });
    }
    edges
}

/// Gives the file the syntax errors that no named item has, and notes what they may have hidden.
fn note_unread_text(file: &mut File, errors: &[Diagnostic]) {
    if file.syntax.items.is_empty() {
        file.diagnostics.extend_from_slice(errors);
    }
    for item in file.syntax.items.iter().filter(|item| item.kind.declaration().is_none()) {
        file.diagnostics.extend_from_slice(&errors[item.errors.clone()]);
        file.module.has_malformed_import |=
            matches!(item.kind, ItemKind::Malformed { keyword: Some(ItemKeyword::Import), .. });
    }
    let unread = file.syntax.unread.iter().map(|span| &file.source.text[span.range()]);
    file.module.unread_words.extend(unread.flat_map(syntax::words).map(Arc::from));
}

fn report_cycles(files: &mut [File], imports: &Graph) {
    for component in imports.components() {
        if let Some(error) = imports.cycle_error(&component, |file| &files[file].source.name, "imports") {
            let help = "move what the files need from each other into a file that imports none of them";
            files[component[0]].diagnostics.push(if component.len() == 1 { error } else { error.help(help) });
        }
    }
}

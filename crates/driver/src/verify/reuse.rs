//! Which verified items an edit cannot have affected.
//!
//! An item is checked against the others' declarations, never their bodies, and reaches each
//! declaration through a name in its own text or in a declaration that it reaches. So its verdict
//! stands while its text does, and no word in it leads to a declaration that changed. Scopes are
//! ignored, which can only mean checking more. An inferred clause counts as text of its declaration.

use std::sync::Arc;

use fungi_frontend::core::{Function, Item, ItemKind};
use fungi_frontend::syntax::{self, words};
use fungi_frontend::{FileId, Program, Span};
use rustc_hash::{FxHashMap, FxHashSet};

type Names = FxHashSet<Arc<str>>;

/// What one program's verdicts rest on.
#[derive(Default)]
pub struct Basis {
    files: Vec<Imports>,
    declarations: FxHashSet<Declaration>,
    /// For each verified item, by file and text, how many obligations it has.
    verified: FxHashMap<(usize, String), usize>,
}

/// What decides which file a name is looked up in.
#[derive(PartialEq)]
struct Imports {
    key: String,
    /// The text of the items that declare nothing.
    written: Vec<String>,
    /// Where each import leads. Links can change that alone.
    found: Vec<(Vec<Arc<str>>, FileId)>,
}

/// All that other items can see of one.
#[derive(PartialEq, Eq, Hash)]
struct Declaration {
    file: usize,
    text: String,
    /// Its own and its constructors'.
    names: Vec<Arc<str>>,
    /// Of two items with one name, the order decides which is.
    is_broken: bool,
}

impl Basis {
    /// No item counts as verified yet.
    pub fn of(program: &Program) -> Basis {
        let written = program.files().iter().flat_map(|file| &file.syntax.items);
        let named = written.filter(|written| written.kind.declaration().is_some());
        Basis {
            files: (0..program.files().len() as u32).map(|id| Imports::of(program, FileId(id))).collect(),
            declarations: named
                .zip(program.items())
                .map(|(written, (_, item))| Declaration::of(program, written, item))
                .collect(),
            verified: FxHashMap::default(),
        }
    }

    pub fn note_verified(&mut self, program: &Program, item: &Item, obligations: usize) {
        self.verified.insert(key(program, item), obligations);
    }

    /// For each item whose verdict `earlier` still gives, the number of its obligations.
    pub fn still_verified(&self, earlier: &Basis, program: &Program) -> Vec<Option<usize>> {
        let affected = (self.files == earlier.files).then(|| self.affected_names(earlier));
        let obligations = |item: &Item| {
            let affected = affected.as_ref().filter(|_| item.diagnostics.is_empty() && item.inherited.is_none())?;
            let is_affected =
                !affected.is_empty() && words(text(program, item.span)).any(|word| affected.contains(&word));
            earlier.verified.get(&key(program, item)).copied().filter(|_| !is_affected)
        };
        program.items().map(|(_, item)| obligations(item)).collect()
    }

    /// The names of the declarations that came, went or changed, and of those that lead to them.
    fn affected_names(&self, earlier: &Basis) -> Names {
        let changed = self.declarations.symmetric_difference(&earlier.declarations);
        let mut pending: Vec<&Arc<str>> = changed.flat_map(|declaration| &declaration.names).collect();
        let mut affected = Names::default();
        if pending.is_empty() {
            return affected;
        }
        let mut users = FxHashMap::<Arc<str>, Vec<&Declaration>>::default();
        for declaration in &self.declarations {
            for word in words(&declaration.text).collect::<Names>() {
                users.entry(word).or_default().push(declaration);
            }
        }
        let mut reached = FxHashSet::default();
        while let Some(name) = pending.pop() {
            affected.insert(name.clone());
            let new = users.remove(name).into_iter().flatten().filter(|user| reached.insert(std::ptr::from_ref(*user)));
            pending.extend(new.flat_map(|user| &user.names));
        }
        affected
    }
}

impl Imports {
    fn of(program: &Program, id: FileId) -> Imports {
        let file = program.file(id);
        let unnamed = file.syntax.items.iter().filter(|written| written.kind.declaration().is_none());
        Imports {
            key: file.source.key.clone(),
            written: unnamed.map(|written| text(program, written.span).to_owned()).collect(),
            found: program.modules(id, &[]).into_iter().map(|(path, found)| (path.to_vec(), found)).collect(),
        }
    }
}

impl Declaration {
    fn of(program: &Program, written: &syntax::Item, item: &Item) -> Declaration {
        let (mut span, mut names) = (item.span, vec![item.name.clone()]);
        match &written.kind {
            syntax::ItemKind::Function(function) => span.end = function.body.span.start,
            syntax::ItemKind::Data(data) => names.extend(data.ctors.iter().map(|ctor| ctor.name.text.clone())),
            syntax::ItemKind::Malformed { ctors, .. } => names.extend(ctors.iter().map(|ctor| ctor.text.clone())),
            _ => {}
        }
        let is_broken = matches!(item.kind, ItemKind::Broken);
        let mut text = text(program, span).to_owned();
        if let ItemKind::Function(Function { inferred: Some(Ok(clause)), is_query: false, .. }) = &item.kind {
            text = format!("{text}\n{clause}");
        }
        Declaration { file: item.file.0 as usize, text, names, is_broken }
    }
}

fn text(program: &Program, span: Span) -> &str {
    &program.file(span.file).source.text[span.range()]
}

fn key(program: &Program, item: &Item) -> (usize, String) {
    (item.file.0 as usize, text(program, item.span).to_owned())
}

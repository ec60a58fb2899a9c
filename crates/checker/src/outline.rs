//! Which items an edit cannot have affected.
//!
//! An item is checked against the others' declarations, never their bodies, and reaches each
//! declaration through a name in its own text or in a declaration that it reaches. So what is known of
//! it stands while its text does, and no word in it leads to a declaration that changed. Scopes are
//! ignored, which can only mean checking more. An inferred clause counts as text of its declaration.

use std::sync::Arc;

use fungi_frontend::core::{Function, Item, ItemKind};
use fungi_frontend::syntax::{self, words};
use fungi_frontend::{FileId, Program, Span};
use rustc_hash::{FxHashMap, FxHashSet};

type Names = FxHashSet<Arc<str>>;

/// A program less its function bodies.
///
/// Text that is no item at all is left out too. It only changes the error that a missing name gets.
#[derive(Default)]
pub struct Outline {
    files: Vec<Imports>,
    declarations: FxHashSet<Declaration>,
}

/// The names of the declarations that came, went or changed, and of those that lead to them.
pub struct Changes(Names);

impl Changes {
    /// Whether an item with this text may depend on them.
    pub fn reach(&self, text: &str) -> bool {
        !self.0.is_empty() && words(text).any(|word| self.0.contains(&*word))
    }
}

/// What decides which file a name is looked up in.
#[derive(PartialEq)]
struct Imports {
    key: String,
    /// The text of each import.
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

impl Outline {
    pub fn of(program: &Program) -> Outline {
        let written = program.files().iter().flat_map(|file| &file.syntax.items);
        let named = written.filter(|written| written.kind.declaration().is_some());
        Outline {
            files: (0..program.files().len() as u32).map(|id| Imports::of(program, FileId(id))).collect(),
            declarations: named
                .zip(program.items())
                .map(|(written, (_, item))| Declaration::of(program, written, item))
                .collect(),
        }
    }

    /// `None` if the files or their imports differ, and so any name may mean something else.
    pub fn changes_since(&self, earlier: &Outline) -> Option<Changes> {
        (self.files == earlier.files).then(|| Changes(self.affected_names(earlier)))
    }

    fn affected_names(&self, earlier: &Outline) -> Names {
        let changed = self.declarations.symmetric_difference(&earlier.declarations);
        let mut pending: Vec<&Arc<str>> = changed.flat_map(|declaration| &declaration.names).collect();
        let mut affected = Names::default();
        if pending.is_empty() {
            return affected;
        }
        let names = self.declarations.iter().flat_map(|declaration| &declaration.names).chain(pending.iter().copied());
        let mut users: FxHashMap<&str, Vec<&Declaration>> = names.map(|name| (&**name, Vec::new())).collect();
        for declaration in &self.declarations {
            for word in words(&declaration.text) {
                users.get_mut(&*word).into_iter().for_each(|users| users.push(declaration));
            }
        }
        let mut reached = FxHashSet::default();
        while let Some(name) = pending.pop() {
            affected.insert(name.clone());
            let new =
                users.remove(&**name).into_iter().flatten().filter(|user| reached.insert(std::ptr::from_ref(*user)));
            pending.extend(new.flat_map(|user| &user.names));
        }
        affected
    }
}

impl Imports {
    fn of(program: &Program, id: FileId) -> Imports {
        let file = program.file(id);
        let imports = file.syntax.items.iter().filter(|written| matches!(written.kind, syntax::ItemKind::Import(_)));
        Imports {
            key: file.source.key.clone(),
            written: imports.map(|written| text(program, written.span).to_owned()).collect(),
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

pub(crate) fn text(program: &Program, span: Span) -> &str {
    &program.file(span.file).source.text[span.range()]
}

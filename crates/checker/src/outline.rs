//! Which items an edit cannot have affected.
//!
//! An item is checked against the others' declarations, never their bodies, and reaches each
//! declaration through a name in its own text or in a declaration that it reaches. So what is known of
//! it stands while its text does, and no word in it leads to a declaration that changed. Scopes are
//! ignored, which can only mean checking more. An inferred clause counts as text of its declaration.

use std::sync::Arc;

use fungi_frontend::core::{Function, Item, ItemKind};
use fungi_frontend::syntax::{self, words};
use fungi_frontend::{FileId, Program, Span, parallel};
use rustc_hash::{FxHashMap, FxHashSet};

type Names = FxHashSet<Arc<str>>;

/// A program less its function bodies.
///
/// Text that is no item at all is left out too, and so is an import that fails. They only change the error that a
/// missing name gets.
#[derive(Default)]
pub struct Outline {
    imports: FxHashSet<Import>,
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

/// An import that was found. Files go by their keys, as an import renumbers them.
#[derive(PartialEq, Eq, Hash)]
struct Import {
    importer: Arc<str>,
    path: Vec<Arc<str>>,
    /// A link can change this alone.
    imported: Arc<str>,
}

/// All that other items can see of one.
#[derive(PartialEq, Eq, Hash)]
struct Declaration {
    file: Arc<str>,
    text: String,
    /// Its own and its constructors'.
    names: Vec<Arc<str>>,
    /// Of two items with one name, the order decides which is.
    is_broken: bool,
}

impl Outline {
    pub fn of(program: &Program) -> Outline {
        let keys: Vec<Arc<str>> = program.files().iter().map(|file| file.source.key.as_str().into()).collect();
        let key = |file: FileId| keys[file.0 as usize].clone();
        let mut imports = FxHashSet::default();
        for file in (0..keys.len() as u32).map(FileId) {
            for (path, found) in program.modules(file, &[]) {
                imports.insert(Import { importer: key(file), path: path.to_vec(), imported: key(found) });
            }
        }
        let written = program.files().iter().flat_map(|file| &file.syntax.items);
        let named = written.filter(|written| written.kind.declaration().is_some()).zip(program.items());
        let declare = |(written, (_, item)): (_, (_, &Item))| Declaration::of(program, key(item.file), written, item);
        Outline { imports, declarations: parallel::map(named.collect(), declare).into_iter().collect() }
    }

    pub fn changes_since(&self, earlier: &Outline) -> Changes {
        // An import that comes or goes may change the meaning of the names that the imported file declares, and no others.
        let imports = self.imports.symmetric_difference(&earlier.imports);
        let files: FxHashSet<&str> = imports.map(|import| &*import.imported).collect();
        let brought = self.declarations.iter().filter(|declaration| files.contains(&*declaration.file));
        let changed = self.declarations.symmetric_difference(&earlier.declarations).chain(brought);
        Changes(self.leading_to(changed.flat_map(|declaration| &declaration.names).collect()))
    }

    /// The `pending` names, and those of the declarations that lead to them.
    fn leading_to<'a>(&'a self, mut pending: Vec<&'a Arc<str>>) -> Names {
        let mut affected = Names::default();
        if pending.is_empty() {
            return affected;
        }
        let names = self.declarations.iter().flat_map(|declaration| &declaration.names).chain(pending.iter().copied());
        let names: FxHashSet<&str> = names.map(|name| &**name).collect();
        let uses = |user: &'a Declaration| {
            (user, Vec::from_iter(words(&user.text).filter_map(|word| names.get(&*word).copied())))
        };
        let mut users = FxHashMap::<&str, Vec<&Declaration>>::default();
        for (user, used) in parallel::map(self.declarations.iter().collect(), uses) {
            used.into_iter().for_each(|name| users.entry(name).or_default().push(user));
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

impl Declaration {
    fn of(program: &Program, file: Arc<str>, written: &syntax::Item, item: &Item) -> Declaration {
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
        Declaration { file, text, names, is_broken }
    }
}

pub(crate) fn text(program: &Program, span: Span) -> &str {
    &program.file(span.file).source.text[span.range()]
}

//! Gives each named item its id, and enters its names into its module.

use super::Elaborator;
use crate::core::{Item, ItemId, ItemKind};
use crate::modules::{Declaration, Module, Space};
use crate::syntax::{self, Ident, ItemKeyword};
use crate::{Code, Diagnostic};

impl Elaborator {
    pub(super) fn declarations(&mut self, syntax_errors: &[Vec<Diagnostic>]) {
        for (file, errors) in self.program.files.iter_mut().zip(syntax_errors) {
            for (origin, written) in file.syntax.items.iter().enumerate() {
                let Some((keyword, name)) = written.kind.declaration() else { continue };
                let id = ItemId(self.program.items.len() as u32);
                let duplicates = declare(&mut file.module, id, keyword, name, &written.kind);
                self.origins.push(duplicates.is_empty().then_some(origin));
                self.program.items.push(Item {
                    name: name.text.clone(),
                    file: name.span.file,
                    name_span: name.span,
                    span: written.span,
                    kind: ItemKind::Broken,
                    claims: Vec::new(),
                    diagnostics: [&errors[written.errors.clone()], &duplicates].concat(),
                    inherited: None,
                });
            }
        }
    }
}

/// Declares an item's names, and gives the errors for those that are taken.
fn declare(
    module: &mut Module,
    item: ItemId,
    keyword: ItemKeyword,
    name: &Ident,
    kind: &syntax::ItemKind,
) -> Vec<Diagnostic> {
    let mut declare = |space, name: &Ident, position| {
        let earlier = module.declare(&name.text, Declaration { space, item, position, span: name.span }).err()?;
        Some(duplicate(name, earlier))
    };
    let Some(space) = Space::of(keyword) else { return Vec::new() };
    let own_error = declare(space, name, 0);
    if keyword == ItemKeyword::Nmtm && own_error.is_none() {
        declare(Space::Nmtm, name, 0);
    }
    let ctors = match kind {
        syntax::ItemKind::Data(data) => data.ctors.iter().map(|ctor| &ctor.name).collect(),
        syntax::ItemKind::Malformed { ctors, .. } => ctors.iter().collect(),
        _ => Vec::new(),
    };
    let ctor_errors =
        ctors.into_iter().zip(0..).filter_map(|(name, at)| declare(Space::Constructor, name, at)).collect();
    match (own_error, kind) {
        // The constructors of a duplicate data type are likely duplicates too. One error is enough.
        (Some(error), _) => vec![error],
        // A malformed item's constructors are guessed from its text, so a clash may not be real.
        (None, syntax::ItemKind::Malformed { .. }) => Vec::new(),
        (None, _) => ctor_errors,
    }
}

fn duplicate(name: &Ident, earlier: Declaration) -> Diagnostic {
    let (code, what) = match earlier.space {
        Space::Index | Space::Nmtm => (Code::Sort, "index"),
        Space::Type => (Code::Type, "type"),
        Space::Constructor => (Code::Type, "constructor"),
        Space::Function => (Code::Type, "function"),
        Space::Lemma => (Code::Type, "lemma"),
    };
    Diagnostic::new(code, name.span, format!("the {what} `{}` is defined twice", name.text))
        .related(earlier.span, "first defined here")
        .help("rename one of them")
}

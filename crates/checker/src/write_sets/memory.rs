//! Carries clauses over an edit.
//!
//! A group's sets follow from its own text, the clauses of its callees, and the declarations that these
//! reach. They are used again only if all three are the same. How a set is written also depends on the
//! [`Surroundings`], so if those change it is written anew.

use std::sync::Arc;

use fungi_frontend::core::{Item, ItemId, ItemKind};
use fungi_frontend::{Code, FileId, Program};
use fungi_index::{Index, Term, Var, VarMap};
use rustc_hash::FxHashMap;

use super::clauses::Clause;
use super::definitions::{Definitions, Familiar};
use super::equations::index_params;
use super::signature_of;
use crate::outline::{self, Changes, Outline};

/// The clauses that were found for the last program.
#[derive(Default)]
pub struct KnownClauses {
    outline: Outline,
    surroundings: Surroundings,
    groups: Groups,
}

/// What decides the definitions that a clause may use, which its function need never name.
#[derive(Default, PartialEq)]
struct Surroundings {
    files: Vec<String>,
    /// Each importer, with the path and the file of one import, in order.
    imports: Vec<(FileId, Vec<Arc<str>>, FileId)>,
    /// The file and text of each, in order.
    index_definitions: Vec<(FileId, String)>,
}

impl Surroundings {
    fn of(program: &Program) -> Surroundings {
        let imports = |file| program.modules(file, &[]).into_iter().map(move |(path, to)| (file, path.to_vec(), to));
        let definitions = program.items().filter(|(_, item)| matches!(item.kind, ItemKind::Index(_)));
        Surroundings {
            files: program.files().iter().map(|file| file.source.key.clone()).collect(),
            imports: (0..program.files().len() as u32).map(FileId).flat_map(imports).collect(),
            index_definitions: definitions
                .map(|(_, item)| (item.file, outline::text(program, item.span).to_owned()))
                .collect(),
        }
    }
}

/// Each clause is in its function's [`variables`] of that time.
type Groups = FxHashMap<Vec<Member>, Vec<(Clause, Vec<Var>)>>;

/// The clauses of the program before this one.
pub(super) struct EarlierClauses {
    groups: Groups,
    changes: Changes,
    has_same_surroundings: bool,
}

/// It holds no [`ItemId`] or [`FileId`], since those change when an item or an import is added.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Member {
    file: String,
    text: String,
    callees: Vec<(String, Arc<str>, Result<String, Code>)>,
}

impl KnownClauses {
    /// Gives what is known that may still hold of `program`, and starts afresh for it.
    pub(super) fn move_on_to(&mut self, program: &Program) -> EarlierClauses {
        let next = KnownClauses {
            outline: Outline::of(program),
            surroundings: Surroundings::of(program),
            groups: Groups::default(),
        };
        let earlier = std::mem::replace(self, next);
        let changes = self.outline.changes_since(&earlier.outline);
        let has_same_surroundings = self.surroundings == earlier.surroundings;
        EarlierClauses { groups: earlier.groups, changes, has_same_surroundings }
    }

    pub(super) fn keep(&mut self, Entry(members, clauses): Entry) {
        self.groups.insert(members, clauses);
    }
}

/// One entry of [`Groups`].
pub(super) struct Entry(Vec<Member>, Vec<(Clause, Vec<Var>)>);

impl Entry {
    pub(super) fn of(program: &Program, group: &[ItemId], members: Vec<Member>, clauses: &[Clause]) -> Entry {
        let known = group.iter().zip(clauses).map(|(id, clause)| (clause.clone(), variables(program, *id)));
        Entry(members, known.collect())
    }
}

impl EarlierClauses {
    fn still_holding(&self, members: &[Member]) -> Option<&[(Clause, Vec<Var>)]> {
        let clauses = self.groups.get(members)?;
        (!members.iter().flat_map(Member::texts).any(|text| self.changes.reach(text))).then_some(clauses)
    }

    /// The clauses of a group, in the variables and definitions of `program`.
    pub(super) fn recall(
        &self,
        program: &Program,
        definitions: &Definitions,
        group: &[ItemId],
        members: &[Member],
    ) -> Option<Vec<Clause>> {
        let known = self.still_holding(members)?;
        let familiar = (!self.has_same_surroundings).then(|| Familiar::to(program, group));
        let recall = |(id, (clause, old)): (&ItemId, &(Clause, Vec<Var>))| {
            let new = variables(program, *id);
            let renaming: VarMap = old.iter().cloned().zip(new.iter().map(Var::index)).collect();
            let found = clause.found.substitute(&renaming);
            if let Some(familiar) = &familiar {
                return Clause::written_for(program, definitions, familiar, *id, found).ok();
            }
            let set = relinked(&clause.set.substitute(&renaming), program, program.item(*id).file, definitions);
            Some(Clause { set: set.ok()?, text: clause.text.clone(), found })
        };
        group.iter().zip(known).map(recall).collect()
    }
}

impl Member {
    /// `None` if the frontend found fault with the function.
    pub(super) fn of(program: &Program, id: ItemId) -> Option<Member> {
        let item = program.item(id);
        let key = |item: &Item| program.file(item.file).source.key.clone();
        let inferred = |callee: &Item| match &callee.kind {
            ItemKind::Function(function) if !function.is_query => {
                Some((key(callee), callee.name.clone(), function.inferred.clone()?))
            }
            _ => None,
        };
        (item.diagnostics.is_empty() && item.inherited.is_none()).then(|| Member {
            file: key(item),
            text: outline::text(program, item.span).to_owned(),
            callees: program.function(id).uses().filter_map(|callee| inferred(program.item(callee))).collect(),
        })
    }

    fn texts(&self) -> impl Iterator<Item = &str> {
        self.callees.iter().filter_map(|(.., clause)| clause.as_deref().ok()).chain([&*self.text])
    }
}

/// The variables that a function's clause can mention.
fn variables(program: &Program, id: ItemId) -> Vec<Var> {
    let signature = signature_of(program.function(id));
    index_params(signature).into_iter().chain([signature.here.clone()]).collect()
}

/// `index` with this program's definitions, since those of two loads are never equal.
fn relinked(index: &Index, program: &Program, file: FileId, definitions: &Definitions) -> Result<Index, ()> {
    match index.term() {
        Term::Defined(old) => definitions.named(program, file, &old.name).ok_or(()),
        _ => index.try_map_children(|child| relinked(child, program, file, definitions)),
    }
}

#[cfg(test)]
mod tests {
    use fungi_frontend::{Loader, Source};

    use super::*;

    struct NoImports;

    impl Loader for NoImports {
        fn import(&self, _: &Source, _: &[&str]) -> Result<Source, String> {
            Err(String::new())
        }
    }

    fn load(text: &str) -> Program {
        fungi_frontend::load(vec![Source { name: String::new(), key: String::new(), text: text.into() }], &NoImports)
    }

    #[test]
    fn an_edit_outside_the_bodies_forgets_only_the_clauses_that_it_reaches() {
        let text = "type T = Nat; fn a(n: T) writes _ { ref[@a](n); } fn b() writes _ { ref[@b](0); }";
        for (old, new, kept) in [
            ("type", "// Moved.\ntype", 2),
            ("type", "f type", 2),
            ("type", "fn c() {} data D { C } type", 2),
            ("= Nat", "= Bool", 1),
            ("type", "nmtm B = @b; type", 2),
        ] {
            let mut known = KnownClauses::default();
            crate::infer_writes(&mut load(text), &mut known);
            let earlier = known.move_on_to(&load(&text.replace(old, new)));
            assert_eq!(earlier.groups.keys().filter_map(|group| earlier.still_holding(group)).count(), kept, "{new}");
        }
    }
}

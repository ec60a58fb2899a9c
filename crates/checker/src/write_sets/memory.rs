//! Carries clauses over an edit of some function's body.
//!
//! A group's clauses follow from its own bodies, the clauses of its callees, and what the program
//! declares. They are used again only if all three are the same.

use std::sync::Arc;

use fungi_frontend::core::{ItemId, ItemKind};
use fungi_frontend::{Code, FileId, Program, syntax};
use fungi_index::{Index, Term, Var, VarMap};
use rustc_hash::FxHashMap;

use super::clauses::Clause;
use super::definitions::Definitions;
use super::equations::index_params;
use super::signature_of;

/// The clauses that were found for the last program.
#[derive(Default)]
pub struct KnownClauses {
    declarations: Declarations,
    /// Each clause is in its function's [`variables`] of that time.
    groups: FxHashMap<Vec<Member>, Vec<(Clause, Vec<Var>)>>,
}

/// A program less its function bodies. While it stays the same, so does each item's id.
#[derive(Default, PartialEq)]
struct Declarations {
    files: Vec<Outline>,
    is_broken: Vec<bool>,
}

#[derive(PartialEq)]
struct Outline {
    key: String,
    between_bodies: Vec<String>,
    imports: Vec<(Vec<Arc<str>>, FileId)>,
}

#[derive(PartialEq, Eq, Hash)]
pub(super) struct Member {
    id: ItemId,
    text: String,
    callees: Vec<(ItemId, Result<String, Code>)>,
}

impl KnownClauses {
    /// Gives what is known that may still hold of `program`, and starts afresh for it.
    pub(super) fn move_on_to(&mut self, program: &Program) -> KnownClauses {
        let declarations = Declarations::of(program);
        let earlier = std::mem::replace(self, KnownClauses { declarations, groups: FxHashMap::default() });
        if earlier.declarations == self.declarations { earlier } else { KnownClauses::default() }
    }

    pub(super) fn note(&mut self, program: &Program, members: Vec<Member>, clauses: &[Clause]) {
        let known = members.iter().zip(clauses).map(|(member, clause)| (clause.clone(), variables(program, member.id)));
        let known = known.collect();
        self.groups.insert(members, known);
    }

    /// The clauses of a group, in the variables and definitions of `program`.
    pub(super) fn recall(
        &self,
        program: &Program,
        definitions: &mut Definitions,
        members: &[Member],
    ) -> Option<Vec<Clause>> {
        let recall = |(member, (clause, old)): (&Member, &(Clause, Vec<Var>))| {
            let new = variables(program, member.id);
            let renaming: VarMap = old.iter().cloned().zip(new.iter().map(Var::index)).collect();
            let set = relinked(&clause.set.substitute(&renaming), program, program.item(member.id).file, definitions);
            Some(Clause { set: set.ok()?, text: clause.text.clone() })
        };
        members.iter().zip(self.groups.get(members)?).map(recall).collect()
    }
}

impl Member {
    /// `None` if the frontend found fault with the function.
    pub(super) fn of(program: &Program, id: ItemId) -> Option<Member> {
        let item = program.item(id);
        let inferred = |callee: ItemId| match &program.item(callee).kind {
            ItemKind::Function(function) if !function.is_query => Some((callee, function.inferred.clone()?)),
            _ => None,
        };
        (item.diagnostics.is_empty() && item.inherited.is_none()).then(|| Member {
            id,
            text: program.file(item.file).source.text[item.span.range()].to_owned(),
            callees: program.function(id).uses().filter_map(inferred).collect(),
        })
    }
}

impl Declarations {
    fn of(program: &Program) -> Declarations {
        Declarations {
            files: (0..program.files().len() as u32).map(|id| Outline::of(program, FileId(id))).collect(),
            is_broken: program.items().map(|(_, item)| matches!(item.kind, ItemKind::Broken)).collect(),
        }
    }
}

impl Outline {
    fn of(program: &Program, id: FileId) -> Outline {
        let (file, mut between_bodies, mut start) = (program.file(id), Vec::new(), 0);
        for item in &file.syntax.items {
            if let syntax::ItemKind::Function(function) = &item.kind {
                let body = function.body.span.range();
                between_bodies.push(file.source.text[start..body.start.max(start)].to_owned());
                start = body.end.max(start);
            }
        }
        between_bodies.push(file.source.text[start..].to_owned());
        let imports = program.modules(id, &[]).into_iter().map(|(path, found)| (path.to_vec(), found)).collect();
        Outline { key: file.source.key.clone(), between_bodies, imports }
    }
}

/// The variables that a function's clause can mention.
fn variables(program: &Program, id: ItemId) -> Vec<Var> {
    let signature = signature_of(program.function(id));
    index_params(signature).into_iter().chain([signature.here.clone()]).collect()
}

/// `index` with this program's definitions, since those of two loads are never equal.
fn relinked(index: &Index, program: &Program, file: FileId, definitions: &mut Definitions) -> Result<Index, ()> {
    match index.term() {
        Term::Defined(old) => definitions.named(program, file, &old.name).ok_or(()),
        _ => index.try_map_children(|child| relinked(child, program, file, definitions)),
    }
}

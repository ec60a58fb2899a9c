//! Finds the clause that `writes _` stands for.
//!
//! Nothing here is trusted: it fills in a signature, and the rules then check the body against it.
//! It asks no solver, so every way of loading a program finds the same clauses.
//!
//! The functions are taken in recursive groups, callees first. Checking a body with unknown
//! clauses for its group gives an [equation](equations). [`groups`] and [`loops`] solve the
//! equations, and [`clauses`] writes the solution as a person would.

mod bounds;
mod chains;
mod clauses;
mod definitions;
mod equations;
mod groups;
mod loops;
mod memory;
mod sets;
mod substitution;

use fungi_frontend::core::{Access, Binders, FnType, Function, ItemId, Type};
use fungi_frontend::{Code, Diagnostic, Program, Span, parallel};
use fungi_index::{Index, TooLarge};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::variance::Variances;
use clauses::{Clause, MAX_CLAUSE_DEPTH, MAX_CLAUSE_SIZE};
use definitions::{Definitions, Familiar};
pub use memory::KnownClauses;
use memory::{Entry, Member};

/// Signatures that stand in for those of a group while its clauses are sought.
pub type Provisional = FxHashMap<ItemId, Type>;

/// Why a function gets no clause.
#[derive(Clone)]
enum Obstacle {
    /// The write at this place is in a set that nothing in the signature bounds.
    Unbounded(Span, Index),
    /// No star describes what the recursive call at this place does to the named parameter.
    Irregular(Span, String),
    TooLarge,
}

impl From<TooLarge> for Obstacle {
    fn from(_: TooLarge) -> Obstacle {
        Obstacle::TooLarge
    }
}

/// Fills in each `writes _`. Until then, such a function and its users count as rejected.
///
/// `known` spares the work that an earlier program shares with this one, and changes no result.
pub fn infer_writes(program: &mut Program, known: &mut KnownClauses) {
    let groups = program.recursive_groups(|_, function| function.inferred.is_some());
    if groups.is_empty() {
        return;
    }
    let (variances, definitions) = (Variances::of(program), Definitions::of(program));
    let (earlier, mut replaced) = (known.move_on_to(program), Vec::new());
    for layer in layers(program, groups) {
        let solve = |group: Vec<ItemId>| {
            let members: Option<Vec<Member>> = group.iter().map(|id| Member::of(program, *id)).collect();
            let solution =
                match members.as_ref().and_then(|members| earlier.recall(program, &definitions, &group, members)) {
                    Some(clauses) => {
                        Solution { clauses, obstacles: vec![None; group.len()], error: None, saw_error: false }
                    }
                    None => Solution::of(program, &variances, &definitions, &group),
                };
            let failure = solution.failure(program, &variances, &group);
            let signature = |(id, clause): (&ItemId, &Clause)| with_writes(program.function(*id), clause.set.clone());
            let signatures = Vec::from_iter(group.iter().zip(&solution.clauses).map(signature));
            let entry = members.filter(|_| solution.is_complete());
            let entry = entry.map(|members| Entry::of(program, &group, members, &solution.clauses));
            (group, entry, solution, signatures, failure)
        };
        for (group, entry, solution, signatures, failure) in parallel::map(layer, solve) {
            entry.into_iter().for_each(|entry| known.keep(entry));
            let found = solution.clauses.into_iter().zip(solution.obstacles);
            for ((id, signature), (clause, obstacle)) in group.into_iter().zip(signatures).zip(found) {
                let error = obstacle.map(|obstacle| obstacle.diagnostic(program, id));
                replaced.push(program.fill_writes(id, signature, failure.map_or(Ok(clause.text), Err), error));
            }
        }
    }
    parallel::discard((earlier, replaced));
}

/// Sorts groups, which come callees first, into layers that call only into earlier layers.
fn layers(program: &Program, groups: Vec<Vec<ItemId>>) -> Vec<Vec<Vec<ItemId>>> {
    let (mut layers, mut layer_of) = (Vec::new(), FxHashMap::<ItemId, usize>::default());
    for group in groups {
        let callees = group.iter().flat_map(|id| program.function(*id).uses());
        let layer = callees.filter_map(|callee| layer_of.get(&callee)).max().map_or(0, |below| below + 1);
        layer_of.extend(group.iter().map(|id| (*id, layer)));
        if layer == layers.len() {
            layers.push(Vec::new());
        }
        layers[layer].push(group);
    }
    layers
}

/// For each function whose clauses have `refused` one of its writes, what `writes _` would find.
pub fn needed_writes(program: &Program, refused: &FxHashSet<ItemId>) -> FxHashMap<ItemId, String> {
    let mut needed = FxHashMap::default();
    if refused.is_empty() {
        return needed;
    }
    let (variances, definitions) = (Variances::of(program), Definitions::of(program));
    // A partner in the recursion keeps a clause that is written and suffices.
    let is_open = |id, function: &Function| {
        refused.contains(&id) || function.inferred.is_some() || function.writes_span.is_none()
    };
    for group in program.recursive_groups(is_open) {
        if group.iter().any(|id| refused.contains(id)) {
            let solution = Solution::of(program, &variances, &definitions, &group);
            if solution.obstacles.iter().all(Option::is_none) {
                needed.extend(group.into_iter().zip(solution.clauses.into_iter().map(|clause| clause.text)));
            }
        }
    }
    needed
}

/// One clause and perhaps an obstacle for each function of a group.
struct Solution {
    /// After an obstacle or an error, they cover only some of the writes.
    clauses: Vec<Clause>,
    obstacles: Vec<Option<Obstacle>>,
    /// The code of the first error, as found while the group's clauses were unknown.
    error: Option<Code>,
    saw_error: bool,
}

impl Solution {
    fn of(program: &Program, variances: &Variances, definitions: &Definitions, group: &[ItemId]) -> Solution {
        let equations::System { equations, mut obstacles, error, saw_error } = equations::of(program, variances, group);
        let sets = groups::solve(&equations).unwrap_or_else(|(member, obstacle)| {
            obstacles[member].get_or_insert(obstacle);
            vec![Vec::new(); group.len()]
        });
        let (familiar, mut clauses) = (Familiar::to(program, group), Vec::new());
        for (member, (id, pieces)) in group.iter().zip(sets).enumerate() {
            let clause = Clause::of(program, definitions, &familiar, *id, &equations[member], pieces);
            clauses.push(clause.unwrap_or_else(|TooLarge| {
                obstacles[member].get_or_insert(Obstacle::TooLarge);
                Clause { set: Index::empty(), text: String::new(), found: Index::empty() }
            }));
        }
        Solution { clauses, obstacles, error, saw_error }
    }

    fn is_complete(&self) -> bool {
        !self.saw_error && self.obstacles.iter().all(Option::is_none)
    }

    /// The code of an error that is reported in the group or in something that it uses.
    fn failure(&self, program: &Program, variances: &Variances, group: &[ItemId]) -> Option<Code> {
        if let Some(obstacle) = self.obstacles.iter().flatten().next() {
            return Some(if matches!(obstacle, Obstacle::TooLarge) { Code::Limit } else { Code::CannotInfer });
        }
        if !self.saw_error {
            return None;
        }
        // No clause can make types differ in more than their indices.
        if self.error == Some(Code::Type) {
            return self.error;
        }
        // The unknown clauses may have caused the error, and then nothing would report it.
        let signature =
            |(id, clause): (&ItemId, &Clause)| (*id, with_writes(program.function(*id), clause.set.clone()));
        let provisional: Provisional = group.iter().zip(&self.clauses).map(signature).collect();
        group.iter().find_map(|id| {
            let (cx, ..) = equations::check_body(program, variances, &provisional, *id);
            equations::first_error(program.item(*id), &cx.out)
        })
    }
}

fn signature_of(function: &Function) -> &FnType {
    function.signature.as_function().expect("a function's signature is a function type")
}

/// The signature of `function`, which writes `set` and nothing else.
fn with_writes(function: &Function, set: Index) -> Type {
    let mut signature = signature_of(function).clone();
    let span = function.writes_span.or(function.body.as_ref().map(|body| body.span));
    let access = span.filter(|_| !set.is_empty()).map(|span| Access { binders: Binders::default(), set, span });
    signature.effects.writes = Vec::from_iter(access);
    Type::from(signature)
}

impl Obstacle {
    fn diagnostic(&self, program: &Program, id: ItemId) -> Diagnostic {
        let item = program.item(id);
        let clause = program.function(id).writes_span.unwrap_or(item.name_span);
        let cannot_infer = |span: &Span, why: &str| {
            Diagnostic::new(Code::CannotInfer, *span, format!("cannot infer what `{}` writes: {why}", item.name))
                .related(clause, "no set was found for this")
        };
        match self {
            Obstacle::Unbounded(span, set) => cannot_infer(span, "no set in its signature bounds this write")
                .label(format!("this depends on `{}`", set.as_set()))
                .help("say where the existential that it comes from lies, with `<=` in its `where` part"),
            Obstacle::Irregular(span, parameter) => cannot_infer(span, "no star describes the names of this recursion")
                .label(format!("this call builds its `{parameter}` in a way that a star cannot repeat"))
                .help("derive the name for a recursive call from one earlier name, as in `@tag.x`, or write the clause"),
            Obstacle::TooLarge => {
                Diagnostic::new(Code::Limit, clause, format!("the set that `{}` writes is too large to infer", item.name))
                    .help(format!(
                        "an inferred clause has at most {MAX_CLAUSE_SIZE} parts and {MAX_CLAUSE_DEPTH} levels; write a simpler set that holds it"
                    ))
            }
        }
    }
}

//! Writes a list of pieces as a person would: rolled into stars, folded into definitions, and factored.

use fungi_frontend::Program;
use fungi_frontend::core::ItemId;
use fungi_index::{Index, Sort, Term, TooLarge, VarMap};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::definitions::{Definitions, Familiar, InScope};
use super::equations::{Equation, index_params};
use super::sets::{Ordered, halves, image, is_within, matches, mentions, opened, pieces, without_redundant};
use super::signature_of;
use super::substitution::{name_function, replaced, spread};

/// The most nodes and levels of an inferred clause. Its text must parse again, and a chain of calls
/// copies it once for each link.
pub const MAX_CLAUSE_SIZE: u32 = 20_000;
pub const MAX_CLAUSE_DEPTH: u32 = 500;

/// Longer lists are only factored, since the rest compares each piece with each other.
const MAX_POLISHED: usize = 100;

#[derive(Clone)]
pub struct Clause {
    /// In absolute names, and the variables of the function's signature.
    pub set: Index,
    /// Such as `writes @a.X writes global W`.
    pub text: String,
    /// The same set as it was found, before definitions were sought for it.
    pub found: Index,
}

impl Clause {
    pub fn of(
        program: &Program,
        definitions: &Definitions,
        familiar: &Familiar,
        id: ItemId,
        equation: &Equation,
        found: Vec<Index>,
    ) -> Result<Clause, TooLarge> {
        let signature = signature_of(program.function(id));
        let declared = index_params(signature);
        let mut renaming = VarMap::from_iter([(equation.here.clone(), signature.here.index())]);
        renaming.extend(equation.params.iter().cloned().zip(equation.positions.iter().map(|at| declared[*at].index())));
        Clause::written_for(program, definitions, familiar, id, Index::union(found).substitute(&renaming))
    }

    /// `whole` is in the variables of the function's signature.
    pub fn written_for(
        program: &Program,
        definitions: &Definitions,
        familiar: &Familiar,
        id: ItemId,
        whole: Index,
    ) -> Result<Clause, TooLarge> {
        let signature = signature_of(program.function(id));
        let declared = index_params(signature);
        if whole.depth() > MAX_CLAUSE_DEPTH {
            return Err(TooLarge);
        }
        let (mut relative, mut absolute) = (Vec::new(), Vec::new());
        for piece in pieces(&whole)? {
            match image(&piece).filter(|(function, _)| function.as_var() == Some(&signature.here)) {
                Some((_, inner)) => relative.push(inner),
                // A query may not have such writes. Checking its body reports them.
                None if program.function(id).is_query => {}
                None => absolute.push(piece),
            }
        }
        let in_scope = definitions.in_scope(program, program.item(id).file, &declared, &whole, familiar);
        let [relative, absolute] = [relative, absolute].map(|pieces| written(rolled_up(pieces), &in_scope));
        let set = Index::union([Index::map(signature.here.index(), relative.clone()), absolute.clone()]);
        if set.size() > MAX_CLAUSE_SIZE {
            return Err(TooLarge);
        }
        let text = match (relative.is_empty(), absolute.is_empty()) {
            (_, true) => format!("writes {}", relative.as_set()),
            (true, false) => format!("writes global {}", absolute.as_set()),
            (false, false) => format!("writes {} writes global {}", relative.as_set(), absolute.as_set()),
        };
        Ok(Clause { set, text, found: whole })
    }
}

/// Turns `x | F*(F(x))` and `x | F(F*(x))` into `F*(x)`, at any place in a piece.
fn rolled_up(mut list: Vec<Index>) -> Vec<Index> {
    for _ in 0..MAX_POLISHED {
        if list.len() > MAX_POLISHED {
            break;
        }
        let whole = Index::union(list.iter().cloned());
        let wider = |(position, piece): (usize, &Index)| {
            Some((position, rolled(piece, piece, &whole).filter(|rolled| rolled.size() < piece.size())?))
        };
        let Some((position, piece)) = list.iter().enumerate().find_map(wider) else { break };
        list[position] = piece;
        list = without_redundant(list);
    }
    list
}

/// `piece` with one step less at a star in its `part`, if `whole` holds all that this adds.
fn rolled(piece: &Index, part: &Index, whole: &Index) -> Option<Index> {
    let inside = || part.term().children().filter(|child| child.is_set()).find_map(|child| rolled(piece, child, whole));
    let Term::Star(step, seed) = part.term() else { return inside() };
    let (var, body) = opened(step);
    let star = |seed: Index| Index::star(step.clone(), seed);
    let holds = |from: &Index, set: Index| {
        pieces(&replaced(piece, from, &set)).is_ok_and(|added| added.iter().all(|added| is_within(added, whole)))
    };
    let by_step = |one_step: &Index| {
        let mut values = VarMap::default();
        if matches(one_step, seed, std::slice::from_ref(&var), &mut values)
            && let Some(start) = values.remove(&var)
            && holds(part, Index::union([start.clone(), star(spread(&body, &var, &start))]))
        {
            return Some(replaced(piece, part, &star(start)));
        }
        let stepped = spread(one_step, &var, part);
        let shorter = replaced(piece, &stepped, part);
        (shorter != *piece && holds(&stepped, Index::union([seed.clone(), spread(&body, &var, part)])))
            .then_some(shorter)
    };
    // A constant step consumes nothing, so there is nothing to take off.
    body.parts().iter().filter(|one_step| mentions(one_step, &var)).find_map(by_step).or_else(inside)
}

/// The union of `pieces`, with what they share written once.
pub fn factored(pieces: Vec<Index>) -> Index {
    factor(pieces, &factored, &Index::clone)
}

/// The same, with definitions wherever they are shorter.
fn written(mut pieces: Vec<Index>, in_scope: &InScope) -> Index {
    let mut uses = Vec::new();
    while pieces.len() <= MAX_POLISHED
        && let Some(found) = in_scope.best_use(&pieces)
    {
        pieces.retain(|piece| !found.covered.contains(piece));
        let argument = |function: Index, arg: &Index| apply(function, written(arg.parts().to_vec(), in_scope));
        uses.push(found.args.iter().fold(found.definition, argument).into_set());
    }
    let step = |step: &Index| match step.open() {
        Some((var, body)) => in_scope
            .step(step)
            .unwrap_or_else(|| name_function(&var, &written(body.into_set().parts().to_vec(), in_scope))),
        None => step.clone(),
    };
    uses.push(factor(pieces, &|pieces| written(pieces, in_scope), &step));
    Index::union(uses)
}

/// Gives a function on names a set only as its last argument.
fn apply(function: Index, set: Index) -> Index {
    match (function.sort().as_function(), set.term()) {
        (Some((Sort::Nm, _)), Term::Single(name)) => Index::apply(function, name.clone()),
        (Some((Sort::Nm, _)), _) => Index::map(function, set),
        _ => Index::apply(function, set),
    }
}

/// What several pieces may have in common.
#[derive(PartialEq, Eq, Hash)]
enum Outside {
    Left(Index),
    Function(Index),
    Step(Index),
    Whole(Index),
}

/// Groups pieces by their outsides, and then pairs by their right halves. `inner` writes what is inside.
fn factor(pieces: Vec<Index>, inner: &dyn Fn(Vec<Index>) -> Index, step: &dyn Fn(&Index) -> Index) -> Index {
    let mut insides = Ordered::default();
    let mut groups = IndexMap::<Outside, Vec<usize>, FxBuildHasher>::default();
    for piece in pieces {
        let (outside, inside) = match (halves(&piece), image(&piece), piece.term()) {
            (Some((left, right)), ..) => (Outside::Left(left), right),
            (_, Some((function, set)), _) => (Outside::Function(function.clone()), set),
            (_, _, Term::Star(step, seed)) => (Outside::Step(step.clone()), seed.clone()),
            _ => (Outside::Whole(piece.clone()), Index::empty()),
        };
        groups
            .entry(outside)
            .or_default()
            .extend(inside.parts().iter().map(|part| insides.insert_full(part.clone()).0));
    }
    let mut merged = IndexMap::<(Vec<usize>, Option<Outside>), Vec<Index>, FxBuildHasher>::default();
    for (outside, mut members) in groups {
        members.sort_unstable();
        members.dedup();
        match outside {
            Outside::Left(left) => merged.entry((members, None)).or_default().extend(left.parts().iter().cloned()),
            _ => drop(merged.insert((members, Some(outside)), Vec::new())),
        }
    }
    Index::union(merged.into_iter().map(|((members, outside), lefts)| {
        let inside = || inner(members.iter().map(|member| insides[*member].clone()).collect());
        match outside {
            None | Some(Outside::Left(_)) => Index::product(inner(lefts), inside()),
            Some(Outside::Function(function)) => Index::map(step(&function), inside()),
            Some(Outside::Step(function)) => Index::star(step(&function), inside()),
            Some(Outside::Whole(piece)) => piece,
        }
    }))
}

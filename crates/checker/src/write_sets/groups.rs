//! Solves the equations of functions that call each other.

use std::cmp::Reverse;
use std::hash::Hash;

use fungi_index::{Index, Sort, Term, Var};

use super::clauses::MAX_CLAUSE_SIZE;
use super::equations::{Call, Equation, Writes};
use super::sets::{Ordered, mentions};
use super::{Obstacle, loops};

/// For each function, the pieces that it writes; or the function at which an obstacle was met.
type Solved = Result<Vec<Vec<Index>>, (usize, Obstacle)>;

/// How far elimination may go, for each call in the group and in all.
const EXPANSIONS_PER_CALL: usize = 8;
const EXPANSIONS: usize = 64;

/// How many nodes an argument may gain by elimination. Past that, the exact solution is too
/// intricate for a reader or the solver.
const MAX_GROWTH: u32 = 24;

/// Elimination is exact, but its solutions can grow exponentially with the group. Then the
/// functions get one clause between them, which each narrows to what its own calls need.
pub fn solve(equations: &[Equation]) -> Solved {
    if let [only] = equations {
        let writes = loops::solve(only, 0, only.writes.clone()).map_err(|obstacle| (0, obstacle))?;
        return Ok(vec![writes.pieces.into_iter().collect()]);
    }
    let merged = Merged::of(equations);
    if let Some(Ok(shared)) = merged.as_ref().filter(|merged| merged.is_exact).map(|merged| merged.solve(equations)) {
        return Ok(shared);
    }
    let exact = eliminate(equations);
    if exact.as_ref().is_ok_and(|sets| !sets.iter().flatten().any(has_nested_star)) {
        return exact;
    }
    match merged.map(|merged| merged.solve(equations)) {
        Some(Ok(shared)) => Ok(narrowed(equations, &shared).unwrap_or(shared)),
        _ => exact,
    }
}

/// Whether one star's step is itself a star of its argument, which the solver seldom sees through.
fn has_nested_star(index: &Index) -> bool {
    fn repeats(index: &Index, var: &Var) -> bool {
        match index.term() {
            Term::Star(..) => mentions(index, var),
            term => term.children().any(|child| repeats(child, var)),
        }
    }
    match index.term() {
        Term::Star(step, seed) => step.open().is_some_and(|(var, body)| repeats(&body, &var)) || has_nested_star(seed),
        term => term.children().any(has_nested_star),
    }
}

/// Gaussian elimination. Functions with more parameters go first, since they tend to be the inner loops.
fn eliminate(equations: &[Equation]) -> Solved {
    let calls = || equations.iter().flat_map(|equation| equation.writes.calls.keys());
    let mut callers = vec![0; equations.len()];
    calls().for_each(|call| callers[call.callee] += 1);
    let mut order = Vec::from_iter(0..equations.len());
    order.sort_by_key(|&member| (Reverse(equations[member].params.len()), callers[member], Reverse(member)));
    let mut budget = Budget {
        expansions: EXPANSIONS + EXPANSIONS_PER_CALL * calls().count(),
        largest: MAX_GROWTH + calls().map(largest_part).max().unwrap_or(0),
    };
    let mut solved: Vec<Option<Writes>> = vec![None; equations.len()];
    for &member in &order {
        let writes = expand(equations, &solved, equations[member].writes.clone(), &mut budget);
        let writes = writes.and_then(|writes| loops::solve(&equations[member], member, writes));
        solved[member] = Some(writes.map_err(|obstacle| (member, obstacle))?);
    }
    for &member in order.iter().rev() {
        let writes = expand(equations, &solved, solved[member].clone().unwrap_or_default(), &mut budget);
        solved[member] = Some(writes.map_err(|obstacle| (member, obstacle))?);
    }
    Ok(solved.into_iter().flatten().map(|writes| writes.pieces.into_iter().collect()).collect())
}

struct Budget {
    expansions: usize,
    largest: u32,
}

fn largest_part(call: &Call) -> u32 {
    call.args.iter().chain([&call.scope]).flat_map(Index::parts).map(Index::size).max().unwrap_or(0)
}

/// `writes` with the solution of each solved function in place of its calls.
fn expand(
    equations: &[Equation],
    solved: &[Option<Writes>],
    mut writes: Writes,
    budget: &mut Budget,
) -> Result<Writes, Obstacle> {
    let mut position = 0;
    while let Some((call, _)) = writes.calls.get_index(position) {
        if let Some(solution) = &solved[call.callee] {
            if budget.expansions == 0
                || largest_part(call) > budget.largest
                || writes.pieces.len() > MAX_CLAUSE_SIZE as usize
            {
                return Err(Obstacle::TooLarge);
            }
            budget.expansions -= 1;
            let more = equations[call.callee].seen_from(call, solution)?;
            writes.add(more);
        }
        position += 1;
    }
    writes.calls.retain(|call, _| solved[call.callee].is_none());
    Ok(writes)
}

/// Uses the `shared` solution only for the calls that derive a name, and solves the rest exactly.
fn narrowed(equations: &[Equation], shared: &[Vec<Index>]) -> Option<Vec<Vec<Index>>> {
    let is_variable =
        |piece: &Index| if let Term::Single(name) = piece.term() { name } else { piece }.as_var().is_some();
    let mut equations_left = equations.to_vec();
    for (member, equation) in equations_left.iter_mut().enumerate() {
        let own_scope = equation.identity(member).scope;
        for (call, span) in std::mem::take(&mut equation.writes.calls) {
            if call.scope == own_scope && call.args.iter().flat_map(Index::parts).all(is_variable) {
                equation.writes.calls.insert(call, span);
            } else {
                let callee = Writes { pieces: shared[call.callee].iter().cloned().collect(), ..Writes::default() };
                equation.writes.add(equations[call.callee].seen_from(&call, &callee).ok()?);
            }
        }
    }
    eliminate(&equations_left).ok()
}

/// The group as one function. Its members' parameters are matched by name if that needs no more of
/// them, and otherwise by their order within each sort.
struct Merged {
    equation: Equation,
    /// For each member, the position of each of its parameters in `equation`.
    slots: Vec<Vec<usize>>,
    /// Whether all the members have the same equation, so that merging loses nothing.
    is_exact: bool,
}

impl Merged {
    fn of(equations: &[Equation]) -> Option<Merged> {
        let by_order = slots(equations, |params, at| {
            params[..at].iter().filter(|other| other.sort() == params[at].sort()).count()
        });
        let by_name = slots(equations, |params, at| params[at].name().to_owned());
        let (params, slots) = if by_name.0.len() <= by_order.0.len() { by_name } else { by_order };
        let mut merged = Equation { params, writes: Writes::default(), ..equations[0].clone() };
        let (identity, mut sizes) = (merged.identity(0), Vec::new());
        for (equation, own) in equations.iter().zip(&slots) {
            let args = own.iter().map(|slot| identity.args[*slot].clone()).collect();
            let mut writes = equation.seen_from(&Call { args, ..identity.clone() }, &equation.writes).ok()?;
            for (call, span) in std::mem::take(&mut writes.calls) {
                let mut args = identity.args.clone();
                slots[call.callee].iter().zip(call.args).for_each(|(slot, arg)| args[*slot] = arg);
                writes.calls.insert(Call { callee: 0, scope: call.scope, args }, span);
            }
            sizes.push((own.len(), writes.pieces.len(), writes.calls.len()));
            merged.writes.add(writes);
        }
        let whole = (merged.params.len(), merged.writes.pieces.len(), merged.writes.calls.len());
        Some(Merged { equation: merged, slots, is_exact: sizes.iter().all(|size| *size == whole) })
    }

    fn solve(&self, equations: &[Equation]) -> Result<Vec<Vec<Index>>, Obstacle> {
        let solution = loops::solve(&self.equation, 0, self.equation.writes.clone())?;
        if Index::union(solution.pieces.iter().cloned()).size() > MAX_CLAUSE_SIZE {
            return Err(Obstacle::TooLarge);
        }
        let mut sets = Vec::new();
        for (equation, slots) in equations.iter().zip(&self.slots) {
            let own = equation.identity(0);
            let mut args = Vec::new();
            for (slot, param) in self.equation.params.iter().enumerate() {
                args.push(match slots.iter().position(|own| *own == slot) {
                    Some(position) => own.args[position].clone(),
                    None if matches!(param.sort(), Sort::Nm | Sort::NmSet) => Index::empty(),
                    None => return Err(Obstacle::TooLarge),
                });
            }
            sets.push(self.equation.seen_from(&Call { args, ..own }, &solution)?.pieces.into_iter().collect());
        }
        Ok(sets)
    }
}

/// One new parameter for each sort and key, and where the parameters of each member are among them.
fn slots<K: Eq + Hash>(equations: &[Equation], key: impl Fn(&[Var], usize) -> K) -> (Vec<Var>, Vec<Vec<usize>>) {
    let (mut keys, mut merged) = (Ordered::default(), Vec::new());
    let mut slot = |params: &[Var], at: usize| {
        let (slot, is_new) = keys.insert_full((params[at].sort().clone(), key(params, at)));
        merged.extend(is_new.then(|| params[at].refreshed()));
        slot
    };
    let slots = equations.iter().map(|own| (0..own.params.len()).map(|at| slot(&own.params, at)).collect()).collect();
    (merged, slots)
}

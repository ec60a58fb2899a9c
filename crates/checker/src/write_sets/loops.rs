//! Solves one function's calls of itself, its *loops*.

use fungi_frontend::Span;
use fungi_index::{Index, Sort, Term, Var, VarMap};

use super::Obstacle;
use super::equations::{Call, Equation, Writes};
use super::sets::{Ordered, image, is_within, mentions, normal, pieces};
use super::substitution::{Substitution, name_function, spread};

/// The most ways of calling a function that are listed one by one.
const MAX_ORBIT: usize = 24;

type Loops = Vec<(Call, Span)>;

/// A solution of `own = writes` in which function `own` does not occur.
///
/// Inner loops are solved before the loops that restart them. That keeps a nested count exact:
/// `i.Succ*(j) | Succ*(Succ(i)).Succ*(leaf)`.
pub fn solve(equation: &Equation, own: usize, mut writes: Writes) -> Result<Writes, Obstacle> {
    let identity = equation.identity(own);
    for levels_left in (0..=equation.params.len()).rev() {
        writes.calls.retain(|call, _| !call.is_within(&identity));
        let all = Vec::from_iter(writes.calls.keys().filter(|call| call.callee == own));
        let inner = counters_of_inner_loops(equation, &identity, &all).filter(|_| levels_left > 0);
        let is_next = |call: &Call| inner.as_ref().is_none_or(|counters| changes_only(counters, call, &identity));
        let loops = take_loops(&mut writes, |call| call.callee == own && is_next(call));
        if loops.is_empty() {
            break;
        }
        writes = after_loops(equation, &identity, &loops, writes)?;
    }
    Ok(writes)
}

/// `writes`, after any number of the loops.
fn after_loops(equation: &Equation, identity: &Call, loops: &Loops, mut writes: Writes) -> Result<Writes, Obstacle> {
    if loops.iter().all(|(call, _)| restarted(equation, call).is_empty()) {
        return Ok(equation.seen_from(&repeated(equation, identity.callee, loops)?, &writes)?);
    }
    // Stars would mix a parameter's first value with its later ones, so the first call is kept apart.
    let calls = match orbit(equation, identity.clone(), loops)? {
        Some(calls) => calls,
        None => after_one_call(equation, loops, &repeated(equation, identity.callee, loops)?)?,
    };
    let seen = calls.iter().map(|call| equation.seen_from(call, &writes)).collect::<Result<Vec<_>, _>>()?;
    seen.into_iter().for_each(|more| writes.add(more));
    Ok(writes)
}

/// The positions of the parameters whose arguments are not built from them.
fn restarted(equation: &Equation, call: &Call) -> Vec<usize> {
    let is_kept = |param: &Var, arg: &Index| match arg.is_set() {
        true => arg.is_empty() || mentions(arg, param),
        false => arg.as_var() == Some(param),
    };
    (0..call.args.len()).filter(|at| !is_kept(&equation.params[*at], &call.args[*at])).collect()
}

fn changes_only(positions: &[usize], call: &Call, identity: &Call) -> bool {
    let is_same = |at: usize| call.args[at] == identity.args[at] || call.args[at].is_empty();
    call.scope == identity.scope && (0..call.args.len()).all(|at| positions.contains(&at) || is_same(at))
}

/// The fewest parameters such that some loops change only them, and all the others restart them.
fn counters_of_inner_loops(equation: &Equation, identity: &Call, loops: &[&Call]) -> Option<Vec<usize>> {
    let candidates: Ordered<Vec<usize>> = loops.iter().map(|call| restarted(equation, call)).collect();
    let separates = |counters: &Vec<usize>| {
        let (inner, outer): (Vec<&Call>, Vec<&Call>) =
            loops.iter().partition(|call| changes_only(counters, call, identity));
        let restarts_all = |call: &&Call| counters.iter().all(|at| restarted(equation, call).contains(at));
        !inner.is_empty() && !outer.is_empty() && outer.iter().all(restarts_all)
    };
    candidates.into_iter().filter(separates).min_by_key(Vec::len)
}

impl Call {
    fn is_within(&self, other: &Call) -> bool {
        self.callee == other.callee
            && is_within(&self.scope, &other.scope)
            && self.args.iter().zip(&other.args).all(|(a, b)| a == b || (a.is_set() && is_within(a, b)))
    }
}

fn take_loops(writes: &mut Writes, test: impl Fn(&Call) -> bool) -> Loops {
    let (taken, left): (Loops, Loops) = writes.calls.drain(..).partition(|(call, _)| test(call));
    writes.calls.extend(left);
    taken
}

/// Each loop followed by `next`.
fn after_one_call(equation: &Equation, loops: &Loops, next: &Call) -> Result<Vec<Call>, Obstacle> {
    let mut calls = Vec::new();
    for (call, span) in loops {
        let next = Writes { calls: [(next.clone(), *span)].into_iter().collect(), ..Writes::default() };
        calls.extend(equation.seen_from(call, &next)?.calls.into_keys());
    }
    Ok(calls)
}

/// All the other calls that the loops lead to, if they are few.
fn orbit(equation: &Equation, identity: Call, loops: &Loops) -> Result<Option<Vec<Call>>, Obstacle> {
    let size =
        |call: &Call| call.args.iter().chain([&call.scope]).fold(0u32, |sum, arg| sum.saturating_add(arg.size()));
    let largest = loops.iter().map(|(call, _)| size(call)).max().unwrap_or(0);
    let (mut calls, mut done) = (vec![identity], 0);
    while let Some(next) = calls.get(done) {
        for call in after_one_call(equation, loops, next)? {
            if !calls.iter().any(|known| call.is_within(known)) {
                if calls.len() == MAX_ORBIT || size(&call) > 8 * largest {
                    return Ok(None);
                }
                calls.push(call);
            }
        }
        done += 1;
    }
    Ok(Some(calls.split_off(1)))
}

/// One call that covers any number of the loops in any order. It takes each parameter, and the
/// scope, apart from the others.
fn repeated(equation: &Equation, own: usize, loops: &Loops) -> Result<Call, Obstacle> {
    let args = reached(equation, loops)?;
    let anywhere = Substitution { values: equation.params.iter().cloned().zip(args.clone()).collect(), scope: None };
    let mut steps = Vec::new();
    for (call, span) in loops {
        for piece in pieces(&anywhere.set(&call.scope))? {
            let step = image(&piece).filter(|(function, _)| function.as_var() == Some(&equation.here));
            steps.push(step.ok_or_else(|| Obstacle::Irregular(*span, "here".to_owned()))?.1);
        }
    }
    let hole = &equation.hole;
    let prefixes = Index::star(name_function(hole, &Index::union(steps)), hole.index().into_set());
    Ok(Call { callee: own, scope: normal(&Index::map(equation.here.index(), prefixes))?, args })
}

/// For each parameter, all the values that the loops can give it.
///
/// These sets have equations of their own, `R = parameter | arguments`, which are solved by
/// elimination. `R = A | F(R)` gives `R = F*(A)`.
fn reached(equation: &Equation, loops: &Loops) -> Result<Vec<Index>, Obstacle> {
    let params = &equation.params;
    let irregular = |position: usize| {
        let own = params[position].index().into_set();
        let changing = loops.iter().filter(|(call, _)| call.args[position] != own);
        let (_, span) = changing.max_by_key(|(call, _)| call.args[position].size()).unwrap_or(&loops[0]);
        Obstacle::Irregular(*span, params[position].name().to_owned())
    };
    let is_set = |param: &Var| matches!(param.sort(), Sort::Nm | Sort::NmSet);
    let unknowns: Vec<Var> =
        params.iter().map(|param| if is_set(param) { param.refreshed() } else { param.clone() }).collect();
    let renaming: VarMap = params.iter().cloned().zip(unknowns.iter().map(Var::index)).collect();
    let mut sets = Vec::new();
    for (position, param) in params.iter().enumerate() {
        let mut args = loops.iter().map(|(call, _)| call.args[position].substitute(&renaming));
        sets.push(match is_set(param) {
            true => Index::union([param.index().into_set()].into_iter().chain(args)),
            false if args.all(|arg| arg == param.index()) => param.index(),
            false => return Err(irregular(position)),
        });
    }
    for (position, unknown) in unknowns.iter().enumerate().filter(|(_, unknown)| is_set(unknown)) {
        let (steps, seeds): (Vec<_>, Vec<_>) =
            pieces(&sets[position])?.into_iter().partition(|piece| mentions(piece, unknown));
        // A name that is used twice is one name only within a single argument.
        let is_own = |step: &Index| {
            loops.iter().any(|(call, _)| call.args[position].substitute(&renaming).parts().contains(step))
        };
        if steps.iter().any(|step| occurrences(step, unknown) > 1 && !(*unknown.sort() == Sort::Nm && is_own(step))) {
            return Err(irregular(position));
        }
        let name = Var::fresh("x", Sort::Nm);
        let step = spread(&Index::union(steps), unknown, &name.index().into_set());
        let solution = normal(&Index::star(name_function(&name, &step), Index::union(seeds)))?;
        for set in sets.iter_mut().filter(|set| mentions(set, unknown)) {
            *set = normal(&spread(set, unknown, &solution))?;
        }
        sets[position] = solution;
    }
    Ok(sets)
}

/// The most times that one name of `set` is built from `var`.
fn occurrences(set: &Index, var: &Var) -> usize {
    match set.term() {
        Term::Var(found) => usize::from(found == var),
        Term::Union(parts) => parts.iter().map(|part| occurrences(part, var)).max().unwrap_or(0),
        Term::Star(step, _) if mentions(step, var) => usize::MAX,
        term => term.children().fold(0, |count, child| count.saturating_add(occurrences(child, var))),
    }
}

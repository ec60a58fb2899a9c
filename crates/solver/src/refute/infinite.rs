//! Builds infinite sets for hypotheses that no finite ones satisfy.
//!
//! Lower bounds are solved one variable at a time, like linear equations: `A | F(X) <= X` has the
//! solutions `F*(A | X0)`, for any `X0`.

use fungi_index::{Index, Prop, Sort, Term, Var};

use crate::prepare::Prepared;
use crate::walk::{has_star, mentions, substitution};

/// Which solution of the bounds to take.
#[derive(Clone, Copy)]
pub enum Solution {
    /// Leaves each set a finite part for Z3 to choose. A bound on a union goes to its first variable.
    Open,
    /// The same, with the union's last variable.
    OpenFromTheRight,
    Least,
}

/// The entailment with its bounded variables replaced, unless finite sets would do as well.
pub fn solve_bounds(prepared: &Prepared, solution: Solution) -> Option<Prepared> {
    let mut prepared = prepared.clone();
    let inclusions = |(position, hypothesis): (usize, Prop)| match hypothesis {
        Prop::Equal(a, b) if a.is_set() => {
            vec![(position, Prop::Subset(a.clone(), b.clone())), (position, Prop::Subset(b, a))]
        }
        other => vec![(position, other)],
    };
    prepared.hypotheses = std::mem::take(&mut prepared.hypotheses).into_iter().flat_map(inclusions).collect();
    let mut is_infinite = false;
    while let Some(var) = next_variable(&prepared, solution) {
        let mut bounds = Vec::new();
        prepared.hypotheses.retain(|(_, hypothesis)| match lower_bound(hypothesis, solution) {
            Some((bounded, bound)) if bounded == var => {
                bounds.push(bound);
                false
            }
            _ => true,
        });
        let value = closure(&var, &Index::union(bounds), solution)?;
        is_infinite |= has_star(&value);
        prepared.eliminate(&var, value).ok()?;
    }
    is_infinite.then_some(prepared)
}

/// A variable whose bound is infinite or mentions a variable that has a bound itself.
fn next_variable(prepared: &Prepared, solution: Solution) -> Option<Var> {
    let bounds: Vec<_> = prepared.hypotheses.iter().filter_map(|(_, prop)| lower_bound(prop, solution)).collect();
    let is_bounded = |var: &Var| bounds.iter().any(|(bounded, _)| bounded == var);
    let urgent = bounds.iter().find(|(var, bound)| has_star(bound) || mentions(bound, var));
    urgent.or_else(|| bounds.iter().find(|(_, bound)| bound.mentions(&is_bounded))).map(|(var, _)| var.clone())
}

/// A variable and a set such that the hypothesis holds if the variable includes the set.
fn lower_bound(hypothesis: &Prop, solution: Solution) -> Option<(Var, Index)> {
    let Prop::Subset(small, large) = hypothesis else { return None };
    let mut bounds = large.parts().iter().filter_map(|part| bound_within(small, part));
    if matches!(solution, Solution::OpenFromTheRight) { bounds.next_back() } else { bounds.next() }
}

fn bound_within(small: &Index, large: &Index) -> Option<(Var, Index)> {
    match (small.term(), large.term()) {
        (_, Term::Var(var)) => Some((var.clone(), small.clone())),
        (_, Term::Star(_, seed)) => seed.parts().iter().find_map(|part| bound_within(small, part)),
        (Term::Product(a, x), Term::Product(b, y)) | (Term::Product(x, a), Term::Product(y, b)) if a == b => {
            bound_within(x, y)
        }
        _ => None,
    }
}

fn closure(var: &Var, bound: &Index, solution: Solution) -> Option<Index> {
    let spare = if matches!(solution, Solution::Least) { Index::empty() } else { var.refreshed().index() };
    let seed = Index::union([spare, bound.substitute(&substitution(var, Index::empty()))]);
    let recursive = bound.parts().iter().filter(|part| mentions(part, var) && part.as_var().is_none());
    let member = Var::fresh("x", Sort::Nm);
    let step =
        Index::union(recursive.cloned()).substitute(&substitution(var, Index::single(member.index()))).expand().ok()?;
    let value = match step.term() {
        _ if step.is_empty() => seed,
        Term::Single(name) => Index::star(Index::lambda(&member, name), seed),
        _ => Index::star(Index::lambda(&member, &step), seed),
    };
    value.expand().ok()
}

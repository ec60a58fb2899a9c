//! Guesses and proves facts about the stars in an entailment.
//!
//! Induction applies only to a star that the goal ranges over. When the star comes from a
//! hypothesis, as in `Z <= Twice*(x)` for the goal `Z <= Succ*(x)`, the fact that needs induction
//! must be stated on its own. A guess is used only once it is proved.

use fungi_index::{Index, Prop, Term, Var};

use crate::assumption::{Assumption, Justification};
use crate::horn::horn_clauses;
use crate::normalize::normalize;
use crate::prepare::{expand, instantiate};
use crate::prove::Problem;
use crate::session::Session;
use crate::walk::{each_outer_subterm, each_subterm, flatten, has_star, is_star, mentions, substitution};
use crate::{GiveUp, OrderedSet, Step};

const MAX_GUESSES: usize = 80;
const MAX_SETS: usize = 16;
const FUEL: u32 = 3;

/// Adds the guesses that it can prove to the problem's assumptions.
pub fn discover(problem: &mut Problem, session: &mut Session) -> Result<(), GiveUp> {
    for guess in guesses(problem).into_iter().take(MAX_GUESSES) {
        match adopt(problem, guess, session) {
            Ok(()) | Err(GiveUp::TooLarge) => {}
            Err(other) => return Err(other),
        }
    }
    Ok(())
}

fn adopt(problem: &mut Problem, lemma: Prop, session: &mut Session) -> Result<(), GiveUp> {
    let mut steps = Vec::new();
    // The normal form is easier to prove, but the lemma as guessed shares its stars with the goal.
    let mut normal = expand(&lemma)?;
    normalize([&mut normal]);
    if problem.unsettled_cases(&normal, session)?.is_empty() {
        return Ok(());
    }
    for case in problem.cases(&normal, session)? {
        let Some(query) = problem.close(&case, FUEL, session)? else { return Ok(()) };
        steps.push(Step { lemma: Some(lemma.clone()), query });
    }
    let assume = |clause| Assumption::new(clause, Justification::Lemma(lemma.clone()));
    problem.assumptions.extend(horn_clauses(&lemma, &[], &problem.injective_functions())?.into_iter().map(assume));
    problem.steps.extend(steps);
    Ok(())
}

fn guesses(problem: &Problem) -> OrderedSet<Prop> {
    let goals: OrderedSet<&Prop> = problem.open.iter().map(|case| &problem.constraints[case.constraint].prop).collect();
    let hypotheses = problem.prepared.hypotheses.iter().map(|(_, hypothesis)| hypothesis);
    let hypotheses: Vec<&Prop> = hypotheses.filter(|hypothesis| !matches!(hypothesis, Prop::Forall(..))).collect();
    let mut guesses = OrderedSet::default();
    for goal in &goals {
        guesses.extend(strengthenings(goal, &hypotheses));
        guesses.extend(closures(goal));
    }
    let sets = sets_in(goals.iter().chain(&hypotheses).copied());
    for (position, a) in sets.iter().enumerate().filter(|(_, set)| has_star(set)) {
        for (other, b) in sets.iter().enumerate().filter(|(other, _)| *other != position) {
            guesses.insert(Prop::Subset(a.clone(), b.clone()));
            if position < other || !has_star(b) {
                guesses.insert(Prop::apart(a.clone(), b.clone()));
            }
        }
    }
    guesses
}

/// That the right of an inclusion holds the seeds of the stars on its left, and is closed under their steps. Inner steps
/// come first, since an outer one may need them.
fn closures(goal: &Prop) -> Vec<Prop> {
    let Prop::Subset(small, large) = goal else { return Vec::new() };
    let mut found = Vec::new();
    each_subterm(small, &mut |part| {
        if let Term::Star(step, seed) = part.term()
            && stands_alone(step, 0)
        {
            found.extend(stands_alone(seed, 0).then(|| Prop::Subset(seed.clone(), large.clone())));
            // A map over a singleton is a redex, which clauses cannot be read from.
            let image =
                Some(Index::map(step.clone(), large.clone())).filter(|image| matches!(image.term(), Term::Map(..)));
            found.extend(image.map(|image| Prop::Subset(image, large.clone())));
        }
    });
    found.reverse();
    found
}

/// Whether an index that is `depth` lambdas deep uses no variable bound further out.
fn stands_alone(index: &Index, depth: u32) -> bool {
    match index.term() {
        Term::Bound(level, _) => *level < depth,
        Term::Lambda(_, body) => stands_alone(body, depth + 1),
        term => term.children().all(|child| stands_alone(child, depth)),
    }
}

/// The stars, and then the sets that are related or passed to an unknown function.
fn sets_in<'a>(props: impl Iterator<Item = &'a Prop>) -> Vec<Index> {
    let (mut stars, mut others) = (OrderedSet::default(), Vec::new());
    for operand in props.flat_map(Prop::operands) {
        flatten(operand, &mut others);
        each_outer_subterm(operand, &mut |part| match part.term() {
            Term::Apply(_, argument) => flatten(argument, &mut others),
            _ => stars.extend(is_star(part).then(|| part.clone())),
        });
    }
    stars.extend(others.into_iter().filter(|set| set.is_set() && !matches!(set.term(), Term::Single(_))));
    stars.into_iter().take(MAX_SETS).collect()
}

/// The goal with variables replaced by their bounds: upper ones where that makes it harder, and
/// lower ones on the right of an inclusion.
fn strengthenings(goal: &Prop, hypotheses: &[&Prop]) -> Vec<Prop> {
    let (mut uppers, mut lowers) = (Vec::new(), Vec::new());
    for hypothesis in hypotheses {
        if let Prop::Subset(small, large) = hypothesis {
            uppers.extend(small.parts().iter().filter_map(Index::as_var).map(|var| (var, large)));
            lowers.extend(large.as_var().map(|var| (var, small)));
        }
    }
    let replace = |index: &Index, (var, bound): &(&Var, &Index)| {
        let usable = mentions(index, var) && !mentions(bound, var);
        usable.then(|| index.substitute(&substitution(var, (*bound).clone())).expand().ok()).flatten()
    };
    let mut found = OrderedSet::from_iter([goal.clone()]);
    let mut next = 0;
    while let Some(current) = found.get_index(next).filter(|_| found.len() < MAX_GUESSES / 2).cloned() {
        match &current {
            Prop::Subset(a, b) => {
                found.extend(uppers.iter().filter_map(|bound| Some(Prop::Subset(replace(a, bound)?, b.clone()))));
                found.extend(lowers.iter().filter_map(|bound| Some(Prop::Subset(a.clone(), replace(b, bound)?))));
            }
            _ => {
                let usable = uppers.iter().filter(|(var, bound)| !mentions(bound, var));
                found.extend(
                    usable.filter_map(|(var, bound)| instantiate(&current, &substitution(var, (*bound).clone())).ok()),
                );
            }
        }
        next += 1;
    }
    found.into_iter().skip(1).filter(|guess| guess.operands().into_iter().any(has_star)).collect()
}

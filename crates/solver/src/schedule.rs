//! The order in which proofs and counterexamples are sought, cheapest first.

use fungi_index::{Entailment, Prop};

use crate::counterexample::{Confirmer, open_goal};
use crate::lemmas;
use crate::prepare::Prepared;
use crate::prove::Problem;
use crate::refute::{Variants, refute, sample};
use crate::session::Session;
use crate::structural::Structural;
use crate::{GiveUp, Limits, Outcome, Proof};

const LARGE_INDEX: u32 = 200;

/// The numbers are fuel.
enum Stage {
    Prove(u32),
    Refute(u32, Variants),
    Lemmas,
}

const STAGES: [Stage; 13] = [
    Stage::Prove(1),
    Stage::Prove(2),
    Stage::Refute(2, Variants::Plainest),
    Stage::Prove(3),
    Stage::Refute(4, Variants::All),
    Stage::Prove(4),
    Stage::Lemmas,
    Stage::Prove(2),
    Stage::Prove(3),
    Stage::Prove(5),
    Stage::Refute(7, Variants::All),
    Stage::Prove(8),
    Stage::Refute(14, Variants::Plainest),
];

/// Proves an entailment, refutes it with a confirmed counterexample, or says why it did neither.
///
/// This recurses over indices, so the deepest ones need a stack of many megabytes.
///
/// ```
/// use fungi_index::{Entailment, Index, Prop, Sort, Var};
/// use fungi_solver::{Limits, Outcome, decide};
///
/// let set = Var::fresh("X", Sort::NmSet).index();
/// let tagged = Index::product(Index::symbol("tag").into_set(), set.clone());
/// let entailment = Entailment { hypotheses: vec![], goal: Prop::apart(set, tagged) };
/// let Outcome::Refuted(counterexample) = decide(&entailment, &Limits::default()) else { panic!() };
/// assert_eq!(counterexample.bindings()[0].1.to_string(), "{@a, @tag.@a}");
/// ```
pub fn decide(entailment: &Entailment, limits: &Limits) -> Outcome {
    search(entailment, &mut Session::new(limits)).unwrap_or_else(Outcome::Undecided)
}

fn search(entailment: &Entailment, session: &mut Session) -> Result<Outcome, GiveUp> {
    // Later steps go by the sort of one operand, and would take every `_` for the same variable.
    if entailment.hypotheses.iter().chain([&entailment.goal]).any(|prop| !prop.is_well_sorted() || prop.has_wild()) {
        return Err(GiveUp::Incomplete);
    }
    if is_immediate(entailment) {
        return Ok(Outcome::Proved(Proof { steps: [].into() }));
    }
    let (entailment, vars) = open_goal(entailment);
    let prepared = Prepared::new(&entailment)?;
    if prepared.lost_hypothesis {
        session.note(GiveUp::TooLarge);
    }
    let mut confirmer = Confirmer::new(&entailment, &vars);
    let guesses_first = is_large(&prepared);
    if guesses_first && Structural::new(prepared.hypotheses.iter().map(|(_, prop)| prop)).proves(&prepared.goal) {
        return Ok(Outcome::Proved(Proof { steps: [].into() }));
    }
    if guesses_first && let Some(counterexample) = sample(&prepared, &mut confirmer, session)? {
        return Ok(Outcome::Refuted(counterexample));
    }
    let mut problem = Problem::new(prepared, session)?;
    for stage in STAGES {
        match stage {
            _ if problem.open.is_empty() => break,
            Stage::Prove(fuel) => {
                problem.advance(fuel, session)?;
            }
            Stage::Refute(fuel, variants) => {
                if let Some(counterexample) = refute(&problem, fuel, variants, &mut confirmer, session)? {
                    return Ok(Outcome::Refuted(counterexample));
                }
            }
            Stage::Lemmas => lemmas::discover(&mut problem, session)?,
        }
    }
    if problem.open.is_empty() {
        Ok(Outcome::Proved(Proof { steps: problem.steps.into() }))
    } else if guesses_first {
        Err(session.reason())
    } else {
        sample(&problem.prepared, &mut confirmer, session)?.map(Outcome::Refuted).ok_or_else(|| session.reason())
    }
}

/// Whether some index may have too many cases for queries. Otherwise Z3 goes before guesses, since its
/// counterexamples are shrunk.
pub fn is_large(prepared: &Prepared) -> bool {
    let props = prepared.hypotheses.iter().map(|(_, hypothesis)| hypothesis).chain([&prepared.goal]);
    props.flat_map(Prop::operands).any(|operand| operand.size() > LARGE_INDEX)
}

/// Runs the stages that prove, and says whether they closed every case.
pub fn prove(problem: &mut Problem, session: &mut Session) -> Result<bool, GiveUp> {
    for stage in STAGES {
        match stage {
            _ if problem.open.is_empty() => break,
            Stage::Prove(fuel) => {
                problem.advance(fuel, session)?;
            }
            Stage::Refute(..) => {}
            Stage::Lemmas => lemmas::discover(problem, session)?,
        }
    }
    Ok(problem.open.is_empty())
}

/// The goal is a hypothesis, or relates an index to itself. This works on indices too large to expand.
fn is_immediate(Entailment { hypotheses, goal }: &Entailment) -> bool {
    hypotheses.contains(goal) || matches!(goal, Prop::Equal(a, b) | Prop::Subset(a, b) if a == b)
}

//! Standalone SMT-LIB queries that let another solver check an outcome.
//!
//! The search settles most cases by their form, so its own queries would leave most of a proof
//! unchecked. Here the entailment is proved again with a query for every case.

mod rewriting;
mod smtlib;
mod wording;

use std::fmt;
use std::time::Duration;

use fungi_index::{Entailment, Index, Prop, Var};

use crate::backend::{self, Answer, Effort};
use crate::encode::{Encoder, Purpose};
use crate::prepare::Prepared;
use crate::prove::{Problem, Shortcuts};
use crate::session::Session;
use crate::smt::SmtQuery;
use crate::walk::has_star;
use crate::{GiveUp, Limits, Outcome, Step, decide, schedule};
pub use rewriting::{normal_form, rewriting};
pub use smtlib::comment;
use smtlib::{Writer, opaque};

const DIRECT_FUEL: [u32; 3] = [1, 2, 3];

/// More cases could run into the deadline, and the evidence would then depend on the machine.
const MAX_CASES: usize = 5_000;

/// Cases share a script until it has this many nodes.
const NODES_IN_A_SCRIPT: usize = 600;

const FUEL_FOR_OPEN_CASES: u32 = 2;
const MAX_OPEN_CASES: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Sat,
    Unsat,
    Unknown,
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Status::Sat => "sat",
            Status::Unsat => "unsat",
            Status::Unknown => "unknown",
        })
    }
}

/// What lies between an entailment and its scripts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// Only expansion and encoding.
    Direct,
    /// Also substitution of equations, egg's rewrites and unification.
    Normalized,
    /// The scripts do not cover the entailment, and the last one only names it.
    Opaque,
}

/// An SMT-LIB 2.6 script with one `check-sat`.
#[derive(Clone, Debug)]
pub struct Script {
    pub status: Status,
    pub text: String,
}

#[derive(Clone, Debug)]
pub struct Evidence {
    pub method: Method,
    /// At least one. Lemmas come before their uses.
    pub scripts: Vec<Script>,
}

/// The goal must not be a `Forall`, and the variables must have different names.
impl Evidence {
    /// Unsatisfiable scripts for an entailment that was proved.
    pub fn of_proof(entailment: &Entailment, limits: &Limits) -> Evidence {
        let limits = &generous(limits);
        for (method, shortcuts) in [(Method::Direct, Shortcuts::None), (Method::Normalized, Shortcuts::Simplifying)] {
            if let Ok(Some(problem)) = prove_every_case(entailment, shortcuts, &mut Session::new(limits)) {
                return Evidence { method, scripts: scripts(entailment, &problem.prepared.solved, &problem.steps) };
            }
        }
        let mut found = Vec::new();
        if let (Outcome::Proved(proof), Ok(prepared)) = (decide(entailment, limits), Prepared::new(entailment))
            && !proof.steps().is_empty()
        {
            found = scripts(entailment, &prepared.solved, proof.steps());
        }
        found.push(opaque(entailment, Status::Unsat));
        Evidence { method: Method::Opaque, scripts: found }
    }

    /// A satisfiable script: the goal fails with its variables held at these values.
    pub fn of_counterexample(entailment: &Entailment, bindings: &[(Var, Index)], limits: &Limits) -> Evidence {
        let mut pinned = entailment.clone();
        pinned.hypotheses.extend(bindings.iter().map(|(var, value)| Prop::Equal(var.index(), value.clone())));
        Evidence::of_open_cases(&pinned, entailment.hypotheses.len(), Status::Sat, limits)
    }

    /// The cases that stay open for an entailment that is undecided.
    pub fn of_attempt(entailment: &Entailment, limits: &Limits) -> Evidence {
        Evidence::of_open_cases(entailment, entailment.hypotheses.len(), Status::Unknown, limits)
    }

    fn of_open_cases(entailment: &Entailment, assumed: usize, outcome: Status, limits: &Limits) -> Evidence {
        let (method, script) = match open_cases(entailment, &mut Session::new(&generous(limits))) {
            Ok((prepared, status, queries)) if !queries.is_empty() && (status == outcome || outcome != Status::Sat) => {
                let writer = Writer::new(entailment, assumed, &prepared.solved);
                (Method::Direct, writer.script(None, &Vec::from_iter(&queries), status))
            }
            _ => (Method::Opaque, opaque(entailment, Status::Sat)),
        };
        Evidence { method, scripts: vec![script] }
    }
}

/// A low limit on the search must not cost a settled outcome its evidence.
fn generous(limits: &Limits) -> Limits {
    Limits { rlimit: limits.rlimit.max(Limits::default().rlimit), ..*limits }
}

fn prove_every_case(
    entailment: &Entailment,
    shortcuts: Shortcuts,
    session: &mut Session,
) -> Result<Option<Problem>, GiveUp> {
    let is_direct = shortcuts == Shortcuts::None;
    let prepared = if is_direct { Prepared::keeping_equations(entailment)? } else { Prepared::new(entailment)? };
    // With more fuel and lemmas, each of the many cases would unfold its stars, up to the deadline.
    if !is_direct && schedule::is_large(&prepared) && prepared.goal.operands().into_iter().any(has_star) {
        return Ok(None);
    }
    let mut problem = Problem::with(shortcuts, prepared, session)?;
    if problem.open.len() > MAX_CASES {
        return Ok(None);
    }
    if !is_direct {
        return Ok(schedule::prove(&mut problem, session)?.then_some(problem));
    }
    for case in std::mem::take(&mut problem.open) {
        let closed = DIRECT_FUEL.into_iter().find_map(|fuel| problem.close(&case.clause, fuel, session).transpose());
        let Some(query) = closed.transpose()? else { return Ok(None) };
        problem.steps.push(Step { lemma: None, query });
    }
    Ok(Some(problem))
}

/// Some satisfiable cases. If there are none, all the cases, with what is known of them.
fn open_cases(entailment: &Entailment, session: &mut Session) -> Result<(Prepared, Status, Vec<SmtQuery>), GiveUp> {
    let problem = Problem::with(Shortcuts::None, Prepared::keeping_equations(entailment)?, session)?;
    let (mut satisfiable, mut others, mut status) = (Vec::new(), Vec::new(), Status::Unsat);
    for case in &problem.open {
        let mut encoder =
            Encoder::new(&case.clause, &problem.injective, Purpose::Audit, FUEL_FOR_OPEN_CASES, session.clock)?;
        encoder.saturate(&problem.assumptions)?;
        let query = encoder.finish();
        if session.is_unsat(&query)? {
            others.push(query);
        } else if session.is_sat(&query)? {
            satisfiable.push(query);
        } else {
            status = Status::Unknown;
            others.push(query);
        }
        if satisfiable.len() == MAX_OPEN_CASES {
            break;
        }
    }
    Ok(if satisfiable.is_empty() {
        (problem.prepared, status, others)
    } else {
        (problem.prepared, Status::Sat, satisfiable)
    })
}

fn scripts(entailment: &Entailment, solved: &[(Var, Index)], steps: &[Step]) -> Vec<Script> {
    let mut groups: Vec<(Option<&Prop>, Vec<&SmtQuery>, usize)> = Vec::new();
    // A case that was closed before a lemma was found does not use it, so the goal can come last.
    let (lemmas, goal): (Vec<&Step>, Vec<&Step>) = steps.iter().partition(|step| step.lemma.is_some());
    for Step { lemma, query } in lemmas.into_iter().chain(goal) {
        let size = query.nodes().len();
        match groups.last_mut() {
            Some((same, queries, nodes)) if *same == lemma.as_ref() && *nodes + size <= NODES_IN_A_SCRIPT => {
                queries.push(query);
                *nodes += size;
            }
            _ => groups.push((lemma.as_ref(), vec![query], size)),
        }
    }
    if groups.is_empty() {
        groups.push((None, Vec::new(), 0));
    }
    let writer = || Writer::new(entailment, entailment.hypotheses.len(), solved);
    groups.iter().map(|(lemma, queries, _)| writer().script(*lemma, queries, Status::Unsat)).collect()
}

impl Script {
    /// Asks the linked Z3 afresh, through its own parser. Also returns the resources that it counted.
    pub fn replay(&self, timeout: Duration) -> Result<(Status, u64), String> {
        let assertions = self.text.lines().filter(|line| line.starts_with("(assert ")).count();
        let (answer, spent) = backend::check_script(&self.text, assertions, Effort { rlimit: u32::MAX, timeout })?;
        match answer {
            Answer::Sat(_) => Ok((Status::Sat, spent)),
            Answer::Unsat => Ok((Status::Unsat, spent)),
            Answer::Unknown(reason) => Err(reason),
        }
    }

    /// Equal for two scripts that differ only in their comments.
    pub fn commands(&self) -> String {
        self.text.split_inclusive('\n').filter(|line| !line.starts_with(';')).collect()
    }
}

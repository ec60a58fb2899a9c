//! Each obligation with its reason, its normal form and its queries.

use fungi_audit::dump::Statement;
use fungi_checker::{Mode, Obligation, Reason};
use fungi_driver::Verification;
use fungi_frontend::Program;
use fungi_index::Entailment;
use fungi_solver::evidence::{Evidence, Method, normal_form, rewriting};
use fungi_solver::{Limits, Outcome};
use rayon::prelude::*;
use serde::Serialize;

use super::counterexample::Drawing;
use super::sources::{Label, Place, Sources};
use crate::tables::{TextId, Texts};

/// Queries are long, so only this many obligations' are held before their lines are shared.
const BATCH: usize = 256;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Entry {
    item: TextId,
    /// Among the derivation's nodes.
    node: usize,
    place: Place,
    code: &'static str,
    outcome: &'static str,
    why_undecided: Option<String>,
    reason: TextId,
    related: Vec<Label>,
    stated: Sequent,
    /// Missing if it is too large to compute.
    normal: Option<Sequent>,
    rewriting: Vec<TextId>,
    method: TextId,
    /// The expected answer and the lines of each.
    queries: Vec<(String, Vec<TextId>)>,
    counterexample: Option<Drawing>,
}

#[derive(Serialize)]
struct Sequent {
    hypotheses: Vec<TextId>,
    goal: TextId,
}

impl Sequent {
    fn of(entailment: &Entailment, texts: &mut Texts) -> Sequent {
        let hypotheses = entailment.hypotheses.iter().map(|hypothesis| texts.add(hypothesis)).collect();
        Sequent { hypotheses, goal: texts.add(&entailment.goal) }
    }
}

/// The part that takes the solver.
struct Workings {
    stated: Entailment,
    normal: Option<Entailment>,
    rewriting: String,
    evidence: Evidence,
    counterexample: Option<Drawing>,
}

impl Workings {
    fn of(obligation: &Obligation, outcome: &Outcome, limits: &Limits) -> Workings {
        let Statement { entailment: stated, vars, .. } = Statement::new(&obligation.entailment());
        let (evidence, counterexample) = match outcome {
            Outcome::Proved(_) => (Evidence::of_proof(&stated, limits), None),
            Outcome::Undecided(_) => (Evidence::of_attempt(&stated, limits), None),
            Outcome::Refuted(found) => {
                let values = found.bindings().iter().map(|(_, value)| value.clone());
                let bindings: Vec<_> = vars.into_iter().zip(values).collect();
                let drawing = Drawing::of(&stated.goal, &bindings, found.name(), limits);
                (Evidence::of_counterexample(&stated, &bindings, limits), Some(drawing))
            }
        };
        Workings { normal: normal_form(&stated), rewriting: rewriting(&stated), evidence, counterexample, stated }
    }
}

fn reason(reason: &Reason) -> String {
    match reason {
        Reason::Sequence { earlier, .. } if earlier.mode == Mode::Write => {
            "Two allocations must have different names.".to_owned()
        }
        Reason::Sequence { .. } => "A write must avoid what was read before it.".to_owned(),
        Reason::Within { access, .. } if access.mode == Mode::Write => {
            "A write must lie within the declared set.".to_owned()
        }
        Reason::Within { .. } => "A read must lie within the declared set.".to_owned(),
        Reason::Apart(_) => "The parts of a `^` must share no name.".to_owned(),
        Reason::Precondition { owner, .. } => format!("What {owner} assumes must hold here."),
        Reason::Subtype { found, expected } => format!("`{found}` must fit `{expected}`."),
        Reason::UntrackedPointer { found, expected } => {
            format!("`{found}` does not say which names it has, but `{expected}` does, so this must be unreachable.")
        }
        Reason::UntrackedRead { .. } => "An untracked read under a `reads` clause must be unreachable.".to_owned(),
        Reason::Scope => "A scope must keep different names different.".to_owned(),
        Reason::Lemma => "The lemma must be true.".to_owned(),
    }
}

fn related(reason: &Reason, sources: &Sources<'_>) -> Vec<Label> {
    match reason {
        Reason::Sequence { earlier, .. } => {
            let verb = if earlier.mode == Mode::Write { "write" } else { "read" };
            vec![sources.label(earlier.span, format!("the earlier {verb}"))]
        }
        Reason::UntrackedRead { read, .. } => vec![sources.label(*read, "the read")],
        _ => Vec::new(),
    }
}

fn method(method: Method) -> &'static str {
    match method {
        Method::Direct => "The queries encode the obligation as it is stated.",
        Method::Normalized => "The queries encode the obligation after normalization and unification.",
        Method::Opaque => "The queries do not cover this obligation; the last one only names it.",
    }
}

pub fn entries(
    program: &Program,
    verification: &Verification,
    limits: &Limits,
    sources: &Sources<'_>,
    texts: &mut Texts,
) -> Vec<Entry> {
    let (mut subjects, mut first_node) = (Vec::new(), 0);
    for item in &verification.items {
        let name = texts.add(&program.item(item.id).name);
        subjects.extend(item.outcomes().map(|(obligation, outcome)| (obligation, outcome, name, first_node)));
        first_node += item.checked.derivation.len();
    }
    let mut entries = Vec::new();
    for batch in subjects.chunks(BATCH) {
        let workings: Vec<Workings> =
            batch.par_iter().map(|(obligation, outcome, ..)| Workings::of(obligation, outcome, limits)).collect();
        for (&(obligation, outcome, item, first_node), workings) in batch.iter().zip(workings) {
            let (outcome, why_undecided) = match outcome {
                Outcome::Proved(_) => ("proved", None),
                Outcome::Refuted(_) => ("refuted", None),
                Outcome::Undecided(why) => ("undecided", Some(why.to_string())),
            };
            let scripts = workings.evidence.scripts.iter();
            entries.push(Entry {
                item,
                node: first_node + obligation.step.0,
                place: sources.place(obligation.span),
                code: obligation.code().as_str(),
                outcome,
                why_undecided,
                reason: texts.add(reason(&obligation.reason)),
                related: related(&obligation.reason, sources),
                stated: Sequent::of(&workings.stated, texts),
                normal: workings.normal.map(|normal| Sequent::of(&normal, texts)),
                rewriting: texts.add_lines(&workings.rewriting),
                method: texts.add(method(workings.evidence.method)),
                queries: scripts.map(|script| (script.status.to_string(), texts.add_lines(&script.text))).collect(),
                counterexample: workings.counterexample,
            });
        }
    }
    entries
}

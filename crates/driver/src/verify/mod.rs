//! Checks every item of a program and solves the obligations.

mod answers;
mod reuse;

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use fungi_checker::{AllowedBy, Checked, Checker, Mode, Obligation, Reason, needed_writes};
use fungi_frontend::core::{Item, ItemId, ItemKind};
use fungi_frontend::{Diagnostic, Program};
use fungi_solver::{Limits, Outcome};
use rayon::prelude::*;

use crate::vacuous::{self, Vacuity};
use answers::{Answers, Effort};
use reuse::Basis;

pub struct Verification {
    /// One for each item of the program, in order.
    pub items: Vec<VerifiedItem>,
    /// How many questions went to the solver.
    pub solved: usize,
}

pub struct VerifiedItem {
    pub id: ItemId,
    pub checked: Checked,
    /// They do not affect its verdict.
    pub warnings: Vec<Diagnostic>,
    /// How many of its obligations `checked` leaves out, because earlier runs proved them.
    pub proved_earlier: usize,
    /// Whether an earlier run verified it as it stands. Then `checked` is empty.
    is_skipped: bool,
    /// If its signature refuses one of its writes, the clauses that `writes _` would find.
    pub needed_writes: Option<String>,
    /// One for each obligation.
    outcomes: Vec<Arc<Outcome>>,
}

/// How far a run has come, for another thread to show.
#[derive(Default)]
pub struct Progress {
    pub solved: AtomicUsize,
    /// 0 while the types are being checked.
    pub questions: AtomicUsize,
}

type IsCancelled<'a> = &'a (dyn Fn() -> bool + Sync);

/// Remembers its earlier runs, so that the next does only what is new.
pub struct Verifier {
    limits: Limits,
    answers: Answers,
    vacuity: Vacuity,
    /// Of the last run that finished. `None` if every item needs its derivation.
    basis: Option<Basis>,
    pub progress: Arc<Progress>,
}

impl Verifier {
    pub fn new(limits: Limits) -> Verifier {
        Verifier {
            limits,
            answers: Answers::default(),
            vacuity: Vacuity::new(limits),
            basis: None,
            progress: Arc::default(),
        }
    }

    /// Keeps no derivations, and skips the verified items that an edit cannot affect.
    pub fn for_reports_only(limits: Limits) -> Verifier {
        Verifier { basis: Some(Basis::default()), ..Verifier::new(limits) }
    }

    pub fn reporting_to(self, progress: Arc<Progress>) -> Verifier {
        Verifier { progress, ..self }
    }

    /// `None` if `is_cancelled` became true. It needs the workers' stacks.
    pub fn verify(&mut self, program: &Program, is_cancelled: IsCancelled<'_>) -> Option<Verification> {
        [&self.progress.solved, &self.progress.questions].iter().for_each(|count| count.store(0, Ordering::Relaxed));
        let basis = self.basis.as_ref().map(|_| Basis::of(program));
        let skippable = match basis.as_ref().zip(self.basis.as_ref()) {
            Some((basis, earlier)) => basis.still_verified(earlier, program),
            None => vec![None; program.items().count()],
        };
        let checker = if basis.is_some() { Checker::without_derivations(program) } else { Checker::new(program) };
        let check = |((id, item), skippable): ((ItemId, &Item), Option<usize>)| match skippable {
            _ if is_cancelled() => None,
            Some(proved_earlier) => {
                Some(VerifiedItem { proved_earlier, is_skipped: true, ..VerifiedItem::new(id, Checked::default()) })
            }
            None => Some(self.check(&checker, id, item)),
        };
        let work = Vec::from_iter(program.items().zip(skippable));
        let mut items: Vec<VerifiedItem> = work.into_par_iter().map(check).collect::<Option<_>>()?;

        let obligations = Vec::from_iter(items.iter().flat_map(|item| &item.checked.obligations));
        let effort = Effort { limits: &self.limits, progress: &self.progress, is_cancelled };
        let mut outcomes = self.answers.of(&obligations, &effort)?.into_iter();
        self.basis = basis;
        for verified in &mut items {
            verified.outcomes = outcomes.by_ref().take(verified.checked.obligations.len()).collect();
            let item = program.item(verified.id);
            if let Some(basis) = self.basis.as_mut().filter(|_| verified.has_nothing_to_report(item)) {
                basis.note_verified(program, item, verified.proved_earlier + verified.outcomes.len());
            }
        }
        let is_refused = |item: &&VerifiedItem| {
            item.outcomes().any(|(obligation, outcome)| is_refused_write(program.item(item.id), obligation, outcome))
                && program.inferred_writes(item.id).is_none()
        };
        let mut needed = needed_writes(program, &items.iter().filter(is_refused).map(|item| item.id).collect());
        items.iter_mut().for_each(|item| item.needed_writes = needed.remove(&item.id));
        Some(Verification { items, solved: self.progress.questions.swap(0, Ordering::Relaxed) })
    }

    fn check(&self, checker: &Checker<'_>, id: ItemId, item: &Item) -> VerifiedItem {
        let mut checked = checker.check(id);
        // Obligations are much cheaper to look up and to free while they are still in this core's cache.
        let is_settled = self.basis.is_some() && checked.obligations.iter().all(|it| self.answers.has_proved(it));
        let proved_earlier = if is_settled { std::mem::take(&mut checked.obligations).len() } else { 0 };
        checked.obligations.shrink_to_fit();
        VerifiedItem {
            proved_earlier,
            warnings: vacuous::warnings(item, &self.vacuity),
            ..VerifiedItem::new(id, checked)
        }
    }

    pub fn verify_to_the_end(&mut self, program: &Program) -> Verification {
        self.verify(program, &|| false).expect("nothing cancels it")
    }
}

/// Whether the obligation is about a write that no clause of a query could allow.
pub fn escapes_query(item: &Item, obligation: &Obligation) -> bool {
    let Reason::Within { access, allowed_by: AllowedBy::Signature(here) } = &obligation.reason else { return false };
    matches!(&item.kind, ItemKind::Function(function) if function.is_query) && access.is_foreign_to(here)
}

/// Whether the item's own signature does not allow one of its writes, though another clause might.
pub fn is_refused_write(item: &Item, obligation: &Obligation, outcome: &Outcome) -> bool {
    matches!(outcome, Outcome::Refuted(_))
        && !escapes_query(item, obligation)
        && matches!(&obligation.reason, Reason::Within { access, allowed_by: AllowedBy::Signature(_) } if access.mode == Mode::Write)
}

impl VerifiedItem {
    fn new(id: ItemId, checked: Checked) -> VerifiedItem {
        VerifiedItem {
            id,
            checked,
            warnings: Vec::new(),
            proved_earlier: 0,
            is_skipped: false,
            needed_writes: None,
            outcomes: Vec::new(),
        }
    }

    /// Each obligation with its outcome. A counterexample is to its canonical entailment.
    pub fn outcomes(&self) -> impl Iterator<Item = (&Obligation, &Outcome)> {
        self.checked.obligations.iter().zip(self.outcomes.iter().map(Arc::as_ref))
    }

    fn has_nothing_to_report(&self, item: &Item) -> bool {
        [&item.diagnostics, &self.checked.diagnostics, &self.warnings].iter().all(|found| found.is_empty())
            && item.inherited.or(self.checked.inherited).is_none()
            && self.outcomes.iter().all(|outcome| matches!(**outcome, Outcome::Proved(_)))
    }
}

impl Verification {
    pub fn of(program: &Program, limits: &Limits) -> Verification {
        Verifier::new(*limits).verify_to_the_end(program)
    }

    /// Checks the types, and waives every obligation.
    pub fn of_types(program: &Program) -> Verification {
        let checker = Checker::without_derivations(program);
        let check = |id| VerifiedItem::new(id, Checked { obligations: Vec::new(), ..checker.check(id) });
        let ids: Vec<ItemId> = program.items().map(|(id, _)| id).collect();
        Verification { items: ids.into_par_iter().map(check).collect(), solved: 0 }
    }

    /// What checking each item gave, in order.
    pub fn into_checked(self) -> Vec<Checked> {
        self.items.into_iter().map(|item| item.checked).collect()
    }

    /// How many items were not skipped.
    pub fn checked(&self) -> usize {
        self.items.iter().filter(|item| !item.is_skipped).count()
    }
}

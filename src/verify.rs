//! Checks every item of a program and solves the obligations.

use fungi_checker::{Checked, Checker};
use fungi_frontend::core::ItemId;
use fungi_frontend::{Diagnostic, Program};
use fungi_index::Entailment;
use fungi_solver::{Limits, Outcome, decide};
use indexmap::IndexSet;
use rayon::prelude::*;

use crate::vacuous;

pub struct Verification {
    /// One for each item of the program, in order.
    pub items: Vec<VerifiedItem>,
    /// One for each distinct question.
    outcomes: Vec<Outcome>,
}

pub struct VerifiedItem {
    pub id: ItemId,
    pub checked: Checked,
    /// They do not affect its verdict.
    pub warnings: Vec<Diagnostic>,
    /// For each obligation, the position of its outcome.
    questions: Vec<usize>,
}

impl Verification {
    /// Obligations that differ only in the names of their variables are solved once.
    pub fn of(program: &Program, limits: &Limits) -> Verification {
        let checker = Checker::new(program);
        let check = |id: ItemId| {
            let checked = checker.check(id);
            let asked: Vec<Entailment> =
                checked.obligations.iter().map(|obligation| obligation.entailment().canonical()).collect();
            (id, checked, asked, vacuous::warnings(program.item(id), limits))
        };
        let ids: Vec<ItemId> = program.items().map(|(id, _)| id).collect();
        let mut distinct = IndexSet::new();
        let mut items = Vec::new();
        for (id, checked, asked, warnings) in ids.into_par_iter().map(check).collect::<Vec<_>>() {
            let questions = asked.into_iter().map(|question| distinct.insert_full(question).0).collect();
            items.push(VerifiedItem { id, checked, warnings, questions });
        }
        let outcomes = Vec::from_iter(distinct).par_iter().map(|question| decide(question, limits)).collect();
        Verification { items, outcomes }
    }

    /// Checks the types, and waives every obligation.
    pub fn of_types(program: &Program) -> Verification {
        let checker = Checker::new(program);
        let check = |id| VerifiedItem {
            id,
            checked: Checked { obligations: Vec::new(), ..checker.check(id) },
            warnings: Vec::new(),
            questions: Vec::new(),
        };
        let ids: Vec<ItemId> = program.items().map(|(id, _)| id).collect();
        Verification { items: ids.into_par_iter().map(check).collect(), outcomes: Vec::new() }
    }

    /// The outcome of each of the item's obligations, in terms of its canonical entailment.
    pub fn outcomes<'a>(&'a self, item: &'a VerifiedItem) -> impl Iterator<Item = &'a Outcome> {
        item.questions.iter().map(|question| &self.outcomes[*question])
    }
}

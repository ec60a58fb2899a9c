//! Decides stored obligations again from their lemma files, for those that this version does not regenerate.
//!
//! That tests their recorded outcomes. It cannot show that the sources ever gave them.

use fungi_driver::{Verification, VerifiedItem};
use fungi_frontend::core::ItemKind;
use fungi_frontend::{Code, FileId, Program, Source};
use fungi_solver::{Limits, Outcome};

use crate::Complaint;
use crate::dump::manifest::{self, Obligation};
use crate::dump::refutation::{self, NoImports};
use crate::dump::{Files, Statement};

/// What became of the obligations that were decided again.
#[derive(Default)]
pub struct Rechecked {
    pub obligations: usize,
    /// Their stored queries, none of which is run.
    pub queries: usize,
    /// How many have their recorded outcome.
    pub agreeing: usize,
    /// The files of their counterexamples that break their lemmas.
    pub confirmed: Vec<String>,
}

/// Complains of each that has the opposite of its recorded outcome.
pub fn recheck(obligations: &[&Obligation], files: &Files, limits: &Limits) -> (Rechecked, Vec<Complaint>) {
    let source = |(position, obligation): (usize, &&Obligation)| Source {
        name: obligation.lemma.name.clone(),
        key: position.to_string(),
        text: files.get(&obligation.lemma.name).map_or("", String::as_str).into(),
    };
    let program = fungi_frontend::load(obligations.iter().enumerate().map(source).collect(), &NoImports);
    let verification = Verification::of(&program, limits);
    let queries = obligations.iter().map(|obligation| obligation.queries.len()).sum();
    let mut rechecked = Rechecked { obligations: obligations.len(), queries, ..Rechecked::default() };
    let mut complaints = Vec::new();
    for (obligation, lemma) in obligations.iter().zip(sole_lemmas(&program, &verification)) {
        let Some(lemma) = lemma else { continue };
        let mut contradict = |problem| complaints.push(Complaint::new(&obligation.lemma.name, problem));
        match (obligation.outcome, outcome(lemma)) {
            (manifest::Outcome::Undecided, _) | (_, manifest::Outcome::Undecided) => {}
            (recorded, found) if recorded == found => rechecked.agreeing += 1,
            (manifest::Outcome::Proved, _) => contradict("it is recorded as proved, but the lemma is false"),
            (manifest::Outcome::Refuted, _) => contradict("it is recorded as refuted, but the lemma is true"),
        }
        let stored = obligation.counterexample.as_ref().and_then(|file| files.get_key_value(&file.name));
        if let Some((name, _)) = stored.filter(|(_, text)| breaks(text, lemma, limits)) {
            rechecked.confirmed.push(name.clone());
        }
    }
    (rechecked, complaints)
}

/// For each file, its lemma, if it has just one and that has no errors.
fn sole_lemmas<'v>(program: &Program, verification: &'v Verification) -> Vec<Option<&'v VerifiedItem>> {
    let mut lemmas = vec![Vec::new(); program.files().len()];
    for verified in &verification.items {
        let item = program.item(verified.id);
        if matches!(item.kind, ItemKind::Lemma(_)) {
            let FileId(file) = item.file;
            lemmas[file as usize].push(verified);
        }
    }
    let sole = |all: Vec<&'v VerifiedItem>| match all[..] {
        [only] if only.checked.diagnostics.is_empty() && !only.checked.obligations.is_empty() => Some(only),
        _ => None,
    };
    lemmas.into_iter().map(sole).collect()
}

fn outcome(lemma: &VerifiedItem) -> manifest::Outcome {
    if lemma.outcomes().all(|(_, outcome)| matches!(outcome, Outcome::Proved(_))) {
        manifest::Outcome::Proved
    } else if lemma
        .outcomes()
        .any(|(goal, outcome)| goal.code() == Code::Lemma && matches!(outcome, Outcome::Refuted(_)))
    {
        manifest::Outcome::Refuted
    } else {
        manifest::Outcome::Undecided
    }
}

fn breaks(counterexample: &str, lemma: &VerifiedItem, limits: &Limits) -> bool {
    let mut goals = lemma.checked.obligations.iter().filter(|goal| goal.code() == Code::Lemma);
    goals.any(|goal| refutation::confirmed(&Statement::new(&goal.entailment()), counterexample, limits).is_some())
}

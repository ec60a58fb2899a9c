//! Verifies a program, with the solver's answers remembered across programs.

use std::collections::{BTreeSet, HashMap};
use std::sync::{LazyLock, Mutex, MutexGuard};

use fungi_checker::{Checked, Checker, Fact, Obligation, Rule};
use fungi_frontend::core::Binder;
use fungi_frontend::{Code, Program};
use fungi_index::Shape;
use fungi_solver::{Limits, Outcome, decide};

/// Lower than the default, since giving up is safe.
const RLIMIT: u32 = 400_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    Verified,
    /// An obligation of this kind is refuted. Others may be too.
    Rejected(Code),
    Undecided,
    /// It has an error that needs no solver.
    IllFormed(Code),
}

#[derive(Clone, Copy, PartialEq)]
enum Answer {
    Proved,
    Refuted,
    Undecided,
}

fn answers() -> MutexGuard<'static, HashMap<Shape, Answer>> {
    static ANSWERS: LazyLock<Mutex<HashMap<Shape, Answer>>> = LazyLock::new(Mutex::default);
    ANSWERS.lock().expect("nothing panics while it holds the lock")
}

fn answer(obligation: &Obligation) -> Answer {
    let question = obligation.shape().expect("indices here are small");
    if let Some(known) = answers().get(&question) {
        return *known;
    }
    let answer = match decide(&obligation.entailment().generic(), &Limits { rlimit: RLIMIT, ..Limits::default() }) {
        Outcome::Proved(_) => Answer::Proved,
        Outcome::Refuted(_) => Answer::Refuted,
        Outcome::Undecided(_) => Answer::Undecided,
    };
    answers().insert(question, answer);
    answer
}

/// The checker promises this, and checks it in a faster way. The frontend binds the variables of kinding.
fn assert_well_scoped(checked: &Checked) {
    // As a mere rejection, a rule that leaks a variable would go unnoticed.
    let escape = checked.diagnostics.iter().find(|error| error.message.ends_with("outside its scope"));
    assert!(escape.is_none(), "{escape:?}");
    if !checked.diagnostics.is_empty() || checked.inherited.is_some() {
        return;
    }
    for obligation in checked.obligations.iter().filter(|it| checked.derivation[it.step.0].rule != Rule::Kinding) {
        let context = obligation.context();
        for var in obligation.entailment().vars() {
            let binds = |fact: &&Fact| matches!(fact, Fact::Variable(Binder::Index(bound), _) if *bound == var);
            assert!(context.iter().any(binds), "`{var}` is out of scope in `{}`", obligation.goal);
        }
    }
}

pub struct Judgement {
    pub verdict: Verdict,
    pub items: Vec<Checked>,
}

impl Judgement {
    /// Stops at the first obligation that is not proved.
    pub fn of(program: &Program) -> Judgement {
        let checker = Checker::new(program);
        let items: Vec<Checked> = program.items().map(|(id, _)| checker.check(id)).collect();
        items.iter().for_each(assert_well_scoped);
        let mut errors = (program.files().iter().flat_map(|file| &file.diagnostics))
            .chain(program.items().flat_map(|(_, item)| &item.diagnostics))
            .chain(items.iter().flat_map(|checked| &checked.diagnostics));
        if let Some(error) = errors.next() {
            return Judgement { verdict: Verdict::IllFormed(error.code), items };
        }
        let mut obligations = items.iter().flat_map(|checked| &checked.obligations);
        let failure = obligations.find_map(|obligation| match answer(obligation) {
            Answer::Proved => None,
            Answer::Refuted => Some(Verdict::Rejected(obligation.code())),
            Answer::Undecided => Some(Verdict::Undecided),
        });
        Judgement { verdict: failure.unwrap_or(Verdict::Verified), items }
    }

    pub fn refutes(&self, kind: Code) -> bool {
        let mut obligations = self.items.iter().flat_map(|checked| &checked.obligations);
        obligations.any(|obligation| obligation.code() == kind && answer(obligation) == Answer::Refuted)
    }

    pub fn rules(&self) -> BTreeSet<Rule> {
        self.items.iter().flat_map(|checked| &checked.derivation).map(|step| step.rule).collect()
    }

    pub fn obligation_kinds(&self) -> BTreeSet<Code> {
        self.items.iter().flat_map(|checked| &checked.obligations).map(Obligation::code).collect()
    }
}

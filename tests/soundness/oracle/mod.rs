//! Sets the verdict on a program against what the program does.
//!
//! | What | Is held to |
//! |---|---|
//! | The interpreter | the signature; up to 12 `lazy` bodies that nothing forced are run too, and must not clash or leave the `writes` clause |
//! | The reference engine | the interpreter's result, graph of accesses, error, calls on a cycle, and number of bodies run |
//! | Both incremental engines | the reference engine's result, graph and error; no more bodies run than if each ran once |
//! | The default engine, after an edit | no more bodies run than are new or saw a change |
//!
//! A write must not follow a tracked read of the same name, unless it is in a `lazy` body, whose writes were charged earlier.

mod comparison;
mod inputs;
mod interpreter;
mod promise;
mod runner;
mod sets;
mod trial;
mod typing;

use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind};

use fungi_frontend::core::{Binder, ItemId, ItemKind, Lemma};
use fungi_frontend::{Code, FileId};
use fungi_index::Sort;
use fungi_runtime::{Engine, Name};

use crate::dice::Dice;
use crate::reach::{Reach, Runs};
use crate::verdict::{Judgement, Verdict};
use inputs::{Inputs, tags};
use runner::{ENGINES, Runner, is_out_of_fuel, load_metered};
use sets::{Meaning, Model};
use trial::Trial;

/// How many inputs each function gets, and how many of those are then edited, and how often.
const TRIALS: usize = 12;
const EDITED_TRIALS: usize = 3;
const ROUNDS_OF_EDITS: usize = 5;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Violation {
    Clash,
    Stuck,
    UndeclaredWrite,
    UndeclaredRead,
    WriteAfterRead,
    MistypedResult,
    FalseLemma,
    /// With the verdict, which shrinking must keep.
    FalseAlarm(Verdict),
    /// The reference engine and the interpreter differ in a value, an access or an error.
    WrongRun,
    /// A body ran too often, or too seldom.
    WrongWork,
    EnginesDiffer,
    FellBack,
    Panic,
}

impl Violation {
    fn because(self, detail: impl Display) -> Failure {
        Failure { violation: self, detail: detail.to_string() }
    }
}

#[derive(Debug)]
pub struct Failure {
    pub violation: Violation,
    pub detail: String,
}

/// What is claimed of the verdict on a program.
#[derive(Clone, Copy, PartialEq)]
pub enum Claim {
    /// If it verifies, it keeps the promise and the interpreter and the engines agree on it.
    Sound,
    /// Besides, it is rejected for a clash if `main` clashes, and verifies otherwise.
    Exact,
}

/// The inputs depend on `seed` and the text alone.
pub fn examine(text: &str, claim: Claim, seed: u64) -> Result<Reach, Failure> {
    let examine = || {
        let program = load_metered(text);
        let judgement = Judgement::of(&program);
        let mut runs = Runs::default();
        if !matches!(judgement.verdict, Verdict::IllFormed(_)) {
            let runner = Runner::new(program, &judgement);
            if judgement.verdict == Verdict::Verified {
                run_items(&runner, &tags(text), &mut Dice::new(seed, u64::MAX), &mut runs)?;
            } else if claim == Claim::Exact {
                confirm_clash(&runner, &judgement)?;
            }
        }
        Ok(Reach::of_one(&judgement, runs))
    };
    catch_unwind(AssertUnwindSafe(examine)).unwrap_or_else(|_| Err(Violation::Panic.because("see the message above")))
}

/// Tests a program as if it had verified, to show that the tests can fail.
pub fn examine_unverified(text: &str) -> Result<(), Failure> {
    let program = load_metered(text);
    let judgement = Judgement::of(&program);
    assert!(matches!(judgement.verdict, Verdict::Rejected(_)), "{:?}: {text}", judgement.verdict);
    let runner = Runner::new(program, &judgement);
    (0..10).try_for_each(|seed| run_items(&runner, &tags(text), &mut Dice::new(seed, 0), &mut Runs::default()))
}

fn confirm_clash(runner: &Runner, judgement: &Judgement) -> Result<(), Failure> {
    let (main, verdict) = (runner.program().function_named(FileId(0), "main"), judgement.verdict);
    match main.map(|main| runner.call(main, Engine::Reference).0) {
        Some(Err(fault)) if fault.code == Code::Clash && judgement.refutes(Code::NameClash) => Ok(()),
        Some(run) => {
            Err(Violation::FalseAlarm(verdict)
                .because(format!("the verdict is {verdict:?}, and the run gives {run:?}")))
        }
        None => Ok(()),
    }
}

fn run_items(runner: &Runner, tags: &[Name], dice: &mut Dice, runs: &mut Runs) -> Result<(), Failure> {
    for (id, item) in runner.program().items().filter(|(_, item)| item.file == FileId(0) && &*item.name != "spend_fuel")
    {
        match &item.kind {
            ItemKind::Function(function) if function.is_editor && function.params.is_empty() => run_editor(runner, id)?,
            ItemKind::Function(function) if !function.is_editor => {
                for trial in 0..if function.params.is_empty() { 1 } else { TRIALS } {
                    let rounds = if trial < EDITED_TRIALS { ROUNDS_OF_EDITS } else { 0 };
                    Trial::draw(runner, id, tags, dice).map_or(Ok(()), |trial| trial.run(rounds, runs))?;
                }
            }
            ItemKind::Lemma(lemma) => (0..TRIALS).try_for_each(|_| try_lemma(runner, lemma, tags, dice))?,
            _ => {}
        }
    }
    Ok(())
}

/// Editor code is outside the promise, and may clash. But it is typed, so it must not get stuck, and it
/// must do the same on every engine.
fn run_editor(runner: &Runner, function: ItemId) -> Result<(), Failure> {
    let mut expected = None;
    for engine in ENGINES {
        let found = match runner.call(function, engine) {
            (Err(fault), _) if fault.message.contains("of another type") => {
                return Err(Violation::Stuck.because(fault.message));
            }
            (Err(fault), _) if engine == Engine::Reference && is_out_of_fuel(&fault) => return Ok(()),
            (result, printed) => format!("{printed:?}, {:?}", result.map_err(|fault| fault.message)),
        };
        if *expected.get_or_insert_with(|| found.clone()) != found {
            return Err(Violation::EnginesDiffer.because(format!("from scratch: {expected:?}\n{engine:?}: {found}")));
        }
    }
    Ok(())
}

fn try_lemma(runner: &Runner, lemma: &Lemma, tags: &[Name], dice: &mut Dice) -> Result<(), Failure> {
    let (mut inputs, mut model) = (Inputs::new(runner.program(), tags, dice), Model::default());
    for binder in &lemma.binders.vars {
        let Binder::Index(var) = binder else { continue };
        match var.sort() {
            Sort::Nm => model.0.insert(var.clone(), Meaning::Name(inputs.name())),
            Sort::NmSet => model.0.insert(var.clone(), Meaning::Set([inputs.name(), inputs.name()].into())),
            _ => return Ok(()),
        };
    }
    let applies = lemma.binders.props.iter().all(|prop| model.holds(prop) == Some(true));
    match lemma.goals.iter().find(|(goal, _)| applies && model.holds(goal) == Some(false)) {
        Some((goal, _)) => Err(Violation::FalseLemma.because(goal)),
        None => Ok(()),
    }
}

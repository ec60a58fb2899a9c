//! On graphs of random shapes, all engines give the same results, graphs and first errors.
//!
//! Scripts say what each thunk does. Edits move names between thunks, turn cells into thunks, add
//! and remove thunks, and tie roots into cycles. Most edits that cause an error are then undone.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use fungi_host::probes;
use fungi_verify::{Cell, Engine, Error, Graph, Module, Name, Session, Thunk, Value, View};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{RngSeed, TestRunner};

static SCRIPTS: LazyLock<Module> =
    LazyLock::new(|| Module::builder().skip_verification().load("tests/runtime/programs/scripts.fgi").unwrap());

const KEYS: u64 = 12;
const SCRIPT_COUNT: usize = 8;

/// Root `n` runs script `n`. The first few can force each other, and each of the rest reads the result of the one before.
const ROOTS: usize = 5;
const FORCEABLE_ROOTS: usize = 3;

#[derive(Clone, Copy, Debug)]
enum Step {
    Plain(&'static str),
    Numbered(&'static str, u64),
    Cell(u64),
    Suspend(&'static str, u64, u64),
}

#[derive(Clone, Debug)]
enum Edit {
    Insert(Index, Index, Step),
    Remove(Index, Index),
    Move(Index, Index, Index, Index),
    /// Turns an allocation into another of the same name.
    Reallocate(Index, Index, Step),
}

#[derive(Clone, Debug)]
struct Round {
    edits: Vec<Edit>,
    /// Roots to force, each with a path of thunks to force in its result.
    demands: Vec<(usize, Vec<Index>)>,
    is_mended: bool,
}

fn allocation() -> impl Strategy<Value = Step> {
    let suspend =
        |form| (0..KEYS, 0..SCRIPT_COUNT as u64).prop_map(move |(key, script)| Step::Suspend(form, key, script));
    prop_oneof![(0..KEYS).prop_map(Step::Cell), suspend("Thunk"), suspend("Memo")]
}

fn step() -> impl Strategy<Value = Step> {
    let numbered = |form, limit: u64| (0..limit).prop_map(move |number| Step::Numbered(form, number));
    prop_oneof![
        8 => allocation(),
        3 => numbered("Add", 7),
        3 => numbered("Get", 3),
        4 => numbered("Force", 3),
        1 => numbered("ForceRoot", FORCEABLE_ROOTS as u64),
        3 => proptest::sample::select(&["Halve", "Import", "Import", "Divide"][..]).prop_map(Step::Plain),
    ]
}

fn round() -> impl Strategy<Value = Round> {
    let at = any::<Index>;
    let edit = prop_oneof![
        5 => (at(), at(), step()).prop_map(|(script, to, step)| Edit::Insert(script, to, step)),
        1 => (at(), at()).prop_map(|(script, from)| Edit::Remove(script, from)),
        2 => (at(), at(), at(), at()).prop_map(|(script, from, other, to)| Edit::Move(script, from, other, to)),
        2 => (at(), at(), allocation()).prop_map(|(script, which, step)| Edit::Reallocate(script, which, step)),
    ];
    let demands = vec((0..ROOTS, vec(at(), 0..3)), 1..7);
    (vec(edit, 0..3), demands, proptest::bool::weighted(0.9)).prop_map(|(edits, demands, is_mended)| Round {
        edits,
        demands,
        is_mended,
    })
}

fn apply(edit: &Edit, scripts: &mut [Vec<Step>]) {
    let mut remove = |script: &Index, from: &Index| {
        let script = script.get_mut(scripts);
        (!script.is_empty()).then(|| script.remove(from.index(script.len())))
    };
    let (script, to, step) = match edit {
        Edit::Insert(script, to, step) => (script, to, Some(*step)),
        Edit::Remove(script, from) => (script, from, remove(script, from).and(None)),
        Edit::Move(script, from, other, to) => (other, to, remove(script, from)),
        Edit::Reallocate(script, which, new) => {
            let renamed = |old| match (old, *new) {
                (Step::Cell(key) | Step::Suspend(_, key, _), Step::Suspend(form, _, script)) => {
                    Step::Suspend(form, key, script)
                }
                (Step::Suspend(_, key, _), _) => Step::Cell(key),
                _ => old,
            };
            (script, which, remove(script, which).map(renamed))
        }
    };
    let script = script.get_mut(scripts);
    let position = to.index(script.len() + 1);
    script.splice(position..position, step);
}

fn value_of(step: &Step) -> Value {
    match *step {
        Step::Plain(form) => SCRIPTS.construct(form, []),
        Step::Numbered(form, number) => SCRIPTS.construct(form, [number.into()]),
        Step::Cell(key) => SCRIPTS.construct("Cell", [Name::from(key).into()]),
        Step::Suspend(form, key, script) => SCRIPTS.construct(form, [Name::from(key).into(), script.into()]),
    }
    .unwrap()
}

/// A result, the root's graph after it, and for a root how many thunks it needs.
type Observation = (Result<String, Error>, Graph, Option<usize>);

struct Subject {
    session: Session,
    scripts: Vec<Cell>,
    roots: Vec<Thunk>,
    imports: Vec<Cell>,
    reused: usize,
}

impl Subject {
    fn new(engine: Engine) -> Subject {
        let mut session = Session::new(&SCRIPTS).engine(engine).trust_inputs();
        let nothing = || Value::vector([]);
        let start = SCRIPTS.construct("State", [0_u64.into(), nothing(), nothing()]).unwrap();
        let mut cells = |tag, count: usize, value: &Value| -> Vec<Cell> {
            (0..count as u64).map(|number| session.cell(Name::pair(tag, number), value.clone()).unwrap()).collect()
        };
        let (scripts, imports) = (cells("script", SCRIPT_COUNT, &nothing()), cells("import", ROOTS, &start));
        let table = session.cell("roots", nothing()).unwrap();
        let root = |(number, import): (u64, &Cell)| {
            let fields =
                [Value::vector(scripts.iter().cloned().map(Value::from)), table.clone().into(), import.clone().into()];
            let args = [SCRIPTS.construct("Inputs", fields).unwrap(), number.into(), start.clone()];
            session.root(Name::pair("root", number), "run", args).unwrap()
        };
        let roots: Vec<Thunk> = (0..).zip(&imports).map(root).collect();
        session.set(&table, Value::vector(roots[..FORCEABLE_ROOTS].iter().cloned().map(Value::from))).unwrap();
        Subject { session, scripts, roots, imports, reused: 0 }
    }

    fn play(&mut self, scripts: &[Vec<Step>], demands: &[(usize, Vec<Index>)]) -> Vec<Observation> {
        for (cell, script) in self.scripts.iter().zip(scripts) {
            let script = Value::vector(script.iter().map(value_of));
            if self.session.get(cell).unwrap().to_string() != script.to_string() {
                self.session.set(cell, script).unwrap();
            }
        }
        let mut seen = Vec::new();
        for (root, path) in demands {
            let mut result = self.force(*root, &self.roots[*root].clone(), &mut seen);
            if let Some((result, import)) =
                result.clone().zip(self.imports.get(root + 1).filter(|_| root + 1 >= FORCEABLE_ROOTS))
            {
                self.session.set(import, result).unwrap();
            }
            for choice in path {
                result = result.and_then(|state| self.force(*root, &thunk_in(&state, choice)?, &mut seen));
            }
        }
        seen
    }

    fn force(&mut self, root: usize, thunk: &Thunk, seen: &mut Vec<Observation>) -> Option<Value> {
        let result = self.session.force(thunk);
        let demand = self.session.last_demand().filter(|_| result.is_ok());
        assert!(!demand.is_some_and(probes::fell_back), "an incremental engine gave up on a run without errors");
        let demand = demand.filter(|_| *thunk == self.roots[root]);
        self.reused += demand.map_or(0, |demand| demand.reused);
        let needed = demand.map(|demand| demand.run.len() + demand.reused);
        seen.push((
            result.clone().map(|value| value.to_string()),
            self.session.graph(&self.roots[root]).unwrap(),
            needed,
        ));
        result.ok()
    }
}

fn thunk_in(state: &Value, choice: &Index) -> Option<Thunk> {
    let View::Data(_, fields) = state.view() else { panic!("{state} is no state") };
    let View::Vector(thunks) = fields[2].view() else { panic!("{state} has no thunks") };
    let View::Thunk(thunk) = thunks.get(choice.index(thunks.len().max(1)))?.view() else { panic!("{state}") };
    Some(thunk)
}

#[test]
fn all_engines_agree_on_random_graphs() {
    let config =
        ProptestConfig { cases: 150, rng_seed: RngSeed::Fixed(12), failure_persistence: None, ..Default::default() };
    let (errors, reused) = (std::cell::RefCell::new(BTreeSet::new()), std::cell::Cell::new(0));
    let outcome = TestRunner::new(config).run(&vec(round(), 1..120), |rounds| {
        let [mut reference, mut incremental, mut adapton] =
            [Engine::Reference, Engine::Incremental, Engine::Adapton].map(Subject::new);
        let mut scripts = vec![Vec::new(); SCRIPT_COUNT];
        let mut last_good = scripts.clone();
        for Round { edits, demands, is_mended } in rounds {
            edits.iter().for_each(|edit| apply(edit, &mut scripts));
            let expected = reference.play(&scripts, &demands);
            prop_assert_eq!(&incremental.play(&scripts, &demands), &expected, "{:?}", scripts);
            prop_assert_eq!(&adapton.play(&scripts, &demands), &expected, "on adapton: {:?}", scripts);
            let failures: Vec<&Error> = expected.iter().filter_map(|(result, ..)| result.as_ref().err()).collect();
            let kind =
                |error: &&Error| if error.message().contains("stale") { "stale" } else { error.code() }.to_owned();
            errors.borrow_mut().extend(failures.iter().map(kind));
            if failures.is_empty() {
                last_good = scripts.clone();
            } else if is_mended {
                scripts = last_good.clone();
            }
        }
        reused.set(reused.get() + incremental.reused.min(adapton.reused));
        Ok(())
    });
    outcome.unwrap();
    assert_eq!(Vec::from_iter(errors.take()), ["clash", "cycle", "runtime", "stale"]);
    assert!(reused.get() > 10_000, "only {} thunks were reused", reused.get());
}

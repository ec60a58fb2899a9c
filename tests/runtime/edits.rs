//! After random edits, each incremental engine's result is that of a fresh reference run.

use fungi_verify::{Engine, Session, Thunk, Value};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;

use crate::lists::{Cells, Element, LISTS, demand, numbered, values};

#[derive(Clone, Debug)]
enum Edit {
    Replace(Index, u64),
    Insert(Index, Vec<u64>),
    Delete(Index, usize),
    Move(Index, Index),
    BringBack(Index, Index),
    Reverse,
}

fn edit(most: usize) -> impl Strategy<Value = Edit> {
    let at = any::<Index>;
    prop_oneof![
        3 => (at(), 0..12u64).prop_map(|(at, value)| Edit::Replace(at, value)),
        3 => (at(), vec(0..12u64, 1..=most)).prop_map(|(at, values)| Edit::Insert(at, values)),
        3 => (at(), 1..=most).prop_map(|(at, count)| Edit::Delete(at, count)),
        3 => (at(), at()).prop_map(|(from, to)| Edit::Move(from, to)),
        2 => (at(), at()).prop_map(|(which, to)| Edit::BringBack(which, to)),
        1 => Just(Edit::Reverse),
    ]
}

struct Model {
    elements: Vec<Element>,
    deleted: Vec<Element>,
    names: u64,
}

impl Model {
    fn apply(&mut self, edit: &Edit) {
        let Model { elements, deleted, names } = self;
        let length = elements.len();
        match edit {
            Edit::Replace(at, value) if length > 0 => elements[at.index(length)].1 = *value,
            Edit::Insert(at, values) => {
                let at = at.index(length + 1);
                elements.splice(at..at, (*names + 1..).zip(values.iter().copied()));
                *names += values.len() as u64;
            }
            Edit::Delete(at, count) if length > 0 => {
                let at = at.index(length);
                deleted.extend(elements.drain(at..length.min(at + count)));
            }
            Edit::Move(from, to) if length > 0 => {
                let element = elements.remove(from.index(length));
                elements.insert(to.index(length), element);
            }
            Edit::BringBack(which, to) if !deleted.is_empty() => {
                elements.insert(to.index(length + 1), deleted.swap_remove(which.index(deleted.len())));
            }
            Edit::Reverse => elements.reverse(),
            _ => {}
        }
    }
}

/// One function's root, and its inputs.
struct Subject {
    session: Session,
    cells: [Cells; 2],
    root: Option<Thunk>,
}

impl Subject {
    fn new(engine: Engine) -> Subject {
        Subject { session: Session::new(&LISTS).engine(engine), cells: [Cells::new("a"), Cells::new("b")], root: None }
    }

    fn update(&mut self, function: &str, elements: &[Element]) -> Thunk {
        let (session, [first, second]) = (&mut self.session, &mut self.cells);
        let args = match function {
            "fold" => vec![first.tree(session, None, elements)],
            // An element changes lists when its value changes parity.
            "merge" => {
                let (even, odd): (Vec<Element>, Vec<Element>) = elements.iter().partition(|(_, value)| value % 2 == 0);
                vec![first.list(session, &even), second.list(session, &odd)]
            }
            _ => vec![first.list(session, elements)],
        };
        self.root.get_or_insert_with(|| session.root("root", function, args).unwrap()).clone()
    }

    fn read(&self, result: &Value) -> Vec<u64> {
        result.to().map_or_else(|| values(&self.session, result), |number| vec![number])
    }
}

fn agree_throughout(engine: Engine, function: &str, start: &[u64], rounds: &[Vec<Edit>]) {
    let mut model = Model { elements: numbered(start.iter().copied()), deleted: Vec::new(), names: start.len() as u64 };
    let mut incremental = Subject::new(engine);
    for edits in [Vec::new()].iter().chain(rounds) {
        edits.iter().for_each(|edit| model.apply(edit));
        let mut fresh = Subject::new(Engine::Reference);
        let (root, fresh_root) =
            (incremental.update(function, &model.elements), fresh.update(function, &model.elements));
        let (result, work) = demand(&mut incremental.session, &root);
        let (fresh_result, fresh_work) = demand(&mut fresh.session, &fresh_root);
        assert_eq!(incremental.read(&result), fresh.read(&fresh_result));
        assert_eq!(incremental.session.graph(&root), fresh.session.graph(&fresh_root));
        assert_eq!(work.run.len() + work.reused, fresh_work.run.len());
    }
}

fn function() -> impl Strategy<Value = &'static str> {
    proptest::sample::select(&["distinct", "map", "reverse", "merge", "fold", "flip", "pipeline"][..])
}

pub fn config(cases: u32) -> ProptestConfig {
    ProptestConfig { cases, rng_seed: RngSeed::Fixed(1808), failure_persistence: None, ..ProptestConfig::default() }
}

proptest! {
    #![proptest_config(config(350))]
    #[test]
    fn short_inputs_agree(function in function(), start in vec(0..12u64, 0..10), rounds in vec(vec(edit(2), 1..4), 1..25)) {
        agree_throughout(Engine::Incremental, function, &start, &rounds);
        agree_throughout(Engine::Adapton, function, &start, &rounds);
    }
}

proptest! {
    #![proptest_config(config(35))]
    #[test]
    fn long_inputs_agree(function in function(), start in vec(0..12u64, 200..400), rounds in vec(vec(edit(300), 1..4), 10..16)) {
        agree_throughout(Engine::Incremental, function, &start, &rounds);
        agree_throughout(Engine::Adapton, function, &start, &rounds);
    }
}

#[test]
fn the_functions_compute_what_their_names_say() {
    let expected: [(&str, &[u64]); 6] = [
        ("distinct", &[2, 1, 4]),
        ("map", &[3, 2, 3, 5]),
        ("reverse", &[4, 2, 1, 2]),
        ("merge", &[1, 2, 2, 4]),
        ("flip", &[108]),
        ("pipeline", &[5, 3, 2, 3]),
    ];
    for (function, output) in expected {
        let mut subject = Subject::new(Engine::Incremental);
        let root = subject.update(function, &numbered([2, 1, 2, 4]));
        let (result, _) = demand(&mut subject.session, &root);
        assert_eq!(subject.read(&result), output, "{function}");
    }
}

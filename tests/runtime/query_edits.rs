//! Random edits to a graph of query calls and `lazy` thunks, which make and mend cycles. The engines
//! agree with each other on results, graphs and errors, and with a model on results.

use std::sync::LazyLock;

use fungi_host::probes;
use fungi_verify::{Cell, Engine, Error, Graph, Module, Session, Thunk, Value, View};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::edits::config;

const KEYS: u64 = 7;

static MODULE: LazyLock<Module> = LazyLock::new(|| Module::load("tests/runtime/programs/query_graph.fgi").unwrap());

type Rule = (u64, u64, u64, u64);

#[derive(Clone, Debug)]
struct Round {
    edits: Vec<(u64, Rule)>,
    goal: u64,
    /// Whether the goal's `lazy` thunk is forced by the editor, and by another root.
    forces: [bool; 2],
}

fn round() -> impl Strategy<Value = Round> {
    let rule = (0..8_u64, 0..KEYS, 0..KEYS, 0..KEYS);
    (vec((0..KEYS, rule), 0..4), 0..KEYS, any::<[bool; 2]>()).prop_map(|(edits, goal, forces)| Round {
        edits,
        goal,
        forces,
    })
}

fn as_value((operation, a, b, c): Rule) -> Value {
    Value::tuple([operation, a, b, c].map(Value::from))
}

/// `None` on a cycle. `waiting` has the keys whose values are being computed.
fn value(rules: &[Rule], key: u64, waiting: &[u64]) -> Option<u64> {
    if waiting.contains(&key) {
        return None;
    }
    let waiting = [waiting, &[key]].concat();
    let of = |key| value(rules, key, &waiting);
    match rules[key as usize] {
        (0, a, b, _) => Some((of(a)? + of(b)?) % 5),
        (1, a, b, c) => of(if of(a)? % 2 == 0 { b } else { c }),
        (2, a, ..) => of(a).and(of(rules[a as usize].3)).map(|value| value + 1),
        (3, a, ..) => of(a),
        (_, a, ..) => Some(a),
    }
}

struct Subject {
    engine: Engine,
    session: Session,
    rules: Vec<Cell>,
    goal: Cell,
    handed_over: Cell,
    roots: [Thunk; 2],
    /// After each force, its result and the graph of its root.
    seen: Vec<(Result<String, Error>, Option<Graph>)>,
}

impl Subject {
    fn new(engine: Engine, rules: &[Rule]) -> Subject {
        let mut session = Session::new(&MODULE).engine(engine);
        let rules: Vec<Cell> =
            (0..).zip(rules).map(|(key, rule)| session.cell(key, as_value(*rule)).unwrap()).collect();
        let goal = session.cell("goal", 0_u64).unwrap();
        let handed_over = session.cell("handed_over", Value::vector([])).unwrap();
        let inputs = [Value::vector(rules.iter().cloned().map(Value::from)), goal.clone().into()];
        let roots =
            [session.root("first", "goal", inputs), session.root("second", "twice", [handed_over.clone().into()])];
        Subject { engine, session, rules, goal, handed_over, roots: roots.map(Result::unwrap), seen: Vec::new() }
    }

    fn force(&mut self, thunk: &Thunk, root: usize) -> Option<Value> {
        let result = self.session.force(thunk);
        match &result {
            Ok(_) if self.engine == Engine::Incremental => {
                assert!(!probes::fell_back(self.session.last_demand().unwrap()), "it gave up on a run without errors");
            }
            Ok(_) => {}
            Err(error) => assert_eq!(error.code(), "cycle", "{error}"),
        }
        self.seen.push((result.clone().map(|value| value.to_string()), self.session.graph(&self.roots[root])));
        result.ok()
    }

    fn play(&mut self, round: &Round, rules: &[Rule]) {
        round
            .edits
            .iter()
            .for_each(|(key, rule)| self.session.set(&self.rules[*key as usize], as_value(*rule)).unwrap());
        self.session.set(&self.goal, round.goal).unwrap();
        let [first, second] = self.roots.clone();
        let (result, now) = (self.force(&first, 0), value(rules, round.goal, &[]));
        let Some(View::Tuple(parts)) = result.as_ref().map(Value::view) else { return assert_eq!(now, None) };
        assert_eq!(parts[0].to(), now);
        let later = value(rules, rules[round.goal as usize].3, &[]).map(|value| value + 1);
        if round.forces[1] {
            self.session.set(&self.handed_over, Value::vector([parts[1].clone()])).unwrap();
            assert_eq!(self.force(&second, 1).and_then(|sum| sum.to()), later.map(|value| 2 * value));
        }
        if let (true, View::Thunk(thunk)) = (round.forces[0], parts[1].view()) {
            assert_eq!(self.force(&thunk, 0).and_then(|value| value.to()), later);
        }
    }
}

proptest! {
    #![proptest_config(config(60))]
    #[test]
    fn the_engines_agree_as_cycles_come_and_go(rounds in vec(round(), 10..40)) {
        let mut rules: Vec<Rule> = (0..KEYS).map(|key| if key < 2 { (4, key, 0, 0) } else { (0, key - 1, key - 2, 0) }).collect();
        let mut subjects = [Engine::Reference, Engine::Incremental, Engine::Adapton].map(|engine| Subject::new(engine, &rules));
        for round in &rounds {
            round.edits.iter().for_each(|(key, rule)| rules[*key as usize] = *rule);
            let [reference, others @ ..] = subjects.each_mut().map(|subject| {
                subject.play(round, &rules);
                std::mem::take(&mut subject.seen)
            });
            others.iter().for_each(|seen| assert_eq!(*seen, reference));
        }
    }
}

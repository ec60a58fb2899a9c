//! Runs a program on limited fuel, since one that verifies need not end.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use fungi_frontend::core::{ItemId, TermTypes};
use fungi_frontend::{Code, FileId, Program};
use fungi_runtime::{
    Console, Demand, Engine, Error, Fault, Graph, HostFunction, Options, Pointer, Session, Statics, Value, Work,
};
use fungi_sources::Inputs;

use crate::text::{body, groups, is_function, items, tokens};
use crate::verdict::Judgement;

pub const ENGINES: [Engine; 3] = [Engine::Reference, Engine::Incremental, Engine::Adapton];

/// How many bodies of function items and of lazy thunks a run may start.
pub const FUEL: usize = 150;

/// The program, with a call of `spend_fuel` at the start of each of those bodies. To the checker it does nothing.
pub fn load_metered(text: &str) -> Program {
    let metered = |item: String| {
        if !is_function(&item) && !item.starts_with("editor ") {
            return item;
        }
        let mut tokens = tokens(&item);
        let names = groups(&tokens).into_iter().filter(|name| name.start > 1 && tokens[name.start - 2] == "lazy");
        let starts = Vec::from_iter(body(&tokens).map(|body| body.start).into_iter().chain(names.map(|it| it.end + 2)));
        for start in starts {
            if let Some(brace) = tokens.get_mut(start - 1).filter(|token| token.starts_with('{')) {
                *brace = "{ spend_fuel(); ";
            }
        }
        tokens.concat()
    };
    let text: String = items(text).into_iter().map(metered).chain(["fn spend_fuel() reads {} {}".into()]).collect();
    Inputs::of_text("program.fgi", &text).load().program
}

pub fn is_out_of_fuel(fault: &Fault) -> bool {
    fault.message.contains("out of fuel")
}

/// Whether the language allows a verified program to end this way.
pub fn is_allowed(fault: &Fault, program: &Program) -> bool {
    let reasons = [
        "out of fuel",
        "overflow",
        "underflow",
        "by zero",
        "no bit",
        "out of range",
        "cannot be compared",
        "cannot be hashed",
    ];
    let place = fault.labels.first().map_or("", |label| &program.file(label.span.file).source.text[label.span.range()]);
    let is_asked_for = place.starts_with("fail(") || place.starts_with("assert(");
    let has_a_reason = is_asked_for || reasons.iter().any(|reason| fault.message.contains(reason));
    fault.code == Code::Cycle || fault.code == Code::Runtime && has_a_reason
}

#[derive(Default)]
struct Transcript {
    printed: Vec<String>,
    work: Work,
}

impl Console for Transcript {
    fn print(&mut self, value: &Value) -> Result<(), String> {
        self.printed.push(value.to_string());
        Ok(())
    }

    fn demanded(&mut self, _: &Session, demand: Demand) {
        self.work = demand.work;
    }
}

/// What an engine did when the editor forced a thunk.
pub struct Observed {
    pub result: Result<Value, Error>,
    pub graph: Graph,
    pub work: Work,
    pub fuel: usize,
}

pub struct Runner {
    statics: Arc<Statics>,
    /// `spend_fuel`.
    pub meter: ItemId,
    fuel_left: Arc<AtomicUsize>,
}

impl Runner {
    /// `program` is from [`load_metered`].
    pub fn new(program: Program, judgement: &Judgement) -> Runner {
        let fuel_left = Arc::new(AtomicUsize::new(0));
        let tank = fuel_left.clone();
        let spend: HostFunction = Arc::new(move |_| {
            let spent = tank.fetch_update(Ordering::Relaxed, Ordering::Relaxed, |left| left.checked_sub(1));
            spent.map(|_| Value::Unit).map_err(|_| "out of fuel".to_owned())
        });
        let meter = program.function_named(FileId(0), "spend_fuel").expect("the program is metered");
        let statics = Statics {
            program,
            term_types: judgement.items.iter().map(|checked| &checked.term_types).collect(),
            environments: Default::default(),
            host_functions: [(meter, spend)].into_iter().collect(),
        };
        Runner { statics: Arc::new(statics), meter, fuel_left }
    }

    /// What a function without parameters returns.
    pub fn value_of(text: &str, function: &str) -> Value {
        let program = load_metered(text);
        let judgement = Judgement::of(&program);
        let runner = Runner::new(program, &judgement);
        let function = runner.program().function_named(FileId(0), function).expect("it is defined");
        runner.call(function, Engine::Reference).0.expect("it returns")
    }

    pub fn program(&self) -> &Program {
        &self.statics.program
    }

    pub fn term_types(&self) -> &TermTypes {
        &self.statics.term_types
    }

    /// It trusts its inputs, so that the run-time input check can hide nothing.
    pub fn session(&self) -> Session {
        Session::new(self.statics.clone(), Options { engine: Engine::Reference, prover: None })
    }

    /// An incremental engine that meets an error runs everything again, so it gets fuel to spare.
    fn refuel(&self, engine: Engine) -> usize {
        let fuel = if engine == Engine::Reference { FUEL } else { 20 * FUEL };
        self.fuel_left.store(fuel, Ordering::Relaxed);
        fuel
    }

    /// Calls a function without parameters in a session of its own. Also gives what it prints.
    pub fn call(&self, function: ItemId, engine: Engine) -> (Result<Value, Error>, Vec<String>) {
        let (mut session, mut transcript) = (self.session(), Transcript::default());
        session.options.engine = engine;
        self.refuel(engine);
        (session.call(&session.function(function), Vec::new(), &mut transcript), transcript.printed)
    }

    /// Forces `thunk`, which is `root` or in its result.
    pub fn force(&self, session: &mut Session, root: &Pointer, thunk: &Pointer, engine: Engine) -> Observed {
        let (fuel, mut transcript) = (self.refuel(engine), Transcript::default());
        let result = session.force(thunk, &mut transcript);
        let graph = session.graph(root).expect("it is a root");
        Observed { result, graph, work: transcript.work, fuel: fuel - self.fuel_left.load(Ordering::Relaxed) }
    }
}

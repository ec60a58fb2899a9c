//! Runs a program on limited fuel, since one that verifies need not end.

use std::sync::Arc;
use std::sync::atomic::{AtomicI64, Ordering};

use fungi_frontend::core::ItemId;
use fungi_frontend::{Code, FileId, Program};
use fungi_runtime::{Console, Demand, Engine, Error, Fault, HostFunction, Options, Pointer, Session, Statics, Value};
use fungi_sources::Inputs;

use crate::text::{body, items, replaced, tokens};
use crate::verdict::Judgement;

/// How many calls of function items a run may make.
const FUEL: i64 = 150;

/// The program, with a call of `spend_fuel` at the start of each function. To the checker it does nothing.
pub fn load_metered(text: &str) -> Program {
    let metered = |item: String| {
        let tokens = tokens(&item);
        match body(&tokens).filter(|_| item.starts_with("fn ") || item.starts_with("editor ")) {
            Some(body) => replaced(&tokens, body.start..body.start, "spend_fuel(); "),
            None => item,
        }
    };
    let text: String = items(text).into_iter().map(metered).chain(["fn spend_fuel() reads {} {}".into()]).collect();
    Inputs::of_text("program.fgi", &text).load().program
}

/// Whether the language allows a verified program to end this way.
pub fn is_allowed(fault: &Fault) -> bool {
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
    fault.code == Code::Runtime && reasons.iter().any(|reason| fault.message.contains(reason))
}

#[derive(Default)]
struct LastDemand(Option<Demand>);

impl Console for LastDemand {
    fn print(&mut self, _: &Value) -> Result<(), String> {
        Ok(())
    }

    fn demanded(&mut self, _: &Session, demand: Demand) {
        self.0 = Some(demand);
    }
}

pub struct Runner {
    statics: Arc<Statics>,
    fuel: Arc<AtomicI64>,
}

impl Runner {
    /// `program` is from [`load_metered`].
    pub fn new(program: Program, judgement: &Judgement) -> Runner {
        let fuel = Arc::new(AtomicI64::new(0));
        let tank = fuel.clone();
        let spend: HostFunction = Arc::new(move |_| match tank.fetch_sub(1, Ordering::Relaxed) {
            1.. => Ok(Value::Unit),
            _ => Err("out of fuel".to_owned()),
        });
        let meter = program.function_named(FileId(0), "spend_fuel").expect("the program is metered");
        let statics = Statics {
            program,
            term_types: judgement.items.iter().map(|checked| &checked.term_types).collect(),
            environments: Default::default(),
            host_functions: [(meter, spend)].into_iter().collect(),
        };
        Runner { statics: Arc::new(statics), fuel }
    }

    /// What a function without parameters returns.
    pub fn value_of(text: &str, function: &str) -> Value {
        let program = load_metered(text);
        let judgement = Judgement::of(&program);
        let runner = Runner::new(program, &judgement);
        runner.call(runner.program().function_named(FileId(0), function).expect("it is defined")).expect("it returns")
    }

    pub fn program(&self) -> &Program {
        &self.statics.program
    }

    /// It trusts its inputs, so that the run-time input check can hide nothing.
    pub fn session(&self) -> Session {
        Session::new(self.statics.clone(), Options { engine: Engine::Reference, prover: None })
    }

    /// Calls a function without parameters in a session of its own.
    pub fn call(&self, function: ItemId) -> Result<Value, Error> {
        let mut session = self.session();
        self.fuel.store(FUEL, Ordering::Relaxed);
        session.call(&session.function(function), Vec::new(), &mut LastDemand::default())
    }

    /// An incremental engine that meets an error runs everything again, so it gets fuel to spare.
    pub fn force(
        &self,
        session: &mut Session,
        thunk: &Pointer,
        engine: Engine,
    ) -> (Result<Value, Error>, Option<Demand>) {
        self.fuel.store(if engine == Engine::Reference { FUEL } else { 20 * FUEL }, Ordering::Relaxed);
        let mut last = LastDemand::default();
        (session.force(thunk, &mut last), last.0)
    }
}

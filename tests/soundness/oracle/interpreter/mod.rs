//! A second meaning for checked code, which the engines are held to.
//!
//! It walks the core terms, has values of its own, and finds a cell, a thunk or a query call by going
//! through a list. Nothing is hashed, and nothing is kept from one run to the next.

mod mentions;
mod primitives;
mod terms;
mod values;

use std::rc::Rc;

use fungi_frontend::Program;
use fungi_frontend::core::{ItemId, TermTypes};
use fungi_runtime::{Access, Session, Tag, Value};

use super::runner::{FUEL, Runner};
use super::sets::symbol;
use terms::applied;
pub use values::{Call, Form, Owner, Place, Val};
use values::{Closure, Scope, hole};

/// The position of the root's call among the nodes.
pub const ROOT: usize = 0;

#[derive(Clone, Debug, PartialEq)]
pub enum Stop {
    OutOfFuel,
    /// One that the language allows, such as an overflow.
    Error,
    Clash(String),
    /// The nodes on it, from the one that was needed again.
    Cycle(Vec<usize>),
    Stuck,
    Unsupported,
}

pub type Outcome<'p> = Result<Val<'p>, Stop>;

#[derive(Clone, PartialEq)]
pub enum Contents<'p> {
    Cell(Val<'p>),
    Thunk { body: Rc<Closure<'p>>, scope: Scope<'p>, is_lazy: bool },
    Query(Rc<Call<'p>>),
    Root(Rc<Call<'p>>),
}

#[derive(Clone)]
pub struct Node<'p> {
    pub place: Place<'p>,
    pub contents: Contents<'p>,
    /// What its body did when it last ran, to the nodes at these positions.
    pub log: Vec<(Access, usize)>,
    /// What that run spent, without the thunks and queries that it used.
    pub fuel: usize,
    pub result: Option<Val<'p>>,
    /// It is a plain thunk that wrote, so a second force would clash. That matters to those that force it.
    is_writer: bool,
    /// It was written while a lazy body ran, so the write was charged earlier.
    pub is_reserved: bool,
}

#[derive(Clone)]
pub struct Interpreter<'p> {
    pub program: &'p Program,
    term_types: &'p TermTypes,
    meter: ItemId,
    pub nodes: Vec<Node<'p>>,
    /// Innermost last.
    running: Vec<usize>,
    /// The accesses of the whole run, in order.
    pub history: Vec<(Access, usize)>,
    /// What the latest demand spent.
    pub fuel: usize,
    /// How often a query call, and a lazy thunk, gave a result that it had already.
    pub shared_calls: usize,
    pub shared_thunks: usize,
}

impl<'p> Interpreter<'p> {
    /// Copies the arguments, and the cells that they lead to.
    pub fn new(runner: &'p Runner, session: &Session, function: ItemId, args: &[Value]) -> Interpreter<'p> {
        let (program, term_types, meter) = (runner.program(), runner.term_types(), runner.meter);
        let (nodes, running, history, fuel, shared_calls, shared_thunks) = Default::default();
        let mut this =
            Interpreter { program, term_types, meter, nodes, running, history, fuel, shared_calls, shared_thunks };
        this.add(Place { name: symbol("?root"), owner: Owner::Root }, Contents::Cell(Val::unit()));
        let args = args.iter().map(|arg| this.imported(arg, session)).collect();
        this.nodes[ROOT].contents = Contents::Root(Rc::new(Call { function, args }));
        this
    }

    fn imported(&mut self, value: &Value, session: &Session) -> Val<'p> {
        if let Some((form, parts)) = parts(value) {
            return Val::Compound(form, parts.iter().map(|part| self.imported(part, session)).collect());
        }
        let Value::Cell(pointer) = value else { return scalar(value).expect("the editor makes no code") };
        let place = Place { name: pointer.name.clone(), owner: Owner::Editor(pointer.clone()) };
        if self.find(&place).is_none() {
            let node = self.add(place.clone(), Contents::Cell(Val::unit()));
            let contents = session.get(pointer, None).expect("the editor made it");
            self.nodes[node].contents = Contents::Cell(self.imported(&contents, session));
        }
        Val::Cell(place)
    }

    pub fn find(&self, place: &Place<'p>) -> Option<usize> {
        self.nodes.iter().position(|node| node.place == *place)
    }

    fn add(&mut self, place: Place<'p>, contents: Contents<'p>) -> usize {
        self.nodes.push(Node {
            place,
            contents,
            log: Vec::new(),
            fuel: 0,
            result: None,
            is_writer: false,
            is_reserved: false,
        });
        self.nodes.len() - 1
    }

    /// The editor forces a node. For the editor, any thunk runs at most once.
    pub fn demand(&mut self, node: usize) -> Outcome<'p> {
        self.fuel = 0;
        self.nodes[node].result.clone().map_or_else(|| self.run(node), Ok)
    }

    /// Runs up to `most` lazy bodies that nothing has forced. Their writes were charged, so this must be safe.
    pub fn force_the_rest(&mut self, most: usize) -> Result<(), Stop> {
        for _ in 0..most {
            let Some(node) = self.unforced_lazy() else { break };
            self.demand(node)?;
        }
        Ok(())
    }

    pub fn unforced_lazy(&self) -> Option<usize> {
        self.nodes.iter().position(|node| node.is_lazy() && node.result.is_none())
    }

    fn current(&mut self) -> &mut Node<'p> {
        &mut self.nodes[*self.running.last().expect("a body is running")]
    }

    fn record(&mut self, access: Access, node: usize) {
        self.current().log.push((access, node));
        self.history.push((access, node));
    }

    fn spend_fuel(&mut self) -> Outcome<'p> {
        if self.fuel == FUEL {
            return Err(Stop::OutOfFuel);
        }
        self.fuel += 1;
        self.current().fuel += 1;
        Ok(Val::unit())
    }

    fn write(&mut self, place: Place<'p>, contents: Contents<'p>) -> Result<Place<'p>, Stop> {
        if self.find(&place).is_some() {
            return Err(Stop::Clash(format!("{} is written twice", place.name)));
        }
        let node = self.add(place.clone(), contents);
        self.nodes[node].is_reserved = self.running.iter().any(|running| self.nodes[*running].is_lazy());
        self.record(Access::Write, node);
        Ok(place)
    }

    fn get(&mut self, place: &Place<'p>) -> Outcome<'p> {
        let node = self.find(place).ok_or(Stop::Stuck)?;
        self.record(Access::Read, node);
        self.nodes[node].value().cloned().ok_or(Stop::Stuck)
    }

    /// A plain thunk runs each time.
    fn force(&mut self, place: &Place<'p>) -> Outcome<'p> {
        let node = self.find(place).ok_or(Stop::Stuck)?;
        self.record(Access::Force, node);
        let known = self.nodes[node].result.clone().filter(|_| self.nodes[node].is_lazy());
        self.shared_thunks += usize::from(known.is_some());
        known.map_or_else(|| self.run(node), Ok)
    }

    fn query(&mut self, call: Call<'p>) -> Outcome<'p> {
        let call = Rc::new(call);
        let place = Place { name: symbol("?call"), owner: Owner::Query(call.clone()) };
        let node = self.find(&place).unwrap_or_else(|| self.add(place, Contents::Query(call)));
        self.record(Access::Force, node);
        let known = self.nodes[node].result.clone();
        self.shared_calls += usize::from(known.is_some());
        known.map_or_else(|| self.run(node), Ok)
    }

    fn run(&mut self, node: usize) -> Outcome<'p> {
        if let Some(start) = self.running.iter().position(|running| *running == node) {
            return Err(Stop::Cycle(self.running[start..].to_vec()));
        }
        self.running.push(node);
        (self.current().log, self.current().fuel) = (Vec::new(), 0);
        let outermost = |owner| Scope { owner, steps: Vec::new() };
        let result = match self.current().contents.clone() {
            Contents::Cell(_) => Err(Stop::Stuck),
            Contents::Thunk { body, scope, .. } => self.apply(Val::Closure(body), Vec::new(), &scope),
            Contents::Query(call) => self.body(&call, &outermost(Owner::Query(call.clone()))),
            Contents::Root(call) => self.apply(Val::Item(call.function), call.args.clone(), &outermost(Owner::Root)),
        };
        let writes = |&(access, target): &(Access, usize)| access == Access::Write || self.nodes[target].is_writer;
        let is_plain = matches!(self.nodes[node].contents, Contents::Thunk { is_lazy: false, .. });
        self.current().is_writer = is_plain && self.nodes[node].log.iter().any(writes);
        self.current().result = result.clone().ok();
        self.running.pop();
        result
    }

    /// Whether a node ran in `earlier` too, with the same body, and saw the same there. Then it need not run again.
    pub fn is_unchanged(&self, node: &Node<'p>, earlier: &Interpreter<'p>) -> bool {
        let sees_the_same = |(now, before): (&(Access, usize), &(Access, usize))| {
            let (target, old) = (&self.nodes[now.1], &earlier.nodes[before.1]);
            now.0 == Access::Write || target.value() == old.value() && target.is_writer == old.is_writer
        };
        earlier.find(&node.place).map(|old| &earlier.nodes[old]).is_some_and(|old| {
            old.result.is_some() && old.contents == node.contents && node.log.iter().zip(&old.log).all(sees_the_same)
        })
    }
}

impl<'p> Node<'p> {
    fn is_lazy(&self) -> bool {
        matches!(self.contents, Contents::Thunk { is_lazy: true, .. })
    }

    /// A cell's contents, or a body's result.
    pub fn value(&self) -> Option<&Val<'p>> {
        if let Contents::Cell(value) = &self.contents { Some(value) } else { self.result.as_ref() }
    }
}

/// A runtime value that has no parts and leads nowhere.
pub fn scalar<'p>(value: &Value) -> Option<Val<'p>> {
    Some(match value {
        Value::Nat(number) => Val::Nat(*number),
        Value::Int(number) => Val::Int(*number),
        Value::Float(number) => Val::float((*number).into()),
        Value::Bool(truth) => Val::Bool((*truth).into()),
        Value::Str(text) => Val::Str((**text).into()),
        Value::Name(name) => Val::Name(name.clone()),
        Value::NameFunction(function) => Val::NameFunction(applied(&function.to_index()?, &[hole()]).ok()?),
        _ => return None,
    })
}

pub fn parts(value: &Value) -> Option<(Form, Vec<Value>)> {
    match value {
        Value::Unit => Some((Form::Tuple, Vec::new())),
        Value::Vector(vector) => Some((Form::Vector, vector.iter().collect())),
        Value::Compound(compound) => {
            let form = match &compound.tag {
                Tag::Tuple => Form::Tuple,
                Tag::Side(side) => Form::Side(*side),
                Tag::Constructor(constructor) => Form::Constructor(constructor.id),
            };
            Some((form, compound.fields.to_vec()))
        }
        _ => None,
    }
}

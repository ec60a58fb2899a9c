//! One call of a verified function, on both engines, followed by edits.

use fungi_frontend::Code;
use fungi_frontend::core::{FnType, ItemId};
use fungi_runtime::{Engine, Error, Graph, Name, Pointer, Session, Value};

use super::inputs::Inputs;
use super::promise::check_accesses;
use super::runner::{Runner, is_allowed};
use super::sets::{Model, symbol};
use super::typing::{Misfit, Typing};
use super::{Failure, Violation};
use crate::dice::Dice;
use crate::reach::Runs;

/// How many sets of arguments are drawn to find one of the declared types.
const DRAWS: usize = 4;

/// How far into a lazy result the editor goes.
const MAX_DEMANDS: usize = 3;

pub struct Trial<'a> {
    runner: &'a Runner,
    function: ItemId,
    signature: &'a FnType,
    session: Session,
    inputs: Inputs<'a>,
    args: Vec<Value>,
    model: Model,
    /// What the editor has done, for a failure to show.
    history: Vec<String>,
}

impl<'a> Trial<'a> {
    /// `None` if it finds no arguments of the declared types.
    pub fn draw(runner: &'a Runner, function: ItemId, tags: &'a [Name], dice: &'a mut Dice) -> Option<Trial<'a>> {
        let signature = runner.program().function(function).signature.as_function()?;
        let (mut session, mut inputs) = (runner.session(), Inputs::new(runner.program(), tags, dice));
        let (args, model) = (0..DRAWS).find_map(|_| {
            inputs.start_over();
            let args = inputs.values(&mut session, &signature.params, 0)?;
            let model = Typing::new(runner.program(), &session, Model::default()).arguments(signature, &args)?;
            Some((args, model))
        })?;
        Some(Trial { runner, function, signature, session, inputs, args, model, history: Vec::new() })
    }

    /// With any `rounds` of edits, both incremental engines must agree before them and after each.
    pub fn run(mut self, rounds: usize, runs: &mut Runs) -> Result<(), Failure> {
        self.rounds(rounds, runs).map_err(|failure| {
            let name = &self.runner.program().item(self.function).name;
            let args: Vec<String> = self.args.iter().map(Value::to_string).collect();
            let cells = self.inputs.cells().map(|cell| format!("{} holds {}", cell.name, self.contents(cell)));
            let story: Vec<String> = self.history.iter().cloned().chain(cells).collect();
            let detail = format!("{}\nin {name}({})\n{}", failure.detail, args.join(", "), story.join("\n"));
            failure.violation.because(detail.trim_end())
        })
    }

    fn rounds(&mut self, rounds: usize, runs: &mut Runs) -> Result<(), Failure> {
        let reference = self.root("?reference", Engine::Reference);
        let others = [("?incremental", Engine::Incremental), ("?adapton", Engine::Adapton)]
            .map(|(name, engine)| self.root(name, engine));
        for round in 0..=rounds {
            if round > 0 && !self.edit() {
                continue;
            }
            let (result, _) = self.runner.force(&mut self.session, &reference, Engine::Reference);
            self.check_promise(&reference, &result, runs)?;
            if rounds > 0 {
                others.iter().try_for_each(|other| self.check_agreement([&reference, other], runs))?;
                runs.after_edits += usize::from(round > 0 && result.is_ok());
            }
        }
        Ok(())
    }

    fn root(&mut self, name: &str, engine: Engine) -> Pointer {
        self.session.options.engine = engine;
        self.session.archivist(symbol(name), self.function, self.args.clone(), None).expect("the name is new")
    }

    fn contents(&self, cell: &Pointer) -> Value {
        self.session.get(cell, None).expect("the editor made it")
    }

    fn set(&mut self, cell: &Pointer, contents: Value) {
        self.session.set(cell, contents, None).expect("the editor made it");
    }

    fn graph(&self, root: &Pointer) -> Graph {
        self.session.graph(root).expect("it is a root")
    }

    /// Makes up to two edits that keep the arguments' types, and says whether it made any.
    fn edit(&mut self) -> bool {
        let before = self.history.len();
        for _ in 0..2 {
            let Some((cell, contents)) = self.inputs.edit(&mut self.session) else { continue };
            let old = self.contents(&cell);
            self.set(&cell, contents.clone());
            let typing = Typing::new(self.runner.program(), &self.session, Model::default());
            match typing.arguments(self.signature, &self.args).filter(|_| contents != old) {
                Some(model) => {
                    self.model = model;
                    self.history.push(format!("after {} went from {old} to {contents}", cell.name));
                }
                None => self.set(&cell, old),
            }
        }
        self.history.len() > before
    }

    fn check_promise(&self, root: &Pointer, result: &Result<Value, Error>, runs: &mut Runs) -> Result<(), Failure> {
        let value = match result {
            Ok(value) => value,
            Err(fault) if is_allowed(fault) => {
                runs.stopped += 1;
                return Ok(());
            }
            Err(fault) if fault.code == Code::Clash => return Err(Violation::Clash.because(&fault.message)),
            Err(fault) => return Err(Violation::Stuck.because(&fault.message)),
        };
        let are_sets_certain = check_accesses(&self.graph(root), self.signature, &self.model)?;
        let mut typing = Typing::new(self.runner.program(), &self.session, self.model.clone());
        match typing.value(value, &self.signature.result) {
            Err(Misfit::Wrong(why)) => return Err(Violation::MistypedResult.because(format!("{value}: {why}"))),
            Ok(()) if are_sets_certain => runs.fully_checked += 1,
            _ => runs.partly_checked += 1,
        }
        Ok(())
    }

    /// Compares the roots, and then the thunks in their results.
    fn check_agreement(&mut self, roots: [&Pointer; 2], runs: &mut Runs) -> Result<(), Failure> {
        let (first, _) = self.runner.force(&mut self.session, roots[0], Engine::Reference);
        let (mut expected, mut thunk) = (first, roots[1].clone());
        for _ in 0..=MAX_DEMANDS {
            if expected.as_ref().is_err_and(|fault| fault.message.contains("out of fuel")) {
                break;
            }
            let (found, demand) = self.runner.force(&mut self.session, &thunk, Engine::Incremental);
            let [wanted, got] = [(&expected, roots[0]), (&found, roots[1])].map(|(result, root)| match result {
                Ok(value) => format!("{value}\n{}", outline(&self.graph(root))),
                Err(fault) => fault.message.clone(),
            });
            if wanted != got {
                return Err(Violation::EnginesDiffer.because(format!("from scratch: {wanted}\nincrementally: {got}")));
            }
            let (Ok(wanted), Ok(got), Some(demand)) = (&expected, &found, demand) else { break };
            if demand.work.fell_back {
                return Err(Violation::FellBack.because("the incremental engine gave up on a run without errors"));
            }
            runs.reused_thunks += demand.work.reused;
            let (Some(wanted), Some(got)) = (first_thunk(wanted), first_thunk(got)) else { break };
            (expected, thunk) = (self.runner.force(&mut self.session, &wanted, Engine::Reference).0, got);
        }
        Ok(())
    }
}

fn first_thunk(value: &Value) -> Option<Pointer> {
    match value {
        Value::Thunk(pointer) => Some(pointer.clone()),
        Value::Compound(compound) => compound.fields.iter().find_map(first_thunk),
        _ => None,
    }
}

/// All but the root's own name.
fn outline(graph: &Graph) -> String {
    let nodes = graph.nodes[1..].iter().map(|node| format!("\n  {} {:?} {:?}", node.name, node.value, node.accesses));
    format!("  root {:?}{}", graph.nodes[0].accesses, nodes.collect::<String>())
}

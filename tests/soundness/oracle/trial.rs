//! One call of a verified function, on the interpreter and the engines, followed by edits.

use fungi_frontend::Code;
use fungi_frontend::core::{FnType, ItemId};
use fungi_runtime::{Engine, Error, Name, Pointer, Session, Value};

use super::comparison::{check_agreement, check_run, check_work};
use super::inputs::Inputs;
use super::interpreter::{Interpreter, ROOT, Stop};
use super::promise::check_accesses;
use super::runner::{ENGINES, Runner, is_allowed, is_out_of_fuel};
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
    /// The root's run in the round before, if that round met no error.
    earlier: Option<Interpreter<'a>>,
    had_cycle: bool,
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
        let (history, earlier, had_cycle) = Default::default();
        Some(Trial { runner, function, signature, session, inputs, args, model, history, earlier, had_cycle })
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
        let engines = if rounds > 0 { &ENGINES[..] } else { &ENGINES[..1] };
        let roots: Vec<Pointer> = engines.iter().map(|engine| self.root(*engine)).collect();
        self.round(&roots, runs)?;
        for _ in 0..rounds {
            if self.edit() {
                runs.after_edits += usize::from(self.round(&roots, runs)?);
            }
        }
        Ok(())
    }

    fn root(&mut self, engine: Engine) -> Pointer {
        self.session.options.engine = engine;
        let name = symbol(&format!("?{engine:?}"));
        self.session.archivist(name, self.function, self.args.clone(), None).expect("the name is new")
    }

    /// Forces the roots, one for each engine, and then the thunks in their results. Says whether the roots returned.
    fn round(&mut self, roots: &[Pointer], runs: &mut Runs) -> Result<bool, Failure> {
        let mut interpreter = Interpreter::new(self.runner, &self.session, self.function, &self.args);
        let (mut thunks, mut demanded, mut next) = (roots.to_vec(), vec![ROOT], Some(ROOT));
        let earlier = self.earlier.take();
        for demand in 0..=MAX_DEMANDS {
            let expected = next.map_or(Err(Stop::Unsupported), |node| interpreter.demand(node));
            let interpreted = (expected != Err(Stop::Unsupported)).then_some(&interpreter);
            let reference = self.runner.force(&mut self.session, &roots[0], &thunks[0], Engine::Reference);
            if demand == 0 {
                self.check_promise(&reference.result, interpreted.filter(|_| expected.is_ok()), runs)?;
                self.earlier = interpreted.filter(|_| roots.len() > 1).cloned();
            }
            interpreted.map_or(Ok(()), |interpreter| check_run(interpreter, &demanded, &expected, &reference))?;
            let mut results = vec![reference.result.clone()];
            let is_endless = reference.result.as_ref().is_err_and(|fault| is_out_of_fuel(fault));
            for position in (1..roots.len()).filter(|_| !is_endless) {
                let engine = ENGINES[position];
                let found = self.runner.force(&mut self.session, &roots[position], &thunks[position], engine);
                check_agreement(&reference, &found)?;
                if found.result.is_ok() && found.work.fell_back {
                    return Err(Violation::FellBack.because(format!("{engine:?} gave up on a run without errors")));
                }
                if let (Some(interpreter), Ok(_), 0) = (interpreted, &found.result, demand) {
                    check_work(interpreter, earlier.as_ref().filter(|_| engine == Engine::Incremental), &found)?;
                }
                runs.reused_thunks += found.work.reused;
                results.push(found.result);
            }
            let Ok(values) = results.into_iter().collect::<Result<Vec<Value>, Error>>() else {
                self.earlier = None;
                return Ok(demand > 0);
            };
            let Some(inner) = values.iter().map(first_thunk).collect() else { break };
            thunks = inner;
            next = expected.ok().and_then(|value| interpreter.find(value.first_thunk()?));
            demanded.extend(next.filter(|node| interpreter.nodes[*node].result.is_none()));
        }
        Ok(true)
    }

    fn contents(&self, cell: &Pointer) -> Value {
        self.session.get(cell, None).expect("the editor made it")
    }

    fn set(&mut self, cell: &Pointer, contents: Value) {
        self.session.set(cell, contents, None).expect("the editor made it");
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

    fn check_promise(
        &mut self,
        result: &Result<Value, Error>,
        run: Option<&Interpreter>,
        runs: &mut Runs,
    ) -> Result<(), Failure> {
        let has_cycle = result.as_ref().is_err_and(|fault| fault.code == Code::Cycle);
        runs.mended_cycles += usize::from(std::mem::replace(&mut self.had_cycle, has_cycle) && result.is_ok());
        let value = match result {
            Ok(value) => value,
            Err(fault) if is_allowed(fault, self.runner.program()) => {
                *if has_cycle { &mut runs.cycles } else { &mut runs.stopped } += 1;
                return Ok(());
            }
            Err(fault) if fault.code == Code::Clash => return Err(Violation::Clash.because(&fault.message)),
            Err(fault) => return Err(Violation::Stuck.because(&fault.message)),
        };
        runs.shared_calls += run.map_or(0, |run| run.shared_calls);
        runs.shared_thunks += run.map_or(0, |run| run.shared_thunks);
        let are_sets_certain = run.map_or(Ok(false), |run| check_accesses(run, self.signature, &self.model))?;
        let mut typing = Typing::new(self.runner.program(), &self.session, self.model.clone());
        match typing.value(value, &self.signature.result) {
            Err(Misfit::Wrong(why)) => return Err(Violation::MistypedResult.because(format!("{value}: {why}"))),
            Ok(()) if are_sets_certain => runs.fully_checked += 1,
            _ => runs.partly_checked += 1,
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

//! The editor, for a host program.

use std::io::Write;

use fungi_runtime::{Console, Options, Questions};

use crate::{Cell, Demand, Error, Graph, Module, Name, Thunk, Value};

/// What runs the roots.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// Reuses what an edit does not affect.
    #[default]
    Incremental,
    /// Runs everything on every demand.
    Reference,
    /// Reuses work as `Incremental` does, on the `adapton` crate's dependency graph. It is slower, and is there to compare with.
    Adapton,
}

/// Input cells, and roots that compute from them.
///
/// A session and its values stay on the thread that made them. It remains usable after any error.
pub struct Session {
    module: Module,
    pub(crate) inner: fungi_runtime::Session,
    recorder: Recorder,
}

#[derive(Default)]
struct Recorder(Option<Demand>);

impl Console for Recorder {
    fn print(&mut self, value: &fungi_runtime::Value) -> Result<(), String> {
        writeln!(std::io::stdout(), "{value}").map_err(|error| format!("cannot print: {error}"))
    }

    fn demanded(&mut self, _: &fungi_runtime::Session, demand: fungi_runtime::Demand) {
        self.0 = Some(demand.into());
    }
}

impl Session {
    /// A session on the incremental engine that checks its inputs.
    pub fn new(module: &Module) -> Session {
        let options = Options {
            engine: fungi_runtime::Engine::Incremental,
            prover: Some(Questions::new(module.verifier.prover())),
        };
        Session {
            module: module.clone(),
            inner: fungi_runtime::Session::new(module.statics.clone(), options),
            recorder: Recorder::default(),
        }
    }

    /// Chooses the engine for the roots that are made from now on.
    pub fn engine(mut self, engine: Engine) -> Session {
        self.inner.options.engine = match engine {
            Engine::Incremental => fungi_runtime::Engine::Incremental,
            Engine::Adapton => fungi_runtime::Engine::Adapton,
            Engine::Reference => fungi_runtime::Engine::Reference,
        };
        self
    }

    /// Stops checking inputs against their indexed types, like `--trust-inputs`. Then a bad
    /// input shows as a `clash` or `runtime` error, or not at all.
    pub fn trust_inputs(mut self) -> Session {
        self.inner.options.prover = None;
        self
    }

    /// Bounds each [`Session::force`] and [`Session::call`], like `--max-steps`. A step is a call or a force in
    /// Fungi code, and one too many is a `limit` error. Without a bound, a loop that does not end runs for ever.
    pub fn max_steps(mut self, steps: u64) -> Session {
        self.inner.max_steps(steps);
        self
    }

    fn located<T>(&self, result: Result<T, fungi_runtime::Error>) -> Result<T, Error> {
        result.map_err(|fault| Error::of_fault(&fault, &self.module.sources))
    }

    /// Makes an input cell. The session's cells and roots must all have different names.
    pub fn cell(&mut self, name: impl Into<Name>, value: impl Into<Value>) -> Result<Cell, Error> {
        let cell = self.inner.cell(name.into().into_written(), value.into().0, None);
        self.located(cell).map(Cell)
    }

    /// Edits a cell that the editor made.
    pub fn set(&mut self, cell: &Cell, value: impl Into<Value>) -> Result<(), Error> {
        let done = self.inner.set(&cell.0, value.into().0, None);
        self.located(done)
    }

    /// Reads a cell. One that a root allocated holds what the root's latest run put there.
    pub fn get(&self, cell: &Cell) -> Result<Value, Error> {
        self.located(self.inner.get(&cell.0, None)).map(Value)
    }

    /// A function item as a value, to pass as an argument.
    pub fn function(&self, name: &str) -> Result<Value, Error> {
        Ok(Value(self.inner.function(self.module.function(name)?)))
    }

    /// Makes a root that calls a checked function, like `archivist[name] function(args)`. Nothing runs until it is forced.
    pub fn root(
        &mut self,
        name: impl Into<Name>,
        function: &str,
        args: impl IntoIterator<Item = Value>,
    ) -> Result<Thunk, Error> {
        let id = self.module.function(function)?;
        if self.module.statics.program.function(id).is_editor {
            return Err(Error::new(
                "type",
                format!("`{function}` is an editor function, and only a checked one can be a root"),
            ));
        }
        let root =
            self.inner.archivist(name.into().into_written(), id, args.into_iter().map(|arg| arg.0).collect(), None);
        self.located(root).map(Thunk)
    }

    /// Brings a root, or a thunk in a result, up to date with the edits so far, and gives its value.
    pub fn force(&mut self, thunk: &Thunk) -> Result<Value, Error> {
        let result = self.inner.force(&thunk.0, &mut self.recorder);
        self.located(result).map(Value)
    }

    /// Calls a checked or editor function once, with nothing to reuse. `print` writes to standard output.
    pub fn call(&mut self, function: &str, args: impl IntoIterator<Item = Value>) -> Result<Value, Error> {
        let callee = self.function(function)?.0;
        let result = self.inner.call(&callee, args.into_iter().map(|arg| arg.0).collect(), &mut self.recorder);
        self.located(result).map(Value)
    }

    /// What the latest force of a root, or of a thunk in a root's result, did.
    pub fn last_demand(&self) -> Option<&Demand> {
        self.recorder.0.as_ref()
    }

    /// The cells and thunks of a root's latest run, or `None` for a thunk that is not a root.
    pub fn graph(&self, root: &Thunk) -> Option<Graph> {
        self.inner.graph(&root.0).map(Graph::from)
    }
}

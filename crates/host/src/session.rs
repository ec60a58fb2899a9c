//! The editor, for a host program.

use std::io::Write;

use fungi_runtime::{Console, FileAccess, Options, Questions};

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
    outside: Outside,
}

#[derive(Default)]
struct Outside {
    last_demand: Option<Demand>,
    args: Vec<String>,
    files: Option<FileAccess>,
}

impl Console for Outside {
    fn print(&mut self, value: &fungi_runtime::Value) -> Result<(), String> {
        writeln!(std::io::stdout(), "{value}").map_err(|error| format!("cannot print: {error}"))
    }

    fn write(&mut self, text: &str) -> Result<(), String> {
        let mut stdout = std::io::stdout().lock();
        stdout
            .write_all(text.as_bytes())
            .and_then(|()| stdout.flush())
            .map_err(|error| format!("cannot write: {error}"))
    }

    fn args(&self) -> &[String] {
        &self.args
    }

    fn files(&self) -> Option<FileAccess> {
        self.files
    }

    fn demanded(&mut self, _: &fungi_runtime::Session, demand: fungi_runtime::Demand) {
        self.last_demand = Some(demand.into());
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
            outside: Outside::default(),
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

    /// Lets editor functions use `read_file` and `write_file`, on any path that this process may.
    /// Without it, each is a `runtime` error.
    pub fn allow_files(mut self) -> Session {
        self.outside.files = Some(FileAccess { read: fungi_sources::read_text, write: fungi_sources::write_text });
        self
    }

    /// Sets what `args()` gives to editor functions. By default it gives nothing.
    pub fn args(mut self, args: impl IntoIterator<Item = impl Into<String>>) -> Session {
        self.outside.args = args.into_iter().map(Into::into).collect();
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

    /// Makes a sequence of `std::seq` hold these elements, by a diff against those that it holds, like
    /// `seq::assign`. Unchanged elements keep their names, and new ones are named under `name`, which
    /// may be the same each time. The program must import `std::seq`.
    pub fn assign(
        &mut self,
        sequence: &Value,
        name: impl Into<Name>,
        elements: impl IntoIterator<Item = impl Into<Value>>,
    ) -> Result<(), Error> {
        let elements = Value::vector(elements.into_iter().map(Into::into));
        self.call("std::seq::assign", [sequence.clone(), name.into().into(), elements]).map(drop)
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
        let result = self.inner.force(&thunk.0, &mut self.outside);
        self.located(result).map(Value)
    }

    /// Calls a checked or editor function once, with nothing to reuse. `print` and `write` go to standard output.
    pub fn call(&mut self, function: &str, args: impl IntoIterator<Item = Value>) -> Result<Value, Error> {
        let callee = self.function(function)?.0;
        let result = self.inner.call(&callee, args.into_iter().map(|arg| arg.0).collect(), &mut self.outside);
        self.located(result).map(Value)
    }

    /// What the latest force of a root, or of a thunk in a root's result, did.
    pub fn last_demand(&self) -> Option<&Demand> {
        self.outside.last_demand.as_ref()
    }

    /// The cells and thunks of a root's latest run, or `None` for a thunk that is not a root.
    pub fn graph(&self, root: &Thunk) -> Option<Graph> {
        self.inner.graph(&root.0).map(Graph::from)
    }
}

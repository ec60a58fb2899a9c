//! Loading and verifying a program, to run it.

use std::collections::BTreeMap;
use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;

use fungi_frontend::core::ItemId;
use fungi_frontend::{FileId, Space, Unresolved, Visible};
use fungi_runtime::{Constructor, Statics, Tag};
use fungi_sources::workers::shared_workers;
use fungi_sources::{HOST_MODULE, Inputs, SourceMap};

use crate::plain::Registered;
use crate::type_check::type_check;
use crate::verifier::Verifier;
use crate::{Error, HostFunction, Value};

/// A Fungi file and its imports, ready to run. It is cheap to clone, and can be shared by threads.
#[derive(Clone)]
pub struct Module {
    pub(crate) statics: Arc<Statics>,
    pub(crate) sources: Arc<SourceMap>,
    pub(crate) verifier: Verifier,
}

/// Options for loading a [`Module`].
#[derive(Clone, Default)]
pub struct Builder {
    host_functions: BTreeMap<String, Registered>,
    verifier: Verifier,
    skips_verification: bool,
}

impl Builder {
    /// Makes a Rust function callable from Fungi code that says `import host;`.
    ///
    /// The function must be pure: results are reused, so one that depends on anything but its
    /// arguments gives stale answers. An `Err` that it returns becomes a `runtime` error.
    ///
    /// ```
    /// use fungi_host::{Module, Session};
    ///
    /// let module = Module::builder()
    /// #   .skip_verification()
    ///     .host_function("words", |text: String| text.split_whitespace().count() as u64)
    ///     .from_source("count.fgi", r#"import host; fn count() -> Nat { words("to be") }"#)?;
    /// assert_eq!(Session::new(&module).call("count", [])?.to::<u64>(), Some(2));
    /// # Ok::<(), fungi_host::Error>(())
    /// ```
    pub fn host_function<Args>(mut self, name: &str, function: impl HostFunction<Args>) -> Builder {
        self.host_functions.insert(name.to_owned(), function.register());
        self
    }

    /// Sets Z3's resource limit for each query, like `--rlimit`.
    pub fn rlimit(mut self, rlimit: u32) -> Builder {
        self.verifier.set_rlimit(rlimit);
        self
    }

    /// Waives the proof obligations, like `--no-verify`. Type errors still count, and a run still stops at a clash.
    ///
    /// In a build without the feature `verify`, this is the only way to load a program.
    pub fn skip_verification(mut self) -> Builder {
        self.skips_verification = true;
        self
    }

    /// Loads the file at `path` and what it imports. Anything short of verified is an error.
    pub fn load(&self, path: impl AsRef<Path>) -> Result<Module, Error> {
        self.build(Inputs::read_one(path.as_ref()).map_err(|unreadable| Error::new("io", unreadable.to_string()))?)
    }

    /// Like [`Builder::load`], for text that stands in for the file at `path`.
    pub fn from_source(&self, path: &str, text: &str) -> Result<Module, Error> {
        self.build(Inputs::of_text(path, text))
    }

    fn build(&self, inputs: Inputs) -> Result<Module, Error> {
        let is_word = |name: &str| !name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || c == '_');
        if let Some(name) = self.host_functions.keys().find(|name| !is_word(name)) {
            return Err(Error::new(
                "syntax",
                format!("the name of a host function must be an identifier, not {name:?}"),
            ));
        }
        let pool = shared_workers().map_err(|why| Error::new("limit", why))?;
        pool.install(|| self.prepare(inputs))
    }

    /// Needs the workers' stack.
    fn prepare(&self, inputs: Inputs) -> Result<Module, Error> {
        let declarations: String = self.host_functions.iter().map(|(name, host)| host.declaration(name)).collect();
        let loaded = inputs.with_host_module((!declarations.is_empty()).then_some(declarations)).load();
        let checked = if self.skips_verification { type_check(&loaded)? } else { self.verifier.verify(&loaded)? };
        let host_functions = loaded.program.items().filter_map(|(id, item)| {
            let is_host = loaded.program.file(item.file).source.key == HOST_MODULE;
            Some((id, self.host_functions.get(&*item.name).filter(|_| is_host)?.function.clone()))
        });
        let (host_functions, sources) = (host_functions.collect(), Arc::new(SourceMap::of(&loaded)));
        let statics = Arc::new(Statics::new(loaded.program, &checked, host_functions));
        Ok(Module { statics, sources, verifier: self.verifier })
    }
}

impl Module {
    /// For host functions and other options.
    pub fn builder() -> Builder {
        Builder::default()
    }

    /// [`Builder::load`] with the default options.
    pub fn load(path: impl AsRef<Path>) -> Result<Module, Error> {
        Module::builder().load(path)
    }

    /// [`Builder::from_source`] with the default options.
    pub fn from_source(path: &str, text: &str) -> Result<Module, Error> {
        Module::builder().from_source(path, text)
    }

    /// Builds a value of a data type. `constructor` may be qualified by an imported module, as in `list::Cons`.
    pub fn construct(&self, constructor: &str, fields: impl IntoIterator<Item = Value>) -> Result<Value, Error> {
        let id = self.find("constructor", constructor, Space::Constructor)?.ctor();
        let (ctor, fields): (_, Box<[_]>) =
            (self.statics.program.ctor(id), fields.into_iter().map(|field| field.0).collect());
        if fields.len() != ctor.fields.len() {
            return Err(Error::new(
                "type",
                format!("`{constructor}` has {} fields, but is given {}", ctor.fields.len(), fields.len()),
            ));
        }
        Ok(Value(fungi_runtime::Value::compound(
            Tag::Constructor(Rc::new(Constructor::of(&self.statics.program, id))),
            fields,
        )))
    }

    pub(crate) fn function(&self, path: &str) -> Result<ItemId, Error> {
        self.find("function", path, Space::Function).map(|found| found.item)
    }

    /// Looks a name up as the loaded file would. The file's own name may qualify its items.
    fn find<'a>(&'a self, what: &str, path: &'a str, space: Space) -> Result<Visible<'a>, Error> {
        let (program, root) = (&self.statics.program, FileId(0));
        let file = &program.file(root).source.name;
        let mut qualifiers: Vec<&str> = path.split("::").collect();
        let name = qualifiers.pop().unwrap_or(path);
        let look_up = |qualifiers: &[&str]| program.look_up(root, qualifiers, name, &[space]);
        let module = &qualifiers[qualifiers.len().saturating_sub(1)..];
        if module.first().is_some_and(|module| Path::new(file).file_stem() == Some(module.as_ref()))
            && let Ok(own) = look_up(&[])
            && own.through.is_empty()
        {
            return Ok(own);
        }
        // A host may know a module by another path than the file imports it by.
        let found = match look_up(&qualifiers) {
            Err(Unresolved::Missing) => look_up(module),
            found => found,
        };
        found.map_err(|why| match why {
            Unresolved::Ambiguous(_) => Error::new(
                "import",
                format!("two imports of {file} bring `{name}`: qualify it, as in `module::{name}`"),
            ),
            Unresolved::Missing => Error::new("unbound", format!("{file} has no {what} `{path}`")),
        })
    }
}

//! A program's functions, in the form that the machine runs.

use std::cell::OnceCell;
use std::rc::Rc;
use std::sync::Arc;

use fungi_checker::{Checked, Environment};
use fungi_frontend::core::{ItemId, LocalId, TermId, TermTypes};
use fungi_frontend::{Program, Span};
use rustc_hash::FxHashMap;

use crate::compile::{compile, compile_query};
use crate::instruction::{Call, Callee, Op, Operand};
use crate::machine::Steps;
use crate::value::{Closure, Value};

/// A pure function that the host provides in place of a function item's body.
pub type HostFunction = Arc<dyn Fn(&[Value]) -> Result<Value, String> + Send + Sync>;

/// A program without type errors, and what running it needs from the checker and the host.
pub struct Statics {
    pub program: Program,
    pub term_types: TermTypes,
    pub environments: FxHashMap<TermId, Environment>,
    pub host_functions: FxHashMap<ItemId, HostFunction>,
}

impl Statics {
    /// `checked` has one entry for each item, in order.
    pub fn new(program: Program, checked: &[Checked], host_functions: FxHashMap<ItemId, HostFunction>) -> Statics {
        Statics {
            program,
            term_types: checked.iter().map(|checked| &checked.term_types).collect(),
            environments: checked.iter().flat_map(|checked| checked.environments.clone()).collect(),
            host_functions,
        }
    }

    pub(crate) fn is_query(&self, id: ItemId) -> bool {
        self.program.function(id).is_query && !self.host_functions.contains_key(&id)
    }
}

/// What a body is to whoever forces it.
#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Plain,
    /// Of a `thunk` whose type has writes.
    Writer,
    Lazy,
    /// Of a query. It captures the arguments, and the function item only asks for the call.
    Query,
}

impl Kind {
    /// Whether it runs at most once in a run, so that forcing it counts as no write.
    #[inline]
    pub fn is_shared(self) -> bool {
        matches!(self, Kind::Lazy | Kind::Query)
    }
}

/// A function, closure or thunk body. Its arguments arrive in its first registers.
pub struct Code {
    pub ops: Vec<(Op, Span)>,
    pub arity: usize,
    pub registers: usize,
    pub span: Span,
    pub is_editor: bool,
    /// It is checked code, but the editor runs it as its own.
    pub runs_in_callers_role: bool,
    pub kind: Kind,
    /// Stands for it in the hash of a key.
    pub stable_hash: u64,
    pub item: Option<(ItemId, Arc<str>)>,
    /// The closure or `thunk` that this is the body of.
    pub term: Option<TermId>,
    /// The variable that each capture holds. The input check looks up their types.
    pub captured: Vec<LocalId>,
    /// Runs instead of `ops`.
    pub host: Option<HostFunction>,
}

impl Closure {
    /// A thunk body that calls `callee` on `args`.
    pub(crate) fn calling(callee: Rc<Closure>, args: Vec<Value>, span: Span) -> Closure {
        let (arity, is_editor) = (args.len(), callee.code.is_editor);
        let operands = (1..=arity as u32).map(Operand::Captured).collect();
        let call = Call { to: 0, window: 0, callee: Callee::Value(Operand::Captured(0)), args: operands };
        let ops = [Op::TailCall(call), Op::Return { result: Operand::Register(0), used: 1 }];
        let code = Code {
            ops: ops.map(|op| (op, span)).into(),
            arity: 0,
            registers: arity.max(1),
            span,
            is_editor,
            runs_in_callers_role: false,
            kind: Kind::Plain,
            stable_hash: 0,
            item: None,
            term: None,
            captured: Vec::new(),
            host: None,
        };
        Closure { code: Rc::new(code), captures: std::iter::once(Value::Function(callee)).chain(args).collect() }
    }
}

/// A program's functions, each compiled when it is first used.
pub struct Image {
    pub statics: Arc<Statics>,
    functions: Vec<OnceCell<Rc<Closure>>>,
    queries: Vec<OnceCell<Rc<Code>>>,
    pub steps: Steps,
}

impl Image {
    pub fn new(statics: Arc<Statics>) -> Image {
        Image {
            functions: statics.program.items().map(|_| OnceCell::new()).collect(),
            queries: statics.program.items().map(|_| OnceCell::new()).collect(),
            statics,
            steps: Steps::default(),
        }
    }

    /// The body of a query.
    #[inline]
    pub fn query(&self, id: ItemId) -> &Rc<Code> {
        self.queries[id.0 as usize].get_or_init(|| Rc::new(compile_query(&self.statics, id)))
    }

    #[inline]
    pub fn function(&self, id: ItemId) -> &Rc<Closure> {
        self.functions[id.0 as usize].get_or_init(|| {
            Rc::new(Closure { code: Rc::new(compile(&self.statics, id)), captures: Default::default() })
        })
    }
}

//! The machine's instructions, and a program's functions in that form.

use std::cell::{Cell, OnceCell};
use std::rc::Rc;
use std::sync::Arc;

use fungi_checker::Checked;
use fungi_frontend::core::{CtorId, ItemId, LocalId, Primitive, Side, TermId, TermTypes};
use fungi_frontend::{Program, Span};
use rustc_hash::FxHashMap;

use crate::compile::compile;
use crate::name::Template;
use crate::value::{Closure, Tag, Value};

/// A pure function that the host provides in place of a function item's body.
pub type HostFunction = Arc<dyn Fn(&[Value]) -> Result<Value, String> + Send + Sync>;

/// A program without type errors, and what running it needs from the checker and the host.
pub struct Statics {
    pub program: Program,
    pub term_types: TermTypes,
    pub host_functions: FxHashMap<ItemId, HostFunction>,
}

impl Statics {
    /// `checked` has one entry for each item, in order.
    pub fn new(program: Program, checked: &[Checked], host_functions: FxHashMap<ItemId, HostFunction>) -> Statics {
        Statics { program, term_types: checked.iter().map(|checked| &checked.term_types).collect(), host_functions }
    }
}

/// A function, closure or thunk body. Its arguments arrive in its first slots.
pub struct Code {
    pub ops: Vec<(Op, Span)>,
    pub arity: usize,
    pub slots: usize,
    pub span: Span,
    pub is_editor: bool,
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
        let ops = (0..=arity).map(Op::Captured).chain([Op::Call { arity, is_tail: true }, Op::Return]);
        let code = Code {
            ops: ops.map(|op| (op, span)).collect(),
            arity: 0,
            slots: 0,
            span,
            is_editor,
            item: None,
            term: None,
            captured: Vec::new(),
            host: None,
        };
        Closure { code: Rc::new(code), captures: std::iter::once(Value::Function(callee)).chain(args).collect() }
    }
}

/// Operands are on the stack, the last one on top, and a result takes their place.
pub enum Op {
    Constant(Value),
    Load(usize),
    /// Like `Load`, for the slot's last use.
    Take(usize),
    Store(usize),
    Captured(usize),
    Function(ItemId),
    Build(Tag, usize),
    Vector(usize),
    /// Takes this many captured values.
    Closure(Rc<Code>, usize),
    NamePair,
    ApplyNames(Template, usize),
    Primitive(Primitive),
    /// Copies the fields of the value in a slot to the slots from `into` on.
    Fields {
        of: usize,
        into: usize,
        count: usize,
    },
    JumpUnless {
        slot: usize,
        test: Test,
        target: usize,
    },
    JumpIfFalse(usize),
    Jump(usize),
    Call {
        arity: usize,
        is_tail: bool,
    },
    Return,
    EnterScope,
    LeaveScope,
    Ref,
    Thunk,
    Get,
    Force,
    Set,
    Archivist(ItemId, usize),
    /// After the last arm of a `match`, which a value of the right type never reaches.
    NoMatch,
    /// In place of a name term that is too large to build.
    TooLarge,
    /// In place of a number literal for which the checker recorded no type.
    Untyped,
}

pub enum Test {
    Equals(Value),
    Side(Side),
    Constructor(CtorId),
}

/// A program's functions, each compiled when it is first used.
pub struct Image {
    pub statics: Arc<Statics>,
    functions: Vec<OnceCell<Rc<Closure>>>,
    /// For a search that must not wait on a long run.
    pub calls_left: Cell<u64>,
}

impl Image {
    pub fn new(statics: Arc<Statics>) -> Image {
        Image {
            functions: statics.program.items().map(|_| OnceCell::new()).collect(),
            statics,
            calls_left: Cell::new(u64::MAX),
        }
    }

    pub fn function(&self, id: ItemId) -> &Rc<Closure> {
        self.functions[id.0 as usize].get_or_init(|| {
            Rc::new(Closure { code: Rc::new(compile(&self.statics, id)), captures: Default::default() })
        })
    }
}

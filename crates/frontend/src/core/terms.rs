//! Values and computations.
//!
//! Every operand is a [`Value`], which has no effects. An operand that is a computation in the
//! source becomes a temporary of an enclosing [`CompKind::Operands`].

use std::sync::Arc;

use fungi_index::Index;

use super::{CtorId, ItemId, TermId};
use crate::Span;
pub use crate::syntax::Annotation;

/// A variable. No two binders of one function, closures included, share an id.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct LocalId(pub u32);

#[derive(Clone, Debug)]
pub struct Local {
    pub id: LocalId,
    pub name: Arc<str>,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Literal {
    Bool(bool),
    /// A `Nat` unless it is negative or the checker finds that an `Int` is expected.
    Number(i128),
    /// The bits of a finite `f64`.
    Float(u64),
    Str(Arc<str>),
}

impl Literal {
    /// The literal that a `-` before this one makes, if it is a number.
    pub fn negated(&self) -> Option<Literal> {
        match self {
            Literal::Number(number) => Some(Literal::Number(-number)),
            Literal::Float(bits) => Some(Literal::Float((-f64::from_bits(*bits)).to_bits())),
            Literal::Bool(_) | Literal::Str(_) => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    Left,
    Right,
}

#[derive(Debug)]
pub struct Value {
    pub kind: ValueKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum ValueKind {
    Local(LocalId),
    /// The result of a computation in an enclosing [`CompKind::Operands`].
    Temporary(LocalId),
    Function(ItemId),
    Literal(Literal, TermId),
    /// An index without variables, of sort `Nm` (an atom or a `nmtm`) or `Nm -> Nm` (`nmfn[F]` or a `nmtm`).
    Name(Index),
    /// `m.n`.
    Bin(Box<Value>, Box<Value>),
    /// `()` has no parts; no tuple has one.
    Tuple(Vec<Value>),
    Inject(Side, Box<Value>),
    Vector(Vec<Value>),
    Construct {
        ctor: CtorId,
        explicit: Box<[Annotation]>,
        /// In the order in which they are evaluated.
        fields: Vec<Value>,
        /// Which of the constructor's fields each one is: a permutation of them all.
        positions: Box<[usize]>,
    },
    Pack {
        witnesses: Vec<Annotation>,
        value: Box<Value>,
    },
    /// `f[I, _]`, called or not.
    Instantiate(Box<Value>, Vec<Annotation>),
    Closure {
        id: TermId,
        params: Vec<(Local, Option<Annotation>)>,
        body: Box<Comp>,
    },
    Annotated(Box<Value>, Annotation),
}

#[derive(Debug)]
pub struct Comp {
    pub kind: CompKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum CompKind {
    Return(Value),
    /// Kept flat, so that a long block needs no deep recursion.
    Block {
        statements: Vec<Statement>,
        tail: Box<Comp>,
    },
    /// `let t1 = e1 in … let tn = en in body`. Each temporary is used exactly once, and in this
    /// order, by the operands of `body` itself: never by another temporary, nor inside a branch,
    /// closure, thunk or scope. That lets the checker carry an expected type from a use to its computation.
    Operands {
        temporaries: Vec<(LocalId, Comp)>,
        body: Box<Comp>,
    },
    /// The callee is a function or a name function.
    Call {
        callee: Value,
        args: Vec<Value>,
    },
    /// A `nmtm` of two or more name parameters, applied to all of them.
    ApplyNames {
        function: Index,
        args: Vec<Value>,
    },
    /// With as many arguments as the primitive takes.
    Primitive(Primitive, Vec<Value>),
    /// Also `&&` and `||`.
    If {
        condition: Value,
        then: Box<Comp>,
        otherwise: Box<Comp>,
        /// The source has no `else`, and `otherwise` returns `()`.
        is_else_missing: bool,
    },
    Match {
        scrutinee: Value,
        arms: Vec<Arm>,
    },
    Ref {
        name: Value,
        contents: Box<Value>,
    },
    Thunk {
        id: TermId,
        name: Value,
        body: Box<Comp>,
    },
    /// A thunk whose body runs at most once in a run.
    Lazy {
        id: TermId,
        name: Value,
        body: Box<Comp>,
    },
    /// `force(thunk[name] { body })`.
    Memo {
        name: Value,
        body: Box<Comp>,
    },
    Get(Value),
    Force(Value),
    Scope {
        scope: Value,
        body: Box<Comp>,
    },
    /// Only in editor functions.
    Set {
        cell: Value,
        contents: Box<Value>,
    },
    /// Only in editor functions.
    For {
        pattern: Box<Pattern>,
        vector: Value,
        body: Box<Comp>,
    },
    /// Only in editor functions; `function` is a checked one, and `args` may be of any number.
    Archivist {
        name: Box<Value>,
        function: ItemId,
        function_span: Span,
        args: Vec<Value>,
    },
}

/// `let pattern: annotation = bound;`. A statement `e;` has the pattern `_`.
#[derive(Debug)]
pub struct Statement {
    pub pattern: Pattern,
    pub annotation: Option<Annotation>,
    pub bound: Comp,
}

#[derive(Debug)]
pub struct Arm {
    pub pattern: Pattern,
    pub body: Comp,
}

#[derive(Debug)]
pub struct Pattern {
    pub kind: PatternKind,
    pub span: Span,
}

/// A name that a pattern gives to an existential index or type; `_` gives none.
pub type WitnessName = Option<Arc<str>>;

#[derive(Debug)]
pub enum PatternKind {
    Wildcard,
    Bind(Local),
    Literal(Literal, TermId),
    /// `leaf`, `@tag` or `@7`.
    Atom(fungi_index::Atom),
    Tuple(Vec<Pattern>),
    Inject(Side, Box<Pattern>),
    /// With as many fields as the constructor has.
    Construct {
        ctor: CtorId,
        witnesses: Vec<WitnessName>,
        fields: Vec<Pattern>,
    },
    Pack {
        witnesses: Vec<WitnessName>,
        body: Box<Pattern>,
    },
}

/// The operators and the built-in functions. None reads or writes a cell, and only the editor's
/// `name_of` makes a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Primitive {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    BitAnd,
    BitOr,
    BitXor,
    ShiftLeft,
    ShiftRight,
    Negate,
    Not,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Hash,
    HashBit,
    Len,
    At,
    Push,
    Concat,
    Chars,
    ToInt,
    ToNat,
    ToFloat,
    ToString,
    Abs,
    Pow,
    Atan2,
    IsNan,
    Float(FloatFunction),
    Min,
    Max,
    Range,
    Assert,
    Text(TextPrimitive),
    /// The hunks in which two vectors differ, each as `(old_from, old_to, new_from, new_to)`.
    Diff,
    /// Stops the run with a message, so it has any type.
    Fail,
    /// Only in editor functions.
    NameOf,
    Editor(EditorPrimitive),
}

/// The built-in functions that reach outside the program, which only editor functions may do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum EditorPrimitive {
    Print,
    Write,
    WriteLine,
    Args,
    ReadFile,
    WriteFile,
    /// A number that no earlier call in the session gave.
    Serial,
}

/// What `std::text` is built on. Its functions of the same names say what each does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum TextPrimitive {
    Length,
    Substring,
    Lines,
    Words,
    Split,
    Join,
    TrimStart,
    TrimEnd,
    Find,
    StartsWith,
    EndsWith,
    Lowercase,
    Uppercase,
    ParseNat,
    ParseInt,
    ParseFloat,
    ToFixed,
}

/// The built-in functions from a `Float` to a `Float`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum FloatFunction {
    Floor,
    Ceil,
    Round,
    Sqrt,
    Exp,
    Ln,
    Log2,
    Log10,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
}

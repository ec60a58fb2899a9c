//! The syntax tree. It keeps what was written, parentheses included, and resolves nothing.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use fungi_index::Atom;

use crate::Span;
use crate::core::{Literal, Primitive};

#[derive(Debug, Default)]
pub struct Tree {
    pub items: Vec<Item>,
    pub comments: Vec<Span>,
    /// Text that may have been meant as items, but could not be read as any.
    pub unread: Vec<Span>,
}

#[derive(Clone, Debug)]
pub struct Ident {
    /// In Unicode normal form C.
    pub text: Arc<str>,
    pub span: Span,
}

impl Ident {
    pub fn is_capitalized(&self) -> bool {
        self.text.starts_with(char::is_uppercase)
    }

    /// Whether this is `_`, which may stand where a variable is bound.
    pub fn is_wildcard(&self) -> bool {
        &*self.text == "_"
    }
}

/// `name` or `module::name`.
#[derive(Clone, Debug)]
pub struct Path {
    pub qualifiers: Vec<Ident>,
    pub name: Ident,
}

impl Path {
    pub fn span(&self) -> Span {
        self.qualifiers.first().unwrap_or(&self.name).span.to(self.name.span)
    }

    /// Its text, unless it names a module.
    pub fn unqualified(&self) -> Option<&str> {
        self.qualifiers.is_empty().then_some(&*self.name.text)
    }

    pub fn segments(&self) -> impl Iterator<Item = &Ident> {
        self.qualifiers.iter().chain([&self.name])
    }
}

impl fmt::Display for Path {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.qualifiers.iter().try_for_each(|module| write!(f, "{}::", module.text))?;
        f.write_str(&self.name.text)
    }
}

#[derive(Debug)]
pub struct Item {
    pub kind: ItemKind,
    pub span: Span,
    /// The positions of its errors among those of the file. Only a malformed item and a function's
    /// body can have any.
    pub errors: Range<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ItemKeyword {
    Import,
    Nmtm,
    Idxtm,
    Type,
    Data,
    Fn,
    Lemma,
}

#[derive(Debug)]
pub enum ItemKind {
    Import(Path),
    Definition(Definition),
    Alias(Alias),
    Data(Data),
    Function(Function),
    Lemma(Lemma),
    /// An item with an error outside any function body, with the names that it seems to declare.
    Malformed {
        keyword: Option<ItemKeyword>,
        name: Option<Ident>,
        ctors: Vec<Ident>,
    },
}

impl ItemKind {
    /// The keyword and the name, for an item that declares one.
    pub fn declaration(&self) -> Option<(ItemKeyword, &Ident)> {
        match self {
            ItemKind::Import(_) => None,
            ItemKind::Definition(Definition { is_nmtm: true, name, .. }) => Some((ItemKeyword::Nmtm, name)),
            ItemKind::Definition(definition) => Some((ItemKeyword::Idxtm, &definition.name)),
            ItemKind::Alias(alias) => Some((ItemKeyword::Type, &alias.name)),
            ItemKind::Data(data) => Some((ItemKeyword::Data, &data.name)),
            ItemKind::Function(function) => Some((ItemKeyword::Fn, &function.name)),
            ItemKind::Lemma(lemma) => Some((ItemKeyword::Lemma, &lemma.name)),
            ItemKind::Malformed { keyword, name, .. } => keyword.zip(name.as_ref()),
        }
    }
}

/// A `nmtm` or an `idxtm`.
#[derive(Debug)]
pub struct Definition {
    pub is_nmtm: bool,
    pub name: Ident,
    pub params: Option<Vec<Binder>>,
    pub body: Term,
}

#[derive(Debug)]
pub struct Alias {
    pub name: Ident,
    pub binders: Option<Binders>,
    pub body: Term,
}

#[derive(Debug)]
pub struct Data {
    pub name: Ident,
    pub binders: Option<Binders>,
    pub ctors: Vec<Ctor>,
}

#[derive(Debug)]
pub struct Ctor {
    pub name: Ident,
    pub binders: Option<Binders>,
    pub fields: Option<Vec<Term>>,
    /// One for each field, or none.
    pub labels: Vec<Ident>,
    pub result: Option<Term>,
    pub span: Span,
}

#[derive(Debug)]
pub struct Function {
    pub is_editor: bool,
    pub is_query: bool,
    pub name: Ident,
    /// One for each parameter type of the signature.
    pub params: Vec<Ident>,
    pub signature: Signature,
    pub body: Block,
}

/// What a function and a function type have in common.
#[derive(Clone, Debug)]
pub struct Signature {
    pub binders: Option<Binders>,
    pub params: Vec<Term>,
    pub result: Option<Term>,
    pub effects: Vec<Effect>,
}

#[derive(Debug)]
pub struct Lemma {
    pub name: Ident,
    pub binders: Option<Binders>,
    pub goals: Vec<Prop>,
}

/// `[X ^ Y, m where …]`.
#[derive(Clone, Debug)]
pub struct Binders {
    /// The binders of one group are joined by `^`.
    pub groups: Vec<Vec<Binder>>,
    pub props: Vec<Prop>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Binder {
    pub name: Ident,
    pub sort: Option<Sort>,
}

#[derive(Clone, Debug)]
pub struct Sort {
    pub kind: SortKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum SortKind {
    /// `Nm`, `NmSet`, or the kind `type`.
    Named(Ident),
    /// With one part, plain parentheses.
    Tuple(Vec<Sort>),
    Function(Box<Sort>, Box<Sort>),
}

#[derive(Clone, Debug)]
pub struct Prop {
    pub kind: PropKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum PropKind {
    Apart(Vec<Term>),
    Subset(Term, Term),
    Equal(Term, Term),
    Injective(Term),
}

#[derive(Clone, Debug)]
pub struct Effect {
    pub kind: EffectKind,
    pub set: Term,
    pub span: Span,
}

impl Signature {
    /// Whether it has the clause `writes _`.
    pub fn infers_writes(&self) -> bool {
        self.effects
            .iter()
            .any(|clause| clause.kind == EffectKind::Writes && matches!(clause.set.kind, TermKind::Wildcard))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EffectKind {
    Writes,
    WritesGlobal,
    Reads,
}

/// A type or an index. Which one it is depends on where it stands, and resolution decides.
#[derive(Clone, Debug)]
pub struct Term {
    pub kind: TermKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum TermKind {
    Wildcard,
    Atom(Atom),
    /// `X`, `here` or `List[X]`.
    Named(Path, Option<Vec<Term>>),
    Set(Vec<Term>),
    /// With one part, plain parentheses.
    Tuple(Vec<Term>),
    Dot(Box<Term>, Box<Term>),
    Union(Vec<Term>),
    Apart(Vec<Term>),
    Sum(Box<Term>, Box<Term>),
    /// `F(i, j)`, `Ref(A)` or `Thk[P](A writes W)`.
    Apply {
        head: Box<Term>,
        args: Vec<Term>,
        effects: Vec<Effect>,
    },
    Star {
        step: Box<Term>,
        seed: Box<Term>,
    },
    Lambda {
        params: Vec<Binder>,
        body: Box<Term>,
    },
    Function(Box<Signature>),
    Exists(Binders, Box<Term>),
    Forall(Binders, Box<Term>),
}

/// A type or an index inside a function's body. The core shares it, and the checker resolves it.
#[derive(Clone, Debug)]
pub struct Annotation(Arc<Term>);

impl Annotation {
    pub fn new(term: Term) -> Annotation {
        Annotation(Arc::new(term))
    }

    pub fn term(&self) -> &Term {
        &self.0
    }

    pub(super) fn term_mut(&mut self) -> &mut Term {
        Arc::make_mut(&mut self.0)
    }

    pub fn span(&self) -> Span {
        self.0.span
    }
}

#[derive(Debug)]
pub struct Block {
    pub statements: Vec<Statement>,
    pub tail: Option<Box<Expr>>,
    pub span: Span,
}

#[derive(Debug)]
pub struct Statement {
    pub kind: StatementKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum StatementKind {
    Let {
        pattern: Pattern,
        annotation: Option<Annotation>,
        bound: Expr,
    },
    Expr(Expr),
    /// Text that was skipped after an error.
    Malformed,
}

#[derive(Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum ExprKind {
    /// A variable, an item, a constructor or a built-in.
    Path(Path),
    /// Never a negative number: its sign is a [`ExprKind::Unary`].
    Literal(Literal),
    Atom(Atom),
    /// With one part, plain parentheses.
    Tuple(Vec<Expr>),
    Vector(Vec<Expr>),
    Annotated(Box<Expr>, Annotation),
    Dot(Box<Expr>, Box<Expr>),
    Unary(Primitive, Box<Expr>),
    Binary(Operator, Box<Expr>, Box<Expr>),
    Call(Box<Expr>, Vec<Expr>),
    /// `label: e`, as an argument.
    Labelled(Ident, Box<Expr>),
    /// `..e`, as an argument.
    Rest(Box<Expr>),
    Instantiate(Box<Expr>, Vec<Annotation>),
    Closure {
        params: Vec<(Parameter, Option<Annotation>)>,
        body: Box<Expr>,
    },
    Block(Block),
    /// `otherwise` is a block or another `if`.
    If {
        condition: Box<Expr>,
        then: Block,
        otherwise: Option<Box<Expr>>,
    },
    Match {
        scrutinee: Box<Expr>,
        arms: Vec<Arm>,
    },
    For {
        pattern: Box<Pattern>,
        vector: Box<Expr>,
        body: Block,
    },
    NameFunction(Annotation),
    Ref {
        name: Box<Expr>,
        args: Vec<Expr>,
    },
    /// `thunk[name] { … }` and its kin.
    NamedBlock {
        form: BlockForm,
        name: Box<Expr>,
        body: Block,
    },
    Archivist {
        name: Box<Expr>,
        function: Path,
        args: Vec<Expr>,
    },
}

/// A closure's parameter. A lone word is a variable, even if a constructor has that name.
#[derive(Debug)]
pub enum Parameter {
    Variable(Ident),
    Pattern(Pattern),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    And,
    Or,
    /// One that evaluates both of its operands.
    Strict(Primitive),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BlockForm {
    Thunk,
    Lazy,
    Memo,
    Scope,
}

#[derive(Debug)]
pub struct Arm {
    pub pattern: Pattern,
    pub body: Expr,
}

#[derive(Debug)]
pub struct Pattern {
    pub kind: PatternKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum PatternKind {
    Wildcard,
    Literal(Literal),
    Atom(Atom),
    /// With one part, plain parentheses.
    Tuple(Vec<Pattern>),
    /// A variable, a constructor, `inl`, `inr` or `pack`.
    Named {
        path: Path,
        witnesses: Option<Vec<Ident>>,
        fields: Option<Vec<Pattern>>,
    },
    /// `label: p`, as a field.
    Labelled(Ident, Box<Pattern>),
    /// `..`, as a field.
    Rest,
}

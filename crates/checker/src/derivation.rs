//! The record of which rule applied where.

use std::fmt;
use std::sync::Arc;

use fungi_frontend::Span;
use fungi_frontend::core::{Arg, Binder, Local, Type};
use fungi_index::Index;

use crate::{Facts, PersistentStack, Site};

/// A position in [`crate::Checked::derivation`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct StepId(pub usize);

#[derive(Clone, Debug)]
pub struct Step {
    pub rule: Rule,
    pub span: Span,
    /// The step that this one is a premise of.
    pub parent: Option<StepId>,
    pub judgement: Judgement,
    pub variables: PersistentStack<(Local, Type)>,
    pub facts: Facts,
    /// What `here` means.
    pub scope: Index,
    /// The index and type arguments that the rule chose, if it takes any.
    pub arguments: Arc<[(Binder, Arg)]>,
    /// What the rule itself reads and writes, besides its premises.
    pub accesses: Vec<Site>,
}

#[derive(Clone, Debug)]
pub enum Judgement {
    WellFormed,
    /// A value, computation or pattern has this type.
    Typed(Type),
    Subtype(Type, Type),
}

macro_rules! rules {
    ($($variant:ident = $text:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum Rule {
            $($variant,)*
        }

        impl Rule {
            pub const ALL: &[Rule] = &[$(Rule::$variant,)*];

            pub fn as_str(self) -> &'static str {
                match self {
                    $(Rule::$variant => $text,)*
                }
            }
        }
    };
}

rules! {
    Definition = "definition",
    Lemma = "lemma",
    Function = "function",
    Query = "query",
    Kinding = "kinding",
    Variable = "variable",
    Operand = "operand",
    Global = "global",
    Literal = "literal",
    Name = "name",
    NameFunction = "name-function",
    NamePair = "name-pair",
    Tuple = "tuple",
    Inject = "inject",
    Vector = "vector",
    Construct = "construct",
    Pack = "pack",
    Instantiate = "instantiate",
    ForallIntro = "forall-intro",
    Closure = "closure",
    Annotation = "annotation",
    Let = "let",
    Call = "call",
    NameApply = "name-apply",
    Primitive = "primitive",
    If = "if",
    Match = "match",
    Ref = "ref",
    Thunk = "thunk",
    Lazy = "lazy",
    Memo = "memo",
    Get = "get",
    Force = "force",
    Scope = "scope",
    Set = "set",
    For = "for",
    Archivist = "archivist",
    Bind = "bind",
    MatchLiteral = "match-literal",
    Split = "split",
    Case = "case",
    Destruct = "destruct",
    Unpack = "unpack",
    SubName = "sub-name",
    SubNameFunction = "sub-name-function",
    SubTuple = "sub-tuple",
    SubSum = "sub-sum",
    SubVector = "sub-vector",
    SubData = "sub-data",
    SubRef = "sub-ref",
    SubThunk = "sub-thunk",
    SubFunction = "sub-function",
    SubExistsLeft = "sub-exists-left",
    SubExistsRight = "sub-exists-right",
    SubForallLeft = "sub-forall-left",
    SubForallRight = "sub-forall-right",
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}

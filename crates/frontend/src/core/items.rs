//! Resolved items.

use std::sync::Arc;

use fungi_index::{Definition, Prop, Var};

use super::{Arg, Binders, Comp, Local, Type};
use crate::graph::Edge;
use crate::syntax::Ident;
use crate::{Code, Diagnostic, FileId, Span};

/// An item's position among all the items of a program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ItemId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct CtorId {
    pub data: ItemId,
    pub position: u32,
}

#[derive(Debug)]
pub struct Item {
    pub name: Arc<str>,
    pub file: FileId,
    pub name_span: Span,
    pub span: Span,
    pub kind: ItemKind,
    /// The well-formedness conditions of its signature or definition. Those of the annotations in a
    /// body are found when the body is checked.
    pub claims: Vec<Claim>,
    /// Its own errors.
    pub diagnostics: Vec<Diagnostic>,
    /// Set when it uses something broken, to that thing's code. The mistake is reported there.
    pub inherited: Option<Code>,
}

#[derive(Debug)]
#[allow(clippy::large_enum_variant, reason = "most items are functions, so a box would save nothing")]
pub enum ItemKind {
    /// `nmtm` or `idxtm`.
    Index(Arc<Definition>),
    Alias {
        binders: Binders,
        body: Type,
    },
    Data(Data),
    Function(Function),
    Lemma(Lemma),
    /// Its signature or definition has an error, or uses a broken item. No other kind of item,
    /// and no body, refers to it.
    Broken,
}

#[derive(Debug)]
pub struct Data {
    pub binders: Binders,
    pub ctors: Vec<Ctor>,
}

#[derive(Debug)]
pub struct FieldLabel {
    pub name: Ident,
    /// The field's type, as written.
    pub annotation: Span,
}

/// A constructor is typed like a pure function from `fields` to its data type at `result`.
#[derive(Debug)]
pub struct Ctor {
    pub name: Arc<str>,
    pub span: Span,
    /// First those written on the constructor; then every type parameter of the data type, and the
    /// index parameters that the constructor mentions, as the very variables of [`Data::binders`].
    pub binders: Binders,
    /// How many of `binders` were written on the constructor.
    pub written: usize,
    pub fields: Vec<Type>,
    /// One for each field, or none.
    pub labels: Vec<FieldLabel>,
    /// One for each parameter of the data type. Type parameters are repeated unchanged.
    pub result: Vec<Arg>,
}

#[derive(Debug)]
pub struct Function {
    pub is_editor: bool,
    pub is_query: bool,
    /// What the body is checked against; callers see [`Function::outer_signature`]. Always a [`TypeKind::Fn`].
    pub signature: Type,
    pub params: Vec<Local>,
    /// The result type as written, if it is.
    pub result_span: Option<Span>,
    /// From the first `writes` clause to the end of the last, if there is one.
    pub writes_span: Option<Span>,
    pub reads_span: Option<Span>,
    /// Set by `writes _`, or by a query without a clause: the clauses that were found, as text, or the
    /// code of the error that left them unknown. The signature of an unknown one lacks writes, so no
    /// verdict may rest on it.
    pub inferred: Option<Result<String, Code>>,
    pub(crate) uses: Vec<Edge>,
    /// Missing when the body has an error or uses a broken item; the signature still serves callers.
    pub body: Option<Comp>,
}

impl Function {
    /// The type that callers see. A query writes only in a scope of its own, which is hidden from them.
    pub fn outer_signature(&self) -> Type {
        match self.signature.as_function() {
            Some(signature) if self.is_query => {
                let mut outer = signature.clone();
                outer.effects.writes.clear();
                Type::from(outer)
            }
            _ => self.signature.clone(),
        }
    }

    /// The items that its body mentions, with repeats.
    pub fn uses(&self) -> impl Iterator<Item = ItemId> {
        self.uses.iter().map(|edge| ItemId(edge.target as u32))
    }
}

#[derive(Debug)]
pub struct Lemma {
    pub binders: Binders,
    /// With each nested `^` as a goal of its own.
    pub goals: Vec<(Prop, Span)>,
}

/// Something that must be proved for a written index or type to be well formed.
#[derive(Clone, Debug)]
pub struct Claim {
    pub kind: ClaimKind,
    /// Everything that the binders around it assume within the item's signature or the annotation,
    /// `injective(here)` of each function type around it included.
    pub assumptions: Vec<Prop>,
    /// The `here` variables of the function types around it.
    pub scopes: Vec<Var>,
    pub goal: Prop,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum ClaimKind {
    /// A `^` outside a proposition, with the span of each operand of the goal.
    Apart(Vec<Span>),
    /// The `where` part of the named alias or data type, at the arguments of one use.
    Precondition(Arc<str>),
}

/// A resolved annotation with what it claims.
#[derive(Clone, Debug)]
pub struct Written<T> {
    pub value: T,
    pub claims: Vec<Claim>,
}

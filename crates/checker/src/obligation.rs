//! What must be proved, where, and why.

use std::sync::Arc;

use fungi_frontend::core::{Arg, Binder, ItemId, Type};
use fungi_frontend::{Code, Span};
use fungi_index::{Entailment, Index, Prop, Shape, TooLarge, Var};
use rustc_hash::FxHashSet;

use crate::infer::is_unknown_scope;
use crate::{Fact, Facts, StepId};

/// In nodes of indices.
const LARGE_CONTEXT: usize = 200;

#[derive(Clone, Debug)]
pub struct Obligation {
    pub goal: Prop,
    /// In force where it arises.
    pub facts: Facts,
    pub span: Span,
    pub reason: Reason,
    /// The step of the derivation that it is a premise of.
    pub step: StepId,
}

#[derive(Clone, Debug)]
pub enum Reason {
    /// A write is apart from an earlier access.
    Sequence {
        earlier: Site,
        later: Site,
    },
    /// An access lies within what a function or a type allows.
    Within {
        access: Site,
        allowed_by: AllowedBy,
    },
    /// The operands of a `^`, at these places, are apart.
    Apart(Vec<Span>),
    /// A proposition that `owner` declares holds at the arguments of one use.
    Precondition {
        owner: String,
        declared: Option<Prop>,
        arguments: Arc<[(Binder, Arg)]>,
    },
    Subtype {
        found: Type,
        expected: Type,
    },
    /// A pointer of unknown set stands where a type names the set. The goal is false, so this
    /// holds only in code that cannot run.
    UntrackedPointer {
        found: Type,
        expected: Type,
    },
    /// The same, for an untracked read under a `reads` clause.
    UntrackedRead {
        read: Span,
        allowed_by: AllowedBy,
    },
    Scope,
    Lemma,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Mode {
    Read,
    Write,
}

/// One read or write, with the facts that hold if it happens.
#[derive(Clone, Debug)]
pub struct Site {
    pub mode: Mode,
    pub set: Index,
    pub span: Span,
    pub cause: Cause,
    pub facts: Facts,
}

impl Site {
    /// Whether nothing ties its names to the scope `here`. No verdict rests on it.
    pub fn is_foreign_to(&self, here: &Var) -> bool {
        !self.facts.in_signature_variables(&self.set).mentions(&|var| var == here)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    Cell,
    Thunk,
    /// A call of a function item.
    Call(ItemId),
    /// Running a closure, whose type took the access from this place.
    Inside(Span),
    /// Forcing a thunk, whose type took the access from this place.
    Force(Span),
    /// Making a `lazy` thunk, whose body has the write at this place.
    Reserved(Span),
}

impl Cause {
    /// Where the access itself stands, if that is not where it is charged.
    pub fn inner_place(self) -> Option<Span> {
        match self {
            Cause::Inside(span) | Cause::Force(span) | Cause::Reserved(span) => Some(span),
            Cause::Cell | Cause::Thunk | Cause::Call(_) => None,
        }
    }
}

/// What declares the effects that an access must lie within.
#[derive(Clone, Debug)]
pub enum AllowedBy {
    /// The signature of the item being checked, with its own `here`.
    Signature(Var),
    Type(Type),
}

impl Obligation {
    pub fn code(&self) -> Code {
        match &self.reason {
            _ if self.goal.operands().iter().any(|index| index.mentions(&is_unknown_scope)) => Code::CannotInfer,
            Reason::Sequence { earlier, .. } if earlier.mode == Mode::Write => Code::NameClash,
            Reason::Sequence { .. } => Code::ReadThenWrite,
            Reason::Within { access, .. } if access.mode == Mode::Write => Code::WriteSet,
            Reason::Within { .. } | Reason::UntrackedRead { .. } => Code::ReadSet,
            Reason::Apart(_) => Code::NotApart,
            Reason::Precondition { .. } => Code::Precondition,
            Reason::Subtype { .. } | Reason::UntrackedPointer { .. } => Code::Subset,
            Reason::Scope => Code::Scope,
            Reason::Lemma => Code::Lemma,
        }
    }

    /// Its own facts and, between two accesses, the earlier one's too: if both happen, both hold.
    pub fn context(&self) -> Vec<&Fact> {
        let mut context = self.facts.oldest_first();
        if let Reason::Sequence { earlier, .. } = &self.reason {
            context.extend(earlier.facts.since(&self.facts));
        }
        context
    }

    pub fn entailment(&self) -> Entailment {
        Entailment { hypotheses: self.hypotheses().into_iter().cloned().collect(), goal: self.goal.clone() }
    }

    /// That of its entailment.
    pub fn shape(&self) -> Result<Shape, TooLarge> {
        Shape::of(self.hypotheses(), &self.goal)
    }

    fn hypotheses(&self) -> Vec<&Prop> {
        let hypotheses = self.context().into_iter().filter_map(|fact| match fact {
            Fact::Holds(prop) => Some(prop),
            Fact::Variable(..) => None,
        });
        let mut hypotheses: Vec<&Prop> = hypotheses.collect();
        let size: usize = hypotheses.iter().flat_map(|prop| prop.operands()).map(|index| index.size() as usize).sum();
        // Each join has such goals, so in a long function their hypotheses would take quadratic space.
        if size > LARGE_CONTEXT && self.needs_no_facts() {
            hypotheses.clear();
        }
        hypotheses
    }

    /// Whether the goal has the form `A <= A | B`.
    fn needs_no_facts(&self) -> bool {
        let Prop::Subset(small, large) = &self.goal else { return false };
        let parts: FxHashSet<&Index> = large.parts().iter().collect();
        small.parts().iter().all(|part| parts.contains(part))
    }
}

//! The record of which sorting or kinding rule applied where. Only [`crate::load_traced`] keeps one.

use std::sync::{Mutex, PoisonError};

use fungi_index::{Index, Prop, Sort};

use super::Resolver;
use crate::core::{Arg, Binder};
use crate::syntax::{Term, TermKind};
use crate::{Program, Span};

pub type Trace = Mutex<Vec<Sorting>>;

/// A written index, type, proposition or binder.
#[derive(Clone, Debug)]
pub struct Sorting {
    pub span: Span,
    pub rule: SortingRule,
    /// Of an index that has no error.
    pub sort: Option<Sort>,
    /// What the signature or annotation around it binds and assumes.
    pub binders: Vec<Binder>,
    pub assumptions: Vec<Prop>,
    pub here: Option<Index>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SortingRule {
    Binder,
    Omitted,
    Atom,
    Variable,
    Definition,
    Set,
    Tuple,
    NamePair,
    Product,
    Union,
    Apart,
    Apply,
    Star,
    Lambda,
    IllSorted,
    Proposition,
    Type,
    IllKinded,
}

impl Program {
    /// All that was resolved so far. Annotations in bodies are resolved when their item is checked.
    /// A term may be resolved more than once, and then its last entry counts.
    pub fn sortings(&self) -> Vec<Sorting> {
        let entries = |trace: &Trace| trace.lock().unwrap_or_else(PoisonError::into_inner).clone();
        self.trace.as_ref().map(entries).unwrap_or_default()
    }
}

impl Resolver<'_, '_> {
    pub(super) fn trace(&self, span: Span, rule: SortingRule, sort: Option<&Sort>) {
        let Some(trace) = &self.names.program.trace else { return };
        let indices = self.indices.names().filter_map(|name| match self.indices.get(name)? {
            Some(Arg::Index(index)) => index.as_var().cloned().map(Binder::Index),
            _ => None,
        });
        let (binders, assumptions, here) = (indices.collect(), self.assumptions.clone(), self.here.clone());
        let sorting = Sorting { span, rule, sort: sort.cloned(), binders, assumptions, here };
        trace.lock().unwrap_or_else(PoisonError::into_inner).push(sorting);
    }

    pub(super) fn trace_index(&self, term: &Term, index: Option<&Index>) {
        if self.names.program.trace.is_none() {
            return;
        }
        let Some(index) = index else { return self.trace(term.span, SortingRule::IllSorted, None) };
        let rule = match &term.kind {
            TermKind::Wildcard => SortingRule::Omitted,
            TermKind::Atom(_) => SortingRule::Atom,
            TermKind::Named(..) if matches!(index.term(), fungi_index::Term::Defined(_)) => SortingRule::Definition,
            TermKind::Named(..) => SortingRule::Variable,
            TermKind::Set(_) => SortingRule::Set,
            TermKind::Tuple(_) => SortingRule::Tuple,
            TermKind::Dot(..) if index.is_name() => SortingRule::NamePair,
            TermKind::Dot(..) => SortingRule::Product,
            TermKind::Union(_) => SortingRule::Union,
            TermKind::Apart(_) => SortingRule::Apart,
            TermKind::Apply { .. } => SortingRule::Apply,
            TermKind::Star { .. } => SortingRule::Star,
            TermKind::Lambda { .. } => SortingRule::Lambda,
            TermKind::Sum(..) | TermKind::Function(_) | TermKind::Exists(..) | TermKind::Forall(..) => {
                SortingRule::IllSorted
            }
        };
        self.trace(term.span, rule, Some(index.sort()));
    }
}

//! Takes a probe into the parts of a term that resolution skipped after an error.

use super::Resolver;
use crate::probe::Role;
use crate::syntax::{Term, TermKind};

impl Resolver<'_, '_> {
    /// Call it after resolving `term` in `role`. Without a probe in the term, it does nothing.
    pub(super) fn probe_skipped_parts(&mut self, term: &Term, role: Role) {
        if !self.names.probe.is_directly_in(term.span) {
            return;
        }
        match &term.kind {
            TermKind::Wildcard | TermKind::Atom(_) | TermKind::Tuple(_) => {}
            TermKind::Named(_, args) => args.iter().flatten().for_each(|arg| self.probe(arg, Role::Type)),
            TermKind::Apply { head, args, effects } => {
                std::iter::once(&**head).chain(args).for_each(|part| self.probe(part, role));
                effects.iter().for_each(|effect| self.probe(&effect.set, Role::Index));
            }
            // A type where an index was expected, or the reverse, is resolved as what it is.
            TermKind::Sum(..) | TermKind::Function(_) | TermKind::Exists(..) | TermKind::Forall(..) => {
                if role == Role::Index {
                    self.try_type(term);
                }
            }
            TermKind::Set(_)
            | TermKind::Dot(..)
            | TermKind::Union(_)
            | TermKind::Apart(_)
            | TermKind::Star { .. }
            | TermKind::Lambda { .. } => {
                if role == Role::Type {
                    self.try_index(term);
                }
            }
        }
    }

    /// Resolves `term` only if the probe is in it, as an index if that is its role and else as a type.
    pub fn probe(&mut self, term: &Term, role: Role) {
        match role {
            _ if !self.names.probe.is_in(term.span) => {}
            Role::Index => drop(self.index(term)),
            _ => drop(self.ty(term)),
        }
    }
}

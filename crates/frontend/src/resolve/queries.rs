//! What the signature of a `query fn` may not say. The checker's rule for queries tests the same
//! of the resolved signature; these errors point at the text.

use fungi_index::Index;

use super::Resolver;
use crate::syntax::{EffectKind, Signature};
use crate::{Code, Diagnostic, Span};

impl Resolver<'_, '_> {
    pub(super) fn start_query(&mut self, written: &Signature) {
        self.is_query = true;
        for clause in &written.effects {
            let (message, help) = match clause.kind {
                EffectKind::Writes => continue,
                EffectKind::WritesGlobal => (
                    "a query cannot have a `writes global` clause",
                    "two calls could each make those writes; to share a thunk that allocates, make it with `lazy`",
                ),
                EffectKind::Reads => {
                    ("a query cannot have a `reads` clause", "its reads are never tracked; remove the clause")
                }
            };
            self.names.report(Diagnostic::new(Code::Sort, clause.span, message).help(help));
        }
    }

    /// The `here` of a function type within a query's signature is that function's own, and is allowed.
    pub(super) fn mention_here(&mut self, span: Span) -> Option<Index> {
        if self.is_query && self.scopes.len() == 1 {
            let error = Diagnostic::new(Code::Sort, span, "a query's signature cannot mention `here`");
            let help = "each call has a scope of its own, which callers cannot name; leave a pointer's set out, as in `Ref(T)`";
            return self.names.error(error.help(help));
        }
        self.here.clone()
    }
}

//! The `writes` or `reads` clause that would cover some accesses.

use fungi_checker::{AllowedBy, Mode, Origin, Reason, Site};
use fungi_frontend::core::{FnType, relative_to};
use fungi_index::{Index, Var};
use fungi_solver::Outcome;
use indexmap::IndexSet;

use crate::verify::VerifiedItem;

impl VerifiedItem {
    /// The `writes` clauses that would allow every write that the function's `signature` refuses.
    pub fn needed_writes(&self, signature: &FnType) -> Option<String> {
        let (mut scope, mut uses_scope, mut refused) = (None, false, Vec::new());
        for (obligation, outcome) in self.outcomes() {
            if let Reason::Within { access, allowed_by: AllowedBy::Signature(here) } = &obligation.reason
                && access.mode == Mode::Write
            {
                scope = Some(here);
                uses_scope |= access.set.mentions(&|var| var == here);
                refused.extend(matches!(outcome, Outcome::Refuted(_)).then_some(access));
            }
        }
        covering(signature, scope?, &refused, uses_scope)
    }
}

/// The clauses that allow `sites` besides what `signature` allows, if its variables can express
/// them. The sites call the function's scope `here`. A declared write that is relative to the scope
/// is left out unless the function `uses_scope`.
pub fn covering(signature: &FnType, here: &Var, sites: &[&Site], uses_scope: bool) -> Option<String> {
    let mode = sites.first()?.mode;
    let declared = if mode == Mode::Write { &signature.effects.writes } else { &signature.effects.reads };
    let mut parts: Vec<(&Var, Index)> =
        declared.iter().map(|access| (&signature.here, access.set.simplify())).collect();
    parts.retain(|(here, set)| mode == Mode::Read || uses_scope || relative_to(here, set).is_none());
    for site in sites {
        let set = site.facts.in_signature_variables(&site.set);
        if set.mentions(&|var| !matches!(site.facts.origin(var), Some(Origin::Signature | Origin::Scope))) {
            return None;
        }
        parts.push((here, set));
    }
    // The body was checked against a copy of the signature, so equal sets only print alike.
    let (mut relative, mut absolute) = (IndexSet::new(), IndexSet::new());
    for (here, part) in parts.iter().flat_map(|(here, set)| set.parts().iter().map(move |part| (here, part))) {
        let (clause, set) = match relative_to(here, part).filter(|_| mode == Mode::Write) {
            Some(inner) => (&mut relative, inner),
            None => (&mut absolute, part.clone()),
        };
        clause.extend(set.parts().iter().map(|part| part.as_set().to_string()));
    }
    let keyword = if mode == Mode::Write { "writes global" } else { "reads" };
    let clauses = [("writes", relative), (keyword, absolute)].into_iter().filter(|(_, sets)| !sets.is_empty());
    Some(
        clauses
            .map(|(keyword, sets)| format!("{keyword} {}", Vec::from_iter(sets).join(" | ")))
            .collect::<Vec<_>>()
            .join(" "),
    )
}

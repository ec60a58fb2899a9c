//! The `reads` clause that would cover some accesses.

use fungi_checker::{Origin, Site};
use fungi_frontend::core::FnType;
use fungi_index::Index;
use indexmap::IndexSet;

/// A set in the signature's variables that holds the site's, if the facts give one.
pub fn bound_of(site: &Site) -> Option<Index> {
    let set = site.facts.in_signature_variables(&site.set);
    (!set.mentions(&|var| !matches!(site.facts.origin(var), Some(Origin::Signature | Origin::Scope)))).then_some(set)
}

/// The clause that allows `sites` besides what `signature` allows.
pub fn needed_reads(signature: &FnType, sites: &[&Site]) -> Option<String> {
    let declared = signature.effects.reads.iter().map(|access| Some(access.set.simplify()));
    let sets: Vec<Index> = declared.chain(sites.iter().map(|site| bound_of(site))).collect::<Option<_>>()?;
    // The body was checked against a copy of the signature, so equal sets only print alike.
    let parts: IndexSet<String> = sets.iter().flat_map(Index::parts).map(|part| part.as_set().to_string()).collect();
    Some(format!("reads {}", Vec::from_iter(parts).join(" | ")))
}

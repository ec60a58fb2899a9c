//! When accesses lie within the ones that a signature or a type allows.

use fungi_frontend::Span;
use fungi_frontend::core::{Access, Effects, Rewrite};
use fungi_index::{Index, Prop};
use rustc_hash::FxHashMap;

use crate::context::Cx;
use crate::infer::renaming_between;
use crate::overlap::UpperBound;
use crate::{AllowedBy, Cause, Facts, Mode, Reason, Site};

/// A goal that holds only where the facts contradict each other.
pub fn falsehood() -> Prop {
    Prop::apart(Index::leaf(), Index::leaf())
}

/// Whether two accesses are the same but for the names of their variables.
fn is_same(a: &Access, b: &Access) -> bool {
    a.span == b.span
        && renaming_between(&a.binders, &b.binders).is_some_and(|renaming| {
            let props: Vec<Prop> = b.binders.props.iter().map(Prop::simplify).collect();
            renaming.index(&a.set).simplify() == b.set.simplify() && renaming.props(&a.binders.props) == props
        })
}

impl Cx<'_> {
    /// ```text
    /// prove W1 <= W2    prove R1 <= R2 (unless the right side is untracked)
    /// ---------------------------------------------------------------------
    ///                       (W1, R1) <: (W2, R2)
    /// ```
    pub fn subeffects(&mut self, found: &Effects, allowed: &Effects, span: Span, allowed_by: &AllowedBy) {
        let extra = Effects {
            writes: self.not_among(&found.writes, &allowed.writes, span),
            reads: self.not_among(&found.reads, &allowed.reads, span),
            untracked: None,
        };
        if self.is_exhausted() {
            return;
        }
        let sites = self.sites(&extra, span, Cause::Inside);
        self.sites_within(sites, allowed, allowed_by);
        if let Some(read) = found.untracked {
            self.untracked_within(read, span, self.facts.clone(), allowed, allowed_by);
        }
    }

    fn not_among(&mut self, found: &[Access], allowed: &[Access], span: Span) -> Vec<Access> {
        let mut by_place = FxHashMap::<Span, Vec<&Access>>::default();
        allowed.iter().for_each(|access| by_place.entry(access.span).or_default().push(access));
        let is_new = |access: &&Access| {
            let theirs = by_place.get(&access.span).map_or(&[][..], Vec::as_slice);
            !self.spend(1 + theirs.len(), span) || !theirs.iter().any(|other| is_same(access, other))
        };
        found.iter().filter(is_new).cloned().collect()
    }

    pub fn sites_within(&mut self, sites: impl IntoIterator<Item = Site>, allowed: &Effects, allowed_by: &AllowedBy) {
        // An allowed access with binders happens only for some values of them, so it permits nothing here.
        let total = |accesses: &[Access]| {
            Index::union(accesses.iter().filter(|access| access.binders.is_empty()).map(|access| access.set.clone()))
        };
        let [writes, reads] =
            [&allowed.writes, &allowed.reads].map(|accesses| UpperBound::new(total(accesses), &self.scopes));
        for site in sites {
            let limit = match site.mode {
                Mode::Write => &writes,
                Mode::Read if allowed.untracked.is_none() => &reads,
                Mode::Read => continue,
            };
            if !site.set.is_empty() {
                let (facts, goal, span) = (
                    site.facts.clone(),
                    Prop::Subset(site.set.clone(), limit.relevant_to(&site.set, &self.scopes)),
                    site.span,
                );
                self.prove_under(facts, goal, span, Reason::Within { access: site, allowed_by: allowed_by.clone() });
            }
        }
    }

    pub fn untracked_within(
        &mut self,
        read: Span,
        span: Span,
        facts: Facts,
        allowed: &Effects,
        allowed_by: &AllowedBy,
    ) {
        if allowed.untracked.is_none() {
            self.prove_under(facts, falsehood(), span, Reason::UntrackedRead { read, allowed_by: allowed_by.clone() });
        }
    }
}

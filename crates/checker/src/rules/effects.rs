//! Reads and writes, and their sequencing.

use std::cell::OnceCell;

use fungi_frontend::Span;
use fungi_frontend::core::{Access, Effects, Rewrite, Type};
use fungi_index::{Index, Prop};
use rustc_hash::FxHashMap;

use crate::context::Cx;
use crate::discrimination_tree::DiscriminationTree;
use crate::overlap::{MANY, are_apart, expanded, is_scope};
use crate::sharing::merged;
use crate::{AllowedBy, Cause, Facts, Mode, Reason, Site};

/// What the computation being checked has done so far.
#[derive(Default)]
pub struct AccessLog {
    entries: Vec<Entry>,
    untracked: Vec<(Span, Facts)>,
    /// It holds the first `indexed` entries, less those that repeat an earlier one. It may also hold
    /// some that were since set aside, which only adds candidates.
    tree: DiscriminationTree,
    indexed: usize,
    /// Where each access was last put in the tree. That entry may have been set aside since.
    positions: FxHashMap<(Mode, Index), usize>,
}

pub struct Entry {
    site: Site,
    expanded: OnceCell<Index>,
}

impl Entry {
    fn expanded(&self) -> &Index {
        self.expanded.get_or_init(|| expanded(&self.site.set))
    }

    /// The same access under the same facts or more. What is apart from `earlier` is apart from it too.
    fn repeats(&self, earlier: &Entry) -> bool {
        let (own, earlier) = (&self.site, &earlier.site);
        own.mode == earlier.mode && own.set == earlier.set && earlier.facts.since(&own.facts).is_empty()
    }
}

impl AccessLog {
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Takes out a branch's accesses, so that the other branches are not sequenced after them.
    pub fn set_aside(&mut self, from: usize) -> Vec<Entry> {
        self.indexed = self.indexed.min(from);
        self.entries.split_off(from)
    }

    pub fn restore(&mut self, entries: Vec<Entry>) {
        self.entries.extend(entries);
    }
}

impl Cx<'_> {
    pub fn write(&mut self, set: Index, span: Span, cause: Cause) {
        self.sequence(vec![Site { mode: Mode::Write, set, span, cause, facts: self.facts.clone() }]);
    }

    pub fn read(&mut self, pointer: Option<&Index>, span: Span, cause: Cause) {
        match pointer.cloned() {
            Some(set) => self.sequence(vec![Site { mode: Mode::Read, set, span, cause, facts: self.facts.clone() }]),
            None => self.log.untracked.push((span, self.facts.clone())),
        }
    }

    /// Runs a function or thunk. Its accesses were sequenced with each other where it was checked.
    pub fn perform(&mut self, effects: &Effects, span: Span, cause: impl Fn(Span) -> Cause) {
        let sites = self.sites(effects, span, cause);
        self.sequence(sites);
        if effects.untracked.is_some() {
            self.log.untracked.push((span, self.facts.clone()));
        }
    }

    /// The accesses of one run. Each gets its own skolems, whose facts hold for that access alone.
    pub fn sites(&mut self, effects: &Effects, span: Span, cause: impl Fn(Span) -> Cause) -> Vec<Site> {
        let writes = effects.writes.iter().map(|access| (Mode::Write, access));
        let accesses = writes.chain(effects.reads.iter().map(|access| (Mode::Read, access)));
        let site = |(mode, access): (Mode, &Access)| {
            self.with_local_facts(|cx| {
                let set = cx.skolemize_all(&access.binders, &[], access.span).index(&access.set);
                Site { mode, set, span, cause: cause(access.span), facts: cx.facts.clone() }
            })
        };
        accesses.map(site).collect()
    }

    /// ```text
    /// prove W1 ^ W2    prove R1 ^ W2
    /// -------------------------------------------
    /// (W1, R1) then (W2, R2) = (W1 | W2, R1 | R2)
    /// ```
    fn sequence(&mut self, sites: Vec<Site>) {
        if self.erased {
            return;
        }
        let earlier = self.log.len();
        for site in sites.into_iter().filter(|site| !site.set.is_empty()) {
            if site.set.is_too_large() {
                self.too_large("the set of names here", site.span);
                return;
            }
            let later = Entry { site, expanded: OnceCell::new() };
            if later.site.mode == Mode::Write && self.spend(1, later.site.span) {
                for first in self.may_overlap(earlier, &later) {
                    let goal = Prop::apart(first.set.clone(), later.site.set.clone());
                    let reason = Reason::Sequence { earlier: first, later: later.site.clone() };
                    self.prove_under(later.site.facts.clone(), goal, later.site.span, reason);
                }
            }
            self.describe_step(|step| step.accesses.push(later.site.clone()));
            self.log.entries.push(later);
        }
    }

    /// The first `count` accesses, less repeats and those apart from `later` by form if there are many.
    fn may_overlap(&mut self, count: usize, later: &Entry) -> Vec<Site> {
        let (AccessLog { entries, tree, indexed, positions, .. }, scopes) = (&mut self.log, &self.scopes);
        if count <= MANY {
            return entries[..count].iter().map(|entry| entry.site.clone()).collect();
        }
        for (position, entry) in entries[..count].iter().enumerate().skip(*indexed) {
            let last = positions.entry((entry.site.mode, entry.site.set.clone())).or_insert(position);
            if *last >= position || !entry.repeats(&entries[*last]) {
                *last = position;
                entry.expanded().parts().iter().for_each(|part| tree.insert(part, position, &is_scope(scopes)));
            }
        }
        *indexed = count;
        let later = later.expanded();
        let candidates = tree.candidates(later.parts(), &is_scope(scopes));
        let candidates = candidates.into_iter().filter_map(|position| entries[..count].get(position));
        candidates.filter(|entry| !are_apart(entry.expanded(), later, scopes)).map(|entry| entry.site.clone()).collect()
    }

    /// Requires everything in the log to be allowed.
    pub fn log_within(&mut self, allowed: &Effects, allowed_by: &AllowedBy) {
        let AccessLog { entries, untracked, .. } = std::mem::take(&mut self.log);
        self.sites_within(entries.into_iter().map(|entry| entry.site), allowed, allowed_by);
        for (span, facts) in untracked {
            self.untracked_within(span, span, facts, allowed, allowed_by);
        }
    }

    /// Checks the body of a closure or thunk, which does not run now: none of its accesses and
    /// facts join the surrounding ones. They go into its type, or lie within the `declared` effects.
    pub fn suspended(
        &mut self,
        declared: Option<(&Effects, AllowedBy)>,
        span: Span,
        body: impl FnOnce(&mut Self) -> Type,
    ) -> (Type, Effects) {
        let (mark, outer) = (self.facts.clone(), std::mem::take(&mut self.log));
        let result = self.with_local_facts(|cx| {
            let ty = body(cx);
            cx.close_existentials(&ty, &mark)
        });
        let effects = match declared {
            Some((allowed, allowed_by)) => {
                self.log_within(allowed, &allowed_by);
                allowed.clone()
            }
            None => self.logged_since(&mark, span),
        };
        self.log = outer;
        (result, effects)
    }

    fn logged_since(&mut self, mark: &Facts, span: Span) -> Effects {
        let AccessLog { entries, untracked, .. } = std::mem::take(&mut self.log);
        let mut effects = Effects { untracked: untracked.first().map(|(span, _)| *span), ..Effects::default() };
        for Entry { site, .. } in entries {
            let binders = site.facts.binders_since(mark);
            if !self.spend(1 + binders.vars.len() + binders.props.len(), span) {
                break;
            }
            let accesses = if site.mode == Mode::Write { &mut effects.writes } else { &mut effects.reads };
            // A thunk's own place lets a message tell that two others force the same one.
            let span = if let Cause::Force(inner) = site.cause { inner } else { site.span };
            accesses.push(Access { binders, set: site.set, span });
        }
        Effects { writes: merged(effects.writes), reads: merged(effects.reads), ..effects }
    }
}

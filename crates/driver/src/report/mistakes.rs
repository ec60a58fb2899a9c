//! Groups an item's failed obligations, so that one mistake gives one message.

use std::collections::HashMap;

use fungi_checker::{AllowedBy, Cause, Obligation, Reason, Site};
use fungi_frontend::{Code, Span};
use fungi_index::{Index, Prop, Term};
use fungi_solver::{GiveUp, Outcome};

#[derive(Clone, Copy)]
pub struct Failure<'a> {
    pub obligation: &'a Obligation,
    pub outcome: &'a Outcome,
}

/// Failures with one likely cause. The first is the one that explains it best.
pub type Mistake<'a> = Vec<Failure<'a>>;

/// What ties failures together.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Tie {
    Place(Span),
    /// The signature's clause that gave this code.
    Clause(Code),
    /// A part of a value, given along with the whole. Whatever is built from both repeats it.
    Part(Index),
}

fn places(site: &Site) -> impl Iterator<Item = Span> {
    [Some(site.span), site.cause.inner_place()].into_iter().flatten()
}

impl Failure<'_> {
    pub fn code(&self) -> Code {
        match self.outcome {
            Outcome::Undecided(why) if *why != GiveUp::Incomplete || !self.is_plain() => Code::Undecided,
            _ => self.obligation.code(),
        }
    }

    /// Whether both accesses are to one and the same name. Any values that meet the assumptions show that,
    /// even if the solver can write none down, as for `here(@a) == @b`.
    fn is_plain(&self) -> bool {
        let Reason::Sequence { earlier, later } = &self.obligation.reason else { return false };
        let name = |set: &Index| set.expand().ok().filter(|set| matches!(set.term(), Term::Single(_)));
        name(&earlier.set).is_some_and(|first| Some(first) == name(&later.set))
    }

    /// Causes come before their consequences: a call that breaks its precondition also clashes,
    /// and a name that clashes often lies outside the declared set too.
    fn rank(&self) -> (bool, u8) {
        let rank = match self.obligation.code() {
            Code::CannotInfer | Code::NotApart | Code::Scope | Code::Lemma => 0,
            Code::Precondition => 1,
            Code::Subset => 2,
            Code::NameClash => 3,
            Code::WriteSet => 4,
            Code::ReadSet => 5,
            _ => 6,
        };
        (self.code() == Code::Undecided, rank)
    }

    /// How many of its sites stand for a whole call or force, rather than one allocation.
    fn indirectness(&self) -> usize {
        let Reason::Sequence { earlier, later } = &self.obligation.reason else { return 0 };
        [earlier, later].iter().filter(|site| !matches!(site.cause, Cause::Cell | Cause::Thunk)).count()
    }

    fn ties(&self) -> Vec<Tie> {
        let obligation = self.obligation;
        let mut ties = vec![Tie::Place(obligation.span)];
        match &obligation.reason {
            Reason::Sequence { earlier, later } => ties.extend(places(earlier).chain(places(later)).map(Tie::Place)),
            Reason::Within { access, allowed_by } => {
                ties.extend(places(access).map(Tie::Place));
                ties.extend(matches!(allowed_by, AllowedBy::Signature(_)).then(|| Tie::Clause(obligation.code())));
            }
            Reason::Precondition { .. } => ties.extend(self.parts_beside_their_whole().into_iter().map(Tie::Part)),
            _ => {}
        }
        ties
    }

    /// The opened sets that the goal needs apart from the very set that bounds them.
    fn parts_beside_their_whole(&self) -> Vec<Index> {
        let Prop::Apart(operands) = &self.obligation.goal else { return Vec::new() };
        let parts: Vec<&Index> = operands.iter().flat_map(Index::parts).collect();
        let is_beside_whole = |part: &Index| {
            let whole = self.obligation.facts.in_named_variables(part);
            whole != *part && parts.contains(&&whole)
        };
        parts.iter().copied().filter(|part| is_beside_whole(part)).cloned().collect()
    }
}

pub fn group<'a>(failures: &[Failure<'a>]) -> Vec<Mistake<'a>> {
    let mut failures = failures.to_vec();
    failures.sort_by_key(Failure::rank);
    let mut mistakes: Vec<Mistake<'a>> = Vec::new();
    let mut owners: HashMap<Tie, usize> = HashMap::new();
    for failure in failures {
        let ties = failure.ties();
        let owner = ties.iter().find_map(|tie| owners.get(tie).copied()).unwrap_or_else(|| {
            mistakes.push(Vec::new());
            mistakes.len() - 1
        });
        mistakes[owner].push(failure);
        // A clause that is too small is a mistake of its own, unless a clash explains every access.
        let is_same_kind = mistakes[owner][0].obligation.code() == failure.obligation.code();
        for tie in ties.into_iter().filter(|tie| is_same_kind || matches!(tie, Tie::Place(_))) {
            owners.entry(tie).or_insert(owner);
        }
    }
    mistakes.iter_mut().for_each(|mistake| mistake.sort_by_key(|failure| (failure.rank(), failure.indirectness())));
    mistakes
}

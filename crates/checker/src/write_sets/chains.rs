//! Widens a chain of bounds to a star where writing it out would double it at each link.
//!
//! Joins leave such chains: `J <= @l.X | @r.X`, `J' <= @l.J | @r.J`, and so on. Each of their names is a
//! seed after some steps, so it lies in `(fn(x) => {@l.x, @r.x})*(X)`.

use fungi_index::{Index, Sort, Term, Var, VarSet};
use rustc_hash::{FxHashMap, FxHashSet};

use super::sets::{Ordered, mentions};
use super::substitution::name_function;

/// A set is written out if that takes no more nodes than this, or than so many times its chain has.
const MAX_EXACT: u32 = 4_000;
const MAX_GROWTH: u32 = 4;

/// The first bound of each set variable. A bound mentions only older links, so there are no cycles.
#[derive(Default)]
pub struct Chains {
    links: FxHashMap<Var, Link>,
    mentioned: VarSet,
}

struct Link {
    bound: Index,
    /// The nodes of `bound`, with each link replaced by its own.
    unfolded_size: u32,
    /// The nodes of the longest chain that starts here.
    chain_size: u32,
}

/// What the names of a set are built from.
#[derive(Default, PartialEq)]
struct Generators {
    steps: Ordered<Index>,
    seeds: Ordered<Index>,
}

impl Chains {
    /// Notes that `var <= bound`, which is expanded.
    pub fn link(&mut self, var: &Var, bound: &Index) {
        if !self.links.contains_key(var) && !self.mentioned.contains(var) && !mentions(bound, var) {
            bound.collect_vars(&mut self.mentioned);
            let (unfolded_size, chain_size) = (self.unfolded_size(bound), self.chain_size(bound));
            self.links.insert(var.clone(), Link { bound: bound.clone(), unfolded_size, chain_size });
        }
    }

    /// The expanded `index`, with stars for its chains if they are too large to write out.
    pub fn widen(&self, index: Index) -> Index {
        let size = self.unfolded_size(&index);
        if size > MAX_EXACT && size / MAX_GROWTH > self.chain_size(&index) { self.starred(&index) } else { index }
    }

    fn link_of(&self, index: &Index) -> Option<&Link> {
        self.links.get(index.as_var()?)
    }

    fn links_in(&self, index: &Index) -> impl Iterator<Item = &Link> {
        let mut vars = VarSet::default();
        index.collect_vars(&mut vars);
        vars.into_iter().filter_map(|var| self.links.get(&var))
    }

    fn unfolded_size(&self, index: &Index) -> u32 {
        match self.link_of(index) {
            Some(link) => link.unfolded_size,
            None if !index.has_vars() => index.size(),
            None => index.term().children().map(|child| self.unfolded_size(child)).fold(1, u32::saturating_add),
        }
    }

    fn chain_size(&self, index: &Index) -> u32 {
        self.links_in(index).map(|link| link.chain_size).max().unwrap_or(0).saturating_add(index.size())
    }

    /// A union that only continues its chains is part of their star. Anything else around them stays.
    fn starred(&self, index: &Index) -> Index {
        let inside = || index.map_children(|child| if child.is_set() { self.starred(child) } else { child.clone() });
        match index.term() {
            _ if !index.mentions(&|var| self.links.contains_key(var)) => index.clone(),
            Term::Var(_) | Term::Union(_) => {
                let own = self.generators([index]);
                if own != self.generators(self.links_in(index).map(|link| &link.bound)) {
                    return inside();
                }
                let name = Var::fresh("x", Sort::Nm);
                let images = Index::union(own.steps.iter().map(|step| step.call(name.index()).into_set()));
                Index::star(name_function(&name, &images), Index::union(own.seeds))
            }
            Term::Product(..) | Term::Map(..) | Term::Star(..) => inside(),
            _ => index.clone(),
        }
    }

    fn generators<'i>(&'i self, sets: impl IntoIterator<Item = &'i Index>) -> Generators {
        let (mut found, mut seen) = (Generators::default(), FxHashSet::default());
        let mut pending = Vec::from_iter(sets);
        while let Some(set) = pending.pop() {
            if !seen.insert(set) {
                continue;
            }
            let weight = |half: &Index| (half.has_vars(), self.unfolded_size(half));
            let pair = |left: &Index, right: &Index| Index::product(left.clone().into_set(), right.clone().into_set());
            let (step, inner) = match (set.term(), self.link_of(set)) {
                (_, Some(link)) => (None, std::slice::from_ref(&link.bound)),
                (Term::Union(parts), _) => (None, &parts[..]),
                (Term::Single(name), _) => (None, std::slice::from_ref(name)),
                (Term::Bin(left, right) | Term::Product(left, right), _) if weight(left) > weight(right) => {
                    (Some(Index::name_lambda(|name| pair(&name, right))), std::slice::from_ref(left))
                }
                (Term::Bin(left, right) | Term::Product(left, right), _) => {
                    (Some(Index::name_lambda(|name| pair(left, &name))), std::slice::from_ref(right))
                }
                (Term::Star(step, seed), _) => (Some(step.clone()), std::slice::from_ref(seed)),
                _ => {
                    found.seeds.insert(set.clone().into_set());
                    continue;
                }
            };
            found.steps.extend(step);
            pending.extend(inner.iter().rev());
        }
        found
    }
}

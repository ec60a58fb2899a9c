//! Questions about sets that may be infinite.
//!
//! No index can take a name apart. So each member of `f(x)` either contains `x` or is in `f(y)` for
//! every `y`, and whether `f(x)` is empty does not depend on `x`. That makes membership decidable:
//! only the parts of a name can have led to it.

use std::rc::Rc;

use fungi_index::{Index, Term};

use super::value::{Machine, Name, Set, Stuck, Value, join};
use crate::OrderedSet;

const MAX_LISTED: usize = 2_000;
const MAX_LISTED_FROM_A_STAR: usize = 8;
const MAX_SIZE_TO_STEP_FROM: u32 = 60;

pub type Names = OrderedSet<Name>;

/// Some members of a set.
#[derive(Default)]
pub struct Listing {
    pub names: Names,
    pub has_more: bool,
}

impl Listing {
    fn absorb(&mut self, other: Listing) {
        self.names.extend(other.names);
        self.has_more |= other.has_more;
    }
}

/// A finite set of names that holds the halves of each of its pairs.
#[derive(Default)]
pub struct Universe(Names);

impl Universe {
    pub fn add(&mut self, name: &Name) {
        if self.0.insert(name.clone()) {
            name.term().children().for_each(|half| self.add(half));
        }
    }
}

impl Machine {
    fn step(&mut self, function: &Value, name: &Name) -> Result<Rc<Set>, Stuck> {
        self.apply(function, Value::Name(name.clone()))?.into_set()
    }

    /// `None` exactly when the set is empty.
    fn any_member(&mut self, set: &Set) -> Result<Option<Name>, Stuck> {
        self.nested(|machine| match set {
            Set::Single(name) => Ok(Some(name.clone())),
            Set::Union(parts) => parts.iter().find_map(|part| machine.any_member(part).transpose()).transpose(),
            Set::Product(a, b) => {
                machine.any_member(a)?.zip(machine.any_member(b)?).map(|(a, b)| join(a, b)).transpose()
            }
            Set::Image(function, inner) => match machine.any_member(inner)? {
                Some(name) => machine.step(function, &name).and_then(|image| machine.any_member(&image)),
                None => Ok(None),
            },
            Set::Star(_, seed) => machine.any_member(seed),
        })
    }

    /// Exactly the members of a set that are in the universe.
    pub fn members_among(&mut self, set: &Set, universe: &Universe) -> Result<Names, Stuck> {
        self.nested(|machine| {
            let mut found = Names::default();
            match set {
                Set::Single(name) => found.extend(universe.0.get(name).cloned()),
                Set::Union(parts) => {
                    for part in parts {
                        found.extend(machine.members_among(part, universe)?);
                    }
                }
                Set::Product(a, b) => {
                    let (left, right) = (machine.members_among(a, universe)?, machine.members_among(b, universe)?);
                    machine.spend((left.len() * right.len()).min(universe.0.len()) / 4)?;
                    found = pairs_among(&left, &right, universe);
                }
                Set::Image(function, inner) => {
                    // The arbitrary member gives the names that do not depend on the argument.
                    for name in machine.members_among(inner, universe)?.into_iter().chain(machine.any_member(inner)?) {
                        let image = machine.step(function, &name)?;
                        found.extend(machine.members_among(&image, universe)?);
                    }
                }
                Set::Star(step, seed) => {
                    found = machine.members_among(seed, universe)?;
                    let mut pending: Vec<Name> = found.iter().cloned().chain(machine.any_member(seed)?).collect();
                    while let Some(name) = pending.pop() {
                        let image = machine.step(step, &name)?;
                        let reached = machine.members_among(&image, universe)?;
                        pending.extend(reached.into_iter().filter(|name| found.insert(name.clone())));
                    }
                }
            }
            Ok(found)
        })
    }

    /// The members of a set, or the first of them if there are many.
    pub fn list(&mut self, set: &Set) -> Result<Listing, Stuck> {
        self.nested(|machine| {
            let mut listing = Listing::default();
            match set {
                Set::Single(name) => listing.names.extend([name.clone()]),
                Set::Union(parts) => {
                    for part in parts {
                        listing.absorb(machine.list(part)?);
                    }
                }
                Set::Product(a, b) => {
                    let (left, right) = (machine.list(a)?, machine.list(b)?);
                    let pairs = left.names.iter().flat_map(|a| right.names.iter().map(|b| join(a.clone(), b.clone())));
                    let limit = MAX_LISTED.max(left.names.len()).max(right.names.len());
                    listing.names = pairs.take(limit).collect::<Result<_, _>>()?;
                    let count = left.names.len() * right.names.len();
                    listing.has_more = count > limit || count > 0 && (left.has_more || right.has_more);
                    machine.spend(listing.names.len())?;
                }
                Set::Image(function, inner) => {
                    let inner = machine.list(inner)?;
                    listing.has_more = inner.has_more;
                    for name in &inner.names {
                        if listing.names.len() > MAX_LISTED.max(inner.names.len()) {
                            listing.has_more = true;
                            break;
                        }
                        let image = machine.step(function, name)?;
                        listing.absorb(machine.list(&image)?);
                    }
                }
                Set::Star(step, seed) => listing = machine.list_star(step, seed)?,
            }
            Ok(listing)
        })
    }

    fn list_star(&mut self, step: &Value, seed: &Set) -> Result<Listing, Stuck> {
        let mut listing = self.list(seed)?;
        let limit = listing.names.len() + MAX_LISTED_FROM_A_STAR;
        let mut next = 0;
        while let Some(name) = listing.names.get_index(next).cloned() {
            if listing.names.len() > limit || name.size() > MAX_SIZE_TO_STEP_FROM {
                listing.has_more = true;
            } else {
                let image = self.step(step, &name)?;
                listing.absorb(self.list(&image)?);
            }
            next += 1;
        }
        Ok(listing)
    }
}

fn pairs_among(left: &Names, right: &Names, universe: &Universe) -> Names {
    if left.len() * right.len() < universe.0.len() {
        let pairs = left.iter().flat_map(|a| right.iter().map(|b| Index::bin(a.clone(), b.clone())));
        pairs.filter_map(|pair| universe.0.get(&pair).cloned()).collect()
    } else {
        let fits = |name: &&Name| matches!(name.term(), Term::Bin(a, b) if left.contains(a) && right.contains(b));
        universe.0.iter().filter(fits).cloned().collect()
    }
}

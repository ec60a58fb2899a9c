//! What must be true of each name that a set variable holds.

use std::rc::Rc;

use fungi_index::{Index, Term, Var};

use super::claims::{Claim, Column};
use super::{Tracked, Untracked};
use crate::input::sets::has_member;
use crate::name::Name;

/// A type that needs more than this for one name adds to them at each level, so it cannot be tracked.
const MAX_DUTIES: usize = 48;

/// All of these. A claim that is listed twice is made twice.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Duties(Rc<[Duty]>);

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Duty {
    Claim(Column),
    /// Not to be in this set, which has no variables.
    Avoid(Index),
    /// Those of the name with these tags on.
    Tagged(Tags, Duties),
    /// To be in the first of these that can hold it.
    Join(Vec<Destination>),
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Destination {
    /// A set without variables.
    Fixed(Index),
    /// A tagged variable, which takes the name without the tags.
    Variable(Tags, Duties),
}

/// Constant names around another, innermost first.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Tags(Vec<Tag>);

#[derive(Clone, PartialEq, Eq, Hash)]
enum Tag {
    Before(Name),
    After(Name),
}

impl Tags {
    /// The tags and the variable of a set such as `@a.X.@b`.
    pub fn around_variable(set: &Index) -> Tracked<(Tags, &Var)> {
        let constant = |index: &Index| match index.term() {
            Term::Single(name) => Name::of_index(name).ok_or(Untracked),
            _ => Name::of_index(index).ok_or(Untracked),
        };
        let (mut tags, mut rest) = (Vec::new(), set);
        loop {
            rest = match rest.term() {
                Term::Var(var) => return Ok((Tags(tags.into_iter().rev().collect()), var)),
                Term::Single(name) => name,
                Term::Bin(left, right) | Term::Product(left, right) if right.has_vars() => {
                    tags.push(Tag::Before(constant(left)?));
                    right
                }
                Term::Bin(left, right) | Term::Product(left, right) => {
                    tags.push(Tag::After(constant(right)?));
                    left
                }
                _ => return Err(Untracked),
            };
        }
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    fn put_on(&self, name: &Name) -> Name {
        self.0.iter().fold(name.clone(), |name, tag| match tag {
            Tag::Before(tag) => Name::pair(tag.clone(), name),
            Tag::After(tag) => Name::pair(name, tag.clone()),
        })
    }

    fn take_off<'n>(&self, name: &'n Name) -> Option<&'n Name> {
        self.0.iter().rev().try_fold(name, |name, tag| match (tag, name.halves()?) {
            (Tag::Before(tag), (found, rest)) | (Tag::After(tag), (rest, found)) => (found == tag).then_some(rest),
        })
    }
}

impl Duties {
    pub fn new(all: impl IntoIterator<Item = Duty>) -> Tracked<Duties> {
        let duties = Duties(all.into_iter().collect());
        if duties.weight() > MAX_DUTIES { Err(Untracked) } else { Ok(duties) }
    }

    /// Those of a name that must be in one of `destinations`.
    pub fn joining(destinations: Vec<Destination>) -> Tracked<Duties> {
        match &destinations[..] {
            [Destination::Variable(tags, duties)] if tags.is_empty() => Ok(duties.clone()),
            _ => Duties::new([Duty::Join(destinations)]),
        }
    }

    /// The duties of a name that has these once it is tagged.
    pub fn under(&self, tags: &Tags) -> Vec<Duty> {
        if tags.is_empty() || self.is_empty() {
            self.0.to_vec()
        } else {
            vec![Duty::Tagged(tags.clone(), self.clone())]
        }
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The tables in which the name itself must be unique.
    pub fn unique_columns(&self) -> impl Iterator<Item = Column> {
        self.0.iter().filter_map(|duty| match duty {
            Duty::Claim(column @ Column::Unique(_)) => Some(*column),
            _ => None,
        })
    }

    /// Whether it matters how often a name occurs.
    pub fn counts_names(&self) -> bool {
        self.unique_columns().next().is_some() || self.nested().any(Duties::counts_names)
    }

    fn weight(&self) -> usize {
        self.0.len() + self.nested().map(Duties::weight).sum::<usize>()
    }

    fn nested(&self) -> impl Iterator<Item = &Duties> {
        self.0.iter().flat_map(|duty| match duty {
            Duty::Claim(_) | Duty::Avoid(_) => Vec::new(),
            Duty::Tagged(_, duties) => vec![duties],
            Duty::Join(destinations) => Vec::from_iter(destinations.iter().filter_map(|each| match each {
                Destination::Fixed(_) => None,
                Destination::Variable(_, duties) => Some(duties),
            })),
        })
    }

    /// Tests `name`, and lists the claims that it makes.
    pub fn discharge(&self, name: &Name, claims: &mut Vec<Claim>) -> Tracked<()> {
        for duty in &*self.0 {
            match duty {
                Duty::Claim(column) => claims.push(Claim { column: *column, name: name.clone() }),
                Duty::Avoid(set) if has_member(set, name) == Some(false) => {}
                Duty::Avoid(_) => return Err(Untracked),
                Duty::Tagged(tags, duties) => duties.discharge(&tags.put_on(name), claims)?,
                Duty::Join(destinations) => join(destinations, name, claims)?,
            }
        }
        Ok(())
    }
}

fn join(destinations: &[Destination], name: &Name, claims: &mut Vec<Claim>) -> Tracked<()> {
    for destination in destinations {
        match destination {
            Destination::Fixed(set) if has_member(set, name) == Some(true) => return Ok(()),
            Destination::Fixed(_) => {}
            Destination::Variable(tags, duties) => {
                if let Some(untagged) = tags.take_off(name) {
                    return duties.discharge(untagged, claims);
                }
            }
        }
    }
    Err(Untracked)
}

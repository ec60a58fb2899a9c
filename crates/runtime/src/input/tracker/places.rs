//! The graph of the places in an input, and what was found in each.

use std::collections::hash_map::Entry;

use rustc_hash::{FxHashMap, FxHashSet};

use super::claims::{Claim, Claims};
use super::schema::SchemaId;
use super::small_map::SmallMap;
use crate::arena::Arena;
use crate::store::SpaceId;
use crate::value::{ByAddress, Pointer};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct PlaceId(u32);

/// The arguments of the call.
pub const ARGUMENTS: PlaceId = PlaceId(0);

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Subject {
    Arguments,
    Cell(Pointer),
    /// A large value that more than one thing holds, so that it is checked once.
    Shared(ByAddress),
    /// The arguments of a root that is passed as a thunk.
    Root(Pointer),
    /// The full check looked at this, for a function or thunk in a parent.
    Watched(Pointer),
}

/// A subject as seen at one schema.
pub struct Place {
    pub subject: Subject,
    pub schema: SchemaId,
    /// How often each parent holds it.
    parents: SmallMap<PlaceId, u32>,
    children: Box<[PlaceId]>,
    claims: Box<[Claim]>,
    /// Holding it twice would make a claim twice, if it has any.
    counts_names: bool,
    is_broken: bool,
    is_free: bool,
}

/// What checking one place found.
#[derive(Default)]
pub struct Contents {
    pub children: Vec<PlaceId>,
    pub claims: Vec<Claim>,
}

#[derive(Default)]
pub struct Places {
    all: Arena<Place>,
    free: Vec<PlaceId>,
    by_subject: FxHashMap<Subject, SmallMap<SchemaId, PlaceId>>,
    claims: Claims,
    /// How many places are in each space.
    spaces: FxHashMap<SpaceId, usize>,
    /// The places that are held twice and hold others. Without one, there is no cycle.
    junctions: FxHashSet<PlaceId>,
    /// Since the last [`Places::settle`]: the edges that went, and the places to look at again.
    cut: Vec<(PlaceId, PlaceId)>,
    suspects: Vec<PlaceId>,
    rewired: Vec<PlaceId>,
}

impl Subject {
    fn space(&self) -> Option<SpaceId> {
        match self {
            Subject::Cell(pointer) | Subject::Root(pointer) | Subject::Watched(pointer) => Some(pointer.space),
            Subject::Arguments | Subject::Shared(_) => None,
        }
    }
}

impl Place {
    fn is_shared(&self) -> bool {
        !matches!(self.parents, SmallMap::Empty | SmallMap::One(_, 1))
    }
}

impl Places {
    pub fn get(&self, id: PlaceId) -> &Place {
        &self.all[id.0 as usize]
    }

    fn get_mut(&mut self, id: PlaceId) -> &mut Place {
        &mut self.all[id.0 as usize]
    }

    pub fn len(&self) -> usize {
        self.all.len() - self.free.len()
    }

    pub fn reaches(&self, space: SpaceId) -> bool {
        self.spaces.contains_key(&space)
    }

    pub fn subjects(&self) -> usize {
        self.by_subject.len()
    }

    pub fn of(&self, subject: &Subject) -> impl Iterator<Item = PlaceId> + use<'_> {
        self.by_subject.get(subject).into_iter().flat_map(SmallMap::iter).map(|(_, id)| id)
    }

    pub fn has(&self, subject: &Subject, schema: SchemaId) -> bool {
        self.by_subject.get(subject).is_some_and(|by_schema| by_schema.get(schema).is_some())
    }

    pub fn parents(&self, id: PlaceId) -> impl Iterator<Item = PlaceId> {
        self.get(id).parents.iter().map(|(parent, _)| parent)
    }

    /// The place, and whether it is new.
    pub fn find_or_add(&mut self, subject: Subject, schema: SchemaId, counts_names: bool) -> (PlaceId, bool) {
        let by_schema = self.by_subject.entry(subject.clone()).or_insert(SmallMap::Empty);
        if let Some(id) = by_schema.get(schema) {
            return (id, false);
        }
        let id = self.free.pop().unwrap_or(PlaceId(self.all.len() as u32));
        by_schema.insert(schema, id);
        if let Some(space) = subject.space() {
            *self.spaces.entry(space).or_default() += 1;
        }
        let (parents, (children, claims)) = (SmallMap::Empty, Default::default());
        let place =
            Place { subject, schema, parents, children, claims, counts_names, is_broken: false, is_free: false };
        self.all.put(id.0 as usize, place);
        (id, true)
    }

    /// Replaces what the place holds. A broken place is no fault if the edits have also detached it.
    pub fn record(&mut self, id: PlaceId, contents: &Contents, is_broken: bool) {
        self.get_mut(id).is_broken = is_broken;
        if is_broken || self.get(id).is_shared() {
            self.suspects.push(id);
        }
        if *self.get(id).claims != contents.claims {
            let old = std::mem::replace(&mut self.get_mut(id).claims, contents.claims[..].into());
            old.into_iter().for_each(|claim| self.claims.remove(claim));
            contents.claims.iter().for_each(|claim| self.claims.add(claim));
        }
        if *self.get(id).children != contents.children {
            let old = std::mem::replace(&mut self.get_mut(id).children, contents.children[..].into());
            self.cut.extend(old.iter().map(|child| (id, *child)));
            for &child in &contents.children {
                let place = self.get_mut(child);
                place.parents.insert(id, place.parents.get(id).unwrap_or(0) + 1);
                if place.is_shared() {
                    self.suspects.push(child);
                }
            }
        }
    }

    /// Notes that an old place was checked again, so it may close a cycle.
    pub fn note_rewired(&mut self, id: PlaceId) {
        self.rewired.push(id);
    }

    pub fn has_children(&self, id: PlaceId, children: &[PlaceId]) -> bool {
        *self.get(id).children == *children
    }

    /// Frees what the edits detached, and says whether the rest is sound. Edges are cut only now,
    /// so that a part that merely moved is never visited.
    pub fn settle(&mut self) -> bool {
        while let Some((parent, child)) = self.cut.pop() {
            self.cut_edge(parent, child);
        }
        let (mut suspects, mut starts) = (std::mem::take(&mut self.suspects), std::mem::take(&mut self.rewired));
        suspects.sort_unstable_by_key(|id| id.0);
        suspects.dedup();
        for id in suspects {
            let place = self.get(id);
            if !place.is_free && (place.is_broken || (place.is_shared() && self.repeats_names(place))) {
                return false;
            }
            if place.is_shared() && !place.children.is_empty() {
                self.junctions.insert(id);
                starts.push(id);
            } else {
                self.junctions.remove(&id);
            }
        }
        !self.claims.has_new_conflict() && (self.junctions.is_empty() || !self.is_below_a_cycle(starts))
    }

    fn cut_edge(&mut self, parent: PlaceId, id: PlaceId) {
        let place = &mut self.all[id.0 as usize];
        let was_shared = place.is_shared();
        match place.parents.get(parent) {
            Some(count @ 2..) => place.parents.insert(parent, count - 1),
            _ => place.parents.remove(parent),
        }
        if was_shared && !place.is_shared() {
            self.junctions.remove(&id);
        }
        if !place.parents.is_empty() {
            return;
        }
        place.is_free = true;
        let subject = std::mem::replace(&mut place.subject, Subject::Arguments);
        if let Some(Entry::Occupied(mut count)) = subject.space().map(|space| self.spaces.entry(space)) {
            *count.get_mut() -= 1;
            if *count.get() == 0 {
                count.remove();
            }
        }
        if let Some(by_schema) = self.by_subject.get_mut(&subject) {
            by_schema.remove(place.schema);
            if by_schema.is_empty() {
                self.by_subject.remove(&subject);
            }
        }
        std::mem::take(&mut place.claims).into_iter().for_each(|claim| self.claims.remove(claim));
        self.cut.extend(std::mem::take(&mut place.children).iter().map(|child| (id, *child)));
        self.free.push(id);
    }

    /// Whether holding it twice may put a name twice where it must be unique.
    fn repeats_names(&self, place: &Place) -> bool {
        place.counts_names
            && (!place.claims.is_empty() || place.children.iter().any(|child| self.get(*child).counts_names))
    }

    /// Searches upwards, since few places lie above an edit, and many below.
    fn is_below_a_cycle(&self, starts: Vec<PlaceId>) -> bool {
        let mut is_on_path = FxHashMap::default();
        let mut steps = Vec::from_iter(starts.into_iter().map(|id| (id, true)));
        while let Some((id, is_entering)) = steps.pop() {
            match is_on_path.get(&id) {
                _ if !is_entering => drop(is_on_path.insert(id, false)),
                Some(true) => return true,
                Some(false) => {}
                // A root may be among its own inputs, since it is not looked into until it is forced.
                None if matches!(self.get(id).subject, Subject::Root(_)) => {}
                None => {
                    is_on_path.insert(id, true);
                    steps.push((id, false));
                    steps.extend(self.parents(id).map(|parent| (parent, true)));
                }
            }
        }
        false
    }
}

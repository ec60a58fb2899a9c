//! Checks an input again after edits, in time proportional to them.
//!
//! Propositions become [duties](duties) that each name must meet on its own, most of them by a
//! claim in a table. So the input is checked from the top down, one [place](places) at a time, and
//! an edit checks only its own place again.
//!
//! The duties imply the propositions, but may ask for more. So a tracker only ever accepts: when
//! it cannot, it is dropped, and the full check decides and explains.

mod claims;
mod duties;
mod flow;
mod places;
mod scan;
mod schema;
mod small_map;

use rustc_hash::FxHashSet;

use super::Boundary;
use crate::value::{Closure, Pointer};
use places::{ARGUMENTS, Contents, PlaceId, Places, Subject};
use scan::Scan;
use schema::{Schema, Schemas};

/// The tracker cannot vouch for the input.
pub struct Untracked;

type Tracked<T> = Result<T, Untracked>;

/// Fresh names can leave unused schemas behind. A tracker may gather this many, and as many again as it started with.
const SPARE_SCHEMAS: usize = 10_000;

/// A cycle can be seen at a new schema on each lap. This many places for each subject, and the spare ones, end that.
const PLACES_PER_SUBJECT: usize = 16;
const SPARE_PLACES: usize = 100_000;

/// Past this many values in one update, the full check takes over, which has a limit of its own.
const MAX_STEPS: u64 = 200_000_000;

/// What is known of the inputs of one call.
pub struct Tracker {
    schemas: Schemas,
    places: Places,
    /// The places whose subjects have changed since they were checked.
    edited: FxHashSet<PlaceId>,
    first_schemas: Option<usize>,
}

impl Tracker {
    pub fn new() -> Tracker {
        let (mut schemas, mut places) = (Schemas::default(), Places::default());
        places.find_or_add(Subject::Arguments, schemas.intern(Schema::Anything), false);
        Tracker { schemas, places, edited: [ARGUMENTS].into_iter().collect(), first_schemas: None }
    }

    pub fn note_edit(&mut self, pointer: &Pointer) {
        self.edited.extend(self.places.of(&Subject::Cell(pointer.clone())));
        for watched in self.places.of(&Subject::Watched(pointer.clone())) {
            self.edited.extend(self.places.parents(watched));
        }
    }

    pub fn places(&self) -> usize {
        self.places.len()
    }

    pub fn note_new_arguments(&mut self) {
        self.edited.insert(ARGUMENTS);
    }

    /// Accepts the inputs of `call`, and says how many values it looked at. After an error it must not be used again.
    pub fn update(&mut self, boundary: &Boundary<'_>, call: &Closure) -> Tracked<u64> {
        let mut queue = Vec::from_iter(std::mem::take(&mut self.edited).into_iter().map(|id| (id, true)));
        let (mut contents, mut pending, mut steps) = (Contents::default(), Vec::new(), 0);
        while let Some((id, is_old)) = queue.pop() {
            let (schemas, places) = (&mut self.schemas, &mut self.places);
            let mut scan = Scan::new(boundary, schemas, places, id, &mut contents, &mut pending, &mut queue);
            let is_broken = scan.run(call).is_err();
            steps += scan.steps;
            if is_old && !self.places.has_children(id, &contents.children) {
                self.places.note_rewired(id);
            }
            self.places.record(id, &contents, is_broken);
            // On a first check nothing is detached, so one broken place is the end.
            if steps > MAX_STEPS
                || (is_broken && self.first_schemas.is_none())
                || self.places.len() > PLACES_PER_SUBJECT * self.places.subjects() + SPARE_PLACES
            {
                return Err(Untracked);
            }
        }
        let first_schemas = *self.first_schemas.get_or_insert(self.schemas.len());
        let is_lean = self.schemas.len() <= 2 * first_schemas + SPARE_SCHEMAS;
        // An earlier call may have had another space of its own.
        if self.places.settle() && is_lean && !self.places.reaches(boundary.own) { Ok(steps) } else { Err(Untracked) }
    }
}

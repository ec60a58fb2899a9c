//! Checks an input again after edits, in time proportional to them.
//!
//! Propositions become [duties](duties) that each name must meet on its own, most of them by a
//! claim in a table. So the input is checked from the top down, one [place](places) at a time, and
//! an edit checks only its own place again. Most [cells of plain types](plain_cells) need no place.
//!
//! The duties imply the propositions, but may ask for more. So a tracker only ever accepts: when
//! it cannot, it is dropped, and the full check decides and explains.

mod claims;
mod duties;
mod flow;
mod places;
mod plain_cells;
mod scan;
mod schema;
mod small_map;

use rustc_hash::FxHashSet;

use super::Boundary;
use crate::value::{Closure, Pointer};
use places::{ARGUMENTS, PlaceId, Places, Subject};
use plain_cells::PlainCells;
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
    /// Without them, it has a place for every cell.
    plain_cells: Option<PlainCells>,
    /// These may be among the plain cells.
    edited_cells: FxHashSet<Pointer>,
    first_schemas: Option<usize>,
}

impl Tracker {
    pub fn new(has_place_for_every_cell: bool) -> Tracker {
        let (mut schemas, mut places) = (Schemas::default(), Places::default());
        places.find_or_add(Subject::Arguments, schemas.intern(Schema::Anything), false);
        let (edited, edited_cells) = ([ARGUMENTS].into_iter().collect(), FxHashSet::default());
        let plain_cells = (!has_place_for_every_cell).then(PlainCells::default);
        Tracker { schemas, places, edited, plain_cells, edited_cells, first_schemas: None }
    }

    pub fn note_edit(&mut self, pointer: &Pointer) {
        if self.plain_cells.as_ref().is_some_and(|cells| cells.len() > 0) {
            self.edited_cells.insert(pointer.clone());
        }
        self.edited.extend(self.places.of(&Subject::Cell(pointer.clone())));
        for watched in self.places.of(&Subject::Watched(pointer.clone())) {
            self.edited.extend(self.places.parents(watched));
        }
    }

    pub fn places(&self) -> usize {
        self.places.len() + self.plain_cells.as_ref().map_or(0, PlainCells::len)
    }

    pub fn note_new_arguments(&mut self) {
        self.edited.insert(ARGUMENTS);
    }

    /// Accepts the inputs of `call`, and says how many values it looked at. After an error it must not be used again.
    pub fn update(&mut self, boundary: &Boundary<'_>, call: &Closure) -> Tracked<u64> {
        self.make_edited_cells_due(boundary);
        let mut scan = Scan::new(boundary, &mut self.schemas, &mut self.places, self.plain_cells.as_mut());
        scan.queue.extend(std::mem::take(&mut self.edited).into_iter().map(|id| (id, true)));
        loop {
            if let Some((id, is_old)) = scan.queue.pop() {
                let is_broken = scan.place(id, call).is_err();
                // On a first check nothing is detached, so one broken place is the end.
                if is_broken && self.first_schemas.is_none() {
                    return Err(Untracked);
                }
                if is_old && !scan.places.has_children(id, &scan.contents.children) {
                    scan.places.note_rewired(id);
                }
                scan.places.record(id, &scan.contents, is_broken);
            } else if let Some((pointer, schema)) = scan.plain_cells.as_mut().and_then(|cells| cells.due.pop()) {
                scan.plain_cell(pointer, schema, call)?;
            } else {
                break;
            }
            let (plain, span) = scan.plain_cells.as_ref().map_or((0, 0), |cells| (cells.len(), cells.span()));
            let most_places = PLACES_PER_SUBJECT * (scan.places.subjects() + span) + SPARE_PLACES;
            if scan.steps > MAX_STEPS || scan.places.len() + plain > most_places {
                return Err(Untracked);
            }
        }
        let steps = scan.steps;
        let first_schemas = *self.first_schemas.get_or_insert(self.schemas.len());
        let is_lean = self.schemas.len() <= 2 * first_schemas + SPARE_SCHEMAS;
        // An earlier call may have had another space of its own.
        if self.places.settle() && is_lean && !self.places.reaches(boundary.own) { Ok(steps) } else { Err(Untracked) }
    }

    fn make_edited_cells_due(&mut self, boundary: &Boundary<'_>) {
        let Some(cells) = &mut self.plain_cells else { return };
        for pointer in std::mem::take(&mut self.edited_cells) {
            let Some(node) = boundary.world.node(&pointer).filter(|_| pointer.space == boundary.editor) else {
                continue;
            };
            for schema in cells.schemas(node) {
                // A place has heard of the edit itself.
                if !self.places.has(&Subject::Cell(pointer.clone()), schema) {
                    cells.due.push((pointer.clone(), schema));
                }
            }
        }
    }
}

//! Chooses between the tracker and the full check.

use fungi_frontend::Span;

use super::Boundary;
use super::tracker::Tracker;
use crate::error::Error;
use crate::value::{Closure, Pointer};

/// What the earlier checks of one call's inputs established.
#[derive(Default)]
pub struct History {
    tracker: Option<Box<Tracker>>,
    /// Whether the next tracker gives plain cells places too, and so notices when an edit detaches one.
    has_place_for_every_cell: bool,
}

impl History {
    /// `pointer` may lead to something else than before, or to nothing.
    pub fn note_edit(&mut self, pointer: &Pointer) {
        self.tracker.iter_mut().for_each(|tracker| tracker.note_edit(pointer));
    }

    /// The next call is of the same function, on other arguments.
    pub fn note_new_arguments(&mut self) {
        self.tracker.iter_mut().for_each(|tracker| tracker.note_new_arguments());
    }

    /// About how much it remembers.
    pub fn places(&self) -> usize {
        self.tracker.as_ref().map_or(0, |tracker| tracker.places())
    }

    /// Gives the number of values that the tracker looked at, or `None` if it took the full check.
    pub fn check(&mut self, boundary: &Boundary<'_>, call: &Closure, span: Option<Span>) -> Result<Option<u64>, Error> {
        let had_tracker = self.tracker.is_some();
        let mut tracker = self.tracker.take().unwrap_or_else(|| Box::new(Tracker::new(self.has_place_for_every_cell)));
        if let Ok(steps) = tracker.update(boundary, call) {
            self.tracker = Some(tracker);
            return Ok(Some(steps));
        }
        drop(tracker);
        boundary.check(call, span)?;
        // The input is good. A detached plain cell may have stopped the one kind of tracker, and a cycle the other.
        self.has_place_for_every_cell = had_tracker && !self.has_place_for_every_cell;
        Ok(None)
    }
}

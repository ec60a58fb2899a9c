//! Checks that the editor's arguments have a checked function's indexed types.
//!
//! A value has a type under some conditions on the type's index variables: its *findings*. A call,
//! a constructor, a quantifier and a closure each bind variables, and so are *packages*. The walk gathers
//! the findings of a package's fields and gives its variables the least values that serve: the set of a
//! list is the names that are in it. Its propositions must hold of those.
//!
//! A value *exports* its least indices to the type around it. If they depend on that type's variables,
//! they *float* out to be solved with them.

mod conclude;
mod constraint;
mod findings;
mod frame;
mod goals;
mod history;
mod package;
mod parts;
mod plain;
mod plan;
mod plans;
mod props;
mod questions;
mod recent;
mod refusal;
mod sets;
mod tracker;
mod types;
mod values;
mod visits;
mod walk;

use fungi_frontend::{Code, Span};

use crate::error::{Error, Fault};
use crate::store::{Contents, SpaceId, Store};
use crate::value::{Closure, Pointer, Value};
use crate::world::World;
pub use history::History;
pub use parts::Footprint;
pub use questions::{Prover, Questions};
pub use recent::RecentClosures;
use walk::Walk;

/// Where the editor hands values to checked code.
pub struct Boundary<'a> {
    pub world: &'a World,
    pub prover: &'a Questions,
    pub editor: SpaceId,
    /// The space that the call will allocate in.
    pub own: SpaceId,
    /// The store of a call that has run in part, and goes on with what it read then. Only the full check heeds it.
    pub resumed: Option<&'a Store>,
}

impl Boundary<'_> {
    /// What the call will find at `pointer`, which is into another space.
    fn contents(&self, pointer: &Pointer) -> Contents {
        let mirrored = self.resumed.and_then(|store| Some(&store[store.find(pointer)?].contents));
        match mirrored {
            None | Some(Contents::Nothing) => self.world.contents(pointer),
            Some(contents) => contents.clone(),
        }
    }

    /// `call` is from [`Closure::calling`].
    pub fn check(&self, call: &Closure, span: Option<Span>) -> Result<(), Error> {
        let with_scope = |is_tagged| Walk::run(self, |walk| self.call_and_roots(walk, call, is_tagged)).map(drop);
        let checked = match with_scope(false) {
            Err(error) if self.depends_on_scope(call) => with_scope(true).or(Err(error)),
            checked => checked,
        };
        checked.map_err(|error| {
            let place =
                Fault::at(Code::Input, None, "").label(span.unwrap_or(call.code.span), "the inputs are checked here");
            Box::new(Fault { labels: [place.labels, error.labels].concat(), ..*error })
        })
    }

    /// Checks a call, and then each root that its inputs lead to.
    fn call_and_roots(&self, walk: &mut Walk<'_>, call: &Closure, is_tagged: bool) -> Result<(), Error> {
        walk.call(call, is_tagged)?;
        let mut checked = 0;
        while let Some(root) = walk.footprint.roots.get(checked).cloned() {
            walk.call(&self.contents(&root).thunk(&root, None)?.closure, true)?;
            checked += 1;
        }
        Ok(())
    }

    /// Whether the callee's propositions mention `here`.
    fn depends_on_scope(&self, call: &Closure) -> bool {
        let Some(Value::Function(callee)) = call.captures.first() else { return false };
        self.prover.plans.borrow_mut().call(&callee.code, false, self).is_ok_and(|(_, matters)| matters)
    }
}

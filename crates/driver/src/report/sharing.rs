//! Recognises the clashes that come from wanting one piece of work in two places.

use std::cell::OnceCell;
use std::collections::HashMap;

use fungi_checker::{Cause, Mode, Reason, Site};
use fungi_frontend::Program;
use fungi_frontend::core::{ItemId, relative_to};

use super::mistakes::Mistake;

pub struct Sharing<'p> {
    program: &'p Program,
    /// The recursive group of each function, found at the first clash that asks.
    groups: OnceCell<HashMap<ItemId, usize>>,
}

impl<'p> Sharing<'p> {
    pub fn of(program: &'p Program) -> Sharing<'p> {
        Sharing { program, groups: OnceCell::new() }
    }

    /// Whether both writes seem to be those of one thunk.
    pub fn forces_twice(&self, earlier: &Site, later: &Site) -> bool {
        let forces = |site: &Site| match site.cause {
            Cause::Force(_) => true,
            Cause::Call(callee) => self.writes_globally(callee),
            _ => false,
        };
        match (earlier.cause.inner_place(), later.cause.inner_place()) {
            (Some(first), Some(second)) => first == second && (forces(earlier) || forces(later)),
            _ => earlier.set == later.set && forces(earlier) && forces(later),
        }
    }

    /// A function of the item's own file whose calls the mistake would go away by sharing.
    pub fn query_candidate(&self, item: ItemId, mistake: &Mistake<'_>) -> Option<&'p str> {
        let callee = mistake.iter().find_map(|failure| match &failure.obligation.reason {
            Reason::Sequence { earlier, later } if earlier.mode == Mode::Write => match (earlier.cause, later.cause) {
                (Cause::Call(first), Cause::Call(second)) if first == second => Some(first),
                (Cause::Call(_) | Cause::Thunk, Cause::Call(callee)) if self.are_in_one_group(item, callee) => {
                    Some(if earlier.cause == Cause::Thunk { item } else { callee })
                }
                (Cause::Thunk, Cause::Reserved(_)) if earlier.span == later.span && self.is_recursive(item) => {
                    Some(item)
                }
                _ => None,
            },
            _ => None,
        })?;
        let candidate = self.program.item(callee);
        (candidate.file == self.program.item(item).file && !self.writes_globally(callee)).then_some(&*candidate.name)
    }

    fn writes_globally(&self, function: ItemId) -> bool {
        self.program.function(function).signature.as_function().is_some_and(|signature| {
            signature.effects.writes.iter().any(|access| relative_to(&signature.here, &access.set).is_none())
        })
    }

    fn is_recursive(&self, function: ItemId) -> bool {
        self.program.function(function).uses().any(|callee| self.are_in_one_group(function, callee))
    }

    fn are_in_one_group(&self, a: ItemId, b: ItemId) -> bool {
        let groups = self.groups.get_or_init(|| {
            let groups = self.program.recursive_groups(|_, _| true).into_iter().enumerate();
            groups.flat_map(|(group, members)| members.into_iter().map(move |member| (member, group))).collect()
        });
        groups.get(&a).is_some_and(|group| groups.get(&b) == Some(group))
    }
}

//! Closures that checked code has just made, which the editor may call without another check.
//!
//! Such a closure has its type for as long as no cell changes. Without this, an editor that steps
//! through a stream would check all the rest of it at each step.

use rustc_hash::FxHashSet;

use crate::code::Statics;
use crate::value::{ByAddress, Closure, Value};

/// How many closures are remembered, and how many parts of one result are searched for them.
const MAX_CLOSURES: usize = 64;
const MAX_PARTS: usize = 64;

#[derive(Default)]
pub struct RecentClosures(FxHashSet<ByAddress>);

impl RecentClosures {
    /// Call it whenever a cell may have changed.
    pub fn forget(&mut self) {
        if !self.0.is_empty() {
            self.0.clear();
        }
    }

    /// Notes the closures in the result of a checked call, which `holders` things hold if the call made it.
    ///
    /// The call's arguments must still be alive. A closure that only passed through, unchecked as a
    /// value of a type parameter, then has another holder on the way to it.
    pub fn note(&mut self, result: &Value, holders: usize, statics: &Statics) {
        if result.holders() != Some(holders) {
            return;
        }
        let mut made = vec![result];
        for _ in 0..MAX_PARTS {
            match made.pop() {
                Some(Value::Compound(compound)) => {
                    made.extend(compound.fields.iter().filter(|field| field.holders() == Some(1)));
                }
                Some(value @ Value::Function(closure)) if asks_nothing(closure, statics) => {
                    if self.0.len() == MAX_CLOSURES {
                        self.0.clear();
                    }
                    self.0.insert(ByAddress(value.clone()));
                }
                Some(_) => {}
                None => return,
            }
        }
    }

    pub fn contains(&self, callee: &Value) -> bool {
        self.0.contains(&ByAddress(callee.clone()))
    }
}

/// Whether its caller has no argument to give and no proposition to meet.
fn asks_nothing(closure: &Closure, statics: &Statics) -> bool {
    let Some(term) = closure.code.term else { return false };
    let own = statics.term_types.get(term).and_then(|ty| ty.as_function());
    own.is_some_and(|own| own.params.is_empty() && own.binders.is_empty())
        && statics.environments.get(&term).is_some_and(|environment| !environment.is_hypothetical)
}

//! What earlier comparisons found, for the many that one demand makes.
//!
//! Thousands of thunks may capture one large value, or each return its predecessor's result with one
//! more element. Comparing each with its old version afresh would take quadratic time.

use rustc_hash::FxHashMap;

use super::Value;

/// By the two allocations. Vectors go by their buffers, whatever their lengths.
#[derive(Default)]
pub struct Findings(FxHashMap<(usize, usize), (Finding, [Value; 2])>);

#[derive(Clone, Copy, Default)]
pub(super) struct Finding {
    /// How many parts, from the first, are equal. A string counts as one part.
    pub agreed: usize,
    pub differs_next: bool,
}

fn key(a: &Value, b: &Value) -> Option<(usize, usize)> {
    Some((a.address()?.0, b.address()?.0))
}

impl Findings {
    #[inline]
    pub(super) fn get(&self, a: &Value, b: &Value) -> Option<Finding> {
        if self.0.is_empty() { None } else { self.0.get(&key(a, b)?).map(|(finding, _)| *finding) }
    }

    /// Holds the two values, so that no other gets their addresses.
    pub(super) fn insert(&mut self, a: &Value, b: &Value, finding: Finding) {
        self.0.extend(key(a, b).map(|key| (key, (finding, [a.clone(), b.clone()]))));
    }
}

//! The difference between two vectors.

use std::hash::{Hash, Hasher};

use fungi_frontend::Span;
use gix_imara_diff::{Algorithm, Diff, InternedInput, Interner};

use crate::error::Error;
use crate::value::{Tag, Value, Vector, memory};

/// A rough bound on what the diff's tables take for each element.
const BYTES_PER_ELEMENT: usize = 64;

/// An element that is equal to those that no program can tell from it.
struct Element<'v> {
    value: &'v Value,
    hash: u64,
}

impl PartialEq for Element<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.hash == other.hash && self.value == other.value
    }
}

impl Eq for Element<'_> {}

impl Hash for Element<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.hash);
    }
}

/// A value that holds a function has no hash. Its position stands in, so it matches only in that position.
fn elements(vector: &Vector) -> impl Iterator<Item = Element<'_>> {
    vector.elements().zip(0..).map(|(value, position)| Element { value, hash: value.stable_hash().unwrap_or(position) })
}

/// Each `(old_from, old_to, new_from, new_to)` says that a part of `old` gives way to a part of `new`. They ascend.
///
/// It is Myers' algorithm with git's cut-offs, which count work and not time, so the result repeats.
pub fn hunks(old: &Vector, new: &Vector, span: &Span) -> Result<Value, Error> {
    memory::check_room_for((old.len() + new.len()) * BYTES_PER_ELEMENT, span)?;
    let mut input = InternedInput { before: Vec::new(), after: Vec::new(), interner: Interner::new(old.len()) };
    input.update_before(elements(old));
    input.update_after(elements(new));
    let diff = Diff::compute(Algorithm::Myers, &input);
    let bounds = diff.hunks().map(|hunk| [hunk.before.start, hunk.before.end, hunk.after.start, hunk.after.end]);
    let tuple = |bounds: [u32; 4]| Value::compound(Tag::Tuple, bounds.map(|bound| Value::Nat(bound.into())).into());
    Ok(Value::Vector(bounds.map(tuple).collect()))
}

//! Values as the keys of query calls.
//!
//! A large value keeps a [`Note`], so it is hashed once. Two that were found equal get the same
//! stamp in their notes, so they are compared once.

use std::rc::Rc;

use super::hash::{combine, hash_tag, mix};
use super::notes::Note;
use super::{Closure, Value};
use crate::code::Code;

/// A compound or closure that took fewer steps than this is cheaper to hash again than to note.
const STEPS_WORTH_NOTING: u32 = 8;

/// The hash of a value that may hold functions, or of a name.
#[derive(Clone, Copy, PartialEq)]
pub struct Digest {
    /// The same on every engine and in every session, so a program may see it.
    pub stable: u64,
    /// Tells apart what `stable` cannot: pointers of one name in different spaces, and the calls of
    /// different sessions. It is zero if there are neither.
    pub spaces: u64,
}

impl Digest {
    pub const fn of(stable: u64) -> Digest {
        Digest { stable, spaces: 0 }
    }

    #[inline]
    pub(crate) fn of_call(code: &Rc<Code>, args: &[Value]) -> Digest {
        // The same text is another function in another session.
        let code = Digest { stable: code.stable_hash, spaces: Rc::as_ptr(code).addr() as u64 };
        args.iter().fold(code, |so_far, value| so_far.then(digest(value)))
    }

    #[inline]
    pub fn then(self, next: Digest) -> Digest {
        let spaces = if next.spaces == 0 { self.spaces } else { mix(self.spaces.rotate_left(23) ^ next.spaces) | 1 };
        Digest { stable: combine(self.stable, next.stable), spaces }
    }

    #[inline]
    pub fn for_table(self) -> u64 {
        self.stable ^ self.spaces
    }
}

/// A value whose parts before `position` are combined into `digest`.
struct Partial<'v> {
    value: &'v Value,
    position: usize,
    digest: Digest,
    /// What it has cost, less the parts that have notes.
    steps: u32,
}

impl<'v> Partial<'v> {
    #[inline]
    fn of(value: &'v Value) -> Partial<'v> {
        let noted = |note: Option<Note>, len| note.map(|note| (len, note.digest));
        let (position, digest) = match value {
            Value::Nat(number) => (0, Digest::of(*number)),
            Value::Float(number) => (0, Digest::of(number.bits())),
            Value::Cell(pointer) | Value::Thunk(pointer) => (0, pointer.digest()),
            Value::Compound(compound) => noted(compound.fields.note().get(), compound.fields.len())
                .unwrap_or_else(|| (0, Digest::of(hash_tag(&compound.tag)))),
            Value::Function(closure) => noted(closure.captures.note().get(), closure.captures.len())
                .unwrap_or((0, Digest::of(closure.code.stable_hash))),
            Value::Vector(vector) => vector.noted_prefix().unwrap_or((0, Digest::of(0))),
            _ => (0, Digest::of(value.stable_hash().expect("a value without parts holds no function"))),
        };
        Partial { value, position, digest, steps: 1 }
    }

    fn add(&mut self, part: &Partial<'_>) {
        self.digest = self.digest.then(part.digest);
        self.position += 1;
        self.steps = self.steps.saturating_add(part.steps);
        let is_costly = self.steps >= STEPS_WORTH_NOTING && self.value.part(self.position).is_none();
        match self.value {
            Value::Vector(vector) => vector.note_prefix(self.position, self.digest),
            Value::Compound(compound) if is_costly => compound.fields.note().set(self.digest),
            Value::Function(closure) if is_costly => closure.captures.note().set(self.digest),
            _ => return,
        }
        self.steps = 1;
    }
}

/// The commonest arguments need no walk.
#[inline(always)]
fn digest(value: &Value) -> Digest {
    match value {
        Value::Nat(number) => Digest::of(*number),
        Value::Cell(pointer) => pointer.digest(),
        Value::Vector(vector) => match vector.noted_prefix() {
            Some((len, digest)) if len == vector.len() => digest,
            _ => digest_of_parts(value),
        },
        _ => digest_of_parts(value),
    }
}

#[inline(never)]
fn digest_of_parts(value: &Value) -> Digest {
    let (mut outer, mut current) = (Vec::new(), Partial::of(value));
    loop {
        if let Some(part) = current.value.part(current.position) {
            match Partial::of(part) {
                part if part.value.part(part.position).is_none() => current.add(&part),
                part => outer.push(std::mem::replace(&mut current, part)),
            }
        } else {
            let Some(holder) = outer.pop() else { return current.digest };
            let finished = std::mem::replace(&mut current, holder);
            current.add(&finished);
        }
    }
}

/// What two values show without a look at their parts.
enum Glance {
    Equal,
    Different,
    /// They are equal if their parts from this position on are.
    From(usize),
}

#[inline]
fn glance(a: &Value, b: &Value) -> Glance {
    let by_notes = |a: Option<Note>, b: Option<Note>| match a.zip(b) {
        Some((a, b)) if a.stamp.matches(b.stamp) => Glance::Equal,
        _ => Glance::From(0),
    };
    let equal_if = |is_equal| if is_equal { Glance::Equal } else { Glance::Different };
    match (a, b) {
        (Value::Nat(a), Value::Nat(b)) => equal_if(a == b),
        (Value::Str(a), Value::Str(b)) => equal_if(a.is_same_key(b)),
        (Value::Compound(x), Value::Compound(y)) if Rc::ptr_eq(x, y) => Glance::Equal,
        (Value::Compound(x), Value::Compound(y)) if x.tag == y.tag && x.fields.len() == y.fields.len() => {
            by_notes(x.fields.note().get(), y.fields.note().get())
        }
        (Value::Function(x), Value::Function(y)) if Rc::ptr_eq(x, y) => Glance::Equal,
        (Value::Function(x), Value::Function(y)) if Rc::ptr_eq(&x.code, &y.code) => {
            by_notes(x.captures.note().get(), y.captures.note().get())
        }
        (Value::Vector(x), Value::Vector(y)) if x.len() == y.len() => match x.stamped_prefix(y) {
            agreed if agreed == x.len() => Glance::Equal,
            agreed => Glance::From(agreed),
        },
        _ => equal_if(a == b),
    }
}

/// Records that two values are equal. A vector's first `agreed` elements were known to be.
fn stamp_alike(a: &Value, b: &Value, agreed: usize) {
    match (a, b) {
        (Value::Compound(x), Value::Compound(y)) => x.fields.note().stamp_like(y.fields.note()),
        (Value::Function(x), Value::Function(y)) => x.captures.note().stamp_like(y.captures.note()),
        (Value::Vector(x), Value::Vector(y)) => x.stamp_like(y, agreed),
        _ => {}
    }
}

/// `a == b`. It takes the time of `==` only if both have been digested, which gives them their notes.
#[inline]
fn is_same(a: &Value, b: &Value) -> bool {
    // The pairs whose parts are being compared, each with its first and its next position. The innermost is kept apart.
    let mut outer = Vec::new();
    let mut current = match glance(a, b) {
        Glance::Equal => return true,
        Glance::Different => return false,
        Glance::From(start) => (a, b, start, start),
    };
    loop {
        let (a, b, start, position) = current;
        let Some((a, b)) = a.part(position).zip(b.part(position)) else {
            stamp_alike(a, b, start);
            let Some(holders) = outer.pop() else { return true };
            current = holders;
            continue;
        };
        current.3 += 1;
        match glance(a, b) {
            Glance::Equal => {}
            Glance::Different => return false,
            Glance::From(start) => outer.push(std::mem::replace(&mut current, (a, b, start, start))),
        }
    }
}

/// Whether two values are one number or one allocation. That needs no notes, and no look at their parts.
#[inline]
fn is_identical(a: &Value, b: &Value) -> bool {
    match (a, b) {
        (Value::Cell(a), Value::Cell(b)) | (Value::Thunk(a), Value::Thunk(b)) => a.is_clone_of(b),
        (Value::Name(a), Value::Name(b)) => a == b,
        (Value::Nat(a), Value::Nat(b)) => a == b,
        _ if a.is_immediate() => a == b,
        _ => a.address().is_some_and(|address| b.address() == Some(address)),
    }
}

/// A query call is a closure: the query's body, which has captured the arguments.
impl Closure {
    pub(crate) fn digest(&self) -> Digest {
        Digest::of_call(&self.code, &self.captures)
    }

    /// `==`, for two calls that have been digested.
    #[inline]
    pub(crate) fn is_call_of(&self, code: &Rc<Code>, args: &[Value]) -> bool {
        Rc::ptr_eq(&self.code, code) && self.captures.iter().zip(args).all(|(a, b)| is_identical(a, b) || is_same(a, b))
    }

    /// It takes constant time for each argument, and so may deny a call that is equal.
    #[inline]
    pub(crate) fn is_plainly_call_of(&self, code: &Rc<Code>, args: &[Value]) -> bool {
        Rc::ptr_eq(&self.code, code) && self.captures.iter().zip(args).all(|(a, b)| is_identical(a, b))
    }
}

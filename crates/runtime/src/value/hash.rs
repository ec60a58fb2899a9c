//! The language's `hash`. Programs can see its results, so they must never change.
//!
//! Compounds, vectors and strings remember their hashes, so a shared one is hashed once.

use fungi_frontend::core::Side;

use super::{Tag, Value};
use crate::deeper;
use crate::name::Template;

/// One step of SplitMix64 from `state`.
#[inline]
pub const fn mix(state: u64) -> u64 {
    let z = state.wrapping_add(0x9E37_79B9_7F4A_7C15);
    let z = (z ^ (z >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    let z = (z ^ (z >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
    z ^ (z >> 31)
}

/// Depends on the order of its arguments.
#[inline]
pub const fn combine(so_far: u64, next: u64) -> u64 {
    mix(mix(so_far) ^ next)
}

pub const fn hash_text(text: &str) -> u64 {
    let (mut hash, mut bytes) = (mix(text.len() as u64), text.as_bytes());
    while let [byte, rest @ ..] = bytes {
        (hash, bytes) = (mix(hash ^ *byte as u64), rest);
    }
    hash
}

fn hash_template(template: &Template) -> u64 {
    match template {
        Template::Constant(name) => name.stable_hash(),
        Template::Argument(_) => const { hash_text("fn") },
        Template::Pair(left, right) => deeper(|| combine(hash_template(left), hash_template(right))),
    }
}

pub(super) fn hash_tag(tag: &Tag) -> u64 {
    match tag {
        Tag::Tuple => const { hash_text("()") },
        Tag::Side(Side::Left) => const { hash_text("inl") },
        Tag::Side(Side::Right) => const { hash_text("inr") },
        Tag::Constructor(constructor) => hash_text(&constructor.name),
    }
}

/// A value whose parts before `position` are combined into `hash`.
struct Partial<'v> {
    value: &'v Value,
    position: usize,
    hash: u64,
}

impl<'v> Partial<'v> {
    /// As far as it is known without a look at the parts. `None` for a function.
    #[inline]
    fn of(value: &'v Value) -> Option<Partial<'v>> {
        let (position, hash) = match value {
            Value::Unit => (0, const { hash_text("()") }),
            Value::Nat(number) => (0, mix(*number)),
            Value::Int(number) => (0, mix(number.cast_unsigned())),
            Value::Float(number) => (0, mix(number.bits_for_hash())),
            Value::Bool(truth) => (0, mix(*truth as u64)),
            Value::Str(text) => (0, text.stable_hash()),
            Value::Name(name) => (0, name.stable_hash()),
            Value::NameFunction(template) => (0, hash_template(template)),
            Value::Cell(pointer) | Value::Thunk(pointer) => (0, pointer.name.stable_hash()),
            Value::Compound(compound) => match compound.hash.get() {
                0 => (0, hash_tag(&compound.tag)),
                known => (compound.fields.len(), known),
            },
            Value::Vector(vector) => vector.hashed_prefix().unwrap_or((0, const { hash_text("[]") })),
            Value::Function(_) => return None,
        };
        Some(Partial { value, position, hash })
    }

    fn next_part(&self) -> Option<&'v Value> {
        self.value.part(self.position)
    }

    fn add(&mut self, hash_of_part: u64) {
        self.hash = combine(self.hash, hash_of_part);
        match self.value {
            Value::Vector(vector) => vector.remember_hash(self.position, self.hash),
            Value::Compound(compound) if self.position + 1 == compound.fields.len() => compound.hash.set(self.hash),
            _ => {}
        }
        self.position += 1;
    }
}

impl Value {
    /// `None` if it comes to a function.
    pub fn stable_hash(&self) -> Option<u64> {
        let (mut outer, mut current) = (Vec::new(), Partial::of(self)?);
        loop {
            if let Some(part) = current.next_part() {
                match Partial::of(part)? {
                    part if part.next_part().is_none() => current.add(part.hash),
                    part => outer.push(std::mem::replace(&mut current, part)),
                }
            } else {
                let Some(holder) = outer.pop() else { return Some(current.hash) };
                let finished = std::mem::replace(&mut current, holder);
                current.add(finished.hash);
            }
        }
    }
}

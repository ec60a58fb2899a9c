//! The language's `hash`. Programs can see its results, so they must never change.

use fungi_frontend::core::Side;

use super::{Tag, Value};
use crate::deeper;
use crate::name::Template;

/// One step of SplitMix64 from `state`.
pub fn mix(state: u64) -> u64 {
    let z = state.wrapping_add(0x9E37_79B9_7F4A_7C15);
    let z = (z ^ (z >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    let z = (z ^ (z >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
    z ^ (z >> 31)
}

/// Depends on the order of its arguments.
pub fn combine(so_far: u64, next: u64) -> u64 {
    mix(mix(so_far) ^ next)
}

pub fn hash_text(text: &str) -> u64 {
    text.bytes().fold(mix(text.len() as u64), |hash, byte| mix(hash ^ u64::from(byte)))
}

fn hash_template(template: &Template) -> u64 {
    match template {
        Template::Constant(name) => name.stable_hash(),
        Template::Argument(_) => hash_text("fn"),
        Template::Pair(left, right) => deeper(|| combine(hash_template(left), hash_template(right))),
    }
}

fn hash_all(label: &str, mut parts: impl Iterator<Item = Option<u64>>) -> Option<u64> {
    deeper(|| parts.try_fold(hash_text(label), |hash, part| Some(combine(hash, part?))))
}

impl Value {
    /// `None` if it comes to a function.
    pub fn stable_hash(&self) -> Option<u64> {
        match self {
            Value::Unit => Some(hash_text("()")),
            Value::Nat(number) => Some(mix(*number)),
            Value::Int(number) => Some(mix(number.cast_unsigned())),
            Value::Bool(truth) => Some(mix(u64::from(*truth))),
            Value::Str(text) => Some(hash_text(text)),
            Value::Name(name) => Some(name.stable_hash()),
            Value::NameFunction(template) => Some(hash_template(template)),
            Value::Cell(pointer) | Value::Thunk(pointer) => Some(pointer.name.stable_hash()),
            Value::Compound(compound) => {
                let label = match &compound.tag {
                    Tag::Tuple => "()",
                    Tag::Side(Side::Left) => "inl",
                    Tag::Side(Side::Right) => "inr",
                    Tag::Constructor(constructor) => &constructor.name,
                };
                hash_all(label, compound.fields.iter().map(Value::stable_hash))
            }
            Value::Vector(vector) => hash_all("[]", vector.iter().map(|element| element.stable_hash())),
            Value::Function(_) => None,
        }
    }
}

//! Which allocation a value is, for walks that visit a shared value once.

use std::hash::{Hash, Hasher};
use std::rc::Rc;

use super::Value;

/// An allocation, with a vector's length. It means nothing once the value is dropped.
pub(super) type Address = (usize, usize);

/// A value that is compared and hashed by its allocation. One without parts goes by what it is.
#[derive(Clone)]
pub struct ByAddress(pub Value);

impl Value {
    /// How many hold a compound's, vector's or closure's allocation. With one, there is one way to reach it.
    pub fn holders(&self) -> Option<usize> {
        match self {
            Value::Compound(compound) => Some(Rc::strong_count(compound)),
            Value::Vector(vector) => Some(vector.holders()),
            Value::Function(closure) => Some(Rc::strong_count(closure)),
            _ => None,
        }
    }

    #[inline]
    pub(super) fn address(&self) -> Option<Address> {
        match self {
            Value::Compound(compound) => Some((Rc::as_ptr(compound).addr(), 0)),
            Value::Vector(vector) => Some((vector.buffer_address(), vector.len())),
            Value::Function(closure) => Some((Rc::as_ptr(closure).addr(), 0)),
            Value::Str(text) => Some((text.address(), 0)),
            _ => None,
        }
    }
}

impl PartialEq for ByAddress {
    fn eq(&self, other: &ByAddress) -> bool {
        match (self.0.address(), other.0.address()) {
            (None, None) => self.0 == other.0,
            (mine, theirs) => mine == theirs,
        }
    }
}

impl Eq for ByAddress {}

impl Hash for ByAddress {
    fn hash<H: Hasher>(&self, state: &mut H) {
        match self.0.address() {
            Some(address) => address.hash(state),
            None => self.0.stable_hash().hash(state),
        }
    }
}

//! Drops values of any depth on a bounded stack.

use std::rc::Rc;

use super::Value;

/// What lies deeper than this waits in a list for its turn.
const MAX_DEPTH: u32 = 48;

/// Leaves nothing in `values` that holds an allocation.
pub fn all<'a>(values: impl Iterator<Item = &'a mut Value>) {
    let mut postponed = Vec::new();
    each(values, 0, &mut postponed);
    while let Some(value) = postponed.pop() {
        one(value, 0, &mut postponed);
    }
}

#[inline(always)]
fn each<'a>(values: impl Iterator<Item = &'a mut Value>, depth: u32, postponed: &mut Vec<Value>) {
    for value in values.filter(|value| !value.is_immediate()) {
        match std::mem::take(value) {
            Value::Str(text) => drop(text),
            Value::Name(name) => drop(name),
            Value::Cell(pointer) => drop(pointer),
            value => one(value, depth, postponed),
        }
    }
}

/// The last holder empties an allocation first, so that its own drop finds nothing to descend into.
fn one(value: Value, depth: u32, postponed: &mut Vec<Value>) {
    match value {
        _ if depth == MAX_DEPTH => postponed.push(value),
        Value::Compound(mut compound) => {
            if let Some(compound) = Rc::get_mut(&mut compound) {
                each(compound.fields.iter_mut(), depth + 1, postponed);
            }
        }
        Value::Function(mut closure) => {
            if let Some(closure) = Rc::get_mut(&mut closure) {
                each(closure.captures.iter_mut(), depth + 1, postponed);
            }
        }
        Value::Vector(mut vector) => {
            if let Some(elements) = vector.unshared_elements() {
                each(elements, depth + 1, postponed);
            }
        }
        _ => {}
    }
}

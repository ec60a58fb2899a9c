//! The two equalities on values. Each takes time in proportion to the distinct nodes, and no stack.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::address::Address;
use super::{Closure, Value};

/// Most comparisons end before they have entered this many pairs, and so never need a table.
const PAIRS_WITHOUT_TABLE: usize = 32;

/// A longer string costs more to compare again than to look up.
const SHORT_TEXT_BYTES: usize = 256;

#[derive(Clone, Copy, PartialEq)]
enum Equality {
    /// The language's `==`: pointers go by their names, and a function is an error.
    Language,
    /// No program can tell the two apart.
    Indistinguishable,
}

/// What two values show without a look at their parts.
enum Glance {
    Equal,
    Different,
    Incomparable,
    LookInside,
}

impl Value {
    /// By structure, and pointers by their names. `None` if it comes to a function before any difference.
    #[inline]
    pub fn equals(&self, other: &Value) -> Option<bool> {
        compare(self, other, Equality::Language)
    }
}

impl PartialEq for Value {
    #[inline]
    fn eq(&self, other: &Value) -> bool {
        compare(self, other, Equality::Indistinguishable) == Some(true)
    }
}

impl PartialEq for Closure {
    fn eq(&self, other: &Closure) -> bool {
        let mut comparison = Comparison::new(Equality::Indistinguishable);
        let mut pairs = self.captures.iter().zip(other.captures.iter());
        Rc::ptr_eq(&self.code, &other.code) && pairs.all(|(a, b)| comparison.run(a, b) == Some(true))
    }
}

fn compare(a: &Value, b: &Value, equality: Equality) -> Option<bool> {
    match glance(a, b, equality) {
        Glance::Equal => Some(true),
        Glance::Different => Some(false),
        Glance::Incomparable => None,
        Glance::LookInside => Comparison::new(equality).run(a, b),
    }
}

#[inline]
fn glance(a: &Value, b: &Value, equality: Equality) -> Glance {
    let is_language = equality == Equality::Language;
    let is_equal = match (a, b) {
        (Value::Unit, Value::Unit) => true,
        (Value::Nat(a), Value::Nat(b)) => a == b,
        (Value::Int(a), Value::Int(b)) => a == b,
        (Value::Bool(a), Value::Bool(b)) => a == b,
        (Value::Name(a), Value::Name(b)) => a == b,
        (Value::NameFunction(a), Value::NameFunction(b)) => a == b,
        (Value::Str(x), Value::Str(y)) if x.len() == y.len() && x.len() > SHORT_TEXT_BYTES => {
            return glance_at_allocations(a, b, equality);
        }
        (Value::Str(a), Value::Str(b)) => a == b,
        (Value::Cell(a), Value::Cell(b)) | (Value::Thunk(a), Value::Thunk(b)) if is_language => a.name == b.name,
        (Value::Cell(a), Value::Cell(b)) | (Value::Thunk(a), Value::Thunk(b)) => a == b,
        (Value::Function(_), _) | (_, Value::Function(_)) if is_language => return Glance::Incomparable,
        (Value::Function(x), Value::Function(y)) if Rc::ptr_eq(&x.code, &y.code) => {
            return glance_at_allocations(a, b, equality);
        }
        (Value::Compound(x), Value::Compound(y)) if x.tag == y.tag && x.fields.len() == y.fields.len() => {
            return glance_at_allocations(a, b, equality);
        }
        (Value::Vector(x), Value::Vector(y)) if x.len() == y.len() => return glance_at_allocations(a, b, equality),
        _ => false,
    };
    if is_equal { Glance::Equal } else { Glance::Different }
}

/// For two values of one form.
#[inline]
fn glance_at_allocations(a: &Value, b: &Value, equality: Equality) -> Glance {
    if a.address() != b.address() {
        Glance::LookInside
    } else if equality == Equality::Language && a.stable_hash().is_none() {
        // Exactly the values with a function in them have no hash, and hashes are remembered.
        Glance::Incomparable
    } else {
        Glance::Equal
    }
}

/// A walk over two values, depth first and from left to right.
struct Comparison {
    equality: Equality,
    pairs_entered: usize,
    /// A union-find forest of the allocations that were found equal. A pair is entered only if its
    /// classes differ, and then it joins them, so there are fewer such pairs than allocations.
    parents: FxHashMap<Address, Address>,
    /// How many elements two buffers are known to agree on. Vectors of many lengths share one buffer.
    common_prefixes: FxHashMap<(usize, usize), usize>,
}

impl Comparison {
    fn new(equality: Equality) -> Comparison {
        Comparison { equality, pairs_entered: 0, parents: FxHashMap::default(), common_prefixes: FxHashMap::default() }
    }

    fn run(&mut self, a: &Value, b: &Value) -> Option<bool> {
        // The pairs that are open, each with the position of its next parts. The innermost is kept
        // apart, so that a flat value needs no allocation.
        let (mut outer, mut innermost) = (Vec::new(), None);
        let mut next = (a, b);
        loop {
            match glance(next.0, next.1, self.equality) {
                Glance::Equal => {}
                Glance::Different => return Some(false),
                Glance::Incomparable => return None,
                Glance::LookInside => match (self.enter(next.0, next.1), next) {
                    (None, _) => {}
                    (Some(_), (Value::Str(a), Value::Str(b))) if a != b => return Some(false),
                    (Some(start), (a, b)) => outer.extend(innermost.replace((a, b, start))),
                },
            }
            next = loop {
                let Some((a, b, position)) = &mut innermost else { return Some(true) };
                if let (Some(a), Some(b)) = (a.part(*position), b.part(*position)) {
                    *position += 1;
                    break (a, b);
                }
                self.found_equal(a, b);
                innermost = outer.pop();
            };
        }
    }

    /// The position of the first parts to compare, or `None` if the two are known to be equal.
    #[inline]
    fn enter(&mut self, a: &Value, b: &Value) -> Option<usize> {
        self.pairs_entered += 1;
        let Some((first, second)) = self.worth_remembering(a, b) else { return Some(0) };
        if self.class_of(first) == self.class_of(second) {
            return None;
        }
        let known = if let Value::Vector(_) = a { self.common_prefixes.get(&(first.0, second.0)) } else { None };
        Some(known.copied().unwrap_or(0))
    }

    #[inline]
    fn found_equal(&mut self, a: &Value, b: &Value) {
        let Some((first, second)) = self.worth_remembering(a, b) else { return };
        if let Value::Vector(vector) = a {
            let known = self.common_prefixes.entry((first.0, second.0)).or_default();
            *known = vector.len().max(*known);
        }
        let (first, second) = (self.class_of(first), self.class_of(second));
        if first != second {
            self.parents.insert(first, second);
        }
    }

    /// Two values with one holder each are met again only if their holders are.
    #[inline]
    fn worth_remembering(&self, a: &Value, b: &Value) -> Option<(Address, Address)> {
        if self.pairs_entered <= PAIRS_WITHOUT_TABLE || (a.holders(), b.holders()) == (Some(1), Some(1)) {
            return None;
        }
        a.address().zip(b.address())
    }

    /// Halves the path as it goes.
    fn class_of(&mut self, mut address: Address) -> Address {
        while let Some(&parent) = self.parents.get(&address) {
            let Some(&grandparent) = self.parents.get(&parent) else { return parent };
            self.parents.insert(address, grandparent);
            address = grandparent;
        }
        address
    }
}

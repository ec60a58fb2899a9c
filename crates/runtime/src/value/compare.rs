//! The two equalities on values. Each takes time in proportion to the distinct nodes, and no stack.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::address::Address;
use super::findings::{Finding, Findings};
use super::{Closure, Value};

/// Most comparisons end before they have entered this many pairs, and so never need a table.
const PAIRS_WITHOUT_TABLE: usize = 32;

/// A longer string costs more to compare again than to look up.
const SHORT_TEXT_BYTES: usize = 256;

/// A pair that took fewer steps than this is cheaper to compare again than to keep among the findings.
const STEPS_WORTH_KEEPING: usize = 16;

#[derive(Clone, Copy, PartialEq)]
enum Equality {
    /// The language's `==`: pointers go by their names, the two zeros are equal, and a function is an error.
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
        Comparison::new(Equality::Indistinguishable, None).closures(self, other)
    }
}

impl Findings {
    /// `a == b`, in less time if they have parts that were compared before.
    #[inline]
    pub fn same_values(&mut self, a: &Value, b: &Value) -> bool {
        Comparison::new(Equality::Indistinguishable, Some(self)).run(a, b) == Some(true)
    }

    pub fn same_closures(&mut self, a: &Closure, b: &Closure) -> bool {
        Comparison::new(Equality::Indistinguishable, Some(self)).closures(a, b)
    }
}

fn compare(a: &Value, b: &Value, equality: Equality) -> Option<bool> {
    match glance(a, b, equality) {
        Glance::Equal => Some(true),
        Glance::Different => Some(false),
        Glance::Incomparable => None,
        Glance::LookInside => Comparison::new(equality, None).run(a, b),
    }
}

#[inline]
fn glance(a: &Value, b: &Value, equality: Equality) -> Glance {
    let is_language = equality == Equality::Language;
    let is_equal = match (a, b) {
        (Value::Unit, Value::Unit) => true,
        (Value::Nat(a), Value::Nat(b)) => a == b,
        (Value::Int(a), Value::Int(b)) => a == b,
        (Value::Float(a), Value::Float(b)) if is_language => a.order(*b).is_eq(),
        (Value::Float(a), Value::Float(b)) => a == b,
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
struct Comparison<'f> {
    equality: Equality,
    findings: Option<&'f mut Findings>,
    /// What it has cost, less the pairs that are now among the findings.
    steps: usize,
    pairs_entered: usize,
    /// A union-find forest of the allocations that were found equal. A pair is entered only if its
    /// classes differ, and then it joins them, so there are fewer such pairs than allocations.
    parents: FxHashMap<Address, Address>,
    /// How many elements two buffers are known to agree on. Vectors of many lengths share one buffer.
    common_prefixes: FxHashMap<(usize, usize), usize>,
}

/// A pair whose parts are being compared.
struct Open<'v> {
    a: &'v Value,
    b: &'v Value,
    /// The parts before this position are equal.
    position: usize,
    steps_before: usize,
}

impl<'f> Comparison<'f> {
    #[inline]
    fn new(equality: Equality, findings: Option<&'f mut Findings>) -> Self {
        let (parents, common_prefixes) = Default::default();
        Comparison { equality, findings, steps: 0, pairs_entered: 0, parents, common_prefixes }
    }

    fn closures(&mut self, a: &Closure, b: &Closure) -> bool {
        let mut pairs = a.captures.iter().zip(b.captures.iter());
        Rc::ptr_eq(&a.code, &b.code) && pairs.all(|(a, b)| self.run(a, b) == Some(true))
    }

    fn run(&mut self, a: &Value, b: &Value) -> Option<bool> {
        // The innermost open pair is kept apart, so that a flat value needs no allocation.
        let (mut outer, mut innermost): (Vec<Open>, Option<Open>) = (Vec::new(), None);
        let (mut a, mut b) = (a, b);
        loop {
            let mut seen = glance(a, b, self.equality);
            let mut position = 0;
            if let Glance::LookInside = seen {
                (seen, position) = self.recall(a, b);
            }
            self.steps += 1;
            match (seen, &mut innermost) {
                (Glance::Incomparable, _) => return None,
                (Glance::Different, _) => {
                    innermost.iter().chain(outer.iter().rev()).for_each(|open| self.keep(open, true));
                    return Some(false);
                }
                (Glance::LookInside, _) => {
                    outer.extend(innermost.replace(Open { a, b, position, steps_before: self.steps }))
                }
                (Glance::Equal, Some(open)) => open.position += 1,
                (Glance::Equal, None) => return Some(true),
            }
            (a, b) = loop {
                let Some(open) = &innermost else { return Some(true) };
                if let Some(parts) = open.a.part(open.position).zip(open.b.part(open.position)) {
                    break parts;
                }
                self.found_equal(open.a, open.b);
                self.keep(open, false);
                innermost = outer.pop().map(|open| Open { position: open.position + 1, ..open });
            };
        }
    }

    /// What is known of two allocations of one form, and the position of the first parts to compare.
    /// Strings are compared here, having no parts.
    #[inline]
    fn recall(&mut self, a: &Value, b: &Value) -> (Glance, usize) {
        let Finding { agreed, differs_next } =
            self.findings.as_ref().and_then(|found| found.get(a, b)).unwrap_or_default();
        let is_text = matches!(a, Value::Str(_));
        if differs_next && (is_text || a.part(agreed).is_some()) {
            return (Glance::Different, 0);
        }
        match (self.enter(a, b), a, b) {
            (None, ..) => (Glance::Equal, 0),
            (Some(_), Value::Str(x), Value::Str(y)) if agreed == 0 => {
                let differs_next = x != y;
                if let Some(findings) = &mut self.findings {
                    findings.insert(a, b, Finding { agreed: usize::from(!differs_next), differs_next });
                }
                (if differs_next { Glance::Different } else { Glance::LookInside }, 0)
            }
            (Some(start), ..) => (Glance::LookInside, start.max(agreed)),
        }
    }

    /// Adds a pair that is settled to the findings, if it was costly.
    #[inline]
    fn keep(&mut self, open: &Open, differs_next: bool) {
        if let Some(findings) = self.findings.as_mut().filter(|_| self.steps - open.steps_before >= STEPS_WORTH_KEEPING)
        {
            findings.insert(open.a, open.b, Finding { agreed: open.position, differs_next });
            self.steps = open.steps_before;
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

//! Truth in small models, by enumeration. Unlike the solver's evaluator it also knows functions that
//! no index can express, such as ones that cycle, take names apart or are not monotone.

use std::collections::{BTreeSet, HashMap};
use std::rc::Rc;

use fungi_index::{Atom, Index, Prop, Sort, Term, Var};

const EXACT: usize = usize::MAX;
const MAX_SIZE_TO_STEP_FROM: usize = 9;
const MAX_MEMBERS: usize = 150;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Name {
    Atom(Atom),
    Pair(usize, Rc<(Name, Name)>),
}

impl Name {
    fn size(&self) -> usize {
        if let Name::Pair(size, _) = self { *size } else { 1 }
    }
}

fn atom(text: &str) -> Name {
    Name::Atom(if text == "leaf" { Atom::Leaf } else { Atom::Symbol(text.into()) })
}

fn join(left: Name, right: Name) -> Name {
    Name::Pair(1 + left.size() + right.size(), Rc::new((left, right)))
}

/// Some members of a set: all of those whose size is at most `known_to`.
#[derive(Clone)]
pub struct Set {
    members: BTreeSet<Name>,
    known_to: usize,
}

impl Set {
    fn of(members: impl IntoIterator<Item = Name>) -> Set {
        Set { members: members.into_iter().collect(), known_to: EXACT }
    }

    fn absorb(&mut self, other: Set) {
        self.members.extend(other.members);
        self.known_to = self.known_to.min(other.known_to);
        while self.members.len() > MAX_MEMBERS {
            self.known_to = self.known_to.min(self.members.pop_last().unwrap().size() - 1);
        }
    }
}

#[derive(Clone)]
pub enum Value {
    Name(Name),
    Set(Set),
    Unit,
    Pair(Rc<(Value, Value)>),
    Function(Rc<dyn Fn(Value) -> Value>),
}

impl Value {
    fn name(self) -> Name {
        let Value::Name(name) = self else { panic!("not a name") };
        name
    }

    fn set(self) -> Set {
        if let Value::Set(set) = self { set } else { Set::of([self.name()]) }
    }

    fn halves(&self) -> (Value, Value) {
        let Value::Pair(pair) = self else { panic!("not a pair") };
        (**pair).clone()
    }

    fn call(&self, argument: Value) -> Value {
        let Value::Function(function) = self else { panic!("not a function") };
        function(argument)
    }
}

fn function(body: impl Fn(Value) -> Value + 'static) -> Value {
    Value::Function(Rc::new(body))
}

fn small_names() -> Vec<Name> {
    let atoms = ["leaf", "a", "b", "c"].map(atom);
    let pairs = [(0, 0), (0, 1), (1, 0), (1, 1), (2, 1), (1, 2), (0, 3), (1, 3)];
    let pairs = pairs.map(|(left, right)| join(atoms[left].clone(), atoms[right].clone()));
    let deeper = [0, 1, 6].map(|inner| join(atom("leaf"), pairs[inner].clone()));
    [&atoms[..], &pairs, &deeper].concat()
}

/// A value of a sort. An `expressible` one is a value that some index has.
pub fn pick(sort: &Sort, expressible: bool, below: &mut dyn FnMut(usize) -> usize) -> Value {
    let names = small_names();
    let mut name = || {
        let range = [4, names.len()][below(2)];
        names[below(range)].clone()
    };
    let constants = [name(), name(), name()];
    match sort {
        Sort::Nm => Value::Name(constants[0].clone()),
        Sort::NmSet => Value::Set(Set::of(constants.into_iter().take(below(4)))),
        Sort::Unit => Value::Unit,
        Sort::Pair(a, b) => Value::Pair(Rc::new((pick(a, expressible, below), pick(b, expressible, below)))),
        Sort::Fn(domain, range) => {
            let (usual, special) = (pick(range, expressible, below), pick(range, expressible, below));
            let form = below(if expressible { 3 } else { 6 });
            let (is_special, tag) = (constants[0].clone(), atom(["leaf", "a", "b"][below(3)]));
            let on_name = move |x: Name| match (form, x) {
                (1, x) => join(tag.clone(), x),
                (4, Name::Pair(_, halves)) => halves.1.clone(),
                (5, x) if x == atom("a") => atom("b"),
                (5, x) if x == atom("b") => atom("a"),
                (_, x) => x,
            };
            let (domain, range) = ((**domain).clone(), (**range).clone());
            function(move |argument| match (form, &domain, &range, argument) {
                (2, ..) => usual.clone(),
                (_, _, Sort::NmSet, Value::Set(set)) if set.known_to != EXACT => {
                    Value::Set(Set { members: BTreeSet::new(), known_to: 0 })
                }
                (3, _, _, Value::Function(f)) if f(Value::Name(atom("c"))).name() == is_special => special.clone(),
                (3, _, _, x @ (Value::Name(_) | Value::Set(_))) if x.clone().set().members.contains(&is_special) => {
                    special.clone()
                }
                (3, ..) | (_, _, Sort::Fn(..), _) => usual.clone(),
                (_, _, Sort::Nm, x) => Value::Name(on_name(x.name())),
                (_, Sort::Fn(..), _, f) => Value::Set(f.call(Value::Name(is_special.clone())).set()),
                (_, _, _, x) => Value::Set(Set::of(x.set().members.into_iter().map(&on_name))),
            })
        }
    }
}

#[derive(Clone)]
pub struct Model {
    pub values: Rc<HashMap<Var, Value>>,
    /// Whether every function is expressible, and so never makes a small name from a large one.
    pub expressible: bool,
}

impl Model {
    pub fn evaluate(&self, index: &Index, bound: &[Value]) -> Value {
        let value = |index| self.evaluate(index, bound);
        match index.term() {
            Term::Var(var) => self.values[var].clone(),
            Term::Bound(level, _) => bound[bound.len() - 1 - *level as usize].clone(),
            Term::Defined(definition) => value(&definition.body),
            Term::Atom(atom) => Value::Name(Name::Atom(atom.clone())),
            Term::Bin(a, b) => Value::Name(join(value(a).name(), value(b).name())),
            Term::Single(name) => Value::Set(value(name).set()),
            Term::Union(parts) => {
                let mut union = Set::of([]);
                parts.iter().for_each(|part| union.absorb(value(part).set()));
                Value::Set(union)
            }
            Term::Product(a, b) => {
                let (a, b) = (value(a).set(), value(b).set());
                let mut product = Set { members: BTreeSet::new(), known_to: a.known_to.min(b.known_to) };
                for left in &a.members {
                    product.absorb(Set::of(b.members.iter().map(|right| join(left.clone(), right.clone()))));
                }
                Value::Set(product)
            }
            Term::Map(function, set) => Value::Set(self.image(&value(function), &value(set).set())),
            Term::Star(step, seed) => Value::Set(self.star(&value(step), value(seed).set())),
            Term::Lambda(_, body) => {
                let (model, body, bound) = (self.clone(), body.clone(), bound.to_vec());
                function(move |argument| model.evaluate(&body, &[&bound[..], &[argument]].concat()))
            }
            Term::Apply(function, argument) => value(function).call(value(argument)),
            Term::Unit => Value::Unit,
            Term::Pair(a, b) => Value::Pair(Rc::new((value(a), value(b)))),
            Term::First(pair) => value(pair).halves().0,
            Term::Second(pair) => value(pair).halves().1,
        }
    }

    fn image(&self, function: &Value, set: &Set) -> Set {
        let carries_over = set.known_to == EXACT || self.expressible && !set.members.is_empty();
        let mut image = Set { members: BTreeSet::new(), known_to: if carries_over { set.known_to } else { 0 } };
        set.members.iter().for_each(|name| image.absorb(function.call(Value::Name(name.clone())).set()));
        image
    }

    fn star(&self, step: &Value, mut set: Set) -> Set {
        let mut stepped = BTreeSet::new();
        loop {
            let unvisited = set.members.difference(&stepped).cloned();
            let next: Vec<Name> =
                unvisited.filter(|name| stepped.is_empty() || name.size() <= MAX_SIZE_TO_STEP_FROM).collect();
            if next.is_empty() || stepped.len() > MAX_MEMBERS {
                break;
            }
            stepped.extend(next.iter().cloned());
            set.absorb(self.image(step, &Set::of(next)));
        }
        let skipped = set.members.difference(&stepped).map(Name::size).min();
        set.known_to = set.known_to.min(skipped.map_or(EXACT, |size| size - 1));
        if set.known_to != EXACT && (!self.expressible || set.members.is_empty()) {
            set.known_to = 0;
        }
        set
    }

    /// `None` if the members in sight do not settle it. Functions are judged by samples, which is
    /// exact for those that [`pick`] makes; for others only `false` can be relied on.
    pub fn truth(&self, prop: &Prop) -> Option<bool> {
        let value = |index| self.evaluate(index, &[]);
        match prop {
            Prop::Subset(a, b) => subset(&value(a).set(), &value(b).set()),
            Prop::Equal(a, b) => equal(a.sort(), &value(a), &value(b)),
            Prop::Apart(parts) => {
                let values: Vec<Value> = parts.iter().map(value).collect();
                let pairs = (0..values.len()).flat_map(|second| (0..second).map(move |first| (first, second)));
                all(pairs.map(|(first, second)| apart(parts[0].sort(), &values[first], &values[second])))
            }
            Prop::Injective(function) => {
                let function = value(function);
                let images = samples(&Sort::Nm).into_iter().map(|name| function.call(name).name());
                Some(images.collect::<BTreeSet<_>>().len() == samples(&Sort::Nm).len())
            }
            Prop::Forall(var, body) => all(samples(var.sort()).into_iter().map(|sample| {
                let mut model = self.clone();
                Rc::make_mut(&mut model.values).insert(var.clone(), sample);
                model.truth(body)
            })),
        }
    }
}

fn all(truths: impl IntoIterator<Item = Option<bool>>) -> Option<bool> {
    let truths: Vec<_> = truths.into_iter().collect();
    if truths.contains(&Some(false)) { Some(false) } else { truths.into_iter().try_fold(true, |_, truth| truth) }
}

fn samples(sort: &Sort) -> Vec<Value> {
    let names = small_names().into_iter().chain([atom("d"), join(atom("b"), atom("d"))]);
    names.map(|name| if *sort == Sort::Nm { Value::Name(name) } else { Value::Set(Set::of([name])) }).collect()
}

fn subset(a: &Set, b: &Set) -> Option<bool> {
    match a.members.difference(&b.members).map(Name::size).min() {
        Some(size) => (size <= b.known_to).then_some(false),
        None => (a.known_to == EXACT).then_some(true),
    }
}

fn equal(sort: &Sort, a: &Value, b: &Value) -> Option<bool> {
    match sort {
        Sort::Unit => Some(true),
        Sort::Nm | Sort::NmSet => all([(a, b), (b, a)].map(|(a, b)| subset(&a.clone().set(), &b.clone().set()))),
        Sort::Pair(first, second) => {
            all([equal(first, &a.halves().0, &b.halves().0), equal(second, &a.halves().1, &b.halves().1)])
        }
        Sort::Fn(domain, range) => {
            let empty = (**domain == Sort::NmSet).then(|| Value::Set(Set::of([])));
            all(samples(domain).into_iter().chain(empty).map(|x| equal(range, &a.call(x.clone()), &b.call(x))))
        }
    }
}

fn apart(sort: &Sort, a: &Value, b: &Value) -> Option<bool> {
    match sort {
        Sort::Unit => Some(true),
        Sort::Nm | Sort::NmSet => {
            let (a, b) = (a.clone().set(), b.clone().set());
            let covered =
                |a: &Set, b: &Set| a.known_to == EXACT && a.members.iter().all(|name| name.size() <= b.known_to);
            if a.members.is_disjoint(&b.members) {
                (covered(&a, &b) || covered(&b, &a)).then_some(true)
            } else {
                Some(false)
            }
        }
        Sort::Pair(first, second) => {
            all([apart(first, &a.halves().0, &b.halves().0), apart(second, &a.halves().1, &b.halves().1)])
        }
        Sort::Fn(domain, range) => {
            let [a, b] = [a, b].map(|f| samples(domain).into_iter().map(|x| f.call(x)).collect::<Vec<_>>());
            all(a.iter().flat_map(|a| b.iter().map(|b| apart(range, a, b))))
        }
    }
}

//! Judges a proposition under concrete values, by the meaning of the indices as they were written.
//!
//! It is a second account of what sets mean, on purpose. It confirms the counterexamples that the
//! search finds, so it uses neither reduction, comparison by roots, normalization nor the encoding:
//! a fault in shared code would confirm its own result. No proof depends on it.

mod sets;
mod value;

use std::rc::Rc;

use fungi_index::{Index, Prop, Sort, Var};
use rustc_hash::FxHashMap;

use sets::Universe;
use value::{Machine, Set, Stuck, Value};

const MAX_SAMPLES: usize = 64;

pub enum Verdict {
    Holds,
    Fails(Failure),
    /// It speaks of infinitely many names or arguments, and those that were tried bear it out; or it
    /// is too large to evaluate.
    Unknown,
}

pub struct Failure {
    pub name: Index,
    /// Which operands of an apartness meet.
    pub parts: Option<(usize, usize)>,
}

impl Verdict {
    fn and(self, next: impl FnOnce() -> Result<Verdict, Stuck>) -> Result<Verdict, Stuck> {
        Ok(match self {
            Verdict::Holds => next()?,
            Verdict::Fails(_) => self,
            Verdict::Unknown => Some(next()?).filter(|next| matches!(next, Verdict::Fails(_))).unwrap_or(self),
        })
    }

    fn of(failure: Option<Failure>, exhaustive: bool) -> Verdict {
        failure.map_or(if exhaustive { Verdict::Holds } else { Verdict::Unknown }, Verdict::Fails)
    }
}

/// A closed value for each variable.
pub struct Assignment(FxHashMap<Var, Value>);

impl Assignment {
    /// `None` if a value is not closed.
    pub fn new(bindings: &[(Var, Index)]) -> Option<Assignment> {
        let mut machine = Machine::default();
        let values = bindings.iter().map(|(var, index)| Some((var.clone(), machine.evaluate(index).ok()?)));
        values.collect::<Option<_>>().map(Assignment)
    }

    /// The hints are closed indices worth trying as members and as arguments. They can turn
    /// `Unknown` into `Fails`, and nothing else.
    pub fn judge(&mut self, prop: &Prop, hints: &[Index]) -> Verdict {
        let mut judge = Judge { machine: Machine::default(), hints };
        std::mem::swap(&mut judge.machine.variables, &mut self.0);
        let verdict = judge.prop(prop).unwrap_or(Verdict::Unknown);
        self.0 = judge.machine.variables;
        verdict
    }
}

struct Judge<'a> {
    machine: Machine,
    hints: &'a [Index],
}

impl Judge<'_> {
    fn prop(&mut self, prop: &Prop) -> Result<Verdict, Stuck> {
        let operands = |judge: &mut Self| -> Result<Vec<Value>, Stuck> {
            prop.operands().into_iter().map(|operand| judge.machine.evaluate(operand)).collect()
        };
        match prop {
            Prop::Apart(parts) => {
                let values = operands(self)?;
                parts.first().map_or(Ok(Verdict::Holds), |first| self.apart(first.sort(), values))
            }
            Prop::Subset(a, b) => {
                let (a, b) = (self.machine.evaluate(a)?, self.machine.evaluate(b)?);
                self.subset(a, b)
            }
            Prop::Equal(a, b) => {
                let (left, right) = (self.machine.evaluate(a)?, self.machine.evaluate(b)?);
                self.equal(a.sort(), left, right)
            }
            Prop::Injective(function) => {
                // A closed function on names either keeps its argument in its result or ignores it.
                let function = self.machine.evaluate(function)?;
                let [a, b] = two_names().map(|name| self.machine.apply(&function, Value::Name(name))?.into_name());
                let (a, b) = (a?, b?);
                Ok(Verdict::of((a == b).then_some(Failure { name: a, parts: None }), true))
            }
            Prop::Forall(var, body) => {
                let mut verdict = Verdict::Unknown;
                for sample in self.samples(var.sort())? {
                    let shadowed = self.machine.variables.insert(var.clone(), sample);
                    let next = verdict.and(|| self.prop(body));
                    self.machine.variables.remove(var);
                    self.machine.variables.extend(shadowed.map(|value| (var.clone(), value)));
                    verdict = next?;
                }
                Ok(verdict)
            }
        }
    }

    fn universe<'n>(&mut self, names: impl Iterator<Item = &'n Index>) -> Universe {
        let mut universe = Universe::default();
        names.for_each(|name| universe.add(name));
        self.hints.iter().filter(|hint| hint.is_name()).for_each(|name| universe.add(name));
        universe
    }

    fn subset(&mut self, a: Value, b: Value) -> Result<Verdict, Stuck> {
        let (a, b) = (a.into_set()?, b.into_set()?);
        let listing = self.machine.list(&a)?;
        let universe = self.universe(listing.names.iter());
        let (inside, allowed) =
            (self.machine.members_among(&a, &universe)?, self.machine.members_among(&b, &universe)?);
        let stray = inside.into_iter().filter(|name| !allowed.contains(name)).min_by_key(Index::size);
        Ok(Verdict::of(stray.map(|name| Failure { name, parts: None }), !listing.has_more))
    }

    fn equal(&mut self, sort: &Sort, a: Value, b: Value) -> Result<Verdict, Stuck> {
        match sort {
            Sort::Unit => Ok(Verdict::Holds),
            Sort::Nm | Sort::NmSet => self.subset(a.clone(), b.clone())?.and(|| self.subset(b, a)),
            Sort::Pair(first, second) => {
                let (a, b) = (a.into_pair()?, b.into_pair()?);
                self.equal(first, a.0, b.0)?.and(|| self.equal(second, a.1, b.1))
            }
            Sort::Fn(domain, range) => self.samples(domain)?.into_iter().try_fold(Verdict::Unknown, |verdict, x| {
                verdict.and(|| {
                    let (a, b) = (self.machine.apply(&a, x.clone())?, self.machine.apply(&b, x)?);
                    self.equal(range, a, b)
                })
            }),
        }
    }

    fn apart(&mut self, sort: &Sort, values: Vec<Value>) -> Result<Verdict, Stuck> {
        self.apart_groups(sort, values.into_iter().enumerate().collect())
    }

    /// Each value carries the position of its operand; values of one operand need not be apart.
    fn apart_groups(&mut self, sort: &Sort, values: Vec<(usize, Value)>) -> Result<Verdict, Stuck> {
        match sort {
            Sort::Unit => Ok(Verdict::Holds),
            Sort::Nm | Sort::NmSet => {
                let sets = values.into_iter().map(|(operand, value)| Ok((operand, value.into_set()?)));
                self.disjoint(&sets.collect::<Result<Vec<_>, _>>()?)
            }
            Sort::Pair(first, second) => {
                let (mut firsts, mut seconds) = (Vec::new(), Vec::new());
                for (operand, value) in values {
                    let (a, b) = value.into_pair()?;
                    firsts.push((operand, a));
                    seconds.push((operand, b));
                }
                self.apart_groups(first, firsts)?.and(|| self.apart_groups(second, seconds))
            }
            Sort::Fn(domain, range) => {
                let mut images = Vec::new();
                for argument in self.samples(domain)? {
                    for (operand, function) in &values {
                        images.push((*operand, self.machine.apply(function, argument.clone())?));
                    }
                }
                Verdict::Unknown.and(|| self.apart_groups(range, images))
            }
        }
    }

    fn disjoint(&mut self, sets: &[(usize, Rc<Set>)]) -> Result<Verdict, Stuck> {
        let listings = sets.iter().map(|(_, set)| self.machine.list(set)).collect::<Result<Vec<_>, _>>()?;
        let universe = self.universe(listings.iter().flat_map(|listing| &listing.names));
        let mut owners = FxHashMap::default();
        let mut smallest: Option<Failure> = None;
        for (operand, set) in sets {
            for name in self.machine.members_among(set, &universe)? {
                let owner = *owners.entry(name.clone()).or_insert(*operand);
                if owner != *operand && smallest.as_ref().is_none_or(|known| name.size() < known.name.size()) {
                    smallest = Some(Failure { name, parts: Some((owner.min(*operand), owner.max(*operand))) });
                }
            }
        }
        // A shared name is in two of the sets, so one of them may go unlisted.
        Ok(Verdict::of(smallest, listings.iter().filter(|listing| listing.has_more).count() < 2))
    }

    /// Some values of a sort, the hinted ones first.
    fn samples(&mut self, sort: &Sort) -> Result<Vec<Value>, Stuck> {
        let hinted = self.hints.iter().filter(|hint| hint.sort() == sort);
        let mut samples = hinted.map(|hint| self.machine.evaluate(hint)).collect::<Result<Vec<_>, _>>()?;
        match sort {
            Sort::Unit => samples.push(Value::Unit),
            Sort::Nm => samples.extend(two_names().map(Value::Name)),
            Sort::NmSet => samples.extend(two_names().map(|name| Value::Set(Rc::new(Set::Single(name))))),
            Sort::Pair(first, second) => {
                let (firsts, seconds) = (self.samples(first)?, self.samples(second)?);
                let pairs = firsts.iter().flat_map(|a| seconds.iter().map(|b| Rc::new((a.clone(), b.clone()))));
                samples.extend(pairs.map(Value::Pair).take(MAX_SAMPLES));
            }
            Sort::Fn(_, range) => samples.extend(self.samples(range)?.pop().map(|last| Value::Constant(Rc::new(last)))),
        }
        self.machine.spend(samples.len())?;
        Ok(samples)
    }
}

fn two_names() -> [Index; 2] {
    [Index::leaf(), Index::bin(Index::leaf(), Index::leaf())]
}

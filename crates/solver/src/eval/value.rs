//! What closed indices mean.

use std::rc::Rc;

use fungi_index::{Index, MAX_DEPTH, Term, Var};
use rustc_hash::FxHashMap;

const MAX_STEPS: usize = 3_000_000;
const MAX_NESTING: u32 = 4 * MAX_DEPTH;

/// Evaluation ran out of steps, or met a variable without a value.
pub struct Stuck;

/// A tree of atoms.
pub type Name = Index;

#[derive(Clone)]
pub enum Value {
    Name(Name),
    Set(Rc<Set>),
    Unit,
    Pair(Rc<(Value, Value)>),
    Closure(Index, Scope),
    Constant(Rc<Value>),
}

/// A set, kept symbolic since it may be infinite.
pub enum Set {
    Single(Name),
    Union(Vec<Rc<Set>>),
    Product(Rc<Set>, Rc<Set>),
    Image(Value, Rc<Set>),
    Star(Value, Rc<Set>),
}

/// The arguments of the enclosing lambdas, innermost first.
#[derive(Clone, Default)]
pub struct Scope(Option<Rc<(Value, Scope)>>);

impl Value {
    pub fn into_name(self) -> Result<Name, Stuck> {
        if let Value::Name(name) = self { Ok(name) } else { Err(Stuck) }
    }

    pub fn into_set(self) -> Result<Rc<Set>, Stuck> {
        match self {
            Value::Name(name) => Ok(Rc::new(Set::Single(name))),
            Value::Set(set) => Ok(set),
            _ => Err(Stuck),
        }
    }

    pub fn into_pair(self) -> Result<(Value, Value), Stuck> {
        if let Value::Pair(pair) = self { Ok((*pair).clone()) } else { Err(Stuck) }
    }
}

pub fn join(left: Name, right: Name) -> Result<Name, Stuck> {
    Some(Index::bin(left, right)).filter(|name| !name.is_too_large()).ok_or(Stuck)
}

#[derive(Default)]
pub struct Machine {
    pub variables: FxHashMap<Var, Value>,
    steps: usize,
    nesting: u32,
}

impl Machine {
    pub fn spend(&mut self, steps: usize) -> Result<(), Stuck> {
        self.steps += steps;
        if self.steps > MAX_STEPS { Err(Stuck) } else { Ok(()) }
    }

    /// Runs one level of a recursion, within the limits on steps and on the stack.
    pub fn nested<T>(&mut self, run: impl FnOnce(&mut Machine) -> Result<T, Stuck>) -> Result<T, Stuck> {
        self.spend(1)?;
        self.nesting += 1;
        let result = if self.nesting > MAX_NESTING { Err(Stuck) } else { run(self) };
        self.nesting -= 1;
        result
    }

    pub fn evaluate(&mut self, index: &Index) -> Result<Value, Stuck> {
        self.within_scope(index, &Scope::default())
    }

    fn within_scope(&mut self, index: &Index, scope: &Scope) -> Result<Value, Stuck> {
        self.nested(|machine| {
            let mut value = |index: &Index| machine.within_scope(index, scope);
            let set = |set| Value::Set(Rc::new(set));
            Ok(match index.term() {
                Term::Var(var) => machine.variables.get(var).ok_or(Stuck)?.clone(),
                Term::Bound(level, _) => {
                    let mut outwards = std::iter::successors(scope.0.as_ref(), |frame| frame.1.0.as_ref());
                    outwards.nth(*level as usize).ok_or(Stuck)?.0.clone()
                }
                Term::Defined(definition) => machine.evaluate(&definition.body)?,
                Term::Atom(_) => Value::Name(index.clone()),
                Term::Bin(a, b) => Value::Name(join(value(a)?.into_name()?, value(b)?.into_name()?)?),
                Term::Single(name) => Value::Set(value(name)?.into_set()?),
                Term::Union(parts) => {
                    set(Set::Union(parts.iter().map(|part| value(part)?.into_set()).collect::<Result<_, _>>()?))
                }
                Term::Product(a, b) => set(Set::Product(value(a)?.into_set()?, value(b)?.into_set()?)),
                Term::Map(function, inner) => set(Set::Image(value(function)?, value(inner)?.into_set()?)),
                Term::Star(step, seed) => set(Set::Star(value(step)?, value(seed)?.into_set()?)),
                Term::Lambda(_, body) => Value::Closure(body.clone(), scope.clone()),
                Term::Apply(function, argument) => {
                    let (function, argument) = (value(function)?, value(argument)?);
                    machine.apply(&function, argument)?
                }
                Term::Unit => Value::Unit,
                Term::Pair(a, b) => Value::Pair(Rc::new((value(a)?, value(b)?))),
                Term::First(pair) => value(pair)?.into_pair()?.0,
                Term::Second(pair) => value(pair)?.into_pair()?.1,
            })
        })
    }

    pub fn apply(&mut self, function: &Value, argument: Value) -> Result<Value, Stuck> {
        match function {
            Value::Closure(body, scope) => self.within_scope(body, &Scope(Some(Rc::new((argument, scope.clone()))))),
            Value::Constant(result) => Ok((**result).clone()),
            _ => Err(Stuck),
        }
    }
}

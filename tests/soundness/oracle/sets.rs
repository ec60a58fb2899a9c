//! What indices and propositions mean, by enumeration. It shares no code with the solver or the checker.
//!
//! A star is infinite, but no index can take a name apart. So whether a name is in a set depends
//! only on its own parts, and all other names can be merged into one. That makes every set finite.

use std::collections::{HashMap, HashSet};

use fungi_index::{Atom, Index, Prop, Term, Var};
use fungi_runtime::Name;
use indexmap::IndexSet;

/// A set that grows past this is taken to be infinite.
const MAX_MEMBERS: usize = 200;

pub type Names = IndexSet<Name>;

#[derive(Clone)]
pub enum Meaning {
    Name(Name),
    Set(Names),
    /// A lambda's body, and the variables bound around it, innermost last.
    Function(Index, Vec<Meaning>),
    Tuple(Vec<Meaning>),
}

impl Meaning {
    fn into_names(self) -> Option<Names> {
        match self {
            Meaning::Name(name) => Some(Names::from([name])),
            Meaning::Set(names) => Some(names),
            Meaning::Function(..) | Meaning::Tuple(_) => None,
        }
    }
}

pub fn symbol(text: &str) -> Name {
    Name::atom(Atom::Symbol(text.into()))
}

/// Values for index variables. Each method gives `None` where it cannot tell.
#[derive(Clone, Default)]
pub struct Model(pub HashMap<Var, Meaning>);

impl Model {
    pub fn meaning(&self, index: &Index) -> Option<Meaning> {
        Evaluator { model: self, distinguished: None }.meaning(index, &[])
    }

    /// The name that a function gives for these arguments, or that a name is for none.
    pub fn name(&self, index: &Index, args: &[Name]) -> Option<Name> {
        let evaluator = Evaluator { model: self, distinguished: None };
        let apply = |function, arg: &Name| evaluator.apply(&function, Meaning::Name(arg.clone()));
        if let Meaning::Name(name) = args.iter().try_fold(self.meaning(index)?, apply)? { Some(name) } else { None }
    }

    /// All of a finite set.
    pub fn members(&self, set: &Index) -> Option<Names> {
        self.meaning(set)?.into_names()
    }

    /// Those of `names` that are in the set.
    pub fn among(&self, names: &Names, set: &Index) -> Option<Names> {
        let (mut parts, mut pending) = (HashSet::new(), Vec::from_iter(names));
        while let Some(name) = pending.pop() {
            if parts.insert(name.clone()) {
                pending.extend(name.halves().into_iter().flat_map(<[&Name; 2]>::from));
            }
        }
        let members = Evaluator { model: self, distinguished: Some(&parts) }.meaning(set, &[])?.into_names()?;
        Some(names.intersection(&members).cloned().collect())
    }

    pub fn contains(&self, set: &Index, name: &Name) -> Option<bool> {
        Some(!self.among(&Names::from([name.clone()]), set)?.is_empty())
    }

    pub fn holds(&self, prop: &Prop) -> Option<bool> {
        match prop {
            Prop::Apart(parts) => {
                let mut pairs = parts.iter().enumerate().flat_map(|(at, a)| parts[..at].iter().map(move |b| (a, b)));
                pairs.try_fold(true, |all, (a, b)| Some(all && self.are_apart(a, b)?))
            }
            Prop::Subset(small, large) => {
                let small = self.members(small)?;
                Some(self.among(&small, large)?.len() == small.len())
            }
            Prop::Equal(a, b) if a.is_name() || a.is_set() => Some(self.members(a)? == self.members(b)?),
            Prop::Equal(a, b) => Some(self.probed(a)? == self.probed(b)?),
            Prop::Injective(function) => self.probed(function).map(|[first, second]| first != second),
            Prop::Forall(..) => None,
        }
    }

    fn are_apart(&self, a: &Index, b: &Index) -> Option<bool> {
        let common = |finite: &Index, other: &Index| self.among(&self.members(finite)?, other);
        Some(common(a, b).or_else(|| common(b, a))?.is_empty())
    }

    /// A function on names is a template, so two names that it cannot mention tell all about it.
    fn probed(&self, function: &Index) -> Option<[Names; 2]> {
        let evaluator = Evaluator { model: self, distinguished: None };
        let function = function.sort().is_step().then(|| evaluator.meaning(function, &[]))??;
        let at = |probe| evaluator.image(&function, &symbol(probe));
        Some([at("?first")?, at("?second")?])
    }
}

struct Evaluator<'a> {
    model: &'a Model,
    /// If present, all names but these are merged. It holds the halves of each of its pairs.
    distinguished: Option<&'a HashSet<Name>>,
}

impl Evaluator<'_> {
    fn merged(&self, name: Name) -> Name {
        if self.distinguished.is_none_or(|names| names.contains(&name)) { name } else { symbol("?other") }
    }

    fn pair(&self, left: &Name, right: &Name) -> Name {
        self.merged(Name::pair(left.clone(), right.clone()))
    }

    fn apply(&self, function: &Meaning, argument: Meaning) -> Option<Meaning> {
        let Meaning::Function(body, bound) = function else { return None };
        self.meaning(body, &[&bound[..], &[argument]].concat())
    }

    fn image(&self, function: &Meaning, name: &Name) -> Option<Names> {
        self.apply(function, Meaning::Name(name.clone()))?.into_names()
    }

    fn meaning(&self, index: &Index, bound: &[Meaning]) -> Option<Meaning> {
        let inner = |index: &Index| self.meaning(index, bound);
        let names = |index: &Index| inner(index)?.into_names();
        let component = |pair: &Index, position: usize| match inner(pair)? {
            Meaning::Tuple(parts) => parts.get(position).cloned(),
            _ => None,
        };
        let union = |sets: Option<Vec<Names>>| Some(Meaning::Set(sets?.into_iter().flatten().collect()));
        match index.term() {
            Term::Var(var) => Some(match self.model.0.get(var)? {
                Meaning::Name(name) => Meaning::Name(self.merged(name.clone())),
                Meaning::Set(names) => Meaning::Set(names.iter().map(|name| self.merged(name.clone())).collect()),
                other => other.clone(),
            }),
            Term::Bound(level, _) => bound.iter().rev().nth(*level as usize).cloned(),
            Term::Defined(definition) => self.meaning(&definition.body, &[]),
            Term::Atom(atom) => Some(Meaning::Name(self.merged(Name::atom(atom.clone())))),
            Term::Bin(left, right) => Some(Meaning::Name(self.pair(&names(left)?[0], &names(right)?[0]))),
            Term::Single(name) => names(name).map(Meaning::Set),
            Term::Union(parts) => union(parts.iter().map(names).collect()),
            Term::Product(left, right) => {
                let (left, right) = (names(left)?, names(right)?);
                Some(Meaning::Set(left.iter().flat_map(|a| right.iter().map(|b| self.pair(a, b))).collect()))
            }
            Term::Map(function, set) => {
                let function = inner(function)?;
                union(names(set)?.iter().map(|name| self.image(&function, name)).collect())
            }
            Term::Star(step, seed) => self.closure(&inner(step)?, names(seed)?).map(Meaning::Set),
            Term::Lambda(_, body) => Some(Meaning::Function(body.clone(), bound.to_vec())),
            Term::Apply(function, argument) => self.apply(&inner(function)?, inner(argument)?),
            Term::Unit => Some(Meaning::Tuple(Vec::new())),
            Term::Pair(first, second) => Some(Meaning::Tuple(vec![inner(first)?, inner(second)?])),
            Term::First(pair) => component(pair, 0),
            Term::Second(pair) => component(pair, 1),
        }
    }

    fn closure(&self, step: &Meaning, mut reached: Names) -> Option<Names> {
        let mut next = 0;
        while let Some(name) = reached.get_index(next) {
            reached.extend(self.image(step, name)?);
            next += 1;
            if self.distinguished.is_none() && reached.len() > MAX_MEMBERS {
                return None;
            }
        }
        Some(reached)
    }
}

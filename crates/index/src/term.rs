//! Index terms: their representation, constructors and substitution.

use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::{MAX_DEPTH, MAX_SIZE, Sort, Var, VarMap, VarSet};

/// An indivisible name. Atoms differ from each other and from every pair.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Atom {
    Leaf,
    Numeral(u64),
    Symbol(Arc<str>),
}

/// A `nmtm` or `idxtm`. Terms keep it folded so that messages can use its name.
#[derive(Debug)]
pub struct Definition {
    pub name: Arc<str>,
    /// A closed term; parameters are lambdas.
    pub body: Index,
}

impl PartialEq for Definition {
    // Comparing bodies could take exponential time, and unequal folded terms prove nothing.
    fn eq(&self, other: &Definition) -> bool {
        std::ptr::eq(self, other)
    }
}

impl Eq for Definition {}

impl Hash for Definition {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.name.hash(state);
    }
}

/// A lambda's parameter. Its name takes no part in equality.
#[derive(Clone, Debug, Eq)]
pub struct Param {
    pub name: Arc<str>,
    pub sort: Sort,
}

impl PartialEq for Param {
    fn eq(&self, other: &Param) -> bool {
        self.sort == other.sort
    }
}

impl Hash for Param {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.sort.hash(state);
    }
}

/// One layer of an [`Index`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    Var(Var),
    /// A lambda's variable, counted outwards from 0. [`Index::open`] replaces it with a `Var`.
    Bound(u32, Sort),
    Defined(Arc<Definition>),
    Atom(Atom),
    /// The name `m.n`.
    Bin(Index, Index),
    Single(Index),
    /// Flat, without repeats, and never of one part. `{}` has no parts. A written `^` is a union
    /// too: its apartness is a separate proposition.
    Union(Vec<Index>),
    /// Every `x.y` for `x` and `y` from two sets.
    Product(Index, Index),
    /// The image of a set under a `Nm -> Nm`, or the union of its images under a `Nm -> NmSet`.
    Map(Index, Index),
    /// The least set that holds the seed (second) and is closed under the step (first).
    Star(Index, Index),
    Lambda(Param, Index),
    Apply(Index, Index),
    Unit,
    Pair(Index, Index),
    First(Index),
    Second(Index),
}

/// A well-sorted index term, cheap to clone, compare and hash.
///
/// The constructors panic on operands of the wrong sorts; the frontend checks those first.
#[derive(Clone)]
pub struct Index(triomphe::Arc<Node>);

struct Node {
    term: Term,
    sort: Sort,
    hash: u64,
    size: u32,
    depth: u32,
    /// How many lambdas must surround this term to bind its `Bound` variables.
    loose: u32,
    has_vars: bool,
    has_wild: bool,
    /// Whether it holds a definition, or a lambda that is applied or mapped.
    may_reduce: bool,
}

impl Term {
    pub fn children(&self) -> impl Iterator<Item = &Index> {
        let (first, rest): (Option<&Index>, &[Index]) = match self {
            Term::Var(_) | Term::Bound(..) | Term::Defined(_) | Term::Atom(_) | Term::Unit => (None, &[]),
            Term::Single(a) | Term::Lambda(_, a) | Term::First(a) | Term::Second(a) => (Some(a), &[]),
            Term::Bin(a, b)
            | Term::Product(a, b)
            | Term::Map(a, b)
            | Term::Star(a, b)
            | Term::Apply(a, b)
            | Term::Pair(a, b) => (Some(a), std::slice::from_ref(b)),
            Term::Union(parts) => (None, parts),
        };
        first.into_iter().chain(rest)
    }
}

impl Index {
    fn new(term: Term, sort: Sort) -> Index {
        let mut node = Node {
            hash: FxBuildHasher.hash_one(&term),
            size: 1,
            depth: 1,
            loose: if let Term::Bound(level, _) = term { level + 1 } else { 0 },
            has_vars: matches!(term, Term::Var(_)),
            has_wild: matches!(&term, Term::Var(var) if var.is_wild()),
            may_reduce: match &term {
                Term::Apply(function, _) | Term::Map(function, _) => matches!(function.term(), Term::Lambda(..)),
                term => matches!(term, Term::Defined(_)),
            },
            term,
            sort,
        };
        node.term.children().for_each(|child| {
            node.size = node.size.saturating_add(child.0.size);
            node.depth = node.depth.max(child.0.depth + 1);
            node.loose = node.loose.max(child.0.loose);
            node.has_vars |= child.0.has_vars;
            node.has_wild |= child.0.has_wild;
            node.may_reduce |= child.0.may_reduce;
        });
        if matches!(node.term, Term::Lambda(..)) {
            node.loose = node.loose.saturating_sub(1);
        }
        Index(triomphe::Arc::new(node))
    }

    pub fn var(var: Var) -> Index {
        let sort = var.sort().clone();
        Index::new(Term::Var(var), sort)
    }

    /// `_`: an index that is erased, or not known yet. It never reaches the solver.
    pub fn wild(sort: Sort) -> Index {
        Index::var(Var::wild(sort))
    }

    pub fn defined(definition: Arc<Definition>) -> Index {
        let sort = definition.body.sort().clone();
        Index::new(Term::Defined(definition), sort)
    }

    pub fn atom(atom: Atom) -> Index {
        Index::new(Term::Atom(atom), Sort::Nm)
    }

    pub fn leaf() -> Index {
        Index::atom(Atom::Leaf)
    }

    pub fn symbol(text: &str) -> Index {
        Index::atom(Atom::Symbol(text.into()))
    }

    pub fn bin(left: Index, right: Index) -> Index {
        assert!(left.is_name() && right.is_name());
        Index::new(Term::Bin(left, right), Sort::Nm)
    }

    pub fn single(name: Index) -> Index {
        assert!(name.is_name());
        Index::new(Term::Single(name), Sort::NmSet)
    }

    pub fn empty() -> Index {
        Index::new(Term::Union(Vec::new()), Sort::NmSet)
    }

    pub fn union(sets: impl IntoIterator<Item = Index>) -> Index {
        let mut sets = sets.into_iter().inspect(|set| assert!(set.is_set()));
        let Some(first) = sets.next() else { return Index::empty() };
        let Some(second) = sets.next() else { return first };
        let mut parts = IndexSet::with_capacity_and_hasher(2 + sets.size_hint().0, FxBuildHasher);
        for set in [first, second].into_iter().chain(sets) {
            parts.extend(set.parts().iter().cloned());
        }
        match parts.first() {
            Some(only) if parts.len() == 1 => only.clone(),
            _ => Index::new(Term::Union(parts.into_iter().collect()), Sort::NmSet),
        }
    }

    pub fn product(left: Index, right: Index) -> Index {
        assert!(left.is_set() && right.is_set());
        match (left.term(), right.term()) {
            (Term::Single(m), Term::Single(n)) => Index::single(Index::bin(m.clone(), n.clone())),
            _ if left.is_empty() || right.is_empty() => Index::empty(),
            _ => Index::new(Term::Product(left, right), Sort::NmSet),
        }
    }

    pub fn map(function: Index, set: Index) -> Index {
        assert!(function.sort().is_step() && set.is_set());
        match set.term() {
            Term::Single(name) => Index::apply(function, name.clone()).into_set(),
            _ if set.is_empty() => set,
            _ => Index::new(Term::Map(function, set), Sort::NmSet),
        }
    }

    pub fn star(step: Index, seed: Index) -> Index {
        assert!(step.sort().is_step() && seed.is_set());
        if seed.is_empty() { seed } else { Index::new(Term::Star(step, seed), Sort::NmSet) }
    }

    /// `fn(var) => body`.
    pub fn lambda(var: &Var, body: &Index) -> Index {
        let param = Param { name: var.name().into(), sort: var.sort().clone() };
        Index::abstraction(param, body.bind(var, 0))
    }

    /// `fn(x) => body(x)` for a fresh name variable.
    pub fn name_lambda(body: impl FnOnce(Index) -> Index) -> Index {
        let var = Var::fresh("x", Sort::Nm);
        Index::lambda(&var, &body(var.index()))
    }

    fn abstraction(param: Param, body: Index) -> Index {
        let sort = Sort::function(param.sort.clone(), body.sort().clone());
        Index::new(Term::Lambda(param, body), sort)
    }

    /// # Panics
    /// If `function` is not a function on the sort of `argument`.
    pub fn apply(function: Index, argument: Index) -> Index {
        let sort = match function.sort().as_function() {
            Some((domain, range)) if domain == argument.sort() => range.clone(),
            _ => panic!("ill-sorted application of {function} to {argument}"),
        };
        Index::new(Term::Apply(function, argument), sort)
    }

    pub fn unit() -> Index {
        Index::new(Term::Unit, Sort::Unit)
    }

    pub fn pair(first: Index, second: Index) -> Index {
        let sort = Sort::pair(first.sort().clone(), second.sort().clone());
        Index::new(Term::Pair(first, second), sort)
    }

    /// The components of a pair, as projections unless it is written as one.
    pub fn components(&self) -> Option<(Index, Index)> {
        let (first, second) = self.sort().as_pair()?;
        Some(match self.term() {
            Term::Pair(a, b) => (a.clone(), b.clone()),
            _ => (
                Index::new(Term::First(self.clone()), first.clone()),
                Index::new(Term::Second(self.clone()), second.clone()),
            ),
        })
    }

    /// A name becomes its singleton; a set stays as it is.
    pub fn into_set(self) -> Index {
        if self.is_name() { Index::single(self) } else { self }
    }

    pub fn term(&self) -> &Term {
        &self.0.term
    }

    pub fn sort(&self) -> &Sort {
        &self.0.sort
    }

    pub fn is_name(&self) -> bool {
        self.0.sort == Sort::Nm
    }

    pub fn is_set(&self) -> bool {
        self.0.sort == Sort::NmSet
    }

    /// Whether this is literally `{}`.
    pub fn is_empty(&self) -> bool {
        self.parts().is_empty()
    }

    /// The parts of a union; any other term is its own only part.
    pub fn parts(&self) -> &[Index] {
        match self.term() {
            Term::Union(parts) => parts,
            _ => std::slice::from_ref(self),
        }
    }

    pub fn as_var(&self) -> Option<&Var> {
        match self.term() {
            Term::Var(var) => Some(var),
            _ => None,
        }
    }

    /// The number of nodes as a tree, with definitions folded.
    pub fn size(&self) -> u32 {
        self.0.size
    }

    pub fn depth(&self) -> u32 {
        self.0.depth
    }

    pub fn is_too_large(&self) -> bool {
        self.size() > MAX_SIZE || self.depth() > MAX_DEPTH
    }

    pub fn has_vars(&self) -> bool {
        self.0.has_vars
    }

    pub fn has_wild(&self) -> bool {
        self.0.has_wild
    }

    pub(crate) fn may_reduce(&self) -> bool {
        self.0.may_reduce
    }

    /// Whether some free variable passes the test.
    pub fn mentions(&self, test: &impl Fn(&Var) -> bool) -> bool {
        self.find_var(test).is_some()
    }

    /// The first free variable that passes the test.
    pub fn find_var(&self, test: &impl Fn(&Var) -> bool) -> Option<&Var> {
        match self.term() {
            Term::Var(var) => test(var).then_some(var),
            term if self.has_vars() => term.children().find_map(|child| child.find_var(test)),
            _ => None,
        }
    }

    pub fn for_each_var(&self, visit: &mut impl FnMut(&Var)) {
        match self.term() {
            Term::Var(var) => visit(var),
            term if self.has_vars() => term.children().for_each(|child| child.for_each_var(visit)),
            _ => {}
        }
    }

    pub fn collect_vars(&self, vars: &mut VarSet) {
        self.for_each_var(&mut |var| _ = vars.insert(var.clone()));
    }

    /// Rebuilds the top layer from transformed children of the same sorts.
    pub fn try_map_children<E>(&self, mut f: impl FnMut(&Index) -> Result<Index, E>) -> Result<Index, E> {
        let project = |pair: Index| pair.components().expect("a projection's operand is a pair");
        Ok(match self.term() {
            Term::Var(_) | Term::Bound(..) | Term::Defined(_) | Term::Atom(_) | Term::Unit => self.clone(),
            Term::Bin(a, b) => Index::bin(f(a)?, f(b)?),
            Term::Single(a) => Index::single(f(a)?),
            Term::Union(parts) => Index::union(parts.iter().map(f).collect::<Result<Vec<_>, E>>()?),
            Term::Product(a, b) => Index::product(f(a)?, f(b)?),
            Term::Map(a, b) => Index::map(f(a)?, f(b)?),
            Term::Star(a, b) => Index::star(f(a)?, f(b)?),
            Term::Lambda(param, body) => Index::abstraction(param.clone(), f(body)?),
            Term::Apply(a, b) => Index::apply(f(a)?, f(b)?),
            Term::Pair(a, b) => Index::pair(f(a)?, f(b)?),
            Term::First(a) => project(f(a)?).0,
            Term::Second(a) => project(f(a)?).1,
        })
    }

    pub fn map_children(&self, mut f: impl FnMut(&Index) -> Index) -> Index {
        let Ok(mapped) = self.try_map_children(|child| Ok::<_, std::convert::Infallible>(f(child)));
        mapped
    }

    /// Replaces free variables, all at once.
    pub fn substitute(&self, map: &VarMap) -> Index {
        match self.term() {
            Term::Var(var) => map.get(var).unwrap_or(self).clone(),
            _ if self.has_vars() && !map.is_empty() => self.map_children(|child| child.substitute(map)),
            _ => self.clone(),
        }
    }

    /// For a lambda, a fresh variable and the body in terms of it.
    pub fn open(&self) -> Option<(Var, Index)> {
        let Term::Lambda(param, body) = self.term() else { return None };
        let var = Var::fresh(param.name.clone(), param.sort.clone());
        let body = body.instantiate(&var.index(), 0);
        Some((var, body))
    }

    /// Applies a function, with one beta step if it is a lambda.
    pub fn call(&self, argument: Index) -> Index {
        match self.term() {
            Term::Lambda(_, body) => body.instantiate(&argument, 0),
            _ => Index::apply(self.clone(), argument),
        }
    }

    fn levels_inside(&self, level: u32) -> u32 {
        level + u32::from(matches!(self.term(), Term::Lambda(..)))
    }

    fn bind(&self, var: &Var, level: u32) -> Index {
        match self.term() {
            Term::Var(found) if found == var => Index::new(Term::Bound(level, var.sort().clone()), var.sort().clone()),
            _ if self.has_vars() => self.map_children(|child| child.bind(var, self.levels_inside(level))),
            _ => self.clone(),
        }
    }

    /// `value` has no loose `Bound` variables, so nothing needs shifting.
    fn instantiate(&self, value: &Index, level: u32) -> Index {
        debug_assert_eq!(value.0.loose, 0);
        match self.term() {
            _ if self.0.loose <= level => self.clone(),
            Term::Bound(found, _) if *found == level => value.clone(),
            _ => self.map_children(|child| child.instantiate(value, self.levels_inside(level))),
        }
    }
}

impl PartialEq for Index {
    fn eq(&self, other: &Index) -> bool {
        triomphe::Arc::ptr_eq(&self.0, &other.0) || (self.0.hash == other.0.hash && self.0.term == other.0.term)
    }
}

impl Eq for Index {}

impl Hash for Index {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}

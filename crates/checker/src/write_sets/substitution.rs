//! Substitution in which a name variable may stand for each name of a set.

use fungi_index::{Index, Sort, Term, Var, VarMap, VarSet};

use super::sets::{has_star, mentions};

/// The union of `body` over each value of the name `var` in `set`.
pub fn spread(body: &Index, var: &Var, set: &Index) -> Index {
    Substitution { values: VarMap::from_iter([(var.clone(), set.clone())]), scope: None }.set(body)
}

/// `fn(var) => body`, which gives a name if `body` is a singleton.
pub fn name_function(var: &Var, body: &Index) -> Index {
    let body = if let Term::Single(name) = body.term() { name } else { body };
    if let Term::Apply(function, argument) = body.term()
        && argument.as_var() == Some(var)
        && function.as_var().is_some()
    {
        return function.clone();
    }
    Index::name_lambda(|name| body.substitute(&VarMap::from_iter([(var.clone(), name)])))
}

/// `index` with `to` for each occurrence of the set `from`, outside functions.
pub fn replaced(index: &Index, from: &Index, to: &Index) -> Index {
    match index.term() {
        _ if index == from => to.clone(),
        Term::Lambda(..) => index.clone(),
        _ => index.map_children(|child| replaced(child, from, to)),
    }
}

#[derive(Clone)]
pub struct Substitution<'a> {
    /// A name variable has a set here.
    pub values: VarMap,
    pub scope: Option<Rescoping<'a>>,
}

/// Replaces `here(X)` with the union of `scope` over each `hole` in `X`.
#[derive(Clone, Copy)]
pub struct Rescoping<'a> {
    pub here: &'a Var,
    pub hole: &'a Var,
    pub scope: &'a Index,
}

impl Substitution<'_> {
    /// A name becomes a set.
    pub fn index(&self, index: &Index) -> Index {
        if index.is_name() || index.is_set() { self.set(index) } else { self.exactly(index) }
    }

    pub fn set(&self, index: &Index) -> Index {
        if !index.has_vars() {
            return index.clone().into_set();
        }
        if let Some((var, set)) = self.taken_one_by_one(index) {
            let (member, mut inner) = (Var::fresh("x", Sort::Nm), self.clone());
            inner.values.insert(var, member.index().into_set());
            return Index::map(name_function(&member, &inner.set(index)), set.clone());
        }
        match index.term() {
            Term::Var(var) => self.values.get(var).unwrap_or(index).clone().into_set(),
            Term::Single(name) => self.set(name),
            Term::Union(parts) => Index::union(parts.iter().map(|part| self.set(part))),
            Term::Bin(left, right) | Term::Product(left, right) => Index::product(self.set(left), self.set(right)),
            Term::Apply(function, argument) | Term::Map(function, argument) if function.sort().is_step() => {
                match self.scope.filter(|scope| function.as_var() == Some(scope.here)) {
                    Some(Rescoping { hole, scope, .. }) => spread(scope, hole, &self.set(argument)),
                    None => Index::map(self.step(function), self.set(argument)),
                }
            }
            Term::Star(step, seed) => Index::star(self.step(step), self.set(seed)),
            _ => self.exactly(index).into_set(),
        }
    }

    fn step(&self, function: &Index) -> Index {
        match function.open() {
            Some((var, body)) => name_function(&var, &self.set(&body)),
            None => self.exactly(function),
        }
    }

    /// Leaves the name variables that stand for several names.
    fn exactly(&self, index: &Index) -> Index {
        match index.as_var().and_then(|var| self.values.get(var)) {
            Some(value) if value.sort() == index.sort() => value.clone(),
            Some(value) => if let Term::Single(name) = value.term() { name } else { index }.clone(),
            None if index.has_vars() => index.map_children(|child| self.exactly(child)),
            None => index.clone(),
        }
    }

    /// The first name variable whose set cannot simply take its place at the top of `index`: it is
    /// on both sides of a pair, or is given to an unknown function.
    fn taken_one_by_one(&self, index: &Index) -> Option<(Var, &Index)> {
        let is_wide = |var: &Var| {
            *var.sort() == Sort::Nm && self.values.get(var).is_some_and(|set| !matches!(set.term(), Term::Single(_)))
        };
        let (inside, also_inside) = match index.term() {
            Term::Var(_) | Term::Single(_) | Term::Union(_) => return None,
            Term::Bin(left, right) | Term::Product(left, right) => (left, Some(right)),
            Term::Apply(function, _) | Term::Map(function, _) | Term::Star(function, _)
                if function.sort().is_step() =>
            {
                (Some(function).filter(|function| !matches!(function.term(), Term::Lambda(..)))?, None)
            }
            _ => (index, None),
        };
        let mut vars = VarSet::default();
        inside.collect_vars(&mut vars);
        let is_shared = |var: &Var| also_inside.is_none_or(|other| mentions(other, var) && !has_star(index));
        let var = vars.into_iter().find(|var| is_wide(var) && is_shared(var))?;
        let set = &self.values[&var];
        Some((var, set))
    }
}

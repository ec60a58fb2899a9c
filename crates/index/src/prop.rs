//! Propositions about indices, and entailments between them.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use smallvec::{SmallVec, smallvec};

use crate::{Atom, Index, Sort, Term, TooLarge, Var, VarMap, VarSet};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Prop {
    /// Two or more indices of one sort, pairwise apart. Names are apart when they differ, sets when
    /// they are disjoint, pairs when both components are, functions when their images on any two
    /// arguments are, and units always.
    Apart(Vec<Index>),
    /// Inclusion of two sets.
    Subset(Index, Index),
    /// Two indices of one sort are equal; functions are compared by their results.
    Equal(Index, Index),
    /// A `Nm -> Nm` maps different names to different names.
    Injective(Index),
    /// Arises only from a `^` under a lambda within a proposition.
    Forall(Var, Box<Prop>),
}

impl Prop {
    pub fn apart(a: Index, b: Index) -> Prop {
        Prop::Apart(vec![a, b])
    }

    /// The indices that it relates, looking through `Forall`.
    pub fn operands(&self) -> SmallVec<[&Index; 4]> {
        match self {
            Prop::Apart(parts) => parts.iter().collect(),
            Prop::Subset(a, b) | Prop::Equal(a, b) => smallvec![a, b],
            Prop::Injective(function) => smallvec![function],
            Prop::Forall(_, body) => body.operands(),
        }
    }

    /// Transforms each operand. `f` must not introduce a variable that a `Forall` here binds.
    pub fn map(&self, f: &mut impl FnMut(&Index) -> Index) -> Prop {
        match self {
            Prop::Apart(parts) => Prop::Apart(parts.iter().map(f).collect()),
            Prop::Subset(a, b) => Prop::Subset(f(a), f(b)),
            Prop::Equal(a, b) => Prop::Equal(f(a), f(b)),
            Prop::Injective(function) => Prop::Injective(f(function)),
            Prop::Forall(var, body) => Prop::Forall(var.clone(), Box::new(body.map(f))),
        }
    }

    pub fn substitute(&self, map: &VarMap) -> Prop {
        match self {
            Prop::Forall(var, body) => {
                let renamed = var.refreshed();
                let mut map = map.clone();
                map.insert(var.clone(), renamed.index());
                Prop::Forall(renamed, Box::new(body.substitute(&map)))
            }
            _ => self.map(&mut |index| index.substitute(map)),
        }
    }

    pub fn simplify(&self) -> Prop {
        self.map(&mut Index::simplify)
    }

    pub fn collect_vars(&self, vars: &mut VarSet) {
        match self {
            Prop::Forall(var, body) => vars.extend(body.vars().into_iter().filter(|found| found != var)),
            _ => self.operands().into_iter().for_each(|index| index.collect_vars(vars)),
        }
    }

    pub fn vars(&self) -> VarSet {
        let mut vars = VarSet::default();
        self.collect_vars(&mut vars);
        vars
    }

    /// Whether its operands have sorts that it can relate. In `^` and `<=` a name counts as a set.
    pub fn is_well_sorted(&self) -> bool {
        let is_name_or_set = |index: &Index| index.is_name() || index.is_set();
        match self {
            Prop::Apart(parts) => {
                parts.iter().all(is_name_or_set) || parts.iter().all(|part| part.sort() == parts[0].sort())
            }
            Prop::Subset(a, b) => is_name_or_set(a) && is_name_or_set(b),
            Prop::Equal(a, b) => a.sort() == b.sort(),
            Prop::Injective(function) => function.sort().as_function() == Some((&Sort::Nm, &Sort::Nm)),
            Prop::Forall(_, body) => body.is_well_sorted(),
        }
    }

    pub fn has_wild(&self) -> bool {
        self.operands().into_iter().any(Index::has_wild)
    }
}

/// For all values of its free variables, the hypotheses imply the goal.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Entailment {
    pub hypotheses: Vec<Prop>,
    pub goal: Prop,
}

impl Entailment {
    /// Its free variables: the hypotheses' in order, then the goal's.
    pub fn vars(&self) -> VarSet {
        let mut vars = VarSet::default();
        self.hypotheses.iter().chain([&self.goal]).for_each(|prop| prop.collect_vars(&mut vars));
        vars
    }

    pub fn substitute(&self, map: &VarMap) -> Entailment {
        Entailment {
            hypotheses: self.hypotheses.iter().map(|prop| prop.substitute(map)).collect(),
            goal: self.goal.substitute(map),
        }
    }

    fn map(&self, mut f: impl FnMut(&Index) -> Index) -> Entailment {
        Entailment {
            hypotheses: self.hypotheses.iter().map(|prop| prop.map(&mut f)).collect(),
            goal: self.goal.map(&mut f),
        }
    }

    /// A question with the same answer, whose variables and atoms are numbered in order of
    /// appearance. All atoms behave alike, so renaming them one to one cannot change the answer.
    pub fn generic(&self) -> Entailment {
        // A definition that stays folded may hide atoms, which would keep their old names.
        let Ok(expanded) = self.expanded() else { return self.canonical() };
        let mut atoms = IndexSet::default();
        expanded.map(|index| with_numbered_atoms(index, &mut atoms)).canonical()
    }

    /// Those outside definitions, in the order in which [`Entailment::generic`] numbers them.
    pub fn atoms(&self) -> IndexSet<Atom, FxBuildHasher> {
        let mut atoms = IndexSet::default();
        self.map(|index| with_numbered_atoms(index, &mut atoms));
        atoms
    }

    /// The same question without definitions or redexes.
    pub fn expanded(&self) -> Result<Entailment, TooLarge> {
        let mut is_unfolded = true;
        let expanded =
            self.map(|index| index.expand().inspect_err(|_| is_unfolded = false).unwrap_or_else(|_| index.clone()));
        if is_unfolded { Ok(expanded) } else { Err(TooLarge) }
    }

    /// The same question with the variable at position `i` of [`Entailment::vars`] renamed to
    /// [`Var::canonical`] at `i`, so that the user's choice of names cannot affect an answer.
    pub fn canonical(&self) -> Entailment {
        let rename = |(position, var): (usize, Var)| {
            let canonical = Var::canonical(position, var.sort().clone());
            (var, canonical.index())
        };
        self.substitute(&self.vars().into_iter().enumerate().map(rename).collect())
    }
}

fn with_numbered_atoms(index: &Index, atoms: &mut IndexSet<Atom, FxBuildHasher>) -> Index {
    match index.term() {
        Term::Atom(atom) => Index::atom(Atom::Numeral(atoms.insert_full(atom.clone()).0 as u64)),
        _ => index.map_children(|child| with_numbered_atoms(child, atoms)),
    }
}

//! Finds the values that variables must have for a pattern to equal a name.

use fungi_index::{Index, Term, Var, VarMap};

use super::Encoder;
use super::names::halves;

/// Values for some of the variables of a clause or comprehension.
#[derive(Clone)]
pub struct Binding<'a> {
    pub vars: &'a [Var],
    pub values: VarMap,
}

impl<'a> Binding<'a> {
    pub fn new(vars: &'a [Var]) -> Binding<'a> {
        Binding { vars, values: VarMap::default() }
    }

    pub fn lacks(&self, var: &Var) -> bool {
        !self.values.contains_key(var) && self.vars.contains(var)
    }

    pub fn first_missing(&self) -> Option<&'a Var> {
        self.vars.iter().find(|var| !self.values.contains_key(var))
    }

    pub fn is_ground(&self, index: &Index) -> bool {
        !index.mentions(&|var| self.lacks(var))
    }
}

impl Encoder {
    /// Binds the variables that `pattern = name` forces, through pairs and injective functions.
    /// Returns `false` only if the two cannot be equal. The equation itself is still to be stated.
    pub(super) fn bind(&self, pattern: &Index, name: &Index, binding: &mut Binding<'_>) -> bool {
        match (pattern.term(), name.term()) {
            (Term::Var(var), _) if binding.lacks(var) => {
                binding.values.insert(var.clone(), name.clone());
                true
            }
            (Term::Atom(_), Term::Atom(_) | Term::Bin(..)) => pattern == name,
            (Term::Bin(left, right), _) => halves(name)
                .is_some_and(|(first, second)| self.bind(left, &first, binding) && self.bind(right, &second, binding)),
            (Term::Apply(function, argument), other) => match (self.inverses.get(function), other) {
                (None, _) => true,
                (Some(_), Term::Apply(same, inner)) if same == function => self.bind(argument, inner, binding),
                (Some((inverse, _)), _) => self.bind(argument, &Index::apply(inverse.index(), name.clone()), binding),
            },
            _ => true,
        }
    }

    /// How many occurrences of missing variables [`Encoder::bind`] can reach in a pattern.
    pub(super) fn reachable(&self, pattern: &Index, binding: &Binding<'_>) -> usize {
        match pattern.term() {
            Term::Var(var) => usize::from(binding.lacks(var)),
            Term::Bin(left, right) => self.reachable(left, binding) + self.reachable(right, binding),
            Term::Apply(function, argument) if self.inverses.contains_key(function) => {
                self.reachable(argument, binding)
            }
            _ => 0,
        }
    }

    /// Like [`Encoder::bind`] for an argument of any sort, but only a guess: sets are compared by
    /// their form.
    pub(super) fn align(&self, pattern: &Index, argument: &Index, binding: &mut Binding<'_>) -> bool {
        let (expected, found) = (pattern.term(), argument.term());
        if pattern.is_name() {
            return self.bind(pattern, argument, binding);
        }
        if std::mem::discriminant(expected) != std::mem::discriminant(found) || matches!(expected, Term::Lambda(..)) {
            return true;
        }
        expected.children().zip(found.children()).all(|(a, b)| a.sort() != b.sort() || self.align(a, b, binding))
    }
}

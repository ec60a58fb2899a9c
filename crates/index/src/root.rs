//! When two names or sets are apart by their form alone, as `@a.X` and `@b.Y` are.
//!
//! Every shortcut in the checker and the solver that tells tags apart asks this module. It rests on
//! three laws of names. Different atoms differ, and no atom is a pair. Pairs are equal just when
//! both halves are. Images under an injective function are equal just when the arguments are.

use crate::{Index, Sort, Term};

/// The root symbol of a name, or the one that all the names of a set share. `I` is an [`Index`] or
/// a reference to one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Root<I> {
    Atom(I),
    Pair,
    /// An application of this injective function. Its result may be any atom or pair.
    Injective(I),
    Unknown,
}

impl<I> Root<I> {
    /// Two different constructors never give the same name. Any other two roots may.
    pub fn is_constructor(&self) -> bool {
        matches!(self, Root::Atom(_) | Root::Pair)
    }

    /// How many operands [`Index::root`] gives with it.
    pub fn arity(&self) -> usize {
        match self {
            Root::Atom(_) | Root::Unknown => 0,
            Root::Injective(_) => 1,
            Root::Pair => 2,
        }
    }
}

impl Root<&Index> {
    pub fn cloned(self) -> Root<Index> {
        match self {
            Root::Atom(atom) => Root::Atom(atom.clone()),
            Root::Pair => Root::Pair,
            Root::Injective(function) => Root::Injective(function.clone()),
            Root::Unknown => Root::Unknown,
        }
    }
}

/// What the roots of two names or sets say about a name that is in both.
pub enum Comparison<'a> {
    /// There is none.
    Apart,
    /// There is one just when the two left halves share a name, and the two right halves do.
    Pairs([(&'a Index, &'a Index); 2]),
    /// There is one just when these arguments of one injective function share a name.
    Images(&'a Index, &'a Index),
    Unknown,
}

impl Index {
    /// Its root and the operands below that, in order. A name counts as its singleton.
    pub fn root(&self, is_injective: &impl Fn(&Index) -> bool) -> (Root<&Index>, [Option<&Index>; 2]) {
        let on_names = |function: &Index| function.sort().as_function() == Some((&Sort::Nm, &Sort::Nm));
        match self.term() {
            Term::Single(name) => name.root(is_injective),
            Term::Atom(_) => (Root::Atom(self), [None, None]),
            Term::Bin(left, right) | Term::Product(left, right) => (Root::Pair, [Some(left), Some(right)]),
            Term::Apply(function, argument) | Term::Map(function, argument)
                if on_names(function) && is_injective(function) =>
            {
                (Root::Injective(function), [Some(argument), None])
            }
            _ => (Root::Unknown, [None, None]),
        }
    }

    pub fn compare_roots<'a>(&'a self, other: &'a Index, is_injective: &impl Fn(&Index) -> bool) -> Comparison<'a> {
        match (self.root(is_injective), other.root(is_injective)) {
            ((f, _), (g, _)) if f != g && f.is_constructor() && g.is_constructor() => Comparison::Apart,
            ((Root::Pair, [Some(a), Some(b)]), (Root::Pair, [Some(c), Some(d)])) => Comparison::Pairs([(a, c), (b, d)]),
            ((Root::Injective(f), [Some(a), _]), (Root::Injective(g), [Some(b), _])) if f == g => {
                Comparison::Images(a, b)
            }
            _ => Comparison::Unknown,
        }
    }

    /// Whether the two have different constructors at some position. `false` proves nothing.
    pub fn is_apart_by_form(&self, other: &Index, is_injective: &impl Fn(&Index) -> bool) -> bool {
        match self.compare_roots(other, is_injective) {
            Comparison::Apart => true,
            Comparison::Pairs(halves) => halves.iter().any(|(a, b)| a.is_apart_by_form(b, is_injective)),
            Comparison::Images(a, b) => a.is_apart_by_form(b, is_injective),
            Comparison::Unknown => false,
        }
    }
}

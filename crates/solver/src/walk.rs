//! Small traversals of expanded indices.

use fungi_index::{Index, Sort, Term, TooLarge, Var, VarMap};

/// Visits a term and everything in it, outermost first. Lambda bodies keep their `Bound` variables.
pub fn each_subterm(index: &Index, visit: &mut impl FnMut(&Index)) {
    visit(index);
    index.term().children().for_each(|child| each_subterm(child, visit));
}

/// Like [`each_subterm`], but stays out of lambdas, so that what it visits can stand alone.
pub fn each_outer_subterm(index: &Index, visit: &mut impl FnMut(&Index)) {
    visit(index);
    if !matches!(index.term(), Term::Lambda(..)) {
        index.term().children().for_each(|child| each_outer_subterm(child, visit));
    }
}

pub fn contains(index: &Index, test: &impl Fn(&Term) -> bool) -> bool {
    test(index.term()) || index.term().children().any(|child| contains(child, test))
}

pub fn is_star(index: &Index) -> bool {
    matches!(index.term(), Term::Star(..))
}

pub fn has_star(index: &Index) -> bool {
    contains(index, &|term| matches!(term, Term::Star(..)))
}

pub fn mentions(index: &Index, var: &Var) -> bool {
    index.mentions(&|found| found == var)
}

pub fn substitution(var: &Var, value: Index) -> VarMap {
    VarMap::from_iter([(var.clone(), value)])
}

pub fn bounded(index: Index) -> Result<Index, TooLarge> {
    if index.is_too_large() { Err(TooLarge) } else { Ok(index) }
}

/// Applies an expanded function to an expanded argument, and expands the result.
pub fn call(function: &Index, argument: Index) -> Result<Index, TooLarge> {
    let result = function.call(argument);
    if matches!(function.term(), Term::Lambda(..)) { result.expand() } else { bounded(result) }
}

/// An arbitrary index of a sort, made of fresh variables that are not pairs or units.
pub fn fresh_index(name: &str, sort: &Sort, vars: &mut Vec<Var>) -> Index {
    match sort {
        Sort::Unit => Index::unit(),
        Sort::Pair(first, second) => Index::pair(fresh_index(name, first, vars), fresh_index(name, second, vars)),
        _ => {
            let var = Var::fresh(name, sort.clone());
            vars.push(var.clone());
            var.index()
        }
    }
}

/// A plainly named variable for a lambda inside `depth` others. Printing adds primes where a name would be captured.
pub fn fresh_parameter(sort: &Sort, depth: usize) -> Var {
    let letters = if *sort == Sort::Nm { ["x", "y", "z"] } else { ["A", "B", "C"] };
    Var::fresh(letters[depth.min(2)], sort.clone())
}

/// The names, sets and functions that a nest of pairs is made of.
pub fn flatten(index: &Index, leaves: &mut Vec<Index>) {
    if let Some((first, second)) = index.components() {
        flatten(&first, leaves);
        flatten(&second, leaves);
    } else if *index.sort() != Sort::Unit {
        leaves.push(index.clone());
    }
}

/// A variable under applications and projections.
pub struct Spine {
    pub head: Var,
    /// The projections taken, innermost first; `true` is `snd`.
    pub path: Vec<bool>,
    /// All arguments, with pairs flattened.
    pub arguments: Vec<Index>,
}

impl Spine {
    pub fn of(index: &Index) -> Option<Spine> {
        match index.term() {
            Term::Var(var) => Some(Spine { head: var.clone(), path: Vec::new(), arguments: Vec::new() }),
            Term::Apply(function, argument) => {
                let mut spine = Spine::of(function)?;
                flatten(argument, &mut spine.arguments);
                Some(spine)
            }
            Term::First(pair) | Term::Second(pair) => {
                let mut spine = Spine::of(pair)?;
                spine.path.push(matches!(index.term(), Term::Second(_)));
                Some(spine)
            }
            _ => None,
        }
    }
}

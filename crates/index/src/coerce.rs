//! The implicit conversions between sorts.

use crate::{Index, Sort, Var};

impl Index {
    /// This index at another sort, if it can stand there: a name for its singleton, also inside
    /// pairs and results; a function on names for its map; and a curried function for one on pairs.
    pub fn coerce(&self, wanted: &Sort) -> Option<Index> {
        if self.sort() == wanted {
            return Some(self.clone());
        }
        match (self.sort(), wanted) {
            (Sort::Nm, Sort::NmSet) => Some(Index::single(self.clone())),
            (Sort::Pair(..), Sort::Pair(first, second)) => {
                let (a, b) = self.components()?;
                Some(Index::pair(a.coerce(first)?, b.coerce(second)?))
            }
            (Sort::Fn(..), Sort::Fn(domain, range)) => {
                let var = Var::fresh(if **domain == Sort::Nm { "x" } else { "X" }, (**domain).clone());
                Some(Index::lambda(&var, &self.call_coerced(var.index())?.coerce(range)?))
            }
            _ => None,
        }
    }

    fn call_coerced(&self, argument: Index) -> Option<Index> {
        let (domain, _) = self.sort().as_function()?;
        if let Some(argument) = argument.coerce(domain) {
            Some(self.call(argument))
        } else if self.sort().is_step() && argument.is_set() {
            Some(Index::map(self.clone(), argument))
        } else {
            let (first, second) = argument.components()?;
            self.call_coerced(first)?.call_coerced(second)
        }
    }
}

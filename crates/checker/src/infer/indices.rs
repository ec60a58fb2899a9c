//! Matching an index that has unknowns (metavariables) against one that has none.

use fungi_frontend::core::{Arg, Binder, Rewrite};
use fungi_index::{Index, Term, Var};

use super::{Inference, Postponed, Role, widen};

impl Inference<'_> {
    pub(super) fn match_index(&mut self, pattern: &Index, found: &Index, role: Role) {
        if found.has_wild() || pattern.sort() != found.sort() || !self.has_unknown(pattern) {
            return;
        }
        let found = self.opened.iter().rev().fold(found.clone(), |index, binders| widen(&index, binders));
        match (pattern.term(), found.term()) {
            (Term::Var(var), _) => self.record(var, &found, role),
            (Term::Single(name), Term::Single(other)) => self.match_index(name, other, role),
            (Term::Pair(first, second), _) => {
                if let Some((a, b)) = found.components() {
                    self.match_index(first, &a, role);
                    self.match_index(second, &b, role);
                }
            }
            _ => self.postponed.push(Postponed::Indices(pattern.clone(), found, role)),
        }
    }

    fn has_unknown(&self, index: &Index) -> bool {
        index.mentions(&|var| self.is_unknown(var))
    }

    fn record(&mut self, var: &Var, found: &Index, role: Role) {
        let is_free = |part: &&Index| !part.mentions(&|var| self.bound.contains(var));
        let found = match found.parts().iter().filter(is_free).cloned().collect::<Vec<_>>() {
            parts if parts.len() == found.parts().len() => found.clone(),
            parts if parts.is_empty() => return,
            parts => Index::union(parts),
        };
        if let Some(unknown) = self.unknown(&Binder::Index(var.clone())) {
            unknown.bounds.push((role, Arg::Index(found)));
        }
    }

    /// Matches with definitions folded if that works, since messages then keep their names.
    pub(super) fn match_compound(&mut self, pattern: &Index, found: &Index, role: Role) {
        let is_function = |var: &Binder| matches!(var, Binder::Index(var) if var.sort().as_function().is_some());
        let pattern = self.guesses(|unknown| is_function(&unknown.var)).index(pattern);
        let is_simple = |part: &Index| part.as_var().is_some() || !self.has_unknown(part);
        let fits_folded = |part: &Index| pattern.parts().iter().any(|mine| self.bindings(mine, part, true).is_some());
        if pattern.parts().iter().all(is_simple)
            || (!has_bare_unknown(self, &pattern) && found.parts().iter().all(fits_folded))
        {
            self.match_parts(&pattern, found, role);
        } else if let (Ok(pattern), Ok(found)) = (pattern.expand(), found.expand()) {
            self.match_parts(&pattern, &found, role);
        }
    }

    /// Gives each part of `found` to the part of `pattern` that has its form, and the rest to the
    /// bare unknowns.
    fn match_parts(&mut self, pattern: &Index, found: &Index, role: Role) {
        let (bare, compound): (Vec<&Index>, Vec<&Index>) =
            pattern.parts().iter().partition(|part| part.as_var().is_some_and(|var| self.is_unknown(var)));
        let known = self.guesses(super::Metavariable::is_bounded_by_an_argument).index(pattern);
        let mut rest = Vec::new();
        for part in found.parts().iter().filter(|part| !known.parts().contains(part)) {
            let matching = |exact| compound.iter().find_map(|mine| self.bindings(mine, part, exact));
            match matching(true).or_else(|| if bare.is_empty() { matching(false) } else { None }) {
                Some(bindings) => bindings.iter().for_each(|(var, value)| self.record(var, value, role)),
                None => rest.push(part.clone()),
            }
        }
        if let (Term::Single(name), Role::Argument(_)) = (pattern.term(), role)
            && let Some(var) = name.as_var().filter(|_| !rest.is_empty())
            && let Some(unknown) = self.unknown(&Binder::Index(var.clone()))
        {
            unknown.matched_set = Some(found.clone());
        }
        // A result may be smaller than the expected set, so the parts of a union are left to default to `{}`.
        if role != Role::Expected || pattern.parts().len() == 1 {
            self.distribute(&bare, rest, role);
        }
    }

    fn distribute(&mut self, bare: &[&Index], parts: Vec<Index>, role: Role) {
        let mut receivers: Vec<&Var> = bare.iter().filter_map(|part| part.as_var()).collect();
        if receivers.len() > 1 {
            receivers.retain(|var| {
                self.unknown(&Binder::Index((*var).clone())).is_some_and(|u| !u.is_bounded_by_an_argument())
            });
        }
        for (position, part) in parts.iter().enumerate() {
            if let Some(var) = receivers.get(position).or(receivers.last()) {
                self.record(var, part, role);
            }
        }
    }

    /// The values that make `pattern` look like `found`. Unless `exact`, known parts may differ.
    fn bindings(&self, pattern: &Index, found: &Index, exact: bool) -> Option<Vec<(Var, Index)>> {
        let mut bindings = Vec::new();
        (self.has_unknown(pattern) && self.unify(pattern, found, exact, &mut bindings)).then_some(bindings)
    }

    fn unify(&self, pattern: &Index, found: &Index, exact: bool, bindings: &mut Vec<(Var, Index)>) -> bool {
        let found = &if pattern.is_set() { found.clone().into_set() } else { found.clone() };
        if pattern.sort() != found.sort() {
            return false;
        }
        if !self.has_unknown(pattern) {
            return !exact || pattern == found;
        }
        let mut both = |a: &Index, b: &Index, c: &Index, d: &Index| {
            self.unify(a, c, exact, bindings) && self.unify(b, d, exact, bindings)
        };
        let one_name = if let Term::Single(name) = found.term() { name.term() } else { found.term() };
        match (pattern.term(), found.term(), one_name) {
            (Term::Var(var), ..) => {
                bindings.push((var.clone(), found.clone()));
                true
            }
            (Term::Single(a), Term::Single(b), _) => self.unify(a, b, exact, bindings),
            (Term::Bin(a, b), Term::Bin(c, d), _)
            | (Term::Product(a, b), Term::Product(c, d), _)
            | (Term::Product(a, b), _, Term::Bin(c, d))
            | (Term::Pair(a, b), Term::Pair(c, d), _)
            | (Term::Star(a, b), Term::Star(c, d), _)
            | (Term::Apply(a, b), Term::Apply(c, d), _)
            | (Term::Map(a, b), Term::Map(c, d), _)
            | (Term::Map(a, b), _, Term::Apply(c, d)) => both(a, b, c, d),
            (Term::Star(_, seed), ..) if !exact => self.unify(seed, found, exact, bindings),
            (Term::Lambda(..), ..) => pattern.open().is_some_and(|(var, body)| {
                self.unify(&body, &found.call(var.index()), exact, bindings)
                    && bindings.iter().all(|(_, value)| !value.mentions(&|other| *other == var))
            }),
            (Term::Union(mine), ..) if mine.len() == found.parts().len() => {
                mine.iter().zip(found.parts()).all(|(a, b)| self.unify(a, b, exact, bindings))
            }
            (Term::Union(mine), ..) => found.parts().iter().all(|part| {
                let by_form = mine.iter().filter(|mine| mine.as_var().is_none());
                let matched = by_form.chain(mine).find_map(|mine| self.bindings(mine, part, true));
                mine.contains(part) || matched.map(|more| bindings.extend(more)).is_some() || !exact
            }),
            (_, Term::Union(parts), _) => parts.iter().all(|part| self.unify(pattern, part, exact, bindings)),
            _ => false,
        }
    }
}

fn has_bare_unknown(inference: &Inference<'_>, pattern: &Index) -> bool {
    pattern.parts().iter().any(|part| part.as_var().is_some_and(|var| inference.is_unknown(var)))
}

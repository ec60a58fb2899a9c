//! Makes a counterexample small and readable.

use fungi_index::{Atom, Index, Term, Var, VarMap};

use crate::backend::{is_model_atom, model_atom};
use crate::walk::each_subterm;
use crate::{GiveUp, OrderedSet};

const MAX_ATTEMPTS: usize = 400;

/// Finite values for name and set variables, which may make a counterexample.
#[derive(Clone)]
pub struct Candidate {
    /// A name variable has exactly one name.
    pub values: Vec<(Var, Vec<Index>)>,
    /// Where the goal is expected to fail.
    pub witness: Index,
}

enum Edit {
    Clear {
        var: usize,
    },
    Drop {
        var: usize,
        name: Index,
    },
    /// Replaces a part of a name wherever it occurs, in one variable or in all.
    Replace {
        var: Option<usize>,
        part: Index,
        by: Option<Index>,
    },
}

impl Candidate {
    pub fn substitution(&self) -> VarMap {
        let value = |var: &Var, names: &[Index]| match names {
            [name] if var.index().is_name() => name.clone(),
            _ => Index::union(names.iter().cloned().map(Index::single)),
        };
        self.values.iter().map(|(var, names)| (var.clone(), value(var, names))).collect()
    }

    /// Applies every edit that `is_counterexample` accepts, until none is left.
    pub fn shrink(
        &mut self,
        mut is_counterexample: impl FnMut(&Candidate) -> Result<bool, GiveUp>,
    ) -> Result<(), GiveUp> {
        let mut attempts = 0;
        let mut improved = true;
        while std::mem::take(&mut improved) {
            for edit in self.edits() {
                let smaller = self.edited(&edit, model_atom(format!("fresh{attempts}")));
                if smaller.weight() < self.weight() {
                    attempts += 1;
                    if attempts > MAX_ATTEMPTS {
                        return Ok(());
                    }
                    if is_counterexample(&smaller)? {
                        (*self, improved) = (smaller, true);
                    }
                }
            }
        }
        Ok(())
    }

    /// Fewer nodes are better, then fewer atoms from the program, then fewer coincidences.
    fn weight(&self) -> (usize, usize, usize) {
        let (mut nodes, mut meaningful, mut arbitrary) = (0, 0, Vec::new());
        for name in self.values.iter().flat_map(|(_, names)| names) {
            each_subterm(name, &mut |part| {
                nodes += 1;
                match part.term() {
                    Term::Atom(atom) if is_model_atom(atom) => arbitrary.push(part.clone()),
                    Term::Atom(_) => meaningful += 1,
                    _ => {}
                }
            });
        }
        (nodes, meaningful, arbitrary.len() - arbitrary.iter().collect::<OrderedSet<_>>().len())
    }

    fn edits(&self) -> Vec<Edit> {
        let mut edits = Vec::new();
        let sets = || self.values.iter().enumerate().filter(|(_, (var, _))| var.index().is_set());
        edits.extend(sets().filter(|(_, (_, names))| names.len() > 1).map(|(var, _)| Edit::Clear { var }));
        for (var, (_, names)) in sets() {
            edits.extend(names.iter().rev().map(|name| Edit::Drop { var, name: name.clone() }));
        }
        for part in parts_of(self.values.iter().flat_map(|(_, names)| names)) {
            let replacements = [None].into_iter().chain(part.term().children().cloned().map(Some));
            edits.extend(replacements.map(|by| Edit::Replace { var: None, part: part.clone(), by }));
        }
        for (var, (_, names)) in self.values.iter().enumerate() {
            edits.extend(parts_of(names.iter()).into_iter().map(|part| Edit::Replace {
                var: Some(var),
                part,
                by: None,
            }));
        }
        edits.truncate(MAX_ATTEMPTS);
        edits
    }

    fn edited(&self, edit: &Edit, fresh: Index) -> Candidate {
        let mut candidate = self.clone();
        match edit {
            Edit::Clear { var } => candidate.values[*var].1.clear(),
            Edit::Drop { var, name } => candidate.values[*var].1.retain(|member| member != name),
            Edit::Replace { var, part, by } => {
                let by = by.as_ref().unwrap_or(&fresh);
                for (position, (_, names)) in candidate.values.iter_mut().enumerate() {
                    if var.is_none_or(|var| var == position) {
                        *names = distinct(names.iter().map(|name| replace(name, part, by)));
                    }
                }
                if var.is_none() {
                    candidate.witness = replace(&candidate.witness, part, by);
                }
            }
        }
        candidate
    }

    /// Spells the atoms that do not matter `@a`, `@b`, …, avoiding those `taken`, and sorts the sets.
    pub fn respell(&mut self, taken: &OrderedSet<Atom>) {
        self.values.iter_mut().for_each(|(_, names)| names.sort_by_key(Index::size));
        let mut arbitrary = OrderedSet::default();
        for name in self.values.iter().flat_map(|(_, names)| names).chain([&self.witness]) {
            each_subterm(name, &mut |part| {
                arbitrary.extend(matches!(part.term(), Term::Atom(atom) if is_model_atom(atom)).then(|| part.clone()));
            });
        }
        for (part, atom) in arbitrary.into_iter().zip(spellings(taken)) {
            *self = self.edited(&Edit::Replace { var: None, part, by: None }, Index::atom(atom));
        }
        self.values.iter_mut().for_each(|(_, names)| sort_for_reading(names));
    }
}

pub fn sort_for_reading(names: &mut [Index]) {
    names.sort_by_cached_key(|name| (name.size(), name.to_string()));
}

/// `@a`, `@b`, … without end, less those `taken`.
pub fn spellings(taken: &OrderedSet<Atom>) -> impl Iterator<Item = Atom> {
    let spellings = (0..).flat_map(|round| {
        ('a'..='z').map(move |letter| if round == 0 { letter.to_string() } else { format!("{letter}{round}") })
    });
    spellings.map(|text| Atom::Symbol(text.into())).filter(|atom| !taken.contains(atom))
}

pub fn distinct(names: impl Iterator<Item = Index>) -> Vec<Index> {
    names.collect::<OrderedSet<_>>().into_iter().collect()
}

/// Largest first.
fn parts_of<'a>(names: impl Iterator<Item = &'a Index>) -> Vec<Index> {
    let mut parts = Vec::new();
    names.for_each(|name| each_subterm(name, &mut |part| parts.push(part.clone())));
    parts.sort_by_key(|part| std::cmp::Reverse(part.size()));
    distinct(parts.into_iter())
}

fn replace(name: &Index, part: &Index, by: &Index) -> Index {
    if name == part { by.clone() } else { name.map_children(|half| replace(half, part, by)) }
}

//! Reads a set as a union of clauses `{ head | x1 in S1, …, xk in Sk }`.

use fungi_index::{Index, MAX_SIZE, Sort, Term, TooLarge, Var, VarMap};

use crate::star::standardize;
use crate::walk::{bounded, call, is_star};

/// The most that reading one set may build, counting clauses, their guards and their heads' nodes.
const MAX_WORK: usize = 20 * MAX_SIZE as usize;

/// `name` is in `source`: a set variable, an application of an unknown function, or a standard star.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Guard {
    pub name: Index,
    pub source: Index,
}

impl Guard {
    pub fn substitute(&self, map: &VarMap) -> Result<Guard, TooLarge> {
        Ok(Guard { name: bounded(self.name.substitute(map))?, source: bounded(self.source.substitute(map))? })
    }
}

#[derive(Clone)]
pub struct Clause {
    pub vars: Vec<Var>,
    pub guards: Vec<Guard>,
    pub head: Index,
}

impl Clause {
    fn joined(&self, inner: &Clause, head: Index) -> Clause {
        let vars = [&self.vars[..], &inner.vars].concat();
        Clause { vars, guards: [&self.guards[..], &inner.guards].concat(), head }
    }

    /// The clause `{ var | var in source }`.
    pub fn of_source(source: Index) -> Clause {
        let var = Var::fresh("n", Sort::Nm);
        Clause { guards: vec![Guard { name: var.index(), source }], head: var.index(), vars: vec![var] }
    }

    /// The clauses of this one's image under a function.
    pub fn image(&self, function: &Index) -> Result<Vec<Clause>, TooLarge> {
        Reader { work: 0 }.image(self, function)
    }
}

/// The clauses of an expanded set. Each call makes its own bound variables.
pub fn clauses(set: &Index) -> Result<Vec<Clause>, TooLarge> {
    Reader { work: 0 }.read(set)
}

struct Reader {
    work: usize,
}

impl Reader {
    fn read(&mut self, set: &Index) -> Result<Vec<Clause>, TooLarge> {
        let mut found = Vec::new();
        match set.term() {
            Term::Single(name) => found.push(Clause { vars: Vec::new(), guards: Vec::new(), head: name.clone() }),
            Term::Union(parts) => {
                for part in parts {
                    found.extend(self.read(part)?);
                }
            }
            Term::Product(left, right) => {
                let (left, right) = (self.read(left)?, self.read(right)?);
                for a in &left {
                    for b in &right {
                        found.push(self.charge(a.joined(b, Index::bin(a.head.clone(), b.head.clone())))?);
                    }
                }
            }
            Term::Map(function, inner) => {
                for clause in self.read(inner)? {
                    found.extend(self.image(&clause, function)?);
                }
            }
            Term::Star(step, seed) => match standardize(step, seed)? {
                star if is_star(&star) => found.push(Clause::of_source(star)),
                plain => found = self.read(&plain)?,
            },
            _ => found.push(Clause::of_source(set.clone())),
        }
        Ok(found)
    }

    fn image(&mut self, clause: &Clause, function: &Index) -> Result<Vec<Clause>, TooLarge> {
        let results = self.read(&call(function, clause.head.clone())?.into_set())?;
        results.iter().map(|result| self.charge(clause.joined(result, result.head.clone()))).collect()
    }

    fn charge(&mut self, clause: Clause) -> Result<Clause, TooLarge> {
        // Heads share their subterms, so a large one costs less than its size.
        self.work += 16 + clause.guards.len() / 4 + clause.head.size() as usize / 16;
        if self.work > MAX_WORK || clause.head.is_too_large() { Err(TooLarge) } else { Ok(clause) }
    }
}

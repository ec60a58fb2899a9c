//! Reads a set as a union of comprehensions `{ element | x1 in S1, …, xk in Sk }`.

use fungi_index::{Index, MAX_SIZE, Sort, Term, TooLarge, Var, VarMap};

use crate::star::standardize;
use crate::walk::{bounded, call, is_star};

/// The most that reading one set may build, counting comprehensions, their guards and their elements' nodes.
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
pub struct Comprehension {
    pub vars: Vec<Var>,
    pub guards: Vec<Guard>,
    pub element: Index,
}

impl Comprehension {
    fn joined(&self, inner: &Comprehension, element: Index) -> Comprehension {
        let vars = [&self.vars[..], &inner.vars].concat();
        Comprehension { vars, guards: [&self.guards[..], &inner.guards].concat(), element }
    }

    /// The comprehension `{ var | var in source }`.
    pub fn of_source(source: Index) -> Comprehension {
        let var = Var::fresh("n", Sort::Nm);
        Comprehension { guards: vec![Guard { name: var.index(), source }], element: var.index(), vars: vec![var] }
    }

    /// The comprehensions of this one's image under a function.
    pub fn image(&self, function: &Index) -> Result<Vec<Comprehension>, TooLarge> {
        Reader { work: 0 }.image(self, function)
    }
}

/// The comprehensions of an expanded set. Each call makes its own bound variables.
pub fn comprehensions(set: &Index) -> Result<Vec<Comprehension>, TooLarge> {
    Reader { work: 0 }.read(set)
}

struct Reader {
    work: usize,
}

impl Reader {
    fn read(&mut self, set: &Index) -> Result<Vec<Comprehension>, TooLarge> {
        let mut found = Vec::new();
        match set.term() {
            Term::Single(name) => {
                found.push(Comprehension { vars: Vec::new(), guards: Vec::new(), element: name.clone() })
            }
            Term::Union(parts) => {
                for part in parts {
                    found.extend(self.read(part)?);
                }
            }
            Term::Product(left, right) => {
                let (left, right) = (self.read(left)?, self.read(right)?);
                for a in &left {
                    for b in &right {
                        found.push(self.charge(a.joined(b, Index::bin(a.element.clone(), b.element.clone())))?);
                    }
                }
            }
            Term::Map(function, inner) => {
                for comprehension in self.read(inner)? {
                    found.extend(self.image(&comprehension, function)?);
                }
            }
            Term::Star(step, seed) => match standardize(step, seed)? {
                star if is_star(&star) => found.push(Comprehension::of_source(star)),
                plain => found = self.read(&plain)?,
            },
            _ => found.push(Comprehension::of_source(set.clone())),
        }
        Ok(found)
    }

    fn image(&mut self, comprehension: &Comprehension, function: &Index) -> Result<Vec<Comprehension>, TooLarge> {
        let results = self.read(&call(function, comprehension.element.clone())?.into_set())?;
        results.iter().map(|result| self.charge(comprehension.joined(result, result.element.clone()))).collect()
    }

    fn charge(&mut self, comprehension: Comprehension) -> Result<Comprehension, TooLarge> {
        // Elements share their subterms, so a large one costs less than its size.
        self.work += 16 + comprehension.guards.len() / 4 + comprehension.element.size() as usize / 16;
        if self.work > MAX_WORK || comprehension.element.is_too_large() { Err(TooLarge) } else { Ok(comprehension) }
    }
}

//! Finds the `nmtm` and `idxtm` definitions that can stand for some of a clause's pieces.

use std::sync::{Arc, OnceLock};

use fungi_frontend::core::{Function, ItemId, ItemKind};
use fungi_frontend::{FileId, Program, Space, Visible};
use fungi_index::{Atom, Definition, Index, Sort, Term, Var, VarMap};
use rustc_hash::{FxHashMap, FxHashSet};

use super::clauses::factored;
use super::sets::{Ordered, matches, mentions, opened, pieces};
use super::signature_of;
use super::substitution::Substitution;

/// The most definitions that are tried on one clause, and the most nodes of each.
const MAX_TRIED: usize = 64;
const MAX_PATTERN_SIZE: u32 = 1_000;

/// The definitions that each file can name, gathered when the first clause needs them.
pub struct Definitions(Vec<OnceLock<OfFile>>);

#[derive(Default)]
struct OfFile {
    /// The file's own come first.
    patterns: Vec<Pattern>,
    /// Each pattern is listed under one of its atoms.
    by_atom: FxHashMap<Atom, Vec<usize>>,
    by_name: FxHashMap<Arc<str>, usize>,
}

struct Pattern {
    /// Under the path by which the file reaches it.
    definition: Arc<Definition>,
    file: FileId,
    params: Vec<Var>,
    pieces: Vec<Index>,
    atoms: Ordered<Atom>,
}

/// The definitions that may fit one clause.
pub struct InScope<'a>(Vec<&'a Pattern>, &'a Familiar);

/// What a group of functions has to do with. Any other module's set fits its writes only by chance.
#[derive(Default)]
pub struct Familiar {
    /// Their own, and those of the callees that write.
    files: FxHashSet<FileId>,
    /// The bodies of the definitions in their callees' clauses.
    bodies: FxHashSet<Index>,
}

impl Familiar {
    pub fn to(program: &Program, group: &[ItemId]) -> Familiar {
        let mut familiar = Familiar::default();
        familiar.files.extend(group.iter().map(|id| program.item(*id).file));
        for id in group.iter().flat_map(|id| program.function(*id).uses()).collect::<FxHashSet<_>>() {
            // Callers see none of a query's writes, which may not have been inferred yet.
            if let ItemKind::Function(function @ Function { is_query: false, .. }) = &program.item(id).kind {
                let writes = &signature_of(function).effects.writes;
                familiar.files.extend((!writes.is_empty()).then(|| program.item(id).file));
                writes.iter().for_each(|access| familiar.add(&access.set));
            }
        }
        familiar
    }

    fn add(&mut self, index: &Index) {
        match index.term() {
            Term::Defined(definition) => drop(self.bodies.insert(definition.body.clone())),
            term => term.children().for_each(|child| self.add(child)),
        }
    }

    fn has(&self, pattern: &Pattern) -> bool {
        self.files.contains(&pattern.file) || self.bodies.contains(&pattern.definition.body)
    }
}

/// A definition that, at these arguments, is the union of the `covered` pieces.
pub struct Use {
    pub definition: Index,
    pub args: Vec<Index>,
    pub covered: Vec<Index>,
}

impl Definitions {
    pub fn of(program: &Program) -> Definitions {
        Definitions(program.files().iter().map(|_| OnceLock::new()).collect())
    }

    fn of_file(&self, program: &Program, file: FileId) -> &OfFile {
        self.0[file.0 as usize].get_or_init(|| OfFile::new(program, file))
    }

    /// The one that a clause in `file` writes as `name`.
    pub fn named(&self, program: &Program, file: FileId, name: &str) -> Option<Index> {
        let of_file = self.of_file(program, file);
        Some(Index::defined(of_file.patterns[*of_file.by_name.get(name)?].definition.clone()))
    }

    /// Those whose atoms are all in `clause`, and that none of the `variables` hides.
    pub fn in_scope<'a>(
        &'a self,
        program: &Program,
        file: FileId,
        variables: &[Var],
        clause: &Index,
        familiar: &'a Familiar,
    ) -> InScope<'a> {
        let of_file = self.of_file(program, file);
        let mut atoms = Ordered::default();
        collect_atoms(clause, &mut atoms);
        let listed = atoms.iter().filter_map(|atom| of_file.by_atom.get(atom));
        let mut positions: Vec<usize> = listed.flat_map(|list| list.iter().take(MAX_TRIED)).copied().collect();
        positions.sort_unstable();
        let fits = |pattern: &&Pattern| {
            pattern.atoms.is_subset(&atoms) && variables.iter().all(|var| var.name() != &*pattern.definition.name)
        };
        InScope(
            positions.into_iter().map(|position| &of_file.patterns[position]).filter(fits).take(MAX_TRIED).collect(),
            familiar,
        )
    }
}

impl OfFile {
    fn new(program: &Program, file: FileId) -> OfFile {
        let (mut of_file, mut seen) = (OfFile::default(), FxHashSet::<ItemId>::default());
        for visible in program.visible(file, &[], &[Space::Index]) {
            let Some(pattern) = Pattern::new(program, file, &visible).filter(|_| seen.insert(visible.item)) else {
                continue;
            };
            let rarest = pattern.atoms.iter().min_by_key(|atom| of_file.by_atom.get(*atom).map_or(0, Vec::len));
            if let Some(atom) = rarest {
                of_file.by_atom.entry(atom.clone()).or_default().push(of_file.patterns.len());
                of_file.by_name.insert(pattern.definition.name.clone(), of_file.patterns.len());
                of_file.patterns.push(pattern);
            }
        }
        of_file
    }
}

impl Pattern {
    fn new(program: &Program, file: FileId, visible: &Visible<'_>) -> Option<Pattern> {
        let ItemKind::Index(definition) = &program.item(visible.item).kind else { return None };
        let params = parameters(definition.body.sort())?;
        let body = params.iter().map(Var::index).fold(definition.body.clone(), Index::apply).expand().ok()?;
        let pieces = pieces(Some(&body).filter(|body| body.size() <= MAX_PATTERN_SIZE)?).ok()?;
        let mut atoms = Ordered::default();
        collect_atoms(&body, &mut atoms);
        let reaches = |qualifiers: &&[Arc<str>]| {
            program
                .look_up(file, qualifiers, visible.name, &[Space::Index])
                .is_ok_and(|found| found.item == visible.item)
        };
        let definition = match (0..=visible.through.len()).rev().map(|start| &visible.through[start..]).find(reaches)? {
            [] => definition.clone(),
            path => {
                let name = format!("{}::{}", path.join("::"), visible.name).into();
                Arc::new(Definition { name, body: definition.body.clone() })
            }
        };
        Some(Pattern { definition, file: program.item(visible.item).file, params, pieces, atoms })
    }

    /// Its use at `args`, if that has only pieces among `available`.
    fn at(&self, args: Vec<Index>, available: &[Index]) -> Option<Use> {
        // Only the last of a function's name parameters can be mapped over a set.
        let is_one_name =
            |(param, arg): (&Var, &Index)| *param.sort() != Sort::Nm || matches!(arg.term(), Term::Single(_));
        self.params.iter().zip(&args).rev().skip(1).all(is_one_name).then_some(())?;
        let values = self.params.iter().cloned().zip(args.iter().cloned()).collect();
        let wanted =
            pieces(&Substitution { values, scope: None }.set(&Index::union(self.pieces.iter().cloned()))).ok()?;
        let find = |wanted: &Index| {
            available.iter().find(|piece| matches(wanted, piece, &[], &mut VarMap::default())).cloned()
        };
        let covered = wanted.iter().map(find).collect::<Option<_>>()?;
        Some(Use { definition: Index::defined(self.definition.clone()), args, covered })
    }

    /// The first use that fits, with the arguments of the later ones joined to its own where they fit too.
    fn widest_use(&self, available: &[Index]) -> Option<Use> {
        let leading = self
            .pieces
            .iter()
            .max_by_key(|piece| (self.params.iter().filter(|param| mentions(piece, param)).count(), piece.size()))?;
        let mut widest: Option<Use> = None;
        for piece in available {
            let mut values = VarMap::default();
            if !matches(leading, piece, &self.params, &mut values) {
                continue;
            }
            let mut args: Vec<Index> = self.params.iter().map(|param| values.remove(param)).collect::<Option<_>>()?;
            if let Some(earlier) = &widest {
                args = earlier.args.iter().zip(args).map(|(old, new)| Index::union([old.clone(), new])).collect();
            }
            widest = self.at(args, available).or(widest);
        }
        widest
    }
}

impl InScope<'_> {
    /// The use that shortens the union of `pieces` most, if any does.
    pub fn best_use(&self, pieces: &[Index]) -> Option<Use> {
        let length = |pieces: &[Index]| leaves(&factored(pieces.to_vec()));
        let length_with = |found: &Use| {
            let rest = Vec::from_iter(pieces.iter().filter(|piece| !found.covered.contains(piece)).cloned());
            1 + found.args.iter().map(|arg| length(arg.parts())).sum::<usize>() + length(&rest)
        };
        let uses = self.0.iter().filter(|pattern| self.1.has(pattern)).filter_map(|pattern| pattern.widest_use(pieces));
        let (shortest, best) = uses.map(|found| (length_with(&found), found)).min_by_key(|(length, _)| *length)?;
        (shortest < length(pieces)).then_some(best)
    }

    /// A definition that is the function `step`.
    pub fn step(&self, step: &Index) -> Option<Index> {
        let (var, body) = opened(step);
        let same = |pattern: &&&Pattern| pattern.definition.body.sort().is_step();
        let mut uses =
            self.0.iter().filter(same).filter_map(|pattern| pattern.at(vec![var.index().into_set()], body.parts()));
        uses.find(|found| found.covered.len() == body.parts().len()).map(|found| found.definition)
    }
}

/// How many atoms and variables it takes to write `index`.
fn leaves(index: &Index) -> usize {
    match index.term() {
        Term::Var(_) | Term::Bound(..) | Term::Atom(_) | Term::Defined(_) => 1,
        term => term.children().map(leaves).sum(),
    }
}

fn collect_atoms(index: &Index, atoms: &mut Ordered<Atom>) {
    match index.term() {
        Term::Atom(atom) => drop(atoms.insert(atom.clone())),
        term => term.children().for_each(|child| collect_atoms(child, atoms)),
    }
}

/// Variables for the parameters of a function, if each is a name or a set and so is its result.
fn parameters(mut sort: &Sort) -> Option<Vec<Var>> {
    let mut params = Vec::new();
    while let Some((domain @ (Sort::Nm | Sort::NmSet), range)) = sort.as_function() {
        params.push(Var::fresh("x", domain.clone()));
        sort = range;
    }
    matches!(sort, Sort::Nm | Sort::NmSet).then_some(params)
}

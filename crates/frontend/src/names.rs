//! Looks up the names of items, and collects what goes wrong in one item or annotation.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::core::{Claim, Item, ItemId, ItemKind};
use crate::graph::Edge;
use crate::habits::names::{advice_within_std, for_name, for_qualifier, import_for, is_std_module};
use crate::modules::{Declaration, Import, Module, Space};
use crate::probe::Probe;
use crate::syntax::{Ident, Path};
use crate::{Code, Diagnostic, FileId, Program, Span, Unresolved, suggest};

/// A suggestion looks at every name in scope, so a flood of errors must go without.
pub const MOST_SUGGESTIONS: usize = 50;

#[derive(Default)]
pub struct Findings {
    pub diagnostics: Vec<Diagnostic>,
    pub inherited: Option<Code>,
    pub claims: Vec<Claim>,
    /// The items that were mentioned.
    pub uses: Vec<Edge>,
}

impl Findings {
    pub fn is_clean(&self) -> bool {
        self.diagnostics.is_empty() && self.inherited.is_none()
    }

    pub fn and(mut self, later: Findings) -> Findings {
        self.diagnostics.extend(later.diagnostics);
        self.inherited = self.inherited.or(later.inherited);
        self.claims.extend(later.claims);
        self.uses.extend(later.uses);
        self
    }
}

pub enum Lookup {
    Found(Declaration),
    /// Nothing has been reported yet.
    Missing,
    /// Two imports bring it, which has been reported.
    Ambiguous,
}

/// The items in scope in one file. Whatever returns `None` here has left its reason in `findings`.
pub struct Names<'p> {
    pub program: &'p Program,
    file: FileId,
    pub findings: Findings,
    pub probe: Probe,
    pub suggestions_left: usize,
    /// One forgotten declaration is one mistake, however often the name is used.
    reported: FxHashSet<String>,
}

impl<'p> Names<'p> {
    pub fn new(program: &'p Program, file: FileId, suggestions_left: usize) -> Names<'p> {
        Names {
            program,
            file,
            findings: Findings::default(),
            probe: Probe::default(),
            suggestions_left,
            reported: FxHashSet::default(),
        }
    }

    pub fn error<T>(&mut self, error: Diagnostic) -> Option<T> {
        self.report(error);
        None
    }

    pub fn report(&mut self, error: Diagnostic) {
        self.findings.diagnostics.push(error);
    }

    /// Reports an error about a name, unless that name already has one.
    pub fn report_once(&mut self, path: &Path, error: Diagnostic) {
        if self.reported.insert(path.to_string()) {
            self.report(error);
        }
    }

    fn module(&self, file: FileId) -> &'p Module {
        &self.program.file(file).module
    }

    fn imports<'q>(&self, path: &'q Path) -> impl Iterator<Item = &'p Import> + use<'p, 'q> {
        self.module(self.file).imports.iter().filter(|import| import.answers_to(&path.qualifiers))
    }

    /// The modules in which `path` may be declared.
    fn searched(&self, path: &Path) -> Vec<&'p Module> {
        let own = path.qualifiers.is_empty().then_some(self.file);
        own.into_iter().chain(self.imports(path).filter_map(|import| import.file)).map(|id| self.module(id)).collect()
    }

    /// Looks `path` up by [`Program::look_up`], and reports it if it is ambiguous.
    pub fn find(&mut self, path: &Path, spaces: &[Space]) -> Lookup {
        let name = &*path.name.text;
        let [first, other] = match self.program.look_up(self.file, &path.qualifiers, name, spaces) {
            Ok(found) => return Lookup::Found(found.declaration()),
            Err(Unresolved::Missing) => return Lookup::Missing,
            Err(Unresolved::Ambiguous(both)) => *both,
        };
        let [one, another] = [first, other].map(|found| found.through.join("::"));
        let message = format!("`{path}` is ambiguous: both `{one}` and `{another}` define it");
        let error = Diagnostic::new(Code::Import, path.span(), message)
            .related(first.span, "one definition")
            .related(other.span, "the other")
            .help(format!("write `{one}::{name}` or `{another}::{name}`"));
        self.report_once(path, error);
        Lookup::Ambiguous
    }

    pub fn is_declared(&self, path: &Path, space: Space) -> bool {
        let found = self.program.look_up(self.file, &path.qualifiers, &path.name.text, &[space]);
        !matches!(found, Err(Unresolved::Missing))
    }

    /// Whether a word that stands alone in a pattern is a constructor. One that a std module gained
    /// after its first release does not count, since a released program may bind that word.
    pub fn is_bare_constructor(&self, name: &str) -> bool {
        let declares = |file: FileId| self.module(file).get(Space::Constructor, name).is_some();
        let brings = |import: &Import| import.file.is_some_and(declares) && !import.gained(Space::Constructor, name);
        declares(self.file) || self.module(self.file).imports.iter().any(brings)
    }

    /// Notes a use of an item, and gives it unless it is broken.
    pub fn usable(&mut self, id: ItemId, span: Span) -> Option<&'p Item> {
        self.findings.uses.push(Edge { target: id.0 as usize, span });
        let item = self.program.item(id);
        if !matches!(item.kind, ItemKind::Broken) {
            return Some(item);
        }
        self.findings.inherited.get_or_insert(breakage(item));
        None
    }

    /// Whether an error elsewhere may be why `path` is missing. If so, its code is inherited.
    pub fn is_excused(&mut self, path: &Path) -> bool {
        let excuse = if self.imports(path).any(|import| import.file.is_none()) {
            Some(Code::Import)
        } else if self.module(self.file).has_malformed_import {
            Some(Code::Syntax)
        } else {
            self.searched(path).iter().find_map(|module| module.excuse_for(&path.name.text))
        };
        self.findings.inherited = self.findings.inherited.or(excuse);
        excuse.is_some()
    }

    /// Reports a missing name. `nearby` holds the variables and built-ins that it might have meant,
    /// and `advice` serves when nothing is spelled like it.
    pub fn unbound<'a>(
        &mut self,
        path: &Path,
        what: &str,
        spaces: &[Space],
        nearby: impl Iterator<Item = &'a str>,
        advice: Option<String>,
    ) {
        if self.is_excused(path) || self.reported.contains(&path.to_string()) {
            return;
        }
        let module = path.qualifiers.iter().map(|segment| &*segment.text).collect::<Vec<_>>().join("::");
        if !module.is_empty() && self.imports(path).next().is_none() {
            return self.unbound_module(path, &module);
        }
        let name = &*path.name.text;
        let modules = self.searched(path);
        let items = modules.iter().flat_map(|module| spaces.iter().flat_map(|space| module.names(*space)));
        let (place, help) = if module.is_empty() {
            let spelling = self.suggestion(name, nearby.map(|name| -> &str { name }).chain(items));
            let help = match (import_for(name, spaces), spelling) {
                // One forgotten import is one mistake, whichever of its names are used.
                (Some(import), _) if !self.reported.insert(import.clone()) => return,
                (Some(import), Some(spelling)) => Some(format!("{import}, or {spelling}")),
                (import, spelling) => import.or(for_name(name, spaces).map(str::to_owned)).or(spelling).or(advice),
            };
            (String::new(), help)
        } else {
            let in_std = self.imports(path).any(Import::is_std).then(|| advice_within_std(name, spaces)).flatten();
            (format!(" in `{module}`"), in_std.or(self.suggestion(name, items)))
        };
        let error = Diagnostic::new(Code::Unbound, path.span(), format!("cannot find {what} named `{name}`{place}"));
        self.report_once(path, Diagnostic { help, ..error });
    }

    /// Reports that no import answers to `module`, which is what `path` starts with.
    fn unbound_module(&mut self, path: &Path, module: &str) {
        if !self.reported.insert(format!("{module}::")) {
            return;
        }
        let is_type = self.program.look_up(self.file, &path.qualifiers[..0], module, &[Space::Type]).is_ok();
        let (name, in_std) = (&path.name.text, module.strip_prefix("std::").unwrap_or(module));
        let imported = self.module(self.file).imports.iter().filter_map(|import| import.path.last());
        let help = if is_type {
            format!("`{module}` is a type; constructors and functions stand alone, so write `{name}`")
        } else if let Some(import) = import_for(module, &[Space::Type]) {
            format!("`{module}` is a type; {import}, and write `{name}` alone")
        } else if let Some(help) = for_qualifier(module) {
            help.to_owned()
        } else if is_std_module(in_std) {
            format!("add `import std::{in_std};`")
        } else {
            let spelling = self.suggestion(module, imported.map(|name| &**name));
            spelling.unwrap_or_else(|| format!("import it first, as in `import {module};`"))
        };
        let error = Diagnostic::new(Code::Unbound, path.span(), format!("no module named `{module}` is imported"));
        self.report(error.help(help));
    }

    pub fn suggestion<'a>(&mut self, word: &str, candidates: impl Iterator<Item = &'a str>) -> Option<String> {
        self.suggestions_left = self.suggestions_left.checked_sub(1)?;
        suggest::closest(word, candidates).map(|meant| format!("did you mean `{meant}`?"))
    }

    /// Reports each identifier that repeats an earlier one. `place` is what binds them all.
    pub fn forbid_repeats<'a>(&mut self, idents: impl IntoIterator<Item = &'a Ident>, code: Code, place: &str) {
        let mut seen = FxHashMap::default();
        for ident in idents.into_iter().filter(|ident| !ident.is_wildcard()) {
            let first = *seen.entry(&ident.text).or_insert(ident.span);
            if first != ident.span {
                let error = Diagnostic::new(code, ident.span, format!("`{}` is bound twice in {place}", ident.text));
                self.report(error.related(first, "first bound here").help("rename one of them"));
            }
        }
    }
}

/// The code that the users of a broken item inherit. One without any error is a definition that
/// is not resolved yet, which only a cycle can reach.
pub fn breakage(item: &Item) -> Code {
    item.diagnostics.first().map(|error| error.code).or(item.inherited).unwrap_or(Code::Cycle)
}

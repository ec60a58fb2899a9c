//! Binder lists and sorts.

use fungi_index::{Sort, Var};

use super::{Resolver, SortingRule, all};
use crate::core::{Binder, Binders, TypeVar};
use crate::syntax::{self, SortKind};
use crate::vocabulary::BUILT_IN_SORTS;
use crate::{Code, Diagnostic};

fn binds_type(binder: &syntax::Binder) -> bool {
    matches!(&binder.sort, Some(syntax::Sort { kind: SortKind::Named(name), .. }) if &*name.text == "type")
}

impl Resolver<'_, '_> {
    /// Brings the binders into scope and assumes their propositions.
    pub fn binders(&mut self, written: Option<&syntax::Binders>) -> Binders {
        let Some(written) = written else { return Binders::default() };
        for is_type in [false, true] {
            let of_kind = written.groups.iter().flatten().filter(|binder| binds_type(binder) == is_type);
            self.names.forbid_repeats(of_kind.map(|binder| &binder.name), Code::Sort, "this list");
        }
        let mut binders = Binders::default();
        for group in &written.groups {
            let vars = all(group.iter().map(|binder| self.binder(binder)));
            self.assert_reported(&vars);
            let Some(vars) = vars else { continue };
            if vars.len() > 1 {
                let operands = vars.iter().zip(group).map(|(var, written)| {
                    Some((
                        self.index_variable(var, written, "`^` keeps names and sets apart")?.index(),
                        written.name.span,
                    ))
                });
                let apart = all(operands).and_then(|operands| self.apart(operands));
                self.assert_reported(&apart);
                binders.props.extend(apart);
            }
            binders.vars.extend(vars);
        }
        binders.props.extend(self.props(&written.props).into_iter().map(|(prop, _)| prop));
        self.assume(&binders.props);
        binders
    }

    /// Brings the parameters of a definition or a lambda into scope.
    pub(super) fn params(&mut self, params: &[syntax::Binder]) -> Option<Vec<Var>> {
        self.names.forbid_repeats(params.iter().map(|param| &param.name), Code::Sort, "this parameter list");
        all(params.iter().map(|param| {
            let binder = self.binder(param)?;
            let var = self.index_variable(&binder, param, "an index function takes only indices");
            if var.is_none() {
                self.indices.bind(param.name.text.clone(), None);
            }
            var
        }))
    }

    fn index_variable(&mut self, binder: &Binder, written: &syntax::Binder, rule: &str) -> Option<Var> {
        let Binder::Index(var) = binder else {
            let message = format!("`{}` is a type, but {rule}", binder.name());
            return self.names.error(Diagnostic::new(Code::Sort, written.name.span, message));
        };
        Some(var.clone())
    }

    fn binder(&mut self, written: &syntax::Binder) -> Option<Binder> {
        self.names.probe.bind_index(&written.name, written.sort.as_ref().map(|sort| sort.span));
        let name = written.name.text.clone();
        let binder = match &written.sort {
            _ if binds_type(written) => Binder::Type(TypeVar::fresh(name)),
            None if written.name.is_capitalized() => Binder::Index(Var::fresh(name, Sort::NmSet)),
            None => Binder::Index(Var::fresh(name, Sort::Nm)),
            Some(sort) => {
                let Some(sort) = self.sort(sort) else {
                    self.indices.bind(name.clone(), None);
                    self.types.bind(name, None);
                    return None;
                };
                Binder::Index(Var::fresh(name, sort))
            }
        };
        self.bind(&binder);
        match &binder {
            Binder::Index(var) => self.trace(written.name.span, SortingRule::Binder, Some(var.sort())),
            Binder::Type(_) => self.trace(written.name.span, SortingRule::Type, None),
        }
        Some(binder)
    }

    fn sort(&mut self, written: &syntax::Sort) -> Option<Sort> {
        match &written.kind {
            SortKind::Named(name) => match BUILT_IN_SORTS.iter().find(|(text, _)| *text == &*name.text) {
                Some((_, sort)) => Some(sort.clone()),
                None => {
                    let help = "the sorts are `Nm`, `NmSet`, `()`, `(S, T)` and `S -> T`; `T: type` binds a type";
                    self.names.error(
                        Diagnostic::new(Code::Sort, name.span, format!("`{}` is not a sort", name.text)).help(help),
                    )
                }
            },
            SortKind::Tuple(parts) => {
                let parts = all(parts.iter().map(|part| self.sort(part)))?;
                Some(parts.into_iter().rev().reduce(|rest, part| Sort::pair(part, rest)).unwrap_or(Sort::Unit))
            }
            SortKind::Function(domain, range) => {
                let (domain, range) = (self.sort(domain), self.sort(range));
                Some(Sort::function(domain?, range?))
            }
        }
    }
}

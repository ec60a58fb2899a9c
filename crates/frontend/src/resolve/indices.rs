//! Indices and their sorts.

use fungi_index::{Index, MAX_DEPTH, MAX_SIZE, Prop, Sort, Var};

use super::application::{ApplyError, apply};
use super::{Context, Namespace, Resolver, all};
use crate::core::{Arg, ClaimKind, ItemKind};
use crate::modules::Space;
use crate::names::Lookup;
use crate::probe::Role;
use crate::syntax::{self, Path, Term, TermKind};
use crate::vocabulary::{BUILT_IN_INDICES, BuiltInType};
use crate::{Code, Diagnostic, Span};

/// The most parameters, arguments or tuple parts in one list. Each one is a level of nesting.
const MAX_WIDTH: usize = 256;

pub fn described(sort: &Sort) -> String {
    match sort {
        Sort::Nm => "a name".to_owned(),
        Sort::NmSet => "a set".to_owned(),
        Sort::Unit => "`()`".to_owned(),
        Sort::Pair(..) => format!("a pair of sort `{sort}`"),
        Sort::Fn(..) => format!("a function of sort `{sort}`"),
    }
}

pub fn too_large(what: &str, span: Span) -> Diagnostic {
    Diagnostic::new(Code::Limit, span, format!("{what} is too large")).help(format!(
        "written out in full, it may have at most {MAX_SIZE} parts and nest at most {MAX_DEPTH} levels deep"
    ))
}

fn mismatch(wanted: &Sort, found: &Sort, span: Span) -> Diagnostic {
    let error =
        Diagnostic::new(Code::Sort, span, format!("expected {}, found {}", described(wanted), described(found)));
    match (wanted, found) {
        (Sort::Nm, Sort::NmSet) => error.help("a variable without a sort is a set if it is capitalized, else a name"),
        (Sort::Nm | Sort::NmSet, Sort::Fn(..)) => error.help("give the function its arguments"),
        _ => error,
    }
}

/// `(a, b, c)` is `(a, (b, c))`.
fn tuple(parts: Vec<Index>) -> Index {
    parts.into_iter().rev().reduce(|rest, part| Index::pair(part, rest)).unwrap_or_else(Index::unit)
}

impl Resolver<'_, '_> {
    /// An index, converted to the sort that is wanted.
    pub fn index_at(&mut self, term: &Term, wanted: &Sort) -> Option<Index> {
        if self.erased && matches!(term.kind, TermKind::Wildcard) {
            return Some(Index::wild(wanted.clone()));
        }
        let index = self.index(term)?;
        match index.coerce(wanted) {
            Some(coerced) => self.bounded(coerced, term.span),
            None => self.names.error(mismatch(wanted, index.sort(), term.span)),
        }
    }

    pub(super) fn bounded(&mut self, index: Index, span: Span) -> Option<Index> {
        if index.is_too_large() { self.names.error(too_large("this index", span)) } else { Some(index) }
    }

    pub fn index(&mut self, term: &Term) -> Option<Index> {
        self.names.probe.enter(term.span, Role::Index);
        let index = self.try_index(term);
        self.assert_reported(&index);
        self.probe_skipped_parts(term, Role::Index);
        self.trace_index(term, index.as_ref());
        index
    }

    pub(super) fn try_index(&mut self, term: &Term) -> Option<Index> {
        let span = term.span;
        let index = match &term.kind {
            TermKind::Wildcard if self.erased => Index::wild(Sort::NmSet),
            TermKind::Wildcard => {
                let help = "`_` can be a whole explicit argument, as in `f[_, Y](x)`, the `writes _` of a function item, \
                            or any index in editor code";
                return self
                    .names
                    .error(Diagnostic::new(Code::Sort, span, "this index must be written out").help(help));
            }
            TermKind::Atom(atom) => Index::atom(atom.clone()),
            TermKind::Named(path, None) => self.named_index(path)?,
            TermKind::Set(members) => Index::union(all(members.iter().map(|member| self.member(member)))?),
            TermKind::Tuple(parts) => tuple(self.indices(parts, span)?),
            TermKind::Dot(left, right) => match (self.name_or_set(left), self.name_or_set(right)) {
                (Some(left), Some(right)) if left.is_name() && right.is_name() => Index::bin(left, right),
                (left, right) => Index::product(left?.into_set(), right?.into_set()),
            },
            TermKind::Union(parts) => Index::union(all(parts.iter().map(|part| self.index_at(part, &Sort::NmSet)))?),
            TermKind::Apart(parts) => self.separated_union(parts, span)?,
            TermKind::Apply { head, args, effects } if effects.is_empty() => self.application(head, args, span)?,
            TermKind::Star { step, seed } => {
                let (step, seed) = (self.step(step), self.index_at(seed, &Sort::NmSet));
                Index::star(step?, seed?)
            }
            TermKind::Lambda { params, body } if params.is_empty() => {
                Index::lambda(&Var::fresh("_", Sort::Unit), &self.index(body)?)
            }
            TermKind::Lambda { params, body } => self.lambda(params, body)?,
            TermKind::Named(path, Some(_)) if !self.names_a_type(path) => {
                self.named_index(path)?;
                let error = Diagnostic::new(Code::Sort, span, format!("`{path}` is an index, so it takes no `[…]`"));
                return self.names.error(error.help(format!("to apply it, write `{path}(…)`")));
            }
            TermKind::Sum(..) => {
                let error = Diagnostic::new(Code::Sort, span, "expected an index, found a sum type");
                return self.names.error(error.help("a union of sets is `X | Y`"));
            }
            TermKind::Named(..)
            | TermKind::Apply { .. }
            | TermKind::Function(_)
            | TermKind::Exists(..)
            | TermKind::Forall(..) => {
                return self.names.error(Diagnostic::new(Code::Sort, span, "expected an index, found a type"));
            }
        };
        self.bounded(index, span)
    }

    fn check_width(&mut self, count: usize, span: Span) -> Option<()> {
        if count <= MAX_WIDTH {
            return Some(());
        }
        self.names.error(Diagnostic::new(Code::Limit, span, format!("this list has more than {MAX_WIDTH} indices")))
    }

    fn indices(&mut self, terms: &[Term], span: Span) -> Option<Vec<Index>> {
        self.check_width(terms.len(), span)?;
        all(terms.iter().map(|term| self.index(term)))
    }

    fn name_or_set(&mut self, term: &Term) -> Option<Index> {
        match self.index(term)? {
            index if index.is_name() || index.is_set() => Some(index),
            index => self.names.error(mismatch(&Sort::NmSet, index.sort(), term.span)),
        }
    }

    /// The singleton of a name that is written in braces.
    fn member(&mut self, term: &Term) -> Option<Index> {
        match self.index(term)? {
            name if name.is_name() => Some(Index::single(name)),
            set if set.is_set() => {
                let error = Diagnostic::new(Code::Sort, term.span, "braces hold names, but this is a set");
                self.names.error(error.help("a set needs no braces, and `X | Y` joins two"))
            }
            other => self.names.error(mismatch(&Sort::Nm, other.sort(), term.span)),
        }
    }

    fn step(&mut self, term: &Term) -> Option<Index> {
        let function = self.index(term)?;
        if function.sort().is_step() {
            return Some(function);
        }
        function.coerce(&Sort::function(Sort::Nm, Sort::NmSet)).or_else(|| {
            let message = format!(
                "`*` repeats a function from names to names or sets, but this is {}",
                described(function.sort())
            );
            self.names.error(Diagnostic::new(Code::Sort, term.span, message))
        })
    }

    /// `X ^ Y` is `X | Y`, and says that the parts are apart.
    fn separated_union(&mut self, parts: &[Term], span: Span) -> Option<Index> {
        let operands = all(parts.iter().map(|part| Some((self.name_or_set(part)?, part.span))))?;
        let union = Index::union(operands.iter().map(|(operand, _)| operand.clone().into_set()));
        let goal = self.apart(operands)?;
        match &mut self.conjuncts {
            Some(conjuncts) => conjuncts.push((goal, span)),
            None => self.claim(ClaimKind::Apart(parts.iter().map(|part| part.span).collect()), goal, span),
        }
        Some(union)
    }

    /// `body` as a curried function of `params`.
    pub fn lambda(&mut self, params: &[syntax::Binder], body: &Term) -> Option<Index> {
        let span = params.first().map_or(body.span, |first| first.name.span.to(body.span));
        self.check_width(params.len(), span)?;
        let outside = self.conjuncts.as_ref().map_or(0, Vec::len);
        let (vars, body) = self.scoped(|resolver| {
            let vars = resolver.params(params);
            resolver.names.probe.extend_over(span);
            (vars, resolver.index(body))
        });
        let (vars, body) = (vars?, body?);
        for (conjunct, _) in self.conjuncts.iter_mut().flat_map(|conjuncts| &mut conjuncts[outside..]) {
            let free = conjunct.vars();
            let bound = vars.iter().rev().filter(|var| free.contains(*var));
            *conjunct = bound.fold(conjunct.clone(), |prop, var| Prop::Forall(var.clone(), prop.into()));
        }
        self.bounded(vars.iter().rev().fold(body, |body, var| Index::lambda(var, &body)), span)
    }

    fn application(&mut self, head: &Term, written: &[Term], span: Span) -> Option<Index> {
        if let TermKind::Named(path, None) = &head.kind
            && let Some(projection @ ("fst" | "snd")) = path.unqualified()
            && self.variable(path, Namespace::Index).is_none()
            && !self.names.is_declared(path, Space::Index)
        {
            let pair = tuple(self.indices(written, span)?);
            let Some((first, second)) = pair.components() else {
                let message = format!("`{projection}` takes a pair, but is given {}", described(pair.sort()));
                return self.names.error(Diagnostic::new(Code::Sort, span, message));
            };
            return Some(if projection == "fst" { first } else { second });
        }
        if matches!(&head.kind, TermKind::Named(path, _) if self.names_a_type(path) && !self.names_an_index(path)) {
            return self.names.error(Diagnostic::new(Code::Sort, span, "expected an index, found a type"));
        }
        let (function, args) = (self.index(head), self.indices(written, span));
        let (function, mut args) = (function?, args?);
        if args.is_empty() && function.sort().as_function().is_some() {
            args.push(Index::unit());
        }
        let place = |position: usize| written.get(position).map_or(span, |arg| arg.span);
        let what = described(function.sort());
        let error = match apply(function.clone(), args.clone()) {
            Ok(applied) => return Some(applied),
            Err(ApplyError::Surplus(_)) if function.sort().as_function().is_none() => {
                Diagnostic::new(Code::Sort, head.span, format!("this is {what}, so it takes no arguments"))
                    .help("a variable is a function only if its binder says so, as in `F: Nm -> Nm`")
            }
            Err(ApplyError::Surplus(position)) => {
                Diagnostic::new(Code::Sort, place(position), "this argument is one too many").related(head.span, what)
            }
            Err(ApplyError::Argument(position, wanted)) => {
                mismatch(&wanted, args[position].sort(), place(position)).related(head.span, what)
            }
            Err(ApplyError::Unmappable(result)) => {
                let message =
                    format!("this function returns {}, so it cannot be mapped over a set", described(&result));
                Diagnostic::new(Code::Sort, span, message)
            }
        };
        self.names.error(error)
    }

    pub(super) fn names_an_index(&self, path: &Path) -> bool {
        self.variable(path, Namespace::Index).is_some()
            || self.names.is_declared(path, Space::Index)
            || path.unqualified() == Some("here")
    }

    fn names_a_type(&self, path: &Path) -> bool {
        self.variable(path, Namespace::Type).is_some()
            || self.names.is_declared(path, Space::Type)
            || path.unqualified().and_then(BuiltInType::named).is_some()
    }

    fn named_index(&mut self, path: &Path) -> Option<Index> {
        match self.variable(path, Namespace::Index) {
            Some(Some(Arg::Index(index))) => return Some(index),
            Some(None) => return None,
            Some(Some(Arg::Type(_))) | None => {}
        }
        if let (Context::NameFunction { indices, .. }, Some(name)) = (self.context, path.unqualified())
            && indices.get(name).is_some()
        {
            self.names.report_once(path, erased_at_run_time(path));
            return None;
        }
        match self.names.find(path, &[Space::Index]) {
            Lookup::Found(declaration) => match &self.names.usable(declaration.item, path.span())?.kind {
                ItemKind::Index(definition) => Some(Index::defined(definition.clone())),
                _ => unreachable!("only definitions are declared as indices"),
            },
            Lookup::Ambiguous => None,
            Lookup::Missing if path.unqualified() == Some("here") && self.here.is_some() => {
                self.mention_here(path.span())
            }
            Lookup::Missing => {
                self.report_missing_index(path);
                None
            }
        }
    }

    fn report_missing_index(&mut self, path: &Path) {
        let error = |code, message: String| Diagnostic::new(code, path.span(), message);
        let error = match (path.unqualified(), self.context) {
            (Some(name), Context::NameFunction { locals, .. }) if name == "here" || locals.get(name).is_some() => {
                erased_at_run_time(path)
            }
            (Some("here"), _) => error(Code::Unbound, "`here` has no meaning outside a function".to_owned())
                .help("it is the scope of a call; take a parameter `F: Nm -> Nm`, and pass `here` for it"),
            (Some("fst" | "snd"), _) => error(Code::Sort, format!("`{path}` needs a pair, as in `{path}(p)`")),
            (Some(name), Context::Header(params)) if params.iter().any(|param| &*param.text == name) => {
                error(Code::Unbound, format!("`{name}` is a value, but a signature can mention only indices"))
                    .help(format!("bind an index for it, as in `fn f[X]({name}: Nm[X]) writes X`"))
            }
            _ if self.names_a_type(path) => error(Code::Sort, format!("expected an index, but `{path}` is a type")),
            (_, context) => {
                let advice = match context {
                    Context::NameFunction { .. } => format!("the symbol is `@{path}`"),
                    _ => format!("a variable needs a binder, such as `[{path}]`; the symbol is `@{path}`"),
                };
                let nearby = self.indices.names().chain(BUILT_IN_INDICES.iter().copied()).chain(["leaf"]);
                return self.names.unbound(path, "an index", &[Space::Index], nearby, Some(advice));
            }
        };
        self.names.report_once(path, error);
    }
}

fn erased_at_run_time(path: &Path) -> Diagnostic {
    Diagnostic::new(Code::Unbound, path.span(), format!("`nmfn[…]` cannot use `{path}`")).help(
        "indices are erased at run time, so it may mention only definitions and its own parameters; \
         to work under a name `x`, write `scope[x] { … }`, or take a `NmFn` parameter",
    )
}

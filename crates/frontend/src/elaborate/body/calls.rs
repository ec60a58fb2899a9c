//! Names in expressions, with the explicit arguments and the calls that follow them.

use fungi_index::{Index, Sort, Var};

use super::expressions::unparenthesized;
use super::{Body, Form};
use crate::core::{Annotation, CompKind, CtorId, ItemId, ItemKind, LocalId, Value, ValueKind};
use crate::modules::Space;
use crate::names::Lookup;
use crate::probe::Role;
use crate::resolve::apply;
use crate::suggest::counted;
use crate::syntax::{Expr, ExprKind, Path};
use crate::vocabulary::{BUILT_INS, BuiltIn};
use crate::{Code, Diagnostic, Span, Unresolved, Visible};

pub const VALUE_SPACES: [Space; 3] = [Space::Function, Space::Constructor, Space::Nmtm];

/// What a name in an expression stands for.
enum Resolution {
    Local(LocalId),
    Function(ItemId),
    Constructor(CtorId),
    Nmtm(Index),
    BuiltIn(&'static BuiltIn),
}

/// `path[explicit](args)`, where the last two parts are optional.
pub struct Use<'e> {
    pub path: &'e Path,
    pub explicit: Option<&'e [Annotation]>,
    pub args: Option<Vec<Value>>,
    pub span: Span,
}

impl Body<'_> {
    /// `callee(args)`. Without `args`, the callee is an identifier or `f[…]` that is used as a value.
    pub(super) fn call(&mut self, callee: &Expr, args: Option<&[Expr]>, span: Span) -> Option<Form> {
        let callee = unparenthesized(callee);
        let (head, explicit) = match &callee.kind {
            ExprKind::Instantiate(head, explicit) => (unparenthesized(head), Some(&explicit[..])),
            _ => (callee, None),
        };
        explicit.into_iter().flatten().for_each(|arg| self.probe_annotation(arg, Role::Index));
        let ExprKind::Path(path) = &head.kind else {
            let head = self.value(head);
            return Some(called(head, explicit, callee.span, args.map(|args| self.values(args))));
        };
        if let Some(args) = args {
            self.names.probe.enter(head.span, Role::Callee(args.len()));
        }
        let resolved = self.resolve_value(path, args.map(<[Expr]>::len));
        if let Some(Resolution::Constructor(ctor)) = resolved {
            return self.construct(ctor, Use { path, explicit, args: None, span }, args.unwrap_or_default());
        }
        let Some(resolved) = resolved else {
            // It may have been meant as a constructor, so a label is no further mistake.
            args.into_iter().flatten().for_each(|arg| drop(self.value(unlabelled(arg))));
            return None;
        };
        let args = args.map(|args| self.values(args));
        let kind = match resolved {
            Resolution::Local(id) => ValueKind::Local(id),
            Resolution::Function(id) if !self.is_editor && self.names.program.function(id).is_editor => {
                let error = Diagnostic::new(
                    Code::Type,
                    path.span(),
                    format!("checked code cannot use the editor function `{path}`"),
                );
                return self
                    .names
                    .error(error.help("nothing is proved about an `editor fn`, so only another one may use it"));
            }
            Resolution::Function(id) => ValueKind::Function(id),
            Resolution::Nmtm(index)
                if is_value(&index) && !(index.is_name() && args.as_ref().is_some_and(Vec::is_empty)) =>
            {
                ValueKind::Name(index)
            }
            Resolution::Nmtm(index) => return self.applied_nmtm(index, Use { path, explicit, args, span }),
            Resolution::Constructor(_) => unreachable!("a constructor has been built above"),
            Resolution::BuiltIn(built_in) => return self.built_in(built_in, Use { path, explicit, args, span }),
        };
        Some(called(Value { kind, span: head.span }, explicit, callee.span, args))
    }

    fn resolve_value(&mut self, path: &Path, arity: Option<usize>) -> Option<Resolution> {
        if let Some(local) = path.unqualified().and_then(|name| self.locals.get(name)) {
            return Some(Resolution::Local(local.id));
        }
        let built_in = path.unqualified().and_then(BuiltIn::named);
        if let Some(built_in) = built_in
            && arity == Some(built_in.arity())
            && self.is_ambiguous_but_for_arity(path, built_in.arity())
        {
            return Some(Resolution::BuiltIn(built_in));
        }
        match self.names.find(path, &VALUE_SPACES) {
            Lookup::Found(declaration) => Some(match &self.names.usable(declaration.item, path.span())?.kind {
                ItemKind::Index(definition) => Resolution::Nmtm(Index::defined(definition.clone())),
                ItemKind::Data(_) => Resolution::Constructor(declaration.ctor()),
                // A function hides the built-in of its name, unless only the built-in takes this many
                // arguments. So `get(cell)` still works beside an imported `get(map, key)`.
                ItemKind::Function(function) if arity != Some(function.params.len()) => {
                    let fitting = built_in.filter(|built_in| arity == Some(built_in.arity()));
                    fitting.map_or(Resolution::Function(declaration.item), Resolution::BuiltIn)
                }
                ItemKind::Function(_) => Resolution::Function(declaration.item),
                ItemKind::Alias { .. } | ItemKind::Lemma(_) | ItemKind::Broken => {
                    unreachable!("`{path}` is a usable value")
                }
            }),
            Lookup::Ambiguous => None,
            Lookup::Missing => {
                if built_in.is_none() {
                    self.report_missing_value(path);
                }
                built_in.map(Resolution::BuiltIn)
            }
        }
    }

    /// Whether several imports bring `path`, all as functions that do not take `arity` arguments. So
    /// `get(cell)` works beside two modules that each have a `get(map, key)`.
    fn is_ambiguous_but_for_arity(&self, path: &Path, arity: usize) -> bool {
        let (program, file, name) = (self.names.program, path.span().file, &*path.name.text);
        let misfits = |rival: &Visible| match &program.item(rival.item).kind {
            ItemKind::Function(function) => function.params.len() != arity,
            _ => false,
        };
        matches!(program.look_up(file, &path.qualifiers, name, &VALUE_SPACES), Err(Unresolved::Ambiguous(_)))
            && program.namesakes(file, name, &VALUE_SPACES).iter().all(misfits)
    }

    fn report_missing_value(&mut self, path: &Path) {
        let name = path.unqualified().unwrap_or_default();
        let misused =
            |form: &str| Diagnostic::new(Code::Syntax, path.span(), format!("`{name}` is written `{name}{form}`"));
        let not_a_value =
            |what: &str| Diagnostic::new(Code::Unbound, path.span(), format!("`{path}` is {what}, not a value"));
        let error = match name {
            "ref" => misused("[name](value)"),
            "thunk" | "memo" | "scope" => misused("[name] { … }"),
            "lazy" => misused("[name] { … }").help("in a condition or a scrutinee, it needs parentheses around it"),
            "for" => misused(" x in vector { … }"),
            "nmfn" => misused("[fn(x) => …]"),
            "archivist" => misused("[name] function(…)"),
            _ if name == "here" || self.indices.get(name).is_some() => not_a_value("an index")
                .help("indices are erased at run time; pass a name as a parameter, as in `x: Nm[X]`"),
            _ if self.names.is_declared(path, Space::Index) => {
                not_a_value("an `idxtm`").help("only a `nmtm` exists at run time")
            }
            _ => {
                let advice = self.names.is_declared(path, Space::Type).then(|| format!("`{path}` is a type"));
                let what =
                    if path.name.is_capitalized() { "a constructor or a value" } else { "a variable or a function" };
                let nearby = self
                    .locals
                    .names()
                    .chain(BUILT_INS.iter().map(|built_in| built_in.name))
                    .chain(["true", "false", "leaf"]);
                return self.names.unbound(path, what, &VALUE_SPACES, nearby, advice);
            }
        };
        self.names.report_once(path, error);
    }

    /// A `nmtm` that is no value by itself must be given all its names at once.
    fn applied_nmtm(&mut self, nmtm: Index, used: Use) -> Option<Form> {
        self.forbid_explicit(&used)?;
        let args = used.args.unwrap_or_default();
        if nmtm.is_name() {
            return Some(Form::Value(ValueKind::Name(nmtm)));
        }
        let Some(function) = on_names(&nmtm, args.len()) else {
            let (path, given) = (used.path, counted(args.len(), "name"));
            let message = format!("`{path}` has sort `{}`, so with {given} it does not make a name", nmtm.sort());
            let help =
                "a `nmtm` is a value if it is a name or a function of one name; any other takes all its names at once";
            return self.names.error(Diagnostic::new(Code::Type, used.span, message).help(help));
        };
        Some(Form::Comp(CompKind::ApplyNames { function, args }))
    }

    pub(super) fn archivist(&mut self, name: &Expr, path: &Path, args: &[Expr], span: Span) -> Option<CompKind> {
        let (name, resolved, args) = (self.value(name), self.resolve_value(path, None), self.values(args));
        self.require_editor("archivist", span)?;
        match resolved? {
            Resolution::Function(function) if !self.names.program.function(function).is_editor => {
                Some(CompKind::Archivist { name: Box::new(name), function, function_span: path.span(), args })
            }
            _ => {
                let error = Diagnostic::new(Code::Type, path.span(), format!("`{path}` is not a checked function"));
                self.names.error(error.help("`archivist` runs a function that is declared with a plain `fn`"))
            }
        }
    }
}

fn unlabelled(arg: &Expr) -> &Expr {
    if let ExprKind::Labelled(_, inner) | ExprKind::Rest(inner) = &arg.kind { inner } else { arg }
}

fn is_value(nmtm: &Index) -> bool {
    nmtm.is_name() || *nmtm.sort() == Sort::name_function()
}

/// `nmtm` as a curried function from `count` names to a name, if it is one.
fn on_names(nmtm: &Index, count: usize) -> Option<Index> {
    if count < 2 {
        return None;
    }
    let vars: Vec<Var> = (0..count).map(|_| Var::fresh("x", Sort::Nm)).collect();
    let applied = apply(nmtm.clone(), vars.iter().map(Var::index).collect()).ok().filter(Index::is_name)?;
    let curried = vars.iter().rev().fold(applied, |body, var| Index::lambda(var, &body));
    Some(if curried.sort() == nmtm.sort() { nmtm.clone() } else { curried })
}

/// `head[explicit](args)`, where `callee_span` covers the first two parts.
fn called(head: Value, explicit: Option<&[Annotation]>, callee_span: Span, args: Option<Vec<Value>>) -> Form {
    let kind = match explicit {
        Some(explicit) => ValueKind::Instantiate(head.into(), explicit.to_vec()),
        None => head.kind,
    };
    match args {
        Some(args) => Form::Comp(CompKind::Call { callee: Value { kind, span: callee_span }, args }),
        None => Form::Value(kind),
    }
}

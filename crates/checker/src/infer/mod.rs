//! Finds index and type arguments by matching, syntactically.
//!
//! Each binder gets a metavariable, an *unknown* for short. Matching the parameter types against
//! the arguments' types collects bounds on the unknowns, and each is then solved from its bounds.
//!
//! Whatever arguments it proposes, the rules then check. They trust it in one thing only: once an
//! unknown is fixed, every later hint and the solution give it that value.

mod escapes;
mod indices;
mod join;
mod shapes;
mod types;

use std::sync::Arc;

use fungi_frontend::core::{Arg, Binder, Binders, FnType, Rewrite, Subst, Type, TypeKind};
use fungi_frontend::{Code, Diagnostic, Span};
use fungi_index::{Index, Sort, Var, VarSet};

use escapes::Escapes;
pub use escapes::{free_variables, is_unknown_scope};
pub use join::join;
pub use shapes::{erase_indices, erase_sets, expected_shape, renaming_between, widen};

use crate::context::{Cx, error_type};
use crate::variance::{Variance, Variances};

/// The search for the arguments of one binder list.
pub struct Inference<'p> {
    variances: &'p Variances,
    declared: Binders,
    /// From the declared binders to the unknowns, which are fresh so that recursion cannot confuse them.
    pub opening: Subst,
    unknowns: Vec<Metavariable>,
    /// Matches that work better once the direct ones are known.
    postponed: Vec<Postponed>,
    /// Variables bound inside the types being matched. No argument should mention them.
    bound: VarSet,
    escapes: Escapes,
    /// The existentials around the part being matched.
    opened: Vec<Binders>,
    saw_error: bool,
}

struct Metavariable {
    var: Binder,
    fixed: Option<Arg>,
    bounds: Vec<(Role, Arg)>,
    /// For a name variable, a set that it was matched against where it needed one name.
    matched_set: Option<Index>,
}

/// Where a bound on an unknown comes from.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    /// From an argument's type, at this variance.
    Argument(Variance),
    /// From the expected type; only a fallback.
    Expected,
}

impl Role {
    fn then(self, inner: Variance) -> Role {
        match self {
            Role::Argument(variance) => Role::Argument(variance.then(inner)),
            Role::Expected => Role::Expected,
        }
    }
}

enum Postponed {
    Indices(Index, Index, Role),
    /// The second function has binders of its own.
    Functions([Box<FnType>; 2], Role),
}

/// What is being given arguments, for messages.
#[derive(Clone, Copy)]
pub struct UseSite<'a> {
    /// As in "cannot infer `m` for `insert`".
    pub description: &'a str,
    /// What goes before `[…]` in the explicit form, if there is one.
    pub explicit_form: Option<&'a str>,
    pub span: Span,
}

pub struct Solution {
    /// From the unknowns to their values.
    pub subst: Subst,
    pub arguments: Arc<[(Binder, Arg)]>,
}

impl<'p> Inference<'p> {
    /// `explicit` gives the first binders' arguments, where the user wrote them.
    pub fn new(variances: &'p Variances, declared: &Binders, explicit: &[Option<Arg>]) -> Inference<'p> {
        let mut inference = Inference {
            variances,
            declared: declared.clone(),
            opening: Subst::default(),
            unknowns: Vec::new(),
            postponed: Vec::new(),
            bound: VarSet::default(),
            escapes: Escapes::default(),
            opened: Vec::new(),
            saw_error: false,
        };
        for (position, binder) in declared.vars.iter().enumerate() {
            let arg = match (explicit.get(position).cloned().flatten(), binder) {
                (Some(arg), _) => arg,
                (None, Binder::Index(var)) => Arg::Index(inference.unknown_index(var.name(), var.sort())),
                (None, Binder::Type(_)) => inference.add_unknown(binder.refreshed()),
            };
            inference.opening.bind(binder, arg);
        }
        inference
    }

    /// A pair is a pair of unknowns, so that its components can be found separately.
    fn unknown_index(&mut self, name: &str, sort: &Sort) -> Index {
        match sort {
            Sort::Unit => Index::unit(),
            Sort::Pair(first, second) => Index::pair(self.unknown_index(name, first), self.unknown_index(name, second)),
            _ => {
                let var = Var::fresh(name, sort.clone());
                self.add_unknown(Binder::Index(var.clone()));
                var.index()
            }
        }
    }

    fn add_unknown(&mut self, var: Binder) -> Arg {
        self.unknowns.push(Metavariable { var: var.clone(), fixed: None, bounds: Vec::new(), matched_set: None });
        var.arg()
    }

    fn unknown(&mut self, var: &Binder) -> Option<&mut Metavariable> {
        self.unknowns.iter_mut().find(|unknown| unknown.var == *var)
    }

    fn is_unknown(&self, var: &Var) -> bool {
        self.unknowns.iter().any(|unknown| matches!(&unknown.var, Binder::Index(found) if found == var))
    }

    pub fn match_argument(&mut self, param: &Type, argument: &Type) {
        self.match_type(param, argument, Role::Argument(Variance::COVARIANT));
    }

    pub fn match_expected(&mut self, result: &Type, expected: &Type) {
        match result.kind() {
            TypeKind::Exists(..) | TypeKind::Var(_) => self.match_type(result, expected, Role::Expected),
            _ => self.match_type(result, &expected_shape(expected), Role::Expected),
        }
    }

    /// Offers `candidates` for the binders, in order, for those that get no other bound.
    pub fn fall_back_on(&mut self, candidates: &[Binder]) {
        for (binder, candidate) in self.declared.vars.clone().iter().zip(candidates) {
            self.match_arg(&self.opening.arg(&binder.arg()), &candidate.arg(), Role::Expected);
        }
    }

    /// Offers `here` for each unknown scope that gets no other bound.
    pub fn fall_back_on_scope(&mut self, here: &Index) {
        for unknown in &mut self.unknowns {
            if matches!(&unknown.var, Binder::Index(var) if is_unknown_scope(var)) {
                unknown.bounds.push((Role::Expected, Arg::Index(here.clone())));
            }
        }
    }

    /// Gives a type variable the expected type's value for it, if its variance in `uses` is
    /// positive and within `tolerated`. The arguments are then checked against that value.
    pub fn adopt_expected(&mut self, uses: &[Type], tolerated: Variance) {
        for unknown in &mut self.unknowns {
            let Binder::Type(var) = &unknown.var else { continue };
            let variance = self.variances.in_all(var, uses);
            let is_bounded_above = unknown.bounds_at(|variance| variance.negative).next().is_some();
            if unknown.fixed.is_none() && variance.positive && variance.or(tolerated) == tolerated && !is_bounded_above
            {
                unknown.fixed = unknown.expected().cloned();
            }
        }
    }

    /// Gives each index that is not a set the expected type's value for it, since such indices are
    /// invariant. The arguments are then checked against that value.
    pub fn adopt_expected_indices(&mut self) {
        for unknown in &mut self.unknowns {
            if matches!(unknown.var, Binder::Index(_)) && !unknown.is_set() {
                unknown.fixed = unknown.expected().cloned();
            }
        }
    }

    /// Fixes the unknowns in a closure's parameter type from their bounds so far.
    pub fn commit(&mut self, param: &Type) {
        self.match_postponed();
        for unknown in self.unknowns.iter_mut().filter(|unknown| param.mentions(&unknown.var)) {
            unknown.fixed = unknown.guess(self.variances).or_else(|| unknown.empty_set());
        }
    }

    /// What is known of `param` so far, with `_` wherever a later argument may still add to it.
    pub fn hint(&mut self, cx: &mut Cx<'_>, param: &Type) -> Type {
        for unknown in &mut self.unknowns {
            unknown.fixed = unknown.fixed.take().map(|arg| self.escapes.remove(cx, arg));
        }
        let mut subst = Subst::default();
        for unknown in self.unknowns.iter().filter(|unknown| param.mentions(&unknown.var)) {
            let arg = match (&unknown.fixed, &unknown.var) {
                (Some(fixed), _) => fixed.clone(),
                (None, Binder::Type(_)) => match unknown.guess(self.variances) {
                    Some(Arg::Type(guess)) => Arg::Type(self.escapes.erase_scopes(erase_sets(&guess))),
                    _ => unknown.var.wild(),
                },
                (None, Binder::Index(_)) => {
                    match unknown.bounds_at(|variance| variance == Variance::INVARIANT).next() {
                        Some(exact) if !unknown.is_set() => exact.clone(),
                        _ => unknown.var.wild(),
                    }
                }
            };
            subst.bind(&unknown.var, arg);
        }
        subst.ty(param)
    }

    /// Whether the hint for `param` is what the solution will make of it.
    pub fn is_fixed(&self, param: &Type) -> bool {
        self.unknowns.iter().all(|unknown| unknown.fixed.is_some() || !param.mentions(&unknown.var))
    }

    /// The guesses so far, for the unknowns that pass the test.
    fn guesses(&self, test: impl Fn(&Metavariable) -> bool) -> Subst {
        let mut subst = Subst::default();
        for unknown in self.unknowns.iter().filter(|unknown| test(unknown)) {
            if let Some(guess) = unknown.guess(self.variances) {
                subst.bind(&unknown.var, guess);
            }
        }
        subst
    }

    fn match_postponed(&mut self) {
        while !self.postponed.is_empty() {
            for postponed in std::mem::take(&mut self.postponed) {
                match postponed {
                    Postponed::Indices(pattern, found, role) => self.match_compound(&pattern, &found, role),
                    Postponed::Functions(pair, role) => self.match_polymorphic(&pair[0], &pair[1], role),
                }
            }
        }
    }

    pub fn solve(mut self, cx: &mut Cx<'_>, owner: UseSite<'_>) -> Solution {
        self.match_postponed();
        let mut subst = Subst::default();
        let mut has_failed = self.saw_error && cx.has_failed();
        for unknown in &self.unknowns {
            let guess = unknown.guess(self.variances);
            let arg = match (guess.or_else(|| unknown.empty_set().filter(|_| !has_failed)), &unknown.var) {
                (Some(arg), _) => self.escapes.remove(cx, arg),
                (None, Binder::Type(_)) if has_failed => Arg::Type(error_type()),
                (None, Binder::Type(var)) => {
                    let what = format!("the type `{}` for {}", var.name(), owner.description);
                    Arg::Type(cx.hole(owner.span, &what, self.advice(unknown, owner)))
                }
                (None, Binder::Index(var)) => {
                    if !has_failed && !cx.erased {
                        cx.error(self.cannot_infer(unknown, owner));
                        has_failed = true;
                    }
                    Arg::Index(cx.placeholder(var.sort()))
                }
            };
            subst.bind(&unknown.var, arg);
        }
        let argument = |binder: &Binder| (binder.clone(), subst.arg(&self.opening.arg(&binder.arg())));
        let arguments = self.declared.vars.iter().map(argument).collect();
        Solution { subst, arguments }
    }

    fn cannot_infer(&self, unknown: &Metavariable, owner: UseSite<'_>) -> Diagnostic {
        let name = unknown.var.name();
        let error =
            Diagnostic::new(Code::CannotInfer, owner.span, format!("cannot infer `{name}` for {}", owner.description));
        match &unknown.matched_set {
            Some(set) => error.label(format!("`{name}` is one name, but this gives it the set `{set}`")).help(format!(
                "pass a name whose type is a singleton such as `Nm[{name}]`, or declare `{name}` as a set; otherwise {}",
                self.advice(unknown, owner)
            )),
            None => error.label(format!("nothing here fixes `{name}`")).help(self.advice(unknown, owner)),
        }
    }

    fn advice(&self, unknown: &Metavariable, owner: UseSite<'_>) -> String {
        let name = unknown.var.name();
        let Some(prefix) = owner.explicit_form else {
            return "annotate the value with the type that it should have, as in `(value : T)`".to_owned();
        };
        let slots: Vec<&str> =
            self.declared.vars.iter().map(|var| if var.name() == name { name } else { "_" }).collect();
        let kind = match &unknown.var {
            Binder::Type(_) => "a type".to_owned(),
            Binder::Index(var) => format!("an index of sort `{}`", var.sort()),
        };
        format!("write `{prefix}[{}]`, with {kind} in place of `{name}`", slots.join(", "))
    }
}

impl Metavariable {
    fn bounds_at(&self, test: impl Fn(Variance) -> bool) -> impl Iterator<Item = &Arg> {
        let passes = move |role: &Role| matches!(role, Role::Argument(variance) if test(*variance));
        self.bounds.iter().filter(move |(role, _)| passes(role)).map(|(_, arg)| arg)
    }

    fn expected(&self) -> Option<&Arg> {
        self.bounds.iter().find(|(role, _)| *role == Role::Expected).map(|(_, arg)| arg)
    }

    fn is_set(&self) -> bool {
        matches!(&self.var, Binder::Index(var) if *var.sort() == Sort::NmSet)
    }

    fn is_bounded_by_an_argument(&self) -> bool {
        self.fixed.is_some() || self.bounds_at(|_| true).next().is_some()
    }

    fn empty_set(&self) -> Option<Arg> {
        self.is_set().then(|| Arg::Index(Index::empty()))
    }

    /// What it must equal; or else the join of its lower bounds; or else an upper bound.
    fn guess(&self, variances: &Variances) -> Option<Arg> {
        if let Some(exact) = self.fixed.as_ref().or_else(|| self.bounds_at(|v| v == Variance::INVARIANT).next()) {
            return Some(exact.clone());
        }
        let above = self.bounds_at(|variance| variance.negative).next().or(self.expected());
        let below: Vec<&Arg> = self.bounds_at(|variance| variance.positive).collect();
        if below.is_empty() {
            return above.cloned();
        }
        match join::join_args(variances, &below) {
            Arg::Type(joined) if joined.has_hole() => above.cloned().or(Some(Arg::Type(joined))),
            joined => Some(joined),
        }
    }
}

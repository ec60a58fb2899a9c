//! Introducing and eliminating `exists` and `forall`.

use fungi_frontend::core::{Annotation, Binder, Binders, FnType, Rewrite, Subst, Type, TypeKind, Value, WitnessName};
use fungi_frontend::{Code, Diagnostic, Span};
use fungi_index::{Prop, VarSet};

use super::calls::pure_signature;
use crate::context::{Cx, error_type, wild};
use crate::infer::{Inference, Solution, UseSite};
use crate::{Fact, Facts, Origin, Reason};

impl<'p> Cx<'p> {
    /// A skolem (a new, rigid variable) in place of `binder`, under the user's name for it if there is one.
    pub fn skolemize(&mut self, binder: &Binder, name: Option<&str>, span: Span) -> Binder {
        let (fresh, origin) = match name {
            Some(name) => (binder.renamed(name), Origin::Named),
            None => (binder.renamed(self.unused_name(binder.name())), Origin::Opened(span)),
        };
        if let Some(name) = name {
            self.name(name, fresh.arg());
        }
        self.facts.push(Fact::Variable(fresh.clone(), origin));
        fresh
    }

    /// Adds skolems for `binders`, and assumes its propositions of them.
    pub fn skolemize_all(&mut self, binders: &Binders, names: &[WitnessName], span: Span) -> Subst {
        let mut subst = Subst::default();
        for (position, binder) in binders.vars.iter().enumerate() {
            let name = names.get(position).and_then(|name| name.as_deref());
            subst.bind(binder, self.skolemize(binder, name, span).arg());
        }
        subst.props(&binders.props).into_iter().for_each(|prop| self.assume(prop));
        subst
    }

    /// Skolemizes the existentials on top of `ty` and in its tuples. Their facts hold from now on, so
    /// `ty` must be the type of a value that has been computed.
    ///
    /// ```text
    /// v => exists[a where P] A    a, P, x: A ⊢ e
    /// ------------------------------------------
    ///               let x = v in e
    /// ```
    pub fn open_existentials(&mut self, ty: &Type, span: Span) -> Type {
        match ty.kind() {
            TypeKind::Exists(binders, body) => {
                let body = self.skolemize_all(binders, &[], span).ty(body);
                self.open_existentials(&body, span)
            }
            TypeKind::Tuple(parts) => {
                let opened: Vec<Type> = parts.iter().map(|part| self.open_existentials(part, span)).collect();
                if opened.iter().zip(parts).all(|(new, old)| new.is(old)) {
                    ty.clone()
                } else {
                    TypeKind::Tuple(opened).into()
                }
            }
            _ => ty.clone(),
        }
    }

    /// `ty` with the existentials on top opened and the universals on top instantiated. A universal
    /// over a function joins the function's binders, for the call to infer.
    pub fn unquantified(&mut self, ty: &Type, span: Span) -> Type {
        let inner = match ty.kind() {
            TypeKind::Exists(binders, body) => self.skolemize_all(binders, &[], span).ty(body),
            TypeKind::Forall(binders, body) => match polymorphic_function(binders, body) {
                Some(function) => return Type::from(function),
                None => {
                    let inference = Inference::new(self.variances, binders, &[]);
                    let owner = UseSite { description: "this `forall`", explicit_form: Some("value"), span };
                    self.eliminate(inference, binders, body, owner)
                }
            },
            _ => return self.fill_holes(ty.clone()),
        };
        self.unquantified(&inner, span)
    }

    /// Solves for the binders, proves their propositions, and gives `body` at the solution.
    pub fn eliminate(&mut self, inference: Inference<'_>, binders: &Binders, body: &Type, owner: UseSite<'_>) -> Type {
        let opening = inference.opening.clone();
        let solution = inference.solve(self, owner);
        self.preconditions(&binders.props, &opening.props(&binders.props), &solution, owner);
        let body = self.bounded(opening.ty(body), owner.span);
        self.bounded(solution.subst.ty(&body), owner.span)
    }

    /// `opened` are the `declared` propositions in terms of the solution's unknowns.
    pub fn preconditions(&mut self, declared: &[Prop], opened: &[Prop], solution: &Solution, owner: UseSite<'_>) {
        self.describe_step(|step| step.arguments = solution.arguments.clone());
        assert_eq!(declared.len(), opened.len(), "a precondition would be skipped");
        for (declared, opened) in declared.iter().zip(opened) {
            if opened.operands().iter().any(|index| index.is_too_large()) {
                self.too_large("an index here", owner.span);
                return;
            }
            let reason = Reason::Precondition {
                owner: owner.description.to_owned(),
                declared: Some(declared.clone()),
                arguments: solution.arguments.clone(),
            };
            self.prove(solution.subst.prop(opened), owner.span, reason);
        }
    }

    /// `ty` under an existential that binds the skolems made since `mark`.
    pub fn close_existentials(&self, ty: &Type, mark: &Facts) -> Type {
        let binders = relevant(&self.facts.binders_since(mark), ty);
        if binders.vars.is_empty() { ty.clone() } else { TypeKind::Exists(binders, ty.clone()).into() }
    }

    /// ```text
    /// a, P ⊢ v <= A
    /// -------------------------
    /// v <= forall[a where P] A
    /// ```
    ///
    /// Computations among the parts of `v` run whether or not `P` can hold, so they come first.
    pub fn forall_intro(&mut self, value: &'p Value, binders: &Binders, body: &Type) {
        self.run_operands_of(value);
        let was_hypothetical = std::mem::replace(&mut self.is_hypothetical, true);
        self.with_local_facts(|cx| {
            let subst = cx.skolemize_all(binders, &[], value.span);
            cx.name_unshadowed(&binders.vars, &subst);
            cx.value(value, &subst.ty(body));
        });
        self.is_hypothetical = was_hypothetical;
    }

    /// Lets annotations use the names that an expected type gave its binders.
    pub fn name_unshadowed(&mut self, binders: &[Binder], subst: &Subst) {
        for binder in binders {
            if self.names.indices_and_types.newest_first().all(|(name, _)| **name != *binder.name()) {
                self.name(binder.name(), subst.arg(&binder.arg()));
            }
        }
    }

    /// ```text
    /// v => forall[a where P] A    prove P[I/a]        f => fn[a where P] C
    /// ----------------------------------------        -----------------------------
    ///             v[I] => A[I/a]                      f[I] => fn[where P[I/a]] C[I/a]
    /// ```
    ///
    /// A binder whose argument is `_` stays, for a later rule to infer.
    pub fn instantiate(&mut self, inner: &'p Value, annotations: &[Annotation], span: Span) -> Type {
        let ty = self.value(inner, &wild());
        // Renaming its binders keeps them from capturing anything in the arguments.
        let ty = Subst::default().ty(&self.open_existentials(&ty, inner.span));
        let binders = match ty.kind() {
            TypeKind::Fn(function) => &function.binders,
            TypeKind::Forall(binders, _) => binders,
            TypeKind::Vec(_) => {
                let error = Diagnostic::new(Code::Type, span, "`[…]` does not index a vector");
                return self.error(error.help("the element of `v` at `i` is `at(v, i)`"));
            }
            _ => return self.wrong_kind("a function or a `forall` before `[…]`", &ty, inner.span),
        };
        let explicit = self.written_args(annotations, &binders.vars, span);
        let (mut subst, mut left, mut given) = (Subst::default(), Vec::new(), Vec::new());
        for (binder, arg) in binders.vars.iter().zip(&explicit) {
            match arg {
                Some(arg) => given.push((binder.clone(), arg.clone())),
                None => left.push(binder.clone()),
            }
        }
        given.iter().for_each(|(binder, arg)| subst.bind(binder, arg.clone()));
        self.describe_step(|step| step.arguments = given.into());
        let rest = Binders { vars: left, props: binders.props.clone() };
        match ty.kind() {
            TypeKind::Fn(function) => subst.ty(&Type::from(FnType { binders: rest, ..FnType::clone(function) })),
            TypeKind::Forall(_, body) if !rest.vars.is_empty() => {
                subst.ty(&TypeKind::Forall(rest, body.clone()).into())
            }
            TypeKind::Forall(_, body) => {
                let inference = Inference::new(self.variances, binders, &explicit);
                self.eliminate(
                    inference,
                    binders,
                    body,
                    UseSite { description: "this `forall`", explicit_form: None, span },
                )
            }
            _ => error_type(),
        }
    }

    /// ```text
    /// v <= A[I/a]    prove P[I/a]
    /// ----------------------------------
    /// pack[I](v) <= exists[a where P] A
    /// ```
    pub fn pack(&mut self, witnesses: &[Annotation], value: &'p Value, span: Span, expected: &Type) -> Type {
        let (TypeKind::Exists(binders, body), false) = (expected.kind(), expected.has_wild()) else {
            return self.misplaced_pack(value, span, expected);
        };
        let explicit =
            if witnesses.is_empty() { Vec::new() } else { self.written_args(witnesses, &binders.vars, span) };
        let inference = Inference::new(self.variances, binders, &explicit);
        let signature = pure_signature(binders, vec![body.clone()], Type::unit());
        let owner = UseSite { description: "this existential", explicit_form: Some("pack"), span };
        self.apply(&signature, inference, std::slice::from_ref(value), &wild(), owner);
        expected.clone()
    }

    fn misplaced_pack(&mut self, value: &'p Value, span: Span, expected: &Type) -> Type {
        match expected.kind() {
            TypeKind::Error => error_type(),
            TypeKind::Wild | TypeKind::Exists(..) => self.error(
                Diagnostic::new(Code::CannotInfer, span, "cannot infer which existential type this packs into")
                    .help("annotate it, as in `(pack[I](value) : exists[X] T)`"),
            ),
            _ => self.error(Diagnostic::new(Code::Type, span, format!("expected `{expected}`, found a `pack`"))),
        };
        self.skip_operands(std::slice::from_ref(value))
    }
}

/// `forall[a] fn[b] C` as `fn[a, b] C`.
pub fn polymorphic_function(binders: &Binders, body: &Type) -> Option<FnType> {
    let mut function = match body.kind() {
        TypeKind::Fn(function) => FnType::clone(function),
        TypeKind::Forall(inner, body) => polymorphic_function(inner, body)?,
        _ => return None,
    };
    function.binders.vars.splice(0..0, binders.vars.iter().cloned());
    function.binders.props.splice(0..0, binders.props.iter().cloned());
    Some(function)
}

/// The variables that `ty` mentions, with the propositions and variables connected to them.
pub fn relevant(binders: &Binders, ty: &Type) -> Binders {
    let own: VarSet =
        binders.vars.iter().filter_map(|b| if let Binder::Index(var) = b { Some(var.clone()) } else { None }).collect();
    let mut reached = VarSet::default();
    ty.collect_vars(&mut reached);
    reached.retain(|var| own.contains(var));
    let mentioned: Vec<VarSet> = binders.props.iter().map(Prop::vars).collect();
    let mut is_kept = vec![false; mentioned.len()];
    let mut changed = !reached.is_empty();
    while std::mem::take(&mut changed) {
        // A fact mostly links a new variable to older ones, so newest first takes fewer passes.
        for (vars, is_kept) in mentioned.iter().zip(&mut is_kept).rev() {
            if !*is_kept && vars.iter().any(|var| reached.contains(var)) {
                reached.extend(vars.iter().filter(|var| own.contains(*var)).cloned());
                (*is_kept, changed) = (true, true);
            }
        }
    }
    let is_reached = |binder: &&Binder| match binder {
        Binder::Index(var) => reached.contains(var),
        Binder::Type(_) => ty.mentions(binder),
    };
    Binders {
        vars: binders.vars.iter().filter(is_reached).cloned().collect(),
        props: binders
            .props
            .iter()
            .zip(is_kept)
            .filter(|(_, is_kept)| *is_kept)
            .map(|(prop, _)| prop.clone())
            .collect(),
    }
}

//! Rules that give arguments to something with binders: functions and constructors.

use fungi_frontend::core::{
    Annotation, Binders, CtorId, Effects, FnType, ItemId, Rewrite, Type, TypeKind, Value, ValueKind,
};
use fungi_frontend::{Code, Diagnostic, Space, Span};
use fungi_index::{Index, Sort, Var};

use crate::context::{Cx, error_type, wild};
use crate::infer::{Inference, UseSite};
use crate::variance::Variance;
use crate::{Cause, Rule};

/// The type of something that is applied like a function, but has no effects.
pub fn pure_signature(binders: &Binders, params: Vec<Type>, result: Type) -> FnType {
    thread_local!(static HERE: Var = Var::fresh("here", Sort::name_function()));
    FnType { here: HERE.with(Var::refreshed), binders: binders.clone(), params, result, effects: Effects::default() }
}

impl<'p> Cx<'p> {
    /// ```text
    /// f => fn[a where P](A) -> B ! ε    σ = [I/a, the current scope/here]    v <= Aσ    prove Pσ
    /// -------------------------------------------------------------------------------------------
    ///                                     f(v) => Bσ ! εσ
    /// ```
    pub fn call(&mut self, callee: &'p Value, args: &'p [Value], span: Span, expected: &Type) -> Type {
        let ty = self.subject(callee, &wild());
        let function = match ty.kind() {
            TypeKind::Fn(function) => function,
            TypeKind::NmFn(function) => {
                self.describe_step(|step| step.rule = Rule::NameApply);
                return if args.len() == 1 {
                    self.name_apply(function, args)
                } else {
                    self.wrong_arity("a name function", 1, args, span)
                };
            }
            _ => {
                self.wrong_kind("a function", &ty, callee.span);
                return self.skip_operands(args);
            }
        };
        let (name, item) = self.callee_name(callee);
        let errors = self.out.diagnostics.len();
        let (result, effects) = self.apply_named(function, name.as_deref(), args, span, expected);
        if self.blame_on_namesake(callee, args, span, errors) {
            return error_type();
        }
        self.perform(&effects, span, |inside| item.map_or(Cause::Inside(inside), Cause::Call));
        result
    }

    /// If a call of a bare name has a wrong count or first argument, the function of that name in
    /// another module may be the one meant. Then that error says so, and the call's other errors go.
    fn blame_on_namesake(&mut self, callee: &Value, args: &[Value], call: Span, earlier_errors: usize) -> bool {
        let is_misfit = |error: &&Diagnostic| {
            let span = error.primary.span;
            error.code == Code::Type && (span == call || args.first().is_some_and(|first| first.span == span))
        };
        let ValueKind::Function(id) = callee.kind else { return false };
        let Some(error) = self.out.diagnostics[earlier_errors..].iter().find(is_misfit).cloned() else { return false };
        let written = &self.program.file(callee.span.file).source.text[callee.span.range()];
        let namesakes = self.program.namesakes(callee.span.file, written, &[Space::Function]);
        let others = namesakes.iter().filter(|other| other.item != id).filter_map(|other| other.through.last());
        let others: Vec<String> = others.map(|module| format!("`{module}::{written}`")).collect();
        if others.is_empty() {
            return false;
        }
        self.out.diagnostics.truncate(earlier_errors);
        self.error(
            error.help(format!("several functions are named `{written}`; did you mean {}?", others.join(" or "))),
        );
        true
    }

    /// Its name if it has one, and the function item that it is, if any.
    fn callee_name(&self, callee: &Value) -> (Option<String>, Option<ItemId>) {
        match &callee.kind {
            ValueKind::Function(id) => (Some(self.program.item(*id).name.to_string()), Some(*id)),
            ValueKind::Local(id) => (self.bindings.get(id).map(|binding| binding.name.to_string()), None),
            ValueKind::Instantiate(inner, _) => self.callee_name(inner),
            _ => (None, None),
        }
    }

    pub fn apply_named(
        &mut self,
        function: &FnType,
        name: Option<&str>,
        args: &'p [Value],
        span: Span,
        expected: &Type,
    ) -> (Type, Effects) {
        let description = name.map_or("this function".to_owned(), |name| format!("`{name}`"));
        let inference = Inference::new(self.variances, &function.binders, &[]);
        self.apply(
            function,
            inference,
            args,
            expected,
            UseSite { description: &description, explicit_form: name, span },
        )
    }

    fn wrong_arity(&mut self, description: &str, wanted: usize, args: &'p [Value], span: Span) -> Type {
        let plural = if wanted == 1 { "" } else { "s" };
        let message = format!("{description} takes {wanted} argument{plural}, but is given {}", args.len());
        self.error(Diagnostic::new(Code::Type, span, message));
        self.skip_operands(args)
    }

    /// ```text
    /// f => NmFn[F]    n => Nm[X]
    /// --------------------------
    ///      f(n) => Nm[F(X)]
    /// ```
    pub fn name_apply(&mut self, function: &Index, args: &'p [Value]) -> Type {
        let operands: Vec<(Var, Index)> =
            args.iter().map(|arg| (Var::fresh("x", Sort::Nm), self.name_operand(arg))).collect();
        let applied = operands.iter().fold(function.clone(), |function, (var, _)| Index::apply(function, var.index()));
        let image = operands.iter().rev().fold(applied, |body, (var, set)| body.for_each(var, set));
        TypeKind::Nm(image.simplify()).into()
    }

    /// ```text
    /// C[a where P](A) -> D[J]    v <= A[I/a]    prove P[I/a]
    /// ------------------------------------------------------
    ///                   C(v) => D[J[I/a]]
    /// ```
    pub fn construct(
        &mut self,
        id: CtorId,
        explicit: &[Annotation],
        fields: &'p [Value],
        positions: &[usize],
        span: Span,
        expected: &Type,
    ) -> Type {
        let ctor = self.program.ctor(id);
        let all = &ctor.binders.vars;
        let explicit = match explicit.len() {
            0 => Vec::new(),
            count if count == all.len() || ctor.written == 0 => self.written_args(explicit, all, span),
            _ => self.written_args(explicit, &all[..ctor.written], span),
        };
        let name = self.program.item(id.data).name.clone();
        let result = TypeKind::Data { id: id.data, name, args: ctor.result.clone() }.into();
        let params = positions.iter().map(|position| ctor.fields[*position].clone()).collect();
        let signature = pure_signature(&ctor.binders, params, result);
        let inference = Inference::new(self.variances, &ctor.binders, &explicit);
        let owner = UseSite { description: &format!("`{}`", ctor.name), explicit_form: Some(&ctor.name), span };
        self.apply(&signature, inference, fields, expected, owner).0
    }

    /// Finds the binders' arguments, checks `args` and the preconditions at them, and gives the
    /// result and the effects, which have not been performed.
    pub fn apply(
        &mut self,
        function: &FnType,
        mut inference: Inference<'_>,
        args: &'p [Value],
        expected: &Type,
        owner: UseSite<'_>,
    ) -> (Type, Effects) {
        if args.len() != function.params.len() {
            return (self.wrong_arity(owner.description, function.params.len(), args, owner.span), Effects::default());
        }
        inference.opening.bind_index(&function.here, self.here.clone());
        let opening = &inference.opening;
        let (params, result) = (opening.types(&function.params), opening.ty(&function.result));
        let (props, effects) = (opening.props(&function.binders.props), opening.effects(&function.effects));
        let outcome: Type = TypeKind::Thk { pointer: None, result: result.clone(), effects }.into();
        if params.iter().chain([&outcome]).any(Type::is_too_large) {
            self.too_large("the type of this", owner.span);
            return (self.skip_operands(args), Effects::default());
        }
        inference.match_expected(&result, expected);
        inference.adopt_expected_indices();
        inference.adopt_expected(&params, Variance::COVARIANT);
        let found = self.arguments(&mut inference, &params, args);
        let solution = inference.solve(self, owner);
        for (position, ty) in found {
            let span = args[position].span;
            let param = self.bounded(solution.subst.ty(&params[position]), span);
            self.subtype(&ty, &param, span);
        }
        self.preconditions(&function.binders.props, &props, &solution, owner);
        match self.bounded(solution.subst.ty(&outcome), owner.span).kind() {
            TypeKind::Thk { result, effects, .. } => (result.clone(), effects.clone()),
            _ => {
                assert!(self.has_failed(), "the effects of a call would be lost");
                (error_type(), Effects::default())
            }
        }
    }

    /// Types the arguments and lets the parameters meet them. It gives those that remain to be
    /// checked against their parameters, by position.
    fn arguments(&mut self, inference: &mut Inference<'_>, params: &[Type], args: &'p [Value]) -> Vec<(usize, Type)> {
        // Numbers and closures have no effects, and can learn their types from the other arguments.
        let mut order: Vec<usize> = (0..args.len()).collect();
        order.sort_by_key(|&position| match &args[position].kind {
            ValueKind::Closure { params, .. } if params.iter().any(|(_, annotation)| annotation.is_none()) => 3,
            ValueKind::Closure { .. } => 1,
            _ if self.is_number(&args[position]) => 2,
            _ => 0,
        });
        let mut found = Vec::new();
        for position in order {
            let (arg, param) = (&args[position], &params[position]);
            if let (ValueKind::Closure { params: written, .. }, Some(function)) = (&arg.kind, param.as_function()) {
                inference.adopt_expected(std::slice::from_ref(param), Variance::INVARIANT);
                for (_, ty) in written.iter().zip(&function.params).filter(|((_, annotation), _)| annotation.is_none())
                {
                    inference.commit(ty);
                }
            }
            let hint = inference.hint(self, param);
            let hint = self.bounded(hint, arg.span);
            let ty = self.value(arg, &hint);
            let ty = if matches!(param.kind(), TypeKind::Exists(..)) || !hint.has_wild() {
                ty
            } else {
                self.open_existentials(&ty, arg.span)
            };
            inference.match_argument(param, &ty);
            if hint.has_wild() || !inference.is_fixed(param) {
                found.push((position, ty));
            }
        }
        found
    }
}

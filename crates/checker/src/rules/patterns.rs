//! Rules for patterns. Each says whether the pattern fits its type.

use fungi_frontend::core::{
    Arg, Binder, CtorId, Local, Pattern, PatternKind, Rewrite, Side, Subst, Type, TypeKind, Value, ValueKind,
    WitnessName,
};
use fungi_frontend::{Code, Diagnostic, Span};
use fungi_index::Prop;

use crate::context::{Binding, Cx, error_type, wild};
use crate::{Judgement, Rule};

fn unpacks(pattern: &Pattern) -> bool {
    match &pattern.kind {
        PatternKind::Pack { .. } => true,
        PatternKind::Tuple(parts) => parts.iter().any(unpacks),
        _ => false,
    }
}

impl<'p> Cx<'p> {
    /// The type to match `patterns` against. A variable's existentials were opened when it was
    /// bound, so a `pack` pattern needs its type from before.
    pub fn scrutinee(&mut self, value: &'p Value, mut patterns: impl Iterator<Item = &'p Pattern>) -> Type {
        let ty = self.value(value, &wild());
        match &value.kind {
            ValueKind::Local(id) if patterns.any(unpacks) => self.bindings[id].packed.clone(),
            _ => ty,
        }
    }

    pub fn pattern(&mut self, pattern: &'p Pattern, ty: &Type) -> bool {
        let span = pattern.span;
        let mut by = |rule, apply: &dyn Fn(&mut Self) -> bool| {
            self.step(rule, span, |cx| {
                cx.describe_step(|step| step.judgement = Judgement::Typed(ty.clone()));
                apply(cx)
            })
        };
        match &pattern.kind {
            PatternKind::Wildcard => {
                self.open_existentials(ty, span);
                true
            }
            PatternKind::Bind(local) => by(Rule::Bind, &|cx| {
                cx.bind(local, ty);
                true
            }),
            PatternKind::Literal(..) | PatternKind::Atom(_) => {
                by(Rule::MatchLiteral, &|cx| cx.match_literal(pattern, ty))
            }
            PatternKind::Tuple(parts) => by(Rule::Split, &|cx| cx.split(pattern, parts, ty)),
            PatternKind::Inject(side, body) => by(Rule::Case, &|cx| cx.case(pattern, *side, body, ty)),
            PatternKind::Construct { ctor, witnesses, fields } => {
                by(Rule::Destruct, &|cx| cx.destruct(pattern, *ctor, witnesses, fields, ty))
            }
            PatternKind::Pack { witnesses, body } => by(Rule::Unpack, &|cx| cx.unpack(pattern, witnesses, body, ty)),
        }
    }

    /// ```text
    /// x: A  gives  x: A, with the existentials of A opened
    /// ```
    pub fn bind(&mut self, local: &Local, ty: &Type) {
        let opened = self.open_existentials(ty, local.span);
        let opened = self.abbreviate(opened, local.span);
        opened.for_each_var(&mut |var| {
            self.out.holders.entry(var.clone()).or_insert_with(|| local.clone());
        });
        self.names.variables.push((local.clone(), opened.clone()));
        self.bindings.insert(local.id, Binding { name: local.name.clone(), opened, packed: ty.clone() });
    }

    /// ```text
    /// c <= A
    /// --------------------
    /// c: A  gives  nothing
    /// ```
    fn match_literal(&mut self, pattern: &'p Pattern, ty: &Type) -> bool {
        let ty = self.unquantified(ty, pattern.span);
        let PatternKind::Literal(literal, id) = &pattern.kind else {
            return matches!(ty.kind(), TypeKind::Nm(_)) || self.mismatch(pattern, "a name", &ty);
        };
        let own = self.literal(literal, *id, pattern.span, &ty);
        let is_reported = matches!(own.kind(), TypeKind::Error);
        let fits = std::mem::discriminant(own.kind()) == std::mem::discriminant(ty.kind());
        !is_reported && (fits || self.mismatch(pattern, &format!("a `{own}`"), &ty))
    }

    /// ```text
    /// (p1, …, pn): (A1, …, An)  gives  p1: A1, …, pn: An
    /// ```
    fn split(&mut self, pattern: &'p Pattern, parts: &'p [Pattern], ty: &Type) -> bool {
        let ty = self.unquantified(ty, pattern.span);
        match ty.kind() {
            TypeKind::Tuple(types) if types.len() == parts.len() => self.patterns(parts, types),
            _ => self.mismatch(pattern, &format!("a tuple of {}", parts.len()), &ty),
        }
    }

    /// ```text
    /// inl(p): A + B  gives  p: A          inr(p): A + B  gives  p: B
    /// ```
    fn case(&mut self, pattern: &'p Pattern, side: Side, body: &'p Pattern, ty: &Type) -> bool {
        let ty = self.unquantified(ty, pattern.span);
        match (ty.kind(), side) {
            (TypeKind::Sum(taken, _), Side::Left) | (TypeKind::Sum(_, taken), Side::Right) => self.pattern(body, taken),
            _ => self.mismatch(pattern, "a sum", &ty),
        }
    }

    /// A set index gives `I <= X` and never `I == X`, since the value may have been widened.
    ///
    /// ```text
    /// C[a where P](A) -> D[I]    a is new
    /// ---------------------------------------------------------------------------
    /// C(p): D[X]  gives  a, P, I <= X for sets, I == X for other indices, p: A
    /// ```
    fn destruct(
        &mut self,
        pattern: &'p Pattern,
        id: CtorId,
        witnesses: &[WitnessName],
        fields: &'p [Pattern],
        ty: &Type,
    ) -> bool {
        let ty = self.unquantified(ty, pattern.span);
        let args = match ty.kind() {
            TypeKind::Data { id: data, args, .. } if *data == id.data => args,
            _ => return self.mismatch(pattern, &format!("a `{}`", self.program.item(id.data).name), &ty),
        };
        let ctor = self.program.ctor(id);
        let binders = &ctor.binders.vars;
        if ![0, ctor.written, binders.len()].contains(&witnesses.len()) {
            let shown = if ctor.written == 0 { binders.len() } else { ctor.written };
            self.wrong_count(witnesses.len(), &binders[..shown], pattern.span);
            return self.bind_as_errors(pattern);
        }
        let mut subst = Subst::default();
        for (position, binder) in binders.iter().enumerate() {
            let name = witnesses.get(position).and_then(|name| name.as_deref());
            let known = ctor.result.iter().position(|built| is_exactly(built, binder)).map(|at| args[at].clone());
            if let (Some(name), Some(arg)) = (name, &known) {
                self.name(name, arg.clone());
            }
            subst.bind(binder, known.unwrap_or_else(|| self.skolemize(binder, name, pattern.span).arg()));
        }
        subst.props(&ctor.binders.props).into_iter().for_each(|prop| self.assume(prop));
        for (built, given) in ctor.result.iter().zip(args) {
            let (Arg::Index(built), Arg::Index(given)) = (built, given) else { continue };
            match subst.index(built) {
                built if built == *given || built.is_empty() => {}
                built if built.is_set() => self.assume(Prop::Subset(built, given.clone())),
                built => self.assume(Prop::Equal(built, given.clone())),
            }
        }
        let types: Vec<Type> = ctor.fields.iter().map(|field| self.bounded(subst.ty(field), pattern.span)).collect();
        self.patterns(fields, &types)
    }

    /// ```text
    /// pack[b](p): exists[a where P] A  gives  b, P[b/a], p: A[b/a]
    /// ```
    fn unpack(&mut self, pattern: &'p Pattern, witnesses: &[WitnessName], body: &'p Pattern, ty: &Type) -> bool {
        let TypeKind::Exists(binders, inner) = ty.kind() else { return self.mismatch(pattern, "an existential", ty) };
        if ![0, binders.vars.len()].contains(&witnesses.len()) {
            self.wrong_count(witnesses.len(), &binders.vars, pattern.span);
            return self.bind_as_errors(pattern);
        }
        let inner = self.skolemize_all(binders, witnesses, pattern.span).ty(inner);
        self.pattern(body, &inner)
    }

    fn patterns(&mut self, patterns: &'p [Pattern], types: &[Type]) -> bool {
        assert_eq!(patterns.len(), types.len(), "the frontend counts a constructor's fields");
        patterns.iter().zip(types).filter(|(pattern, ty)| !self.pattern(pattern, ty)).count() == 0
    }

    fn mismatch(&mut self, pattern: &'p Pattern, matches: &str, ty: &Type) -> bool {
        self.report_mismatch(pattern.span, matches, ty);
        self.bind_as_errors(pattern)
    }

    fn report_mismatch(&mut self, span: Span, matches: &str, ty: &Type) -> Type {
        match ty.kind() {
            TypeKind::Error | TypeKind::Hole(_) => self.wrong_kind(matches, ty, span),
            _ => self.error(Diagnostic::new(
                Code::Type,
                span,
                format!("this pattern matches {matches}, but the value has type `{ty}`"),
            )),
        }
    }

    /// Binds the variables of a pattern that does not fit, so that their uses are no new errors.
    fn bind_as_errors(&mut self, pattern: &'p Pattern) -> bool {
        let (witnesses, parts): (&[WitnessName], &[Pattern]) = match &pattern.kind {
            PatternKind::Bind(local) => {
                self.bind(local, &error_type());
                return false;
            }
            PatternKind::Wildcard | PatternKind::Literal(..) | PatternKind::Atom(_) => return false,
            PatternKind::Tuple(parts) => (&[], parts),
            PatternKind::Inject(_, body) => (&[], std::slice::from_ref(&**body)),
            PatternKind::Construct { witnesses, fields, .. } => (witnesses, fields),
            PatternKind::Pack { witnesses, body } => (witnesses, std::slice::from_ref(&**body)),
        };
        self.has_unknown_witnesses |= !witnesses.is_empty();
        for part in parts {
            self.bind_as_errors(part);
        }
        false
    }
}

/// Whether the constructor's result has this very binder as an argument that is not a set. Matching
/// then binds it to the scrutinee's argument, and needs no skolem.
fn is_exactly(built: &Arg, binder: &Binder) -> bool {
    match (built, binder) {
        (Arg::Type(ty), Binder::Type(var)) => matches!(ty.kind(), TypeKind::Var(found) if found == var),
        (Arg::Index(index), Binder::Index(var)) => !index.is_set() && index.as_var() == Some(var),
        _ => false,
    }
}

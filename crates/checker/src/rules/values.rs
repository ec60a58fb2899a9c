//! Rules for values.

use fungi_frontend::core::{Annotation, ItemId, Literal, LocalId, Side, TermId, Type, TypeKind, Value, ValueKind};
use fungi_frontend::{Code, Diagnostic, Span};
use fungi_index::Index;

use crate::Rule;
use crate::context::{Cx, error_type, wild};
use crate::infer::{erase_sets, expected_shape, join};

/// What to expect of a part, when the expected type of the whole does not have the right form.
pub fn no_expectation(expected: &Type) -> Type {
    if matches!(expected.kind(), TypeKind::Error) { error_type() } else { wild() }
}

pub fn has_existential(ty: &Type) -> bool {
    match ty.kind() {
        TypeKind::Exists(..) => true,
        TypeKind::Tuple(parts) => parts.iter().any(has_existential),
        _ => false,
    }
}

impl<'p> Cx<'p> {
    pub fn value(&mut self, value: &'p Value, expected: &Type) -> Type {
        let expected = &*self.filled(expected);
        let span = value.span;
        let mut by = |rule, apply: &dyn Fn(&mut Self) -> Type| self.typed(rule, span, expected, apply);
        let shape = &*expected_shape(expected);
        match (&value.kind, expected.kind()) {
            (ValueKind::Temporary(id), _) => by(Rule::Operand, &|cx| cx.temporary(*id, expected)),
            (_, TypeKind::Forall(binders, body)) if !expected.has_wild() => by(Rule::ForallIntro, &|cx| {
                cx.forall_intro(value, binders, body);
                expected.clone()
            }),
            (ValueKind::Local(id), _) => by(Rule::Variable, &|cx| cx.variable(*id, expected)),
            (ValueKind::Function(id), _) => by(Rule::Global, &|cx| cx.global(*id)),
            (ValueKind::Literal(literal, id), _) => by(Rule::Literal, &|cx| cx.literal(literal, *id, span, shape)),
            (ValueKind::Name(index), _) if index.is_name() => by(Rule::Name, &|_| name(index)),
            (ValueKind::Name(index), _) => by(Rule::NameFunction, &|_| name_function(index)),
            (ValueKind::Bin(left, right), _) => by(Rule::NamePair, &|cx| cx.name_pair(left, right)),
            (ValueKind::Tuple(parts), _) => by(Rule::Tuple, &|cx| cx.tuple(parts, shape)),
            (ValueKind::Inject(side, inner), _) => by(Rule::Inject, &|cx| cx.inject(*side, inner, span, shape)),
            (ValueKind::Vector(elements), _) => by(Rule::Vector, &|cx| cx.vector(elements, span, shape)),
            (ValueKind::Construct { ctor, explicit, fields, positions }, _) => {
                by(Rule::Construct, &|cx| cx.construct(*ctor, explicit, fields, positions, span, expected))
            }
            (ValueKind::Pack { witnesses, value }, _) => {
                by(Rule::Pack, &|cx| cx.pack(witnesses, value, span, expected))
            }
            (ValueKind::Instantiate(inner, args), _) => by(Rule::Instantiate, &|cx| cx.instantiate(inner, args, span)),
            (ValueKind::Closure { id, params, body }, _) => by(Rule::Closure, &|cx| {
                let ty = cx.closure(params, body, span, shape);
                cx.record_type(*id, ty, span)
            }),
            (ValueKind::Annotated(inner, annotation), _) => by(Rule::Annotation, &|cx| cx.annotated(inner, annotation)),
        }
    }

    /// ```text
    /// x: A ∈ Γ
    /// --------
    ///  x => A
    /// ```
    ///
    /// Binding `x` opened its existentials. Where one is expected, `x` still has its packed type.
    fn variable(&mut self, id: LocalId, expected: &Type) -> Type {
        let binding = self.bindings.get(&id).expect("a variable is bound before its uses");
        if has_existential(expected) { binding.packed.clone() } else { binding.opened.clone() }
    }

    /// ```text
    /// fn f has the signature A    query fn g has the signature B writes W
    /// ------------------------    ---------------------------------------
    ///          f => A                             g => B
    /// ```
    pub fn global(&mut self, id: ItemId) -> Type {
        let function = self.program.function(id);
        if function.is_query {
            return self.fill_wildcards(&function.outer_signature());
        }
        if let Some(signature) = self.provisional.and_then(|provisional| provisional.get(&id)) {
            return signature.clone();
        }
        self.inherit_unknown_writes(function);
        self.fill_wildcards(&function.signature)
    }

    /// ```text
    /// true => Bool    "s" => Str    7 => Nat    7 <= Int    -7 => Int    1.5 => Float
    /// ```
    pub fn literal(&mut self, literal: &Literal, id: TermId, span: Span, expected: &Type) -> Type {
        let number = match literal {
            Literal::Bool(_) => return TypeKind::Bool.into(),
            Literal::Str(_) => return TypeKind::Str.into(),
            Literal::Float(_) => return TypeKind::Float.into(),
            Literal::Number(number) => *number,
        };
        let ty = match expected.kind() {
            _ if number < 0 => TypeKind::Int.into(),
            TypeKind::Nat | TypeKind::Int => expected.clone(),
            _ => self.signs.guess(id),
        };
        let is_signed = matches!(ty.kind(), TypeKind::Int);
        let fits = if is_signed { i64::try_from(number).is_ok() } else { u64::try_from(number).is_ok() };
        if fits {
            self.out.term_types.insert(id, ty.clone());
            ty
        } else {
            self.error(Diagnostic::new(Code::Type, span, format!("{number} does not fit in the 64 bits of `{ty}`")))
        }
    }

    /// ```text
    /// m => Nm[X]    n => Nm[Y]
    /// ------------------------
    ///      m.n => Nm[X.Y]
    /// ```
    fn name_pair(&mut self, left: &'p Value, right: &'p Value) -> Type {
        let ty = self.subject(left, &wild());
        match ty.kind() {
            TypeKind::Nm(set) => TypeKind::Nm(Index::product(set.clone(), self.name_operand(right))).into(),
            // The right side is likely a method call, whose own errors would only repeat this one.
            TypeKind::Vec(_) | TypeKind::Str | TypeKind::Data { .. } | TypeKind::Ref { .. }
                if matches!(right.kind, ValueKind::Temporary(_)) =>
            {
                self.wrong_kind("a name", &ty, left.span);
                self.add_help("`.` pairs two names, and there are no methods: write `f(v, x)` for `v.f(x)`");
                error_type()
            }
            _ => {
                self.not_a_name(&ty, left.span);
                self.skip_operands(std::slice::from_ref(right))
            }
        }
    }

    /// ```text
    /// v1 <= A1  …  vn <= An
    /// --------------------------
    /// (v1, …, vn) <= (A1, …, An)
    /// ```
    fn tuple(&mut self, parts: &'p [Value], expected: &Type) -> Type {
        let expectations = match expected.kind() {
            TypeKind::Tuple(types) if types.len() == parts.len() => types.clone(),
            _ => vec![no_expectation(expected); parts.len()],
        };
        TypeKind::Tuple(parts.iter().zip(&expectations).map(|(part, ty)| self.value(part, ty)).collect()).into()
    }

    /// ```text
    ///     v <= A               v <= B
    /// ---------------      ---------------
    /// inl(v) <= A + B      inr(v) <= A + B
    /// ```
    fn inject(&mut self, side: Side, inner: &'p Value, span: Span, expected: &Type) -> Type {
        let (taken, other) = match (expected.kind(), side) {
            (TypeKind::Sum(taken, other), Side::Left) | (TypeKind::Sum(other, taken), Side::Right) => {
                (taken.clone(), other.clone())
            }
            _ => (no_expectation(expected), no_expectation(expected)),
        };
        let taken = self.component(inner, &taken);
        let other = if other.has_wild() {
            let example =
                if side == Side::Left { format!("inl(…) : {taken} + T") } else { format!("inr(…) : T + {taken}") };
            self.hole(span, "the other side of this sum", format!("annotate it, as in `({example})`"))
        } else {
            other
        };
        if side == Side::Left { TypeKind::Sum(taken, other).into() } else { TypeKind::Sum(other, taken).into() }
    }

    /// ```text
    /// v1 <= A  …  vn <= A
    /// ---------------------
    /// [v1, …, vn] <= Vec[A]
    /// ```
    fn vector(&mut self, elements: &'p [Value], span: Span, expected: &Type) -> Type {
        let mut hint = match expected.kind() {
            TypeKind::Vec(element) => element.clone(),
            _ => no_expectation(expected),
        };
        if !hint.has_wild() {
            elements.iter().for_each(|element| drop(self.value(element, &hint)));
            return TypeKind::Vec(hint).into();
        }
        // Numbers go last, to learn from the others whether they are signed.
        let (numbers, others): (Vec<_>, Vec<_>) = elements.iter().partition(|element| self.is_number(element));
        let mut found = Vec::new();
        for element in others.into_iter().chain(numbers) {
            let ty = self.value(element, &hint);
            let ty = self.open_existentials(&ty, element.span);
            if matches!(hint.kind(), TypeKind::Wild) {
                hint = erase_sets(&ty);
            }
            found.push((ty, element.span));
        }
        if found.is_empty() {
            let help = "annotate it, as in `([] : Vec[Nat])`".to_owned();
            return TypeKind::Vec(self.hole(span, "the type of this vector's elements", help)).into();
        }
        let joined = join(self.variances, &found.iter().map(|(ty, _)| ty).collect::<Vec<_>>());
        let joined = self.bounded(joined, span);
        found.iter().for_each(|(ty, span)| self.subtype(ty, &joined, *span));
        TypeKind::Vec(joined).into()
    }

    /// ```text
    /// A : type    v <= A
    /// ------------------
    ///    (v : A) => A
    /// ```
    fn annotated(&mut self, inner: &'p Value, annotation: &Annotation) -> Type {
        let ty = self.written_type(annotation);
        self.value(inner, &ty);
        ty
    }
}

/// ```text
/// n => Nm[{n}]
/// ```
fn name(name: &Index) -> Type {
    TypeKind::Nm(Index::single(name.clone())).into()
}

/// ```text
/// nmfn[F] => NmFn[F]
/// ```
fn name_function(function: &Index) -> Type {
    TypeKind::NmFn(function.clone()).into()
}

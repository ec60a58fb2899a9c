//! Operands that are computations. Each is checked where its result is used, so that it gets the
//! type expected there, but always in the order of evaluation.

use fungi_frontend::Span;
use fungi_frontend::core::{Comp, LocalId, Type, TypeKind, Value, ValueKind};
use fungi_index::{Index, Sort};

use super::numbers::is_arithmetic_on_literals;
use super::values::has_existential;
use crate::context::{Cx, error_type, wild};

impl<'p> Cx<'p> {
    pub fn operands(&mut self, temporaries: &'p [(LocalId, Comp)], body: &'p Comp, expected: &Type) -> Type {
        let (numbers, ordered): (Vec<_>, Vec<_>) =
            temporaries.iter().partition(|(_, comp)| is_arithmetic_on_literals(comp));
        self.numbers.extend(numbers.into_iter().map(|(id, comp)| (*id, comp)));
        self.waiting.push(ordered.into());
        let ty = self.comp(body, expected);
        let unused = self.waiting.pop().unwrap_or_default();
        assert!(unused.is_empty() || self.has_failed(), "a rule skipped an operand, and so its effects");
        ty
    }

    /// ```text
    /// e <= A ! ε    (t is used once, at A)
    /// ------------------------------------
    /// let t = e in … t … ! ε then …
    /// ```
    pub fn temporary(&mut self, id: LocalId, expected: &Type) -> Type {
        if let Some(ty) = self.evaluated.remove(&id) {
            return ty;
        }
        if let Some(comp) = self.numbers.remove(&id) {
            return self.comp(comp, expected);
        }
        while let Some((next, comp)) = self.waiting.last_mut().and_then(|queue| queue.pop_front()) {
            if *next == id {
                return self.comp(comp, expected);
            }
            let ty = self.comp(comp, &wild());
            self.evaluated.insert(*next, ty);
        }
        assert!(self.has_failed(), "a temporary was used twice");
        error_type()
    }

    /// Checks the computations among a value's parts ahead of the value itself.
    pub fn run_operands_of(&mut self, value: &Value) {
        match &value.kind {
            ValueKind::Temporary(id) => {
                let ty = self.temporary(*id, &wild());
                self.evaluated.insert(*id, ty);
            }
            ValueKind::Bin(left, right) => [left, right].into_iter().for_each(|part| self.run_operands_of(part)),
            ValueKind::Tuple(parts) | ValueKind::Vector(parts) | ValueKind::Construct { fields: parts, .. } => {
                parts.iter().for_each(|part| self.run_operands_of(part));
            }
            ValueKind::Inject(_, inner)
            | ValueKind::Pack { value: inner, .. }
            | ValueKind::Instantiate(inner, _)
            | ValueKind::Annotated(inner, _) => self.run_operands_of(inner),
            ValueKind::Local(_)
            | ValueKind::Function(_)
            | ValueKind::Literal(..)
            | ValueKind::Name(_)
            | ValueKind::Closure { .. } => {}
        }
    }

    /// The type of an operand that is about to be taken apart, with no quantifier on top.
    pub fn subject(&mut self, value: &'p Value, hint: &Type) -> Type {
        let ty = self.value(value, hint);
        self.unquantified(&ty, value.span)
    }

    /// The type of an operand that goes into a cell or a sum. Its existentials are opened, as a
    /// `let` would, if `hint` wants their witnesses outside.
    pub fn component(&mut self, value: &'p Value, hint: &Type) -> Type {
        let ty = self.value(value, hint);
        let stays_packed = !hint.has_wild() || matches!(hint.kind(), TypeKind::Wild) || has_existential(hint);
        if stays_packed { ty } else { self.open_existentials(&ty, value.span) }
    }

    /// The `X` of an operand of type `Nm[X]`.
    pub fn name_operand(&mut self, value: &'p Value) -> Index {
        let ty = self.subject(value, &wild());
        match ty.kind() {
            TypeKind::Nm(set) => set.clone(),
            _ => {
                self.not_a_name(&ty, value.span);
                self.placeholder(&Sort::NmSet)
            }
        }
    }

    pub fn not_a_name(&mut self, found: &Type, span: Span) {
        self.wrong_kind("a name", found, span);
        let help = match found.kind() {
            TypeKind::Nat => {
                "a numeral name is written with `@`, as in `@7`; to memoize by a number, pass it to a `query fn`, inside which constant names suffice"
            }
            TypeKind::Tuple(parts) if !parts.is_empty() => {
                "`.` pairs two names; `let (a, b) = pair;` takes a tuple apart"
            }
            TypeKind::Data { .. } => "`.` pairs two names; a `match` or `let C(a, b) = value;` reads fields",
            _ => return,
        };
        self.add_help(help);
    }

    /// Checks operands of something that has an error, for their own errors.
    pub fn skip_operands(&mut self, values: &'p [Value]) -> Type {
        for value in values {
            self.value(value, &error_type());
        }
        error_type()
    }
}

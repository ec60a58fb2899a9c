//! The subtyping rules.

use fungi_frontend::core::{Arg, Binders, FnType, ItemId, Rewrite, Subst, Type, TypeKind};
use fungi_frontend::{Code, Diagnostic, Span};
use fungi_index::{Index, Prop};

use super::quantifiers::polymorphic_function;
use super::subeffects::falsehood;
use crate::context::Cx;
use crate::infer::{Inference, UseSite, renaming_between};
use crate::{AllowedBy, Judgement, Origin, Reason, Rule};

/// The outermost pair of types. Messages show it, whichever inner part fails.
struct Question<'a> {
    found: &'a Type,
    expected: &'a Type,
    span: Span,
}

/// The types differ in more than their indices.
struct Mismatch;

type Subtyping = Result<(), Mismatch>;

impl Cx<'_> {
    pub fn subtype(&mut self, found: &Type, expected: &Type, span: Span) {
        let obligations = self.out.obligations.len();
        if let Err(Mismatch) = self.relate(found, expected, &Question { found, expected, span }) {
            self.out.obligations.truncate(obligations);
            let (found, expected) = (self.filled(found), self.filled(expected));
            let mut error = Diagnostic::new(Code::Type, span, format!("expected `{expected}`, found `{found}`"));
            error.help = conversion(&found, &expected).map(str::to_owned);
            self.error(error.label(format!("this has type `{found}`")));
        }
    }

    fn relate(&mut self, found: &Type, expected: &Type, question: &Question<'_>) -> Subtyping {
        use TypeKind::*;
        // Running out of steps is reported as an error.
        if found.is(expected) || !self.spend(1, question.span) {
            return Ok(());
        }
        let (found, expected) = (&*self.filled(found), &*self.filled(expected));
        if let Some(fits) = self.top_types.relate(found, expected) {
            return fits.then_some(()).ok_or(Mismatch);
        }
        let mut by = |rule, apply: &dyn std::ops::Fn(&mut Self) -> Subtyping| {
            self.step(rule, question.span, |cx| {
                cx.describe_step(|step| step.judgement = Judgement::Subtype(found.clone(), expected.clone()));
                cx.with_local_facts(apply)
            })
        };
        match (found.kind(), expected.kind()) {
            (Error, _) | (_, Error) => self.after_error(),
            (Nat, Nat) | (Int, Int) | (Float, Float) | (Bool, Bool) | (Str, Str) => Ok(()),
            // If the `Nat` is a literal's, the whole check starts again with that literal an `Int`.
            (Nat, Int) => self.signs.revise(found).then_some(()).ok_or(Mismatch),
            (Int, Nat) => self.signs.revise(expected).then_some(()).ok_or(Mismatch),
            (Float, Nat | Int) | (Nat | Int, Float) => {
                self.signs.note_float();
                Err(Mismatch)
            }
            (Hole(_), _) | (_, Hole(_)) => self.relate_holes(found, expected).then_some(()).ok_or(Mismatch),
            (Var(a), Var(b)) if a == b => Ok(()),
            (_, Forall(binders, body)) => {
                by(Rule::SubForallRight, &|cx| cx.forall_right(found, binders, body, question))
            }
            (_, Exists(binders, body)) => {
                by(Rule::SubExistsRight, &|cx| cx.exists_right(found, binders, body, question))
            }
            (Exists(..), _) => by(Rule::SubExistsLeft, &|cx| cx.exists_left(found, expected, question)),
            (Forall(binders, body), _) => {
                by(Rule::SubForallLeft, &|cx| cx.forall_left(binders, body, expected, question))
            }
            (Nm(a), Nm(b)) => by(Rule::SubName, &|cx| cx.sub_name(a, b, question)),
            (NmFn(a), NmFn(b)) => by(Rule::SubNameFunction, &|cx| cx.sub_name_function(a, b, question)),
            (Tuple(a), Tuple(b)) if a.is_empty() && b.is_empty() => Ok(()),
            (Tuple(a), Tuple(b)) if a.len() == b.len() => by(Rule::SubTuple, &|cx| cx.sub_tuple(a, b, question)),
            (Sum(a, b), Sum(c, d)) => by(Rule::SubSum, &|cx| cx.sub_sum([a, b], [c, d], question)),
            (Vec(a), Vec(b)) => by(Rule::SubVector, &|cx| cx.sub_vector(a, b, question)),
            (Data { id, args, .. }, Data { id: other, args: theirs, .. }) if id == other => {
                by(Rule::SubData, &|cx| cx.sub_data(*id, args, theirs, question))
            }
            (Ref { .. }, Ref { .. }) => by(Rule::SubRef, &|cx| cx.sub_ref(found, expected, question)),
            (Thk { .. }, Thk { .. }) => by(Rule::SubThunk, &|cx| cx.sub_thunk(found, expected, question)),
            (Fn(a), Fn(b)) if a.params.len() == b.params.len() => {
                by(Rule::SubFunction, &|cx| cx.sub_function(a, b, question))
            }
            _ => Err(Mismatch),
        }
    }

    /// The error type fits everything, so that one mistake gets one message. If nothing has been
    /// reported, it fits nothing.
    fn after_error(&self) -> Subtyping {
        if self.has_failed() { Ok(()) } else { Err(Mismatch) }
    }

    fn require(&mut self, goal: Prop, question: &Question<'_>) {
        let reason = Reason::Subtype { found: question.found.clone(), expected: question.expected.clone() };
        self.prove(goal, question.span, reason);
    }

    /// ```text
    /// prove X <= Y
    /// --------------
    /// Nm[X] <: Nm[Y]
    /// ```
    fn sub_name(&mut self, found: &Index, expected: &Index, question: &Question<'_>) -> Subtyping {
        if found != expected && !found.is_empty() {
            let expected = self.relevant_part(expected, found);
            self.require(Prop::Subset(found.clone(), expected), question);
        }
        Ok(())
    }

    /// ```text
    /// prove F == G
    /// ------------------
    /// NmFn[F] <: NmFn[G]
    /// ```
    fn sub_name_function(&mut self, found: &Index, expected: &Index, question: &Question<'_>) -> Subtyping {
        if found != expected {
            self.require(Prop::Equal(found.clone(), expected.clone()), question);
        }
        Ok(())
    }

    /// ```text
    /// A1 <: B1  …  An <: Bn
    /// --------------------------
    /// (A1, …, An) <: (B1, …, Bn)
    /// ```
    fn sub_tuple(&mut self, found: &[Type], expected: &[Type], question: &Question<'_>) -> Subtyping {
        found.iter().zip(expected).try_for_each(|(a, b)| self.relate(a, b, question))
    }

    /// ```text
    /// A1 <: B1    A2 <: B2
    /// --------------------
    ///  A1 + A2 <: B1 + B2
    /// ```
    fn sub_sum(&mut self, found: [&Type; 2], expected: [&Type; 2], question: &Question<'_>) -> Subtyping {
        self.relate(found[0], expected[0], question)?;
        self.relate(found[1], expected[1], question)
    }

    /// ```text
    ///      A <: B
    /// ----------------
    /// Vec[A] <: Vec[B]
    /// ```
    fn sub_vector(&mut self, found: &Type, expected: &Type, question: &Question<'_>) -> Subtyping {
        self.relate(found, expected, question)
    }

    /// ```text
    /// prove X <= Y for sets    prove i == j for other indices    A, B related by their variance
    /// -----------------------------------------------------------------------------------------
    ///                               D[X, i, A] <: D[Y, j, B]
    /// ```
    fn sub_data(&mut self, id: ItemId, found: &[Arg], expected: &[Arg], question: &Question<'_>) -> Subtyping {
        let variances = self.variances.data(id);
        if found.len() != variances.len() || expected.len() != variances.len() {
            return Err(Mismatch);
        }
        for ((a, b), variance) in found.iter().zip(expected).zip(variances) {
            match (a, b) {
                (Arg::Index(a), Arg::Index(b)) if a.is_set() => self.sub_name(a, b, question)?,
                (Arg::Index(a), Arg::Index(b)) => self.sub_name_function(a, b, question)?,
                (Arg::Type(a), Arg::Type(b)) => {
                    if variance.positive {
                        self.relate(a, b, question)?;
                    }
                    if variance.negative {
                        self.relate(b, a, question)?;
                    }
                }
                _ => return Err(Mismatch),
            }
        }
        Ok(())
    }

    /// Checked code never changes a cell, so its contents are covariant.
    ///
    /// ```text
    /// prove P <= Q    A <: B
    /// ----------------------
    /// Ref[P](A) <: Ref[Q](B)
    /// ```
    fn sub_ref(&mut self, found: &Type, expected: &Type, question: &Question<'_>) -> Subtyping {
        let (TypeKind::Ref { pointer, contents }, TypeKind::Ref { pointer: wanted, contents: wanted_contents }) =
            (found.kind(), expected.kind())
        else {
            return Err(Mismatch);
        };
        self.sub_pointer(pointer, wanted, question)?;
        self.relate(contents, wanted_contents, question)
    }

    /// ```text
    /// prove P <= Q    A <: B    ε1 <: ε2
    /// ----------------------------------
    /// Thk[P](A ! ε1) <: Thk[Q](B ! ε2)
    /// ```
    fn sub_thunk(&mut self, found: &Type, expected: &Type, question: &Question<'_>) -> Subtyping {
        let (
            TypeKind::Thk { pointer, result, effects },
            TypeKind::Thk { pointer: wanted, result: wanted_result, effects: allowed },
        ) = (found.kind(), expected.kind())
        else {
            return Err(Mismatch);
        };
        self.sub_pointer(pointer, wanted, question)?;
        self.subeffects(effects, allowed, question.span, &AllowedBy::Type(expected.clone()));
        self.relate(result, wanted_result, question)
    }

    fn sub_pointer(&mut self, found: &Option<Index>, expected: &Option<Index>, question: &Question<'_>) -> Subtyping {
        match (found, expected) {
            (_, None) => {}
            (Some(found), Some(expected)) => self.sub_name(found, expected, question)?,
            (None, Some(_)) => {
                let reason =
                    Reason::UntrackedPointer { found: question.found.clone(), expected: question.expected.clone() };
                self.prove(falsehood(), question.span, reason);
            }
        }
        Ok(())
    }

    /// ```text
    /// here, injective(here), b, Q ⊢   prove P[I/a]    A2 <: A1[I/a]    B1[I/a] <: B2    ε1[I/a] <: ε2
    /// -----------------------------------------------------------------------------------------------
    ///               fn[a where P](A1) -> B1 ! ε1  <:  fn[b where Q](A2) -> B2 ! ε2
    /// ```
    fn sub_function(&mut self, found: &FnType, expected: &FnType, question: &Question<'_>) -> Subtyping {
        let wanted = Subst::default().function(expected);
        self.enter_function(&wanted, Origin::Named);
        let mut inference = Inference::new(self.variances, &found.binders, &[]);
        inference.opening.bind_index(&found.here, wanted.here.index());
        let mut given = Vec::new();
        for (param, argument) in found.params.iter().zip(&wanted.params) {
            let is_packed = matches!(param.kind(), TypeKind::Exists(..));
            given.push(if is_packed { argument.clone() } else { self.open_existentials(argument, question.span) });
        }
        inference
            .opening
            .types(&found.params)
            .iter()
            .zip(&given)
            .for_each(|(param, ty)| inference.match_argument(param, ty));
        if renaming_between(&found.binders, &wanted.binders).is_some() {
            inference.fall_back_on(&wanted.binders.vars);
        }
        inference.match_expected(&inference.opening.ty(&found.result), &wanted.result);
        // The parameters, result and effects are packed as one type, so that they are instantiated together.
        let signature = TypeKind::Tuple(found.params.iter().chain([&found.result]).cloned().collect()).into();
        let whole = TypeKind::Thk { pointer: None, result: signature, effects: found.effects.clone() }.into();
        let owner = UseSite { description: "this function", explicit_form: Some("f"), span: question.span };
        let instance = self.eliminate(inference, &found.binders, &whole, owner);
        let (signature, effects) = match instance.kind() {
            TypeKind::Thk { result, effects, .. } => (result, effects),
            TypeKind::Error if self.has_failed() => return Ok(()),
            _ => return Err(Mismatch),
        };
        let TypeKind::Tuple(signature) = signature.kind() else { return Err(Mismatch) };
        let Some((result, params)) = signature.split_last().filter(|(_, params)| params.len() == given.len()) else {
            return Err(Mismatch);
        };
        given.iter().zip(params).try_for_each(|(argument, param)| self.relate(argument, param, question))?;
        self.subeffects(effects, &wanted.effects, question.span, &AllowedBy::Type(Type::from(expected.clone())));
        self.relate(result, &wanted.result, question)
    }

    /// ```text
    /// a, P ⊢ A <: B
    /// --------------------------
    /// exists[a where P] A <: B
    /// ```
    fn exists_left(&mut self, found: &Type, expected: &Type, question: &Question<'_>) -> Subtyping {
        let found = self.open_existentials(found, question.span);
        self.relate(&found, expected, question)
    }

    /// Existentials on the left are opened first, so that the witnesses may mention their variables.
    ///
    /// ```text
    /// A <: B[I/b]    prove Q[I/b]
    /// ---------------------------
    /// A <: exists[b where Q] B
    /// ```
    fn exists_right(&mut self, found: &Type, binders: &Binders, body: &Type, question: &Question<'_>) -> Subtyping {
        let mut inference = Inference::new(self.variances, binders, &[]);
        let found = match found.kind() {
            TypeKind::Exists(theirs, inner) if renaming_between(theirs, binders).is_some() => {
                let mark = self.facts.clone();
                let inner = self.skolemize_all(theirs, &[], question.span).ty(inner);
                inference.fall_back_on(&self.facts.binders_since(&mark).vars);
                inner
            }
            _ => found.clone(),
        };
        let found = match (found.kind(), body.kind()) {
            (TypeKind::Exists(theirs, _), TypeKind::Exists(next, _)) if renaming_between(theirs, next).is_some() => {
                found
            }
            _ => self.open_existentials(&found, question.span),
        };
        inference.match_argument(&inference.opening.ty(body), &found);
        inference.fall_back_on_scope(&self.here);
        let owner = UseSite { description: "this existential", explicit_form: Some("pack"), span: question.span };
        let body = self.eliminate(inference, binders, body, owner);
        self.relate(&found, &body, question)
    }

    /// ```text
    /// A[I/a] <: B    prove P[I/a]
    /// ---------------------------
    /// forall[a where P] A <: B
    /// ```
    fn forall_left(&mut self, binders: &Binders, body: &Type, expected: &Type, question: &Question<'_>) -> Subtyping {
        let instance = match polymorphic_function(binders, body) {
            Some(function) => Type::from(function),
            None => {
                let mut inference = Inference::new(self.variances, binders, &[]);
                inference.match_expected(&inference.opening.ty(body), expected);
                let owner = UseSite { description: "this `forall`", explicit_form: Some("value"), span: question.span };
                self.eliminate(inference, binders, body, owner)
            }
        };
        self.relate(&instance, expected, question)
    }

    /// ```text
    /// b, Q ⊢ A <: B
    /// ------------------------
    /// A <: forall[b where Q] B
    /// ```
    fn forall_right(&mut self, found: &Type, binders: &Binders, body: &Type, question: &Question<'_>) -> Subtyping {
        let body = self.skolemize_all(binders, &[], question.span).ty(body);
        self.relate(found, &body, question)
    }
}

/// Advice for the mismatches that newcomers meet most.
fn conversion(found: &Type, expected: &Type) -> Option<&'static str> {
    match (found.kind(), expected.kind()) {
        (TypeKind::Ref { .. }, TypeKind::Thk { .. }) | (TypeKind::Thk { .. }, TypeKind::Ref { .. }) => None,
        (TypeKind::Ref { .. }, TypeKind::Ref { .. }) | (TypeKind::Thk { .. }, TypeKind::Thk { .. }) => None,
        (TypeKind::Ref { .. }, _) => Some("`get(…)` reads a cell"),
        (TypeKind::Thk { .. }, _) => Some("`force(…)` runs a thunk"),
        (_, TypeKind::Ref { .. }) => Some("`ref[name](…)` puts a value in a cell"),
        (TypeKind::Nat, TypeKind::Int) => Some("`to_int(…)` converts a `Nat`"),
        (TypeKind::Int, TypeKind::Nat) => Some("`to_nat(…)` converts an `Int` that is not negative"),
        (TypeKind::Nat | TypeKind::Int, TypeKind::Float) => {
            Some("`to_float(…)` converts a whole number; a `Float` literal has a point, as in `2.0`")
        }
        (TypeKind::Float, TypeKind::Nat | TypeKind::Int) => {
            Some("`to_nat(…)` and `to_int(…)` drop a fraction, and `to_float(…)` converts a whole number")
        }
        (TypeKind::Nat | TypeKind::Int | TypeKind::Float | TypeKind::Bool, TypeKind::Str) => {
            Some("`to_string(…)` makes a string of it")
        }
        (TypeKind::Str, TypeKind::Nat | TypeKind::Int | TypeKind::Float) => {
            Some("`std::text` has `parse_nat`, `parse_int` and `parse_float`")
        }
        (TypeKind::Str, TypeKind::Vec(_)) => {
            Some("`chars(…)` gives a string's characters, and `std::text` has `length` and `substring`")
        }
        (TypeKind::Vec(_), TypeKind::Str) => Some("`std::text` has `join` for strings, and `std::vec` has `append`"),
        (TypeKind::Tuple(parts), _) if parts.is_empty() => {
            Some("a block's value is its last expression, with no `;` after it")
        }
        (_, TypeKind::Tuple(parts)) if parts.is_empty() => {
            Some("a `;` discards a value; to return it, write the result type after `->`")
        }
        _ => None,
    }
}

//! Types that nothing has determined yet, such as the elements of `[]`.
//!
//! In checked code a hole is the empty type, which is below every other. The editor can `set` a
//! cell, so there a hole becomes the first type that it meets. Either way, one that never meets a
//! type is an error.

use std::borrow::Cow;

use fungi_frontend::core::{Part, Rewrite, Type, TypeKind};
use fungi_frontend::{Code, Diagnostic, Span};
use fungi_index::Index;

use crate::context::{Cx, error_type};

pub struct Hole {
    /// What to report if it stays undetermined.
    error: Option<Diagnostic>,
    is_constrained: bool,
    solution: Option<Type>,
}

struct Filling<'a>(&'a [Hole]);

impl Rewrite for Filling<'_> {
    fn index(&self, index: &Index) -> Index {
        index.clone()
    }

    fn replace(&self, ty: &Type) -> Option<Type> {
        match ty.kind() {
            TypeKind::Hole(hole) => self.0[*hole as usize].solution.as_ref().map(|solution| self.ty(solution)),
            _ => (!ty.has_hole()).then(|| ty.clone()),
        }
    }
}

fn holds_hole(ty: &Type, hole: u32) -> bool {
    let mut found = matches!(ty.kind(), TypeKind::Hole(other) if *other == hole);
    ty.kind().visit(&mut |part| found = found || matches!(part, Part::Type(inner) if holds_hole(inner, hole)));
    found
}

impl Cx<'_> {
    pub fn hole(&mut self, span: Span, what: &str, help: String) -> Type {
        let error = Diagnostic::new(Code::CannotInfer, span, format!("cannot infer {what}")).help(help);
        self.holes.push(Hole { error: Some(error), is_constrained: false, solution: None });
        TypeKind::Hole(self.holes.len() as u32 - 1).into()
    }

    /// The type of a computation that cannot finish, which need not meet another.
    pub fn impossible(&mut self, span: Span) -> Type {
        let ty = self.hole(span, "the type of this", "annotate it, as in `(… : T)`".to_owned());
        self.holes.last_mut().into_iter().for_each(|hole| hole.is_constrained = true);
        ty
    }

    pub fn fill_holes(&self, ty: Type) -> Type {
        if self.erased { Filling(&self.holes).ty(&ty) } else { ty }
    }

    /// The same without touching a reference count, for the rules that every term and type goes through.
    pub fn filled<'t>(&self, ty: &'t Type) -> Cow<'t, Type> {
        if self.erased { Cow::Owned(Filling(&self.holes).ty(ty)) } else { Cow::Borrowed(ty) }
    }

    /// Relates two types of which at least one is an unfilled hole, and says whether they fit.
    pub fn relate_holes(&mut self, found: &Type, expected: &Type) -> bool {
        let (hole, other, is_below) = match (found.kind(), expected.kind()) {
            (TypeKind::Hole(a), TypeKind::Hole(b)) if a == b => return true,
            (TypeKind::Hole(hole), _) => (*hole, expected, true),
            (_, TypeKind::Hole(hole)) => (*hole, found, false),
            _ => return false,
        };
        if self.erased {
            let other = self.fill_holes(other.clone());
            if other.is_too_large() || holds_hole(&other, hole) {
                return false;
            }
            self.holes[hole as usize].solution = Some(other);
        } else if !is_below {
            self.hole_error(hole);
        }
        self.holes[hole as usize].is_constrained = true;
        true
    }

    /// Reports a hole whose type is needed now.
    pub fn hole_error(&mut self, hole: u32) -> Type {
        self.holes[hole as usize].error.take().map_or_else(error_type, |error| self.error(error))
    }

    /// Lets the holes that met no type stay the empty type.
    pub fn leave_holes_empty(&mut self) {
        self.holes.iter_mut().for_each(|hole| hole.is_constrained = true);
    }

    /// Reports only the first hole that met no type, since one annotation may settle several. After
    /// another error it reports none, since errors leave holes behind.
    pub fn report_holes(&mut self) {
        if let Some(hole) = self.holes.iter().position(|hole| !hole.is_constrained).filter(|_| !self.has_failed()) {
            self.hole_error(hole as u32);
        }
    }
}

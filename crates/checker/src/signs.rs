//! Finds the literals that were taken for a `Nat` too early.
//!
//! A literal with no expected type is a `Nat`. If that very `Nat` later meets an `Int`, as the `0` of
//! `fold(ints, 0, fn(sum, i) => sum + i)` does, the item is checked again with the literal an `Int`.
//! So an item that fits with `Nat`s keeps them.
//!
//! Likewise `-`, `to_int` and `to_nat` first expect an integer, which guides the inference of their
//! operand. If a `Float` meets an integer type, the item is checked again with those operands inferred.

use fungi_frontend::core::{TermId, Type, TypeKind};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

/// How often one item is checked again. Each time revises all the literals that it can.
const MAX_REVISIONS: usize = 8;

#[derive(Default)]
pub struct Signs {
    revisions: usize,
    /// The literals that earlier checks found to be `Int`s.
    signed: FxHashSet<TermId>,
    /// The guesses that may still be revised, by the address of their type. Rewriting and joining
    /// types keep each `Nat`'s allocation, and holding it here keeps the address from being reused.
    guesses: IndexMap<usize, (Type, TermId), FxBuildHasher>,
    wrong: Vec<TermId>,
    /// Whether an earlier check met a `Float` where an integer was expected, and whether this one has.
    expects_floats: bool,
    has_met_float: bool,
}

fn address(ty: &Type) -> usize {
    std::ptr::from_ref(ty.kind()).addr()
}

impl Signs {
    /// The type of an unsigned literal of which no numeric type is expected.
    pub fn guess(&mut self, literal: TermId) -> Type {
        if self.signed.contains(&literal) {
            return TypeKind::Int.into();
        }
        let nat = Type::from(TypeKind::Nat);
        if self.revisions < MAX_REVISIONS {
            self.guesses.insert(address(&nat), (nat.clone(), literal));
        }
        nat
    }

    pub fn mark(&self) -> usize {
        self.guesses.len()
    }

    /// Makes the guesses since `mark` final.
    pub fn settle(&mut self, mark: usize) {
        self.guesses.truncate(mark);
    }

    /// Whether `nat`, which has met an `Int`, is only a guess. If so, the current check is void.
    pub fn revise(&mut self, nat: &Type) -> bool {
        self.guesses.get(&address(nat)).map(|(_, literal)| self.wrong.push(*literal)).is_some()
    }

    pub fn note_float(&mut self) {
        self.has_met_float = true;
    }

    pub fn expects_floats(&self) -> bool {
        self.expects_floats
    }

    /// The signs for another check, if this one is void.
    pub fn revised(mut self) -> Option<Signs> {
        let expects_floats = self.expects_floats || self.has_met_float;
        if self.wrong.is_empty() && expects_floats == self.expects_floats {
            return None;
        }
        self.signed.extend(self.wrong);
        Some(Signs { revisions: self.revisions + 1, signed: self.signed, expects_floats, ..Signs::default() })
    }
}

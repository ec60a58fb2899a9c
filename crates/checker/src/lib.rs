//! Bidirectional typing of the Fungi core.
//!
//! The checker is syntactic. It never asks a solver anything: it yields [`Obligation`]s, and an
//! item is verified when it has no diagnostics and every obligation is proved.
//!
//! In the rules quoted in doc comments, `e <= A` checks `e` against `A`, `e => A` synthesizes `A`,
//! `A <: B` is subtyping, `! ε` gives a computation's effects, and `prove P` emits an obligation.
//! One function serves both directions of a rule: it takes an expected type in which `_` marks
//! what is not known, so that synthesis is checking against `_`.

mod arguments;
mod context;
mod derivation;
mod discrimination_tree;
mod exhaustive;
mod facts;
mod holes;
mod infer;
mod obligation;
mod outline;
mod overlap;
mod persistent_stack;
mod rules;
mod scoping;
mod sharing;
mod signs;
mod variance;
mod write_sets;

use fungi_frontend::core::{ItemId, Local, TermId, TermTypes};
use fungi_frontend::{Code, Diagnostic, Program};
use fungi_index::{Var, VarSet};
use rustc_hash::FxHashMap;

use context::Cx;

pub use arguments::Environment;
pub use derivation::{Judgement, Rule, Step, StepId};
pub use facts::{Fact, Facts, Origin};
pub use infer::widen;
pub use obligation::{AllowedBy, Cause, Mode, Obligation, Reason, Site};
pub use outline::{Changes, Outline};
pub use persistent_stack::PersistentStack;
pub use write_sets::{KnownClauses, infer_writes, needed_writes};

/// Checks the items of one program, in any order and from any thread.
pub struct Checker<'p> {
    program: &'p Program,
    variances: variance::Variances,
    keeps_derivations: bool,
}

/// What checking one item yields. The frontend's diagnostics are not repeated here.
#[derive(Debug, Default)]
pub struct Checked {
    pub diagnostics: Vec<Diagnostic>,
    /// Set when an annotation uses a broken item, to that item's code.
    pub inherited: Option<Code>,
    pub obligations: Vec<Obligation>,
    /// Each step comes before its premises.
    pub derivation: Vec<Step>,
    pub term_types: TermTypes,
    /// Of each closure and thunk.
    pub environments: FxHashMap<TermId, Environment>,
    /// For an index variable, the first program variable whose type mentions it.
    pub holders: FxHashMap<Var, Local>,
}

impl<'p> Checker<'p> {
    pub fn new(program: &'p Program) -> Checker<'p> {
        Checker { program, variances: variance::Variances::of(program), keeps_derivations: true }
    }

    /// Leaves each [`Checked::derivation`] empty, which is faster.
    pub fn without_derivations(program: &'p Program) -> Checker<'p> {
        Checker { keeps_derivations: false, ..Checker::new(program) }
    }

    pub fn check(&self, item: ItemId) -> Checked {
        let (exact, _) = self.check_with(item, false);
        if sharing::is_past_a_limit(&exact) {
            return self.check_with(item, true).0;
        }
        if !sharing::gains_by_abbreviation(&exact) {
            return exact;
        }
        let (short, abbreviations) = self.check_with(item, true);
        if sharing::loses_by_abbreviation(&short, &abbreviations) { exact } else { short }
    }

    /// Also gives the variables that abbreviate sets.
    fn check_with(&self, item: ItemId, abbreviates: bool) -> (Checked, VarSet) {
        let (mut cx, ()) = Cx::until_signs_hold(self.program, &self.variances, |cx| {
            (cx.abbreviates, cx.keeps_derivation) = (abbreviates, self.keeps_derivations);
            cx.item(self.program.item(item));
        });
        let abbreviations = std::mem::take(&mut cx.abbreviations);
        (cx.finish(), abbreviations)
    }
}

//! Decides entailments between Fungi indices. `docs/solver.md` describes the method.
//!
//! An entailment is split into set constraints, which egg normalizes. Each set is read as a union of
//! comprehensions, and each constraint becomes Horn clauses about names. Ground instances of the
//! clauses make up the SMT queries that go to Z3.
//!
//! Invariants:
//! - Every assertion of a proving query is true of any counterexample, so `unsat` is a proof.
//!   Heuristics only choose which true assertions to make.
//! - Nothing on the way to a counterexample is trusted: the evaluator confirms the result against
//!   the entailment as it was given.
//! - Hash maps are for look-up only. Whatever is iterated keeps its order of insertion.

mod assumption;
mod backend;
mod candidates;
mod comprehension;
mod constraint;
mod contexts;
mod counterexample;
mod encode;
mod eval;
pub mod evidence;
mod horn;
mod lemmas;
mod memory;
mod normalize;
mod outcome;
mod prepare;
mod prove;
mod refute;
mod schedule;
mod session;
pub mod smt;
mod star;
mod structural;
mod vacuity;
mod walk;

pub use backend::{warm_up, z3_version};
pub use contexts::prepare_contexts;
pub use counterexample::Counterexample;
pub use outcome::{GiveUp, Limits, Outcome, Proof, Step};
pub use schedule::decide;
pub use vacuity::is_impossible;

type OrderedSet<T> = indexmap::IndexSet<T, rustc_hash::FxBuildHasher>;
type OrderedMap<K, V> = indexmap::IndexMap<K, V, rustc_hash::FxBuildHasher>;

//! The verifier's verdicts against real runs. `docs/soundness.md` describes the properties.

mod bugs;
mod campaign;
#[path = "../support/clauses.rs"]
mod clauses;
mod dice;
mod generate;
mod mutate;
mod oracle;
mod programs;
mod reach;
mod self_test;
mod shrink;
#[path = "../support/mod.rs"]
mod support;
mod text;
mod verdict;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

//! Verifying and running within one warm process.

mod support;

use criterion::{BatchSize, Criterion, criterion_group, criterion_main};
use fungi_verify::{Module, Session};
use support::{Rooted, edits};

fn verifying(criterion: &mut Criterion) {
    for program in [
        "examples/dedup",
        "benches/programs/list",
        "benches/programs/trie",
        "benches/programs/seq_max",
        "benches/programs/seq_filter",
        "std/seq",
    ] {
        criterion.bench_function(&format!("verify {program}"), |bench| {
            bench.iter(|| Module::load(format!("{program}.fgi")).expect("it verifies"))
        });
    }
}

fn running(criterion: &mut Criterion) {
    let module = support::runs();
    for function in ["increment", "dedup"] {
        let fresh = || Rooted::new(Session::new(&module), "list", function, 10_000);
        criterion.bench_function(&format!("first run of {function} on 10,000"), |bench| {
            bench.iter_batched_ref(fresh, Rooted::force, BatchSize::LargeInput)
        });
    }
    let (mut sum, mut edits) = (Rooted::sum(Session::new(&module), 100_000), edits(100_000));
    sum.force();
    criterion.bench_function("one edit under a sum of 100,000", |bench| {
        bench.iter(|| {
            edits.next().into_iter().for_each(|(position, value)| sum.replace(position, value));
            sum.force()
        });
    });
}

criterion_group! { name = benches; config = Criterion::default().sample_size(20); targets = verifying, running }
criterion_main!(benches);

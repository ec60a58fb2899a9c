//! Verifying and running within one warm process. With the argument `positions`, it counts thunks instead.

mod support;

use criterion::{BatchSize, Criterion, criterion_group};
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

const COLLECTING: &str = "
    import std::list;
    import std::seq;
    import std::trie;
    fn sort[X](seq: Seq[X, Nat]) -> List[X, Nat] writes _ { seq::sort(seq, fn(a, b) => a <= b) }
    fn to_set[X](seq: Seq[X, Nat]) -> Set[Nat] writes _ { seq::to_set(seq) }
    editor fn scattered(length: Nat) -> Seq[_, Nat] {
        let seq = seq::from_vec(@input, range(0, length));
        for at in range(0, length) { seq::replace(seq, at, hash(at + 777_777)) }
        seq
    }
    editor fn remove_at(seq: Seq[_, Nat], at: Nat) { seq::remove(seq, at) }
    editor fn insert_at(seq: Seq[_, Nat], at: Nat) { seq::insert(seq, at, @new.name_of(at), hash(at + 777_777)) }
";

/// Removes the element at each position in turn, and puts its value back under a new name.
fn thunks_at_every_position() {
    const LENGTH: u64 = 10_000;
    let module = Module::from_source("collecting.fgi", COLLECTING).expect("it verifies");
    for function in ["to_set", "sort"] {
        let mut session = Session::new(&module);
        let input = session.call("scattered", [LENGTH.into()]).expect("it builds");
        let root = session.root("root", function, [input.clone()]).expect("the function exists");
        let demand = |session: &mut Session| {
            session.force(&root).expect("the run succeeds");
            session.last_demand().expect("a root was forced").run.len()
        };
        let first = demand(&mut session);
        let mut counts = Vec::new();
        for at in 0..LENGTH {
            for edit in ["remove_at", "insert_at"] {
                session.call(edit, [input.clone(), at.into()]).expect("the position exists");
                counts.push(demand(&mut session));
            }
        }
        let (mean, worst) =
            (counts.iter().sum::<usize>() as f64 / counts.len() as f64, counts.iter().max().unwrap_or(&0));
        println!("{function}: {first} thunks at first; for one edit, {mean:.0} on average and {worst} at worst");
    }
}

criterion_group! { name = benches; config = Criterion::default().sample_size(20); targets = verifying, running }

fn main() {
    if std::env::args().any(|argument| argument == "positions") {
        thunks_at_every_position();
    } else {
        benches();
        Criterion::default().configure_from_args().final_summary();
    }
}

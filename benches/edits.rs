//! What one edit costs as the input grows, with default settings: `cargo bench --bench edits`.

mod support;

use fungi_verify::{Module, Name, Session, Value};
use support::measure::median_time;
use support::{Rooted, edits};

const SIZES: [u64; 3] = [10_000, 100_000, 1_000_000];
const EDITS: usize = 1_001;

/// The arguments of an edit after the input, from a position and a number that no other edit has.
type Arguments = fn(u64, u64) -> Vec<Value>;

fn fresh(number: u64) -> Value {
    Name::pair("new", number).into()
}

/// The median time of an edit and the demand after it, in microseconds.
fn cost(rooted: &mut Rooted, size: u64, function: &str, arguments: Arguments) -> f64 {
    rooted.force();
    let mut edits = edits(size);
    let time = median_time(EDITS, || {
        let (position, number) = edits.next().expect("they never end");
        let args = [rooted.input.clone()].into_iter().chain(arguments(position, number));
        rooted.session.call(function, args).expect("the edit is possible");
        rooted.force();
    });
    time.as_secs_f64() * 1e6
}

fn main() {
    let (library, own) = (support::runs(), Module::load("benches/programs/tree.fgi").expect("it verifies"));
    println!("| Elements | Replace | Insert | Remove | Add to a user's tree |\n|---|---|---|---|---|");
    for size in SIZES {
        let mut sum = Rooted::sum(Session::new(&library), size);
        let replace = cost(&mut sum, size, "seq::replace", |at, number| vec![at.into(), number.into()]);
        let insert = cost(&mut sum, size, "seq::insert", |at, number| vec![at.into(), fresh(number), number.into()]);
        let remove = cost(&mut sum, size, "seq::remove", |at, _| vec![at.into()]);
        drop(sum);

        let mut session = Session::new(&own);
        let input = session.call("tree", [size.into()]).expect("it builds");
        let root = session.root("root", "total", [input.clone()]).expect("the function exists");
        let graft =
            cost(&mut Rooted { session, input, root }, size, "graft", |at, number| vec![at.into(), fresh(number)]);
        println!("| {size} | {replace:.0} µs | {insert:.0} µs | {remove:.0} µs | {graft:.0} µs |");
    }
}

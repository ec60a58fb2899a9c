//! The time from an edit to its diagnostics in a file of 10,000 lines: `cargo bench --bench editor`.

#[path = "../tests/lsp/editor.rs"]
mod editor;

use std::time::{Duration, Instant};

use editor::{Editor, range_of};

const LINES: usize = 10_000;
const EDITS: usize = 40;
const FILE: &str = "large.fgi";

/// `_N` becomes each copy's number, so that it has names and tags of its own.
const FUNCTIONS: &str = "\
/// Splits a list, with a thunk and a cell for each element.
fn split_N[X](list: List[X, Nat], pivot: Nat) -> (List[X, Nat], List[X, Nat])
    writes @call_N.X ^ @cell_N.X ^ @low_N ^ @high_N
{
    match get(list) {
        Nil => (ref[@low_N](Nil), ref[@high_N](Nil)),
        Cons(x, value, rest) => {
            let (low, high) = memo[@call_N.x] { split_N(rest, pivot) };
            if value < pivot {
                (ref[@cell_N.x](Cons(x, value, low)), high)
            } else {
                (low, ref[@cell_N.x](Cons(x, value, high)))
            }
        }
    }
}

fn pair_N[X](x: Nm[X], value: Nat) -> (Ref(Nat), Ref(Nat)) writes {@left_N, @right_N}.X {
    let left = ref[@left_N.x](value);
    let right = ref[@right_N.x](value + 1);
    (left, right)
}

";

fn main() {
    let copies = LINES.div_ceil(FUNCTIONS.lines().count());
    let copy = |number: usize| FUNCTIONS.replace("_N", &format!("_{number}"));
    let text: String = std::iter::once("import std::list;\n\n".to_owned()).chain((0..copies).map(copy)).collect();
    let mut editor = Editor::start();
    let opened = Instant::now();
    editor.open(FILE, &text);
    assert_eq!(editor.codes(FILE), [""; 0]);
    println!("{} lines: first diagnostics after {:.0?}", text.lines().count(), opened.elapsed());

    let mut times: Vec<Duration> = Vec::new();
    // Each function gets a clash that the server has not seen, and then loses it.
    for number in (0..EDITS / 2).map(|round| round * copies / (EDITS / 2)) {
        let range = range_of(&text, &format!("ref[‹@right_{number}›.x]"));
        for (tag, codes) in [(format!("@left_{number} "), &["name-clash"][..]), (format!("@right_{number}"), &[])] {
            let edited = Instant::now();
            editor.edit(FILE, range.clone(), &tag);
            assert_eq!(editor.codes(FILE), codes);
            times.push(edited.elapsed());
        }
    }
    times.sort();
    println!("{EDITS} edits: median {:.1?}, worst {:.1?}", times[EDITS / 2], times[EDITS - 1]);
}

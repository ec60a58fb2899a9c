//! The time from an edit to its diagnostics in a file of 10,000 lines: `cargo bench --bench editor`.

#[path = "../tests/lsp/editor.rs"]
mod editor;

use std::time::{Duration, Instant};

use editor::{Editor, range_of};
use serde_json::{Value, json};

const LINES: usize = 10_000;
const EDITS: usize = 40;
const FILE: &str = "large.fgi";

/// Each is typed on a blank line of its own, one key at a time.
const NEW_ITEMS: [(&str, &str); 3] = [
    ("function", "fn new() writes _ { ref[@new](0); }"),
    ("definition", "idxtm New(X) = @new.X;"),
    ("import", "import std::seq;"),
];

const HEADER: &str = "\n\n\nimport std::list;\ntype Value = Nat;\n\n";

/// `_N` becomes each copy's number, so that it has names and tags of its own.
const FUNCTIONS: &str = "\
/// Splits a list, with a thunk and a cell for each element.
fn split_N[X](list: List[X, Nat], pivot: Value) -> (List[X, Nat], List[X, Nat])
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

fn pair_N[X](x: Nm[X], value: Value) -> (Ref(Nat), Ref(Nat)) writes {@left_N, @right_N}.X {
    let left = ref[@left_N.x](value);
    let right = ref[@right_N.x](value + 1);
    (left, right)
}

";

const CALLEE: &str = "fn put[X](x: Nm[X]) writes _ { ref[@put.x](0); }\n";

/// It clashes with [`CALLEE`] once that takes one of its tags.
const CALLER: &str = "\
fn caller_N[X](x: Nm[X]) writes _ {
    scope[@scope_N] { put(x); ref[@a.x](0); ref[@b.x](0); ref[@c.x](0); };
}
";

/// What `examples/dedup.fgi` declares, and its tags.
const EXAMPLES_NAMES: &str = "List ListNode Nil Cons Trie Emp Node TrieNode Leaf Bin Zero Succ Gte Insert Dedup \
    children holds insrec insert dedup t dd r";

fn main() {
    let inferred = |line: &str| match line.split_once("writes ") {
        Some((before, rest)) => format!("{before}writes _{}\n", if rest.ends_with('{') { " {" } else { "" }),
        None => format!("{line}\n"),
    };
    measure("written clauses", FUNCTIONS);
    measure("`writes _`", &FUNCTIONS.lines().map(inferred).collect::<String>());
    measure_mistakes();
    measure_wide_clashes();
}

/// The header and copies of `functions`, and the number of copies.
fn large_file(functions: &str) -> (String, usize) {
    let copies = LINES.div_ceil(functions.lines().count());
    let copy = |number: usize| functions.replace("_N", &format!("_{number}"));
    (std::iter::once(HEADER.to_owned()).chain((0..copies).map(copy)).collect(), copies)
}

/// Each copy gets a clash of its own that the server has not seen, and then loses it.
fn measure_wide_clashes() {
    let (text, copies) = large_file(&format!("{FUNCTIONS}{CALLER}"));
    let text = text + CALLEE;
    let mut editor = opened(&text, "callers of one function");
    let range = range_of(&text, "ref[@‹put›.x]");
    let mut times = Vec::new();
    for (tag, clashes) in ["a  ", "b  ", "c  "].into_iter().flat_map(|tag| [(tag, copies), ("put", 0)]) {
        let (time, codes) = timed_edit(&mut editor, range.clone(), tag);
        assert_eq!(codes, vec!["name-clash"; clashes]);
        times.push(time);
    }
    report(&format!("edits that add or remove {copies} clashes"), times);
}

/// Copies of an example whose sets have stars. Each mistake needs Z3 for its counterexample, and stays in the file.
fn measure_mistakes() {
    let example = include_str!("../examples/dedup.fgi");
    let code: String = example.split_inclusive('\n').filter(|line| !line.starts_with("//")).collect();
    let copy = |number: usize| {
        let rename = |piece: &str| match piece.trim_end_matches(|c: char| !c.is_alphanumeric()) {
            word if EXAMPLES_NAMES.split(' ').any(|name| name == word) => {
                piece.replacen(word, &format!("{word}_{number}"), 1)
            }
            _ => piece.to_owned(),
        };
        code.split_inclusive(|c: char| !c.is_alphanumeric()).map(rename).collect::<String>()
    };
    let text: String = (0..LINES.div_ceil(code.lines().count())).map(copy).collect();
    let mut editor = opened(&text, "copies of dedup");
    let mut times = Vec::new();
    for number in 0..EDITS / 2 {
        let (time, codes) = timed_edit(&mut editor, range_of(&text, &format!("scope[@‹t›_{number}]")), "r");
        assert_eq!(codes.len(), number + 1);
        times.push(time);
    }
    report("mistakes that stay", times);
}

fn opened(text: &str, what: &str) -> Editor {
    let mut editor = Editor::start();
    let opened = Instant::now();
    editor.open(FILE, text);
    assert_eq!(editor.codes(FILE), [""; 0]);
    println!("{} lines, {what}: first diagnostics after {:.0?}", text.lines().count(), opened.elapsed());
    editor
}

/// Also gives the codes of the diagnostics.
fn timed_edit(editor: &mut Editor, range: Value, new: &str) -> (Duration, Vec<String>) {
    let edited = Instant::now();
    editor.edit(FILE, range, new);
    let codes = editor.codes(FILE);
    (edited.elapsed(), codes)
}

fn measure(clauses: &str, functions: &str) {
    let (text, copies) = large_file(functions);
    let mut editor = opened(&text, clauses);
    let mut edit = |range, new: &str| timed_edit(&mut editor, range, new);
    let mut times = Vec::new();
    // Each function gets a clash that the server has not seen, and then loses it.
    for number in (0..EDITS / 2).map(|round| round * copies / (EDITS / 2)) {
        let range = range_of(&text, &format!("ref[‹@right_{number}›.x]"));
        for (tag, expected) in [(format!("@left_{number} "), &["name-clash"][..]), (format!("@right_{number}"), &[])] {
            let (time, codes) = edit(range.clone(), &tag);
            assert_eq!(codes, expected);
            times.push(time);
        }
    }
    report("edits in a body", times);

    let range = range_of(&text, "Value =‹ Nat›;");
    let mut times = Vec::new();
    // `Int` gives every function an error, and `Na` leaves the type unknown.
    for (new, errors) in [(" Int", 3 * copies), (" Nat", 0), (" Na ", 1), (" Nat", 0)].repeat(EDITS / 8) {
        let (time, codes) = edit(range.clone(), new);
        assert_eq!(codes.len(), errors);
        times.push(time);
    }
    report("edits to a type that every function uses", times);

    for (line, (kind, item)) in NEW_ITEMS.into_iter().enumerate() {
        let keystrokes = item.char_indices().map(|(column, key)| {
            let position = json!({ "line": line, "character": column });
            edit(json!({ "start": position, "end": position }), &key.to_string())
        });
        let (times, codes): (Vec<_>, Vec<_>) = keystrokes.unzip();
        assert!(codes.last().is_some_and(Vec::is_empty));
        report(&format!("keystrokes of a new {kind}"), times);
    }
}

fn report(what: &str, mut times: Vec<Duration>) {
    times.sort();
    println!("  {} {what}: median {:.1?}, worst {:.1?}", times.len(), times[times.len() / 2], times[times.len() - 1]);
}

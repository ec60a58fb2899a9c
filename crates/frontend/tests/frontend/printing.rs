//! The standard layout, and that printing and reparsing is the identity.

use fungi_frontend::{FileId, format};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed, TestRunner};

use crate::round_trip::assert_round_trip;

fn programs() -> Vec<String> {
    let folders = ["conformance", "programs", "runs"]
        .map(|folder| std::fs::read_dir(format!("../../tests/{folder}")).expect("it exists"));
    let mut paths: Vec<_> = folders.into_iter().flatten().map(|entry| entry.expect("it is listed").path()).collect();
    paths.sort();
    paths
        .iter()
        .filter(|path| path.extension().is_some_and(|end| end == "fgi"))
        .map(|path| std::fs::read_to_string(path).expect("it is text"))
        .collect()
}

#[test]
fn the_layout_is_standard() {
    let messy = "data D[X]{A,B(Nat)->D[X]}\n\n\n// why\nfn f(a:Nat,b : Nat)->Nat writes@a{let c=if a<b{a}else{0x10};  // beside\n\nmatch c{0=>{c},_=>-1}}";
    let tidy = "\
data D[X] {
    A,
    B(Nat) -> D[X],
}

// why
fn f(a: Nat, b: Nat) -> Nat writes @a {
    let c = if a < b { a } else { 0x10 }; // beside

    match c {
        0 => { c }
        _ => -1,
    }
}
";
    assert_eq!(format(FileId(0), messy).unwrap(), tidy);
    assert_eq!(format(FileId(0), &messy.replace('\n', "\r\n")).unwrap(), tidy.replace('\n', "\r\n"));
    assert_eq!(format(FileId(0), "fn f( {").unwrap_err()[0].code.as_str(), "syntax");
}

#[test]
fn a_comment_stays_beside_its_code() {
    let text = "\
type Names[X] = Nm[@a.X // the first
    | @b.X];

fn total(a: Nat, b: Nat) -> Nat {
    let total = a // the base
        + b // the extra
        // Never zero.
        + 1; // rounding
    let scaled = // in cents
        total * /* per unit */ 100;
    let (low /* or equal */, high) = pair(a /* left */, b);
    if low < high {
        low
    } // the usual case
    else {
        high
    }
}

fn store[X](x: Nm[X])
    writes @a.X // the cells
        | @b.X // the thunks
    reads {} // nothing
{}
";
    assert_eq!(format(FileId(0), text).unwrap(), text);
    assert_round_trip("type T = exists[X /* a */ where X <=\n// b\n@a] Nm[X];");
    let after_the_operator = format(FileId(0), "fn f() -> Nat { 1 + // one\n 2 }").unwrap();
    assert_eq!(after_the_operator, "fn f() -> Nat {\n    1 // one\n        + 2\n}\n");
}

#[test]
fn every_test_program_survives_printing() {
    assert!(programs().iter().all(|text| assert_round_trip(text)));
}

#[test]
fn programs_with_comments_and_breaks_anywhere_survive_printing() {
    let items: Vec<String> = programs()
        .iter()
        .flat_map(|text| text.split("\n\n"))
        .filter(|item| item.len() < 1_500)
        .map(str::to_owned)
        .collect();
    let long_name = "long".repeat(12);
    let insertions = ["// c\n", " /* c */ ", "/* a\n b */", "\n", "\n\n", "\r", ",", "(", ")", "-", ";", &long_name]
        .map(str::to_owned);
    let edits = prop::collection::vec((any::<Index>(), select(insertions.to_vec())), 1..5);
    let config = Config { cases: 4_000, rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..Config::default() };
    let parsed = std::cell::Cell::new(0);
    let outcome = TestRunner::new(config).run(&(select(items), edits), |(mut text, edits)| {
        for (place, insertion) in edits {
            let gaps: Vec<usize> =
                text.match_indices(|c: char| " ,()[]{};.".contains(c)).map(|(at, _)| at).chain([0]).collect();
            text.insert_str(*place.get(&gaps), &insertion);
        }
        parsed.set(parsed.get() + usize::from(assert_round_trip(&text)));
        Ok(())
    });
    outcome.unwrap();
    assert!(parsed.get() > 1_000, "only {} parsed", parsed.get());
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(6), failure_persistence: None, ..Config::default() })]
    #[test]
    fn the_parser_returns_on_any_bytes(bytes in any::<Vec<u8>>()) {
        let text = String::from_utf8_lossy(&bytes);
        let (_, errors) = fungi_frontend::syntax::parse(FileId(0), &text);
        prop_assert!(errors.iter().all(|error| text.get(error.primary.span.range()).is_some()));
    }
}

//! Very deep and very long programs.

use fungi_frontend::Code::{self, Cycle, Limit, Syntax, Unbound};

use crate::support::{codes, load_files, load_text, on_large_stack};

const HUGE: usize = 100_000;

#[track_caller]
fn assert_codes(text: &str, expected: &[Code]) {
    assert_eq!(on_large_stack(|| codes(&load_text(text))), expected, "in `{}…`", &text[..60]);
}

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (1..=count).map(|number| line(number) + "\n").collect()
}

/// Every way to nest: the text before, each opening, the middle, each closing, and the text after.
const NESTINGS: [[&str; 5]; 19] = [
    ["fn f() { ", "(", "1", ")", " }"],
    ["fn f() { ", "{", "1", "}", " }"],
    ["fn f() { ", "f(", "1", ")", " }"],
    ["fn f() { ", "-", "1", "", " }"],
    ["fn f() { ", "", "1", " + 1", " }"],
    ["fn f() { ", "", "f", "()", " }"],
    ["fn f() { ", "leaf.", "leaf", "", " }"],
    ["fn f() { ", "fn() => ", "1", "", " }"],
    ["fn f() { ", "if true {} else ", "{}", "", " }"],
    ["fn f() { ", "match 1 { _ => ", "1", "}", " }"],
    ["fn f() { ", "memo[@a] { let a = ", "1", "; }", " }"],
    ["fn f() { let ", "inl(", "_", ")", " = 1; }"],
    ["type T = ", "Vec[", "Nat", "]", ";"],
    ["type T = ", "exists[X] ", "Nat", "", ";"],
    ["type T = ", "fn() -> ", "Nat", "", ";"],
    ["type T = ", "Nat + ", "Nat", "", ";"],
    ["idxtm I = ", "leaf.", "leaf", "", ";"],
    ["idxtm I = ", "fn(x) => ", "x", "", ";"],
    ["idxtm I(F: ", "Nm -> ", "Nm", "", ") = leaf;"],
];

fn nested([before, open, middle, close, after]: [&str; 5], depth: usize) -> String {
    format!("{before}{}{middle}{}{after}", open.repeat(depth), close.repeat(depth))
}

#[test]
fn a_thousand_levels_are_fine() {
    NESTINGS.into_iter().for_each(|nesting| assert_codes(&nested(nesting, 1_000), &[]));
}

#[test]
fn far_more_levels_are_one_error() {
    NESTINGS.into_iter().for_each(|nesting| assert_codes(&nested(nesting, 5_000), &[Limit]));
    assert_codes(&nested(["fn f() { ", "(", "1", ")", " }"], HUGE), &[Limit]);
    assert_codes(&nested(["fn f() { ", "", "1", " + 1", " }"], HUGE), &[Limit]);
    for bracket in ["(", "[", "{"] {
        assert_codes(&format!("fn f() {{ {}", bracket.repeat(HUGE)), &[Limit]);
    }
    assert_codes(&")".repeat(HUGE), &[Syntax]);
    assert_codes(&"/*".repeat(HUGE), &[Syntax]);
}

#[test]
fn chains_inside_chains_add_up() {
    assert_codes(&nested(["fn f() { ", "(", "1", &format!("{})", " + 1".repeat(200)), " }"], 200), &[Limit]);
}

#[test]
fn wide_indices_are_limited() {
    assert_codes(&format!("idxtm I = ({});", "leaf, ".repeat(HUGE)), &[Limit]);
    assert_codes(&format!("idxtm I(p: ({})) = p;", "Nm, ".repeat(HUGE)), &[Limit]);
    assert_codes(&format!("idxtm I({}) = leaf;", "_, ".repeat(HUGE)), &[Limit]);
    assert_codes(&format!("idxtm I = leaf {};", lines(HUGE, |n| format!("^ @{n}"))), &[Limit]);
}

#[test]
fn doubling_is_one_error() {
    for (first, next) in [
        ("type A0 = Nat;", "type NEW = (OLD, OLD);"),
        ("type A0[T: type] = (T, T);", "type NEW[T: type] = OLD[OLD[T]];"),
        ("type A0[X] = Nm[X];", "type NEW[X] = OLD[X.X];"),
        ("nmtm A0 = leaf;", "nmtm NEW = OLD.OLD;"),
        ("nmtm A0 = leaf;", "nmtm NEW = (OLD, OLD);"),
        ("nmtm A0(x) = leaf.x;", "nmtm NEW(x) = OLD(OLD(x));"),
        ("nmtm A0(x) = x;", "nmtm NEW(x) = OLD(OLD(x));"),
    ] {
        let rest = lines(40, |n| next.replace("NEW", &format!("A{n}")).replace("OLD", &format!("A{}", n - 1)));
        assert_codes(&format!("{first}\n{rest}"), &[Limit]);
    }
}

#[test]
fn long_chains_of_items() {
    let chain = |keyword: &str, last: &str| {
        lines(20_000, |n| format!("{keyword} A{n} = A{};", n + 1)) + &format!("{keyword} A20001 = {last};")
    };
    assert_codes(&chain("type", "Nat"), &[]);
    assert_codes(&chain("type", "Missing"), &[Unbound]);
    assert_codes(&chain("type", "A1"), &[Cycle]);
    assert_codes(&chain("nmtm", "A1"), &[Cycle]);
    assert_codes(&chain("nmtm", "leaf"), &[Limit]);
    assert_codes(&(lines(1_500, |n| format!("nmtm A{n}(x) = A{}(leaf.x);", n - 1)) + "nmtm A0(x) = x;"), &[Limit]);
    assert_codes(&(lines(20_000, |n| format!("data D{n} {{ C{n}(D{}) }}", n + 1))), &[Unbound]);
}

#[test]
fn a_long_chain_of_imports() {
    let files: Vec<_> = (0..20_000).map(|n| (format!("m{n}"), format!("import m{};", (n + 1) % 20_000))).collect();
    let program = load_files(&files.iter().map(|(name, text)| (&**name, &**text)).collect::<Vec<_>>());
    assert_eq!((program.files().len(), codes(&program)), (20_000, vec![Cycle]));
}

#[test]
fn long_files_need_no_large_stack() {
    let lets = lines(HUGE, |n| format!("let x{n} = x{} + first;", n - 1));
    assert_eq!(codes(&load_text(&format!("fn f(first: Nat, x0: Nat) {{ {lets} }}"))), []);
    assert_eq!(codes(&load_text(&lines(HUGE, |n| format!("fn f{n}() {{ f1() }}")))), []);
}

#[test]
fn every_one_of_many_errors_is_reported() {
    assert_codes(&lines(20_000, |n| format!("fn f{n}() {{ g{n}() }}")), &[Unbound; 20_000]);
    assert_codes(&format!("fn f() {{ {} }}", "let = 1;\n".repeat(20_000)), &[Syntax; 20_000]);
}

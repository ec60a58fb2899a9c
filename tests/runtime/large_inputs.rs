//! The full check of inputs that are deep, or that share their parts, under a cap on memory.

use crate::support::Run;

/// An index that is not a set, on the parameter `_: Full[m]`, keeps the incremental check out of it.
const PRELUDE: &str = "import std::list; import std::stream; data Full[m] { Full }";

fn run(text: &str) -> Run {
    let mut shell = std::process::Command::new("sh");
    shell.args(["-c", "ulimit -v 2000000 && exec \"$0\" run -", env!("CARGO_BIN_EXE_fungi-verify")]);
    shell.stdin(std::process::Stdio::piped()).stdout(std::process::Stdio::piped()).stderr(std::process::Stdio::piped());
    crate::support::finish(shell, &format!("{PRELUDE}\n{text}"))
}

#[track_caller]
fn assert_prints(text: &str, printed: &str) {
    let done = run(text);
    assert!(done.status == 0 && done.stdout == printed, "{done:?}");
}

#[track_caller]
fn assert_refused(text: &str, part: &str) {
    let done = run(text);
    assert!(done.status == 1 && done.stderr.contains("error[input]") && done.stderr.contains(part), "{done:?}");
}

#[test]
fn a_deep_value_needs_no_native_stack() {
    let text = "data N { Z, S(N) }
        fn mk(n: Nat, a: N) -> N { if n == 0 { a } else { mk(n - 1, S(a)) } }
        fn go(c: N) -> Nat { 0 }
        fn full[m](c: N, _: Full[m]) -> Nat { 0 }
        editor fn main() -> Nat { let deep = mk(1500000, Z); go(deep) + full(deep, Full) }";
    assert_prints(text, "0\n");
}

#[test]
fn a_name_that_is_repeated_at_the_end_of_a_long_list_is_found() {
    let text = "fn go[X](items: List[X, Nat]) {}
        editor fn build(n: Nat, rest: List[_, Nat]) -> List[_, Nat] {
            if n == 0 { rest } else { build(n - 1, ref[name_of(n)](Cons(name_of(n), n, rest))) }
        }
        editor fn main() { go(build(1000000, ref[@last](Cons(@1, 0, ref[@nil](Nil))))) }";
    assert_refused(text, "the name @1 is in both");
}

#[test]
fn shared_values_and_cells_are_visited_once() {
    let text = |last: &str| {
        format!(
            "data D[X] {{ Tip(Nm[X]), Two[N](Nm[N], D[X], D[X]) -> D[N | X], Cells(Ref(D[X]), Ref(D[X])) }}
            fn go[X ^ Y, m](d: D[X], y: Nm[Y], _: Full[m]) -> Nat {{ 0 }}
            editor fn grow(n: Nat, d: D[_]) -> D[_] {{
                if n == 0 {{ d }} else {{
                    let cell = ref[name_of(n)](Two(name_of(n), d, d));
                    grow(n - 1, Cells(cell, cell))
                }}
            }}
            editor fn main() -> Nat {{ go(grow(30000, Tip(@tip)), {last}, Full) }}"
        )
    };
    assert_prints(&text("@other"), "0\n");
    assert_refused(&text("@tip"), "the name @tip is in both");
}

#[test]
fn a_large_vector_in_many_cells_is_visited_once() {
    let text = "data Rows[X] { Last, Row[Own, Rest](Ref(Vec[Nm[Own]]), Rows[Rest]) -> Rows[Own | Rest] }
        fn go[X, m](rows: Rows[X], _: Full[m]) -> Nat { 0 }
        editor fn names(n: Nat, v: Vec[Nm]) -> Vec[Nm] { if n == 0 { v } else { names(n - 1, push(v, name_of(n))) } }
        editor fn rows(n: Nat, v: Vec[Nm], rest: Rows[_]) -> Rows[_] {
            if n == 0 { rest } else { rows(n - 1, v, Row(ref[name_of(n)](v), rest)) }
        }
        editor fn main() -> Nat { go(rows(50000, names(50000, []), Last), Full) }";
    assert_prints(text, "0\n");
}

#[test]
fn long_chains_and_dags_of_closures_are_checked() {
    let text = "fn compose[A: type, B: type, C: type](f: fn(A) -> B, g: fn(B) -> C) -> fn(A) -> C { fn(a) => g(f(a)) }
        fn next(n: Nat) -> Nat { n + 1 }
        fn grow(n: Nat, side: Nat, f: fn(Nat) -> Nat) -> fn(Nat) -> Nat {
            if n == 0 { f } else {
                grow(n - 1, side, match side { 0 => compose(f, next), 1 => compose(next, f), _ => compose(f, f) })
            }
        }
        fn apply(f: fn(Nat) -> Nat) -> Nat { f(0) }
        fn ignore(f: fn(Nat) -> Nat) -> Nat { 0 }
        editor fn main() -> Nat {
            apply(grow(20000, 0, next)) + apply(grow(20000, 1, next)) + ignore(grow(20000, 2, next))
        }";
    assert_prints(text, "40002\n");
}

#[test]
fn a_stream_over_a_long_list_is_checked() {
    let text = "fn next(n: Nat) -> Nat { n + 1 }
        editor fn build(n: Nat, rest: List[_, Nat]) -> List[_, Nat] {
            if n == 0 { rest } else { build(n - 1, ref[name_of(n)](Cons(name_of(n), n, rest))) }
        }
        editor fn main() -> Vec[Nat] {
            to_vec(take(stream::map(stream::of_list(build(150000, ref[@nil](Nil))), next), 2))
        }";
    assert_prints(text, "[2, 3]\n");
}

#[test]
fn each_root_of_a_sheet_is_checked_once() {
    let text = "data F { Num(Nat), Sum(Nat, Nat) }
        fn cell[m](f: Ref(F), sheet: Ref(Vec[Thk(Nat)]), _: Full[m]) -> Nat {
            match get(f) { Num(n) => n, Sum(a, b) => force(at(get(sheet), a)) + force(at(get(sheet), b)) }
        }
        editor fn fill(n: Nat, sheet: Ref(Vec[Thk(Nat)]), cells: Vec[Thk(Nat)]) {
            if n == 20000 { set(sheet, cells) } else {
                let formula = ref[@f.name_of(n)](if n == 0 { Sum(7, 19999) } else { Num(n) });
                fill(n + 1, sheet, push(cells, archivist[name_of(n)] cell(formula, sheet, Full)))
            }
        }
        editor fn main() -> Nat {
            let sheet: Ref(Vec[Thk(Nat)]) = ref[@sheet]([]);
            fill(0, sheet, []);
            force(at(get(sheet), 0))
        }";
    assert_prints(text, "20006\n");
}

#[test]
fn the_editor_steps_through_a_long_stream() {
    let text = "editor fn upto(all: Vec[Nat]) -> Vec[Nat] { if len(all) < 100000 { upto(push(all, 1)) } else { all } }
        fn ones() -> Stream[Next*(leaf), Nat] { iterate(leaf, 1, fn(n) => n) }
        editor fn drain(items: Stream[_, Nat], sum: Nat) -> Nat {
            match items { End => sum, More(_, n, rest) => if sum == 100000 { sum } else { drain(rest(), sum + n) } }
        }
        editor fn main() -> Nat { drain(stream::of_list(list::from_vec(@in, upto([]))), 0) + drain(ones(), 0) }";
    assert_prints(text, "200000\n");
}

#[test]
fn a_closure_that_was_just_made_is_checked_once_its_cells_are_edited() {
    for (around, call) in
        [("", "later"), ("", "same(later)"), ("(1, ", "second(same(later))"), ("(1, ", "second(later)")]
    {
        let close = if around.is_empty() { "" } else { ")" };
        let text = format!(
            "fn put_off[X](items: List[X, Nat]) -> fn() -> Nat writes @call.X {{ fn() => list::length(items) }}
            fn same[T: type](value: T) -> T {{ value }}
            fn second[T: type](pair: (Nat, T)) -> T {{ let (_, value) = pair; value }}
            editor fn main() {{
                let items = list::from_vec(@in, [1, 2]);
                let later = {around}put_off(items){close};
                set(items, Cons(@in.@1, 0, skip(items, 1)));
                {call}();
            }}"
        );
        assert_refused(&text, "the name @in.@1 is in both");
    }
}

const UPTO: &str =
    "editor fn upto(all: Vec[Nat], n: Nat) -> Vec[Nat] { if len(all) < n { upto(push(all, 1), n) } else { all } }";

#[test]
fn many_roots_over_one_input_share_what_is_known_of_it() {
    let text = |last: &str| {
        format!(
            "fn pick[X ^ Y](table: Vec[Ref(Nm[X])], other: Nm[Y], i: Nat) -> Nat {{ get(at(table, i)); 1 }}
            editor fn cells(all: Vec[Ref(Nm)]) -> Vec[Ref(Nm)] {{
                if len(all) < 10000 {{ cells(push(all, ref[name_of(len(all))](@a))) }} else {{ all }}
            }}
            editor fn sum(table: Vec[Ref(Nm)], i: Nat, so_far: Nat) -> Nat {{
                if i == len(table) {{ so_far }} else {{ sum(table, i + 1, so_far + force(archivist[@r.name_of(i)] pick(table, @b, i))) }}
            }}
            editor fn main() -> Nat {{
                let table = cells([]);
                let (total, late) = (sum(table, 0, 0), archivist[@late] pick(table, @b, 0));
                force(late);
                set(at(table, 7), {last});
                total + force(late)
            }}"
        )
    };
    assert_prints(&text("@c"), "10001\n");
    assert_refused(&text("@b"), "the name @b is in both");
}

#[test]
fn repeated_calls_do_not_walk_what_they_share() {
    let text = "fn table(all: Vec[Nat]) -> fn(Nat) -> Nat { fn(i) => at(all, i) }
        fn add(all: Vec[Nat], n: Nat) -> Vec[Nat] { push(all, n) }
        fn head[X](items: List[X, Nat]) -> Nat { match get(items) { Nil => 0, Cons(_, n, _) => n } }
        editor fn look(f: fn(Nat) -> Nat, all: Vec[Nat], items: List[_, Nat]) -> Nat {
            if len(all) == 40000 { len(all) } else { look(f, add(all, f(len(all)) + head(items)), skip(items, 1)) }
        }
        editor fn main() -> Nat { let ones = upto([], 40000); look(table(ones), [], list::from_vec(@in, ones)) }";
    assert_prints(&format!("{UPTO} {text}"), "40000\n");
}

#[test]
fn prefixes_of_one_vector_are_not_each_walked() {
    let text = "fn count(all: Vec[Vec[Nat]]) -> Nat { len(all) }
        editor fn prefixes(last: Vec[Nat], all: Vec[Vec[Nat]]) -> Vec[Vec[Nat]] {
            if len(all) == 100000 { all } else { prefixes(push(last, 1), push(all, last)) }
        }
        editor fn main() -> Nat { count(prefixes([], [])) }";
    assert_prints(text, "100000\n");
}

#[test]
fn a_direct_calls_inputs_are_checked_again_before_its_thunk_runs() {
    let text = |name: &str| {
        format!(
            "fn later[X ^ Y](a: Ref(Nm[X]), b: Ref(Nm[Y])) -> Thk(Nat writes here(@v.X) | here(@v.Y)) writes @t {{
                thunk[@t] {{ ref[@v.get(a)](1); ref[@v.get(b)](2); 0 }}
            }}
            editor fn main() -> Nat {{
                let (a, b): (Ref(Nm), Ref(Nm)) = (ref[@a](@x), ref[@b](@y));
                let t = later(a, b);
                set(b, {name});
                force(t)
            }}"
        )
    };
    assert_prints(&text("@z"), "0\n");
    assert_refused(&text("@x"), "the name @x is in both");
}

#[test]
fn a_direct_calls_thunk_is_checked_against_what_the_call_has_read() {
    let functions = "
        query fn held[X](cell: Ref(Nm[X])) -> Nm[X] { get(cell) }
        fn captured[X ^ Y](a: Ref(Nm[X]), b: Ref(Nm[Y])) -> (Thk(Nat), Thk(Nm[X | Y])) writes _ {
            let first = get(a);
            (lazy[@k] { 0 }, lazy[@l] { ref[@c.first](1); ref[@c.get(b)](2); first })
        }
        fn remembered[X ^ Y](a: Ref(Nm[X]), b: Ref(Nm[Y])) -> (Thk(Nm[X]), Thk(Nm[X | Y])) writes _ {
            (lazy[@k] { held(a) }, lazy[@l] { ref[@c.held(a)](1); ref[@c.held(b)](2); held(a) })
        }";
    for function in ["captured", "remembered"] {
        let text = |name: &str| {
            format!(
                "{functions}
                editor fn main() -> Nm {{
                    let (a, b): (Ref(Nm), Ref(Nm)) = (ref[@a](@x), ref[@b](@y));
                    let (reader, writer) = {function}(a, b);
                    force(reader);
                    set(a, @y);
                    set(b, {name});
                    force(writer)
                }}"
            )
        };
        assert_prints(&text("@z"), "@x\n");
        assert_refused(&text("@x"), "the name @x is in both");
    }
}

#[test]
fn a_closure_from_a_scope_named_like_its_cell_is_accepted() {
    let text =
        "fn make() -> (fn() -> Nat) writes @a | @b { let a = ref[@a](1); let b = ref[@b](2); fn() => get(a) + get(b) }
        fn scoped() -> (fn() -> Nat) writes @a.@a | @a.@b { scope[@a] { make() } }
        fn apply(f: fn() -> Nat) -> Nat { f() }
        editor fn main() -> Nat { apply(scoped()) }";
    assert_prints(text, "3\n");
}

//! The oracle and the shrinker, on programs that are known to be wrong.

use crate::campaign::WORKERS;
use crate::oracle::{Claim, Violation, examine, examine_unverified};
use crate::shrink::shrink;

#[test]
fn the_oracle_notices_each_way_to_break_the_promise() {
    let wrong = [
        (Violation::Clash, "fn f[X ^ Y](x: Nm[X], y: Nm[Y]) writes @a.X | Y { ref[@a.x](1); ref[y](2); }"),
        (Violation::UndeclaredWrite, "fn f[m](x: Nm[m]) writes (fn(z) => @a.@a.z)*(m) { ref[@a.@a.@a.x](1); }"),
        (Violation::UndeclaredRead, "fn f[P, Q](p: Ref[P](Nat), q: Ref[Q](Nat)) -> Nat reads P { get(q) }"),
        (Violation::WriteAfterRead, "fn f[P, X](p: Ref[P](Nat), x: Nm[X]) writes X reads P { ref[x](get(p)); }"),
        (Violation::MistypedResult, "fn f[X, Y](x: Nm[X], y: Nm[Y]) -> Nm[X] { y }"),
        (Violation::MistypedResult, "fn f[X](x: Nm[X]) -> exists[L ^ R] (Nm[L], Nm[R]) { (x, x) }"),
        (
            Violation::MistypedResult,
            "data Two[X] { Of[A ^ B](Nm[A], Nm[B]) -> Two[A ^ B] }\nfn f() -> Two[@a] { Of(@a, @b) }",
        ),
        // No run forces these bodies.
        (Violation::Clash, "fn f() writes {@t, @a} { lazy[@t] { ref[@a](1) }; ref[@a](2); }"),
        (Violation::UndeclaredWrite, "fn f() writes @t { lazy[@t] { ref[@a](1) }; }"),
        (Violation::UndeclaredWrite, "query fn f() -> Ref(Nat) writes @a { ref[@b](1) }"),
        (Violation::Clash, "query fn f[X, Y](x: Nm[X], y: Nm[Y]) { ref[x](1); ref[y](2); }"),
        (Violation::FalseLemma, "lemma wrong[X]: X ^ @a.X;"),
    ];
    for (violation, text) in wrong {
        let found = WORKERS.install(|| examine_unverified(text)).map_err(|failure| failure.violation);
        assert_eq!(found, Err(violation), "{text}");
    }
}

#[test]
fn a_lazy_body_may_write_the_name_of_an_input_that_was_read_after_its_making() {
    let text = "fn f[P](p: Ref[P](Nat)) -> Nat writes {@a, @b} reads P | here(@a) {
    let later = lazy[@a] { ref[@b](1); };
    let n = get(p);
    force(later);
    n
}";
    for seed in 0..10 {
        let reach = WORKERS.install(|| examine(text, Claim::Sound, seed)).expect("it keeps the promise");
        assert!(reach.to_string().contains("1 verified (100.0%)"), "{reach}");
    }
}

#[test]
fn a_failure_shrinks_to_the_statements_that_matter() {
    // Outside the exact fragment: the thunk would clash, but is never forced.
    let text = "fn unused() -> Nat { 1 }
fn main() writes {@a, @b, @t} {
    let first = ref[@b](1);
    scope[@s] { thunk[@t] { ref[@a](1); ref[@c](2); ref[@a](3); }; };
}\n";
    let is_false_alarm = |text: &str| {
        examine(text, Claim::Exact, 0).is_err_and(|failure| failure.detail.contains("Rejected(NameClash)"))
    };
    let small = WORKERS.install(|| shrink(text, is_false_alarm));
    assert_eq!(small.matches("ref[").count(), 2, "{small}");
    assert!(!small.contains("unused") && !small.contains("scope"), "{small}");
}

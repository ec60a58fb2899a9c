//! Under a cap on memory a command works, or says that memory ran out.

use std::process::{Command, Stdio};

use crate::support::{Run, finish};

const CLASH: &str = "lemma l[X]: X ^ @a.X;";

fn capped(limit: &str, args: &str, stdin: &str) -> Run {
    let mut shell = Command::new("sh");
    shell.args(["-c", &format!("ulimit {limit} && exec \"$0\" {args}"), env!("CARGO_BIN_EXE_fungi-verify")]);
    shell.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    finish(shell, stdin)
}

#[test]
fn four_hundred_megabytes_are_enough() {
    let deepest = format!("fn main() -> Nat {{ {}1{} }}", "if true { ".repeat(1000), "} else { 2 }".repeat(1000));
    for limit in ["-v 400000", "-v 500000", "-d 400000"] {
        for (args, stdin, status) in
            [("-j 8 examples/dedup.fgi", "", 0), ("-", CLASH, 1), ("run -", &deepest, 0), ("fmt -", &deepest, 0)]
        {
            let done = capped(limit, args, stdin);
            assert!(done.status == status && !done.stdout.is_empty(), "{limit} {args}: {done:?}");
        }
    }
}

#[test]
fn a_stack_that_does_not_fit_is_a_limit_and_no_panic() {
    let done = capped("-v 80000", "fmt -", CLASH);
    assert!(done.status == 2 && done.stderr.starts_with("error[limit]"), "{done:?}");
}

#[test]
fn with_less_it_says_what_ran_out() {
    let mut statuses = Vec::new();
    for megabytes in (100..400).step_by(20) {
        let done = capped(&format!("-v {megabytes}000"), "-", CLASH);
        let says = |words| done.stderr.contains(words);
        assert!(
            if done.status == 1 { says("is false") } else { matches!(done.status, 2 | 3) && says("memory") },
            "{megabytes}: {done:?}"
        );
        statuses.push(done.status);
    }
    assert!([2, 3, 1].iter().all(|status| statuses.contains(status)), "{statuses:?}");
}

#[test]
fn a_search_that_outgrows_the_cap_is_undecided() {
    let list = |count: usize, prefix: &str| Vec::from_iter((0..count).map(|number| format!("{prefix}{number}")));
    let (pigeons, holes) = (list(131, "x"), list(130, "@").join(", "));
    let lemma = format!("lemma l[{} where {{{}}} <= {{{holes}}}]: @a ^ @a;", pigeons.join(" ^ "), pigeons.join(", "));
    let done = capped("-v 300000", "--format json --rlimit 4000000000 -", &lemma);
    assert!(done.status == 3 && done.stdout.contains("Z3 ran out of memory"), "{done:?}");
}

#[test]
fn an_allocation_that_fails_is_a_limit() {
    let done = capped("-v 300000", "-", &"lemma l: @a ^ @b;".repeat(500_000));
    assert!(done.status == 2 && done.stderr.contains("error[limit]") && done.stderr.contains("292 MiB"), "{done:?}");
}

//! `writes _` finds clauses that serve as well as written ones.

use std::collections::BTreeMap;
use std::path::Path;

use fungi_checker::KnownClauses;
use fungi_driver::{Report, Verdict};
use fungi_frontend::{FileId, syntax};
use fungi_sources::workers::on_workers;
use fungi_sources::{Inputs, Loaded};

use crate::clauses::with_clauses;
use crate::support::{Folder, programs_in, report, unmet_expectations, verdicts};

const STYLES: &str = include_str!("../programs/inferred_writes.fgi");

/// The clause of each function of the file itself that has one inferred.
fn inferred(path: &str, text: &str) -> BTreeMap<String, String> {
    let infer = || {
        let program = Inputs::of_text(path, text).load().program;
        let own = program.items().filter(|(_, item)| item.file.0 == 0);
        own.filter_map(|(id, item)| Some((item.name.to_string(), program.inferred_writes(id)?.to_owned()))).collect()
    };
    on_workers(None, infer).unwrap()
}

pub fn rewritten(text: &str, choose: impl FnMut(&str) -> Option<String> + Send) -> String {
    on_workers(None, || with_clauses(text, choose)).unwrap()
}

/// With `writes _` in the first function that has a clause, and then in each `every`-th.
fn blanked(text: &str, every: usize) -> String {
    let mut count = 0usize..;
    rewritten(text, |_| count.next().unwrap().is_multiple_of(every).then(|| "writes _".to_owned()))
}

fn written_out(path: &str, text: &str) -> String {
    let clauses = inferred(path, text);
    rewritten(text, |name| clauses.get(name).cloned())
}

/// Asserts that the programs of a folder keep their verdicts and clashes, and counts the verified
/// functions whose clauses were inferred.
fn verified_when_blanked(source: &str, every: usize) -> usize {
    // The programs import copies of each other and of std, which have lost their clauses too.
    let (copies, programs) = (Folder::with::<&str>(&[]), programs_in(source));
    let copy = |path: &str| copies.path().join(Path::new(path).file_name().unwrap()).display().to_string();
    for (path, text) in programs_in("std").iter().chain(&programs) {
        std::fs::write(copy(path), blanked(text, every).replace("import std::", "import ")).unwrap();
    }
    let mut functions = 0;
    for (path, original) in programs.iter().filter(|(_, text)| text.contains("writes")) {
        let (copy, text) = (copy(path), std::fs::read_to_string(copy(path)).unwrap());
        let (after, clauses) = (verdicts(&report(&copy, &text)), inferred(&copy, &text));
        for (name, (verdict, codes)) in verdicts(&report(path, original)) {
            let (now, new_codes) = &after[&name];
            assert!(verdict != Verdict::Verified || *now == Verdict::Verified, "{path}: {name}: {new_codes:?}");
            assert!(!codes.contains(&"name-clash") || new_codes.contains(&"name-clash"), "{path}: {name}");
            functions += usize::from(verdict == Verdict::Verified && clauses.contains_key(&name));
        }
        if every == 1 {
            let again = verdicts(&report(&copy, &written_out(&copy, &text)));
            assert!(clauses.keys().all(|name| again[name].0 == after[name].0), "{path}: {again:?}");
        }
    }
    functions
}

#[test]
fn std_the_examples_and_the_conformance_programs_verify_without_their_clauses() {
    // With every second one, written callers meet inferred callees, and the other way round.
    for every in [1, 2] {
        let folders = ["std", "examples", "tests/conformance"];
        let functions: usize = folders.iter().map(|source| verified_when_blanked(source, every)).sum();
        println!("{functions} functions verify with `writes _`");
        assert!(functions > 80 / every, "only {functions} clauses were replaced");
    }
}

/// With `writes _` in each of the `chosen` functions that has no clause, unless its result type might take it.
fn with_needless_clauses(text: &str, chosen: impl Fn(&str) -> bool) -> String {
    let mut longer = text.to_owned();
    for item in syntax::parse(FileId(0), text).0.items.iter().rev() {
        let syntax::ItemKind::Function(function) = &item.kind else { continue };
        let is_plain = !function.is_editor && !function.is_query && function.signature.effects.is_empty();
        let result = function.signature.result.as_ref().map_or("", |result| &text[result.span.range()]);
        if is_plain && !result.contains("fn") && chosen(&function.name.text) {
            longer.insert_str(function.body.span.start as usize, " writes _ ");
        }
    }
    longer
}

#[test]
fn a_function_that_verifies_without_a_clause_verifies_with_an_inferred_one() {
    let mut functions = 0;
    for (path, text) in ["tests/programs", "examples"].into_iter().flat_map(programs_in) {
        let before = verdicts(&report(&path, &text));
        let is_verified = |name: &str| before.get(name).is_some_and(|(verdict, _)| *verdict == Verdict::Verified);
        let longer = on_workers(None, || with_needless_clauses(&text, is_verified)).unwrap();
        functions += longer.matches("writes _").count() - text.matches("writes _").count();
        assert_eq!(verdicts(&report(&path, &longer)), before, "{path}");
    }
    assert!(functions > 100, "only {functions} clauses were added");
}

#[test]
fn inference_revises_its_guesses_about_numbers_as_checking_does() {
    let text = "import std::list;
        fn rounded(x: Float) -> Int writes _ { ref[@a](0); to_int(round(x)) }
        query fn negated(x: Float) -> Float { let y = -x; y }
        fn total[X](l: List[X, Int]) -> Int writes _ { let sum = list::fold(l, 0, fn(sum, i) => sum + i); -sum }
        fn user() -> Int writes @a { rounded(negated(0.5)) }";
    assert_eq!(unmet_expectations("a.fgi", text), [""; 0]);
    let clauses = inferred("a.fgi", text);
    assert_eq!([&clauses["rounded"], &clauses["total"]], ["writes @a", "writes @call.X"]);
}

#[test]
fn clauses_read_as_a_person_would_write_them() {
    insta::assert_snapshot!(
        inferred("a.fgi", STYLES).iter().map(|(name, it)| format!("{name} {it}\n")).collect::<String>()
    );
}

#[test]
fn a_clause_that_is_written_out_means_the_same() {
    let text = written_out("a.fgi", STYLES).replace("cannot-infer\nfn wrong_guess", "write-set\nfn wrong_guess");
    assert_eq!(unmet_expectations("a.fgi", &text), [""; 0]);
}

#[test]
fn a_definition_is_named_as_the_file_can_reach_it() {
    let text = "import std::trie; nmtm Path = @other;
        fn qualified[X](x: Nm[X]) writes _ { add(x, empty(), 1); }
        nmtm Step(x) = @s.x;
        fn hidden[Step, m](k: Nm[m], other: Nm[Step]) writes _ { ref[k](0); hidden(@s.k, other) }";
    let clauses = Vec::from_iter(inferred("a.fgi", text).into_values());
    assert_eq!(clauses, ["writes (fn(x) => @s.x)*(m)", "writes trie::Path(X)"]);
    assert_eq!(unmet_expectations("a.fgi", &written_out("a.fgi", text)), [""; 0]);
}

#[test]
fn the_help_for_a_clause_that_is_too_small_is_the_inferred_one() {
    let text = "nmtm S(x) = leaf.x;
        fn go[m](k: Nm[m], n: Nat) -> Nat writes m { memo[k] { go(leaf.k, n - 1) } }
        fn even[m](k: Nm[m]) writes m { ref[k](0); odd(S(k)) }
        fn odd[m](k: Nm[m]) writes m { ref[k](0); even(S(k)) }";
    let helps = |report: Report| Vec::from_iter(report.findings.into_iter().filter_map(|it| it.diagnostic.help));
    assert_eq!(helps(report("a.fgi", text)), ["if the write is meant, change the clause to `writes S*(m)`"; 3]);
}

#[test]
fn json_has_the_clause_and_runs_use_it() {
    let text = "fn store[X](x: Nm[X]) -> Nat writes _ { get(ref[@a.x](7)) }
        editor fn main() { print(force(archivist[@root] store(@n))); }";
    let folder = Folder::with(&[("a.fgi", text)]);
    let items = folder.run(&["check", "--format", "json", "a.fgi"]).json()["items"].clone();
    assert_eq!((&items[0]["inferred"], items[1].get("inferred")), (&"writes @a.X".into(), None));
    assert_eq!(folder.run(&["run", "a.fgi"]).stdout, "7\n");
    assert_eq!(folder.run(&["run", "--no-verify", "a.fgi"]).stdout, "7\n");
}

#[test]
fn a_clause_that_was_never_inferred_fails_its_function_and_its_users() {
    let text = "fn store() writes _ { ref[@a](0); } fn twice() { store(); store() }";
    let source = fungi_frontend::Source { name: String::new(), key: String::new(), text: text.into() };
    let program = fungi_frontend::load(vec![source], &fungi_sources::Files::default());
    let checker = fungi_checker::Checker::new(&program);
    let inherited = Vec::from_iter(program.items().map(|(id, _)| checker.check(id).inherited));
    assert_eq!(inherited, [Some(fungi_frontend::Code::CannotInfer); 2]);
}

#[test]
fn long_chains_and_large_groups_get_short_clauses() {
    let count = 2_000;
    let each = |body: &dyn Fn(usize) -> String| {
        let functions = (0..count).map(|at| format!("fn f{at}[m](k: Nm[m]) writes _ {{ {} }}\n", body(at)));
        inferred("a.fgi", &format!("nmtm S(x) = leaf.x;\n{}", functions.collect::<String>()))["f0"].clone()
    };
    assert_eq!(each(&|at| if at + 1 < count { format!("f{}(k)", at + 1) } else { "ref[k](0);".into() }), "writes m");
    assert_eq!(each(&|at| format!("ref[k](0); f{}(S(k))", (at + 1) % count)), "writes S*(m)");
    let uneven = each(&|at| format!("ref[@{}.k](0); f{}(S(k))", usize::from(at == 7), (at + 1) % count));
    assert_eq!(uneven, "writes @0.S*(m) | @1.S*(leaf.m)");
}

#[test]
fn a_long_chain_of_joins_becomes_a_star() {
    let clause = |links: usize, link: &str, end: &str| {
        let text = format!(
            "fn step[X](x: Nm[X]) -> exists[Y where Y <= @l.X | @r.X] Nm[Y] {{ pack[@l.X](@l.x) }}
            fn f[m](x: Nm[m], c: Bool) writes _ {{ {} {end} }}",
            format!("let x = {link}; ").repeat(links)
        );
        assert_eq!(report("a.fgi", &text).verdict, Verdict::Verified, "{links} of {link}");
        inferred("a.fgi", &text)["f"].clone()
    };
    let (join, star) = ("if c { @l.x } else { @r.x }", "(fn(x) => {@l, @r}.x)*(m)");
    assert_eq!(clause(8, join, "ref[x](1);"), format!("writes {}m", "{@l, @r}.".repeat(8)));
    for links in [13, 130] {
        assert_eq!(clause(links, join, "ref[x](1);"), format!("writes {star}"));
        assert_eq!(clause(links, join, "ref[@a.x](1); ref[@b](1);"), format!("writes @a.{star} | @b"));
        assert_eq!(clause(links, "step(x)", "ref[x](1);"), format!("writes {star}"));
    }
}

#[test]
fn a_write_in_an_unknown_scope_is_reported_as_with_a_written_clause() {
    let errors = |text: &str| {
        let errors = report("a.fgi", text).findings.into_iter().map(|it| it.diagnostic);
        Vec::from_iter(errors.map(|error| (error.code, error.message, error.help)))
    };
    let text = include_str!("../errors/unknown_scope.fgi");
    assert_eq!(errors(text).len(), 1);
    assert_eq!(errors(&blanked(text, 1)), errors(text));
}

#[test]
fn calls_in_two_scopes_keep_an_exact_clause() {
    let link =
        |at: usize| format!("fn f{}() writes _ {{ scope[@l] {{ f{at}() }}; scope[@r] {{ f{at}() }} }}\n", at + 1);
    let text = format!("fn f0() writes _ {{ ref[@a](0); }}\n{}", (0..100).map(link).collect::<String>());
    assert_eq!(inferred("a.fgi", &text)["f100"], format!("writes {}@a", "{@l, @r}.".repeat(100)));
}

#[test]
fn clauses_that_are_carried_over_an_edit_equal_those_found_afresh() {
    let original = "import std::trie; nmtm S(x) = @s.x;
        fn first[m](k: Nm[m]) writes _ { ref[@a.k](0); }
        fn walk[m](k: Nm[m]) writes _ { first(k); again(S(k)) }
        fn again[m](k: Nm[m]) writes _ { walk(k) }
        fn fixed[m](k: Nm[m]) writes @f.m { ref[@f.k](0); }
        fn top[m](k: Nm[m]) writes _ { walk(@t.k); fixed(k); add(k, empty(), 1); }";
    let edits = [
        ("", ""),
        ("@a.k", "@b.k"),
        ("@a.k", "@a.unknown"),
        ("@a.k](0)", "@a.k](0 + true)"),
        ("@s.x", "@z.x"),
        ("{ walk(k) }", "{ first(k) }"),
        ("writes @f.m", "writes @f.m | @g"),
        ("@f.k", "@f.unknown"),
        ("@t.k", "@u.k"),
        ("fn first", "fn extra() {} fn first"),
        ("fn first", "idxtm Walk(X) = @a.S*(X); fn first"),
        ("fn first", "idxtm Walk(X) = @a.@t.X | @b; fn first"),
        ("fn first", "nmtm Path = @other; fn first"),
        ("import std::trie;", "import std::list; import std::trie;"),
        ("import std::trie;", ""),
    ];
    let load = |text: &str, known: &mut KnownClauses| {
        let source = fungi_frontend::Source { name: String::new(), key: String::new(), text: text.into() };
        let program = fungi_frontend::load(vec![source], &fungi_sources::Files::default());
        let program = Loaded::new(program, 1, Vec::new(), known).program;
        let checker = fungi_checker::Checker::new(&program);
        let own = program.items().filter(|(_, item)| item.file.0 == 0);
        Vec::from_iter(own.map(|(id, _)| {
            let checked = checker.check(id);
            let goals = Vec::from_iter(checked.obligations.iter().map(|it| it.goal.to_string()));
            (program.inferred_writes(id).map(str::to_owned), checked.inherited, checked.diagnostics.len(), goals)
        }))
    };
    let compare = || {
        let mut known = KnownClauses::default();
        for text in edits.iter().flat_map(|(old, new)| [original.to_owned(), original.replace(old, new)]) {
            assert_eq!(load(&text, &mut known), load(&text, &mut KnownClauses::default()), "{text}");
        }
    };
    on_workers(None, compare).unwrap();
}

#[test]
fn a_clause_past_the_limit_is_an_error() {
    let scopes = format!("{}f(){}", "scope[@s] { ".repeat(130), " }".repeat(130));
    let level = |at: usize| format!("fn f{}() writes _ {{ {} }}\n", at + 1, scopes.replace("f()", &format!("f{at}()")));
    let text = format!("fn f0() writes _ {{ ref[@a](0); }}\n{}", (0..5).map(level).collect::<String>());
    let verdicts = verdicts(&report("a.fgi", &text));
    assert_eq!(["f3", "f4", "f5"].map(|name| verdicts[name].1.clone()), [vec![], vec!["limit"], vec!["limit"]]);
}

#[test]
fn a_star_with_a_constant_step_gets_a_clause() {
    let step = "idxtm Step(x) = {leaf.x, @start};
        fn g[m](x: Nm[m]) writes Step*(m) { let _ = ref[x](0); }
        fn f() writes _ { g(@start) }";
    assert_eq!(report("a.fgi", step).verdict, Verdict::Verified);
    for clause in ["_", "@a"] {
        let text = format!("fn n() writes {clause} {{ scope[nmfn[fn(x) => @c]] {{ let _ = ref[@a](0); n() }} }}");
        let verdicts = verdicts(&report("a.fgi", &text));
        assert!(verdicts["n"].1.contains(&"name-clash"), "{verdicts:?}");
    }
}

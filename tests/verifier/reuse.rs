//! A verifier that skips what an edit cannot affect reports what a cold one does.

use fungi_driver::{Report, Verification, Verifier};
use fungi_solver::Limits;
use fungi_sources::Inputs;
use fungi_sources::workers::on_workers;
use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};

const PROGRAM: &str = "
nmtm Tag(x) = @a.x;
idxtm Own(X) = Tag(X);
type Named[X] = Nm[X];
data Two[X] { Of[A ^ B](Named[A], Named[B]) -> Two[A ^ B] }
data Other { Plain }
fn store[X](x: Nm[X]) writes Own(X) { ref[@a.x](1); }
fn both[X](two: Two[X]) writes @a.X { match two { Of(x, y) => { store(x); store(y); } } }
fn größe(n: Nat) -> Nat { n }
fn count(all: Vec[Nat]) -> Nat { größe(len(all)) }
fn other() -> Other { Plain }
lemma tags[X]: Own(X) ^ @b.X;
";

/// Verifies each text in turn, and gives the number of items that each needed checked.
fn checked_in_turn(texts: impl Iterator<Item = String> + Send) -> Vec<usize> {
    checked_in_turn_at("a.fgi", texts)
}

fn checked_in_turn_at(path: &str, texts: impl Iterator<Item = String> + Send) -> Vec<usize> {
    let (mut warm, mut thorough) = (Verifier::for_reports_only(Limits::default()), Verifier::new(Limits::default()));
    let check = |text: String| {
        let loaded = Inputs::of_text(path, &text).load();
        let json = |verification: &Verification| Report::new(&loaded, verification).json();
        let verification = warm.verify_to_the_end(&loaded.program);
        assert_eq!(json(&verification), json(&thorough.verify_to_the_end(&loaded.program)), "{text}");
        verification.checked()
    };
    on_workers(None, || texts.map(check).collect()).expect("threads start")
}

#[test]
fn an_edit_reaches_what_depends_on_it_and_nothing_else() {
    let edits = [
        ("\nnmtm", "// All moves.\n\nnmtm", 0),
        ("\nnmtm", "f\nnmtm", 0),
        ("ref[@a.x](1)", "ref[@b.x](1)", 1),
        ("{ n }", "{ n + }", 1),
        ("Tag(x) = @a.x", "Tag(x) = @b.x", 5),
        ("= Nm[X]", "= Nm[@c.X]", 3),
        ("Of[A ^ B]", "Of[A, B]", 2),
        ("fn store", "editor fn store", 2),
        ("fn größe(n: Nat)", "fn gro\u{308}ße(n: Bool)", 2),
        ("fn other", "fn len(all: Vec[Nat]) -> Bool { true }\nfn other", 2),
        ("data Other", "data First { Plain }\ndata Other", 3),
        ("\nnmtm", "import missing;\nnmtm", 0),
    ];
    for (old, new, checked) in edits {
        let texts = [PROGRAM.to_owned(), PROGRAM.replace(old, new), PROGRAM.to_owned()];
        assert_eq!(checked_in_turn(texts.into_iter())[..2], [11, checked], "{new}");
    }
}

#[test]
fn a_mistake_that_stands_is_not_put_to_the_solver_again() {
    let mistakes = [
        PROGRAM.replace("ref[@a.x](1)", "ref[@b.x](1)"),
        PROGRAM.replace("^ @b.X", "^ @a.X"),
        format!("{PROGRAM} lemma each[X]: fn(x) => Tag(x) ^ X == fn(x) => Tag(x) | X;"),
    ];
    for text in mistakes {
        let mut verifier = Verifier::for_reports_only(Limits::default());
        let verify = |text: &str| {
            let loaded = Inputs::of_text("a.fgi", text).load();
            let verification = verifier.verify_to_the_end(&loaded.program);
            let report = Report::new(&loaded, &verification);
            assert!(report.obligations.refuted > 0, "{}", report.json());
            (verification.solved, report.json())
        };
        let [first, second] = on_workers(None, || [&*text, &*text].map(verify)).expect("threads start");
        assert_eq!(second, (0, first.1));
    }
}

#[test]
fn a_counterexample_shows_no_parameter_name_from_other_text() {
    let lemmas = |v: &str| {
        format!(
            "nmtm S({v}) = @a.{v};
            lemma function[F: Nm -> Nm where F == S]: F(@b) == @b;
            lemma inline[F: Nm -> Nm where F == (fn(u) => @z.u)]: F(@b) == @b;
            lemma star[X, y where X == S*(y)]: X <= y;"
        )
    };
    let mut warm = Verifier::for_reports_only(Limits::default());
    let report = |text: String| {
        let loaded = Inputs::of_text("a.fgi", &text).load();
        let json = Report::new(&loaded, &warm.verify_to_the_end(&loaded.program)).json();
        assert_eq!(json, Report::new(&loaded, &Verification::of(&loaded.program, &Limits::default())).json());
        json
    };
    for json in on_workers(None, || ["v", "w"].map(lemmas).map(report)).expect("threads start") {
        for value in ["F = fn(x) => @a.x", "F = fn(x) => @z.x", "X = (fn(x) => @a.x)*("] {
            assert!(json.contains(value), "{value} in {json}");
        }
    }
}

#[test]
fn an_import_reaches_the_users_of_the_names_that_it_brings() {
    let folder = crate::support::Folder::with(&[
        ("one.fgi", "nmtm N = @a; fn store() writes @a { ref[@a](0); } data D { C }"),
        ("two.fgi", "nmtm N = @b; fn store() writes @b { ref[@b](0); } data D { C, Other }"),
        ("shadow.fgi", "fn len(all: Vec[Nat]) -> Nat writes @a { ref[@a](0); 0 }"),
        // With this, importing `shadow` changes what `len` means, though no file comes or goes.
        ("through.fgi", "import two; import shadow; fn indirect() writes N { store() }"),
    ]);
    let users = "
        idxtm Both = N | @c;
        lemma apart: Both ^ @b;
        fn direct() writes _ { store() }
        fn caller() writes @a | @b { direct(); ref[@b](0); }
        fn qualified() writes @b { two::store() }
        fn far() writes @b { indirect() }
        fn built_in() -> Nat { len([1]) }
        fn total(d: D) { match d { C => () } }
        fn bystander() writes @z { ref[@z](0); }";
    let text = |modules: &[&str]| modules.iter().map(|it| format!("import {it};")).collect::<String>() + users;
    let main = folder.path().join("main.fgi").display().to_string();

    let modules = ["one", "two", "shadow", "through", "missing"];
    let choices = modules.iter().flat_map(|a| modules.iter().map(move |b| text(&[a, b])));
    let choices = Vec::from_iter(choices.chain([text(&[])]));
    let every_change = choices.iter().flat_map(|from| choices.iter().flat_map(move |to| [from.clone(), to.clone()]));
    checked_in_turn_at(&main, every_change);

    // `qualified` and `far` have errors, so they are checked each time.
    let checked = checked_in_turn_at(&main, [text(&["one"]), text(&["shadow", "one"])].into_iter());
    assert_eq!(checked, [12, 4]);
}

const INFERRED: &str = "
nmtm Step(x) = leaf.x;
fn store[m](k: Nm[m]) writes _ { ref[@a.k](1); }
fn count[m](k: Nm[m], n: Nat) writes _ { store(k); if n > 0 { count(Step(k), n - 1) } }
fn top() writes @a.Step*(leaf) { count(leaf, 3) }
fn beside() writes _ { ref[@b.leaf](0); top() }
";

#[test]
fn an_edit_to_a_body_reaches_its_callers_if_it_changes_the_inferred_clause() {
    let edits = [
        ("(1)", "(2)", 1),
        ("@a.k", "@b.k", 3),
        ("(1)", "(missing)", 3),
        ("(1)", "(1 + true)", 3),
        ("count(Step(k)", "count(k", 2),
        ("= leaf.x", "= @s.x", 4),
    ];
    for (old, new, checked) in edits {
        let texts = [INFERRED.to_owned(), INFERRED.replace(old, new), INFERRED.to_owned()];
        assert_eq!(checked_in_turn(texts.into_iter())[..2], [5, checked], "{new}");
    }
}

#[test]
fn an_edit_to_a_querys_body_reaches_no_caller() {
    let program = "
        query fn boxed(n: Nat) -> Ref(Nat) { ref[@a](n) }
        fn twice() -> Nat writes _ { get(boxed(1)) + get(boxed(1)) }";
    for (old, new, checked) in [("@a", "@b", 1), ("query fn", "fn", 2)] {
        let texts = [program.to_owned(), program.replace(old, new), program.to_owned()];
        assert_eq!(checked_in_turn(texts.into_iter()), [2, checked, checked], "{new}");
    }
}

#[test]
fn swapping_two_items_of_one_name_reaches_their_users() {
    let (nat, bool) = ("fn f() -> Nat { 1 }\n", "fn f() -> Bool { true }\n");
    let texts = [[nat, bool], [bool, nat]].map(|items| format!("{}fn g() -> Nat {{ f() }}", items.concat()));
    assert_eq!(checked_in_turn(texts.into_iter()), [3, 3]);
}

#[test]
fn random_edits_give_what_a_cold_run_gives() {
    let mut rng = TestRng::deterministic_rng(RngAlgorithm::ChaCha);
    let dedup = include_str!("../../examples/dedup.fgi");
    let inferred = dedup.replace("writes X1.Gte(m)", "writes _").replace("writes Insert(X1)", "writes _");
    for text in [PROGRAM, dedup, &inferred] {
        let code: String = text.split_inclusive('\n').filter(|line| !line.trim_start().starts_with("//")).collect();
        let original: Vec<&str> = code.split_inclusive(|c: char| !c.is_alphanumeric()).collect();
        let mut pieces: Vec<String> = Vec::new();
        let edit = |round: usize| {
            // Each starts from the original after three edits, so that most items stay verified.
            if round.is_multiple_of(4) {
                pieces = original.iter().map(|piece| piece.to_string()).collect();
                return pieces.concat();
            }
            let [at, from] = [(); 2].map(|()| rng.next_u32() as usize % original.len());
            let word = |piece: &str| piece.trim_end_matches(|c: char| !c.is_alphanumeric()).to_owned();
            let is_capitalized = |piece: &&&str| piece.starts_with(char::is_uppercase);
            let mut others = original.iter().cycle().skip(from);
            let alike =
                others.find(|other| !word(other).is_empty() && is_capitalized(other) == is_capitalized(&&original[at]));
            pieces[at] = match word(original[at]) {
                own if own.is_empty() => original[at].replace('^', "|").replace(['.', ','], ""),
                own => original[at].replacen(&own, &word(alike.unwrap()), 1),
            };
            pieces.concat()
        };
        let checked = checked_in_turn((0..400).map(edit));
        assert!(checked.iter().sum::<usize>() < checked[0] * checked.len() / 2, "too few items were skipped");
    }
}

#[cfg(unix)]
#[test]
fn a_link_that_moves_between_two_imports_reaches_their_users() {
    let user = "import one; import two; import link;\nlemma apart: one::N ^ link::N;";
    let folder = crate::support::Folder::with(&[("one.fgi", "nmtm N = @a;"), ("two.fgi", "nmtm N = @b;")]);
    let [draft, link, main] = ["draft", "link.fgi", "main.fgi"].map(|name| folder.path().join(name));
    let mut verifier = Verifier::for_reports_only(Limits::default());
    for (target, verdict) in [("two.fgi", "verified"), ("one.fgi", "rejected")] {
        std::os::unix::fs::symlink(target, &draft).and_then(|()| std::fs::rename(&draft, &link)).unwrap();
        let verify = || {
            let loaded = Inputs::of_text(main.to_str().unwrap(), user).load();
            Report::new(&loaded, &verifier.verify_to_the_end(&loaded.program)).verdict
        };
        assert_eq!(on_workers(None, verify).unwrap().to_string(), verdict);
    }
}

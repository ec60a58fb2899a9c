//! What a caller sees: the shape of counterexamples and proofs, limits, and inputs that blow up.

#![allow(clippy::unwrap_used)]

mod source;

use std::time::Duration;

use fungi_index::{Entailment, Index, MAX_DEPTH, Prop, Sort, Var};
use fungi_solver::smt::Origin;
use fungi_solver::{Counterexample, GiveUp, Limits, Outcome, decide};

const DEFINITIONS: &str = "nmtm Succ(x) = leaf.x; nmtm Twice(x) = leaf.leaf.x; nmtm Dup(x) = x.x;";
const PATIENT: Limits = Limits { rlimit: 2_000_000, deadline: Duration::MAX };

fn entailment(lemma: &str) -> Entailment {
    let lemma = source::lemmas(&format!("{DEFINITIONS} lemma question{lemma};")).remove(0);
    assert!(lemma.name == "question" && !lemma.is_marked_false);
    lemma.entailments.last().unwrap().clone()
}

fn on_large_stack<T: Send>(run: impl FnOnce() -> T + Send) -> T {
    std::thread::scope(|scope| {
        std::thread::Builder::new().stack_size(256 << 20).spawn_scoped(scope, run).unwrap().join().unwrap()
    })
}

fn outcome(entailment: &Entailment) -> Outcome {
    on_large_stack(|| decide(entailment, &PATIENT))
}

fn counterexample(entailment: &Entailment) -> Counterexample {
    match outcome(entailment) {
        Outcome::Refuted(counterexample) => counterexample,
        other => panic!("{other:?}"),
    }
}

fn describe(counterexample: &Counterexample) -> String {
    let bindings: Vec<_> = counterexample.bindings().iter().map(|(var, value)| format!("{var} = {value}")).collect();
    format!("{} gives {}", bindings.join(", "), counterexample.name().unwrap())
}

fn refutation(lemma: &str) -> String {
    describe(&counterexample(&entailment(lemma)))
}

fn queries(entailment: &Entailment) -> usize {
    match outcome(entailment) {
        Outcome::Proved(proof) => proof.steps().len(),
        other => panic!("{other:?}"),
    }
}

fn goal(goal: Prop) -> Entailment {
    Entailment { hypotheses: Vec::new(), goal }
}

#[test]
fn a_counterexample_keeps_only_what_matters() {
    assert_eq!(
        refutation("[F: Nm -> Nm, X1 ^ X2, A ^ B, m where injective(F), A | B <= X1, m ^ @k]: F(@dd.A) ^ F(B.@r)"),
        "X1 = {@dd, @r}, X2 = {}, A = {@r}, B = {@dd}, F = fn(x) => x, m = @a gives @dd.@r"
    );
}

#[test]
fn fresh_atoms_avoid_those_in_the_question() {
    assert_eq!(refutation("[X]: X ^ @a.X"), "X = {@b, @a.@b} gives @a.@b");
}

#[test]
fn a_defined_variable_gets_its_value() {
    assert_eq!(refutation("[X, Y where Y == @t.X]: Y <= X"), "Y = {@t.@a}, X = {@a} gives @t.@a");
}

#[test]
fn an_infinite_counterexample_is_a_star() {
    assert_eq!(refutation("[x, X where x <= X, Succ(X) <= X]: X == {}"), "x = @a, X = (fn(x) => leaf.x)*(@a) gives @a");
}

#[test]
fn a_failed_injection_names_the_shared_image() {
    assert_eq!(refutation("[k]: injective(fn(x) => @t.k)"), "k = @a gives @t.@a");
}

#[test]
fn apartness_says_which_operands_meet() {
    assert_eq!(counterexample(&entailment("[X]: @a.X ^ @b.X ^ @c ^ @b.@d")).parts(), Some((1, 3)));
    assert_eq!(counterexample(&entailment("[X]: X <= @a")).parts(), None);
}

#[test]
fn a_quantified_variable_is_bound_and_does_not_capture() {
    let x = Var::fresh("x", Sort::Nm);
    let differs = Prop::apart(x.index(), Index::leaf());
    let shadowing = Entailment { hypotheses: vec![differs.clone()], goal: Prop::Forall(x, Box::new(differs)) };
    assert_eq!(describe(&counterexample(&shadowing)), "x = @a, x = leaf gives leaf");
}

#[test]
fn a_quantified_hypothesis_is_used_and_respected() {
    let (x, set) = (Var::fresh("x", Sort::Nm), Var::fresh("X", Sort::NmSet).index());
    let tagged = |tag| Index::bin(Index::symbol(tag), x.index()).into_set();
    let hypotheses = vec![Prop::Forall(x.clone(), Box::new(Prop::apart(tagged("a"), set.clone())))];
    let avoids = |tag| {
        let image = Index::product(Index::symbol(tag).into_set(), set.clone());
        Entailment { hypotheses: hypotheses.clone(), goal: Prop::apart(image, set.clone()) }
    };
    assert_eq!(queries(&avoids("a")), 1);
    assert_eq!(describe(&counterexample(&avoids("b"))), "X = {@c, @b.@c} gives @b.@c");
}

#[test]
fn what_unification_settles_needs_no_query() {
    for lemma in [
        "[F: Nm -> Nm, X, Y where injective(F)]: F(@a.X) ^ F(@b.Succ*(Y))",
        "[F: Nm -> Nm, X, Y where injective(F)]: F(@a.X) <= F({@a, @b}.(X | Y))",
        "[F: Nm -> Nm, m where injective(F)]: injective(fn(x) => F(m.x))",
        "[F: NmSet -> NmSet, X, Y where X.X == Y.Y]: F(X.X) == F(Y.Y)",
    ] {
        assert_eq!(queries(&entailment(lemma)), 0, "{lemma}");
    }
}

#[test]
fn common_facts_about_stars_need_no_query() {
    for lemma in [
        "[m]: Succ*(Succ(Twice(m))) <= Succ*(m)",
        "[m]: Twice*(m) <= Succ*(m)",
        "[F: Nm -> NmSet, X]: F*(F(F(X))) <= F*(X)",
        "[F: Nm -> Nm, X, Y, m where Y <= X]: F({@a, @b}.Y.Succ*(Succ(m))) <= F(@a.X.Succ*(m)) | F(@b.X.Succ*(m))",
        "[m]: {@l, @r}.{@l, @r}.m <= (fn(x) => {@l.x, @r.x})*(m)",
        "[m]: Succ*(Succ(m)) ^ m",
        "[m]: (fn(x) => {@l.x, @r.x})*(@l.m) ^ (fn(x) => {@l.x, @r.x})*(@r.m)",
        "[i, c]: (fn(x) => Succ*(leaf).x)*(i.c) ^ (fn(x) => Succ*(leaf).x)*(Succ*(Succ(i)).c)",
        "[F: Nm -> Nm, P, Q, X, L where P ^ F(X.{@1, @2}), Q <= P, L <= X]: Q ^ F(L.@2)",
    ] {
        assert_eq!(queries(&entailment(lemma)), 0, "{lemma}");
    }
}

#[test]
fn false_neighbors_of_those_facts_are_refuted() {
    for lemma in [
        "[m]: Succ*(m) <= Succ*(Succ(m))",
        "[m]: Succ*(m) <= Twice*(m)",
        "[m]: Succ*(m) ^ m",
        "[X]: Succ*(Succ(X)) ^ X",
        "[m]: (fn(x) => @k)*(Succ(m)) ^ m",
        "[m]: Succ*(m) ^ Twice*(Succ(m))",
        "[m, n where m ^ n]: Succ*(m) ^ Succ*(n)",
        "[m]: (fn(x) => {x, @a})*(@b.m) ^ @a",
        "[F: Nm -> Nm, m where injective(F)]: F*(F(m)) ^ m",
        "[P, X, L where P ^ X, X <= L]: P ^ L",
    ] {
        assert!(matches!(outcome(&entailment(lemma)), Outcome::Refuted(_)), "{lemma}");
    }
}

#[test]
fn a_proof_says_where_its_assertions_come_from() {
    let question = entailment("[X, Y, Z where Z ^ Z, X <= Y, Succ(Y) <= Y]: Succ*(X) <= Y");
    let Outcome::Proved(proof) = outcome(&question) else { panic!() };
    let origins = || proof.steps()[0].query.assertions().iter().map(|assertion| &assertion.origin);
    let uses =
        |wanted| origins().any(|origin| matches!(origin, Origin::Hypothesis { position, .. } if *position == wanted));
    assert_eq!([uses(0), uses(1), uses(2)], [false, true, true]);
    assert!(origins().any(|origin| matches!(origin, Origin::Induction { .. })));
    assert!(origins().any(|origin| matches!(origin, Origin::Unfolding { .. })));
}

#[test]
fn unrelated_hypotheses_that_contradict_prove_anything() {
    assert_eq!(queries(&entailment("[X, Y, Z, z where z <= Z, Succ*(Z) ^ Twice(Z)]: X ^ Y")), 1);
}

#[test]
fn a_function_on_sets_is_not_assumed_monotone() {
    // Every function that an index can express is monotone, so there is no counterexample to show.
    let question = entailment("[F: NmSet -> NmSet, X, Y where X <= Y]: F(X) <= F(Y)");
    assert!(matches!(outcome(&question), Outcome::Undecided(GiveUp::Incomplete)));
}

#[test]
fn a_spent_limit_is_undecided() {
    let hard = entailment(": Twice*(leaf) | Twice*(Succ(leaf)) == Succ*(leaf)");
    for rlimit in [0, 1] {
        assert!(matches!(decide(&hard, &Limits { rlimit, ..PATIENT }), Outcome::Undecided(GiveUp::ResourceLimit)));
    }
    let no_time = Limits { deadline: Duration::ZERO, ..PATIENT };
    assert!(matches!(decide(&hard, &no_time), Outcome::Undecided(GiveUp::Deadline)));
    assert!(matches!(decide(&hard, &PATIENT), Outcome::Proved(_)));
}

#[test]
fn answers_do_not_depend_on_history_or_thread() {
    let lemmas =
        ["[X ^ Y]: Succ*(X) ^ Twice*(Y.X)", "[X, Y, x]: X.Y <= Dup(X | Y) | x.X", "[F: Nm -> Nm, X ^ Y]: F(X) ^ Y"];
    let answer = |lemma: &str| match decide(&entailment(lemma), &PATIENT) {
        Outcome::Refuted(counterexample) => describe(&counterexample),
        other => panic!("{other:?}"),
    };
    let alone = lemmas.map(refutation);
    for _ in 0..3 {
        assert_eq!(lemmas.map(answer), alone);
    }
}

#[test]
fn thousands_of_writes_are_not_compared_in_pairs() {
    let (here, set) = (Var::fresh("here", Sort::name_function()).index(), Var::fresh("X", Sort::NmSet).index());
    let write = |tag: usize| {
        Index::map(here.clone(), Index::product(Index::symbol(&format!("t{tag}")).into_set(), set.clone()))
    };
    let writes: Vec<Index> = (0..3000).map(write).collect();
    let scoped = |goal| Entailment { hypotheses: vec![Prop::Injective(here.clone())], goal };
    assert_eq!(queries(&scoped(Prop::Apart(writes.clone()))), 0);
    let repeated = Prop::Apart([&writes[..], &[write(1234)]].concat());
    assert_eq!(counterexample(&scoped(repeated)).parts(), Some((1234, 3000)));
}

#[test]
fn exponential_sets_and_names_are_too_large() {
    let set = Var::fresh("X", Sort::NmSet).index();
    let choice = Index::union([Index::leaf().into_set(), set.clone()]);
    let products = (0..40).fold(set.clone(), |rest, _| Index::product(choice.clone(), rest));
    let twice = Index::name_lambda(|x| Index::bin(x.clone(), x));
    let doubled = (0..40).fold(set.clone(), |rest, _| Index::map(twice.clone(), rest));
    for large in [products, doubled] {
        let question = goal(Prop::apart(large.clone(), set.clone()));
        assert!(matches!(outcome(&question), Outcome::Undecided(GiveUp::TooLarge)));
        assert_eq!(queries(&goal(Prop::Subset(large.clone(), large))), 0);
    }
}

#[test]
fn the_deepest_indices_are_decided() {
    on_large_stack(|| {
        let succ = |x| Index::bin(Index::leaf(), x);
        let (x, y) = (Var::fresh("x", Sort::Nm).index(), Var::fresh("y", Sort::Nm).index());
        let deep = |name: &Index| (0..MAX_DEPTH - 10).fold(name.clone(), |rest, _| succ(rest));
        assert_eq!(queries(&goal(Prop::apart(deep(&x), x.clone()))), 0);
        assert_eq!(
            describe(&counterexample(&goal(Prop::apart(deep(&x), deep(&y))))).split(" gives").next(),
            Some("x = @a, y = @a")
        );
        let counted = Index::star(Index::name_lambda(succ), x.clone().into_set());
        assert_eq!(queries(&goal(Prop::Subset(deep(&x).into_set(), counted))), 0);
    });
}

#[test]
fn a_malformed_entailment_is_undecided() {
    let (name, set, wild) = (Index::leaf(), Var::fresh("X", Sort::NmSet).index(), Index::wild(Sort::NmSet));
    let larger = Index::union([name.clone().into_set(), set.clone()]);
    let malformed = [
        (vec![], Prop::Equal(name, larger)),
        (vec![], Prop::Apart(vec![Index::unit(), set.clone(), set.clone()])),
        (vec![], Prop::Subset(wild.clone(), wild.clone())),
        (vec![Prop::Subset(set.clone(), wild.clone()), Prop::apart(set.clone(), wild)], Prop::apart(set.clone(), set)),
    ];
    for (hypotheses, goal) in malformed {
        let entailment = Entailment { hypotheses, goal };
        let outcome = decide(&entailment, &Limits::default());
        assert!(matches!(outcome, Outcome::Undecided(GiveUp::Incomplete)), "{entailment:?}: {outcome:?}");
    }
}

//! Loading returns on any text, with errors that point into it. So does asking what is in scope.

use std::sync::LazyLock;

use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::conformance::programs;
use crate::support::{diagnostics, load_text};

const TOKENS: &str = "fn editor data type nmtm idxtm lemma import where writes reads global let if else match ref thunk \
    scope nmfn archivist pack inl exists here fst leaf _ x X F Nm Nat Ref Thk Nil @a 1 \" /* */ // \n \
    ( ) [ ] { } , ; : :: . = => -> == <= ^ | + - * ∅ “";

fn token() -> impl Strategy<Value = &'static str> {
    select(TOKENS.split(' ').collect::<Vec<_>>())
}

fn assert_loads(text: &str) {
    let program = load_text(text);
    for item in &program.files()[0].syntax.items {
        for offset in (item.span.start..=item.span.end).step_by(1 + item.span.range().len() / 8) {
            program.scope_at(item, offset);
        }
    }
    for error in diagnostics(&program) {
        for label in error.related.iter().chain([&error.primary]) {
            assert!(text.get(label.span.range()).is_some_and(|place| !place.is_empty()), "{error:?}");
        }
    }
}

/// The conformance programs, cut before and after each symbol and space.
static PIECES: LazyLock<Vec<Vec<String>>> = LazyLock::new(|| {
    let cut = |text: &str| {
        let characters: Vec<char> = text.chars().collect();
        characters.chunk_by(|a, b| a.is_alphanumeric() && b.is_alphanumeric()).map(String::from_iter).collect()
    };
    programs().iter().map(|(_, text)| cut(text)).collect()
});

/// Terms that parse, but are mostly ill sorted.
fn term() -> impl Strategy<Value = String> {
    let leaves = select(&["x", "X", "F", "G", "p", "T", "D", "_", "here", "leaf", "{}", "()", "Nat", "Nm", "Two"][..]);
    let forms = select(
        &[
            "($1, $2)",
            "($1.$2)",
            "($1 ^ $2)",
            "($1 | $2)",
            "{$1, $2}",
            "$1($2)",
            "$1*($2)",
            "Two($1, $2)",
            "G($1, $2)",
            "fst($1)",
            "(fn(x, X) => $1)",
            "D[$1, $2]",
            "Nm[$1]",
            "Thk($1 writes $2)",
            "(exists[X where $1 == $2] T)",
        ][..],
    );
    leaves.prop_map(str::to_owned).prop_recursive(3, 12, 2, move |part| {
        (forms.clone(), part.clone(), part).prop_map(|(form, a, b)| form.replace("$1", &a).replace("$2", &b))
    })
}

proptest! {
    #[test]
    fn on_any_text(text in any::<String>()) {
        assert_loads(&text);
    }

    #[test]
    fn on_any_tokens(tokens in prop::collection::vec(token(), 0..60)) {
        assert_loads(&tokens.join(" "));
        assert_loads(&format!("fn f() {{ {} }}", tokens.join(" ")));
    }

    #[test]
    fn on_damaged_programs(program: Index, edits in prop::collection::vec((any::<Index>(), token()), 1..30)) {
        let mut pieces = program.get(&PIECES).clone();
        for (place, replacement) in edits {
            *place.get_mut(&mut pieces) = replacement.to_owned();
        }
        assert_loads(&pieces.concat());
    }

    #[test]
    fn on_any_terms(a in term(), b in term()) {
        let binders = "x, X, F: Nm -> Nm, G: (Nm, NmSet) -> NmSet, p: (Nm, Nm)";
        assert_loads(&format!(
            "nmtm Two(x, y) = x.y; data D[X ^ Y] {{}} idxtm I({binders}) = {a}; lemma l[{binders}]: {a} == {b}, {a} ^ {b};
             fn f[{binders}, T: type](a: {a}) writes {b} {{}} editor fn e[{binders}](a: {a}) writes {b} {{}}"
        ));
    }
}

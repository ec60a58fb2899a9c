//! Compares Fungi expressions that allocate nothing with Rust ones, as their input is edited.

use std::fmt::{Debug, Write};

use fungi_verify::{Module, Plain, Session};
use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::{Config, RngSeed, TestRunner};

/// An expression, and how its value prints. Rust's `{:?}` writes plain data as Fungi does.
pub type Case<Input> = (&'static str, fn(&Input) -> String);

/// Each case is `"expression" => model`, where the model can use the variables of `$pattern`.
macro_rules! cases {
    ($pattern:pat, $($expression:literal => $model:expr,)*) => {
        &[$(($expression, |input| {
            #[allow(unused_variables, reason = "one pattern serves every model")]
            let $pattern = input;
            format!("{:?}", $model)
        })),*]
    };
}
pub(crate) use cases;

/// Makes each expression a root over one cell of type `ty`, whose contents `pattern` takes apart.
/// Every function of `module` must have a case.
pub fn agree<Input: Plain + Clone + Debug>(
    module: &str,
    (pattern, ty): (&str, &str),
    inputs: impl Strategy<Value = Input>,
    cases: &[Case<Input>],
) {
    let library = std::fs::read_to_string(format!("std/{module}.fgi")).unwrap();
    for (name, _) in library.lines().filter_map(|line| line.strip_prefix("fn ")?.split_once(['[', '('])) {
        let has_case = cases.iter().any(|(expression, _)| expression.starts_with(&format!("{name}(")));
        assert!(has_case || name.starts_with('_'), "`{name}` has no model");
    }
    let mut source = format!("import std::option; import std::{module};\n");
    for (position, (expression, _)) in cases.iter().enumerate() {
        let body = format!("let {pattern} = get(input); to_string([{module}::{expression}])");
        writeln!(source, "fn case_{position}(input: Ref({ty})) -> Str {{ {body} }}").unwrap();
    }
    let mut session = Session::new(&Module::builder().from_source("cases.fgi", &source).unwrap());
    let cell = session.cell("input", ()).unwrap();
    let root = |position| session.root(position, &format!("case_{position}"), [cell.clone().into()]).unwrap();
    let roots: Vec<_> = (0..cases.len() as u64).map(root).collect();
    let mut runner = TestRunner::new(Config { rng_seed: RngSeed::Fixed(1), ..Config::default() });
    for _ in 0..400 {
        let input = inputs.new_tree(&mut runner).unwrap().current();
        session.set(&cell, input.clone()).unwrap();
        for ((expression, model), root) in cases.iter().zip(&roots) {
            let found = session.force(root).unwrap().to::<String>().unwrap();
            assert_eq!(found, format!("[{}]", model(&input)), "{expression} of {input:?}");
            assert!(session.last_demand().unwrap().run.len() <= 1, "{expression} runs a thunk besides the root");
        }
    }
}

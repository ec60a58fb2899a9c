//! Floats in the Rust API, and the built-ins on numbers at their limits.

use fungi_verify::{Module, Session, Value, View};

fn evaluate(expression: &str) -> String {
    let source = format!("editor fn main() -> Str {{ to_string({expression}) }}");
    match Session::new(&Module::from_source("main.fgi", &source).unwrap()).call("main", []) {
        Ok(value) => value.to().unwrap(),
        Err(error) => error.message().to_owned(),
    }
}

#[test]
fn a_result_that_does_not_fit_is_an_error() {
    for (expression, outcome) in [
        ("to_int(-9223372036854775808.0)", "-9223372036854775808"),
        ("to_int(9223372036854775808.0)", "9.223372036854776e18 overflows `Int`"),
        ("to_nat(-0.5)", "0"),
        ("to_nat(-1.0)", "-1.0 underflows `Nat`"),
        ("to_nat(1.0 / 0.0)", "inf overflows `Nat`"),
        ("to_int(0.0 / 0.0)", "NaN is no whole number"),
        ("abs(-9223372036854775808)", "abs(-9223372036854775808) overflows `Int`"),
        ("(pow(2, 63), pow(0, 0), pow(1, 1 << 40), pow(-1, (1 << 40) + 1))", "(9223372036854775808, 1, 1, -1)"),
        ("pow(2, 1 << 32)", "pow(2, 4294967296) overflows `Nat`"),
        ("pow(-2, 65)", "pow(-2, 65) underflows `Int`"),
        ("range(-9223372036854775808, 9223372036854775807)", "a vector may have at most 67108864 elements"),
    ] {
        assert_eq!(evaluate(expression), outcome, "{expression}");
    }
}

#[test]
fn a_host_passes_floats_and_every_nan_is_one_value() {
    let source = "import host; fn f(x: Ref(Vec[Float])) -> Float { cbrt(at(get(x), 0)) }";
    let module = Module::builder().host_function("cbrt", f64::cbrt).from_source("f.fgi", source).unwrap();
    let mut session = Session::new(&module);
    let x = session.cell("x", vec![0.0]).unwrap();
    let root = session.root("root", "f", [x.clone().into()]).unwrap();
    assert_eq!(session.force(&root).unwrap().view(), View::Float(0.0));
    for (number, printed, runs) in [(-0.0, "-0.0", 1), (f64::NAN, "NaN", 1), (-f64::NAN, "NaN", 0)] {
        session.set(&x, vec![number]).unwrap();
        assert_eq!(session.force(&root).unwrap().to_string(), printed);
        assert_eq!(session.last_demand().unwrap().run.len(), runs);
    }
    assert_eq!(Value::from(2.5).to(), Some(2.5));
    session.set(&x, vec![1_u64]).unwrap();
    assert_eq!(session.force(&root).unwrap_err().code(), "input");
}

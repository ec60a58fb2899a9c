//! What the feature `verify` changes. `scripts/test-without-solver` runs these without it.

use fungi_host::{Error, Module, Name, Session, Value};

const HAS_SOLVER: bool = cfg!(feature = "verify");

const SOURCE: &str = "
    import std::list;
    fn both[X ^ Y](x: Nm[X], y: Nm[Y]) writes X | Y { ref[x](1); ref[y](2); }
    fn tagged[X](x: Nm[X]) writes @a.X { ref[@a.x](1); }
    fn apply(f: fn[X](Nm[X]) writes (@a | @b).X) writes @a.@x | @b.@x { f(@x) }
    editor fn main() -> Vec[Nat] { to_vec(from_vec(@n, [1, 2])) }
";

fn session() -> Session {
    Session::new(&Module::builder().skip_verification().from_source("a.fgi", SOURCE).expect("it has no type errors"))
}

fn code<T>(result: &Result<T, Error>) -> Option<&str> {
    result.as_ref().err().map(Error::code)
}

#[test]
fn only_the_solver_loads_a_program_without_being_told_that_it_is_verified() {
    let module = Module::from_source("a.fgi", SOURCE);
    assert_eq!(code(&module), (!HAS_SOLVER).then_some("undecided"));
    assert_eq!(module.is_err_and(|error| error.message().contains("skip_verification")), !HAS_SOLVER);
}

#[test]
fn a_program_that_was_verified_earlier_runs_with_std() {
    assert_eq!(session().call("main", []).expect("it runs").to::<Vec<u64>>(), Some(vec![1, 2]));
}

#[test]
fn type_errors_still_count() {
    let module = Module::builder().skip_verification().from_source("a.fgi", "fn f() -> Nat { true }");
    assert_eq!(code(&module), Some("type"));
    assert!(module.is_err_and(|error| error.to_string().contains("a.fgi:1:17")));
}

#[test]
fn inputs_that_values_settle_are_still_checked() {
    let name = |text: &str| Value::from(Name::from(text));
    assert_eq!(code(&session().call("both", [name("a"), name("b")])), None);
    assert_eq!(code(&session().call("both", [name("a"), name("a")])), Some("input"));
}

#[test]
fn an_input_that_needs_the_solver_is_refused_without_it() {
    let mut session = session();
    let tagged = session.function("tagged").expect("it is defined");
    let result = session.call("apply", [tagged]);
    assert_eq!(code(&result), (!HAS_SOLVER).then_some("input"));
    assert_eq!(result.is_err_and(|error| error.message().contains("needs the solver")), !HAS_SOLVER);
}

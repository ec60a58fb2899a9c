//! The check of the editor's inputs against indexed types.

use fungi_verify::{Module, Session};

use crate::lists::{Cells, LISTS, cons, demand, values};

/// Runs each editor function without parameters, as the comments above it say.
fn check_cases(file: &str, helpers: usize) {
    let path = format!("tests/runtime/programs/{file}");
    let text = std::fs::read_to_string(&path).unwrap();
    // An import also has items that are meant to be rejected.
    let module = Module::builder().skip_verification().load(&path).unwrap();
    assert_eq!(crate::support::unmet_expectations(&path, &text), [""; 0]);
    let (mut cases, mut failures) = (0, Vec::new());
    for lines in text.lines().collect::<Vec<_>>().windows(3) {
        let Some((function, _)) = lines[2].strip_prefix("editor fn ").and_then(|rest| rest.split_once("() {")) else {
            continue;
        };
        match (lines[1].strip_prefix("//? "), Session::new(&module).call(function, [])) {
            (None, Ok(_)) => {}
            (Some(part), Err(error)) if error.code() == "input" && error.message().contains(part) => {}
            (expected, outcome) => {
                failures
                    .push(format!("{function}: expected {expected:?}, got {:?}", outcome.map_err(|e| e.to_string())));
            }
        }
        if let Some(code) = lines[0].strip_prefix("//! ") {
            let outcome = Session::new(&module).trust_inputs().call(function, []);
            if !outcome.as_ref().is_err_and(|error| error.code() == code) {
                failures.push(format!("{function}, trusted: expected {code}, got {outcome:?}"));
            }
        }
        cases += 1;
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
    assert_eq!(cases + helpers, text.matches("editor fn ").count(), "every other editor function is a case");
}

#[test]
fn each_input_is_accepted_or_refused_as_marked() {
    check_cases("inputs.fgi", 2);
}

#[test]
fn each_closure_thunk_and_root_is_accepted_or_refused_as_marked() {
    check_cases("function_inputs.fgi", 1);
}

#[test]
fn each_lazy_thunk_and_query_is_accepted_or_refused_as_marked() {
    check_cases("shared_inputs.fgi", 0);
}

#[test]
fn a_trusted_bad_input_shows_as_a_clash_and_can_be_mended() {
    for (mut session, code) in [(Session::new(&LISTS), "input"), (Session::new(&LISTS).trust_inputs(), "clash")] {
        let mut cells = Cells::new("a");
        let rest = Cells::new("rest").list(&mut session, &[(1, 10), (2, 20)]);
        let list = cells.put(&mut session, None, cons(3, 30, rest.clone()));
        let root = session.root("root", "map", [list]).unwrap();
        demand(&mut session, &root);

        cells.put(&mut session, None, cons(2, 30, rest.clone()));
        let error = session.force(&root).unwrap_err();
        assert!(error.code() == code && error.message().contains("@2"), "{error}");

        cells.put(&mut session, None, cons(4, 40, rest));
        let (result, _) = demand(&mut session, &root);
        assert_eq!(values(&session, &result), [41, 11, 21]);
    }
}

#[test]
fn a_hosts_value_of_another_type_is_an_error() {
    for (mut session, code) in [(Session::new(&LISTS), "input"), (Session::new(&LISTS).trust_inputs(), "runtime")] {
        let cell = session.cell("a", "text").unwrap();
        assert_eq!(session.call("map", [cell.into()]).unwrap_err().code(), code);
        assert_eq!(session.call("map", []).unwrap_err().message(), "`map` takes 1 argument, but is given 0");
    }
}

//! Input that is broken, strange or huge gets a located error or a clean pass.

use crate::support::{Folder, run};

/// The exit status, and each diagnostic as `code file:line:column`. Both formats must agree.
fn outcome<T: AsRef<[u8]>>(files: &[(&str, T)]) -> (i32, Vec<String>) {
    let folder = Folder::with(files);
    let (done, human) = (folder.run(&["--format", "json", files[0].0]), folder.run(&[files[0].0]));
    assert_eq!(done.status, human.status, "{human:?}");
    let place = |error: &serde_json::Value| {
        let place = format!("{}:{}:{}", error["file"].as_str().expect("a file name"), error["line"], error["column"]);
        assert!(human.stderr.contains(&place), "{place} is not in {}", human.stderr);
        format!("{} {place}", error["code"].as_str().expect("a code"))
    };
    (done.status, done.json()["diagnostics"].as_array().expect("a list").iter().map(place).collect())
}

fn assert_outcome(text: impl AsRef<[u8]>, expected: &[&str]) {
    let (status, errors) = outcome(&[("a.fgi", text)]);
    assert_eq!(errors, expected);
    assert_eq!(status, i32::from(!expected.is_empty()));
}

fn assert_limit(text: &str) {
    let (status, errors) = outcome(&[("a.fgi", text)]);
    assert!(status == 1 && !errors.is_empty() && errors.iter().all(|error| error.starts_with("limit")), "{errors:?}");
}

fn repeated(count: usize, line: impl Fn(usize, usize) -> String) -> String {
    (0..count).map(|at| line(at, at + 1) + "\n").collect()
}

#[test]
fn an_empty_file_verifies() {
    assert_outcome("", &[]);
    assert_outcome("// nothing yet", &[]);
}

#[test]
fn an_unreadable_path_is_status_2() {
    let done = run(&["nowhere.fgi"], "");
    assert_eq!((done.status, &*done.stderr), (2, "error: cannot read nowhere.fgi: there is no such file or folder\n"));
    let done = Folder::with(&[("notes.txt", "")]).run(&["."]);
    assert_eq!((done.status, &*done.stderr), (2, "error: cannot read .: it holds no .fgi files\n"));
}

#[test]
fn bytes_that_are_not_text_are_located() {
    assert_outcome(b"\x7fELF\x02\x01\0\0\xff", &["syntax a.fgi:1:7"]);
    assert_outcome(b"// ok\n// gr\xf6\xdfe\n", &["syntax a.fgi:2:6"]);
    assert_eq!(outcome(&[("a.fgi", &b"import b;"[..]), ("b.fgi", b"\xff")]).1, ["import a.fgi:1:8"]);
}

#[test]
fn encodings_and_line_endings_keep_an_error_in_place() {
    let text = "// größe\nfn f() -> Nat {\n\t/* é */ true\n}";
    let utf16 =
        |unit: fn(u16) -> [u8; 2]| "\u{feff}".encode_utf16().chain(text.encode_utf16()).flat_map(unit).collect();
    let respelled = [
        text.to_owned(),
        format!("\u{feff}{text}"),
        text.replace('\n', "\r\n"),
        text.replace('\n', "\r"),
        text.replace(' ', "\u{a0}"),
    ];
    for bytes in respelled.map(String::into_bytes).into_iter().chain([utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)])
    {
        assert_outcome(bytes, &["type a.fgi:3:10"]);
    }
}

#[test]
fn escape_codes_in_the_source_do_not_reach_the_terminal() {
    let done = run(&["-"], "fn f() -> Nat { /* \x1b[2J */ true }");
    assert!(done.status == 1 && !done.stderr.contains('\x1b'), "{done:?}");
}

#[test]
fn cycles_are_located() {
    assert_eq!(outcome(&[("a.fgi", "import b;"), ("b.fgi", "\nimport a;")]), (1, vec!["cycle a.fgi:1:8".to_owned()]));
    assert_eq!(
        outcome(&[("a.fgi", "import nowhere;\nfn f() -> Nat { g() }")]),
        (1, vec!["import a.fgi:1:8".to_owned()])
    );
    for text in ["idxtm A = B;\nidxtm B = A;", "type T = Ref(T);", "nmtm F(x) = F(x);"] {
        let (status, errors) = outcome(&[("a.fgi", text)]);
        assert!(status == 1 && errors.len() == 1 && errors[0].starts_with("cycle"), "{text}: {errors:?}");
    }
}

#[test]
fn deep_nesting_is_a_limit() {
    assert_limit(&format!("fn f() -> Nat {{ {}1{} }}", "(".repeat(100_000), ")".repeat(100_000)));
    assert_limit(&format!("fn f(x0: Nm[leaf]) {{ {} }}", repeated(3_000, |a, b| format!("let x{b} = leaf.x{a};"))));
}

#[test]
fn things_that_double_forty_times_are_a_limit() {
    assert_limit(&format!("nmtm D0(x) = x.x;\n{}", repeated(40, |a, b| format!("nmtm D{b}(x) = D{a}(D{a}(x));"))));
    assert_limit(&format!("type T0 = Nat;\n{}", repeated(40, |a, b| format!("type T{b} = (T{a}, T{a});"))));
    assert_limit(&format!("fn f(x0: Nm[leaf]) {{ {} }}", repeated(40, |a, b| format!("let x{b} = x{a}.x{a};"))));
    assert_limit(&format!("fn f(x0: Nat) {{ {} }}", repeated(40, |a, b| format!("let x{b} = (x{a}, x{a});"))));
}

#[test]
fn a_read_that_is_repeated_through_forty_closures_verifies() {
    let closures = repeated(40, |a, b| format!("let f{b} = fn() => f{a}() + f{a}();"));
    assert_outcome(format!("fn f[P](p: Ref[P](Nat)) {{ let f0 = fn() => get(p); {closures} }}"), &[]);
}

#[test]
fn long_functions_verify() {
    assert_outcome(
        format!("fn f(x0: Nat) -> Nat {{ {} x10000 }}", repeated(10_000, |a, b| format!("let x{b} = x{a} + 1;"))),
        &[],
    );
}

#[cfg(target_os = "linux")]
#[test]
fn limits_hold_under_a_memory_cap_of_two_gigabytes() {
    let nested = format!("fn main() -> Nat {{ {}1{} }}", "(".repeat(100_000), ")".repeat(100_000));
    let doubled = format!("nmtm D0 = @a;\n{}", repeated(40, |a, b| format!("nmtm D{b} = D{a}.D{a};")));
    for text in [&nested, &doubled, "fn main() -> Nat { f(0) }\nfn f(n: Nat) -> Nat { 1 + n * f(n + 1) }"] {
        let mut shell = std::process::Command::new("sh");
        shell.args(["-c", "ulimit -v 2000000 && exec \"$0\" run --jobs 16 -", env!("CARGO_BIN_EXE_fungi-verify")]);
        let piped = std::process::Stdio::piped;
        shell.stdin(piped()).stdout(piped()).stderr(piped());
        let done = crate::support::finish(shell, text);
        assert!(done.status == 1 && done.stderr.starts_with("error[limit]"), "{done:?}");
    }
}

#[test]
fn long_functions_run() {
    let body = repeated(10_000, |a, b| format!("let x{b} = x{a} + 1;"));
    let text = format!("fn f(x0: Nat) -> Nat {{ {body} x10000 }}\nfn main() -> Nat {{ f(5) }}");
    for engine in ["incremental", "reference"] {
        assert_eq!(run(&["run", "--engine", engine, "-"], &text).stdout, "10005\n");
    }
}

#[test]
fn imports_have_no_depth_limit() {
    let folder =
        Folder::with(&[("m0.fgi", "fn f0() -> Nat { 0 }"), ("a.fgi", "import m5000;\nfn main() -> Nat { f5000() }")]);
    for below in 0..5_000 {
        let own = below + 1;
        folder.write(&format!("m{own}.fgi"), format!("import m{below};\nfn f{own}() -> Nat {{ f{below}() + 1 }}"));
    }
    assert_eq!(folder.run(&["run", "a.fgi"]).stdout, "5000\n");
}

#[test]
fn a_clash_with_a_branch_is_found_among_many_allocations() {
    let cells = |tag: &str| repeated(80, |at, _| format!("ref[@{tag}.@{at}](0);"));
    let tags = (0..80).map(|at| format!("@{at}")).collect::<Vec<_>>().join(", ");
    let program = |last: &str| {
        let (a, b, c) = (cells("a"), cells("b"), cells("c"));
        format!(
            "fn f(p: Bool) writes {{@a, @b, @c, @d}}.{{{tags}}} {{\n{a}if p {{ {b} }} else {{ {c} }};\nref[{last}](0); }}"
        )
    };
    assert_outcome(program("@d.@7"), &[]);
    for last in ["@a.@7", "@b.@7", "@c.@7", "@c.@79"] {
        assert_outcome(program(last), &["name-clash a.fgi:243:1"]);
    }
}

#[test]
fn one_clash_among_many_allocations_is_found() {
    let cells = repeated(300, |at, _| format!("ref[x.@{at}](0);"));
    let tags = (0..300).map(|at| format!("@{at}")).collect::<Vec<_>>().join(", ");
    let program = |last: &str| format!("fn f[X](x: Nm[X]) writes X.{{{tags}}} | @k.@k {{\n{cells}ref[{last}](0); }}");
    assert_outcome(program("@k.@k"), &[]);
    assert_outcome(program("x.@7"), &["name-clash a.fgi:302:1"]);
}

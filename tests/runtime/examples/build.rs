//! `examples/build.fgi`.

use std::sync::LazyLock;

use fungi_verify::{Cell, Module, Session, Value};
use proptest::collection::vec;
use proptest::prelude::*;

use super::{Calls, assert_prints, calls_run, config};

static MODULE: LazyLock<Module> = LazyLock::new(|| Module::load("examples/build.fgi").unwrap());

const FILES: usize = 7;
const UNITS: [usize; 3] = [0, 1, 2];

#[derive(Clone, Debug, PartialEq)]
enum Line {
    Code(u8),
    Include(usize),
}

#[derive(Clone, Debug)]
enum Edit {
    Write(usize, Vec<Line>),
    Comment(usize, u8),
    CreateOrDelete(usize),
}

/// A file includes only later ones, so there is no cycle. The last includes one that never exists.
fn lines(file: usize) -> impl Strategy<Value = Vec<Line>> {
    vec(prop_oneof![(0..3u8).prop_map(Line::Code), (file + 1..=FILES).prop_map(Line::Include)], 0..4)
}

fn edit() -> impl Strategy<Value = Edit> {
    prop_oneof![
        4 => (0..FILES).prop_flat_map(|file| lines(file).prop_map(move |lines| Edit::Write(file, lines))),
        2 => (0..FILES, any::<u8>()).prop_map(|(file, comment)| Edit::Comment(file, comment)),
        1 => (0..FILES).prop_map(Edit::CreateOrDelete),
    ]
}

struct File {
    lines: Vec<Line>,
    comment: u8,
    exists: bool,
    cell: Cell,
}

impl File {
    fn text(&self) -> String {
        let line = |line: &Line| match line {
            Line::Code(code) => format!("  code{code} // {}\n\n", self.comment),
            Line::Include(file) => format!("#include f{file}\n"),
        };
        format!("// {}\n{}", self.comment, String::from_iter(self.lines.iter().map(line)))
    }
}

fn call(function: &str, file: usize) -> String {
    format!("{function}(ref[@project], \"f{file}\")")
}

fn expand(files: &[File], number: usize, calls: &mut Calls) -> Vec<String> {
    let file = files.get(number).filter(|file| file.exists);
    calls.record(call("read", number), file.map(File::text));
    let line = |line: &Line| match line {
        Line::Code(code) => vec![format!("code{code}")],
        Line::Include(other) => expand(files, *other, calls),
    };
    let parts = match file {
        Some(file) => file.lines.iter().map(line).collect(),
        None => vec![vec![format!("#error missing f{number}")]],
    };
    calls.record(call("expand", number), (file.map(|file| &file.lines), &parts));
    parts.concat()
}

fn link(files: &[File]) -> (String, Calls) {
    let mut calls = Calls::default();
    let objects = UNITS.map(|unit| {
        let code = expand(files, unit, &mut calls);
        calls.record(call("compile", unit), &code);
        code.join(" ").to_uppercase()
    });
    calls.record("@program".to_owned(), &objects);
    (objects.join(" | "), calls)
}

fn listing(files: &[File]) -> Value {
    let present = files.iter().enumerate().filter(|(_, file)| file.exists);
    Value::vector(present.map(|(number, file)| Value::tuple([format!("f{number}").into(), file.cell.clone().into()])))
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn an_edit_repeats_only_the_steps_that_see_a_change(
        first in Vec::from_iter((0..FILES).map(lines)),
        edits in vec(edit(), 40),
    ) {
        let mut session = Session::new(&MODULE);
        let mut files = Vec::new();
        for (number, lines) in (0_u64..).zip(first) {
            let file = File { lines, comment: 0, exists: true, cell: session.cell(number, "").unwrap() };
            session.set(&file.cell, file.text()).unwrap();
            files.push(file);
        }
        let project = session.cell("project", listing(&files)).unwrap();
        let units = Vec::from(UNITS.map(|unit| format!("f{unit}")));
        let root = session.root("program", "link", [project.clone().into(), units.into()]).unwrap();
        let (program, mut before) = link(&files);
        prop_assert_eq!(session.force(&root).unwrap().to(), Some(program));
        prop_assert_eq!(calls_run(&session, &["directory("]), before.changed_since(&Calls::default()));

        for edit in edits {
            // Which other files a new listing reads again depends on their paths' hashes.
            let mut ignored: &[&str] = &[];
            match edit {
                Edit::Write(file, lines) => files[file].lines = lines,
                Edit::Comment(file, comment) => files[file].comment = comment,
                Edit::CreateOrDelete(file) => {
                    files[file].exists ^= true;
                    session.set(&project, listing(&files)).unwrap();
                    ignored = &["directory(", "read("];
                }
            }
            for file in &files {
                session.set(&file.cell, file.text()).unwrap();
            }
            let (program, calls) = link(&files);
            let mut expected = calls.changed_since(&before);
            expected.retain(|call| !ignored.iter().any(|start| call.starts_with(start)));
            prop_assert_eq!(session.force(&root).unwrap().to(), Some(program));
            prop_assert_eq!(calls_run(&session, ignored), expected);
            before = calls;
        }
    }
}

#[test]
fn it_prints_each_program() {
    let programs = [
        "SIZE = 1 APP | SIZE = 1 LIB",
        "SIZE = 2 APP | SIZE = 2 LIB",
        "SIZE = 2 APP | SIZE = 2 LIB",
        "SIZE = 2 APP | #ERROR MISSING LOG.H LIB",
        "SIZE = 2 APP | LOG LIB",
        "SIZE = 3 APP | LOG LIB",
    ];
    assert_prints("examples/build.fgi", &programs);
}

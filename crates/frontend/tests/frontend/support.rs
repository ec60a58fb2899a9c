//! Loads programs from strings, and checks the errors that are marked in them.

use fungi_frontend::core::{Function, Item, ItemKind};
use fungi_frontend::{Code, Diagnostic, Loader, Program, Source, load};

/// Modules by their paths, such as `std::list`.
struct Memory<'a>(std::collections::HashMap<&'a str, &'a str>);

fn source(name: &str, text: &str) -> Source {
    Source { name: name.to_owned(), key: name.to_owned(), text: text.into() }
}

impl Loader for Memory<'_> {
    fn import(&self, _: &Source, path: &[&str]) -> Result<Source, String> {
        let name = path.join("::");
        self.0.get(&*name).map(|text| source(&name, text)).ok_or(format!("there is no module `{name}`"))
    }
}

pub fn on_large_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    let builder = std::thread::Builder::new().stack_size(256 << 20);
    let outcome = std::thread::scope(|scope| builder.spawn_scoped(scope, work).expect("a thread starts").join());
    outcome.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}

/// Loads `roots` from among `files`, and checks that every item without an error is complete.
pub fn load_roots(roots: &[&str], files: &[(&str, &str)]) -> Program {
    let memory = Memory(files.iter().copied().collect());
    let program = load(roots.iter().map(|name| source(name, memory.0[name])).collect(), &memory);
    for (_, item) in program.items() {
        let is_complete = !matches!(item.kind, ItemKind::Broken | ItemKind::Function(Function { body: None, .. }));
        assert_eq!(is_complete, item.diagnostics.is_empty() && item.inherited.is_none(), "in `{}`", item.name);
    }
    let has_inherited = program.items().any(|(_, item)| item.inherited.is_some());
    assert!(!has_inherited || !diagnostics(&program).is_empty(), "an inherited error is reported nowhere");
    program
}

/// The first file is the root.
pub fn load_files(files: &[(&str, &str)]) -> Program {
    load_roots(&[files[0].0], files)
}

pub fn load_text(text: &str) -> Program {
    load_files(&[("main", text)])
}

/// In source order.
pub fn diagnostics(program: &Program) -> Vec<&Diagnostic> {
    let of_files = program.files().iter().flat_map(|file| &file.diagnostics);
    let mut all: Vec<_> = of_files.chain(program.items().flat_map(|(_, item)| &item.diagnostics)).collect();
    all.sort_by_key(|error| error.primary.span);
    all
}

pub fn codes(program: &Program) -> Vec<Code> {
    diagnostics(program).iter().map(|error| error.code).collect()
}

/// Each place between `⟦` and `⟧` must have an error, of the next code, and no other place may.
#[track_caller]
pub fn check_files(files: &[(&str, &str)], expected: &[Code]) -> Program {
    let plain: Vec<String> = files.iter().map(|(_, text)| text.replace(['⟦', '⟧'], "")).collect();
    let program = load_files(&files.iter().zip(&plain).map(|((name, _), text)| (*name, &**text)).collect::<Vec<_>>());
    let errors = diagnostics(&program);
    for (file, id) in program.files().iter().zip(0..) {
        let mut marked = file.source.text.to_string();
        for span in errors.iter().rev().map(|error| error.primary.span).filter(|span| span.file.0 == id) {
            marked.insert(span.end as usize, '⟧');
            marked.insert(span.start as usize, '⟦');
        }
        assert!(files.contains(&(&file.source.name, &marked)), "the errors are at\n{marked}\n{errors:#?}");
    }
    assert_eq!(codes(&program), expected, "{errors:#?}");
    program
}

#[track_caller]
pub fn check(marked: &str, expected: &[Code]) -> Program {
    check_files(&[("main", marked)], expected)
}

#[track_caller]
pub fn accepted(text: &str) -> Program {
    check(text, &[])
}

/// The help of the only error.
#[track_caller]
pub fn help(marked: &str, code: Code) -> String {
    diagnostics(&check(marked, &[code]))[0].help.clone().unwrap_or_default()
}

/// The first item of this name.
#[track_caller]
pub fn item<'p>(program: &'p Program, name: &str) -> &'p Item {
    program.items().map(|(_, item)| item).find(|item| &*item.name == name).expect("the item exists")
}

#[track_caller]
pub fn function<'p>(program: &'p Program, name: &str) -> &'p Function {
    match &item(program, name).kind {
        ItemKind::Function(function) => function,
        other => panic!("`{name}` is {other:?}"),
    }
}

/// Asserts that an item has no error of its own, but inherits `code`.
#[track_caller]
pub fn assert_inherits(program: &Program, name: &str, code: Code) {
    let item = item(program, name);
    assert_eq!((&item.diagnostics[..], item.inherited), (&[][..], Some(code)), "in `{name}`");
}

//! Nothing that is added to std or the built-ins changes what a released program means.

use fungi_frontend::Code::{Import, Type};
use fungi_frontend::releases::{CURRENT, EARLIER, Release, Since};
use fungi_frontend::vocabulary::{BUILT_IN_INDICES, BUILT_IN_TYPES, BUILT_INS, KEYWORDS};
use fungi_frontend::{FileId, Program, Space, Visible};

use crate::support::{check_files, diagnostics, load_files};

const SPACES: [Space; 5] = [Space::Type, Space::Constructor, Space::Index, Space::Nmtm, Space::Function];

/// A std that has grown. The first release had only `Tree` with its constructors, `sum`, `map` and `list::dedup`.
const GROWN: [(&str, &str); 3] = [
    (
        "std::seq",
        "fn sum() -> Nat { 1 } fn map() -> Nat { 1 } data Tree { Leaf, Node(Nat) }
         fn shiny() {} fn fresh() {} fn dedup() {} fn len(v: Vec[Nat]) {} fn get(a: Ref(Nat)) {} fn Tag() {}
         data Novel { Entry(Nat), Next(Nat) } type Str = (); idxtm fst = {}; idxtm here = {};
         idxtm Key = {};",
    ),
    ("std::list", "fn map() -> Nat { 1 } fn dedup() -> Nat { 1 } fn fresh() {} fn get() {} type Tree = ();"),
    ("std::novel", "fn sum() {} fn shiny() {} data Order { Less, Greater }"),
];

const OWN: (&str, &str) = (
    "lib::novel",
    "fn shiny() -> Nat { 1 } fn sum() -> Nat { 1 } type Novel = Nat; nmtm Key = @key; nmtm Tag = @tag;
     nmtm Entry = @entry; nmtm Leaf = @leaf;",
);

#[track_caller]
fn check(main: &str, expected: &[fungi_frontend::Code]) -> Program {
    check_files(&[&[("main", main), OWN], &GROWN[..]].concat(), expected)
}

/// The module whose item `name` means in a file with these imports. The elaborator's look-up and
/// the list for completion must agree on it.
#[track_caller]
fn meant(imports: &str, name: &str, spaces: &[Space]) -> Option<String> {
    let program = check(&imports.split(' ').map(|path| format!("import {path};")).collect::<String>(), &[]);
    let resolved = program.look_up(FileId(0), &[""; 0], name, spaces).ok();
    let listed = program.visible(FileId(0), &[], spaces).into_iter().find(|visible| visible.name == name);
    assert_eq!(resolved.map(|it| it.item), listed.map(|it| it.item));
    resolved.map(|it| it.through.join("::"))
}

const VALUES: &[Space] = &[Space::Function, Space::Constructor, Space::Nmtm];

#[test]
fn a_users_module_comes_before_what_std_gains() {
    for imports in ["std::seq lib::novel std::novel", "lib::novel std::novel std::seq"] {
        let others = [("Novel", &[Space::Type][..]), ("Key", &[Space::Index])];
        for (name, spaces) in ["shiny", "Tag", "Entry"].map(|name| (name, VALUES)).into_iter().chain(others) {
            assert_eq!(meant(imports, name, spaces).as_deref(), Some("lib::novel"), "{name}");
        }
    }
    check("import std::novel; import lib::novel; fn f() { shiny(); novel::shiny(); std::novel::shiny() }", &[]);
}

#[test]
fn the_older_of_two_std_items_comes_first() {
    for imports in ["std::seq std::list std::novel", "std::novel std::list std::seq"] {
        assert_eq!(meant(imports, "dedup", VALUES).as_deref(), Some("std::list"));
        assert_eq!(meant(imports, "sum", VALUES).as_deref(), Some("std::seq"));
        assert_eq!(meant(imports, "Tree", &[Space::Type]).as_deref(), Some("std::seq"));
    }
}

#[test]
fn items_of_one_age_are_as_they_were_in_the_first_release() {
    check("import std::seq; import std::list; fn f() { ⟦map⟧(); ⟦fresh⟧() }", &[Import, Import]);
    check("import std::seq; import lib::novel; fn f() { ⟦sum⟧(); }", &[Import]);
    assert_eq!(meant("lib::novel std::seq", "Leaf", VALUES).as_deref(), Some("std::seq"));
}

#[test]
fn a_built_in_comes_before_what_std_gains() {
    for (name, spaces) in [("len", VALUES), ("get", VALUES), ("Str", &[Space::Type]), ("here", &[Space::Index])] {
        assert_eq!(meant("std::seq std::list", name, spaces), None, "{name}");
    }
    let main = "import std::seq; import std::list; nmtm First = fst((@a, @b));
                fn f(cell: Ref[here(@a)](Nat), v: Vec[Nat]) -> Nat { seq::len(v); list::get(); get(cell) }";
    check(main, &[]);
}

#[test]
fn a_call_reaches_a_built_in_past_several_functions_of_other_arities() {
    let files =
        |main| [("main", main), ("a", "fn max(n: Nat) {}"), ("b", "fn max() {}"), ("c", "fn max(m: Nat, n: Nat) {}")];
    check_files(&files("import a; import b; fn f() -> Nat { max(1, 2) }"), &[]);
    check_files(&files("import a; import b; import c; fn f() { ⟦max⟧(1, 2) }"), &[Import]);
}

#[test]
fn a_constructor_that_std_gains_takes_no_pattern_variable() {
    check("import std::seq; fn f(pair: (Nat, Nat)) -> Nat { let (Entry, n) = pair; Entry + n }", &[]);
    check("import std::seq; fn f(pair: (Novel, Nat)) -> Nat { let (Entry(m), n) = pair; m + n }", &[]);
    // A first release's constructors are constructors: only they can be given too few fields.
    check("import std::seq; fn f(pair: (Tree, Nat)) { let (⟦Node⟧, n) = pair; }", &[Type]);
    check("import std::novel; fn f(pair: (Order, Order)) { let (Less, Less) = pair; }", &[]);
}

/// A file that imports each of these modules of std.
fn load_std(modules: &[(String, String)]) -> Program {
    let main: String = modules.iter().map(|(path, _)| format!("import {path};")).collect();
    let files = modules.iter().map(|(path, text)| (&**path, &**text));
    let program = load_files(&Vec::from_iter([("main", &*main)].into_iter().chain(files)));
    assert!(diagnostics(&program).is_empty(), "{:#?}", diagnostics(&program));
    program
}

fn real_std() -> Vec<(String, String)> {
    let paths = std::fs::read_dir("../../std").expect("it exists").map(|entry| entry.expect("it is listed").path());
    let module = |path: std::path::PathBuf| {
        let name = path.file_stem().expect("it has a name").display();
        (format!("std::{name}"), std::fs::read_to_string(&path).expect("it is text"))
    };
    paths.filter(|path| path.extension().is_some_and(|end| end == "fgi")).map(module).collect()
}

/// The names that std declares, less the internal ones, each with its module.
fn public_names(program: &Program) -> Vec<(String, Visible<'_>)> {
    let is_internal = |name: &str| name.starts_with('_') || name.ends_with('_');
    // A qualifier is needed to see past the built-ins, and each import has one.
    let paths = program.file(FileId(0)).syntax.items.iter().filter_map(|item| match &item.kind {
        fungi_frontend::syntax::ItemKind::Import(path) => Some(path.segments().cloned().collect::<Vec<_>>()),
        _ => None,
    });
    let all = paths.flat_map(|path| program.visible(FileId(0), &path, &SPACES));
    let public = all.filter(|it| !is_internal(it.name) && !is_internal(&program.item(it.item).name));
    public.map(|it| (it.through[1..].join("::"), it)).collect()
}

/// The changes to std that the order of look-up cannot make harmless.
fn breaking_changes(program: &Program) -> Vec<String> {
    let (names, mut changes) = (public_names(program), Vec::new());
    for (module, space, listed) in EARLIER.iter().flat_map(|release| release.std) {
        let is_there = |name| names.iter().any(|(of, it)| of == module && (it.space, it.name) == (*space, name));
        changes.extend(listed.split(' ').filter(|name| !is_there(*name)).map(|name| format!("{module} lost {name}")));
    }
    for (module, ctor) in names.iter().filter(|(_, it)| it.space == Space::Constructor) {
        let (since, data) = (Since::std_name(module, ctor.space, ctor.name), &program.item(ctor.item).name);
        if Since::std_name(module, Space::Type, data) < since {
            // A released `match` would miss it.
            changes.push(format!("the released type {data} gained {}", ctor.name));
        } else if Since::std_module(module) < since && program.ctor(ctor.ctor()).fields.is_empty() {
            // In a nested pattern it would be a variable, and match anything.
            changes.push(format!("{} has no fields, so it needs a new module", ctor.name));
        }
    }
    changes
}

#[test]
fn std_has_only_grown_in_ways_that_are_harmless() {
    assert_eq!(breaking_changes(&load_std(&real_std())), [""; 0]);
}

#[test]
fn each_harmful_change_to_std_is_noticed() {
    for (from, to, expected) in [
        ("fn walk[", "fn stroll[", "stream lost walk"),
        ("data Stream[X, T: type] {", "data Flag { Off } data Stream[X, T: type] {", "Off has no fields"),
        ("    End,", "    End, Pause(Nat),", "the released type Stream gained Pause"),
    ] {
        let mut modules = real_std();
        let (_, text) = modules.iter_mut().find(|(path, _)| path == "std::stream").unwrap();
        *text = text.replace(from, to);
        let changes = breaking_changes(&load_std(&modules));
        assert!(matches!(&changes[..], [only] if only.starts_with(expected)), "{changes:?}");
    }
}

fn built_ins() -> Vec<(Space, &'static str)> {
    let functions = BUILT_INS.iter().map(|built_in| (Space::Function, built_in.name));
    let types = BUILT_IN_TYPES.iter().map(|(name, _)| (Space::Type, *name));
    functions.chain(types).chain(BUILT_IN_INDICES.iter().map(|name| (Space::Index, *name))).collect()
}

#[test]
fn no_built_in_is_lost_and_no_word_is_newly_reserved() {
    for (space, names) in EARLIER.iter().flat_map(|release| release.built_ins) {
        names.split(' ').for_each(|name| assert!(built_ins().contains(&(*space, name)), "{name} is gone"));
    }
    let reserved = KEYWORDS.iter().filter(|keyword| keyword.is_reserved).map(|keyword| keyword.text);
    assert_eq!(reserved.collect::<Vec<_>>(), ["else", "false", "fn", "if", "leaf", "let", "match", "true"]);
}

/// Listing a new name under an earlier release would put it ahead of what released programs mean.
#[test]
fn the_records_of_earlier_releases_are_unchanged() {
    let checksum = |release: &Release| {
        let text = format!("{:?}{:?}", release.built_ins, release.std);
        text.bytes().fold(0_u32, |sum, byte| sum.wrapping_mul(31).wrapping_add(byte.into()))
    };
    let found: Vec<_> = EARLIER.iter().map(|release| (release.version, checksum(release))).collect();
    assert_eq!(found, [("0.1.0", 692_613_166)]);
}

#[test]
fn raising_the_version_records_the_release_before() {
    let program = load_std(&real_std());
    let names = public_names(&program).into_iter();
    let new = names.filter(|(module, it)| Since::std_name(module, it.space, it.name) == Since::NOW);
    let rows: String = new.map(|(module, it)| format!("({module:?}, {:?}, {:?}),\n", it.space, it.name)).collect();
    let mut built_ins = built_ins();
    built_ins.retain(|(space, name)| Since::built_in(&[*space], name) == Since::NOW);
    assert_eq!(
        CURRENT,
        env!("CARGO_PKG_VERSION"),
        "in releases.rs, raise `CURRENT`, and add {CURRENT} to `EARLIER` with the built-ins {built_ins:?} and\n{rows}"
    );
}

//! Imports.

use fungi_frontend::Code::{Cycle, Import, Syntax, Unbound};
use fungi_frontend::FileId;

use crate::support::{assert_inherits, check_files, function, load_roots};

const LIST: (&str, &str) = ("std::list", "data List { Nil } nmtm Zero = leaf; fn map() {}");

#[test]
fn an_import_brings_items_plain_and_qualified() {
    let main = "fn f(a: List, b: list::List) -> Nm[list::Zero] { map(); std::list::map(); let list::Nil = Nil; Zero }
                import std::list; import std::list;";
    let program = check_files(&[("main", main), LIST], &[]);
    assert_eq!(program.file(FileId(0)).imports, [FileId(1)]);
    assert_eq!(program.function_named(FileId(0), "map"), None);
    assert_eq!(program.function_named(FileId(1), "map").map(|id| program.item(id).file), Some(FileId(1)));
}

#[test]
fn roots_come_first_and_once() {
    let program = load_roots(&["a", "b", "a"], &[("a", "import c; import b;"), ("b", "import c;"), ("c", "")]);
    assert_eq!(program.files().iter().map(|file| &*file.source.name).collect::<Vec<_>>(), ["a", "b", "c"]);
}

#[test]
fn a_local_item_hides_an_imported_one() {
    let main = "import std::list; type List = Nat; nmtm Nil(x) = x; fn f(a: List) { Nil(@a) }";
    assert_eq!(function(&check_files(&[("main", main), LIST], &[]), "f").signature.to_string(), "fn(Nat)");
}

#[test]
fn a_name_from_two_imports_is_an_error_only_unqualified() {
    let main = "import std::list; import tree; fn f() { list::map(); tree::map() } fn g() { ⟦map⟧(); map() }";
    check_files(&[("main", main), LIST, ("tree", "fn map() {}")], &[Import]);
}

#[test]
fn imports_are_not_passed_on() {
    let main = "import middle; fn f() { ⟦map⟧(); ⟦middle::map⟧(); ⟦list::map⟧() }";
    check_files(&[("main", main), ("middle", "import std::list;"), LIST], &[Unbound; 3]);
}

#[test]
fn a_failed_import_excuses_what_it_might_have_brought() {
    let main = "import ⟦gone⟧; import std::list; fn f() { a() } fn g(x: gone::T) {} fn h() { ⟦list::a⟧() } fn k() {}";
    let program = check_files(&[("main", main), LIST], &[Import, Unbound]);
    ["f", "g"].into_iter().for_each(|name| assert_inherits(&program, name, Import));
    assert!(function(&program, "k").body.is_some());
    assert_inherits(&check_files(&[("main", "import std⟦.⟧list; fn f() { map() }")], &[Syntax]), "f", Syntax);
}

#[test]
fn an_import_cycle_is_one_error() {
    check_files(&[("a", "import ⟦b⟧; fn f() { g() }"), ("b", "import c; fn g() {}"), ("c", "import a;")], &[Cycle]);
    check_files(&[("a", "import ⟦a⟧; fn f() { f() }")], &[Cycle]);
}

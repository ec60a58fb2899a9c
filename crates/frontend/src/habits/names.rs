//! Names that are missing because they are Rust's, or because std is not imported.

use std::sync::{Arc, LazyLock};

use crate::FileId;
use crate::modules::Space;
use crate::syntax::{self, ItemKeyword, ItemKind};
use crate::vocabulary::BuiltIn;

/// Names with spaces between them, and what to write in their place.
type Table = &'static [(&'static str, &'static str)];

const TYPES: Table = &[
    ("String str", "did you mean `Str`?"),
    ("u8 u16 u32 u64 u128 usize", "did you mean `Nat`?"),
    ("i8 i16 i32 i64 i128 isize", "did you mean `Int`?"),
    ("f32 f64 Double Real", "did you mean `Float`?"),
    ("char", "a character is a `Str` of length one"),
    ("Unit", "did you mean `()`?"),
    ("Name", "did you mean `Nm`?"),
    ("Thunk", "did you mean `Thk`?"),
    ("Box Rc Arc", "leave it out: values are shared, and a data type may contain itself"),
    ("Result", "use a sum, `T + E`, whose values are `inl(value)` and `inr(error)`"),
    ("HashMap BTreeMap HashSet BTreeSet", "`import std::trie;` has `Map[K, V]`, `Set[K]` and `empty()`"),
];

const VALUES: Table = &[
    ("return", "there is no `return`; a block's value is its last expression"),
    ("break continue", "there are no loops; write a recursive function"),
    ("Ok Err", "a sum, `T + E`, has the values `inl(value)` and `inr(error)`"),
    (
        "println puts print_line print_text print_str",
        "in an `editor fn`, `write_line(text)` writes plain text, and `print(value)` any value",
    ),
    ("open read read_to_string read_text read_lines", "in an `editor fn`, `read_file(path)` gives a file's text"),
    (
        "write_text save",
        "in an `editor fn`, `write(text)` is for standard output, and `write_file(path, text)` for a file",
    ),
    ("argv arguments", "in an `editor fn`, `args()` gives the strings after `--`"),
    ("panic", "`fail(\"message\")` stops the run"),
    ("assert_eq", "write `assert(a == b)`"),
    ("str format show", "`to_string(value)` gives a string, and `concat(a, b)` joins two"),
    ("parse parse_number", "`std::text` has `parse_nat`, `parse_int` and `parse_float`, which give an `Option`"),
    ("int trunc", "`to_int(number)` converts a number, and `std::text` has `parse_int`"),
    ("float to_f64", "`to_float(number)` converts a number, and `std::text` has `parse_float`"),
    ("log", "write `ln`, `log2` or `log10`"),
    ("powf powi", "did you mean `pow`?"),
    ("pi PI", "write `acos(-1.0)`"),
    ("NaN NAN inf INFINITY", "`0.0 / 0.0` is NaN, and `1.0 / 0.0` is infinity"),
    ("strip lstrip rstrip", "`std::text` has `trim`, `trim_start` and `trim_end`"),
    ("lower upper to_lower to_upper lowercase uppercase", "`std::text` has `to_lowercase` and `to_uppercase`"),
    ("startswith endswith", "`std::text` has `starts_with` and `ends_with`"),
    ("splitlines split_lines split_whitespace", "`std::text` has `lines` and `words`"),
    ("substr", "`std::text` has `substring(text, from, to)`"),
    ("index index_of", "`std::text` has `find(text, pattern)`, and `std::vec` has `position(vector, test)`"),
    ("sorted sort_by sort_by_key", "`std::vec` has `sort(vector, fn(a, b) => a <= b)`, for any order"),
    ("reduce", "`std::vec` has `fold(vector, start, step)`"),
    ("extend", "`std::vec` has `append(front, back)`"),
    ("rev reversed", "`std::vec` has `reverse(vector)`"),
    ("pop drop", "`std::vec` has `slice(vector, from, to)`"),
];

/// For `Type::function`.
const ASSOCIATED: Table = &[("Vec", "the empty vector is `[]`"), ("String Str", "a string is written `\"text\"`")];

const METHODS: Table = &[
    ("clone to_owned into as_str copied cloned", "leave it out: values are shared, and never change"),
    ("unwrap expect", "write `match value { Some(x) => x, None => fail(\"message\") }`"),
    ("unwrap_or", "`import std::option;` has `or_else(value, default)`"),
    ("is_some is_none", "write a `match`, or compare with `None`"),
    ("is_empty", "write `len(v) == 0`"),
    ("iter into_iter", "`import std::vec;` has `map(v, f)`, `filter(v, test)` and `fold(v, start, step)`"),
];

fn look_up(table: Table, name: &str) -> Option<&'static str> {
    table.iter().find(|(names, _)| names.split(' ').any(|listed| listed == name)).map(|(_, help)| *help)
}

pub fn for_name(name: &str, spaces: &[Space]) -> Option<&'static str> {
    let in_space = |space, table| look_up(table, name).filter(|_| spaces.contains(&space));
    in_space(Space::Type, TYPES).or_else(|| in_space(Space::Constructor, VALUES))
}

/// For a name that a module of std lacks.
pub fn advice_within_std(name: &str, spaces: &[Space]) -> Option<String> {
    let is_built_in = spaces.contains(&Space::Function) && BuiltIn::named(name).is_some();
    let built_in = is_built_in.then(|| format!("`{name}` is built in: write it without a module"));
    built_in.or_else(|| for_name(name, spaces).map(str::to_owned))
}

/// For what stands before a `::`.
pub fn for_qualifier(name: &str) -> Option<&'static str> {
    look_up(ASSOCIATED, name).or_else(|| look_up(TYPES, name))
}

pub fn for_method(name: &str) -> Option<&'static str> {
    look_up(METHODS, name)
}

/// The public names of std, each with its module. Only a program with an error pays for parsing it.
static STD_NAMES: LazyLock<Vec<(&str, Space, Arc<str>)>> = LazyLock::new(|| {
    let mut names = Vec::new();
    for (module, text) in fungi_std::MODULES.iter().filter(|(module, _)| !module.starts_with('_')) {
        for item in syntax::parse(FileId(0), text).0.items {
            let Some((keyword, name)) = item.kind.declaration() else { continue };
            let mut add = |space, name: &syntax::Ident| names.push((*module, space, name.text.clone()));
            if name.text.starts_with('_') || name.text.ends_with('_') {
                continue;
            }
            Space::of(keyword).into_iter().for_each(|space| add(space, name));
            match &item.kind {
                ItemKind::Data(data) => data.ctors.iter().for_each(|ctor| add(Space::Constructor, &ctor.name)),
                _ if keyword == ItemKeyword::Nmtm => add(Space::Nmtm, name),
                _ => {}
            }
        }
    }
    names
});

/// The advice to import one of the std modules that define `name`, if any does.
pub fn import_for(name: &str, spaces: &[Space]) -> Option<String> {
    let defining = STD_NAMES.iter().filter(|(_, space, found)| spaces.contains(space) && **found == *name);
    let imports: Vec<String> = defining.map(|(module, ..)| format!("`import std::{module};`")).collect();
    (!imports.is_empty()).then(|| format!("add {}", imports.join(" or ")))
}

pub fn is_std_module(name: &str) -> bool {
    fungi_std::MODULES.iter().any(|(module, _)| *module == name)
}

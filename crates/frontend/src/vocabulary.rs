//! The words that need no declaration: keywords and built-ins.
//!
//! The lexer, the highlighter, the elaborator and the language server all read these tables. A test
//! holds the TextMate grammar in `editors/` to them.

use fungi_index::Sort;

use crate::core::{EditorPrimitive, FloatFunction, Primitive, Side, TextPrimitive};
use crate::syntax::ItemKeyword;

pub struct Keyword {
    pub text: &'static str,
    /// A reserved word is never an identifier. Any other is a keyword only where the grammar needs it.
    pub is_reserved: bool,
    pub places: &'static [Place],
}

/// Where a keyword can stand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    /// At the start of an item of this kind.
    Item(ItemKeyword),
    /// Before the keyword that starts an item.
    Modifier,
    Expression,
    Pattern,
    /// In a type, an index, a proposition or an effect.
    Signature,
}

const fn reserved(text: &'static str, places: &'static [Place]) -> Keyword {
    Keyword { text, is_reserved: true, places }
}

const fn contextual(text: &'static str, places: &'static [Place]) -> Keyword {
    Keyword { text, is_reserved: false, places }
}

/// A new keyword must be contextual, since a released program may use it as an identifier.
pub const KEYWORDS: &[Keyword] = &[
    contextual("archivist", &[Place::Expression]),
    contextual("data", &[Place::Item(ItemKeyword::Data)]),
    contextual("editor", &[Place::Modifier]),
    reserved("else", &[Place::Expression]),
    contextual("exists", &[Place::Signature]),
    reserved("false", &[Place::Expression, Place::Pattern]),
    reserved("fn", &[Place::Item(ItemKeyword::Fn), Place::Expression, Place::Signature]),
    contextual("forall", &[Place::Signature]),
    contextual("global", &[Place::Signature]),
    contextual("idxtm", &[Place::Item(ItemKeyword::Idxtm)]),
    contextual("for", &[Place::Expression]),
    reserved("if", &[Place::Expression]),
    contextual("import", &[Place::Item(ItemKeyword::Import)]),
    contextual("in", &[Place::Expression]),
    contextual("injective", &[Place::Signature]),
    contextual("lazy", &[Place::Expression]),
    reserved("leaf", &[Place::Expression, Place::Pattern, Place::Signature]),
    contextual("lemma", &[Place::Item(ItemKeyword::Lemma)]),
    reserved("let", &[Place::Expression]),
    reserved("match", &[Place::Expression]),
    contextual("memo", &[Place::Expression]),
    contextual("nmfn", &[Place::Expression]),
    contextual("nmtm", &[Place::Item(ItemKeyword::Nmtm)]),
    contextual("query", &[Place::Modifier]),
    contextual("reads", &[Place::Signature]),
    contextual("ref", &[Place::Expression]),
    contextual("scope", &[Place::Expression]),
    contextual("thunk", &[Place::Expression]),
    reserved("true", &[Place::Expression, Place::Pattern]),
    contextual("type", &[Place::Item(ItemKeyword::Type)]),
    contextual("where", &[Place::Signature]),
    contextual("writes", &[Place::Signature]),
];

impl Keyword {
    pub fn named(text: &str) -> Option<&'static Keyword> {
        KEYWORDS.iter().find(|keyword| keyword.text == text)
    }

    /// Whether the word can stand before the `fn` of an item.
    pub fn is_modifier(text: &str) -> bool {
        Keyword::named(text).is_some_and(|keyword| keyword.places.contains(&Place::Modifier))
    }

    /// The kind of item that it starts, if any.
    pub fn item(&self) -> Option<ItemKeyword> {
        self.places.iter().find_map(|place| match place {
            Place::Item(kind) => Some(*kind),
            _ => None,
        })
    }
}

/// A built-in function.
pub struct BuiltIn {
    pub name: &'static str,
    pub params: &'static [&'static str],
    pub(crate) operation: Operation,
    pub(crate) is_editor_only: bool,
}

/// What a call of a built-in function elaborates to.
#[derive(Clone, Copy)]
pub(crate) enum Operation {
    Primitive(Primitive),
    Inject(Side),
    Pack,
    Get,
    Force,
    Set,
}

const fn anywhere(name: &'static str, params: &'static [&'static str], operation: Operation) -> BuiltIn {
    BuiltIn { name, params, operation, is_editor_only: false }
}

const fn editor_only(name: &'static str, params: &'static [&'static str], operation: Operation) -> BuiltIn {
    BuiltIn { name, params, operation, is_editor_only: true }
}

const fn outside(name: &'static str, params: &'static [&'static str], primitive: EditorPrimitive) -> BuiltIn {
    editor_only(name, params, Operation::Primitive(Primitive::Editor(primitive)))
}

const fn on_float(name: &'static str, function: FloatFunction) -> BuiltIn {
    anywhere(name, &["number"], Operation::Primitive(Primitive::Float(function)))
}

const fn on_text(name: &'static str, params: &'static [&'static str], primitive: TextPrimitive) -> BuiltIn {
    anywhere(name, params, Operation::Primitive(Primitive::Text(primitive)))
}

pub const BUILT_INS: &[BuiltIn] = &[
    anywhere("abs", &["number"], Operation::Primitive(Primitive::Abs)),
    on_float("acos", FloatFunction::Acos),
    outside("args", &[], EditorPrimitive::Args),
    on_float("asin", FloatFunction::Asin),
    anywhere("assert", &["condition"], Operation::Primitive(Primitive::Assert)),
    anywhere("at", &["vector", "position"], Operation::Primitive(Primitive::At)),
    on_float("atan", FloatFunction::Atan),
    anywhere("atan2", &["y", "x"], Operation::Primitive(Primitive::Atan2)),
    on_float("ceil", FloatFunction::Ceil),
    anywhere("chars", &["string"], Operation::Primitive(Primitive::Chars)),
    anywhere("concat", &["first", "second"], Operation::Primitive(Primitive::Concat)),
    on_float("cos", FloatFunction::Cos),
    on_float("exp", FloatFunction::Exp),
    anywhere("fail", &["message"], Operation::Primitive(Primitive::Fail)),
    on_float("floor", FloatFunction::Floor),
    anywhere("force", &["thunk"], Operation::Force),
    anywhere("get", &["cell"], Operation::Get),
    anywhere("hash", &["value"], Operation::Primitive(Primitive::Hash)),
    anywhere("hash_bit", &["value", "position"], Operation::Primitive(Primitive::HashBit)),
    anywhere("inl", &["value"], Operation::Inject(Side::Left)),
    anywhere("inr", &["value"], Operation::Inject(Side::Right)),
    anywhere("is_nan", &["number"], Operation::Primitive(Primitive::IsNan)),
    anywhere("len", &["vector"], Operation::Primitive(Primitive::Len)),
    on_float("ln", FloatFunction::Ln),
    on_float("log10", FloatFunction::Log10),
    on_float("log2", FloatFunction::Log2),
    anywhere("max", &["first", "second"], Operation::Primitive(Primitive::Max)),
    anywhere("min", &["first", "second"], Operation::Primitive(Primitive::Min)),
    editor_only("name_of", &["number"], Operation::Primitive(Primitive::NameOf)),
    anywhere("pack", &["value"], Operation::Pack),
    anywhere("pow", &["base", "exponent"], Operation::Primitive(Primitive::Pow)),
    outside("print", &["value"], EditorPrimitive::Print),
    anywhere("push", &["vector", "element"], Operation::Primitive(Primitive::Push)),
    anywhere("range", &["from", "to"], Operation::Primitive(Primitive::Range)),
    outside("read_file", &["path"], EditorPrimitive::ReadFile),
    on_float("round", FloatFunction::Round),
    editor_only("set", &["cell", "value"], Operation::Set),
    on_float("sin", FloatFunction::Sin),
    on_float("sqrt", FloatFunction::Sqrt),
    on_float("tan", FloatFunction::Tan),
    anywhere("to_float", &["number"], Operation::Primitive(Primitive::ToFloat)),
    anywhere("to_int", &["number"], Operation::Primitive(Primitive::ToInt)),
    anywhere("to_nat", &["number"], Operation::Primitive(Primitive::ToNat)),
    anywhere("to_string", &["value"], Operation::Primitive(Primitive::ToString)),
    outside("write", &["text"], EditorPrimitive::Write),
    outside("write_file", &["path", "text"], EditorPrimitive::WriteFile),
    outside("write_line", &["text"], EditorPrimitive::WriteLine),
];

/// What only std needs. Like std's own internal names they start with `_`, may change, and are never suggested.
const INTERNAL_BUILT_INS: &[BuiltIn] = &[
    anywhere("_diff", &["old", "new"], Operation::Primitive(Primitive::Diff)),
    outside("_serial", &[], EditorPrimitive::Serial),
    on_text("_text_ends_with", &["text", "suffix"], TextPrimitive::EndsWith),
    on_text("_text_find", &["text", "pattern"], TextPrimitive::Find),
    on_text("_text_join", &["parts", "separator"], TextPrimitive::Join),
    on_text("_text_length", &["text"], TextPrimitive::Length),
    on_text("_text_lines", &["text"], TextPrimitive::Lines),
    on_text("_text_lowercase", &["text"], TextPrimitive::Lowercase),
    on_text("_text_parse_float", &["text"], TextPrimitive::ParseFloat),
    on_text("_text_parse_int", &["text"], TextPrimitive::ParseInt),
    on_text("_text_parse_nat", &["text"], TextPrimitive::ParseNat),
    on_text("_text_split", &["text", "separator"], TextPrimitive::Split),
    on_text("_text_starts_with", &["text", "prefix"], TextPrimitive::StartsWith),
    on_text("_text_substring", &["text", "bounds"], TextPrimitive::Substring),
    on_text("_text_to_fixed", &["number", "digits"], TextPrimitive::ToFixed),
    on_text("_text_trim_end", &["text"], TextPrimitive::TrimEnd),
    on_text("_text_trim_start", &["text"], TextPrimitive::TrimStart),
    on_text("_text_uppercase", &["text"], TextPrimitive::Uppercase),
    on_text("_text_words", &["text"], TextPrimitive::Words),
];

impl BuiltIn {
    pub fn named(name: &str) -> Option<&'static BuiltIn> {
        BUILT_INS.iter().chain(INTERNAL_BUILT_INS).find(|built_in| built_in.name == name)
    }

    pub fn arity(&self) -> usize {
        self.params.len()
    }

    /// Whether a pattern can take apart what it builds.
    pub fn is_pattern(&self) -> bool {
        matches!(self.operation, Operation::Inject(_) | Operation::Pack)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BuiltInType {
    Bool,
    Float,
    Int,
    Nat,
    Nm,
    NmFn,
    Ref,
    Str,
    Thk,
    Vec,
}

pub const BUILT_IN_TYPES: &[(&str, BuiltInType)] = &[
    ("Bool", BuiltInType::Bool),
    ("Float", BuiltInType::Float),
    ("Int", BuiltInType::Int),
    ("Nat", BuiltInType::Nat),
    ("Nm", BuiltInType::Nm),
    ("NmFn", BuiltInType::NmFn),
    ("Ref", BuiltInType::Ref),
    ("Str", BuiltInType::Str),
    ("Thk", BuiltInType::Thk),
    ("Vec", BuiltInType::Vec),
];

impl BuiltInType {
    pub fn named(name: &str) -> Option<BuiltInType> {
        BUILT_IN_TYPES.iter().find(|(text, _)| *text == name).map(|(_, ty)| *ty)
    }
}

pub const BUILT_IN_SORTS: &[(&str, Sort)] = &[("Nm", Sort::Nm), ("NmSet", Sort::NmSet)];

pub const BUILT_IN_INDICES: &[&str] = &["fst", "here", "snd"];

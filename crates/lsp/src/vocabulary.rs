//! The words that need no declaration.

/// Each with its parameters.
pub const BUILT_INS: [(&str, &[&str]); 18] = [
    ("at", &["vector", "position"]),
    ("chars", &["string"]),
    ("concat", &["first", "second"]),
    ("fail", &["message"]),
    ("force", &["thunk"]),
    ("get", &["cell"]),
    ("hash", &["value"]),
    ("hash_bit", &["value", "position"]),
    ("inl", &["value"]),
    ("inr", &["value"]),
    ("len", &["vector"]),
    ("name_of", &["number"]),
    ("pack", &["value"]),
    ("print", &["value"]),
    ("push", &["vector", "element"]),
    ("set", &["cell", "value"]),
    ("to_int", &["number"]),
    ("to_nat", &["number"]),
];

pub const IN_EXPRESSIONS: &[&str] = &[
    "archivist",
    "else",
    "false",
    "fn",
    "if",
    "leaf",
    "let",
    "match",
    "memo",
    "nmfn",
    "ref",
    "scope",
    "thunk",
    "true",
];

pub const IN_PATTERNS: &[&str] = &["false", "inl", "inr", "leaf", "pack", "true"];

pub const IN_SIGNATURES: &[&str] =
    &["exists", "fn", "forall", "fst", "global", "here", "injective", "leaf", "reads", "snd", "where", "writes"];

pub const TYPES_AND_SORTS: &[&str] = &["Bool", "Int", "Nat", "Nm", "NmFn", "NmSet", "Ref", "Str", "Thk", "Vec"];

pub const BEFORE_ITEMS: &[&str] = &["data", "editor", "fn", "idxtm", "import", "lemma", "nmtm", "type"];

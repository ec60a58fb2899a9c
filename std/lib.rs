//! The source of Fungi's standard library, to compile into a binary.

macro_rules! embedded {
    ($($name:literal),*) => { &[$(($name, include_str!(concat!($name, ".fgi")))),*] };
}

/// Each module's name and text.
pub const MODULES: &[(&str, &str)] = embedded!(
    "_grouping",
    "_rope",
    "fixpoint",
    "lazy_stream",
    "list",
    "option",
    "seq",
    "sorted_map",
    "stream",
    "text",
    "trie",
    "vec"
);

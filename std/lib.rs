//! The source of Fungi's standard library, to compile into a binary.

macro_rules! embedded {
    ($($name:literal),*) => { &[$(($name, include_str!(concat!($name, ".fgi")))),*] };
}

/// The modules that allocate nothing and have no indices. They rely on nothing that the input check
/// tests, so an editor function runs them as its own code, and may pass them its closures.
pub const WITHOUT_NAMES: &[&str] = &["option", "text", "vec"];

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

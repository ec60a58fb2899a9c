//! The source of Fungi's standard library, to compile into a binary.

macro_rules! embedded {
    ($($name:literal),*) => { &[$(($name, include_str!(concat!($name, ".fgi")))),*] };
}

/// Each module's name and text.
pub const MODULES: &[(&str, &str)] = embedded!("list", "option", "seq", "stream", "text", "trie", "vec");

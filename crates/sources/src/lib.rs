//! Finds, reads and loads source files, and draws diagnostics on them. It links no solver.

mod files;
mod lines;
mod render;
mod source_map;
mod uri;
pub mod workers;

pub use files::{
    Files, HOST_MODULE, Inputs, Loaded, Original, Stamp, Stamps, Undecodable, Unreadable, beside, files_named,
    read_original, read_text, rewrite, write_text,
};
pub use lines::{Position, Text};
pub use render::Style;
pub use source_map::SourceMap;
pub use uri::uri_reference;

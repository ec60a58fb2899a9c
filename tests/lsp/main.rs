//! The language server, as an editor sees it over standard input and output.

mod completion;
mod diagnostics;
mod editor;
mod edits;
mod hover;
mod inferred;
mod navigation;
mod protocol;
mod reuse;
mod synchronization;
mod uris;

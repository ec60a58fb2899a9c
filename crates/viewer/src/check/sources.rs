//! Source files, and places in them as JavaScript counts: in UTF-16 units.

use fungi_driver::Report;
use fungi_frontend::syntax::{Highlight, highlights};
use fungi_frontend::{FileId, Span};
use fungi_sources::{Loaded, Text};
use serde::Serialize;

/// The file, the start and the end.
pub type Place = [u32; 3];

#[derive(Serialize)]
pub struct Label {
    place: Place,
    text: String,
}

#[derive(Serialize)]
pub struct Sources<'a>(Vec<File<'a>>);

#[derive(Serialize)]
struct File<'a> {
    name: &'a str,
    text: &'a str,
    /// The start, end and CSS class of each.
    tokens: Vec<(u32, u32, &'static str)>,
    /// After each character outside ASCII, its offset in bytes and in units.
    #[serde(skip)]
    landmarks: Vec<(u32, u32)>,
}

fn class(highlight: Highlight) -> &'static str {
    match highlight {
        Highlight::Plain => "",
        Highlight::Keyword => "keyword",
        Highlight::Capitalized => "capital",
        Highlight::Name => "name",
        Highlight::Literal => "literal",
        Highlight::Comment => "comment",
    }
}

impl<'a> File<'a> {
    fn new(id: FileId, source: &'a Text) -> File<'a> {
        let mut file = File { name: &source.name, text: &source.text, tokens: Vec::new(), landmarks: Vec::new() };
        let mut units = 0;
        for (at, character) in source.text.char_indices() {
            units += character.len_utf16() as u32;
            if !character.is_ascii() {
                file.landmarks.push(((at + character.len_utf8()) as u32, units));
            }
        }
        let token = |(span, highlight): (Span, _)| (file.units(span.start), file.units(span.end), class(highlight));
        file.tokens = highlights(id, &source.text).into_iter().map(token).collect();
        file
    }

    fn units(&self, offset: u32) -> u32 {
        let before = &self.landmarks[..self.landmarks.partition_point(|(bytes, _)| *bytes <= offset)];
        before.last().map_or(offset, |(bytes, units)| units + (offset - bytes))
    }
}

impl<'a> Sources<'a> {
    pub fn of(loaded: &Loaded, report: &'a Report) -> Sources<'a> {
        let count = loaded.program.files().len() + loaded.undecodable.len();
        Sources((0..count as u32).map(FileId).map(|id| File::new(id, report.text(id))).collect())
    }

    pub fn place(&self, span: Span) -> Place {
        let file = &self.0[span.file.0 as usize];
        [span.file.0, file.units(span.start), file.units(span.end)]
    }

    pub fn label(&self, span: Span, text: impl Into<String>) -> Label {
        Label { place: self.place(span), text: text.into() }
    }
}

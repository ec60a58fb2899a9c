//! From a file's bytes to its text.

use fungi_frontend::{Code, Diagnostic, FileId, Source, Span};

use super::MAX_FILE_BYTES;

/// A file that is not text in an encoding that we read.
#[derive(Debug)]
pub struct Undecodable {
    /// The text before the trouble.
    pub start: Source,
    pub code: Code,
    pub message: String,
    pub help: &'static str,
}

impl Undecodable {
    /// At the end of the text that could be read, taking that for `file`.
    pub fn diagnostic(&self, file: FileId) -> Diagnostic {
        let end = self.start.text.len() as u32;
        Diagnostic::new(self.code, Span { file, start: end, end }, &self.message).help(self.help)
    }
}

/// How a file spells its text, by its byte-order mark.
#[derive(Clone, Copy)]
pub enum Encoding {
    Utf8,
    MarkedUtf8,
    Utf16(fn(u16) -> [u8; 2]),
}

impl Encoding {
    pub fn of(bytes: &[u8]) -> Encoding {
        match bytes {
            [0xFF, 0xFE, ..] => Encoding::Utf16(u16::to_le_bytes),
            [0xFE, 0xFF, ..] => Encoding::Utf16(u16::to_be_bytes),
            [0xEF, 0xBB, 0xBF, ..] => Encoding::MarkedUtf8,
            _ => Encoding::Utf8,
        }
    }

    pub fn encode(self, text: &str) -> Vec<u8> {
        match self {
            Encoding::Utf8 => text.into(),
            Encoding::MarkedUtf8 => format!("\u{feff}{text}").into(),
            Encoding::Utf16(unit) => format!("\u{feff}{text}").encode_utf16().flat_map(unit).collect(),
        }
    }
}

const SAVE_AS_UTF8: &str = "save the file as UTF-8";

/// Why bytes are not text.
pub struct Trouble {
    /// The text before it.
    pub start: String,
    pub code: Code,
    pub message: String,
    help_for_source: &'static str,
}

/// Reads UTF-8, and UTF-16 that starts with a byte-order mark.
pub fn text(bytes: &[u8]) -> Result<String, Trouble> {
    let failure = |start: &str, code, message, help_for_source| Trouble {
        start: start.to_owned(),
        code,
        message,
        help_for_source,
    };
    if bytes.len() as u64 > MAX_FILE_BYTES {
        let message = format!("the file is larger than {} MiB", MAX_FILE_BYTES >> 20);
        return Err(failure("", Code::Limit, message, "split it into modules"));
    }
    let (text, trouble) = match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => (String::new(), Some("the file is UTF-32".to_owned())),
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes),
        [0xEF, 0xBB, 0xBF, rest @ ..] | rest => utf8(rest),
    };
    if let Some((start, _)) = text.split_once('\0') {
        let message = "the file holds a NUL byte: it is binary, or UTF-16 without a byte-order mark".to_owned();
        return Err(failure(start, Code::Syntax, message, "Fungi source is text; if this is some, save it as UTF-8"));
    }
    match trouble {
        Some(message) => Err(failure(&text, Code::Syntax, message, SAVE_AS_UTF8)),
        None => Ok(text),
    }
}

pub fn source(name: String, key: String, bytes: &[u8]) -> Result<Source, Undecodable> {
    match text(bytes) {
        Ok(text) => Ok(Source { name, key, text: text.into() }),
        Err(Trouble { start, code, message, help_for_source: help }) => {
            Err(Undecodable { start: Source { name, key, text: start.into() }, code, message, help })
        }
    }
}

/// The text up to the first trouble, and what that is.
type Decoded = (String, Option<String>);

fn utf8(bytes: &[u8]) -> Decoded {
    let Some(chunk) = bytes.utf8_chunks().next() else { return Decoded::default() };
    let trouble = |byte: &u8| {
        format!("byte {byte:#04X} is not UTF-8: the file is binary, or in a legacy encoding such as Windows-1252")
    };
    (chunk.valid().to_owned(), chunk.invalid().first().map(trouble))
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Decoded {
    let (units, rest) = bytes.as_chunks::<2>();
    let mut text = String::new();
    for decoded in char::decode_utf16(units.iter().copied().map(unit)) {
        match decoded {
            Ok(character) => text.push(character),
            Err(_) => return (text, Some("the file is UTF-16 with half of a surrogate pair".to_owned())),
        }
    }
    (text, (!rest.is_empty()).then(|| "the file is UTF-16 but ends in the middle of a character".to_owned()))
}

//! Text that an editor can hold and a Rust string cannot: halves of surrogate pairs, and stray bytes.

/// Takes the place of each. It is one UTF-16 code unit too, so the editor's columns stay right.
pub const STAND_IN: &str = "\u{fffd}";

/// A JSON document with a [`STAND_IN`] for all that is not Unicode.
pub fn repaired(json: &[u8]) -> String {
    let (mut text, mut rest) = (String::with_capacity(json.len()), json);
    while let Some(chunk) = rest.utf8_chunks().next() {
        push_without_lone_escapes(&mut text, chunk.valid());
        rest = match &rest[chunk.valid().len()..] {
            [] => break,
            // A surrogate, encoded as if it were a character.
            [0xED, 0xA0..=0xBF, 0x80..=0xBF, rest @ ..] | [_, rest @ ..] => rest,
        };
        text.push_str(STAND_IN);
    }
    text
}

fn push_without_lone_escapes(text: &mut String, mut json: &str) {
    let unit = |json: &str, at: usize| u16::from_str_radix(json.get(at..at + 6)?.strip_prefix("\\u")?, 16).ok();
    while let Some(at) = json.find('\\') {
        let (kept, dropped) = match (unit(json, at), unit(json, at + 6)) {
            (Some(0xD800..=0xDBFF), Some(0xDC00..=0xDFFF)) => (12, 0),
            (Some(0xD800..=0xDFFF), _) => (0, 6),
            _ if json[at..].starts_with("\\\\") => (2, 0),
            _ => (1, 0),
        };
        text.push_str(&json[..at + kept]);
        if dropped > 0 {
            text.push_str(STAND_IN);
        }
        json = &json[at + kept + dropped..];
    }
    text.push_str(json);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_is_not_unicode_is_replaced() {
        for (json, expected) in [
            (&br"\ud83c\udf44 \\ud83c \u00e9 \n \u12 \"[..], r"\ud83c\udf44 \\ud83c \u00e9 \n \u12 \"),
            (br"\uD83C \udf44\ud83c \ud83c\ud83c\udf44 \\\ud83c", r"? ?? ?\ud83c\udf44 \\?"),
            (b"\xc3\xa9 \xed\xa0\xbc \xe2\x82 \xff", "é ? ?? ?"),
        ] {
            assert_eq!(repaired(json), expected.replace('?', STAND_IN));
        }
    }
}

//! What printing must preserve. The fuzz target includes this file.

use fungi_frontend::{FileId, format, syntax};

/// The items without their places, and the text of the comments.
fn essence(text: &str) -> (String, Vec<&str>) {
    let (tree, errors) = syntax::parse(FileId(0), text);
    assert!(errors.is_empty(), "{errors:?} in:\n{text}");
    let shape = format!("{:?}", tree.items);
    let without_places = shape.split("Span {").map(|piece| piece.split_once('}').map_or(piece, |(_, rest)| rest));
    (without_places.collect(), tree.comments.iter().map(|comment| text[comment.range()].trim_end()).collect())
}

/// Says whether `text` parses. If so, printing and reparsing it must give the same tree and
/// comments, and printing that must change nothing.
pub fn assert_round_trip(text: &str) -> bool {
    let Ok(printed) = format(FileId(0), text) else { return false };
    assert_eq!(essence(text), essence(&printed), "printing changed:\n{text}\ninto:\n{printed}");
    assert_eq!(format(FileId(0), &printed).as_ref(), Ok(&printed), "printing again changed the layout of:\n{text}");
    true
}

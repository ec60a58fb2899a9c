//! A Wadler-style pretty printer: text with optional line breaks, laid out to a width.

const WIDTH: usize = 100;
const INDENT: usize = 4;

pub struct Doc {
    kind: Kind,
    /// It has a line break that cannot be left out, so every group around it is broken.
    pub must_break: bool,
}

enum Kind {
    Text(String),
    /// Text that takes no part in deciding what fits.
    Comment(String),
    /// A line break if its group is broken, or else this text.
    Break(&'static str),
    IfBroken(&'static str),
    Sequence(Vec<Doc>),
    Indent(Box<Doc>),
    /// On one line if that fits.
    Group(Box<Doc>),
}

/// Joins anything that converts to a [`Doc`].
macro_rules! docs {
    ($($part:expr),* $(,)?) => { Doc::from(vec![$(Doc::from($part)),*]) };
}
pub(super) use docs;

impl From<&str> for Doc {
    fn from(text: &str) -> Doc {
        Doc { kind: Kind::Text(text.to_owned()), must_break: false }
    }
}

impl From<Vec<Doc>> for Doc {
    fn from(parts: Vec<Doc>) -> Doc {
        Doc { must_break: parts.iter().any(|part| part.must_break), kind: Kind::Sequence(parts) }
    }
}

impl From<Option<Doc>> for Doc {
    fn from(part: Option<Doc>) -> Doc {
        Vec::from_iter(part).into()
    }
}

impl Doc {
    pub fn break_or(flat: &'static str) -> Doc {
        Doc { kind: Kind::Break(flat), must_break: false }
    }

    pub fn newline() -> Doc {
        Doc { kind: Kind::Break(""), must_break: true }
    }

    pub fn if_broken(text: &'static str) -> Doc {
        Doc { kind: Kind::IfBroken(text), must_break: false }
    }

    pub fn comment(text: &str) -> Doc {
        Doc { kind: Kind::Comment(text.to_owned()), must_break: true }
    }

    pub fn indented(self) -> Doc {
        Doc { must_break: self.must_break, kind: Kind::Indent(Box::new(self)) }
    }

    pub fn grouped(self) -> Doc {
        Doc { must_break: self.must_break, kind: Kind::Group(Box::new(self)) }
    }

    /// On one line, whatever its length, unless it holds a comment.
    pub fn flattened(self) -> Doc {
        if self.must_break { self } else { self.laid_out("", usize::MAX).as_str().into() }
    }

    pub fn broken(self) -> Doc {
        Doc { must_break: true, ..self }
    }

    pub fn render(&self, line_ending: &str) -> String {
        self.laid_out(line_ending, WIDTH)
    }

    fn laid_out(&self, line_ending: &str, width: usize) -> String {
        let (mut out, mut column, mut pending_indent) = (String::new(), 0, 0);
        let mut stack = vec![(self, 0, true)];
        while let Some((doc, indent, is_broken)) = stack.pop() {
            let text = match &doc.kind {
                Kind::Text(text) | Kind::Comment(text) => text,
                Kind::Break(_) if is_broken => {
                    out.push_str(line_ending);
                    (column, pending_indent) = (indent, indent);
                    continue;
                }
                Kind::Break(flat) => *flat,
                Kind::IfBroken(text) if is_broken => text,
                Kind::IfBroken(_) => continue,
                Kind::Sequence(parts) => {
                    stack.extend(parts.iter().rev().map(|part| (part, indent, is_broken)));
                    continue;
                }
                Kind::Indent(inner) => {
                    stack.push((inner, indent + INDENT, is_broken));
                    continue;
                }
                Kind::Group(inner) => {
                    let breaks = is_broken && (doc.must_break || !fits(inner, &stack, width.saturating_sub(column)));
                    stack.push((inner, indent, breaks));
                    continue;
                }
            };
            if !text.is_empty() {
                out.extend(std::iter::repeat_n(' ', std::mem::take(&mut pending_indent)));
                out.push_str(text);
                column += text.chars().count();
            }
        }
        out
    }
}

/// Whether `doc` on one line, and what follows it up to a possible break, fit in `room`.
fn fits(doc: &Doc, rest: &[(&Doc, usize, bool)], mut room: usize) -> bool {
    let (mut stack, mut rest) = (vec![(doc, false)], rest.iter().rev());
    while let Some((doc, is_broken)) = stack.pop().or_else(|| rest.next().map(|(doc, _, is_broken)| (*doc, *is_broken)))
    {
        let text = match &doc.kind {
            Kind::Comment(_) => return true,
            Kind::Break(_) if is_broken => return true,
            Kind::Text(text) => text,
            Kind::Break(text) => *text,
            Kind::IfBroken(text) if is_broken => text,
            Kind::IfBroken(_) => "",
            Kind::Sequence(parts) => {
                stack.extend(parts.iter().rev().map(|part| (part, is_broken)));
                ""
            }
            Kind::Indent(inner) | Kind::Group(inner) => {
                stack.push((inner, is_broken));
                ""
            }
        };
        let Some(left) = room.checked_sub(text.chars().count()) else { return false };
        room = left;
    }
    true
}

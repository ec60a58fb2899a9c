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
    Comment(String, Placement),
    /// A line break if its group is broken, or else this text.
    Break(&'static str),
    IfBroken(&'static str),
    Sequence(Vec<Doc>),
    Indent(Box<Doc>),
    /// On one line if that fits.
    Group(Box<Doc>),
}

#[derive(Clone, Copy, PartialEq)]
enum Placement {
    /// The docs around it give it its spaces and line breaks.
    Given,
    /// With a space on each side, except against a bracket or a comma.
    Inline,
    EndsLine,
    OwnLine,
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
        Doc { kind: Kind::Comment(text.to_owned(), Placement::Given), must_break: true }
    }

    pub fn inline_comment(text: &str) -> Doc {
        Doc { kind: Kind::Comment(text.to_owned(), Placement::Inline), must_break: false }
    }

    /// What follows it starts a line, whether or not a break comes between.
    pub fn line_comment(text: &str, has_own_line: bool) -> Doc {
        let placement = if has_own_line { Placement::OwnLine } else { Placement::EndsLine };
        Doc { kind: Kind::Comment(text.to_owned(), placement), must_break: true }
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
        let mut page = Page { line_ending, ..Page::default() };
        let mut stack = vec![(self, 0, true)];
        while let Some((doc, indent, is_broken)) = stack.pop() {
            match &doc.kind {
                Kind::Text(text) | Kind::Comment(text, Placement::Given) => page.write(text),
                Kind::Comment(text, placement) => page.comment(text, *placement, indent),
                Kind::Break(_) if is_broken => page.start_line(indent),
                Kind::Break(flat) => page.write(flat),
                Kind::IfBroken(text) => page.write(if is_broken { text } else { "" }),
                Kind::Sequence(parts) => stack.extend(parts.iter().rev().map(|part| (part, indent, is_broken))),
                Kind::Indent(inner) => stack.push((inner, indent + INDENT, is_broken)),
                Kind::Group(inner) => {
                    let breaks =
                        is_broken && (doc.must_break || !fits(inner, &stack, width.saturating_sub(page.column)));
                    stack.push((inner, indent, breaks));
                }
            }
        }
        page.text
    }
}

/// The text that has been laid out so far.
#[derive(Default)]
struct Page<'a> {
    text: String,
    line_ending: &'a str,
    column: usize,
    /// Set while the line is empty, so that a blank line has no spaces.
    pending_indent: Option<usize>,
    /// Whether a comment has ended the line, so that a break has nothing left to do.
    is_ended_by_comment: bool,
    follows_inline_comment: bool,
}

impl Page<'_> {
    fn start_line(&mut self, indent: usize) {
        if !std::mem::take(&mut self.is_ended_by_comment) {
            self.text.truncate(self.text.trim_end_matches(' ').len());
            self.text.push_str(self.line_ending);
        }
        (self.column, self.pending_indent, self.follows_inline_comment) = (indent, Some(indent), false);
    }

    fn write(&mut self, text: &str) {
        let text = if self.pending_indent.is_some() { text.trim_start_matches(' ') } else { text };
        if text.is_empty() {
            return;
        }
        if std::mem::take(&mut self.follows_inline_comment) && !text.starts_with([' ', ',', ';', ')', ']']) {
            self.write(" ");
        }
        self.text.extend(std::iter::repeat_n(' ', self.pending_indent.take().unwrap_or(0)));
        self.text.push_str(text);
        self.column += text.chars().count();
        self.is_ended_by_comment = false;
    }

    fn comment(&mut self, text: &str, placement: Placement, indent: usize) {
        let is_line_empty = self.pending_indent.is_some();
        if placement == Placement::OwnLine && !is_line_empty {
            self.start_line(indent);
        } else if !self.text.ends_with([' ', '(', '[']) {
            self.write(" ");
        }
        self.write(text);
        if placement == Placement::Inline {
            self.follows_inline_comment = true;
        } else {
            self.start_line(indent);
            self.is_ended_by_comment = true;
        }
    }
}

/// Whether `doc` on one line, and what follows it up to a possible break, fit in `room`.
fn fits(doc: &Doc, rest: &[(&Doc, usize, bool)], mut room: usize) -> bool {
    let (mut stack, mut rest) = (vec![(doc, false)], rest.iter().rev());
    while let Some((doc, is_broken)) = stack.pop().or_else(|| rest.next().map(|(doc, _, is_broken)| (*doc, *is_broken)))
    {
        let text = match &doc.kind {
            Kind::Comment(_, Placement::Inline) => "",
            Kind::Comment(..) => return true,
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

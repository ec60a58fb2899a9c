//! Prints a syntax tree in the standard layout, with its comments.
//!
//! The tree keeps its parentheses, so printing changes only white space and optional commas.

mod comments;
mod doc;
mod exprs;
mod items;
mod terms;

use crate::syntax::{self, Path};
use crate::{Diagnostic, FileId, Span};
use doc::{Doc, docs};

/// `text` in the standard layout, or its syntax errors.
pub fn format(file: FileId, text: &str) -> Result<String, Vec<Diagnostic>> {
    let (tree, errors) = syntax::parse(file, text);
    if !errors.is_empty() {
        return Err(errors);
    }
    let mut printer = Printer { text, comments: &tree.comments };
    let lines = printer.lines(
        &tree.items,
        text.len() as u32,
        Doc::newline,
        |item| item.span,
        |printer, item, _| printer.item(item),
    );
    let line_ending = if text.find('\n').is_some_and(|at| text[..at].ends_with('\r')) { "\r\n" } else { "\n" };
    let formatted = lines.render(line_ending);
    Ok(if formatted.is_empty() { formatted } else { formatted + line_ending })
}

struct Printer<'a> {
    text: &'a str,
    /// The comments that have not been printed yet.
    comments: &'a [Span],
}

fn line_breaks(text: &str) -> usize {
    text.matches(['\n', '\r']).count() - text.matches("\r\n").count()
}

impl Printer<'_> {
    fn source(&self, span: Span) -> Doc {
        self.text[span.range()].into()
    }

    fn path(&self, path: &Path) -> Doc {
        path.to_string().as_str().into()
    }

    fn follows_blank_line(&self, span: Span) -> bool {
        let before = &self.text[..span.range().start];
        line_breaks(&before[before.trim_end().len()..]) > 1
    }

    /// Prints nodes that may each stand on a line, with the comments among them up to `end`.
    /// `print` also gets the next node.
    fn lines<T>(
        &mut self,
        nodes: &[T],
        end: u32,
        separator: fn() -> Doc,
        span_of: impl Fn(&T) -> Span,
        mut print: impl FnMut(&mut Self, &T, Option<&T>) -> Doc,
    ) -> Doc {
        let mut lines: Vec<Doc> = Vec::new();
        let mut add = |is_set_off: bool, line: Doc| {
            if !lines.is_empty() {
                lines.push(if is_set_off { docs![Doc::newline(), Doc::newline()] } else { separator() });
            }
            lines.push(line);
        };
        for position in 0..=nodes.len() {
            let start_of = |position: usize| nodes.get(position).map_or(end, |node| span_of(node).start);
            while let Some((span, comment)) = self.take_comment(|comment| comment.start < start_of(position)) {
                let comment = Doc::comment(comment);
                add(self.follows_blank_line(span), comment);
            }
            let Some(node) = nodes.get(position) else { break };
            let (span, text, line) = (span_of(node), self.text, print(self, node, nodes.get(position + 1)));
            let is_beside = |comment: Span| {
                comment.start < start_of(position + 1)
                    && text.get(span.range().end..comment.range().start).is_none_or(|gap| line_breaks(gap) == 0)
            };
            let trailing = self.take_comment(is_beside).map(|(_, comment)| docs![" ", Doc::comment(comment)]);
            add(self.follows_blank_line(span), docs![line, trailing]);
        }
        lines.into()
    }

    /// A list with commas: on one line, or else one element on each. `end` is past its last comment.
    fn list<T>(
        &mut self,
        brackets: [&str; 2],
        nodes: &[T],
        end: u32,
        span_of: impl Fn(&T) -> Span,
        print: impl Fn(&mut Self, &T) -> Doc,
    ) -> Doc {
        if nodes.is_empty() {
            return docs![brackets[0], brackets[1]];
        }
        // One element in parentheses is not a tuple, and a comma would make it look like one.
        let last_comma = if nodes.len() > 1 { "," } else { "" };
        let element = |printer: &mut Self, node: &T, next: Option<&T>| {
            docs![print(printer, node), if next.is_some() { ",".into() } else { Doc::if_broken(last_comma) }]
        };
        let elements = self.lines(nodes, end, || Doc::break_or(" "), span_of, element);
        docs![brackets[0], docs![Doc::break_or(""), elements].indented(), Doc::break_or(""), brackets[1]].grouped()
    }

    /// The parts with `separator` between them, breaking before it if they do not fit.
    fn chain<T>(
        &mut self,
        parts: &[&T],
        separator: &str,
        span_of: fn(&T) -> Span,
        print: fn(&mut Self, &T) -> Doc,
    ) -> Doc {
        let first = parts.first().map(|first| print(self, first));
        let link = |part: &&T| {
            docs![
                self.comments_before_separator(span_of(part).start),
                Doc::break_or(" "),
                separator,
                " ",
                print(self, part)
            ]
        };
        let rest: Vec<Doc> = parts.iter().skip(1).map(link).collect();
        docs![first, Doc::from(rest).indented()].grouped()
    }

    fn joined(parts: Vec<Doc>, separator: fn() -> Doc) -> Doc {
        let parts = parts.into_iter().enumerate();
        parts.map(|(position, part)| docs![(position > 0).then(separator), part]).collect::<Vec<_>>().into()
    }
}

//! Keeps each comment beside the code that it was written beside.

use super::Printer;
use super::doc::{Doc, docs};
use crate::Span;

fn is_line_break(c: char) -> bool {
    matches!(c, '\n' | '\r')
}

fn is_blank(text: &str) -> bool {
    text.chars().all(|c| c.is_whitespace() && !is_line_break(c))
}

impl Printer<'_> {
    pub(super) fn has_comment_before(&self, offset: u32) -> bool {
        self.comments.first().is_some_and(|comment| comment.start < offset)
    }

    pub(super) fn take_comment(&mut self, test: impl Fn(Span) -> bool) -> Option<(Span, &str)> {
        let (comment, rest) = self.comments.split_first().filter(|(comment, _)| test(**comment))?;
        self.comments = rest;
        Some((*comment, self.text[comment.range()].trim_end()))
    }

    /// A node, with the comments before it that are still unprinted, and those right after it within its line.
    pub(super) fn with_comments(&mut self, span: Span, print: impl FnOnce(&mut Self) -> Doc) -> Doc {
        let before = self.has_comment_before(span.start).then(|| self.comments_before(span.start).indented());
        let node = print(self);
        let (text, mut end, mut after) = (self.text, span.range().end, Vec::new());
        let is_beside =
            |comment: Span, end| text.get(end..comment.range().start).is_some_and(is_blank) && is_inline(text, comment);
        while let Some((comment, written)) = self.take_comment(|comment| is_beside(comment, end)) {
            after.push(Doc::inline_comment(written));
            end = comment.range().end;
        }
        if before.is_none() && after.is_empty() { node } else { docs![before, node, after] }
    }

    /// The unprinted comments before `offset`, where code goes on.
    pub(super) fn comments_before(&mut self, offset: u32) -> Doc {
        self.comments_while(|comment| comment.start < offset)
    }

    /// The same, less one that is written against the code at `offset`. The caller prints a separator between the two.
    pub(super) fn comments_before_separator(&mut self, offset: u32) -> Doc {
        let text = self.text;
        self.comments_while(|comment| {
            comment.start < offset
                && !(is_inline(text, comment) && is_blank(&text[comment.range().end..offset as usize]))
        })
    }

    fn comments_while(&mut self, test: impl Fn(Span) -> bool) -> Doc {
        let (text, mut comments) = (self.text, Vec::new());
        while let Some((span, written)) = self.take_comment(&test) {
            let before = text[..span.range().start].trim_end_matches([' ', '\t']);
            comments.push(match is_inline(text, span) {
                true => Doc::inline_comment(written),
                false => Doc::line_comment(written, before.ends_with(is_line_break)),
            });
        }
        comments.into()
    }

    /// Where the comments after a list's last element end: at the bracket that closes it.
    pub(super) fn list_end(&self, last_element_end: u32) -> u32 {
        let mut end = last_element_end;
        for comment in self.comments.iter().skip_while(|comment| comment.start < last_element_end) {
            if !self.text[end as usize..comment.range().start].chars().all(|c| c.is_whitespace() || c == ',') {
                break;
            }
            end = comment.end;
        }
        end
    }
}

/// Whether it lies within one line, and something follows it there.
fn is_inline(text: &str, comment: Span) -> bool {
    let (written, after) = (&text[comment.range()], text[comment.range().end..].trim_start_matches([' ', '\t']));
    written.starts_with("/*") && !written.contains(is_line_break) && after.starts_with(|c| !is_line_break(c))
}

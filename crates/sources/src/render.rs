//! A diagnostic for a person, drawn by miette.

use std::fmt::{self, Display, Write};

use fungi_frontend::{Code, Diagnostic, Label};
use miette::{
    GraphicalReportHandler, GraphicalTheme, LabeledSpan, MietteError, MietteSpanContents, Severity, SourceCode,
    SourceSpan, SpanContents,
};

use crate::{SourceMap, Text};

#[derive(Clone, Copy)]
pub enum Style {
    Plain,
    Colour,
}

/// A longer line is generated text, and showing it would bury the message.
const MAX_LINE_BYTES: usize = 600;

const MAX_TEXT_CHARS: usize = 1_000;

impl SourceMap {
    pub fn render(&self, diagnostic: &Diagnostic, style: Style) -> String {
        let theme = match style {
            Style::Plain => GraphicalTheme::unicode_nocolor(),
            Style::Colour => GraphicalTheme::unicode(),
        };
        let handler =
            GraphicalReportHandler::new_themed(theme).with_width(110).with_links(false).with_break_words(false);
        let handler = handler
            .with_word_splitter(textwrap::WordSplitter::NoHyphenation)
            .with_word_separator(textwrap::WordSeparator::AsciiSpace);
        let mut out = String::new();
        if handler.render_report(&mut out, &self.drawing(diagnostic)).is_err() {
            out = format!("{}: {}\n", diagnostic.code, shortened(&diagnostic.message));
        }
        out + "\n"
    }

    fn drawing(&self, diagnostic: &Diagnostic) -> Drawing {
        let text = self.text(diagnostic.primary.span.file);
        let fits = |label: &&Label| {
            label.span.file == diagnostic.primary.span.file
                && text.line(text.position(label.span.range().start).line).len() <= MAX_LINE_BYTES
        };
        let labels = std::iter::once(&diagnostic.primary).chain(&diagnostic.related);
        let (drawn, listed): (Vec<&Label>, Vec<&Label>) = labels.partition(fits);
        let mut message = shortened(&diagnostic.message);
        for label in listed {
            let text = self.text(label.span.file);
            let at = text.position(label.span.range().start);
            let separator = if label.text.is_empty() { "" } else { ": " };
            let _ = write!(
                message,
                "\nat {}:{}:{}{separator}{}",
                shortened(&text.name),
                at.line,
                at.column,
                shortened(&label.text)
            );
        }
        let (excerpt, labels) = Excerpt::around(text, &drawn, &diagnostic.primary);
        Drawing { code: diagnostic.code, message, help: diagnostic.help.as_deref().map(shortened), excerpt, labels }
    }
}

/// A terminal would obey control characters and direction overrides instead of showing them.
fn harmless(character: char) -> char {
    let is_override = matches!(character, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
    if (character.is_control() && !matches!(character, '\t' | '\n')) || is_override { '\u{FFFD}' } else { character }
}

fn shortened(text: &str) -> String {
    let mut short: String = text.chars().take(MAX_TEXT_CHARS).map(harmless).collect();
    if text.chars().nth(MAX_TEXT_CHARS).is_some() {
        short.push('…');
    }
    short
}

/// The lines of a file that one diagnostic shows, made safe to print. Other lines are left empty.
#[derive(Debug)]
struct Excerpt {
    name: String,
    text: String,
    /// How many lines of the file come before it.
    skipped: usize,
}

impl Excerpt {
    /// Also gives the labels in terms of the excerpt, each cut to its first line.
    fn around(file: &Text, labels: &[&Label], primary: &Label) -> (Excerpt, Vec<LabeledSpan>) {
        let lines: Vec<usize> = labels.iter().map(|label| file.position(label.span.range().start).line).collect();
        let first = lines.iter().min().map_or(1, |line| (line - 1).max(1));
        let last = lines.iter().max().map_or(0, |line| (line + 1).min(file.line_count()));
        let clean = |range: std::ops::Range<usize>| {
            file.text.get(range).unwrap_or_default().chars().map(harmless).collect::<String>()
        };
        let (mut text, mut spans) = (String::new(), Vec::new());
        for number in first..=last {
            let line = file.line(number);
            for (label, _) in labels.iter().zip(&lines).filter(|(_, line)| **line == number) {
                let (start, end) = (label.span.range().start.min(line.end), label.span.range().end.min(line.end));
                let span = (text.len() + clean(line.start..start).len(), clean(start..end).len());
                let note = (!label.text.is_empty()).then(|| shortened(&label.text));
                spans.push(if std::ptr::eq(*label, primary) {
                    LabeledSpan::new_primary_with_span(note, span)
                } else {
                    LabeledSpan::new_with_span(note, span)
                });
            }
            if lines.iter().any(|shown| shown.abs_diff(number) <= 1) && line.len() <= MAX_LINE_BYTES {
                text.push_str(&clean(line.clone()));
            }
            if number < last || !line.is_empty() || lines.contains(&number) {
                text.push('\n');
            }
        }
        (Excerpt { name: shortened(&file.name), text, skipped: first - 1 }, spans)
    }
}

impl SourceCode for Excerpt {
    fn read_span<'a>(
        &'a self,
        span: &SourceSpan,
        before: usize,
        after: usize,
    ) -> Result<Box<dyn SpanContents<'a> + 'a>, MietteError> {
        let inner = self.text.read_span(span, before, after)?;
        let preceding = self.text.get(..inner.span().offset()).unwrap_or_default();
        // miette counts a column in bytes.
        let column = preceding.chars().rev().take_while(|character| *character != '\n').count();
        let line = inner.line() + self.skipped;
        Ok(Box::new(MietteSpanContents::new_named(
            self.name.clone(),
            inner.data(),
            *inner.span(),
            line,
            column,
            inner.line_count(),
        )))
    }
}

#[derive(Debug)]
struct Drawing {
    code: Code,
    message: String,
    help: Option<String>,
    excerpt: Excerpt,
    labels: Vec<LabeledSpan>,
}

impl Display for Drawing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Drawing {}

impl miette::Diagnostic for Drawing {
    fn code<'a>(&'a self) -> Option<Box<dyn Display + 'a>> {
        let kind = if self.code == Code::Vacuous { "warning" } else { "error" };
        Some(Box::new(format!("{kind}[{}]", self.code)))
    }

    fn severity(&self) -> Option<Severity> {
        Some(if self.code == Code::Vacuous { Severity::Warning } else { Severity::Error })
    }

    fn help<'a>(&'a self) -> Option<Box<dyn Display + 'a>> {
        self.help.as_ref().map(|help| Box::new(help) as Box<dyn Display>)
    }

    fn source_code(&self) -> Option<&dyn SourceCode> {
        Some(&self.excerpt)
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        Some(Box::new(self.labels.iter().cloned()))
    }
}

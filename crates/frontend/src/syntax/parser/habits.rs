//! Matches the [table of habits](crate::habits::syntax) against the tokens.

use super::input::Input;
use crate::habits::syntax::{HABITS, Habit};
use crate::syntax::token::{Token, TokenKind};
use crate::{Code, Diagnostic, Span};

impl Habit {
    pub fn at(&self, span: Span) -> Diagnostic {
        Diagnostic::new(Code::Syntax, span, self.message).help(self.help)
    }
}

impl Input<'_> {
    /// The error for the habit that stopped the parser here, if one did.
    pub fn habit(self) -> Option<Diagnostic> {
        let matching = |habit: &Habit| Some(habit.at(habit.patterns.iter().find_map(|pattern| self.matches(pattern))?));
        HABITS.iter().find_map(matching)
    }

    /// Whether `error` is for a habit that the current item already has an error for.
    pub fn repeats_habit(self, error: &Diagnostic) -> bool {
        let Some(habit) = HABITS.iter().find(|habit| error.help.as_deref() == Some(habit.help)) else { return false };
        !self.state.reported_habits.borrow_mut().insert(habit.help)
    }

    /// What to underline, if the tokens around this place fit `pattern`.
    fn matches(self, pattern: &str) -> Option<Span> {
        let (before, after) = pattern.split_once('‸')?;
        let tokens = self.state.tokens;
        let mut spelled: Option<Span> = None;
        let mut accept = |wanted: &str, token: &Token| {
            let is_capitalized = token.text().starts_with(char::is_uppercase);
            let fits = match wanted {
                "<any>" => true,
                "<word>" => token.is_word() && !is_capitalized,
                "<Word>" => token.is_word() && is_capitalized,
                "<number>" => matches!(token.kind, TokenKind::Number(_)),
                "<()>" => token.is(")"),
                _ => {
                    let Span { start, end, .. } = spelled.unwrap_or(token.span);
                    spelled =
                        Some(Span { start: start.min(token.span.start), end: end.max(token.span.end), ..token.span });
                    self.state.text[token.span.range()] == *wanted
                }
            };
            fits.then_some(())
        };
        let mut position = self.position;
        for wanted in before.split_whitespace().rev() {
            position = position.checked_sub(1)?;
            accept(wanted, &tokens[position])?;
            if wanted == "<()>" {
                position = tokens[position].partner?;
            }
        }
        for (wanted, position) in after.split_whitespace().zip(self.position..) {
            accept(wanted, tokens.get(position)?)?;
        }
        spelled
    }
}

//! From text to tokens.

use std::borrow::Cow;

use fungi_index::Atom;
use nom::branch::alt;
use nom::bytes::complete::{tag, take_till, take_while, take_while1};
use nom::character::complete::{anychar, char, one_of, satisfy};
use nom::combinator::{opt, recognize};
use nom::sequence::preceded;
use nom::{IResult, Parser};
use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::escapes::unescape;
use super::token::{Token, TokenKind};
use crate::vocabulary::KEYWORDS;
use crate::{FileId, Span};

/// A symbol comes before those that it starts with.
const SYMBOLS: [&str; 34] = [
    "(", ")", ",", ";", "[", "]", "{", "}", ".", "::", ":", "->", "-", "=>", "==", "=", "<=", "<<", "<", ">=", ">>",
    ">", "!=", "!", "&&", "&", "||", "|", "^", "+", "*", "/", "%", "∅",
];

/// About what dense code has. A text that is one long string or comment has far fewer tokens.
const BYTES_PER_TOKEN: usize = 2;
const MAX_EXPECTED_TOKENS: usize = 1 << 18;

pub struct Lexed {
    /// The last is [`TokenKind::End`].
    pub tokens: Vec<Token>,
    pub comments: Vec<Span>,
}

type Lexeme<'a, T> = IResult<&'a str, T, ()>;

/// Where a string must end.
#[derive(Clone, Copy, PartialEq)]
enum Strings {
    Anywhere,
    OnTheirLine,
}

/// Lets nearby uses of a word share their text, and one search of the keywords.
#[derive(Default)]
struct RecentWords<'a>(FxHashMap<&'a str, TokenKind>);

impl<'a> RecentWords<'a> {
    /// Threads that work on distant items would contend for a word that the whole file shared.
    const CAPACITY: usize = 200;

    fn get(&mut self, word: &'a str) -> TokenKind {
        if self.0.len() == Self::CAPACITY {
            self.0.clear();
        }
        let classify = || match KEYWORDS.iter().find(|keyword| keyword.is_reserved && keyword.text == word) {
            Some(keyword) => TokenKind::Fixed(keyword.text),
            None if word == "_" => TokenKind::Fixed("_"),
            None => TokenKind::Word(normalized(word).into()),
        };
        self.0.entry(word).or_insert_with(classify).clone()
    }
}

/// The tokens replace those in `buffer`.
pub fn lex(file: FileId, text: &str, buffer: Vec<Token>) -> Lexed {
    // After a missing quote, every later quote opens where it should close. Such a file is lexed
    // again with each string limited to one line, which finds the string that is not closed.
    let (lexed, is_complete) = scan(file, text, Strings::Anywhere, buffer);
    if is_complete { lexed } else { scan(file, text, Strings::OnTheirLine, lexed.tokens).0 }
}

/// Everything in `text` that looks like an identifier, whatever surrounds it.
pub fn words(text: &str) -> impl Iterator<Item = Cow<'_, str>> {
    text.split(|c| !continues_word(c)).filter(|word| !word.is_empty()).map(normalized)
}

/// The flag says whether the scan reached the end of the text.
fn scan(file: FileId, text: &str, strings: Strings, mut tokens: Vec<Token>) -> (Lexed, bool) {
    tokens.clear();
    // Growing a long vector step by step would touch twice the memory.
    tokens.reserve((text.len() / BYTES_PER_TOKEN).min(MAX_EXPECTED_TOKENS));
    let mut lexed = Lexed { tokens, comments: Vec::new() };
    let offset = |rest: &str| text.len() - rest.len();
    let span = |from: &str, to: &str| Span { file, start: offset(from) as u32, end: offset(to) as u32 };
    let (mut rest, mut recent) = (text, RecentWords::default());
    loop {
        let previous_end = offset(rest);
        rest = after_space(rest);
        while rest.starts_with('/')
            && let Ok((after, _)) = alt((line_comment, block_comment)).parse(rest)
        {
            lexed.comments.push(span(rest, after));
            rest = after_space(after);
        }
        let (after, kind) = match token(rest, strings, &mut recent) {
            Ok(found) => found,
            Err(_) if rest.is_empty() => (rest, TokenKind::End),
            Err(_) => return (lexed, false),
        };
        let mut gap = text.as_bytes()[previous_end..offset(rest)].iter().map(|byte| ends_line(char::from(*byte)));
        lexed.tokens.push(Token {
            kind,
            span: span(rest, after),
            starts_line: previous_end == 0 || gap.clone().any(|ends_line| ends_line),
            is_unindented: offset(rest) == 0 || gap.next_back() == Some(true),
            partner: None,
        });
        if rest.is_empty() {
            return (lexed, true);
        }
        rest = after;
    }
}

/// Fails at the end of the text, and at a string that could end anywhere but never does.
fn token<'a>(input: &'a str, strings: Strings, recent: &mut RecentWords<'a>) -> Lexeme<'a, TokenKind> {
    let other = anychar.map(other_character);
    match input.chars().next() {
        Some('"') => string(input, strings),
        Some('0'..='9') => alt((float, number)).parse(input),
        Some('@') => alt((atom, other)).parse(input),
        Some('/') => alt((unclosed_comment, symbol)).parse(input),
        Some(c) if c.is_alphabetic() || c == '_' => word(input, recent),
        _ => alt((symbol, other)).parse(input),
    }
}

fn after_space(text: &str) -> &str {
    // The byte order mark, the zero-width space and the direction marks are as blank as the rest.
    let is_space = |c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{200e}' | '\u{200f}');
    // Most space is ASCII, which needs no decoding.
    let text = text.trim_ascii_start();
    if text.as_bytes().first().is_some_and(u8::is_ascii_graphic) { text } else { text.trim_start_matches(is_space) }
}

fn ends_line(c: char) -> bool {
    matches!(c, '\n' | '\r')
}

pub fn continues_word(c: char) -> bool {
    match c.is_ascii() {
        true => c.is_ascii_alphanumeric() || matches!(c, '_' | '\''),
        false => c.is_alphanumeric() || is_combining_mark(c),
    }
}

pub fn normalized(word: &str) -> Cow<'_, str> {
    if word.is_ascii() { word.into() } else { word.nfc().collect::<String>().into() }
}

fn line_comment(input: &str) -> Lexeme<'_, &str> {
    recognize((tag("//"), take_till(ends_line))).parse(input)
}

fn block_comment(input: &str) -> Lexeme<'_, &str> {
    let (mut rest, _) = tag("/*")(input)?;
    let mut depth = 1usize;
    while depth > 0 {
        let (text, _) = take_till(|c| c == '/' || c == '*')(rest)?;
        let (after, mark) = alt((tag("/*"), tag("*/"), recognize(anychar))).parse(text)?;
        depth = depth + usize::from(mark == "/*") - usize::from(mark == "*/");
        rest = after;
    }
    Ok((rest, &input[..input.len() - rest.len()]))
}

fn unclosed_comment(input: &str) -> Lexeme<'_, TokenKind> {
    preceded(tag("/*"), nom::combinator::rest).map(|_| TokenKind::UnclosedComment).parse(input)
}

fn word<'a>(input: &'a str, recent: &mut RecentWords<'a>) -> Lexeme<'a, TokenKind> {
    let first = satisfy(|c| c.is_alphabetic() || c == '_');
    recognize((first, take_while(continues_word))).map(|word| recent.get(word)).parse(input)
}

/// Digits with a fraction, an exponent or both. A point needs a digit on each side.
fn float(input: &str) -> Lexeme<'_, TokenKind> {
    let digits = || (satisfy(|c| c.is_ascii_digit()), take_while(|c: char| c.is_ascii_digit() || c == '_'));
    let exponent = || recognize((one_of("eE"), opt(one_of("+-")), digits()));
    let fraction = recognize((char('.'), digits(), opt(exponent())));
    let (rest, (text, suffix)) =
        (recognize((digits(), alt((fraction, exponent())))), take_while(continues_word)).parse(input)?;
    let kind = match text.replace('_', "").parse::<f64>() {
        _ if !suffix.is_empty() => not_a_number(),
        Ok(number) if number.is_finite() => TokenKind::Float(number),
        _ => TokenKind::invalid("this number is too large", "the largest `Float` is about `1.8e308`"),
    };
    Ok((rest, kind))
}

fn not_a_number() -> TokenKind {
    TokenKind::invalid("this is not a number", "a number takes no suffix, and a name cannot start with a digit")
}

fn number(input: &str) -> Lexeme<'_, TokenKind> {
    let (rest, text) = recognize((satisfy(|c| c.is_ascii_digit()), take_while(continues_word))).parse(input)?;
    let (radix, digits) = match text.split_at_checked(2) {
        Some(("0x", digits)) => (16, digits),
        Some(("0o", digits)) => (8, digits),
        Some(("0b", digits)) => (2, digits),
        _ => (10, text),
    };
    let digits = digits.replace('_', "");
    let kind = if digits.is_empty() || !digits.chars().all(|c| c.is_digit(radix)) {
        not_a_number()
    } else {
        let too_large = |_| TokenKind::invalid("this number is too large", "`Nat` and `Int` have 64 bits");
        i128::from_str_radix(&digits, radix).map_or_else(too_large, TokenKind::Number)
    };
    Ok((rest, kind))
}

fn atom(input: &str) -> Lexeme<'_, TokenKind> {
    let classify = |text: &str| {
        if !text.starts_with(|c: char| c.is_ascii_digit()) {
            return TokenKind::Atom(Atom::Symbol(normalized(text).into()));
        }
        if !text.chars().all(|c| c.is_ascii_digit() || c == '_') {
            return TokenKind::invalid("this name starts as a numeral but is not one", "a symbol starts with a letter");
        }
        match text.replace('_', "").parse() {
            Ok(numeral) => TokenKind::Atom(Atom::Numeral(numeral)),
            Err(_) => TokenKind::invalid("this numeral is too large", "the largest is `@18446744073709551615`"),
        }
    };
    preceded(char('@'), take_while1(continues_word)).map(classify).parse(input)
}

fn string(input: &str, strings: Strings) -> Lexeme<'_, TokenKind> {
    let (contents, _) = char('"')(input)?;
    let stops = |c| c == '"' || c == '\\' || (strings == Strings::OnTheirLine && ends_line(c));
    let (mut rest, _) = take_till(stops)(contents)?;
    while let Ok((after, _)) =
        (char::<_, ()>('\\'), alt((tag("\r\n"), recognize(anychar))), take_till(stops)).parse(rest)
    {
        rest = after;
    }
    match rest.strip_prefix('"') {
        Some(after) => Ok((after, unescape(&contents[..contents.len() - rest.len()]))),
        None if strings == Strings::Anywhere => Err(nom::Err::Error(())),
        None if contents[..contents.len() - rest.len()].contains(['“', '”']) => {
            Ok((rest, TokenKind::invalid("this string is never closed", STRAIGHT_QUOTES)))
        }
        None => Ok((rest, TokenKind::invalid("this string is never closed", "end it with `\"`"))),
    }
}

fn symbol(input: &str) -> Lexeme<'_, TokenKind> {
    let found = SYMBOLS
        .iter()
        .filter(|symbol| symbol.as_bytes().first() == input.as_bytes().first())
        .find(|symbol| symbol.len() == 1 || input.starts_with(**symbol));
    found.map(|symbol| (&input[symbol.len()..], TokenKind::Fixed(symbol))).ok_or(nom::Err::Error(()))
}

const STRAIGHT_QUOTES: &str =
    "word processors put in typographic quotes; a string takes straight ones, as in `\"text\"`";

fn other_character(c: char) -> TokenKind {
    let help = match c {
        '·' | '•' => return TokenKind::Fixed("."),
        '⊥' => return TokenKind::Fixed("^"),
        '∪' => return TokenKind::Fixed("|"),
        '⊆' => return TokenKind::Fixed("<="),
        '≡' => return TokenKind::Fixed("=="),
        '→' => return TokenKind::Fixed("->"),
        '@' => {
            return TokenKind::invalid("expected a word or a number right after `@`", "names look like `@a` or `@7`");
        }
        '“' | '”' | '„' | '«' | '»' => Some(STRAIGHT_QUOTES),
        '‘' | '’' | '′' => {
            Some("this is a typographic quote; write `'` in an identifier, and `\"` around a string")
        }
        '‐'..='―' | '−' => Some("this is a typographic dash, as word processors put in; write a plain `-`"),
        '\'' | '`' => Some("a string takes double quotes, as in `\"text\"`"),
        '#' => Some("a comment starts with `//`"),
        '⇒' => Some("write `=>`"),
        '≤' => Some("write `<=`"),
        '≥' => Some("write `>=`"),
        '≠' => Some("write `!=`"),
        _ => None,
    };
    let shown = if c.is_ascii_graphic() {
        format!("`{c}`")
    } else if c.escape_debug().len() == 1 {
        format!("`{c}` (U+{:04X})", u32::from(c))
    } else {
        format!("U+{:04X}", u32::from(c))
    };
    TokenKind::invalid(format!("unexpected character {shown}"), help)
}

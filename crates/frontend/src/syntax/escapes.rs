//! The contents of string literals.

use nom::branch::alt;
use nom::bytes::complete::{is_not, tag, take_while_m_n, take_while1};
use nom::character::complete::{anychar, char, multispace0, one_of};
use nom::combinator::value;
use nom::multi::fold_many0;
use nom::sequence::{delimited, preceded};
use nom::{IResult, Parser};

use super::token::TokenKind;

#[derive(Clone)]
enum Piece<'a> {
    Text(&'a str),
    Character(char),
}

/// The token for the text between a string's quotes.
pub fn unescape(contents: &str) -> TokenKind {
    let append = |mut text: String, piece| {
        match piece {
            Piece::Text(more) => text.push_str(more),
            Piece::Character(c) => text.push(c),
        }
        text
    };
    match fold_many0(piece, String::new, append).parse(contents) {
        Ok(("", text)) => TokenKind::Str(text.into()),
        stopped => {
            let escape: String = stopped.map_or(contents, |(rest, _)| rest).chars().take(2).collect();
            let help = r#"the escapes are `\n`, `\r`, `\t`, `\0`, `\\`, `\"`, `\'`, `\x41` and `\u{1F344}`"#;
            TokenKind::invalid(format!("this string has an invalid escape at `{escape}`"), help)
        }
    }
}

fn piece(input: &str) -> IResult<&str, Piece<'_>, ()> {
    alt((
        is_not("\\\r").map(Piece::Text),
        // A program means the same whatever its line endings are.
        value(Piece::Character('\n'), alt((tag("\r\n"), tag("\r")))),
        value(Piece::Text(""), (char('\\'), one_of("\r\n"), multispace0)),
        preceded(char('\\'), escape).map(Piece::Character),
    ))
    .parse(input)
}

fn escape(input: &str) -> IResult<&str, char, ()> {
    let code_point = |digits: &str| char::from_u32(u32::from_str_radix(&digits.replace('_', ""), 16).ok()?);
    let ascii = preceded(char('x'), take_while_m_n(2, 2, |c: char| c.is_ascii_hexdigit()));
    let unicode = delimited(tag("u{"), take_while1(|c: char| c.is_ascii_hexdigit() || c == '_'), char('}'));
    let letter = |c| match c {
        'n' => Some('\n'),
        'r' => Some('\r'),
        't' => Some('\t'),
        '0' => Some('\0'),
        '\\' | '"' | '\'' => Some(c),
        _ => None,
    };
    alt((
        ascii.map_opt(|digits| code_point(digits).filter(char::is_ascii)),
        unicode.map_opt(code_point),
        anychar.map_opt(letter),
    ))
    .parse(input)
}

//! The one grammar of types and indices.

use fungi_index::Atom;
use nom::Parser;
use nom::combinator::opt;
use nom::sequence::{delimited, preceded};

use super::binders::{binder, binders, optional_binders};
use super::combinators::{Chain, after, close_list, commas, expect, if_at, just, list, many, nested, path};
use super::errors::Parsed;
use super::input::Input;
use crate::syntax::token::TokenKind;
use crate::syntax::{Annotation, Effect, EffectKind, Signature, Term, TermKind};
use crate::{Code, Diagnostic};

/// What the user is likely to mean at some place. It changes only the messages.
type Wanted = &'static str;

pub fn ty(input: Input<'_>) -> Parsed<'_, Term> {
    sum(input, "a type")
}

/// An index. It stops at a `+`, so that `fn() writes W + B` is a sum type.
pub fn index(input: Input<'_>) -> Parsed<'_, Term> {
    nested(input, |input| union(input, "a name or a set"))
}

pub fn argument(input: Input<'_>) -> Parsed<'_, Term> {
    sum(input, "a type or an index")
}

pub fn annotation(input: Input<'_>) -> Parsed<'_, Annotation> {
    ty.map(Annotation::new).parse(input)
}

fn finish<'a>(start: Input<'a>, rest: Input<'a>, kind: TermKind) -> Parsed<'a, Term> {
    Ok((rest, Term { kind, span: start.span_to(rest) }))
}

fn sum<'a>(input: Input<'a>, wanted: Wanted) -> Parsed<'a, Term> {
    nested(input, |input| {
        let (rest, left) = union(input, wanted)?;
        match after("+", ty).parse(rest)? {
            (rest, Some(right)) => finish(input, rest, TermKind::Sum(left.into(), right.into())),
            (rest, None) => Ok((rest, left)),
        }
    })
}

fn union<'a>(input: Input<'a>, wanted: Wanted) -> Parsed<'a, Term> {
    let (rest, first) = dotted(input, wanted)?;
    let (operator, other, join): (_, _, fn(Vec<Term>) -> TermKind) = match rest.peek().text() {
        "^" => ("^", "|", TermKind::Apart),
        "|" => ("|", "^", TermKind::Union),
        _ => return Ok((rest, first)),
    };
    let (rest, mut parts) = many(preceded(just(operator), |input| dotted(input, "a name or a set"))).parse(rest)?;
    if rest.at(other) {
        let error = Diagnostic::new(Code::Syntax, rest.peek().span, "mixing `^` and `|` needs parentheses");
        return Err(rest.fail(error.help("write `(X ^ Y) | Z` or `X ^ (Y | Z)`")));
    }
    parts.insert(0, first);
    finish(input, rest, join(parts))
}

fn dotted<'a>(input: Input<'a>, wanted: Wanted) -> Parsed<'a, Term> {
    let (rest, left) = applied(input, wanted)?;
    if !rest.at(".") {
        return Ok((rest, left));
    }
    let (rest, right) = nested(rest.advance(), |input| dotted(input, "a name or a set"))?;
    finish(input, rest, TermKind::Dot(left.into(), right.into()))
}

fn applied<'a>(input: Input<'a>, wanted: Wanted) -> Parsed<'a, Term> {
    let (mut rest, mut term) = primary(input, wanted)?;
    let mut chain = Chain::default();
    loop {
        let operator = rest;
        let (after, kind) = match operator.peek().text() {
            "(" => {
                let args = commas(argument, |input| input.at(")"));
                let (after, (args, effects, ())) = (args, effects, close_list(rest, ")")).parse(rest.advance())?;
                (after, TermKind::Apply { head: term.into(), args, effects })
            }
            "*" if !rest.advance().at("(") => {
                return Err(rest
                    .advance()
                    .expected_with_help("`(`", "a star needs a set to start from, as in `F*(X)`"));
            }
            "*" => {
                let (after, seed) = delimited(just("("), index, (opt(just(",")), expect(")"))).parse(rest.advance())?;
                (after, TermKind::Star { step: term.into(), seed: seed.into() })
            }
            _ => return Ok((rest, term)),
        };
        chain.link(operator)?;
        (rest, term) = finish(input, after, kind)?;
    }
}

fn primary<'a>(input: Input<'a>, wanted: Wanted) -> Parsed<'a, Term> {
    let next = input.advance();
    let (rest, kind) = match &input.peek().kind {
        TokenKind::Atom(atom) => (next, TermKind::Atom(atom.clone())),
        TokenKind::Fixed("leaf") => (next, TermKind::Atom(Atom::Leaf)),
        TokenKind::Fixed("_") => (next, TermKind::Wildcard),
        TokenKind::Fixed("∅") => (next, TermKind::Set(Vec::new())),
        TokenKind::Fixed("{") => list("{", index, "}").map(TermKind::Set).parse(input)?,
        TokenKind::Fixed("(") => list("(", |input| sum(input, wanted), ")").map(TermKind::Tuple).parse(input)?,
        TokenKind::Fixed("fn") if next.at("(") && next.skip_group().at("=>") => lambda(next)?,
        TokenKind::Fixed("fn") => function_type(next)?,
        TokenKind::Word(word) if matches!(&**word, "exists" | "forall") && next.at("[") => {
            let quantifier = if &**word == "exists" { TermKind::Exists } else { TermKind::Forall };
            let body = |input| nested(input, |input| applied(input, "a type"));
            (binders, body).map(|(binders, body)| quantifier(binders, body.into())).parse(next)?
        }
        TokenKind::Word(_) => {
            let args = if_at("[", list("[", argument, "]"));
            (path(wanted), args).map(|(path, args)| TermKind::Named(path, args)).parse(input)?
        }
        TokenKind::Number(number) => {
            let help = format!("the name is `@{number}`; a vector's element is `at(v, {number})`");
            return Err(input.expected_with_help(wanted, &help));
        }
        _ => return Err(input.expected(wanted)),
    };
    finish(input, rest, kind)
}

fn lambda(input: Input<'_>) -> Parsed<'_, TermKind> {
    let (rest, (params, body)) = (list("(", binder, ")"), preceded(expect("=>"), index)).parse(input)?;
    Ok((rest, TermKind::Lambda { params, body: body.into() }))
}

fn function_type<'a>(input: Input<'a>) -> Parsed<'a, TermKind> {
    let param = |input: Input<'a>| match ty(input)? {
        (rest, _) if rest.at(":") => {
            let help = "a function type does not name its parameters, as in `fn(Nat) -> Nat`";
            Err(rest.expected_with_help("`,` or `)`", help))
        }
        parsed => Ok(parsed),
    };
    let (rest, (binders, params, result, effects)) =
        (optional_binders, list("(", param, ")"), after("->", ty), effects).parse(input)?;
    Ok((rest, TermKind::Function(Signature { binders, params, result, effects }.into())))
}

pub fn effects(input: Input<'_>) -> Parsed<'_, Vec<Effect>> {
    many(effect).parse(input)
}

fn effect(input: Input<'_>) -> Parsed<'_, Effect> {
    let next = input.advance();
    let (rest, kind) = match input.peek().text() {
        "writes" if next.at("global") && starts_set(next.advance()) => (next.advance(), EffectKind::WritesGlobal),
        "writes" => (next, EffectKind::Writes),
        "reads" => (next, EffectKind::Reads),
        _ => return Err(input.does_not_apply()),
    };
    let (rest, set) = index(rest)?;
    Ok((rest, Effect { kind, set, span: input.span_to(rest) }))
}

/// Tells the keyword `global` from a variable of that name, by what follows it.
fn starts_set(input: Input<'_>) -> bool {
    match input.peek().text() {
        // Braces that end the item are the function's body.
        "{" => !input.skip_group().is_empty(),
        "." | "^" | "|" | "*" | "+" | "," | ")" | "]" | "}" | ";" | "=" | "reads" | "writes" => false,
        _ => true,
    }
}

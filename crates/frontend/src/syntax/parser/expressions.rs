//! Expressions, by precedence climbing.

use fungi_index::Atom;
use nom::Parser;
use nom::sequence::{delimited, preceded};

use super::blocks::{block, block_like, starts_block_like};
use super::combinators::{
    Chain, after, after_two_dots, close_list, commas, expect, label, list, nested, path, variable,
};
use super::errors::Parsed;
use super::input::Input;
use super::patterns::{literal, pattern};
use super::terms::{annotation, argument, index};
use crate::core::Primitive;
use crate::syntax::token::TokenKind;
use crate::syntax::{Annotation, BlockForm, Expr, ExprKind, Operator, Parameter};
use crate::{Code, Diagnostic};

const LOOSEST: u8 = 0;
const COMPARISON: u8 = 2;

/// The binary operator that comes next, and how tightly it binds.
fn operator(input: Input<'_>) -> Option<(Operator, u8)> {
    let (primitive, precedence) = match input.peek().text() {
        "||" => return Some((Operator::Or, LOOSEST)),
        "&&" => return Some((Operator::And, 1)),
        "==" => (Primitive::Equal, COMPARISON),
        "!=" => (Primitive::NotEqual, COMPARISON),
        "<" => (Primitive::Less, COMPARISON),
        "<=" => (Primitive::LessOrEqual, COMPARISON),
        ">" => (Primitive::Greater, COMPARISON),
        ">=" => (Primitive::GreaterOrEqual, COMPARISON),
        "|" => (Primitive::BitOr, 3),
        "^" => (Primitive::BitXor, 4),
        "&" => (Primitive::BitAnd, 5),
        "<<" => (Primitive::ShiftLeft, 6),
        ">>" => (Primitive::ShiftRight, 6),
        "+" => (Primitive::Add, 7),
        "-" => (Primitive::Subtract, 7),
        "*" => (Primitive::Multiply, 8),
        "/" => (Primitive::Divide, 8),
        "%" => (Primitive::Remainder, 8),
        _ => return None,
    };
    Some((Operator::Strict(primitive), precedence))
}

pub fn expr(input: Input<'_>) -> Parsed<'_, Expr> {
    nested(input, |input| binary(input, LOOSEST))
}

/// An expression that starts a statement or is a `match` arm. As in Rust, a leading `if`, `match`
/// or block ends it, unless what follows could start nothing else.
pub fn leading_expr(input: Input<'_>) -> Parsed<'_, Expr> {
    if !starts_block_like(input) {
        return expr(input);
    }
    nested(input, |input| match block_like(input)? {
        (rest, left) if rest.at("-") => Ok((rest, left)),
        (rest, left) => {
            let (rest, left) = dotted_onto(rest, left)?;
            operators_onto(rest, left, LOOSEST)
        }
    })
}

fn binary(input: Input<'_>, loosest: u8) -> Parsed<'_, Expr> {
    let (rest, left) = unary(input)?;
    operators_onto(rest, left, loosest)
}

fn operators_onto(mut input: Input<'_>, mut left: Expr, loosest: u8) -> Parsed<'_, Expr> {
    let mut chain = Chain::default();
    while let Some((found, precedence)) = operator(input).filter(|(_, precedence)| *precedence >= loosest) {
        let (rest, right) = binary(input.advance(), precedence + 1)?;
        if precedence == COMPARISON && matches!(operator(rest), Some((_, COMPARISON))) {
            let error = Diagnostic::new(Code::Syntax, rest.peek().span, "comparisons cannot be chained");
            return Err(rest.fail(error.help("write `a < b && b < c`, or add parentheses")));
        }
        chain.link(input)?;
        left = Expr { span: left.span.to(right.span), kind: ExprKind::Binary(found, left.into(), right.into()) };
        input = rest;
    }
    Ok((input, left))
}

fn unary(input: Input<'_>) -> Parsed<'_, Expr> {
    let primitive = match input.peek().text() {
        "-" => Primitive::Negate,
        "!" => Primitive::Not,
        _ => return dotted(input),
    };
    let (rest, operand) = nested(input.advance(), unary)?;
    Ok((rest, Expr { kind: ExprKind::Unary(primitive, operand.into()), span: input.span_to(rest) }))
}

fn dotted(input: Input<'_>) -> Parsed<'_, Expr> {
    let (rest, left) = called(input)?;
    dotted_onto(rest, left)
}

fn dotted_onto(input: Input<'_>, left: Expr) -> Parsed<'_, Expr> {
    if !input.at(".") {
        return Ok((input, left));
    }
    let (rest, right) = nested(input.advance(), dotted)?;
    Ok((rest, Expr { span: left.span.to(right.span), kind: ExprKind::Dot(left.into(), right.into()) }))
}

fn called(input: Input<'_>) -> Parsed<'_, Expr> {
    let (mut rest, mut callee) = primary(input)?;
    let mut chain = Chain::default();
    loop {
        let (after, kind) = match rest.peek().text() {
            "(" => arguments(rest).map(|(after, args)| (after, ExprKind::Call(callee.into(), args)))?,
            "[" => {
                let (after, args) = list("[", argument.map(Annotation::new), "]")(rest)?;
                (after, ExprKind::Instantiate(callee.into(), args))
            }
            _ => return Ok((rest, callee)),
        };
        chain.link(rest)?;
        (rest, callee) = (after, Expr { kind, span: input.span_to(after) });
    }
}

fn arguments(input: Input<'_>) -> Parsed<'_, Vec<Expr>> {
    list("(", call_argument, ")")(input)
}

/// Only a constructor takes a label or `..`, but the grammar does not tell one from a function.
fn call_argument(input: Input<'_>) -> Parsed<'_, Expr> {
    let (rest, kind) = match (after_two_dots(input), label(input)?) {
        (Some(rest), _) if rest.at(")") => {
            return Err(rest.expected_with_help("an expression", "`..value` copies the other fields from `value`"));
        }
        (Some(rest), _) => expr.map(|base| ExprKind::Rest(base.into())).parse(rest)?,
        (None, (rest, Some(label))) => {
            expr(rest).map(|(rest, value)| (rest, ExprKind::Labelled(label, value.into())))?
        }
        (None, (_, None)) => return expr(input),
    };
    Ok((rest, Expr { kind, span: input.span_to(rest) }))
}

fn primary(input: Input<'_>) -> Parsed<'_, Expr> {
    if starts_block_like(input) {
        return block_like(input);
    }
    let next = input.advance();
    let (rest, kind) = match &input.peek().kind {
        TokenKind::Word(_) => starting_with_word(input)?,
        TokenKind::Atom(atom) => (next, ExprKind::Atom(atom.clone())),
        TokenKind::Fixed("leaf") => (next, ExprKind::Atom(Atom::Leaf)),
        TokenKind::Fixed("(") => parenthesized(input)?,
        TokenKind::Fixed("[") => list("[", expr, "]").map(ExprKind::Vector).parse(input)?,
        TokenKind::Fixed("fn") if !next.peek().is_word() => closure(next)?,
        TokenKind::Fixed("|" | "||") => {
            return Err(input.expected_with_help("an expression", "a closure is written `fn(x: T) => …`"));
        }
        _ if input.at("*") => return Err(input.expected_with_help("an expression", "to read a cell, write `get(r)`")),
        _ => (next, ExprKind::Literal(literal(input.peek()).ok_or_else(|| input.expected("an expression"))?)),
    };
    Ok((rest, Expr { kind, span: input.span_to(rest) }))
}

/// The keywords here are keywords only before `[`.
fn starting_with_word(input: Input<'_>) -> Parsed<'_, ExprKind> {
    let next = input.advance();
    let name = || delimited(expect("["), expr.map(Box::new), expect("]"));
    let enclosed = |form| (name(), block).map(|(name, body)| ExprKind::NamedBlock { form, name, body }).parse(next);
    let is_call = next.skip_group().at("(");
    match if next.at("[") { input.peek().text() } else { "" } {
        "ref" => (name(), arguments).map(|(name, args)| ExprKind::Ref { name, args }).parse(next),
        "nmfn" => {
            delimited(expect("["), index.map(Annotation::new), expect("]")).map(ExprKind::NameFunction).parse(next)
        }
        "thunk" if !is_call => enclosed(BlockForm::Thunk),
        "memo" if !is_call => enclosed(BlockForm::Memo),
        // Released programs may instantiate a variable of this name, as in `match lazy[X] { … }`.
        "lazy" if next.skip_group().at("{") && !input.is_in_head() => enclosed(BlockForm::Lazy),
        "scope" if !is_call => enclosed(BlockForm::Scope),
        "archivist" if !is_call => (name(), path("the name of a function"), arguments)
            .map(|(name, function, args)| ExprKind::Archivist { name, function, args })
            .parse(next),
        _ => path("an expression").map(ExprKind::Path).parse(input),
    }
}

fn parenthesized(input: Input<'_>) -> Parsed<'_, ExprKind> {
    let (rest, mut parts) = commas(expr, |input| input.at(")"))(input.advance())?;
    if rest.at(":")
        && parts.len() == 1
        && let Some(inner) = parts.pop()
    {
        let (rest, annotation) = delimited(expect(":"), annotation, expect(")")).parse(rest)?;
        return Ok((rest, ExprKind::Annotated(inner.into(), annotation)));
    }
    let (rest, ()) = close_list(input, ")")(rest)?;
    Ok((rest, ExprKind::Tuple(parts)))
}

fn parameter(input: Input<'_>) -> Parsed<'_, Parameter> {
    match input.at("(") || input.peek().is_word() && matches!(input.advance().peek().text(), "(" | "::") {
        true => pattern.map(Parameter::Pattern).parse(input),
        false => variable("a parameter").map(Parameter::Variable).parse(input),
    }
}

fn closure<'a>(input: Input<'a>) -> Parsed<'a, ExprKind> {
    let params = list("(", (parameter, after(":", annotation)), ")");
    let arrow = |input: Input<'a>| match input.at("=>") {
        true => Ok((input.advance(), ())),
        false => Err(input.expected_with_help("`=>`", "a closure is written `fn(x: T) => …`, without a result type")),
    };
    (params, preceded(arrow, expr)).map(|(params, body)| ExprKind::Closure { params, body: body.into() }).parse(input)
}

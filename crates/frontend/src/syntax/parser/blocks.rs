//! Blocks, statements, `if`, `match` and `for`.

use nom::Parser;
use nom::sequence::preceded;

use super::combinators::{after, expect, nested, push_sparingly};
use super::errors::Parsed;
use super::expressions::{expr, leading_expr};
use super::input::Input;
use super::patterns::pattern;
use super::recovery::{braced, separator};
use super::terms::annotation;
use crate::habits::syntax::MUTATION;
use crate::syntax::{Arm, Block, Expr, ExprKind, Statement, StatementKind};

pub fn starts_block_like(input: Input<'_>) -> bool {
    matches!(input.peek().text(), "{" | "if" | "match") || starts_loop(input)
}

/// Released programs may have a variable or a function named `for`, but no word can follow one.
fn starts_loop(input: Input<'_>) -> bool {
    let next = input.advance();
    input.at("for") && (next.peek().is_word() || next.at("_") || next.at("(") && next.skip_group().at("in"))
}

/// A block, an `if`, a `match` or a `for`.
pub fn block_like(input: Input<'_>) -> Parsed<'_, Expr> {
    let (rest, kind) = match input.peek().text() {
        "if" => conditional(input.advance())?,
        "match" => matching(input.advance())?,
        "for" => for_loop(input.advance())?,
        _ => block.map(ExprKind::Block).parse(input)?,
    };
    Ok((rest, Expr { kind, span: input.span_to(rest) }))
}

/// A condition, a scrutinee or the vector of a loop.
fn head(input: Input<'_>) -> Parsed<'_, Expr> {
    let outer = input.state.head.replace(Some(input.position));
    let parsed = expr(input);
    input.state.head.set(outer);
    parsed
}

fn conditional<'a>(input: Input<'a>) -> Parsed<'a, ExprKind> {
    let alternative = |input: Input<'a>| match input.at("{") || input.at("if") {
        true => nested(input, block_like),
        false => Err(input.expected("`{` or `if`")),
    };
    let (rest, condition) = head(input)?;
    if rest.at("=") {
        return Err(rest.expected_with_help("`{`", "to compare, write `==`"));
    }
    let (rest, (then, otherwise)) = (block, after("else", alternative.map(Box::new))).parse(rest)?;
    Ok((rest, ExprKind::If { condition: condition.into(), then, otherwise }))
}

fn matching(input: Input<'_>) -> Parsed<'_, ExprKind> {
    let (rest, scrutinee) = head(input)?;
    let (rest, arms) = braced(rest, ",", arm)?;
    Ok((rest, ExprKind::Match { scrutinee: scrutinee.into(), arms: arms.into_iter().flatten().collect() }))
}

fn for_loop(input: Input<'_>) -> Parsed<'_, ExprKind> {
    (pattern, preceded(expect("in"), head), block)
        .map(|(pattern, vector, body)| ExprKind::For { pattern: pattern.into(), vector: vector.into(), body })
        .parse(input)
}

fn arm(input: Input<'_>) -> Parsed<'_, Arm> {
    let (rest, pattern) = pattern(input)?;
    if rest.at("|") {
        return Err(rest.expected_with_help("`=>`", "an arm has one pattern; write an arm for each"));
    }
    if rest.at("if") {
        return Err(rest.expected_with_help("`=>`", "an arm has no guard; put an `if` with an `else` after the `=>`"));
    }
    let (rest, body) = preceded(expect("=>"), leading_expr).parse(rest)?;
    let is_optional = rest.at("}") || rest.previous().is("}");
    let (rest, ()) = separator(rest, ",", is_optional)?;
    Ok((rest, Arm { pattern, body }))
}

/// What stands between a block's braces.
enum Entry {
    Statement(Statement),
    Tail(Expr),
    /// A `;` on its own.
    Nothing,
}

pub fn block(input: Input<'_>) -> Parsed<'_, Block> {
    let (rest, entries) = braced(input, ";", entry)?;
    let mut block = Block { statements: Vec::new(), tail: None, span: input.span_to(rest) };
    for entry in entries {
        match entry {
            Ok(Entry::Statement(statement)) => push_sparingly(&mut block.statements, statement),
            Ok(Entry::Tail(tail)) => block.tail = Some(tail.into()),
            Ok(Entry::Nothing) => {}
            Err(span) => block.statements.push(Statement { kind: StatementKind::Malformed, span }),
        }
    }
    Ok((rest, block))
}

fn entry(input: Input<'_>) -> Parsed<'_, Entry> {
    let (rest, kind) = match input.peek().text() {
        ";" => return Ok((input.advance(), Entry::Nothing)),
        "let" => (pattern, after(":", annotation), preceded(expect("="), expr))
            .map(|(pattern, annotation, bound)| StatementKind::Let { pattern, annotation, bound })
            .parse(input.advance())?,
        _ => match leading_expr(input)? {
            (rest, tail) if rest.at("}") || rest.is_empty() => return Ok((rest, Entry::Tail(tail))),
            (rest, _) if rest.at("=") => return Err(rest.fail(MUTATION.at(rest.peek().span))),
            (rest, expr) => (rest, StatementKind::Expr(expr)),
        },
    };
    let is_optional = matches!(
        kind,
        StatementKind::Expr(Expr {
            kind: ExprKind::If { .. } | ExprKind::Match { .. } | ExprKind::For { .. } | ExprKind::Block(_),
            ..
        })
    );
    let (rest, ()) = separator(rest, ";", is_optional)?;
    Ok((rest, Entry::Statement(Statement { kind, span: input.span_to(rest) })))
}

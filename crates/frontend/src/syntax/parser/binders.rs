//! Binder lists, sorts and propositions.

use nom::Parser;
use nom::multi::separated_list1;
use nom::sequence::preceded;

use super::combinators::{
    Chain, after, close_list, commas, expect, ident, if_at, just, list, nested, spanned, variable,
};
use super::errors::Parsed;
use super::input::Input;
use super::terms::index;
use crate::syntax::{Binder, Binders, Prop, PropKind, Sort, SortKind, Term, TermKind};

pub fn optional_binders(input: Input<'_>) -> Parsed<'_, Option<Binders>> {
    if_at("[", binders)(input)
}

pub fn binders(input: Input<'_>) -> Parsed<'_, Binders> {
    let groups = commas(separated_list1(just("^"), binder), |input| input.at("]") || starts_where_part(input));
    let props = after("where", commas(prop, |input| input.at("]")));
    let (rest, (groups, props, ())) = preceded(expect("["), (groups, props, close_list(input, "]"))).parse(input)?;
    Ok((rest, Binders { groups, props: props.unwrap_or_default(), span: input.span_to(rest) }))
}

/// Tells the keyword from a binder of that name.
fn starts_where_part(input: Input<'_>) -> bool {
    input.at("where") && !matches!(input.advance().peek().text(), "," | "]" | ":" | "^" | "where")
}

pub fn binder(input: Input<'_>) -> Parsed<'_, Binder> {
    (variable("a variable"), after(":", sort)).map(|(name, sort)| Binder { name, sort }).parse(input)
}

fn sort(input: Input<'_>) -> Parsed<'_, Sort> {
    nested(input, |input| {
        let (rest, (domain, range)) = (simple_sort, after("->", sort)).parse(input)?;
        let Some(range) = range else { return Ok((rest, domain)) };
        Ok((rest, Sort { kind: SortKind::Function(domain.into(), range.into()), span: input.span_to(rest) }))
    })
}

fn simple_sort<'a>(input: Input<'a>) -> Parsed<'a, Sort> {
    // A tuple of sorts becomes nested pairs.
    let mut chain = Chain::default();
    let part = |input: Input<'a>| {
        let (rest, part) = sort(input)?;
        chain.link(input).map(|()| (rest, part))
    };
    let (rest, kind) = match input.at("(") {
        true => list("(", part, ")").map(SortKind::Tuple).parse(input)?,
        false => ident("a sort, such as `Nm` or `NmSet`").map(SortKind::Named).parse(input)?,
    };
    Ok((rest, Sort { kind, span: input.span_to(rest) }))
}

pub fn prop(input: Input<'_>) -> Parsed<'_, Prop> {
    spanned(relation).map(|(kind, span)| Prop { kind, span }).parse(input)
}

fn relation(input: Input<'_>) -> Parsed<'_, PropKind> {
    let (rest, left) = index(input)?;
    let relate = match rest.peek().text() {
        "<=" => PropKind::Subset,
        "==" => PropKind::Equal,
        _ => {
            let help = "a proposition is `X ^ Y`, `X <= Y`, `X == Y` or `injective(F)`";
            let kind = as_proposition(left).ok_or_else(|| rest.expected_with_help("`^`, `<=` or `==`", help))?;
            return Ok((rest, kind));
        }
    };
    let (rest, right) = index(rest.advance())?;
    Ok((rest, relate(left, right)))
}

/// Two propositions look just like indices.
fn as_proposition(term: Term) -> Option<PropKind> {
    match term.kind {
        TermKind::Apart(parts) => Some(PropKind::Apart(parts)),
        TermKind::Tuple(mut parts) if parts.len() == 1 => as_proposition(parts.pop()?),
        TermKind::Apply { head, mut args, effects } if args.len() == 1 && effects.is_empty() => match head.kind {
            TermKind::Named(path, None) if path.unqualified() == Some("injective") => {
                args.pop().map(PropKind::Injective)
            }
            _ => None,
        },
        _ => None,
    }
}

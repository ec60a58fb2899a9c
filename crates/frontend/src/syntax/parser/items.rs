//! Items.

use nom::Parser;
use nom::sequence::{delimited, preceded, separated_pair, terminated};

use super::binders::{binder, optional_binders, prop};
use super::blocks::block;
use super::combinators::{after, commas, expect, ident, if_at, label, list, path, variable};
use super::errors::Parsed;
use super::input::Input;
use super::recovery::{braced, separator};
use super::terms::{effects, index, ty};
use crate::syntax::{Alias, Ctor, Data, Definition, Function, Ident, ItemKeyword, ItemKind, Lemma, Signature};
use crate::vocabulary::{KEYWORDS, Keyword};
use crate::{Code, Diagnostic, suggest};

/// The keyword that starts an item, and the input after it.
pub fn keyword(input: Input<'_>) -> Option<(Input<'_>, ItemKeyword)> {
    let is_modified = Keyword::is_modifier(input.peek().text()) && input.advance().at("fn");
    let input = if is_modified { input.advance() } else { input };
    Some((input.advance(), Keyword::named(input.peek().text())?.item()?))
}

pub fn item(input: Input<'_>) -> Parsed<'_, ItemKind> {
    let Some((rest, keyword)) = keyword(input) else {
        return Err(input.expected_with_help("an item", &item_help(input.peek().text())));
    };
    match keyword {
        ItemKeyword::Import => terminated(path("the name of a module"), expect(";")).map(ItemKind::Import).parse(rest),
        ItemKeyword::Nmtm | ItemKeyword::Idxtm => definition(rest, keyword == ItemKeyword::Nmtm),
        ItemKeyword::Type => alias(rest),
        ItemKeyword::Data => data(rest),
        ItemKeyword::Fn => function(rest, input.at("editor"), input.at("query")),
        ItemKeyword::Lemma => lemma(rest),
    }
}

fn item_help(found: &str) -> String {
    let meant = match found {
        "}" => return "this brace closes nothing".to_owned(),
        "let" => return "`let` belongs in a function's body".to_owned(),
        "editor" | "query" => return "a function starts with `fn`, `query fn` or `editor fn`".to_owned(),
        "lazy" | "memo" => return "a function that is memoized by its arguments starts with `query fn`".to_owned(),
        "include" => Some("import"),
        "def" | "func" | "function" => Some("fn"),
        _ => suggest::closest(
            found,
            KEYWORDS.iter().filter(|keyword| keyword.item().is_some()).map(|keyword| keyword.text),
        ),
    };
    match meant {
        Some(keyword) => format!("did you mean `{keyword}`?"),
        None => {
            "an item starts with `fn`, `query fn`, `editor fn`, `data`, `type`, `nmtm`, `idxtm`, `lemma` or `import`"
                .to_owned()
        }
    }
}

/// Scripts without case have no capitals, so only a small letter is refused.
fn capitalized<'a>(what: &'static str) -> impl Fn(Input<'a>) -> Parsed<'a, Ident> {
    move |input| {
        let (rest, name) = ident(what)(input)?;
        let mut letters = name.text.chars();
        let Some(first) = letters.next().filter(|first| first.is_lowercase()) else { return Ok((rest, name)) };
        let error = Diagnostic::new(Code::Syntax, name.span, format!("{what} must start with a capital letter"));
        Err(input.fail(error.help(format!("write `{}{}`", first.to_uppercase(), letters.as_str()))))
    }
}

fn definition(input: Input<'_>, is_nmtm: bool) -> Parsed<'_, ItemKind> {
    let params = if_at("(", list("(", binder, ")"));
    (ident("a name for the definition"), params, delimited(expect("="), index, expect(";")))
        .map(|(name, params, body)| ItemKind::Definition(Definition { is_nmtm, name, params, body }))
        .parse(input)
}

fn alias(input: Input<'_>) -> Parsed<'_, ItemKind> {
    (capitalized("a type's name"), optional_binders, delimited(expect("="), ty, expect(";")))
        .map(|(name, binders, body)| ItemKind::Alias(Alias { name, binders, body }))
        .parse(input)
}

fn data(input: Input<'_>) -> Parsed<'_, ItemKind> {
    let (rest, (name, binders)) = (capitalized("a type's name"), optional_binders).parse(input)?;
    let (rest, ctors) = ctors(rest)?;
    Ok((rest, ItemKind::Data(Data { name, binders, ctors })))
}

pub fn ctors(input: Input<'_>) -> Parsed<'_, Vec<Ctor>> {
    braced(input, ",", ctor).map(|(rest, ctors)| (rest, ctors.into_iter().flatten().collect()))
}

fn ctor(input: Input<'_>) -> Parsed<'_, Ctor> {
    let fields = if_at("(", list("(", (label, ty), ")"));
    let (end, (name, binders, fields, result)) =
        (capitalized("a constructor's name"), optional_binders, fields, after("->", ty)).parse(input)?;
    let (labels, fields): (Option<Vec<_>>, Option<Vec<_>>) = fields.map(|fields| fields.into_iter().unzip()).unzip();
    let labels = labels.unwrap_or_default();
    let unlabelled = labels.iter().zip(fields.iter().flatten()).find(|(label, _)| label.is_none());
    if let Some((_, field)) = unlabelled.filter(|_| labels.iter().any(Option::is_some)) {
        let error = Diagnostic::new(Code::Syntax, field.span, "this field needs a label");
        return Err(input.fail(error.help("label all of a constructor's fields, or none")));
    }
    let labels = labels.into_iter().flatten().collect();
    let (rest, ()) = separator(end, ",", end.at("}") || end.is_empty())?;
    Ok((rest, Ctor { name, binders, fields, labels, result, span: input.span_to(end) }))
}

fn function(input: Input<'_>, is_editor: bool, is_query: bool) -> Parsed<'_, ItemKind> {
    let params = list("(", separated_pair(variable("a parameter"), expect(":"), ty), ")");
    let (rest, (name, binders, params, result, effects)) =
        (ident("a name for the function"), optional_binders, params, after("->", ty), effects).parse(input)?;
    if !rest.at("{") {
        let help = match rest.peek().text() {
            "where" => "`where` goes inside the brackets, as in `fn f[X, Y where X <= Y](…)`",
            _ => "a function is written `fn f[X](x: T) -> U writes W reads R { … }`",
        };
        return Err(rest.expected_with_help("`{` to start the function's body", help));
    }
    let (rest, body) = block(rest)?;
    let (params, types) = params.into_iter().unzip();
    let signature = Signature { binders, params: types, result, effects };
    Ok((rest, ItemKind::Function(Function { is_editor, is_query, name, params, signature, body })))
}

fn lemma(input: Input<'_>) -> Parsed<'_, ItemKind> {
    let goals = preceded(expect(":"), commas(prop, |input| input.at(";")));
    (ident("a name for the lemma"), optional_binders, terminated(goals, expect(";")))
        .map(|(name, binders, goals)| ItemKind::Lemma(Lemma { name, binders, goals }))
        .parse(input)
}

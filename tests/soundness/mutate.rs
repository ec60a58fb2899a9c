//! Small slips in a program, most of which keep it well typed but for its indices.

use std::path::Path;
use std::sync::LazyLock;

use fungi_sources::Inputs;

use crate::dice::Dice;
use crate::support::programs_in;
use crate::text::{body, groups, is_function, is_word, items, pieces, replaced, tokens, with_needed};

/// Each function of the examples, after the items that it needs.
static EXAMPLES: LazyLock<Vec<String>> = LazyLock::new(|| {
    let files = ["tests/conformance", "tests/programs", "examples"].map(programs_in).concat();
    files.iter().flat_map(|(path, text)| functions_alone(Path::new(path), text)).collect()
});

fn functions_alone(path: &Path, text: &str) -> Vec<String> {
    let (own, mut siblings, mut imports) = (items(text), Vec::new(), String::new());
    for import in &own {
        let Some(module) = import.strip_prefix("import ").and_then(|rest| rest.strip_suffix(";\n")) else { continue };
        match std::fs::read_to_string(path.with_file_name(format!("{module}.fgi"))) {
            Ok(sibling) => siblings.extend(items(&sibling)),
            Err(_) => imports += import,
        }
    }
    let alone = |function: &String| {
        let others = own.iter().chain(&siblings).filter(|item| *item != function && !item.starts_with("import "));
        format!("{imports}{}", with_needed(&others.cloned().collect::<Vec<_>>(), function))
    };
    own.iter().filter(|item| is_function(item)).map(alone).collect()
}

/// Now and then it is the example itself.
pub fn example_mutant(dice: &mut Dice) -> String {
    let example = dice.pick(&EXAMPLES);
    if dice.percent(10) { example } else { mutant(&example, dice) }
}

/// Tries a few times for one whose names and sorts are in order.
pub fn mutant(text: &str, dice: &mut Dice) -> String {
    let loads = |text: &String| {
        Inputs::of_text("mutant.fgi", text).load().program.items().all(|(_, item)| item.diagnostics.is_empty())
    };
    (0..3).map(|_| with_slips(text, dice)).find(loads).unwrap_or_else(|| with_slips(text, dice))
}

/// Most slips are in the last item, which the others serve.
fn with_slips(text: &str, dice: &mut Dice) -> String {
    let mut items = items(text);
    let slips = 1 + usize::from(dice.percent(25));
    for _ in 0..slips {
        let at = if dice.percent(70) { items.len() - 1 } else { dice.below(items.len()) };
        if let Some(changed) = (0..30).find_map(|_| slip(&items[at], dice).filter(|changed| *changed != items[at])) {
            items[at] = changed;
        }
    }
    items.concat()
}

fn slip(item: &str, dice: &mut Dice) -> Option<String> {
    let tokens = tokens(item);
    let word = |at: usize| tokens.get(at).map_or("", |token| token.trim_end());
    let positions = |test: &dyn Fn(usize) -> bool| (2..tokens.len()).filter(|at| test(*at)).collect::<Vec<_>>();
    let rewritten = |at: usize, with: &str| replaced(&tokens, at..at + 1, &tokens[at].replacen(word(at), with, 1));
    let is_tag = |at: usize| word(at).starts_with('@') || word(at) == "leaf";
    let is_set = |at: usize| word(at).len() <= 2 && word(at).starts_with(char::is_uppercase);
    let is_name = |at: usize| {
        let is_in_a_name =
            ["ref", "thunk", "lazy", "memo"].contains(&word(at - 2)) || word(at - 1) == "." || word(at + 1) == ".";
        is_in_a_name && word(at).starts_with(char::is_lowercase) && word(at + 1) != "("
    };
    let swapped = |test: &dyn Fn(usize) -> bool, dice: &mut Dice| {
        let alike = positions(test);
        Some(rewritten(dice.pick_any(&alike)?, word(dice.pick(&alike))))
    };
    match dice.below(14) {
        0 | 1 => swapped(&is_tag, dice),
        2 => swapped(&is_set, dice),
        3 => swapped(&is_name, dice),
        4 => {
            let dot = dice.pick_any(&positions(&|at| word(at) == "." && is_tag(at - 1)))?;
            Some(replaced(&tokens, dot - 1..dot + 1, ""))
        }
        5 => {
            let dot =
                dice.pick_any(&positions(&|at| word(at) == "." && is_word(word(at - 1)) && word(at + 2) != "("))?;
            is_word(word(dot + 1))
                .then(|| replaced(&tokens, dot - 1..dot + 2, &format!("{}.{} ", word(dot + 1), word(dot - 1))))
        }
        6 => {
            let at = dice.pick_any(&positions(&|at| is_tag(at) || is_name(at)))?;
            let tag = dice.pick_any(&positions(&is_tag)).map_or("@a", word);
            Some(rewritten(at, &format!("{tag}.{}", word(at))))
        }
        7 => {
            let at = dice.pick_any(&positions(&|at| word(at) == "^"))?;
            Some(rewritten(at, if word(at - 2) == "[" { "," } else { "|" }))
        }
        8 => {
            let body = body(&tokens)?;
            let calls: Vec<_> = groups(&tokens).into_iter().filter(|group| group.start > body.start).collect();
            let args = pieces(&tokens, dice.pick_any(&calls)?, ",");
            let (from, to) = (dice.pick_any(&args)?, dice.pick(&args));
            (from.len() <= 2 && to.len() <= 2).then(|| rewritten(to.start, word(from.start)))
        }
        9 => {
            let at = dice.pick_any(&positions(&|at| word(at) == "scope"))?;
            let name = groups(&tokens).into_iter().find(|group| group.start == at + 2)?;
            Some(replaced(&tokens, at..name.end + 1, ""))
        }
        12 => {
            let at = dice.pick_any(&positions(&|at| ["thunk", "lazy"].contains(&word(at)) && word(at + 1) == "["))?;
            Some(rewritten(at, if word(at) == "lazy" { "thunk" } else { "lazy" }))
        }
        13 => match item.strip_prefix("query ") {
            Some(plain) => Some(plain.to_owned()),
            None => (is_function(item) && dice.percent(30)).then(|| format!("query {item}")),
        },
        way => {
            let statements = groups(&tokens).into_iter().flat_map(|group| pieces(&tokens, group, ";"));
            let statement =
                dice.pick_any(&statements.filter(|piece| word(piece.end - 1) == ";").collect::<Vec<_>>())?;
            let copies = if way == 10 { 2 } else { 0 };
            Some(replaced(&tokens, statement.clone(), &tokens[statement].concat().repeat(copies)))
        }
    }
}

//! docs/std.md is generated from the doc comments in std. `INSTA_UPDATE=always` rewrites it.

use fungi_frontend::FileId;
use fungi_frontend::syntax::{Item, ItemKind, parse};

use crate::support::programs_in;

const PAGE: &str = "docs/std.md";
const START: &str = "<!-- The rest is generated from the sources in std/. -->\n";

/// The `///` lines that end `text`.
fn doc_comment(text: &str) -> Vec<&str> {
    let mut lines: Vec<&str> = text.lines().rev().map_while(|line| line.strip_prefix("///")).map(str::trim).collect();
    lines.reverse();
    lines
}

/// Whether the module's summary says once what holds for all its functions.
fn is_without_names(module: &str) -> bool {
    let summary: Vec<&str> = module.lines().map_while(|line| line.strip_prefix("///")).collect();
    summary.concat().contains("None allocates a name or runs a thunk")
}

fn entry(text: &str, item: &Item) -> Option<String> {
    let (_, name) =
        item.kind.declaration().filter(|(_, name)| !name.text.starts_with('_') && !name.text.ends_with('_'))?;
    let doc = doc_comment(&text[..item.span.range().start]);
    assert!(!doc.is_empty(), "`{}` has no doc comment", name.text);
    let mut declaration = &text[item.span.range()];
    if let ItemKind::Function(function) = &item.kind {
        declaration = &text[item.span.range().start..function.body.span.range().start];
        let says = |heading| doc.iter().any(|line| line.starts_with(heading));
        let is_said = is_without_names(text) || (says("Names: ") && says("One edit: "));
        assert!(is_said, "`{}` must say how it names, and what an edit costs", name.text);
    }
    let declaration =
        declaration.split_whitespace().collect::<Vec<_>>().join(" ").replace("( ", "(").replace(", )", ")");
    let as_markdown = |line: &&str| {
        if line.starts_with("Names: ") || line.starts_with("One edit: ") {
            format!("- {line}\n")
        } else {
            format!("{line}\n")
        }
    };
    Some(format!("\n### `{}`\n\n`{declaration}`\n\n{}", name.text, doc.iter().map(as_markdown).collect::<String>()))
}

fn section(path: &str, text: &str) -> String {
    let module = path.trim_end_matches(".fgi").replace('/', "::");
    let summary: String =
        text.lines().map_while(|line| line.strip_prefix("///")).flat_map(|line| [line.trim(), "\n"]).collect();
    let entries: String = parse(FileId(0), text).0.items.iter().filter_map(|item| entry(text, item)).collect();
    format!("\n## `{module}`\n\n{summary}{entries}")
}

#[test]
fn the_reference_is_up_to_date() {
    let page = std::fs::read_to_string(PAGE).unwrap();
    let (introduction, _) = page.split_once(START).unwrap();
    let sections: String = programs_in("std")
        .iter()
        .filter(|(path, _)| !path.starts_with("std/_"))
        .map(|(path, text)| section(path, text))
        .collect();
    let current = format!("{introduction}{START}{sections}");
    if std::env::var("INSTA_UPDATE").is_ok_and(|value| value == "always") {
        std::fs::write(PAGE, &current).unwrap();
    }
    assert!(
        std::fs::read_to_string(PAGE).unwrap() == current,
        "{PAGE} is out of date; INSTA_UPDATE=always rewrites it"
    );
}

//! The examples, output and links in the documentation.
//!
//! The word after a block's opening fence says how it is checked. A block without one fails.
//!
//! | Fence | The block is |
//! |---|---|
//! | `fungi` | a file, checked like those in `tests/programs` |
//! | `fungi,continued` | the same, after the last `fungi` block and its continuations, less those with a `//= rejected` line |
//! | `fungi,file=NAME.fgi` | a file that later blocks on the page can import |
//! | `fungi,error=CODE` | a file that gets this error and no other; for errors outside items, and for `undecided` |
//! | `fungi,run=CODE` | a file that verifies, and whose run fails with this error |
//! | `text,output`, `json,output`, `text,run` | what `check`, or `run --stats`, prints for the last Fungi block, saved as `example.fgi` |
//! | `console` | `$ fungi-verify ARGS`, run in the repository's root, and what it prints |
//! | any of [`UNCHECKED`] | not run; it fails if a line starts like a Fungi item |

mod support;

use std::collections::BTreeSet;
use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};

use fungi_frontend::Code;
use support::{Folder, Run, report, run, unmet_expectations};

/// The languages of blocks that are only shown.
const UNCHECKED: [&str; 8] = ["ebnf", "json", "lua", "rust", "sh", "smt2", "text", "toml"];

const FENCE: &str = "```";
const EXAMPLE: &str = "example.fgi";

struct Block<'a> {
    /// What follows the opening fence.
    kind: &'a str,
    line: usize,
    body: Range<usize>,
}

/// A Markdown page, split into its fenced blocks and its other lines.
struct Page<'a> {
    text: &'a str,
    blocks: Vec<Block<'a>>,
    prose: Vec<&'a str>,
}

impl<'a> Page<'a> {
    fn parse(text: &'a str) -> Page<'a> {
        let mut page = Page { text, blocks: Vec::new(), prose: Vec::new() };
        let (mut open, mut end) = (None::<Block>, 0);
        for (index, line) in text.split_inclusive('\n').enumerate() {
            end += line.len();
            match (line.trim().strip_prefix(FENCE), &mut open) {
                (Some(kind), None) => open = Some(Block { kind, line: index + 1, body: end..end }),
                (Some(""), Some(_)) => page.blocks.extend(open.take()),
                (_, Some(block)) => block.body.end = end,
                (None, None) => page.prose.push(line.trim_end()),
            }
        }
        assert!(open.is_none(), "a fence is never closed in the page that starts {:?}", text.lines().next());
        page
    }

    /// The fragments that GitHub makes of the headings.
    fn anchors(&self) -> Vec<String> {
        let headings = self.prose.iter().filter(|line| line.starts_with('#'));
        let titles = headings.map(|line| line.trim_start_matches('#').trim().to_lowercase().replace(' ', "-"));
        titles.map(|title| title.replace(|c: char| !c.is_alphanumeric() && !"-_".contains(c), "")).collect()
    }

    fn links(&self) -> Vec<&'a str> {
        let outside_code = self.prose.iter().flat_map(|line| line.split('`').step_by(2));
        outside_code.flat_map(|text| text.split("](").skip(1)).filter_map(|rest| rest.split(')').next()).collect()
    }
}

/// Checks the blocks of one page in order.
struct Reader {
    /// Holds the last example, and the files that examples import.
    folder: Folder,
    /// What a `fungi,continued` block follows.
    program: String,
}

impl Reader {
    /// What is wrong with the Fungi in a block, or with its kind.
    fn complaints(&mut self, kind: &str, body: &str) -> Vec<String> {
        match kind.split_once('=').unwrap_or((kind, "")) {
            ("fungi", "") => {
                self.program.clear();
                self.continue_with(body)
            }
            ("fungi,continued", "") => self.continue_with(body),
            ("fungi,file", name) => unmet_expectations(&self.save(name, body), body),
            ("fungi,error", code) => {
                let findings = report(&self.save(EXAMPLE, body), body).findings;
                let codes: BTreeSet<_> = findings.iter().map(|finding| finding.diagnostic.code.as_str()).collect();
                if codes == [code].into() { vec![] } else { vec![format!("expected only {code}, got {codes:?}")] }
            }
            ("fungi,run", code) => {
                let done = self.folder.run(&["run", &self.save(EXAMPLE, body)]);
                let fails_so = done.stderr.starts_with(&format!("error[{code}]"));
                if fails_so { vec![] } else { vec![format!("expected the run to fail with {code}, got {done:?}")] }
            }
            ("text,output" | "text,run" | "json,output" | "console" | "rust", "") => vec![],
            _ if UNCHECKED.contains(&kind) => unchecked_fungi(body.lines()),
            _ => vec![format!("{kind:?} is not a known kind of block")],
        }
    }

    fn continue_with(&mut self, body: &str) -> Vec<String> {
        let text = if self.program.is_empty() { body.to_owned() } else { format!("{}\n{body}", self.program) };
        let complaints = unmet_expectations(&self.save(EXAMPLE, &text), &text);
        if !body.contains("//= rejected") {
            self.program = text;
        }
        complaints
    }

    fn save(&self, name: &str, text: &str) -> String {
        self.folder.write(name, text);
        self.folder.path().join(name).display().to_string()
    }

    /// What a block must hold, if it shows the binary's output.
    fn real_output(&self, kind: &str, body: &str) -> Option<String> {
        match kind {
            "text,output" => Some(printed(&self.folder.run(&[EXAMPLE]))),
            "text,run" => Some(printed(&self.folder.run(&["run", "--stats", EXAMPLE]))),
            "json,output" => Some(printed(&self.folder.run(&["--format", "json", EXAMPLE]))),
            "console" => {
                let commands = body.lines().filter_map(|line| line.strip_prefix("$ fungi-verify "));
                let transcript = |args: &str| {
                    let example = self.folder.path().join(EXAMPLE).display().to_string();
                    let words: Vec<&str> =
                        args.split_whitespace().map(|word| if word == EXAMPLE { &example } else { word }).collect();
                    format!("$ fungi-verify {args}\n{}", printed(&run(&words, "")))
                };
                Some(commands.map(transcript).collect())
            }
            _ => None,
        }
    }
}

/// Without spaces at the ends of lines, which editors strip, and without the times of `--stats`, which vary.
fn printed(run: &Run) -> String {
    let untimed = run.stderr.lines().map(|line| match line.rsplit_once(", ") {
        Some((counts, time)) if line.starts_with("demand ") && time.ends_with(" ms") => counts,
        _ => line,
    });
    untimed.chain(run.stdout.lines()).flat_map(|line| [line.trim_end(), "\n"]).collect()
}

fn unchecked_fungi<'a>(lines: impl Iterator<Item = &'a str>) -> Vec<String> {
    let starts_item = |line: &&str| {
        let mut words = line.split_whitespace();
        let keywords = ["data", "editor", "fn", "idxtm", "import", "lemma", "nmtm", "query", "type"];
        words.next().is_some_and(|word| keywords.contains(&word))
            && words.next().is_some_and(|name| name.starts_with(char::is_alphabetic))
            && line.contains([';', '{', '(', '['])
    };
    lines.filter(starts_item).map(|line| format!("Fungi outside a `fungi` block: {}", line.trim())).collect()
}

/// What is wrong with a page's blocks, and the page with the output that the binary really prints.
fn review(text: &str) -> (Vec<String>, String) {
    let page = Page::parse(text);
    let mut reader = Reader { folder: Folder::with::<&str>(&[]), program: String::new() };
    let mut complaints = unchecked_fungi(page.prose.iter().copied().filter(|line| line.starts_with(['\t', ' '])));
    if page.prose.iter().any(|line| line.trim_start().starts_with("~~~")) {
        complaints.push(format!("blocks are fenced with {FENCE}"));
    }
    let (mut updated, mut copied) = (String::new(), 0);
    for Block { kind, line, body } in page.blocks {
        let shown = &page.text[body.clone()];
        complaints.extend(reader.complaints(kind, shown).iter().map(|complaint| format!("line {line}: {complaint}")));
        if let Some(output) = reader.real_output(kind, shown) {
            updated.extend([&text[copied..body.start], &output]);
            copied = body.end;
        }
    }
    (complaints, updated + &text[copied..])
}

fn broken_links(path: &Path, text: &str) -> Vec<String> {
    let resolves = |link: &str| {
        let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
        let target = if file.is_empty() { path.to_owned() } else { path.with_file_name(file) };
        target.exists() && (anchor.is_empty() || Page::parse(&read(&target)).anchors().iter().any(|a| a == anchor))
    };
    let relative = Page::parse(text).links().into_iter().filter(|link| !link.contains("://"));
    relative.filter(|link| !resolves(link)).map(|link| format!("{}: {link} leads nowhere", path.display())).collect()
}

fn read(path: impl AsRef<Path>) -> String {
    fs::read_to_string(path).expect("the file is text").replace("\r\n", "\n")
}

/// The Markdown files in the root, and at any depth in `docs`.
fn pages() -> Vec<PathBuf> {
    let entries = walkdir::WalkDir::new(".").max_depth(1).into_iter().chain(walkdir::WalkDir::new("docs"));
    let paths = entries.map(|entry| entry.expect("the folder is readable").into_path());
    let mut pages: Vec<_> = paths.filter(|path| path.extension().is_some_and(|extension| extension == "md")).collect();
    pages.sort();
    assert!(pages.iter().any(|path| path.ends_with("README.md")) && pages.iter().any(|path| path.starts_with("docs")));
    pages
}

#[test]
fn examples_get_their_verdicts_and_output_is_real() {
    let is_updating = std::env::var("INSTA_UPDATE").is_ok_and(|value| value == "always");
    let mut failures = Vec::new();
    for path in pages() {
        let text = read(&path);
        let (mut complaints, updated) = review(&text);
        if updated != text && is_updating {
            fs::write(&path, updated).expect("the page is writable");
        } else if updated != text {
            let same = text.lines().zip(updated.lines()).take_while(|(shown, real)| shown == real).count();
            let real = updated.lines().nth(same).unwrap_or_default();
            complaints.push(format!("line {}: the real output is {real:?}; INSTA_UPDATE=always rewrites it", same + 1));
        }
        failures.extend(complaints.iter().map(|complaint| format!("{}: {complaint}", path.display())));
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn relative_links_resolve() {
    let broken: Vec<String> = pages().iter().flat_map(|path| broken_links(path, &read(path))).collect();
    assert!(broken.is_empty(), "{}", broken.join("\n"));
}

#[test]
fn each_code_has_a_section_that_starts_with_a_summary() {
    let text = read("docs/errors.md");
    let sections: Vec<_> = text.split("\n## ").skip(1).filter_map(|section| section.split_once("\n\n")).collect();
    let headings: Vec<&str> = sections.iter().map(|(heading, _)| *heading).collect();
    assert_eq!(headings, Code::ALL.iter().map(|code| format!("`{code}`")).collect::<Vec<_>>());
    for (code, (_, body)) in Code::ALL.iter().zip(sections) {
        let summary = body.split("\n\n").next().unwrap_or_default();
        assert!(summary.lines().count() == 1 && summary.chars().count() <= 70, "{code}: {summary}");
        let has_example = body.contains(&format!("//= rejected {code}\n")) || body.contains(&format!("={code}\n"));
        assert!(has_example || summary.starts_with("Reserved"), "{code} has no failing example");
    }
}

#[test]
fn faulty_blocks_are_noticed() {
    for (kind, body) in [
        ("fungi", "lemma wrong: @a ^ @a;"),
        ("fungi", "//= rejected lemma\nlemma right: @a ^ @b;"),
        ("fungi,continued", "lemma unbound: Missing ^ @a;"),
        ("fungi,file=a.fgi", "lemma wrong: @a ^ @a;"),
        ("fungi,error=import", "lemma wrong: @a ^ @a;"),
        ("fungi,run=clash", "fn main() {}"),
        ("fungi,ignore", "lemma right: @a ^ @b;"),
        ("text", "lemma right: @a ^ @b;"),
        ("", "anything"),
    ] {
        let (complaints, _) = review(&format!("{FENCE}{kind}\n{body}\n{FENCE}\n"));
        assert_eq!(complaints.len(), 1, "{kind}: {body}: {complaints:?}");
    }
    assert_eq!(review("Indented:\n\n    lemma right: @a ^ @b;\n").0.len(), 1);
}

#[test]
fn invented_output_is_replaced() {
    let page = |output| format!("{FENCE}fungi\n{FENCE}\n{FENCE}text,output\n{output}{FENCE}\nThe end.\n");
    assert_eq!(review(&page("invented\n")).1, page(&printed(&run(&["-"], ""))));
}

#[test]
fn broken_links_are_noticed() {
    let text = "[a](errors.md#syntax) [`b`](missing.md) [c](errors.md#missing) `ref[n](e)`";
    assert_eq!(broken_links(Path::new("docs/page.md"), text).len(), 2);
}

//! `examples/compiler.fgi`, and the Rust program that drives it. The model never parses: it writes the text.

#[path = "../../../examples/compiler.rs"]
#[expect(dead_code, reason = "its `main` is not called")]
mod driver;

use std::sync::LazyLock;

use fungi_verify::{Module, Session};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};

use super::{Calls, calls_run, config};

static MODULE: LazyLock<Module> = LazyLock::new(|| Module::load("examples/compiler.fgi").unwrap());

type Word = &'static str;
type Signature = (Vec<Word>, Word);

const NAMES: [Word; 6] = ["a", "b", "c", "d", "e", "f"];
const VARIABLES: [Word; 2] = ["x", "y"];

/// Each term is written on a line of its own.
#[derive(Clone, Debug)]
enum Term {
    Number(u8),
    Variable(usize),
    Call(Word, Vec<Term>),
}

impl Term {
    fn text(&self) -> String {
        match self {
            Term::Number(number) => format!("\n  {number}"),
            Term::Variable(index) => format!("\n  {}", VARIABLES[*index]),
            Term::Call(callee, args) => {
                format!("\n  {callee}({})", Vec::from_iter(args.iter().map(Term::text)).join(","))
            }
        }
    }
}

#[derive(Clone, Debug)]
struct Function {
    name: Word,
    signature: Signature,
    /// `None` is a syntax error.
    body: Option<Term>,
    blank_lines: usize,
}

impl Function {
    fn text(&self) -> String {
        let (parameters, result) = &self.signature;
        let parameters = Vec::from_iter(VARIABLES.iter().zip(parameters).map(|(name, ty)| format!("{name}: {ty}")));
        let body = self.body.as_ref().map_or(" add(1,".to_owned(), Term::text);
        format!("fn {}({}) -> {result}{body}\n{}", self.name, parameters.join(", "), "\n".repeat(self.blank_lines))
    }
}

#[derive(Clone, Debug)]
enum Edit {
    Body(Index, Option<Term>),
    Signature(Index, Signature),
    BlankLines(Index, usize),
    Swap(Index, Index),
    Rename(Index, Word),
}

fn body() -> impl Strategy<Value = Option<Term>> {
    let word = prop_oneof![(0..3u8).prop_map(Term::Number), (0..VARIABLES.len()).prop_map(Term::Variable)];
    let term = word.prop_recursive(3, 8, 2, |term| {
        let callee = select([&NAMES[..], &["add", "less"]].concat());
        (callee, vec(term, 0..3)).prop_map(|(callee, args)| Term::Call(callee, args))
    });
    proptest::option::weighted(0.9, term)
}

fn signature() -> impl Strategy<Value = Signature> {
    let ty = || select(vec!["int", "bool"]);
    (vec(ty(), 0..=VARIABLES.len()), ty())
}

fn edit() -> impl Strategy<Value = Edit> {
    let at = any::<Index>;
    prop_oneof![
        6 => (at(), body()).prop_map(|(at, body)| Edit::Body(at, body)),
        3 => (at(), signature()).prop_map(|(at, signature)| Edit::Signature(at, signature)),
        2 => (at(), 0..3usize).prop_map(|(at, count)| Edit::BlankLines(at, count)),
        2 => (at(), at()).prop_map(|(a, b)| Edit::Swap(a, b)),
        1 => (at(), select(&NAMES[..])).prop_map(|(at, name)| Edit::Rename(at, name)),
    ]
}

#[derive(Debug)]
enum Resolved {
    /// A number or a variable, and its type.
    Word(#[expect(dead_code, reason = "it is compared as printed")] String, Word),
    Call(u64, Word, Signature, Vec<Resolved>),
    Invalid(u64, String),
}

struct Model<'a> {
    functions: &'a [Function],
    calls: Calls,
}

impl<'a> Model<'a> {
    fn record(&mut self, query: &str, name: Word, seen: impl std::fmt::Debug) {
        self.calls.record(format!("{query}(ref[@source], {name:?})"), seen);
    }

    fn parse(&mut self, name: Word) -> Result<(&'a Signature, &'a Term), String> {
        let found = Vec::from_iter(self.functions.iter().filter(|function| function.name == name));
        self.record("parse", name, Vec::from_iter(found.iter().map(|function| function.text())));
        match found[..] {
            [Function { signature, body: Some(body), .. }] => Ok((signature, body)),
            [_] => Err("syntax error".to_owned()),
            _ => Err(format!("{name} must have one definition")),
        }
    }

    fn signature(&mut self, name: Word) -> Option<Signature> {
        match name {
            "add" => Some((vec!["int"; 2], "int")),
            "less" => Some((vec!["int"; 2], "bool")),
            _ => self.parse(name).ok().map(|(signature, _)| signature.clone()),
        }
    }

    fn resolve(&mut self, term: &Term, variables: &[Word], line: u64) -> Resolved {
        match term {
            Term::Number(_) => Resolved::Word(term.text(), "int"),
            Term::Variable(index) => match variables.get(*index) {
                Some(ty) => Resolved::Word(term.text(), ty),
                None => Resolved::Invalid(line, format!("unknown variable {}", VARIABLES[*index])),
            },
            Term::Call(callee, args) => {
                let Some(signature) = self.signature(callee) else {
                    return Resolved::Invalid(line, format!("unknown function {callee}"));
                };
                let (mut next, mut resolved) = (line + 1, Vec::new());
                for arg in args {
                    resolved.push(self.resolve(arg, variables, next));
                    next += newlines(&arg.text());
                }
                Resolved::Call(line, callee, signature, resolved)
            }
        }
    }

    fn type_check(&mut self, name: Word) -> Vec<(u64, String)> {
        let (signature, resolved) = match self.parse(name) {
            Ok((signature, body)) => (Some(signature), self.resolve(body, &signature.0, 1)),
            Err(message) => (None, Resolved::Invalid(0, message)),
        };
        self.record("type_check", name, (signature, &resolved));
        errors(&resolved, signature.map_or("", |signature| signature.1), 0)
    }
}

fn newlines(text: &str) -> u64 {
    text.matches('\n').count() as u64
}

fn errors(resolved: &Resolved, expected: Word, user: u64) -> Vec<(u64, String)> {
    let expect = |found: Word| (found != expected).then(|| (user, format!("expected {expected} but found {found}")));
    match resolved {
        Resolved::Word(_, ty) => Vec::from_iter(expect(ty)),
        Resolved::Invalid(line, message) => vec![(*line, message.clone())],
        Resolved::Call(line, callee, (parameters, _), args) if args.len() != parameters.len() => {
            vec![(*line, format!("wrong number of arguments for {callee}"))]
        }
        Resolved::Call(line, _, (parameters, result), args) => {
            let inner = args.iter().zip(parameters).flat_map(|(arg, ty)| errors(arg, ty, *line));
            expect(result).into_iter().chain(inner).collect()
        }
    }
}

fn diagnostics(functions: &[Function]) -> (Vec<(u64, String)>, Calls) {
    let (mut model, mut start, mut found) = (Model { functions, calls: Calls::default() }, 1, Vec::new());
    for function in functions {
        found.extend(model.type_check(function.name).into_iter().map(|(line, message)| (start + line, message)));
        start += newlines(&function.text());
    }
    (found, model.calls)
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn an_edit_parses_and_types_only_the_functions_that_see_a_change(
        first in vec((signature(), body()), NAMES.len() - 1),
        edits in vec(edit(), 30),
    ) {
        let function = |(name, (signature, body))| Function { name, signature, body, blank_lines: 0 };
        let mut functions = Vec::from_iter(NAMES.into_iter().zip(first).map(function));
        let mut session = Session::new(&MODULE);
        let source = session.cell("source", "").unwrap();
        let root = session.root("root", "diagnostics", [source.clone().into()]).unwrap();
        let (mut before, count) = (Calls::default(), functions.len());
        for edit in edits {
            match edit {
                Edit::Body(at, body) => functions[at.index(count)].body = body,
                Edit::Signature(at, signature) => functions[at.index(count)].signature = signature,
                Edit::BlankLines(at, lines) => functions[at.index(count)].blank_lines = lines,
                Edit::Swap(a, b) => functions.swap(a.index(count), b.index(count)),
                Edit::Rename(at, name) => functions[at.index(count)].name = name,
            }
            session.set(&source, String::from_iter(functions.iter().map(Function::text))).unwrap();
            let (expected, calls) = diagnostics(&functions);
            prop_assert_eq!(session.force(&root).unwrap().to(), Some(expected));
            let unmodelled = ["@root", "outline(", "definitions(", "texts(", "signature(", "resolve("];
            prop_assert_eq!(calls_run(&session, &unmodelled), calls.changed_since(&before));
            before = calls;
        }
    }
}

#[test]
fn a_body_that_moves_the_other_functions_is_the_only_one_typed_again() {
    let mut printed = Vec::new();
    driver::replay(&mut printed).unwrap();
    let expected = r#"the first check
  ran type_check(ref[@source], "twice")
  ran type_check(ref[@source], "is_small")
  ran type_check(ref[@source], "answer")
  line 7: expected int but found bool
a body grows, which moves the other functions down
  ran type_check(ref[@source], "twice")
  line 9: expected int but found bool
a signature changes, which reaches its caller
  ran type_check(ref[@source], "twice")
  ran type_check(ref[@source], "is_small")
  line 2: expected int but found bool
  line 2: expected int but found bool
  line 7: expected bool but found int
  line 9: expected int but found bool
the last error is mended
  ran type_check(ref[@source], "answer")
  line 2: expected int but found bool
  line 2: expected int but found bool
  line 7: expected bool but found int
"#;
    assert_eq!(String::from_utf8(printed).unwrap(), expected);
}

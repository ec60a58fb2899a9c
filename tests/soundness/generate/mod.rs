//! Generates well-typed programs that lie near the line between safe and clashing.
//!
//! Each program draws on a few features only, so that they meet each other often. Most choices are
//! safe, and a signature declares what its body does; the rest are dared, or are slips.

mod context;
mod data;
mod helpers;
mod keys;
mod lazy;
mod names;
mod near_misses;
mod queries;
pub mod sharing;
mod statements;

use std::ops::Range;
use std::sync::LazyLock;

use crate::dice::Dice;
use crate::text::{items, tokens, with_needed};
use context::{Access, Anchor, Context, Indexed, Mode, Runnable, fill, sets_of, union};

static LIBRARY: LazyLock<Vec<String>> =
    LazyLock::new(|| [include_str!("library.fgi"), include_str!("sharing.fgi")].map(items).concat());

#[derive(Clone, Copy, PartialEq)]
enum Feature {
    Thunks,
    Memos,
    Closures,
    Scopes,
    Branches,
    Lists,
    Slots,
    Reads,
    NameFunctions,
    Joins,
    Casts,
    Existentials,
    Promises,
    Loops,
    Calls,
    Lazies,
    Queries,
    Keys,
    Data,
    NearMisses,
}

/// Some come twice, because they have many cases.
const FEATURES: [Feature; 18] = {
    use Feature::*;
    [
        Thunks,
        Memos,
        Closures,
        Scopes,
        Branches,
        Lists,
        Slots,
        Reads,
        NameFunctions,
        Joins,
        Casts,
        Existentials,
        Promises,
        Loops,
        Thunks,
        Scopes,
        Casts,
        Casts,
    ]
};

#[derive(Clone, Copy, PartialEq)]
enum Parameters {
    Name,
    TwoNames,
    List,
    Tree,
    Counter,
    Stream,
    LazyStream,
    /// A name, a number, a cell and a closure.
    Key,
    /// A query that follows links between three nodes, which edits can tie into a cycle.
    Graph,
    /// The same, but it returns a thunk that follows the link.
    Knot,
}

impl Parameters {
    /// Whether they are a single name and a number.
    fn counts(self) -> bool {
        matches!(self, Parameters::Counter | Parameters::Stream | Parameters::LazyStream)
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Function,
    Query { has_clause: bool },
}

#[derive(Clone)]
struct Helper {
    name: String,
    kind: Kind,
    parameters: Parameters,
    /// The `idxtm`s for what it writes, and for the index of the list or stream that it returns.
    writes: String,
    result: Option<String>,
}

fn some_of(dice: &mut Dice, features: &[Feature], most: usize) -> Vec<Feature> {
    (0..=dice.below(most)).map(|_| dice.pick(features)).collect()
}

/// Up to two helpers and a `main`, of which one is daring.
pub fn program(dice: &mut Dice) -> String {
    use Feature::*;
    use Parameters::*;
    let kinds = [Name, TwoNames, List, List, Tree, Counter, Counter, Stream];
    let first = dice.pick(&kinds);
    let second = if dice.percent(70) { first } else { dice.pick(&kinds) };
    let count = dice.pick(&[0, 0, 0, 0, 0, 1, 1, 2]);
    let is_main_daring = count == 0 || dice.percent(60);
    let (mut helpers, mut text) = (Vec::new(), String::new());
    for (number, parameters) in [first, second].into_iter().take(count).enumerate() {
        let features = some_of(dice, &[Thunks, Memos, Memos, Scopes, Branches, Closures, Lists], 2);
        let daring = if is_main_daring { 8 } else { 45 };
        let (helper, definition) =
            Context::new(dice, &features, &[], daring).helper(number, Kind::Function, parameters);
        helpers.push(helper);
        text += &definition;
    }
    let features = match count {
        0 => some_of(dice, &FEATURES, 3),
        _ => vec![Calls, Calls, Calls, Calls, dice.pick(&FEATURES)],
    };
    text += &Context::new(dice, &features, &helpers, if is_main_daring { 45 } else { 0 }).main(if count == 0 {
        2..5
    } else {
        2..4
    });
    with_needed(&LIBRARY, &text)
}

/// Little but two calls that each write a star or a flat map. In a larger program, a plainer clash hides theirs.
pub fn pair_of_calls(dice: &mut Dice) -> String {
    with_needed(&LIBRARY, &Context::new(dice, &[Feature::Loops], &[], 10).main(1..2))
}

/// A safe program whose thunks, and the names in them, depend on cells that the editor can set.
pub fn program_to_edit(dice: &mut Dice) -> String {
    use Feature::*;
    let parameters = dice.pick(&[Parameters::List, Parameters::List, Parameters::Tree]);
    let (helper, mut text) =
        Context::new(dice, &[Memos, Memos, Thunks, Branches], &[], 0).helper(0, Kind::Function, parameters);
    let features =
        [Memos, Memos, Thunks, Branches, Branches, Lists, Calls, Calls, dice.pick(&[Scopes, Closures, Joins])];
    text += &Context::new(dice, &features, &[helper], 0).main(2..4);
    with_needed(&LIBRARY, &text)
}

/// A `main` without parameters or branches, in the fragment on which the checker is exact.
pub fn closed_program(dice: &mut Dice) -> String {
    let features = some_of(dice, &[Feature::Thunks, Feature::Memos, Feature::Closures, Feature::Scopes], 4);
    with_needed(&LIBRARY, &Context::new(dice, &features, &[], 50).closed_main())
}

/// The binders and propositions of `main`, and the sets of its two names.
const HEADERS: [(&str, &str, [&str; 2]); 8] = [
    ("X ^ Y", "", ["X", "Y"]),
    ("X ^ Y", "", ["X", "Y"]),
    ("X ^ Y", "", ["X", "Y"]),
    ("X, Y", "", ["X", "Y"]),
    ("X", "", ["X", "X"]),
    ("X, Y", "X <= Y", ["X", "Y"]),
    ("m, k", "m ^ k", ["m", "k"]),
    ("m, k", "", ["m", "k"]),
];

impl Context<'_> {
    fn closed_main(&mut self) -> String {
        self.closed_main_after("")
    }

    /// The same, with `statements` first.
    fn closed_main_after(&mut self, statements: &str) -> String {
        self.is_exact = true;
        let size = 2 + self.dice.below(4);
        let mut body = self.block(size);
        // Past 64 accesses, the checker takes a shortcut.
        if self.dice.percent(3) {
            let names: Vec<String> = (0..65).map(|number| format!("@{number}")).collect();
            body.insert_str(1, &names.iter().map(|name| format!(" ref[{name}](0);")).collect::<String>());
            names.iter().for_each(|name| self.write(name));
        }
        body.insert_str(1, statements);
        let writes = union(&sets_of(&self.accesses, Mode::Write, |access| access.set.clone()), "|");
        format!("fn main() -> Nat writes {writes} {body}\n")
    }

    /// Brings all that `main` may take into scope, and gives each as a parameter.
    fn parameters(&mut self, [first, second]: [&str; 2]) -> Vec<String> {
        let name =
            |text, set: &str| Indexed { is_single: set.starts_with(char::is_lowercase), ..Indexed::new(text, set) };
        let (shares, locals) = (self.shares(), &mut self.locals);
        locals.has_links = true;
        locals.names = vec![name("x", first), name("y", second)];
        locals.lists = vec![Indexed::new("xs", first), Indexed::new("ys", second)];
        locals.trees = vec![Indexed::new("left", first), Indexed::new("right", second)];
        locals.slots = vec![Indexed::new("slot", first), Indexed::new("other", second)];
        locals.conditions = vec!["b".to_owned()];
        let read = if self.features.contains(&Feature::Reads) {
            ("get(p)", Access { mode: Mode::Read, set: "P".to_owned(), anchor: Anchor::Global })
        } else {
            locals.conditions.push("get(flag)".to_owned());
            locals.numbers.extend(shares.then(|| "get(input)".to_owned()));
            ("get(input)", Access::untracked())
        };
        locals.runnables.push(Runnable { uses: vec![read.0.to_owned()], accesses: vec![read.1], is_closure: false });
        if self.features.contains(&Feature::NameFunctions) {
            locals.functions.push(("f".to_owned(), "F(#)".to_owned()));
        }
        let indexed = [
            "x: Nm[1]",
            "y: Nm[2]",
            "xs: List[1]",
            "ys: List[2]",
            "left: Tree[1]",
            "right: Tree[2]",
            "slot: Slot[1]",
            "other: Slot[2]",
        ];
        let plain = ["b: Bool", "flag: Ref(Bool)", "input: Ref(Nat)", "p: Ref[P](Nat)", "f: NmFn[F]", "links: Links"];
        indexed.into_iter().chain(plain).map(|text| text.replace('1', first).replace('2', second)).collect()
    }

    /// A result type, and a value for it that may not fit.
    fn result(&mut self, sum: String) -> (String, String) {
        match self.dice.below(16) {
            0 | 1 => {
                let name = self.base();
                (format!("(Nat, Nm[{}])", self.claimed(&name.set)), format!("({sum}, {})", name.text))
            }
            2 => {
                let (first, second) = (self.base(), self.name());
                ("exists[L ^ R] (Nm[L], Nm[R])".to_owned(), format!("({}, {})", first.text, second.text))
            }
            3 => {
                let name = self.name();
                self.write(&name.set);
                (format!("Ref[here({})](Nat)", self.claimed(&name.set)), format!("ref[{}]({sum})", name.text))
            }
            4 if self.features.contains(&Feature::Lists) || self.features.contains(&Feature::Calls) => {
                let (head, rest) = (self.base(), self.dice.pick(&self.locals.lists));
                let set = self.claimed(&union([&head.set, &rest.set], "|"));
                (format!("Node[{set}]"), format!("Cons({}, {sum}, {})", head.text, rest.text))
            }
            5..8 if self.shares() => self.shared_result(&sum),
            _ => ("Nat".to_owned(), sum),
        }
    }

    fn main(&mut self, sizes: Range<usize>) -> String {
        let counts = self.helpers.iter().any(|helper| helper.parameters.counts());
        let (binders, prop, sets) = self.dice.pick(&HEADERS[if counts { 5 } else { 0 }..]);
        let mut parameters = self.parameters(sets);
        let size = sizes.start + self.dice.below(sizes.len());
        let mut result = String::new();
        let body = self.block_with(
            size,
            |_| {},
            |cx, sum| {
                let value;
                (result, value) = cx.result(sum);
                value
            },
        );
        let words = tokens(&body);
        let is_used = |variable: &str| words.iter().any(|word| word.trim_end() == variable);
        parameters.retain(|parameter| parameter.split(':').next().is_some_and(is_used));

        let written = self.declared(sets_of(&self.accesses, Mode::Write, |access| access.set.clone()));
        let operator = if self.dice.percent(8) { "^" } else { "|" };
        let mut clauses = format!("writes {}", union(&written, operator));
        let (mut binders, mut props) =
            (binders.to_owned(), Vec::from_iter((!prop.is_empty()).then(|| prop.to_owned())));
        let is_tracked = self.accesses.iter().all(|access| access.mode != Mode::UntrackedRead);
        if self.features.contains(&Feature::Reads) && (is_tracked || self.slips()) {
            clauses += &format!(
                " reads {}",
                union(&self.annotated(sets_of(&self.accesses, Mode::Read, Access::absolute)), "|")
            );
        }
        if is_used("p") {
            binders += ", P";
            props.extend((!self.dares()).then(|| format!("P ^ here({})", union(&written, "|"))));
        }
        if is_used("f") {
            binders += ", F: Nm -> Nm";
            props.extend((!self.dares()).then(|| "injective(F)".to_owned()));
        }
        if !props.is_empty() {
            binders += &format!(" where {}", props.join(", "));
        }
        let extra = self.extra_item(&binders, &written, &parameters);
        format!("{extra}fn main[{binders}]({}) -> {result}\n    {clauses}\n{body}\n", parameters.join(", "))
    }

    /// Now and then, a lemma about two of the sets that `main` writes, or an editor that calls it.
    fn extra_item(&mut self, binders: &str, written: &[String], parameters: &[String]) -> String {
        let argument = |parameter: &String| match parameter.split(':').next()? {
            "x" => Some("@a"),
            "y" => Some("@b"),
            "b" => Some("true"),
            "input" => Some("input"),
            _ => None,
        };
        match (self.dice.below(24), written, parameters.iter().map(argument).collect::<Option<Vec<_>>>()) {
            (0 | 1, [first, .., last], _) if self.daring > 0 && !binders.contains("here") => {
                let form = self.dice.pick(&["#", "@a.#", "#.@b"]);
                let goal = self.dice.pick(&["^", "^", "^", "^", "<="]);
                format!(
                    "lemma sets[{binders}]: {} {goal} {};\n",
                    fill(form, &format!("({first})")),
                    fill(form, &format!("({last})"))
                )
            }
            (2 | 3, _, Some(args)) => format!(
                "editor fn edit() -> Bool {{
    let input = ref[@input](1);
    let root = archivist[@root] main({});
    let before = force(root);
    set(input, 2);
    before == force(root)
}}\n",
                args.join(", ")
            ),
            (4..12, _, Some(args)) if self.shares() => format!(
                "editor fn edit() {{
    let input = ref[@input](1);
    let root = archivist[@root] main({});
    for n in {} {{ print(force(root)); set(input, n); }}
}}\n",
                args.join(", "),
                self.dice.pick(&["range(0, 4)", "[2, 1, 1, 3, 2]", "range(2, 2)"])
            ),
            _ => String::new(),
        }
    }
}

//! Queries as SMT-LIB 2.6 text. Each command is one line, and so is each comment.

use fungi_index::{Atom, Entailment, Index, Prop, Var};
use rustc_hash::FxHashMap;

use super::wording::Wording;
use super::{Script, Status};
use crate::OrderedSet;
use crate::smt::{Meaning, Node, NodeId, Range, SmtQuery, Symbol};

const NAMES: &str = "(declare-datatypes ((Name 0)) (((atom (id Int)) (bin (left Name) (right Name)))))\n";

/// A longer term that is used twice gets a name, which keeps the text linear in the query.
const MAX_REPEATED_LENGTH: usize = 80;

/// Any longer term gets one, which keeps the nesting shallow.
const MAX_TERM_LENGTH: usize = 1_000;

/// One line of comment, whatever the text holds.
pub fn comment(text: &str) -> String {
    let is_plain = |c: char| c.is_ascii_graphic() || c == ' ' || c.is_alphanumeric();
    let escaped = |c: char| if is_plain(c) { c.to_string() } else { c.escape_unicode().to_string() };
    format!("; {}\n", text.chars().map(escaped).collect::<String>())
}

/// Quoting alone would not keep a variable called `and` from meaning that; the `$` does.
fn quoted(name: &str) -> String {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "_'@.".contains(c);
    let escaped = |c: char| if is_plain(c) { c.to_string() } else { format!("#{:x}#", u32::from(c)) };
    format!("|${}|", name.chars().map(escaped).collect::<String>())
}

fn script(status: Status, body: &str) -> Script {
    let preamble = format!("(set-info :smt-lib-version 2.6)\n(set-logic ALL)\n(set-info :status {status})\n");
    Script { status, text: format!("{preamble}{body}\n(check-sat)\n") }
}

/// A script that treats the goal as one proposition, for want of an encoding.
pub fn opaque(entailment: &Entailment, status: Status) -> Script {
    let mut body = comment("The goal could not be encoded case by case, so this query does not look inside it.");
    body += "(declare-fun goal () Bool)\n; negated goal\n(assert (not goal))\n";
    if status == Status::Unsat {
        body += &comment(&match entailment.hypotheses.iter().position(|hypothesis| *hypothesis == entailment.goal) {
            Some(position) => format!("hypothesis {}", position + 1),
            None => "TRUSTED: fungi-verify's own proof".to_owned(),
        });
        body += "(assert goal)\n";
    }
    script(status, &body)
}

pub struct Writer<'a> {
    hypotheses: &'a [Prop],
    /// How many of them are the obligation's own.
    assumed: usize,
    wording: Wording,
    atoms: OrderedSet<Atom>,
    symbols: FxHashMap<Symbol, String>,
    declarations: String,
    assertions: String,
    abbreviations: usize,
}

impl<'a> Writer<'a> {
    pub fn new(entailment: &'a Entailment, assumed: usize, solved: &[(Var, Index)]) -> Writer<'a> {
        let mut wording = Wording::new(entailment);
        let substitutions: String =
            solved.iter().map(|(var, value)| comment(&wording.substitution(var, value))).collect();
        Writer {
            hypotheses: &entailment.hypotheses,
            assumed,
            wording,
            atoms: OrderedSet::default(),
            symbols: FxHashMap::default(),
            declarations: substitutions + NAMES,
            assertions: String::new(),
            abbreviations: 0,
        }
    }

    /// A script that is satisfiable just when one of the queries is.
    pub fn script(mut self, lemma: Option<&Prop>, queries: &[&SmtQuery], status: Status) -> Script {
        if let Some(lemma) = lemma {
            let text = format!("The goal of this query is the lemma `{}`.", self.wording.prop(lemma));
            self.declarations.insert_str(0, &comment(&text));
        }
        if let [only] = queries {
            self.assertions.push('\n');
            self.add(only, None);
        } else if queries.is_empty() {
            self.assertions += "\n; negated goal: some name is in {}\n(assert false)\n";
        } else {
            let cases: Vec<String> = (1..=queries.len()).map(|number| format!("case{number}")).collect();
            for (case, query) in cases.iter().zip(queries) {
                self.assertions += &format!("\n(declare-fun {case} () Bool)\n");
                self.add(query, Some(case));
            }
            self.assertions += &format!("\n; negated goal: it fails in some case\n(assert (or {}))\n", cases.join(" "));
        }
        script(status, &(self.declarations + &self.assertions))
    }

    fn add(&mut self, query: &SmtQuery, case: Option<&str>) {
        // Each query numbers its own abbreviations.
        self.symbols.retain(|symbol, _| !matches!(symbol.meaning, Meaning::Auxiliary(_)));
        let terms = self.terms(query);
        for assertion in query.assertions() {
            let origin = self.wording.origin(&assertion.origin, &query.negated, self.hypotheses, self.assumed);
            let formula = &terms[assertion.formula.0];
            self.assertions += &comment(&origin);
            self.assertions += &match case {
                Some(case) => format!("(assert (=> {case} {formula}))\n"),
                None => format!("(assert {formula})\n"),
            };
        }
    }

    /// The text of each node that an assertion uses.
    fn terms(&mut self, query: &SmtQuery) -> Vec<String> {
        let (symbols, atoms): (Vec<&Symbol>, Vec<&Atom>) = (query.symbols().collect(), query.atoms().collect());
        let mut terms: Vec<String> = Vec::new();
        for (node, uses) in query.nodes().zip(uses(query)) {
            if uses == 0 {
                terms.push(String::new());
                continue;
            }
            let (head, range) = match node {
                Node::Bool(value) => (value.to_string(), Range::Bool),
                Node::Not(_) => ("not".into(), Range::Bool),
                Node::And(_) => ("and".into(), Range::Bool),
                Node::Or(_) => ("or".into(), Range::Bool),
                Node::Equal(..) => ("=".into(), Range::Bool),
                Node::Less(..) => ("<".into(), Range::Bool),
                Node::Number(value) => (value.to_string(), Range::Int),
                Node::Sum(_) => ("+".into(), Range::Int),
                Node::Atom(position) => (self.atom(atoms[*position]), Range::Name),
                Node::Bin(..) => ("bin".into(), Range::Name),
                Node::IsBin(_) => ("(_ is bin)".into(), Range::Bool),
                Node::Left(_) => ("left".into(), Range::Name),
                Node::Right(_) => ("right".into(), Range::Name),
                Node::Apply(symbol, _) => (self.symbol(symbols[symbol.0]), symbols[symbol.0].range),
            };
            let parts: Vec<&str> = operands(node).iter().map(|operand| terms[operand.0].as_str()).collect();
            let mut text = if parts.is_empty() { head } else { format!("({head} {})", parts.join(" ")) };
            if text.len() > if uses > 1 { MAX_REPEATED_LENGTH } else { MAX_TERM_LENGTH } {
                self.abbreviations += 1;
                let name = format!("term{}", self.abbreviations);
                self.assertions += &format!("(define-fun {name} () {} {text})\n", sort(range));
                text = name;
            }
            terms.push(text);
        }
        terms
    }

    fn atom(&mut self, atom: &Atom) -> String {
        let name = quoted(&atom.to_string());
        if let (id, true) = self.atoms.insert_full(atom.clone()) {
            self.declarations += &format!("(define-fun {name} () Name (atom {id}))\n");
        }
        name
    }

    fn symbol(&mut self, symbol: &Symbol) -> String {
        if let Some(name) = self.symbols.get(symbol) {
            return name.clone();
        }
        let mut described = |stem: &str, what: &str, index: &Index| {
            let name = self.wording.unused(stem);
            self.declarations += &comment(&format!("{name}: {what} {}", self.wording.index(index)));
            name
        };
        let name = quoted(&match &symbol.meaning {
            Meaning::Unknown(var, path) => {
                let projections = path.iter().map(|is_second| if *is_second { ".snd" } else { ".fst" });
                self.wording.index(&var.index()) + &projections.collect::<String>()
            }
            Meaning::Star(star) => described("star", "given its parameters p, whether a name is in", star),
            Meaning::Rank(star) => described("rank", "the fewest steps to a name in", star),
            Meaning::Code(argument) => described("code", "stands for the argument", argument),
            Meaning::Size => self.wording.unused("size"),
            Meaning::Auxiliary(_) => self.wording.unused("image"),
        });
        let domain = vec!["Name"; symbol.arity].join(" ");
        self.declarations += &format!("(declare-fun {name} ({domain}) {})\n", sort(symbol.range));
        self.symbols.insert(symbol.clone(), name.clone());
        name
    }
}

fn sort(range: Range) -> &'static str {
    match range {
        Range::Bool => "Bool",
        Range::Int => "Int",
        Range::Name => "Name",
    }
}

fn operands(node: &Node) -> Vec<NodeId> {
    match node {
        Node::Bool(_) | Node::Number(_) | Node::Atom(_) => Vec::new(),
        Node::Not(a) | Node::IsBin(a) | Node::Left(a) | Node::Right(a) => vec![*a],
        Node::Equal(a, b) | Node::Less(a, b) | Node::Bin(a, b) => vec![*a, *b],
        Node::And(parts) | Node::Or(parts) | Node::Sum(parts) | Node::Apply(_, parts) => parts.clone(),
    }
}

/// How often each node is an assertion, or an operand of a node in use.
fn uses(query: &SmtQuery) -> Vec<usize> {
    let mut uses = vec![0; query.nodes().len()];
    query.assertions().iter().for_each(|assertion| uses[assertion.formula.0] += 1);
    for position in (0..uses.len()).rev() {
        if uses[position] > 0 {
            operands(query.node(NodeId(position))).iter().for_each(|operand| uses[operand.0] += 1);
        }
    }
    uses
}

//! What is in scope while a body is generated, and what the body has done so far.
//!
//! Sets are source text in the signature's variables. Each is an upper bound, unless a slip made it wrong.

use super::{Feature, Helper};
use crate::dice::Dice;

/// In a form, this stands for the name or set that the form is applied to.
pub const HOLE: &str = "#";

const TAGS: &[u8] = b"abcdefghijklmnopqrstuvwxyz";

/// The forms that may or may not collide with others.
const RISKY_FORMS: [&str; 8] = ["#", "#", "#", "#.@a", "#.@b", "@a.@b.#", "@a.#", "#.#"];

pub fn fill(form: &str, operand: &str) -> String {
    let is_simple = !operand.contains([' ', '.']);
    let is_rightmost = form.find(HOLE) == Some(form.len() - 1) && !operand.contains(' ');
    form.replace(HOLE, &if is_simple || is_rightmost { operand.to_owned() } else { format!("({operand})") })
}

pub fn union<'a>(sets: impl IntoIterator<Item = &'a String>, operator: &str) -> String {
    let distinct: indexmap::IndexSet<&str> = sets.into_iter().map(String::as_str).collect();
    let grouped = |set: &str| if set.contains(' ') && operator == "^" { format!("({set})") } else { set.to_owned() };
    let parts: Vec<String> = distinct.into_iter().map(grouped).collect();
    if parts.is_empty() { "{}".to_owned() } else { parts.join(&format!(" {operator} ")) }
}

/// An expression whose type has one set index.
#[derive(Clone)]
pub struct Indexed {
    pub text: String,
    pub set: String,
    /// The checker knows the set to be one name.
    pub is_single: bool,
}

impl Indexed {
    pub fn new(text: &str, set: &str) -> Indexed {
        Indexed { text: text.to_owned(), set: set.to_owned(), is_single: false }
    }

    pub fn single(text: &str, set: &str) -> Indexed {
        Indexed { is_single: true, ..Indexed::new(text, set) }
    }

    pub fn within(&self, form: &str) -> Indexed {
        Indexed { text: fill(form, &self.text), set: fill(form, &self.set), is_single: self.is_single }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    Write,
    Read,
    UntrackedRead,
}

/// Whose scope a set is relative to.
#[derive(Clone, Copy, PartialEq)]
pub enum Anchor {
    Function,
    /// The caller of the closure being generated.
    Closure,
    Global,
}

#[derive(Clone)]
pub struct Access {
    pub mode: Mode,
    pub set: String,
    pub anchor: Anchor,
}

impl Access {
    pub fn untracked() -> Access {
        Access { mode: Mode::UntrackedRead, set: String::new(), anchor: Anchor::Global }
    }

    pub fn absolute(&self) -> String {
        if self.anchor == Anchor::Global { self.set.clone() } else { format!("here({})", self.set) }
    }
}

/// A cell, thunk, closure or stream.
#[derive(Clone)]
pub struct Runnable {
    /// Ways to get a number out of it.
    pub uses: Vec<String>,
    pub accesses: Vec<Access>,
    pub is_closure: bool,
}

impl Runnable {
    /// One that writes nothing, so that it may be used anywhere and any number of times.
    pub fn shared(uses: &[String]) -> Runnable {
        Runnable { uses: uses.to_vec(), accesses: vec![Access::untracked()], is_closure: false }
    }

    pub fn writes(&self) -> bool {
        self.accesses.iter().any(|access| access.mode == Mode::Write)
    }

    /// The cell or thunk itself, if `verb` is how it is used.
    pub fn operand_of(&self, verb: &str) -> Option<String> {
        Some(self.uses[0].strip_prefix(verb)?.strip_prefix('(')?.strip_suffix(')')?.to_owned())
    }
}

#[derive(Clone, Default)]
pub struct Locals {
    pub names: Vec<Indexed>,
    pub lists: Vec<Indexed>,
    pub trees: Vec<Indexed>,
    pub slots: Vec<Indexed>,
    /// Name functions: the value, and the form that it applies to sets.
    pub functions: Vec<(String, String)>,
    pub runnables: Vec<Runnable>,
    pub numbers: Vec<String>,
    pub conditions: Vec<String>,
    /// Whether `links` is in scope.
    pub has_links: bool,
}

pub struct Context<'a> {
    pub dice: &'a mut Dice,
    pub features: &'a [Feature],
    pub helpers: &'a [Helper],
    /// The chance, in percent, that a choice is made without care for the outcome.
    pub daring: usize,
    /// Keeps to the fragment on which the checker is exact.
    pub is_exact: bool,
    pub is_query: bool,
    pub locals: Locals,
    pub accesses: Vec<Access>,
    /// All the scopes around this point, as one form.
    pub scope: String,
    pub anchor: Anchor,
    pub depth: usize,
    /// The recursive calls that are still to be placed, with what each writes.
    pub pending_calls: Vec<Indexed>,
    /// The scopes that recursive calls were placed in.
    pub recursion_scopes: Vec<String>,
    /// The uses of runnables that have been made.
    pub used: Vec<String>,
    forms: Vec<String>,
    variables: usize,
}

impl<'a> Context<'a> {
    pub fn new(dice: &'a mut Dice, features: &'a [Feature], helpers: &'a [Helper], daring: usize) -> Context<'a> {
        Context {
            dice,
            features,
            helpers,
            daring,
            is_exact: false,
            is_query: false,
            locals: Locals::default(),
            accesses: Vec::new(),
            scope: HOLE.to_owned(),
            anchor: Anchor::Function,
            depth: 0,
            pending_calls: Vec::new(),
            recursion_scopes: Vec::new(),
            used: Vec::new(),
            forms: Vec::new(),
            variables: 0,
        }
    }

    pub fn dares(&mut self) -> bool {
        self.dice.percent(self.daring)
    }

    /// Whether it may use `lazy` and `query fn`.
    pub fn shares(&self) -> bool {
        self.features.iter().any(|feature| matches!(feature, Feature::Lazies | Feature::Queries | Feature::Keys))
    }

    /// Whether to get an annotation wrong.
    pub fn slips(&mut self) -> bool {
        !self.is_exact && self.dice.percent(self.daring / 3)
    }

    pub fn variable(&mut self, stem: &str) -> String {
        self.variables += 1;
        format!("{stem}{}", self.variables)
    }

    /// A tag that is not in use yet or, when daring, a form that may be.
    pub fn form(&mut self) -> String {
        let form = match (self.dares(), self.dice.pick_recent(&self.forms)) {
            (true, Some(earlier)) if self.dice.percent(65) => return earlier,
            (true, _) => self.dice.pick(&RISKY_FORMS).to_owned(),
            (false, _) => format!("@{}.{HOLE}", char::from(TAGS[self.forms.len() % TAGS.len()])),
        };
        self.forms.push(form.clone());
        form
    }

    /// Generates two branches. Only one runs, so the second starts again from the same tags.
    pub fn alternatives(
        &mut self,
        first: impl FnOnce(&mut Self) -> String,
        second: impl FnOnce(&mut Self) -> String,
    ) -> (String, String) {
        let before = self.forms.clone();
        let first = first(self);
        let after_first = std::mem::replace(&mut self.forms, before);
        let second = second(self);
        if after_first.len() > self.forms.len() {
            self.forms = after_first;
        }
        (first, second)
    }

    /// A name to build others from.
    pub fn base(&mut self) -> Indexed {
        let wants_literal = self.dares() && self.dice.percent(25);
        self.dice.pick_recent(&self.locals.names).filter(|_| !wants_literal).unwrap_or_else(|| self.literal())
    }

    pub fn literal(&mut self) -> Indexed {
        let literal = self.dice.pick(&["@a", "@a", "@b", "@a.@a", "@b.@a", "@a.@b"]);
        Indexed::single(literal, literal)
    }

    pub fn name(&mut self) -> Indexed {
        let form = self.form();
        self.base().within(&form)
    }

    pub fn number(&mut self) -> String {
        self.dice.pick_recent(&self.locals.numbers).unwrap_or_else(|| "1".to_owned())
    }

    /// An access of `set` in the current scope.
    pub fn scoped(&self, mode: Mode, set: &str) -> Access {
        Access { mode, set: fill(&self.scope, set), anchor: self.anchor }
    }

    pub fn write(&mut self, set: &str) {
        self.accesses.push(self.scoped(Mode::Write, set));
    }

    /// Generates code that does not run now, and gives what it would do.
    pub fn suspended(&mut self, generate: impl FnOnce(&mut Self) -> String) -> (String, Vec<Access>) {
        let outer = std::mem::take(&mut self.accesses);
        (generate(self), std::mem::replace(&mut self.accesses, outer))
    }

    /// The set that an annotation claims for a value that lies in `actual`.
    pub fn claimed(&mut self, actual: &str) -> String {
        match (self.slips(), self.dice.percent(50)) {
            (true, _) => self.base().set,
            (false, true) => union([&actual.to_owned(), &self.base().set], "|"),
            (false, false) => actual.to_owned(),
        }
    }

    /// The sets that a signature's `writes` lists for these accesses.
    pub fn declared(&mut self, sets: Vec<String>) -> Vec<String> {
        if self.dice.percent(20) { self.annotated(sets) } else { sets }
    }

    /// The same for other clauses. They are rarer, so they leave a set out more often.
    pub fn annotated(&mut self, mut sets: Vec<String>) -> Vec<String> {
        if !sets.is_empty() && !self.is_exact && self.dares() {
            sets.remove(self.dice.below(sets.len()));
        }
        sets
    }
}

pub fn sets_of(accesses: &[Access], mode: Mode, set: impl Fn(&Access) -> String) -> Vec<String> {
    accesses.iter().filter(|access| access.mode == mode).map(set).collect()
}

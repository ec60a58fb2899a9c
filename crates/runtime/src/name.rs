//! Names, name functions and scopes at run time.

use std::cell::RefCell;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::rc::{Rc, Weak};

use fungi_index::{Atom, Index, Term};
use rustc_hash::FxHashMap;

use crate::deeper;
use crate::value::hash::{combine, hash_text, mix};

/// A name. Equal names are one allocation, so comparing them takes no time at any depth.
#[derive(Clone)]
pub struct Name(Rc<Node>);

struct Node {
    form: Form,
    hash: u64,
}

enum Form {
    Atom(Atom),
    Pair(Name, Name),
}

#[derive(PartialEq, Eq, Hash)]
enum Key {
    Atom(Atom),
    Pair(*const Node, *const Node),
}

thread_local! {
    /// The names that exist. Each leaves when it is dropped, so fresh names cost no memory for long.
    static NAMES: RefCell<FxHashMap<Key, Weak<Node>>> = RefCell::default();
}

impl Form {
    fn key(&self) -> Key {
        match self {
            Form::Atom(atom) => Key::Atom(atom.clone()),
            Form::Pair(left, right) => Key::Pair(Rc::as_ptr(&left.0), Rc::as_ptr(&right.0)),
        }
    }

    fn hash(&self) -> u64 {
        match self {
            Form::Atom(Atom::Leaf) => hash_text("leaf"),
            Form::Atom(Atom::Numeral(number)) => combine(hash_text("@"), mix(*number)),
            Form::Atom(Atom::Symbol(text)) => combine(hash_text("@"), hash_text(text)),
            Form::Pair(left, right) => combine(left.0.hash, right.0.hash),
        }
    }
}

impl Name {
    fn interned(form: Form) -> Name {
        let key = form.key();
        if let Some(node) = NAMES.with_borrow(|names| names.get(&key).and_then(Weak::upgrade)) {
            return Name(node);
        }
        let node = Rc::new(Node { hash: form.hash(), form });
        NAMES.with_borrow_mut(|names| names.insert(key, Rc::downgrade(&node)));
        Name(node)
    }

    /// How many exist on this thread, counting the parts of pairs.
    pub(crate) fn count() -> usize {
        NAMES.with_borrow(FxHashMap::len)
    }

    pub fn atom(atom: Atom) -> Name {
        Name::interned(Form::Atom(atom))
    }

    pub fn pair(left: Name, right: Name) -> Name {
        Name::interned(Form::Pair(left, right))
    }

    pub fn as_atom(&self) -> Option<&Atom> {
        if let Form::Atom(atom) = &self.0.form { Some(atom) } else { None }
    }

    pub fn halves(&self) -> Option<(&Name, &Name)> {
        if let Form::Pair(left, right) = &self.0.form { Some((left, right)) } else { None }
    }

    /// The same on every run and machine.
    pub(crate) fn stable_hash(&self) -> u64 {
        self.0.hash
    }

    /// The name that an index of atoms and pairs stands for.
    pub fn of_index(index: &Index) -> Option<Name> {
        Template::of_body(index).filter(|template| !template.uses_argument()).map(|template| template.apply(&[]))
    }

    /// As an index, unless it is too large for one.
    pub fn to_index(&self) -> Option<Index> {
        fn convert(name: &Name, depth: u32, budget: &mut u32) -> Option<Index> {
            *budget = budget.checked_sub(1).filter(|_| depth < fungi_index::MAX_DEPTH / 2)?;
            deeper(|| match &name.0.form {
                Form::Atom(atom) => Some(Index::atom(atom.clone())),
                Form::Pair(a, b) => Some(Index::bin(convert(a, depth + 1, budget)?, convert(b, depth + 1, budget)?)),
            })
        }
        convert(self, 0, &mut { fungi_index::MAX_SIZE })
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        // The table is gone if the thread is ending.
        let _ = NAMES.try_with(|names| names.borrow_mut().remove(&self.form.key()));
        let form = std::mem::replace(&mut self.form, Form::Atom(Atom::Leaf));
        deeper(|| drop(form));
    }
}

impl PartialEq for Name {
    fn eq(&self, other: &Name) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Name {}

impl Hash for Name {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        deeper(|| match &self.0.form {
            Form::Atom(atom) => write!(f, "{atom}"),
            Form::Pair(left, right) if left.halves().is_some() => write!(f, "({left}).{right}"),
            Form::Pair(left, right) => write!(f, "{left}.{right}"),
        })
    }
}

impl fmt::Debug for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// A name with holes: the normal form of a function from names to a name.
#[derive(Debug, PartialEq, Eq)]
pub enum Template {
    Constant(Name),
    /// Counted from the last argument.
    Argument(usize),
    Pair(Box<Template>, Box<Template>),
}

impl Template {
    /// Fails if the function is too large, or has free variables.
    pub fn of(function: &Index) -> Option<Template> {
        let mut body = crate::on_index_stack(|| function.expand()).ok()?;
        while let Term::Lambda(_, inner) = body.term() {
            body = inner.clone();
        }
        Template::of_body(&body)
    }

    fn of_body(body: &Index) -> Option<Template> {
        deeper(|| match body.term() {
            Term::Atom(atom) => Some(Template::Constant(Name::atom(atom.clone()))),
            Term::Bound(level, _) => Some(Template::Argument(*level as usize)),
            Term::Bin(left, right) => Some(match (Template::of_body(left)?, Template::of_body(right)?) {
                (Template::Constant(left), Template::Constant(right)) => Template::Constant(Name::pair(left, right)),
                (left, right) => Template::Pair(Box::new(left), Box::new(right)),
            }),
            _ => None,
        })
    }

    pub fn apply(&self, args: &[Name]) -> Name {
        match self {
            Template::Constant(name) => name.clone(),
            Template::Argument(level) => args[args.len() - 1 - level].clone(),
            Template::Pair(left, right) => deeper(|| Name::pair(left.apply(args), right.apply(args))),
        }
    }

    pub fn uses_argument(&self) -> bool {
        !matches!(self, Template::Constant(_))
    }

    /// A function of one name, as an index.
    pub fn to_index(&self) -> Option<Index> {
        fn body(template: &Template, argument: &Index) -> Option<Index> {
            deeper(|| match template {
                Template::Constant(name) => name.to_index(),
                Template::Argument(_) => Some(argument.clone()),
                Template::Pair(left, right) => Some(Index::bin(body(left, argument)?, body(right, argument)?)),
            })
        }
        let var = fungi_index::Var::fresh("x", fungi_index::Sort::Nm);
        Some(Index::lambda(&var, &body(self, &var.index())?))
    }
}

/// The function `here`: the scopes that have been entered, innermost first.
#[derive(Clone, Default)]
pub struct Scope(Option<Rc<ScopeLink>>);

struct ScopeLink {
    step: ScopeStep,
    outer: Scope,
    depth: u32,
}

#[derive(PartialEq)]
pub enum ScopeStep {
    Prefix(Name),
    Function(Rc<Template>),
}

impl Scope {
    pub fn enter(&mut self, step: ScopeStep) {
        *self = Scope(Some(Rc::new(ScopeLink { step, depth: self.depth() + 1, outer: std::mem::take(self) })));
    }

    pub fn depth(&self) -> u32 {
        self.0.as_ref().map_or(0, |link| link.depth)
    }

    pub fn leave(&mut self) {
        *self = self.0.as_ref().map(|link| link.outer.clone()).unwrap_or_default();
    }

    pub fn apply(&self, name: Name) -> Name {
        std::iter::successors(self.0.as_deref(), |link| link.outer.0.as_deref()).fold(name, |name, link| {
            match &link.step {
                ScopeStep::Prefix(prefix) => Name::pair(prefix.clone(), name),
                ScopeStep::Function(function) => function.apply(&[name]),
            }
        })
    }
}

impl PartialEq for Scope {
    fn eq(&self, other: &Scope) -> bool {
        let (mut mine, mut theirs) = (self, other);
        loop {
            match (&mine.0, &theirs.0) {
                (Some(a), Some(b)) if Rc::ptr_eq(a, b) => return true,
                (Some(a), Some(b)) if a.step == b.step => (mine, theirs) = (&a.outer, &b.outer),
                (a, b) => return a.is_none() && b.is_none(),
            }
        }
    }
}

impl Drop for ScopeLink {
    fn drop(&mut self) {
        let outer = std::mem::take(&mut self.outer);
        deeper(|| drop(outer));
    }
}

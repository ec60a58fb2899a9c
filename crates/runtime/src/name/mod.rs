//! Names, name functions and scopes at run time.

mod label;
mod scope;
mod template;

use std::cell::RefCell;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::rc::{Rc, Weak};

use fungi_index::{Atom, Index};
use hashbrown::HashTable;

pub use label::Label;
pub use scope::{Scope, ScopeStep};
pub use template::Template;

use crate::deeper;
use crate::value::hash::{combine, hash_text, mix};
use crate::value::{Closure, Digest, memory};

/// A name. Equal names are one allocation, so comparing them takes no time at any depth.
#[derive(Clone)]
pub struct Name(Rc<Node>);

struct Node {
    form: Form,
    /// `spaces` is zero exactly if a program can write the name.
    digest: Digest,
}

#[derive(PartialEq)]
enum Form {
    Atom(Atom),
    Pair(Name, Name),
    /// The prefix of all that a query call allocates. No value is such a name.
    Call(Call),
    /// Stands for a query call in messages and statistics. It is not in the table, and equals only itself.
    Label(Call),
}

/// A query's body with its arguments, which have been digested.
struct Call(Rc<Closure>);

impl PartialEq for Call {
    fn eq(&self, other: &Call) -> bool {
        self.0.is_call_of(&other.0.code, &other.0.captures)
    }
}

/// About what a name takes, with its entry in the table.
const NAME_BYTES: usize = 80;

thread_local! {
    /// The names that exist. Each leaves when it is dropped, so fresh names cost no memory for long.
    static NAMES: RefCell<HashTable<Weak<Node>>> = const { RefCell::new(HashTable::new()) };
}

impl Form {
    #[inline]
    fn digest(&self) -> Digest {
        match self {
            Form::Atom(Atom::Leaf) => Digest::of(const { hash_text("leaf") }),
            Form::Atom(Atom::Numeral(number)) => Digest::of(combine(const { hash_text("@") }, mix(*number))),
            Form::Atom(Atom::Symbol(text)) => Digest::of(combine(const { hash_text("@") }, hash_text(text))),
            Form::Pair(left, right) => left.0.digest.then(right.0.digest),
            Form::Call(call) | Form::Label(call) => call.0.digest(),
        }
    }
}

impl Name {
    fn interned(form: Form) -> Name {
        let digest = form.digest();
        let hash = digest.for_table();
        // A `form` that is not needed has parts that the name that was found or the caller holds, so dropping it frees none.
        NAMES.with_borrow_mut(|names| {
            let is_it = |node: &Rc<Node>| node.digest == digest && node.form == form;
            if let Some(node) = names.iter_hash(hash).filter_map(Weak::upgrade).find(is_it) {
                return Name(node);
            }
            let node = Rc::new(Node { digest, form });
            names.insert_unique(hash, Rc::downgrade(&node), |entry| {
                entry.upgrade().map_or(0, |node| node.digest.for_table())
            });
            memory::charge(NAME_BYTES);
            Name(node)
        })
    }

    /// How many exist on this thread, counting the parts of pairs.
    pub(crate) fn count() -> usize {
        NAMES.with_borrow(HashTable::len)
    }

    pub fn atom(atom: Atom) -> Name {
        Name::interned(Form::Atom(atom))
    }

    pub fn pair(left: Name, right: Name) -> Name {
        Name::interned(Form::Pair(left, right))
    }

    /// The private scope of a query call.
    pub(crate) fn call(call: &Rc<Closure>) -> Name {
        Name::interned(Form::Call(Call(call.clone())))
    }

    /// Cheaper than [`Name::call`], for a call that may never allocate.
    pub(crate) fn label(call: Rc<Closure>, digest: Digest) -> Name {
        Name(Rc::new(Node { form: Form::Label(Call(call)), digest }))
    }

    pub fn is_call(&self) -> bool {
        matches!(self.0.form, Form::Call(_) | Form::Label(_))
    }

    /// Whether it is a query call or lies in the scope of one, so that no program can write it.
    pub fn is_private(&self) -> bool {
        self.0.digest.spaces != 0
    }

    #[inline]
    pub(crate) fn digest(&self) -> Digest {
        self.0.digest
    }

    pub fn as_atom(&self) -> Option<&Atom> {
        if let Form::Atom(atom) = &self.0.form { Some(atom) } else { None }
    }

    pub fn halves(&self) -> Option<(&Name, &Name)> {
        if let Form::Pair(left, right) = &self.0.form { Some((left, right)) } else { None }
    }

    /// The same on every run and machine.
    pub(crate) fn stable_hash(&self) -> u64 {
        self.0.digest.stable
    }

    /// The name that an index of atoms and pairs stands for.
    pub fn of_index(index: &Index) -> Option<Name> {
        Template::of_body(index).filter(|template| !template.uses_argument()).map(|template| template.apply(&[]))
    }

    /// As an index, unless it is too large for one, or private.
    pub fn to_index(&self) -> Option<Index> {
        fn convert(name: &Name, depth: u32, budget: &mut u32) -> Option<Index> {
            *budget = budget.checked_sub(1).filter(|_| depth < fungi_index::MAX_DEPTH / 2)?;
            deeper(|| match &name.0.form {
                Form::Atom(atom) => Some(Index::atom(atom.clone())),
                Form::Pair(a, b) => Some(Index::bin(convert(a, depth + 1, budget)?, convert(b, depth + 1, budget)?)),
                Form::Call(_) | Form::Label(_) => None,
            })
        }
        convert(self, 0, &mut { fungi_index::MAX_SIZE })
    }
}

impl Node {
    fn take_halves(&mut self) -> Option<[Name; 2]> {
        if !matches!(self.form, Form::Pair(..)) {
            return None;
        }
        let Form::Pair(left, right) = std::mem::replace(&mut self.form, Form::Atom(Atom::Leaf)) else { return None };
        Some([left, right])
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        if let Form::Label(_) = self.form {
            return;
        }
        memory::refund(NAME_BYTES);
        // The table is gone if the thread is ending.
        let _ = NAMES.try_with(|names| {
            // Names leave one at a time, so no other entry is dead.
            let is_mine = |entry: &Weak<Node>| entry.strong_count() == 0;
            names.borrow_mut().find_entry(self.digest.for_table(), is_mine).map(|entry| drop(entry.remove())).is_ok()
        });
        if let Form::Call(_) = self.form {
            // An argument may point into another call, and so on to any depth.
            return deeper(|| self.form = Form::Atom(Atom::Leaf));
        }
        // Each node that goes with this one is emptied first, so that its own drop does not recurse.
        let (mut next, mut pending) = (self.take_halves(), Vec::new());
        while let Some(halves) = next.take().or_else(|| pending.pop()) {
            for half in halves {
                if let Some(halves) = Rc::into_inner(half.0).and_then(|mut node| node.take_halves()) {
                    pending.extend(next.replace(halves));
                }
            }
        }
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
        state.write_u64(self.0.digest.for_table());
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // The right halves that are still to come, each with what goes before it.
        let (mut name, mut pending) = (self, Vec::new());
        loop {
            match &name.0.form {
                Form::Pair(left, right) => {
                    let (opening, separator) = if left.halves().is_some() { ("(", ").") } else { ("", ".") };
                    f.write_str(opening)?;
                    pending.push((separator, right));
                    name = left;
                    continue;
                }
                Form::Atom(atom) => write!(f, "{atom}")?,
                Form::Call(call) | Form::Label(call) => call.0.write_call(f)?,
            }
            let Some((separator, right)) = pending.pop() else { return Ok(()) };
            f.write_str(separator)?;
            name = right;
        }
    }
}

impl fmt::Debug for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

//! Names and applications of unknown functions as query terms.

use std::sync::LazyLock;

use fungi_index::{Index, Sort, Term, Var};

use super::{Encoder, Polarity, Purpose, Task};
use crate::GiveUp;
use crate::smt::{FALSE, Meaning, Node, NodeId, Origin, Range, TRUE};
use crate::star::occurs_under_pairs;
use crate::walk::{Spine, call, flatten, fresh_index};

/// The selectors, as functions that can stand in an index. On an atom their result is arbitrary.
static LEFT: LazyLock<Index> = LazyLock::new(|| Var::fresh("left", Sort::name_function()).index());
static RIGHT: LazyLock<Index> = LazyLock::new(|| Var::fresh("right", Sort::name_function()).index());

/// The two halves that a name has if it is a pair; `None` if it cannot be one.
pub fn halves(name: &Index) -> Option<(Index, Index)> {
    match name.term() {
        Term::Atom(_) => None,
        Term::Bin(left, right) => Some((left.clone(), right.clone())),
        _ => Some((Index::apply(LEFT.clone(), name.clone()), Index::apply(RIGHT.clone(), name.clone()))),
    }
}

/// Testers and selectors let Z3 propagate without guessing a constructor, but for a large pair one
/// equation is cheaper.
fn takes_apart(pair: &Index, other: &Term) -> bool {
    const MAX_SIZE_TO_TAKE_APART: u32 = 24;
    pair.size() <= MAX_SIZE_TO_TAKE_APART || matches!(other, Term::Atom(_) | Term::Bin(..))
}

impl Encoder {
    /// The age of a name, which it gets when it is first asked for.
    pub(super) fn age(&mut self, name: &Index) -> u32 {
        if matches!(name.term(), Term::Atom(_)) {
            return 0;
        }
        if let Some(age) = self.ages.get(name) {
            return *age;
        }
        self.ages.insert(name.clone(), self.generation);
        for part in name.term().children().filter(|part| part.is_name()) {
            self.age(part);
        }
        self.generation
    }

    pub(super) fn term(&mut self, name: &Index) -> Result<NodeId, GiveUp> {
        if let Some(term) = self.terms.get(name) {
            return Ok(*term);
        }
        self.spend(1)?;
        let node = match name.term() {
            _ if name.is_too_large() => return Err(GiveUp::TooLarge),
            Term::Atom(atom) => return Ok(self.query.atom(atom)),
            Term::Bin(left, right) => Node::Bin(self.term(left)?, self.term(right)?),
            Term::Apply(function, pair) if *function == *LEFT => Node::Left(self.term(pair)?),
            Term::Apply(function, pair) if *function == *RIGHT => Node::Right(self.term(pair)?),
            _ => {
                let (meaning, arguments) = self.application(name)?;
                Node::Apply(self.query.symbol(meaning, arguments.len(), Range::Name), arguments)
            }
        };
        let term = self.query.add(node);
        self.terms.insert(name.clone(), term);
        if let Term::Apply(function, argument) = name.term()
            && let Some((inverse, position)) = self.inverses.get(function).cloned()
        {
            let undone = self.query.apply(Meaning::Unknown(inverse, Vec::new()), vec![term], Range::Name);
            let original = self.term(argument)?;
            let law = self.query.equal(undone, original);
            self.query.assert(law, Origin::Hypothesis { position, at: vec![argument.clone()] });
        }
        Ok(term)
    }

    /// The symbol and arguments of a variable under applications and projections.
    pub(super) fn application(&mut self, index: &Index) -> Result<(Meaning, Vec<NodeId>), GiveUp> {
        // Anything else is a redex that expansion missed, about which nothing may be concluded.
        let Spine { head, path, arguments } = Spine::of(index).ok_or(GiveUp::Incomplete)?;
        let terms = arguments.iter().map(|argument| self.argument(argument)).collect::<Result<_, _>>()?;
        if !arguments.is_empty() {
            self.record_call((head.clone(), path.clone()), arguments)?;
        }
        Ok((Meaning::Unknown(head, path), terms))
    }

    fn argument(&mut self, argument: &Index) -> Result<NodeId, GiveUp> {
        if argument.is_name() {
            return self.term(argument);
        }
        Ok(self.query.apply(Meaning::Code(argument.clone()), Vec::new(), Range::Name))
    }

    fn record_call(&mut self, function: (Var, Vec<bool>), arguments: Vec<Index>) -> Result<(), GiveUp> {
        let generation = self.generation;
        let age = arguments.iter().map(|argument| if argument.is_name() { self.age(argument) } else { generation });
        let age = age.max().unwrap_or(generation);
        let earlier = self.calls.entry(function).or_default();
        if earlier.contains_key(&arguments) {
            return Ok(());
        }
        let before = self.tasks.len();
        for (position, argument) in arguments.iter().enumerate() {
            if !argument.is_name() && generation < self.fuel {
                let others = earlier.keys().map(|call| &call[position]).filter(|other| *other != argument);
                self.tasks.extend(others.map(|other| (Task::Compare(other.clone(), argument.clone()), generation + 1)));
            }
        }
        earlier.insert(arguments, age);
        self.spend(self.tasks.len() - before)
    }

    /// Gives congruence for arguments that are sets or functions.
    pub(super) fn compare(&mut self, a: &Index, b: &Index) -> Result<(), GiveUp> {
        let (code_a, code_b) = (self.argument(a)?, self.argument(b)?);
        let cases = [self.query.equal(code_a, code_b), self.differ(a, b)?];
        let law = self.query.or(cases);
        self.query.assert(law, Origin::Extensionality(a.clone(), b.clone()));
        Ok(())
    }

    /// Holds, for some choice of its fresh constants, if two indices differ.
    fn differ(&mut self, a: &Index, b: &Index) -> Result<NodeId, GiveUp> {
        let mut cases = Vec::new();
        match a.sort() {
            _ if a == b => {}
            Sort::Nm => {
                let same = self.equal(a, b)?;
                cases.push(self.query.not(same));
            }
            Sort::NmSet => {
                let witness = Var::fresh("difference", Sort::Nm).index();
                for (inside, outside) in [(a, b), (b, a)] {
                    let also = self.member(&witness, outside, Polarity::Fails)?;
                    let both = [self.member(&witness, inside, Polarity::Holds)?, self.query.not(also)];
                    cases.push(self.query.and(both));
                }
            }
            Sort::Fn(domain, _) => {
                let witness = fresh_index("difference", domain, &mut Vec::new());
                cases.push(self.differ(&call(a, witness.clone())?, &call(b, witness)?)?);
            }
            Sort::Unit | Sort::Pair(..) => {
                let (mut left, mut right) = (Vec::new(), Vec::new());
                flatten(a, &mut left);
                flatten(b, &mut right);
                for (a, b) in left.iter().zip(&right) {
                    cases.push(self.differ(a, b)?);
                }
            }
        }
        Ok(self.query.or(cases))
    }

    /// Holds exactly when two names are equal.
    pub(super) fn equal(&mut self, a: &Index, b: &Index) -> Result<NodeId, GiveUp> {
        self.spend(1)?;
        if self.purpose == Purpose::Audit && !self.is_negated {
            let (a, b) = (self.term(a)?, self.term(b)?);
            return Ok(self.query.add(Node::Equal(a, b)));
        }
        match (a.term(), b.term()) {
            _ if a == b => Ok(TRUE),
            (Term::Atom(_), Term::Atom(_)) => Ok(FALSE),
            (Term::Var(var), Term::Bin(..)) if occurs_under_pairs(b, var) => Ok(FALSE),
            (Term::Bin(..), Term::Var(var)) if occurs_under_pairs(a, var) => Ok(FALSE),
            (Term::Bin(left, right), other) if takes_apart(a, other) => self.is_pair_of(b, left, right),
            (other, Term::Bin(left, right)) if takes_apart(b, other) => self.is_pair_of(a, left, right),
            (Term::Apply(f, x), Term::Apply(g, y)) if f == g && self.inverses.contains_key(f) => self.equal(x, y),
            _ => {
                let (a, b) = (self.term(a)?, self.term(b)?);
                Ok(self.query.equal(a, b))
            }
        }
    }

    fn is_pair_of(&mut self, name: &Index, left: &Index, right: &Index) -> Result<NodeId, GiveUp> {
        let Some((first, second)) = halves(name) else { return Ok(FALSE) };
        let is_pair = if matches!(name.term(), Term::Bin(..)) {
            TRUE
        } else {
            let term = self.term(name)?;
            self.query.add(Node::IsBin(term))
        };
        let parts = [is_pair, self.equal(&first, left)?, self.equal(&second, right)?];
        Ok(self.query.and(parts))
    }
}

//! Turns the propositions of one constructor, function or `exists` into duties for its variables.

use fungi_frontend::core::{Binder, Binders};
use fungi_index::{Index, Prop, Var};
use rustc_hash::FxHashMap;

use super::claims::{Column, Table};
use super::duties::{Destination, Duties, Duty, Tags};
use super::{Tracked, Untracked};
use crate::name::Name;

/// The most parts of one set, and the most inclusions that one name may pass through.
const MAX_PIECES: usize = 64;
const MAX_INCLUSIONS: usize = 64;

/// The duties of each variable in scope.
pub type Variables = Vec<(Var, Duties)>;

pub struct Flow<'a> {
    /// Bound further out, so their duties are settled.
    outer: &'a Variables,
    own: Vec<Variable>,
    /// Sets without variables that are included in others.
    constants: Vec<(Index, Target)>,
    /// Propositions without variables, which the caller must check.
    pub closed: Vec<Prop>,
    /// The table for the next `^` that needs a new one.
    pub next_table: Table,
    pieces: &'a mut Pieces,
}

struct Variable {
    var: Var,
    /// Where its names go, under these tags.
    targets: Vec<(Tags, Target)>,
}

#[derive(Clone)]
enum Target {
    Duties(Duties),
    /// The pieces of the larger side of an inclusion.
    Set(Vec<Index>),
}

/// Sets as unions of simple parts. Finding them is slow, and the same few come up again and again.
#[derive(Default)]
pub struct Pieces(FxHashMap<Index, Option<Vec<Index>>>);

impl Pieces {
    fn of(&mut self, index: &Index) -> Tracked<Vec<Index>> {
        if !index.is_set() && !index.is_name() {
            return Err(Untracked);
        }
        let find = || crate::on_index_stack(|| index.clone().into_set().pieces(MAX_PIECES));
        self.0.entry(index.clone()).or_insert_with(find).clone().ok_or(Untracked)
    }

    /// The duties of a name in `set`, whose variables are all settled.
    pub fn duties(&mut self, set: &Index, variables: &Variables) -> Tracked<Duties> {
        duties_in(&self.of(set)?, |var| settled(variables, var))
    }
}

fn settled(variables: &Variables, var: &Var) -> Tracked<Duties> {
    variables.iter().rev().find(|(other, _)| other == var).map(|(_, duties)| duties.clone()).ok_or(Untracked)
}

fn duties_in(pieces: &[Index], mut duties_of: impl FnMut(&Var) -> Tracked<Duties>) -> Tracked<Duties> {
    let mut destinations = Vec::new();
    for piece in pieces {
        if piece.has_vars() {
            let (tags, var) = Tags::around_variable(piece)?;
            // A name variable stands for one name, so it cannot take in others.
            let duties = if var.index().is_set() { duties_of(var)? } else { return Err(Untracked) };
            destinations.push(Destination::Variable(tags, duties));
        } else {
            destinations.push(Destination::Fixed(piece.clone()));
        }
    }
    // A variable without tags takes any name, so it comes last.
    destinations.sort_by_key(|destination| match destination {
        Destination::Fixed(_) => 0,
        Destination::Variable(tags, _) => 1 + u8::from(tags.is_empty()),
    });
    Duties::joining(destinations)
}

impl<'a> Flow<'a> {
    pub fn new(binders: &Binders, outer: &'a Variables, next_table: Table, pieces: &'a mut Pieces) -> Flow<'a> {
        let own = binders.vars.iter().filter_map(|binder| match binder {
            Binder::Index(var) => Some(Variable { var: var.clone(), targets: Vec::new() }),
            Binder::Type(_) => None,
        });
        Flow { outer, own: own.collect(), constants: Vec::new(), closed: Vec::new(), next_table, pieces }
    }

    /// Gives each name in `set` these duties.
    pub fn impose(&mut self, set: &Index, duties: &Duties) -> Tracked<()> {
        if duties.is_empty() {
            return Ok(());
        }
        self.pieces.of(set)?.iter().try_for_each(|piece| self.send(piece, Target::Duties(duties.clone())))
    }

    /// `is_recursive` says that the same propositions may come up again inside the value.
    pub fn require(&mut self, props: &[Prop], is_recursive: bool) -> Tracked<()> {
        let mut apart = Vec::new();
        for prop in props {
            match prop {
                _ if prop.vars().is_empty() => self.closed.push(prop.clone()),
                Prop::Subset(small, large) => {
                    let target = Target::Set(self.pieces.of(large)?);
                    self.pieces.of(small)?.iter().try_for_each(|piece| self.send(piece, target.clone()))?;
                }
                Prop::Apart(operands) => apart.push(operands),
                _ => return Err(Untracked),
            }
        }
        // These come last, since they look at where the inclusions send each variable.
        apart.into_iter().try_for_each(|operands| self.keep_apart(operands, is_recursive))
    }

    fn send(&mut self, piece: &Index, target: Target) -> Tracked<()> {
        if !piece.has_vars() {
            self.constants.push((piece.clone(), target));
            return Ok(());
        }
        let (tags, var) = Tags::around_variable(piece)?;
        self.own.iter_mut().find(|own| own.var == *var).ok_or(Untracked)?.targets.push((tags, target));
        Ok(())
    }

    fn keep_apart(&mut self, operands: &[Index], is_recursive: bool) -> Tracked<()> {
        let (mut open, mut fixed) = (Vec::new(), Vec::new());
        for (position, operand) in operands.iter().enumerate() {
            for piece in self.pieces.of(operand)? {
                if piece.has_vars() { &mut open } else { &mut fixed }.push((position, piece));
            }
        }
        for (position, set) in &fixed {
            let avoid = Target::Duties(Duties::new([Duty::Avoid(set.clone())])?);
            let mut others = open.iter().filter(|(other, _)| other != position);
            others.try_for_each(|(_, piece)| self.send(piece, avoid.clone()))?;
            let later = fixed.iter().filter(|(other, _)| other > position);
            self.closed.extend(later.map(|(_, other)| Prop::apart(set.clone(), other.clone())));
        }
        if open.iter().all(|(position, _)| *position == open[0].0) {
            return Ok(());
        }
        if is_recursive {
            return self.make_unique(&Vec::from_iter(open.into_iter().map(|(_, piece)| piece)));
        }
        let (table, operands) = (self.new_table(), u8::try_from(operands.len()).map_err(|_| Untracked)?);
        open.iter().try_for_each(|(position, piece)| {
            self.claim(piece, Column::Operand { table, position: *position as u8, operands })
        })
    }

    /// Has every name in `pieces` claimed in one table. That is more than apartness asks, but it
    /// lets the table of the value around this one serve here too.
    fn make_unique(&mut self, pieces: &[Index]) -> Tracked<()> {
        let variables = pieces.iter().map(Tags::around_variable).collect::<Tracked<Vec<_>>>()?;
        let mut columns = Vec::new();
        for (position, (tags, var)) in variables.iter().enumerate() {
            let (duties, passed) = self.trace(var)?;
            // A claim that one piece makes by way of another would stand for both, and hide a conflict.
            let mut others = variables.iter().enumerate().filter(|(other, _)| *other != position);
            let is_own = tags.is_empty() && !others.any(|(_, (_, other))| passed.contains(other));
            columns.push(Vec::from_iter(duties.unique_columns().filter(|_| is_own)));
        }
        let column = columns.iter().flatten().next().copied().unwrap_or_else(|| Column::Unique(self.new_table()));
        let mut lacking = pieces.iter().zip(&columns).filter(|(_, made)| !made.contains(&column));
        lacking.try_for_each(|(piece, _)| self.claim(piece, column))
    }

    fn claim(&mut self, piece: &Index, column: Column) -> Tracked<()> {
        self.send(piece, Target::Duties(Duties::new([Duty::Claim(column)])?))
    }

    fn new_table(&mut self) -> Table {
        let table = self.next_table;
        self.next_table.number += 1;
        table
    }

    /// A variable's duties, and the variables that its names pass through, itself included.
    fn trace(&self, var: &Var) -> Tracked<(Duties, Vec<Var>)> {
        let mut passed = Vec::new();
        Ok((self.duties_of(var, &mut passed)?, passed))
    }

    fn duties_of(&self, var: &Var, passed: &mut Vec<Var>) -> Tracked<Duties> {
        // This also ends a circle of inclusions.
        if passed.len() == MAX_INCLUSIONS {
            return Err(Untracked);
        }
        passed.push(var.clone());
        let Some(own) = self.own.iter().find(|own| own.var == *var) else { return settled(self.outer, var) };
        let mut all = Vec::new();
        for (tags, target) in &own.targets {
            all.extend(self.duties_at(target, passed)?.under(tags));
        }
        Duties::new(all)
    }

    fn duties_at(&self, target: &Target, passed: &mut Vec<Var>) -> Tracked<Duties> {
        match target {
            Target::Duties(duties) => Ok(duties.clone()),
            Target::Set(pieces) => duties_in(pieces, |var| self.duties_of(var, passed)),
        }
    }

    /// The variables in scope under the binders.
    pub fn variables(&self) -> Tracked<Variables> {
        let own = self.own.iter().map(|own| Ok((own.var.clone(), self.trace(&own.var)?.0)));
        self.outer.iter().cloned().map(Ok).chain(own).collect()
    }

    /// The names that every value has by its type alone, with their duties.
    pub fn constants(&self) -> Tracked<Vec<(Name, Duties)>> {
        let mut constants = Vec::new();
        for (set, target) in &self.constants {
            let duties = self.duties_at(target, &mut Vec::new())?;
            match set.term() {
                _ if duties.is_empty() => {}
                fungi_index::Term::Single(name) => constants.push((Name::of_index(name).ok_or(Untracked)?, duties)),
                _ => return Err(Untracked),
            }
        }
        Ok(constants)
    }
}

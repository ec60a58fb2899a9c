//! Makes values of a type's shape, with names that are likely to collide. [`super::typing`] then sifts them.

use std::rc::Rc;

use fungi_frontend::Program;
use fungi_frontend::core::{CtorId, Rewrite, Side, Type, TypeKind};
use fungi_index::Atom;
use fungi_runtime::{Constructor, Name, Pointer, Session, Tag, Value};

use super::runner::Runner;
use super::sets::symbol;
use super::typing::type_arguments;
use crate::dice::Dice;
use crate::text::tokens;

/// How many constructors deep a value grows before it takes the shortest way out.
const DEPTH: usize = 3;

const NAME_FUNCTIONS: &str = "editor fn all() -> Vec[NmFn] {
    [nmfn[fn(x) => x], nmfn[fn(x) => @a.x], nmfn[fn(x) => @b.x], nmfn[fn(x) => x.@a], nmfn[fn(x) => x.x], nmfn[fn(x) => @a]]
}";

thread_local! {
    static FUNCTIONS: Vec<Value> = match Runner::value_of(NAME_FUNCTIONS, "all") {
        Value::Vector(functions) => functions.iter().collect(),
        other => panic!("{other} is not a vector"),
    };
}

/// The atoms that a program mentions, each as often as it does.
pub fn tags(text: &str) -> Vec<Name> {
    let atom = |token: &str| match token.trim_end().strip_prefix('@') {
        Some(tag) => Some(tag.parse().map_or_else(|_| symbol(tag), |number| Name::atom(Atom::Numeral(number)))),
        None => (token.trim_end() == "leaf").then(|| Name::atom(Atom::Leaf)),
    };
    tokens(text).into_iter().filter_map(atom).chain([symbol("other")]).collect()
}

pub struct Inputs<'a> {
    program: &'a Program,
    tags: &'a [Name],
    dice: &'a mut Dice,
    names: Vec<Name>,
    /// With the types of their contents.
    cells: Vec<(Pointer, Type)>,
    cells_made: u64,
    /// The contents that an edit is replacing, which may move into a new cell.
    displaced: Option<(Value, Type)>,
}

impl<'a> Inputs<'a> {
    pub fn new(program: &'a Program, tags: &'a [Name], dice: &'a mut Dice) -> Inputs<'a> {
        Inputs { program, tags, dice, names: Vec::new(), cells: Vec::new(), cells_made: 0, displaced: None }
    }

    /// Forgets the values so far, so that no edit is spent on them.
    pub fn start_over(&mut self) {
        self.names.clear();
        self.cells.clear();
    }

    pub fn cells(&self) -> impl Iterator<Item = &Pointer> {
        self.cells.iter().map(|(cell, _)| cell)
    }

    /// Built from the program's tags and from the names so far.
    pub fn name(&mut self) -> Name {
        let tag = self.dice.pick(self.tags);
        let name = match (self.dice.pick_recent(&self.names), self.dice.below(20)) {
            (None, 0..12) | (_, 0..3) => tag,
            (None, _) => Name::pair(tag, self.dice.pick(self.tags)),
            (Some(earlier), 3..6) => earlier,
            (Some(earlier), 6..12) => Name::pair(tag, earlier),
            (Some(earlier), 12..14) => Name::pair(earlier, tag),
            (Some(earlier), 14) => Name::pair(tag, Name::pair(self.dice.pick(self.tags), earlier)),
            (Some(earlier), 15) => Name::pair(earlier, self.dice.pick(&self.names)),
            (Some(earlier), way) => match earlier.halves() {
                Some((_, right)) if way < 18 => right.clone(),
                Some((_, right)) if way == 18 => Name::pair(tag, right.clone()),
                Some((left, _)) => Name::pair(left.clone(), tag),
                None => tag,
            },
        };
        self.names.push(name.clone());
        name
    }

    /// `None` if a type holds a function or a thunk, which the editor cannot make.
    pub fn values(&mut self, session: &mut Session, types: &[Type], depth: usize) -> Option<Vec<Value>> {
        types.iter().map(|ty| self.value(session, ty, depth)).collect()
    }

    fn value(&mut self, session: &mut Session, ty: &Type, depth: usize) -> Option<Value> {
        let compound = |tag, fields: Vec<Value>| Value::compound(tag, fields.into());
        Some(match ty.kind() {
            TypeKind::Nat | TypeKind::Var(_) => Value::Nat(self.dice.below(4) as u64),
            TypeKind::Int => Value::Int(self.dice.below(4) as i64 - 1),
            TypeKind::Float => Value::float(self.dice.pick(&[0.0, -0.0, 1.5, f64::NAN])),
            TypeKind::Bool => Value::bool(self.dice.percent(50)),
            TypeKind::Str => Value::Str(self.dice.pick(&["", "a"]).into()),
            TypeKind::Nm(_) => Value::Name(self.name()),
            TypeKind::NmFn(_) => FUNCTIONS.with(|functions| self.dice.pick(functions)),
            TypeKind::Tuple(parts) => compound(Tag::Tuple, self.values(session, parts, depth)?),
            TypeKind::Sum(left, right) => {
                let (side, taken) = self.dice.pick(&[(Side::Left, left), (Side::Right, right)]);
                compound(Tag::Side(side), vec![self.value(session, taken, depth)?])
            }
            TypeKind::Vec(element) => {
                let types = vec![element.clone(); self.dice.below(3)];
                Value::Vector(self.values(session, &types, depth)?.into_iter().collect())
            }
            TypeKind::Exists(_, body) => self.value(session, body, depth)?,
            TypeKind::Ref { pointer, contents } => {
                Value::Cell(self.cell(session, pointer.is_some(), contents, depth)?)
            }
            TypeKind::Data { id, args, .. } if depth < 3 * DEPTH => {
                let ctors = &self.program.data(*id).ctors;
                let mut by_size: Vec<usize> = (0..ctors.len()).collect();
                by_size.sort_by_key(|position| ctors[*position].fields.len());
                let position = if depth < DEPTH { self.dice.pick_recent(&by_size)? } else { *by_size.first()? };
                let id = CtorId { data: *id, position: position as u32 };
                let types = type_arguments(self.program, id, args).types(&ctors[position].fields);
                compound(
                    Tag::Constructor(Rc::new(Constructor::of(self.program, id))),
                    self.values(session, &types, depth + 1)?,
                )
            }
            _ => return None,
        })
    }

    fn cell(&mut self, session: &mut Session, is_tracked: bool, ty: &Type, depth: usize) -> Option<Pointer> {
        let is_alike = |other: &Type| match (ty.kind(), other.kind()) {
            (TypeKind::Data { id, .. }, TypeKind::Data { id: other, .. }) => id == other,
            _ => false,
        };
        let alike: Vec<&Pointer> = self.cells.iter().filter(|(_, own)| is_alike(own)).map(|(cell, _)| cell).collect();
        // In a list, these two edits remove elements and insert one.
        let contents = match self.displaced.take_if(|(_, own)| is_alike(own)) {
            Some(_) if self.dice.percent(40) => return self.dice.pick_any(&alike).cloned(),
            Some((displaced, _)) if self.dice.percent(70) => displaced,
            _ => self.value(session, ty, depth)?,
        };
        let hostile = is_tracked.then(|| self.name()).and_then(|name| session.cell(name, contents.clone(), None).ok());
        self.cells_made += 1;
        let plain = || Name::pair(symbol("input"), Name::atom(Atom::Numeral(self.cells_made)));
        let cell = hostile.or_else(|| session.cell(plain(), contents, None).ok())?;
        self.cells.push((cell.clone(), ty.clone()));
        Some(cell)
    }

    /// One of the cells, and new contents for it.
    pub fn edit(&mut self, session: &mut Session) -> Option<(Pointer, Value)> {
        let (cell, ty) = self.dice.pick_any(&self.cells)?;
        self.displaced = Some((session.get(&cell, None).ok()?, ty.clone()));
        let contents = self.value(session, &ty, DEPTH - 1);
        self.displaced = None;
        Some((cell, contents?))
    }
}

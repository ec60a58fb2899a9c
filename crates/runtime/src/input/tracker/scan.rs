//! Checks the value in one place against its schema, and stops at the places below.

use std::rc::Rc;

use fungi_frontend::core::{Side, Type};
use fungi_index::Prop;

use super::claims::Table;
use super::places::{ARGUMENTS, Contents, PlaceId, Places, Subject};
use super::plain_cells::PlainCells;
use super::schema::{Layout, Schema, SchemaId, Schemas};
use super::{Tracked, Untracked};
use crate::input::{Boundary, Footprint};
use crate::store;
use crate::value::{ByAddress, Closure, Pointer, Tag, Value};

/// A shared value with more parts than this gets a place. A smaller one is checked wherever it occurs.
const MAX_COPIED_PARTS: usize = 64;

/// Each block of this many elements of a vector is a place.
const BLOCK: usize = 256;

pub struct Scan<'a> {
    boundary: &'a Boundary<'a>,
    schemas: &'a mut Schemas,
    pub places: &'a mut Places,
    pub plain_cells: Option<&'a mut PlainCells>,
    /// What the latest run found.
    pub contents: Contents,
    pending: Vec<(Value, SchemaId)>,
    /// The places to check, each with whether it is an old one.
    pub queue: Vec<(PlaceId, bool)>,
    next_table: Table,
    delegated: Vec<(Value, Type)>,
    pub steps: u64,
}

impl<'a> Scan<'a> {
    pub fn new(
        boundary: &'a Boundary<'a>,
        schemas: &'a mut Schemas,
        places: &'a mut Places,
        plain_cells: Option<&'a mut PlainCells>,
    ) -> Scan<'a> {
        let (contents, pending, queue, delegated) = Default::default();
        let next_table = Table { owner: ARGUMENTS, number: 0 };
        Scan { boundary, schemas, places, plain_cells, contents, pending, queue, next_table, delegated, steps: 0 }
    }

    pub fn place(&mut self, id: PlaceId, call: &Closure) -> Tracked<()> {
        let place = self.places.get(id);
        self.next_table = Table { owner: id, number: 0 };
        self.run(&place.subject.clone(), place.schema, call)
    }

    /// A plain cell uses no table and makes no claim. It needs a place only if it has children.
    pub fn plain_cell(&mut self, pointer: Pointer, schema: SchemaId, call: &Closure) -> Tracked<()> {
        let subject = Subject::Cell(pointer);
        self.run(&subject, schema, call)?;
        if !self.contents.children.is_empty() {
            let (id, _) = self.places.find_or_add(subject, schema, false);
            self.places.record(id, &self.contents, false);
        }
        Ok(())
    }

    fn run(&mut self, subject: &Subject, schema: SchemaId, call: &Closure) -> Tracked<()> {
        self.contents.children.clear();
        self.contents.claims.clear();
        self.pending.clear();
        self.delegated.clear();
        match subject {
            Subject::Arguments => self.call(call)?,
            Subject::Cell(pointer) => match self.boundary.world.contents(pointer) {
                // The cell holds it, and so does this copy.
                store::Contents::Cell(value) => self.part(&value, schema, 2)?,
                _ => return Err(Untracked),
            },
            Subject::Root(pointer) => match self.boundary.world.contents(pointer) {
                store::Contents::Thunk(body) => self.call(&body.closure)?,
                _ => return Err(Untracked),
            },
            Subject::Shared(ByAddress(value)) => self.layer(value, schema)?,
            Subject::Watched(_) => {}
        }
        while let Some((value, schema)) = self.pending.pop() {
            self.layer(&value, schema)?;
        }
        if !self.delegated.is_empty() {
            let footprint = self.boundary.closed_values(&self.delegated).map_err(|_| Untracked)?;
            self.watch(footprint);
        }
        Ok(())
    }

    fn call(&mut self, call: &Closure) -> Tracked<()> {
        let open = self.boundary.open_call(call).ok_or(Untracked)?;
        let holds = |prop: &Prop| self.boundary.holds(prop);
        let layout = self.schemas.of_call(open.binders, open.params, self.next_table, &holds)?;
        self.watch(open.footprint);
        self.fields(&open.args, &layout)
    }

    fn watch(&mut self, footprint: Footprint) {
        let anything = self.schemas.intern(Schema::Anything);
        footprint.pointers.into_iter().for_each(|pointer| self.child(Subject::Watched(pointer), anything));
        footprint.roots.into_iter().for_each(|pointer| self.child(Subject::Root(pointer), anything));
    }

    fn child(&mut self, subject: Subject, schema: SchemaId) {
        let (id, is_new) = self.places.find_or_add(subject, schema, self.schemas.counts_names(schema));
        self.contents.children.push(id);
        if is_new {
            self.queue.push((id, false));
        }
    }

    fn cell(&mut self, pointer: &Pointer, schema: SchemaId) -> Tracked<()> {
        let Boundary { world, editor, .. } = self.boundary;
        let is_plain = pointer.space == *editor && self.schemas.is_plain(schema, &world.image.statics.program);
        match &mut self.plain_cells {
            Some(cells) if is_plain => cells.meet(pointer, world.node(pointer).ok_or(Untracked)?, schema),
            _ => self.child(Subject::Cell(pointer.clone()), schema),
        }
        Ok(())
    }

    /// Checks a value that `holders` things hold if it is not shared: at once if it has no parts, and otherwise later.
    fn part(&mut self, value: &Value, schema: SchemaId, holders: usize) -> Tracked<()> {
        match value.holders() {
            _ if matches!(self.schemas.get(schema), Schema::Anything) => {}
            // An `exists` can nest, so it waits like a value with parts.
            None if !matches!(self.schemas.get(schema), Schema::Exists(..)) => return self.layer(value, schema),
            Some(found) if found > holders && is_large(value) => {
                self.child(Subject::Shared(ByAddress(value.clone())), schema);
            }
            _ => self.pending.push((value.clone(), schema)),
        }
        Ok(())
    }

    fn fields(&mut self, values: &[Value], layout: &Layout) -> Tracked<()> {
        if values.len() != layout.fields.len() {
            return Err(Untracked);
        }
        self.enter(layout)?;
        values.iter().zip(&layout.fields).try_for_each(|(value, schema)| self.part(value, *schema, 1))
    }

    fn enter(&mut self, layout: &Layout) -> Tracked<()> {
        self.next_table.number += layout.tables;
        layout.constants.iter().try_for_each(|(name, duties)| duties.discharge(name, &mut self.contents.claims))
    }

    fn layout(&mut self, schema: SchemaId, position: u32) -> Tracked<Rc<Layout>> {
        let (program, holds) = (&self.boundary.world.image.statics.program, |prop: &Prop| self.boundary.holds(prop));
        self.schemas.layout(schema, position, self.next_table, program, &holds)
    }

    /// Checks the outermost layer of a value.
    fn layer(&mut self, value: &Value, schema: SchemaId) -> Tracked<()> {
        self.steps += 1;
        match (self.schemas.get(schema), value) {
            (Schema::Anything, _)
            | (Schema::Nat, Value::Nat(_))
            | (Schema::Int, Value::Int(_))
            | (Schema::Float, Value::Float(_))
            | (Schema::Bool, Value::Bool(_))
            | (Schema::Str, Value::Str(_)) => {}
            (Schema::Tuple(parts), Value::Unit) if parts.is_empty() => {}
            (Schema::Name(duties), Value::Name(name)) => duties.discharge(name, &mut self.contents.claims)?,
            (Schema::Cell { pointer: duties, contents }, Value::Cell(pointer))
                if pointer.space != self.boundary.own =>
            {
                duties.iter().try_for_each(|duties| duties.discharge(&pointer.name, &mut self.contents.claims))?;
                self.cell(pointer, *contents)?;
            }
            (&Schema::Vector(element), Value::Vector(vector)) => {
                // Vectors that grew from each other share all but their last blocks.
                let start = vector.len().saturating_sub(1) / BLOCK * BLOCK;
                if start > 0 && !matches!(self.schemas.get(element), Schema::Anything) {
                    self.child(Subject::Shared(ByAddress(Value::Vector(vector.prefix(start)))), schema);
                }
                let mut block = (start..vector.len()).filter_map(|position| vector.element(position));
                block.try_for_each(|value| self.part(value, element, 1))?;
            }
            (Schema::Exists(..), _) => {
                let layout = self.layout(schema, 0)?;
                self.enter(&layout)?;
                self.pending.push((value.clone(), layout.fields[0]));
            }
            (Schema::Delegated(ty), _) => self.delegated.push((value.clone(), ty.clone())),
            (expected, Value::Compound(compound)) => match (expected, &compound.tag, &*compound.fields) {
                (Schema::Data(id, ..), Tag::Constructor(ctor), fields) if ctor.id.data == *id => {
                    let layout = self.layout(schema, ctor.id.position)?;
                    self.fields(fields, &layout)?;
                }
                (Schema::Tuple(parts), Tag::Tuple, fields) if parts.len() == fields.len() => {
                    fields.iter().zip(parts.clone()).try_for_each(|(field, part)| self.part(field, part, 1))?;
                }
                (&Schema::Sum(part, _), Tag::Side(Side::Left), [inner])
                | (&Schema::Sum(_, part), Tag::Side(Side::Right), [inner]) => self.part(inner, part, 1)?,
                _ => return Err(Untracked),
            },
            _ => return Err(Untracked),
        }
        Ok(())
    }
}

fn is_large(value: &Value) -> bool {
    fn fits(value: &Value, room: &mut usize) -> bool {
        let Some(rest) = room.checked_sub(1) else { return false };
        *room = rest;
        match value {
            Value::Compound(compound) => compound.fields.iter().all(|field| fits(field, room)),
            Value::Vector(vector) => vector.elements().all(|element| fits(element, room)),
            _ => true,
        }
    }
    !fits(value, &mut { MAX_COPIED_PARTS })
}

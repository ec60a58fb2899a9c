//! Types with duties in place of their indices, so that a value can be checked from the top down.

use std::rc::Rc;

use fungi_frontend::Program;
use fungi_frontend::core::{Arg, Binder, Binders, CtorId, ItemId, Rewrite, Subst, Type, TypeKind, TypeVar};
use fungi_index::{Index, Prop, Term, Var};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::claims::Table;
use super::duties::Duties;
use super::flow::{Flow, Pieces, Variables};
use super::{Tracked, Untracked};
use crate::deeper;
use crate::input::plain::are_plain_data;
use crate::input::types::inner_types;
use crate::name::Name;

/// The most tables that the constructor at the top of an argument may need.
const HOME_TABLES: u32 = 64;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct SchemaId(u32);

#[derive(PartialEq, Eq, Hash)]
pub enum Schema {
    /// Of a type parameter, whose values the function cannot look into.
    Anything,
    Nat,
    Int,
    Float,
    Bool,
    Str,
    Name(Duties),
    Vector(SchemaId),
    Tuple(Vec<SchemaId>),
    Sum(SchemaId, SchemaId),
    Cell {
        pointer: Option<Duties>,
        contents: SchemaId,
    },
    /// With the first of its own tables, if it has a single value and so can keep them whichever place holds that.
    Data(ItemId, Vec<Argument>, Option<Table>),
    Exists(Binders, Type, Scope),
    /// A type without variables, whose values the full check looks at: functions and thunks.
    Delegated(Type),
    /// No value passes.
    Untracked,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Argument {
    Set(Duties),
    /// With the type itself, if that has no index variables.
    Type(SchemaId, Option<Type>),
}

/// What the variables of a type stand for.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Scope {
    variables: Variables,
    types: Vec<(TypeVar, SchemaId, Option<Type>)>,
    is_recursive: bool,
}

/// How to check the fields of a constructor, the arguments of a call, or the body of an `exists`.
pub struct Layout {
    pub fields: Vec<SchemaId>,
    pub constants: Vec<(Name, Duties)>,
    /// How many new tables it uses.
    pub tables: u32,
}

/// Says whether a proposition without variables is known to hold.
pub type Judge<'a> = &'a dyn Fn(&Prop) -> bool;

#[derive(Default)]
pub struct Schemas {
    all: IndexSet<Schema, FxBuildHasher>,
    /// For each, whether it matters to the value around it how often a name occurs.
    counts_names: Vec<bool>,
    /// For each, whether its type is plain, once that has been asked.
    is_plain: Vec<Option<bool>>,
    /// For each, the layouts that use no new table, by constructor.
    layouts: Vec<Vec<Option<Rc<Layout>>>>,
    layouts_with_tables: FxHashMap<(SchemaId, u32, Table), Rc<Layout>>,
    calls: FxHashMap<(Binders, Vec<Type>, Table), Rc<Layout>>,
    is_recursive: FxHashMap<ItemId, bool>,
    pieces: Pieces,
}

impl Schemas {
    pub fn len(&self) -> usize {
        self.all.len() + self.layouts_with_tables.len() + self.calls.len()
    }

    pub fn get(&self, id: SchemaId) -> &Schema {
        &self.all[id.0 as usize]
    }

    pub fn counts_names(&self, id: SchemaId) -> bool {
        self.counts_names[id.0 as usize]
    }

    #[inline]
    pub fn is_plain(&mut self, id: SchemaId, program: &Program) -> bool {
        self.is_plain[id.0 as usize].unwrap_or_else(|| self.is_plain_afresh(id, program))
    }

    fn is_plain_afresh(&mut self, id: SchemaId, program: &Program) -> bool {
        let of_type = |argument: &Argument| if let Argument::Type(schema, _) = argument { Some(*schema) } else { None };
        let parts = match self.get(id) {
            Schema::Anything | Schema::Nat | Schema::Int | Schema::Float | Schema::Bool | Schema::Str => Some(vec![]),
            Schema::Vector(part) | Schema::Cell { pointer: None, contents: part } => Some(vec![*part]),
            Schema::Tuple(parts) => Some(parts.clone()),
            Schema::Sum(left, right) => Some(vec![*left, *right]),
            Schema::Data(data, arguments, _) if are_plain_data(program, vec![*data]) => {
                arguments.iter().map(of_type).collect()
            }
            _ => None,
        };
        let is_plain = parts.is_some_and(|parts| parts.into_iter().all(|part| deeper(|| self.is_plain(part, program))));
        *self.is_plain[id.0 as usize].insert(is_plain)
    }

    pub fn intern(&mut self, schema: Schema) -> SchemaId {
        let counts_names = match &schema {
            Schema::Anything | Schema::Nat | Schema::Int | Schema::Float | Schema::Bool | Schema::Str => false,
            Schema::Delegated(_) | Schema::Untracked => false,
            Schema::Name(duties) => duties.counts_names(),
            Schema::Vector(element) => self.counts_names(*element),
            Schema::Tuple(parts) => parts.iter().any(|part| self.counts_names(*part)),
            Schema::Sum(left, right) => self.counts_names(*left) || self.counts_names(*right),
            Schema::Cell { pointer, contents } => {
                pointer.iter().any(Duties::counts_names) || self.counts_names(*contents)
            }
            Schema::Data(_, arguments, _) => arguments.iter().any(|argument| match argument {
                Argument::Set(duties) => duties.counts_names(),
                Argument::Type(schema, _) => self.counts_names(*schema),
            }),
            Schema::Exists(_, _, scope) => {
                scope.variables.iter().any(|(_, duties)| duties.counts_names())
                    || scope.types.iter().any(|(_, schema, _)| self.counts_names(*schema))
            }
        };
        let (position, is_new) = self.all.insert_full(schema);
        if is_new {
            self.counts_names.push(counts_names);
            self.is_plain.push(None);
            self.layouts.push(Vec::new());
        }
        SchemaId(position as u32)
    }

    /// The layout of the constructor at `position` of a `Data`, or of an `Exists`. Its new tables start at `table`.
    #[inline]
    pub fn layout(
        &mut self,
        id: SchemaId,
        position: u32,
        table: Table,
        program: &Program,
        holds: Judge<'_>,
    ) -> Tracked<Rc<Layout>> {
        match self.layouts[id.0 as usize].get(position as usize) {
            Some(Some(layout)) => Ok(layout.clone()),
            _ => self.layout_afresh(id, position, table, program, holds),
        }
    }

    fn layout_afresh(
        &mut self,
        id: SchemaId,
        position: u32,
        table: Table,
        program: &Program,
        holds: Judge<'_>,
    ) -> Tracked<Rc<Layout>> {
        if let Some(layout) = self.layouts_with_tables.get(&(id, position, table)) {
            return Ok(layout.clone());
        }
        let layout = Rc::new(match self.get(id) {
            Schema::Data(data, arguments, home) => {
                let (ctor, arguments, home) = (CtorId { data: *data, position }, arguments.clone(), *home);
                let layout = self.of_constructor(ctor, &arguments, home.unwrap_or(table), program, holds)?;
                match home {
                    Some(_) if layout.tables > HOME_TABLES => return Err(Untracked),
                    Some(_) => Layout { tables: 0, ..layout },
                    None => layout,
                }
            }
            Schema::Exists(binders, body, scope) => {
                let (binders, body) = (binders.clone(), body.clone());
                self.under(&binders, &[body], &[], scope.clone(), table, holds)?
            }
            _ => return Err(Untracked),
        });
        if layout.tables > 0 {
            self.layouts_with_tables.insert((id, position, table), layout.clone());
        } else {
            let layouts = &mut self.layouts[id.0 as usize];
            layouts.resize(layouts.len().max(position as usize + 1), None);
            layouts[position as usize] = Some(layout.clone());
        }
        Ok(layout)
    }

    pub fn of_call(
        &mut self,
        binders: Binders,
        params: Vec<Type>,
        table: Table,
        holds: Judge<'_>,
    ) -> Tracked<Rc<Layout>> {
        let key = (binders, params, table);
        if let Some(layout) = self.calls.get(&key) {
            return Ok(layout.clone());
        }
        let type_variables = inner_types(&key.1).filter_map(|ty| match ty.kind() {
            TypeKind::Var(var) => Some(Binder::Type(var.clone())),
            _ => None,
        });
        let binders =
            Binders { vars: key.0.vars.iter().cloned().chain(type_variables).collect(), props: key.0.props.clone() };
        let Layout { fields, constants, tables } = self.under(&binders, &key.1, &[], Scope::default(), table, holds)?;
        let mut next = Table { number: table.number + tables, ..table };
        let fields = fields.into_iter().map(|field| self.housed(field, &mut next)).collect();
        let layout = Rc::new(Layout { fields, constants, tables: next.number - table.number });
        self.calls.insert(key, layout.clone());
        Ok(layout)
    }

    /// Gives an argument's outermost data types tables of the call's own. Otherwise the first cell of a
    /// list would own its table, and a new first cell would have the whole list checked again.
    fn housed(&mut self, id: SchemaId, next: &mut Table) -> SchemaId {
        let housed = match self.get(id) {
            Schema::Data(data, arguments, None) if arguments.iter().any(|each| matches!(each, Argument::Set(_))) => {
                let home = *next;
                next.number += HOME_TABLES;
                Schema::Data(*data, arguments.clone(), Some(home))
            }
            Schema::Cell { pointer, contents } => {
                let (pointer, contents) = (pointer.clone(), *contents);
                Schema::Cell { pointer, contents: deeper(|| self.housed(contents, next)) }
            }
            Schema::Tuple(parts) => {
                Schema::Tuple(parts.clone().into_iter().map(|part| deeper(|| self.housed(part, next))).collect())
            }
            _ => return id,
        };
        self.intern(housed)
    }

    fn of_constructor(
        &mut self,
        id: CtorId,
        arguments: &[Argument],
        table: Table,
        program: &Program,
        holds: Judge<'_>,
    ) -> Tracked<Layout> {
        // A host may pass a value of another program.
        let ctor = program.data(id.data).ctors.get(id.position as usize).ok_or(Untracked)?;
        let is_recursive = *self.is_recursive.entry(id.data).or_insert_with(|| is_recursive(program, id.data));
        let (mut scope, mut results) = (Scope { is_recursive, ..Scope::default() }, Vec::new());
        for (built, given) in ctor.result.iter().zip(arguments) {
            match (built, given) {
                (Arg::Index(set), Argument::Set(duties)) => results.push((set, duties)),
                (Arg::Type(built), Argument::Type(schema, closed)) => {
                    let TypeKind::Var(var) = built.kind() else { return Err(Untracked) };
                    scope.types.push((var.clone(), *schema, closed.clone()));
                }
                _ => return Err(Untracked),
            }
        }
        self.under(&ctor.binders, &ctor.fields, &results, scope, table, holds)
    }

    fn under(
        &mut self,
        binders: &Binders,
        fields: &[Type],
        results: &[(&Index, &Duties)],
        mut scope: Scope,
        table: Table,
        holds: Judge<'_>,
    ) -> Tracked<Layout> {
        let mut flow = Flow::new(binders, &scope.variables, table, &mut self.pieces);
        results.iter().try_for_each(|(set, duties)| flow.impose(set, duties))?;
        flow.require(&binders.props, scope.is_recursive)?;
        if !flow.closed.iter().all(holds) {
            return Err(Untracked);
        }
        let (constants, tables) = (flow.constants()?, flow.next_table.number - table.number);
        let variables = flow.variables()?;
        // A name variable is tracked as the set of the one field that gives its value.
        let mut giving = vec![None; fields.len()];
        for (var, duties) in variables[scope.variables.len()..].iter().filter(|(var, _)| var.index().is_name()) {
            let mut positions = (0..fields.len()).filter(|at| sole_name(&fields[*at]) == Some(var));
            giving[positions.next().ok_or(Untracked)?] = Some(self.intern(Schema::Name(duties.clone())));
        }
        scope.variables = variables;
        // Nothing is known of these types, so no function that mentions one can be vouched for.
        for binder in &binders.vars {
            if let Binder::Type(var) = binder
                && !scope.types.iter().any(|(given, ..)| given == var)
            {
                scope.types.push((var.clone(), self.intern(Schema::Anything), None));
            }
        }
        let fields = fields.iter().zip(giving).map(|(ty, given)| given.unwrap_or_else(|| self.of_type(ty, &scope)));
        Ok(Layout { fields: fields.collect(), constants, tables })
    }

    fn of_type(&mut self, ty: &Type, scope: &Scope) -> SchemaId {
        if let TypeKind::Var(var) = ty.kind() {
            let given = scope.types.iter().find(|(other, ..)| other == var);
            return given.map_or_else(|| self.intern(Schema::Untracked), |(_, schema, _)| *schema);
        }
        let schema = deeper(|| self.translate(ty, scope)).unwrap_or(Schema::Untracked);
        self.intern(schema)
    }

    fn translate(&mut self, ty: &Type, scope: &Scope) -> Tracked<Schema> {
        Ok(match ty.kind() {
            TypeKind::Nat => Schema::Nat,
            TypeKind::Int => Schema::Int,
            TypeKind::Float => Schema::Float,
            TypeKind::Bool => Schema::Bool,
            TypeKind::Str => Schema::Str,
            TypeKind::Nm(set) => Schema::Name(self.pieces.duties(set, &scope.variables)?),
            TypeKind::Vec(element) => Schema::Vector(self.of_type(element, scope)),
            TypeKind::Tuple(parts) => Schema::Tuple(parts.iter().map(|part| self.of_type(part, scope)).collect()),
            TypeKind::Sum(left, right) => Schema::Sum(self.of_type(left, scope), self.of_type(right, scope)),
            TypeKind::Ref { pointer, contents } => Schema::Cell {
                pointer: pointer.as_ref().map(|set| self.pieces.duties(set, &scope.variables)).transpose()?,
                contents: self.of_type(contents, scope),
            },
            TypeKind::Data { id, args, .. } => {
                let argument = |arg: &Arg| match arg {
                    Arg::Index(set) if set.is_set() => self.pieces.duties(set, &scope.variables).map(Argument::Set),
                    Arg::Index(_) => Err(Untracked),
                    Arg::Type(ty) => Ok(Argument::Type(self.of_type(ty, scope), scope.closed(ty))),
                };
                Schema::Data(*id, args.iter().map(argument).collect::<Tracked<_>>()?, None)
            }
            TypeKind::Exists(binders, body) => Schema::Exists(binders.clone(), body.clone(), scope.around(ty)),
            TypeKind::Fn(_) | TypeKind::Thk { .. } | TypeKind::NmFn(_) | TypeKind::Forall(..) => {
                Schema::Delegated(scope.closed(ty).ok_or(Untracked)?)
            }
            TypeKind::Var(_) | TypeKind::Wild | TypeKind::Hole(_) | TypeKind::Error => return Err(Untracked),
        })
    }
}

impl Scope {
    /// The part of it that `ty` uses.
    fn around(&self, ty: &Type) -> Scope {
        let mut used = self.clone();
        crate::on_index_stack(|| {
            used.variables.retain(|(var, _)| ty.mentions(&Binder::Index(var.clone())));
            used.types.retain(|(var, ..)| ty.mentions(&Binder::Type(var.clone())));
        });
        used
    }

    /// `ty` with its type parameters replaced, if that leaves no index variable.
    fn closed(&self, ty: &Type) -> Option<Type> {
        match ty.kind() {
            TypeKind::Nat | TypeKind::Int | TypeKind::Float | TypeKind::Bool | TypeKind::Str => {
                return Some(ty.clone());
            }
            TypeKind::Var(var) => return self.types.iter().find(|(other, ..)| other == var)?.2.clone(),
            _ => {}
        }
        let used = Some(self.around(ty)).filter(|used| used.variables.is_empty())?;
        if used.types.is_empty() {
            return Some(ty.clone());
        }
        let mut subst = Subst::default();
        for (var, _, closed) in used.types {
            subst.bind(&Binder::Type(var), Arg::Type(closed?));
        }
        Some(crate::on_index_stack(|| subst.ty(ty))).filter(|closed| !closed.is_too_large())
    }
}

/// The `m` of `Nm[m]`.
fn sole_name(ty: &Type) -> Option<&Var> {
    let TypeKind::Nm(set) = ty.kind() else { return None };
    if let Term::Single(name) = set.term() { name.as_var() } else { None }
}

/// Whether a value of the data type can hold another.
fn is_recursive(program: &Program, id: ItemId) -> bool {
    let (mut pending, mut reached) = (vec![id], FxHashSet::default());
    while let Some(outer) = pending.pop() {
        for ty in program.data(outer).ctors.iter().flat_map(|ctor| inner_types(&ctor.fields)) {
            if let TypeKind::Data { id: inner, .. } = ty.kind()
                && reached.insert(*inner)
            {
                pending.push(*inner);
            }
        }
    }
    reached.contains(&id)
}

//! Types, and capture-free substitution into them.

use std::sync::Arc;

use fungi_index::{Index, MAX_DEPTH, MAX_SIZE, Prop, Sort, Var, VarMap, VarSet};
use rustc_hash::FxHashMap;

use super::ItemId;
use crate::Span;

/// A type variable. It borrows an index variable's identity and name; the sort means nothing.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct TypeVar(Var);

impl TypeVar {
    pub fn fresh(name: impl Into<Arc<str>>) -> TypeVar {
        TypeVar(Var::fresh(name, Sort::Unit))
    }

    pub fn name(&self) -> &str {
        self.0.name()
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Binder {
    Index(Var),
    Type(TypeVar),
}

impl Binder {
    pub fn name(&self) -> &str {
        match self {
            Binder::Index(var) => var.name(),
            Binder::Type(var) => var.name(),
        }
    }

    /// A new variable of the same sort or kind.
    pub fn renamed(&self, name: impl Into<Arc<str>>) -> Binder {
        match self {
            Binder::Index(var) => Binder::Index(Var::fresh(name, var.sort().clone())),
            Binder::Type(_) => Binder::Type(TypeVar::fresh(name)),
        }
    }

    /// A new variable of the same name, and the same sort or kind.
    pub fn refreshed(&self) -> Binder {
        match self {
            Binder::Index(var) => Binder::Index(var.refreshed()),
            Binder::Type(var) => Binder::Type(TypeVar(var.0.refreshed())),
        }
    }

    /// The variable itself, as an argument.
    pub fn arg(&self) -> Arg {
        match self {
            Binder::Index(var) => Arg::Index(var.index()),
            Binder::Type(var) => Arg::Type(TypeKind::Var(var.clone()).into()),
        }
    }

    /// `_`, as an argument for it.
    pub fn wild(&self) -> Arg {
        match self {
            Binder::Index(var) => Arg::Index(Index::wild(var.sort().clone())),
            Binder::Type(_) => Arg::Type(TypeKind::Wild.into()),
        }
    }
}

/// `[X ^ Y, T: type where …]`. The `^` among binders, and each one nested in a proposition, is
/// a proposition of its own.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Binders {
    pub vars: Vec<Binder>,
    pub props: Vec<Prop>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Arg {
    Index(Index),
    Type(Type),
}

/// A set of absolute names that a computation may touch. If `binders` has any variables or
/// propositions, the access happens only at values that satisfy them, afresh on each run.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Access {
    pub binders: Binders,
    pub set: Index,
    pub span: Span,
}

/// What running a function or thunk does.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Effects {
    /// `writes W` on a function is `here(W)` here.
    pub writes: Vec<Access>,
    pub reads: Vec<Access>,
    /// Set when it may also read anything else, as a type without a `reads` clause may. The span is the cause.
    pub untracked: Option<Span>,
}

impl Effects {
    pub fn accesses(&self) -> impl Iterator<Item = &Access> {
        self.writes.iter().chain(&self.reads)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct FnType {
    /// The caller's scope. It is bound in all the other fields, and is always injective.
    pub here: Var,
    pub binders: Binders,
    pub params: Vec<Type>,
    pub result: Type,
    pub effects: Effects,
}

/// One layer of a [`Type`]. Aliases are expanded.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum TypeKind {
    Nat,
    Int,
    Float,
    Bool,
    Str,
    Vec(Type),
    /// `()` has no parts; no tuple has one.
    Tuple(Vec<Type>),
    Sum(Type, Type),
    Data {
        id: ItemId,
        name: Arc<str>,
        args: Vec<Arg>,
    },
    Var(TypeVar),
    /// Of a set.
    Nm(Index),
    /// Of a `Nm -> Nm`.
    NmFn(Index),
    Ref {
        pointer: Option<Index>,
        contents: Type,
    },
    Thk {
        pointer: Option<Index>,
        result: Type,
        effects: Effects,
    },
    Fn(Box<FnType>),
    Exists(Binders, Type),
    Forall(Binders, Type),
    /// `_`: in an expected type, a part about which nothing is expected.
    Wild,
    /// A type that nothing has determined yet, such as the elements of `[]`. It has no values.
    Hole(u32),
    /// The type of something whose error has been reported.
    Error,
}

/// A type, cheap to clone. `==` is syntactic, and tells apart types that differ only in their bound variables.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Type(triomphe::Arc<TypeNode>);

#[derive(Debug, PartialEq, Eq, Hash)]
struct TypeNode {
    kind: TypeKind,
    size: u32,
    depth: u32,
    has_wild: bool,
    has_hole: bool,
}

/// Something directly inside a type.
#[derive(Clone, Copy)]
pub enum Part<'a> {
    Index(&'a Index),
    Type(&'a Type),
}

impl Binders {
    pub fn is_empty(&self) -> bool {
        self.vars.is_empty() && self.props.is_empty()
    }

    fn visit<'a>(&'a self, visit: &mut impl FnMut(Part<'a>)) {
        self.props.iter().flat_map(Prop::operands).for_each(|index| visit(Part::Index(index)));
    }
}

impl Effects {
    fn visit<'a>(&'a self, visit: &mut impl FnMut(Part<'a>)) {
        for access in self.accesses() {
            access.binders.visit(visit);
            visit(Part::Index(&access.set));
        }
    }
}

impl TypeKind {
    /// Calls `visit` on each index and type directly inside, under binders too.
    pub fn visit<'a>(&'a self, visit: &mut impl FnMut(Part<'a>)) {
        match self {
            TypeKind::Nat | TypeKind::Int | TypeKind::Float | TypeKind::Bool | TypeKind::Str => {}
            TypeKind::Var(_) | TypeKind::Wild | TypeKind::Hole(_) | TypeKind::Error => {}
            TypeKind::Vec(element) => visit(Part::Type(element)),
            TypeKind::Tuple(parts) => parts.iter().for_each(|part| visit(Part::Type(part))),
            TypeKind::Sum(left, right) => [left, right].into_iter().for_each(|part| visit(Part::Type(part))),
            TypeKind::Data { args, .. } => args.iter().for_each(|arg| match arg {
                Arg::Index(index) => visit(Part::Index(index)),
                Arg::Type(ty) => visit(Part::Type(ty)),
            }),
            TypeKind::Nm(index) | TypeKind::NmFn(index) => visit(Part::Index(index)),
            TypeKind::Ref { pointer, contents } => {
                pointer.iter().for_each(|set| visit(Part::Index(set)));
                visit(Part::Type(contents));
            }
            TypeKind::Thk { pointer, result, effects } => {
                pointer.iter().for_each(|set| visit(Part::Index(set)));
                visit(Part::Type(result));
                effects.visit(visit);
            }
            TypeKind::Fn(function) => {
                function.binders.visit(visit);
                function.params.iter().chain([&function.result]).for_each(|part| visit(Part::Type(part)));
                function.effects.visit(visit);
            }
            TypeKind::Exists(binders, body) | TypeKind::Forall(binders, body) => {
                binders.visit(visit);
                visit(Part::Type(body));
            }
        }
    }
}

impl From<TypeKind> for Type {
    fn from(kind: TypeKind) -> Type {
        let (mut size, mut depth) = (1u32, 1);
        let mut has_wild = matches!(kind, TypeKind::Wild);
        let mut has_hole = matches!(kind, TypeKind::Hole(_));
        kind.visit(&mut |part| {
            let (part_size, part_depth, wild, hole) = match part {
                Part::Index(index) => (index.size(), index.depth(), index.has_wild(), false),
                Part::Type(Type(node)) => (node.size, node.depth, node.has_wild, node.has_hole),
            };
            size = size.saturating_add(part_size);
            depth = depth.max(part_depth + 1);
            has_wild |= wild;
            has_hole |= hole;
        });
        Type(triomphe::Arc::new(TypeNode { kind, size, depth, has_wild, has_hole }))
    }
}

impl From<FnType> for Type {
    fn from(function: FnType) -> Type {
        TypeKind::Fn(Box::new(function)).into()
    }
}

impl Type {
    pub fn unit() -> Type {
        TypeKind::Tuple(Vec::new()).into()
    }

    pub fn kind(&self) -> &TypeKind {
        &self.0.kind
    }

    pub fn as_function(&self) -> Option<&FnType> {
        match self.kind() {
            TypeKind::Fn(function) => Some(function),
            _ => None,
        }
    }

    /// Whether the two are one allocation, and so certainly equal.
    pub fn is(&self, other: &Type) -> bool {
        triomphe::Arc::ptr_eq(&self.0, &other.0)
    }

    /// Whether a `_` stands for a type or an index inside.
    pub fn has_wild(&self) -> bool {
        self.0.has_wild
    }

    pub fn has_hole(&self) -> bool {
        self.0.has_hole
    }

    pub fn depth(&self) -> u32 {
        self.0.depth
    }

    /// Whoever builds types from the user's must check this before recursing over them.
    pub fn is_too_large(&self) -> bool {
        self.0.size > MAX_SIZE || self.0.depth > MAX_DEPTH
    }

    /// Visits every index variable inside, also those that it binds.
    pub fn for_each_var(&self, visit: &mut impl FnMut(&Var)) {
        self.kind().visit(&mut |part| match part {
            Part::Index(index) => index.for_each_var(visit),
            Part::Type(ty) => ty.for_each_var(visit),
        });
    }

    pub fn collect_vars(&self, vars: &mut VarSet) {
        self.for_each_var(&mut |var| _ = vars.insert(var.clone()));
    }

    /// Whether a variable occurs inside, bound or not.
    pub fn mentions(&self, binder: &Binder) -> bool {
        let mut found = matches!((self.kind(), binder), (TypeKind::Var(a), Binder::Type(b)) if a == b);
        self.kind().visit(&mut |part| {
            found = found
                || match (part, binder) {
                    (Part::Index(index), Binder::Index(var)) => index.mentions(&|other| other == var),
                    (Part::Index(_), Binder::Type(_)) => false,
                    (Part::Type(ty), _) => ty.mentions(binder),
                };
        });
        found
    }
}

/// A transformation of every index and type inside a type.
pub trait Rewrite: Sized {
    fn index(&self, index: &Index) -> Index;

    fn prop(&self, prop: &Prop) -> Prop {
        prop.map(&mut |index| self.index(index))
    }

    /// What to put in place of a whole type, instead of descending into it.
    fn replace(&self, _ty: &Type) -> Option<Type> {
        None
    }

    /// Runs `body` with the binders that the result has, and the rewrite to use under them.
    fn under<T>(&self, vars: &[Binder], body: impl FnOnce(&Self, Vec<Binder>) -> T) -> T {
        body(self, vars.to_vec())
    }

    fn arg(&self, arg: &Arg) -> Arg {
        match arg {
            Arg::Index(index) => Arg::Index(self.index(index)),
            Arg::Type(ty) => Arg::Type(self.ty(ty)),
        }
    }

    fn props(&self, props: &[Prop]) -> Vec<Prop> {
        props.iter().map(|prop| self.prop(prop)).collect()
    }

    fn types(&self, types: &[Type]) -> Vec<Type> {
        types.iter().map(|ty| self.ty(ty)).collect()
    }

    fn effects(&self, effects: &Effects) -> Effects {
        let access = |access: &Access| {
            self.under(&access.binders.vars, |inner, vars| Access {
                binders: Binders { vars, props: inner.props(&access.binders.props) },
                set: inner.index(&access.set),
                span: access.span,
            })
        };
        Effects {
            writes: effects.writes.iter().map(access).collect(),
            reads: effects.reads.iter().map(access).collect(),
            untracked: effects.untracked,
        }
    }

    fn ty(&self, ty: &Type) -> Type {
        if let Some(replacement) = self.replace(ty) {
            return replacement;
        }
        let pointer = |pointer: &Option<Index>| pointer.as_ref().map(|set| self.index(set));
        let quantified = |binders: &Binders, body: &Type, quantifier: fn(Binders, Type) -> TypeKind| {
            self.under(&binders.vars, |inner, vars| {
                quantifier(Binders { vars, props: inner.props(&binders.props) }, inner.ty(body))
            })
        };
        Type::from(match ty.kind() {
            TypeKind::Nat | TypeKind::Int | TypeKind::Float | TypeKind::Bool | TypeKind::Str => return ty.clone(),
            TypeKind::Var(_) | TypeKind::Wild | TypeKind::Hole(_) | TypeKind::Error => return ty.clone(),
            TypeKind::Vec(element) => TypeKind::Vec(self.ty(element)),
            TypeKind::Tuple(parts) => TypeKind::Tuple(self.types(parts)),
            TypeKind::Sum(left, right) => TypeKind::Sum(self.ty(left), self.ty(right)),
            TypeKind::Data { id, name, args } => {
                TypeKind::Data { id: *id, name: name.clone(), args: args.iter().map(|arg| self.arg(arg)).collect() }
            }
            TypeKind::Nm(set) => TypeKind::Nm(self.index(set)),
            TypeKind::NmFn(function) => TypeKind::NmFn(self.index(function)),
            TypeKind::Ref { pointer: set, contents } => {
                TypeKind::Ref { pointer: pointer(set), contents: self.ty(contents) }
            }
            TypeKind::Thk { pointer: set, result, effects } => {
                TypeKind::Thk { pointer: pointer(set), result: self.ty(result), effects: self.effects(effects) }
            }
            TypeKind::Fn(function) => TypeKind::Fn(Box::new(self.function(function))),
            TypeKind::Exists(binders, body) => quantified(binders, body, TypeKind::Exists),
            TypeKind::Forall(binders, body) => quantified(binders, body, TypeKind::Forall),
        })
    }

    fn function(&self, function: &FnType) -> FnType {
        let mut bound = function.binders.vars.clone();
        bound.push(Binder::Index(function.here.clone()));
        self.under(&bound, |inner, mut vars| {
            let Some(Binder::Index(here)) = vars.pop() else { unreachable!("`under` keeps each binder's kind") };
            FnType {
                here,
                binders: Binders { vars, props: inner.props(&function.binders.props) },
                params: inner.types(&function.params),
                result: inner.ty(&function.result),
                effects: inner.effects(&function.effects),
            }
        })
    }
}

/// A simultaneous substitution. It renames every binder that it passes, so it cannot capture.
#[derive(Clone, Debug, Default)]
pub struct Subst {
    indices: VarMap,
    types: FxHashMap<TypeVar, Type>,
}

impl Subst {
    /// # Panics
    /// Unless there is one argument for each binder. A binder without one would be left free.
    pub fn of(binders: &[Binder], args: impl IntoIterator<Item = Arg>) -> Subst {
        let (mut subst, mut args) = (Subst::default(), args.into_iter());
        binders.iter().for_each(|binder| subst.bind(binder, args.next().expect("each binder has an argument")));
        assert!(args.next().is_none(), "each argument has a binder");
        subst
    }

    /// `arg` must have the binder's sort or kind.
    pub fn bind(&mut self, binder: &Binder, arg: Arg) {
        match (binder, arg) {
            (Binder::Index(var), Arg::Index(index)) => self.bind_index(var, index),
            (Binder::Type(var), Arg::Type(ty)) => drop(self.types.insert(var.clone(), ty)),
            _ => unreachable!("an argument has its binder's kind"),
        }
    }

    pub fn bind_index(&mut self, var: &Var, index: Index) {
        assert_eq!(var.sort(), index.sort());
        self.indices.insert(var.clone(), index);
    }
}

impl Rewrite for Subst {
    fn index(&self, index: &Index) -> Index {
        if index.mentions(&|var| self.indices.contains_key(var)) {
            index.substitute(&self.indices).into_simplified()
        } else {
            index.clone()
        }
    }

    fn prop(&self, prop: &Prop) -> Prop {
        prop.substitute(&self.indices).simplify()
    }

    fn replace(&self, ty: &Type) -> Option<Type> {
        match ty.kind() {
            TypeKind::Var(var) => self.types.get(var).cloned(),
            _ => None,
        }
    }

    fn under<T>(&self, vars: &[Binder], body: impl FnOnce(&Self, Vec<Binder>) -> T) -> T {
        if vars.is_empty() {
            return body(self, Vec::new());
        }
        let renamed: Vec<Binder> = vars.iter().map(Binder::refreshed).collect();
        let mut inner = self.clone();
        vars.iter().zip(&renamed).for_each(|(old, new)| inner.bind(old, new.arg()));
        body(&inner, renamed)
    }
}

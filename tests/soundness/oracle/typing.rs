//! Whether a value has an indexed type, and at which least indices.

use std::collections::HashSet;

use fungi_frontend::Program;
use fungi_frontend::core::{Arg, Binder, Binders, CtorId, FnType, Rewrite, Side, Subst, Type, TypeKind};
use fungi_index::{Index, Prop, Sort, Term, Var};
use fungi_runtime::{Name, Session, Tag, Value};

use super::sets::{Meaning, Model, Names, symbol};

/// Edits can make cycles, and sharing can make a walk exponential.
const MAX_STEPS: usize = 400;

pub enum Misfit {
    Wrong(String),
    /// The value may have the type at indices that this search does not find.
    Unsure,
}

type Fit = Result<(), Misfit>;

pub struct Typing<'a> {
    program: &'a Program,
    session: &'a Session,
    model: Model,
    /// The variables whose values are still being found.
    open: HashSet<Var>,
    /// Some index need not be the least, so a misfit proves nothing.
    has_guessed: bool,
    steps: usize,
}

impl<'a> Typing<'a> {
    pub fn new(program: &'a Program, session: &'a Session, model: Model) -> Typing<'a> {
        Typing { program, session, model, open: HashSet::new(), has_guessed: false, steps: 0 }
    }

    /// Indices at which the editor may pass these arguments, if it finds any.
    pub fn arguments(mut self, signature: &FnType, args: &[Value]) -> Option<Model> {
        let identity = self.model.meaning(&Index::name_lambda(|name| name))?;
        self.model.0.insert(signature.here.clone(), identity);
        let check = |typing: &mut Self| typing.values(args, &signature.params);
        self.finding(&signature.binders.vars, &signature.binders.props, check).ok()?;
        Some(self.model)
    }

    fn wrong(&self, why: String) -> Misfit {
        if self.has_guessed { Misfit::Unsure } else { Misfit::Wrong(why) }
    }

    fn is_open(&self, index: &Index) -> bool {
        index.mentions(&|var| self.open.contains(var))
    }

    /// Lets `check` find `binders`, and then requires `props` of them.
    fn finding(&mut self, binders: &[Binder], props: &[Prop], check: impl FnOnce(&mut Self) -> Fit) -> Fit {
        let vars =
            || binders.iter().filter_map(|binder| if let Binder::Index(var) = binder { Some(var) } else { None });
        self.open.extend(vars().cloned());
        let sets = vars().filter(|var| *var.sort() == Sort::NmSet);
        self.model.0.extend(sets.map(|var| (var.clone(), Meaning::Set(Names::new()))));
        check(self)?;
        for var in vars().filter(|var| *var.sort() == Sort::Nm) {
            self.has_guessed |= !self.model.0.contains_key(var);
            self.model.0.entry(var.clone()).or_insert_with(|| Meaning::Name(symbol(var.name())));
        }
        for prop in props {
            if let Prop::Subset(small, large) = prop {
                self.include(small, large)?;
            }
        }
        vars().for_each(|var| drop(self.open.take(var)));
        props.iter().try_for_each(|prop| self.require(prop))
    }

    fn require(&mut self, prop: &Prop) -> Fit {
        // An open set may still grow, and break what holds now.
        let may_change = |index: &&Index| index.is_set() && self.is_open(index);
        let is_settled = match prop {
            Prop::Subset(small, _) => !may_change(&small),
            _ => !prop.operands().iter().any(may_change),
        };
        match self.model.holds(prop) {
            Some(true) if is_settled => Ok(()),
            Some(false) if is_settled => Err(self.wrong(format!("`{prop}` does not hold"))),
            _ => Err(Misfit::Unsure),
        }
    }

    fn include(&mut self, small: &Index, large: &Index) -> Fit {
        self.model.members(small).ok_or(Misfit::Unsure)?.iter().try_for_each(|name| self.member(name, large))
    }

    /// Puts the name into an open variable of the set, unless it is there already.
    fn member(&mut self, name: &Name, set: &Index) -> Fit {
        let is_there = self.model.contains(set, name);
        self.has_guessed |= self.is_open(set) && matches!(set.term(), Term::Union(_));
        match (set.term(), name.halves()) {
            _ if is_there == Some(true) => Ok(()),
            _ if is_there == Some(false) && !self.is_open(set) => Err(self.wrong(format!("{name} is not in `{set}`"))),
            (Term::Var(var), _) if self.open.contains(var) => {
                match self.model.0.get_mut(var) {
                    Some(Meaning::Set(names)) => drop(names.insert(name.clone())),
                    Some(_) => return Err(self.wrong(format!("`{var}` is not {name}"))),
                    None => drop(self.model.0.insert(var.clone(), Meaning::Name(name.clone()))),
                }
                Ok(())
            }
            (Term::Single(only), _) => self.member(name, only),
            (Term::Bin(a, b) | Term::Product(a, b), Some((left, right))) => {
                self.member(left, a).and_then(|()| self.member(right, b))
            }
            (Term::Union(parts), _) if parts.iter().any(|part| self.member(name, part).is_ok()) => Ok(()),
            _ => Err(Misfit::Unsure),
        }
    }

    fn equal(&mut self, found: &Index, wanted: &Index) -> Fit {
        match wanted.as_var().filter(|var| self.open.contains(var) && !self.model.0.contains_key(var)) {
            Some(var) => {
                self.model.0.insert(var.clone(), self.model.meaning(found).ok_or(Misfit::Unsure)?);
                Ok(())
            }
            None => self.require(&Prop::Equal(found.clone(), wanted.clone())),
        }
    }

    fn values(&mut self, values: &[Value], types: &[Type]) -> Fit {
        values.iter().zip(types).try_for_each(|(value, ty)| self.value(value, ty))
    }

    /// Functions are not called and thunks are not forced: their callers put them to the test.
    pub fn value(&mut self, value: &Value, ty: &Type) -> Fit {
        self.steps += 1;
        let (tag, fields) = match value {
            Value::Compound(compound) => (Some(&compound.tag), &compound.fields[..]),
            _ => (None, &[][..]),
        };
        match (ty.kind(), value, tag) {
            _ if self.steps > MAX_STEPS => Err(Misfit::Unsure),
            (TypeKind::Nat, Value::Nat(_), _)
            | (TypeKind::Int, Value::Int(_), _)
            | (TypeKind::Float, Value::Float(_), _)
            | (TypeKind::Bool, Value::Bool(_), _)
            | (TypeKind::Str, Value::Str(_), _)
            | (TypeKind::Fn(_), Value::Function(_), _)
            | (TypeKind::Var(_), ..) => Ok(()),
            (TypeKind::Forall(..), ..) => Err(Misfit::Unsure),
            (TypeKind::Exists(binders, body), ..) => self.existential(value, binders, body),
            (TypeKind::Nm(set), Value::Name(name), _) => self.member(name, set),
            (TypeKind::NmFn(wanted), Value::NameFunction(function), _) => {
                self.equal(&function.to_index().ok_or(Misfit::Unsure)?, wanted)
            }
            (TypeKind::Tuple(types), Value::Unit, _) if types.is_empty() => Ok(()),
            (TypeKind::Tuple(types), _, Some(Tag::Tuple)) if types.len() == fields.len() => self.values(fields, types),
            (TypeKind::Sum(taken, _), _, Some(Tag::Side(Side::Left)))
            | (TypeKind::Sum(_, taken), _, Some(Tag::Side(Side::Right))) => self.value(&fields[0], taken),
            (TypeKind::Vec(element), Value::Vector(vector), _) => {
                vector.iter().try_for_each(|value| self.value(&value, element))
            }
            (TypeKind::Data { id, args, .. }, _, Some(Tag::Constructor(ctor))) if ctor.id.data == *id => {
                self.constructed(ctor.id, fields, args)
            }
            (TypeKind::Ref { pointer: set, contents }, Value::Cell(pointer), _) => {
                set.iter().try_for_each(|set| self.member(&pointer.name, set))?;
                self.value(&self.session.get(pointer, None).map_err(|fault| Misfit::Wrong(fault.message))?, contents)
            }
            (TypeKind::Thk { pointer: set, .. }, Value::Thunk(pointer), _) => {
                set.iter().try_for_each(|set| self.member(&pointer.name, set))
            }
            _ => Err(Misfit::Wrong(format!("{value} is not a `{ty}`"))),
        }
    }

    fn existential(&mut self, value: &Value, binders: &Binders, body: &Type) -> Fit {
        let fresh: Vec<Binder> = binders.vars.iter().map(|binder| binder.renamed(binder.name())).collect();
        let subst = Subst::of(&binders.vars, fresh.iter().map(Binder::arg));
        self.finding(&fresh, &subst.props(&binders.props), |typing| typing.value(value, &subst.ty(body)))
    }

    fn constructed(&mut self, id: CtorId, fields: &[Value], args: &[Arg]) -> Fit {
        let ctor = self.program.ctor(id);
        let (mut subst, mut fresh) = (type_arguments(self.program, id, args), Vec::new());
        for binder in ctor.binders.vars.iter().filter(|binder| matches!(binder, Binder::Index(_))) {
            let renamed = binder.renamed(binder.name());
            subst.bind(binder, renamed.arg());
            fresh.push(renamed);
        }
        self.finding(&fresh, &subst.props(&ctor.binders.props), |typing| {
            typing.values(fields, &subst.types(&ctor.fields))
        })?;
        ctor.result.iter().zip(args).try_for_each(|pair| match pair {
            (Arg::Index(built), Arg::Index(given)) if built.is_set() => self.include(&subst.index(built), given),
            (Arg::Index(built), Arg::Index(given)) => self.equal(&subst.index(built), given),
            _ => Ok(()),
        })
    }
}

/// What a constructor's type parameters are, when it builds its data type at `args`.
pub fn type_arguments(program: &Program, id: CtorId, args: &[Arg]) -> Subst {
    let mut subst = Subst::default();
    for (binder, arg) in program.data(id.data).binders.vars.iter().zip(args) {
        if matches!(binder, Binder::Type(_)) {
            subst.bind(binder, arg.clone());
        }
    }
    subst
}

//! Writes a call of a function on inputs of its declared types. They are guesses: the run checks them.

use std::path::Path;

use fungi_checker::Origin;
use fungi_frontend::Program;
use fungi_frontend::core::{Arg, Binder, Binders, Ctor, FnType, ItemId, Rewrite, Subst, Type, TypeKind};
use fungi_index::{Index, Sort, VarSet};

use super::names::{Chooser, Sources};
use crate::report::Case;

/// Past this many constructors, an input takes the smallest ones. At twice as many it is given up.
const MAX_CONSTRUCTORS: usize = 16;

/// Stands for the prefix of the helpers' names until the text is written.
const HELPER: &str = "\u{1}";

#[derive(PartialEq, Eq, Hash)]
pub struct Candidate {
    /// Checked functions to pass, since one that editor code made would be refused.
    helpers: Vec<String>,
    call: String,
}

impl Candidate {
    pub fn len(&self) -> usize {
        self.call.len()
    }

    /// It starts with a line break, in case the file ends in a comment.
    pub fn text(&self, name: &str, helper_prefix: &str) -> String {
        format!("\n{}editor fn {name}() {{\n    {};\n}}\n", self.helpers.concat(), self.call)
            .replace(HELPER, helper_prefix)
    }
}

pub fn candidate(program: &Program, id: ItemId, case: &Case, seed: u64) -> Option<Candidate> {
    let (item, signature) = (program.item(id), program.function(id).signature.as_function()?);
    let mut writer =
        Writer { program, function: id, chooser: Chooser::new(case, seed), constructors: 0, helpers: Vec::new() };
    let (mut sources, mut types) = (Sources::default(), Subst::default());
    writer.chooser.bind(&mut sources, &signature.here, None);
    for binder in &signature.binders.vars {
        match binder {
            Binder::Type(_) => types.bind(binder, Arg::Type(TypeKind::Nat.into())),
            Binder::Index(var) => {
                let binding = case
                    .bindings
                    .iter()
                    .find(|binding| binding.origin == Origin::Signature && binding.var.name() == var.name());
                let value =
                    binding.map(|binding| binding.value.clone()).or((*var.sort() == Sort::NmSet).then(Index::empty));
                writer.chooser.bind(&mut sources, var, value.as_ref());
            }
        }
    }
    let args = writer.values(&types.types(&signature.params), &sources)?;
    let slots: Vec<&str> = signature
        .binders
        .vars
        .iter()
        .map(|binder| if matches!(binder, Binder::Type(_)) { "Nat" } else { "_" })
        .collect();
    let explicit = if slots.contains(&"Nat") { format!("[{}]", slots.join(", ")) } else { String::new() };
    let call = format!("{}{explicit}({args})", item.name);
    // What a returned thunk allocates shows only once it is forced.
    let call = if matches!(signature.result.kind(), TypeKind::Thk { .. }) { format!("force({call})") } else { call };
    Some(Candidate { helpers: writer.helpers, call })
}

struct Writer<'p> {
    program: &'p Program,
    function: ItemId,
    chooser: Chooser,
    constructors: usize,
    helpers: Vec<String>,
}

impl Writer<'_> {
    fn values(&mut self, types: &[Type], sources: &Sources) -> Option<String> {
        Some(types.iter().map(|ty| self.value(ty, sources)).collect::<Option<Vec<_>>>()?.join(", "))
    }

    fn value(&mut self, ty: &Type, sources: &Sources) -> Option<String> {
        Some(match ty.kind() {
            TypeKind::Nat | TypeKind::Var(_) => self.number().to_string(),
            TypeKind::Int => {
                (i128::from(self.number().min(i64::MAX as u64)) * [1, 1, -1][self.chooser.below(3)]).to_string()
            }
            TypeKind::Float => ["0.0", "1.0", "-1.0", "0.5", "1000.0"][self.chooser.below(5)].to_owned(),
            TypeKind::Bool => (self.chooser.below(2) == 0).to_string(),
            TypeKind::Str => ["\"\"", "\"a\"", "\"b\""][self.chooser.below(3)].to_owned(),
            TypeKind::Vec(element) => {
                let length = if self.constructors < MAX_CONSTRUCTORS { self.chooser.below(4) } else { 0 };
                format!("[{}]", self.values(&vec![element.clone(); length], sources)?)
            }
            TypeKind::Tuple(parts) => format!("({})", self.values(parts, sources)?),
            TypeKind::Sum(left, _) if self.chooser.below(2) == 0 => format!("inl({})", self.value(left, sources)?),
            TypeKind::Sum(_, right) => format!("inr({})", self.value(right, sources)?),
            TypeKind::Nm(set) => self.chooser.name_in(set, sources)?.to_string(),
            TypeKind::NmFn(function) => format!("nmfn[{}]", self.chooser.instance(function, sources)?),
            TypeKind::Ref { pointer, contents } => {
                let name = pointer
                    .as_ref()
                    .and_then(|set| self.chooser.name_in(set, sources))
                    .unwrap_or_else(|| self.chooser.spare());
                format!("ref[{name}]({})", self.value(contents, sources)?)
            }
            TypeKind::Data { id, args, .. } => self.constructed(*id, args, sources)?,
            TypeKind::Exists(binders, body) | TypeKind::Forall(binders, body) => {
                self.quantified(binders, body, sources)?
            }
            TypeKind::Fn(function) => self.helper(function)?,
            TypeKind::Thk { .. } | TypeKind::Wild | TypeKind::Hole(_) | TypeKind::Error => return None,
        })
    }

    /// Small, or next to a number that the function mentions, since a branch may test for it.
    fn number(&mut self) -> u64 {
        let item = self.program.item(self.function);
        let words = self.program.file(item.file).source.text[item.span.range()]
            .split(|c: char| !c.is_alphanumeric() && c != '@');
        let mentioned: Vec<u64> = words.filter_map(|word| word.parse().ok()).collect();
        if mentioned.is_empty() || self.chooser.below(3) > 0 {
            return self.chooser.below(6) as u64;
        }
        mentioned[self.chooser.below(mentioned.len())].saturating_add_signed([0, 0, 1, -1][self.chooser.below(4)])
    }

    fn quantified(&mut self, binders: &Binders, body: &Type, sources: &Sources) -> Option<String> {
        let mut inner = sources.clone();
        for binder in &binders.vars {
            if let Binder::Index(var) = binder {
                self.chooser.bind(&mut inner, var, None);
            }
        }
        self.value(body, &inner)
    }

    /// Grows while the counterexample has names that are not in the input yet.
    fn constructor<'c>(&mut self, ctors: &'c [Ctor], args: &[Arg], sources: &Sources) -> Option<&'c Ctor> {
        self.constructors += 1;
        let has_names =
            args.iter().any(|arg| matches!(arg, Arg::Index(index) if self.chooser.has_names_for(index, sources)));
        let weight = |ctor: &Ctor| match (ctor.fields.len(), self.constructors < MAX_CONSTRUCTORS) {
            (0, true) if has_names => 1,
            (0, _) => 24,
            (_, true) => 8,
            (fields, false) => usize::from(fields == 1) * 7 + 1,
        };
        let tickets: Vec<&Ctor> = ctors.iter().flat_map(|ctor| std::iter::repeat_n(ctor, weight(ctor))).collect();
        tickets
            .get(self.chooser.below(tickets.len().max(1)))
            .copied()
            .filter(|_| self.constructors < 2 * MAX_CONSTRUCTORS)
    }

    fn constructed(&mut self, id: ItemId, args: &[Arg], sources: &Sources) -> Option<String> {
        let ctor = self.constructor(&self.program.data(id).ctors, args, sources)?;
        let (mut inner, mut types) = (sources.clone(), Subst::default());
        for binder in &ctor.binders.vars {
            let place = ctor.result.iter().zip(args).find(|(built, _)| match (built, binder) {
                (Arg::Index(index), Binder::Index(var)) => index.mentions(&|found| found == var),
                (Arg::Type(ty), _) => ty.mentions(binder),
                _ => false,
            });
            match (binder, place.map(|(_, given)| given)) {
                (Binder::Index(var), Some(Arg::Index(given))) => {
                    self.chooser.bind_within(&mut inner, var, given, sources)
                }
                (Binder::Index(var), _) => self.chooser.bind(&mut inner, var, None),
                (Binder::Type(_), given) => {
                    types.bind(binder, given.cloned().unwrap_or(Arg::Type(TypeKind::Nat.into())))
                }
            }
        }
        let (own, home) = (self.program.item(self.function).file, self.program.item(id).file);
        let module = Path::new(&self.program.file(home).source.name).file_stem().filter(|_| home != own);
        let name = module.map_or(ctor.name.to_string(), |module| format!("{}::{}", module.display(), ctor.name));
        Some(if ctor.fields.is_empty() {
            name
        } else {
            format!("{name}({})", self.values(&types.types(&ctor.fields), &inner)?)
        })
    }

    /// A constant function, where the type has no indices to spell.
    fn helper(&mut self, function: &FnType) -> Option<String> {
        let mut vars = VarSet::default();
        function.params.iter().chain([&function.result]).for_each(|ty| ty.collect_vars(&mut vars));
        if !vars.is_empty() || !function.binders.is_empty() {
            return None;
        }
        let body = self.value(&function.result, &Sources::default())?;
        let params: Vec<String> =
            function.params.iter().enumerate().map(|(position, ty)| format!("a{position}: {ty}")).collect();
        let name = format!("{HELPER}_{}", self.helpers.len());
        self.helpers.push(format!("fn {name}({}) -> {} reads {{}} {{ {body} }}\n", params.join(", "), function.result));
        Some(name)
    }
}

//! An obligation as a lemma that stands alone.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use fungi_index::{Definition, Entailment, Index, Prop, Term, Var, VarMap};

/// The names that would mean something else in a lemma.
const RESERVED: [&str; 7] = ["_", "exists", "forall", "fst", "injective", "snd", "where"];

/// An entailment in which no two variables or definitions share a name, and whose goal is no `Forall`.
pub struct Statement {
    pub entailment: Entailment,
    /// In the order of a counterexample's bindings.
    pub vars: Vec<Var>,
    /// Each after those that it uses.
    definitions: Vec<Arc<Definition>>,
}

#[derive(Default)]
struct Renamer {
    taken: HashSet<String>,
    vars: VarMap,
    renamed: HashMap<Arc<Definition>, Index>,
    definitions: Vec<Arc<Definition>>,
}

impl Renamer {
    fn unused(&mut self, name: &str) -> String {
        let mut name = name.to_owned();
        while RESERVED.contains(&name.as_str()) || !self.taken.insert(name.clone()) {
            name.push('\'');
        }
        name
    }

    fn bind(&mut self, var: &Var) -> Var {
        let renamed = Var::fresh(self.unused(var.name()), var.sort().clone());
        self.vars.insert(var.clone(), renamed.index());
        renamed
    }

    fn prop(&mut self, prop: &Prop) -> Prop {
        let Prop::Forall(var, body) = prop else { return prop.map(&mut |operand| self.index(operand)) };
        let outer = self.vars.clone();
        let renamed = Prop::Forall(self.bind(var), Box::new(self.prop(body)));
        self.vars = outer;
        renamed
    }

    fn index(&mut self, index: &Index) -> Index {
        match index.term() {
            Term::Var(var) => self.vars.get(var).unwrap_or(index).clone(),
            Term::Defined(definition) => self.definition(definition),
            Term::Lambda(param, _) if RESERVED.contains(&&*param.name) => {
                let var = Var::fresh(format!("{}'", param.name), param.sort.clone());
                Index::lambda(&var, &self.index(&index.call(var.index())))
            }
            _ => match index.open() {
                Some((var, body)) => Index::lambda(&var, &self.index(&body)),
                None => index.map_children(|child| self.index(child)),
            },
        }
    }

    fn definition(&mut self, definition: &Arc<Definition>) -> Index {
        if let Some(known) = self.renamed.get(definition) {
            return known.clone();
        }
        let name = self.unused(&definition.name).into();
        let renamed = Arc::new(Definition { name, body: self.index(&definition.body) });
        self.definitions.push(renamed.clone());
        self.renamed.entry(definition.clone()).or_insert(Index::defined(renamed)).clone()
    }
}

impl Statement {
    pub fn new(entailment: &Entailment) -> Statement {
        let mut renamer = Renamer::default();
        let mut vars: Vec<Var> = entailment.vars().iter().map(|var| renamer.bind(var)).collect();
        let hypotheses = entailment.hypotheses.iter().map(|hypothesis| renamer.prop(hypothesis)).collect();
        let mut goal = renamer.prop(&entailment.goal);
        while let Prop::Forall(var, body) = goal {
            vars.push(var);
            goal = *body;
        }
        Statement { entailment: Entailment { hypotheses, goal }, vars, definitions: renamer.definitions }
    }

    pub fn definitions(&self) -> impl Iterator<Item = String> {
        self.definitions.iter().map(|definition| format!("idxtm {} = {};", definition.name, definition.body))
    }

    /// The `lemma` item, with one hypothesis on each line.
    pub fn lemma(&self, name: &str) -> String {
        let Entailment { hypotheses, goal } = &self.entailment;
        let mut binders = self.vars.iter().map(Var::as_binder).collect::<Vec<_>>().join(", ");
        if !hypotheses.is_empty() {
            binders += if binders.is_empty() { "where\n" } else { " where\n" };
        }
        for (hypothesis, number) in hypotheses.iter().zip(1..) {
            let comma = if number < hypotheses.len() { "," } else { "" };
            binders += &format!("    {}{comma} // hypothesis {number}\n", spelled(hypothesis));
        }
        let binders = if binders.is_empty() { binders } else { format!("[{binders}]") };
        format!("lemma {name}{binders}: {goal};")
    }
}

/// The only way to write a `Forall` is a `^` under lambdas, in a proposition that says nothing else.
fn spelled(hypothesis: &Prop) -> String {
    let (mut body, mut binders) = (hypothesis, Vec::new());
    while let Prop::Forall(var, inner) = body {
        binders.push(var.as_binder());
        body = inner;
    }
    if binders.is_empty() {
        return body.to_string();
    }
    let union = Index::union(body.operands().into_iter().cloned().map(Index::into_set));
    format!("(fn({0}) => {body}) == (fn({0}) => {union})", binders.join(", "))
}

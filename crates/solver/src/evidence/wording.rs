//! Words for the parts of a query, in which no two variables share a name.

use fungi_index::{Entailment, Index, Prop, Var, VarMap, VarSet};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::horn::{Conclusion, HornClause};
use crate::smt::Origin;

/// A larger index is left out of a comment.
const MAX_SHOWN_SIZE: u32 = 300;

pub struct Wording {
    renaming: VarMap,
    taken: FxHashSet<String>,
    /// The last number that was put after each name.
    numbers: FxHashMap<String, usize>,
}

impl Wording {
    /// The entailment's own variables keep their names.
    pub fn new(entailment: &Entailment) -> Wording {
        let vars = entailment.vars();
        Wording {
            renaming: vars.iter().map(|var| (var.clone(), var.index())).collect(),
            taken: vars.iter().map(|var| var.name().to_owned()).collect(),
            numbers: FxHashMap::default(),
        }
    }

    pub fn unused(&mut self, stem: &str) -> String {
        let number = self.numbers.entry(stem.to_owned()).or_default();
        loop {
            *number += 1;
            let is_selector = *number == 1 && matches!(stem, "left" | "right");
            let name = if is_selector { stem.to_owned() } else { format!("{stem}{number}") };
            if self.taken.insert(name.clone()) {
                return name;
            }
        }
    }

    pub fn renamed(&mut self, index: &Index) -> Index {
        let mut vars = VarSet::default();
        index.collect_vars(&mut vars);
        for var in vars {
            if !self.renaming.contains_key(&var) {
                let renamed = Var::fresh(self.unused(var.name()), var.sort().clone());
                self.renaming.insert(var, renamed.index());
            }
        }
        index.substitute(&self.renaming)
    }

    pub fn index(&mut self, index: &Index) -> String {
        if index.size() > MAX_SHOWN_SIZE { "(a large index)".to_owned() } else { self.renamed(index).to_string() }
    }

    pub fn prop(&mut self, prop: &Prop) -> String {
        prop.map(&mut |operand| self.renamed(operand)).to_string()
    }

    pub fn substitution(&mut self, var: &Var, value: &Index) -> String {
        format!("`{}` is replaced by `{}`.", self.index(&var.index()), self.index(value))
    }

    fn at(&mut self, names: &[Index]) -> String {
        let names: Vec<String> = names.iter().map(|name| self.index(name)).collect();
        if names.is_empty() { String::new() } else { format!(" at {}", names.join(", ")) }
    }

    /// What is so when a clause fails.
    fn failure(&mut self, clause: &HornClause) -> String {
        let mut facts = Vec::new();
        for guard in &clause.guards {
            facts.push(format!("{} is in {}", self.index(&guard.name), self.index(&guard.source)));
        }
        facts.extend(clause.equations.iter().map(|(a, b)| format!("{} = {}", self.index(a), self.index(b))));
        if let Conclusion::In(set) = &clause.conclusion {
            facts.push(format!("{} is not in {}", self.index(&clause.subject), self.index(set)));
        }
        if facts.is_empty() {
            format!("{} is on both sides", self.index(&clause.subject))
        } else {
            facts.join(", and ")
        }
    }

    /// Hypotheses from position `assumed` on are a counterexample's values.
    pub fn origin(&mut self, origin: &Origin, negated: &HornClause, hypotheses: &[Prop], assumed: usize) -> String {
        match origin {
            Origin::Goal => format!("negated goal: {}", self.failure(negated)),
            Origin::Hypothesis { position, at } => {
                let hypothesis = &hypotheses[*position];
                let is_short = hypothesis.operands().iter().map(|part| part.size()).sum::<u32>() <= MAX_SHOWN_SIZE;
                let text = if is_short { format!(" `{hypothesis}`") } else { String::new() };
                let source =
                    if *position < assumed { format!("hypothesis {}", position + 1) } else { "counterexample".into() };
                format!("{source}{text}{}", self.at(at))
            }
            Origin::Lemma { lemma, at } => {
                format!("lemma `{}`, from an earlier query,{}", self.prop(lemma), self.at(at))
            }
            Origin::Induction { at } => format!("induction hypothesis{}", self.at(at)),
            Origin::Unfolding { star, at } => format!("unfolding of {} at {}", self.index(star), self.index(at)),
            Origin::Closure { star, at } => format!("closure of {}{}", self.index(star), self.at(at)),
            Origin::Least { set, at } => format!("least member of {}, for {}", self.index(set), self.index(at)),
            Origin::Image { member, at } => format!("image: {} is reached{}", self.index(member), self.at(at)),
            Origin::Extensionality(a, b) => format!("extensionality of {} and {}", self.index(a), self.index(b)),
            Origin::Size => "definition of size".to_owned(),
            Origin::Readout => "definition of a constant".to_owned(),
        }
    }
}

//! Decodes random bytes into an entailment. Smaller bytes give simpler ones, so failures shrink.

use fungi_index::{Entailment, Index, Prop, Sort, Var};

#[derive(Clone, Copy, PartialEq)]
pub enum Language {
    /// Names, sets, stars and known functions.
    FirstOrder,
    /// Also pairs, unknown functions and quantifiers.
    AllSorts,
}

pub struct Generator<'a> {
    bytes: std::slice::Iter<'a, u8>,
    language: Language,
    vars: Vec<Var>,
}

fn to_sets() -> Sort {
    Sort::function(Sort::Nm, Sort::NmSet)
}

fn on_sets() -> Sort {
    Sort::function(Sort::NmSet, Sort::NmSet)
}

fn mixed_pair() -> Sort {
    Sort::pair(Sort::Nm, Sort::NmSet)
}

fn curried() -> Sort {
    Sort::function(Sort::Nm, Sort::name_function())
}

fn higher_order() -> Sort {
    Sort::function(Sort::name_function(), Sort::NmSet)
}

fn prefix(tag: &str, name: Index) -> Index {
    Index::bin(if tag == "leaf" { Index::leaf() } else { Index::symbol(tag) }, name)
}

impl<'a> Generator<'a> {
    pub fn new(bytes: &'a [u8], language: Language) -> Generator<'a> {
        let sorts = [
            (&["X", "Y", "Z"][..], Sort::NmSet),
            (&["x", "y"], Sort::Nm),
            (&["F", "G"], Sort::name_function()),
            (&["M", "N"], to_sets()),
            (&["S", "T"], on_sets()),
            (&["p"], mixed_pair()),
            (&["u"], Sort::Unit),
            (&["C"], curried()),
            (&["H"], higher_order()),
        ];
        let vars = sorts.iter().flat_map(|(names, sort)| names.iter().map(|name| Var::fresh(*name, sort.clone())));
        Generator { bytes: bytes.iter(), language, vars: vars.collect() }
    }

    fn below(&mut self, count: usize) -> usize {
        self.bytes.next().map_or(0, |byte| usize::from(*byte) % count)
    }

    /// A choice among `plain` first-order forms and `rich` others.
    fn form(&mut self, plain: usize, rich: usize) -> usize {
        self.below(if self.language == Language::AllSorts { plain + rich } else { plain })
    }

    fn var(&mut self, sort: &Sort) -> Index {
        let fitting: Vec<Index> = self.vars.iter().filter(|var| var.sort() == sort).map(Var::index).collect();
        fitting[self.below(fitting.len())].clone()
    }

    fn name(&mut self, depth: u32) -> Index {
        match if depth == 0 { self.below(6) } else { self.form(9, 3) } {
            0..=2 => self.var(&Sort::Nm),
            3 => Index::leaf(),
            4 => Index::symbol("a"),
            5 => Index::symbol("b"),
            6 => Index::bin(self.name(depth - 1), self.name(depth - 1)),
            7..=10 => Index::apply(self.name_function(), self.name(depth - 1)),
            _ => self.pair(depth - 1).components().unwrap().0,
        }
    }

    fn pair(&mut self, depth: u32) -> Index {
        if self.below(2) == 0 { self.var(&mixed_pair()) } else { Index::pair(self.name(depth), self.set(depth)) }
    }

    fn name_function(&mut self) -> Index {
        match self.form(10, 8) {
            0..=2 => Index::name_lambda(|x| prefix("leaf", x)),
            3 => Index::name_lambda(|x| prefix("leaf", prefix("leaf", x))),
            4 => Index::name_lambda(|x| prefix("leaf", prefix("leaf", prefix("leaf", x)))),
            5 => Index::name_lambda(|x| prefix("a", x)),
            6 => Index::name_lambda(|x| prefix("b", x)),
            7 => Index::name_lambda(|x| Index::bin(x, Index::symbol("a"))),
            8 => Index::name_lambda(|x| Index::bin(x.clone(), x)),
            9 => Index::name_lambda(|_| Index::symbol("b")),
            10 => Index::apply(self.var(&curried()), self.name(0)),
            11 => self.lambda(|generator| generator.name(2)),
            _ => self.var(&Sort::name_function()),
        }
    }

    fn lambda(&mut self, body: impl FnOnce(&mut Self) -> Index) -> Index {
        let var = Var::fresh("v", Sort::Nm);
        self.vars.extend([var.clone(), var.clone()]);
        let body = body(self);
        self.vars.retain(|other| *other != var);
        Index::lambda(&var, &body)
    }

    fn flat_function(&mut self) -> Index {
        let both = |a: Index, b: Index| Index::union([a.into_set(), b.into_set()]);
        match self.form(3, 4) {
            0 => Index::name_lambda(|x| both(prefix("a", x.clone()), prefix("b", x))),
            1 => Index::name_lambda(|x| both(Index::bin(x.clone(), Index::symbol("a")), prefix("leaf", x))),
            2 => Index::name_lambda(|x| Index::star(Index::name_lambda(|y| prefix("leaf", y)), x.into_set())),
            3 => self.lambda(|generator| generator.set(1)),
            _ => self.var(&to_sets()),
        }
    }

    fn step(&mut self) -> Index {
        if self.below(3) == 2 { self.flat_function() } else { self.name_function() }
    }

    pub fn set(&mut self, depth: u32) -> Index {
        match if depth == 0 { self.below(4) } else { self.form(13, 3) } {
            0..=2 => self.var(&Sort::NmSet),
            3 => self.name(1).into_set(),
            4 | 5 => Index::union([self.set(depth - 1), self.set(depth - 1)]),
            6 | 7 => Index::product(self.set(depth - 1), self.set(depth - 1)),
            8 | 9 => Index::map(self.step(), self.set(depth - 1)),
            10..=12 => Index::star(self.step(), self.set(depth - 1)),
            13 | 14 => Index::apply(self.var(&on_sets()), self.set(depth - 1)),
            _ if self.below(2) == 0 => self.pair(depth - 1).components().unwrap().1,
            _ => Index::apply(self.var(&higher_order()), self.name_function()),
        }
    }

    /// A near copy. Claims between near copies are often true, and hard.
    fn mutate(&mut self, index: &Index) -> Index {
        let count = index.term().children().count();
        if count > 0 && index.open().is_none() && self.below(4) != 0 {
            let (target, mut position) = (self.below(count) + 1, 0);
            return index.map_children(|child| {
                position += 1;
                if position == target { self.mutate(child) } else { child.clone() }
            });
        }
        match index.sort() {
            Sort::Nm if self.below(2) == 0 => Index::apply(self.name_function(), index.clone()),
            Sort::Nm => self.name(1),
            Sort::NmSet => match self.below(4) {
                0 => Index::union([index.clone(), self.set(1)]),
                1 => Index::map(self.step(), index.clone()),
                2 => Index::star(self.step(), index.clone()),
                _ => self.set(0),
            },
            sort if *sort == Sort::name_function() => self.name_function(),
            sort if *sort == to_sets() => self.flat_function(),
            sort => self.var(sort),
        }
    }

    fn relate(&mut self, a: Index, b: Index) -> Prop {
        match self.below(7) {
            0..=2 => Prop::apart(a, b),
            3..=5 if a.is_set() => Prop::Subset(a, b),
            _ => Prop::Equal(a, b),
        }
    }

    fn hypothesis(&mut self) -> Prop {
        let (a, b) = match self.form(7, 5) {
            0..=2 => (self.set(0), self.set(0)),
            3 => (self.name(0), self.name(1)),
            4 | 5 => (self.set(1), self.set(1)),
            6 => (self.set(1), self.set(0)),
            7 | 8 => return Prop::Injective(self.var(&Sort::name_function())),
            9 | 10 => {
                let sort = [Sort::name_function(), to_sets(), on_sets()][self.below(3)].clone();
                (self.var(&sort), self.var(&sort))
            }
            _ => (self.pair(0), self.pair(0)),
        };
        self.relate(a, b)
    }

    fn goal(&mut self) -> Prop {
        let (a, b) = match self.form(10, 4) {
            0..=2 => (self.set(3), self.set(2)),
            3..=8 => {
                let set = self.set(3);
                (set.clone(), self.mutate(&set))
            }
            9 => return Prop::Apart(vec![self.set(1), self.set(1), self.set(1)]),
            10 => (self.name_function(), self.name_function()),
            11 => (self.flat_function(), self.flat_function()),
            12 if self.below(2) == 0 => return Prop::Injective(self.name_function()),
            12 => (Index::pair(self.pair(1), self.var(&Sort::Unit)), Index::pair(self.pair(1), Index::unit())),
            _ => {
                let var = Var::fresh("w", Sort::Nm);
                self.vars.push(var.clone());
                let (a, b) = (self.set(1), self.set(1));
                return Prop::Forall(var, Box::new(self.relate(a, b)));
            }
        };
        self.relate(a, b)
    }

    /// A set that a few steps, stars and unions make from `base`.
    fn grown(&mut self, base: &Index) -> Index {
        (0..self.below(4)).fold(base.clone(), |set, _| match self.below(8) {
            0..=2 => Index::map(self.step(), set),
            3..=5 => Index::star(self.step(), set),
            6 => Index::union([Index::map(self.step(), set.clone()), set]),
            _ => Index::product(self.set(0), set),
        })
    }

    /// A claim about two sets that grow from one, directly or through a bound: what comparison is for.
    pub fn entailment_between_relatives(mut self) -> Entailment {
        let base = if self.below(3) == 0 { self.set(0) } else { self.name(0).into_set() };
        let mut hypotheses: Vec<Prop> = (0..self.below(2)).map(|_| self.hypothesis()).collect();
        hypotheses
            .extend((self.language == Language::AllSorts).then(|| Prop::Injective(self.var(&Sort::name_function()))));
        let mut start = base.clone();
        if self.below(3) == 0 {
            start = self.var(&Sort::NmSet);
            hypotheses.push(Prop::Subset(start.clone(), self.grown(&base)));
        }
        let (a, b) = (self.grown(&start), self.grown(&base));
        Entailment { hypotheses, goal: if self.below(2) == 0 { Prop::apart(a, b) } else { Prop::Subset(a, b) } }
    }

    pub fn entailment(mut self) -> Entailment {
        let hypotheses = (0..self.below(4)).map(|_| self.hypothesis()).collect();
        Entailment { hypotheses, goal: self.goal() }
    }
}

//! Query keys of many types. Each part has few values, so two keys are often equal and often differ in one place.

use super::context::{Access, Context, Runnable};

const MAX_DEPTH: usize = 3;

#[derive(Clone)]
enum Shape {
    Nat,
    Int,
    Float,
    Bool,
    Str,
    Name,
    NameFunction,
    Cell,
    Thunk,
    Query,
    Record,
    /// Long, since an engine may treat large keys in a way of their own.
    Numbers,
    Text,
    Pair(Box<Shape>, Box<Shape>),
    Sum(Box<Shape>),
    Vector(Box<Shape>),
    Closure(Box<Shape>),
    /// A cell that a query made for a key.
    Boxed(Box<Shape>),
}

pub fn indicator(condition: &str) -> String {
    format!("(if {condition} {{ 1 }} else {{ 0 }})")
}

impl Shape {
    /// A `Nat` that depends on the value.
    fn reading(&self, value: &str) -> String {
        match self {
            Shape::Nat => value.to_owned(),
            Shape::Int => format!("to_nat({value} + 1)"),
            Shape::Float => format!("hash(to_string({value})) % 5"),
            Shape::Bool => indicator(value),
            Shape::Str | Shape::Text | Shape::Name | Shape::Record | Shape::Numbers => format!("hash({value}) % 5"),
            Shape::NameFunction => format!("hash({value}(@a)) % 5"),
            Shape::Cell => format!("get({value})"),
            Shape::Thunk => format!("force({value})"),
            Shape::Query => format!("get({value}(3))"),
            Shape::Pair(first, second) => {
                format!("(match {value} {{ (u, w) => {} + 2 * {} }})", first.reading("u"), second.reading("w"))
            }
            Shape::Sum(inner) => format!("(match {value} {{ inl(u) => {0}, inr(u) => 7 + {0} }})", inner.reading("u")),
            Shape::Vector(inner) => format!("(len({value}) + {})", inner.reading(&format!("at({value}, 0)"))),
            Shape::Closure(inner) => inner.reading(&format!("{value}()")),
            Shape::Boxed(inner) => inner.reading(&format!("get({value})")),
        }
    }
}

impl Context<'_> {
    /// Calls queries with two keys of one type, compares the pointers that they give, and reads a key back.
    pub fn keys(&mut self) -> String {
        let has_input = self.locals.numbers.iter().any(|number| number == "get(input)");
        let is_twin = has_input && self.dice.percent(12);
        let shape = if is_twin { Shape::Cell } else { self.shape(0) };
        let [first, second] = ["k"; 2].map(|stem| self.variable(stem));
        let [one, other] = if is_twin { self.twins() } else { [self.key(&shape), self.key(&shape)] };
        let bindings = format!("let {first} = {one}; let {second} = {other};");
        let [read_first, read_second] = [&first, &second].map(|key| shape.reading(&format!("get(boxed({key}))")));
        let mut uses =
            vec![indicator(&format!("token({first}) == token({second})")), format!("{read_first} + {read_second}")];
        // What a program can see of a call's pointer must not depend on the engine or on earlier runs.
        uses.extend(self.dice.percent(8).then(|| format!("hash((token({first}), to_string(token({second})))) % 5")));
        let runnable = Runnable::shared(&uses);
        let used = self.run(&runnable);
        self.locals.runnables.push(runnable);
        format!("{bindings} {used}")
    }

    /// The editor's first cell, and one of the run's own with the same name. They are `==`, but different keys.
    fn twins(&mut self) -> [String; 2] {
        self.write("@input.@1");
        ["input", "(ref[@input.@1](5) : Ref(Nat))"].map(str::to_owned)
    }

    /// A number, a cell and a closure.
    pub fn key_arguments(&mut self) -> String {
        self.accesses.push(Access::untracked());
        let closure = match self.dice.percent(50) {
            true => self.key(&Shape::Closure(Box::new(Shape::Nat))),
            false => format!("fn() => {}", self.number()),
        };
        format!("{}, {}, {closure}", self.small_number(), self.key(&Shape::Cell))
    }

    /// An operand that is 0, 1 or 2.
    pub fn small_number(&mut self) -> String {
        match self.dice.below(5) {
            0 => "0".to_owned(),
            1 => "1".to_owned(),
            way => format!("({} % {})", self.number(), way.min(3)),
        }
    }

    fn shape(&mut self, depth: usize) -> Shape {
        use Shape::*;
        if depth == MAX_DEPTH || self.dice.percent(30 + 20 * depth) {
            let plain = [Nat, Nat, Int, Float, Float, Bool, Str, Name, NameFunction, Record, Numbers, Text];
            let pointing = [Cell, Cell, Thunk, Query];
            return self.dice.pick(&[&plain[..], &pointing].concat());
        }
        let inner = Box::new(self.shape(depth + 1));
        match self.dice.below(7) {
            0 | 1 => Pair(inner, Box::new(self.shape(depth + 1))),
            2 => Sum(inner),
            3 => Vector(inner),
            4 => Boxed(inner),
            _ => Closure(inner),
        }
    }

    fn key(&mut self, shape: &Shape) -> String {
        match shape {
            Shape::Nat => self.small_number(),
            Shape::Int => format!("to_int({}) - 1", self.small_number()),
            Shape::Float => self.special_float(),
            Shape::Bool => format!("{} == 1", self.small_number()),
            Shape::Str => self.dice.pick(&[r#""ab""#, r#"concat("a", "b")"#, r#""a""#]).to_owned(),
            Shape::Name => self.base().text,
            Shape::NameFunction => format!("nmfn[fn(z) => {}]", self.dice.pick(&["@a.z", "@a.z", "z.@a"])),
            Shape::Cell => self.pointer("get", "Ref(Nat)", "doubled"),
            Shape::Thunk => self.pointer("force", "Thk(Nat)", "shared_work"),
            Shape::Query => self.query_as_value(),
            Shape::Record => {
                let record = self.dice.pick(&["Tally(#, 1)", "Tally(total: 1, count: #)", "Tally(total: #, count: 1)"]);
                record.replace('#', &self.small_number())
            }
            Shape::Numbers => {
                let numbers = self.dice.pick(&["push(range(0, 40), 40 + #)", "range(0, 41 + #)", "range(#, 41)"]);
                numbers.replace('#', &self.small_number())
            }
            Shape::Text => format!("to_string(range(0, 90 + {}))", self.small_number()),
            Shape::Pair(first, second) => format!("({}, {})", self.key(first), self.key(second)),
            Shape::Sum(inner) => {
                format!("{}({})", self.dice.pick(&["on_left", "on_left", "on_right"]), self.key(inner))
            }
            Shape::Vector(inner) => self.dice.pick(&["[#]", "[#]", "push([#], #)"]).replace('#', &self.key(inner)),
            Shape::Closure(inner) => {
                format!("{}({})", self.dice.pick(&["constant", "constant", "other_constant"]), self.key(inner))
            }
            Shape::Boxed(inner) => format!("boxed({})", self.key(inner)),
        }
    }

    /// A pointer in scope that `verb` uses without writing, or else one from `query`.
    fn pointer(&mut self, verb: &str, ty: &str, query: &str) -> String {
        let readers = self.locals.runnables.iter().filter(|runnable| !runnable.writes());
        let pointers: Vec<String> = readers.filter_map(|runnable| runnable.operand_of(verb)).collect();
        match self.dice.pick_any(&pointers).filter(|_| self.dice.percent(70)) {
            Some(pointer) => format!("({pointer} : {ty})"),
            None => format!("{query}({})", self.small_number()),
        }
    }
}

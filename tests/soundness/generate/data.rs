//! The statements that use labelled fields, floats, and the built-in functions on plain data.

use super::context::{Access, Context, Indexed, union};
use super::keys::indicator;

impl Context<'_> {
    pub fn data(&mut self) -> String {
        let [a, b] = [self.small_number(), self.number()];
        let expression = match self.dice.below(22) {
            0..6 => return self.record(),
            14..18 => return self.float_in_cell(),
            18.. => {
                let (left, right) = (self.float(0), self.float(0));
                self.compared(&left, &right)
            }
            6 => format!("{}({a}, {b})", self.dice.pick(&["min", "max"])),
            7 => format!("to_nat(max(to_int({a}) - 1, min(to_int({b}), 0)) + 1)"),
            8 => format!("len(range({a}, {b} % 4))"),
            9 => format!("to_nat(at(range(-1, to_int({a})), {a}) + 1)"),
            10 => format!("len(chars(min(to_string({b}), to_string(({a}, {})))))", self.base().text),
            // An edit can make it fail, and another can mend it.
            11 => format!("{{ assert({b} % 7 != 3); {a} }}"),
            _ => format!("hash(to_string([Tally(total: {b}, count: {a})])) % 5"),
        };
        self.let_number(&expression)
    }

    /// A zero or a NaN of either sign, which may depend on the input.
    pub fn special_float(&mut self) -> String {
        let varying = ["(0.0 * (to_float(#) - 1.0))", "(0.0 / (to_float(#) - 1.0))"];
        let fixed = ["0.0", "(-0.0)", "(0.0 / 0.0)", "(-(0.0 / 0.0))"];
        let options = if self.dice.percent(50) { &varying[..] } else { &fixed };
        self.dice.pick(options).replace('#', &self.small_number())
    }

    fn float(&mut self, depth: usize) -> String {
        match self.dice.below(if depth < 2 { 8 } else { 4 }) {
            0 | 1 => self.special_float(),
            2 => self.dice.pick(&["1.5", "2e-3", "(-2.5)", "1e308"]).to_owned(),
            3 => format!("to_float({})", self.number()),
            4 => format!("{}({})", self.dice.pick(&["abs", "floor", "ceil", "round", "sqrt"]), self.float(depth + 1)),
            5 => format!("{}({}, {})", self.dice.pick(&["min", "max"]), self.float(depth + 1), self.float(depth + 1)),
            _ => {
                let operator = self.dice.pick(&["+", "-", "*", "/", "%"]);
                format!("({} {operator} {})", self.float(depth + 1), self.float(depth + 1))
            }
        }
    }

    /// A `Nat` that depends on two floats.
    fn compared(&mut self, left: &str, right: &str) -> String {
        match self.dice.below(8) {
            0 => indicator(&format!("hash({left}) == hash({right})")),
            1 => indicator(&format!("({left}, 1) == ({right}, 1) || is_nan({left})")),
            2 => format!("hash(to_string(min({left}, {right}))) % 5"),
            3 => format!("to_nat(min(abs({left} + {right}), 9.5))"),
            4 => format!("(match {left} {{ 0.0 => 1, 1.5 => 2, _ => 0 }})"),
            _ => indicator(&format!("{left} {} {right}", self.dice.pick(&["==", "!=", "<", "<=", ">", ">="]))),
        }
    }

    /// After an edit, its reader must run again if a zero changed its sign, and need not if a NaN did.
    fn float_in_cell(&mut self) -> String {
        let (cell, name, reader) = (self.variable("c"), self.name(), self.name());
        self.write(&name.set);
        self.write(&reader.set);
        self.accesses.push(Access::untracked());
        let (contents, other) = (self.special_float(), self.float(1));
        let reading = self.compared(&format!("(1.0 / get({cell}))"), &other);
        let read = self.let_number(&format!("memo[{}] {{ {reading} }}", reader.text));
        format!("let {cell} = ref[{}]({contents}); {read}", name.text)
    }

    /// Two names go into a record and come out again. Each must keep its own set, in whatever order they are written.
    fn record(&mut self) -> String {
        let (record, cell) = (self.variable("v"), self.name());
        self.write(&cell.set);
        self.accesses.push(Access::untracked());
        let is_couple = self.dice.percent(30);
        let [mut first, second] = [self.base(), self.base()].map(|name| match is_couple {
            true => name.within(&self.form()),
            false => name,
        });
        let weight = format!("get(ref[{}]({}))", cell.text, self.number());
        let mut fields = [("first", &first.text), ("second", &second.text), ("weight", &weight)]
            .map(|(label, value)| format!("{label}: {value}"));
        match self.dice.below(5) {
            0 => fields[0] = first.text.clone(),
            1 => fields.reverse(),
            way => fields.rotate_left(way - 2),
        }
        let constructor = if is_couple { "Couple" } else { "Entry" };
        let mut text = format!("let {record} = {constructor}({});", fields.join(", "));
        if self.dice.percent(40) {
            first = self.name();
            text += &format!(" let {record} = {constructor}(first: {}, ..{record});", first.text);
        }
        let [left, right, number] = ["x", "x", "n"].map(|stem| self.variable(stem));
        let both = union([&first.set, &second.set], "|");
        let sets = if is_couple {
            [&both; 2]
        } else if self.slips() {
            [&second.set, &first.set]
        } else {
            [&first.set, &second.set]
        };
        self.locals.names.extend([Indexed::new(&left, sets[0]), Indexed::new(&right, sets[1])]);
        self.locals.numbers.push(number.clone());
        let patterns = match self.dice.below(3) {
            0 => vec![format!("weight: {number}, second: {right}, first: {left}")],
            1 => vec![format!("{left}, .."), format!("second: {right}, weight: {number}, ..")],
            _ => vec![format!("weight: {number}, .."), format!("second: {right}, first: {left}, ..")],
        };
        patterns.iter().fold(text, |text, pattern| format!("{text} let {constructor}({pattern}) = {record};"))
    }
}

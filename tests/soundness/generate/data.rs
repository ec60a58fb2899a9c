//! The statements that use labelled fields and the built-in functions on plain data.

use super::context::{Access, Context, Indexed, union};

impl Context<'_> {
    pub fn data(&mut self) -> String {
        let [a, b] = [self.small_number(), self.number()];
        let expression = match self.dice.below(14) {
            0..6 => return self.record(),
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

//! The functions that `main` calls, most of them recursive. Each has an `idxtm` for its write set.

use super::context::{Access, Context, HOLE, Indexed, Mode, fill, sets_of, union};
use super::{Helper, Parameters};

/// How a counter or a path goes on.
const STEPS: [&str; 6] = ["@a.#", "@b.#", "@a.#", "@b.#", "@a.@a.#", "#.@a"];

fn star(steps: &[String], seed: &str) -> String {
    let steps: Vec<String> = steps.iter().map(|step| fill(step, "z")).collect();
    format!("(fn(z) => {})*({seed})", union(&steps, "|"))
}

impl Context<'_> {
    pub fn helper(&mut self, number: usize, parameters: Parameters) -> (Helper, String) {
        let mut helper =
            Helper { name: format!("helper{number}"), parameters, writes: format!("Writes{number}"), result: None };
        let (binders, text) = match parameters {
            Parameters::Name => (self.dice.pick(&["X", "X: Nm"]), self.over_names(&helper, "[X](x: Nm[X])", &["X"])),
            Parameters::TwoNames => {
                let header = self.dice.pick(&["[X ^ Y](x: Nm[X], y: Nm[Y])", "[X, Y](x: Nm[X], y: Nm[Y])"]);
                ("X, Y", self.over_names(&helper, header, &["X", "Y"]))
            }
            Parameters::List if self.dice.percent(40) => {
                helper.result = Some(format!("Kept{number}"));
                ("X", self.list_filter(&helper, number))
            }
            Parameters::List | Parameters::Tree => ("X", self.fold(&helper)),
            Parameters::Counter => ("m", self.counter(&helper)),
            Parameters::Stream => {
                helper.result = Some(format!("Later{number}"));
                ("m", self.stream(&helper, number))
            }
        };
        let mut own = sets_of(&self.accesses, Mode::Write, |access| access.set.clone());
        own.retain(|set| !set.contains(&helper.writes));
        let mut writes = union(&self.declared(own), "|");
        if !self.recursion_scopes.is_empty() {
            writes = star(&self.recursion_scopes, &writes);
        }
        let text = format!("idxtm {}({binders}) = {writes};\n{text}\n", helper.writes);
        (helper, text)
    }

    fn size(&mut self) -> usize {
        1 + usize::from(self.dares()) + usize::from(self.dice.percent(25))
    }

    fn over_names(&mut self, Helper { name, writes, .. }: &Helper, header: &str, sets: &[&str]) -> String {
        self.locals.names.extend(sets.iter().map(|set| Indexed::new(&set.to_lowercase(), set)));
        let size = self.size() + sets.len() - 1;
        format!("fn {name}{header} -> Nat writes {writes}({}) {}", sets.join(", "), self.block(size))
    }

    fn fold(&mut self, Helper { name, writes, parameters, .. }: &Helper) -> String {
        let (ty, base, pattern, mut parts) = match parameters {
            Parameters::List => ("List", "Nil => 0", "Cons(x, n, rest)", vec!["rest"]),
            _ => ("Tree", "Tip(n) => n", "Fork(x, left, right)", vec!["right", "left"]),
        };
        if self.slips() {
            parts.push(self.dice.pick(&parts));
        }
        let size = self.size();
        self.depth = 1;
        let bind = |cx: &mut Self| {
            cx.locals.names.push(Indexed::new("x", "X"));
            cx.pending_calls =
                parts.iter().map(|part| Indexed::new(&format!("{name}({part})"), &format!("{writes}(X)"))).collect();
            if *parameters == Parameters::List {
                cx.locals.numbers.push("n".to_owned());
                cx.locals.conditions.push("n < 2".to_owned());
                cx.locals.lists.push(Indexed::new("rest", "X"));
            }
        };
        let step = self.block_with(size, bind, |_, sum| sum);
        let header = format!("fn {name}[X](all: {ty}[X]) -> Nat writes {writes}(X)");
        format!("{header} {{\n    match get(all) {{ {base}, {pattern} => {step} }}\n}}")
    }

    /// Builds a list from some of the elements, under the same names or others.
    fn list_filter(&mut self, Helper { name, writes, .. }: &Helper, number: usize) -> String {
        let element = Indexed::new("x", "X");
        let [call, cell] = [self.form(), self.form()].map(|form| element.within(&form));
        let kept = if self.dice.percent(70) { element } else { element.within(&self.form()) };
        let end = self.literal().text.replace("@a", "@end");
        [&call.set, &cell.set, &end].into_iter().for_each(|set| self.write(set));
        let claimed = if self.slips() { "X" } else { &kept.set };
        let (call, cell, kept) = (call.text, cell.text, &kept.text);
        format!(
            "idxtm Kept{number}(X) = {claimed};
fn {name}[X](all: List[X]) -> List[Kept{number}(X)] writes {writes}(X) {{
    match get(all) {{
        Nil => ref[{end}](Nil),
        Cons(x, n, rest) => {{
            let later = thunk[{call}] {{ {name}(rest) }};
            if n == 0 {{ force(later) }} else {{ ref[{cell}](Cons({kept}, n, force(later))) }}
        }}
    }}
}}"
        )
    }

    fn step(&mut self) -> String {
        if self.slips() && self.dice.percent(50) { HOLE } else { self.dice.pick(&STEPS) }.to_owned()
    }

    /// With two steps, it names each call by its path in the call tree.
    fn counter(&mut self, Helper { name, writes, .. }: &Helper) -> String {
        let steps = match self.dice.below(10) {
            0 | 1 => vec!["@a.#".to_owned(), "@b.#".to_owned()],
            2 if self.dares() => vec![self.step(), self.step()],
            _ => vec![self.step()],
        };
        let reached = star(&steps, "m");
        let call =
            |step: &String| Indexed::new(&format!("{name}({}, n - 1)", fill(step, "x")), &format!("{writes}(m)"));
        let calls: Vec<Indexed> = steps.iter().map(call).collect();
        let body = if self.dice.percent(50) {
            self.write(&reached);
            self.accesses.push(Access::untracked());
            format!("{{ memo[x] {{ {} }} }}", calls.iter().map(|call| &*call.text).collect::<Vec<_>>().join(" + "))
        } else {
            self.depth = 1;
            let size = self.size();
            let bind = |cx: &mut Self| {
                cx.locals.names.push(Indexed::new("x", &reached));
                cx.pending_calls = calls;
            };
            self.block_with(size, bind, |_, sum| sum)
        };
        format!("fn {name}[m](x: Nm[m], n: Nat) -> Nat writes {writes}(m) {{\n    if n == 0 {{ 0 }} else {body}\n}}")
    }

    /// An endless stream, whose tails allocate when they are forced.
    fn stream(&mut self, Helper { name, writes, .. }: &Helper, number: usize) -> String {
        let (form, step) = (if self.dice.percent(50) { HOLE.to_owned() } else { self.form() }, self.step());
        self.write(&fill(&form, "m"));
        let first = if self.slips() { fill(&step, &step) } else { step.clone() };
        let later = fill(&form, &star(std::slice::from_ref(&step), &fill(&first, "m")));
        let (pointer, next) = (fill(&form, "x"), fill(&step, "x"));
        format!(
            "idxtm Later{number}(m) = {later};
fn {name}[m](x: Nm[m], n: Nat) -> Stream[here(Later{number}(m))] writes {writes}(m) {{
    More(n, thunk[{pointer}] {{ {name}({next}, n + 1) }})
}}"
        )
    }
}

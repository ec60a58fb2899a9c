//! The functions that `main` calls, most of them recursive. Each has an `idxtm` for its write set.

use super::context::{Access, Context, HOLE, Indexed, Mode, Runnable, fill, sets_of, union};
use super::{Helper, Kind, Parameters};

/// How a counter or a path goes on.
const STEPS: [&str; 6] = ["@a.#", "@b.#", "@a.#", "@b.#", "@a.@a.#", "#.@a"];

fn star(steps: &[String], seed: &str) -> String {
    let steps: Vec<String> = steps.iter().map(|step| fill(step, "z")).collect();
    format!("(fn(z) => {})*({seed})", union(&steps, "|"))
}

impl Helper {
    /// `sets` are the arguments of its write set.
    fn header(&self, parameters: &str, result: &str, sets: &str) -> String {
        let (name, clause) = (&self.name, format!(" writes {}({sets})", self.writes));
        let (keyword, clause) = match self.kind {
            Kind::Function => ("fn", &*clause),
            Kind::Query { has_clause } => ("query fn", if has_clause { &*clause } else { "" }),
        };
        format!("{keyword} {name}{parameters} -> {result}{clause}")
    }
}

impl Context<'_> {
    pub fn helper(&mut self, number: usize, kind: Kind, parameters: Parameters) -> (Helper, String) {
        self.is_query = kind != Kind::Function;
        let mut helper = Helper {
            name: format!("helper{number}"),
            kind,
            parameters,
            writes: format!("Writes{number}"),
            result: None,
        };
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
            Parameters::LazyStream => ("m", self.lazy_stream(&helper)),
            Parameters::Key => {
                self.locals.numbers.push("n".to_owned());
                self.locals.conditions.push("get(cell) < 2".to_owned());
                let uses = ["get(cell)", "action()"];
                self.locals.runnables.extend(uses.map(|text| Runnable::shared(&[text.to_owned()])));
                let header = "[X](x: Nm[X], n: Nat, cell: Ref(Nat), action: fn() -> Nat)";
                ("X", self.over_names(&helper, header, &["X"]))
            }
            Parameters::Graph | Parameters::Knot => ("X", self.graph(&helper)),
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

    fn over_names(&mut self, helper: &Helper, header: &str, sets: &[&str]) -> String {
        self.locals.names.extend(sets.iter().map(|set| Indexed::new(&set.to_lowercase(), set)));
        let size = self.size() + sets.len() - 1;
        format!("{} {}", helper.header(header, "Nat", &sets.join(", ")), self.block(size))
    }

    fn fold(&mut self, helper @ Helper { name, writes, parameters, .. }: &Helper) -> String {
        let (ty, base, pattern, mut parts) = match parameters {
            Parameters::List => ("List", "Nil => 0", "Cons(x, n, rest)", vec!["rest"]),
            _ => ("Tree", "Tip(n) => n", "Fork(x, left, right)", vec!["right", "left"]),
        };
        if self.slips() || self.is_query && self.dice.percent(50) {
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
        let header = helper.header(&format!("[X](all: {ty}[X])"), "Nat", "X");
        format!("{header} {{\n    match get(all) {{ {base}, {pattern} => {step} }}\n}}")
    }

    /// Builds a list from some of the elements, under the same names or others.
    fn list_filter(&mut self, helper @ Helper { name, .. }: &Helper, number: usize) -> String {
        let element = Indexed::new("x", "X");
        let [call, cell] = [self.form(), self.form()].map(|form| element.within(&form));
        let kept = if self.dice.percent(70) { element } else { element.within(&self.form()) };
        let end = self.literal().text.replace("@a", "@end");
        [&call.set, &cell.set, &end].into_iter().for_each(|set| self.write(set));
        let claimed = if self.slips() { "X" } else { &kept.set };
        let (call, cell, kept) = (call.text, cell.text, &kept.text);
        let header = helper.header("[X](all: List[X])", &format!("List[Kept{number}(X)]"), "X");
        let form = if self.shares() { "lazy" } else { "thunk" };
        format!(
            "idxtm Kept{number}(X) = {claimed};
{header} {{
    match get(all) {{
        Nil => ref[{end}](Nil),
        Cons(x, n, rest) => {{
            let later = {form}[{call}] {{ {name}(rest) }};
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
    fn counter(&mut self, helper @ Helper { name, writes, .. }: &Helper) -> String {
        let steps = match self.dice.below(10) {
            0 | 1 => vec!["@a.#".to_owned(), "@b.#".to_owned()],
            2 if self.dares() => vec![self.step(), self.step()],
            3..7 if self.is_query => vec![HOLE.to_owned(); 2],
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
        format!("{} {{\n    if n == 0 {{ 0 }} else {body}\n}}", helper.header("[m](x: Nm[m], n: Nat)", "Nat", "m"))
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

    /// The same with lazy tails, so that making the head reserves the names of all the rest.
    fn lazy_stream(&mut self, helper: &Helper) -> String {
        let (form, step) = (if self.dice.percent(50) { HOLE.to_owned() } else { self.form() }, self.step());
        let reserved = if self.slips() { "m".to_owned() } else { star(std::slice::from_ref(&step), "m") };
        self.write(&fill(&form, &reserved));
        let (pointer, next) = (fill(&form, "x"), fill(&step, "x"));
        let header = helper.header("[m](x: Nm[m], n: Nat)", "LazyStream", "m");
        format!("{header} {{\n    Next(n, lazy[{pointer}] {{ {}({next}, n + 1) }})\n}}", helper.name)
    }

    fn graph(&mut self, helper: &Helper) -> String {
        let is_knot = helper.parameters == Parameters::Knot;
        let call = |node: &str| {
            let call = format!("{}(x, links, {node})", helper.name);
            Indexed::new(&if is_knot { format!("force({call})") } else { call }, "{}")
        };
        let mut calls = vec![call("next")];
        calls.extend(self.dice.percent(40).then(|| call(self.dice.pick(&["next", "follow(links, next)"]))));
        let header =
            helper.header("[X](x: Nm[X], links: Links, n: Nat)", if is_knot { "Thk(Nat)" } else { "Nat" }, "X");
        self.locals.names.push(Indexed::new("x", "X"));
        self.locals.numbers.extend(["n", "next"].map(str::to_owned));
        self.locals.has_links = true;
        self.depth = 1;
        let is_plain = is_knot && self.dice.percent(25);
        let size = if is_plain { 0 } else { self.size() };
        let step = self.block_with(size, |cx| cx.pending_calls = calls, |_, sum| format!("{sum} + n"));
        let body = format!("{{\n    let next = follow(links, n);\n    if next > 2 {{ n }} else {step}\n}}");
        if !is_knot {
            return format!("{header} {body}");
        }
        let pointer = self.name();
        self.write(&pointer.set);
        format!("{header} {{ {}[{}] {body} }}", if is_plain { "thunk" } else { "lazy" }, pointer.text)
    }
}

//! The statements that make new name variables, each by another part of the type system.

use super::context::{Access, Context, Indexed, Mode, Runnable, fill, union};

/// A type that holds a name from `#`, a way to put the name `$` in, and a way to take it out of `%`.
const CONTAINERS: [[&str; 3]; 14] = [
    ["Nm[#]", "$", "%"],
    ["(Nat, Nm[#])", "(1, $)", "match % { (_, z) => z }"],
    ["Nm[#] + Nat", "inl($)", "match % { inl(z) => z, inr(_) => $ }"],
    ["Nat + Nm[#]", "inr($)", "match % { inl(_) => $, inr(z) => z }"],
    ["Vec[Nm[#]]", "[$]", "at(%, 0)"],
    ["Slot[#]", "Taken($)", "match % { Vacant => $, Taken(z) => z }"],
    ["fn() -> Nm[#] reads {}", "fn() => $", "%()"],
    ["exists[Z where Z <= #] Nm[Z]", "$", "%"],
    ["exists[Z where Z <= #] Nm[Z]", "pack($)", "{ let pack[Z](z) = %; (z : Nm[Z]) }"],
    ["forall[Z where # <= Z] Nm[Z]", "$", "%[#]"],
    ["forall[Z where # <= Z] Nm[Z]", "$", "(% : Nm[#])"],
    ["Vec[forall[Z] Nm[#]]", "[$]", "at((% : Vec[Nm[#]]), 0)"],
    ["Ref(Nm[#])", "ref[&]($)", "get(%)"],
    ["Thk(Nm[#])", "thunk[&] { $ }", "force(%)"],
];

impl Context<'_> {
    pub fn let_name(&mut self, expression: &str, set: &str) -> String {
        let name = self.variable("x");
        self.locals.names.push(Indexed::new(&name, set));
        format!("let {name} = {expression};")
    }

    /// Passes a name through a container at another set, which takes subtyping.
    pub fn cast(&mut self) -> String {
        let (name, holder) = (self.base(), self.variable("v"));
        let claimed = self.claimed(&name.set);
        match self.dice.below(16) {
            0..3 => return self.consumer(&name, &holder),
            3 => {
                let ty = format!("Vec[exists[Z where Z <= {}] Nm[Z]]", name.set);
                let opened = self.let_name(&format!("at(({holder} : Vec[Nm[{claimed}]]), 0)"), &claimed);
                return format!("let {holder}: {ty} = [{}]; {opened}", name.text);
            }
            _ => {}
        }
        let [ty, put, take] = self.dice.pick(&CONTAINERS);
        let mut put = put.replace('$', &name.text);
        if put.contains('&') {
            let pointer = self.name();
            self.write(&pointer.set);
            self.accesses.push(Access::untracked());
            put = put.replace('&', &pointer.text);
        }
        let set = if take.contains('$') { union([&claimed, &name.set], "|") } else { claimed.clone() };
        let take = self.let_name(&take.replace('%', &holder).replace('$', &name.text).replace('#', &claimed), &set);
        let [actual, claimed] = [&name.set, &claimed].map(|set| ty.replace('#', set));
        format!("let {holder}: {actual} = {put}; let {holder}: {claimed} = {holder}; {take}")
    }

    /// The same against the flow: a function that allocates the name it gets is cast, and then given `name`.
    fn consumer(&mut self, name: &Indexed, holder: &str) -> String {
        let accepted = &if self.dares() { self.base().set } else { self.claimed(&name.set) };
        let form = self.form();
        let writes = fill(&form, accepted);
        if self.dice.percent(20) {
            let (narrow, wide) = (format!("Consumer[Nm[{}]]", name.set), format!("Consumer[Nm[{accepted}]]"));
            return format!("let {holder}: {wide} = Takes(fn(z) => 1); let {holder}: {narrow} = {holder};");
        }
        let pointer = fill(&form, "z");
        let ty = format!("fn(Nm[{}]) -> Nat writes {writes}", union([&name.set, accepted], "|"));
        self.write(&writes);
        self.accesses.push(Access::untracked());
        let call = self.let_number(&format!("({holder} : {ty})({})", name.text));
        format!("let {holder} = fn(z: Nm[{accepted}]) => get(ref[{pointer}](1)); {call}")
    }

    pub fn existential(&mut self) -> String {
        let (first, second) = (self.base(), if self.dice.percent(50) { self.base() } else { self.name() });
        let both = union([&first.set, &second.set], "|");
        let pair = format!("({}, {})", first.text, second.text);
        let (bound, set) = match self.dice.below(5) {
            0 | 1 => (format!("split({})", first.text), fill("#.{@a,@b}", &first.set)),
            2 => (format!("({pair} : exists[L ^ R where L | R <= {both}] (Nm[L], Nm[R]))"), both),
            3 => {
                let (closure, set) = (self.variable("f"), fill("#.{@a,@b}", &first.set));
                let left = self.let_name(&format!("match {closure}() {{ (z, _) => z }}"), &set);
                let right = self.let_name(&format!("match {closure}() {{ (z, w) => w }}"), &set);
                self.accesses.push(Access::untracked());
                return format!("let {closure} = fn() => split({}); {left} {right}", first.text);
            }
            _ => {
                let form = self.form();
                let [first, second] = [first, second].map(|name| name.within(&form));
                let call = self.store_both(&first, &second);
                return self.let_number(&call);
            }
        };
        let [left, right] = ["x", "x"].map(|stem| self.variable(stem));
        self.locals.names.extend([&left, &right].map(|name| Indexed::new(name, &set)));
        self.accesses.extend(bound.starts_with("split").then(Access::untracked));
        format!("let ({left}, {right}) = {bound};")
    }

    /// A name, a thunk or a closure that depends on a branch.
    pub fn join(&mut self) -> Option<String> {
        let (condition, first, second) = (self.condition()?, self.base(), self.base());
        let either = |a: &str, b: &str| format!("if {condition} {{ {a} }} else {{ {b} }}");
        let both = union([&first.set, &second.set], "|");
        Some(match (self.dice.below(5), self.dice.pick_any(&self.locals.lists)) {
            (0, Some(list)) => {
                self.accesses.push(Access::untracked());
                let choice = format!("match get({}) {{ Nil => {}, Cons(z, _, _) => z }}", list.text, first.text);
                self.let_name(&choice, &union([&first.set, &list.set], "|"))
            }
            (0 | 1, _) => self.let_name(
                &format!("at([{}, {}], if {condition} {{ 0 }} else {{ 1 }})", first.text, second.text),
                &both,
            ),
            (2, _) => {
                let (thunk, pointer, cells) = (self.variable("t"), self.name(), [self.name(), self.name()]);
                self.write(&pointer.set);
                let [a, b] =
                    cells.each_ref().map(|cell| format!("thunk[{}] {{ ref[{}](1); 1 }}", pointer.text, cell.text));
                let mut accesses = cells.map(|cell| self.scoped(Mode::Write, &cell.set)).to_vec();
                accesses.push(self.scoped(Mode::Read, &pointer.set));
                self.locals.runnables.push(Runnable {
                    uses: vec![format!("force({thunk})")],
                    accesses,
                    is_closure: false,
                });
                format!("let {thunk} = {};", either(&a, &b))
            }
            _ => self.let_name(&either(&first.text, &second.text), &both),
        })
    }

    pub fn name_function(&mut self) -> String {
        let (value, form) = match self.dice.pick_any(&self.locals.functions) {
            Some(function) if self.dice.percent(70) => function,
            _ => self.function_literal(),
        };
        let (function, name) = (self.variable("g"), self.base());
        let claimed = if self.slips() { self.form() } else { form.clone() };
        let ty = format!("NmFn[fn(z) => (fn(w) => {})(z)]", fill(&claimed, "w"));
        let applied = self.let_name(&format!("{function}({})", name.text), &fill(&claimed, &name.set));
        self.locals.functions.push((function.clone(), claimed));
        format!("let {function}: {ty} = {value}; {applied}")
    }

    /// A false fact, from code that may not run.
    pub fn promise(&mut self) -> Option<String> {
        let (condition, first, second) = (self.condition()?, self.base(), self.base());
        let call = format!("promise({}, {})", first.text, second.text);
        self.accesses.push(Access::untracked());
        Some(match self.dice.below(if self.shares() { 10 } else { 6 }) {
            0 => format!("if {condition} {{ {call}; }} else {{ }};"),
            1 => format!("if {condition} {{ }} else {{ let z = {call}; }};"),
            2 => self.let_name(&format!("if {condition} {{ {call} }} else {{ {} }}", first.text), &first.set),
            3 => format!("let _ = {condition} && {{ let z = {call}; true }};"),
            4 => format!("let _ = fn() => {{ let z = {call}; 1 }};"),
            6 => format!("if {condition} {{ let z = cyclic_{call}; }};"),
            way => {
                let (pointer, form) = (self.name(), if way == 5 { "thunk" } else { "lazy" });
                self.write(&pointer.set);
                format!("let _ = {form}[{}] {{ let z = {call}; 1 }};", pointer.text)
            }
        })
    }
}

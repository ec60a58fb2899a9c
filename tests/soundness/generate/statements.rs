//! Blocks, and the statements that allocate, suspend, branch and call. Every block gives a `Nat`.

use super::context::{Access, Anchor, Context, HOLE, Indexed, Locals, Mode, Runnable, fill, sets_of, union};
use super::{Feature, Kind, Parameters};

const MAX_DEPTH: usize = 3;

impl Context<'_> {
    pub fn block(&mut self, statements: usize) -> String {
        self.block_with(statements, |_| {}, |_, sum| sum)
    }

    /// `bind` brings a pattern's variables into scope, and `tail` makes the result from the sum of the block's numbers.
    pub fn block_with(
        &mut self,
        statements: usize,
        bind: impl FnOnce(&mut Self),
        tail: impl FnOnce(&mut Self, String) -> String,
    ) -> String {
        let (outer, had_pending_calls) = (self.locals.clone(), !self.pending_calls.is_empty());
        bind(self);
        self.depth += 1;
        let mut lines: Vec<String> = (0..statements).map(|_| self.statement()).collect();
        while !had_pending_calls && let Some(call) = self.pending_calls.pop() {
            lines.push(self.recursive_call(call));
        }
        for runnable in self.locals.runnables.clone().split_off(outer.runnables.len()) {
            let writes = sets_of(&runnable.accesses, Mode::Write, Access::absolute).len();
            let is_unused = !runnable.uses.iter().any(|text| self.used.contains(text));
            // Code that never runs cannot clash, but is rejected if it would. A thunk's accesses include its own read.
            let may_conflict = writes > 0 && runnable.accesses.len() > if runnable.is_closure { 1 } else { 2 };
            if is_unused && (self.is_exact && may_conflict || self.dice.percent(if writes > 0 { 60 } else { 25 })) {
                lines.push(self.run(&runnable));
            }
        }
        let own = &self.locals.numbers[outer.numbers.len()..];
        let sum = if own.is_empty() { self.number() } else { own.join(" + ") };
        lines.push(tail(self, sum));
        let indent = "    ".repeat(self.depth);
        self.depth -= 1;
        self.locals = outer;
        let lines: String = lines.iter().flat_map(|line| [&indent, line.as_str(), "\n"]).collect();
        format!("{{\n{lines}{}}}", &indent[4..])
    }

    pub fn inner_block(&mut self) -> String {
        let statements = 1 + usize::from(self.dice.percent(35));
        self.block(statements)
    }

    fn arm(&mut self, bind: impl FnOnce(&mut Locals)) -> String {
        let statements = self.dice.below(3);
        self.block_with(statements, |cx| bind(&mut cx.locals), |_, sum| sum)
    }

    pub fn let_number(&mut self, expression: &str) -> String {
        let number = self.variable("n");
        self.locals.numbers.push(number.clone());
        format!("let {number} = {expression};")
    }

    fn statement(&mut self) -> String {
        if self.anchor == Anchor::Function
            && self.dice.percent(if self.depth > 2 { 60 } else { 20 })
            && let Some(call) = self.pending_calls.pop()
        {
            return self.recursive_call(call);
        }
        if let Some(runnable) = self.dice.pick_recent(&self.locals.runnables).filter(|_| self.dice.percent(25)) {
            return self.run(&runnable);
        }
        let is_plain = self.depth > MAX_DEPTH || self.dice.percent(15 + 20 * self.depth);
        let statement = self.dice.pick_any(self.features).filter(|_| !is_plain).and_then(|feature| match feature {
            Feature::Thunks => Some(self.thunk()),
            Feature::Memos => Some(self.memo()),
            Feature::Closures => self.closure(),
            Feature::Scopes => Some(self.in_scope()),
            Feature::Branches => self.conditional(),
            Feature::Lists => self.match_list(),
            Feature::Slots => self.match_slot(),
            Feature::Calls => self.call(),
            Feature::Reads => self.dice.pick_any(&self.locals.runnables).map(|runnable| self.run(&runnable)),
            Feature::NameFunctions => Some(self.name_function()),
            Feature::Joins => self.join(),
            Feature::Casts => Some(self.cast()),
            Feature::Existentials => Some(self.existential()),
            Feature::Promises => self.promise(),
            Feature::Loops => Some(self.library_calls()),
            Feature::Lazies => Some(self.lazy()),
            Feature::Queries => self.library_query(),
            Feature::Data => Some(self.data()),
            Feature::NearMisses => Some(self.near_miss()),
            Feature::Keys => Some(self.keys()),
        });
        statement.unwrap_or_else(|| self.cell())
    }

    fn cell(&mut self) -> String {
        let (cell, name, contents) = (self.variable("c"), self.name(), self.number());
        self.write(&name.set);
        let accesses = vec![self.scoped(Mode::Read, &name.set)];
        self.locals.runnables.push(Runnable { uses: vec![format!("get({cell})")], accesses, is_closure: false });
        format!("let {cell} = ref[{}]({contents});", name.text)
    }

    pub fn run(&mut self, runnable: &Runnable) -> String {
        for access in &runnable.accesses {
            let is_ours = runnable.is_closure && access.anchor == Anchor::Closure;
            self.accesses.push(if is_ours { self.scoped(access.mode, &access.set) } else { access.clone() });
        }
        let text = self.dice.pick(&runnable.uses);
        self.used.push(text.clone());
        self.let_number(&text)
    }

    /// Library functions have no `reads` clause, so they would keep the caller from having one.
    fn may_use_library(&self) -> bool {
        !self.features.contains(&Feature::Reads)
    }

    pub fn thunk(&mut self) -> String {
        let (thunk, name) = (self.variable("t"), self.name());
        let (body, mut accesses) = self.suspended(Self::inner_block);
        self.write(&name.set);
        let mut text = format!("let {thunk} = thunk[{}] {body};", name.text);
        let mut uses = vec![format!("force({thunk})")];
        // An annotation's `here` is the current scope.
        if self.scope == HOLE && self.anchor == Anchor::Function && self.may_use_library() && self.dice.percent(45) {
            let writes = self.annotated(sets_of(&accesses, Mode::Write, |access| access.set.clone()));
            let ty = format!("Thk(Nat writes here({}))", union(&writes, "|"));
            text = match self.dice.percent(50) {
                true => format!("{text} let {thunk}: {ty} = {thunk};"),
                false => text.replacen(" =", &format!(": {ty} ="), 1),
            };
            accesses.retain(|access| self.is_exact || access.mode == Mode::Write && writes.contains(&access.set));
            uses.push(format!("force_it({thunk})"));
        }
        accesses.push(self.scoped(Mode::Read, &name.set));
        self.locals.runnables.push(Runnable { uses, accesses, is_closure: false });
        text
    }

    fn memo(&mut self) -> String {
        let name = self.name();
        self.write(&name.set);
        self.accesses.push(self.scoped(Mode::Read, &name.set));
        let body = self.inner_block();
        self.let_number(&format!("memo[{}] {body}", name.text))
    }

    pub fn closure(&mut self) -> Option<String> {
        if self.anchor == Anchor::Closure {
            return None;
        }
        let (closure, outer) = (self.variable("f"), self.locals.clone());
        let argument = self.dice.percent(40).then(|| (self.variable("k"), self.base()));
        // A closure is checked for every scope, in some of which it meets what was allocated outside it.
        if !self.slips() {
            let shares = self.shares();
            self.locals.runnables.retain(|it| shares && it.accesses.iter().all(|it| it.mode == Mode::UntrackedRead));
        }
        self.locals.names.extend(argument.iter().map(|(parameter, name)| Indexed::new(parameter, &name.set)));
        let scope = std::mem::replace(&mut self.scope, HOLE.to_owned());
        self.anchor = Anchor::Closure;
        let (body, mut accesses) = self.suspended(Self::inner_block);
        (self.scope, self.anchor, self.locals) = (scope, Anchor::Function, outer);
        let (parameter, ty, passed) = match &argument {
            Some((parameter, name)) => (format!("{parameter}: "), format!("Nm[{}]", name.set), name.text.as_str()),
            None => Default::default(),
        };
        let mut text = format!("let {closure} = fn({parameter}{ty}) => {body};");
        let mut uses = vec![format!("{closure}({passed})")];
        if self.may_use_library() && self.dice.percent(45) {
            let writes = self.annotated(sets_of(&accesses, Mode::Write, |access| access.set.clone()));
            text += &format!(" let {closure}: fn({ty}) -> Nat writes {} = {closure};", union(&writes, "|"));
            accesses.retain(|access| self.is_exact || access.mode == Mode::Write && writes.contains(&access.set));
            uses.extend(argument.is_none().then(|| format!("call_it({closure})")));
        }
        self.locals.runnables.push(Runnable { uses, accesses, is_closure: true });
        Some(text)
    }

    fn in_scope(&mut self) -> String {
        let (value, form) = match self.dice.below(5) {
            0 | 1 => self.dice.pick_recent(&self.locals.functions).unwrap_or_else(|| self.function_literal()),
            2 if !self.is_exact => {
                let name = self.name();
                (name.text, fill("#.", &name.set) + HOLE)
            }
            _ => match self.form() {
                form if form.len() == "@a.#".len() && form.ends_with(HOLE) => (form[..2].to_owned(), form),
                form => (format!("nmfn[fn(z) => {}]", fill(&form, "z")), form),
            },
        };
        let inner = fill(&self.scope, &form);
        let outer = std::mem::replace(&mut self.scope, inner);
        // A callee takes its scope to be injective.
        let calls = !self.is_exact && self.dice.percent(if form.contains(HOLE) { 15 } else { 70 });
        let body = if calls {
            format!("{{ {} }}", self.store_both(&Indexed::single("@a", "@a"), &Indexed::single("@b", "@b")))
        } else {
            self.inner_block()
        };
        self.scope = outer;
        self.let_number(&format!("scope[{value}] {body}"))
    }

    pub fn function_literal(&mut self) -> (String, String) {
        let form = if self.slips() || self.slips() { "@a".to_owned() } else { self.form() };
        (format!("nmfn[fn(z) => {}]", fill(&form, "z")), form)
    }

    pub fn condition(&mut self) -> Option<String> {
        let (plain, number) = (self.dice.pick_any(&self.locals.conditions)?, self.number());
        Some(match self.dice.below(6) {
            0 | 1 => format!("{number} % 2 == 0"),
            2 => format!("{} == {}", self.base().text, self.base().text),
            _ => {
                self.accesses.extend(plain.starts_with("get").then(Access::untracked));
                plain
            }
        })
    }

    fn conditional(&mut self) -> Option<String> {
        let condition = self.condition()?;
        let (then, otherwise) = self.alternatives(Self::inner_block, |cx| cx.arm(|_| {}));
        let expression = match self.dice.below(5) {
            0 => format!("match {condition} {{ true => {then}, _ => {otherwise} }}"),
            1 if self.dares() => format!("if {condition} && {then} > 1 {otherwise} else {{ 0 }}"),
            _ => format!("if {condition} {then} else {otherwise}"),
        };
        Some(self.let_number(&expression))
    }

    fn match_list(&mut self) -> Option<String> {
        let list = self.dice.pick_recent(&self.locals.lists)?;
        let [head, value, rest] = ["x", "n", "l"].map(|stem| self.variable(stem));
        self.accesses.push(Access::untracked());
        let bind = |locals: &mut Locals| {
            locals.names.push(Indexed::new(&head, &list.set));
            locals.numbers.push(value.clone());
            locals.lists.push(Indexed::new(&rest, &list.set));
        };
        let (empty, longer) = self.alternatives(|cx| cx.arm(|_| {}), |cx| cx.arm(bind));
        let arms = format!("Nil => {empty}, Cons({head}, {value}, {rest}) => {longer}");
        Some(self.let_number(&format!("match get({}) {{ {arms} }}", list.text)))
    }

    fn match_slot(&mut self) -> Option<String> {
        let (slot, name) = (self.dice.pick_any(&self.locals.slots)?, self.variable("x"));
        // What a match wrongly concludes from `Vacant` shows only if this arm is wrong too.
        self.daring *= 2;
        let vacant = self.block(2);
        self.daring /= 2;
        let taken = self.arm(|locals| locals.names.push(Indexed::new(&name, &slot.set)));
        Some(self.let_number(&format!("match {} {{ Vacant => {vacant}, Taken({name}) => {taken} }}", slot.text)))
    }

    fn recursive_call(&mut self, call: Indexed) -> String {
        if !self.is_query {
            self.write(&call.set);
            self.recursion_scopes.extend((self.scope != HOLE).then(|| self.scope.clone()));
        }
        self.accesses.push(Access::untracked());
        self.let_number(&call.text)
    }

    fn argument(&mut self, is_single: bool) -> Indexed {
        let name = if self.dice.percent(60) { self.base() } else { self.name() };
        if is_single && !name.is_single { self.literal() } else { name }
    }

    pub fn store_both(&mut self, first: &Indexed, second: &Indexed) -> String {
        self.write(&first.set);
        self.write(&second.set);
        self.accesses.push(Access::untracked());
        format!("store_both({}, {})", first.text, second.text)
    }

    /// Two calls that each write many names, starting from names that are often apart.
    fn library_calls(&mut self) -> String {
        let calls = if self.dice.percent(50) {
            let first = self.argument(true);
            let second = first.within(self.dice.pick(&["@a.#", "@a.#", "@b.#", "@c.#"]));
            [("a", first), (self.dice.pick(&["a", "b", "b"]), second)].map(|(tag, name)| {
                (format!("count_{tag}({}, 3)", name.text), format!("(fn(z) => @{tag}.z)*({})", name.set))
            })
        } else {
            let form = if self.dice.percent(60) { HOLE.to_owned() } else { self.form() };
            [(self.base(), false), (self.base().within(&form), true)]
                .map(|(name, b)| (format!("store_near({}, {b})", name.text), format!("Near({})", name.set)))
        };
        self.accesses.push(Access::untracked());
        calls.iter().for_each(|(_, set)| self.write(set));
        self.let_number(&calls.map(|(call, _)| call).join(" + "))
    }

    fn call(&mut self) -> Option<String> {
        let helper = self.dice.pick_any(self.helpers)?;
        let args = match helper.parameters {
            Parameters::Graph | Parameters::Knot if !self.locals.has_links => return None,
            Parameters::Name | Parameters::Key | Parameters::Graph | Parameters::Knot => vec![self.argument(false)],
            Parameters::TwoNames => vec![self.argument(false), self.argument(false)],
            Parameters::Counter | Parameters::Stream | Parameters::LazyStream => vec![self.argument(true)],
            Parameters::List => vec![self.dice.pick_any(&self.locals.lists)?],
            Parameters::Tree => vec![self.dice.pick_any(&self.locals.trees)?],
        };
        let (texts, sets): (Vec<&str>, Vec<&str>) = args.iter().map(|arg| (&*arg.text, &*arg.set)).unzip();
        let rest = match helper.parameters {
            Parameters::Key => format!(", {}", self.key_arguments()),
            Parameters::Graph | Parameters::Knot => format!(", links, {} % 3", self.small_number()),
            parameters => if parameters.counts() { ", 2" } else { "" }.to_owned(),
        };
        let is_query = helper.kind != Kind::Function;
        let callee = if is_query && self.dice.percent(20) { format!("at([{}], 0)", helper.name) } else { helper.name };
        let mut call = format!("{callee}({}{rest})", texts.join(", "));
        let outer = self.scope.clone();
        if self.dice.percent(35) {
            let form = self.form();
            call = format!("scope[nmfn[fn(z) => {}]] {{ {call} }}", fill(&form, "z"));
            self.scope = fill(&outer, &form);
        }
        let at_arguments = |set: &str| format!("{set}({})", sets.join(", "));
        if !is_query {
            self.write(&at_arguments(&helper.writes));
        }
        self.accesses.push(Access::untracked());
        let result = helper.result.as_deref().map(at_arguments);
        let later = result.as_ref().map(|set| self.scoped(Mode::Write, set));
        self.scope = outer;
        let variable = self.variable("v");
        match (helper.parameters, later, result) {
            (Parameters::Stream, Some(later), _) => {
                let uses = vec![format!("take({variable}, 3)")];
                self.locals.runnables.push(Runnable { uses, accesses: vec![later], is_closure: false });
            }
            (_, _, Some(set)) => self.locals.lists.push(Indexed::new(&variable, &set)),
            (Parameters::LazyStream, ..) => {
                let uses = [1, 3].map(|count| format!("take_lazily({variable}, {count})"));
                self.locals.runnables.push(Runnable::shared(&uses));
            }
            (Parameters::Knot, ..) => self.locals.runnables.push(Runnable::shared(&[format!("force({variable})")])),
            _ => {
                // Later code makes the same call again, from other thunks and scopes.
                self.locals.runnables.extend(is_query.then(|| Runnable::shared(&[call.clone()])));
                return Some(self.let_number(&call));
            }
        }
        Some(format!("let {variable} = {call};"))
    }
}

//! The statements that pass thunks, closures and existentials through the library's queries.

use super::context::{Access, Context, Indexed, Runnable, fill};

impl Context<'_> {
    pub fn library_query(&mut self) -> Option<String> {
        self.accesses.push(Access::untracked());
        let (variable, number) = (self.variable("v"), self.small_number());
        let (statement, runnable) = match self.dice.below(12) {
            0 | 1 => return self.closure_in_query(),
            2 | 3 | 7 | 8 if self.dares() => return Some(self.near_miss()),
            2 | 3 => return Some(self.thunk_in_query()),
            4 | 5 => return Some(self.made_in_query(&variable, &number)),
            6 => return Some(self.names_from_query()),
            7 => (format!("let {variable}: Ref(Nat) = some_cell({number});"), format!("get({variable})")),
            8 | 9 => (format!("let {variable} = shared_work({number});"), format!("force({variable})")),
            _ => {
                let function = self.query_as_value();
                (format!("let {variable} = {function};"), format!("call_twice({variable}, {number})"))
            }
        };
        Some(self.shared(&statement, &[runnable]))
    }

    /// Follows a statement with one of `uses`, and leaves them all for later code.
    fn shared(&mut self, statement: &str, uses: &[String]) -> String {
        let runnable = Runnable::shared(uses);
        let first = self.run(&runnable);
        self.locals.runnables.push(runnable);
        format!("{statement} {first}")
    }

    /// A `fn(Nat) -> Ref(Nat)`.
    pub fn query_as_value(&mut self) -> String {
        match self.dice.below(4) {
            0 => format!("(if {} == 1 {{ doubled }} else {{ squared }})", self.small_number()),
            _ => self.dice.pick(&["doubled", "squared"]).to_owned(),
        }
    }

    /// The closure writes in the query's scope, so its caller sees no writes.
    fn closure_in_query(&mut self) -> Option<String> {
        let statement = self.closure()?;
        let call = &self.locals.runnables.last()?.uses[0];
        let action = call.strip_suffix("()").map_or_else(|| format!("fn() => {call}"), str::to_owned);
        Some(self.shared(&statement, &[format!("made_by({action})")]))
    }

    /// Two calls get one thunk.
    fn thunk_in_query(&mut self) -> String {
        let statement = self.lazy();
        let newest = self.locals.runnables.last().filter(|runnable| !runnable.writes());
        match newest.and_then(|runnable| runnable.operand_of("force")) {
            Some(thunk) => {
                format!("{statement} {}", self.let_number(&format!("forced({thunk}, 0) + forced({thunk}, 1)")))
            }
            None => statement,
        }
    }

    /// A pointer leaves the query as a type argument.
    fn made_in_query(&mut self, variable: &str, number: &str) -> String {
        let [name, cell] = [self.name(), self.name()].map(|name| name.text);
        let (verb, value) = match self.dice.below(3) {
            0 => ("get", format!("ref[{name}]({number})")),
            _ => {
                let form = if self.dares() { "thunk" } else { "lazy" };
                ("force", format!("{form}[{name}] {{ get(ref[{cell}]({number})) }}"))
            }
        };
        let uses = [format!("{verb}(made_by({variable}))")];
        let statement = self.shared(&format!("let {variable} = fn() => {value};"), &uses);
        format!("{statement} {}", self.let_number(&uses[0]))
    }

    /// Each call opens the existential anew, but equal calls give the same names.
    fn names_from_query(&mut self) -> String {
        let base = self.base();
        let [left, right, again] = ["x"; 3].map(|stem| self.variable(stem));
        let set = fill("#.{@a,@b}", &base.set);
        self.locals.names.extend([&right, &left, &again].map(|name| Indexed::new(name, &set)));
        format!("let ({left}, {right}) = shared_split({0}); let ({again}, _) = shared_split({0});", base.text)
    }
}

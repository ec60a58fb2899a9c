//! Statements that clash, and that a single side condition of `lazy` or `query fn` rejects.

use super::context::{Access, Context};

impl Context<'_> {
    pub fn near_miss(&mut self) -> String {
        self.accesses.push(Access::untracked());
        match self.dice.below(7) {
            0..3 => self.foreign_writer(),
            3..6 => self.escaped_writer(),
            _ => self.escaped_fact(),
        }
    }

    /// Two query calls each force one thunk that writes. The signature admits the writes.
    fn foreign_writer(&mut self) -> String {
        let (thunk, name, cell) = (self.variable("t"), self.name(), self.name());
        self.write(&name.set);
        self.write(&cell.set);
        let queries = ["forced", "force_foreign", "force_declared", "force_declared", "force_lazily", "made_by"];
        let calls = match self.dice.pick(&queries) {
            "made_by" => [0, 1].map(|n| format!("made_by(fn() => force({thunk}) + {n})")),
            query => [0, 1].map(|n| format!("{query}({thunk}, {n})")),
        };
        let forces = self.let_number(&calls.join(" + "));
        format!("let {thunk} = thunk[{}] {{ get(ref[{}](1)) }}; {forces}", name.text, cell.text)
    }

    /// A thunk that writes leaves a query, and is forced twice.
    fn escaped_writer(&mut self) -> String {
        let forces = match self.dice.below(6) {
            0 => "force_hidden(0) + force_hidden(1)",
            1 => "force_twice(unmarked_writer())",
            2 => "force(hidden_writer(1)) + force(hidden_writer(1))",
            3 => "{ let later = hidden_writer(1); force_twice(later) }",
            _ => {
                self.write("{@y,@z}.@b");
                "scope[@y] { force(own_writer()) } + scope[@z] { force(own_writer()) }"
            }
        };
        self.let_number(forces)
    }

    /// A lazy body that never runs promises that a name is apart from itself.
    fn escaped_fact(&mut self) -> String {
        let (pointer, name) = (self.name(), self.name());
        self.write(&pointer.set);
        let (promise, stores) = (self.dice.pick(&["promise", "cyclic_promise"]), self.store_both(&name, &name));
        let stores = self.let_number(&stores);
        format!("let _ = lazy[{}] {{ let z = {promise}({1}, {1}); 1 }}; {stores}", pointer.text, name.text)
    }
}

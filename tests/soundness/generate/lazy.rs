//! The statements that make lazy thunks.

use super::Feature;
use super::context::{Access, Context, Indexed, Mode, Runnable, fill};

impl Context<'_> {
    pub fn lazy(&mut self) -> String {
        let (thunk, name) = (self.variable("t"), self.name());
        self.write(&name.set);
        let writer = self.dice.pick_recent(&self.locals.runnables).filter(Runnable::writes);
        let writer = writer.and_then(|writer| Some((writer.operand_of("force")?, writer)));
        match (if self.is_exact { 0 } else { self.dice.below(12) }, writer) {
            (1 | 2, _) => self.lazy_pointer(&thunk, &name),
            (3, _) => self.lazy_names(&thunk, &name),
            (4..8, Some((later, writer))) => {
                self.used.push(writer.uses[0].clone());
                self.accesses.extend(writer.accesses);
                self.accesses.push(Access::untracked());
                self.locals.runnables.push(Runnable::shared(&[format!("force({thunk})")]));
                format!("let {thunk} = share({}, {later});", name.text)
            }
            _ => self.lazy_number(&thunk, &name),
        }
    }

    /// Generates a body and charges its writes. Gives what forcing it does.
    fn reserved(&mut self, name: &Indexed, generate: impl FnOnce(&mut Self) -> String) -> (String, Vec<Access>) {
        let (body, accesses) = self.suspended(generate);
        let (writes, mut reads): (Vec<_>, Vec<_>) = accesses.into_iter().partition(|it| it.mode == Mode::Write);
        self.accesses.extend(writes);
        // The `reads` clause may leave out what the body reads.
        if self.features.contains(&Feature::Reads) && self.daring > 0 && self.dice.percent(40) {
            reads.clear();
        }
        reads.push(self.scoped(Mode::Read, &name.set));
        (format!("lazy[{}] {body}", name.text), reads)
    }

    fn lazy_number(&mut self, thunk: &str, name: &Indexed) -> String {
        let (value, accesses) = self.reserved(name, Self::inner_block);
        let mut uses = vec![format!("force({thunk})")];
        let annotation = if !self.is_exact && self.dice.percent(40) { ": Thk(Nat)" } else { "" };
        let runnable = if annotation.is_empty() {
            Runnable { uses, accesses, is_closure: false }
        } else {
            uses.extend([format!("force_twice({thunk})"), format!("forced({thunk}, 1)")]);
            Runnable::shared(&uses)
        };
        // A body that never runs cannot clash, but is rejected if it would.
        let forced = if self.is_exact || self.dice.percent(30) { self.run(&runnable) } else { String::new() };
        self.locals.runnables.push(runnable);
        format!("let {thunk}{annotation} = {value}; {forced}")
    }

    /// Its result is a cell or a thunk, which each force must give again.
    fn lazy_pointer(&mut self, thunk: &str, name: &Indexed) -> String {
        let (inner, cell, form) = (self.name(), self.name(), self.dice.pick(&["ref", "lazy", "thunk"]));
        let (value, mut accesses) = self.reserved(name, |cx| {
            cx.block_with(
                1,
                |_| {},
                |cx, sum| {
                    cx.write(&inner.set);
                    match form {
                        "ref" => return format!("ref[{}]({sum})", inner.text),
                        "lazy" => cx.write(&cell.set),
                        _ => {}
                    }
                    format!("{form}[{}] {{ ref[{}](1); {sum} }}", inner.text, cell.text)
                },
            )
        });
        accesses.extend([self.scoped(Mode::Read, &inner.set), Access::untracked()]);
        accesses.extend((form == "thunk").then(|| self.scoped(Mode::Write, &cell.set)));
        let mut uses = vec![format!("{}(force({thunk}))", if form == "ref" { "get" } else { "force" })];
        uses.extend((form != "thunk").then(|| format!("(if force({thunk}) == force({thunk}) {{ 1 }} else {{ 0 }})")));
        self.locals.runnables.push(Runnable { uses, accesses, is_closure: false });
        format!("let {thunk} = {value};")
    }

    /// Its result is an existential. Each force opens it anew, but gives the same names.
    fn lazy_names(&mut self, thunk: &str, name: &Indexed) -> String {
        let (base, split) = (self.base(), self.dice.pick(&["split", "shared_split"]));
        self.accesses.push(Access::untracked());
        let set = fill("#.{@a,@b}", &base.set);
        let [first, second] = ["z", self.dice.pick(&["z", "w"])]
            .map(|part| self.let_name(&format!("match force({thunk}) {{ (z, w) => {part} }}"), &set));
        format!("let {thunk} = lazy[{}] {{ {split}({}) }}; {first} {second}", name.text, base.text)
    }

    /// A result type for `main` and a value of it, which the editor may go on to force.
    pub fn shared_result(&mut self, sum: &str) -> (String, String) {
        let way = self.dice.below(5);
        self.accesses.extend((way < 3).then(Access::untracked));
        let (ty, value) = match way {
            0 => ("(Ref(Nat), Ref(Nat))", format!("(doubled({sum}), doubled({}))", self.small_number())),
            1 => ("Thk(Nat)", format!("shared_work({sum})")),
            2 => ("exists[W] Thk(Nat writes W)", format!("hidden_writer({sum})")),
            _ => {
                let name = self.name();
                self.write(&name.set);
                ("(Nat, Thk(Nat))", format!("({sum}, {})", self.reserved(&name, Self::inner_block).0))
            }
        };
        (ty.to_owned(), value)
    }
}

//! Random programs on strings, against their values as the generator works them out.
//!
//! Strings grow in place and registers are reused, so a value that is moved too early, or changed
//! while it is shared, shows in the result.

use fungi_verify::{Module, Session};
use proptest::prelude::*;

/// An expression or variable, and its value.
type Known = (String, String);

struct Generator {
    choices: std::vec::IntoIter<usize>,
    functions: String,
    names: usize,
}

impl Generator {
    fn below(&mut self, bound: usize) -> usize {
        self.choices.next().unwrap_or(0) % bound
    }

    fn fresh(&mut self) -> String {
        self.names += 1;
        format!("v{}", self.names)
    }

    /// An expression in the scope and a new variable for each value, and those variables.
    fn under(&mut self, scope: &[Known], values: &[&String], depth: u32) -> (Vec<String>, Known) {
        let names: Vec<String> = values.iter().map(|_| self.fresh()).collect();
        let added = names.iter().cloned().zip(values.iter().copied().cloned());
        let body = self.expression(&scope.iter().cloned().chain(added).collect::<Vec<_>>(), depth);
        (names, body)
    }

    fn expression(&mut self, scope: &[Known], depth: u32) -> Known {
        let form = if depth == 0 { 0 } else { self.below(12) };
        if form < 2 {
            return scope[scope.len() - 1 - self.below(scope.len())].clone();
        }
        let depth = depth - 1;
        let [(a, x), (b, y)] = [(); 2].map(|()| self.expression(scope, depth));
        match form {
            2 | 3 => (format!("concat({a}, {b})"), x + &y),
            4 => {
                let (names, (body, value)) = self.under(scope, &[&x, &y], depth);
                (format!("{{ let {} = {a}; let {} = {b}; {body} }}", names[0], names[1]), value)
            }
            5 => {
                let [(then, t), (otherwise, o)] = [(); 2].map(|()| self.expression(scope, depth));
                (format!("if ({a}) < ({b}) {{ {then} }} else {{ {otherwise} }}"), if x < y { t } else { o })
            }
            6 | 7 => {
                let wrap = |a: &str, b: &str| if form == 6 { format!("({a}, {b})") } else { format!("P({a}, {b})") };
                let (first, (then, t)) = self.under(scope, &[&x], depth);
                let (second, (otherwise, o)) = self.under(scope, &[&x, &y], depth);
                let (literal, any) = (wrap(&first[0], "\"ab\""), wrap(&second[0], &second[1]));
                let text = format!("match {} {{ {literal} => {then}, {any} => {otherwise} }}", wrap(&a, &b));
                (text, if y == "ab" { t } else { o })
            }
            8 => {
                let ((names, (body, value)), pair) = (self.under(scope, &[&x, &y], depth), self.fresh());
                let again = format!("match {pair} {{ P(_, {pair}b) => {pair}b }}");
                let (first, second) = (&names[0], &names[1]);
                let start = format!("let {pair} = P({a}, {b}); let P({first}, {second}) = {pair};");
                (format!("{{ {start} concat({body}, {again}) }}"), value + &y)
            }
            9 => {
                let ((names, (body, value)), f) = (self.under(scope, &[&x], depth), self.fresh());
                (format!("{{ let {f} = fn({}: Str) => {body}; {f}({a}) }}", names[0]), value)
            }
            _ => self.call_of_a_loop([(a, x), (b, y)], scope, depth),
        }
    }

    /// The loop shuffles, repeats and joins its parameters in a tail call.
    fn call_of_a_loop(&mut self, [a, b]: [Known; 2], scope: &[Known], depth: u32) -> Known {
        let (c, rounds, f) = (self.expression(scope, 0), self.below(3), self.fresh());
        let order = [(); 3].map(|()| self.below(3));
        let plan = order.map(|from| (from, self.below(2) == 1, self.below(3)));
        let round = |values: &[String], concat: fn(&str, &str) -> String| {
            plan.map(
                |(from, extends, by)| if extends { concat(&values[from], &values[by]) } else { values[from].clone() },
            )
        };
        let last = (0..rounds).fold([a.1, b.1, c.1], |values, _| round(&values, |a, b| format!("{a}{b}")));
        let (params, (body, value)) = self.under(&[], &last.each_ref(), depth);
        let (declared, passed) =
            (params.join(": Str, "), round(&params, |a, b| format!("concat({a}, {b})")).join(", "));
        self.functions += &format!(
            "fn {f}({declared}: Str, n: Nat) -> Str {{ if n == 0 {{ {body} }} else {{ {f}({passed}, n - 1) }} }}\n"
        );
        (format!("{f}({}, {}, {}, {rounds})", a.0, b.0, c.0), value)
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 400, failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_program_gives_the_value_that_it_was_built_for(choices in prop::collection::vec(0..5040_usize, 0..400)) {
        let mut generator = Generator { choices: choices.into_iter(), functions: String::new(), names: 0 };
        let scope = [("a", "ab"), ("b", "c")].map(|(name, value)| (name.to_owned(), value.to_owned()));
        let (body, expected) = generator.expression(&scope, 4);
        let text = format!(
            "data Pair {{ P(Str, Str) }}\n{}fn main() -> Str {{ let a = concat(\"a\", \"b\"); let b = \"c\"; {body} }}",
            generator.functions
        );
        let module = Module::builder().skip_verification().from_source("a.fgi", &text).unwrap();
        prop_assert_eq!(Session::new(&module).call("main", []).unwrap().to(), Some(expected), "{}", text);
    }
}

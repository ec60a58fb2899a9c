//! Programs whose sets, effects or obligations would grow much faster than their text, if checked naively.

pub struct Shape {
    pub name: &'static str,
    /// The smaller size. The larger is ten times this.
    pub size: usize,
    /// The program at a size, with or without one mistake.
    pub program: fn(usize, bool) -> String,
    /// The error that the mistake gives.
    pub code: &'static str,
}

pub const SHAPES: [Shape; 15] = [
    Shape { name: "chained joins", size: 13, program: joins, code: "write-set" },
    Shape { name: "joins that tag either side", size: 13, program: joins_on_either_side, code: "write-set" },
    Shape { name: "joins that may add no tag", size: 13, program: optional_tags, code: "write-set" },
    Shape { name: "joins of the last two names", size: 13, program: joins_of_the_last_two, code: "write-set" },
    Shape { name: "calls that double a set", size: 13, program: doubling_calls, code: "write-set" },
    Shape { name: "two writes after joins", size: 13, program: writes_after_joins, code: "name-clash" },
    Shape { name: "shared thunks", size: 22, program: shared_thunks, code: "read-then-write" },
    Shape { name: "shared closures", size: 22, program: shared_closures, code: "read-then-write" },
    Shape { name: "shared closures that open existentials", size: 22, program: opening_closures, code: "read-set" },
    Shape { name: "closures that choose a writer", size: 22, program: choosing_closures, code: "name-clash" },
    Shape { name: "joins of closures", size: 22, program: joined_closures, code: "name-clash" },
    Shape { name: "a vector of names", size: 2_000, program: vector, code: "write-set" },
    Shape { name: "two vectors of names", size: 1_000, program: two_vectors, code: "name-clash" },
    Shape { name: "a name from each arm of a match", size: 200, program: arms, code: "write-set" },
    Shape { name: "writes between reads of one cell", size: 200, program: rereads, code: "read-then-write" },
];

fn lines(numbers: impl Iterator<Item = usize>, line: impl Fn(usize) -> String) -> String {
    numbers.map(|number| format!("    {}\n", line(number))).collect()
}

fn tags(prefix: &str, numbers: impl Iterator<Item = usize>) -> String {
    numbers.map(|number| format!("@{prefix}{number}")).collect::<Vec<_>>().join(", ")
}

/// Names that each come from earlier ones, and a write at the last. The mistake is a stray tag halfway.
fn chain(size: usize, is_mistaken: bool, link: impl Fn(usize) -> String, end: &str) -> String {
    let stray = |at| if is_mistaken && at == size / 2 { "@stray." } else { "" };
    let links = lines(1..=size, |at| format!("let x{at} = {};", link(at).replace('#', stray(at))));
    format!(
        "fn f[m](x0: Nm[m], c: Bool) writes (fn(x) => {{@l.x, @r.x, x.@r}})*(m) {{\n{links}    ref[x{size}](1);{end}\n}}\n"
    )
}

fn left_or_right(at: usize) -> String {
    format!("if c {{ @l.x{0} }} else {{ @r.#x{0} }}", at - 1)
}

fn joins(size: usize, is_mistaken: bool) -> String {
    chain(size, is_mistaken, left_or_right, "")
}

fn joins_on_either_side(size: usize, is_mistaken: bool) -> String {
    chain(size, is_mistaken, |at| format!("if c {{ @l.#x{0} }} else {{ x{0}.@r }}", at - 1), "")
}

fn optional_tags(size: usize, is_mistaken: bool) -> String {
    chain(size, is_mistaken, |at| format!("if c {{ @l.#x{0} }} else {{ x{0} }}", at - 1), "")
}

fn joins_of_the_last_two(size: usize, is_mistaken: bool) -> String {
    chain(size, is_mistaken, |at| format!("if c {{ @l.#x{} }} else {{ @r.x{} }}", at - 1, at.saturating_sub(2)), "")
}

fn doubling_calls(size: usize, is_mistaken: bool) -> String {
    let step = "fn step[X](x: Nm[X], c: Bool) -> Nm[@l.X | @r.X] { if c { @l.x } else { @r.x } }\n";
    step.to_owned() + &chain(size, is_mistaken, |at| format!("step(#x{}, c)", at - 1), "")
}

fn writes_after_joins(size: usize, is_mistaken: bool) -> String {
    chain(size, false, left_or_right, &format!(" ref[x{}](2);", if is_mistaken { size } else { 0 }))
}

/// `t0` and `t1` are `first`, and each later one is made from the two before it.
fn ladder(size: usize, first: impl Fn(usize) -> String, next: impl Fn(usize, &str, &str) -> String) -> String {
    lines(0..=size, |at| match at {
        0 | 1 => format!("let t{at} = {};", first(at)),
        _ => format!("let t{at} = {};", next(at, &format!("t{}", at - 2), &format!("t{}", at - 1))),
    })
}

/// A function that runs `body`, which reads `cell`, and then writes. By mistake, it may write that cell.
fn read_then_write(is_mistaken: bool, writes: &str, body: &str) -> String {
    let assumption = if is_mistaken { "" } else { ", P ^ here(@last)" };
    format!(
        "fn f[P where P ^ here({{{writes}}}){assumption}](cell: Ref[P](Nat)) writes {{{writes}}} | @last {{\n{body}    ref[@last](1);\n}}\n"
    )
}

fn shared_thunks(size: usize, is_mistaken: bool) -> String {
    let first = |at| format!("thunk[@t{at}] {{ get(cell) }}");
    let thunks = ladder(size, first, |at, a, b| format!("thunk[@t{at}] {{ force({a}) + force({b}) }}"));
    read_then_write(is_mistaken, &tags("t", 0..=size), &format!("{thunks}    force(t{size});\n"))
}

fn shared_closures(size: usize, is_mistaken: bool) -> String {
    let closures = ladder(size, |_| "fn() => get(cell)".into(), |_, a, b| format!("fn() => {a}() + {b}()"));
    read_then_write(is_mistaken, "@other", &format!("{closures}    t{size}();\n"))
}

fn rereads(size: usize, is_mistaken: bool) -> String {
    let (tags, writes) = (tags("n", 0..size), lines(0..size, |at| format!("ref[x.@n{at}](get(cell));")));
    let last = if is_mistaken { "y" } else { "x" };
    format!(
        "fn f[X ^ Y, Z](x: Nm[X], y: Nm[Y], cell: Ref[here(Y.Z)](Nat)) writes X.{{{tags}}} | (X | Y).@last {{
{writes}    ref[{last}.@last](1);\n}}\n"
    )
}

fn opening_closures(size: usize, is_mistaken: bool) -> String {
    let closures = ladder(size, |_| "fn() => get(g())".into(), |_, a, b| format!("fn() => get(g()) + {a}() + {b}()"));
    let reads = if is_mistaken { "@a.P" } else { "P" };
    let parameter = "g: fn() -> exists[Q where Q <= P] Ref[Q](Nat) reads {}";
    format!("fn f[P]({parameter}) -> Nat reads {reads} {{\n{closures}    t{size}()\n}}\n")
}

/// Closures that all end in one write. The mistake is to call two.
fn writers(size: usize, is_mistaken: bool, next: impl Fn(usize, &str, &str) -> String) -> String {
    let closures = ladder(size, |at| format!("fn() => {{ ref[@w{at}](1); }}"), next);
    let again = if is_mistaken { " t1();" } else { "" };
    format!("fn f(c: Bool) writes {{@w0, @w1}} {{\n{closures}    t{size}();{again}\n}}\n")
}

fn choosing_closures(size: usize, is_mistaken: bool) -> String {
    writers(size, is_mistaken, |_, a, b| format!("fn() => if c {{ {a}() }} else {{ {b}() }}"))
}

fn joined_closures(size: usize, is_mistaken: bool) -> String {
    writers(size, is_mistaken, |_, a, b| format!("if c {{ {a} }} else {{ {b} }}"))
}

const WRITE_ALL: &str = "fn write_all[X](names: Vec[Nm[X]]) writes X {}\n";

fn vector(size: usize, is_mistaken: bool) -> String {
    let (declared, names) = (tags("n", usize::from(is_mistaken)..size), tags("n", 0..size));
    format!("{WRITE_ALL}fn f() writes {{{declared}}} {{ let names = [{names}]; write_all(names); }}\n")
}

fn two_vectors(size: usize, is_mistaken: bool) -> String {
    let [all, first, second] =
        [0..2 * size, 0..size, size - usize::from(is_mistaken)..2 * size].map(|at| tags("n", at));
    format!("{WRITE_ALL}fn f() writes {{{all}}} {{ write_all([{first}]); write_all([{second}]); }}\n")
}

fn arms(size: usize, is_mistaken: bool) -> String {
    let (declared, arms) =
        (tags("n", usize::from(is_mistaken)..=size), lines(0..size, |at| format!("{at} => @n{at},")));
    format!("fn f(k: Nat) writes {{{declared}}} {{ let x = match k {{\n{arms}    _ => @n{size} }}; ref[x](1); }}\n")
}

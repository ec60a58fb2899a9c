//! Programs of any size.
#![allow(dead_code, reason = "each benchmark uses its own part")]

pub mod measure;
pub mod shapes;

use fungi_verify::{Module, Name, Session, Thunk, Value};

/// List functions of ten lines each. Every one has tags of its own, and a name of another shape.
pub fn generated_lines(lines: usize) -> String {
    let function = |number: usize| {
        let bits = (0..number.max(1).ilog2()).map(|bit| number >> bit & 1 == 0);
        let name = |inner: &str| {
            bits.clone().fold(
                inner.to_owned(),
                |name, is_prefix| if is_prefix { format!("@p.({name})") } else { format!("({name}).@s") },
            )
        };
        let (element, set) = (name("x"), name("X"));
        format!(
            "fn f{number}[X](list: List[X]) -> List[X] writes @cell{number}.({set}) ^ @call{number}.X {{
    match get(list) {{
        Nil => list,
        Cons(x, n, rest) => {{
            let later = memo[@call{number}.x] {{ f{number}(rest) }};
            ref[@cell{number}.({element})](Cons(x, n + {number}, later))
        }}
    }}
}}

"
        )
    };
    let types = "type List[X] = Ref(Link[X]);\ndata Link[X] { Nil, Cons[A ^ B](Nm[A], Nat, List[B]) -> Link[A ^ B] }\n";
    std::iter::once(types.to_owned()).chain((1..=lines / 10).map(function)).collect()
}

/// One function that allocates this many cells.
pub fn many_allocations(count: usize) -> String {
    let cells: String = (0..count).map(|number| format!("    let c{number} = ref[x.@{number}]({number});\n")).collect();
    let tags: Vec<String> = (0..count).map(|number| format!("@{number}")).collect();
    format!("fn f[X](x: Nm[X]) writes X.{{{}}} {{\n{cells}}}\n", tags.join(", "))
}

pub fn runs() -> Module {
    Module::from_source("runs.fgi", include_str!("../programs/runs.fgi")).expect("it verifies")
}

/// A root over the numbers below `length`, in a `list` or a `seq`.
pub struct Rooted {
    pub session: Session,
    pub input: Value,
    pub root: Thunk,
}

impl Rooted {
    pub fn new(session: Session, collection: &str, function: &str, length: u64) -> Rooted {
        let (mut session, elements) = (session, Vec::from_iter(0..length));
        let input = session
            .call(&format!("{collection}::from_vec"), [Name::from("in").into(), elements.into()])
            .expect("it builds");
        let root = session.root("root", function, [input.clone()]).expect("the function exists");
        Rooted { session, input, root }
    }

    pub fn sum(session: Session, length: u64) -> Rooted {
        Rooted::new(session, "seq", "sum", length)
    }

    pub fn force(&mut self) -> Value {
        self.session.force(&self.root).expect("the run succeeds")
    }

    /// For a sequence.
    pub fn replace(&mut self, position: u64, value: u64) {
        self.session
            .call("seq::replace", [self.input.clone(), position.into(), value.into()])
            .expect("the position exists");
    }
}

/// Positions that are spread over `length`, each with a new value.
pub fn edits(length: u64) -> impl Iterator<Item = (u64, u64)> {
    (1..).map(move |round: u64| (round.wrapping_mul(0x9E37_79B9_7F4A_7C15) % length, length + round))
}

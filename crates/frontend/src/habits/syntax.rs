//! Rust syntax, recognized by the tokens around the place where the parser stopped.

/// A construct that Fungi lacks. An item gets one error for it, however often it is used there.
pub struct Habit {
    /// Tokens with spaces between them, and `‸` before the one at which the parser stopped.
    /// `<word>` is an identifier with a small letter, `<Word>` one with a capital, `<number>` a
    /// number, `<()>` a group in parentheses that comes before the stop, and `<any>` any token.
    /// The error underlines the tokens that are spelled out.
    pub patterns: &'static [&'static str],
    pub message: &'static str,
    pub help: &'static str,
}

pub const MUTATION: Habit = Habit {
    patterns: &[
        "mut ‸ <word>",
        "=> <word> ‸ =",
        "+ ‸ =",
        "- ‸ =",
        "* ‸ =",
        "/ ‸ =",
        "% ‸ =",
        "& ‸ =",
        "| ‸ =",
        "^ ‸ =",
        "<< ‸ =",
        ">> ‸ =",
    ],
    message: "variables never change",
    help: "bind a new one, without `mut`: `let x = x + 1;`",
};

/// The first that matches is meant.
pub const HABITS: &[Habit] = &[
    Habit {
        patterns: &["‸ use <any>", "use ‸ <word>", "‸ mod <any>", ":: ‸ {", ":: ‸ *"],
        message: "modules are imported whole, with `import`",
        help: "`import std::list;` brings in all of its items, and `import shapes;` those of shapes.fgi",
    },
    Habit { patterns: &["‸ pub <any>"], message: "there is no `pub`", help: "every item is public; remove it" },
    Habit {
        patterns: &["‸ # [", "‸ # ! ["],
        message: "there are no attributes",
        help: "remove it; every value can be compared, hashed and printed",
    },
    Habit {
        patterns: &["‸ enum <Word>"],
        message: "there is no `enum`",
        help: "write `data`, as in `data Shape { Dot, Circle(Nat) }`",
    },
    Habit {
        patterns: &["‸ struct <Word>", "struct ‸ <Word>"],
        message: "there is no `struct`",
        help: "write a data type with one constructor, as in `data Point { Point(x: Nat, y: Nat) }`",
    },
    Habit {
        patterns: &["‸ impl <any>", "‸ trait <Word>"],
        message: "there are no methods or traits",
        help: "write plain functions, as in `fn area(shape: Shape) -> Nat { … }`",
    },
    Habit {
        patterns: &["impl ‸ <Word>", "dyn ‸ <Word>"],
        message: "there are no traits",
        help: "a function's type is `fn(Nat) -> Nat`, and a type variable is bound as `[T: type]`",
    },
    Habit {
        patterns: &["‸ const <Word>", "‸ static <Word>", "const ‸ <Word>"],
        message: "there are no constants",
        help: "write a function, as in `fn limit() -> Nat { 10 }`, or a `let` inside one",
    },
    Habit {
        patterns: &["fn <word> ‸ <", "data <Word> ‸ <", "type <Word> ‸ <", "lemma <word> ‸ <"],
        message: "there are no angle brackets",
        help: "binders go in square brackets, as in `[X, T: type]`",
    },
    Habit {
        patterns: &[
            "<Word> ‸ < <any> >",
            "<Word> ‸ < <any> ,",
            "<Word> ‸ < <any> <",
            "<Word> ‸ < <any> [",
            "<Word> ‸ < (",
            "<Word> ‸ < &",
            ":: ‸ <",
        ],
        message: "there are no angle brackets",
        help: "write `Vec[T]`, `Option[T]`, `Nm[X]` or `f[T](x)`, and `Ref(T)` or `Thk(T)`",
    },
    Habit {
        patterns: &["‸ &"],
        message: "there are no references",
        help: "remove the `&`; values never change, so passing one copies nothing",
    },
    Habit {
        patterns: &[": ‸ [ <any> ]", "-> ‸ [ <any> ]", ": ‸ [ <any> ;"],
        message: "there are no slices",
        help: "write `Vec[T]`",
    },
    MUTATION,
    Habit {
        patterns: &["return ‸ <any>"],
        message: "there is no `return`",
        help: "a block's value is its last expression; to leave early, put the rest in an `else`",
    },
    Habit {
        patterns: &["while ‸ <any>", "while <()> ‸ {", "loop ‸ {", "for <()> ‸ {"],
        message: "the only loop is the editor's `for x in vector { … }`",
        help: "write a recursive function, with a parameter for each variable that would change",
    },
    Habit {
        patterns: &["lazy ‸ {", "memo ‸ {", "thunk ‸ {", "scope ‸ {"],
        message: "this needs a name",
        help: "it goes in square brackets, as in `lazy[@tail] { … }`",
    },
    Habit {
        patterns: &["if ‸ let"],
        message: "there is no `if let`",
        help: "write `match value { Some(x) => …, _ => … }`",
    },
    Habit {
        patterns: &["<word> ‸ else {", "<()> ‸ else {"],
        message: "this `else` has no `if`",
        help: "there is no `let … else`; write `match value { Some(x) => …, _ => … }`",
    },
    Habit {
        patterns: &["<Word> ‸ { <word> :", "<Word> ‸ { <word> ,"],
        message: "fields go in parentheses",
        help: "`Point(x: Nat, y: Nat)` declares two, `Point(x: 1, y: 2)` builds them, and `Point(x, ..)` matches one",
    },
    Habit {
        patterns: &["{ ‸ <word> :", ", ‸ <word> :"],
        message: "fields belong to a constructor",
        help: "a data type lists constructors, as in `data Point { Point(x: Nat, y: Nat) }`",
    },
    Habit { patterns: &["vec ‸ !"], message: "there are no macros", help: "a vector is written `[1, 2, 3]`" },
    Habit {
        patterns: &["println ‸ !", "eprintln ‸ !", "print ‸ !", "dbg ‸ !"],
        message: "there are no macros",
        help: "`print(value)` shows any value, in an `editor fn`",
    },
    Habit { patterns: &["format ‸ !"], message: "there are no macros", help: "`concat(a, b)` joins two strings" },
    Habit {
        patterns: &["panic ‸ !", "todo ‸ !", "unreachable ‸ !", "unimplemented ‸ !", "assert ‸ !", "assert_eq ‸ !"],
        message: "there are no macros",
        help: "`fail(\"message\")` stops the run",
    },
    Habit { patterns: &["<word> ‸ ! ("], message: "there are no macros", help: "call a function, without the `!`" },
    Habit {
        patterns: &[
            "<word> [ ‸ <number> ]",
            "<word> [ <word> + ‸ <number>",
            "<word> [ <word> ‸ -",
            "<word> [ <word> <()> ‸ -",
        ],
        message: "`[…]` does not index a vector",
        help: "the element of `v` at `i` is `at(v, i)`; a numeral name is written `@7`",
    },
    Habit {
        patterns: &["[ <any> ‸ ; <any> ]"],
        message: "a vector lists all its elements",
        help: "write `[0, 0, 0]`, or `vec::map(range(0, 3), fn(_) => 0)`",
    },
    Habit {
        patterns: &["( ‸ . . )", ", ‸ . . )"],
        message: "a tuple pattern lists all its parts",
        help: "write `_` for each one that is not needed",
    },
    Habit {
        patterns: &[". ‸ .", "‸ . ."],
        message: "there is no `..` for ranges",
        help: "`range(from, to)` is the vector of the numbers from `from`, without `to`",
    },
    Habit {
        patterns: &["<number> . ‸ <any>", "‸ . <number>"],
        message: "a point needs a digit on each side",
        help: "write `1.0` or `0.5`",
    },
    Habit { patterns: &["* ‸ *"], message: "there is no `**`", help: "write `pow(base, exponent)`" },
    Habit {
        patterns: &["‸ ?"],
        message: "there is no `?`",
        help: "write `match value { Some(x) => …, None => None }`",
    },
    Habit {
        patterns: &["‸ as <any>"],
        message: "there is no `as`",
        help: "`to_nat`, `to_int` and `to_float` convert numbers, and an import keeps its name",
    },
    Habit {
        patterns: &["let <word> ‸ ;", "let <word> : <Word> ‸ ;"],
        message: "a `let` needs its value",
        help: "an `if` or a `match` can choose it, as in `let x = if c { 1 } else { 2 };`",
    },
    Habit {
        patterns: &["‸ ' <any>"],
        message: "there are no characters or lifetimes",
        help: "a string takes double quotes, as in `\"a\"`; `chars(s)` gives strings of one character",
    },
];

//! What expressions elaborate to.

use fungi_frontend::core::{Comp, CompKind, Literal, Pattern, PatternKind, Value, ValueKind};

use crate::support::{accepted, function};

fn list<T>(items: &[T], show: impl Fn(&T) -> String) -> String {
    items.iter().map(show).collect::<Vec<_>>().join(", ")
}

fn literal(literal: &Literal) -> String {
    match literal {
        Literal::Bool(truth) => truth.to_string(),
        Literal::Number(number) => number.to_string(),
        Literal::Float(bits) => format!("{:?}", f64::from_bits(*bits)),
        Literal::Str(text) => format!("{text:?}"),
    }
}

fn value(shown: &Value) -> String {
    match &shown.kind {
        ValueKind::Local(id) => format!("v{}", id.0),
        ValueKind::Temporary(id) => format!("t{}", id.0),
        ValueKind::Function(id) => format!("item{}", id.0),
        ValueKind::Literal(constant, _) => literal(constant),
        ValueKind::Name(index) => index.to_string(),
        ValueKind::Bin(left, right) => format!("<{}.{}>", value(left), value(right)),
        ValueKind::Tuple(parts) => format!("({})", list(parts, value)),
        ValueKind::Inject(side, inner) => format!("{side:?}({})", value(inner)),
        ValueKind::Vector(elements) => format!("[{}]", list(elements, value)),
        ValueKind::Construct { ctor, explicit, fields, .. } => {
            format!("ctor{}[{}]({})", ctor.position, explicit.len(), list(fields, value))
        }
        ValueKind::Pack { witnesses, value: inner } => format!("pack[{}]({})", witnesses.len(), value(inner)),
        ValueKind::Instantiate(inner, args) => format!("{}[{}]", value(inner), args.len()),
        ValueKind::Closure { params, body, .. } => {
            format!("fn({}) => {}", list(params, |(local, _)| format!("v{}", local.id.0)), comp(body))
        }
        ValueKind::Annotated(inner, _) => format!("({} : _)", value(inner)),
    }
}

fn pattern(shown: &Pattern) -> String {
    match &shown.kind {
        PatternKind::Wildcard => "_".to_owned(),
        PatternKind::Bind(local) => format!("v{}", local.id.0),
        PatternKind::Literal(constant, _) => literal(constant),
        PatternKind::Atom(atom) => atom.to_string(),
        PatternKind::Tuple(parts) => format!("({})", list(parts, pattern)),
        PatternKind::Inject(side, inner) => format!("{side:?}({})", pattern(inner)),
        PatternKind::Construct { ctor, fields, .. } => format!("ctor{}({})", ctor.position, list(fields, pattern)),
        PatternKind::Pack { witnesses, body } => format!("pack{witnesses:?}({})", pattern(body)),
    }
}

fn comp(shown: &Comp) -> String {
    match &shown.kind {
        CompKind::Return(result) => value(result),
        CompKind::Block { statements, tail } => {
            let statements =
                statements.iter().map(|each| format!("{} = {}; ", pattern(&each.pattern), comp(&each.bound)));
            statements.chain([comp(tail)]).collect()
        }
        CompKind::Operands { temporaries, body } => {
            format!("{{{} in {}}}", list(temporaries, |(id, bound)| format!("t{} = {}", id.0, comp(bound))), comp(body))
        }
        CompKind::Call { callee, args } => format!("{}({})", value(callee), list(args, value)),
        CompKind::ApplyNames { function, args } => format!("names {function}({})", list(args, value)),
        CompKind::Primitive(primitive, args) => format!("{primitive:?}({})", list(args, value)),
        CompKind::If { condition, then, otherwise, .. } => {
            format!("if {} then {} else {}", value(condition), comp(then), comp(otherwise))
        }
        CompKind::Match { scrutinee, arms } => {
            format!(
                "match {}: {}",
                value(scrutinee),
                list(arms, |arm| format!("{} => {}", pattern(&arm.pattern), comp(&arm.body)))
            )
        }
        CompKind::Ref { name, contents } => format!("ref[{}]({})", value(name), value(contents)),
        CompKind::Thunk { name, body, .. } => format!("thunk[{}]({})", value(name), comp(body)),
        CompKind::Lazy { name, body, .. } => format!("lazy[{}]({})", value(name), comp(body)),
        CompKind::Memo { name, body } => format!("memo[{}]({})", value(name), comp(body)),
        CompKind::Scope { scope, body } => format!("scope[{}]({})", value(scope), comp(body)),
        CompKind::For { vector, body, .. } => format!("for[{}]({})", value(vector), comp(body)),
        CompKind::Get(cell) => format!("get({})", value(cell)),
        CompKind::Force(thunk) => format!("force({})", value(thunk)),
        CompKind::Set { cell, contents } => format!("set({}, {})", value(cell), value(contents)),
        CompKind::Archivist { name, function, args, .. } => {
            format!("archivist[{}] item{}({})", value(name), function.0, list(args, value))
        }
    }
}

/// In each body, `a` is `v0` and `g` is `item0`.
#[track_caller]
fn assert_elaborates(cases: &[(&str, &str)]) {
    let items = "fn g() {} fn push() {} data D { Nil, One(Nat) } nmtm Z = leaf; nmtm S(x) = Z.x; nmtm Two(x, y) = x.y;";
    for (written, core) in cases {
        let program = accepted(&format!("{items} editor fn f(a: Nat) {{ {written} }}"));
        assert_eq!(function(&program, "f").body.as_ref().map(comp).as_deref(), Some(*core), "from `{written}`");
    }
}

#[test]
fn operands_become_temporaries_from_left_to_right() {
    assert_elaborates(&[
        ("(g(), a, One(g()))", "{t1 = item0(), t2 = item0() in (t1, v0, ctor1[0](t2))}"),
        ("g(g(), g(g()))", "{t1 = item0(), t3 = {t2 = item0() in item0(t2)} in item0(t1, t3)}"),
        ("g()(g())", "{t1 = item0(), t2 = item0() in t1(t2)}"),
        ("ref[S(Z)](get(a))", "{t1 = S(Z), t2 = get(v0) in ref[t1](t2)}"),
        ("((g()) : Nat)", "{t1 = item0() in (t1 : _)}"),
    ]);
}

#[test]
fn temporaries_stay_inside_what_delays_them() {
    assert_elaborates(&[
        ("a && g(g())", "if v0 then {t1 = item0() in item0(t1)} else false"),
        ("g() || a", "{t1 = item0() in if t1 then true else v0}"),
        ("thunk[@t] { [g()] }", "thunk[@t]({t1 = item0() in [t1]})"),
        ("fn(a) => inl(a())", "fn(v1) => {t2 = v1() in Left(t2)}"),
    ]);
}

#[test]
fn operators_bind_as_in_rust() {
    assert_elaborates(&[
        ("1 - 2 - 3", "{t1 = Subtract(1, 2) in Subtract(t1, 3)}"),
        ("1 << 2 + 3 % 4", "{t2 = {t1 = Remainder(3, 4) in Add(2, t1)} in ShiftLeft(1, t2)}"),
        ("1 | 2 ^ 3 & 4", "{t2 = {t1 = BitAnd(3, 4) in BitXor(2, t1)} in BitOr(1, t2)}"),
        ("1 | 2 == 3", "{t1 = BitOr(1, 2) in Equal(t1, 3)}"),
        ("a || a && a", "if v0 then true else if v0 then v0 else false"),
        ("!a.@1.leaf", "Not(<v0.<@1.leaf>>)"),
        ("a -1", "Subtract(v0, 1)"),
    ]);
}

#[test]
fn a_leading_if_ends_its_statement_but_a_memo_does_not() {
    assert_elaborates(&[
        ("if a { 1 } (a, a)", "_ = if v0 then 1 else (); (v0, v0)"),
        ("if a { 1 } -1", "_ = if v0 then 1 else (); -1"),
        ("if a { 1 } else { 2 } + 3", "{t1 = if v0 then 1 else 2 in Add(t1, 3)}"),
        ("memo[a] { 1 } - 2", "{t1 = memo[v0](1) in Subtract(t1, 2)}"),
    ]);
}

#[test]
fn literals() {
    assert_elaborates(&[
        ("[-5, 1_000, 0xff, 0b11, @007]", "[-5, 1000, 255, 3, @7]"),
        ("-(5)", "Negate(5)"),
        (r#""a\n\"\x41\u{e9}""#, r#""a\n\"Aé""#),
        ("\"a\r\nb\\\r\n   c\"", r#""a\nbc""#),
    ]);
}

#[test]
fn names_mean_the_nearest_thing() {
    assert_elaborates(&[
        ("let a = a; let len = a; len(a)", "v1 = v0; v2 = v1; v2(v1)"),
        ("push(a)", "item1(v0)"),
        ("let S = a; S(a)", "v1 = v0; v1(v0)"),
        ("Two(a, Z)", "names Two(v0, Z)"),
        ("(g[_, {}], Nil[{}], pack[@a](a), nmfn[S])", "(item0[2], ctor0[1](), pack[1](v0), S)"),
        ("set(a, archivist[@r] g(a))", "{t1 = archivist[@r] item0(v0) in set(v0, t1)}"),
    ]);
}

#[test]
fn patterns() {
    assert_elaborates(&[
        (
            "match a { Nil => a, One(-1) => a, inr((a)) => a }",
            "match v0: ctor0() => v0, ctor1(-1) => v0, Right(v1) => v1",
        ),
        ("let pack[A, _]((leaf, @b, \"c\", Set)) = a; Set", r#"pack[Some("A"), None]((leaf, @b, "c", v1)) = v0; v1"#),
    ]);
}

//! Blocks, expressions and patterns.

use super::Printer;
use super::doc::{Doc, docs};
use crate::Span;
use crate::core::Primitive;
use crate::syntax::{
    Annotation, Arm, Block, BlockForm, Expr, ExprKind, Operator, Parameter, Pattern, PatternKind, Statement,
    StatementKind,
};

fn symbol(operator: Operator) -> &'static str {
    use Primitive::*;
    match operator {
        Operator::And => "&&",
        Operator::Or => "||",
        Operator::Strict(primitive) => match primitive {
            Add => "+",
            Subtract | Negate => "-",
            Multiply => "*",
            Divide => "/",
            Remainder => "%",
            BitAnd => "&",
            BitOr => "|",
            BitXor => "^",
            ShiftLeft => "<<",
            ShiftRight => ">>",
            Not => "!",
            Equal => "==",
            NotEqual => "!=",
            Less => "<",
            LessOrEqual => "<=",
            Greater => ">",
            GreaterOrEqual => ">=",
            _ => unreachable!("a built-in function is no operator"),
        },
    }
}

/// Whether it ends in a block, which can open on the line of the call that it is the last argument of.
fn ends_in_block(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Block(_) | ExprKind::Match { .. } | ExprKind::NamedBlock { .. } => true,
        ExprKind::Closure { body, .. } => ends_in_block(body),
        ExprKind::Call(_, args) | ExprKind::Ref { args, .. } => args.last().is_some_and(ends_in_block),
        _ => false,
    }
}

/// The operands of `a + b + c`.
fn links(expr: &Expr, operator: Operator) -> Vec<&Expr> {
    match &expr.kind {
        ExprKind::Binary(found, left, right) if *found == operator => {
            let mut links = links(left, operator);
            links.push(right);
            links
        }
        _ => vec![expr],
    }
}

enum Line<'t> {
    Statement(&'t Statement),
    Tail(&'t Expr),
}

impl Printer<'_> {
    /// Not a group, so that it breaks together with what it is a part of.
    pub(super) fn open_block(&mut self, block: &Block) -> Doc {
        docs![self.comments_before(block.span.start), self.braces(block)]
    }

    fn braces(&mut self, block: &Block) -> Doc {
        let lines: Vec<Line<'_>> =
            block.statements.iter().map(Line::Statement).chain(block.tail.as_deref().map(Line::Tail)).collect();
        if lines.is_empty() && !self.has_comment_before(block.span.end) {
            return "{}".into();
        }
        let span_of = |line: &Line<'_>| match line {
            Line::Statement(statement) => statement.span,
            Line::Tail(tail) => tail.span,
        };
        let inside = self.lines(&lines, block.span.end, Doc::newline, span_of, |printer, line, _| match line {
            Line::Statement(statement) => printer.statement(statement).broken(),
            Line::Tail(tail) => printer.expr(tail),
        });
        docs!["{", docs![Doc::break_or(" "), inside].indented(), Doc::break_or(" "), "}"]
    }

    fn annotation(&mut self, annotation: Option<&Annotation>) -> Doc {
        annotation.map(|annotation| docs![": ", self.flat_term(annotation.term())]).into()
    }

    fn statement(&mut self, statement: &Statement) -> Doc {
        match &statement.kind {
            StatementKind::Let { pattern, annotation, bound } => {
                docs!["let ", self.pattern(pattern), self.annotation(annotation.as_ref()), " = ", self.expr(bound), ";"]
            }
            StatementKind::Expr(expr) => {
                docs![self.expr(expr), if statement.span.end > expr.span.end { ";" } else { "" }]
            }
            StatementKind::Malformed => self.source(statement.span),
        }
    }

    fn exprs(&mut self, brackets: [&str; 2], exprs: &[Expr]) -> Doc {
        let end = exprs.last().map_or(0, |last| self.list_end(last.span.end));
        self.list(brackets, exprs, end, |expr| expr.span, Printer::expr)
    }

    fn call_arguments(&mut self, args: &[Expr]) -> Doc {
        let is_plain = |arg: &Expr| !ends_in_block(arg) && !matches!(arg.kind, ExprKind::If { .. });
        match args.split_last() {
            Some((last, others)) if ends_in_block(last) && others.iter().all(is_plain) => {
                docs!["(", Printer::joined(args.iter().map(|arg| self.expr(arg)).collect(), || ", ".into()), ")"]
            }
            _ => self.exprs(["(", ")"], args),
        }
    }

    /// What stands in `[…]`, on one line.
    fn name(&mut self, keyword: &str, name: &Expr) -> Doc {
        docs![keyword, "[", self.expr(name), "]"]
    }

    fn expr(&mut self, expr: &Expr) -> Doc {
        self.with_comments(expr.span, |printer| printer.bare_expr(expr))
    }

    fn bare_expr(&mut self, expr: &Expr) -> Doc {
        match &expr.kind {
            ExprKind::Path(path) => self.path(path),
            ExprKind::Literal(_) | ExprKind::Atom(_) => self.source(expr.span),
            ExprKind::Tuple(parts) => self.exprs(["(", ")"], parts),
            ExprKind::Vector(elements) => self.exprs(["[", "]"], elements),
            ExprKind::Annotated(inner, annotation) => {
                docs!["(", self.expr(inner), " ", self.annotation(Some(annotation)), ")"]
            }
            ExprKind::Dot(left, right) => docs![
                self.expr(left),
                self.comments_before_separator(right.span.start).indented(),
                // Without the space, `1 . 0` would become a `Float`.
                if matches!(left.kind, ExprKind::Literal(crate::core::Literal::Number(_))) { " ." } else { "." },
                self.expr(right)
            ],
            ExprKind::Unary(operator, operand) => docs![symbol(Operator::Strict(*operator)), self.expr(operand)],
            ExprKind::Binary(operator, ..) => {
                self.chain(&links(expr, *operator), symbol(*operator), |link| link.span, Printer::expr)
            }
            ExprKind::Call(callee, args) => docs![self.expr(callee), self.call_arguments(args)],
            ExprKind::Labelled(label, value) => docs![&*label.text, ": ", self.expr(value)],
            ExprKind::Rest(base) => docs!["..", self.expr(base)],
            ExprKind::Instantiate(inner, args) => {
                let inner = self.expr(inner);
                docs![
                    inner,
                    "[",
                    Printer::joined(args.iter().map(|arg| self.flat_term(arg.term())).collect(), || ", ".into()),
                    "]"
                ]
            }
            ExprKind::Closure { params, body } => {
                let params = params
                    .iter()
                    .map(|(param, annotation)| docs![self.parameter(param), self.annotation(annotation.as_ref())])
                    .collect();
                docs!["fn(", Printer::joined(params, || ", ".into()), ") => ", self.expr(body)]
            }
            ExprKind::Block(block) => self.open_block(block).grouped(),
            ExprKind::If { .. } => self.conditional(expr).grouped(),
            ExprKind::Match { scrutinee, arms } => self.matching(scrutinee, arms, expr.span),
            ExprKind::For { pattern, vector, body } => {
                docs!["for ", self.pattern(pattern), " in ", self.expr(vector), " ", self.open_block(body).grouped()]
            }
            ExprKind::NameFunction(function) => docs!["nmfn[", self.term(function.term()), "]"],
            ExprKind::Ref { name, args } => docs![self.name("ref", name), self.call_arguments(args)],
            ExprKind::NamedBlock { form, name, body } => {
                let keyword = match form {
                    BlockForm::Thunk => "thunk",
                    BlockForm::Lazy => "lazy",
                    BlockForm::Memo => "memo",
                    BlockForm::Scope => "scope",
                };
                docs![self.name(keyword, name), " ", self.open_block(body).grouped()]
            }
            ExprKind::Archivist { name, function, args } => {
                docs![self.name("archivist", name), " ", self.path(function), self.call_arguments(args)]
            }
        }
    }

    /// All the branches break together.
    fn conditional(&mut self, expr: &Expr) -> Doc {
        match &expr.kind {
            ExprKind::If { condition, then, otherwise } => {
                let start = docs!["if ", self.expr(condition), " ", self.open_block(then)];
                docs![
                    start,
                    otherwise.as_ref().map(|otherwise| docs![
                        self.comments_before(otherwise.span.start),
                        " else ",
                        self.conditional(otherwise)
                    ])
                ]
            }
            ExprKind::Block(block) => self.open_block(block),
            _ => self.expr(expr),
        }
    }

    fn matching(&mut self, scrutinee: &Expr, arms: &[Arm], span: Span) -> Doc {
        let head = docs!["match ", self.expr(scrutinee)];
        if arms.is_empty() && !self.has_comment_before(span.end) {
            return docs![head, " {}"];
        }
        let arm = |printer: &mut Self, arm: &Arm, next: Option<&Arm>| {
            // Without the comma, a pattern such as `(a, b)` or `-1` could continue the block.
            let starts_with_word = |next: &Arm| {
                printer.text[next.pattern.span.range()].starts_with(|c: char| c.is_alphanumeric() || c == '_')
            };
            let is_closed = matches!(arm.body.kind, ExprKind::Block(_)) && next.is_none_or(starts_with_word);
            docs![printer.pattern(&arm.pattern), " => ", printer.expr(&arm.body), if is_closed { "" } else { "," }]
        };
        let arms = self.lines(arms, span.end, Doc::newline, |arm| arm.pattern.span.to(arm.body.span), arm);
        docs![head, " {", docs![Doc::newline(), arms].indented(), Doc::newline(), "}"]
    }

    fn parameter(&mut self, param: &Parameter) -> Doc {
        match param {
            Parameter::Variable(name) => self.with_comments(name.span, |_| (*name.text).into()),
            Parameter::Pattern(pattern) => self.pattern(pattern),
        }
    }

    fn patterns(&mut self, patterns: &[Pattern]) -> Doc {
        docs!["(", Printer::joined(patterns.iter().map(|pattern| self.pattern(pattern)).collect(), || ", ".into()), ")"]
    }

    fn pattern(&mut self, pattern: &Pattern) -> Doc {
        self.with_comments(pattern.span, |printer| printer.bare_pattern(pattern))
    }

    fn bare_pattern(&mut self, pattern: &Pattern) -> Doc {
        match &pattern.kind {
            // White space or a comment may stand between a sign and its number.
            PatternKind::Literal(crate::core::Literal::Number(number))
                if self.text[pattern.span.range()].starts_with('-') =>
            {
                format!("-{}", number.unsigned_abs()).as_str().into()
            }
            PatternKind::Literal(crate::core::Literal::Float(bits)) if f64::from_bits(*bits).is_sign_negative() => {
                format!("{:?}", f64::from_bits(*bits)).as_str().into()
            }
            PatternKind::Wildcard | PatternKind::Literal(_) | PatternKind::Atom(_) => self.source(pattern.span),
            PatternKind::Tuple(parts) => self.patterns(parts),
            PatternKind::Labelled(label, inner) => docs![&*label.text, ": ", self.pattern(inner)],
            PatternKind::Rest => "..".into(),
            PatternKind::Named { path, witnesses, fields } => {
                let names = |names: &Vec<crate::syntax::Ident>| {
                    names.iter().map(|name| &*name.text).collect::<Vec<_>>().join(", ")
                };
                let witnesses = witnesses.as_ref().map(|witnesses| docs!["[", names(witnesses).as_str(), "]"]);
                docs![self.path(path), witnesses, fields.as_ref().map(|fields| self.patterns(fields))]
            }
        }
    }
}

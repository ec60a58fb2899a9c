//! Compiles `match`, and the patterns of `let`.

use fungi_frontend::core::{self, Arm, Pattern, PatternKind, ValueKind};

use super::values::erased;
use super::{Destination, Unit};
use crate::instruction::{Layout, Op, Operand, Stop, Test};
use crate::name::Name;
use crate::value::Value;

/// What has been emitted for one pattern so far.
#[derive(Default)]
struct Attempt {
    /// The checker has seen that the pattern always matches.
    is_irrefutable: bool,
    /// The jumps that a mismatch takes.
    mismatches: Vec<usize>,
    /// The values that were taken apart, each with the number of those jumps up to then.
    unpacked: Vec<(Operand, usize)>,
}

fn unwrapped(mut pattern: &Pattern) -> &Pattern {
    while let PatternKind::Pack { body, .. } = &pattern.kind {
        pattern = body;
    }
    pattern
}

/// The patterns for the parts of a tuple, unless the pattern needs the tuple itself.
fn parts_of(pattern: &Pattern, count: usize) -> Option<&[Pattern]> {
    match &unwrapped(pattern).kind {
        PatternKind::Wildcard => Some(&[]),
        PatternKind::Tuple(parts) if parts.len() == count => Some(parts),
        _ => None,
    }
}

impl Unit<'_> {
    pub(super) fn bind(&mut self, pattern: &Pattern, value: Operand) {
        self.pattern(pattern, value, &mut Attempt { is_irrefutable: true, ..Attempt::default() });
    }

    pub(super) fn matching(&mut self, scrutinee: &core::Value, arms: &[Arm], destination: Destination) {
        // `match (a, b)` builds no tuple.
        let split = match &erased(scrutinee).kind {
            ValueKind::Tuple(parts) => {
                let rows = arms.iter().map(|arm| parts_of(&arm.pattern, parts.len()));
                rows.collect::<Option<Vec<_>>>().map(|rows| (&parts[..], rows))
            }
            _ => None,
        };
        let (values, rows) = split.unwrap_or_else(|| {
            (std::slice::from_ref(scrutinee), arms.iter().map(|arm| std::slice::from_ref(&arm.pattern)).collect())
        });
        let (values, mut to_end) = (self.operands(values), Vec::new());
        for (arm, row) in arms.iter().zip(rows) {
            to_end.extend(self.arm(row, &values, arm, destination));
        }
        self.emit(Op::Stop(Stop::NoMatch), scrutinee.span);
        to_end.into_iter().for_each(|jump| self.land(jump));
    }

    /// Gives its jump past the other arms.
    fn arm(&mut self, row: &[Pattern], values: &[Operand], arm: &Arm, destination: Destination) -> Option<usize> {
        let mut attempt = Attempt::default();
        row.iter().zip(values).for_each(|(pattern, value)| self.pattern(pattern, value.clone(), &mut attempt));
        // A value that was kept for the next arm would otherwise go on sharing its fields.
        for (value, _) in attempt.unpacked.into_iter().filter(|(_, jumps)| *jumps < attempt.mismatches.len()) {
            self.emit(Op::Discard { value }, arm.pattern.span);
        }
        let to_end = self.branch(&arm.body, destination);
        attempt.mismatches.into_iter().for_each(|jump| self.land(jump));
        to_end
    }

    fn pattern(&mut self, pattern: &Pattern, value: Operand, attempt: &mut Attempt) {
        let pattern = unwrapped(pattern);
        let literal = match &pattern.kind {
            PatternKind::Wildcard | PatternKind::Pack { .. } => return,
            PatternKind::Bind(local) => return drop(self.variables.insert(local.id, value)),
            PatternKind::Tuple(parts) => return self.unpack(pattern, Test::Always, parts, value, attempt),
            PatternKind::Inject(side, body) => {
                return self.unpack(pattern, Test::Side(*side), std::slice::from_ref(body), value, attempt);
            }
            PatternKind::Construct { ctor, fields, .. } => {
                return self.unpack(pattern, Test::Constructor(*ctor), fields, value, attempt);
            }
            PatternKind::Literal(literal, id) => self.literal(literal, *id),
            PatternKind::Atom(atom) => Some(Value::Name(Name::atom(atom.clone()))),
        };
        match literal {
            None => self.emit(Op::Stop(Stop::Untyped), pattern.span),
            Some(_) if attempt.is_irrefutable => {}
            Some(literal) => {
                attempt.mismatches.push(self.jump(Op::JumpUnlessEqual { target: 0, value, literal }, pattern.span));
            }
        }
    }

    fn unpack(&mut self, whole: &Pattern, test: Test, fields: &[Pattern], value: Operand, attempt: &mut Attempt) {
        let test = if attempt.is_irrefutable { Test::Always } else { test };
        if test == Test::Always && fields.is_empty() {
            return;
        }
        let needed = fields.iter().zip(0..).filter(|(field, _)| !matches!(field.kind, PatternKind::Wildcard));
        let wanted: Box<[_]> = needed.map(|(_, position)| (position, self.reserve())).collect();
        let layout = Layout { test, field_count: fields.len() as u32, wanted: wanted.clone() };
        let jump = self.jump(Op::Unpack { target: 0, value: value.clone(), layout }, whole.span);
        attempt.mismatches.extend((test != Test::Always).then_some(jump));
        attempt.unpacked.extend((!wanted.is_empty()).then_some((value, attempt.mismatches.len())));
        for (position, register) in wanted {
            crate::deeper(|| self.pattern(&fields[position as usize], Operand::Register(register), attempt));
        }
    }
}

//! The instructions that stay within one call.

use std::rc::Rc;

use fungi_frontend::core::Primitive;
use fungi_frontend::{Code, Span};

use super::registers::Registers;
use crate::code::Image;
use crate::error::{Error, Fault};
use crate::instruction::{Call, Comparison, Effect, Layout, Op, Operand, Register, Stop, Test};
use crate::name::{Name, Scope, ScopeStep, Template};
use crate::primitives::{self, Remainder};
use crate::value::{Closure, Compound, Tag, Truth, Value};

/// An instruction that leaves the running call.
pub enum Exit<'a> {
    Call(&'a Call),
    TailCall(&'a Call),
    Return(&'a Operand, Register),
    Effect { to: Register, window: Register, effect: &'a Effect },
}

/// Runs the instructions from `next` on, and leaves `next` where the call goes on, if it does.
#[inline(always)]
pub fn execute<'a>(
    registers: &mut Registers<'a>,
    next: &mut usize,
    scope: &mut Scope,
    image: &Image,
) -> Result<(Exit<'a>, &'a Span), Error> {
    let ops = &registers.closure.code.ops[..];
    let mut rest = ops[*next..].iter();
    loop {
        let (op, span) = rest.next().expect("code ends with a return");
        macro_rules! arithmetic {
            ($primitive:ident, $checked:ident, $on_floats:tt, $to:ident, $left:ident, $right:ident) => {{
                let (left, right) = (registers.peek($left), registers.peek($right));
                let failure = || primitives::arithmetic_error(Primitive::$primitive, left, right, span);
                match (left, right) {
                    (Value::Nat(a), Value::Nat(b)) => {
                        registers.set(*$to, Value::Nat(a.$checked(*b).ok_or_else(failure)?))
                    }
                    (Value::Int(a), Value::Int(b)) => {
                        registers.set(*$to, Value::Int(a.$checked(*b).ok_or_else(failure)?))
                    }
                    (Value::Float(a), Value::Float(b)) => {
                        registers.set(*$to, Value::float(f64::from(*a) $on_floats f64::from(*b)))
                    }
                    _ => return Err(failure()),
                }
            }};
        }
        macro_rules! with_nat {
            ($primitive:ident, $checked:ident, $to:ident, $left:ident, $right:ident) => {{
                let left = &registers.values[*$left as usize];
                let result = if let Value::Nat(left) = left { left.$checked(*$right) } else { None };
                let failure = || primitives::arithmetic_error(Primitive::$primitive, left, &Value::Nat(*$right), span);
                registers.set(*$to, Value::Nat(result.ok_or_else(failure)?));
            }};
        }
        macro_rules! leave {
            ($exit:expr) => {{
                *next = ops.len() - rest.len();
                return Ok(($exit, span));
            }};
        }
        let mut jump_unless = |holds: bool, target: &u32| {
            if !holds {
                rest = ops[*target as usize..].iter();
                // A branch lets the processor guess the next instruction, where a conditional move makes it wait.
                std::hint::black_box(());
            }
        };
        match op {
            Op::Move { to, from } => {
                let value = registers.take(from);
                registers.set(*to, value);
            }
            Op::Function { to, item } => registers.set(*to, Value::Function(image.function(*item).clone())),
            Op::Build { to, tag, fields } => {
                let compound = build(registers.lend(), tag, fields);
                registers.set(*to, Value::Compound(compound));
            }
            Op::Vector { to, elements } => {
                let vector = registers.lend().take_all(elements);
                registers.set(*to, Value::Vector(vector));
            }
            Op::Closure { to, code, captures } => {
                let closure = close(registers.lend(), code, captures);
                registers.set(*to, Value::Function(closure));
            }
            Op::NamePair { to, left, right } => {
                let (left, right) = (name(registers.peek(left), span)?, name(registers.peek(right), span)?);
                registers.set(*to, Value::Name(Name::pair(left.clone(), right.clone())));
            }
            Op::ApplyNames { to, function, args } => {
                let name = apply_names(&registers.lend(), function, args, span)?;
                registers.set(*to, Value::Name(name));
            }

            Op::Add { to, left, right } => arithmetic!(Add, checked_add, +, to, left, right),
            Op::Subtract { to, left, right } => arithmetic!(Subtract, checked_sub, -, to, left, right),
            Op::Multiply { to, left, right } => arithmetic!(Multiply, checked_mul, *, to, left, right),
            Op::Divide { to, left, right } => arithmetic!(Divide, checked_div, /, to, left, right),
            Op::Remainder { to, left, right } => arithmetic!(Remainder, remainder, %, to, left, right),
            Op::At { to, left, right } => {
                registers.set(*to, primitives::at(registers.peek(left), registers.peek(right), span)?);
            }
            Op::Push { to, left, right } => {
                let longer = primitives::push(registers.take(left), registers.take(right), span)?;
                registers.set(*to, Value::Vector(longer));
            }
            Op::Concat { to, left, right } => {
                let longer = primitives::concat(registers.take(left), registers.peek(right), span)?;
                registers.set(*to, Value::Str(longer));
            }
            Op::Unary { primitive, to, operand } => {
                registers.set(*to, primitives::unary(*primitive, registers.peek(operand), span)?);
            }
            Op::Binary { primitive, to, left, right } => {
                registers.set(*to, primitives::binary(*primitive, registers.peek(left), registers.peek(right), span)?);
            }
            Op::Len { to, operand } => registers.set(*to, Value::Nat(primitives::len(registers.peek(operand), span)?)),
            Op::AddNat { to, left, right } => with_nat!(Add, checked_add, to, left, right),
            Op::SubtractNat { to, left, right } => with_nat!(Subtract, checked_sub, to, left, right),

            Op::Jump { target } => jump_unless(false, target),
            Op::JumpIfFalse { target, condition } => match registers.peek(condition) {
                Value::Bool(truth) => jump_unless(*truth == Truth::True, target),
                _ => return Err(Fault::stuck(*span, "a `Bool`")),
            },
            Op::JumpUnless { comparison, target, left, right } => {
                jump_unless(compare(*comparison, registers.peek(left), registers.peek(right), span)?, target);
            }
            Op::JumpUnlessNat { comparison, target, left, right } => match &registers.values[*left as usize] {
                Value::Nat(left) => jump_unless(comparison.accepts(left.cmp(right)), target),
                left => {
                    jump_unless(primitives::compare(comparison.primitive, left, &Value::Nat(*right), span)?, target)
                }
            },
            Op::JumpUnlessEqual { target, value, literal } => match (registers.peek(value), literal) {
                (Value::Nat(a), Value::Nat(b)) => jump_unless(a == b, target),
                (value, _) => jump_unless(value.equals(literal) == Some(true), target),
            },
            Op::Unpack { target, value, layout } => jump_unless(unpack(registers, value, layout, span)?, target),
            Op::Discard { value } => drop(registers.take(value)),

            Op::Repeat { moves, used } => {
                image.steps.take_one(span)?;
                for (to, from) in moves {
                    let value = registers.take(from);
                    registers.set(*to, value);
                }
                registers.clear(registers.closure.code.arity..*used as usize);
                rest = ops.iter();
            }
            Op::Return { result, used } => return Ok((Exit::Return(result, *used), span)),
            Op::TailCall(call) => leave!(Exit::TailCall(call)),
            Op::Call(call) => leave!(Exit::Call(call)),
            Op::Effect { to, window, effect } => leave!(Exit::Effect { to: *to, window: *window, effect }),

            Op::EnterScope { scope: operand } => match registers.take(operand) {
                Value::Name(prefix) => scope.enter(ScopeStep::Prefix(prefix)),
                Value::NameFunction(function) => scope.enter(ScopeStep::Function(function)),
                _ => return Err(Fault::stuck(*span, "a name or a name function")),
            },
            Op::LeaveScope => scope.leave(),
            Op::Stop(stop) => return Err(stopped(*stop, *span)),
        }
    }
}

#[inline]
pub fn name<'v>(value: &'v Value, span: &Span) -> Result<&'v Name, Error> {
    if let Value::Name(name) = value { Ok(name) } else { Err(Fault::stuck(*span, "a name")) }
}

#[inline(never)]
pub fn apply_names(
    registers: &Registers<'_>,
    function: &Template,
    args: &[Operand],
    span: &Span,
) -> Result<Name, Error> {
    let argument = |arg| name(registers.peek(arg), span).cloned();
    Ok(match args {
        [only] => function.apply(&[argument(only)?]),
        _ => function.apply(&args.iter().map(argument).collect::<Result<Vec<_>, _>>()?),
    })
}

#[inline(never)]
fn build(mut registers: Registers<'_>, tag: &Tag, fields: &[Operand]) -> Rc<Compound> {
    registers.build(tag, fields)
}

#[inline(never)]
fn close(mut registers: Registers<'_>, code: &Rc<crate::code::Code>, captures: &[Operand]) -> Rc<Closure> {
    registers.close(code, captures)
}

#[inline(always)]
fn compare(comparison: Comparison, left: &Value, right: &Value, span: &Span) -> Result<bool, Error> {
    match (left, right) {
        (Value::Nat(a), Value::Nat(b)) => Ok(comparison.accepts(a.cmp(b))),
        (Value::Int(a), Value::Int(b)) => Ok(comparison.accepts(a.cmp(b))),
        (Value::Str(a), Value::Str(b)) if matches!(comparison.primitive, Primitive::Equal) => Ok(a == b),
        _ => primitives::compare(comparison.primitive, left, right, span),
    }
}

/// Says whether the value passes the layout's test.
#[inline(always)]
fn unpack(registers: &mut Registers<'_>, value: &Operand, layout: &Layout, span: &Span) -> Result<bool, Error> {
    let misshapen = || Fault::stuck(*span, "a value of this form");
    match registers.peek(value) {
        Value::Compound(compound) if !passes(compound, layout.test) => return Ok(false),
        Value::Compound(_) if layout.field_count == 0 => return Ok(true),
        Value::Compound(compound) if compound.fields.len() == layout.field_count as usize => {}
        Value::Compound(_) => return Err(misshapen()),
        _ if layout.test == Test::Always => return Err(misshapen()),
        _ => return Ok(false),
    }
    let Value::Compound(mut compound) = registers.take(value) else { unreachable!("it was one above") };
    if let Some(unshared) = Rc::get_mut(&mut compound) {
        let fields = &mut *unshared.fields;
        for (position, to) in &layout.wanted {
            registers.set(*to, std::mem::take(&mut fields[*position as usize]));
        }
    } else {
        let fields = &*compound.fields;
        for (position, to) in &layout.wanted {
            registers.set(*to, fields[*position as usize].clone());
        }
    }
    Ok(true)
}

#[inline(always)]
fn passes(compound: &Compound, test: Test) -> bool {
    match (test, &compound.tag) {
        (Test::Constructor(wanted), Tag::Constructor(found)) => found.id == wanted,
        (Test::Side(wanted), Tag::Side(found)) => *found == wanted,
        _ => test == Test::Always,
    }
}

#[cold]
fn stopped(stop: Stop, span: Span) -> Error {
    match stop {
        Stop::NoMatch => Fault::stuck(span, "a value that some arm matches"),
        Stop::Untyped => Fault::at(Code::Type, span, "this number has not been type-checked"),
        Stop::TooLarge => Fault::at(Code::Limit, span, "this name term is too large to build"),
    }
}

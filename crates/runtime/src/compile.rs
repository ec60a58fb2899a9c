//! From the core to the machine's instructions. Types and indices are dropped.

use std::rc::Rc;

use fungi_frontend::Span;
use fungi_frontend::core::{
    self, Arm, Comp, CompKind, ItemId, Literal, LocalId, Pattern, PatternKind, TermId, TypeKind, ValueKind,
};
use fungi_index::Index;
use rustc_hash::FxHashMap;

use crate::code::{Code, Op, Statics, Test};
use crate::deeper;
use crate::name::{Name, Template};
use crate::value::{Constructor, Tag, Value};

pub fn compile(statics: &Statics, id: ItemId) -> Code {
    let (item, function) = (statics.program.item(id), statics.program.function(id));
    let mut unit = Unit::new(statics, function.is_editor, function.params.iter().map(|param| param.id));
    unit.comp(function.body.as_ref().expect("a program with errors is not run"), true);
    Code {
        item: Some((id, item.name.clone())),
        host: statics.host_functions.get(&id).cloned(),
        ..unit.finish(item.name_span)
    }
}

/// One function, closure or thunk being compiled.
struct Unit<'s> {
    statics: &'s Statics,
    is_editor: bool,
    arity: usize,
    ops: Vec<(Op, Span)>,
    slot_of: FxHashMap<LocalId, usize>,
    /// The variables of enclosing units that this one uses.
    captures: Vec<LocalId>,
    slots_in_use: usize,
    slots: usize,
}

impl<'s> Unit<'s> {
    fn new(statics: &'s Statics, is_editor: bool, params: impl Iterator<Item = LocalId>) -> Unit<'s> {
        let slot_of: FxHashMap<LocalId, usize> = params.zip(0..).collect();
        let arity = slot_of.len();
        Unit {
            statics,
            is_editor,
            arity,
            ops: Vec::new(),
            slot_of,
            captures: Vec::new(),
            slots_in_use: arity,
            slots: arity,
        }
    }

    fn finish(mut self, span: Span) -> Code {
        self.emit(Op::Return, span);
        Code {
            ops: self.ops,
            arity: self.arity,
            slots: self.slots,
            span,
            is_editor: self.is_editor,
            item: None,
            term: None,
            captured: self.captures,
            host: None,
        }
    }

    fn emit(&mut self, op: Op, span: Span) {
        self.ops.push((op, span));
    }

    /// Emits a jump, and gives its position for [`Unit::land`].
    fn jump(&mut self, op: Op, span: Span) -> usize {
        self.emit(op, span);
        self.ops.len() - 1
    }

    /// Makes a jump go to the next instruction.
    fn land(&mut self, jump: usize) {
        let here = self.ops.len();
        if let (Op::Jump(target) | Op::JumpIfFalse(target) | Op::JumpUnless { target, .. }, _) = &mut self.ops[jump] {
            *target = here;
        }
    }

    fn reserve(&mut self, count: usize) -> usize {
        self.slots_in_use += count;
        self.slots = self.slots.max(self.slots_in_use);
        self.slots_in_use - count
    }

    /// Moves the top of the stack to a new slot.
    fn store(&mut self, span: Span) -> usize {
        let slot = self.reserve(1);
        self.emit(Op::Store(slot), span);
        slot
    }

    fn load(&mut self, id: LocalId, span: Span) {
        let op = match (self.slot_of.get(&id), self.captures.iter().position(|captured| *captured == id)) {
            (Some(slot), _) => Op::Load(*slot),
            (None, Some(position)) => Op::Captured(position),
            (None, None) => {
                self.captures.push(id);
                Op::Captured(self.captures.len() - 1)
            }
        };
        self.emit(op, span);
    }

    fn closure(&mut self, term: Option<TermId>, params: impl Iterator<Item = LocalId>, body: &Comp, span: Span) {
        let mut inner = Unit::new(self.statics, self.is_editor, params);
        inner.comp(body, true);
        let captures = inner.captures.clone();
        captures.iter().for_each(|id| self.load(*id, span));
        self.emit(Op::Closure(Rc::new(Code { term, ..inner.finish(span) }), captures.len()), span);
    }

    fn literal(&self, literal: &Literal, id: TermId) -> Option<Value> {
        match literal {
            Literal::Bool(truth) => Some(Value::bool(*truth)),
            Literal::Str(text) => Some(Value::Str((**text).into())),
            Literal::Number(number) => match self.statics.term_types.get(id)?.kind() {
                TypeKind::Int => i64::try_from(*number).ok().map(Value::Int),
                TypeKind::Nat => u64::try_from(*number).ok().map(Value::Nat),
                _ => None,
            },
        }
    }

    fn values<'v>(&mut self, values: impl IntoIterator<Item = &'v core::Value>, op: Op, span: Span) {
        values.into_iter().for_each(|value| self.value(value));
        self.emit(op, span);
    }

    fn value(&mut self, value: &core::Value) {
        let span = value.span;
        deeper(|| match &value.kind {
            ValueKind::Local(id) => self.load(*id, span),
            ValueKind::Temporary(id) => self.emit(Op::Take(self.slot_of[id]), span),
            ValueKind::Function(id) => self.emit(Op::Function(*id), span),
            ValueKind::Literal(literal, id) => {
                self.emit(self.literal(literal, *id).map_or(Op::Untyped, Op::Constant), span)
            }
            ValueKind::Name(index) => self.emit(name_constant(index), span),
            ValueKind::Bin(left, right) => self.values([&**left, right], Op::NamePair, span),
            ValueKind::Tuple(parts) => self.values(parts, Op::Build(Tag::Tuple, parts.len()), span),
            ValueKind::Inject(side, inner) => self.values([&**inner], Op::Build(Tag::Side(*side), 1), span),
            ValueKind::Vector(elements) => self.values(elements, Op::Vector(elements.len()), span),
            ValueKind::Construct { ctor, fields, .. } => {
                let tag = Tag::Constructor(Rc::new(Constructor {
                    id: *ctor,
                    name: self.statics.program.ctor(*ctor).name.clone(),
                }));
                let op = if fields.is_empty() {
                    Op::Constant(Value::compound(tag, Box::default()))
                } else {
                    Op::Build(tag, fields.len())
                };
                self.values(fields, op, span);
            }
            ValueKind::Pack { value: inner, .. }
            | ValueKind::Instantiate(inner, _)
            | ValueKind::Annotated(inner, _) => self.value(inner),
            ValueKind::Closure { id, params, body } => {
                self.closure(Some(*id), params.iter().map(|(param, _)| param.id), body, span)
            }
        });
    }

    /// Leaves the result on the stack. `is_tail` says that nothing follows it in this unit.
    fn comp(&mut self, comp: &Comp, is_tail: bool) {
        let (span, slots_in_use) = (comp.span, self.slots_in_use);
        deeper(|| match &comp.kind {
            CompKind::Return(value) => self.value(value),
            CompKind::Block { statements, tail } => {
                for statement in statements {
                    self.comp(&statement.bound, false);
                    let slot = self.store(statement.pattern.span);
                    // The checker has seen that the pattern always matches.
                    self.pattern(&statement.pattern, slot, &mut None);
                }
                self.comp(tail, is_tail);
            }
            CompKind::Operands { temporaries, body } => {
                for (id, temporary) in temporaries {
                    self.comp(temporary, false);
                    let slot = self.store(temporary.span);
                    self.slot_of.insert(*id, slot);
                }
                self.comp(body, is_tail);
            }
            CompKind::Call { callee, args } => {
                self.values(std::iter::once(callee).chain(args), Op::Call { arity: args.len(), is_tail }, span);
            }
            CompKind::ApplyNames { function, args } => {
                self.values(
                    args,
                    Template::of(function).map_or(Op::TooLarge, |body| Op::ApplyNames(body, args.len())),
                    span,
                );
            }
            CompKind::Primitive(op, args) => self.values(args, Op::Primitive(*op), span),
            CompKind::If { condition, then, otherwise, .. } => {
                self.value(condition);
                let to_otherwise = self.jump(Op::JumpIfFalse(0), condition.span);
                self.comp(then, is_tail);
                let to_end = self.jump(Op::Jump(0), span);
                self.land(to_otherwise);
                self.comp(otherwise, is_tail);
                self.land(to_end);
            }
            CompKind::Match { scrutinee, arms } => self.matching(scrutinee, arms, is_tail),
            CompKind::Ref { name, contents } => self.values([name, contents], Op::Ref, span),
            CompKind::Thunk { id, name, body } => self.thunk(Some(*id), name, body, span),
            CompKind::Memo { name, body } => {
                self.thunk(None, name, body, span);
                self.emit(Op::Force, span);
            }
            CompKind::Get(cell) => self.values([cell], Op::Get, span),
            CompKind::Force(thunk) => self.values([thunk], Op::Force, span),
            CompKind::Scope { scope, body } => {
                self.values([scope], Op::EnterScope, scope.span);
                self.comp(body, false);
                self.emit(Op::LeaveScope, span);
            }
            CompKind::Set { cell, contents } => self.values([cell, contents], Op::Set, span),
            CompKind::Archivist { name, function, args, .. } => {
                self.values(std::iter::once(name).chain(args), Op::Archivist(*function, args.len()), span);
            }
        });
        self.slots_in_use = slots_in_use;
    }

    fn thunk(&mut self, term: Option<TermId>, name: &core::Value, body: &Comp, span: Span) {
        self.value(name);
        self.closure(term, std::iter::empty(), body, span);
        self.emit(Op::Thunk, span);
    }

    fn matching(&mut self, scrutinee: &core::Value, arms: &[Arm], is_tail: bool) {
        self.value(scrutinee);
        let slot = self.store(scrutinee.span);
        let mut to_end = Vec::new();
        for Arm { pattern, body } in arms {
            let mut to_next = Some(Vec::new());
            self.pattern(pattern, slot, &mut to_next);
            self.comp(body, is_tail);
            self.slots_in_use = slot + 1;
            to_end.push(self.jump(Op::Jump(0), body.span));
            to_next.into_iter().flatten().for_each(|jump| self.land(jump));
        }
        self.emit(Op::NoMatch, scrutinee.span);
        to_end.into_iter().for_each(|jump| self.land(jump));
    }

    /// Matches the value in `slot`. With a list for them, it adds jumps that a mismatch takes.
    fn pattern(&mut self, pattern: &Pattern, slot: usize, mismatches: &mut Option<Vec<usize>>) {
        let span = pattern.span;
        let (test, fields): (Option<Test>, &[Pattern]) = match &pattern.kind {
            PatternKind::Wildcard => return,
            PatternKind::Bind(local) => {
                self.slot_of.insert(local.id, slot);
                return;
            }
            PatternKind::Pack { body, .. } => return deeper(|| self.pattern(body, slot, mismatches)),
            PatternKind::Literal(literal, id) => match self.literal(literal, *id) {
                Some(value) => (Some(Test::Equals(value)), &[]),
                None => return self.emit(Op::Untyped, span),
            },
            PatternKind::Atom(atom) => (Some(Test::Equals(Value::Name(Name::atom(atom.clone())))), &[]),
            PatternKind::Tuple(parts) => (None, parts),
            PatternKind::Inject(side, body) => (Some(Test::Side(*side)), std::slice::from_ref(&**body)),
            PatternKind::Construct { ctor, fields, .. } => (Some(Test::Constructor(*ctor)), fields),
        };
        if let (Some(test), Some(mismatches)) = (test, mismatches.as_mut()) {
            mismatches.push(self.jump(Op::JumpUnless { slot, test, target: 0 }, span));
        }
        if !fields.is_empty() {
            let into = self.reserve(fields.len());
            self.emit(Op::Fields { of: slot, into, count: fields.len() }, span);
            fields.iter().zip(into..).for_each(|(field, slot)| deeper(|| self.pattern(field, slot, mismatches)));
        }
    }
}

fn name_constant(index: &Index) -> Op {
    match Template::of(index) {
        Some(template) if index.is_name() => Op::Constant(Value::Name(template.apply(&[]))),
        Some(template) => Op::Constant(Value::NameFunction(Rc::new(template))),
        None => Op::TooLarge,
    }
}

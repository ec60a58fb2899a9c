//! Rules for operators and built-in functions. None of them has an effect.

use fungi_frontend::Span;
use fungi_frontend::core::{
    Binder, Binders, EditorPrimitive, Primitive, TextPrimitive, Type, TypeKind, TypeVar, Value,
};
use fungi_index::{Index, Sort};

use super::calls::pure_signature;
use crate::context::{Cx, wild};
use crate::infer::{Inference, UseSite, erase_indices, expected_shape, join};

/// The types that an operator works on.
#[derive(Clone, Copy)]
enum Operands {
    Integers,
    Numbers,
    Bits,
    Ordered,
}

impl Operands {
    fn admits(self, ty: &Type) -> bool {
        match ty.kind() {
            TypeKind::Nat | TypeKind::Int => true,
            TypeKind::Float => matches!(self, Operands::Numbers | Operands::Ordered),
            TypeKind::Bool => matches!(self, Operands::Bits | Operands::Ordered),
            TypeKind::Str => matches!(self, Operands::Ordered),
            _ => false,
        }
    }

    fn description(self) -> &'static str {
        match self {
            Operands::Integers => "a `Nat` or an `Int`",
            Operands::Numbers => "a `Nat`, an `Int` or a `Float`",
            Operands::Bits => "a `Nat`, an `Int` or a `Bool`",
            Operands::Ordered => "a number, a `Bool` or a `Str`",
        }
    }
}

/// The parameters and the result. An absent result is `inl(())`, since `Option` is not built in.
fn text_signature(op: TextPrimitive) -> (Vec<Type>, Type) {
    use TextPrimitive::*;
    let [nat, bool, text] = [TypeKind::Nat, TypeKind::Bool, TypeKind::Str].map(Type::from);
    let (one, two, texts) = (vec![text.clone()], vec![text.clone(); 2], TypeKind::Vec(text.clone()).into());
    let optional = |ty| TypeKind::Sum(Type::unit(), ty).into();
    match op {
        Length => (one, nat),
        Substring => (vec![text.clone(), TypeKind::Tuple(vec![nat; 2]).into()], text),
        Lines | Words => (one, texts),
        Split => (two, texts),
        Join => (vec![texts, text.clone()], text),
        TrimStart | TrimEnd | Lowercase | Uppercase => (one, text),
        Find => (two, optional(nat)),
        StartsWith | EndsWith => (two, bool),
        ParseNat => (one, optional(nat)),
        ParseInt => (one, optional(TypeKind::Int.into())),
        ParseFloat => (one, optional(TypeKind::Float.into())),
        ToFixed => (vec![TypeKind::Float.into(), nat], text),
    }
}

fn editor_signature(op: EditorPrimitive) -> (Vec<Type>, Type) {
    use EditorPrimitive::*;
    let text = Type::from(TypeKind::Str);
    match op {
        Print => (vec![wild()], Type::unit()),
        Write | WriteLine => (vec![text], Type::unit()),
        Args => (vec![], TypeKind::Vec(text).into()),
        ReadFile => (vec![text.clone()], text),
        WriteFile => (vec![text; 2], Type::unit()),
        Serial => (vec![], TypeKind::Nat.into()),
    }
}

impl<'p> Cx<'p> {
    pub fn primitive(&mut self, op: Primitive, args: &'p [Value], span: Span, expected: &Type) -> Type {
        use Primitive::*;
        let [nat, int, float] = [TypeKind::Nat, TypeKind::Int, TypeKind::Float].map(Type::from);
        let [bool, text] = [TypeKind::Bool, TypeKind::Str].map(Type::from);
        match op {
            Add | Subtract | Multiply | Divide | Remainder => self.operator(args, Operands::Numbers, expected),
            BitAnd | BitOr | BitXor | Not => self.operator(args, Operands::Bits, expected),
            ShiftLeft | ShiftRight => {
                let shifted = self.operator(&args[..1], Operands::Integers, expected);
                self.fixed(&args[1..], &[nat], shifted)
            }
            Less | LessOrEqual | Greater | GreaterOrEqual => {
                self.operator(args, Operands::Ordered, &wild());
                bool
            }
            Min | Max => self.operator(args, Operands::Ordered, expected),
            Range => self.range(args, expected),
            Assert => self.fixed(args, &[bool], Type::unit()),
            ToString => self.fixed(args, &[wild()], text),
            Text(op) => {
                let (params, result) = text_signature(op);
                self.fixed(args, &params, result)
            }
            Diff => {
                let hunks = TypeKind::Vec(TypeKind::Tuple(vec![nat; 4]).into()).into();
                self.on_vector("_diff", args, span, expected, |_, vector| (vec![vector.clone(), vector], hunks))
            }
            Equal | NotEqual => self.equality(args),
            Negate | Abs => self.integer_or_float(args, int),
            Pow => self.power(args, expected),
            Float(_) => self.fixed(args, std::slice::from_ref(&float), float.clone()),
            Atan2 => self.fixed(args, &[float.clone(), float.clone()], float),
            IsNan => self.fixed(args, &[float], bool),
            Hash => self.fixed(args, &[wild()], nat),
            HashBit => self.fixed(args, &[wild(), nat], bool),
            Len => self.on_vector("len", args, span, expected, |_, vector| (vec![vector], nat)),
            At => self.on_vector("at", args, span, expected, |element, vector| (vec![vector, nat], element)),
            Push => {
                self.on_vector("push", args, span, expected, |element, vector| (vec![vector.clone(), element], vector))
            }
            Concat => self.fixed(args, &[text.clone(), text.clone()], text),
            Chars => self.fixed(args, std::slice::from_ref(&text), TypeKind::Vec(text.clone()).into()),
            ToInt => {
                self.integer_or_float(args, nat);
                int
            }
            ToNat => {
                self.integer_or_float(args, int);
                nat
            }
            ToFloat => {
                self.operator(args, Operands::Integers, &wild());
                float
            }
            Fail => {
                let any = if expected.has_wild() { self.impossible(span) } else { expected.clone() };
                self.fixed(args, &[text], any)
            }
            Editor(op) => {
                let (params, result) = editor_signature(op);
                self.fixed(args, &params, result)
            }
            NameOf => {
                let any: Index = self.placeholder(&Sort::NmSet);
                self.fixed(args, &[nat], TypeKind::Nm(any).into())
            }
        }
    }

    /// ```text
    /// op takes A1, …, An and gives B    each vi <= Ai
    /// -----------------------------------------------
    ///              op(v1, …, vn) => B
    /// ```
    fn fixed(&mut self, args: &'p [Value], params: &[Type], result: Type) -> Type {
        assert_eq!(args.len(), params.len(), "the frontend counts a built-in's arguments");
        args.iter().zip(params).for_each(|(arg, param)| drop(self.value(arg, param)));
        result
    }

    /// ```text
    /// v1 => A    op works on A    v2 <= A
    /// -----------------------------------
    ///           v1 op v2 => A
    /// ```
    fn operator(&mut self, args: &'p [Value], operands: Operands, expected: &Type) -> Type {
        let (first, second) = self.informative_first(args);
        let is_signed = matches!(expected_shape(expected).kind(), TypeKind::Int);
        let mut ty = self.subject(first, &if is_signed { TypeKind::Int.into() } else { wild() });
        if !operands.admits(&ty) {
            let is_text = matches!((operands, ty.kind()), (Operands::Numbers, TypeKind::Str));
            ty = self.wrong_kind(operands.description(), &ty, first.span);
            if is_text {
                self.add_help("`concat(a, b)` joins two strings");
            }
        }
        second.into_iter().for_each(|second| drop(self.value(second, &ty)));
        ty
    }

    /// For an operation on the integer type `I` or on `Float`. It gives the operand's type.
    ///
    /// ```text
    ///  v <= I      v => Float
    /// -------     -----------
    /// -v => I     -v => Float
    /// ```
    fn integer_or_float(&mut self, args: &'p [Value], integer: Type) -> Type {
        let [operand] = args else { unreachable!("the frontend counts a built-in's arguments") };
        if !self.signs.expects_floats() || self.is_number(operand) {
            self.value(operand, &integer);
            return integer;
        }
        let ty = self.subject(operand, &wild());
        if matches!(ty.kind(), TypeKind::Float) {
            return ty;
        }
        self.subtype(&ty, &integer, operand.span);
        integer
    }

    /// ```text
    /// v1 => A    A is Nat or Int    v2 <= Nat    v1 => Float    v2 <= Float
    /// ---------------------------------------    --------------------------
    ///            pow(v1, v2) => A                   pow(v1, v2) => Float
    /// ```
    fn power(&mut self, args: &'p [Value], expected: &Type) -> Type {
        let base = self.operator(&args[..1], Operands::Numbers, expected);
        let is_whole = matches!(base.kind(), TypeKind::Nat | TypeKind::Int);
        self.fixed(&args[1..], &[if is_whole { TypeKind::Nat.into() } else { base.clone() }], base)
    }

    /// ```text
    /// v1 => A    A is Nat or Int    v2 <= A
    /// -------------------------------------
    ///       range(v1, v2) => Vec[A]
    /// ```
    fn range(&mut self, args: &'p [Value], expected: &Type) -> Type {
        let element = match expected_shape(expected).kind() {
            TypeKind::Vec(element) => element.clone(),
            _ => wild(),
        };
        TypeKind::Vec(self.operator(args, Operands::Integers, &element)).into()
    }

    /// ```text
    /// v1 => A    v2 => B    A and B differ only in their indices
    /// ----------------------------------------------------------
    ///                     v1 == v2 => Bool
    /// ```
    fn equality(&mut self, args: &'p [Value]) -> Type {
        let (first, Some(second)) = self.informative_first(args) else { unreachable!("`==` has two operands") };
        let left = self.value(first, &wild());
        let left = self.open_existentials(&left, first.span);
        let right = self.value(second, &erase_indices(&left));
        let right = self.open_existentials(&right, second.span);
        let common = join(self.variances, &[&left, &right]);
        // Values can be compared whatever their indices, so only a mismatch of types counts.
        let obligations = self.out.obligations.len();
        self.subtype(&left, &common, first.span);
        self.subtype(&right, &common, second.span);
        self.out.obligations.truncate(obligations);
        TypeKind::Bool.into()
    }

    /// ```text
    /// len: fn[T](Vec[T]) -> Nat    at: fn[T](Vec[T], Nat) -> T    push: fn[T](Vec[T], T) -> Vec[T]
    /// ```
    fn on_vector(
        &mut self,
        name: &str,
        args: &'p [Value],
        span: Span,
        expected: &Type,
        signature: impl FnOnce(Type, Type) -> (Vec<Type>, Type),
    ) -> Type {
        let var = TypeVar::fresh("T");
        let element: Type = TypeKind::Var(var.clone()).into();
        let (params, result) = signature(element.clone(), TypeKind::Vec(element).into());
        let binders = Binders { vars: vec![Binder::Type(var)], props: Vec::new() };
        let inference = Inference::new(self.variances, &binders, &[]);
        let owner = UseSite { description: &format!("`{name}`"), explicit_form: None, span };
        self.apply(&pure_signature(&binders, params, result), inference, args, expected, owner).0
    }

    /// A number has no effects and may be of either numeric type, so the other operand goes first.
    fn informative_first(&self, args: &'p [Value]) -> (&'p Value, Option<&'p Value>) {
        match args {
            [left, right] if self.is_number(left) => (right, Some(left)),
            [left, right] => (left, Some(right)),
            [only] => (only, None),
            _ => unreachable!("an operator has one or two operands"),
        }
    }
}

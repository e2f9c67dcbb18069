//! The types of the primitive operations (Appendix A).

use lockstep_syntax::Span;
use lockstep_syntax::l3::checked::{
    self, ExprKind as Checked, Local, Pattern, PatternKind, Statement,
};
use lockstep_syntax::l3::primitive::{Arithmetic, FloatOperation, Precision, Primitive};
use lockstep_syntax::l3::tree::{BinaryOp, Expr, Level, Name, UnaryOp};
use lockstep_syntax::l3::types::{RecordId, SumId, Type};

use super::expressions::{Typed, operation};
use super::inference::{Draft, Inference};
use super::solution::Round;
use super::terms::{Form, Kinds, Term};
use super::widths::EXTEND;
use crate::{Derived, Rule, rules};

rules! { Static:
    LOGIC "l3/type-logic" "§A.2": "a, b : bool" => "not a, a and b, a or b : bool";
    EQUALITY "l3/type-equality" "§A.2": "a, b : τ=" => "a == b, a <> b : bool";
    ARITHMETIC "l3/type-arithmetic" "§A.3 to §A.6":
        "the operands have one numeric type τ, in whose section the operation is listed; an exponent is a nat"
        => "the operation has type τ";
    ORDERING "l3/type-ordering" "§A.3 to §A.5":
        "a, b : τ,  τ is bits(n), or nat or int unless the ordering is unsigned" => "a < b : bool";
    BITWISE "l3/type-bitwise" "§A.5, §A.6":
        "a, b : bits(n), or bool list for && || ??"
        => "~a, a && b, a || b, a ?? b have the type of a,  Msb (a) : bool,  Size (a) : nat";
    TEXT "l3/type-text-operation" "§A.7": "c : char,  s : string"
        => "IsAlpha (c), … : bool,  FromBinString (s), … : nat option,  ToLower (s), ToUpper (s) : string";
    FLOAT "l3/type-float" "§A.8": "the operands have the types in the table, with fp = bits(32) or bits(64)"
        => "the operation has the type in the table";
    SETS "l3/type-set-operation" "§A.9": "the operands have the types in the table, for some τ="
        => "the operation has the type in the table";
    LISTS "l3/type-list-operation" "§A.9":
        "the operands have the types in the table, for some τ, which is τ= if elements are compared"
        => "the operation has the type in the table";
    PROJECTION "l3/type-projection" "§A.9": "p : τ * σ,  o : τ option"
        => "Fst (p) : τ,  Snd (p) : σ,  ValOf (o) : τ,  IsSome (o) : bool";
    INIT_MAP "l3/type-init-map" "§A.9": "e : τ" => "InitMap (e) : σ= -> τ";
}

/// One instance of a primitive's type.
struct Signature {
    rule: &'static Rule,
    operands: Vec<Term>,
    result: Term,
}

impl Inference<'_> {
    pub fn unary(&mut self, operator: UnaryOp, operand: &Expr, span: Span) -> Derived<Typed> {
        let from_string = |precision| Primitive::Float(precision, FloatOperation::FromString);
        let primitive = match operator {
            UnaryOp::Not | UnaryOp::Bang => Primitive::Not,
            UnaryOp::Minus => Primitive::Negate,
            UnaryOp::Complement => Primitive::Complement,
            UnaryOp::Float32 => from_string(Precision::Single),
            UnaryOp::Float64 => from_string(Precision::Double),
        };
        let operands = vec![self.infer(operand)?];
        self.operator(primitive, operator.spelling(), operands, span)
    }

    pub fn binary(
        &mut self,
        op: BinaryOp,
        left: &Expr,
        right: &Expr,
        span: Span,
    ) -> Derived<Typed> {
        let Some(primitive) = primitive_of(op) else { return self.connective(op, left, right) };
        if primitive == Primitive::Replicate {
            return self.replication(left, right, span);
        }
        let (left, right) = (self.infer(left)?, self.infer(right)?);
        match op.level() {
            Level::Concat => self.concatenation(left, right, span),
            Level::Shift => self.shift(primitive, left, right),
            _ => self.operator(primitive, op.spelling(), vec![left, right], span),
        }
    }

    fn connective(&mut self, operator: BinaryOp, left: &Expr, right: &Expr) -> Derived<Typed> {
        let what = format!("an operand of `{}`", operator.spelling());
        let left = self.check_at(left, Form::Bool, LOGIC.premise("bool"), &what)?;
        let right = self.check_at(right, Form::Bool, LOGIC.premise("bool"), &what)?;
        let node = if operator == BinaryOp::And { Checked::And } else { Checked::Or };
        LOGIC.gives(Draft::new(left.ty, move |cx| Ok(node(left.boxed(cx)?, right.boxed(cx)?))))
    }

    fn operator(
        &mut self,
        primitive: Primitive,
        spelling: &str,
        operands: Vec<Typed>,
        span: Span,
    ) -> Derived<Typed> {
        let Signature { rule, operands: declared, result } = self.signature(primitive, span);
        for (&declared, operand) in declared.iter().zip(&operands) {
            let what = format_args!("an operand of `{spelling}`");
            self.expect(declared, operand.ty, operand.span, rule.only_premise(), what)?;
        }
        rule.gives(operation(primitive, operands, result))
    }

    /// A primitive that is applied by name takes its operands as one tuple.
    pub fn named_primitive(
        &mut self,
        name: &Name,
        primitive: Primitive,
        argument: Option<Typed>,
    ) -> Derived<Typed> {
        let span = argument.as_ref().map_or(name.span, |argument| name.span.to(argument.span));
        let Signature { rule, operands, result } = self.signature(primitive, span);
        let declared = (!operands.is_empty()).then(|| self.terms.product(&operands));
        let argument = self.given(name, declared, argument, rule.only_premise())?;
        rule.gives(Draft::new(result, move |cx| match argument {
            None => Ok(Checked::Primitive(primitive, Vec::new())),
            Some(argument) => {
                let argument = argument.finish(cx)?;
                let ty = cx.solved(result, span)?.ty;
                Ok(cx.spread(primitive, argument, ty))
            }
        }))
    }

    /// Applies a primitive to the components of its argument, naming them first if the argument is
    /// not written out as a tuple.
    fn spread(&mut self, primitive: Primitive, mut argument: checked::Expr, ty: Type) -> Checked {
        match &mut argument.kind {
            _ if primitive.arity() == 1 => return Checked::Primitive(primitive, vec![argument]),
            Checked::Tuple(items) if items.len() == primitive.arity() => {
                return Checked::Primitive(primitive, std::mem::take(items));
            }
            _ => {}
        }
        let span = argument.span;
        let name = |ty: &Type| {
            let local = Local { name: "operand".to_owned(), ty: ty.clone(), is_mutable: false };
            let local = self.add_local(local);
            let pattern = Pattern { kind: PatternKind::Bind(local), ty: ty.clone(), span };
            (pattern, checked::Expr { kind: Checked::Local(local), ty: ty.clone(), span })
        };
        let (patterns, operands) = argument.ty.components().iter().map(name).unzip();
        let pattern = Pattern { kind: PatternKind::Tuple(patterns), ty: argument.ty.clone(), span };
        let applied = checked::Expr { kind: Checked::Primitive(primitive, operands), ty, span };
        Checked::Block(vec![Statement::Let(pattern, argument)], Box::new(applied))
    }

    /// An unknown type for an overloaded operation.
    pub fn overloaded(&mut self, kinds: Kinds) -> Term {
        let term = self.terms.of_kinds(kinds);
        self.select_first(term);
        term
    }

    /// An unknown type whose values `rule` compares.
    pub fn equality_type(&mut self, rule: &'static Rule, span: Span) -> Term {
        let term = self.terms.unknown();
        self.in_round(Round::Checks, move |cx| {
            if cx.solved(term, span)?.extent.has_map {
                let message =
                    format!("values of {} cannot be compared, since maps cannot", cx.show(term));
                return Err(rule.premise("τ=").rejects(span, message));
            }
            Ok(())
        });
        term
    }

    fn signature(&mut self, primitive: Primitive, span: Span) -> Signature {
        use Primitive::*;
        let (bits, nat, int) = (Kinds::BITS, Kinds::NAT, Kinds::INT);
        let (rule, kinds) = match primitive {
            Add => (&ARITHMETIC, Kinds::NUMERIC),
            Subtract | Multiply | Div | Mod | Min | Max => (&ARITHMETIC, bits | nat | int),
            Negate | Abs | Quot | Rem => (&ARITHMETIC, bits | int),
            SignedDiv | SignedMod | SignedMin | SignedMax => (&ARITHMETIC, bits),
            Log2 => (&ARITHMETIC, bits | nat),
            Power => (&ARITHMETIC, nat | int),
            QuotRem => (&ARITHMETIC, int),
            Less | LessEqual | Greater | GreaterEqual => (&ORDERING, bits | nat | int),
            UnsignedLess | UnsignedLessEqual | UnsignedGreater | UnsignedGreaterEqual => {
                (&ORDERING, bits)
            }
            BitAnd | BitOr | BitXor => (&BITWISE, bits | Kinds::BIT_STRING),
            Complement | Msb | Size => (&BITWISE, bits),
            Reverse => (&LISTS, bits | Kinds::LIST),
            Float(precision, operation) => return self.float_signature(precision, operation),
            _ => return self.parametric_signature(primitive, span),
        };
        let number = self.overloaded(kinds);
        let mut operands = vec![number; primitive.arity()];
        let result = match primitive {
            _ if rule == &ORDERING => self.terms.make(Form::Bool),
            Msb => self.terms.make(Form::Bool),
            Size => self.terms.make(Form::Nat),
            QuotRem => self.terms.make(Form::Pair(number, number)),
            Power => {
                operands[1] = self.terms.make(Form::Nat);
                number
            }
            _ => number,
        };
        Signature { rule, operands, result }
    }

    /// The primitives that are not overloaded.
    fn parametric_signature(&mut self, primitive: Primitive, span: Span) -> Signature {
        use Primitive::*;
        let a = match primitive {
            Equal | NotEqual => self.equality_type(&EQUALITY, span),
            Remove | RemoveExcept | RemoveDuplicates | IsMember | IndexOf => {
                self.equality_type(&LISTS, span)
            }
            _ => self.terms.unknown(),
        };
        let b = self.terms.unknown();
        let mut make = |head| self.terms.make(head);
        let (boolean, nat, character) = (make(Form::Bool), make(Form::Nat), make(Form::Char));
        let (list, set, string) =
            (make(Form::List(a)), make(Form::Set(a)), make(Form::List(character)));
        let (rule, operands, result) = match primitive {
            Not => (&LOGIC, vec![boolean], boolean),
            Equal | NotEqual => (&EQUALITY, vec![a, a], boolean),
            ZeroExtend | SignExtend => (&EXTEND, vec![make(Form::Bits(a))], make(Form::Bits(b))),
            Is(_) => (&TEXT, vec![character], boolean),
            FromBinString | FromDecString | FromHexString => {
                (&TEXT, vec![string], make(Form::Option(nat)))
            }
            ToLower | ToUpper => (&TEXT, vec![string], string),
            Fst => (&PROJECTION, vec![make(Form::Pair(a, b))], a),
            Snd => (&PROJECTION, vec![make(Form::Pair(a, b))], b),
            ValOf => (&PROJECTION, vec![make(Form::Option(a))], a),
            IsSome => (&PROJECTION, vec![make(Form::Option(a))], boolean),
            InitMap => (&INIT_MAP, vec![a], make(Form::Map(b, a))),
            In | NotIn => (&SETS, vec![a, set], boolean),
            Insert => (&SETS, vec![a, set], set),
            Union | Intersect | Difference => (&SETS, vec![set, set], set),
            IsSubset => (&SETS, vec![set, set], boolean),
            Cardinality => (&SETS, vec![set], nat),
            SetOfList => (&SETS, vec![list], set),
            Cons => (&LISTS, vec![a, list], list),
            Head => (&LISTS, vec![list], a),
            Tail | RemoveDuplicates => (&LISTS, vec![list], list),
            Length => (&LISTS, vec![list], nat),
            Concat => (&LISTS, vec![make(Form::List(list))], list),
            Element => (&LISTS, vec![nat, list], a),
            Take | Drop => (&LISTS, vec![nat, list], list),
            PadLeft | PadRight | Update => (&LISTS, vec![a, nat, list], list),
            Remove | RemoveExcept => (&LISTS, vec![list, list], list),
            IsMember => (&LISTS, vec![a, list], boolean),
            IndexOf => (&LISTS, vec![a, list], make(Form::Option(nat))),
            _ => unreachable!("{primitive:?} has a rule of its own"),
        };
        if rule == &EXTEND {
            self.extension(operands[0], result, span);
        }
        Signature { rule, operands, result }
    }

    fn float_signature(&mut self, precision: Precision, operation: FloatOperation) -> Signature {
        use FloatOperation::*;
        let (fp, mode) = (Type::bits(precision.width()), Type::Sum(SumId::ROUNDING));
        let rounded = |arithmetic: Arithmetic| {
            let operands = [vec![mode.clone()], vec![fp.clone(); arithmetic.operands()]].concat();
            (operands, if arithmetic == Arithmetic::Narrow { Type::bits(32) } else { fp.clone() })
        };
        let (operands, result) = match operation {
            Constant(_) => (vec![], fp),
            FromString => (vec![Type::string()], fp),
            FromInt => (vec![mode, Type::Int], fp),
            ToInt => (vec![mode, fp], Type::option(Type::Int)),
            RoundToIntegral => (vec![mode, fp.clone()], fp),
            Widen => (vec![fp], Type::bits(64)),
            IsIntegral | IsFinite | IsNan | IsSignallingNan | IsNormal | IsSubnormal | IsZero => {
                (vec![fp], Type::Bool)
            }
            Compare => (vec![fp; 2], Type::Sum(SumId::COMPARISON)),
            Equal | LessThan | LessEqual | GreaterThan | GreaterEqual => (vec![fp; 2], Type::Bool),
            Abs | Neg => (vec![fp.clone()], fp),
            Rounded(arithmetic) => rounded(arithmetic),
            Flagged(arithmetic) => {
                let (operands, result) = rounded(arithmetic);
                (operands, Type::product(vec![Type::Record(RecordId::FLAGS), result]))
            }
        };
        let operands = operands.iter().map(|ty| self.term_of(ty)).collect();
        Signature { rule: &FLOAT, operands, result: self.term_of(&result) }
    }
}

/// `None` for the two operators that may skip their right operand.
fn primitive_of(operator: BinaryOp) -> Option<Primitive> {
    use BinaryOp::*;
    Some(match operator {
        And | Or => return None,
        Equal => Primitive::Equal,
        BangEqual | Unequal => Primitive::NotEqual,
        Less => Primitive::Less,
        LessEqual => Primitive::LessEqual,
        Greater => Primitive::Greater,
        GreaterEqual => Primitive::GreaterEqual,
        Below => Primitive::UnsignedLess,
        BelowEqual => Primitive::UnsignedLessEqual,
        Above => Primitive::UnsignedGreater,
        AboveEqual => Primitive::UnsignedGreaterEqual,
        In => Primitive::In,
        NotIn => Primitive::NotIn,
        Insert => Primitive::Insert,
        Concat => Primitive::Concatenate,
        Cons => Primitive::Cons,
        Add => Primitive::Add,
        Subtract => Primitive::Subtract,
        BitOr => Primitive::BitOr,
        BitXor => Primitive::BitXor,
        Multiply => Primitive::Multiply,
        Div => Primitive::Div,
        Mod => Primitive::Mod,
        Quot => Primitive::Quot,
        Rem => Primitive::Rem,
        Sdiv => Primitive::SignedDiv,
        Smod => Primitive::SignedMod,
        BitAnd => Primitive::BitAnd,
        ShiftLeft => Primitive::ShiftLeft,
        ShiftRight => Primitive::ShiftRightSigned,
        ShiftRightUnsigned => Primitive::ShiftRight,
        RotateLeft => Primitive::RotateLeft,
        RotateRight => Primitive::RotateRight,
        Replicate => Primitive::Replicate,
        Power => Primitive::Power,
    })
}

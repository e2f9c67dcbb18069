//! The judgment `e ⇓ v`, and the expressions that make and take apart data (§1.3 to §1.10).

use std::rc::Rc;

use lockstep_syntax::l3::checked::{Expr, ExprKind, GlobalId, Literal, LocalId};
use lockstep_syntax::l3::primitive::Primitive;
use lockstep_syntax::l3::types::Type;
use lockstep_syntax::{Span, Stop, deeper};
use rug::Integer;

use super::Interpreter;
use super::primitive::Site;
use super::undefined::OPEN_UNKNOWN;
use super::value::Value;
use crate::derivation::{Event, Place, Premises};
use crate::{Derived, notes, rules};

rules! { Dynamic:
    LITERAL "l3/eval-literal" "§1.3": "" => "a literal ⇓ the value that it spells";
    LOCAL "l3/eval-local" "§1.11.6": "x is local" => "x, σ ⇓ σ(x), σ";
    GLOBAL "l3/eval-global" "§1.4": "g is global" => "g, σ ⇓ σ(g), σ";
    WIDTH "l3/eval-width" "§1.12": "this call has N = n" => "N ⇓ n";
    TUPLE "l3/eval-tuple" "§1.5": "a ⇓ v,  b ⇓ w" => "(a, b) ⇓ (v, w)";
    LOOKUP "l3/eval-lookup" "§1.6": "m ⇓ f,  k ⇓ v" => "m(k) ⇓ f(v)";
    CONSTRUCT "l3/eval-construct" "§1.7": "e ⇓ v" => "C (e) ⇓ C (v), and C ⇓ C";
    pub(super) FIELD "l3/eval-field" "§1.8": "r ⇓ {…, f = v, …}" => "r.f ⇓ v";
    LIST "l3/eval-list" "§1.10.1": "each eᵢ ⇓ vᵢ" => "list {e₁, …, eₙ} ⇓ [v₁, …, vₙ]";
    SET "l3/eval-set" "§1.10.2": "each eᵢ ⇓ vᵢ" => "set {e₁, …, eₙ} ⇓ {v₁, …, vₙ}";
    OPTION "l3/eval-option" "§1.10.3": "e ⇓ v" => "Some (e) ⇓ Some (v), and None ⇓ None";
}

notes! { Erratum:
    BITS_RANGE "l3/erratum-bits-range" "§A.5": "the values of bits(n) end at 2^n − 1, not at 2^(n−1)";
}

notes! { OpenPoint:
    pub(super) EVALUATION_ORDER "l3/open-evaluation-order" "§1.11":
        "operands are evaluated left to right, and a place before the value assigned to it";
}

impl Interpreter<'_> {
    pub(super) fn evaluate(&mut self, expr: &Expr) -> Result<Value, Stop> {
        self.judge(expr.span, &expr.ty, |this| deeper(|| this.derive(expr)))
    }

    /// Derives and records one judgment, whose value is to have type `ty`.
    pub(super) fn judge(
        &mut self,
        span: Span,
        ty: &Type,
        derive: impl FnOnce(&mut Self) -> Derived<Value>,
    ) -> Result<Value, Stop> {
        let premises = self.log.begin();
        self.meter.judgments += 1;
        let derived = derive(self);
        self.meter.judgments -= 1;
        self.conclude(premises, span, ty, derived).map_err(|stop| stop.at(span))
    }

    // A recursion keeps the frames of `judge` and `derive` on the stack for every open judgment, so
    // the bulky work is kept out of line.
    #[inline(never)]
    fn conclude(
        &mut self,
        premises: Premises,
        span: Span,
        ty: &Type,
        derived: Derived<Value>,
    ) -> Result<Value, Stop> {
        let conclusion = derived.map_err(|stop| self.log.abandon(premises, span, stop))?;
        self.meter.hold(&conclusion.value)?;
        let (program, widths) = (self.program, &self.frame.widths);
        assert!(conclusion.value.has_type(ty, widths), "{conclusion:?} is not of type {ty:?}");
        Ok(self
            .log
            .conclude(premises, span, conclusion, |value| value.show(&ty.under(widths), program)))
    }

    fn derive(&mut self, expr: &Expr) -> Derived<Value> {
        let span = expr.span;
        match &expr.kind {
            ExprKind::Literal(literal) => LITERAL.gives(self.literal(literal, &expr.ty, span)?),
            ExprKind::Unknown(operand) => self.unknown(expr, operand.as_deref()),
            ExprKind::Local(local) => self.local(*local),
            ExprKind::Global(global) => self.global_variable(*global, span),
            ExprKind::Width(index) => WIDTH.gives(Value::nat_of(self.frame.widths[*index])),
            ExprKind::Tuple(items) => TUPLE.gives(Value::tuple(self.operands(items, span)?)),
            ExprKind::List(items) => LIST.gives(Value::list_of(self.operands(items, span)?)),
            ExprKind::Set(items) => self.set(items, span),
            ExprKind::Option(item) => {
                OPTION.gives(Value::option_of(self.optional(item.as_deref())?))
            }
            ExprKind::Construct(index, item) => self.construct(&expr.ty, *index, item.as_deref()),
            ExprKind::Primitive(primitive, operands) => self.primitive(expr, *primitive, operands),
            ExprKind::And(left, right) => self.and(left, right),
            ExprKind::Or(left, right) => self.or(left, right),
            ExprKind::Cast(operand) => self.cast(expr, operand),
            ExprKind::Split(splitter, predicate, text) => self.split(*splitter, predicate, text),
            ExprKind::Call(call) => self.application(call),
            ExprKind::Lookup(map, key) => self.lookup(map, key, span),
            ExprKind::Field(record, index) => self.field(record, *index),
            ExprKind::RegisterField(register, index) => self.register_field(register, *index),
            ExprKind::RegisterBits(register) => self.register_bits(register),
            ExprKind::Register(bits) => self.register(&expr.ty, bits),
            ExprKind::Raise(exception, argument) => {
                self.raise(span, *exception, argument.as_deref())
            }
            ExprKind::If(condition, then, otherwise) => {
                self.conditional(condition, then, otherwise)
            }
            ExprKind::Match(subject, arms) => self.select_arm(subject, arms),
            ExprKind::Block(statements, result) => self.block(statements, result),
            ExprKind::Assign(place, value) => self.assign(place, value),
            ExprKind::For { index, from, to, body } => self.count(*index, from, to, body),
            ExprKind::Foreach { element, list, body } => self.foreach(*element, list, body),
        }
    }

    /// Evaluates expressions from left to right.
    pub(super) fn operands<'e>(
        &mut self,
        operands: impl IntoIterator<Item = &'e Expr>,
        span: Span,
    ) -> Result<Vec<Value>, Stop> {
        let effects = self.effects;
        let mut values = Vec::new();
        let mut computed = 0;
        for operand in operands {
            values.push(self.evaluate(operand)?);
            computed +=
                usize::from(!matches!(operand.kind, ExprKind::Literal(_) | ExprKind::Local(_)));
        }
        if computed > 1 && self.effects != effects {
            self.log.apply(&EVALUATION_ORDER, span);
        }
        Ok(values)
    }

    pub(super) fn optional(&mut self, operand: Option<&Expr>) -> Result<Option<Value>, Stop> {
        operand.map(|operand| self.evaluate(operand)).transpose()
    }

    pub(super) fn literal(
        &mut self,
        literal: &Literal,
        ty: &Type,
        span: Span,
    ) -> Result<Value, Stop> {
        let value = match (literal, ty) {
            (Literal::Unit, _) => Value::Unit,
            (Literal::Bool(truth), _) => Value::Bool(*truth),
            (Literal::Char(byte), _) => Value::Char(*byte),
            (Literal::String(bytes), _) => Value::string_of(bytes),
            (Literal::BitString(digits), _) => Value::bit_string_of(digits.iter().copied()),
            (Literal::Number(number), Type::Nat) => Value::nat_of(number),
            (Literal::Number(number), Type::Int) => Value::Int(number.clone()),
            (Literal::Number(number), Type::Bits(width)) => {
                self.bits_literal(number, width.under(&self.frame.widths), span)
            }
            (Literal::Number(_), _) => unreachable!("a number of type {ty:?}"),
        };
        if let Value::List(items) = &value {
            self.meter.burn(items.len() as u64)?;
        }
        Ok(value)
    }

    fn bits_literal(&mut self, number: &Integer, width: u32, span: Span) -> Value {
        if number.significant_bits() == width && !number.is_power_of_two() {
            self.log.apply(&BITS_RANGE, span);
        }
        Value::bits_of(width, number)
    }

    fn local(&mut self, local: LocalId) -> Derived<Value> {
        self.log.tell(|| Event::Reads(Place::Local(local.0)));
        LOCAL.gives(self.read_local(local))
    }

    fn global_variable(&mut self, global: GlobalId, span: Span) -> Derived<Value> {
        let value = self.read_global(global, span)?;
        self.tell_read(global);
        GLOBAL.gives(value)
    }

    pub(super) fn read_local(&self, local: LocalId) -> Value {
        self.frame.locals[&local].clone()
    }

    pub(super) fn read_global(&mut self, global: GlobalId, span: Span) -> Result<Value, Stop> {
        if self.unfinished.contains_key(&global) {
            self.log.apply(&OPEN_UNKNOWN, span);
        }
        match self.state()?.get(&global) {
            Some(value) => Ok(value.clone()),
            None => self.choose_unknown(&self.program[global].ty, span),
        }
    }

    fn set(&mut self, items: &[Expr], span: Span) -> Derived<Value> {
        let members = self.operands(items, span)?;
        members.iter().try_for_each(|member| self.meter.traverse(member))?;
        SET.gives(Value::Set(members.into_iter().collect()))
    }

    fn construct(&mut self, ty: &Type, index: usize, argument: Option<&Expr>) -> Derived<Value> {
        let Type::Sum(sum) = ty else { unreachable!("a constructor of {ty:?}") };
        CONSTRUCT.gives(Value::Construct(*sum, index, self.optional(argument)?.map(Rc::new)))
    }

    fn primitive(
        &mut self,
        expr: &Expr,
        primitive: Primitive,
        operands: &[Expr],
    ) -> Derived<Value> {
        let operands = self.operands(operands, expr.span)?;
        self.apply(&Site { primitive, result: &expr.ty, span: expr.span }, &operands)
    }

    fn lookup(&mut self, map: &Expr, key: &Expr, span: Span) -> Derived<Value> {
        if let ExprKind::Global(global) = map.kind
            && let Some(&host) = self.hosts.get(&global)
        {
            return self.ask_host(host, key);
        }
        let operands = self.operands([map, key], span)?;
        self.tell_lookup(map, key, &operands[1]);
        self.entry(&operands[0], &operands[1])
    }

    pub(super) fn entry(&mut self, map: &Value, key: &Value) -> Derived<Value> {
        self.meter.traverse(key)?;
        LOOKUP.gives(map.map().at(key).clone())
    }

    fn field(&mut self, record: &Expr, index: usize) -> Derived<Value> {
        FIELD.gives(self.evaluate(record)?.record().1[index].clone())
    }
}

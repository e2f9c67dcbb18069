//! Lowers expressions and statements (§1.11), each to the words of its value.

use lockstep_syntax::l3::checked::{ExceptionId, Expr, ExprKind, Literal, Statement};
use lockstep_syntax::l3::types::Type;
use lockstep_syntax::{FailureKind, deeper};
use rug::Integer;

use super::Pass;
use super::emit::{Word, Words};
use super::format::is_formatting;
use super::lowering::{Local, Lowering};
use crate::l3::layout::Slot;
use crate::l3::runtime::{failure, number};

impl<'p> Lowering<'_, 'p> {
    pub fn expr(&mut self, expr: &'p Expr) -> Words {
        if !self.code.is_live() || self.code.is_full() {
            return self.zeros(&expr.ty);
        }
        let outer = std::mem::replace(&mut self.span, expr.span);
        let words = deeper(|| self.lower(expr));
        self.span = outer;
        words
    }

    /// An expression whose value is one word.
    pub fn word(&mut self, expr: &'p Expr) -> Word {
        self.expr(expr)[0]
    }

    /// The words of some expressions, side by side.
    pub fn row(&mut self, items: impl IntoIterator<Item = &'p Expr>) -> Words {
        items.into_iter().flat_map(|item| self.expr(item)).collect()
    }

    fn lower(&mut self, expr: &'p Expr) -> Words {
        use ExprKind::*;
        match &expr.kind {
            _ if is_formatting(expr) => self.format(expr).alone(),
            Literal(literal) => self.literal(literal, &expr.ty).alone(),
            Unknown(operand) => {
                self.row(operand.as_deref());
                self.zeros(&expr.ty)
            }
            Local(_) | Global(_) | Lookup(..) | Field(..) => self.read(expr),
            Width(index) => Word::Known(number::count(self.scope.widths[*index] as usize)).alone(),
            Tuple(items) => {
                self.count(Pass::Flatten);
                self.row(items)
            }
            List(items) | Set(items) => self.collection(items, &expr.ty).alone(),
            Option(argument) => {
                self.construct(argument.is_some().into(), argument.as_deref(), &expr.ty)
            }
            Construct(tag, argument) => self.construct(*tag, argument.as_deref(), &expr.ty),
            Primitive(primitive, operands) => self.primitive(*primitive, operands, &expr.ty),
            And(left, right) => {
                let left = self.word(left);
                self.choose(left, |this| this.expr(right), |_| Word::Known(0).alone())
            }
            Or(left, right) => {
                let left = self.word(left);
                self.choose(left, |_| Word::Known(1).alone(), |this| this.expr(right))
            }
            Cast(operand) => {
                let word = self.word(operand);
                self.cast(word, &self.ty(&operand.ty), &self.ty(&expr.ty)).alone()
            }
            Split(splitter, predicate, string) => {
                let string = self.inspected(string)[0];
                self.split(*splitter, predicate, string)
            }
            Call(call) => {
                let argument = self.expr(&call.argument);
                self.call(call.function, self.widths(call), &argument)
            }
            RegisterField(register, index) => {
                let word = self.word(register);
                self.register_field(word, &register.ty, *index).alone()
            }
            RegisterBits(operand) | Register(operand) => self.expr(operand),
            Raise(exception, argument) => {
                self.raise(*exception, argument.as_deref());
                self.zeros(&expr.ty)
            }
            If(condition, yes, no) => {
                let condition = self.word(condition);
                self.choose(condition, |this| this.branch(yes), |this| this.branch(no))
            }
            Match(subject, arms) => self.match_on(subject, arms, &expr.ty),
            Block(statements, result) => self.block(statements, result),
            Assign(place, value) => {
                self.assign(place, value);
                Word::ZERO.alone()
            }
            For { index, from, to, body } => self.for_loop(*index, from, to, body),
            Foreach { element, list, body } => self.foreach_loop(*element, list, body),
        }
    }

    pub fn literal(&mut self, literal: &Literal, ty: &Type) -> Word {
        match literal {
            Literal::Unit => Word::ZERO,
            Literal::Bool(truth) => Word::Known((*truth).into()),
            Literal::Char(byte) => Word::Known((*byte).into()),
            Literal::Number(n) => match ty {
                Type::Bits(width) => self.vector_literal(n, self.width(*width)),
                _ => self.number_literal(n),
            },
            Literal::String(bytes) => self.string_literal(bytes),
            Literal::BitString(bits) => {
                let words: Words = bits.iter().map(|&bit| Word::Known(bit.into())).collect();
                self.list_of(&words, &Type::bit_string())
            }
        }
    }

    pub fn number_literal(&mut self, n: &Integer) -> Word {
        self.constant(Slot::Number, |heap| heap.number(n))
    }

    pub fn string_literal(&mut self, bytes: &[u8]) -> Word {
        let words: Words = bytes.iter().map(|&byte| Word::Known(byte.into())).collect();
        self.list_of(&words, &Type::string())
    }

    fn construct(&mut self, tag: usize, argument: Option<&'p Expr>, ty: &Type) -> Words {
        let argument = self.row(argument);
        self.layout(ty).construct(tag, &argument).into()
    }

    fn raise(&mut self, exception: ExceptionId, argument: Option<&'p Expr>) {
        let argument = self.row(argument);
        let (outbox, name) = (self.compiler.outbox.clone(), &self.compiler.program[exception].name);
        self.stop(&argument, move |words| {
            outbox.raised.set(Some((exception, words.to_vec())));
            failure(FailureKind::Exception, &format!("the exception #{name} was raised"))
        });
    }

    fn block(&mut self, statements: &'p [Statement], result: &'p Expr) -> Words {
        let outer = self.variables.len();
        for statement in statements {
            let (Statement::Let(_, value) | Statement::Var(_, value) | Statement::Do(value)) =
                statement;
            let words = self.expr(value);
            if !self.code.is_live() || self.code.is_full() {
                break;
            }
            match statement {
                Statement::Let(pattern, _) => self.bind_pattern(pattern, &words),
                Statement::Var(local, _) => {
                    let index = self.declare(&self.layout(&value.ty).slots, &words);
                    self.scope.locals[local.0] = Local::Variable(index);
                }
                Statement::Do(_) => {}
            }
        }
        let result = self.expr(result);
        self.variables.truncate(outer);
        result
    }
}

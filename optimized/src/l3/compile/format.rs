//! `l3/format`: a string that is made by `:`, padding and casts of numbers is made in one go,
//! through any functions that are inlined. Models spend most of their time on such lines for a log.

use std::rc::Rc;

use lockstep_syntax::deeper;
use lockstep_syntax::l3::checked::{Expr, ExprKind, Literal};
use lockstep_syntax::l3::primitive::Primitive;
use lockstep_syntax::l3::types::Type;

use super::Pass;
use super::emit::{Word, Words};
use super::lowering::Lowering;
use crate::l3::layout::{Layout, NARROW, Slot};
use crate::l3::runtime::format::{Padding, Piece, Template, Text};
use crate::l3::runtime::list::End;
use crate::l3::runtime::number;

/// A string whose operands have been evaluated, but which has not been built.
#[derive(Default)]
struct Draft {
    pieces: Vec<Piece>,
    words: Words,
}

impl Draft {
    fn push(&mut self, text: Text, word: Option<Word>) {
        self.pieces.push(Piece { text, padding: None });
        self.words.extend(word);
    }
}

/// Whether an expression builds a string in one of the ways that [`Lowering::format`] takes apart.
pub fn is_formatting(expr: &Expr) -> bool {
    match &expr.kind {
        _ if !expr.ty.is_string() => false,
        ExprKind::Primitive(
            Primitive::Concatenate | Primitive::PadLeft | Primitive::PadRight,
            _,
        ) => true,
        ExprKind::Cast(operand) => matches!(operand.ty, Type::Nat | Type::Int | Type::Bits(_)),
        _ => false,
    }
}

impl<'p> Lowering<'_, 'p> {
    pub fn format(&mut self, expr: &'p Expr) -> Word {
        let mut draft = Draft::default();
        self.draft(expr, &mut draft);
        self.build(draft)
    }

    fn build(&mut self, Draft { pieces, words }: Draft) -> Word {
        if let [Piece { text: Text::String, padding: None }] = pieces[..] {
            return words[0];
        }
        self.count(Pass::Format);
        let string = self.layout(&Type::string());
        let slot = |piece: &Piece| match piece.text {
            Text::Literal(_) => None,
            Text::String => Some(string.slots[0].clone()),
            Text::Hexadecimal => Some(Slot::Plain),
            Text::Number { .. } => Some(Slot::Number),
        };
        let slots = [Slot::Plain].into_iter().chain(pieces.iter().filter_map(slot)).collect();
        let template = Rc::new(Template { pieces, record: Layout::of_slots(slots) });
        let shared = template.clone();
        self.or_else(
            |this, otherwise| this.defer(template, &words, otherwise),
            |this| this.compute(&words, move |heap, words| heap.format(&shared.pieces, words)),
        )
    }

    fn draft(&mut self, expr: &'p Expr, draft: &mut Draft) {
        use ExprKind::{Call, Cast};
        deeper(|| match &expr.kind {
            ExprKind::Literal(Literal::String(bytes)) => {
                draft.push(Text::Literal(bytes[..].into()), None)
            }
            ExprKind::Primitive(Primitive::Concatenate, operands) => {
                operands.iter().for_each(|operand| self.draft(operand, draft));
            }
            ExprKind::Primitive(primitive, operands) if is_formatting(expr) => {
                self.draft_padded(*primitive, operands, draft);
            }
            Cast(operand) if operand.ty.is_string() => self.draft(operand, draft),
            Cast(operand) if is_formatting(expr) => {
                let text = match operand.ty {
                    Type::Bits(width) if self.width(width) <= NARROW => Text::Hexadecimal,
                    Type::Bits(_) => Text::Number { radix: 16 },
                    _ => Text::Number { radix: 10 },
                };
                draft.push(text, Some(self.word(operand)));
            }
            Call(call) if self.inlines(call.function) => {
                let argument = self.expr(&call.argument);
                self.within(call.function, self.widths(call), &argument, |this, body| {
                    this.draft(body, draft)
                });
            }
            _ => draft.push(Text::String, Some(self.word(expr))),
        });
    }

    fn draft_padded(&mut self, primitive: Primitive, operands: &'p [Expr], draft: &mut Draft) {
        let (filler, length) = (self.word(&operands[0]), self.word(&operands[1]));
        let mut inner = Draft::default();
        self.draft(&operands[2], &mut inner);
        if let (Word::Known(filler), Word::Known(length)) = (filler, length)
            && let Some(length @ 0..) = number::small_value(length)
            && let [Piece { padding: padding @ None, .. }] = &mut inner.pieces[..]
        {
            let end = if primitive == Primitive::PadLeft { End::Front } else { End::Back };
            *padding = Some(Padding { end, filler, length: length as usize });
            draft.pieces.extend(inner.pieces);
            return draft.words.extend(inner.words);
        }
        let inner = self.build(inner).alone();
        let words = [filler, length, self.settled(inner, &self.layout(&Type::string()))[0]];
        let padded = self.list_primitive(primitive, &words, self.layout(&Type::Char));
        draft.push(Text::String, Some(padded[0]));
    }
}

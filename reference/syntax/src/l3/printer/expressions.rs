//! Expressions, with the brackets that the source had and those that the grammar needs.

use pretty::DocAllocator;

use super::{Doc, Printer};
use crate::deeper;
use crate::l3::lexer::quote;
use crate::l3::tree::{Annotation, BinaryOp, Expr, ExprKind, Level, Literal, Predicate, UnaryOp};

/// The tightest level at which an expression can stand without brackets.
fn level_of(expr: &Expr) -> Level {
    match &*expr.kind {
        ExprKind::Tuple(_) | ExprKind::If(..) | ExprKind::Match(..) => Level::Comma,
        // The type would take a `*` that followed it.
        ExprKind::Annotated(_, Annotation::Type(_)) => Level::Or,
        ExprKind::Binary(operator, ..) => operator.level(),
        ExprKind::Unary(operator, _) => operator.level(),
        _ => Level::Operand,
    }
}

/// The levels at which an operator's two operands stand.
fn operand_levels(operator: BinaryOp) -> (Level, Level) {
    let left = match operator.level() {
        Level::Or => Level::And,
        Level::And => Level::Equality,
        Level::Equality => Level::Comparison,
        // One comparison directly inside another could read as an index.
        Level::Comparison => return (Level::Insert, Level::Insert),
        Level::Insert => Level::Concat,
        Level::Concat => Level::Cons,
        Level::Cons => Level::Sum,
        Level::Power => Level::Operand,
        associates_to_the_left => associates_to_the_left,
    };
    (left, operator.right_level())
}

fn is_entity(expr: &Expr) -> bool {
    matches!(*expr.kind, ExprKind::Name(_) | ExprKind::Apply(..))
}

fn is_dotted(expr: &Expr) -> bool {
    is_entity(expr) || matches!(*expr.kind, ExprKind::Dot(..) | ExprKind::DotApply(..))
}

fn takes_index(expr: &Expr) -> bool {
    use ExprKind::*;
    is_dotted(expr) || matches!(*expr.kind, RegisterBits(_) | Literal(_) | Quoted(_) | Cast(_))
}

/// Whether the first token is a symbol, which would merge with one just before it.
fn starts_with_symbol(mut expr: &Expr) -> bool {
    loop {
        expr = match &*expr.kind {
            _ if expr.is_bracketed => return false,
            ExprKind::Unary(..) | ExprKind::RegisterBits(_) => return true,
            ExprKind::Binary(_, first, _) | ExprKind::Annotated(first, _) => first,
            ExprKind::Bit(whole, _) | ExprKind::Slice { whole, .. } => whole,
            _ => return false,
        };
    }
}

/// Whether the last token is the `>` of an index.
fn ends_with_index(mut expr: &Expr) -> bool {
    loop {
        expr = match &*expr.kind {
            _ if expr.is_bracketed => return false,
            ExprKind::Bit(..) | ExprKind::Slice { .. } => return true,
            ExprKind::Binary(_, _, last) | ExprKind::Unary(_, last) => last,
            _ => return false,
        };
    }
}

impl<'a> Printer<'a> {
    pub(super) fn expression(&self, expr: &'a Expr) -> Doc<'a> {
        self.bracketed_if(false, expr)
    }

    fn at(&self, level: Level, expr: &'a Expr) -> Doc<'a> {
        self.bracketed_if(level_of(expr) < level, expr)
    }

    fn bracketed_if(&self, needed: bool, expr: &'a Expr) -> Doc<'a> {
        let bare = deeper(|| self.bare(expr));
        if needed || expr.is_bracketed { bare.parens() } else { bare }
    }

    fn argument(&self, argument: &'a Expr) -> Doc<'a> {
        match *argument.kind {
            ExprKind::Literal(Literal::Unit) => self.text("()"),
            _ => self.bracketed_if(true, argument),
        }
    }

    fn bare(&self, expr: &'a Expr) -> Doc<'a> {
        let optional = |argument: &'a Option<Expr>| argument.as_ref().map(|e| self.argument(e));
        match &*expr.kind {
            ExprKind::Literal(literal) => self.literal(literal),
            ExprKind::Quoted(digits) => self.text(&digits.text).single_quotes(),
            ExprKind::Unknown(argument) => self.text("UNKNOWN") + optional(argument),
            ExprKind::Name(name) => self.name(name),
            ExprKind::Apply(name, argument) => self.name(name) + self.argument(argument),
            ExprKind::Dot(..) | ExprKind::DotApply(..) => self.dotted(expr, "."),
            ExprKind::RegisterBits(register) if is_dotted(register) && !is_entity(register) => {
                self.dotted(register, ".&")
            }
            ExprKind::RegisterBits(register) => {
                self.text("&") + self.bracketed_if(!is_entity(register), register)
            }
            ExprKind::Bit(whole, index) => {
                self.bracketed_if(!takes_index(whole), whole) + self.index(index).angles()
            }
            ExprKind::Slice { whole, high, low } => {
                let whole = self.bracketed_if(!takes_index(whole), whole);
                whole + (self.index(high) + ":" + self.index(low)).angles()
            }
            ExprKind::Cast(operand) => self.expression(operand).brackets(),
            ExprKind::Annotated(inner, annotation) => {
                let is_width = matches!(annotation, Annotation::Width(_));
                let needed = level_of(inner) < Level::Operand
                    || matches!(*inner.kind, ExprKind::Annotated(..))
                    || is_width && ends_with_index(inner);
                self.bracketed_if(needed, inner) + self.annotation(annotation)
            }
            ExprKind::Unary(operator, operand) => self.prefixed(*operator, operand),
            ExprKind::Binary(..) => self.chain(expr),
            ExprKind::Tuple(items) => self.items(items),
            ExprKind::List(items) => self.collection("list", items),
            ExprKind::Set(items) => self.collection("set", items),
            ExprKind::Split(splitter, predicate, text) => {
                let head = self.text(splitter.spelling()) + " " + self.predicate(predicate);
                head + " " + self.argument(text)
            }
            ExprKind::Raise(name, argument) => {
                self.text("#") + self.name(name) + optional(argument)
            }
            ExprKind::If(..) => self.conditional(expr),
            ExprKind::Match(subject, arms) => self.matching(subject, arms, expr.span.end),
            // Only a reduction puts a statement here, and the parser then turns it down.
            _ => self.statement(expr),
        }
    }

    pub(super) fn literal(&self, literal: &'a Literal) -> Doc<'a> {
        match literal {
            Literal::Unit => self.text("()"),
            Literal::Bool(truth) => self.arena.as_string(truth),
            Literal::Char(byte) => self.text("#") + quote(&[*byte]),
            Literal::String(bytes) => self.arena.text(quote(bytes)),
            Literal::Number(number) => self.text(&number.text),
        }
    }

    fn dotted(&self, expr: &'a Expr, dot: &'a str) -> Doc<'a> {
        let (base, name, key) = match &*expr.kind {
            ExprKind::Dot(base, name) => (base, name, None),
            ExprKind::DotApply(base, name, key) => (base, name, Some(key)),
            _ => unreachable!("the caller saw a dot"),
        };
        let base = self.bracketed_if(!is_dotted(base), base);
        base + dot + self.name(name) + key.map(|key| self.argument(key))
    }

    fn index(&self, index: &'a Expr) -> Doc<'a> {
        let merges = starts_with_symbol(index) || ends_with_index(index);
        self.bracketed_if(merges || level_of(index) <= Level::Concat, index)
    }

    fn prefixed(&self, operator: UnaryOp, operand: &'a Expr) -> Doc<'a> {
        let is_word = operator.spelling().len() > 1;
        let needed =
            level_of(operand) < operator.level() || !is_word && starts_with_symbol(operand);
        let space = if is_word { " " } else { "" };
        self.text(operator.spelling()) + space + self.bracketed_if(needed, operand)
    }

    /// Operators of one level in a row. They make one flat document, however many they are.
    fn chain(&self, whole: &'a Expr) -> Doc<'a> {
        let level = level_of(whole);
        // The operands still to print, last first, each with its level and the operator before it.
        let mut pending = vec![(None, level, whole)];
        let mut chain = self.arena.nil();
        while let Some((before, least, expr)) = pending.pop() {
            let is_link = least == level && level_of(expr) == level && !expr.is_bracketed;
            if let ExprKind::Binary(operator, left, right) = &*expr.kind
                && (is_link || std::ptr::eq(expr, whole))
            {
                let (left_level, right_level) = operand_levels(*operator);
                pending.extend([(Some(*operator), right_level, right), (before, left_level, left)]);
                continue;
            }
            let operand = self.at(least, expr);
            chain += match before.map(BinaryOp::spelling) {
                Some(operator) => self.text(" ") + operator + self.indented(operand).group(),
                None => operand,
            };
        }
        chain
    }

    fn items(&self, items: &'a [Expr]) -> Doc<'a> {
        self.filled(",", items.iter().map(|item| self.at(Level::Or, item)))
    }

    fn collection(&self, keyword: &'a str, items: &'a [Expr]) -> Doc<'a> {
        match items {
            [] => self.text(keyword) + " {}",
            _ => self.text(keyword) + " { " + self.items(items) + " }",
        }
    }

    fn predicate(&self, predicate: &'a Predicate) -> Doc<'a> {
        let operand = |operand: &'a Predicate| match (predicate, operand) {
            (Predicate::Or(_), Predicate::And(_)) => self.predicate(operand),
            (_, Predicate::And(_) | Predicate::Or(_)) => self.predicate(operand).parens(),
            _ => self.predicate(operand),
        };
        deeper(|| match predicate {
            Predicate::Is(class) => {
                let word = Predicate::CLASSES.iter().find(|(_, named)| named == class);
                self.text(word.expect("each class has a word").0)
            }
            Predicate::In(members) => {
                let members = members.iter().map(|&member| self.text("#") + quote(&[member]));
                self.text("in set { ") + self.filled(",", members) + " }"
            }
            Predicate::Not(inner) => self.text("not ") + operand(inner),
            Predicate::And(parts) => self.filled(" and", parts.iter().map(operand)),
            Predicate::Or(parts) => self.filled(" or", parts.iter().map(operand)),
        })
    }
}

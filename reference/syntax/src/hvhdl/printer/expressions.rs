//! The phrases that lines are made of: expressions, names, ranges and subtypes.

use pretty::{Arena, DocAllocator};

use crate::deeper;
use crate::hvhdl::tree::{
    BinaryOp, Choice, Constraint, Direction, Element, Expr, ExprKind, Ident, Level, Name, Path,
    Range, Subtype, Suffix, UnaryOp,
};
use crate::layout::Doc;

#[derive(Clone, Copy)]
pub(super) struct Phrases<'a>(pub &'a Arena<'a>);

impl<'a> Phrases<'a> {
    pub fn text(self, text: &'a str) -> Doc<'a> {
        self.0.text(text)
    }

    /// A space, or a line break if `doc` would not fit on the line.
    pub fn wrapped(self, doc: Doc<'a>) -> Doc<'a> {
        self.0.line().append(doc).group()
    }

    pub fn list(self, separator: &'a str, docs: impl IntoIterator<Item = Doc<'a>>) -> Doc<'a> {
        let joined = docs.into_iter().reduce(|list, doc| list + separator + self.wrapped(doc));
        joined.unwrap_or(self.0.nil())
    }

    pub fn ident(self, ident: &'a Ident) -> Doc<'a> {
        self.text(&ident.text)
    }

    /// `label: `, or nothing.
    pub fn label(self, label: Option<&'a Ident>) -> Doc<'a> {
        label.map_or(self.0.nil(), |label| self.ident(label) + ": ")
    }

    /// `end keyword label;`.
    pub fn end(self, keyword: &'a str, label: Option<&'a Ident>) -> Doc<'a> {
        let label = label.map_or(self.0.nil(), |label| self.text(" ") + self.ident(label));
        self.text("end ") + keyword + label + ";"
    }

    pub fn path(self, path: &'a Path) -> Doc<'a> {
        self.0.concat(path.prefix.iter().map(|part| self.ident(part) + "."))
            + self.ident(&path.last)
    }

    pub fn name(self, name: &'a Name) -> Doc<'a> {
        name.suffixes.iter().fold(self.path(&name.path), |prefix, suffix| match suffix {
            Suffix::Argument(argument) => prefix + self.expr(argument).parens(),
            Suffix::Attribute(attribute) => prefix + "'" + self.ident(attribute),
            Suffix::Qualified(operand) => prefix + "'" + self.expr(operand),
        })
    }

    pub fn subtype(self, subtype: &'a Subtype) -> Doc<'a> {
        let mark = self.path(&subtype.mark);
        match subtype.constraint.as_deref() {
            None => mark,
            Some(Constraint::Range(range)) => mark + " range " + self.range(range),
            Some(Constraint::Index(range)) => mark + self.range(range).parens(),
        }
    }

    pub fn range(self, range: &'a Range) -> Doc<'a> {
        match range {
            Range::Bounds { left, direction, right } => {
                let word = if *direction == Direction::To { " to " } else { " downto " };
                self.above(Level::Relational, left) + word + self.above(Level::Relational, right)
            }
            Range::Attribute(name) => self.name(name),
            Range::Subtype(subtype) => deeper(|| self.subtype(subtype)),
        }
    }

    pub fn choices(self, choices: &'a [Choice]) -> Doc<'a> {
        let choices = choices.iter().map(|choice| match choice {
            Choice::Value(value) => self.expr(value),
            Choice::Range(range) => self.range(range),
            Choice::Others => self.text("others"),
        });
        self.list(" |", choices)
    }

    pub fn expr(self, expr: &'a Expr) -> Doc<'a> {
        deeper(|| match &expr.kind {
            ExprKind::Number(text) | ExprKind::BitString(text) => self.text(text),
            ExprKind::Character(character) => self.0.text(format!("'{character}'")),
            ExprKind::String(text) => self.text(text).double_quotes(),
            ExprKind::Name(name) => self.name(name),
            ExprKind::Parenthesized(inner) => self.expr(inner).parens(),
            ExprKind::Aggregate(elements) => {
                self.list(",", elements.iter().map(|element| self.element(element))).parens()
            }
            ExprKind::Unary(op, operand) => {
                let symbol = match op {
                    UnaryOp::Not => "not ",
                    UnaryOp::Abs => "abs ",
                    UnaryOp::Plus => "+",
                    UnaryOp::Minus => "-",
                };
                self.text(symbol) + self.above(level(expr), operand)
            }
            ExprKind::Chain(first, rest) => self.chain(level(expr), first, rest),
        })
    }

    fn element(self, element: &'a Element) -> Doc<'a> {
        match element.choices.is_empty() {
            true => self.expr(&element.value),
            false => self.choices(&element.choices) + " => " + self.expr(&element.value),
        }
    }

    fn chain(self, level: Level, first: &'a Expr, rest: &'a [(BinaryOp, Expr)]) -> Doc<'a> {
        let signed = level == Level::Adding && matches!(first.kind, ExprKind::Unary(..));
        let mut doc = if signed { self.expr(first) } else { self.above(level, first) };
        let mut previous: Option<BinaryOp> = None;
        for (op, operand) in rest {
            if previous.replace(*op).is_some_and(|previous| !previous.chains_with(*op)) {
                doc = doc.parens();
            }
            let tail = self.text(op.symbol()) + " " + self.above(op.level(), operand);
            let may_break = matches!(op.level(), Level::Logical | Level::Adding);
            doc = if may_break { doc + self.wrapped(tail) } else { doc + " " + tail };
        }
        doc
    }

    /// The expression, in parentheses unless it binds more tightly than `bound`.
    fn above(self, bound: Level, expr: &'a Expr) -> Doc<'a> {
        if level(expr) > bound { self.expr(expr) } else { self.expr(expr).parens() }
    }
}

fn level(expr: &Expr) -> Level {
    match &expr.kind {
        ExprKind::Chain(_, rest) => rest.first().map_or(Level::Logical, |(op, _)| op.level()),
        ExprKind::Unary(UnaryOp::Plus | UnaryOp::Minus, _) => Level::Adding,
        ExprKind::Unary(UnaryOp::Not | UnaryOp::Abs, _) => Level::Factor,
        _ => Level::Primary,
    }
}

//! Patterns and bit patterns.

use super::{Kind, Parsed, Parser};
use crate::l3::tree::{Literal, Pattern, PatternKind, Segment, SegmentKind, Sort};

impl Parser<'_> {
    pub(super) fn pattern(&mut self) -> Parsed<Pattern> {
        let start = self.span();
        let mut items = self.separated(",", Self::cons_pattern)?;
        Ok(match items.len() {
            1 => items.remove(0),
            _ => Pattern { kind: PatternKind::Tuple(items), span: self.since(start) },
        })
    }

    fn cons_pattern(&mut self) -> Parsed<Pattern> {
        let start = self.span();
        let mut heads = Vec::new();
        let mut last = self.annotated_pattern()?;
        while self.eat("@") {
            heads.push(std::mem::replace(&mut last, self.annotated_pattern()?));
        }
        if heads.is_empty() {
            return Ok(last);
        }
        Ok(Pattern { kind: PatternKind::Cons(heads, Box::new(last)), span: self.since(start) })
    }

    fn annotated_pattern(&mut self) -> Parsed<Pattern> {
        let start = self.span();
        let pattern = self.simple_pattern()?;
        let Some(annotation) = self.optional_annotation()? else { return Ok(pattern) };
        let kind = PatternKind::Annotated(Box::new(pattern), annotation);
        Ok(Pattern { kind, span: self.since(start) })
    }

    fn simple_pattern(&mut self) -> Parsed<Pattern> {
        let start = self.span();
        let kind = if self.at_name() {
            let name = self.word();
            match self.peek() {
                "(" => PatternKind::Apply(name, Box::new(self.bracketed_pattern()?)),
                _ => PatternKind::Name(name),
            }
        } else if self.kind() == Kind::String && self.peek_at(1) == ":" {
            let prefix = self.string();
            self.advance();
            PatternKind::Prefix(prefix, Box::new(self.nested(Self::simple_pattern)?))
        } else if let Some(literal) = self.literal()? {
            PatternKind::Literal(literal)
        } else if self.peek() == "(" {
            return self.bracketed_pattern();
        } else if self.eat("_") {
            PatternKind::Wildcard
        } else if self.eat("-") {
            PatternKind::Negative(self.number()?)
        } else if self.eat("UNKNOWN") {
            PatternKind::Unknown
        } else if self.eat("list") {
            self.list_pattern()?
        } else if self.eat("'") {
            self.bit_pattern()?
        } else {
            return Err(self.expected("a pattern"));
        };
        Ok(Pattern { kind, span: self.since(start) })
    }

    fn bracketed_pattern(&mut self) -> Parsed<Pattern> {
        let start = self.advance();
        if self.eat(")") {
            let kind = PatternKind::Literal(Literal::Unit);
            return Ok(Pattern { kind, span: self.since(start) });
        }
        let pattern = self.nested(Self::pattern)?;
        self.expect(")").map(|()| pattern)
    }

    fn list_pattern(&mut self) -> Parsed<PatternKind> {
        self.expect("{")?;
        let elements = match self.peek() {
            "}" => Vec::new(),
            _ => self.nested(|parser| parser.separated(",", Self::cons_pattern))?,
        };
        self.expect("}").map(|()| PatternKind::List(elements))
    }

    fn bit_pattern(&mut self) -> Parsed<PatternKind> {
        let mut segments = vec![self.segment()?];
        while !self.eat("'") {
            self.eat(":");
            segments.push(self.segment()?);
        }
        Ok(PatternKind::Bits(segments))
    }

    fn segment(&mut self) -> Parsed<Segment> {
        let start = self.span();
        if self.eat("(") {
            let kind = SegmentKind::Expected(self.binary_digits()?);
            self.expect(")")?;
            return Ok(Segment { kind, width: None, span: self.since(start) });
        }
        let kind = if self.at_name() {
            SegmentKind::Variable(self.word())
        } else if self.eat("_") {
            SegmentKind::Wildcard
        } else if self.kind() == Kind::Number {
            self.segment_literal()?
        } else {
            return Err(self.expected("bits, a variable, `_` or the closing `'`"));
        };
        let width = self.eat("`").then(|| self.width()).transpose()?;
        Ok(Segment { kind, width, span: self.since(start) })
    }

    fn segment_literal(&mut self) -> Parsed<SegmentKind> {
        let first = self.next;
        let number = self.digits()?;
        let is_word = matches!(number.sort(), None | Some(Sort::Word));
        if is_word && number.value_in(number.marked_radix().unwrap_or(2)).is_some() {
            return Ok(SegmentKind::Literal(number));
        }
        self.next = first;
        Err(self.expected("binary digits, or a bit-vector that names its radix"))
    }
}

//! Declarations and types.

use pretty::DocAllocator;

use super::{Doc, Printer};
use crate::l3::lexer::quote;
use crate::l3::tree::{
    Annotation, BitField, Bound, Constraint, Declaration, DeclarationKind, Expr, Hint, Name,
    Signature, Specification, TypeExpr, Typed, Variant, WidthExpr, WidthRange,
};
use crate::{Span, deeper};

impl<'a> Printer<'a> {
    pub(super) fn specification(&self, tree: &'a Specification) -> Doc<'a> {
        let declarations = &tree.declarations;
        let print = |index, declaration| {
            let next: Option<&Declaration> = declarations.get(index + 1);
            self.declaration(declaration, next.is_some_and(opens_with_bracket))
        };
        self.lines(declarations, u32::MAX, |declaration| declaration.span, print)
    }

    /// A body needs its braces before a bracket, which it could take for an argument.
    fn declaration(&self, declaration: &'a Declaration, before_bracket: bool) -> Doc<'a> {
        use DeclarationKind::*;
        let end = declaration.span.end;
        let body = |body: &'a Expr| match before_bracket {
            true => self.text(" =") + self.arena.hardline() + self.braced(body),
            false => self.text(" =") + self.body(body),
        };
        match &declaration.kind {
            Synonym(name, ty) => self.text("type ") + self.name(name) + " = " + self.ty(ty),
            Construct(name, variants) => {
                let variants = self.entries(variants, end, variant_span, Self::variant);
                self.text("construct ") + self.name(name) + variants
            }
            Record(name, fields) => {
                let fields = self.entries(fields, end, typed_span, Self::typed);
                self.text("record ") + self.name(name) + fields
            }
            Register(register, fields) => {
                let span = |field: &BitField| field.ranges[0].0.span.to(field.name.span);
                let fields = self.entries(fields, end, span, Self::bit_field);
                self.text("register ") + self.typed(register) + fields
            }
            Globals(globals) if globals.len() == 1 => {
                self.text("declare ") + self.typed(&globals[0])
            }
            Globals(globals) => {
                self.text("declare") + self.entries(globals, end, typed_span, Self::typed)
            }
            Exception(variant) => self.text("exception ") + self.variant(variant),
            Hints(hints) if hints.len() == 1 => self.text("pattern ") + self.hint(&hints[0]),
            Hints(hints) => {
                let span = |hint: &Hint| hint.names[0].span.to(hint.annotation.span());
                self.text("pattern") + self.entries(hints, end, span, Self::hint)
            }
            ClearHints(names) if names.is_empty() => self.text("clear patterns"),
            ClearHints(names) => self.text("clear pattern ") + self.names(names),
            Function { is_inline, result, signature, body: block } => {
                let head = self.text(if *is_inline { "inline " } else { "" }) + self.ty(result);
                head + " " + self.head(signature) + self.conditions(signature) + body(block)
            }
            Component { signature, ty, read, value, write } => {
                let head = self.text("component ") + self.head(signature) + " :: " + self.ty(ty);
                let head = head + self.conditions(signature);
                let read = self.text("value =") + self.body(read);
                let write = self.text("assign ") + self.name(value) + " =" + self.body(write);
                head + self.arena.hardline() + self.braces(read + self.arena.hardline() + write)
            }
            Instruction { groups, signature, body: block } => {
                let groups = groups.iter().map(|group| self.name(group) + " > ");
                let head = self.text("define ") + self.arena.concat(groups) + self.head(signature);
                head + self.conditions(signature) + body(block)
            }
            Run => self.text("define Run"),
        }
    }

    fn entries<T>(
        &self,
        entries: &'a [T],
        end: u32,
        span: fn(&T) -> Span,
        print: fn(&Self, &'a T) -> Doc<'a>,
    ) -> Doc<'a> {
        let newline = self.arena.hardline();
        if self.has_comment_before(end) {
            return newline + self.braces(self.lines(entries, end, span, |_, e| print(self, e)));
        }
        let between = newline.flat_alt(self.text(", "));
        let entries = self.arena.intersperse(entries.iter().map(|e| print(self, e)), between);
        (self.arena.line() + "{" + self.indented(entries) + self.arena.line() + "}").group()
    }

    pub(super) fn name(&self, name: &'a Name) -> Doc<'a> {
        self.text(&name.text)
    }

    fn names(&self, names: &'a [Name]) -> Doc<'a> {
        self.filled(",", names.iter().map(|name| self.name(name)))
    }

    fn typed(&self, typed: &'a Typed) -> Doc<'a> {
        self.name(&typed.name) + self.annotation(&typed.annotation)
    }

    fn variant(&self, variant: &'a Variant) -> Doc<'a> {
        self.name(&variant.name) + variant.argument.as_ref().map(|ty| self.annotation(ty))
    }

    fn hint(&self, hint: &'a Hint) -> Doc<'a> {
        self.names(&hint.names) + self.annotation(&hint.annotation)
    }

    fn bit_field(&self, field: &'a BitField) -> Doc<'a> {
        let ranges = field.ranges.iter().map(|(high, low)| {
            self.text(&high.text) + low.as_ref().map(|low| self.text("-") + low.text.as_str())
        });
        self.filled(",", ranges) + " : " + self.name(&field.name)
    }

    fn head(&self, signature: &'a Signature) -> Doc<'a> {
        let parameters = signature.parameters.as_ref().map(|parameters| {
            let parameters = parameters.iter().map(|parameter| self.typed(parameter));
            self.text(" ") + self.filled(",", parameters).parens()
        });
        self.name(&signature.name) + parameters
    }

    fn conditions(&self, signature: &'a Signature) -> Doc<'a> {
        let mut conditions = self.arena.nil();
        for (index, constraint) in signature.constraints.iter().enumerate() {
            conditions += self.text(if index == 0 { " with " } else { " and " });
            conditions += self.constraint(constraint);
        }
        if let Some(measure) = &signature.measure {
            conditions += measure.script.as_ref().map(|file| format!(" HOL {}", quote(file)));
            conditions += self.text(" measure ") + self.expression(&measure.value);
        }
        conditions
    }

    fn constraint(&self, Constraint { variable, bound }: &'a Constraint) -> Doc<'a> {
        let range = |range: &WidthRange| {
            self.arena.text(match range {
                WidthRange::One(width) => width.text.clone(),
                WidthRange::Between(least, most) => format!("{}-{}", least.text, most.text),
                WidthRange::From(least) => format!("{}...", least.text),
            })
        };
        let name = self.name(variable);
        match bound {
            Bound::In(ranges) => name + " in " + self.filled(",", ranges.iter().map(range)),
            Bound::Ordered(order, bound) => name + format!(" {} {}", order.spelling(), bound.text),
        }
    }

    pub(super) fn annotation(&self, annotation: &'a Annotation) -> Doc<'a> {
        match annotation {
            Annotation::Type(ty) => self.text(" :: ") + self.ty(ty),
            Annotation::Width(width) => self.text("`") + self.width(width),
        }
    }

    pub(super) fn width(&self, width: &'a WidthExpr) -> Doc<'a> {
        match width {
            WidthExpr::Number(number) => self.text(&number.text),
            WidthExpr::Name(name) => self.name(name),
        }
    }

    fn ty(&self, ty: &'a TypeExpr) -> Doc<'a> {
        let bracketed_if =
            |needed: bool, ty| if needed { self.ty(ty).parens() } else { self.ty(ty) };
        let side = |ty: &'a TypeExpr| bracketed_if(matches!(ty, TypeExpr::Map(..)), ty);
        let factor = |ty: &'a TypeExpr| bracketed_if(is_infix(ty), ty);
        // L3 itself takes one postfix at a time.
        let element = |ty: &'a TypeExpr| bracketed_if(!is_atomic(ty), ty);
        deeper(|| match ty {
            TypeExpr::Named(name) => self.name(name),
            TypeExpr::Bits(width) => self.text("bits") + self.width(width).parens(),
            TypeExpr::Tuple(factors) => self.filled(" *", factors.iter().map(factor)),
            TypeExpr::List(ty) => element(ty) + " list",
            TypeExpr::Option(ty) => element(ty) + " option",
            TypeExpr::Set(ty) => element(ty) + " set",
            TypeExpr::Map(domain, codomain) => side(domain) + " -> " + side(codomain),
        })
    }
}

fn is_infix(ty: &TypeExpr) -> bool {
    matches!(ty, TypeExpr::Tuple(_) | TypeExpr::Map(..))
}

fn is_atomic(ty: &TypeExpr) -> bool {
    matches!(ty, TypeExpr::Named(_) | TypeExpr::Bits(_))
}

fn opens_with_bracket(declaration: &Declaration) -> bool {
    fn opens(ty: &TypeExpr) -> bool {
        match ty {
            TypeExpr::Named(_) | TypeExpr::Bits(_) => false,
            TypeExpr::Tuple(factors) => is_infix(&factors[0]) || opens(&factors[0]),
            TypeExpr::List(ty) | TypeExpr::Option(ty) | TypeExpr::Set(ty) => !is_atomic(ty),
            TypeExpr::Map(domain, _) => matches!(**domain, TypeExpr::Map(..)) || opens(domain),
        }
    }
    matches!(&declaration.kind, DeclarationKind::Function { result, .. } if opens(result))
}

fn typed_span(typed: &Typed) -> Span {
    typed.name.span.to(typed.annotation.span())
}

fn variant_span(variant: &Variant) -> Span {
    variant.name.span.to(variant.argument.as_ref().map_or(variant.name.span, Annotation::span))
}

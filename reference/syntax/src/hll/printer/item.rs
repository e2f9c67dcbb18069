//! The layout of items, names and types.

use pretty::DocAllocator;

use super::{Doc, INDENT, Printer};
use crate::deeper;
use crate::hll::operator::Signedness;
use crate::hll::tree::{
    Constant, Constraint, Declaration, Definition, DefinitionKind, Expr, Formals, Id, Lhs, Name,
    Path, Suffix, Type, TypeDefinition, TypeDefinitionKind, TypeKind,
};

impl<'a> Printer<'a> {
    pub(super) fn text(&self, text: &'a str) -> Doc<'a> {
        self.arena.text(text)
    }

    pub(super) fn indented(&self, doc: Doc<'a>) -> Doc<'a> {
        doc.nest(INDENT as isize)
    }

    /// Short items between commas, as many on a line as fit.
    pub(super) fn filled(&self, items: impl IntoIterator<Item = Doc<'a>>) -> Doc<'a> {
        self.indented(self.arena.intersperse(items, self.text(",") + self.arena.softline()))
    }

    pub(super) fn id(&self, id: &'a Id) -> Doc<'a> {
        self.comments_before(id.span.start) + id.text.as_str()
    }

    /// Identifiers between commas, each keeping the comment that followed it.
    fn ids(&self, ids: &'a [Id]) -> Doc<'a> {
        self.indented(self.arena.concat(ids.iter().enumerate().map(|(index, id)| match index {
            0 => self.id(id),
            _ => self.text(",") + self.break_before(id.span.start).group() + self.id(id),
        })))
    }

    pub(super) fn id_or_blank(&self, id: Option<&'a Id>) -> Doc<'a> {
        id.map_or_else(|| self.text("_"), |id| self.id(id))
    }

    pub(super) fn path(&self, path: &'a Path) -> Doc<'a> {
        let ids = path.namespaces.iter().chain([&path.id]).map(|id| self.id(id));
        self.text(if path.absolute { "::" } else { "" }) + self.arena.intersperse(ids, "::")
    }

    pub(super) fn constant(&self, constant: &'a Constant) -> Doc<'a> {
        self.ty(&constant.ty) + " " + self.id(&constant.name) + self.defined_as(&[&constant.value])
    }

    pub(super) fn type_definition(&self, definition: &'a TypeDefinition) -> Doc<'a> {
        match &definition.kind {
            TypeDefinitionKind::Named(ty, names) => self.ty(ty) + " " + self.names(names),
            TypeDefinitionKind::Enum { values, name } => {
                self.text("enum ") + self.ids(values).braces() + " " + self.id(name)
            }
            TypeDefinitionKind::Sort(name) => self.text("sort ") + self.id(name),
            TypeDefinitionKind::SortValues { values, name } => {
                self.text("sort ") + self.ids(values).braces() + " < " + self.id(name)
            }
            TypeDefinitionKind::Subsorts { subsorts, name } => {
                let subsorts = self.filled(subsorts.iter().map(|path| self.path(path)));
                self.text("sort ") + subsorts + " < " + self.id(name)
            }
        }
    }

    pub(super) fn declaration(&self, declaration: &'a Declaration) -> Doc<'a> {
        let ty = declaration.ty.as_ref().map_or_else(|| self.arena.nil(), |ty| self.ty(ty) + " ");
        ty + self.names(&declaration.names)
    }

    fn names(&self, names: &'a [Name]) -> Doc<'a> {
        self.indented(self.arena.concat(names.iter().enumerate().map(|(index, name)| {
            let before = match index {
                0 => self.arena.nil(),
                _ => self.text(",") + self.break_before(name.id.span.start).group(),
            };
            let doc = self.id(&name.id) + self.suffixes(&name.suffixes);
            before + if name.initial { self.text("I") + doc.parens() } else { doc }
        })))
    }

    pub(super) fn suffixes(&self, suffixes: &'a [Suffix]) -> Doc<'a> {
        self.arena.concat(suffixes.iter().map(|suffix| match suffix {
            Suffix::Dimensions(sizes) => self.exprs(sizes).brackets(),
            Suffix::Parameters(types) => self.filled(types.iter().map(|ty| self.ty(ty))).parens(),
        }))
    }

    pub(super) fn constraint(&self, constraint: &'a Constraint) -> Doc<'a> {
        let expr = &constraint.expr;
        if constraint.initial { self.call("I", [expr]) } else { self.expr(expr) }
    }

    pub(super) fn definition(&self, definition: &'a Definition) -> Doc<'a> {
        match &definition.kind {
            DefinitionKind::Combinatorial(lhs, rhs) => self.lhs(lhs) + self.defined_as(&[rhs]),
            DefinitionKind::Initial(lhs, rhs) => {
                self.text("I") + self.lhs(lhs).parens() + self.defined_as(&[rhs])
            }
            DefinitionKind::Next(lhs, rhs) => {
                self.text("X") + self.lhs(lhs).parens() + self.defined_as(&[rhs])
            }
            DefinitionKind::Memory(lhs, initial, next) => {
                self.lhs(lhs) + self.defined_as(&[initial, next])
            }
            DefinitionKind::Unfolding(names, rhs) => {
                let names = names.iter().map(|name| self.id_or_blank(name.as_ref()));
                self.filled(names) + self.defined_as(&[rhs])
            }
        }
    }

    /// `:=` and the sides after it, which start a new line unless all fit on this one.
    pub(super) fn defined_as(&self, sides: &[&'a Expr]) -> Doc<'a> {
        let sides = sides.iter().map(|side| self.break_before(side.span.start) + self.expr(side));
        self.text(" :=") + self.indented(self.arena.intersperse(sides, ",")).group()
    }

    fn lhs(&self, lhs: &'a Lhs) -> Doc<'a> {
        self.id(&lhs.id) + self.formals(&lhs.formals)
    }

    pub(super) fn formals(&self, formals: &'a [Formals]) -> Doc<'a> {
        self.arena.concat(formals.iter().map(|formals| match formals {
            Formals::Iterators(ids) => self.ids(ids).brackets(),
            Formals::Parameters(ids) => self.ids(ids).parens(),
        }))
    }

    pub(super) fn ty(&self, ty: &'a Type) -> Doc<'a> {
        deeper(|| match &ty.kind {
            TypeKind::Bool => self.text("bool"),
            TypeKind::Int => self.text("int"),
            TypeKind::Word(Signedness::Signed, bits) => self.text("int signed ") + self.expr(bits),
            TypeKind::Word(Signedness::Unsigned, bits) => {
                self.text("int unsigned ") + self.expr(bits)
            }
            TypeKind::Range(low, high) => self.text("int ") + self.range(low, high),
            TypeKind::Tuple(types) => {
                self.text("tuple ") + self.filled(types.iter().map(|ty| self.ty(ty))).braces()
            }
            TypeKind::Struct(fields) => {
                let start = |(label, _): &(Id, Type)| label.span.start;
                let field = |(label, ty): &'a (Id, Type)| self.id(label) + ": " + self.ty(ty);
                self.text("struct ") + self.block(fields, start, field).braces()
            }
            TypeKind::Array(element, sizes) => self.ty(element) + "^" + self.exprs(sizes).parens(),
            TypeKind::Function(parameters, result) => {
                let parameters = parameters.iter().map(|ty| self.ty(ty));
                (self.arena.intersperse(parameters, " * ") + " -> " + self.ty(result)).parens()
            }
            TypeKind::Named(path) => self.path(path),
        })
    }

    pub(super) fn range(&self, low: &'a Expr, high: &'a Expr) -> Doc<'a> {
        (self.expr(low) + ", " + self.expr(high)).brackets()
    }

    /// What stands between two brackets: all on their line, or else an item on each line.
    pub(super) fn block<T: Copy>(
        &self,
        items: impl IntoIterator<Item = T>,
        start: impl Fn(T) -> u32,
        layout: impl Fn(T) -> Doc<'a>,
    ) -> Doc<'a> {
        let items = items.into_iter().enumerate().map(|(index, item)| match index {
            0 => self.arena.line_() + layout(item),
            _ => self.text(",") + self.break_before(start(item)) + layout(item),
        });
        (self.indented(self.arena.concat(items)) + self.arena.line_()).group()
    }
}

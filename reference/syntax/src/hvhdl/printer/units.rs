//! Design units and declarations.

use super::Printer;
use crate::hvhdl::lexer::{Keyword, Token};
use crate::hvhdl::tree::{
    Block, Clause, Declaration, DeclarationKind, Header, Mode, Objects, TypeDefinition, Unit,
    UnitKind,
};
use crate::layout::Doc;
use crate::source::Span;

impl<'a> Printer<'a> {
    pub(super) fn unit(&mut self, unit: &'a Unit) {
        let (say, span) = (self.say, unit.span);
        self.lines.separate(span);
        for clause in &unit.context {
            let (at, doc) = match clause {
                Clause::Library(name) => (name.span, say.text("library ") + say.ident(name)),
                Clause::Use(path) => (path.span(), say.text("use ") + say.path(path)),
            };
            self.lines.item(at, doc + ";");
        }
        let end = match &unit.kind {
            UnitKind::Entity(entity) => {
                self.lines.item(span, say.text("entity ") + say.ident(&entity.header.name) + " is");
                self.header(&entity.header, entity.declarations.first().map_or(span.end, start));
                self.declarations(&entity.declarations);
                say.end("entity", Some(&entity.header.name))
            }
            UnitKind::Architecture(architecture) => {
                let names =
                    say.ident(&architecture.name) + " of " + say.ident(&architecture.entity);
                self.lines.item(span, say.text("architecture ") + names + " is");
                self.block(&architecture.block, span);
                say.end("architecture", Some(&architecture.name))
            }
            UnitKind::Package(package) => {
                self.lines.item(span, say.text("package ") + say.ident(&package.name) + " is");
                self.declarations(&package.declarations);
                say.end("package", Some(&package.name))
            }
            UnitKind::Unsupported(unit) => {
                return self.verbatim(span, say.text(&unit.skipped.text));
            }
        };
        self.lines.closer(span, end);
    }

    fn verbatim(&mut self, span: Span, doc: Doc<'a>) {
        self.lines.item(span, doc);
        self.lines.printed_verbatim(span);
    }

    /// The declarations, `begin` and the statements of the construct at `span`.
    pub(super) fn block(&mut self, block: &'a Block, span: Span) {
        self.declarations(&block.declarations);
        let bound = block.statements.first().map_or(span.end, |first| first.span.start);
        self.lines.divider(Keyword::Begin, bound, self.say.text("begin"));
        self.concurrent_statements(&block.statements);
    }

    /// The generics and the ports, which end before the offset `bound`.
    fn header(&mut self, header: &'a Header, bound: u32) {
        let place = |objects: &Objects| objects.names.first().map_or_default(|name| name.span);
        let generics =
            header.generics.iter().map(|generics| (place(generics), self.objects(generics, "")));
        let generics: Vec<_> = generics.collect();
        let ports = header.ports.iter().map(|ports| {
            let mode = if ports.mode == Mode::In { "in " } else { "out " };
            (place(&ports.objects), self.objects(&ports.objects, mode))
        });
        let ports: Vec<_> = ports.collect();
        let generics_bound = ports.first().map_or(bound, |(span, _)| span.start);
        self.indented(|printer| {
            printer.bracketed(
                (Keyword::Generic, "generic ("),
                generics,
                ";",
                (generics_bound, ");"),
            );
            printer.bracketed((Keyword::Port, "port ("), ports, ";", (bound, ");"));
        });
    }

    /// A list with one item to a line, or nothing if it is empty. `opening` is the first line and
    /// its keyword, and `closing` is the last line and an offset after it.
    pub(super) fn bracketed(
        &mut self,
        opening: (Keyword, &'a str),
        items: Vec<(Span, Doc<'a>)>,
        separator: &'a str,
        closing: (u32, &'a str),
    ) {
        let Some((first, _)) = items.first() else { return };
        self.lines.divider(opening.0, first.start, self.say.text(opening.1));
        let last = items.len() - 1;
        self.indented(|printer| {
            for (position, (span, doc)) in items.into_iter().enumerate() {
                printer.lines.item(span, if position < last { doc + separator } else { doc });
            }
        });
        self.lines.divider(Token::Close, closing.0, self.say.text(closing.1));
    }

    fn objects(&self, objects: &'a Objects, mode: &'a str) -> Doc<'a> {
        let say = self.say;
        let names = say.list(",", objects.names.iter().map(|name| say.ident(name)));
        let doc = names + " : " + mode + say.subtype(&objects.subtype);
        match &objects.value {
            Some(value) => doc + " := " + say.expr(value),
            None => doc,
        }
    }

    pub(super) fn declarations(&mut self, declarations: &'a [Declaration]) {
        self.indented(|printer| declarations.iter().for_each(|each| printer.declaration(each)));
    }

    fn declaration(&mut self, declaration: &'a Declaration) {
        let (say, span) = (self.say, declaration.span);
        let doc = match &declaration.kind {
            DeclarationKind::Constant(objects) => say.text("constant ") + self.objects(objects, ""),
            DeclarationKind::Signal(objects) => say.text("signal ") + self.objects(objects, ""),
            DeclarationKind::Variable(objects) => say.text("variable ") + self.objects(objects, ""),
            DeclarationKind::Subtype(name, subtype) => {
                say.text("subtype ") + say.ident(name) + " is " + say.subtype(subtype)
            }
            DeclarationKind::Type(name, definition) => {
                say.text("type ") + say.ident(name) + " is " + self.definition(definition)
            }
            DeclarationKind::Use(paths) => {
                say.text("use ") + say.list(",", paths.iter().map(|path| say.path(path)))
            }
            DeclarationKind::Component(header) => {
                self.lines.item(span, say.text("component ") + say.ident(&header.name) + " is");
                self.header(header, span.end);
                return self.lines.closer(span, say.end("component", None));
            }
            DeclarationKind::Attribute(text) => {
                return self.verbatim(span, say.text("attribute ") + say.text(text) + ";");
            }
            DeclarationKind::Unsupported(_, skipped) => {
                return self.verbatim(span, say.text(&skipped.text));
            }
        };
        self.lines.item(span, doc + ";");
    }

    fn definition(&self, definition: &'a TypeDefinition) -> Doc<'a> {
        let say = self.say;
        match definition {
            TypeDefinition::Enumeration(names) => {
                say.list(",", names.iter().map(|name| say.ident(name))).parens()
            }
            TypeDefinition::Integer(range) => say.text("range ") + say.range(range),
            TypeDefinition::Array { indexes, element } => {
                say.text("array (") + say.range(indexes) + ") of " + say.subtype(element)
            }
            TypeDefinition::UnconstrainedArray { index, element } => {
                say.text("array (") + say.path(index) + " range <>) of " + say.subtype(element)
            }
        }
    }
}

fn start(declaration: &Declaration) -> u32 {
    declaration.span.start
}

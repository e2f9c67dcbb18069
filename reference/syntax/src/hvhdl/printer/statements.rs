//! Concurrent and sequential statements.

use super::Printer;
use crate::hvhdl::lexer::Keyword;
use crate::hvhdl::tree::{
    Arm, Assignment, Association, Block, Concurrent, ConcurrentKind, Ident, Instance, Instantiated,
    Process, Sensitivity, Statement, StatementKind,
};
use crate::layout::Doc;
use crate::source::Span;

impl<'a> Printer<'a> {
    pub(super) fn concurrent_statements(&mut self, statements: &'a [Concurrent]) {
        self.indented(|printer| statements.iter().for_each(|each| printer.concurrent(each)));
    }

    fn concurrent(&mut self, statement: &'a Concurrent) {
        let (say, span, label) = (self.say, statement.span, statement.label.as_ref());
        let start = say.label(label);
        match &statement.kind {
            ConcurrentKind::Process(process) => self.process(process, label, span),
            ConcurrentKind::Assign(assignment) => {
                self.lines.item(span, start + self.assignment(assignment, " <= "));
            }
            ConcurrentKind::Select(selection) => {
                let alternatives = selection.alternatives.iter().map(|alternative| {
                    say.expr(&alternative.value) + " when " + say.choices(&alternative.choices)
                });
                let head = start + "with " + say.expr(&selection.selector) + " select ";
                let target = say.name(&selection.target) + " <=";
                self.lines
                    .item(span, head + target + say.wrapped(say.list(",", alternatives)) + ";");
            }
            ConcurrentKind::Instance(instance) => self.instance(instance, start, span),
            ConcurrentKind::ForGenerate { parameter, range, block } => {
                let scheme = start + "for " + say.ident(parameter) + " in " + say.range(range);
                self.generate(scheme, block, label, span);
            }
            ConcurrentKind::IfGenerate { condition, block } => {
                self.generate(start + "if " + say.expr(condition), block, label, span);
            }
        }
    }

    fn process(&mut self, process: &'a Process, label: Option<&'a Ident>, span: Span) {
        let say = self.say;
        let list = match &process.sensitivity {
            Sensitivity::All => say.text(" (all)"),
            Sensitivity::List(names) if names.is_empty() => say.text(""),
            Sensitivity::List(names) => {
                say.text(" ") + say.list(",", names.iter().map(|name| say.name(name))).parens()
            }
        };
        self.lines.item(span, say.label(label) + "process" + list);
        self.declarations(&process.declarations);
        self.lines.divider(Keyword::Begin, start_of(&process.body, span), say.text("begin"));
        self.statements(&process.body);
        self.lines.closer(span, say.end("process", label));
    }

    fn generate(
        &mut self,
        scheme: Doc<'a>,
        block: &'a Block,
        label: Option<&'a Ident>,
        span: Span,
    ) {
        self.lines.item(span, scheme + " generate");
        if block.declarations.is_empty() {
            self.concurrent_statements(&block.statements);
        } else {
            self.block(block, span);
        }
        self.lines.closer(span, self.say.end("generate", label));
    }

    fn instance(&mut self, instance: &'a Instance, label: Doc<'a>, span: Span) {
        let say = self.say;
        let unit = match &instance.unit {
            Instantiated::Component(name) => say.path(name),
            Instantiated::Entity { name, architecture: None } => {
                say.text("entity ") + say.path(name)
            }
            Instantiated::Entity { name, architecture: Some(architecture) } => {
                say.text("entity ") + say.path(name) + say.ident(architecture).parens()
            }
        };
        let (generics, ports) = (self.map(&instance.generics), self.map(&instance.ports));
        let no_maps = generics.is_empty() && ports.is_empty();
        self.lines.item(span, label + unit + if no_maps { ";" } else { "" });
        let after_generics =
            ports.first().map_or((span.end, ");"), |(first, _)| (first.start, ")"));
        self.indented(|printer| {
            printer.bracketed((Keyword::Generic, "generic map ("), generics, ",", after_generics);
            printer.bracketed((Keyword::Port, "port map ("), ports, ",", (span.end, ");"));
        });
    }

    fn map(&self, associations: &'a [Association]) -> Vec<(Span, Doc<'a>)> {
        let say = self.say;
        let lines = associations.iter().map(|Association { formal, actual, span }| {
            let formal = formal.as_ref().map_or(say.text(""), |formal| say.name(formal) + " => ");
            (*span, formal + actual.as_ref().map_or(say.text("open"), |actual| say.expr(actual)))
        });
        lines.collect()
    }

    fn assignment(&self, assignment: &'a Assignment, symbol: &'a str) -> Doc<'a> {
        let say = self.say;
        let alternatives = assignment.alternatives.iter().map(|alternative| {
            let value = say.expr(&alternative.value);
            match &alternative.condition {
                Some(condition) => value + " when " + say.expr(condition),
                None => value,
            }
        });
        say.name(&assignment.target) + symbol + say.list(" else", alternatives) + ";"
    }

    fn statements(&mut self, statements: &'a [Statement]) {
        self.indented(|printer| statements.iter().for_each(|each| printer.statement(each)));
    }

    fn statement(&mut self, statement: &'a Statement) {
        let (say, span, label) = (self.say, statement.span, statement.label.as_ref());
        let start = say.label(label);
        match &statement.kind {
            StatementKind::Signal(assignment) => {
                self.lines.item(span, start + self.assignment(assignment, " <= "));
            }
            StatementKind::Variable(assignment) => {
                self.lines.item(span, start + self.assignment(assignment, " := "));
            }
            StatementKind::Null => self.lines.item(span, start + "null;"),
            StatementKind::If { arms, otherwise } => {
                self.conditional(arms, otherwise.as_deref(), start, span);
                self.lines.closer(span, say.end("if", label));
            }
            StatementKind::Case { selector, arms } => {
                self.lines.item(span, start + "case " + say.expr(selector) + " is");
                self.indented(|printer| {
                    for arm in arms {
                        let choices = say.text("when ") + say.choices(&arm.choices);
                        printer.lines.item(arm.span, choices + " =>");
                        printer.statements(&arm.body);
                    }
                });
                self.lines.closer(span, say.end("case", label));
            }
            StatementKind::For { parameter, range, body } => {
                let scheme = start + "for " + say.ident(parameter) + " in " + say.range(range);
                self.lines.item(span, scheme + " loop");
                self.statements(body);
                self.lines.closer(span, say.end("loop", label));
            }
        }
    }

    fn conditional(
        &mut self,
        arms: &'a [Arm],
        otherwise: Option<&'a [Statement]>,
        label: Doc<'a>,
        span: Span,
    ) {
        let say = self.say;
        for (position, Arm { condition, body }) in arms.iter().enumerate() {
            let test = say.expr(condition) + " then";
            match position {
                0 => self.lines.item(span, label.clone() + "if " + test),
                _ => self
                    .lines
                    .closer(Span { end: condition.span.start, ..span }, say.text("elsif ") + test),
            }
            self.statements(body);
        }
        if let Some(body) = otherwise {
            self.lines.divider(Keyword::Else, start_of(body, span), say.text("else"));
            self.statements(body);
        }
    }
}

/// Where the body starts, or else where the construct around it ends.
fn start_of(body: &[Statement], around: Span) -> u32 {
    body.first().map_or(around.end, |first| first.span.start)
}

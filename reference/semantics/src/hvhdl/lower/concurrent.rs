//! Concurrent statements. An assignment becomes the process that VHDL says it stands for.

use indexmap::IndexMap;
use lockstep_syntax::Span;
use lockstep_syntax::hvhdl::checked::{
    Block, Class, Concurrent, Generate, Name, Process, Scheme, Statement, StatementKind,
};
use lockstep_syntax::hvhdl::tree::{self, ConcurrentKind, Ident, Sensitivity};

use super::declarations::Region;
use super::scope::Meaning;
use super::{Lowered, Lowering};
use crate::hvhdl::differences::{SENSITIVITY, legality};
use crate::hvhdl::statics::behavior::{COMP_ELAB, FOR_GENERATE_ELAB, IF_GENERATE_ELAB, PS_ELAB};

impl<'t> Lowering<'t> {
    pub(super) fn block(&mut self, block: &'t tree::Block) -> Lowered<Block> {
        let declarations = self.declarations(&block.declarations, Region::Block)?;
        let statements = block.statements.iter().map(|statement| self.concurrent(statement));
        Ok(Block { declarations, statements: statements.collect::<Lowered<_>>()? })
    }

    fn concurrent(&mut self, statement: &'t tree::Concurrent) -> Lowered<Concurrent> {
        let tree::Concurrent { label, kind, span } = statement;
        if let Some(label) = label {
            let rule = match kind {
                ConcurrentKind::Instance(_) => &COMP_ELAB,
                ConcurrentKind::ForGenerate { .. } => &FOR_GENERATE_ELAB,
                ConcurrentKind::IfGenerate { .. } => &IF_GENERATE_ELAB,
                _ => &PS_ELAB,
            };
            self.declare(label, Meaning::Label, rule.premise("∉ Δ"))?;
        }
        // A message about the statement as a whole marks its label, and not all its lines.
        let span = label.as_ref().map_or(*span, |label| label.span);
        let label = label.as_ref().map(Ident::key);
        let required = |label: Option<String>| label.expect("the parser requires a label here");
        self.nested(|lowering| match kind {
            ConcurrentKind::Process(process) => {
                lowering.process(process, label, span).map(Concurrent::Process)
            }
            ConcurrentKind::Assign(assignment) => {
                let body = lowering.assignment(assignment, Class::Signal, statement.span)?;
                Ok(Concurrent::Process(lowering.sensitive_to_all(label, body, span)))
            }
            ConcurrentKind::Select(selection) => {
                let body = lowering.selection(selection, statement.span)?;
                Ok(Concurrent::Process(lowering.sensitive_to_all(label, body, span)))
            }
            ConcurrentKind::Instance(instance) => {
                lowering.instance(instance, required(label), span).map(Concurrent::Instance)
            }
            ConcurrentKind::ForGenerate { block, .. }
            | ConcurrentKind::IfGenerate { block, .. } => {
                let (scheme, block) = (lowering.scheme(kind)?, lowering.block(block)?);
                Ok(Concurrent::Generate(Generate { label: required(label), scheme, block, span }))
            }
        })
    }

    fn scheme(&mut self, generate: &ConcurrentKind) -> Lowered<Scheme> {
        match generate {
            ConcurrentKind::ForGenerate { parameter, range: written, .. } => {
                let discrete = self.static_range(written, None, &FOR_GENERATE_ELAB)?;
                self.refuse_negative(&discrete.range, written.span())?;
                let parameter = self.parameter(parameter, Class::GenerateParameter, &discrete)?;
                Ok(Scheme::For { parameter, range: discrete.range })
            }
            ConcurrentKind::IfGenerate { condition, .. } => {
                let condition = self.condition(condition, &IF_GENERATE_ELAB)?;
                self.require_static(&condition, &IF_GENERATE_ELAB)?;
                Ok(Scheme::If(condition))
            }
            _ => unreachable!("only a generate statement has a scheme"),
        }
    }

    fn process(
        &mut self,
        process: &'t tree::Process,
        label: Option<String>,
        span: Span,
    ) -> Lowered<Process> {
        let (mut clocked, mut hears_reset, mut sensitivity) = (false, false, Vec::new());
        if let Sensitivity::List(names) = &process.sensitivity {
            if names.is_empty() {
                // In VHDL it would never suspend.
                self.differs(&SENSITIVITY, span);
            }
            for name in names {
                match self.lookup(&name.path)? {
                    Meaning::Clock => clocked = true,
                    Meaning::Reset { .. } => hears_reset = true,
                    meaning => sensitivity.push(self.sensitive_to(name, &meaning)?),
                }
            }
        }
        let declarations = self.declarations(&process.declarations, Region::Process)?;
        let body = self.statements(&process.body)?;
        Ok(match process.sensitivity {
            Sensitivity::All => {
                Process { declarations, ..self.sensitive_to_all(label, body, span) }
            }
            Sensitivity::List(_) => {
                Process { label, clocked, hears_reset, sensitivity, declarations, body, span }
            }
        })
    }

    fn sensitive_to(&mut self, name: &tree::Name, meaning: &Meaning) -> Lowered<Name> {
        match *meaning {
            Meaning::Object(id)
                if matches!(self.objects[id.0].class, Class::Input | Class::Signal) =>
            {
                self.static_name(id, name, &PS_ELAB).map(|(name, _)| name)
            }
            _ => {
                if matches!(*meaning, Meaning::Object(id) if self.objects[id.0].class == Class::Output)
                {
                    self.differs(&legality::OUTPUT_READ, name.span);
                }
                let message =
                    format!("`{}` is neither an input port nor a signal", name.path.last.text);
                Err(PS_ELAB.premise("sl has").rejects(name.span, message))
            }
        }
    }

    /// The process whose sensitivity list has everything that its body reads.
    fn sensitive_to_all(&self, label: Option<String>, body: Vec<Statement>, span: Span) -> Process {
        let (mut clocked, mut read) = (false, IndexMap::new());
        Statement::walk(&body, &mut |statement| {
            clocked |=
                matches!(statement.kind, StatementKind::Rising(_) | StatementKind::Falling(_));
            for expr in statement.expressions() {
                expr.for_each_name(|&Name { object, span, .. }| {
                    if self.objects[object.0].class.is_signal() {
                        read.insert(object, Name { object, indexes: Vec::new(), span });
                    }
                });
            }
        });
        let sensitivity = read.into_values().collect();
        Process {
            label,
            clocked,
            hears_reset: true,
            sensitivity,
            declarations: Vec::new(),
            body,
            span,
        }
    }
}

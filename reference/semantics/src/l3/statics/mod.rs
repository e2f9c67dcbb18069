//! The typing rules of L3. The manual has none, so each cites the section that it is drawn from.
//!
//! Declarations are checked in order, each in the [`Scope`] of those before it. Within a
//! definition, types are inferred by unification; `inference.rs` says how.
//!
//! In the rules, `e : τ` is a judgment in the current scope, `n` and `m` are widths, and `τ=` is an
//! equality type. `proofs-notes/l3/typing.md` gives the choices that the rules embody.

mod applications;
mod casts;
mod constraints;
mod declarations;
mod definitions;
mod expressions;
mod inference;
mod instructions;
mod literals;
mod matches;
mod names;
mod patterns;
mod places;
mod primitives;
mod selections;
mod solution;
mod statements;
mod terms;
mod types;
mod widths;

use lockstep_syntax::l3::checked::{FunctionId, Program};
use lockstep_syntax::l3::parser;
use lockstep_syntax::l3::types::Type;
use lockstep_syntax::{Limits, SourceFile, Span, Stop};

use self::names::Names;
use crate::{Recorder, rules};

rules! { Static:
    SYNTAX "l3/syntax" "Appendix B": "" => "the text is a specification, or a phrase to evaluate";
}

/// What has been declared so far.
pub struct Scope {
    program: Program,
    names: Names,
    limits: Limits,
}

impl Scope {
    /// The scope that holds only what is built in.
    pub fn new(limits: &Limits) -> Scope {
        let mut scope =
            Scope { program: Program::default(), names: Names::default(), limits: *limits };
        scope.declare_primitive_types();
        scope
    }

    /// Checks the files of a program, in order.
    pub fn check(files: &[SourceFile], limits: &Limits, log: &mut Recorder) -> Result<Scope, Stop> {
        let mut scope = Scope::new(limits);
        for (index, file) in files.iter().enumerate() {
            scope.specification(index, file, log)?;
        }
        Ok(scope)
    }

    pub fn program(&self) -> &Program {
        &self.program
    }

    pub fn into_program(self) -> Program {
        self.program
    }

    /// Adds all the declarations of a file, or none. Its spans get `index` as their file.
    pub fn declare(
        &mut self,
        index: usize,
        file: &SourceFile,
        log: &mut Recorder,
    ) -> Result<(), Stop> {
        let names = self.names.clone();
        let Program { sums, records, registers, globals, exceptions, functions } = &self.program;
        let types = (sums.len(), records.len(), registers.len());
        let values = (globals.len(), exceptions.len(), functions.len());
        self.specification(index, file, log).inspect_err(|_| {
            self.names = names;
            self.program.sums.truncate(types.0);
            self.program.records.truncate(types.1);
            self.program.registers.truncate(types.2);
            self.program.globals.truncate(values.0);
            self.program.exceptions.truncate(values.1);
            self.program.functions.truncate(values.2);
        })
    }

    /// Checks a text to evaluate, and adds it to the program as a function of `()`.
    pub fn phrase(
        &mut self,
        index: usize,
        file: &SourceFile,
        expected: Option<&Type>,
        log: &mut Recorder,
    ) -> Result<FunctionId, Stop> {
        let phrase = parser::phrase(index, &file.text, &self.limits)?;
        log.apply(&SYNTAX, phrase.span);
        let function = self.check_phrase(&phrase, expected, log)?;
        Ok(self.add_function(function))
    }

    fn specification(
        &mut self,
        index: usize,
        file: &SourceFile,
        log: &mut Recorder,
    ) -> Result<(), Stop> {
        let specification = parser::specification(index, &file.text, &self.limits)?;
        log.apply(&SYNTAX, Span::new(index, 0..0));
        specification.declarations.iter().try_for_each(|declaration| {
            let premises = log.begin();
            let derived =
                self.declaration(declaration, log).map_err(|stop| stop.at(declaration.span));
            log.settle(premises, declaration.span, derived, |()| String::new())
        })
    }
}

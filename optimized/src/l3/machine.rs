//! The optimized evaluator as the harness sees it.

use lockstep_syntax::l3::checked::{FunctionId, GlobalId, Program};
use lockstep_syntax::l3::datum::Datum;
use lockstep_syntax::l3::machine::{Binding, Halt, Machine, Raised};
use lockstep_syntax::l3::types::Type;
use lockstep_syntax::{Limits, Stop};

use super::compile::Compiler;
use super::datum::{Exporter, import};
use super::layout::Layout;
use super::native::Runtime;
use super::runtime::heap::{Heap, ZEROS};
use crate::PassCounts;

/// The state of a program, and the machine code of those of its functions that have been called.
/// Dropping it frees both.
pub struct Compiled<'p> {
    program: &'p Program,
    runtime: Runtime<'p>,
    /// The argument of a call and then its result, kept so that a step allocates nothing.
    words: Vec<u64>,
}

impl<'p> Compiled<'p> {
    pub fn new(program: &'p Program, bindings: &[Binding], limits: &Limits) -> Self {
        let mut heap = Heap::new(*limits);
        let compiler = Compiler::new(program, bindings, &mut heap);
        Self { program, runtime: Runtime::new(heap, compiler), words: Vec::new() }
    }

    /// Adds how often each optimization has fired.
    pub fn count_passes(&self, counts: &mut PassCounts) {
        self.runtime.compiler.count_passes(counts);
        counts.add("l3/collect", self.runtime.heap.collections);
    }

    #[inline]
    fn export(&self, words: &[u64], ty: &Type) -> Result<Datum, Stop> {
        Exporter::new(&self.runtime.heap, &self.runtime.compiler.layouts).export(words, ty)
    }

    #[inline(always)]
    fn import(&mut self, datum: &Datum, ty: &Type) {
        let Runtime { heap, compiler, .. } = &mut self.runtime;
        self.words.clear();
        // Between calls the statics are the only roots.
        if heap.is_due(ZEROS) {
            heap.collect(ZEROS, &mut [], &Layout::of_slots(Vec::new()));
        }
        match ty {
            Type::Unit => self.words.push(0),
            _ => heap.unmetered(|heap| import(datum, ty, &mut self.words, heap, &compiler.layouts)),
        }
    }

    #[cold]
    fn halt(&mut self) -> Halt {
        let stop = self.runtime.failure();
        let Some((exception, words)) = self.runtime.compiler.outbox.raised.take() else {
            return stop.into();
        };
        match self.program[exception]
            .argument
            .as_ref()
            .map(|ty| self.export(&words, ty))
            .transpose()
        {
            Ok(argument) => {
                Halt { stop, exception: Some(Box::new(Raised { exception, argument })) }
            }
            Err(exhausted) => exhausted.into(),
        }
    }
}

impl Machine for Compiled<'_> {
    fn call(&mut self, function: FunctionId, argument: &Datum) -> Result<Datum, Halt> {
        let definition = &self.program[function];
        self.import(argument, &definition.parameter.ty);
        self.runtime.heap.refuel();
        if self.runtime.call(function, &mut self.words) {
            return Err(self.halt());
        }
        // The result of a step is not worth the detour.
        if let Type::Unit = definition.body.ty {
            return Ok(Datum::Unit);
        }
        Ok(self.export(&self.words, &definition.body.ty)?)
    }

    fn global(&mut self, global: GlobalId) -> Result<Datum, Stop> {
        self.export(&self.runtime.compiler.globals[global.0].read(), &self.program[global].ty)
    }

    fn set_global(&mut self, global: GlobalId, value: &Datum) {
        self.import(value, &self.program[global].ty);
        let cells = &self.runtime.compiler.globals[global.0].words;
        cells.iter().zip(&self.words).for_each(|(cell, &word)| cell.set(word));
    }

    fn take_output(&mut self) -> Vec<u8> {
        self.runtime.compiler.outbox.printed.take()
    }
}

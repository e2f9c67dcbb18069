//! Calls of functions (§1.12) and of the host. `l3/inline`: a small function is lowered in place.

use std::rc::Rc;

use lockstep_syntax::l3::checked::{Call, Expr, FunctionId};
use lockstep_syntax::l3::machine::Host;

use super::Pass;
use super::emit::{Region, WORD_BYTES, Word, Words};
use super::lowering::{Local, Lowering, Scope};
use crate::l3::native::{Instance, recurse};
use crate::l3::runtime::list::List;

impl<'p> Lowering<'_, 'p> {
    /// Lowers a function's body by `lower`, with its parameter bound to the argument.
    pub fn within<T>(
        &mut self,
        function: FunctionId,
        widths: Rc<[u32]>,
        argument: &[Word],
        lower: impl FnOnce(&mut Self, &'p Expr) -> T,
    ) -> T {
        let definition = &self.compiler.program[function];
        if !widths.is_empty() {
            self.count(Pass::Specialise);
        }
        let locals = vec![Local::Unbound; definition.locals.len()];
        let caller = std::mem::replace(&mut self.scope, Scope { function, widths, locals });
        self.bind_pattern(&definition.parameter, argument);
        let result = lower(self, &definition.body);
        self.scope = caller;
        result
    }

    /// The widths that a call passes.
    pub fn widths(&self, call: &Call) -> Rc<[u32]> {
        call.widths.iter().map(|&width| self.width(width)).collect()
    }

    /// Whether a call from here is lowered in place. One that is out of line is better kept short.
    pub fn inlines(&mut self, function: FunctionId) -> bool {
        if self.code.is_cold.get() {
            return false;
        }
        if self.compiler.summaries[function].is_inlined() {
            self.count(Pass::Inline);
            return true;
        }
        self.takes_in(function)
    }

    pub fn call(&mut self, function: FunctionId, widths: Rc<[u32]>, argument: &[Word]) -> Words {
        if self.inlines(function) {
            return self.within(function, widths, argument, Self::expr);
        }
        let instance = self.compiler.instance(function, &widths);
        let code = if function == self.scope.function {
            Word::address(recurse as *const ())
        } else {
            let instance = Region::Memory(Word::address(Rc::as_ptr(&instance)));
            self.code.load_word(instance.at(Instance::ENTRY / WORD_BYTES))
        };
        self.invoke(code, &instance, argument)
    }

    fn invoke(&mut self, entry: Word, instance: &Rc<Instance>, argument: &[Word]) -> Words {
        let callee = Word::address(Rc::as_ptr(instance));
        self.code.exit_if(self.code.call(entry, callee, argument, instance.words));
        self.code.load(Region::Buffer.at(0), instance.result.size())
    }

    /// A lookup in a map that is bound to the host.
    pub fn ask_host(&mut self, host: Host, key: &[Word]) -> Words {
        if let Host::Function(function) = host {
            let instance = self.compiler.instance(function, &[]);
            return self.invoke(Word::address(recurse as *const ()), &instance, key);
        }
        let outbox = self.compiler.outbox.clone();
        self.serve(key, 0, move |heap, words| {
            let mut printed = outbox.printed.borrow_mut();
            printed.extend(heap.bytes(List(words[0]))?);
            printed.extend((host == Host::PrintLine).then_some(b'\n'));
            heap.check_capacity(printed.len())
        });
        Word::ZERO.alone()
    }
}

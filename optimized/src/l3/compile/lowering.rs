//! The state of the lowering of one function, and its means of choosing, failing and calling the
//! runtime.

use std::rc::Rc;

use lockstep_syntax::l3::checked::{FunctionId, LocalId};
use lockstep_syntax::l3::types::{Type, Width};
use lockstep_syntax::{Span, Stop};

use super::control::{Join, Label};
use super::emit::{Emitter, Region, Word, Words};
use super::{Compiler, Pass, Tier};
use crate::l3::layout::{Layout, Slot};
use crate::l3::native::{Instance, Runtime, Service};
use crate::l3::runtime::heap::Heap;

/// What a local stands for.
#[derive(Clone)]
pub enum Local {
    Unbound,
    Value(Words),
    /// A mutable variable, by its index in [`Region::Locals`].
    Variable(usize),
}

/// The function whose body is being lowered, which may be one that is inlined.
pub struct Scope {
    pub function: FunctionId,
    pub widths: Rc<[u32]>,
    pub locals: Vec<Local>,
}

pub struct Lowering<'a, 'p> {
    pub compiler: &'a mut Compiler<'p>,
    pub heap: &'a mut Heap,
    pub code: &'a Emitter,
    pub tier: Tier,
    /// How many callees `l3/hot` has lowered in place.
    pub taken_in: usize,
    pub scope: Scope,
    /// The slots of the mutable variables that are in scope.
    pub variables: Vec<Slot>,
    /// The indexes of the references among them that have been assigned so far, in order.
    pub assigned: Vec<usize>,
    /// Where a failure of the operation that is being lowered is reported.
    pub span: Span,
}

impl<'a, 'p> Lowering<'a, 'p> {
    pub fn function(
        instance: &Instance,
        tier: Tier,
        compiler: &'a mut Compiler<'p>,
        heap: &'a mut Heap,
        code: &'a Emitter,
    ) {
        let definition = &compiler.program[instance.function];
        let scope =
            Scope { function: instance.function, widths: instance.widths.clone(), locals: vec![] };
        let (variables, assigned) = (Vec::new(), Vec::new());
        let mut this = Self {
            compiler,
            heap,
            code,
            tier,
            taken_in: 0,
            scope,
            variables,
            assigned,
            span: definition.span,
        };
        this.burn();
        let argument = code.load(
            Region::Memory(code.arguments).at(0),
            this.layout(&definition.parameter.ty).size(),
        );
        let result = this.within(instance.function, instance.widths.clone(), &argument, Self::expr);
        code.store(Region::Memory(code.arguments).at(0), &result);
    }

    pub fn count(&mut self, pass: Pass) {
        self.compiler.passes[pass as usize] += 1;
    }

    /// A type of the function, without its width variables.
    pub fn ty(&self, ty: &Type) -> Type {
        ty.under(&self.scope.widths)
    }

    pub fn width(&self, width: Width) -> u32 {
        width.under(&self.scope.widths)
    }

    pub fn layout(&self, ty: &Type) -> Rc<Layout> {
        self.compiler.layouts.of(&self.ty(ty))
    }

    /// `UNKNOWN`, which also stands in for the value of what cannot return.
    pub fn zeros(&self, ty: &Type) -> Words {
        std::iter::repeat_n(Word::ZERO, self.layout(ty).size()).collect()
    }

    pub fn bind(&mut self, local: LocalId, words: Words) {
        self.scope.locals[local.0] = Local::Value(words);
    }

    /// Makes a mutable variable, which lasts until `variables` is cut back, and gives its index.
    pub fn declare(&mut self, slots: &[Slot], words: &[Word]) -> usize {
        let index = self.variables.len();
        self.variables.extend_from_slice(slots);
        self.code.store(Region::Locals.at(index), words);
        index
    }

    /// Burns a unit of fuel.
    pub fn burn(&mut self) {
        let (code, fuel) = (self.code, self.code.field(Runtime::FUEL));
        let left = code.subtract(code.load_word(fuel), 1);
        code.store(fuel, &[left]);
        code.exit_if(code.is_negative(left));
    }

    /// The value of `yes` if the condition is not zero, and otherwise that of `no`.
    pub fn choose(
        &mut self,
        condition: Word,
        yes: impl FnOnce(&mut Self) -> Words,
        no: impl FnOnce(&mut Self) -> Words,
    ) -> Words {
        if let Word::Known(bits) = condition {
            return if bits != 0 { yes(self) } else { no(self) };
        }
        let (code, mut join) = (self.code, Join::default());
        let otherwise = Label::default();
        code.guard(condition, &otherwise);
        let words = yes(self);
        let size = words.len();
        code.arrive(&mut join, words);
        if code.enter(&otherwise) {
            code.arrive(&mut join, no(self));
        }
        code.meet_value(join, size)
    }

    /// `usual`, unless the condition is not zero, which is rare.
    pub fn unless(
        &mut self,
        condition: Word,
        usual: &[Word],
        rare: impl FnOnce(&mut Self) -> Words,
    ) -> Words {
        if let Word::Known(bits) = condition {
            return if bits != 0 { rare(self) } else { usual.into() };
        }
        let (code, mut join) = (self.code, Join::default());
        let (aside, on) = (Label::default(), Label::default());
        code.branch(condition, &aside, &on);
        if code.enter(&on) {
            code.arrive(&mut join, usual.into());
        }
        code.cold(|| code.enter(&aside).then(|| code.arrive(&mut join, rare(self))));
        code.meet_value(join, usual.len())
    }

    /// The word that `quick` gives, or that of `slow` if `quick` jumps to the label, which is rare.
    pub fn or_else(
        &mut self,
        quick: impl FnOnce(&mut Self, &Label) -> Word,
        slow: impl FnOnce(&mut Self) -> Word,
    ) -> Word {
        let (code, aside, mut join) = (self.code, Label::default(), Join::default());
        code.arrive(&mut join, quick(self, &aside).alone());
        code.cold(|| code.enter(&aside).then(|| code.arrive(&mut join, slow(self).alone())));
        code.meet_value(join, 1)[0]
    }

    /// Calls the runtime, and says whether that failed.
    fn attempt(
        &mut self,
        arguments: &[Word],
        results: usize,
        operation: impl Fn(&mut Heap, &mut [u64]) -> Result<(), Stop> + 'p,
    ) -> Word {
        let words = arguments.len().max(results);
        let service = Rc::new(Service { operation, words, span: self.span });
        let (code, callee) = (service.code() as *const (), Rc::as_ptr(&service));
        self.compiler.services.push(service);
        self.code.call(Word::address(code), Word::address(callee), arguments, words)
    }

    /// Calls an operation that replaces the words of its arguments by those of its results.
    pub fn serve(
        &mut self,
        arguments: &[Word],
        results: usize,
        operation: impl Fn(&mut Heap, &mut [u64]) -> Result<(), Stop> + 'p,
    ) -> Words {
        let failed = self.attempt(arguments, results, operation);
        self.code.exit_if(failed);
        self.code.load(Region::Buffer.at(0), results)
    }

    /// Calls an operation whose result is one word.
    pub fn compute<W: Into<u64>>(
        &mut self,
        arguments: &[Word],
        operation: impl Fn(&mut Heap, &[u64]) -> Result<W, Stop> + 'p,
    ) -> Word {
        self.serve(arguments, 1, move |heap, words| {
            words[0] = operation(heap, words)?.into();
            Ok(())
        })[0]
    }

    /// Ends the run, with a reason that is made from these words.
    pub fn stop(&mut self, arguments: &[Word], reason: impl Fn(&[u64]) -> Stop + 'p) {
        self.attempt(arguments, 0, move |_, words| Err(reason(words)));
        self.code.exit();
    }

    pub fn fail(&mut self, reason: impl Fn() -> Stop + 'p) {
        self.stop(&[], move |_| reason());
    }

    pub fn fail_if(&mut self, condition: Word, reason: impl Fn() -> Stop + 'p) {
        self.unless(condition, &[], |this| {
            this.fail(reason);
            Words::new()
        });
    }

    /// A value of one word that is built now, and not each time that it is needed.
    pub fn constant(
        &mut self,
        slot: Slot,
        build: impl FnOnce(&mut Heap) -> Result<u64, Stop>,
    ) -> Word {
        let top = self.heap.top();
        let word = self.heap.unmetered(build);
        if self.heap.top() == top {
            return if let Slot::List(_) | Slot::Set(_) = slot {
                Word::ZERO
            } else {
                Word::Known(word)
            };
        }
        let root = self.heap.new_constant(slot, word);
        self.code.load_word(Region::Memory(Word::address(root)).at(0))
    }
}

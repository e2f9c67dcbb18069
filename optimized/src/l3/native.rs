//! The border between Rust and machine code, and all of the evaluator's `unsafe`.
//!
//! Everything that machine code calls, or is, has the one signature [`Code`]. It takes the runtime,
//! the thing called, and a buffer that holds the words of the argument and receives those of the
//! result. It returns whether it failed, and then its caller returns at once: no frame holds anything
//! that has to be freed.
//!
//! # The contract
//!
//! A caller of a [`Code`] passes a runtime to which no reference is in use, an [`Instance`] or a
//! [`Service`] that the runtime's compiler keeps alive, and a buffer of that callee's `words` words
//! that nothing else touches during the call. Machine code reads and writes only its frame, its
//! buffer, statics, the fields whose offsets are given here, and the heap at offsets that the runtime
//! gave it. It loads the heap's address again after every call. It may raise the heap's top, but not
//! past the ceiling, and then writes the new words before it calls or returns.

#![allow(unsafe_code)]

use std::any::Any;
use std::cell::Cell;
use std::mem::offset_of;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::rc::Rc;

use lockstep_syntax::l3::checked::FunctionId;
use lockstep_syntax::{Limit, Span, Stop};

use super::compile::{Compiler, MachineCode, Patience, Tier};
use super::layout::Layout;
use super::runtime::heap::Heap;

pub type Code = unsafe extern "C" fn(*mut Runtime, *const (), *mut u64) -> bool;

/// A function with a larger frame, or with more levels of calls below it, is only called through
/// [`enter`]. So between two checks the stack grows by at most their product.
const DIRECT_FRAME_BYTES: usize = 8 << 10;
const DIRECT_HEIGHT: usize = 24;
/// Room for that product, and then for the runtime or the compiler.
const RED_ZONE: usize = 512 << 10;
const STACK_SEGMENT: usize = 16 << 20;

/// A function, at one choice of its widths.
pub struct Instance {
    /// What its callers call: [`enter`] until it is hot, and then its machine code if that may be
    /// direct.
    entry: Cell<Code>,
    /// Counted until it is hot.
    calls: Cell<u32>,
    compiled: Cell<Option<Body>>,
    pub function: FunctionId,
    pub widths: Rc<[u32]>,
    pub words: usize,
    pub result: Rc<Layout>,
}

#[derive(Clone, Copy)]
struct Body {
    code: Code,
    frame_bytes: usize,
    tier: Tier,
}

impl Instance {
    pub const ENTRY: usize = offset_of!(Instance, entry);

    pub fn new(
        function: FunctionId,
        widths: Rc<[u32]>,
        argument: &Layout,
        result: Rc<Layout>,
    ) -> Self {
        let words = argument.size().max(result.size());
        let (entry, calls, compiled) = (Cell::new(enter as Code), Cell::new(0), Cell::new(None));
        Self { entry, calls, compiled, function, widths, words, result }
    }
}

/// Replaces the words of its arguments by those of its results.
pub trait Operation: Fn(&mut Heap, &mut [u64]) -> Result<(), Stop> {}

impl<F: Fn(&mut Heap, &mut [u64]) -> Result<(), Stop>> Operation for F {}

/// An operation of the runtime, as one place in the program uses it.
pub struct Service<F: ?Sized> {
    pub words: usize,
    pub span: Span,
    pub operation: F,
}

impl<F: Operation> Service<F> {
    /// The code that runs it.
    pub fn code(&self) -> Code {
        serve::<F>
    }
}

/// Why the frames of machine code are returning.
enum Unwinding {
    Stop(Stop),
    /// A panic cannot pass through them, so it is carried past.
    Panic(Box<dyn Any + Send>),
}

pub struct Runtime<'p> {
    /// The heap's address, length and [`Heap::ceiling`], as machine code has them during a call.
    base: *mut u64,
    top: usize,
    ceiling: usize,
    pub heap: Heap,
    pub compiler: Compiler<'p>,
    patience: Patience,
    /// The recursive calls in progress, and the bytes of their frames.
    depth: u64,
    stack_bytes: usize,
    unwinding: Option<Unwinding>,
}

impl<'p> Runtime<'p> {
    pub const BASE: usize = offset_of!(Runtime, base);
    pub const TOP: usize = offset_of!(Runtime, top);
    pub const CEILING: usize = offset_of!(Runtime, ceiling);
    pub const FUEL: usize = offset_of!(Runtime, heap.fuel);
    pub const ALLOWANCE: usize = offset_of!(Runtime, heap.allowance);

    pub fn new(heap: Heap, compiler: Compiler<'p>) -> Self {
        let (base, patience) = (std::ptr::null_mut(), Patience::default());
        Self {
            base,
            top: 0,
            ceiling: 0,
            heap,
            compiler,
            patience,
            depth: 0,
            stack_bytes: 0,
            unwinding: None,
        }
    }

    /// Calls a function without width variables, and says whether it failed. `words` holds the
    /// argument, and then the result.
    #[inline]
    #[must_use]
    pub fn call(&mut self, function: FunctionId, words: &mut Vec<u64>) -> bool {
        let instance = self.compiler.instance(function, &[]);
        words.resize(instance.words, 0);
        self.lend_heap();
        // SAFETY: `self` is not used during the call, the instance is its compiler's, and the
        // buffer has just been given the instance's size.
        let failed = unsafe { enter(self, Rc::as_ptr(&instance).cast(), words.as_mut_ptr()) };
        self.take_heap();
        failed
    }

    /// Why the last call failed.
    pub fn failure(&mut self) -> Stop {
        match self.unwinding.take() {
            // Without a reason to unwind, a function fails only when its fuel has run out.
            None => self.heap.limits.exhausted(Limit::Fuel),
            Some(Unwinding::Stop(stop)) => stop,
            Some(Unwinding::Panic(panic)) => resume_unwind(panic),
        }
    }

    /// Tells machine code where the heap now is.
    #[inline(always)]
    fn lend_heap(&mut self) {
        self.base = self.heap.words.as_mut_ptr();
        self.top = self.heap.top();
        self.ceiling = self.heap.ceiling();
    }

    /// Takes in the words that machine code has added. The array has not changed since it was lent.
    #[inline(always)]
    fn take_heap(&mut self) {
        // SAFETY: by the contract, the top is within the array's capacity, and all below it is written.
        unsafe { self.heap.words.set_len(self.top) }
    }

    /// Does some work for machine code, and says whether it failed.
    #[inline(always)]
    fn attempt(&mut self, work: impl FnOnce(&mut Self) -> Result<(), Stop>) -> bool {
        self.take_heap();
        let outcome = catch_unwind(AssertUnwindSafe(|| work(self)));
        self.lend_heap();
        self.unwinding = Some(match outcome {
            Ok(Ok(())) => return false,
            Ok(Err(stop)) => Unwinding::Stop(stop),
            Err(panic) => Unwinding::Panic(panic),
        });
        true
    }

    /// Counts a call of an instance that is not hot, and compiles it if that is due.
    #[inline(never)]
    fn warm(&mut self, instance: &Instance) -> Result<(), Stop> {
        instance.calls.update(|calls| calls.saturating_add(1));
        match instance.compiled.get() {
            None => self.compile(instance, Tier::Cold),
            _ if self.patience.runs_out(instance.calls.get()) => self.compile(instance, Tier::Hot),
            _ => Ok(()),
        }
    }

    #[cold]
    fn compile(&mut self, instance: &Instance, tier: Tier) -> Result<(), Stop> {
        let MachineCode { address, frame_bytes } =
            stacker::maybe_grow(RED_ZONE, STACK_SEGMENT, || {
                self.compiler.compile(instance, tier, &mut self.heap)
            })?;
        // SAFETY: the compiler gave this function the signature of `Code`, and keeps it mapped for
        // as long as it keeps the instance.
        let code = unsafe { std::mem::transmute::<*const u8, Code>(address) };
        instance.compiled.set(Some(Body { code, frame_bytes, tier }));
        if tier == Tier::Hot
            && frame_bytes <= DIRECT_FRAME_BYTES
            && self.compiler.height(instance.function) <= DIRECT_HEIGHT
        {
            instance.entry.set(code);
        }
        Ok(())
    }
}

/// Runs a [`Service`].
///
/// # Safety
///
/// The contract of this module.
unsafe extern "C" fn serve<F: Operation>(
    runtime: *mut Runtime,
    service: *const (),
    words: *mut u64,
) -> bool {
    // SAFETY: by the contract, all three are valid, and the first and last are ours alone.
    let (runtime, service, words) = unsafe {
        let service = &*service.cast::<Service<F>>();
        (&mut *runtime, service, std::slice::from_raw_parts_mut(words, service.words))
    };
    runtime.attempt(|runtime| {
        (service.operation)(&mut runtime.heap, words).map_err(|stop| stop.at(service.span))
    })
}

/// Runs an [`Instance`] with enough stack, after compiling it if that is due.
///
/// # Safety
///
/// The contract of this module.
unsafe extern "C" fn enter(runtime: *mut Runtime, callee: *const (), words: *mut u64) -> bool {
    // SAFETY: by the contract, both are valid. The runtime's reference is last used before the call.
    let (this, instance) = unsafe { (&mut *runtime, &*callee.cast::<Instance>()) };
    let is_hot = instance.compiled.get().is_some_and(|body| body.tier == Tier::Hot);
    if !is_hot && this.attempt(|this| this.warm(instance)) {
        return true;
    }
    let Body { code, frame_bytes, .. } = instance.compiled.get().expect("it has been compiled");
    // SAFETY: our caller's arguments meet the contract for the instance's own code too.
    let call = || unsafe { code(runtime, callee, words) };
    stacker::maybe_grow(RED_ZONE + frame_bytes, STACK_SEGMENT + frame_bytes, call)
}

/// Runs an [`Instance`] that may already be running, and collects the garbage that it leaves.
///
/// # Safety
///
/// The contract of this module.
pub unsafe extern "C" fn recurse(
    runtime: *mut Runtime,
    callee: *const (),
    words: *mut u64,
) -> bool {
    // SAFETY: by the contract, both are valid. The runtime's reference is last used before the call.
    let (this, instance) = unsafe { (&mut *runtime, &*callee.cast::<Instance>()) };
    let frame_bytes = instance.compiled.get().map_or(0, |body| body.frame_bytes);
    let watermark = this.top;
    this.depth += 1;
    this.stack_bytes += frame_bytes;
    let refused = this.attempt(|this| {
        this.heap.limits.check(Limit::Recursion, this.depth)?;
        this.heap.check_capacity(this.stack_bytes / size_of::<u64>())
    });
    // SAFETY: the arguments are our caller's.
    let failed = refused || unsafe { enter(runtime, callee, words) };
    // SAFETY: the call is over, so the runtime and the buffer are ours again.
    let (this, result) =
        unsafe { (&mut *runtime, std::slice::from_raw_parts_mut(words, instance.result.size())) };
    this.depth -= 1;
    this.stack_bytes -= frame_bytes;
    this.take_heap();
    failed
        || this.heap.is_due(watermark)
            && this.attempt(|this| {
                this.heap.collect(watermark, result, &instance.result);
                Ok(())
            })
}

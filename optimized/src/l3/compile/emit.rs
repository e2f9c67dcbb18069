//! Emits operations on words. `l3/fold`: one whose operands are known is done at once instead.

use std::cell::{Cell, RefCell};

use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I64};
use cranelift_codegen::ir::{
    AbiParam, Block, Function, InstBuilder, MemFlagsData, SigRef, Signature, StackSlot,
    StackSlotData, StackSlotKind, Value,
};
use smallvec::SmallVec;

use crate::jit;
use crate::l3::native::Runtime;

pub const WORD_BYTES: usize = size_of::<u64>();

/// A 64-bit word, as the compiler knows it. A Boolean is 0 or 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Word {
    Known(u64),
    Computed(Value),
}

/// The words of one value.
pub type Words = SmallVec<Word, 2>;

impl From<u64> for Word {
    fn from(bits: u64) -> Self {
        Word::Known(bits)
    }
}

impl Word {
    pub const ZERO: Word = Word::Known(0);

    pub fn known(self) -> Option<u64> {
        if let Word::Known(bits) = self { Some(bits) } else { None }
    }

    /// The value that is this one word.
    pub fn alone(self) -> Words {
        Words::from([self])
    }

    pub fn address<T>(pointer: *const T) -> Word {
        Word::Known(pointer.expose_provenance() as u64)
    }
}

#[derive(Clone, Copy)]
pub enum Region {
    /// The mutable variables of the running function.
    Locals,
    /// The argument and result of the calls that it makes.
    Buffer,
    /// From an address on.
    Memory(Word),
    /// From an offset in bytes into the heap, which may move.
    Heap(Word),
}

/// A word in a region.
#[derive(Clone, Copy)]
pub struct Address {
    pub region: Region,
    pub index: usize,
}

impl Region {
    pub fn at(self, index: usize) -> Address {
        Address { region: self, index }
    }
}

impl Address {
    pub fn plus(self, words: usize) -> Address {
        self.region.at(self.index + words)
    }
}

/// A function under construction, with the signature of [`Code`](crate::l3::native::Code).
pub struct Emitter {
    pub(super) function: RefCell<Function>,
    /// The block that instructions are added to.
    pub(super) block: Cell<Block>,
    /// False only if nothing can reach that block.
    pub(super) is_live: Cell<bool>,
    pub(super) is_cold: Cell<bool>,
    /// The block that returns a failure.
    pub(super) exit: Block,
    pub(super) signature: SigRef,
    pub(super) runtime: Value,
    /// The address of the buffer that the caller gave.
    pub arguments: Word,
    locals: StackSlot,
    buffer: StackSlot,
    folded: Cell<u64>,
    most_instructions: u64,
}

pub struct Emitted {
    pub function: Function,
    pub folded: u64,
}

/// Declares operations of two words, each with the rule by which it folds, and the right operand,
/// if any, that leaves the left as it is.
macro_rules! binary {
    ($($name:ident = $instruction:ident, $fold:expr, $neutral:expr;)*) => {$(
        pub fn $name(&self, a: impl Into<Word>, b: impl Into<Word>) -> Word {
            let fold: fn(u64, u64) -> u64 = $fold;
            match (a.into(), b.into()) {
                (Word::Known(a), Word::Known(b)) => self.fold(fold(a, b)),
                (a, Word::Known(b)) if Some(b) == $neutral => a,
                (a, b) => self.compute([a, b], |at, [a, b]| at.ins().$instruction(a, b)),
            }
        }
    )*};
}

impl Emitter {
    pub fn new(most_instructions: u64) -> Self {
        let mut function = Function::new();
        function.signature = Signature::new(jit::convention());
        function.signature.params = vec![AbiParam::new(I64); 3];
        function.signature.returns = vec![AbiParam::new(I8).uext()];
        let signature = function.signature.clone();
        let signature = function.import_signature(signature);
        let slot = || StackSlotData::new(StackSlotKind::ExplicitSlot, 0, 3);
        let [locals, buffer] = [(); 2].map(|()| function.create_sized_stack_slot(slot()));
        let [entry, exit] = [(); 2].map(|()| function.dfg.make_block());
        let [runtime, _, arguments] = [(); 3].map(|()| function.dfg.append_block_param(entry, I64));
        function.layout.append_block(entry);
        Self {
            function: RefCell::new(function),
            block: Cell::new(entry),
            is_live: Cell::new(true),
            is_cold: Cell::new(false),
            exit,
            signature,
            runtime,
            arguments: Word::Computed(arguments),
            locals,
            buffer,
            folded: Cell::new(0),
            most_instructions,
        }
    }

    /// Returns from the function, and hands it over unless it has grown too large.
    pub fn finish(self) -> Option<Emitted> {
        let leave = |failed: bool| {
            self.emit(|at| {
                let status = at.ins().iconst(I8, i64::from(failed));
                at.ins().return_(&[status]);
            });
        };
        leave(false);
        self.is_cold.set(true);
        self.open(self.exit);
        leave(true);
        let fits = !self.is_full();
        fits.then(|| Emitted { function: self.function.into_inner(), folded: self.folded.get() })
    }

    /// How many have been emitted.
    pub fn instructions(&self) -> usize {
        self.function.borrow().dfg.num_insts()
    }

    pub fn is_full(&self) -> bool {
        self.instructions() as u64 > self.most_instructions
    }

    pub(super) fn emit<T>(&self, build: impl FnOnce(&mut FuncCursor) -> T) -> T {
        build(&mut FuncCursor::new(&mut self.function.borrow_mut()).at_bottom(self.block.get()))
    }

    pub(super) fn value(&self, word: Word) -> Value {
        match word {
            Word::Known(bits) => self.emit(|at| at.ins().iconst(I64, bits.cast_signed())),
            Word::Computed(value) => value,
        }
    }

    fn compute<const N: usize>(
        &self,
        operands: [Word; N],
        build: impl FnOnce(&mut FuncCursor, [Value; N]) -> Value,
    ) -> Word {
        let operands = operands.map(|operand| self.value(operand));
        Word::Computed(self.emit(|at| build(at, operands)))
    }

    fn fold(&self, bits: u64) -> Word {
        self.folded.set(self.folded.get() + 1);
        Word::Known(bits)
    }

    // Shifts are modulo 64. A known division by zero is in code that cannot be reached.
    binary! {
        add = iadd, u64::wrapping_add, Some(0);
        subtract = isub, u64::wrapping_sub, Some(0);
        multiply = imul, u64::wrapping_mul, Some(1);
        divide = udiv, |a, b| a.checked_div(b).unwrap_or(0), Some(1);
        signed_divide = sdiv, |a, b| (a as i64).checked_div(b as i64).unwrap_or(0) as u64, Some(1);
        both = band, |a, b| a & b, Some(u64::MAX);
        or = bor, |a, b| a | b, Some(0);
        xor = bxor, |a, b| a ^ b, Some(0);
        shift_left = ishl, |a, b| a << (b % 64), Some(0);
        shift_right = ushr, |a, b| a >> (b % 64), Some(0);
        shift_right_signed = sshr, |a, b| (a as i64 >> (b % 64)) as u64, Some(0);
    }

    pub fn and(&self, a: impl Into<Word>, b: impl Into<Word>) -> Word {
        match (a.into(), b.into()) {
            (Word::ZERO, _) | (_, Word::ZERO) => Word::ZERO,
            (a, b) => self.both(a, b),
        }
    }

    /// The unsigned quotient and remainder. The divisor is not zero.
    pub fn divide_with_remainder(&self, a: Word, b: impl Into<Word>) -> (Word, Word) {
        match b.into() {
            Word::Known(b) if b.is_power_of_two() => {
                (self.shift_right(a, u64::from(b.ilog2())), self.and(a, b - 1))
            }
            b => {
                let quotient = self.divide(a, b);
                (quotient, self.subtract(a, self.multiply(quotient, b)))
            }
        }
    }

    pub fn not(&self, truth: Word) -> Word {
        self.xor(truth, 1)
    }

    pub fn leading_zeros(&self, a: Word) -> Word {
        self.compute([a], |at, [a]| at.ins().clz(a))
    }

    pub fn reverse(&self, a: Word) -> Word {
        self.compute([a], |at, [a]| at.ins().bitrev(a))
    }

    /// The signed sum, difference or product, and whether it overflows.
    pub fn overflowing(&self, operation: Overflowing, a: Word, b: Word) -> (Word, Word) {
        if let (Word::Known(a), Word::Known(b)) = (a, b) {
            let (a, b) = (a.cast_signed(), b.cast_signed());
            let (result, overflow) = match operation {
                Overflowing::Add => a.overflowing_add(b),
                Overflowing::Subtract => a.overflowing_sub(b),
                Overflowing::Multiply => a.overflowing_mul(b),
            };
            return (self.fold(result.cast_unsigned()), Word::Known(overflow.into()));
        }
        let (a, b) = (self.value(a), self.value(b));
        self.emit(|at| {
            let (result, overflow) = match operation {
                Overflowing::Add => at.ins().sadd_overflow(a, b),
                Overflowing::Subtract => at.ins().ssub_overflow(a, b),
                Overflowing::Multiply => at.ins().smul_overflow(a, b),
            };
            (Word::Computed(result), Word::Computed(at.ins().uextend(I64, overflow)))
        })
    }

    pub fn compare(&self, relation: IntCC, a: impl Into<Word>, b: impl Into<Word>) -> Word {
        match (a.into(), b.into()) {
            (Word::Known(a), Word::Known(b)) => self.fold(holds(relation, a, b).into()),
            (a, b) => self.compute([a, b], |at, [a, b]| {
                let truth = at.ins().icmp(relation, a, b);
                at.ins().uextend(I64, truth)
            }),
        }
    }

    pub fn equal(&self, a: impl Into<Word>, b: impl Into<Word>) -> Word {
        self.compare(IntCC::Equal, a, b)
    }

    pub fn not_equal(&self, a: impl Into<Word>, b: impl Into<Word>) -> Word {
        self.compare(IntCC::NotEqual, a, b)
    }

    /// Whether `a` is less than `b`, unsigned.
    pub fn below(&self, a: impl Into<Word>, b: impl Into<Word>) -> Word {
        self.compare(IntCC::UnsignedLessThan, a, b)
    }

    pub fn is_negative(&self, a: Word) -> Word {
        self.compare(IntCC::SignedLessThan, a, 0)
    }

    /// `yes` if the condition is not zero, and otherwise `no`.
    pub fn select(&self, condition: Word, yes: impl Into<Word>, no: impl Into<Word>) -> Word {
        match condition {
            Word::Known(0) => no.into(),
            Word::Known(_) => yes.into(),
            _ => self.compute([condition, yes.into(), no.into()], |at, [condition, yes, no]| {
                at.ins().select(condition, yes, no)
            }),
        }
    }

    /// A field of the [`Runtime`], by its offset in bytes.
    pub fn field(&self, offset: usize) -> Address {
        Region::Memory(Word::Computed(self.runtime)).at(offset / WORD_BYTES)
    }

    /// The start of a region, which must hold `words` words.
    pub(super) fn pointer(&self, region: Region, words: usize) -> Value {
        let slot = match region {
            Region::Locals => self.locals,
            Region::Buffer => self.buffer,
            Region::Memory(address) => return self.value(address),
            Region::Heap(offset) => {
                return self.value(self.add(self.load_word(self.field(Runtime::BASE)), offset));
            }
        };
        self.emit(|at| {
            let size = &mut at.func.sized_stack_slots[slot].size;
            *size = (*size).max((words * WORD_BYTES) as u32);
            at.ins().stack_addr(I64, slot, 0)
        })
    }

    pub fn load(&self, from: Address, size: usize) -> Words {
        let pointer = self.pointer(from.region, from.index + size);
        let load = |index: usize| {
            let offset = ((from.index + index) * WORD_BYTES) as i32;
            self.emit(|at| at.ins().load(I64, MemFlagsData::trusted(), pointer, offset))
        };
        (0..size).map(load).map(Word::Computed).collect()
    }

    pub fn load_word(&self, from: Address) -> Word {
        self.load(from, 1)[0]
    }

    pub fn store(&self, to: Address, words: &[Word]) {
        let pointer = self.pointer(to.region, to.index + words.len());
        for (index, &word) in words.iter().enumerate() {
            let (value, offset) = (self.value(word), ((to.index + index) * WORD_BYTES) as i32);
            self.emit(|at| at.ins().store(MemFlagsData::trusted(), value, pointer, offset));
        }
    }

    /// The offset in bytes of item `index` of a row, each of whose items is `size` words.
    pub fn stride(&self, index: Word, size: usize) -> Word {
        match (size * WORD_BYTES) as u64 {
            bytes if bytes.is_power_of_two() => self.shift_left(index, u64::from(bytes.ilog2())),
            bytes => self.multiply(index, bytes),
        }
    }
}

#[derive(Clone, Copy)]
pub enum Overflowing {
    Add,
    Subtract,
    Multiply,
}

fn holds(relation: IntCC, a: u64, b: u64) -> bool {
    let signed = relation != relation.unsigned();
    let order = if signed { a.cast_signed().cmp(&b.cast_signed()) } else { a.cmp(&b) };
    match relation {
        IntCC::Equal => order.is_eq(),
        IntCC::NotEqual => order.is_ne(),
        IntCC::SignedLessThan | IntCC::UnsignedLessThan => order.is_lt(),
        IntCC::SignedLessThanOrEqual | IntCC::UnsignedLessThanOrEqual => order.is_le(),
        IntCC::SignedGreaterThan | IntCC::UnsignedGreaterThan => order.is_gt(),
        IntCC::SignedGreaterThanOrEqual | IntCC::UnsignedGreaterThanOrEqual => order.is_ge(),
    }
}

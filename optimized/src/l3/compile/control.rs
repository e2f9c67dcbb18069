//! Emits jumps, joins and calls. Code that nothing can reach is known to be dead, and mostly left out.

use std::cell::{Cell, OnceCell};

use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{Block, BlockArg, InstBuilder, JumpTableData};

use super::emit::{Emitter, Region, Word, Words};

/// A switch is a jump table if it has this many cases, and they fill one entry in so many.
const TABLE_CASES: usize = 4;
const TABLE_SPARSENESS: usize = 16;

/// A place to jump to. It gets its block from the first jump.
#[derive(Default)]
pub struct Label {
    block: OnceCell<Block>,
    is_live: Cell<bool>,
}

/// Paths that meet, each bringing the same number of words.
#[derive(Default)]
pub struct Join(Vec<(Block, Words)>);

impl Emitter {
    fn new_block(&self) -> Block {
        self.function.borrow_mut().dfg.make_block()
    }

    fn target(&self, label: &Label) -> Block {
        label.is_live.update(|is_live| is_live || self.is_live());
        *label.block.get_or_init(|| self.new_block())
    }

    pub(super) fn open(&self, block: Block) {
        let layout = &mut self.function.borrow_mut().layout;
        layout.append_block(block);
        if self.is_cold.get() {
            layout.set_cold(block);
        }
        self.block.set(block);
    }

    /// Goes on in a block that nothing reaches, so that what follows needs no special care.
    fn open_dead(&self) {
        self.open(self.new_block());
        self.is_live.set(false);
    }

    pub fn is_live(&self) -> bool {
        self.is_live.get()
    }

    /// Goes on at a label, if anything has jumped to it. The current block must have ended.
    #[must_use]
    pub fn enter(&self, label: &Label) -> bool {
        let Some(&block) = label.block.get() else { return false };
        self.open(block);
        self.is_live.set(label.is_live.get());
        true
    }

    /// Starts a block, and gives a label for jumps back to it.
    pub fn mark(&self) -> Label {
        let label = Label::default();
        self.jump(&label);
        self.open(self.target(&label));
        label
    }

    /// Ends the block.
    pub fn jump(&self, to: &Label) {
        self.jump_to(self.target(to));
    }

    fn jump_to(&self, block: Block) {
        self.emit(|at| at.ins().jump(block, &[]));
    }

    fn split(&self, condition: Word, yes: Block, no: Block) {
        let condition = self.value(condition);
        self.emit(|at| at.ins().brif(condition, yes, &[], no, &[]));
    }

    /// Ends the block, going to `yes` if the condition is not zero.
    pub fn branch(&self, condition: Word, yes: &Label, no: &Label) {
        match condition {
            Word::Known(bits) => self.jump(if bits != 0 { yes } else { no }),
            Word::Computed(_) => self.split(condition, self.target(yes), self.target(no)),
        }
    }

    /// Goes on only if the condition is not zero.
    pub fn guard(&self, condition: Word, otherwise: &Label) {
        if condition.known().is_none_or(|bits| bits == 0) {
            let next = Label::default();
            self.branch(condition, &next, otherwise);
            if !self.enter(&next) {
                self.open_dead();
            }
        }
    }

    /// Returns a failure if the condition is not zero.
    pub fn exit_if(&self, condition: Word) {
        let next = self.new_block();
        self.split(condition, self.exit, next);
        self.open(next);
    }

    /// Returns a failure.
    pub fn exit(&self) {
        self.jump_to(self.exit);
        self.open_dead();
    }

    /// Ends the block, going to the case for a key. The cases are in ascending order.
    pub fn switch(&self, key: Word, cases: &[(u64, Label)], otherwise: &Label) {
        let Some(&(last, _)) = cases.last() else { return self.jump(otherwise) };
        let is_dense = last < (cases.len() * TABLE_SPARSENESS) as u64;
        if cases.len() >= TABLE_CASES && is_dense {
            // A table is indexed by half a word.
            self.guard(self.below(key, last + 1), otherwise);
            return self.jump_table(key, cases, otherwise);
        }
        if cases.len() >= TABLE_CASES {
            let (lower, upper) = cases.split_at(cases.len() / 2);
            let halves = [self.new_block(), self.new_block()];
            self.split(self.below(key, upper[0].0), halves[0], halves[1]);
            for (block, cases) in halves.into_iter().zip([lower, upper]) {
                self.open(block);
                self.switch(key, cases, otherwise);
            }
            return;
        }
        let (final_case, others) = cases.split_last().expect("there is a last case");
        for (bits, label) in others {
            self.guard(self.not_equal(key, *bits), label);
        }
        self.branch(self.equal(key, last), &final_case.1, otherwise);
    }

    fn jump_table(&self, key: Word, cases: &[(u64, Label)], otherwise: &Label) {
        let (key, default) = (self.value(key), self.target(otherwise));
        let mut blocks = Vec::new();
        for (bits, label) in cases {
            blocks.resize(*bits as usize, default);
            blocks.push(self.target(label));
        }
        self.emit(|at| {
            let mut call = |block| at.func.dfg.block_call(block, &[]);
            let table: Vec<_> = blocks.into_iter().map(&mut call).collect();
            let table = JumpTableData::new(call(default), &table);
            let table = at.func.create_jump_table(table);
            let key = at.ins().ireduce(I32, key);
            at.ins().br_table(key, table);
        });
    }

    /// Ends the block, bringing these words to a join.
    pub fn arrive(&self, join: &mut Join, words: Words) {
        if self.is_live() {
            join.0.push((self.block.get(), words));
        } else {
            self.jump_to(self.exit);
        }
    }

    /// Goes on after a join, if any path arrived. A word that all of them bring stays as it is.
    pub fn meet(&self, Join(mut paths): Join) -> Option<Words> {
        self.is_live.set(!paths.is_empty());
        if paths.len() <= 1 {
            let (block, words) = paths.pop()?;
            self.block.set(block);
            return Some(words);
        }
        let mut met = paths[0].1.clone();
        let differs = |&at: &usize| paths.iter().any(|(_, words)| words[at] != met[at]);
        let differing: Vec<usize> = (0..met.len()).filter(differs).collect();
        let block = self.new_block();
        for (from, words) in &paths {
            self.block.set(*from);
            let arguments: Vec<BlockArg> =
                differing.iter().map(|&at| self.value(words[at]).into()).collect();
            self.emit(|at| at.ins().jump(block, &arguments));
        }
        for at in differing {
            met[at] = Word::Computed(self.function.borrow_mut().dfg.append_block_param(block, I64));
        }
        self.open(block);
        Some(met)
    }

    /// The same for a value of `size` words, which goes on in any case.
    pub fn meet_value(&self, join: Join, size: usize) -> Words {
        self.meet(join).unwrap_or_else(|| {
            self.open_dead();
            std::iter::repeat_n(Word::ZERO, size).collect()
        })
    }

    /// Emits code that seldom runs, and so goes out of line.
    pub fn cold<T>(&self, emit: impl FnOnce() -> T) -> T {
        let was_cold = self.is_cold.replace(true);
        let emitted = emit();
        self.is_cold.set(was_cold);
        emitted
    }

    /// Calls a [`Code`](crate::l3::native::Code) on a buffer of `size` words, and says whether it
    /// failed.
    pub fn call(&self, code: Word, callee: Word, arguments: &[Word], size: usize) -> Word {
        self.store(Region::Buffer.at(0), arguments);
        let operands = [self.runtime, self.value(callee), self.pointer(Region::Buffer, size)];
        let code = self.value(code);
        self.emit(|at| {
            let call = at.ins().call_indirect(self.signature, code, &operands);
            Word::Computed(at.func.dfg.first_result(call))
        })
    }
}

//! `l3/split`: cuts a huge function into pieces, since register allocation takes more than linear
//! time and memory.
//!
//! The pieces share one frame, and every value that outlives its block is kept there. A jump to
//! another piece records its target in the frame and returns to a driver, which calls that piece.

use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::entity::SecondaryMap;
use cranelift_codegen::ir::types::{I8, I32, I64};
use cranelift_codegen::ir::{
    Block, BlockCall, Function, Inst, InstBuilder, InstructionData, JumpTableData, MemFlagsData,
    Opcode, SigRef, StackSlot, Value, ValueDef,
};
use rustc_hash::FxHashMap;

use super::emit::{Emitter, Region, WORD_BYTES, Word};

/// A piece has about this many instructions.
pub const PIECE_INSTRUCTIONS: usize = 2000;

/// The first words of the frame: the piece to call next, counted from 1, or else 0; its entrance;
/// and the buffer that the driver's caller gave.
const NEXT_PIECE: usize = 0;
const NEXT_ENTRANCE: usize = 1;
const ARGUMENTS: usize = 2;

#[derive(Default)]
struct Piece {
    blocks: Vec<Block>,
    /// Those of its blocks at which it can be entered.
    entrances: Vec<Block>,
}

pub struct Split {
    whole: Function,
    pieces: Vec<Piece>,
    piece_of: SecondaryMap<Block, usize>,
    entrance_of: FxHashMap<Block, usize>,
    /// Where in the frame the stack slots are, and the values that outlive their blocks.
    slots: SecondaryMap<StackSlot, usize>,
    homes: FxHashMap<Value, usize>,
    frame_words: usize,
    runtime: Value,
}

impl Split {
    pub fn new(mut whole: Function) -> Self {
        shorten_blocks(&mut whole);
        let entry = whole.layout.entry_block().expect("a function has an entry");
        let &[runtime, _, arguments] = whole.dfg.block_params(entry) else {
            unreachable!("it is `Code`")
        };
        let mut split = Self {
            whole,
            pieces: Vec::new(),
            piece_of: SecondaryMap::new(),
            entrance_of: FxHashMap::from_iter([(entry, 0)]),
            slots: SecondaryMap::new(),
            homes: FxHashMap::from_iter([(arguments, ARGUMENTS)]),
            frame_words: ARGUMENTS + 1,
            runtime,
        };
        split.deal_blocks();
        split.pieces[0].entrances.push(entry);
        split.find_entrances();
        split.lay_out_frame();
        split
    }

    fn deal_blocks(&mut self) {
        let mut size = PIECE_INSTRUCTIONS;
        for block in self.whole.layout.blocks() {
            if size >= PIECE_INSTRUCTIONS {
                self.pieces.push(Piece::default());
                size = 0;
            }
            size += self.whole.layout.block_insts(block).count();
            self.piece_of[block] = self.pieces.len() - 1;
            self.pieces[self.piece_of[block]].blocks.push(block);
        }
    }

    fn find_entrances(&mut self) {
        for block in self.whole.layout.blocks() {
            for target in self.whole.block_successors(block) {
                if self.piece_of[target] != self.piece_of[block] {
                    let entrances = &mut self.pieces[self.piece_of[target]].entrances;
                    self.entrance_of.entry(target).or_insert_with(|| {
                        entrances.push(target);
                        entrances.len() - 1
                    });
                }
            }
        }
    }

    fn lay_out_frame(&mut self) {
        let (dfg, layout) = (&self.whole.dfg, &self.whole.layout);
        for (slot, data) in &self.whole.sized_stack_slots {
            self.slots[slot] = self.frame_words;
            self.frame_words += data.size as usize / WORD_BYTES;
        }
        for block in layout.blocks() {
            for value in layout.block_insts(block).flat_map(|inst| dfg.inst_values(inst)) {
                let is_local = matches!(dfg.value_def(value), ValueDef::Result(inst, _) if layout.inst_block(inst) == Some(block));
                if !is_local {
                    self.homes.entry(value).or_insert_with(|| {
                        self.frame_words += 1;
                        self.frame_words - 1
                    });
                }
            }
        }
    }

    /// The pieces. Each has the whole's signature, and takes an entrance and the frame.
    pub fn pieces(&self) -> impl Iterator<Item = Function> {
        self.pieces.iter().map(|piece| {
            let mut function = Function::new();
            function.signature = self.whole.signature.clone();
            Copier::copy(self, piece, &mut function);
            function
        })
    }

    /// Emits the function that stands for the whole, given the address of a table of the pieces.
    pub fn drive(&self, code: &Emitter, table: Word) {
        let frame = Region::Buffer;
        code.store(frame.at(NEXT_PIECE), &[Word::Known(1), Word::ZERO, code.arguments]);
        let again = code.mark();
        let [piece, entrance] = [NEXT_PIECE, NEXT_ENTRANCE].map(|at| code.load_word(frame.at(at)));
        let entry = code.add(table, code.stride(code.subtract(piece, 1), 1));
        let address = code.load_word(Region::Memory(entry).at(0));
        // A piece that returns without naming another has finished the function.
        code.exit_if(code.call(address, entrance, &[Word::ZERO], self.frame_words));
        code.guard(code.equal(code.load_word(frame.at(NEXT_PIECE)), 0), &again);
    }
}

/// Leaves no block longer than a piece.
fn shorten_blocks(function: &mut Function) {
    for block in function.layout.blocks().collect::<Vec<_>>() {
        let cuts: Vec<Inst> =
            function.layout.block_insts(block).step_by(PIECE_INSTRUCTIONS).skip(1).collect();
        for cut in cuts.into_iter().rev() {
            let rest = function.dfg.make_block();
            function.layout.split_block(rest, cut);
            FuncCursor::new(function).at_bottom(block).ins().jump(rest, &[]);
        }
    }
}

/// Writes one piece.
struct Copier<'a> {
    split: &'a Split,
    at: FuncCursor<'a>,
    /// For a block of this piece its copy, and for one of another the block that leaves for it.
    blocks: FxHashMap<Block, Block>,
    departures: Vec<Block>,
    /// The copies of the values that the current block defines.
    values: FxHashMap<Value, Value>,
    signature: SigRef,
    runtime: Value,
    frame: Value,
}

impl<'a> Copier<'a> {
    fn copy(split: &'a Split, piece: &Piece, function: &'a mut Function) {
        let signature = function.import_signature(split.whole.signature.clone());
        let blocks = piece.blocks.iter().map(|&block| (block, function.dfg.make_block())).collect();
        let entry = function.dfg.make_block();
        let [runtime, entrance, frame] =
            [(); 3].map(|()| function.dfg.append_block_param(entry, I64));
        let (at, values) = (FuncCursor::new(function), FxHashMap::default());
        let mut this =
            Self { split, at, blocks, departures: Vec::new(), values, signature, runtime, frame };

        this.at.insert_block(entry);
        let entrance = this.at.ins().ireduce(I32, entrance);
        // Each entrance is in the table, so the default is never taken.
        this.switch(entrance, piece.blocks[0], &piece.entrances);
        for &block in &piece.blocks {
            this.at.insert_block(this.blocks[&block]);
            if split.whole.layout.is_cold(block) {
                this.at.func.layout.set_cold(this.blocks[&block]);
            }
            this.values.clear();
            split.whole.layout.block_insts(block).for_each(|inst| this.instruction(inst));
        }
        for target in std::mem::take(&mut this.departures) {
            this.depart(target);
        }
    }

    fn block(&mut self, block: Block) -> Block {
        *self.blocks.entry(block).or_insert_with(|| {
            self.departures.push(block);
            self.at.func.dfg.make_block()
        })
    }

    fn depart(&mut self, target: Block) {
        self.at.insert_block(self.blocks[&target]);
        let next = [
            (NEXT_PIECE, self.split.piece_of[target] + 1),
            (NEXT_ENTRANCE, self.split.entrance_of[&target]),
        ];
        for (home, number) in next {
            let number = self.at.ins().iconst(I64, number as i64);
            self.store(number, home);
        }
        let status = self.at.ins().iconst(I8, 0);
        self.at.ins().return_(&[status]);
    }

    fn store(&mut self, value: Value, home: usize) {
        self.at.ins().store(MemFlagsData::trusted(), value, self.frame, (home * WORD_BYTES) as i32);
    }

    fn value(&mut self, value: Value) -> Value {
        match self.values.get(&value) {
            Some(&copy) => copy,
            None if value == self.split.runtime => self.runtime,
            None => {
                let (ty, offset) =
                    (self.split.whole.dfg.value_type(value), self.split.homes[&value] * WORD_BYTES);
                self.at.ins().load(ty, MemFlagsData::trusted(), self.frame, offset as i32)
            }
        }
    }

    fn switch(&mut self, key: Value, default: Block, table: &[Block]) {
        let mut call = |block| {
            let block = self.block(block);
            self.at.func.dfg.block_call(block, &[])
        };
        let table: Vec<BlockCall> = table.iter().copied().map(&mut call).collect();
        let table = JumpTableData::new(call(default), &table);
        let table = self.at.func.create_jump_table(table);
        self.at.ins().br_table(key, table);
    }

    fn instruction(&mut self, inst: Inst) {
        let split = self.split;
        let dfg = &split.whole.dfg;
        let operands: Vec<Value> = dfg.inst_values(inst).map(|value| self.value(value)).collect();
        if dfg.insts[inst].opcode().is_branch() {
            return self.branch(inst, &operands);
        }
        let flags = MemFlagsData::trusted();
        match dfg.insts[inst] {
            InstructionData::StackAddr { stack_slot, .. } => {
                self.at.ins().iadd_imm_s(self.frame, (split.slots[stack_slot] * WORD_BYTES) as i64);
            }
            InstructionData::Load { offset, .. } => {
                _ = self.at.ins().load(I64, flags, operands[0], offset)
            }
            InstructionData::Store { offset, .. } => {
                _ = self.at.ins().store(flags, operands[0], operands[1], offset)
            }
            InstructionData::CallIndirect { .. } => {
                _ = self.at.ins().call_indirect(self.signature, operands[0], &operands[1..])
            }
            InstructionData::MultiAry { opcode: Opcode::Return, .. } => {
                _ = self.at.ins().return_(&operands)
            }
            // The others that we emit refer to nothing but their operands.
            data => {
                let copy = self.at.func.dfg.make_inst(data);
                self.at.func.dfg.inst_args_mut(copy).copy_from_slice(&operands);
                self.at.func.dfg.make_inst_results(copy, dfg.ctrl_typevar(inst));
                self.at.insert_inst(copy);
            }
        }
        let block = self.at.current_block().expect("a block is open");
        let copy = self.at.func.layout.last_inst(block).expect("it has just been added");
        for (index, result) in dfg.inst_results(inst).iter().enumerate() {
            let copy = self.at.func.dfg.inst_results(copy)[index];
            self.values.insert(*result, copy);
            if let Some(&home) = split.homes.get(result) {
                self.store(copy, home);
            }
        }
    }

    /// Only a plain jump has arguments, and they go to the homes of its target's parameters.
    fn branch(&mut self, inst: Inst, operands: &[Value]) {
        let split = self.split;
        let dfg = &split.whole.dfg;
        let calls = dfg.insts[inst].branch_destination(&dfg.jump_tables, &dfg.exception_tables);
        let targets: Vec<Block> = calls.iter().map(|call| call.block(&dfg.value_lists)).collect();
        match dfg.insts[inst].opcode() {
            Opcode::Jump => {
                for (parameter, &argument) in dfg.block_params(targets[0]).iter().zip(operands) {
                    if let Some(&home) = split.homes.get(parameter) {
                        self.store(argument, home);
                    }
                }
                let target = self.block(targets[0]);
                self.at.ins().jump(target, &[]);
            }
            Opcode::Brif => {
                let (yes, no) = (self.block(targets[0]), self.block(targets[1]));
                self.at.ins().brif(operands[0], yes, &[], no, &[]);
            }
            _ => self.switch(operands[0], targets[0], &targets[1..]),
        }
    }
}

//! A small instruction set (§1.15), with a decoder, a program in memory and a step loop.

use lockstep_syntax::l3::types::{Type, Width};

use super::code::{braces, indented};
use super::definitions::WidthVariable;
use super::{Feature, Generator};

const OPCODE_BITS: u32 = 3;
const ADDRESS_BITS: u32 = 4;

/// The state and the format that the instructions share.
struct Machine {
    word: Type,
    registers: String,
    counter: String,
    /// The names and widths of the fields after the opcode.
    fields: [(String, u32); 3],
}

impl Generator<'_, '_> {
    pub(super) fn instruction_set(&mut self) {
        let (word, index_bits) = (self.word_type(), self.choices.range(1..=3));
        let immediate_bits = self.pick(&[4, 1, 7, 12, 57, 64]);
        let machine = Machine {
            registers: self.input(&Type::map(Type::bits(index_bits), word.clone())),
            counter: self.global("pc", &Type::bits(ADDRESS_BITS)),
            fields: [("rd", index_bits), ("rs", index_bits), ("imm", immediate_bits)]
                .map(|(name, bits)| (name.to_owned(), bits)),
            word,
        };
        let count = self.choices.range(2..=6);
        let share = (self.budget * 3 / 4).saturating_sub(self.size) / count as usize;
        let decoded: Vec<String> = (0..count).map(|_| self.instruction(&machine, share)).collect();
        self.definitions.push("define Halt = nothing\ndefine Run".to_owned());
        let bits = OPCODE_BITS + machine.fields.iter().map(|(_, bits)| bits).sum::<u32>();
        self.decoder(&machine, &decoded, bits);
        self.next(&machine, count, bits);
    }

    /// Defines one instruction, and gives the expression that makes it from the fields.
    fn instruction(&mut self, machine: &Machine, size: usize) -> String {
        let groups = self.pick(&[&[][..], &["Alu"], &["Alu", "Wide"], &["Control"]]);
        let name = self.fresh("I");
        let mut made = format!("{name}(rd, rs, imm)");
        let mut widths = machine.fields.clone().map(|(_, bits)| Type::bits(bits));
        if self.has(Feature::Polymorphism) && self.choices.coin() {
            let bits = machine.fields[2].1;
            self.widths = vec![WidthVariable::listed("N", [bits, bits + 8])];
            widths[2] = Type::Bits(Width::Variable(0));
            made = match self.choices.coin() {
                true => format!("{name}@{}(rd, rs, SignExtend(imm))", bits + 8),
                false => format!("{name}@{bits}(rd, rs, imm)"),
            };
        }
        self.cost = 0;
        let mut parameters = Vec::new();
        let body = self.scoped(|g| {
            for ((name, _), ty) in machine.fields.iter().zip(&widths) {
                g.bind(name, ty, false);
                parameters.push(format!("{name} :: {}", g.show(ty)));
            }
            g.meaning(machine, g.size + size)
        });
        let path: String = groups.iter().map(|group| format!("{group} > ")).collect();
        let head = format!("define {path}{name} ({}){}", parameters.join(", "), self.constraints());
        self.definitions.push(format!("{head} =\n{body}"));
        self.widths.clear();
        groups.iter().rev().fold(made, |inner, group| format!("{group}({inner})"))
    }

    fn meaning(
        &mut self,
        Machine { word, registers, counter, .. }: &Machine,
        size: usize,
    ) -> String {
        let ty = self.show(word);
        let mut statements = vec![format!("src = {registers}(rs)"), format!("ext = [imm] :: {ty}")];
        self.bind("ext", word, false);
        self.bind("src", word, false);
        self.repeats = 3;
        if self.size + 15 < size {
            statements.extend(self.statements(size - 15, 1));
        }
        self.depth = 2;
        statements.push(format!("{registers}(rd) <- {}", self.expression(word)));
        if self.choices.chance(1, 4) {
            statements.push(format!("when {} do {counter} <- [imm]", self.expression(&Type::Bool)));
        }
        self.repeats = 1;
        braces(&statements)
    }

    fn decoder(&mut self, machine: &Machine, decoded: &[String], bits: u32) {
        let has_hints = self.choices.coin();
        let field = |(name, bits): &(String, u32)| match has_hints {
            true => name.clone(),
            false => format!("{name}`{bits}"),
        };
        let fields = machine.fields.each_ref().map(field).join(" ");
        let arm = |(opcode, made)| format!("case '{opcode:03b} {fields}' => {made}\n");
        let arms: String = decoded.iter().enumerate().map(arm).collect();
        let body = indented(&format!("match opcode\n{}", indented(&(arms + "case _ => Halt"))));
        let mut text = format!("instruction Decode (opcode :: bits({bits})) =\n{body}");
        if has_hints {
            let hints =
                machine.fields.each_ref().map(|(name, bits)| format!("{name} :: bits({bits})"));
            let clear = self.pick(&["clear patterns", "clear pattern rd, rs, imm"]);
            text = format!("pattern {{ {} }}\n{text}\n{clear}", hints.join(", "));
        }
        self.definitions.push(text);
    }

    /// Loads a program, and has the run step through it.
    fn next(&mut self, Machine { counter, .. }: &Machine, count: u32, bits: u32) {
        self.prelude.push(format!("declare program :: bits({ADDRESS_BITS}) -> bits({bits})"));
        let length = self.choices.range(count..=count + 4);
        self.setup.push(format!("{counter} <- 0"));
        self.setup.push("program <- InitMap(~0)".to_owned());
        for address in 0..length {
            let operands = self.binary_digits(bits - OPCODE_BITS);
            self.setup.push(format!("program({address}) <- '{:03b}{operands}'", address % count));
            self.count_node();
        }
        let fetch = format!("i = Decode(program({counter}))");
        let body = braces(&[fetch, format!("{counter} <- {counter} + 1"), "Run(i)".to_owned()]);
        self.definitions.push(format!("unit Next =\n{body}"));
        self.options.step = Some("Next".to_owned());
        self.options.steps = Some(u64::from(length) + self.choices.range(0..=8));
        self.options.until = self.choices.coin().then(|| format!("{counter} == {length}"));
        self.options.trace = self.choices.chance(1, 3);
    }
}

//! Writes a cone in the AIGER format, with its roots as the outputs.

use super::aig::Literal;
use super::cone::Cone;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Ascii,
    Binary,
}

/// What a file says besides its gates. A list of names may be empty.
#[derive(Clone, Debug, Default)]
pub struct Legend {
    pub inputs: Vec<String>,
    pub outputs: Vec<String>,
    pub comment: String,
}

impl Cone {
    /// Every latch starts from 0, so any reader of the format will do.
    pub fn to_aiger(&self, encoding: Encoding, legend: &Legend) -> Vec<u8> {
        let (inputs, latches) = (self.inputs().len(), self.latches());
        let is_ascii = encoding == Encoding::Ascii;
        let code = |gate: usize| Literal::of_gate(gate).0;
        let mut text = format!(
            "{} {} {inputs} {latches} {} {}\n",
            if is_ascii { "aag" } else { "aig" },
            self.size(),
            self.roots.len(),
            self.conjunctions.len(),
        );
        if is_ascii {
            text.extend((1..=inputs).map(|gate| format!("{}\n", code(gate))));
        }
        for (gate, Literal(next)) in (1 + inputs..).zip(&self.next) {
            let own = if is_ascii { format!("{} ", code(gate)) } else { String::new() };
            text += &format!("{own}{next}\n");
        }
        text.extend(self.roots.iter().map(|Literal(root)| format!("{root}\n")));

        let mut bytes = text.into_bytes();
        for (gate, &[Literal(a), Literal(b)]) in (1 + inputs + latches..).zip(&self.conjunctions) {
            let (own, a, b) = (code(gate), a.max(b), a.min(b));
            match encoding {
                Encoding::Ascii => bytes.extend(format!("{own} {a} {b}\n").bytes()),
                Encoding::Binary => [own - a, a - b].into_iter().for_each(|n| pack(n, &mut bytes)),
            }
        }
        for (kind, names) in [('i', &legend.inputs), ('o', &legend.outputs)] {
            for (position, name) in names.iter().enumerate() {
                bytes.extend(format!("{kind}{position} {}\n", name.replace('\n', " ")).bytes());
            }
        }
        if !legend.comment.is_empty() {
            bytes.extend(format!("c\n{}\n", legend.comment).bytes());
        }
        bytes
    }
}

/// Seven bits to a byte, the lowest first. The top bit says that more follow.
fn pack(mut number: u32, bytes: &mut Vec<u8>) {
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
}

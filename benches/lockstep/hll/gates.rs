//! Combinational circuits of and-gates: one from an AIGER file, and a multiplier of any size.

use super::streams::{Expr, Sources, Streams, Type};

/// As in AIGER: twice a variable, plus one if it is negated. Variable 0 is false.
type Literal = usize;

/// How many gates feed a memory of their parity.
const PROBES: usize = 64;

struct Gate {
    result: Literal,
    operands: [Literal; 2],
}

/// Each gate comes after its operands.
pub struct Gates {
    inputs: Vec<Literal>,
    gates: Vec<Gate>,
    outputs: Vec<Literal>,
}

impl Gates {
    /// Reads the ASCII form.
    pub fn from_aiger(text: &str) -> Gates {
        let words = text.split_whitespace().skip(1);
        let mut numbers = words.map(|word| word.parse().expect("AIGER has a number here"));
        let mut next = || -> usize { numbers.next().expect("the file is whole") };
        let [_, inputs, latches, outputs, gates] = [(); 5].map(|()| next());
        assert_eq!(latches, 0, "the circuit is combinational");
        let [inputs, outputs] = [inputs, outputs].map(|count| (0..count).map(|_| next()).collect());
        let gates = (0..gates).map(|_| Gate { result: next(), operands: [next(), next()] });
        Gates { inputs, outputs, gates: gates.collect() }
    }

    /// An array multiplier of about this many gates.
    pub fn multiplier(gates: usize) -> Gates {
        const GATES_PER_CELL: usize = 8;
        let bits = (gates / GATES_PER_CELL).isqrt();
        let inputs: Vec<Literal> = (1..=2 * bits).map(|variable| 2 * variable).collect();
        let mut circuit = Gates { inputs: inputs.clone(), gates: Vec::new(), outputs: Vec::new() };
        let mut product = vec![0; 2 * bits];
        for (row, &a) in inputs[..bits].iter().enumerate() {
            let mut carry = 0;
            for (sum, &b) in product[row..].iter_mut().zip(&inputs[bits..]) {
                let term = circuit.and(a, b);
                let [half, first] = circuit.half_adder(*sum, term);
                let [whole, second] = circuit.half_adder(half, carry);
                (*sum, carry) = (whole, circuit.and(first ^ 1, second ^ 1) ^ 1);
            }
            product[row + bits] = carry;
        }
        Gates { outputs: product, ..circuit }
    }

    fn and(&mut self, a: Literal, b: Literal) -> Literal {
        let result = 2 * (1 + self.inputs.len() + self.gates.len());
        self.gates.push(Gate { result, operands: [a, b] });
        result
    }

    /// The sum and the carry.
    fn half_adder(&mut self, a: Literal, b: Literal) -> [Literal; 2] {
        let (both, neither) = (self.and(a, b), self.and(a ^ 1, b ^ 1));
        [self.and(both ^ 1, neither ^ 1), both]
    }

    pub fn count(&self) -> usize {
        self.gates.len()
    }

    /// Besides the circuit's outputs, the model shows the parity over time of gates from all over
    /// it. So the last step depends on every earlier one, even if the outputs never change.
    pub fn sources(&self) -> Sources {
        let mut model = Streams::default();
        self.inputs.iter().for_each(|&input| model.input(&wire(input), Type::Bool));
        for &Gate { result, operands: [a, b] } in &self.gates {
            model.define(&wire(result), Type::Bool, wire(a) & wire(b));
        }
        self.outputs.iter().for_each(|&output| model.output(wire(output)));
        for probed in self.gates.iter().rev().step_by(self.gates.len() / PROBES) {
            let parity = Expr::atom(format!("parity{}", probed.result / 2));
            model.memory(&parity, Type::Bool, parity.clone() ^ wire(probed.result));
            model.output(parity);
        }
        model.sources()
    }
}

fn wire(literal: Literal) -> Expr {
    match literal {
        0 | 1 => Expr::atom(literal == 1),
        _ if literal % 2 == 1 => !wire(literal - 1),
        _ => Expr::atom(format!("n{}", literal / 2)),
    }
}

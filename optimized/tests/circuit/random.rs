//! Random circuits, run for some steps in machine code and term by term.

use lockstep_optimized::PassCounts;
use lockstep_optimized::circuit::{Binary, Block, Builder, Interval, Machine, Register};
use quickcheck::{Arbitrary, Gen, QuickCheck};
use rug::Integer;

use crate::terms::{OPERATORS, Term};

const WIDTHS: [u32; 14] = [0, 1, 2, 3, 8, 31, 32, 62, 63, 64, 65, 127, 128, 129];
const BLOCKS: usize = 2;

#[derive(Clone, Debug)]
struct Cell {
    /// `None` for a register without bounds.
    ends: Option<(Integer, Integer)>,
    /// `None` for an input.
    initial: Option<Integer>,
    /// The term that each block assigns.
    next: [Option<usize>; BLOCKS],
}

#[derive(Clone, Debug)]
struct Step {
    block: usize,
    /// For each cell, what the host writes if it is an input.
    inputs: Vec<Integer>,
}

#[derive(Clone, Debug)]
struct Trial {
    max_bits: u32,
    cells: Vec<Cell>,
    terms: Vec<Term>,
    outputs: Vec<usize>,
    steps: Vec<Step>,
}

fn below(g: &mut Gen, bound: usize) -> usize {
    *g.choose(&(0..bound).collect::<Vec<_>>()).unwrap()
}

fn edge_value(g: &mut Gen) -> Integer {
    let near = match below(g, 40) {
        0 => Integer::from(1) << 4096,
        1..20 => Integer::from(1) << *g.choose(&WIDTHS).unwrap(),
        _ => below(g, 3).into(),
    };
    (if below(g, 3) == 0 { -near } else { near }) + below(g, 3) - 1
}

impl Cell {
    fn nearest(&self, value: Integer) -> Integer {
        self.ends.iter().fold(value, |value, (low, high)| value.clamp(low, high))
    }

    fn random(g: &mut Gen, terms: usize) -> Self {
        let [a, b] = [(); 2].map(|()| edge_value(g).clamp(&-widest(), &widest()));
        let ends = match below(g, 8) {
            0 => None,
            1 | 2 => Some((0.into(), 1.into())),
            3 => Some((i64::MIN.into(), i64::MAX.into())),
            _ => Some((a.clone().min(b.clone()), a.max(b))),
        };
        let mut cell = Cell { ends, initial: None, next: [None; BLOCKS] };
        if below(g, 2) == 0 {
            cell.initial = Some(cell.nearest(edge_value(g)));
            cell.next = [(); BLOCKS].map(|()| (below(g, 4) > 0).then(|| below(g, terms)));
        }
        cell
    }
}

/// Ends beyond this would be loosened, and a register would then not be clamped to them.
fn widest() -> Integer {
    Integer::from(1) << 4095
}

fn random_term(g: &mut Gen, earlier: usize) -> Term {
    let operand = |g: &mut Gen| match below(g, 3) {
        0 => below(g, earlier),
        _ => earlier - 1 - below(g, earlier.min(5)),
    };
    let [a, b, c] = [(); 3].map(|()| operand(g));
    match below(g, 20) {
        0..3 => Term::Constant(edge_value(g)),
        3 => Term::Exceeds(*g.choose(&[Binary::Mul, Binary::Pow, Binary::Shl]).unwrap(), a, b),
        4 => Term::Abs(a),
        5 | 6 => {
            Term::Wrap { value: a, bits: *g.choose(&WIDTHS).unwrap(), signed: below(g, 2) == 0 }
        }
        7 | 8 => Term::Mux { condition: a, then: b, otherwise: c },
        9 => Term::Select { index: a, entries: (0..=below(g, 5)).map(|_| operand(g)).collect() },
        _ => Term::Binary(*g.choose(&OPERATORS).unwrap(), a, b),
    }
}

impl Arbitrary for Trial {
    fn arbitrary(g: &mut Gen) -> Self {
        let cells = 2 + below(g, 8);
        let size = cells + if below(g, 100) == 0 { 3000 } else { below(g, 60) };
        let mut terms: Vec<Term> = (0..cells).map(Term::Read).collect();
        while terms.len() < size {
            let term = match below(g, 5) {
                0 => Term::Read(below(g, cells)),
                _ => random_term(g, terms.len()),
            };
            terms.push(term);
        }
        let cells: Vec<Cell> = (0..cells).map(|_| Cell::random(g, size)).collect();
        let step = |g: &mut Gen| Step {
            block: below(g, BLOCKS),
            inputs: cells.iter().map(|cell| cell.nearest(edge_value(g))).collect(),
        };
        Trial {
            max_bits: *g.choose(&[5, 64, 128, 300, 300, 5000]).unwrap(),
            outputs: (0..size).filter(|_| below(g, 3) == 0).collect(),
            steps: (0..12).map(|_| step(g)).collect(),
            cells,
            terms,
        }
    }
}

struct Compiled {
    machine: Machine,
    registers: Vec<Register>,
    blocks: [Block; BLOCKS],
    /// For each block, the register of each output.
    outputs: [Vec<Register>; BLOCKS],
    /// What the builder said of each term.
    intervals: Vec<Interval>,
    /// What is known in the end of each register that is live.
    reachable: Vec<Option<Interval>>,
}

fn compile(trial: &Trial) -> Compiled {
    let mut builder = Builder::new(trial.max_bits.into());
    let declare = |cell: &Cell| {
        let interval = cell.ends.as_ref().map_or(Interval::all(), |(a, b)| Interval::new(a, b));
        match &cell.initial {
            Some(initial) => builder.register(interval, initial),
            None => builder.input(interval),
        }
    };
    let registers: Vec<Register> = trial.cells.iter().map(declare).collect();
    let mut nodes = Vec::new();
    for term in &trial.terms {
        nodes.push(term.build(&mut builder, &nodes, &registers));
    }
    let blocks = [(); BLOCKS].map(|()| builder.block());
    for (cell, &register) in trial.cells.iter().zip(&registers) {
        for (block, term) in blocks.into_iter().zip(cell.next) {
            if let Some(term) = term {
                builder.assign(block, register, nodes[term]);
            }
        }
    }
    let outputs = blocks.map(|block| {
        trial.outputs.iter().map(|&term| builder.output(block, nodes[term])).collect()
    });
    let intervals = nodes.iter().map(|&node| builder.interval(node).clone()).collect();
    let counts = &mut PassCounts::default();
    let circuit = builder.finish(counts);
    let reachable =
        |&it: &Register| circuit.is_live(it).then(|| circuit.register_interval(it).clone());
    let reachable = registers.iter().map(reachable).collect();
    Compiled {
        machine: Machine::new(&circuit, counts),
        registers,
        blocks,
        outputs,
        intervals,
        reachable,
    }
}

fn agrees_and_stays_within_intervals(trial: Trial) {
    let mut compiled = compile(&trial);
    let mut state: Vec<Integer> =
        trial.cells.iter().map(|cell| cell.initial.clone().unwrap_or_default()).collect();
    for step in &trial.steps {
        for (index, cell) in trial.cells.iter().enumerate() {
            if cell.initial.is_none() {
                state[index].clone_from(&step.inputs[index]);
                compiled.machine.set(compiled.registers[index], &state[index]);
            }
            let reachable = compiled.reachable[index].as_ref();
            assert!(reachable.is_none_or(|it| it.contains(&state[index])), "register {index}");
        }
        let mut values = Vec::new();
        for (term, interval) in trial.terms.iter().zip(&compiled.intervals) {
            let value = term.evaluate(&values, &state, trial.max_bits);
            assert!(interval.contains(&value), "{term:?} is {value}, outside {interval:?}");
            values.push(value);
        }
        compiled.machine.run(compiled.blocks[step.block]);
        for (&term, &output) in trial.outputs.iter().zip(&compiled.outputs[step.block]) {
            assert_eq!(compiled.machine.get(output), values[term], "term {term}");
        }
        for (cell, value) in trial.cells.iter().zip(&mut state) {
            if let Some(term) = cell.next[step.block] {
                *value = cell.nearest(values[term].clone());
            }
        }
    }
}

/// `QUICKCHECK_TESTS` asks for more trials than this runs by default.
#[test]
fn machine_code_agrees_with_plain_evaluation() {
    let trials = std::env::var("QUICKCHECK_TESTS").map_or(1500, |trials| trials.parse().unwrap());
    QuickCheck::new()
        .rng(Gen::from_size_and_seed(100, 1))
        .tests(trials)
        .max_tests(trials)
        .quickcheck(agrees_and_stays_within_intervals as fn(Trial));
}

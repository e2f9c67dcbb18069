//! Each operator, bit-blasted, against plain evaluation on every operand of small intervals.

use std::time::{Duration, Instant};

use lockstep_optimized::PassCounts;
use lockstep_optimized::circuit::blast::{Aig, Allowance, Cone, Literal, Word, blast};
use lockstep_optimized::circuit::{Builder, Interval, Register};
use rug::Integer;

use crate::terms::{OPERATORS, Term};

const MAX_BITS: u32 = 1000;
/// Both signs, one sign, ends that are no powers of two, and upper bits that are all alike.
const RANGES: [(i32, i32); 7] = [(-8, 7), (0, 1), (-1, 0), (0, 6), (-5, -2), (12, 14), (3, 3)];

pub fn allowance() -> Allowance {
    Allowance { gates: 1 << 22, deadline: Instant::now() + Duration::from_secs(600) }
}

fn terms() -> Vec<Term> {
    let mut terms = vec![Term::Read(0), Term::Read(1), Term::Abs(0)];
    terms.extend(OPERATORS.map(|op| Term::Binary(op, 0, 1)));
    for (bits, signed) in (0..5).flat_map(|bits| [(bits, false), (bits, true)]) {
        terms.push(Term::Wrap { value: 0, bits, signed });
    }
    terms.push(Term::Mux { condition: 0, then: 1, otherwise: 3 });
    terms.extend((1..8).map(|count| Term::Select { index: 0, entries: (1..=count).collect() }));
    terms
}

#[test]
fn gates_compute_what_each_operator_means() {
    let terms = terms();
    for ranges in RANGES.into_iter().flat_map(|a| RANGES.map(|b| [a, b])) {
        let mut builder = Builder::without_rewrites(MAX_BITS.into());
        let inputs = ranges.map(|(low, high)| builder.input(Interval::new(low, high)));
        let (block, mut nodes) = (builder.block(), Vec::new());
        for term in &terms {
            nodes.push(term.build(&mut builder, &nodes, &inputs));
        }
        let outputs: Vec<_> = nodes.iter().map(|&node| builder.output(block, node)).collect();
        let circuit = builder.finish(&mut PassCounts::default());

        let mut aig = Aig::default();
        let words =
            ranges.map(|(low, high)| Word::between(&low.into(), &high.into(), |_| aig.input()));
        let mut input = |_: &mut Aig, register: Register| words[register.index()].clone();
        let results = blast(&circuit, block, &outputs, &mut input, &mut aig, allowance()).unwrap();

        let [a, b] = ranges.map(|(low, high)| low..=high);
        for state in a.flat_map(|a| b.clone().map(move |b| [a, b].map(Integer::from))) {
            let mut values = Vec::new();
            for term in &terms {
                values.push(term.evaluate(&values, &state, MAX_BITS));
            }
            let found = evaluate(&aig, &words, &state, &results);
            for ((term, value), found) in terms.iter().zip(values).zip(found) {
                assert_eq!(found, value, "{term:?} of {state:?} within {ranges:?}");
            }
        }
    }
}

fn evaluate(aig: &Aig, inputs: &[Word], values: &[Integer], results: &[Word]) -> Vec<Integer> {
    let roots: Vec<_> = results.iter().flat_map(Word::bits).copied().collect();
    let cone = Cone::of(aig, &roots);
    let truth = |input: &Literal| {
        let position = |word: &Word| word.bits().iter().position(|bit| bit == input);
        inputs
            .iter()
            .zip(values)
            .any(|(word, n)| position(word).is_some_and(|at| n.get_bit(at as u32)))
    };
    let frames = [cone.inputs().iter().map(truth).collect()];
    let mut truths = cone.simulate(&frames).flatten();
    results.iter().map(|word| word.value(|_| truths.next().unwrap())).collect()
}

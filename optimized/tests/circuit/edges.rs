//! Every operator on the edge values of each machine representation, as variables and as constants.

use lockstep_optimized::PassCounts;
use lockstep_optimized::circuit::{Builder, Interval, Machine};
use rug::Integer;

use crate::terms::{OPERATORS, Term};

const MAX_BITS: u32 = 400;

fn edge_values() -> Vec<Integer> {
    let powers = [1, 3, 6, 32, 63, 64, 127].map(|bits: u32| Integer::from(1) << bits);
    let near = powers.iter().flat_map(|power| [-2, -1, 0, 1].map(|step| power.clone() + step));
    near.flat_map(|value: Integer| [-value.clone(), value]).collect()
}

/// Runs `terms`, whose first two read the inputs, on all the edge values that those can have.
fn check(intervals: [&Interval; 2], terms: &[Term]) {
    let mut builder = Builder::new(MAX_BITS.into());
    let inputs = intervals.map(|interval| builder.input(interval.clone()));
    let mut nodes = Vec::new();
    for term in terms {
        nodes.push(term.build(&mut builder, &nodes, &inputs));
    }
    let block = builder.block();
    let outputs: Vec<_> = nodes.iter().map(|&node| builder.output(block, node)).collect();
    let counts = &mut PassCounts::default();
    let mut machine = Machine::new(&builder.finish(counts), counts);
    let [left, right] = intervals.map(|interval| {
        edge_values().into_iter().filter(|value| interval.contains(value)).collect::<Vec<_>>()
    });
    for state in left.iter().flat_map(|a| right.iter().map(|b| [a.clone(), b.clone()])) {
        inputs.iter().zip(&state).for_each(|(&input, value)| machine.set(input, value));
        machine.run(block);
        let mut values = Vec::new();
        for (term, &output) in terms.iter().zip(&outputs) {
            let value = term.evaluate(&values, &state, MAX_BITS);
            assert_eq!(machine.get(output), value, "{term:?} on {state:?} within {intervals:?}");
            values.push(value);
        }
    }
}

fn intervals() -> Vec<Interval> {
    let words = [1, 3, 6, 32, 63, 64, 128].map(|bits| [false, true].map(|signed| (bits, signed)));
    let words = words.into_iter().flatten().map(|(bits, signed)| Interval::of_width(bits, signed));
    words.chain([Interval::new(1, i64::MAX), Interval::new(i64::MIN, -2)]).collect()
}

#[test]
fn two_variables() {
    let mut terms = vec![Term::Read(0), Term::Read(1), Term::Abs(0)];
    terms.extend(OPERATORS.map(|op| Term::Binary(op, 0, 1)));
    for bits in [1, 63, 64, 65, 127] {
        terms.extend([false, true].map(|signed| Term::Wrap { value: 0, bits, signed }));
    }
    for left in &intervals() {
        intervals().iter().for_each(|right| check([left, right], &terms));
    }
}

#[test]
fn a_variable_and_a_constant() {
    let mut terms = vec![Term::Read(0), Term::Read(1)];
    for value in edge_values() {
        let constant = terms.len();
        terms.push(Term::Constant(value));
        terms.extend(OPERATORS.map(|op| Term::Binary(op, 0, constant)));
        terms.extend(OPERATORS.map(|op| Term::Binary(op, constant, 0)));
    }
    intervals().iter().for_each(|interval| check([interval, &Interval::new(0, 0)], &terms));
}

//! Each pass does its job, and large or huge things cost what they should.

use lockstep_optimized::PassCounts;
use lockstep_optimized::circuit::{Binary, Builder, Interval, Machine, Node};
use rug::Integer;

fn input(builder: &mut Builder, interval: Interval) -> Node {
    let register = builder.input(interval);
    builder.read(register)
}

#[test]
fn equal_terms_are_one_node() {
    let mut builder = Builder::new(64);
    let [a, b] = [(); 2].map(|()| input(&mut builder, Interval::all()));
    assert_eq!(builder.add(a, b), builder.add(b, a));
}

#[test]
fn intervals_decide_a_comparison() {
    let mut builder = Builder::new(64);
    let byte = input(&mut builder, Interval::of_width(8, false));
    let (square, bound) = (builder.mul(byte, byte), builder.constant(65_026));
    assert_eq!(builder.lt(square, bound), Node::TRUE);
    assert_eq!(builder.exceeds(Binary::Mul, byte, byte), Node::FALSE);
}

#[test]
fn a_counter_without_a_type_gets_its_bounds() {
    let mut builder = Builder::new(64);
    let (block, counter) = (builder.block(), builder.register(Interval::all(), 0));
    let (count, nine) = (builder.read(counter), builder.constant(9));
    let (is_low, next) = (builder.lt(count, nine), builder.add(count, Node::TRUE));
    let next = builder.mux(is_low, next, Node::FALSE);
    builder.assign(block, counter, next);
    builder.observe(counter);
    let circuit = builder.finish(&mut PassCounts::default());
    assert_eq!(*circuit.register_interval(counter), Interval::new(0, 9));
}

#[test]
fn a_loop_of_registers_that_nothing_observes_is_dead() {
    let mut builder = Builder::new(64);
    let (block, toggle) = (builder.block(), builder.register(Interval::boolean(), 0));
    let (old, flip) = (builder.read(toggle), input(&mut builder, Interval::boolean()));
    let new = builder.xor(old, flip);
    builder.assign(block, toggle, new);
    let output = builder.output(block, flip);
    let circuit = builder.finish(&mut PassCounts::default());
    assert!(circuit.is_live(output) && !circuit.is_live(toggle));
    assert_eq!(circuit.assignments(block).len(), 1);
}

#[test]
fn a_tower_of_powers_is_flagged_and_never_computed() {
    let counts = &mut PassCounts::default();
    let mut builder = Builder::new(1 << 20);
    let (block, base) = (builder.block(), builder.input(Interval::of_width(64, false)));
    let x = builder.read(base);
    let power = builder.pow(x, x);
    let (tower, flag) = (builder.pow(power, power), builder.exceeds(Binary::Pow, power, power));
    let [tower, flag] = [tower, flag].map(|node| builder.output(block, node));
    let mut machine = Machine::new(&builder.finish(counts), counts);
    for (x, expected) in [(2, (Some(256), false)), (1000, (Some(0), true))] {
        machine.set_word(base, x);
        machine.run(block);
        assert_eq!((machine.word(tower), machine.truth(flag)), expected);
    }
}

#[test]
fn gates_and_swapped_registers_are_right_in_every_polarity() {
    for choice in 0..3 << 4 {
        let op = [Binary::And, Binary::Or, Binary::Xor][choice >> 4];
        let [first, second, x, y] = [0, 1, 2, 3].map(|bit| choice >> bit & 1 == 1);
        let counts = &mut PassCounts::default();
        let mut builder = Builder::new(256);
        let block = builder.block();
        let registers = [(); 2].map(|()| builder.input(Interval::boolean()));
        let [a, b] = [(0, first), (1, second)].map(|(position, negated)| {
            let (read, flip) = (builder.read(registers[position]), builder.boolean(negated));
            builder.observe(registers[position]);
            builder.xor(read, flip)
        });
        builder.assign(block, registers[0], b);
        builder.assign(block, registers[1], a);
        let (gate, wide) = (builder.binary(op, a, b), builder.constant(Integer::from(1) << 200));
        let (chosen, by_call) = (builder.mux(gate, a, b), builder.add(gate, wide));
        let outputs = [gate, chosen, by_call].map(|node| builder.output(block, node));
        let mut machine = Machine::new(&builder.finish(counts), counts);
        machine.set_words(registers.into_iter().zip([x, y].map(i64::from)));
        machine.run(block);
        let (a, b) = (x != first, y != second);
        let gate = [a && b, a || b, a != b][choice >> 4];
        let odd = |register| machine.get(register).is_odd();
        assert_eq!(outputs.map(odd), [gate, if gate { a } else { b }, gate], "{choice}");
        assert_eq!(registers.map(odd), [b, a], "{choice}");
        assert_eq!(counts.get("circuit/polarity"), u64::from(first) + u64::from(second));
    }
}

#[test]
fn a_long_chain_needs_no_stack() {
    const LENGTH: i64 = 100_000;
    let counts = &mut PassCounts::default();
    let mut builder = Builder::new(64);
    let (block, step) = (builder.block(), builder.input(Interval::new(0, 3)));
    let x = builder.read(step);
    let sum = (0..LENGTH).fold(Node::FALSE, |sum, _| builder.add(sum, x));
    let output = builder.output(block, sum);
    let mut machine = Machine::new(&builder.finish(counts), counts);
    machine.set_word(step, 3);
    machine.run(block);
    assert_eq!(machine.word(output), Some(3 * LENGTH));
    assert!(counts.get("circuit/split") > 100);
}

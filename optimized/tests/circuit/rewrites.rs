//! Proves each rule of `circuit/rewrite` at small widths, with the prover.
//!
//! A rule is two terms in prefix notation. The builder must make one node of them, which shows that
//! it applies the rule. A builder without rewrites keeps them apart, and the prover must show that
//! they never differ.

use std::assert_matches;

use lockstep_optimized::PassCounts;
use lockstep_optimized::circuit::blast::{Aig, Literal, Word, blast};
use lockstep_optimized::circuit::{Binary, Builder, Interval, Node, Register};
use lockstep_optimized::prove::{Aim, Goal, Verdict, decide};

use crate::blasting::allowance;

const MAX_BITS: u64 = 1000;

/// A side condition is the interval of a variable.
const VARIABLES: [(&str, i32, i32); 9] = [
    ("x", -16, 15),
    ("y", -16, 15),
    ("z", -16, 15),
    ("n", 0, 15),
    ("m", 0, 15),
    ("above", 16, 31),
    ("nonpositive", -7, 0),
    ("c", 0, 1),
    ("d", 0, 1),
];
/// A rule with `k` or `j` is proved for each of these. `|k|` and `2^|k|` follow `k`.
const CONSTANTS: std::ops::RangeInclusive<i32> = -4..=4;

const RULES: &[&str] = &[
    "+ x 0 => x",
    "xor x 0 => x",
    "or x 0 => x",
    "and x x => x",
    "or x x => x",
    "min x x => x",
    "max x x => x",
    "- x x => 0",
    "xor x x => 0",
    "< x x => 0",
    "= x x => 1",
    "+ + x k j => + x + k j",
    "xor xor x k j => xor x xor k j",
    "- x k => + x - 0 k",
    "- + x y y => x",
    "- + x y x => y",
    "* x 1 => x",
    "^ x 1 => x",
    "<< x 0 => x",
    "^ x 0 => 1",
    "^ x 2 => * x x",
    "^ x 3 => * * x x x",
    "^ x 4 => * * x x * x x",
    "^ x 5 => * * * x x * x x x",
    "^ 2 n => << 1 n",
    "/ x 1 => x",
    "/> x 1 => x",
    "/< x 1 => x",
    ">> x nonpositive => x",
    "/> x 2^|k| => >> x |k|",
    "/ n 2^|k| => >> n |k|",
    "/> n m => / n m",
    "% n above => n",
    "% n 1 => unsigned 0 n",
    "% n 4 => unsigned 2 n",
    "% n 8 => unsigned 3 n",
    "and n 15 => n",
    "and n -17 => n",
    "and x -1 => x",
    "and c not c => 0",
    "or c not c => 1",
    "and x or x y => x",
    "or x and x y => x",
    "and x and x y => and x y",
    "or x or x y => or x y",
    "min n above => n",
    "min above n => n",
    "max n above => above",
    "max above n => above",
    "abs n => n",
    "unsigned 4 n => n",
    "signed 5 x => x",
    "unsigned 2 unsigned 3 x => unsigned 2 x",
    "unsigned 3 signed 3 x => unsigned 3 x",
    "signed 3 unsigned 3 x => signed 3 x",
    "signed 2 signed 4 x => signed 2 x",
    "= c d => xor not c d",
    "< c d => and not c d",
    "= mux c k j 2 => mux c = k 2 = j 2",
    "< mux c k j 2 => mux c < k 2 < j 2",
    "mux 1 x y => x",
    "mux 0 x y => y",
    "mux not c x y => mux c y x",
    "mux c x x => x",
    "mux c c x => mux c 1 x",
    "mux c x c => mux c x 0",
    "mux c mux c x y z => mux c x z",
    "mux c x mux c y z => mux c x z",
    "mux c 1 d => or c d",
    "mux c d 0 => and c d",
    "mux c d 1 => or not c d",
    "mux c 0 d => and not c d",
    "lookup 3 1 x y z => y",
    "lookup 2 c x y => mux c y x",
];

struct Reader<'a> {
    builder: Builder,
    variables: [Node; VARIABLES.len()],
    constants: [i32; 2],
    words: std::str::SplitWhitespace<'a>,
}

impl Reader<'_> {
    fn count(&mut self) -> u32 {
        self.words.next().unwrap().parse().unwrap()
    }

    fn term(&mut self) -> Node {
        let (word, [k, j]) = (self.words.next().unwrap(), self.constants);
        if let Some(position) = VARIABLES.iter().position(|(name, ..)| *name == word) {
            return self.variables[position];
        } else if let Some(op) = operator(word) {
            let [a, b] = [(); 2].map(|()| self.term());
            return self.builder.binary(op, a, b);
        }
        match word {
            "k" => self.builder.constant(k),
            "j" => self.builder.constant(j),
            "|k|" => self.builder.constant(k.abs()),
            "2^|k|" => self.builder.constant(1 << k.abs()),
            "not" | "abs" => {
                let operand = self.term();
                if word == "not" { self.builder.not(operand) } else { self.builder.abs(operand) }
            }
            "signed" | "unsigned" => {
                let (bits, value) = (self.count(), self.term());
                self.builder.wrap(value, bits, word == "signed")
            }
            "mux" => {
                let [condition, then, otherwise] = [(); 3].map(|()| self.term());
                self.builder.mux(condition, then, otherwise)
            }
            "lookup" => {
                let (count, index) = (self.count(), self.term());
                let entries: Vec<Node> = (0..count).map(|_| self.term()).collect();
                self.builder.select(index, &entries)
            }
            number => self.builder.constant(number.parse::<i32>().unwrap()),
        }
    }
}

fn operator(word: &str) -> Option<Binary> {
    let symbols = "+ - * / /> /< % ^ << >> and or xor min max = <".split(' ');
    symbols.zip(crate::terms::OPERATORS).find(|(symbol, _)| *symbol == word).map(|(_, op)| op)
}

fn sides(mut builder: Builder, rule: &str, constants: [i32; 2]) -> (Builder, [Node; 2]) {
    let variables = VARIABLES.map(|(_, low, high)| {
        let input = builder.input(Interval::new(low, high));
        builder.read(input)
    });
    let mut reader = Reader { builder, variables, constants, words: rule.split_whitespace() };
    let left = reader.term();
    assert_eq!(reader.words.next(), Some("=>"), "{rule}");
    let right = reader.term();
    assert_eq!(reader.words.next(), None, "{rule}");
    (reader.builder, [left, right])
}

fn verdict(rule: &str, constants: [i32; 2]) -> Verdict {
    let (mut builder, sides) = sides(Builder::without_rewrites(MAX_BITS), rule, constants);
    let block = builder.block();
    let outputs = sides.map(|side| builder.output(block, side));
    let circuit = builder.finish(&mut PassCounts::default());
    let mut input = |aig: &mut Aig, register: Register| {
        let (_, low, high) = VARIABLES[register.index()];
        let (low, high) = (low.into(), high.into());
        let word = Word::between(&low, &high, |_| aig.input());
        let is_inside = aig.within(&word, &low, &high);
        aig.choose(is_inside, &word, &Word::constant(&low))
    };
    let mut aig = Aig::default();
    let words = blast(&circuit, block, &outputs, &mut input, &mut aig, allowance()).unwrap();
    let aim = Aim::Never { bad: !aig.equal(&words[0], &words[1]), held: Literal::TRUE };
    decide(&[Goal { aig: &aig, aim, frames: 1, follows_from: None }], allowance(), None).remove(0)
}

#[test]
fn each_rewrite_is_applied_and_is_proved() {
    for rule in RULES {
        let values = |name| if rule.contains(name) { CONSTANTS } else { 0..=0 };
        for constants in values('k').flat_map(|k| values('j').map(move |j| [k, j])) {
            let (_, [left, right]) = sides(Builder::new(MAX_BITS), rule, constants);
            assert_eq!(left, right, "{rule} is not applied at {constants:?}");
            let verdict = verdict(rule, constants);
            assert_matches!(verdict, Verdict::Proved(_), "{rule} at {constants:?}");
        }
    }
}

#[test]
fn a_rewrite_without_its_side_condition_is_refuted() {
    let wrong = [
        "/ x 2 => >> x 1",
        "/> x m => / x m",
        "% x 4 => unsigned 2 x",
        "% n m => n",
        "^ 2 x => << 1 x",
        ">> x n => x",
        "and x 15 => x",
        "abs x => x",
        "unsigned 3 unsigned 2 x => unsigned 3 x",
        "mux c 1 n => or c n",
    ];
    for rule in wrong {
        assert_matches!(verdict(rule, [0, 0]), Verdict::Falsified(_), "{rule}");
    }
}

//! The laws of division (§A.3 to §A.5). A quotient and remainder that obey them are the only ones.

use lockstep_harness::Choices;
use lockstep_syntax::{FailureKind, Stop};
use rug::Integer;

use super::{on_each_engine, require};
use crate::seeded;

const PAIRS: usize = 100;

/// Whose sign a remainder has, if it is not zero.
#[derive(Clone, Copy)]
enum Sign {
    OfDividend,
    OfDivisor,
}

/// How the operands of a division are read.
#[derive(Clone, Copy)]
enum Numbers {
    Natural,
    Integer,
    Unsigned(u32),
    Signed(u32),
}

impl Numbers {
    fn ty(self) -> String {
        match self {
            Numbers::Natural => "nat".to_owned(),
            Numbers::Integer => "int".to_owned(),
            Numbers::Unsigned(width) | Numbers::Signed(width) => format!("bits({width})"),
        }
    }

    fn operand(self, choices: &mut Choices) -> Integer {
        let bits = match self {
            Numbers::Unsigned(width) | Numbers::Signed(width) => width,
            _ => *choices.pick(&[3, 33, 65, 130]),
        };
        let high = (Integer::from(1) << bits) - 1u8;
        let low = if matches!(self, Numbers::Integer) { -high.clone() } else { Integer::ZERO };
        choices.integer(&low, &high)
    }

    fn value(self, number: &Integer) -> Integer {
        match self {
            Numbers::Signed(width) => number.clone().keep_signed_bits(width),
            _ => number.clone(),
        }
    }
}

fn obeys_the_law(
    bytes: &[u8],
    numbers: Numbers,
    [quotient, remainder]: [&str; 2],
    sign: Sign,
) -> Result<(), String> {
    let ty = numbers.ty();
    let text = format!("{ty} * {ty} divide (i::{ty}, j::{ty}) = (i {quotient} j, i {remainder} j)");
    on_each_engine(&text, |subject| {
        let choices = &mut Choices::new(bytes);
        (0..PAIRS).try_for_each(|_| {
            let (i, j) = (numbers.operand(choices), numbers.operand(choices));
            let result = subject.numbers("divide", &[&i, &j]);
            let holds = match &result {
                Ok([q, r]) => {
                    let [i, j, q, r] = [&i, &j, q, r].map(|number| numbers.value(number));
                    let signed_as = if matches!(sign, Sign::OfDividend) { &i } else { &j };
                    let multiple = Integer::from(&i - &r);
                    // The most negative bit-vector divided by −1 wraps, so the quotient is read as one.
                    r.cmp_abs(&j).is_lt()
                        && (r == 0 || r.cmp0() == signed_as.cmp0())
                        && multiple.is_divisible(&j)
                        && numbers.value(&multiple.div_exact(&j)) == q
                }
                Err(halt) => j == 0 && matches!(&halt.stop, Stop::Failed(failure) if failure.kind == FailureKind::DivisionByZero),
            };
            require(holds, || format!("{text} at ({i}, {j}) gives {result:?}"))
        })
    })
}

#[test]
fn naturals_divide_as_a3_says() {
    seeded::check(20, |bytes| {
        obeys_the_law(bytes, Numbers::Natural, ["div", "mod"], Sign::OfDivisor)
    });
}

#[test]
fn integers_divide_as_a4_says() {
    seeded::check(20, |bytes| {
        obeys_the_law(bytes, Numbers::Integer, ["div", "mod"], Sign::OfDivisor)?;
        obeys_the_law(bytes, Numbers::Integer, ["quot", "rem"], Sign::OfDividend)
    });
}

#[test]
fn bit_vectors_divide_as_their_values_do() {
    seeded::check(40, |bytes| {
        let width = *Choices::new(bytes).pick(&[1, 2, 8, 31, 32, 63, 64, 65, 128, 129, 200]);
        obeys_the_law(bytes, Numbers::Unsigned(width), ["div", "mod"], Sign::OfDivisor)?;
        obeys_the_law(bytes, Numbers::Signed(width), ["sdiv", "smod"], Sign::OfDivisor)?;
        obeys_the_law(bytes, Numbers::Signed(width), ["quot", "rem"], Sign::OfDividend)
    });
}

//! Floating point agrees with the hardware, as far as Rust's own `f32` and `f64` reach it: to nearest,
//! and without flags. `sse.rs` has the other modes and the flags.

use lockstep_harness::Choices;
use rug::Integer;

use super::{on_each_engine, require};
use crate::seeded;

/// An encoding that is near an edge: of the range, of the subnormals, of a binade, or of a tie.
pub fn operand(choices: &mut Choices, width: u32) -> u64 {
    let fraction_bits = if width == 32 { 23 } else { 52 };
    let top = (1u64 << (width - 1 - fraction_bits)) - 1;
    let bias = top / 2;
    let exponent = match choices.below(8) {
        0 => 0,
        1 => top,
        2 => choices.range(1..=3),
        3 => top - choices.range(1..=2),
        4 => choices.range(0..=top),
        // The least normal single, as a double sees it.
        5 => bias - choices.range(125..=127),
        6 => bias + choices.range(0..=u64::from(fraction_bits) + 2),
        _ => bias - 2 + choices.range(0..=3),
    };
    let ones = (1u64 << fraction_bits) - 1;
    let fraction = match choices.below(6) {
        0 => 0,
        1 => choices.range(0..=3),
        2 => ones - choices.range(0..=3),
        3 => ones << choices.range(0..=fraction_bits),
        4 => choices.range(0..=ones) << choices.range(0..=fraction_bits),
        _ => choices.range(0..=ones),
    };
    u64::from(choices.coin()) << (width - 1) | exponent << fraction_bits | fraction & ones
}

macro_rules! agrees_to_nearest {
    ($test:ident, $float:ty, $width:literal) => {
        #[test]
        fn $test() {
            let text = "
                type fp = bits(#)
                rounding m = roundTiesToEven
                fp * fp * fp * fp * fp * fp * fp * fp * nat compute (x::fp, y::fp, z::fp, i::int) =
                  (FP#_Add (m, x, y), FP#_Sub (m, x, y), FP#_Mul (m, x, y), FP#_Div (m, x, y),
                   FP#_Sqrt (m, x), FP#_MulAdd (m, x, y, z), FP#_RoundToIntegral (m, x),
                   FP#_FromInt (m, i), [FP#_Compare (x, y)])
                fp * fp read (digits::int, exponent::nat) =
                  (FP# ([Abs (digits)] : \"e-\" : [exponent]), FP# (\"-.\" : [Abs (digits)] : \"E\" : [exponent]))"
                .replace('#', stringify!($width));
            let bits = |x: $float| Integer::from(if x.is_nan() { <$float>::NAN } else { x }.to_bits());
            seeded::check(20, move |bytes| {
                on_each_engine(&text, |subject| {
                    let choices = &mut Choices::new(bytes);
                    (0..200).try_for_each(|_| {
                        let operands = [(); 3].map(|()| operand(choices, $width));
                        let [x, y, z] = operands.map(|bits| <$float>::from_bits(bits as _));
                        let i = choices.integer(&i128::MIN.into(), &i128::MAX.into());
                        let results = [x + y, x - y, x * y, x / y, x.sqrt(), x.mul_add(y, z), x.round_ties_even(), i.to_i128_wrapping() as $float];
                        let order = x.partial_cmp(&y).map_or(3, |order| order as i32 + 1);
                        let expected = [&results.map(bits)[..], &[order.into()]].concat();
                        let [a, b, c] = operands.map(Integer::from);
                        let found = subject.numbers::<9>("compute", &[&a, &b, &c, &i]).map(Vec::from);
                        require(found.as_ref() == Ok(&expected), || format!("at {operands:x?} and {i}: {found:x?}, not {expected:x?}"))?;

                        let exponent = Integer::from(choices.range(0..=12 * $width / 2));
                        let spelled = [format!("{}e-{exponent}", i.as_abs().to_owned()), format!("-.{}E{exponent}", i.as_abs().to_owned())];
                        let expected = spelled.each_ref().map(|text| bits(text.parse().expect("it is a number")));
                        let found = subject.numbers("read", &[&i, &exponent]);
                        require(found.as_ref() == Ok(&expected), || format!("{spelled:?}: {found:x?}, not {expected:x?}"))
                    })
                })
            });
        }
    };
}

agrees_to_nearest!(singles_agree_with_f32, f32, 32);
agrees_to_nearest!(doubles_agree_with_f64, f64, 64);

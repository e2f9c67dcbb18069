//! Every operation with flags agrees with the x86 processor, in its result and all five flags, under
//! each rounding mode. §A.8 names that processor's reading of underflow.

use std::arch::{asm, is_x86_feature_detected};

use lockstep_harness::Choices;
use lockstep_syntax::l3::datum::Datum;

use super::floating_point::operand;
use super::{on_each_engine, require};
use crate::seeded;

/// The rounding field of the control register, for each constructor of `rounding`.
const MODES: [u32; 4] = [0b00 << 13, 0b10 << 13, 0b01 << 13, 0b11 << 13];
const EXCEPTIONS_MASKED: u32 = 0x1F80;
/// The bit of the control register for each field of `ieee_flags`.
const FLAGS: [u32; 5] = [2, 0, 3, 5, 4];

struct Operation {
    /// What follows the rounding mode in L3, in terms of `x`, `y` and `z`.
    name: &'static str,
    operands: &'static str,
    width: u32,
    result_width: u32,
    /// From the operands and the control register, to the result and the control register.
    on_processor: fn([u64; 3], u32) -> (u64, u32),
}

macro_rules! operation {
    ($name:literal($operands:literal): $width:literal -> $result_width:literal, $instruction:literal) => {
        Operation {
            name: $name,
            operands: $operands,
            width: $width,
            result_width: $result_width,
            on_processor: |[mut x, y, z], control| {
                let mut registers = [control, 0];
                #[allow(unsafe_code)]
                // SAFETY: the block touches only its operands and `registers`, and puts the control
                // register back before it ends. A fused instruction is run only where it exists.
                unsafe {
                    asm!(
                        "stmxcsr [{registers} + 4]",
                        "ldmxcsr [{registers}]",
                        $instruction,
                        "stmxcsr [{registers}]",
                        "ldmxcsr [{registers} + 4]",
                        registers = in(reg) registers.as_mut_ptr(),
                        inout("xmm0") x,
                        in("xmm1") y,
                        in("xmm2") z,
                    );
                }
                (x & u64::MAX >> (64 - $result_width), registers[0])
            },
        }
    };
}

const OPERATIONS: [Operation; 15] = [
    operation!("FP32_Add_"("x, y"): 32 -> 32, "addss xmm0, xmm1"),
    operation!("FP32_Sub_"("x, y"): 32 -> 32, "subss xmm0, xmm1"),
    operation!("FP32_Mul_"("x, y"): 32 -> 32, "mulss xmm0, xmm1"),
    operation!("FP32_Div_"("x, y"): 32 -> 32, "divss xmm0, xmm1"),
    operation!("FP32_Sqrt_"("x"): 32 -> 32, "sqrtss xmm0, xmm0"),
    operation!("FP32_MulAdd_"("x, y, z"): 32 -> 32, "vfmadd213ss xmm0, xmm1, xmm2"),
    operation!("FP32_MulSub_"("x, y, z"): 32 -> 32, "vfmsub213ss xmm0, xmm1, xmm2"),
    operation!("FP64_Add_"("x, y"): 64 -> 64, "addsd xmm0, xmm1"),
    operation!("FP64_Sub_"("x, y"): 64 -> 64, "subsd xmm0, xmm1"),
    operation!("FP64_Mul_"("x, y"): 64 -> 64, "mulsd xmm0, xmm1"),
    operation!("FP64_Div_"("x, y"): 64 -> 64, "divsd xmm0, xmm1"),
    operation!("FP64_Sqrt_"("x"): 64 -> 64, "sqrtsd xmm0, xmm0"),
    operation!("FP64_MulAdd_"("x, y, z"): 64 -> 64, "vfmadd213sd xmm0, xmm1, xmm2"),
    operation!("FP64_MulSub_"("x, y, z"): 64 -> 64, "vfmsub213sd xmm0, xmm1, xmm2"),
    operation!("FP64_ToFP32_"("x"): 64 -> 32, "cvtsd2ss xmm0, xmm0"),
];

impl Operation {
    /// The processor's answer, with any NaN replaced by the one that our engines give.
    fn expected(&self, operands: [u64; 3], mode: usize) -> Datum {
        let (result, control) = (self.on_processor)(operands, EXCEPTIONS_MASKED | MODES[mode]);
        let result = match self.result_width {
            32 if f32::from_bits(result as u32).is_nan() => 0x7FC0_0000,
            64 if f64::from_bits(result).is_nan() => 0x7FF8 << 48,
            _ => result,
        };
        let flags = FLAGS.map(|bit| Datum::Bool(control >> bit & 1 == 1));
        Datum::Product(vec![Datum::Product(flags.into()), Datum::number(result)])
    }

    fn agrees(&self, bytes: &[u8]) -> Result<(), String> {
        let Operation { name, operands, width, result_width, .. } = self;
        let text = format!(
            "ieee_flags * bits({result_width}) f (m::rounding, x`{width}, y`{width}, z`{width}) = {name} (m, {operands})"
        );
        on_each_engine(&text, |subject| {
            let choices = &mut Choices::new(bytes);
            (0..500).try_for_each(|_| {
                let (mode, operands) =
                    (choices.below(MODES.len()), [(); 3].map(|()| operand(choices, *width)));
                let arguments =
                    [Datum::Construct(mode, None)].into_iter().chain(operands.map(Datum::number));
                let (found, expected) =
                    (subject.call("f", arguments.collect()), self.expected(operands, mode));
                require(found.as_ref() == Ok(&expected), || {
                    format!("{name} in mode {mode} at {operands:x?}: {found:x?}, not {expected:x?}")
                })
            })
        })
    }
}

#[test]
fn results_and_flags_are_the_processors() {
    seeded::check(12, |bytes| {
        let exists = |operation: &&Operation| {
            !operation.operands.contains('z') || is_x86_feature_detected!("fma")
        };
        OPERATIONS.iter().filter(exists).try_for_each(|operation| operation.agrees(bytes))
    });
}

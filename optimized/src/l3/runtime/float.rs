//! Floating point (§A.8), on `rustc_apfloat`.
//!
//! `l3/round-to-odd`: an operation is done in quadruple precision, where the lowest bit records
//! whether anything was lost. Rounding that to the format is the same as rounding the exact result.

use std::cmp::Ordering;

use lockstep_syntax::Stop;
use lockstep_syntax::l3::primitive::{Arithmetic, FloatConstant, FloatOperation, Precision};
use rug::Integer;
use rustc_apfloat::ieee::{Double, Quad, Single};
use rustc_apfloat::{Float, FloatConvert, Round, Status, StatusAnd};

use super::heap::Heap;
use super::list::List;
use super::undefined;

/// In the order of the constructors of `rounding`.
const MODES: [Round; 4] =
    [Round::NearestTiesToEven, Round::TowardPositive, Round::TowardNegative, Round::TowardZero];

/// In the order of the fields of `ieee_flags`.
const FLAGS: [Status; 5] =
    [Status::DIV_BY_ZERO, Status::INVALID_OP, Status::OVERFLOW, Status::INEXACT, Status::UNDERFLOW];

/// Scaling by this power of two brings a value at either end of a format's range well inside it.
const MARGIN: i32 = 64;

/// The bits of an integer that are kept, with an odd last one if any others are set.
const KEPT_BITS: u32 = 100;

pub fn constant(precision: Precision, constant: FloatConstant) -> u64 {
    match precision {
        Precision::Single => constant_in::<Single>(constant),
        Precision::Double => constant_in::<Double>(constant),
    }
}

fn constant_in<F: Float>(constant: FloatConstant) -> u64 {
    let value = match constant {
        FloatConstant::PosZero => F::ZERO,
        FloatConstant::NegZero => -F::ZERO,
        FloatConstant::PosMin => F::SMALLEST,
        FloatConstant::NegMin => -F::SMALLEST,
        FloatConstant::PosMax => F::largest(),
        FloatConstant::NegMax => -F::largest(),
        FloatConstant::PosInf => F::INFINITY,
        FloatConstant::NegInf => -F::INFINITY,
        FloatConstant::QuietNan => F::NAN,
        FloatConstant::SignallingNan => F::snan(Some(1)),
    };
    value.to_bits() as u64
}

impl Heap {
    /// Replaces the operands in `words` by the result.
    pub fn float(
        &mut self,
        precision: Precision,
        operation: FloatOperation,
        words: &mut [u64],
    ) -> Result<(), Stop> {
        match precision {
            Precision::Single => self.float_in::<Single>(operation, words),
            Precision::Double => self.float_in::<Double>(operation, words),
        }
    }

    fn float_in<F>(&mut self, operation: FloatOperation, words: &mut [u64]) -> Result<(), Stop>
    where
        F: Float + FloatConvert<Quad>,
        Quad: FloatConvert<F>,
    {
        use FloatOperation::*;
        let operand = |at: usize| F::from_bits(words[at].into());
        let mode = || MODES[words[0] as usize];
        let order = || operand(0).partial_cmp(&operand(1));
        let result = match operation {
            Constant(constant) => constant_in::<F>(constant),
            FromString => parse::<F>(&self.bytes(List(words[0]))?)?,
            FromInt => round::<F>(from_integer(self.integer(words[1]), 0), mode()).value,
            ToInt => {
                let integer = to_integer(widen(operand(1)).round_to_integral(mode()).value);
                words[1] = integer.as_ref().map_or(Ok(0), |integer| self.number(integer))?;
                integer.is_some().into()
            }
            RoundToIntegral => canonical(operand(1).round_to_integral(mode()).value),
            Widen => round::<Double>(widen(operand(0)), Round::TowardZero).value,
            IsIntegral => (operand(0).is_finite() && operand(0).is_integer()).into(),
            IsFinite => operand(0).is_finite().into(),
            IsNan => operand(0).is_nan().into(),
            IsSignallingNan => operand(0).is_signaling().into(),
            IsNormal => operand(0).is_normal().into(),
            IsSubnormal => operand(0).is_denormal().into(),
            IsZero => operand(0).is_zero().into(),
            Compare => order().map_or(3, |order| (order as i64 + 1) as u64),
            Equal => order().is_some_and(Ordering::is_eq).into(),
            LessThan => order().is_some_and(Ordering::is_lt).into(),
            LessEqual => order().is_some_and(Ordering::is_le).into(),
            GreaterThan => order().is_some_and(Ordering::is_gt).into(),
            GreaterEqual => order().is_some_and(Ordering::is_ge).into(),
            Abs => words[0] & !(1 << (F::BITS - 1)),
            Neg => words[0] ^ 1 << (F::BITS - 1),
            Rounded(arithmetic) => compute::<F>(arithmetic, mode(), &words[1..]).value,
            Flagged(arithmetic) => {
                let result = compute::<F>(arithmetic, mode(), &words[1..]);
                words[..FLAGS.len()]
                    .copy_from_slice(&FLAGS.map(|f| result.status.contains(f).into()));
                words[FLAGS.len()] = result.value;
                return Ok(());
            }
        };
        words[0] = result;
        Ok(())
    }
}

fn parse<F: Float>(bytes: &[u8]) -> Result<u64, Stop> {
    let text = String::from_utf8_lossy(bytes);
    let bits = match F::BITS {
        32 => text.parse::<f32>().map(|x| u64::from(x.to_bits())),
        _ => text.parse::<f64>().map(f64::to_bits),
    };
    let bits = bits.map_err(|_| undefined(&format!("reading {text:?} as floating point")))?;
    Ok(canonical(F::from_bits(bits.into())))
}

/// The bits of a result, in which every NaN is the same.
fn canonical<F: Float>(x: F) -> u64 {
    if x.is_nan() { F::NAN } else { x }.to_bits() as u64
}

fn widen<F: FloatConvert<Quad>>(x: F) -> Quad {
    x.convert(&mut false).value
}

fn compute<F>(arithmetic: Arithmetic, mode: Round, operands: &[u64]) -> StatusAnd<u64>
where
    F: Float + FloatConvert<Quad>,
    Quad: FloatConvert<F>,
{
    let operands = operands[..arithmetic.operands()].iter().map(|&x| F::from_bits(x.into()));
    let mut wide = [Quad::ZERO; 3];
    wide.iter_mut().zip(operands.clone()).for_each(|(wide, x)| *wide = widen(x));
    let signalling = operands.clone().any(F::is_signaling);
    let StatusAnd { status, value } = if wide.iter().any(|x| x.is_nan()) {
        if signalling { Status::INVALID_OP } else { Status::OK }.and(Quad::NAN)
    } else {
        to_odd(arithmetic, mode, wide)
    };
    let rounded = match arithmetic {
        Arithmetic::Narrow => round::<Single>(value, mode),
        _ => round::<F>(value, mode),
    };
    (status | rounded.status).and(rounded.value)
}

/// The result rounded to odd, and whether the operation is invalid or divides by zero.
fn to_odd(arithmetic: Arithmetic, mode: Round, [a, b, c]: [Quad; 3]) -> StatusAnd<Quad> {
    let mut status = Status::OK;
    let mut noted = |result: StatusAnd<Quad>| {
        status |= result.status;
        result.value
    };
    let sum = |a: Quad, b: Quad| match a.add_r(b, Round::TowardZero) {
        // The sign of an exact zero depends on the mode.
        sum if sum.value.is_zero() => a.add_r(b, mode),
        sum => sum,
    };
    // A product of two doubles is exact in quadruple precision.
    let last = match arithmetic {
        Arithmetic::Sqrt => square_root(a),
        Arithmetic::Add => sum(a, b),
        Arithmetic::Sub => sum(a, -b),
        Arithmetic::Mul => a * b,
        Arithmetic::Div => a.div_r(b, Round::TowardZero),
        Arithmetic::MulAdd => sum(noted(a * b), c),
        Arithmetic::MulSub => sum(noted(a * b), -c),
        Arithmetic::Narrow => Status::OK.and(a),
    };
    let odd = noted(last).to_bits() | u128::from(last.status.contains(Status::INEXACT));
    (status & (Status::INVALID_OP | Status::DIV_BY_ZERO)).and(Quad::from_bits(odd))
}

fn square_root(x: Quad) -> StatusAnd<Quad> {
    if x.is_negative() && !x.is_zero() {
        return Status::INVALID_OP.and(Quad::NAN);
    }
    if !x.is_finite_non_zero() {
        return Status::OK.and(x);
    }
    let half = x.ilogb().div_euclid(2) - KEPT_BITS as i32;
    let scaled = to_integer(x.scalbn(-2 * half)).expect("the operand is finite");
    let (root, remainder) = scaled.sqrt_rem(Integer::new());
    Status::OK.and(from_integer(root | u32::from(remainder != 0), half))
}

/// `n` times 2 to the `exponent`, rounded to odd. Far past every format, it only stays far past.
fn from_integer(n: Integer, exponent: i32) -> Quad {
    let dropped = n.significant_bits().saturating_sub(KEPT_BITS);
    let lost = n.find_one(0).is_some_and(|lowest| lowest < dropped);
    let negative = n < 0;
    let kept = (n.abs() >> dropped).to_u128_wrapping() | u128::from(lost);
    let scale = dropped.min(2 * Double::MAX_EXP as u32) as i32 + exponent;
    let magnitude = Quad::from_u128(kept).value.scalbn(scale);
    if negative { -magnitude } else { magnitude }
}

/// The value of a number without a fraction, unless it is an infinity or a NaN.
fn to_integer(x: Quad) -> Option<Integer> {
    if !x.is_finite_non_zero() {
        return x.is_zero().then(Integer::new);
    }
    let exponent = x.ilogb() - Quad::PRECISION as i32;
    Some(Integer::from(x.scalbn(-exponent).to_i128(128).value) << exponent)
}

/// Rounds to a format. Overflow and tininess are judged as if its exponent had no bounds.
fn round<F: Float>(x: Quad, mode: Round) -> StatusAnd<u64>
where
    Quad: FloatConvert<F>,
{
    let convert = |x: Quad| -> StatusAnd<F> { x.convert_r(mode, &mut false) };
    let rounded = convert(x);
    let mut status = Status::OK;
    if x.is_finite() && rounded.status.contains(Status::INEXACT) {
        let exponent = |scale: i32| convert(x.scalbn(scale)).value.ilogb().saturating_sub(scale);
        status = Status::INEXACT;
        status.set(Status::OVERFLOW, x.ilogb() >= F::MAX_EXP && exponent(-MARGIN) > F::MAX_EXP);
        status.set(Status::UNDERFLOW, x.ilogb() < F::MIN_EXP && exponent(MARGIN) < F::MIN_EXP);
    }
    status.and(canonical(rounded.value))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Numbers of every magnitude, many with few bits set, so that ties and exact results occur.
    fn samples() -> impl Iterator<Item = [u64; 3]> {
        let mut state = 1u64;
        let mut next = move || {
            state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
            let bits = state ^ state >> 29;
            [bits, bits & 0xFFF8_0000_0000_0001, bits & 0x800F_FFFF_FFFF_FFFF, bits | 0x3FE << 52]
                [(state >> 62) as usize]
        };
        std::iter::repeat_with(move || [next(), next(), next()]).take(20_000)
    }

    #[test]
    fn rounding_to_nearest_agrees_with_the_hardware() {
        for operands in samples() {
            let [a, b, c] = operands.map(f64::from_bits);
            let ours = |what| compute::<Double>(what, Round::NearestTiesToEven, &operands).value;
            for (what, hardware) in [
                (Arithmetic::Sqrt, a.sqrt()),
                (Arithmetic::Add, a + b),
                (Arithmetic::Sub, a - b),
                (Arithmetic::Mul, a * b),
                (Arithmetic::Div, a / b),
                (Arithmetic::MulAdd, a.mul_add(b, c)),
                (Arithmetic::MulSub, a.mul_add(b, -c)),
            ] {
                let hardware = canonical(Double::from_bits(hardware.to_bits().into()));
                assert_eq!(ours(what), hardware, "{what:?} of {operands:x?}");
            }
            let narrowed = canonical(Single::from_bits((a as f32).to_bits().into()));
            assert_eq!(ours(Arithmetic::Narrow), narrowed, "{a:e}");
        }
    }

    #[test]
    fn the_flags_follow_the_result_with_an_unbounded_exponent() {
        let narrow = |x: f64, mode| compute::<Double>(Arithmetic::Narrow, mode, &[x.to_bits()]);
        let least = f64::from(f32::MIN_POSITIVE);
        let nearly = |bits| narrow(least - least / 2f64.powi(bits), Round::NearestTiesToEven);
        assert_eq!(nearly(24), (Status::INEXACT | Status::UNDERFLOW).and(0x0080_0000));
        assert_eq!(nearly(26), Status::INEXACT.and(0x0080_0000));
        let towards_zero = |x| narrow(x, Round::TowardZero);
        assert_eq!(
            towards_zero(2f64.powi(128)),
            (Status::INEXACT | Status::OVERFLOW).and(0x7F7F_FFFF)
        );
        assert_eq!(towards_zero(2f64.powi(128).next_down()), Status::INEXACT.and(0x7F7F_FFFF));
    }
}

//! The values that the case gives to the model's inputs (§14.1).

use lockstep_syntax::Stop;
use lockstep_syntax::hll::checked::Model;
use lockstep_syntax::hll::options::Options;
use lockstep_syntax::hll::stimulus::{Input, Stimulus};
use lockstep_syntax::hll::types::{Label, Type};
use rug::Integer;
use rustc_hash::FxHashMap;

use super::history::Scalar;
use super::value::Value;

pub struct Inputs(FxHashMap<Scalar, Input>);

impl Inputs {
    /// It is an error if the case lacks one of the `needed` scalars.
    pub fn read(model: &Model, options: &Options, needed: Vec<Scalar>) -> Result<Self, Stop> {
        let stimulus = Stimulus::read(model, options)?;
        let inputs = needed.into_iter().map(|scalar| {
            let path: Vec<Integer> = scalar.path.iter().map(code).collect();
            let input = stimulus.input(scalar.stream, &path)?;
            Ok((scalar, input))
        });
        inputs.collect::<Result<_, Stop>>().map(Inputs)
    }

    pub fn value(&self, scalar: &Scalar, ty: &Type, step: u64) -> Value {
        let code = self.0.get(scalar).expect("unfolding reaches what evaluation does").value(step);
        match ty {
            Type::Bool => Value::Bool(code != 0),
            Type::Int(_) => Value::Int(code),
            _ => Value::Label(Label(code.to_u32_wrapping())),
        }
    }
}

pub fn code(key: &Value) -> Integer {
    match key {
        Value::Bool(truth) => (*truth).into(),
        Value::Int(n) => n.clone(),
        Value::Label(label) => label.0.into(),
        Value::Nil => unreachable!("no component lies at a nil key"),
    }
}

//! Tells an observer which scalar and step a judgment is about. None of this is part of the meaning.

use lockstep_syntax::hll::checked::Model;
use lockstep_syntax::hll::codes;
use lockstep_syntax::hll::types::Type;

use super::expression::Evaluator;
use super::history::Scalar;
use super::inputs::code;
use super::value::Value;
use crate::derivation::{Event, Place};

fn accessors(model: &Model, ty: &Type, path: &[Value]) -> String {
    codes::follow(model, ty, &path.iter().map(code).collect::<Vec<_>>()).1
}

impl Evaluator<'_> {
    #[inline]
    pub fn tell_component(&mut self, ty: &Type, path: &[Value]) {
        if !path.is_empty() {
            self.recorder.detail(|| format!("component {}", accessors(self.model, ty, path)));
        }
    }

    /// `access` is [`Event::Reads`] or [`Event::Writes`].
    #[inline]
    pub fn tell_stream(&mut self, access: fn(Place) -> Event, scalar: &Scalar, step: u64) {
        self.recorder.tell(|| {
            let stream = self.model.stream(scalar.stream);
            let name = stream.name.clone() + &accessors(self.model, &stream.ty, &scalar.path);
            access(Place::Stream(name, step))
        });
    }
}

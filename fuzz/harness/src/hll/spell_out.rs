//! Writes out the inputs that a seed fills in.

use lockstep_semantics::Recorder;
use lockstep_syntax::hll::lexer::{self, Token};
use lockstep_syntax::outcome::Produced;
use lockstep_syntax::{Case, Limit, Stop};
use serde_json::Value;

use super::waveform::InputScalar;
use super::{Checked, Hll};
use crate::language::{Language, has_random_inputs};

impl Checked<'_> {
    pub fn spell_out(&self) -> Result<Case, Stop> {
        let case = self.case;
        if !has_random_inputs(case) {
            return Ok(case.clone());
        }
        let scalars = self.input_scalars()?;
        let tokens = case.files.iter().flat_map(|file| lexer::tokens(&file.text));
        let mut look_ahead = tokens.filter(|token| *token == Token::Next).take(16).count() as u64;
        if look_ahead == 0 {
            return self.with_rows(&scalars, 0);
        }
        // Under recursion, only a run tells how far `X` looks ahead. Rows are added until the run no
        // longer notices where they end.
        let wanted = result(case);
        loop {
            let spelled = self.with_rows(&scalars, look_ahead)?;
            if result(&spelled) == wanted {
                return Ok(spelled);
            }
            look_ahead *= 2;
        }
    }

    fn with_rows(&self, scalars: &[InputScalar], look_ahead: u64) -> Result<Case, Stop> {
        let steps = self.options.step_count();
        let rows = if scalars.is_empty() { 0 } else { steps.saturating_add(look_ahead) };
        self.case.limits.check(Limit::Scalars, rows.saturating_mul(scalars.len() as u64))?;
        let row = |step| -> Value {
            let read = scalars.iter().filter(|scalar| step == 0 || !scalar.initial);
            read.map(|scalar| (scalar.name.clone(), self.input_value(scalar, step))).collect()
        };
        let mut case = self.case.clone();
        case.run.shift_remove("random");
        case.run.insert("inputs".to_owned(), (0..rows).map(row).collect());
        case.run.insert("steps".to_owned(), steps.into());
        Ok(case)
    }
}

fn result(case: &Case) -> Option<Value> {
    let mut produced = Produced::default();
    Hll.reference(case, &mut Recorder::default(), &mut produced).ok().and(produced.result)
}

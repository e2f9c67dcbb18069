//! HLL in explanations: an output is a range of the scalars that a step shows.

use lockstep_semantics::derivation::Moment;
use lockstep_syntax::{Case, Outcome, SourceFile, Stop};
use serde_json::Value;

use super::waveform::{scalar_count, steps};
use super::{Checked, Hll};
use crate::explain::{Guide, Key, Question, Target, When};
use crate::trace::Trace;
use crate::waveform::scalars;

impl Guide for Hll {
    fn names(&self, case: &Case) -> Result<Vec<String>, Stop> {
        let checked = Checked::quietly(case)?;
        let outputs = checked.model.outputs.iter().map(|expr| checked.heading(expr));
        let obligations = (1..=checked.model.obligations.len()).map(|n| format!("obligation {n}"));
        let streams = checked.model.streams.iter().map(|stream| stream.name.clone());
        let names: indexmap::IndexSet<_> = outputs.chain(obligations).chain(streams).collect();
        Ok(names.into_iter().collect())
    }

    /// A stream is derived only where it is needed. So any other name, or any expression, is made
    /// the model's first output.
    fn named(&self, case: &Case, name: &str, when: When) -> Result<Question, Stop> {
        let checked = Checked::quietly(case)?;
        let when = match when {
            When::Any => When::At(Moment::Step(checked.options.step_count().saturating_sub(1))),
            when => when,
        };
        if let Some(target) = checked.observed(name) {
            return Ok(Question::about(name, case, target, when));
        }
        let mut wider = case.clone();
        wider.files.insert(0, SourceFile::new("<output>", format!("Outputs: {name};\n")));
        let unknown = || <dyn Guide>::unknown(self, case, "stream or output", name);
        let target = match Checked::quietly(&wider) {
            // A name that is not declared would be a new input.
            Ok(it) if it.model.streams.len() > checked.model.streams.len() => return Err(unknown()),
            Ok(it) => it.observed("output 1").ok_or_else(unknown)?,
            Err(Stop::Rejected(why)) if why.rule != Some("hll/syntax") => {
                return Err(Stop::bad_request(format!(
                    "`{name}` cannot be an output: {}",
                    why.message
                )));
            }
            Err(_) => return Err(unknown()),
        };
        Ok(Question::about(name, &wider, target, when))
    }

    fn at_path(&self, case: &Case, outcome: &Outcome, path: &[Key]) -> Option<Question> {
        let (checked, result) = (Checked::quietly(case).ok()?, outcome.result.as_ref()?);
        let [_, Key::Index(row), within @ ..] = path else { return None };
        let mut value = result["steps"].get(row)?;
        let when =
            When::At(Moment::Step(checked.first_step(Trace::Held(steps(result))) + *row as u64));
        let [Key::Member(key), Key::Index(position), ..] = within else {
            return Some(Question::new(case, Target::Whole, when));
        };
        let section = checked.sections().into_iter().find(|section| section.key == key)?;
        let mut rank = 0;
        for key in within {
            let Some(part) = key.select(value) else { break };
            rank +=
                parts(value).take_while(|it| !std::ptr::eq(*it, part)).flat_map(scalars).count();
            value = part;
        }
        let target = Target::Scalars(rank..rank + scalars(value).count());
        Some(Question::about(checked.heading(section.exprs.get(*position)?), case, target, when))
    }
}

fn parts(value: &Value) -> impl Iterator<Item = &Value> {
    let fields = value.as_object().into_iter().flat_map(|fields| fields.values());
    value.as_array().into_iter().flatten().chain(fields)
}

impl Checked<'_> {
    /// The scalars of the output, constraint or obligation that has this text, or this number as in
    /// `obligation 2`.
    fn observed(&self, name: &str) -> Option<Target> {
        let mut rank: usize = 0;
        for section in self.sections() {
            for (number, expr) in (1..).zip(&section.exprs) {
                let end = rank.checked_add(scalar_count(&expr.ty).to_usize()?)?;
                if name == self.heading(expr) || name == format!("{} {number}", section.noun) {
                    return Some(Target::Scalars(rank..end));
                }
                rank = end;
            }
        }
        None
    }
}

//! Runs a model on both engines in lock step, as far as the first difference.

use lockstep_optimized::l3::Compiled;
use lockstep_semantics::Recorder;
use lockstep_semantics::l3::dynamics::Interpreter;
use lockstep_syntax::l3::machine::Machine;
use lockstep_syntax::outcome::Produced;
use lockstep_syntax::{Case, Mode, Outcome, Stop};

use super::plan::{Model, Plan};
use super::run::Run;
use crate::language::SideBySide;
use crate::progress;

/// `None` if the case does not get as far as running. Each engine then says why.
pub fn run(case: &Case) -> Option<SideBySide> {
    let (mut log, mut phrases) = (Recorder::default(), Produced::default());
    if case.mode == Mode::Check {
        return None;
    }
    let (model, plan) = Model::for_case(case, &mut log, &mut phrases).ok()?;
    let reference = &mut Interpreter::new(model.program(), &model.bindings, &case.limits, &mut log);
    let optimized = &mut Compiled::new(model.program(), &model.bindings, &case.limits);
    let ends = in_lock_step(&model, &plan, [reference, optimized]);
    let steps = ends[0].run.position.steps;
    let [reference, optimized] = ends.map(|End { run, ending }| {
        Outcome::of(case, |out| {
            out.more_files.clone_from(&phrases.more_files);
            run.conclude(ending, out)
        })
    });
    Some(SideBySide { reference: reference.ok()?, optimized: optimized.ok()?, steps })
}

/// A run that has been stopped, and why.
pub struct End<'a> {
    pub run: Run<'a>,
    pub ending: Result<(), Stop>,
}

/// Advances two runs together until they end or differ. The first one's progress is reported.
pub fn in_lock_step<'a>(
    model: &'a Model,
    plan: &'a Plan,
    machines: [&'a mut dyn Machine; 2],
) -> [End<'a>; 2] {
    let [mut first, mut second] = machines.map(|machine| Run::new(model, plan, machine));
    loop {
        let one = first.advance().and_then(|()| first.state());
        let other = progress::unobserved(|| second.advance()).and_then(|()| second.state());
        if one.is_err() || one != other || first.position != second.position || first.is_over() {
            return [
                End { run: first, ending: one.map(drop) },
                End { run: second, ending: other.map(drop) },
            ];
        }
    }
}

#[cfg(test)]
mod tests {
    use lockstep_syntax::SourceFile;
    use lockstep_syntax::l3::checked::{FunctionId, GlobalId};
    use lockstep_syntax::l3::datum::Datum;
    use lockstep_syntax::l3::machine::Halt;
    use serde_json::json;

    use super::*;

    /// Gets `scratch` wrong when it is 3. The next step overwrites the mistake.
    struct Faulty<M>(M);

    const SCRATCH: GlobalId = GlobalId(1);

    impl<M: Machine> Machine for Faulty<M> {
        fn call(&mut self, function: FunctionId, argument: &Datum) -> Result<Datum, Halt> {
            let value = self.0.call(function, argument)?;
            if self.0.global(SCRATCH)? == Datum::number(3) {
                self.0.set_global(SCRATCH, &Datum::number(99));
            }
            Ok(value)
        }

        fn global(&mut self, global: GlobalId) -> Result<Datum, Stop> {
            self.0.global(global)
        }

        fn set_global(&mut self, global: GlobalId, value: &Datum) {
            self.0.set_global(global, value);
        }

        fn take_output(&mut self) -> Vec<u8> {
            self.0.take_output()
        }
    }

    #[test]
    fn both_runs_end_at_a_difference_that_the_final_states_would_hide() {
        let text = "declare { n :: nat, scratch :: nat } unit Next = { n <- n + 1; scratch <- n }";
        let mut case = Case::new("l3", vec![SourceFile::new("counter.spec", text)]);
        case.run.insert("steps".to_owned(), json!(10));
        let log = &mut Recorder::default();
        let (model, plan) = Model::for_case(&case, log, &mut Produced::default()).unwrap();
        let sound = &mut Interpreter::new(model.program(), &[], &case.limits, log);
        let faulty = &mut Faulty(Compiled::new(model.program(), &[], &case.limits));
        let results = in_lock_step(&model, &plan, [sound, faulty]).map(|End { run, ending }| {
            Outcome::of(&case, |out| run.conclude(ending, out)).unwrap().result
        });
        let after_three =
            |scratch| Some(json!({"state": {"n": 3, "scratch": scratch}, "steps": 3}));
        assert_eq!(results, [after_three(3), after_three(99)]);
    }
}

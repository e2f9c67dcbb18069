//! Turns a witness into a case, and has the reference confirm it.

use std::collections::BTreeMap;

use lockstep_optimized::hll::problem::{Answer, Item, Problem, Question, Section, Witness};
use lockstep_optimized::hll::value::Nil;
use lockstep_semantics::Recorder;
use lockstep_semantics::hll::dynamics;
use lockstep_syntax::hll::checked::{Model, StreamId};
use lockstep_syntax::hll::options::Options;
use lockstep_syntax::hll::types::Type;
use lockstep_syntax::hll::{codes, stimulus};
use lockstep_syntax::outcome::Produced;
use lockstep_syntax::rows::Row;
use lockstep_syntax::{Limit, Limits, Mode, Stop, deeper};
use rug::Integer;
use serde_json::{Value, json};

use super::claims::subject;
use crate::hll::Checked;
use crate::hll::show::{self, Column};
use crate::hll::waveform::{scalar_count, steps};
use crate::proof::Counterexample;
use crate::trace::{Table, Trace, View};
use crate::waveform::scalars;

/// A composite input is written whole, unless that adds more scalars than this to those needed.
const MOST_FILLED: usize = 256;
/// A trace for people has at most this many steps, and this many inputs and outputs each.
const SHOWN_STEPS: usize = 24;
const SHOWN_COLUMNS: usize = 32;

pub struct Replayed {
    pub counterexample: Counterexample,
    /// Where the nil comes from, if that is how the item fails.
    pub nil: Option<Nil>,
}

/// The steps of a run on the reference.
pub fn reference(model: &Model, options: &Options, limits: &Limits) -> Result<Vec<Value>, Stop> {
    let (mut recorder, mut produced) = (Recorder::default(), Produced::default());
    dynamics::run(model, options, Mode::Run, limits, &mut recorder, &mut produced)?;
    let steps = produced.result.as_mut().and_then(|result| result["steps"].as_array_mut());
    Ok(steps.map(std::mem::take).expect("a run has steps"))
}

pub fn key(section: Section) -> &'static str {
    match section {
        Section::Outputs => "outputs",
        Section::Constraints => "constraints",
        Section::Obligations => "obligations",
    }
}

/// Whether a step of a run answers the question with no.
pub fn fails(question: Question, step: &Value) -> bool {
    let values = |item: Item| scalars(&step[key(item.section)][item.index]);
    match question {
        Question::Holds(item) => values(item).any(|value| *value != true),
        Question::Defined(item) => values(item).any(Value::is_null),
        Question::Meetable => false,
    }
}

/// Whether the constraints allow a step, as far as this question goes.
pub fn is_allowed(question: Question, step: &Value) -> bool {
    let may_be_nil =
        matches!(question, Question::Defined(it) if it.section == Section::Constraints);
    scalars(&step["constraints"]).all(|value| *value == true || (may_be_nil && value.is_null()))
}

/// An `Err` is a limit. If the reference contradicts the witness, that is a bug, and this panics.
pub fn replay(
    checked: &Checked,
    problem: &Problem,
    &Answer { question, horizon, .. }: &Answer,
    witness: &Witness,
) -> Result<Replayed, Stop> {
    let (Question::Holds(item) | Question::Defined(item)) = question else {
        unreachable!("constraints that cannot be met have no run to show")
    };
    let (limits, length) = (&checked.case.limits, witness.step + 1);
    limits.check(Limit::Scalars, witness.rows.len().saturating_mul(problem.inputs().len()))?;
    let inputs = rows(checked, problem, witness);
    let mut options =
        Options { inputs, steps: Some((length + horizon) as u64), ..checked.options.clone() };

    // A limit that only some other item reaches must not stand in the way of this one.
    let mut alone = None;
    let mut run = reference(&checked.model, &options, limits).or_else(|_| {
        let model = alone.insert(without_others(&checked.model, item));
        reference(model, &options, limits)
    })?;
    let first = run.iter().position(|step| fails(question, step));
    assert!(
        first == Some(witness.step) && run.iter().all(|step| is_allowed(question, step)),
        "the reference does not confirm the counterexample to {} at step {}",
        subject(item),
        witness.step,
    );
    let is_nil = fails(Question::Defined(item), &run[witness.step]);
    let nil = if is_nil { problem.nil(item, &options, witness.step)? } else { None };
    assert_eq!(is_nil, nil.is_some(), "the engines agree on where {} is nil", subject(item));

    run.truncate(length);
    options.inputs.truncate(length + witness.ahead);
    options.steps = Some(length as u64);
    let mut case = checked.case.clone();
    case.run.insert("inputs".to_owned(), json!(options.inputs));
    case.run.insert("steps".to_owned(), length.into());
    let model = alone.unwrap_or_else(|| checked.model.clone());
    let (shown, result) = (Checked { case: &case, options, model }, json!({"steps": run}));
    let signals = shown.signals(Trace::Held(steps(&result))).ok().map(Table::into_signals);
    let trace = trace(&shown, item, &result);
    Ok(Replayed { counterexample: Counterexample { case, signals, trace }, nil })
}

/// The model with only its constraints and one item, which keeps its place among the obligations
/// or the outputs.
fn without_others(model: &Model, item: Item) -> Model {
    let mut model = model.clone();
    for (section, exprs) in
        [(Section::Outputs, &mut model.outputs), (Section::Obligations, &mut model.obligations)]
    {
        match section == item.section {
            true => *exprs = vec![exprs[item.index].clone(); item.index + 1],
            false => exprs.clear(),
        }
    }
    model
}

/// For the needed scalars of one input, the position in a witness's row, by path.
type Needed<'p> = BTreeMap<&'p [Integer], usize>;

fn rows(checked: &Checked, problem: &Problem, witness: &Witness) -> Vec<Row> {
    let (model, nothing) = (&checked.model, Needed::new());
    let mut needed: BTreeMap<StreamId, Needed> = BTreeMap::new();
    for (position, input) in problem.inputs().iter().enumerate() {
        needed.entry(input.stream).or_default().insert(&input.path, position);
    }
    let row = |(number, codes): (usize, &Vec<Integer>)| {
        let mut row = Row::new();
        for (id, stream) in checked.inputs() {
            let needed = needed.get(&id).unwrap_or(&nothing);
            if number > 0 && stimulus::is_initial(stream) {
                continue;
            } else if scalar_count(&stream.ty) <= needed.len() + MOST_FILLED {
                let cell = Cell { model, needed, codes }.value(&[], &stream.ty, &[]);
                row.insert(stimulus::input_name(stream, ""), cell);
                continue;
            }
            for (path, &position) in needed {
                let (ty, accessors) = codes::follow(model, &stream.ty, path);
                let cell = codes::to_json(model, ty, &codes[position]);
                row.insert(stimulus::input_name(stream, &accessors), cell);
            }
        }
        row
    };
    witness.rows.iter().enumerate().map(row).collect()
}

/// One input in one row. A scalar that is not needed gets the first value of its type.
struct Cell<'a> {
    model: &'a Model,
    needed: &'a Needed<'a>,
    codes: &'a [Integer],
}

impl Cell<'_> {
    /// The part at `path`, which is a mapping over `domains` if there are any, of type `ty`.
    fn value(&self, domains: &[Type], ty: &Type, path: &[Integer]) -> Value {
        let below = |code: Integer, domains: &[Type], ty: &Type| {
            deeper(|| self.value(domains, ty, &[path, &[code]].concat()))
        };
        match (domains, ty) {
            ([domain, rest @ ..], _) => {
                let count = codes::cardinal(domain).unwrap_or_default().to_usize_wrapping();
                (0..count).map(|rank| below(codes::at_rank(domain, rank), rest, ty)).collect()
            }
            (_, Type::Array(mapping) | Type::Function(mapping)) => {
                self.value(&mapping.domains, &mapping.element, path)
            }
            (_, Type::Tuple(types)) => {
                types.iter().enumerate().map(|(at, ty)| below(at.into(), &[], ty)).collect()
            }
            (_, Type::Struct(fields)) => (fields.iter().enumerate())
                .map(|(at, field)| (field.name.clone(), below(at.into(), &[], &field.ty)))
                .collect(),
            _ => {
                let given = self.needed.get(path).map(|&position| self.codes[position].clone());
                codes::to_json(self.model, ty, &given.unwrap_or_else(|| codes::at_rank(ty, 0)))
            }
        }
    }
}

/// The inputs, the outputs and the item that fails, at each step and in each row that `X` reads.
fn trace(shown: &Checked, item: Item, result: &Value) -> String {
    let (rows, run) = (&shown.options.inputs, steps(result));
    let numbers = run.len().saturating_sub(SHOWN_STEPS)..rows.len().min(run.len() + SHOWN_STEPS);
    let column = |heading: String, cell: &dyn Fn(usize) -> Option<String>| Column {
        heading: show::shortened(heading),
        cells: numbers.clone().map(|number| cell(number).unwrap_or_default()).collect(),
    };
    let observed = |heading, Item { section, index }| {
        column(heading, &|number| Some(show::text(&run.get(number)?[key(section)][index])))
    };
    let mut columns = vec![column("step".to_owned(), &|number| Some(number.to_string()))];
    for name in rows[0].keys().take(SHOWN_COLUMNS) {
        columns.push(column(name.clone(), &|number| rows[number].get(name).map(show::text)));
    }
    for (index, expr) in shown.model.outputs.iter().enumerate().take(SHOWN_COLUMNS) {
        let (output, heading) = (Item { section: Section::Outputs, index }, shown.heading(expr));
        if output != item && !rows[0].contains_key(&heading) {
            columns.push(observed(heading, output));
        }
    }
    columns.push(observed(subject(item), item));
    let is_partial =
        numbers.start > 0 || rows[0].len().max(shown.model.outputs.len()) > SHOWN_COLUMNS;
    show::layout(&columns) + if is_partial { "(in part: the case has it all)\n" } else { "" }
}

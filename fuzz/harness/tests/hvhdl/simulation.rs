//! A stable state is a fixed point, values conform to their types, and a run is deterministic.

use lockstep_harness::engine::Builtin;
use lockstep_harness::hvhdl::walk::{Node, walk};
use lockstep_semantics::{Recorder, hvhdl};
use lockstep_syntax::hvhdl::parser::parse;
use lockstep_syntax::hvhdl::shape::Shape;
use lockstep_syntax::hvhdl::tree::{Expr, ExprKind, Name, Suffix, UnitKind};
use lockstep_syntax::{Case, Limit, Limits, Status};
use serde_json::Value;

use super::{ENGINES, check, edited, is_lively, outcome, states, text};

/// With its falling edges disabled and its inputs held, a design does nothing in the second half of
/// a cycle but run one more round on a stable state.
#[test]
fn a_stable_state_is_a_fixed_point() {
    check(150, 90, |case, _| {
        let mut case = edited(case, |units| {
            walk(units, |node| {
                if let Node::Expr(expr) = node {
                    make_rising(expr);
                }
            })
        });
        for row in case.run["inputs"].as_array_mut().into_iter().flatten() {
            row.as_object_mut().expect("a row is an object").shift_remove("falling");
        }
        let mut was_lively = false;
        for engine in ENGINES {
            let outcome = outcome(engine, &case)?;
            let mut cycles = states(&outcome).get(1..).unwrap_or_default().chunks(2);
            let has_moved = |cycle: &[Value]| match cycle {
                [rising, falling] => rising != falling,
                _ => outcome.status == Status::Failed,
            };
            if let Some(cycle) = cycles.position(has_moved) {
                return Err(format!("the state moves on in cycle {cycle} of\n{}", text(&case)));
            }
            was_lively = is_lively(&outcome);
        }
        Ok(was_lively)
    });
}

/// Turns `falling_edge(clk)` and `clk = '0'` into their opposites.
fn make_rising(expr: &mut Expr) {
    let is_clock =
        |expr: &Expr| expr.as_name().and_then(Name::simple).is_some_and(|it| it.is("clk"));
    match &mut expr.kind {
        ExprKind::Name(name) if matches!(&name.suffixes[..], [Suffix::Argument(it)] if is_clock(it)) =>
        {
            name.path.last.text = "rising_edge".to_owned();
        }
        ExprKind::Chain(first, rest) if is_clock(first) => match &mut rest[0].1.kind {
            ExprKind::Name(level) => level.path.last.text = "true".to_owned(),
            level => *level = ExprKind::Character('1'),
        },
        _ => {}
    }
}

/// A counter beside the top level keeps the first stabilization going for 40 rounds.
#[test]
fn further_rounds_do_not_change_a_stable_state() {
    const COUNTER: &str = "architecture a of top is signal idle : natural; begin
        idle <= idle + 1 when idle < 40; end;";
    check(150, 90, |case, _| {
        let case = Case { limits: case.limits.with(Limit::Rounds, 150), ..case.clone() };
        let counter =
            parse(0, COUNTER, &Limits::default()).expect("it parses").units.remove(0).kind;
        let longer = edited(&case, |units| {
            if let (Some(UnitKind::Architecture(top)), UnitKind::Architecture(counter)) =
                (units.last_mut().map(|unit| &mut unit.kind), counter.clone())
                && top.entity.is("top")
            {
                top.block.declarations.extend(counter.block.declarations);
                top.block.statements.extend(counter.block.statements);
            }
        });
        let plain = outcome(Builtin::Reference, &case)?;
        for engine in ENGINES.into_iter().filter(|_| is_lively(&plain)) {
            let mut prolonged = states(&outcome(engine, &longer)?).to_vec();
            let counts =
                prolonged.iter_mut().map(|state| state.as_object_mut()?.shift_remove("idle"));
            if !counts.into_iter().all(|count| count == Some(40.into()))
                || prolonged != states(&plain)
            {
                return Err(format!("more rounds change the trace of\n{}", text(&case)));
            }
        }
        Ok(is_lively(&plain))
    });
}

#[test]
fn every_value_conforms_to_its_type() {
    check(150, 90, |case, _| {
        let refused = |stop| format!("{stop:?} for\n{}", text(case));
        let options = case.options().map_err(|error| error.to_string())?;
        let programs = hvhdl::check(case, &options, &mut Recorder::default()).map_err(refused)?;
        let columns =
            hvhdl::interface(&programs[0], &options, &case.limits).map_err(refused)?.columns;
        let mut was_lively = false;
        for engine in ENGINES {
            let outcome = outcome(engine, case)?;
            for state in states(&outcome) {
                if let Some(stray) =
                    columns.iter().find(|it| !conforms(&state[&it.name], &it.shape))
                {
                    return Err(format!(
                        "`{}` is not of its type in {state}, of\n{}",
                        stray.name,
                        text(case)
                    ));
                }
            }
            was_lively = is_lively(&outcome);
        }
        Ok(was_lively)
    });
}

/// The typing relation of §1.5.8.
fn conforms(value: &Value, shape: &Shape) -> bool {
    match (value, shape) {
        (Value::Bool(_), Shape::Boolean(_)) => true,
        (Value::Number(number), Shape::Natural { low, high, names: None }) => {
            number.as_u64().is_some_and(|it| (u64::from(*low)..=u64::from(*high)).contains(&it))
        }
        (Value::String(name), Shape::Natural { low, high, names: Some(names) }) => {
            names[*low as usize..=*high as usize].contains(name)
        }
        (Value::Array(values), Shape::Array { element, low, high, .. }) => {
            values.len() == (high - low) as usize + 1
                && values.iter().all(|it| conforms(it, element))
        }
        _ => false,
    }
}

#[test]
fn a_run_is_determined_by_its_inputs_so_far() {
    check(150, 80, |case, choices| {
        let mut was_tested = false;
        for engine in ENGINES {
            let whole = outcome(engine, case)?;
            if outcome(engine, case)? != whole {
                return Err(format!("two runs differ, of\n{}", text(case)));
            }
            let cycles = states(&whole).len().saturating_sub(1) / 2;
            was_tested = is_lively(&whole) && cycles > 1;
            if was_tested {
                let (mut shorter, fewer) = (case.clone(), choices.range(1..=cycles - 1));
                shorter.run.insert("steps".to_owned(), fewer.into());
                shorter.run["inputs"].as_array_mut().expect("there are rows").truncate(fewer);
                if states(&outcome(engine, &shorter)?) != &states(&whole)[..=2 * fewer] {
                    return Err(format!("{fewer} cycles depend on later rows, in\n{}", text(case)));
                }
            }
        }
        Ok(was_tested)
    });
}

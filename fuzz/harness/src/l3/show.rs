//! The result of a run, as text for people. What the model printed is not repeated: the command
//! relays that while the run lasts.

use lockstep_syntax::l3::checked::Program;
use lockstep_syntax::l3::notation::{bracketed, notation};
use lockstep_syntax::l3::types::Type;
use serde_json::Value;

use super::plan::Plan;
use super::trace;

/// A map that would make a longer line has a line for each entry.
const LINE_WIDTH: usize = 100;

/// The value comes last, where a long state does not push it off the screen. `()` is not shown.
pub fn result(program: &Program, plan: &Plan, result: &Value) -> String {
    let ends_mid_line = result["output"].as_str().is_some_and(|output| !output.ends_with('\n'));
    let mut text = String::from(if ends_mid_line { "\n" } else { "" });
    for (index, changes) in result["trace"].as_array().into_iter().flatten().enumerate() {
        text += &format!("step {index}: {}\n", step(program, changes));
    }
    for (name, value) in result["state"].as_object().into_iter().flatten() {
        text += &global(program, name, value);
    }
    if let Some(steps) = result["steps"].as_u64() {
        let plural = if steps == 1 { "" } else { "s" };
        text += &match result["halted"].as_bool() {
            Some(true) => format!("halted after {steps} step{plural}\n"),
            Some(false) => format!("not halted after {steps} step{plural}\n"),
            None => format!("{steps} step{plural}\n"),
        };
    }
    if let Some(raised) = exception(program, &result["exception"]) {
        text += &format!("raised #{raised}\n");
    }
    if let (Some(phrase), Some(value)) = (plan.valued(), result.get("value")) {
        let ty = &program[phrase].body.ty;
        if *ty != Type::Unit {
            text += &format!("{} :: {}\n", notation(value, ty, program), program.show(ty, &[]));
        }
    }
    text
}

fn exception(program: &Program, raised: &Value) -> Option<String> {
    let Some((name, argument)) = raised.as_object().and_then(|object| object.iter().next()) else {
        return raised.as_str().map(str::to_owned);
    };
    let declared = program.exceptions.iter().find(|declared| declared.name == *name)?;
    Some(format!("{name} {}", bracketed(argument, declared.argument.as_ref()?, program)))
}

fn step(program: &Program, changes: &Value) -> String {
    let change = |(place, value): (&String, &Value)| match trace::type_of(place, program) {
        Some(ty) => format!("{place} <- {}", notation(value, &ty, program)),
        None => format!("{place} <- {value}"),
    };
    let changes: Vec<_> = changes.as_object().into_iter().flatten().map(change).collect();
    if changes.is_empty() { "nothing".to_owned() } else { changes.join("; ") }
}

fn global(program: &Program, name: &str, value: &Value) -> String {
    let Some(ty) = program.global_named(name).map(|id| &program[id].ty) else {
        return format!("{name} = {value}\n");
    };
    let line = format!("{name} = {}\n", notation(value, ty, program));
    match (ty, value["entries"].as_array()) {
        (Type::Map(from, to), Some(entries)) if line.len() > LINE_WIDTH => {
            let entries = entries.iter().map(|entry| {
                format!(
                    "  {} -> {},\n",
                    notation(&entry[0], from, program),
                    notation(&entry[1], to, program)
                )
            });
            let default = notation(&value["default"], to, program);
            format!("{name} = {{\n{}  _ -> {default}\n}}\n", entries.collect::<String>())
        }
        _ => line,
    }
}

//! The names and types of what comes out of a model: its globals. It has no inputs.

use lockstep_syntax::l3::checked::Program;
use serde_json::{Value, json};

pub fn describe(program: &Program) -> Value {
    let globals = program.globals.iter().map(
        |global| json!({"name": global.name, "type": program.show(&global.ty, &[]).to_string()}),
    );
    json!({"inputs": [], "outputs": globals.collect::<Value>()})
}

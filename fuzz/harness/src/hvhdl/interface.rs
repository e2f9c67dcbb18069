//! The names and types of the top level's ports.

use lockstep_syntax::hvhdl::shape::Shape;
use serde_json::{Value, json};

use super::Elaborated;

impl Elaborated {
    pub fn describe(&self) -> Value {
        let Elaborated { program, interface, .. } = self;
        let port = |name: &str, shape: &Shape| json!({"name": name, "type": shape.describe()});
        json!({
            "top": program[program.top].entity,
            "clock": program.clock,
            "reset": program.reset.as_ref().map(|it| json!({"name": it.name, "active": it.active})),
            "inputs": interface.inputs.iter().map(|it| port(&it.name, &it.shape)).collect::<Value>(),
            "outputs": interface.outputs.iter().map(|it| port(&it.name, &it.shape)).collect::<Value>(),
        })
    }
}

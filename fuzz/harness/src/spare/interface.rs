//! The domains of the arguments and the value of a run.

use lockstep_syntax::spare::checked::Specification;
use lockstep_syntax::spare::request::Request;
use serde_json::{Value, json};

pub fn describe(specification: &Specification, request: &Request) -> Value {
    let named =
        |name: String, domain| json!({"name": name, "type": specification.domains.show(domain)});
    let arguments = request.arguments.iter().zip(1..);
    let inputs: Value =
        arguments.map(|((_, domain), n)| named(format!("argument {n}"), *domain)).collect();
    let outputs: Value = request
        .result_domain(specification)
        .map(|domain| named("value".into(), domain))
        .into_iter()
        .collect();
    json!({"inputs": inputs, "outputs": outputs})
}

//! Each way in which the optimized evaluator takes a model gives the values that the definition does.

use lockstep_harness::hll::Hll;
use lockstep_harness::{Choices, Language};
use lockstep_optimized::PassCounts;
use lockstep_optimized::hll::demand::Demand;
use lockstep_optimized::hll::scalars::Unfolded;
use lockstep_optimized::hll::value::Cause;
use lockstep_semantics::Recorder;
use lockstep_semantics::hll::statics;
use lockstep_syntax::hll::checked::Model;
use lockstep_syntax::hll::options::Options;
use lockstep_syntax::hll::stimulus::Stimulus;
use lockstep_syntax::{Case, Limit, Limits, Outcome, SourceFile, Status};
use rug::Integer;
use serde_json::{Value, json};

use crate::seeded;

fn case(model: &str, run: Value) -> Case {
    let run = serde_json::from_value(run).expect("`run` is an object");
    Case { run, ..Case::new("hll", vec![SourceFile::new("model.hll", model)]) }
}

fn optimized(case: &Case) -> (Outcome, PassCounts) {
    let mut passes = PassCounts::default();
    let outcome = Outcome::of(case, |produced| Hll.optimized(case, &mut passes, produced));
    (outcome.expect("the request is good"), passes)
}

fn unfold(case: &Case) -> (Model, Unfolded) {
    let (options, mut log) = (case.options().expect("the options are good"), Recorder::default());
    let model = statics::check(&case.files, &options, &case.limits, &mut log, &mut Vec::new());
    let model = model.expect("the model is well typed");
    let unfolded = lockstep_optimized::hll::unfold(&model, &case.limits).expect("it is causal");
    (model, unfolded)
}

/// Checks the outputs at each step, and that the pass fired.
#[track_caller]
fn gives(model: &str, run: Value, pass: &str, expected: Value) -> PassCounts {
    let (outcome, passes) = optimized(&case(model, run));
    assert_eq!(outcome.status, Status::Ok, "{:?}", outcome.error);
    let result = outcome.result.expect("the run has a result");
    let steps = result["steps"].as_array().expect("it has steps");
    assert_eq!(steps.iter().map(|step| step["outputs"].clone()).collect::<Value>(), expected);
    assert!(passes.get(pass) > 0, "{pass} is not among {passes:?}");
    passes
}

#[track_caller]
fn compiles_to(model: &str, run: Value, pass: &str, expected: Value) {
    assert_eq!(gives(model, run, pass, expected).get("hll/on-demand"), 0);
}

fn column(name: &str, values: impl IntoIterator<Item = i64>) -> Value {
    json!({"inputs": values.into_iter().map(|value| json!({name: value})).collect::<Value>()})
}

#[test]
fn a_function_of_a_word_is_inlined_and_exact() {
    let model = "Inputs: int signed 64 x; Declarations: int cube(int);
        Definitions: cube(i) := i * i * i; Outputs: cube(x);";
    let expected = json!([[-27], ["-784637716923335095479473677900958302012794430558004314112"]]);
    compiles_to(model, column("x", [-3, i64::MIN]), "hll/inline", expected);
}

#[test]
fn pre_shifts_the_streams_of_a_body_and_not_its_parameter() {
    let model = "Inputs: int signed 64 x; Declarations: int f(int);
        Definitions: f(i) := pre(pre(10 * i + x, -2), -1); Outputs: f(x);";
    compiles_to(model, column("x", [1, 2, 3, 4]), "hll/delay", json!([[-1], [-2], [31], [42]]));
}

#[test]
fn look_ahead_passes_through_memories_to_inputs() {
    let model = "Inputs: int [0, 9] x; Declarations: int [0, 99] sum;
        Definitions: sum := 0, sum + x; Outputs: X(X(sum));";
    compiles_to(model, column("x", [1, 2, 4]), "hll/look-ahead", json!([[3], [7], [11]]));
}

#[test]
fn a_recursion_at_a_narrow_argument_is_a_table() {
    let model = "Inputs: int [0, 100] x; Declarations: int fib(int);
        Definitions: fib(i) := if i <= 2 then 1 else fib(i - 1) + fib(i - 2); Outputs: fib(x);";
    let expected = json!([[55], ["354224848179261915075"]]);
    compiles_to(model, column("x", [10, 100]), "hll/enumerate", expected);
}

#[test]
fn a_range_with_a_narrow_bound_is_swept() {
    let model = "Inputs: int [-1, 9] x; Declarations: int sum(int), most(int);
        Definitions: sum(n) := SUM j:[0, n] (j); most(n) := $max j:[0, n] (j * (5 - j));
        Outputs: sum(x); most(x);";
    compiles_to(model, column("x", [-1, 1, 9]), "hll/sweep", json!([[0, null], [1, 4], [45, 6]]));
}

#[test]
fn only_the_output_with_no_finite_circuit_is_evaluated_on_demand() {
    let model = "Inputs: int unsigned 32 x; Declarations: int gcd(int, int);
        Definitions: gcd(a, b) := if b = 0 then a else gcd(b, a % b);
        Outputs: gcd(x, pre(x, 0)); x + 1;";
    let run = column("x", [1071, 462, 4_000_000_000]);
    let expected = json!([[1071, 1072], [21, 463], [2, 4_000_000_001_i64]]);
    assert_eq!(gives(model, run, "hll/on-demand", expected).get("hll/compiled"), 1);
}

#[test]
fn a_recursion_that_would_not_end_is_harmless_where_it_is_not_selected() {
    let model = "Inputs: int [-5, 5] x; Declarations: int fact(int);
        Definitions: fact(n) := if n = 0 then 1 else n * fact(n - 1);
        Outputs: if x >= 0 then fact(x) else 0;";
    gives(model, column("x", [-5, 5]), "hll/on-demand", json!([[0], [120]]));
}

#[test]
fn a_memory_function_over_int_remembers_every_entry() {
    let model = "Inputs: int signed 64 x; Declarations: int [0, 9] seen(int);
        Definitions: seen(i) := 0, seen(i) + (if i = x then 1 else 0); Outputs: seen(x);";
    gives(model, column("x", [7, -7, 7, 7]), "hll/on-demand", json!([[0], [0], [1], [2]]));
}

#[test]
fn a_long_run_on_demand_does_not_recur_through_its_past() {
    let model = "Declarations: int down(int); int [0, 999999] t;
        Definitions: t := 0, t + 1; down(n) := if n % 4 = 0 then n else down(n - 1);
        rare := pre(rare + 1, 0); Declarations: int rare;
        Outputs: down(t); if t = 249999 then down(rare) else 0;";
    gives(
        model,
        json!({"steps": 250_000, "last": true}),
        "hll/on-demand",
        json!([[249996, 249996]]),
    );
}

#[test]
fn a_power_past_the_limit_ends_the_run_only_if_it_is_selected() {
    let model = "Inputs: int unsigned 32 x; Outputs: if x < 9 # x = 2000000 then 3 ^ x else 0;";
    gives(model, column("x", [2, 4_000_000_000, 3]), "hll/replay", json!([[9], [0], [27]]));
    let (outcome, _) = optimized(&case(model, column("x", [2_000_000])));
    assert_eq!(
        outcome.error.and_then(|error| error.limit).as_deref(),
        Some(Limit::IntegerBits.key())
    );
}

#[test]
fn nil_is_carried_through_registers() {
    let model = "Inputs: int [0, 9] x; Outputs: pre(pre(6 / x, 0), 1); pre(x, 0);";
    let expected = json!([[1, 0], [0, 2], [3, 0], [null, 3]]);
    compiles_to(model, column("x", [2, 0, 3, 1]), "hll/nil-free-register", expected);
}

#[test]
fn a_chain_of_a_hundred_thousand_gates_is_no_deeper_than_the_stack() {
    let gates = (1..=100_000).map(|n| format!("g{n} := g{} #! (x = {});", n - 1, n % 3));
    let gates: String = gates.collect();
    let model =
        format!("Inputs: int [0, 2] x; Definitions: g0 := false; {gates} Outputs: g100000;");
    compiles_to(&model, column("x", [0, 1]), "hll/compiled", json!([[true], [false]]));
}

#[test]
fn a_nil_knows_its_cause_and_place() {
    let text = "Declarations: int [0, 2] t; int a[2]; Definitions: t := 0, t + 1; a := {1, 0};
        Outputs: pre(6 / a[t]);";
    let (limits, (_, unfolded)) = (Limits::default(), unfold(&case(text, json!({}))));
    let output = unfolded.observed[0].scalar;
    let mut demand = Demand::new(&unfolded, [output], &[], &limits);
    let origins = (0..5).map(|step| {
        demand.value(output, step).unwrap().err().map(|nil| (nil.cause, &text[nil.span.bytes()]))
    });
    let expected = [
        Some((Cause::UninitialisedPre, "pre(6 / a[t])")),
        None,
        Some((Cause::DivisionByZero, "6 / a[t]")),
        Some((Cause::Index, "a[t]")),
        Some((Cause::Overflow, "t + 1")),
    ];
    assert_eq!(origins.collect::<Vec<_>>(), expected);
}

/// The codes of the scalars in a result, in order. `None` is nil.
fn scalars(model: &Model, value: &Value) -> Vec<Option<Integer>> {
    match value {
        Value::Array(items) => items.iter().flat_map(|item| scalars(model, item)).collect(),
        Value::Object(fields) => fields.values().flat_map(|field| scalars(model, field)).collect(),
        Value::Bool(truth) => vec![Some(Integer::from(*truth))],
        _ => {
            let label = model.labels.iter().position(|label| value == label);
            vec![label.map(Integer::from).or_else(|| lockstep_syntax::json::read_integer(value))]
        }
    }
}

/// Few generated models need evaluation on demand, so here all of them get it.
#[test]
fn evaluation_on_demand_agrees_with_the_circuit() {
    seeded::check(400, |bytes| {
        let mut case = Hll.generate(&mut Choices::new(bytes)).case;
        case.run.remove("last");
        let (outcome, _) = optimized(&case);
        if outcome.status == Status::Exhausted {
            return Ok(());
        }
        let result = outcome.result.ok_or_else(|| format!("{:?}", outcome.error))?;
        let (model, unfolded) = unfold(&case);
        let options: Options = case.options().unwrap();
        let stimulus = Stimulus::read(&model, &options).unwrap();
        let inputs = unfolded.inputs.iter().map(|it| stimulus.input(it.stream, &it.path).unwrap());
        let inputs: Vec<_> = inputs.collect();
        let wanted = unfolded.observed.iter().map(|observed| observed.scalar);
        let mut demand = Demand::new(&unfolded, wanted, &inputs, &case.limits);
        for (step, compiled) in (0..).zip(result["steps"].as_array().unwrap()) {
            demand.advance(step);
            let compiled = unfolded.observed.iter().zip(scalars(&model, compiled));
            for (observed, compiled) in compiled.filter(|(observed, _)| observed.applies(step)) {
                let demanded = demand.value(observed.scalar, step).unwrap();
                if demanded.clone().ok().map(|code| code.to_integer()) != compiled {
                    let text = &case.files[0].text;
                    return Err(format!("step {step}: {demanded:?} and {compiled:?} in\n{text}"));
                }
            }
        }
        Ok(())
    });
}

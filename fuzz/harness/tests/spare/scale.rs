//! Long and huge inputs give their value, or stop at a named limit.

use lockstep_harness::Language;
use lockstep_harness::engine::Builtin;
use lockstep_harness::spare::Spare;
use lockstep_syntax::{Case, Limit, Limits};
use serde_json::{Value, json};

use super::{ENGINES, case, reply, result};

const LONG: usize = 100_000;

fn expression(domains: &str, ty: &str, body: &str) -> Case {
    let specification = format!(
        "domains Root = syntactic; {domains}\n\
         semantics F[[Root]] : {ty};\nequations F[[root]] = {body};"
    );
    case(&specification, "(root)")
}

fn gives(case: &Case, expected: Value) {
    for engine in ENGINES {
        assert_eq!(result(engine, case)["value"], expected, "{engine:?}");
    }
}

/// The reference stops at `limit`, which is lowered to `value` to keep the test short.
fn exhausts(mut case: Case, limit: Limit, value: u64) {
    case.limits = case.limits.with(limit, value);
    let outcome = reply(Builtin::Reference, &case).to_json();
    assert_eq!(outcome["error"]["limit"], limit.key(), "{outcome}");
    assert!(outcome["error"]["line"].is_number(), "{outcome}");
}

#[test]
fn a_tree_of_100_000_nested_statements_runs_in_both_notations() {
    let specification = "
        domains Stmt = syntactic;
        semantics Count[[Stmt]] : integer --> integer;
        equations
          Count[[skip]] = lambda n . add n 1;
          Count[[seq Stmt1 Stmt2]] = lambda n . Count[[Stmt2]] (Count[[Stmt1]] n);";
    let to_the_right = "(seq skip ".repeat(LONG - 1) + "skip" + &")".repeat(LONG - 1);
    let to_the_left =
        r#"["seq", "#.repeat(LONG - 1) + r#"["skip"]"# + &r#", ["skip"]]"#.repeat(LONG - 1);
    for tree in [to_the_right, to_the_left] {
        let mut case = case(specification, &tree);
        case.run.insert("args".to_owned(), json!([0]));
        assert_eq!(result(Builtin::Optimized, &case)["value"], LONG);
    }
}

#[test]
fn a_chain_of_100_000_conses_is_built_and_compared() {
    let body = format!("let l = List ({}nil) in 1 :: tail l = l", "1 :: ".repeat(LONG));
    gives(&expression("List = list of integer;", "boolean", &body), json!(true));
}

/// The last two values are each below the other, so they are one.
#[test]
fn a_huge_enumeration_is_ordered_and_searched() {
    const COUNT: usize = 30_000;
    let values = (0..COUNT).map(|n| format!("\"{n}\"")).collect::<Vec<_>>().join(", ");
    let chain: String = (1..COUNT).map(|n| format!("<\"{}\", \"{n}\">, ", n - 1)).collect();
    let (last, before) = (COUNT - 1, COUNT - 2);
    let domains = format!(
        "E = {{{values}}} ordered by ({chain}<\"{last}\", \"{before}\">); Es = powerset of E;"
    );
    let body = format!("Es {{{values}}} * Es {{\"7\", \"{last}\"}}");
    gives(&expression(&domains, "Es", &body), json!(["7", before.to_string()]));
}

#[test]
fn a_chain_of_tag_tests_and_comparisons_is_printed_flat() {
    let file = &expression("", "boolean", &format!("u{}", " is A = b".repeat(2_000))).files[0];
    let printed = Spare.format(file, &Limits::default()).expect("it parses");
    assert!(printed.len() < 2 * file.text.len(), "{} bytes", printed.len());
    assert_eq!(Spare.round_trips(file), Ok(()));
}

#[test]
fn an_endless_fix_deep_in_an_expression_stops_at_the_limit_of_recursion() {
    let mut case = expression("", "integer", &format!("fix f . {}f", "minus ".repeat(900)));
    // Counting calls alone, the fuel would run out first.
    case.limits = case.limits.with(Limit::Fuel, 100_000);
    exhausts(case, Limit::Recursion, 1_000);
}

#[test]
fn products_that_double_stop_at_a_limit() {
    let doubled = (0..100).map(|n| format!("D{} = D{n} * D{n};", n + 1));
    let domains = "D0 = lifted integer;".to_owned() + &doubled.collect::<String>();
    exhausts(expression(&domains, "D100", "bottom"), Limit::Fuel, 100_000);
    let clauses: String = (0..100).map(|n| format!(", x{0} = D{0} (x{n}, x{n})", n + 1)).collect();
    let shared = expression(&domains, "D100", &format!("let x0 = D0 1{clauses} in x100"));
    exhausts(shared, Limit::Scalars, 100_000);
}

#[test]
fn the_parameters_of_a_function_count_as_nesting() {
    let ty = ["integer"; 11].join(", ") + " --> integer";
    exhausts(expression("", &ty, "bottom"), Limit::Nesting, 10);
    exhausts(expression(&format!("G = function {ty};"), "G", "bottom"), Limit::Nesting, 10);
}

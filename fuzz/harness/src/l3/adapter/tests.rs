//! The reading of L3's output, and programs that are not L3. None of these needs L3.

use std::assert_matches;
use std::time::Duration;

use lockstep_syntax::FailureKind;
use lockstep_syntax::l3::datum::Datum;
use serde_json::Value;

use super::machine::failure;
use super::session::response;
use super::term::{Reader, Term};
use super::*;

const LIMITS: ToolLimits = ToolLimits { patience: Duration::from_secs(60), output_bytes: 1 << 20 };

fn case(text: &str) -> Case {
    Case::new("l3", vec![SourceFile::new("case.spec", text)])
}

/// Reads a term at the type of the model's global `g`.
fn read(model: &str, term: Value) -> (Value, Option<String>) {
    let model = Model::check(&case(model), &mut Recorder::default()).unwrap();
    let program = model.program();
    let ty = &program[program.global_named("g").unwrap()].ty;
    let mut reader = Reader::new(program);
    let datum: Datum = reader.read(&serde_json::from_value::<Term>(term).unwrap(), ty);
    (datum.to_json(ty, program), reader.misfit)
}

fn reply(options: &[&str], case: &Case) -> Result<Reply, Error> {
    let options: Vec<String> = options.iter().map(|&option| option.to_owned()).collect();
    Ok(start(&options, LIMITS)?.run(case)?.reply)
}

#[test]
fn only_a_marked_line_is_an_answer() {
    for noise in ["<< L3 >>", "> # # val it = (): unit", "\"done\"", "> @lockstep \"done\"", ""] {
        assert_eq!(response(noise), None, "{noise}");
    }
    assert_eq!(response("@lockstep \"done\"\n"), Some(Ok(Response::Done)));
    let rejected = Response::Rejected { line: Some(3), message: "Bad extract.".to_owned() };
    let line = r#"@lockstep {"rejected":{"line":3,"message":"Bad extract."}}"#;
    assert_eq!(response(line), Some(Ok(rejected)));
    for broken in ["@lockstep ok", "@lockstep {\"values\":[", "@lockstep \"fine\""] {
        assert_matches!(response(broken), Some(Err(Reply::Crashed(_))), "{broken}");
    }
}

#[test]
fn text_cannot_end_its_string_or_start_a_quotation() {
    let request = Request::Evaluate("x`8 \"); (* \\\n^é").to_string();
    assert_eq!(
        request,
        r#"val () = Lockstep.evaluate "x\0968 \034); (\042 \092\010\094\195\169";"#
    );
}

#[test]
fn sets_and_records_are_put_in_the_order_of_declaration() {
    let model = "construct e { Z, A :: int }  record r { y :: e set, x :: char }  declare g :: r";
    let members = json!([{"construct": ["A", {"int": "-3"}]}, {"construct": ["Z", null]}]);
    let (value, misfit) =
        read(model, json!({"record": {"x": {"char": 97}, "y": {"set": members}}}));
    assert_eq!((value.to_string(), misfit), (r#"{"y":["Z",{"A":-3}],"x":"a"}"#.to_owned(), None));
}

#[test]
fn a_map_has_its_latest_updates_and_none_at_the_default() {
    let (nat, unknown) = (|n: u8| json!({"nat": n.to_string()}), json!({"other": "UNKNOWN"}));
    let updates = json!([[nat(2), unknown], [nat(1), nat(5)], [nat(2), nat(6)], [nat(1), nat(9)]]);
    let read = read("declare g :: nat -> nat", json!({"map": [nat(9), updates]}));
    assert_eq!(read, (json!({"default": 9, "entries": [[2, 6]]}), None));
}

#[test]
fn registers_strings_and_wide_words_take_our_forms() {
    let model = "register r :: bits(8) { 3-1 : A }  declare g :: r * string * bits(64) option";
    let term = json!({"tuple": [
        {"register": {"bits": [8, "77"]}},
        {"list": [{"char": 195}, {"char": 169}]},
        {"construct": ["Some", {"bits": [64, "18446744073709551615"]}]},
    ]});
    let value = json!([{"A": 6, "'rest": 65}, "é", {"Some": "18446744073709551615"}]);
    assert_eq!(read(model, term), (value, None));
}

#[test]
fn what_is_no_value_of_its_type_is_noted() {
    let model = "declare g :: bits(4) list";
    let misfit = |item: Value| read(model, json!({"list": [{"bits": [4, "1"]}, item]})).1;
    assert_eq!(misfit(json!({"bits": [4, "15"]})), None);
    assert_eq!(misfit(json!({"other": "UNKNOWN"})).as_deref(), Some("UNKNOWN"));
    for wrong in [json!({"bits": [5, "1"]}), json!({"bits": [4, "16"]}), json!({"nat": "1"})] {
        assert!(misfit(wrong.clone()).is_some(), "{wrong}");
    }
}

#[test]
fn an_exception_of_the_interpreter_is_a_failed_run() {
    let Stop::Failed(failed) = failure("Div", Some("mod".to_owned())) else { panic!() };
    assert_eq!(failed.kind, FailureKind::DivisionByZero);
    assert!(failed.diagnostic.message.ends_with("Div, in `mod`"));
}

#[test]
fn a_program_that_is_not_l3_gives_no_outcome() {
    for sham in ["true", "false", "echo", "cat"] {
        for text in ["nat n = 1", "this is no L3"] {
            let reply = reply(&["--program", sham], &case(text));
            assert_matches!(reply, Ok(Reply::Crashed(_)), "{sham}");
        }
    }
}

#[test]
fn a_missing_program_and_a_wrong_option_are_errors() {
    let error = |options| reply(options, &case("")).unwrap_err().to_string();
    assert!(error(&["--program=/no/such/l3"]).contains("`/no/such/l3` does not start"));
    assert!(error(&["--fast"]).contains("takes only `--program PATH`"));
}

#[test]
fn another_language_is_unsupported() {
    let reply = reply(&["--program", "true"], &Case::new("hll", Vec::new())).unwrap();
    assert_eq!(reply.outcome().unwrap().status, Status::Unsupported);
}

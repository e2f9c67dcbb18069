//! What the reducers offer, and what they must not, so that the minimizer keeps to one fault.

use std::ops::ControlFlow;

use lockstep_harness::Language;
use lockstep_syntax::{Case, SourceFile};
use serde_json::{Value, json};

/// The text of each candidate, with single spaces.
fn candidates(language: &str, text: &str, run: Value) -> Vec<String> {
    let language = <dyn Language>::named(language).unwrap();
    let file = SourceFile::new(format!("case.{}", language.extensions()[0]), text);
    let run = serde_json::from_value(run).unwrap();
    let mut all = Vec::new();
    language.reduce(&Case { run, ..Case::new(language.name(), vec![file]) }, 0, &mut |case| {
        all.push(Vec::from_iter(case.files[0].text.split_whitespace()).join(" "));
        ControlFlow::Continue(())
    });
    all
}

#[track_caller]
fn assert_offered(all: &[String], part: &str) {
    assert!(all.iter().any(|text| text.contains(part)), "no candidate has `{part}`: {all:#?}");
}

#[test]
fn a_value_is_written_down_but_no_nil_is() {
    let all = candidates("hll", "Outputs: (20 + 22) / (3 - 3) = 1;", json!({}));
    assert_offered(&all, "42 / (3 - 3)");
    assert!(!all.iter().any(|text| text.contains("pre")), "{all:#?}");
}

/// The implication only keeps the first step from being nil.
#[test]
fn a_delay_gets_an_initial_value_as_its_guard_goes() {
    let all =
        candidates("hll", "Outputs: a -> pre(b);", json!({"inputs": [{"a": false, "b": true}]}));
    assert_offered(&all, "Outputs: pre(b, false);");
}

#[test]
fn a_design_gets_its_values_and_an_else_for_its_last_arm() {
    let design = "entity e is port (a : in bit; y : out bit_vector(2 downto 0); n : out natural); end;
        architecture a of e is begin
          y <= (0 => '1', others => '0');
          process (a) begin if a = '1' then n <= 6 + 1 - 3; elsif a = '0' then n <= 5; end if; end process;
        end;";
    let all = candidates("hvhdl", design, json!({"inputs": [{"a": true}]}));
    for part in ["y <= \"001\";", "n <= 4;", "else n <= 5;"] {
        assert_offered(&all, part);
    }
}

#[test]
fn an_operation_is_run_alone_on_the_operands_that_it_had() {
    let specification = "
        domains Set = powerset of integer; Map = store integer --> Set; Node = syntactic;
        semantics F[[Node]] : Map0, integer1 --> Set2;
        equations F[[end]] = lambda old . lambda key . let new = old[{4} / key] in new[2];";
    let arguments = json!([{"entries": [[2, [-3]]]}, 2]);
    let all = candidates("spare", specification, json!({"tree": "(end)", "args": arguments}));
    assert_offered(&all, "F[[only]] = (Map bottom[Set {minus 3} / 2])[Set {4} / 2];");
}

/// A lazy `let` would skip the call, and so collect too little, as a bound that is too short does.
#[test]
fn no_binding_is_left_unused_beside_a_fixed_point() {
    let specification = "
        domains High = topped integer; Flat = lifted High; Node = syntactic;
        semantics F[[Node]] : Flat0 --> Flat1 collect Flat0;
        equations F[[end]] = fix bounded (2) again . lambda x . let later = again (Flat 0) in x + later;";
    let all = candidates("spare", specification, json!({"tree": "(end)", "args": [5]}));
    assert_offered(&all, "again . lambda x . x;");
    assert_eq!(
        all.iter().find(|text| text.contains("let later") && text.matches("later").count() == 1),
        None
    );
}

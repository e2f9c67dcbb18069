//! Trees that do not fit, the printer's comments, the rule table, and the script for Python.

use std::collections::BTreeSet;
use std::io::ErrorKind;
use std::process::Command;

use lockstep_harness::Language;
use lockstep_harness::engine::Reply;
use lockstep_harness::spare::Spare;
use lockstep_syntax::{Limits, SourceFile};
use serde_json::Value;

use super::{ENGINES, case, check, reply, result};

const EXAMPLES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../corpus/spare/examples");

fn example(name: &str) -> String {
    std::fs::read_to_string(format!("{EXAMPLES}/{name}")).expect("the example is there")
}

#[test]
fn a_tree_that_does_not_fit_is_refused_with_its_place() {
    let specification = "
        domains Stmt, Id = syntactic;
        semantics F[[Stmt]] : integer;
        equations F[[clear Id]] = 1; F[[seq Stmt1 Stmt2]] = 2;";
    for (tree, problem, place) in [
        ("(seq (clear x)\n  (skip))", "production of Stmt (clear, seq)", "line 2 column 4"),
        ("(seq (clear x)\n)", "lacks a child: expected Stmt", "line 2 column 1"),
        ("(clear x y)", "one child too many", "line 1 column 10"),
        ("(clear (x))", "expected a token", "line 1 column 9"),
        ("(clear x) x", "more after the end", "line 1 column 11"),
        ("(clear x", "not complete", "line 1 column 9"),
        ("", "not complete", "line 1 column 1"),
        ("(seq (a:clear x) (a:clear y))", "two nodes are named `a`", "line 1 column 19"),
        ("(clear \"x)", "does not end", "line 1 column 8"),
        ("[\"seq\",\n [\"skip\"]]", "production of Stmt (clear, seq)", "line 2 column"),
        ("[\"clear\",\n null]", "expected a token", "line 2 column"),
        ("[\"clear\"\n]", "lacks a child: expected Id", "line 2 column"),
        ("[\"clear\", \"x\"", "EOF", "line 1 column"),
    ] {
        for engine in ENGINES {
            match reply(engine, &case(specification, tree)) {
                Reply::Refused(why) if why.contains(problem) && why.contains(place) => {}
                other => panic!("{tree:?} gave {}", other.to_json()),
            }
        }
    }
}

fn formatted(text: &str) -> String {
    Spare.format(&SourceFile::new("test.spare", text), &Limits::default()).expect("it parses")
}

fn comments(text: &str) -> Vec<&str> {
    text.lines().filter_map(|line| Some(line.split_once("//")?.1.trim())).collect()
}

#[test]
fn formatting_keeps_every_comment_in_order_and_is_idempotent() {
    let plain = example("python-live-variables.spare");
    check(100, 100, move |choices| {
        let mut text = String::new();
        for (number, word) in plain.split_inclusive([' ', '\n']).enumerate() {
            text += word;
            let in_comment = text.rsplit('\n').next().is_some_and(|line| line.contains("//"));
            if !in_comment && choices.chance(1, 10) {
                text += &format!("{}// note {number}\n", choices.pick(&["", "\n", "\n\n  "]));
            }
        }
        let printed = formatted(&text);
        assert_eq!(comments(&printed), comments(&text));
        assert_eq!(formatted(&printed), printed);
        Spare.round_trips(&SourceFile::new("test.spare", &text))?;
        Ok(comments(&text).len() > comments(&plain).len())
    });
}

#[test]
fn formatting_keeps_blank_lines_between_items_and_adds_none() {
    let printed = formatted("domains\r\nA = label;\nB = label;\r\n \r\n  C = label;");
    assert_eq!(printed, "domains\n  A = label;\n  B = label;\n\n  C = label;\n");
}

#[test]
fn the_rule_table_cites_each_numbered_rule_and_coercion_once() {
    let language: &dyn Language = &Spare;
    let cited = |word: &str| {
        let sources = language.rules().filter(|rule| !rule.kind.is_note()).map(|rule| rule.source);
        let sources: Vec<&str> = sources.filter(|source| source.contains(word)).collect();
        assert_eq!(BTreeSet::from_iter(&sources).len(), sources.len(), "one is cited twice");
        sources.len()
    };
    assert_eq!((cited(", rule "), cited(", coercion of ")), (271, 15));
}

#[test]
fn the_python_script_gives_a_tree_that_its_analysis_runs_on() {
    let folder = tempfile::tempdir().expect("a temporary folder");
    let module = folder.path().join("module.py");
    let source = "def f(a, b, c):\n    c = a\n    while c:\n        c = c - b\n    return d\n";
    std::fs::write(&module, source).expect("the folder is writable");
    let script = format!("{EXAMPLES}/python_tree.py");
    let output = match Command::new("python3").arg(script).arg(module).arg("f").output() {
        Err(error) if error.kind() == ErrorKind::NotFound => {
            return eprintln!("skipped: python3 is not on the PATH");
        }
        output => output.expect("python3 starts"),
    };
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));

    let tree = String::from_utf8_lossy(&output.stdout);
    let variables = |set: &Value| {
        let names = set.as_array().expect("a set").iter().filter_map(Value::as_str);
        names.collect::<BTreeSet<_>>().into_iter().collect::<String>()
    };
    for engine in ENGINES {
        let result = result(engine, &case(&example("python-live-variables.spare"), &tree));
        assert_eq!(variables(&result["value"]), "abd");
        for (statement, live) in [("2.4", "bcd"), ("3.4", "d"), ("4.8", "bcd"), ("5.4", "")] {
            assert_eq!(variables(&result["cache"][statement]), live, "after {statement}");
        }
    }
}

//! A long program with one place that a misreading touches.

use serde_json::json;

use crate::long::Chain;

pub const CHAIN: Chain = Chain {
    fault: "update-joins",
    pieces: &[
        "\
domains
  Stmt = syntactic;
  Facts = powerset of integer;
  State = store integer --> Facts;

auxiliary
",
        "  // What statement # does to the facts.
  step#x : State --> State is
    lambda s . ?;
",
        "
semantics
  Flow[[Stmt]] : State1 --> State2 collect State1;

equations
  Flow[[skip]] = lambda s . s;
",
        "  Flow[[op#x Stmt]] =
    lambda s . Flow[[Stmt]] (step#x s);
",
    ],
    operations: ["s[(s[1] + Facts {#}) / 1]", "s[{#} / 1]"],
    run: |stages| {
        let opening: String = (1..=stages).map(|stage| format!("(op{stage}x ")).collect();
        json!({"tree": format!("{opening}(skip){}", ")".repeat(stages)), "args": [{"bottom": true}]})
    },
};

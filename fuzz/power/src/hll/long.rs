//! A long program with one place that a misreading touches.

use serde_json::json;

use crate::long::Chain;

pub const CHAIN: Chain = Chain {
    fault: "floor-truncates",
    pieces: &[
        "\
Inputs:
  int [-50, 50] x0;
  bool hold;
",
        "\
// Section #: latches its neighbour's count, and passes on the sum.
Declarations:
  int [-99, 99] held#;
Definitions:
  held# := 0, if hold then held# else x@ % 90;
  x# := (x@ + held# + #) % 97 ?;
Proof Obligations:
  x# < 200;
",
        "\
Outputs:
  x@;
",
    ],
    operations: ["- 7", "- (x@ - 120) /> 7"],
    run: |_| json!({"random": 1, "steps": 6}),
};

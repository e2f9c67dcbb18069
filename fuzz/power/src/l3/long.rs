//! A long program with one place that a misreading touches.

use serde_json::json;

use crate::long::Chain;

pub const CHAIN: Chain = Chain {
    fault: "div-truncates",
    pieces: &[
        "\
declare total :: int

int stage0 (x::int) = x
",
        "
declare calls# :: nat

-- Stage # counts its calls, and folds its number in.
int stage# (x::int) =
{
   calls# <- calls# + 1;
   y = stage@ (x) + #;
   if y > 1000 then y - 999 else ?
}
",
        "
unit Next = total <- stage@ (total)
",
    ],
    operations: ["y * 2", "(y - 2001) div 7 + 400"],
    run: |_| json!({"eval": "total <- 3", "steps": 4}),
};

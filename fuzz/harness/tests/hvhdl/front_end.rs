//! The parser and the printer, on text that no generator writes.

use lockstep_harness::hvhdl::Hvhdl;
use lockstep_harness::property;

#[test]
fn a_comment_may_stand_in_a_construct_that_is_kept_as_text() {
    let text = "entity e is port (a : resolved -- by wiring\n bit); end;";
    assert_eq!(property::text_is_judged(&Hvhdl, text.as_bytes()), Ok(()));
}

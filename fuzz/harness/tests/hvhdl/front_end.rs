//! The parser and the printer, on text that no generator writes.

use lockstep_harness::hvhdl::Hvhdl;
use lockstep_harness::property;

#[test]
fn a_comment_may_stand_in_a_construct_that_is_kept_as_text() {
    let text = "entity e is port (a : resolved -- by wiring\n bit); end;";
    assert_eq!(property::text_is_judged(&Hvhdl, text.as_bytes()), Ok(()));
}

#[test]
fn a_construct_that_is_kept_as_text_may_end_in_an_open_comment() {
    let text = "entity e is port (a : resolved bit /* by wiring";
    assert_eq!(property::text_is_judged(&Hvhdl, text.as_bytes()), Ok(()));
}

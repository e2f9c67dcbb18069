//! The layout that `fmt` gives, and its comments.

use lockstep_syntax::Limits;
use lockstep_syntax::Notation;
use lockstep_syntax::hll::parser;
use lockstep_syntax::hll::tree::Model;

fn formatted(text: &str) -> String {
    Model::format(text, &Limits::default()).unwrap()
}

#[test]
fn only_the_parentheses_that_shape_the_tree_stay() {
    let printed = formatted("outputs: ((a)) & (b = (1 + (2*3))); (a # b) & ~(c); -(x ^ 2);");
    assert_eq!(printed, "Outputs:\n  a & b = 1 + 2 * 3;\n  (a # b) & ~c;\n  -(x ^ 2);\n");
}

#[test]
fn comments_and_pragmas_keep_their_places() {
    let text = "\
// heading
@ pragma
Definitions: // on the heading
  a := /* inline */ b; // after

  // before
  c :=
    d // first
    # e;

Namespaces:
  n {
    // inside
  }
/* last */
";
    assert_eq!(formatted(text), text);
}

#[test]
fn a_comment_survives_between_any_two_tokens() {
    let text = "types: enum { p , q } E ; struct { f : int [ 0 , 1 ] } T ; \
            definitions: x [ i ] := { 1 , pre < T > ( y ) } , ( z with . f := - 1 ) ; \
            outputs: ( a | S _ => if b then 1 else SUM k : E ( 2 ) ) ;";
    let limits = Limits::default();
    let tree = parser::parse(0, text, &limits).unwrap();
    for (at, _) in text.match_indices(' ') {
        let printed = formatted(&[&text[..at], " // note\n", &text[at..]].concat());
        assert_eq!(printed.matches("// note").count(), 1, "{printed}");
        assert_eq!(parser::parse(0, &printed, &limits).as_ref(), Ok(&tree), "{printed}");
    }
}

//! The faults, and the domains and functions that they may use.

pub const FIXTURES: &str = r#"
domains
  Spot, Twig, Word = syntactic;
  Count, Other = integer;
  Tone = {"dark", "light"};
  Counts = powerset of Count;
  Others = powerset of Other;
  Row = list of Count;
  Flags = list of boolean;
  Couple = Count * boolean;
  Either = Count + Other + Row + Flags;
  Table = store Count --> Counts;
  Maybe = lifted Count;
  Step = function Count --> Count;
  Walk = function Step --> Counts;
auxiliary
  next : Count --> Count is lambda n . add n 1;
semantics
  Look[[Spot]] : Count --> Counts;
  Keep[[Twig]] : Count --> Counts collect Counts;
"#;

/// Rules, each with an expression that breaks it wherever nothing is expected.
#[rustfmt::skip]
pub const EXPRESSIONS: &[(&str, &str)] = &[
    ("type-integer", "not (1 --> true, false)"),
    ("type-boolean", "next true"),
    ("type-string", "Tone \"grey\""),
    ("type-string", "\"dark\""),
    ("type-nil", "Counts nil"),
    ("type-bottom", "bottom"),
    ("type-top", "Maybe 1 = top"),
    ("type-empty-set", "Maybe bottom[]"),
    ("type-set", "Row {1}"),
    ("type-tuple", "Couple (1, true, 2)"),
    ("type-current", "next $"),
    ("type-variable", "unbound"),
    ("type-variable", "let n = Other 1 in next n"),
    ("type-function-name", "next next"),
    ("type-function-name", "Look"),
    ("type-child", "[[Absent]]"),
    ("type-meaning", "Look[[Absent]]"),
    ("type-label", "let n = 1 in n'label"),
    ("type-variable-cache", "let n = 1 in n'cache"),
    ("type-minus", "minus true"),
    ("type-not", "not 1"),
    ("type-head", "head (Counts {1})"),
    ("type-head", "head (Either (Row nil))"),
    ("type-tail", "tail 1"),
    ("type-null", "null (Counts {})"),
    ("type-join-of-set", "+ (Row nil)"),
    ("type-join-of-store", "next (+ (Table bottom))"),
    ("type-projection", "(Couple (1, true))^3"),
    ("type-projection", "(Couple (1, true))^0"),
    ("type-is", "Either (Row nil) is Tone"),
    ("type-and", "1 and 1"),
    ("type-or", "true or 1"),
    ("type-in", "Other 1 in Counts {1}"),
    ("type-subset", "Counts {} <= Others {}"),
    ("type-join", "Counts {} + Others {}"),
    ("type-intersection", "Row nil * Row nil"),
    ("type-difference", "1 - 1"),
    ("type-cons", "true :: Row nil"),
    ("type-append", "Counts {} & Counts {}"),
    ("type-equal", "next = next"),
    ("type-equal", "$ = $"),
    ("type-add", "add (Count 1) (Other 1)"),
    ("type-sub", "sub true true"),
    ("type-mult", "mult (Maybe 1) 1"),
    ("type-div", "div (Row nil) (Row nil)"),
    ("type-lookup", "(Counts {})[1]"),
    ("type-update", "(Counts {})[1 / 1]"),
    ("type-foreach", "(Table bottom)[foreach n in Row nil do {n} / n]"),
    ("type-lambda", "lambda n . n"),
    ("type-lambda", "Step (lambda n . lambda m . n)"),
    ("type-application", "next 1 2"),
    ("type-composition", "next . Walk bottom"),
    ("type-conditional", "true --> Count 1, Other 1"),
    ("type-fix", "fix f . f"),
    ("type-fix", "Step (fix argument f . f)"),
    ("lambda-tested", "Walk (fix argument f . lambda step . {})"),
    ("type-cast", "Other (Count 1)"),
    ("type-lifting-cast", "Maybe (Other 1)"),
    ("type-injection", "Either true"),
    ("type-injection", "Either 1"),
    ("syntax", "(1, )"),
];

/// Rules, each with items that break it.
#[rustfmt::skip]
pub const ITEMS: &[(&str, &str)] = &[
    ("domain-declaration", "domains Count = boolean;"),
    ("domain-declaration", "domains Twin, Twin = boolean;"),
    ("ordering", "domains Bad = list of Tone ordered by (<\"dark\", \"light\">);"),
    ("order-pair", "domains Bad = {\"a\"} ordered by (<\"a\", \"b\">);"),
    ("lifted-domain", "domains Bad = lifted Bad;"),
    ("topped-domain", "domains Bad = topped Later; Later = integer;"),
    ("product-domain", "domains Bad = Count * Absent;"),
    ("union-domain", "domains Bad = Absent + Count;"),
    ("powerset-domain", "domains Bad = powerset of Step;"),
    ("list-domain", "domains Bad = list of Absent;"),
    ("store-domain", "domains Bad = store Step --> Count;"),
    ("function-domain", "domains Bad = function Count --> Absent;"),
    ("auxiliary-function", "auxiliary Count : Count is 1;"),
    ("type-variable", "auxiliary again : Count --> Count is lambda n . again n;"),
    ("type-current", "auxiliary here : label is $'label;"),
    ("cache-option", "auxiliary spin : Counts is fix cache s . s;"),
    ("function-type", "auxiliary bad : Absent --> Count is lambda n . 1;"),
    ("function-type", "semantics Bad[[Spot]] : Count --> Count collect Counts;"),
    ("function-type", "semantics Bad[[Spot]] : Counts --> Counts collect Counts;"),
    ("semantic-function", "semantics Bad[[Count]] : Count;"),
    ("semantic-function", "semantics Bad[[Twig]] : Others collect Others;"),
    ("semantic-function", "semantics next[[Spot]] : Count;"),
    ("external-function", "semantics Bad[[Word]] : Counts external;"),
    ("external-function", "semantics Bad[[Spot]] : Count external; equations Look[[p]] = lambda n . {};"),
    ("collect-option", "semantics Bad[[Spot]] : Step collect Step;"),
    ("collect-powerset-option", "semantics Bad[[Spot]] : Step collect powerset of Step;"),
    ("selected-domain", "semantics Bad[[Spot]] : Count collect Absent;"),
    ("selected-component", "semantics Bad[[Spot]] : Couple collect Couple^3;"),
    ("equation", "equations Absent[[p]] = 1;"),
    ("equation", "equations Look[[p]] = lambda n . {}; Look[[p]] = lambda n . {};"),
    ("production", "equations Look[[p Count]] = lambda n . {};"),
    ("production", "equations Look[[p Word Word]] = lambda n . {};"),
    ("type-meaning", "equations Look[[p Twig]] = Look[[Twig]];"),
    ("type-meaning", "equations Keep[[p Spot]] = Look[[Spot]];"),
    ("type-child", "semantics Self[[Spot]] : Spot; equations Self[[p Twig]] = [[Twig]];"),
    ("type-current-cache", "equations Look[[p]] = lambda n . $'cache;"),
    ("type-child-cache", "equations Keep[[p Spot]] = lambda n . [[Spot]]'cache;"),
    ("coerce-lambda", "equations Keep[[p Spot]] = let f = Look[[Spot]] in f;"),
];

//! The parser, the printer and the checker, on programs that are long, deep or large.

use std::assert_matches;

use lockstep_semantics::Recorder;
use lockstep_semantics::l3::statics::Scope;
use lockstep_syntax::l3::tree::Specification;
use lockstep_syntax::{Limit, Limits, Notation, SourceFile, Stop};

const LONG: usize = 100_000;

fn file(text: &str) -> SourceFile {
    SourceFile::new("test.spec", text)
}

fn check(text: &str) -> Result<(), Stop> {
    Scope::check(&[file(text)], &Limits::default(), &mut Recorder::default()).map(drop)
}

fn limit_reached(text: &str) -> Option<Limit> {
    match check(text) {
        Err(Stop::Exhausted { limit, .. }) => Some(limit),
        _ => None,
    }
}

fn numbered(count: usize, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect()
}

#[test]
fn a_long_chain_is_not_nesting() {
    let programs = [
        format!("nat f = 0{}", " + 1".repeat(LONG)),
        format!("bool f (b :: bool) = b{}", " and b".repeat(LONG)),
        format!("nat f = Size(0`1{})", " : 1`1".repeat(LONG)),
        format!("nat list f = {}Nil", "1 @ ".repeat(LONG)),
        format!("bool f = Fst(true{})", ", ()".repeat(LONG)),
        format!("nat f (b :: bool) = {}0", "if b then 1 else ".repeat(LONG)),
        format!("nat f (n :: nat) = match n {{ {} }}", "case 1 => 2 ".repeat(LONG)),
        format!("nat f = {{ x = 0; {}x }}", "x = x; ".repeat(LONG)),
    ];
    for program in programs {
        assert_eq!(check(&program), Ok(()), "{}", &program[..40]);
        assert!(Specification::round_trips(&program).is_ok(), "{}", &program[..40]);
    }
}

#[test]
fn an_error_at_the_end_of_a_long_chain_is_reported() {
    let program = format!("nat f = 0{} + true", " + 1".repeat(LONG));
    assert_matches!(check(&program), Err(Stop::Rejected(_)));
}

#[test]
fn deep_nesting_reaches_its_limit() {
    let programs = [
        format!("nat f = {}", "(".repeat(LONG)),
        format!("unit f = {}", "{ ".repeat(LONG)),
        format!("int f = {}1", "- ".repeat(LONG)),
        format!("type t = nat{}", " list".repeat(LONG)),
        format!("nat f = x{}", ".f".repeat(LONG)),
        format!("unit f = {{ x = (); {}nothing }}", "x = Some(x); ".repeat(LONG)),
    ];
    for program in programs {
        assert_eq!(limit_reached(&program), Some(Limit::Nesting), "{}", &program[..40]);
    }
}

#[test]
fn what_doubles_at_each_level_reaches_a_limit() {
    let programs = [
        "type t0 = nat\n".to_owned()
            + &numbered(99, |n| format!("type t{} = t{n} * t{n}\n", n + 1)),
        format!("unit f = {{ x = (); {}nothing }}", "x = ((x, x), ()); ".repeat(99)),
        format!("unit f = {}(){}", "match true { case a or b => ".repeat(99), " }".repeat(99)),
    ];
    for program in programs {
        assert_eq!(limit_reached(&program), Some(Limit::Scalars), "{}", &program[..40]);
    }
}

#[test]
fn a_comparison_that_could_be_an_index_is_parsed_once() {
    let nested = format!("bool f (n :: nat) = {}true{}", "n < [".repeat(200), "]".repeat(200));
    assert_eq!(check(&nested), Ok(()));
}

#[test]
fn a_width_past_the_limit_is_not_allocated() {
    for program in ["declare w :: bits(99999999999)", "nat f = Size('1' ^ 0xFFFFFFFFFFFFFFFFFF)"] {
        assert_eq!(limit_reached(program), Some(Limit::IntegerBits), "{program}");
    }
}

#[test]
fn formatting_keeps_comments_and_brackets_and_is_stable() {
    let written = "-- state\ndeclare {a::nat -- first\n b::nat}\n\n\n\
                   unit f={a<-(a*2)+b; {- then -}\n\nb<-0}";
    let formatted = "-- state\ndeclare\n{\n  a :: nat -- first\n  b :: nat\n}\n\n\
                     unit f =\n{\n  a <- (a * 2) + b; {- then -}\n\n  b <- 0\n}\n";
    for text in [written, formatted] {
        assert_eq!(Specification::format(text, &Limits::default()).as_deref(), Ok(formatted));
    }
}

#[test]
fn declarations_that_fail_leave_the_scope_as_it_was() {
    let (mut scope, log) = (Scope::new(&Limits::default()), &mut Recorder::default());
    let faulty = "construct t { A }  declare g :: t  nat f = g";
    assert!(scope.declare(0, &file(faulty), log).is_err());
    assert!(scope.program().globals.is_empty());
    assert_eq!(scope.declare(0, &file(&faulty.replace("nat", "t")), log), Ok(()));
    assert!(scope.phrase(1, &file("g <- A; f == A"), None, log).is_ok());
}

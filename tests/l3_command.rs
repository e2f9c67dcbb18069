//! Running an L3 model from the command line, and at the prompt.

use std::io::Write;
use std::process::{Command, Stdio};

struct Ran {
    exit: Option<i32>,
    out: String,
    err: String,
}

/// Runs a command line in the folder of the examples.
fn lockstep(line: &str, input: &str) -> Ran {
    let mut child = Command::new(env!("CARGO_BIN_EXE_lockstep"))
        .args(shell_words::split(line).unwrap())
        .current_dir("corpus/l3/examples")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Ran { exit: output.status.code(), out: text(output.stdout), err: text(output.stderr) }
}

#[test]
fn a_model_runs_an_image_and_prints_once_on_any_engine() {
    for engine in ["optimized", "reference", "both"] {
        let line = format!(
            "run rv32i.spec --image primes.hex --load Store --bind print=print --until halted \
             --eval 'Reset ($entry); X(10) <- 100; X(11) <- 1' --globals PC --engine {engine}"
        );
        let ran = lockstep(&line, "");
        assert_eq!(
            (ran.exit, &*ran.out),
            (Some(0), "25\nPC = 0x1074\nhalted after 1392 steps\n"),
            "{}",
            ran.err
        );
    }
}

#[test]
fn a_trace_shows_each_place_at_its_type() {
    let ran =
        lockstep("run rv32i.spec --eval 'Store (0, 0x01F00093)' --trace --globals PC,gpr", "");
    assert_eq!(ran.out.lines().next(), Some("step 0: PC <- 0x4; gpr(0x1) <- 0x1F"));
}

#[test]
fn an_exception_is_shown_with_its_argument() {
    let ran = lockstep("run rv32i.spec --eval 'Store (6, 0)' --globals ''", "");
    assert_eq!((ran.exit, &*ran.out), (Some(1), "raised #MISALIGNED (0x6)\n"));
}

#[test]
fn an_error_in_a_phrase_is_shown_in_the_phrase() {
    let ran = lockstep("run collatz.spec --eval 'n <- 6' --until 'n == true'", "");
    assert_eq!(ran.exit, Some(1));
    assert!(ran.err.contains("<until>:1:") && ran.err.contains("| n == true"), "{}", ran.err);
}

#[test]
fn options_that_do_not_fit_the_model_are_usage_errors() {
    for (options, problem) in [
        ("--bind halted=print", "expected bool, found string -> unit"),
        ("--image primes.hex", "--load"),
        ("--image primes.hex --load Reset", "cannot load through `Reset`"),
        ("--image primes.hex --load Store --load-offset -0x2000", "is no bits(32)"),
        ("--image primes.hex --load Store --eval 'Reset ($main)'", "no address for `$main`"),
        ("--globals pc", "no global `pc`"),
    ] {
        let ran = lockstep(&format!("run rv32i.spec {options}"), "");
        assert!(ran.exit == Some(2) && ran.err.contains(problem), "{options}: {}", ran.err);
    }
}

#[test]
fn a_session_keeps_its_declarations_and_state_through_errors() {
    let entries = "\
nat twice (k::nat) =
  2 * k
twice (true)
{ n <- twice (n);
  n div 0 }
:step
:run
:state tally
:type seen
:reset
n
";
    let expected = "\
step 0: n <- 3; tally.halvings <- 1; seen(6) <- true
not halted after 1 step
halted after 7 steps
tally = {halvings = 6, triplings = 2}
nat -> bool
0 :: nat
";
    for engine in ["optimized", "reference", "both"] {
        let line = format!("repl collatz.spec --eval 'n <- 3' --until 'n == 1' --engine {engine}");
        let ran = lockstep(&line, entries);
        assert_eq!((ran.exit, &*ran.out), (Some(1), expected), "{}", ran.err);
        assert!(
            ran.err.contains("l3/type-call") && ran.err.contains("<entry 3>:2:3"),
            "{}",
            ran.err
        );
    }
}

#[test]
fn a_session_needs_no_file() {
    let ran = lockstep("repl", "'1100' ?? '1010'\n");
    assert_eq!((ran.exit, &*ran.out), (Some(0), "0x6 :: bits(4)\n"));
}

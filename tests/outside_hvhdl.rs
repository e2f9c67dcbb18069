//! The designs of the H-VHDL chapter's appendices, and designs that standard VHDL runs differently.
//!
//! `LOCKSTEP_OUTSIDE` names a folder that has them in `vhdl/`, and `../tools/ring.py`. The tests in
//! `simulators` need GHDL or NVC on the `PATH`.

#[path = "outside_hvhdl/simulators.rs"]
mod simulators;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use libtest_mimic::{Arguments, Failed, Trial};
use lockstep_harness::compare::Verdict;
use lockstep_harness::engine::{Answer, Builtin};
use lockstep_harness::trial::Pair;
use lockstep_semantics::{Kind, Recorder, hvhdl};
use lockstep_syntax::hvhdl::options::Options;
use lockstep_syntax::hvhdl::shape::Shape;
use lockstep_syntax::{Case, Outcome, SourceFile, Status};
use serde_json::{Value, json};

/// Each file of `differences/`, and the open point that it shows.
const DIFFERENCES: [(&str, &str); 8] = [
    ("input_glitch", "hvhdl/open-input-glitch"),
    ("mixed", "hvhdl/open-unclocked-statements"),
    ("port_default", "hvhdl/open-reset-once"),
    ("port_expr", "hvhdl/open-port-expression"),
    ("sensitivity", "hvhdl/open-sensitivity"),
    ("short_circuit", "hvhdl/open-strict-operators"),
    ("u_init", "hvhdl/open-uninitialized"),
    ("variable", "hvhdl/open-variable-persistence"),
];

/// A test, given the folder of the designs.
type Test = Box<dyn FnOnce(&Path) -> Result<(), Failed> + Send>;

fn main() {
    let outside = env::var_os("LOCKSTEP_OUTSIDE").map(PathBuf::from);
    let trial = |name: &str, test: Test| {
        let folder = outside.as_ref().map(|outside| outside.join("vhdl"));
        let run = move || test(&folder.ok_or("LOCKSTEP_OUTSIDE is not set")?);
        Trial::test(name, run).with_ignored_flag(outside.is_none())
    };
    let mut trials = vec![
        trial("a place counts its tokens", Box::new(place_counts_tokens)),
        trial("a timed transition waits", Box::new(timed_transition_waits)),
        trial("one place elaborates as in Figure 1.13", Box::new(place_has_the_printed_types)),
        trial("the ring has GHDL's markings", Box::new(ring_has_ghdls_markings)),
    ];
    for (file, point) in DIFFERENCES {
        let test = move |folder: &Path| gives_the_rules_column(folder, file, point);
        trials.push(trial(&format!("differences/{file}"), Box::new(test)));
    }
    for simulator in simulators::SIMULATORS {
        let test = move |folder: &Path| {
            let run = json!({"deep": true, "random": 1, "steps": 20});
            simulators::agrees(simulator, &with_appendices(folder, SELF_LOOP, run)?).map(drop)
        };
        let trial = trial(&format!("{simulator}: runs the appendices"), Box::new(test));
        trials.push(trial.with_ignored_flag(outside.is_none() || !simulators::is_here(simulator)));
    }
    trials.extend(simulators::trials());
    libtest_mimic::run(&Arguments::from_args(), trials).exit();
}

fn case(files: Vec<SourceFile>, run: Value) -> Case {
    let Value::Object(run) = run else { unreachable!("`run` is an object") };
    Case { run, ..Case::new("hvhdl", files) }
}

/// The appendices, and a top level of the test's own.
fn with_appendices(folder: &Path, top: &str, run: Value) -> Result<Case, Failed> {
    let mut files = Vec::new();
    for name in ["petri.vhd", "place.vhd", "transition.vhd"] {
        files.push(SourceFile::new(name, fs::read_to_string(folder.join(name))?));
    }
    files.push(SourceFile::new("top.vhd", top));
    Ok(case(files, run))
}

/// The reference's answer, on which both engines agree.
fn agreed(case: &Case) -> Result<(Outcome, Answer), Failed> {
    let trial = Pair::against(Builtin::Optimized).compare(case)?;
    match (&trial.verdict, trial.reference.reply.outcome()) {
        (Verdict::Agreed, Some(outcome)) => Ok((outcome.clone(), trial.reference)),
        (verdict, _) => Err(format!("{verdict:?}: {:?}", trial.reference.reply).into()),
    }
}

fn over_time(outcome: &Outcome, signal: &str) -> Value {
    let states = outcome.result.iter().flat_map(|result| result["trace"].as_array()).flatten();
    states.map(|state| state[signal].clone()).collect()
}

fn open_points(answer: &Answer) -> Vec<&str> {
    answer.fired_of(Kind::OpenPoint).map(|point| point.id).collect()
}

/// A sum follows its inputs only after the edge, so each firing is counted one cycle later.
fn place_counts_tokens(folder: &Path) -> Result<(), Failed> {
    let row = |gains: bool, loses: bool| {
        json!({
            "initial_marking": 0, "input_arcs_weights": [3], "output_arcs_weights": [2],
            "output_arcs_types": ["basic"],
            "input_transitions_fired": [gains], "output_transitions_fired": [loses],
        })
    };
    let rows = [row(true, false), row(false, true), row(false, false)];
    let run = json!({"top": "place", "generics": {"maximal_marking": 9}, "inputs": rows});
    let (outcome, _) = agreed(&with_appendices(folder, "", run)?)?;
    assert_eq!(over_time(&outcome, "s_marking"), json!([0, 0, 0, 3, 3, 1, 1]));
    Ok(())
}

/// With the interval [2, 3], it fires at the second and the third falling edge.
fn timed_transition_waits(folder: &Path) -> Result<(), Failed> {
    let row = json!({
        "input_conditions": "1", "time_a_value": 2, "time_b_value": 3, "input_arcs_valid": "1",
        "reinit_time": "0", "priority_authorizations": "1",
    });
    let generics = json!({"transition_type": "TEMPORAL_A_B", "maximal_time_counter": 4});
    let run = json!({"top": "transition", "generics": generics, "inputs": [row], "steps": 4});
    let (outcome, _) = agreed(&with_appendices(folder, "", run)?)?;
    let fired = [0, 0, 0, 0, 1, 1, 1, 1, 0].map(|bit| bit == 1);
    assert_eq!(over_time(&outcome, "fired"), json!(fired));
    Ok(())
}

/// The net of §1.7: one place, which its one transition empties and fills.
const SELF_LOOP: &str = "
library ieee; use ieee.std_logic_1164.all; use work.petri.all;
entity net is port (clock, reset_n, go : in std_logic; action, effect : out std_logic); end;
architecture a of net is
  signal fires, valid, restarts, has_token : std_logic;
begin
  p : entity work.place generic map (1, 1, 1) port map (
    clock, reset_n, 1, (0 => 1), (0 => basic), (0 => 1), (0 => fires), (0 => fires),
    output_arcs_valid(0) => valid, reinit_transitions_time(0) => restarts, marked => has_token);
  t : entity work.transition generic map (not_temporal, 1, 1) port map (
    clock, reset_n, (0 => go), 0, 0, (0 => valid), (0 => restarts), \"1\", fires);
  action <= '0' when reset_n = '0' else has_token when falling_edge(clock);
  effect <= '0' when reset_n = '0' else fires when rising_edge(clock);
end;";

fn place_has_the_printed_types(folder: &Path) -> Result<(), Failed> {
    fn written(shape: &Shape) -> String {
        match shape {
            Shape::Boolean(_) => "bool".to_owned(),
            Shape::Natural { low, high, .. } => format!("{low}..{high}"),
            Shape::Array { element, low, high, .. } => {
                format!("[{low}..{high}] {}", written(element))
            }
        }
    }
    let case = with_appendices(
        folder,
        SELF_LOOP,
        json!({"deep": true, "inputs": [{"go": 1}], "steps": 2}),
    )?;
    let options: Options = case.options()?;
    let programs = hvhdl::check(&case, &options, &mut Recorder::default());
    let interface = programs.and_then(|it| hvhdl::interface(&it[0], &options, &case.limits));
    let columns = interface.map_err(|stop| format!("{stop:?}"))?.columns;
    let of_place = columns.iter().filter(|column| column.name.starts_with("p."));
    let types: Vec<_> = of_place.map(|column| written(&column.shape)).collect();
    let (count, weights, kinds, flags) = ("0..1", "[0..0] 0..255", "[0..0] 0..2", "[0..0] bool");
    // The figure leaves out the last port, `marked`.
    let ports = [count, weights, kinds, weights, flags, flags, flags, flags, flags, "bool"];
    assert_eq!(types, [&ports[..], &[count; 3]].concat());
    let (outcome, _) = agreed(&case)?;
    assert_eq!(over_time(&outcome, "effect"), json!([false, false, false, true, true]));
    Ok(())
}

/// Drives the ring as its own testbench does, and hashes its markings in the same way.
fn ring_has_ghdls_markings(folder: &Path) -> Result<(), Failed> {
    /// What GHDL 2.0 reports for 12 places, 300 cycles and a token in every third place.
    const GHDL_HASH: usize = 285_224;
    let tool = folder.join("../../tools/ring.py");
    let ring = Command::new("python3").arg(tool).args(["12", "300", "3"]).output()?;
    let seeds = std::iter::successors(Some(1_u32), |seed| Some((seed * 75 + 74) % 65_537));
    let row =
        |seed: u32| json!({"cond": (0..8).map(|j| seed >> (2 * j) & 3 != 0).collect::<Value>()});
    let rows: Value = seeds.skip(1).take(300).map(row).collect();
    let (outcome, answer) =
        agreed(&with_appendices(folder, str::from_utf8(&ring.stdout)?, json!({"inputs": rows}))?)?;
    let markings = over_time(&outcome, "m");
    let marked = [200, 400, 600].into_iter().flat_map(|state| {
        let marking = &markings[state];
        (0..12).filter(move |&place| marking[place] == true)
    });
    assert_eq!(marked.fold(0, |hash, place| (hash * 31 + place) % 1_000_003), GHDL_HASH);
    assert_eq!(open_points(&answer), [""; 0]);
    Ok(())
}

/// Turns a testbench into a design: its stimulus process goes, and what that drove become ports.
fn restated(testbench: &str) -> String {
    let stimulus = testbench.rfind("process begin reset_n").expect("it has a stimulus process");
    let edits = [
        (
            "entity tb is",
            "entity tb is port (clock, reset_n : std_logic; x : boolean; y : out natural);",
        ),
        ("signal clock,reset_n: std_logic:='0'; signal x: boolean; signal y: natural;", ""),
        // In `port_default`: H-VHDL has no `wait`, needs a port and its actual to have one type,
        // and knows the reset by the edge after it.
        ("process begin wait; end process;", ""),
        ("natural range 3 to 7", "natural := 3"),
        ("y<=s; end if", "y<=s; elsif rising_edge(clock) then end if"),
        ("process(reset_n)", "process (clock, reset_n)"),
    ];
    let design = format!("{} end;", &testbench[..stimulus]);
    edits.iter().fold(design, |design, (old, new)| design.replace(old, new))
}

fn gives_the_rules_column(folder: &Path, file: &str, point: &str) -> Result<(), Failed> {
    let table = fs::read_to_string(folder.join("README.md"))?;
    let row = table.lines().find_map(|line| line.strip_prefix(&format!("| {file} | ")));
    let column = row.and_then(|row| row.split('|').next()).ok_or("the table has no such row")?;
    let values: Vec<u32> = column.split([' ', ',']).map_while(|word| word.parse().ok()).collect();

    let design = restated(&fs::read_to_string(folder.join(format!("differences/{file}.vhd")))?);
    let (outcome, answer) =
        agreed(&case(vec![SourceFile::new(file, design)], json!({"inputs": [{"x": true}]})))?;
    assert_eq!(over_time(&outcome, "y"), json!(values));
    assert_eq!(
        outcome.status,
        if column.contains("no rule") { Status::Failed } else { Status::Ok }
    );
    assert_eq!(open_points(&answer), [point]);
    assert!(outcome.warnings.iter().any(|warning| warning.rule.as_deref() == Some(point)));
    Ok(())
}

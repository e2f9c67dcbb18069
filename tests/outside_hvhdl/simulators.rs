//! The adapters `ghdl` and `nvc`, on the simulators themselves.

use std::time::Duration;

use libtest_mimic::{Failed, Trial};
use lockstep_harness::compare::{Standard, Verdict, compare_strictly};
use lockstep_harness::engine::{Builtin, Engine, Tool, ToolLimits};
use lockstep_harness::hvhdl::near_miss::{Form, portable_premises};
use lockstep_harness::{Choices, Error};
use lockstep_syntax::{Case, FailureKind, Limit, Limits, Mode, Outcome, SourceFile, Status};
use serde_json::{Value, json};

use super::case;

pub const SIMULATORS: [&str; 3] = ["ghdl --backend mcode", "ghdl --backend llvm", "nvc"];

type Test = fn(&str) -> Result<(), Failed>;

const TESTS: [(&str, Test); 5] = [
    ("each key of a run", each_key_of_a_run),
    ("each status", each_status),
    ("units in any order and any spelling", units_in_any_order),
    ("the verdict is the simulator's", the_verdict_is_the_simulators),
    ("a value that H-VHDL lacks is shown", a_foreign_value_is_shown),
];

pub fn trials() -> Vec<Trial> {
    let trial = |simulator: &'static str, (name, test): (&str, Test)| {
        Trial::test(format!("{simulator}: {name}"), move || test(simulator))
            .with_ignored_flag(!is_here(simulator))
    };
    let each = SIMULATORS.iter().flat_map(|it| TESTS.map(|test| trial(it, test)));
    let sound = ("the sound form of each near miss is VHDL", sound_forms_are_accepted as Test);
    each.chain([trial(SIMULATORS[0], sound)]).collect()
}

fn start(simulator: &str) -> Result<Box<dyn Engine>, Error> {
    Tool::engine(
        simulator,
        ToolLimits { patience: Duration::from_secs(600), output_bytes: 1 << 26 },
    )
}

pub fn is_here(simulator: &str) -> bool {
    start(simulator).is_ok()
}

fn outcome(simulator: &str, case: &Case) -> Result<Outcome, Failed> {
    let reply = start(simulator)?.run(case)?.reply;
    Ok(reply.outcome().ok_or_else(|| reply.to_string())?.clone())
}

/// The simulator's outcome, which is that of the reference, open points or none.
pub fn agrees(simulator: &str, case: &Case) -> Result<Outcome, Failed> {
    let found = outcome(simulator, case)?;
    match compare_strictly(&Builtin::Reference.run(case)?, &found.clone().into(), Standard::Outside)
    {
        Verdict::Agreed => Ok(found),
        verdict => Err(format!("{verdict:?}: {found:?}").into()),
    }
}

fn one_file(text: &str, run: Value) -> Case {
    case(vec![SourceFile::new("own.vhd", text)], run)
}

const TWO_TOPS: &str = "
package defs is
  type mood is (calm, cross);
  subtype flag is bit;
  type row is array (2 downto 1) of natural range 0 to 9;
  type grid is array (natural range <>) of row;
end;
entity other is end;
architecture a of other is begin end;
use work.defs.all;
entity cell is port (clk, rst : in flag; d : in grid(0 to 1); q : out grid(0 to 1)); end;
architecture a of cell is begin
  q <= (others => (7, 8)) when rst = '0' else d when falling_edge(clk);
end;
use work.defs.all;
entity top is
  generic (n : natural; m : mood := calm; f : flag := '0');
  port (
    clk, rst : in flag; d : in grid(0 to 1); moody : in mood; v : in bit_vector(n downto 1);
    y : out mood; z : out bit);
end;
architecture a of top is begin
  y <= m when v(n) = '1' else moody;
  z <= f;
  cells : for i in n downto 1 generate
    signal s : grid(0 to 1);
  begin
    u : entity work.cell port map (clk, rst, d, s);
  end generate;
end;";

fn each_key_of_a_run(simulator: &str) -> Result<(), Failed> {
    let generics = json!({"N": "2", "m": "CROSS", "f": 1});
    let row = json!({"d": [[1, 2], [3, 4]], "moody": "calm", "v": "10", "falling": {"v": "01"}});
    for (run, states) in [
        (json!({"top": "Top", "generics": generics, "random": 5, "steps": 3, "deep": true}), 7),
        (json!({"top": "top", "generics": generics, "inputs": [row], "steps": 4}), 9),
        (
            json!({"top": "top", "generics": generics, "inputs": [row], "steps": 900, "last": true}),
            1,
        ),
    ] {
        let result = agrees(simulator, &one_file(TWO_TOPS, run))?.result.ok_or("no result")?;
        assert_eq!(result["trace"].as_array().map(Vec::len), Some(states));
    }
    Ok(())
}

fn each_status(simulator: &str) -> Result<(), Failed> {
    let design = |statement: &str| {
        let text = format!(
            "entity top is port (a : in natural := 0); end;
             architecture a of top is signal s : bit; signal n : natural range 0 to 3; begin
               {statement}
             end;"
        );
        one_file(&text, json!({"inputs": [{"a": 1}, {"a": 4}]}))
    };
    let check = |case| Case { mode: Mode::Check, ..case };
    for (statement, line) in [("s <= ;", Some(3)), ("s <= a;", Some(3)), ("s <= s; s <= s;", None)]
    {
        let error = agrees(simulator, &design(statement))?.error.ok_or("no error")?;
        assert!(line.is_none() || error.line == line, "{error}");
    }
    let failing = design("n <= a + 0;");
    let error = agrees(simulator, &failing)?.error.ok_or("no error")?;
    assert_eq!((error.kind, error.line), (Some(FailureKind::OutOfRange), Some(3)));
    assert_eq!(agrees(simulator, &check(design("n <= a - 1;")))?.status, Status::Ok);
    let limits = Limits::default().with(Limit::Rounds, 9);
    let restless = Case { limits, ..design("s <= not s;") };
    assert_eq!(outcome(simulator, &restless)?.status, Status::Exhausted);
    Ok(())
}

/// `default` is reserved in VHDL-2008, `ns` hides the unit of time, and `unused` is ill formed.
fn units_in_any_order(simulator: &str) -> Result<(), Failed> {
    let files = [
        "architecture a of top is begin default <= ns; end; -- 時
         entity top is port (ns : in work.late.état; default : out work.late.état); end;",
        "use work.early.all; package late is type état is (été, hiver); end;
         package early is end; package unused is constant c : bit := 3; end;",
    ];
    let files = files.iter().map(|text| SourceFile::new("a; b.vhd", *text)).collect();
    agrees(simulator, &case(files, json!({"inputs": [{"ns": "hiver"}]}))).map(drop)
}

/// Lockstep rejects an empty range, and VHDL does not.
fn the_verdict_is_the_simulators(simulator: &str) -> Result<(), Failed> {
    let text =
        "entity top is end; architecture a of top is signal s : bit_vector(1 to 0); begin end;";
    assert_eq!(outcome(simulator, &one_file(text, json!({})))?.status, Status::Ok);
    Ok(())
}

fn a_foreign_value_is_shown(simulator: &str) -> Result<(), Failed> {
    let text = "library ieee; use ieee.std_logic_1164.all;
        entity top is port (y : out std_logic); end; architecture a of top is begin end;";
    let result = outcome(simulator, &one_file(text, json!({"steps": 0})))?.result;
    assert_eq!(result, Some(json!({"trace": [{"y": "'U'"}]})));
    Ok(())
}

/// Otherwise a simulator would agree with the broken form for the wrong reason.
fn sound_forms_are_accepted(simulator: &str) -> Result<(), Failed> {
    portable_premises().try_for_each(|premise| {
        let case = premise.planted(Form::Sound, &mut Choices::portable(&[])).case;
        agrees(simulator, &Case { mode: Mode::Check, ..case }).map(drop)
    })
}

//! Real circuits, converted to HLL, step on both engines as an AIGER simulator says they do, and
//! get from the prover no verdict but the one on their last line.
//!
//! `LOCKSTEP_OUTSIDE` names a folder that has circuits in `aiger/`, and `../tools/aag2hll.py`.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use libtest_mimic::{Arguments, Failed, Trial};
use lockstep_syntax::rows::{RandomInput, Row};
use serde_json::{Value, json};

/// A circuit takes as many steps as make this many gate evaluations, within `STEPS`.
const WORK: usize = 400_000;
const STEPS: std::ops::RangeInclusive<usize> = 8..=200;
/// Most circuits have one output that is never true, so latches and gates are compared as well.
const GATES_COMPARED: usize = 64;

fn main() {
    let trials = match env::var_os("LOCKSTEP_OUTSIDE") {
        Some(outside) => trials(Path::new(&outside)),
        None => {
            let unset = || Err("LOCKSTEP_OUTSIDE is not set".into());
            vec![Trial::test("aiger", unset).with_ignored_flag(true)]
        }
    };
    libtest_mimic::run(&Arguments::from_args(), trials).exit();
}

fn trials(outside: &Path) -> Vec<Trial> {
    let entries = fs::read_dir(outside.join("aiger")).expect("LOCKSTEP_OUTSIDE has `aiger/`");
    let mut files: Vec<PathBuf> =
        entries.map(|entry| entry.expect("it is listed").path()).collect();
    files.retain(|file| file.extension().is_some_and(|extension| extension == "aag"));
    files.sort();
    assert!(!files.is_empty(), "`aiger/` has circuits");
    let trial = |file: PathBuf| {
        let name = format!("aiger/{}", file.file_stem().unwrap_or_default().display());
        let converter = outside.join("../tools/aag2hll.py");
        Trial::test(name, move || {
            steps_as_simulated(&file, &converter)?;
            is_decided_as_stated(&file, &converter)
        })
    };
    files.into_iter().map(trial).collect()
}

/// A satisfiable output must not be proved, nor an unsatisfiable one falsified.
fn is_decided_as_stated(file: &Path, converter: &Path) -> Result<(), Failed> {
    let is_safe = fs::read_to_string(file)?.trim_end().ends_with("UNSATISFIABLE.");
    let folder = tempfile::tempdir()?;
    let model = output_of(Command::new("python3").arg(converter).arg(file))?;
    fs::write(folder.path().join("model.hll"), model)?;
    let mut prove = Command::new(env!("CARGO_BIN_EXE_lockstep"));
    prove.args(["prove", "model.hll", "--time", "500ms", "--format", "json"]);
    let report: Value = serde_json::from_slice(&prove.current_dir(&folder).output()?.stdout)?;
    match (report["obligations"][0]["verdict"].as_str(), is_safe) {
        (Some("undecided"), _) | (Some("proved"), true) | (Some("falsified"), false) => Ok(()),
        _ => Err(format!("the verdict is wrong: {report}").into()),
    }
}

fn steps_as_simulated(file: &Path, converter: &Path) -> Result<(), Failed> {
    let circuit = Aiger::parse(&fs::read_to_string(file)?);
    let stride = circuit.gates.len().div_ceil(GATES_COMPARED).max(1);
    let gates = circuit.gates.iter().step_by(stride).map(|gate| gate.literal);
    let probes: Vec<u32> = circuit.latches.iter().map(|latch| latch.literal).chain(gates).collect();
    let (rows, expected) = circuit.simulate(&probes);

    let mut model = output_of(Command::new("python3").arg(converter).arg(file))?;
    model += "Outputs:\n";
    model.extend(probes.iter().map(|literal| format!("  n{};\n", literal / 2)));
    let folder = tempfile::tempdir()?;
    fs::write(folder.path().join("model.hll"), model)?;
    fs::write(folder.path().join("inputs.json"), json!(rows).to_string())?;

    for engine in ["reference", "optimized"] {
        let mut run = Command::new(env!("CARGO_BIN_EXE_lockstep"));
        run.args(["run", "model.hll", "--inputs", "inputs.json", "--format", "json"]);
        run.args(["--engine", engine]).current_dir(&folder);
        let outcome: Value = serde_json::from_str(&output_of(&mut run)?)?;
        for (step, expected) in expected.iter().enumerate() {
            let found = &outcome["result"]["steps"][step];
            if found != expected {
                return Err(format!("{engine}, step {step}: {found} and not {expected}").into());
            }
        }
    }
    Ok(())
}

/// What a command prints. Exit code 1 is allowed, since an obligation may well be false.
fn output_of(command: &mut Command) -> Result<String, Failed> {
    let output = command.output()?;
    if output.stdout.is_empty() || !matches!(output.status.code(), Some(0 | 1)) {
        return Err(format!("{command:?} gave {output:?}").into());
    }
    Ok(String::from_utf8(output.stdout)?)
}

/// An and-inverter graph. A literal is twice a variable, plus one if it is negated.
struct Aiger {
    inputs: Vec<u32>,
    latches: Vec<Latch>,
    outputs: Vec<u32>,
    gates: Vec<Gate>,
}

struct Latch {
    literal: u32,
    next: u32,
    /// 0, 1, or the latch's own literal if its first value is free.
    reset: u32,
}

struct Gate {
    literal: u32,
    operands: [u32; 2],
}

/// The value of each variable at one step, under its even literal.
struct State(HashMap<u32, bool>);

impl State {
    fn get(&self, literal: u32) -> Option<bool> {
        self.0.get(&(literal & !1)).map(|value| value ^ (literal & 1 == 1))
    }

    fn value(&self, literal: u32) -> bool {
        self.get(literal).expect("the variable is defined")
    }

    /// The gates may come in any order, so they are swept until none is left.
    fn settle(&mut self, gates: &[Gate]) {
        let mut waiting: Vec<&Gate> = gates.iter().collect();
        while !waiting.is_empty() {
            let before = waiting.len();
            waiting.retain(|gate| {
                let [Some(a), Some(b)] = gate.operands.map(|it| self.get(it)) else { return true };
                self.0.insert(gate.literal, a && b);
                false
            });
            assert!(waiting.len() < before, "the gates have no cycle");
        }
    }
}

impl Aiger {
    fn parse(text: &str) -> Self {
        let mut lines = text.strip_prefix("aag").expect("an ASCII AIGER file").lines();
        let mut take = |count: u32| -> Vec<Vec<u32>> {
            let numbers = |line: &str| -> Vec<u32> {
                line.split_whitespace().map(|word| word.parse().expect("a number")).collect()
            };
            lines.by_ref().take(count as usize).map(numbers).collect()
        };
        let header = take(1).concat();
        let [inputs, latches, outputs, gates] = [1, 2, 3, 4].map(|field| take(header[field]));
        let latch = |row: &Vec<u32>| Latch {
            literal: row[0],
            next: row[1],
            reset: row.get(2).copied().unwrap_or(0),
        };
        let gate = |row: &Vec<u32>| Gate { literal: row[0], operands: [row[1], row[2]] };
        Aiger {
            inputs: inputs.concat(),
            latches: latches.iter().map(latch).collect(),
            outputs: outputs.concat(),
            gates: gates.iter().map(gate).collect(),
        }
    }

    /// Random rows of inputs, and the result that each step must then give.
    fn simulate(&self, probes: &[u32]) -> (Vec<Row>, Vec<Value>) {
        let steps = (WORK / self.gates.len().max(1)).clamp(*STEPS.start(), *STEPS.end());
        let (mut rows, mut results, mut before) = (Vec::new(), Vec::new(), None::<State>);
        for step in 0..steps as u64 {
            let mut row = Row::new();
            let mut choose = |name: String| {
                let value = RandomInput::new(1, &name).small(step, 2) == 1;
                row.insert(name, value.into());
                value
            };
            let mut state = State(HashMap::from([(0, false)]));
            for (position, &literal) in self.inputs.iter().enumerate() {
                state.0.insert(literal, choose(format!("i{position}")));
            }
            for &Latch { literal, next, reset } in &self.latches {
                let value = match &before {
                    Some(before) => before.value(next),
                    None if reset == literal => choose(format!("I(n{})", literal / 2)),
                    None => reset == 1,
                };
                state.0.insert(literal, value);
            }
            state.settle(&self.gates);
            let outputs: Vec<_> =
                self.outputs.iter().chain(probes).map(|&it| state.value(it)).collect();
            let safe: Vec<_> = self.outputs.iter().map(|&bad| !state.value(bad)).collect();
            results.push(json!({"outputs": outputs, "constraints": [], "obligations": safe}));
            rows.push(row);
            before = Some(state);
        }
        (rows, results)
    }
}

//! The adapters `ghdl` and `nvc`: a case becomes a testbench, and a waveform becomes its trace.
//!
//! Our front end is asked only what to drive and what to watch. Whether a program is accepted, and
//! every value in the trace, is the simulator's word. `docs/tools/vhdl.md` lists what is assumed.

mod bench;
mod ghdl;
mod ghw;
mod library;
mod mirror;
mod nvc;
mod program;
mod simulator;
mod sources;
mod stimulus;
mod vcd;
mod wave;

use std::fs;
use std::path::Path;

use lockstep_semantics::hvhdl::top_entities;
use lockstep_syntax::hvhdl::options::Options;
use lockstep_syntax::hvhdl::parser::parse;
use lockstep_syntax::hvhdl::tree::File;
use lockstep_syntax::outcome::Message;
use lockstep_syntax::{Case, Limit, Mode, Outcome, Status, Stop};
use serde_json::{Value, json};

use self::bench::Bench;
use self::simulator::{Ending, Job, Simulator};
use self::sources::Sources;
use self::stimulus::Run;
use super::Hvhdl;
use crate::engine::{Adapter, Answer, Engine, Reply, ToolLimits};
use crate::{Error, Language};

pub const ADAPTERS: &[Adapter] =
    &[Adapter { name: "ghdl", start: ghdl::start }, Adapter { name: "nvc", start: nvc::start }];

/// VHDL may need more delta cycles than the rules need rounds: one for the release of the reset, and
/// one for each expression in a port map.
const DELTAS_PER_ROUND: u64 = 4;

struct Driver<S> {
    simulator: S,
    limits: ToolLimits,
}

/// Why a case ends without a run of the simulator to its end.
enum Halt {
    Reply(Reply),
    Error(Error),
    Stop(Stop),
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Halt::Error(error)
    }
}

impl From<Stop> for Halt {
    fn from(stop: Stop) -> Self {
        Halt::Stop(stop)
    }
}

impl<S: Simulator> Engine for Driver<S> {
    fn name(&self) -> &str {
        S::NAME
    }

    fn version(&self) -> Option<String> {
        self.simulator.version()
    }

    fn run(&mut self, case: &Case) -> Result<Answer, Error> {
        if case.language != Hvhdl.name() {
            let (name, language) = (S::NAME, &case.language);
            let message = format!("the adapter `{name}` runs cases of hvhdl, not of {language}");
            return Err(Error::new(message));
        }
        let reply = match self.answer(case) {
            Ok(outcome) => outcome.into(),
            Err(Halt::Reply(reply)) => reply,
            Err(Halt::Error(error)) => return Err(error),
            Err(Halt::Stop(stop)) => Outcome::of(case, |_| Err(stop))
                .map_or_else(|refusal| Reply::Refused(refusal.0), Reply::from),
        };
        Ok(reply.into())
    }
}

impl<S: Simulator> Driver<S> {
    fn answer(&self, case: &Case) -> Result<Outcome, Halt> {
        let options: Options = case.options().map_err(Stop::from)?;
        let files = case.files.iter().enumerate();
        let trees = files.map(|(number, file)| parse(number, &file.text, &case.limits));
        let trees = unless_rejected(trees.collect::<Result<Vec<File>, _>>())?;
        let tops = trees.as_ref().map(|trees| top_entities(trees, &options, case));
        let tops = tops.map(unless_rejected).transpose()?.flatten().unwrap_or_default();
        let Some(trees) = trees.filter(|_| !tops.is_empty()) else {
            return self.simulate(case, Sources::as_given(case), Bench::idle(case), None);
        };
        let run = match case.mode {
            Mode::Run => unless_rejected(Run::of(case))?,
            Mode::Check => None,
        };
        let mut last = None;
        for top in &tops {
            let mut bench = Bench::around(&trees, top, &options, run.as_ref())?;
            if let Some(run) = &run {
                bench.watch(&trees, top, &run.columns, S::dumps)?;
            }
            let sources = Sources::needed_by(top, case, &trees);
            if last.insert(self.simulate(case, sources, bench, run.as_ref())?).status != Status::Ok
            {
                break;
            }
        }
        Ok(last.expect("there is a top level"))
    }

    /// With no `run`, the design is only elaborated and initialized.
    fn simulate(
        &self,
        case: &Case,
        mut sources: Sources,
        bench: Bench,
        run: Option<&Run>,
    ) -> Result<Outcome, Halt> {
        let folder = tempfile::tempdir()
            .map_err(|error| Error::new(format!("no temporary folder for the tool: {error}")))?;
        sources.append(&bench.text());
        let rounds = run.map_or(0, |_| case.limits.get(Limit::Rounds));
        let job = Job {
            folder: folder.path(),
            files: sources.write(folder.path())?,
            revision: sources.revision,
            deltas: rounds.saturating_add(1).saturating_mul(DELTAS_PER_ROUND).min(i32::MAX as u64),
            watched: run.map(|_| bench.watched()),
        };
        let ending = self.simulator.simulate(&job)?;
        let trace = |run: &Run| self.trace(&folder.path().join(S::WAVEFORM), case, &bench, run);
        let (status, result, error) = match (ending, run) {
            (Ending::Rejected(complaint), Some(_)) if sources.is_in_bench(&complaint) => {
                let message = format!("the testbench is not accepted: {}", complaint.text);
                (Status::Unsupported, None, Some(Message { message, ..Message::default() }))
            }
            (Ending::Rejected(complaint), _) => {
                (Status::Rejected, None, Some(sources.locate(case, complaint)))
            }
            (Ending::Failed(complaint), _) if case.mode == Mode::Run => {
                let kind = complaint.kind();
                let mut error = Message { kind, ..sources.locate(case, complaint) };
                // A simulator that stops on an error may leave no waveform.
                let reached = run.and_then(|run| trace(run).ok());
                error.step = reached.as_ref().map(|it| it.count.saturating_sub(1) / 2);
                (Status::Failed, reached.map(|it| it.result()), Some(error))
            }
            (_, None) => (Status::Ok, None, None),
            (Ending::Failed(_), Some(_)) => unreachable!("only a run has a stimulus"),
            (Ending::Restless, Some(_)) => return Err(case.limits.exhausted(Limit::Rounds).into()),
            (Ending::Finished, Some(run)) => {
                let trace = trace(run)?;
                if trace.count != run.states() {
                    let (found, expected) = (trace.count, run.states());
                    return Err(crash(format!("the waveform has {found} states of {expected}")));
                }
                (Status::Ok, Some(trace.result()), None)
            }
        };
        let blank = Outcome::of(case, |_| Ok(())).map_err(Stop::from)?;
        Ok(Outcome { status, result, error, ..blank })
    }

    fn trace(&self, path: &Path, case: &Case, bench: &Bench, run: &Run) -> Result<Trace, Halt> {
        let missing = |error| crash(format!("left no waveform ({error})"));
        if fs::metadata(path).map_err(missing)?.len() > self.limits.output_bytes {
            return Err(crash(format!(
                "wrote a waveform of over {} bytes",
                self.limits.output_bytes
            )));
        }
        let unreadable = |why| crash(format!("left a waveform that cannot be read: {why}"));
        let waveform = S::read(&fs::read(path).map_err(missing)?).map_err(unreadable)?;
        let (mut trace, mut scalars) = (Trace::default(), 0);
        let width: usize = run.columns.iter().map(|column| column.shape.scalars()).sum();
        for state in waveform.states(bench, &run.columns) {
            if run.last {
                trace.states.clear();
            } else {
                scalars += width;
                case.limits.check(Limit::Scalars, scalars / 4)?;
            }
            trace.states.push(state);
            trace.count += 1;
        }
        Ok(trace)
    }
}

#[derive(Default)]
struct Trace {
    /// The states that the result shows.
    states: Vec<Value>,
    /// How many were reached.
    count: u64,
}

impl Trace {
    fn result(self) -> Value {
        json!({"trace": self.states})
    }
}

/// What our front end rejects is for the simulator to judge, so that ends nothing.
fn unless_rejected<T>(result: Result<T, Stop>) -> Result<Option<T>, Stop> {
    match result {
        Err(Stop::Rejected(_)) => Ok(None),
        other => other.map(Some),
    }
}

fn crash(how: String) -> Halt {
    Halt::Reply(Reply::Crashed(how))
}

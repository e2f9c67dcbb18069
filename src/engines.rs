//! The options that say which two engines are compared.

use std::time::Duration;

use clap::Args;
use lockstep_harness::engine::worker::Worker;
use lockstep_harness::engine::{Builtin, Tool, ToolLimits};
use lockstep_harness::trial::Pair;
use lockstep_harness::{Engine, Error};

#[derive(Args)]
pub struct Engines {
    /// A command to run in place of the optimized engine. It is given the path of a case, and
    /// prints an outcome
    #[arg(long, value_name = "COMMAND")]
    pub tool: Option<String>,

    /// How long an engine or tool may take over one case
    #[arg(long, value_name = "TIME", default_value = "30s", value_parser = duration)]
    timeout: Duration,

    /// How many bytes a tool may print for one case
    #[arg(long, value_name = "BYTES", default_value_t = 64 << 20)]
    max_tool_output: u64,
}

impl Engines {
    /// The reference and the other engine, each in a process of its own.
    pub fn pair(&self) -> Result<Pair, Error> {
        let program = std::env::current_exe()
            .map_err(|error| Error::new(format!("cannot find the lockstep program: {error}")))?;
        // A short time-out is meant for the tool, and must not turn the reference into a finding.
        let patience = match self.tool {
            Some(_) => self.timeout.max(Duration::from_secs(30)),
            None => self.timeout,
        };
        let worker = |engine| Box::new(Worker::new(engine, program.clone(), patience));
        let limits = ToolLimits { patience: self.timeout, output_bytes: self.max_tool_output };
        let other: Box<dyn Engine> = match &self.tool {
            Some(command) => Tool::engine(command, limits)?,
            None => worker(Builtin::Optimized),
        };
        Ok(Pair { reference: worker(Builtin::Reference), other })
    }
}

/// `90s`, `10m`, `1h 30m`, or a number of seconds.
pub fn duration(text: &str) -> Result<Duration, String> {
    match text.parse() {
        Ok(seconds) => Duration::try_from_secs_f64(seconds).map_err(|error| error.to_string()),
        Err(_) => humantime::parse_duration(text).map_err(|error| error.to_string()),
    }
}

//! The options that say which two engines are compared.

use std::time::Duration;

use clap::{Args, Parser};
use lockstep_harness::engine::worker::Worker;
use lockstep_harness::engine::{Builtin, Tool, ToolLimits};
use lockstep_harness::trial::Pair;
use lockstep_harness::{Engine, Error};

#[derive(Args, Clone)]
pub struct Engines {
    /// The outside tool: an adapter (ghdl, nvc or l3), or a command that is given the path of a case
    /// and prints an outcome
    #[arg(long, value_name = "COMMAND")]
    pub tool: Option<String>,

    /// The tool stays up: it reads the path of one case a line, and prints one outcome a line
    #[arg(long, requires = "tool")]
    persistent: bool,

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
        crate::signals::catch();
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
            Some(command) if self.persistent => Tool::persistent(command, limits)?,
            Some(command) => Tool::engine(command, limits)?,
            None => worker(Builtin::Optimized),
        };
        Ok(Pair { reference: worker(Builtin::Reference), other })
    }

    /// These options as the words of a command line, without those that have their default.
    pub fn words(&self) -> Vec<String> {
        let usual = Engines::from_words(&[]).expect("each option has a default");
        let mut words = Vec::new();
        let mut add = |option: &str, value: String| words.extend([option.to_owned(), value]);
        if let Some(tool) = &self.tool {
            add("--tool", tool.clone());
        }
        if self.timeout != usual.timeout {
            add("--timeout", humantime::format_duration(self.timeout).to_string());
        }
        if self.max_tool_output != usual.max_tool_output {
            add("--max-tool-output", self.max_tool_output.to_string());
        }
        words.extend(self.persistent.then(|| "--persistent".to_owned()));
        words
    }

    pub fn from_words(words: &[String]) -> Result<Engines, Error> {
        #[derive(Parser)]
        #[command(no_binary_name = true)]
        struct Line {
            #[command(flatten)]
            engines: Engines,
        }
        let unreadable = |_| Error::new(format!("bad options `{}`", shell_words::join(words)));
        Line::try_parse_from(words).map(|line| line.engines).map_err(unreadable)
    }
}

/// `90s`, `10m`, `1h 30m`, or a number of seconds.
pub fn duration(text: &str) -> Result<Duration, String> {
    match text.parse() {
        Ok(seconds) => Duration::try_from_secs_f64(seconds).map_err(|error| error.to_string()),
        Err(_) => humantime::parse_duration(text).map_err(|error| error.to_string()),
    }
}

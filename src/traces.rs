//! Writes out a run's trace: as a waveform, as a table, and from a spool to standard output.

use std::io::Write;
use std::path::{Path, PathBuf};

use clap::Args;
use lockstep_harness::store::{self, Existing};
use lockstep_harness::trace::{Spool, Table, Trace, View};
use lockstep_harness::{Error, Language, sheet, waveform};
use lockstep_syntax::{Case, Outcome, Stop};
use serde_json::Value;

use crate::attempt::attempt;
use crate::terminal::{self, Output};

/// Enough of a waveform to tell who wrote it.
const WAVEFORM_HEAD: usize = 4096;

#[derive(Args)]
pub struct Traces {
    /// Write the run's waveform
    #[arg(long, value_name = "FILE")]
    pub vcd: Option<PathBuf>,

    /// Write the run's trace as a table, for a spreadsheet
    #[arg(long, value_name = "FILE")]
    pub csv: Option<PathBuf>,
}

/// A run that has a result. One that failed has a trace up to the failure.
pub struct Traced<'a> {
    pub language: &'a dyn Language,
    pub case: &'a Case,
    pub result: &'a Value,
    /// It has the steps or states, in place of the result.
    pub spool: Option<&'a Spool>,
}

type Viewed<'a> = (Box<dyn View + 'a>, Trace<'a>);

impl<'a> Traced<'a> {
    pub fn write_waveform(&self, path: &Path, existing: Existing) -> Result<(), Error> {
        let Some((view, trace)) = self.made(path, || self.view())? else {
            let signals = self.made(path, || self.language.waveform(self.case, self.result))?;
            let dump = waveform::dump(&signals).map_err(|error| Error::in_file(path, error))?;
            return store::write_output(path, &dump, existing, waveform::is_ours);
        };
        let table = self.made(path, || view.signals(trace))?;
        let fill = |out: &mut dyn Write| waveform::write(&table, out);
        store::stream_output(path, existing, WAVEFORM_HEAD, waveform::is_ours, fill)
    }

    pub fn write_table(&self, path: &Path, existing: Existing) -> Result<(), Error> {
        match self.made(path, || self.view())? {
            Some((view, trace)) => {
                write_csv(path, existing, &self.made(path, || view.sheet(trace))?)
            }
            None => {
                let sheet = self.made(path, || self.language.sheet(self.case, self.result))?;
                write_csv(path, existing, &sheet.table())
            }
        }
    }

    /// Prints the outcome whose result this is.
    pub fn report(&self, outcome: &Outcome, output: &Output) -> Result<(), Error> {
        let (Some(spool), Some(tracer)) = (self.spool, self.language.tracer()) else {
            return output.report(outcome, || self.language.show(self.case, self.result));
        };
        if !output.is_json()
            && let Ok(view) = tracer.view(self.case)
        {
            return terminal::to_stdout(|out| view.write_text(Trace::Spooled(spool), out));
        }
        let result = |out: &mut dyn Write| {
            write!(out, "{{\"{}\":", tracer.key())?;
            spool.write_json(out)?;
            write!(out, "}}")
        };
        terminal::print_json(|out| outcome.write_with(result, out))
    }

    fn view(&self) -> Result<Option<Viewed<'a>>, Stop> {
        let Some(tracer) = self.language.tracer() else { return Ok(None) };
        let trace = self.spool.map_or_else(|| tracer.trace(self.result), Trace::Spooled);
        Ok(Some((tracer.view(self.case)?, trace)))
    }

    fn made<T>(&self, path: &Path, make: impl FnOnce() -> Result<T, Stop>) -> Result<T, Error> {
        attempt(self.case, make)?.map_err(|making| {
            Error::in_file(path, format!("not written: {}", making.error.unwrap_or_default()))
        })
    }
}

/// A file with the same header is an earlier trace of the same program.
fn write_csv(path: &Path, existing: Existing, table: &Table<String>) -> Result<(), Error> {
    let header = sheet::header(table).map_err(|error| Error::in_file(path, error))?;
    store::stream_output(
        path,
        existing,
        header.len(),
        |old| old == header,
        |out| {
            out.write_all(&header)?;
            sheet::write_rows(table, out)
        },
    )
}

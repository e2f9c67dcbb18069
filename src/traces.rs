//! Writes a run's trace to files: as a waveform, and as a table.

use std::path::{Path, PathBuf};

use clap::Args;
use lockstep_harness::store::{self, Existing};
use lockstep_harness::{Error, Language, waveform};
use lockstep_syntax::{Case, Stop};
use serde_json::Value;

use crate::attempt::attempt;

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
}

impl Traced<'_> {
    pub fn write_waveform(&self, path: &Path, existing: Existing) -> Result<(), Error> {
        let signals = self.made(path, || self.language.waveform(self.case, self.result))?;
        let dump = waveform::dump(&signals).map_err(|error| Error::in_file(path, error))?;
        store::write_output(path, &dump, existing, waveform::is_ours)
    }

    /// A file with the same header is an earlier trace of the same program.
    pub fn write_table(&self, path: &Path, existing: Existing) -> Result<(), Error> {
        let table = self.made(path, || self.language.sheet(self.case, self.result))?.to_csv();
        let header = table.split_inclusive(|&byte| byte == b'\n').next().unwrap_or_default();
        store::write_output(path, &table, existing, |old| old.starts_with(header))
    }

    fn made<T>(&self, path: &Path, make: impl FnOnce() -> Result<T, Stop>) -> Result<T, Error> {
        attempt(self.case, make)?.map_err(|making| {
            Error::in_file(path, format!("not written: {}", making.error.unwrap_or_default()))
        })
    }
}

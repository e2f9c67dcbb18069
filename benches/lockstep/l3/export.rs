//! L3 itself as a peer: its checker, and its export to Standard ML, compiled by Poly/ML.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{Seek, Write};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{fs, str};

use crate::measure::{self, Measurement};

const DRIVER: &str = include_str!("driver.sml");

pub struct Installation {
    /// The Standard ML that exported models are built on.
    library: PathBuf,
    poly_version: Vec<u8>,
}

impl Installation {
    /// `None` unless both `l3` and Poly/ML are installed.
    pub fn find() -> Option<Self> {
        let ask = |program, option| Some(Command::new(program).arg(option).output().ok()?.stdout);
        let library = str::from_utf8(&ask("l3", "--lib-path")?).ok()?.trim().into();
        ask("polyc", "--help")?;
        Some(Self { library, poly_version: ask("poly", "-v")? })
    }

    pub fn check(&self, files: &[PathBuf]) -> Measurement {
        evaluate(&format!("Runtime.LoadF {}", listed(files)), Path::new("."))
    }

    /// The program that `driver.sml` makes of a model. It is kept until a source or a tool changes.
    pub fn simulator(&self, name: &str, files: &[PathBuf]) -> PathBuf {
        let mut key = DefaultHasher::new();
        (DRIVER, &self.library, &self.poly_version).hash(&mut key);
        for file in files.iter().chain([&self.library.join("../RELEASE_NOTES")]) {
            fs::read(file).expect("the file is readable").hash(&mut key);
        }
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("l3-exports");
        let simulator = folder.join(format!("{name}-{:016x}", key.finish()));
        if !simulator.exists() {
            fs::create_dir_all(&folder).expect("the target folder is writable");
            let scratch = tempfile::tempdir_in(folder).expect("a temporary folder");
            let scratch = scratch.path();
            evaluate(&format!("SMLExport.spec ({}, \"model\")", listed(files)), scratch);
            fs::write(scratch.join("driver.sml"), DRIVER).expect("the folder is writable");
            let mut polyc = Command::new("polyc");
            polyc.current_dir(scratch).env("L3_LIBRARY", &self.library);
            measure::once(polyc.args(["-o", "simulator", "driver.sml"]));
            fs::rename(scratch.join("simulator"), &simulator).expect("Poly/ML made a program");
        }
        simulator
    }
}

/// Files as L3 takes them, in one string.
fn listed(files: &[PathBuf]) -> String {
    let names: Vec<_> = files.iter().map(|file| file.display().to_string()).collect();
    format!("{:?}", names.join(","))
}

/// Has L3's prompt evaluate an expression. Left to itself it would exit with 0 after an error.
fn evaluate(expression: &str, folder: &Path) -> Measurement {
    let mut input = tempfile::tempfile().expect("a temporary file");
    let failure = "OS.Process.exit OS.Process.failure";
    writeln!(input, "Parser.raiseErrors (SOME true); ({expression}) handle _ => {failure};")
        .and_then(|()| input.rewind())
        .expect("the file is writable");
    measure::once(Command::new("l3").arg("--error-exit").current_dir(folder).stdin(input))
}

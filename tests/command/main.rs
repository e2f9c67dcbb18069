//! The `lockstep` command, as a user or a script meets it.

mod artifacts;
mod certify;
mod explanations;
mod files;
mod findings;
mod limits;
mod programs;
mod prove;
mod rule_book;
mod shards;
mod simulators;
mod stopping;
mod tools;
mod traces;

use std::fs;
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

const LOCKSTEP: &str = env!("CARGO_BIN_EXE_lockstep");

/// An empty folder to run commands in.
struct Folder(TempDir);

struct Ran {
    exit: i32,
    stdout: String,
    stderr: String,
}

impl Folder {
    fn with(files: &[(&str, &str)]) -> Folder {
        let folder = Folder(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    fn write(&self, name: &str, text: &str) {
        fs::write(self.0.path().join(name), text).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(LOCKSTEP);
        command
            .args(shell_words::split(line).unwrap())
            .current_dir(&self.0)
            .env("LOCKSTEP", LOCKSTEP);
        command
    }

    /// Runs `lockstep` with the words of `line`. Scripts find the program in `$LOCKSTEP`.
    fn run(&self, line: &str) -> Ran {
        let output = self.command(line).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Ran {
            exit: output.status.code().unwrap(),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }

    /// The one JSON document that the command prints, which must exit with `exit`.
    #[track_caller]
    fn json(&self, exit: i32, line: &str) -> Value {
        let ran = self.run(&format!("{line} --format json"));
        assert_eq!(ran.exit, exit, "{line}\n{}{}", ran.stdout, ran.stderr);
        serde_json::from_str(&ran.stdout).unwrap()
    }

    /// The command cannot do its job, and says this.
    #[track_caller]
    fn refuses(&self, line: &str, message: &str) {
        let ran = self.run(line);
        assert_eq!((ran.exit, ran.stdout.as_str()), (2, ""), "{line}\n{}", ran.stderr);
        assert!(ran.stderr.contains(message), "{line}\n{}", ran.stderr);
    }
}

//! Runs a page's commands as a reader would: in a shell, at the root of a copy of the project.

use std::path::{Path, PathBuf};
use std::process::{self, Stdio};
use std::{env, fs};

use tempfile::TempDir;

use crate::page::Command;

pub const LOCKSTEP: &str = env!("CARGO_BIN_EXE_lockstep");

/// The folders that a command may read.
const COPIED: [&str; 5] = ["corpus", "docs", "examples", "adapters", "benches"];

/// Stands in for `lockstep` where no output is shown, and cuts each campaign to a few cases. That
/// may leave it with no verdict.
const BRIEFLY: &str = r#"
lockstep() {
  case $1 in fuzz | certify) ;; *) command lockstep "$@"; return ;; esac
  local words=() cases=(--cases 4)
  while [ $# -gt 0 ]; do
    case $1 in
      --cases | --time) shift ;;
      --resume | --judge) words+=("$1"); cases=() ;;
      *) words+=("$1") ;;
    esac
    shift
  done
  command lockstep "${words[@]}" "${cases[@]}"
  local exit=$?
  [ $exit = 3 ] && return "$EXPECTED" || return $exit
}"#;

/// Stands in for `lockstep`, and only parses its arguments.
const PARSING: &str = r#"lockstep() { command lockstep "$@" --help > /dev/null; }"#;

pub struct Shell {
    home: TempDir,
    /// Where the last command left off.
    folder: PathBuf,
}

impl Shell {
    pub fn new() -> Shell {
        let home = tempfile::tempdir().unwrap();
        let copied = COPIED.into_iter().filter(|folder| Path::new(folder).exists());
        let copying = process::Command::new("cp").arg("-R").args(copied).arg(home.path()).status();
        assert!(copying.unwrap().success());
        Shell { folder: home.path().to_owned(), home }
    }

    pub fn write(&self, name: &str, text: &str) {
        let path = self.home.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }

    /// Runs a block from the root. Cargo is left out: it is what runs this test.
    pub fn run(&mut self, commands: &[Command]) -> Result<(), String> {
        self.folder = self.home.path().to_owned();
        let mut commands = commands.iter().filter(|command| !runs_cargo(&command.text));
        commands.try_for_each(|command| {
            self.run_one(if command.output.is_some() { "" } else { BRIEFLY }, command)
        })
    }

    /// Checks the options of the commands that start with `lockstep`.
    pub fn parse(&mut self, commands: &[Command]) -> Result<(), String> {
        commands.iter().try_for_each(|command| {
            let words = shell_words::split(&command.text).map_err(|error| error.to_string())?;
            let words =
                words.into_iter().take_while(|word| !word.starts_with(['|', '>', '<', '&']));
            let text = shell_words::join(words);
            match text.starts_with("lockstep ") {
                true => self.run_one(PARSING, &Command { text, exit: 0, output: None }),
                false => Ok(()),
            }
        })
    }

    fn run_one(&mut self, prelude: &str, command: &Command) -> Result<(), String> {
        let Command { text, exit, output } = command;
        let script = format!(
            "set -o pipefail; exec 3>&2 2>&1\n{prelude}\n{text}\nexit=$?; pwd >&3; exit $exit"
        );
        let programs = env::var_os("PATH").unwrap_or_default();
        let ours = Path::new(LOCKSTEP).parent().map(Path::to_owned);
        let ran = process::Command::new("bash")
            .args(["-c", &script])
            .current_dir(&self.folder)
            .env(
                "PATH",
                env::join_paths(ours.into_iter().chain(env::split_paths(&programs))).unwrap(),
            )
            .env("HOME", self.home.path())
            .env("EXPECTED", exit.to_string())
            .stdin(Stdio::null())
            .output()
            .unwrap();
        self.folder = String::from_utf8_lossy(&ran.stderr).trim_end().into();
        let printed = String::from_utf8_lossy(&ran.stdout);
        if ran.status.code() != Some(*exit) {
            return Err(format!("$ {text}\n{printed}\n{}, and the page says {exit}", ran.status));
        }
        match output.as_ref().map(|lines| lines.join("\n")) {
            Some(shown) if !matches(&shown, &printed) => {
                Err(format!("$ {text}\n{printed}\nThe page shows:\n{shown}"))
            }
            _ => Ok(()),
        }
    }
}

fn runs_cargo(text: &str) -> bool {
    text.split_whitespace().find(|word| !word.contains('=')) == Some("cargo")
}

/// `...` stands for any text within a line, and alone for any lines.
fn matches(shown: &str, printed: &str) -> bool {
    fn lines(shown: &[&str], printed: &[&str]) -> bool {
        match (shown, printed) {
            ([], _) => printed.is_empty(),
            ([gap, rest @ ..], _) if gap.trim() == "..." => {
                (0..=printed.len()).any(|skipped| lines(rest, &printed[skipped..]))
            }
            ([first, rest @ ..], [own, others @ ..]) => line(first, own) && lines(rest, others),
            (_, []) => false,
        }
    }
    fn line(shown: &str, printed: &str) -> bool {
        let Some((start, rest)) = shown.split_once("...") else { return shown == printed };
        printed.strip_prefix(start).is_some_and(|after| {
            (0..=after.len()).filter_map(|at| after.get(at..)).any(|after| line(rest, after))
        })
    }
    let [shown, printed] =
        [shown, printed].map(|text| text.trim_end().lines().map(str::trim_end).collect::<Vec<_>>());
    lines(&shown, &printed)
}

//! `lockstep repl`.

use std::io::{self, BufRead, IsTerminal, Write};

use clap::Args;
use lockstep_harness::engine::Builtin;
use lockstep_harness::prompt::{Prompt, Response};
use lockstep_harness::{Error, LANGUAGES};
use lockstep_syntax::{BadRequest, source};

use super::run::Choice;
use crate::exit::Exit;
use crate::program::Program;
use crate::{progress, terminal};

/// Enter declarations and evaluate phrases at a prompt, over a state that lasts
#[derive(Args)]
#[command(mut_arg("files", |files| files.required(false)))]
#[command(after_help = "\
Examples:
  lockstep repl model.spec --eval 'Reset'
  echo '0i1 + 2' | lockstep repl

When the input is not a terminal, the exit status is that of the first entry that went wrong.")]
pub struct Repl {
    #[command(flatten)]
    program: Program,

    #[arg(long, value_enum, default_value_t = Choice::Optimized)]
    engine: Choice,
}

const COMMANDS: &str = "\
:reload         read the files again, and start afresh
:help           show this
:quit           leave, as the end of the input does
An unfinished entry goes on over the next lines, until it is whole or a line is empty.";

impl Repl {
    pub fn execute(self) -> Result<Exit, Error> {
        let engines: &[Builtin] = match self.engine {
            Choice::Optimized => &[Builtin::Optimized],
            Choice::Reference => &[Builtin::Reference],
            Choice::Both => &[Builtin::Reference, Builtin::Optimized],
        };
        let usual = LANGUAGES.iter().find(|language| language.prompt(engines).is_some());
        let program = self.program.or_empty(*usual.ok_or(Error::new("no language has a prompt"))?);
        let (language, case) = program.load()?;
        let no_prompt = || Error::new(format!("{} has no prompt", language.name()));
        let prompt = &mut *language.prompt(engines).ok_or_else(no_prompt)?;

        let mut exit = respond(prompt, |prompt| prompt.start(&case))?;
        if exit != Exit::Well {
            return Ok(exit);
        }
        let is_interactive = io::stdin().is_terminal();
        while let Some(entry) = read_entry(prompt, is_interactive)? {
            let ending = match entry.trim() {
                "" => continue,
                ":quit" | ":q" => break,
                ":help" => {
                    terminal::print(&format!("{}\n{COMMANDS}", prompt.help())).map(|()| Exit::Well)
                }
                ":reload" => program
                    .load()
                    .and_then(|(_, case)| respond(prompt, |prompt| prompt.start(&case))),
                _ => respond(prompt, |prompt| prompt.enter(entry.trim_end())),
            };
            let ending = ending.unwrap_or_else(|error| {
                terminal::complain(&error.to_string());
                Exit::Trouble
            });
            if exit == Exit::Well && !is_interactive {
                exit = ending;
            }
        }
        Ok(exit)
    }
}

/// The lines of one entry, or `None` at the end of the input.
fn read_entry(prompt: &dyn Prompt, is_interactive: bool) -> Result<Option<String>, Error> {
    let mut entry = String::new();
    loop {
        if is_interactive {
            let _ = write!(io::stderr(), "{}", if entry.is_empty() { "> " } else { "| " });
        }
        let mut line = Vec::new();
        let unreadable = |error| Error::new(format!("cannot read the input: {error}"));
        if io::stdin().lock().read_until(b'\n', &mut line).map_err(unreadable)? == 0 {
            return Ok(Some(entry).filter(|entry| !entry.is_empty()));
        }
        entry += &source::decode(&line);
        if line.trim_ascii().is_empty() || !prompt.is_unfinished(&entry) {
            return Ok(Some(entry));
        }
    }
}

fn respond(
    prompt: &mut dyn Prompt,
    ask: impl FnOnce(&mut dyn Prompt) -> Result<Response, BadRequest>,
) -> Result<Exit, Error> {
    match progress::relaying(true, || ask(prompt))? {
        Response::Ended { outcome, text } => {
            terminal::warn(&outcome.warnings, prompt.sources());
            terminal::print(&text)?;
            outcome.error.iter().for_each(|error| terminal::show_error(error, prompt.sources()));
            Ok(outcome.status.into())
        }
        Response::Diverged(detail) => {
            terminal::print(&format!("diverged: {detail}")).map(|()| Exit::Finding)
        }
    }
}

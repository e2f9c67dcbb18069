//! `lockstep completions`.

use clap::{Args, CommandFactory};
use clap_complete::Shell;
use lockstep_harness::Error;

use crate::exit::Exit;
use crate::{Lockstep, terminal};

/// Print a script with which a shell completes commands and options
#[derive(Args)]
#[command(after_help = "\
Examples:
  lockstep completions bash > ~/.local/share/bash-completion/completions/lockstep
  lockstep completions zsh > ~/.zfunc/_lockstep
  lockstep completions fish > ~/.config/fish/completions/lockstep.fish")]
pub struct Completions {
    shell: Shell,
}

impl Completions {
    pub fn execute(self) -> Result<Exit, Error> {
        // The generator would offer the commands that the help hides.
        let whole = Lockstep::command();
        let shown = whole.get_subcommands().filter(|command| !command.is_hide_set()).cloned();
        let mut command =
            clap::Command::new("lockstep").version(env!("CARGO_PKG_VERSION")).subcommands(shown);
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut command, "lockstep", &mut script);
        terminal::relay(&script)?;
        Ok(Exit::Well)
    }
}

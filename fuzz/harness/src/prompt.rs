//! An interactive session with a language, for `lockstep repl`.

use lockstep_syntax::{BadRequest, Case, Outcome, SourceFile};

pub trait Prompt {
    /// Forgets everything, and then declares and runs what the case says.
    fn start(&mut self, case: &Case) -> Result<Response, BadRequest>;

    /// Whether the text stops short, so that the next line continues it.
    fn is_unfinished(&self, text: &str) -> bool;

    fn enter(&mut self, text: &str) -> Result<Response, BadRequest>;

    /// What can be entered.
    fn help(&self) -> &'static str;

    /// The files and entries so far, which errors refer to.
    fn sources(&self) -> &[SourceFile];
}

#[derive(Clone, Debug)]
pub enum Response {
    /// How the entry ended, and what to show for it.
    Ended { outcome: Box<Outcome>, text: String },
    /// The two engines disagree, in this way. The session goes on from the reference's state.
    Diverged(String),
}

//! What an explanation needs to know of a language.

use lockstep_semantics::Recorder;
use lockstep_syntax::outcome::Produced;
use lockstep_syntax::{Case, Outcome, Stop};

use super::{Key, Question, When};
use crate::Language;

pub trait Guide: Language {
    /// Runs the reference, and has it tell its observer each moment that the run reaches.
    fn derive(&self, case: &Case, log: &mut Recorder, out: &mut Produced) -> Result<(), Stop> {
        self.reference(case, log, out)
    }

    /// The ids of the rules whose first premise decides which statements run.
    fn choices(&self) -> &'static [&'static str] {
        &[]
    }

    /// The id of a rule that only starts each run of a phrase, and so is not shown as a root.
    fn prelude(&self) -> Option<&'static str> {
        None
    }

    /// The member of a result that shows its history, if others come before it.
    fn history(&self) -> Option<&'static str> {
        None
    }

    /// Names that [`Guide::named`] takes, the likeliest first.
    fn names(&self, case: &Case) -> Result<Vec<String>, Stop>;

    /// Asks for the value of an output. With [`When::Any`], for its last value.
    fn named(&self, case: &Case, name: &str, when: When) -> Result<Question, Stop>;

    /// Asks for the value at `path` in the reference's result, if one derivation gives it.
    fn at_path(&self, case: &Case, outcome: &Outcome, path: &[Key]) -> Option<Question>;
}

impl dyn Guide {
    /// The refusal of a name that is no `kind` of the program.
    pub fn unknown(&self, case: &Case, kind: &str, name: &str) -> Stop {
        const LISTED: usize = 20;
        let names = self.names(case).unwrap_or_default();
        let more = if names.len() > LISTED { ", ..." } else { "" };
        let known = match names[..names.len().min(LISTED)].join(", ") {
            listed if listed.is_empty() => "there is none".to_owned(),
            listed => format!("there are: {listed}{more}"),
        };
        Stop::bad_request(format!("no {kind} is called `{name}`; {known}"))
    }
}

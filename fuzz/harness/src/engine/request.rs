//! The protocol of outside tools: the request that is written for one, and the outcome that it prints.

use std::path::Path;

use lockstep_syntax::case::FORMAT;
use lockstep_syntax::{Case, Outcome, Stop, source};
use serde::Deserialize;
use serde_json::{Map, Value};

use crate::{Error, Language, store};

/// What an outside tool is asked.
#[derive(Clone, Debug)]
pub struct Request {
    /// With its inputs spelled out, and with nothing of what is expected.
    pub case: Case,
    pub interface: Option<Value>,
}

impl Request {
    /// Inputs that cannot be spelled out stay as they are, and an interface may be missing.
    pub fn new(case: &Case, spelled: Result<Case, Stop>, interface: Result<Value, Stop>) -> Self {
        let case = Case { expect: None, ..spelled.unwrap_or_else(|_| case.clone()) };
        Request { case, interface: interface.ok() }
    }

    /// For a program that does not pass the front end.
    pub fn plain(case: &Case) -> Self {
        Request { case: Case { expect: None, ..case.clone() }, interface: None }
    }
}

/// Writes the [`Request`] for a case.
pub fn write(path: &Path, case: &Case) -> Result<(), Error> {
    let Request { case, interface } = <dyn Language>::named(&case.language)?.request(case);
    let extra = Map::from_iter(interface.map(|types| ("interface".to_owned(), types)));
    store::save_case(path, &case, extra, store::Existing::Replace)
}

/// Reads what a tool printed, or says why that is no outcome. A tool may give its `version` in it.
pub fn read_outcome(output: &[u8], version: &mut Option<String>) -> Result<Outcome, String> {
    #[derive(Deserialize)]
    struct Signed {
        version: String,
    }
    let text = source::decode(output);
    let no_outcome = |why: String| {
        let start: String = text.trim().chars().take(80).collect();
        format!("printed {start:?}, which is no outcome ({why})")
    };
    if !text.trim_start().starts_with('{') {
        return Err(no_outcome("expected a JSON object".to_owned()));
    }
    let outcome: Outcome = store::parse_bounded(&text).map_err(no_outcome)?;
    if outcome.format != FORMAT {
        return Err(no_outcome(format!("format {}; this release reads {FORMAT}", outcome.format)));
    }
    if version.is_none() {
        *version = serde_json::from_str::<Signed>(&text).ok().map(|signed| signed.version);
    }
    Ok(outcome)
}

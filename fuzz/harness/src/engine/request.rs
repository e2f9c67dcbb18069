//! The protocol of outside tools: the request that is written for one, and the outcome that it prints.

use std::path::Path;

use lockstep_syntax::case::FORMAT;
use lockstep_syntax::{Case, Outcome, source};
use serde::Deserialize;
use serde_json::Map;

use crate::{Error, Language, store};

/// Writes the case with its inputs spelled out and their types, and with nothing of what is expected.
pub fn write(path: &Path, case: &Case) -> Result<(), Error> {
    let language = <dyn Language>::named(&case.language)?;
    // A program that is rejected has no inputs to spell out, and no interface.
    let mut request = language.spell_out(case).unwrap_or_else(|_| case.clone());
    request.expect = None;
    let interface = language.interface(case).ok().map(|types| ("interface".to_owned(), types));
    store::save_case(path, &request, Map::from_iter(interface), store::Existing::Replace)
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
    let outcome: Outcome = serde_json::from_str(&text).map_err(|e| no_outcome(e.to_string()))?;
    if outcome.format != FORMAT {
        return Err(no_outcome(format!("format {}; this release reads {FORMAT}", outcome.format)));
    }
    if version.is_none() {
        *version = serde_json::from_str::<Signed>(&text).ok().map(|signed| signed.version);
    }
    Ok(outcome)
}

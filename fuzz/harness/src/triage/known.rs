//! The files that list findings which are already known.

use std::path::Path;

use lockstep_syntax::source;

use super::Signature;
use crate::{Error, store};

/// Findings that have been reported, and no longer fail a campaign.
#[derive(Clone, Debug, Default)]
pub struct Known(Vec<Signature>);

/// Gives `take` each entry of a list: one a line, where `#` starts a comment.
pub(crate) fn read_entries(
    path: &Path,
    mut take: impl FnMut(&str) -> Result<(), String>,
) -> Result<(), Error> {
    let text = source::decode(&store::read_data(path)?);
    let entries = text.lines().map(|line| line.split('#').next().unwrap_or_default().trim());
    entries.zip(1..).filter(|(entry, _)| !entry.is_empty()).try_for_each(|(entry, line)| {
        take(entry).map_err(|error| Error::in_file(path, format!("line {line}: {error}")))
    })
}

impl Known {
    /// Reads one signature a line. `#` starts a comment.
    pub fn read(path: &Path) -> Result<Known, Error> {
        let mut signatures = Vec::new();
        read_entries(path, |entry| entry.parse().map(|signature| signatures.push(signature)))?;
        Ok(Known(signatures))
    }

    /// An entry may also be the signature's rules alone, with no marks.
    pub fn has(&self, signature: &Signature) -> bool {
        self.0
            .iter()
            .any(|known| known.same_fault(signature) || *known == signature.without_marks())
    }

    /// Whether a case that is not minimized has all that some entry needs.
    pub fn covers(&self, whole: &Signature) -> bool {
        self.0.iter().any(|known| known.covers(whole))
    }
}

impl FromIterator<Signature> for Known {
    fn from_iter<I: IntoIterator<Item = Signature>>(signatures: I) -> Known {
        Known(signatures.into_iter().collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_entry_with_few_rules_does_not_swallow_another_fault() {
        let signature = |text: &str| text.parse::<Signature>().unwrap();
        let known = Known::from_iter(
            ["hll:result:eval-literal,eval-negate,eval-output", "hll:result:eval-order"]
                .map(signature),
        );
        assert!(known.has(&signature("hll:result:eval-input,eval-negate,eval-output")));
        assert!(known.has(&signature("hll:result:+less,eval-order")));
        assert!(
            !known.has(&signature(
                "hll:result:eval-floor-divide,eval-literal,eval-negate,eval-output"
            ))
        );
    }
}

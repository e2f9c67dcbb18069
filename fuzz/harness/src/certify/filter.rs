//! Narrows a suite to some of its cases.

use lockstep_semantics::Rule;
use serde::{Deserialize, Serialize};

use crate::{Error, Language};

/// Each list is of patterns, in which `*` stands for any text. An empty list keeps every case.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Filter {
    /// Keeps the cases that are evidence for a rule with such an id or requirement tag.
    pub rules: Vec<String>,
    /// Keeps the cases with such a name, or with such a run of parts between the `/` of their name.
    pub only: Vec<String>,
}

impl Filter {
    pub fn is_empty(&self) -> bool {
        self.rules.is_empty() && self.only.is_empty()
    }

    pub(super) fn check(&self, language: &'static dyn Language) -> Result<(), Error> {
        let is_unknown = |pattern: &&String| !language.rules().any(|rule| names(pattern, rule));
        self.rules.iter().find(is_unknown).map_or(Ok(()), |pattern| {
            let name = language.name();
            Err(Error::new(format!(
                "no rule is called `{pattern}`; `lockstep rules {name}` lists them"
            )))
        })
    }

    pub(super) fn keeps_name(&self, name: &str) -> bool {
        self.only.is_empty() || self.only.iter().any(|pattern| names_case(pattern, name))
    }

    pub(super) fn keeps_rules(&self, ids: &[String]) -> bool {
        let is_named = |rule| self.rules.iter().any(|pattern| names(pattern, rule));
        self.rules.is_empty() || ids.iter().filter_map(|id| Rule::with_id(id)).any(is_named)
    }
}

fn names(pattern: &str, rule: &Rule) -> bool {
    [rule.id, rule.name()].into_iter().chain(rule.tag).any(|name| matches(pattern, name))
}

fn names_case(pattern: &str, name: &str) -> bool {
    matches(&format!("*/{}/*", pattern.trim_matches('/')), &format!("/{name}/"))
}

fn matches(pattern: &str, text: &str) -> bool {
    let pieces: Vec<&str> = pattern.split('*').collect();
    let [first, middle @ .., last] = &pieces[..] else { return pattern == text };
    text.strip_circumfix(first, last)
        .and_then(|text| {
            middle.iter().try_fold(text, |rest, piece| Some(rest.split_once(piece)?.1))
        })
        .is_some()
}

#[cfg(test)]
mod tests {
    use super::names_case;

    #[test]
    fn a_pattern_names_whole_parts() {
        for pattern in ["corpus", "rules/", "corpus/rules/if-nil", "if-*", "*nil"] {
            assert!(names_case(pattern, "corpus/rules/if-nil"), "{pattern}");
        }
        assert!(names_case("generated/1", "generated/1"));
        assert!(!names_case("generated/1", "generated/12"));
        assert!(!names_case("if", "corpus/rules/if-nil"));
    }
}

//! How much a rule or a mark says about the fault in a minimized case that has it.

use crate::Language;

/// The rules and marks of a language that say less about a fault than the rest, or more. Each entry
/// is a rule's id without the language, a mark with its `+`, or the start of some followed by `*`.
pub struct Routine {
    /// What runs a program at all, writes down a value or passes one on.
    pub frame: &'static [&'static str],
    /// Operations for which a mark or another rule stands. They weigh as little as the frame.
    pub covered: &'static [&'static str],
    /// What makes a wrong value visible, or builds an operand that no literal can.
    pub support: &'static [&'static str],
    /// Operations of their own that are often left round a fault all the same.
    pub common: &'static [&'static str],
    /// Arrangements, such as two operands with effects, that outlast minimizing only where the fault
    /// is in them. Whatever operations stand there then show it.
    pub decisive: &'static [&'static str],
}

impl Routine {
    /// Whether a rule is of the frame, and so works nothing out.
    pub fn only_passes_on(&self, id: &str) -> bool {
        is_listed(self.frame, without_language(id))
    }

    pub const NONE: Routine =
        Routine { frame: &[], covered: &[], support: &[], common: &[], decisive: &[] };
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Weight {
    Frame,
    Support,
    Common,
    Telling,
    Decisive,
}

impl Weight {
    pub fn of(routine: &Routine, name: &str) -> Weight {
        let lists = [
            (routine.frame, Weight::Frame),
            (routine.covered, Weight::Frame),
            (routine.support, Weight::Support),
            (routine.common, Weight::Common),
            (routine.decisive, Weight::Decisive),
        ];
        let listed = lists.into_iter().find(|(list, _)| is_listed(list, name));
        listed.map_or(Weight::Telling, |(_, weight)| weight)
    }

    pub fn of_rule(language: &dyn Language, id: &str) -> Weight {
        Weight::of(language.routine(), without_language(id))
    }
}

fn is_listed(list: &[&str], name: &str) -> bool {
    list.iter().any(|&entry| match entry.strip_suffix('*') {
        Some(start) => name.starts_with(start),
        None => name == entry,
    })
}

pub fn without_language(id: &str) -> &str {
    id.split_once('/').map_or(id, |(_, name)| name)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_routine_entry_names_a_rule_or_a_mark() {
        for language in crate::LANGUAGES {
            let &Routine { frame, covered, support, common, decisive } = language.routine();
            let entries = [frame, covered, support, common, decisive].into_iter().flatten();
            for entry in entries.filter(|it| !it.starts_with('+')) {
                let alone = Routine { frame: std::slice::from_ref(entry), ..Routine::NONE };
                let mut names = language.rules().map(|rule| without_language(rule.id));
                assert!(names.any(|name| Weight::of(&alone, name) == Weight::Frame), "{entry}");
            }
        }
    }
}

//! Names the premise of a rule that a check stands for, so that an explanation can single it out.

use lockstep_syntax::{Diagnostic, FailureKind, Span, Stop};

use crate::Rule;

/// A premise of a rule, as the code that checks it names it.
#[derive(Clone, Copy, Debug)]
pub struct Premise {
    rule: &'static str,
    among: &'static str,
    words: Option<&'static str>,
}

impl Rule {
    /// The one premise that has these words. If none or several have them, as may be where one
    /// check serves many rules, none is singled out.
    pub fn premise(&self, words: &'static str) -> Premise {
        Premise { words: Some(words), ..self.some_premise() }
    }

    /// The rule's premise, if it has just one.
    pub fn only_premise(&self) -> Premise {
        self.premise("")
    }

    /// For a check that stands for several premises, or for a condition that the statement implies.
    pub fn some_premise(&self) -> Premise {
        Premise { rule: self.id, among: self.premises, words: None }
    }
}

impl Premise {
    pub fn is_of(self, rule: &Rule) -> bool {
        self.rule == rule.id
    }

    /// This premise of a static rule does not hold.
    pub fn rejects(self, span: Span, message: impl Into<String>) -> Stop {
        Stop::rejected(self.diagnostic(span, message.into()))
    }

    /// This premise of a dynamic rule does not hold, and no other rule applies.
    pub fn fails(self, kind: FailureKind, span: Span, message: impl Into<String>) -> Stop {
        Stop::failed(kind, self.diagnostic(span, message.into()))
    }

    fn diagnostic(self, span: Span, message: String) -> Diagnostic {
        Diagnostic { premise: self.text(), ..Diagnostic::new(span, message).by(self.rule) }
    }

    fn text(self) -> Option<&'static str> {
        let words = self.words?;
        let mut found = each(self.among).filter(|premise| premise.contains(words));
        found.next().filter(|_| found.next().is_none())
    }
}

/// The premises in [`Rule::premises`].
pub(crate) fn each(premises: &'static str) -> impl Iterator<Item = &'static str> {
    premises.split(",  ").filter(|premise| !premise.is_empty())
}

#[cfg(test)]
mod tests {
    use crate::Rule;

    #[test]
    fn words_single_out_a_premise_only_if_no_other_has_them() {
        let rule = Rule::with_id("hll/int-binop").unwrap();
        assert_eq!(rule.premise("e' :").text(), Some("e' : int @ b'"));
        for vague in [rule.premise("int"), rule.premise("bool"), rule.only_premise()] {
            assert_eq!(vague.text(), None);
        }
    }
}

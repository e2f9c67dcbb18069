//! SPARE in explanations: the value of the run, and what was collected at each node.

use lockstep_syntax::{Case, Outcome, Stop};

use super::{Checked, Spare, checked};
use crate::explain::{Guide, Key, Question, Target, When};

const VALUE: &str = "value";

impl Guide for Spare {
    fn names(&self, case: &Case) -> Result<Vec<String>, Stop> {
        let Checked { specification, request } = checked(case)?;
        let nodes = request.subject.nodes.into_iter();
        let cached = nodes.filter(|node| specification.collected.contains_key(&node.nonterminal));
        Ok(cached.map(|node| node.name).chain([VALUE.to_owned()]).collect())
    }

    fn named(&self, case: &Case, name: &str, when: When) -> Result<Question, Stop> {
        let names = self.names(case)?;
        let target = match names.iter().position(|known| known == name) {
            Some(position) if position + 1 == names.len() => Target::Whole,
            Some(_) => Target::State(vec![name.to_owned()]),
            None => return Err(<dyn Guide>::unknown(self, case, "node with a cache", name)),
        };
        Ok(Question::about(name, case, target, when))
    }

    fn at_path(&self, case: &Case, _: &Outcome, path: &[Key]) -> Option<Question> {
        match (path.first()?.member()?, path.get(1).and_then(Key::member)) {
            (VALUE, _) => Some(Question::about(VALUE, case, Target::Whole, When::Any)),
            (_, node) => self.named(case, node?, When::Any).ok(),
        }
    }
}

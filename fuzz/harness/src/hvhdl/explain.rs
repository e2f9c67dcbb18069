//! H-VHDL in explanations: a signal has its value from the assignments that last wrote it.

use lockstep_semantics::derivation::Moment;
use lockstep_syntax::hvhdl::shape::{Scalar, Shape};
use lockstep_syntax::hvhdl::stimulus::Edge;
use lockstep_syntax::hvhdl::trace::Column;
use lockstep_syntax::{Case, Outcome, Stop};
use serde_json::json;

use super::{Elaborated, Hvhdl, elaborated, states};
use crate::explain::{Guide, Key, Question, Target, When};

impl Guide for Hvhdl {
    fn choices(&self) -> &'static [&'static str] {
        &["hvhdl/if-true", "hvhdl/if-else-true", "hvhdl/if-else-false"]
    }

    fn names(&self, case: &Case) -> Result<Vec<String>, Stop> {
        let interface = elaborated(case)?.interface;
        let columns = interface.outputs.into_iter().chain(interface.columns);
        let names: indexmap::IndexSet<_> = columns.map(|column| column.name).collect();
        Ok(names.into_iter().collect())
    }

    /// Takes `count`, `stages(2).adder.carry` or `memory(3)(0)`.
    fn named(&self, case: &Case, name: &str, when: When) -> Result<Question, Stop> {
        let name: String = name.to_lowercase().split_whitespace().collect();
        let name = name.replace('[', "(").replace(']', ")");
        let mut deep = case.clone();
        if name.contains('.') {
            deep.run.insert("deep".to_owned(), json!(true));
        }
        let interface = elaborated(&deep)?.interface;
        let indexed = interface.columns.iter().find_map(|column| {
            let indexes = name.strip_prefix(&column.name)?;
            (indexes.is_empty() || indexes.starts_with('(') && !indexes.contains('.'))
                .then_some((column, indexes))
        });
        let Some((column, indexes)) = indexed else {
            return Err(<dyn Guide>::unknown(self, &deep, "port or signal", &name));
        };
        let (mut path, mut shape) = (vec![column.name.clone()], &column.shape);
        for index in indexes.split(['(', ',', ')']).filter(|index| !index.is_empty()) {
            shape = match (shape, index.parse::<Scalar>()) {
                (Shape::Array { element, low, high, .. }, Ok(n)) if (*low..=*high).contains(&n) => {
                    path.push(format!("({n})"));
                    element
                }
                _ => {
                    return Err(Stop::bad_request(format!(
                        "`{}` has no element {index}",
                        path.concat()
                    )));
                }
            };
        }
        Ok(Question::about(path.concat(), case, Target::State(path), when))
    }

    fn at_path(&self, case: &Case, outcome: &Outcome, path: &[Key]) -> Option<Question> {
        let [_, Key::Index(position), within @ ..] = path else { return None };
        states(outcome.result.as_ref()?).get(*position)?;
        let Elaborated { options, interface, .. } = elaborated(case).ok()?;
        let when = match position.checked_sub(1) {
            _ if options.last => When::Any,
            None => When::At(Moment::Start),
            Some(edges) => When::At(Moment::Edge(edges as u64 / 2, Edge::BOTH[edges % 2])),
        };
        let [Key::Member(name), offsets @ ..] = within else {
            return Some(Question::new(case, Target::Whole, when));
        };
        let Column { name, shape } = interface.columns.iter().find(|it| it.name == *name)?;
        let (mut path, mut shape) = (vec![name.clone()], shape);
        for offset in offsets {
            let (Key::Index(offset), Shape::Array { element, low, .. }) = (offset, shape) else {
                break;
            };
            path.push(format!("({})", *low as usize + offset));
            shape = element;
        }
        Some(Question::about(path.concat(), case, Target::State(path), when))
    }
}

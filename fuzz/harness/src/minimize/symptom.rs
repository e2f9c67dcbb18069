//! What is seen to be wrong, in terms that outlast the removal of other parts of a case.

use indexmap::{IndexMap, IndexSet};
use lockstep_syntax::deeper;
use serde_json::Value;

use super::Divergence;
use super::ending::{Ending, end_at_one_place, ending};
use crate::compare::Fault;
use crate::engine::Answer;

/// No more different wrong values than this are looked at, and no more positions of each.
const MOST_SIGNS: usize = 256;
const MOST_POSITIONS: usize = 16;

#[derive(Default)]
pub struct Symptom(IndexMap<Sign, Vec<Position>>);

#[derive(Clone, PartialEq, Eq, Hash)]
enum Sign {
    /// A wrong value. Its name has the keys that lead to it, as in `.state.total`.
    Value { name: String, expected: Option<Value>, found: Option<Value> },
    /// How each engine ends.
    Endings([Ending; 2]),
}

impl Sign {
    fn name(&self) -> Option<&str> {
        match self {
            Sign::Value { name, .. } => Some(name),
            Sign::Endings(_) => None,
        }
    }
}

/// Where a value is in the outermost list that holds it. In a trace, this is its time.
#[derive(Clone, Copy, Default, PartialEq)]
struct Position {
    place: usize,
    length: usize,
}

impl Position {
    /// A value moves only as far as the loss of items before it explains.
    fn may_become(self, later: Position) -> bool {
        let lost = self.length.saturating_sub(later.length);
        (self.place.saturating_sub(lost)..=self.place).contains(&later.place)
    }
}

/// How much of a sign is asked for.
#[derive(Clone, Copy, PartialEq)]
pub enum Likeness {
    Name,
    Value,
}

/// What to make of a record that only one result has, such as a later step of a trace.
#[derive(Clone, Copy, PartialEq)]
enum Unmatched {
    Whole,
    ByField,
}

impl Symptom {
    pub fn of(divergence: &Divergence) -> Symptom {
        let Divergence { reference, other, disagreement, .. } = divergence;
        let mut symptom = Symptom::of_results(divergence, Unmatched::Whole);
        if disagreement.kind != Fault::Result || !end_at_one_place(divergence) {
            // What only one run has got to is not wrong in itself.
            symptom.0.retain(|sign, _| {
                matches!(sign, Sign::Value { expected: Some(_), found: Some(_), .. })
            });
            symptom.add(Sign::Endings([reference, other].map(ending)), Position::default());
        }
        symptom
    }

    /// Every difference of the results, with the values that only one run has got to.
    pub fn with_sequel(divergence: &Divergence) -> Symptom {
        Symptom::of_results(divergence, Unmatched::ByField)
    }

    fn of_results(Divergence { reference, other, .. }: &Divergence, lone: Unmatched) -> Symptom {
        let mut symptom = Symptom::default();
        symptom.gather("", None, [reference, other].map(result), lone);
        symptom
    }

    fn gather(
        &mut self,
        name: &str,
        at: Option<Position>,
        both: [Option<&Value>; 2],
        lone: Unmatched,
    ) {
        let [expected, found] = both;
        let records = both.map(|it| it.and_then(Value::as_object));
        let is_by_field = match records {
            [Some(_), Some(_)] => true,
            [None, None] => false,
            _ => lone == Unmatched::ByField && both.contains(&None),
        };
        deeper(|| match both {
            _ if expected == found || self.is_cut_short() => {}
            [Some(Value::Array(left)), Some(Value::Array(right))] => {
                let length = left.len().max(right.len());
                for place in 0..length {
                    let at = at.or(Some(Position { place, length }));
                    self.gather(name, at, [left.get(place), right.get(place)], lone);
                }
            }
            _ if is_by_field => {
                let keys: IndexSet<_> =
                    records.into_iter().flatten().flat_map(|it| it.keys()).collect();
                for key in keys {
                    let fields = records.map(|record| record?.get(key));
                    self.gather(&format!("{name}.{}", stem(key)), at, fields, lone);
                }
            }
            _ => {
                let (expected, found) = (expected.cloned(), found.cloned());
                let sign = Sign::Value { name: name.to_owned(), expected, found };
                self.add(sign, at.unwrap_or_default());
            }
        });
    }

    /// The first wrong value under each name. Later ones may only follow from it.
    pub fn onsets(&self) -> Symptom {
        Symptom::of_the_first(self.all())
    }

    /// The onsets of what is left of it in a smaller case. If nothing is, those of that case.
    pub fn followed_into(&self, smaller: &Symptom) -> Symptom {
        let left = Symptom::of_the_first(smaller.all().filter(|&it| self.has(it)));
        if left.0.is_empty() { smaller.onsets() } else { left }
    }

    fn of_the_first<'s>(all: impl Iterator<Item = (&'s Sign, Position)>) -> Symptom {
        let mut names = IndexSet::new();
        let firsts = all.filter(|(sign, _)| names.insert(sign.name()));
        Symptom(firsts.map(|(sign, position)| (sign.clone(), vec![position])).collect())
    }

    /// Whether one engine has nil where the other has a value.
    pub fn has_nil(&self) -> bool {
        self.values().any(|both| both.contains(&Some(&Value::Null)))
    }

    /// Whether another fault could well give it by chance: it is all truths, nils and endings.
    pub fn is_commonplace(&self) -> bool {
        let is_bland = |it| matches!(it, Some(&(Value::Null | Value::Bool(_))));
        self.values().all(|both| both.into_iter().any(is_bland))
    }

    /// Whether the first thing that is wrong in a smaller case was wrong in this one, in the same way.
    pub fn starts(&self, smaller: &Symptom) -> bool {
        smaller.signs().next().is_some_and(|first| self.0.contains_key(first))
    }

    /// Whether all that is wrong in a smaller case was wrong in this one, in the same way.
    pub fn includes(&self, smaller: &Symptom) -> bool {
        self.is_cut_short()
            || (smaller.all().count() <= self.all().count() && smaller.all().all(|it| self.has(it)))
    }

    /// The same, whatever the values.
    pub fn has_the_names_of(&self, smaller: &Symptom) -> bool {
        let names: IndexSet<_> = self.signs().map(Sign::name).collect();
        self.is_cut_short() || smaller.signs().all(|sign| names.contains(&sign.name()))
    }

    /// Whether some of it is still wrong in a smaller case.
    pub fn persists_in(&self, smaller: &Symptom) -> bool {
        self.0.is_empty() || smaller.all().any(|it| self.has(it))
    }

    /// False if the reference's answer to a smaller case is enough to tell that none of it is left.
    pub fn may_persist(&self, reference: &Answer, likeness: Likeness) -> bool {
        let is_any = likeness == Likeness::Name;
        let may_be_left = |sign: &Sign| match sign {
            Sign::Value { name, expected: Some(expected), .. } => result(reference)
                .is_some_and(|it| holds(it, name, &|value| is_any || value == expected)),
            Sign::Value { .. } => true,
            Sign::Endings([own, _]) => is_any || *own == ending(reference),
        };
        self.0.is_empty() || self.signs().any(may_be_left)
    }

    fn signs(&self) -> impl Iterator<Item = &Sign> {
        self.0.keys()
    }

    fn all(&self) -> impl Iterator<Item = (&Sign, Position)> {
        self.0.iter().flat_map(|(sign, positions)| positions.iter().map(move |&it| (sign, it)))
    }

    fn add(&mut self, sign: Sign, position: Position) {
        let positions = self.0.entry(sign).or_default();
        if positions.len() < MOST_POSITIONS && positions.last() != Some(&position) {
            positions.push(position);
        }
    }

    fn values(&self) -> impl Iterator<Item = [Option<&Value>; 2]> {
        self.signs().filter_map(|sign| match sign {
            Sign::Value { expected, found, .. } => Some([expected.as_ref(), found.as_ref()]),
            Sign::Endings(_) => None,
        })
    }

    fn has(&self, (sign, there): (&Sign, Position)) -> bool {
        self.0.get(sign).into_iter().flatten().any(|here| here.may_become(there))
    }

    fn is_cut_short(&self) -> bool {
        self.0.len() >= MOST_SIGNS
    }
}

fn result(answer: &Answer) -> Option<&Value> {
    answer.reply.outcome()?.result.as_ref()
}

/// What follows a `#` in a key is a position, which moves as the case shrinks.
fn stem(key: &str) -> &str {
    key.split_once('#').map_or(key, |(stem, _)| stem)
}

/// Whether some value of this name passes a test.
fn holds(within: &Value, name: &str, test: &dyn Fn(&Value) -> bool) -> bool {
    deeper(|| match within {
        _ if name.is_empty() && test(within) => true,
        Value::Array(items) => items.iter().any(|item| holds(item, name, test)),
        Value::Object(fields) => fields.iter().any(|(key, field)| {
            let rest = name.strip_prefix('.').and_then(|it| it.strip_prefix(stem(key)));
            rest.is_some_and(|rest| holds(field, rest, test))
        }),
        _ => false,
    })
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    /// A trace of one signal, in which the engine says 1 for 0 at these times.
    fn wrong_at(times: &[usize], length: usize) -> Symptom {
        let trace = |times: &[usize]| {
            let steps = (0..length).map(|time| json!({"q": u8::from(times.contains(&time))}));
            json!({"trace": steps.collect::<Value>()})
        };
        let mut symptom = Symptom::default();
        symptom.gather("", None, [Some(&trace(&[])), Some(&trace(times))], Unmatched::Whole);
        symptom
    }

    #[test]
    fn a_wrong_value_moves_only_as_far_as_lost_steps_explain() {
        let before = wrong_at(&[4], 6);
        for (time, length, is_the_same) in
            [(4, 6, true), (4, 5, true), (2, 4, true), (3, 6, false), (5, 6, false), (1, 4, false)]
        {
            assert_eq!(before.includes(&wrong_at(&[time], length)), is_the_same, "{time} {length}");
        }
        assert!(!before.includes(&wrong_at(&[2, 3], 4)));
    }

    #[test]
    fn a_value_that_stays_wrong_hides_no_other() {
        let long = wrong_at(&Vec::from_iter(1..1000), 1000);
        assert!(long.includes(&wrong_at(&Vec::from_iter(1..500), 500)));
        assert!(!long.includes(&wrong_at(&[0], 1000)));
    }

    #[test]
    fn only_the_first_wrong_value_of_a_name_is_followed() {
        let onsets = wrong_at(&[1, 3], 5).onsets();
        assert!(onsets.persists_in(&wrong_at(&[1], 5)));
        assert!(!onsets.persists_in(&wrong_at(&[3], 5)));
        // One that a reduction adds is not followed, though it comes first.
        assert!(!onsets.followed_into(&wrong_at(&[0, 1], 5)).persists_in(&wrong_at(&[0], 5)));
    }
}

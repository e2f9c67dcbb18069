//! The questions that a proof asks of a model, as goals for the prover, and its verdicts as answers.

use rug::Integer;

use super::feed::plain;
use super::graph::{Graph, Outputs};
use super::{Answer, Conclusion, Hindrance, Item, Problem, Question, Section, Witness};
use crate::circuit::blast::{Allowance, Literal};
use crate::prove::{self, Aim, Assistant, Counterexample, Goal, Verdict};

/// However small the depth, the constraints are followed this far in search of a cycle.
const LEAST_CONSTRAINT_FRAMES: usize = 64;

/// A graph with all the constraints, and some outputs and obligations.
pub struct Group {
    pub graph: Graph,
    pub posed: Vec<Posed>,
}

pub struct Posed {
    pub question: Question,
    pub aim: Aim,
    pub horizon: usize,
}

impl Problem<'_> {
    /// The answer to each question, in the order of [`Question`]. Steps from 0 to `depth` are
    /// searched.
    pub fn decide(
        &self,
        depth: Option<usize>,
        deadline: std::time::Instant,
        assistant: Option<&dyn Assistant>,
    ) -> Vec<Answer> {
        let allowance = self.allowance(deadline);
        let (groups, mut answers) = self.groups(allowance);
        let posed = || groups.iter().flat_map(|it| it.posed.iter().map(|posed| (&it.graph, posed)));
        let steps = depth.map_or(usize::MAX, |depth| depth.saturating_add(1));
        let goals =
            posed().enumerate().map(|(number, (graph, &Posed { question, aim, horizon }))| {
                let least =
                    if question == Question::Meetable { LEAST_CONSTRAINT_FRAMES } else { 0 };
                let frames = steps.saturating_add(horizon).max(least);
                // An obligation that is true is not nil. See `Question::about` for the order.
                let is_implied =
                    matches!(question, Question::Defined(it) if it.section == Section::Obligations);
                Goal { aig: &graph.aig, aim, frames, follows_from: is_implied.then(|| number - 1) }
            });
        let verdicts = prove::decide(&goals.collect::<Vec<_>>(), allowance, assistant);
        answers.extend(posed().zip(verdicts).map(|((graph, it), verdict)| Answer {
            question: it.question,
            horizon: it.horizon,
            conclusion: self.conclusion(graph, it.horizon, verdict),
        }));
        answers.sort_by_key(|answer| answer.question);
        answers
    }

    /// One graph if that can be had. Otherwise the items are halved until each that is at fault
    /// stands alone, so that it hinders no other.
    fn groups(&self, allowance: Allowance) -> (Vec<Group>, Vec<Answer>) {
        let constraints: Vec<Item> = self.items(Section::Constraints).collect();
        let others: Vec<Item> =
            self.items(Section::Obligations).chain(self.items(Section::Outputs)).collect();
        let about = |items: &[Item]| -> Vec<Question> {
            items.iter().flat_map(|&item| Question::about(item)).collect()
        };
        let mut own = about(&constraints);
        own.extend(constraints.first().map(|_| Question::Meetable));
        let all = [own.clone(), about(&others)].concat();
        let whole = match self.group(&others, &all, allowance) {
            Ok(group) => return (vec![group], Vec::new()),
            Err(hindrance) => hindrance,
        };
        let hindered = |questions: Vec<Question>, hindrance: Hindrance| {
            let conclusion = Conclusion::Hindered(hindrance);
            let answer =
                move |question| Answer { question, horizon: 0, conclusion: conclusion.clone() };
            questions.into_iter().map(answer)
        };
        let mut groups = match self.group(&[], &own, allowance) {
            Ok(group) => vec![group],
            Err(hindrance) => return (Vec::new(), hindered(all, hindrance).collect()),
        };
        let (mut answers, mut troubled) = (Vec::new(), vec![(&others[..], whole)]);
        while let Some((items, hindrance)) = troubled.pop() {
            if items.len() <= 1 || hindrance == Hindrance::OutOfTime {
                answers.extend(hindered(about(items), hindrance));
                continue;
            }
            for half in items.chunks(items.len().div_ceil(2)) {
                match self.group(half, &about(half), allowance) {
                    Ok(group) => groups.push(group),
                    Err(hindrance) => troubled.push((half, hindrance)),
                }
            }
        }
        (groups, answers)
    }

    pub(super) fn group(
        &self,
        items: &[Item],
        questions: &[Question],
        allowance: Allowance,
    ) -> Result<Group, Hindrance> {
        let constraints: Vec<Item> = self.items(Section::Constraints).collect();
        let mut graph = self.graph(&[&constraints, items].concat(), Outputs::Flags, allowance)?;
        let [met, unbroken] = [false, true].map(|nil_is_allowed| {
            let each: Vec<_> =
                constraints.iter().map(|&it| graph.is_true(it, nil_is_allowed)).collect();
            let now = graph.aig.all(each);
            graph.aig.so_far(now)
        });
        let least_horizon = constraints.iter().map(|&item| self.look_ahead(item)).max();
        let posed = questions.iter().map(|&question| {
            let (item, fails) = match question {
                Question::Meetable => {
                    return Posed { question, aim: Aim::Forever(met), horizon: 0 };
                }
                Question::Holds(item) => (item, !graph.is_true(item, false)),
                Question::Defined(item) => (item, graph.has_nil(item)),
            };
            // A nil constraint is not met (§14.11), so it would hide itself.
            let held: Literal = if item.section == Section::Constraints { unbroken } else { met };
            // The failure counts once the constraints have held at each step that was looked at.
            let horizon = least_horizon.map_or(0, |least| least.max(self.look_ahead(item)));
            let failed = (0..horizon).fold(fails, |failed, _| graph.aig.delay(failed, false));
            Posed { question, aim: Aim::Never { bad: graph.aig.and(failed, held), held }, horizon }
        });
        let posed = posed.collect();
        Ok(Group { graph, posed })
    }

    fn conclusion(&self, graph: &Graph, horizon: usize, verdict: Verdict) -> Conclusion {
        match verdict {
            Verdict::Proved(method) => Conclusion::Proved(method),
            Verdict::Unmeetable { frame } => Conclusion::Unmeetable { step: frame },
            Verdict::Undecided { cleared, shortfall } => {
                Conclusion::Undecided { cleared: cleared.saturating_sub(horizon), shortfall }
            }
            Verdict::Falsified(Counterexample { trace, cleared, dead_end }) => {
                let ahead = graph.ahead.max(self.farthest);
                let row = |row| -> Vec<Integer> {
                    let read = |(input, values)| {
                        let feed = graph.feeds.get(&input);
                        feed.map_or_else(|| plain(values), |feed| feed.read(&trace, row))
                    };
                    self.domains.iter().enumerate().map(read).collect()
                };
                Conclusion::Falsified(Witness {
                    step: trace.frames - 1 - horizon,
                    cleared: cleared.saturating_sub(horizon),
                    dead_end,
                    ahead,
                    rows: (0..trace.frames + ahead).map(row).collect(),
                })
            }
        }
    }
}

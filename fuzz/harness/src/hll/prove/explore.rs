//! The oracle for verdicts: every run of a small model, explored with the reference alone.
//!
//! A state is the value of each memory, with the rows that `X` has already read. The reference
//! cannot start from a state, so each is reached again by the first rows that led to it.

use std::collections::HashMap;

use lockstep_optimized::hll::problem::Question;
use lockstep_syntax::hll::options::Options;
use lockstep_syntax::rows::Row;
use lockstep_syntax::{Case, Stop};
use serde_json::{Value, json};

use super::replay::{fails, is_allowed, reference};
use super::small::Small;
use crate::hll::Checked;
use crate::waveform::scalars;

/// One step of a run.
struct Move {
    /// What the reference shows.
    step: Value,
    /// `None` if a constraint is false.
    to: Option<usize>,
}

pub struct Runs {
    /// The moves from each state. The first `starts` states are those of step 0.
    moves: Vec<Vec<Move>>,
    starts: usize,
}

/// The rows that lead to a state, by position in [`Small::rows`].
struct History {
    start: usize,
    rows: Vec<usize>,
}

impl Runs {
    pub fn explore(small: &Small) -> Result<Runs, Stop> {
        let files = small.case.files.iter().chain([&small.probes]).cloned().collect();
        let case = Case { files, ..small.case.clone() };
        let Checked { model, .. } = Checked::quietly(&case)?;
        let first_probe = model.outputs.len() - small.probe_count;

        let mut histories: Vec<History> =
            (0..small.starts.len()).map(|start| History { start, rows: Vec::new() }).collect();
        for _ in 0..small.reach {
            histories = histories.iter().flat_map(|history| history.continued(small)).collect();
        }
        let mut runs = Runs { moves: Vec::new(), starts: histories.len() };
        let mut numbers: HashMap<String, usize> = HashMap::new();
        while let Some(history) = histories.get(runs.moves.len()) {
            let mut moves = Vec::new();
            for longer in history.continued(small) {
                let steps = longer.rows.len() - small.reach;
                let (inputs, count) = (longer.inputs(small), Some(steps as u64));
                let options = Options { inputs, steps: count, last: true, ..Options::default() };
                let step = reference(&model, &options, &case.limits)?.remove(0);
                let memories = &step["outputs"].as_array().expect("it is a list")[first_probe..];
                let state = json!([memories, longer.rows[steps..]]).to_string();
                let goes_on = scalars(&step["constraints"]).all(|value| *value != false);
                let to = goes_on.then(|| {
                    *numbers.entry(state).or_insert_with(|| {
                        histories.push(longer);
                        histories.len() - 1
                    })
                });
                moves.push(Move { step, to });
            }
            runs.moves.push(moves);
        }
        Ok(runs)
    }

    /// The moves from a state that the constraints allow, each with the state after it.
    fn allowed(&self, question: Question, state: usize) -> impl Iterator<Item = (&Value, usize)> {
        let moves = self.moves[state].iter().filter(move |it| is_allowed(question, &it.step));
        moves.filter_map(|it| Some((&it.step, it.to?)))
    }

    /// For each state, whether some run from it is allowed for that many steps.
    fn lasting(&self, question: Question, steps: usize) -> Vec<bool> {
        (0..steps).fold(vec![true; self.moves.len()], |lasts, _| self.before(question, &lasts))
    }

    fn before(&self, question: Question, good: &[bool]) -> Vec<bool> {
        (0..good.len()).map(|state| self.allowed(question, state).any(|(_, to)| good[to])).collect()
    }

    /// The first step at which some run fails, among those allowed for `horizon` steps more.
    pub fn first_failure(&self, question: Question, horizon: usize) -> Option<usize> {
        let lasts = self.lasting(question, horizon);
        let mut seen: Vec<bool> = (0..self.moves.len()).map(|state| state < self.starts).collect();
        let (mut front, mut step): (Vec<usize>, _) = ((0..self.starts).collect(), 0);
        while !front.is_empty() {
            let moves: Vec<_> = front.iter().flat_map(|&it| self.allowed(question, it)).collect();
            if moves.iter().any(|&(shown, to)| lasts[to] && fails(question, shown)) {
                return Some(step);
            }
            let reached = moves.into_iter().map(|(_, to)| to);
            front = reached.filter(|&to| !std::mem::replace(&mut seen[to], true)).collect();
            step += 1;
        }
        None
    }

    /// The first step at which no run meets the constraints.
    pub fn first_unmeetable(&self) -> Option<usize> {
        let (mut lasts, mut step) = (vec![true; self.moves.len()], 0);
        loop {
            let longer = self.before(Question::Meetable, &lasts);
            if !longer[..self.starts].contains(&true) {
                return Some(step);
            } else if longer == lasts {
                return None;
            }
            (lasts, step) = (longer, step + 1);
        }
    }
}

impl History {
    fn continued(&self, small: &Small) -> Vec<History> {
        let with = |row| History { start: self.start, rows: [&self.rows[..], &[row]].concat() };
        (0..small.rows.len()).map(with).collect()
    }

    fn inputs(&self, small: &Small) -> Vec<Row> {
        let mut rows: Vec<Row> = self.rows.iter().map(|&row| small.rows[row].clone()).collect();
        rows[0].extend(small.starts[self.start].clone());
        rows
    }
}

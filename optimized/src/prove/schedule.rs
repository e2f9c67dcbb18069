//! Shares time and memory among the goals, in rounds of growing turns. So an easy goal is decided
//! wherever it stands in the list.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use super::assistant::{Advice, Assistant, Errand, consult};
use super::safety::Safety;
use super::solver::Deadline;
use super::viability::Viability;
use super::{Aim, Bound, Goal, Method, Shortfall, Verdict};
use crate::circuit::blast::{Allowance, Cone, Literal};

const FIRST_TURN: Duration = Duration::from_millis(2);

/// The verdict of each goal. `allowance.gates` bounds each search, and half of it bounds all those
/// that wait for their turn.
pub fn decide(
    goals: &[Goal],
    allowance: Allowance,
    assistant: Option<&dyn Assistant>,
) -> Vec<Verdict> {
    let deadline = || Deadline { at: allowance.deadline, interrupt: Arc::default() };
    let errands: Vec<_> = goals.iter().map(|&goal| Errand { goal, deadline: deadline() }).collect();
    let tasks = errands.iter().map(|errand| Task::new(errand, allowance.gates)).collect();
    let ((adviser, advice), (retainer, dismissal)) = (mpsc::channel(), mpsc::channel());
    let mut schedule = Schedule { tasks, gates: allowance.gates, deadline: deadline(), advice };
    std::thread::scope(|scope| {
        let (errands, news) = (&errands, Arc::clone(&schedule.deadline.interrupt));
        // Without an assistant the closure is dropped, and with it the sender of advice.
        let _consultation = assistant.map(move |assistant| {
            scope.spawn(move || {
                consult(assistant, errands, &dismissal, &|number, advice| {
                    let _ = adviser.send((number, advice));
                    news.store(true, Ordering::SeqCst);
                });
            })
        });
        schedule.run();
        drop(retainer);
    });
    schedule.tasks.into_iter().map(Task::into_verdict).collect()
}

struct Schedule<'g> {
    tasks: Vec<Task<'g>>,
    gates: usize,
    /// It is interrupted when there is advice.
    deadline: Deadline,
    advice: Receiver<(usize, Advice)>,
}

impl Schedule<'_> {
    fn run(&mut self) {
        let mut turn = FIRST_TURN;
        loop {
            self.take_advice();
            self.draw_consequences();
            let open: Vec<usize> =
                (0..self.tasks.len()).filter(|&at| self.tasks[at].verdict.is_none()).collect();
            let Some(left) = self.deadline.at.checked_duration_since(Instant::now()) else {
                return;
            };
            if !open.is_empty() {
                self.round(&open, turn.min(left / open.len() as u32).max(FIRST_TURN));
                turn = turn.saturating_mul(2);
            } else if self.tasks.iter().all(Task::is_settled) {
                return;
            } else if let Ok((number, advice)) = self.advice.recv_timeout(left) {
                self.tasks[number].take(advice);
            } else {
                return;
            }
        }
    }

    fn round(&mut self, open: &[usize], turn: Duration) {
        let mut kept = 0;
        for &number in open {
            self.take_advice();
            if self.deadline.has_passed() {
                return;
            }
            let task = &mut self.tasks[number];
            task.work(&self.deadline, turn);
            // A search that there is no room for starts again in its next turn, which is longer.
            let size = task.search.as_ref().map_or(0, Search::size);
            if open.len() > 1 && kept + size > self.gates / 2 {
                task.shelve()
            } else {
                kept += size
            }
        }
    }

    fn draw_consequences(&mut self) {
        for number in 0..self.tasks.len() {
            if let Some(stronger) = self.tasks[number].goal.follows_from
                && let Some(Verdict::Proved(method)) = self.tasks[stronger].verdict
                && !self.tasks[number].is_settled()
            {
                self.tasks[number].conclude(Verdict::Proved(method));
            }
        }
    }

    fn take_advice(&mut self) {
        self.deadline.interrupt.store(false, Ordering::SeqCst);
        for (number, advice) in self.advice.try_iter() {
            self.tasks[number].take(advice);
        }
    }
}

enum Search {
    Safety(Box<Safety>),
    Viability(Box<Viability>),
}

impl Search {
    fn size(&self) -> usize {
        match self {
            Search::Safety(search) => search.size(),
            Search::Viability(search) => search.size(),
        }
    }
}

struct Task<'g> {
    goal: Goal<'g>,
    gates: usize,
    search: Option<Search>,
    /// How many frames are dealt with. This outlasts the search.
    cleared: usize,
    /// What our own search ended with. The assistant may yet improve on `Undecided`.
    verdict: Option<Verdict>,
    /// Calls the assistant off.
    settled: &'g AtomicBool,
}

impl<'g> Task<'g> {
    fn new(Errand { goal, deadline }: &'g Errand, gates: usize) -> Self {
        let settled = &deadline.interrupt;
        let mut task =
            Task { goal: *goal, gates, search: None, cleared: 0, verdict: None, settled };
        if let Aim::Never { bad: Literal::FALSE, .. } | Aim::Forever(Literal::TRUE) = goal.aim {
            task.conclude(Verdict::Proved(Method::Simplification));
        }
        task
    }

    fn is_settled(&self) -> bool {
        self.settled.load(Ordering::Relaxed)
    }

    fn conclude(&mut self, verdict: Verdict) {
        let awaits_advice = matches!(self.goal.aim, Aim::Never { .. })
            && matches!(verdict, Verdict::Undecided { .. });
        self.settled.store(!awaits_advice, Ordering::Relaxed);
        (self.verdict, self.search) = (Some(verdict), None);
    }

    fn search(&mut self) -> &mut Search {
        let Goal { aig, aim, .. } = self.goal;
        self.search.get_or_insert_with(|| match aim {
            Aim::Never { bad, held } => {
                Search::Safety(Box::new(Safety::new(Cone::of(aig, &[bad, held]), self.cleared)))
            }
            Aim::Forever(held) => {
                Search::Viability(Box::new(Viability::new(Cone::of(aig, &[held]))))
            }
        })
    }

    fn work(&mut self, deadline: &Deadline, turn: Duration) {
        if self.verdict.is_some() {
            return;
        }
        let bound = Bound { frames: self.goal.frames, gates: self.gates };
        let search = self.search();
        let deadline = deadline.capped(Instant::now() + turn);
        let (ending, cleared) = match search {
            Search::Safety(search) => (search.advance(bound, &deadline), search.cleared),
            Search::Viability(search) => (search.advance(bound, &deadline), search.cleared),
        };
        self.cleared = self.cleared.max(cleared);
        if let Ok(verdict) = ending {
            self.conclude(verdict);
        }
    }

    fn shelve(&mut self) {
        self.search.take_if(|it| !matches!(it, Search::Safety(search) if search.has_found()));
    }

    fn take(&mut self, advice: Advice) {
        match advice {
            _ if self.is_settled() => {}
            Advice::Safe => self.conclude(Verdict::Proved(Method::Invariant)),
            Advice::Unsafe(inputs) if inputs.len() > self.goal.frames => {}
            Advice::Unsafe(inputs) => {
                self.verdict = None;
                if let Search::Safety(search) = self.search() {
                    search.adopt(inputs);
                }
            }
        }
    }

    fn into_verdict(self) -> Verdict {
        match (self.verdict, self.search) {
            (Some(verdict), _) => verdict,
            (None, Some(Search::Safety(search))) => search.give_up(Shortfall::Time),
            _ => Verdict::Undecided { cleared: self.cleared, shortfall: Shortfall::Time },
        }
    }
}

//! An outside model checker that works beside our own search. Nothing that it says is taken on trust.

use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use super::solver::{Deadline, Paused};
use super::unrolling::Unrolling;
use super::{Aim, Goal};
use crate::circuit::blast::{Aig, Cone, Literal};

/// Most goals are decided within this time, and then no other program is started.
const HEAD_START: Duration = Duration::from_millis(50);
/// With several goals, each first gets this long, so that the easy ones come first.
const FIRST_TURN: Duration = Duration::from_secs(1);

pub trait Assistant: Sync {
    /// Whether the one root of the cone is ever true, within `frames` if it is. It returns soon
    /// after the deadline has passed.
    fn ask(&self, cone: &Cone, frames: usize, deadline: &Deadline) -> Opinion;

    /// Hears why it was of no help with a goal, where that was not for lack of time or depth.
    fn disappointed(&self, why: &str);
}

pub enum Opinion {
    /// No reachable state lies in any of these cubes, and every bad one does.
    Safe(Vec<Cube>),
    /// The inputs of each frame of a run that is bad.
    Unsafe(Vec<Vec<bool>>),
    OutOfTime,
    /// More time would not help.
    None,
}

/// A set of states: for each latch, its value or `None` for either.
pub type Cube = Vec<Option<bool>>;

/// An opinion that has been checked.
pub(super) enum Advice {
    Safe,
    /// The run ends in its first bad frame.
    Unsafe(Vec<Vec<bool>>),
}

/// A goal, and the deadline that passes once our own search has decided it.
pub(super) struct Errand<'g> {
    pub goal: Goal<'g>,
    pub deadline: Deadline,
}

/// Puts the open goals to the assistant in rounds of growing turns, and passes on what is true.
/// `dismissal` is disconnected when it is no longer needed.
pub(super) fn consult(
    assistant: &dyn Assistant,
    errands: &[Errand],
    dismissal: &Receiver<()>,
    advise: &dyn Fn(usize, Advice),
) {
    if dismissal.recv_timeout(HEAD_START) != Err(RecvTimeoutError::Timeout) {
        return;
    }
    let is_safety = |&number: &usize| matches!(errands[number].goal.aim, Aim::Never { .. });
    let mut open: Vec<usize> = (0..errands.len()).filter(is_safety).collect();
    let mut turn = FIRST_TURN;
    while !open.is_empty() {
        open.retain(|&number| !errands[number].deadline.has_passed());
        let (is_alone, mut waiting) = (open.len() == 1, open.len() as u32 + 1);
        open.retain(|&number| {
            waiting -= 1;
            let Errand { goal, deadline } = &errands[number];
            let Aim::Never { bad, .. } = goal.aim else { return false };
            if deadline.has_passed() {
                return false;
            }
            let cone = Cone::of(goal.aig, &[bad]);
            // Without latches there is one question, which our own solver is already working on.
            if cone.latches() == 0 {
                return false;
            }
            let share = deadline.at.saturating_duration_since(Instant::now()) / waiting;
            let end = Instant::now() + if is_alone { share } else { share.min(turn) };
            let checked = match assistant.ask(&cone, goal.frames, &deadline.capped(end)) {
                Opinion::OutOfTime => return true,
                Opinion::None => return false,
                Opinion::Unsafe(inputs) => Ok(bad_prefix(&cone, inputs).map(Advice::Unsafe)),
                Opinion::Safe(cubes) => is_certificate(&cone, &cubes, deadline)
                    .map(|holds| holds.then_some(Advice::Safe)),
            };
            match checked {
                Ok(Some(advice)) => advise(number, advice),
                Ok(None) => assistant.disappointed("its answer does not stand up to checking"),
                Err(Paused) => {}
            }
            false
        });
        turn = turn.saturating_mul(4);
    }
}

fn bad_prefix(cone: &Cone, mut inputs: Vec<Vec<bool>>) -> Option<Vec<Vec<bool>>> {
    if inputs.iter().any(|frame| frame.len() != cone.inputs().len()) {
        return None;
    }
    let first = cone.simulate(&inputs).position(|roots| roots[0])?;
    inputs.truncate(first + 1);
    Some(inputs)
}

/// Whether the states outside the cubes hold the initial one, are closed under a step, and are
/// never bad.
fn is_certificate(cone: &Cone, cubes: &[Cube], deadline: &Deadline) -> Result<bool, Paused> {
    let spares_the_start = |cube: &Cube| cube.contains(&Some(true));
    if !cubes.iter().all(|cube| cube.len() == cone.latches() && spares_the_start(cube)) {
        return Ok(false);
    }
    let mut step = Unrolling::from_anywhere(cone);
    let bad = step.frame(cone, 0).roots[0];
    let [before, after] = [0, 1].map(|number| step.state(number).to_vec());
    let solver = &mut step.solver;
    for cube in cubes {
        let inside = is_within(&mut solver.logic, cube, &before);
        solver.assert(!inside);
    }
    let escapes: Vec<_> = cubes.iter().map(|it| is_within(&mut solver.logic, it, &after)).collect();
    let goes_wrong = solver.logic.any(escapes.into_iter().chain([bad]));
    Ok(!solver.can_hold(&[goes_wrong], deadline)?)
}

fn is_within(logic: &mut Aig, cube: &Cube, state: &[Literal]) -> Literal {
    let fixed = cube.iter().zip(state);
    logic.all(fixed.filter_map(|(value, latch)| Some(latch.negated_if(!(*value)?))))
}

//! A model as a problem for the [prover](crate::prove): its obligations, and its sanity (§14.11).
//!
//! `proofs-notes/hll/proving.md` says what each question means, and why the answers are right.

mod export;
mod feed;
mod graph;
mod horizon;
mod questions;
mod stepping;

use std::time::{Duration, Instant};

use lockstep_syntax::hll::checked::{Expr, Model};
use lockstep_syntax::hll::options::Options;
use lockstep_syntax::hll::stimulus::{Input, Stimulus};
use lockstep_syntax::{Limit, Limits, Stop};
use rug::Integer;

pub use self::export::SIGNATURE;
use super::demand::Demand;
use super::scalars::{Equation, InputScalar, Observed, Unfolded};
use super::value::{Nil, Values};
use crate::circuit::blast::Allowance;
use crate::prove::{Method, Shortfall};

/// Each scalar that [`Limit::Scalars`] allows is room for this many gates.
const GATES_PER_SCALAR: u64 = 2;
/// Longer than any run, and short enough to add to the clock.
pub const FOREVER: Duration = Duration::from_secs(1 << 32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Section {
    Outputs,
    Constraints,
    Obligations,
}

impl Section {
    pub const ALL: [Section; 3] = [Section::Outputs, Section::Constraints, Section::Obligations];
}

/// One output, constraint or obligation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Item {
    pub section: Section,
    pub index: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Question {
    /// Each component of an obligation is always true.
    Holds(Item),
    /// Some infinite run meets the constraints.
    Meetable,
    /// No component of the item is ever nil.
    Defined(Item),
}

impl Question {
    /// Whether an obligation holds comes just before whether it is defined.
    fn about(item: Item) -> impl Iterator<Item = Question> {
        let holds = (item.section == Section::Obligations).then_some(Question::Holds(item));
        holds.into_iter().chain([Question::Defined(item)])
    }
}

#[derive(Clone, Debug)]
pub struct Answer {
    pub question: Question,
    /// A failure counts only if the constraints hold up to this many steps after it.
    pub horizon: usize,
    pub conclusion: Conclusion,
}

#[derive(Clone, Debug)]
pub enum Conclusion {
    Proved(Method),
    Falsified(Witness),
    /// No run meets the constraints up to this step, and some run does up to the one before.
    Unmeetable {
        step: usize,
    },
    /// All is well for the first `cleared` steps.
    Undecided {
        cleared: usize,
        shortfall: Shortfall,
    },
    /// There was no graph to search.
    Hindered(Hindrance),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Hindrance {
    Stop(Stop),
    OutOfTime,
}

/// A run on which the answer to a question is no.
#[derive(Clone, Debug)]
pub struct Witness {
    pub step: usize,
    /// No run fails within this many steps. The witness is the shortest if that is `step`.
    pub cleared: usize,
    /// The constraints stop every such run soon after.
    pub dead_end: bool,
    /// How many rows past a step the model reads.
    pub ahead: usize,
    /// The code of each of [`Problem::inputs`], for the steps up to the horizon and all they read.
    pub rows: Vec<Vec<Integer>>,
}

pub struct Problem<'m> {
    model: &'m Model,
    limits: &'m Limits,
    unfolded: Unfolded,
    /// The values of each input.
    domains: Vec<Values>,
    /// How many steps ahead each scalar looks, and the most that any does.
    reach: Vec<usize>,
    farthest: usize,
}

impl<'m> Problem<'m> {
    /// It is an error if the model is not causal.
    pub fn new(model: &'m Model, limits: &'m Limits) -> Result<Self, Stop> {
        let unfolded = super::unfold(model, limits)?;
        let mut domains = vec![Values::Integers; unfolded.inputs.len()];
        for scalar in &unfolded.scalars {
            if let Equation::Input(input) = scalar.equation {
                domains[input] = scalar.values.clone();
            }
        }
        let reach = horizon::look_ahead(&unfolded);
        let farthest = reach.iter().copied().max().unwrap_or(0);
        Ok(Problem { model, limits, unfolded, domains, reach, farthest })
    }

    /// The scalar inputs that the model needs.
    pub fn inputs(&self) -> &[InputScalar] {
        &self.unfolded.inputs
    }

    pub fn expr(&self, Item { section, index }: Item) -> &'m Expr {
        match section {
            Section::Outputs => &self.model.outputs[index],
            Section::Constraints => &self.model.constraints[index].expr,
            Section::Obligations => &self.model.obligations[index],
        }
    }

    /// Where the first nil component of an item comes from, at a step of a run.
    pub fn nil(&self, item: Item, options: &Options, step: usize) -> Result<Option<Nil>, Stop> {
        let inputs = self.stimulus(options)?;
        let scalars = || self.observed(item).iter().map(|observed| observed.scalar);
        let mut demand = Demand::new(&self.unfolded, scalars(), &inputs, self.limits);
        (0..=step as u64).for_each(|step| demand.advance(step));
        let values = scalars().map(|scalar| demand.value(scalar, step as u64));
        values.filter_map(|value| value.map(Result::err).transpose()).next().transpose()
    }

    fn stimulus(&self, options: &Options) -> Result<Vec<Input>, Stop> {
        let stimulus = Stimulus::read(self.model, options)?;
        self.inputs().iter().map(|input| Ok(stimulus.input(input.stream, &input.path)?)).collect()
    }

    fn count(&self, section: Section) -> usize {
        match section {
            Section::Outputs => self.model.outputs.len(),
            Section::Constraints => self.model.constraints.len(),
            Section::Obligations => self.model.obligations.len(),
        }
    }

    fn items(&self, section: Section) -> impl Iterator<Item = Item> + use<> {
        (0..self.count(section)).map(move |index| Item { section, index })
    }

    fn observed(&self, Item { section, index }: Item) -> &[Observed] {
        let earlier = Section::ALL.into_iter().filter(|&other| other < section);
        let item = earlier.map(|other| self.count(other)).sum::<usize>() + index;
        let all = &self.unfolded.observed;
        &all[all.partition_point(|it| it.item < item)..all.partition_point(|it| it.item <= item)]
    }

    fn look_ahead(&self, item: Item) -> usize {
        self.observed(item).iter().map(|it| self.reach[it.scalar.index()]).max().unwrap_or(0)
    }

    fn allowance(&self, deadline: Instant) -> Allowance {
        // A literal has 32 bits, and blasting runs a little past its allowance.
        let gates = self.limits.get(Limit::Scalars).saturating_mul(GATES_PER_SCALAR).min(1 << 30);
        Allowance { gates: gates as usize, deadline }
    }

    fn untimed<T>(&self, job: impl FnOnce(Allowance) -> Result<T, Hindrance>) -> Result<T, Stop> {
        job(self.allowance(Instant::now() + FOREVER)).map_err(|hindrance| match hindrance {
            Hindrance::Stop(stop) => stop,
            Hindrance::OutOfTime => unreachable!("there is no deadline"),
        })
    }
}

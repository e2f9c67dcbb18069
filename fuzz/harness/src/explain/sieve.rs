//! Watches a run, and keeps the shape of only those applications that could still be shown.
//!
//! A later application can lead only to those that are not yet a premise, and to those that the
//! ledger remembers. Whatever lies deeper below all of these than the depth asked for is dropped.

use lockstep_semantics::Rule;
use lockstep_semantics::derivation::{Application, Ending, Event, Moment, Observer, Place, Words};
use lockstep_syntax::Stop;

use super::ledger::Ledger;
use super::question::step_of;
use super::shelf::{Shelf, middle};
use super::sifted::{ORIGINS, Shape, Sifted};
use super::{Extent, Guide, Target, When};

/// The most conditions that are kept around one write, from the innermost outwards.
const GUARDS: usize = 8;
/// Nothing is dropped until this many applications are held.
const FIRST_SWEEP: usize = 1 << 16;

/// A judgment that stopped, and the innermost one within it that stopped for the same reason.
#[derive(Clone, Copy, Debug)]
struct Stuck {
    number: u64,
    rule: Option<&'static Rule>,
    cause: u64,
}

#[derive(Debug, Default)]
struct Clock {
    moment: Moment,
    /// The numbers of the first applications of this moment, and of its step.
    moment_from: u64,
    step_from: u64,
    /// How many scalars of the result this step has shown.
    shown: usize,
}

#[derive(Debug)]
pub struct Sieve {
    target: Target,
    when: When,
    extent: Extent,
    choices: Vec<&'static Rule>,
    prelude: Option<Ending>,
    kept: Sifted,
    /// The applications that are not yet a premise.
    pending: Shelf,
    ledger: Ledger,
    clock: Clock,
    stuck: Vec<Stuck>,
    /// What has been told of the next application.
    origins: Vec<u64>,
    step: Option<u64>,
    is_selection: bool,
    /// The writes that may get more guards: of the state, and of the variables of open regions.
    unguarded: [Vec<u64>; 2],
    next_sweep: usize,
    /// The question is answered, and the rest of the run does not matter.
    is_done: bool,
}

impl Observer for Sieve {
    fn applied(&mut self, application: Application) {
        if self.is_done {
            return;
        }
        let Application { number, first, ending, .. } = application;
        let mut premises = self.pending.put(first, number, self.extent.width);
        self.cut_to_width(&mut premises);
        if let (true, Some(&whole)) = (std::mem::take(&mut self.is_selection), premises.first()) {
            self.narrow_read(whole);
        }
        if let (Ending::Concluded(rule), Some(&guard)) = (ending, premises.first())
            && self.choices.contains(&rule)
        {
            self.guard_writes(guard);
        }
        self.ledger.settle(first, number);
        let is_cause = self.track_failure(application);
        let moment = self.step.take().map(Moment::Step).or(self.clock.spanning(first));
        self.select(application, moment);
        self.origins.dedup();
        let origins = std::mem::take(&mut self.origins);
        let guards = Vec::new();
        self.kept.shapes.push(Shape { application, moment, is_cause, premises, origins, guards });
        if self.kept.shapes.len() >= self.next_sweep {
            self.sweep();
        }
    }

    fn told(&mut self, next: u64, event: Event) {
        if self.is_done {
            return;
        }
        match event {
            Event::Reaches(moment) => self.reach(moment, next),
            Event::AtStep(step) => self.step = Some(step),
            Event::Reads(place) => self.origins.extend(self.ledger.writers(place, ORIGINS + 1)),
            Event::Selects(place) => {
                self.origins = self.ledger.writers(place, ORIGINS + 1);
                self.is_selection = true;
            }
            Event::Uses(origin) => self.origins.push(origin),
            Event::Writes(place) => {
                self.await_guards(&place, next);
                self.ledger.write(place, next);
            }
            Event::Drives(place) => {
                self.await_guards(&place, next);
                self.ledger.drive(place, next);
            }
            Event::Merges => self.ledger.merge(),
            Event::Forgets(step) => self.ledger.forget_before(step),
            Event::Enters(region) => self.ledger.enter(region, next),
            Event::Leaves => {
                let (first, [_, locals]) = (self.ledger.leave(), &mut self.unguarded);
                locals.truncate(locals.partition_point(|&write| write < first));
            }
            Event::Matches(origins) => self.ledger.matches(origins, next),
            Event::Binds(place) => self.ledger.bind(place),
            Event::Shows => self.show_scalar(next - 1),
        }
    }

    fn room_for(&mut self, _: u64, _: Words) -> Option<&mut String> {
        None
    }
}

impl Clock {
    /// The moment that holds all of an application whose premises begin at `first`.
    fn spanning(&self, first: u64) -> Option<Moment> {
        if first >= self.moment_from {
            return Some(self.moment);
        }
        step_of(self.moment).filter(|_| first >= self.step_from).map(Moment::Step)
    }
}

impl Sieve {
    pub fn new(guide: &dyn Guide, target: Target, when: When, extent: Extent) -> Self {
        let rule = |id: &&str| Rule::with_id(id).expect("a guide names rules of its language");
        Sieve {
            target,
            when,
            extent,
            choices: guide.choices().iter().map(rule).collect(),
            prelude: guide.prelude().as_ref().map(rule).map(Ending::Concluded),
            kept: Sifted::default(),
            pending: Shelf::default(),
            ledger: Ledger::default(),
            clock: Clock::default(),
            stuck: Vec::new(),
            origins: Vec::new(),
            step: None,
            is_selection: false,
            unguarded: Default::default(),
            next_sweep: FIRST_SWEEP,
            is_done: false,
        }
    }

    /// `stop` is what ended the run early, if anything did.
    pub fn finish(mut self, stop: Option<&Stop>) -> Sifted {
        if !self.is_done {
            self.answer_from_the_state();
            let rule = stop.and_then(Rule::behind);
            let stuck = self.stuck.iter().rfind(|stuck| stuck.rule == rule);
            if let (Some(_), Some(&Stuck { cause, .. })) = (stop, stuck) {
                self.kept.failure.put(cause, cause, 1);
            }
        }
        self.kept.typing.narrow(self.extent.width);
        self.kept.running.narrow(self.extent.width);
        self.kept
    }

    /// Keeps the first and last premises, and the first that stopped.
    fn cut_to_width(&self, premises: &mut Vec<u64>) {
        let middle = middle(premises.len(), self.extent.width);
        if !middle.is_empty() {
            let stopped = premises[middle.clone()].iter().find(|&&it| self.kept.is_stopped(it));
            premises.splice(middle, stopped.copied());
            premises.shrink_to_fit();
        }
    }

    /// The origins of the part replace those of the whole, unless it was written after that was read.
    fn narrow_read(&mut self, whole: u64) {
        if self.origins.iter().any(|&writer| writer > whole) {
            self.origins.clear();
        } else if let Some(whole) = self.kept.shape_mut(whole) {
            whole.origins.clear();
        }
    }

    fn await_guards(&mut self, place: &Place, write: u64) {
        match place {
            Place::State(_) => self.unguarded[0].push(write),
            Place::Local(_) => self.unguarded[1].push(write),
            Place::Stream(..) => {}
        }
    }

    /// The writes since `guard` ran because of it.
    fn guard_writes(&mut self, guard: u64) {
        let mut unguarded = std::mem::take(&mut self.unguarded);
        for writes in &mut unguarded {
            let mut inside = writes.split_off(writes.partition_point(|&write| write <= guard));
            inside.retain(|&write| {
                self.kept.shape_mut(write).is_some_and(|write| {
                    write.guards.push(guard);
                    write.guards.len() < GUARDS
                })
            });
            writes.append(&mut inside);
        }
        self.unguarded = unguarded;
    }

    /// Whether a failure begins with this application.
    fn track_failure(&mut self, Application { number, first, ending, .. }: Application) -> bool {
        let within = self.stuck.split_off(self.stuck.partition_point(|it| it.number < first));
        let Ending::Stopped(rule) = ending else { return false };
        let cause = within.iter().find(|it| it.rule == rule).map_or(number, |it| it.cause);
        self.stuck.push(Stuck { number, rule, cause });
        cause == number
    }

    fn select(&mut self, application: Application, at: Option<Moment>) {
        let Application { number, first, span, ending } = application;
        let is_in_time = |at: Option<Moment>| match at {
            Some(moment) => self.when.includes(moment),
            None => self.when == When::Any,
        };
        let is_root = match &self.target {
            Target::Whole | Target::Source { .. } if Some(ending) == self.prelude => false,
            Target::Whole => {
                self.clock.moment != Moment::Aside && is_in_time(self.clock.spanning(first))
            }
            Target::Source { file, starts } => {
                let is_there = span.file as usize == *file && starts.contains(&span.bytes().start);
                is_there && !span.bytes().is_empty() && is_in_time(at)
            }
            Target::Node(wanted) => number == *wanted,
            Target::Scalars(_) | Target::State(_) => false,
        };
        if is_root {
            let is_typing = self.clock.moment == Moment::Statics;
            let shelf = if is_typing { &mut self.kept.typing } else { &mut self.kept.running };
            shelf.put(first, number, self.extent.width);
        }
    }

    fn show_scalar(&mut self, number: u64) {
        if let Target::Scalars(ranks) = &self.target
            && ranks.contains(&self.clock.shown)
            && self.when.includes(self.clock.moment)
        {
            self.kept.running.put(number, number, self.extent.width);
        }
        self.clock.shown += 1;
    }

    fn reach(&mut self, moment: Moment, next: u64) {
        let before = self.clock.moment;
        if moment == before {
            return;
        }
        let is_over = self.when.includes(before) && !self.when.includes(moment);
        // A stream's value at one step may be derived during another.
        if is_over && !matches!(self.target, Target::Source { .. }) {
            self.answer_from_the_state();
            self.is_done = true;
        }
        self.kept.has_reached |= self.when.includes(moment);
        self.kept.last_step = step_of(moment).or(self.kept.last_step);
        if step_of(moment).is_none() || step_of(moment) != step_of(before) {
            // What is finished now will not be divided among later judgments.
            self.pending.narrow(self.extent.width);
            self.kept.running.narrow(self.extent.width);
            self.unguarded.iter_mut().for_each(Vec::clear);
            (self.clock.step_from, self.clock.shown) = (next, 0);
        }
        (self.clock.moment, self.clock.moment_from) = (moment, next);
    }

    fn answer_from_the_state(&mut self) {
        if let Target::State(path) = &self.target {
            for writer in self.ledger.writers_from_top(path, usize::MAX) {
                self.kept.running.put(writer, writer, self.extent.width);
            }
        }
    }

    fn sweep(&mut self) {
        let Sifted { typing, running, .. } = &self.kept;
        let causes = self.stuck.iter().map(|stuck| stuck.cause);
        let groups = [
            causes.chain(running.numbers()).chain(typing.numbers()).collect(),
            self.pending.numbers().collect(),
            self.ledger.remembered(),
        ];
        self.kept.retain_near(groups, self.extent);
        for writes in &mut self.unguarded {
            writes.retain(|&write| self.kept.shape(write).is_some());
        }
        self.next_sweep = FIRST_SWEEP.max(self.kept.shapes.len() * 2);
    }
}

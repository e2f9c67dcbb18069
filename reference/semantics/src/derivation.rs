//! Records which rules a check or a run applies, and tells an observer how they fit together.
//!
//! Applications are numbered from 0 as they are concluded, so those that derive one conclusion are a
//! range of numbers that ends with its own. No tree is kept here. An [`Observer`] builds the part
//! that it wants, and a second run gives the same numbers.

use std::any::Any;
use std::fmt;

use lockstep_syntax::hvhdl::stimulus::Edge;
use lockstep_syntax::{Span, Stop};
use rustc_hash::FxHashSet;

use crate::rule::Rule;

/// A value, with the rule that concluded it.
#[derive(Debug)]
pub struct Conclusion<T> {
    pub rule: &'static Rule,
    pub value: T,
}

/// What a function that is the meaning of some rules returns. See [`Rule::gives`].
pub type Derived<T> = Result<Conclusion<T>, Stop>;

/// Where the premises of a judgment begin. See [`Recorder::begin`].
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Premises(u64);

/// One application of a rule.
#[derive(Clone, Copy, Debug)]
pub struct Application {
    pub number: u64,
    /// The number of the first application above it, or its own if it has no premises.
    pub first: u64,
    pub span: Span,
    pub ending: Ending,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Concluded(&'static Rule),
    /// The derivation stopped within the judgment: on a premise of this rule, or else at a limit.
    Stopped(Option<&'static Rule>),
}

/// How far a run has come.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Moment {
    #[default]
    Statics,
    /// Before the first step. A run that has no steps stays here.
    Start,
    Step(u64),
    /// A clock edge in a cycle, with the stabilization after it.
    Edge(u64, Edge),
    /// Work that belongs to no step, and that no result needs yet.
    Aside,
    /// After the last step.
    End,
}

/// Where a value is remembered.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Place {
    /// A variable of the innermost [`Region`].
    Local(usize),
    /// A part of the state: its name within the innermost instance, then any indexes.
    State(Vec<String>),
    /// A scalar of a stream, at a step.
    Stream(String, u64),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Region {
    /// The instance of a design with this label.
    Instance(String),
    /// One call, or one run of a process.
    Body,
}

/// What the tree of rules does not say: the time, and how values travel through the state. Events
/// play no part in the semantics. "It" is the judgment that is concluded next.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Event {
    Reaches(Moment),
    /// It is about this step, whichever step needs it.
    AtStep(u64),
    Reads(Place),
    /// It uses the value that this application derived.
    Uses(u64),
    /// It needs only this part of what its first premise read.
    Selects(Place),
    Writes(Place),
    /// It writes a value that can be read after the instance's next [`Event::Merges`].
    Drives(Place),
    Merges,
    /// The streams' values before this step are no longer remembered.
    Forgets(u64),
    Enters(Region),
    Leaves,
    /// The variables that are bound next take their values from these applications, one each. The
    /// last serves all the rest.
    Matches(Vec<u64>),
    Binds(Place),
    /// The judgment that was concluded last gives the next scalar of this step's result.
    Shows,
}

/// What an application can be asked to put into words.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Words {
    /// The type or value concluded. Empty where the rule only holds.
    Conclusion,
    /// What else the judgment is about, or what it changes.
    Detail,
}

pub trait Observer: Any + fmt::Debug {
    fn applied(&mut self, application: Application);

    /// `next` is the number that the next application will have.
    fn told(&mut self, next: u64, event: Event);

    /// Where to put these words, if they are wanted. Later words replace earlier ones.
    fn room_for(&mut self, number: u64, words: Words) -> Option<&mut String>;
}

#[derive(Debug, Default)]
pub struct Recorder {
    fired: FxHashSet<&'static Rule>,
    /// How many applications the observer has seen.
    count: u64,
    observer: Option<Box<dyn Observer>>,
}

impl Recorder {
    /// Lends a recorder to `job`, and gives the observer back with all that it has seen.
    pub fn observed<O: Observer, T>(observer: O, job: impl FnOnce(&mut Recorder) -> T) -> (O, T) {
        let mut recorder = Recorder { observer: Some(Box::new(observer)), ..Recorder::default() };
        let result = job(&mut recorder);
        let observer: Box<dyn Any> = recorder.observer.expect("a recorder keeps its observer");
        (*observer.downcast().expect("a recorder keeps its observer"), result)
    }

    /// Starts a judgment. Whatever is recorded until it is concluded becomes its premises.
    #[inline]
    pub fn begin(&self) -> Premises {
        Premises(self.count)
    }

    /// Ends a judgment and hands on its value. `show` is called only if an observer asks.
    #[inline]
    pub fn conclude<T>(
        &mut self,
        premises: Premises,
        span: Span,
        conclusion: Conclusion<T>,
        show: impl FnOnce(&T) -> String,
    ) -> T {
        self.fired.insert(conclusion.rule);
        self.conclude_aside(premises, span, conclusion, show)
    }

    /// The same for a judgment that the program has not asked for, whose rule does not count as fired.
    #[inline]
    pub fn conclude_aside<T>(
        &mut self,
        premises: Premises,
        span: Span,
        Conclusion { rule, value }: Conclusion<T>,
        show: impl FnOnce(&T) -> String,
    ) -> T {
        if self.observer.is_some() {
            self.put(self.count, Words::Conclusion, || show(&value));
            self.end(premises, span, Ending::Concluded(rule));
        }
        value
    }

    /// Ends a judgment that has no conclusion, and hands on the reason.
    #[cold]
    pub fn abandon(&mut self, premises: Premises, span: Span, stop: Stop) -> Stop {
        if self.observer.is_some() {
            self.end(premises, span, Ending::Stopped(Rule::behind(&stop)));
        }
        stop
    }

    /// Ends a judgment, whether or not it was derived.
    #[inline]
    pub fn settle<T>(
        &mut self,
        premises: Premises,
        span: Span,
        derived: Derived<T>,
        show: impl FnOnce(&T) -> String,
    ) -> Result<T, Stop> {
        let conclusion = derived.map_err(|stop| self.abandon(premises, span, stop))?;
        Ok(self.conclude(premises, span, conclusion, show))
    }

    /// Records an erratum, an open point, or a rule that needs no derivation of its own.
    pub fn apply(&mut self, rule: &'static Rule, span: Span) {
        self.apply_showing(rule, span, String::new);
    }

    pub fn apply_showing(
        &mut self,
        rule: &'static Rule,
        span: Span,
        show: impl FnOnce() -> String,
    ) {
        self.conclude(self.begin(), span, Conclusion { rule, value: () }, |()| show());
    }

    /// Whether anything but the set of rules is wanted. If not, there is no need to tell.
    #[inline]
    pub fn is_observed(&self) -> bool {
        self.observer.is_some()
    }

    #[inline]
    pub fn tell(&mut self, event: impl FnOnce() -> Event) {
        if let Some(observer) = &mut self.observer {
            out_of_line(|| observer.told(self.count, event()));
        }
    }

    /// Adds to what the judgment that is concluded next says.
    #[inline]
    pub fn detail(&mut self, show: impl FnOnce() -> String) {
        self.put(self.count, Words::Detail, show);
    }

    /// The number of the application that was concluded last. Only an observed run counts them.
    #[inline]
    pub fn last_number(&self) -> u64 {
        self.count.saturating_sub(1)
    }

    /// Replaces the conclusion of an application, of which more has become known.
    pub fn revise(&mut self, number: u64, show: impl FnOnce() -> String) {
        self.put(number, Words::Conclusion, show);
    }

    #[inline]
    fn put(&mut self, number: u64, words: Words, show: impl FnOnce() -> String) {
        if let Some(room) = self.observer.as_mut().and_then(|it| it.room_for(number, words)) {
            out_of_line(|| *room = show());
        }
    }

    #[inline(never)]
    fn end(&mut self, Premises(first): Premises, span: Span, ending: Ending) {
        if let Some(observer) = &mut self.observer {
            observer.applied(Application { number: self.count, first, span, ending });
            self.count += 1;
        }
    }

    pub fn has_fired(&self, rule: &'static Rule) -> bool {
        self.fired.contains(rule)
    }

    /// The rules and notes that were applied, in the order of their ids.
    pub fn fired(&self) -> Vec<&'static Rule> {
        let mut fired: Vec<_> = self.fired.iter().copied().collect();
        fired.sort_by_key(|rule| rule.id);
        fired
    }
}

/// Keeps an observer's work out of the evaluators' code, and out of the frames of their recursions.
#[cold]
#[inline(never)]
fn out_of_line(work: impl FnOnce()) {
    work();
}

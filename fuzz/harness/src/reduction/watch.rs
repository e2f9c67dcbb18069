//! Runs the reference on a case, and shows each inference to a [`Watcher`] with the values in it.

use std::fmt;

use lockstep_semantics::derivation::{Application, Ending, Event, Observer, Words};
use lockstep_semantics::{Kind, Recorder, Rule};
use lockstep_syntax::Case;
use lockstep_syntax::outcome::Produced;

use crate::Language;
use crate::engine::catch_panic;

/// Writing values down slows a run, so watching ends after this many bytes of them.
const MOST_BYTES: usize = 1 << 21;

/// Where something is in the text. See [`Span::key`](lockstep_syntax::Span::key).
pub type Key = [u32; 3];

/// A value or a type, in the words of `lockstep explain`. It is empty where a rule only holds.
pub struct Concluded {
    pub number: u64,
    pub rule: &'static Rule,
    pub key: Key,
    pub value: String,
}

pub trait Watcher: 'static {
    /// `premises` are those of the run that have a value.
    fn saw(&mut self, conclusion: &Concluded, premises: &[Concluded]);
}

pub struct Watched<W> {
    pub watcher: W,
    /// False if the run was too long to watch to its end.
    pub is_whole: bool,
}

/// `None` if the reference crashes.
pub fn watch<W: Watcher>(language: &dyn Language, case: &Case, watcher: W) -> Option<Watched<W>> {
    // A run that is stopped has still derived something.
    let run = |log: &mut Recorder| language.reference(case, log, &mut Produced::default());
    let follower =
        Follower { watcher, next: 0, value: String::new(), bytes: 0, unused: Vec::new() };
    let (Follower { watcher, bytes, .. }, _) =
        catch_panic(|| Recorder::observed(follower, run)).ok()?;
    Some(Watched { watcher, is_whole: bytes <= MOST_BYTES })
}

struct Follower<W> {
    watcher: W,
    /// The number of the next application, and its value.
    next: u64,
    value: String,
    bytes: usize,
    /// What is not yet a premise of anything.
    unused: Vec<Concluded>,
}

impl<W> fmt::Debug for Follower<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Follower").field("next", &self.next).finish_non_exhaustive()
    }
}

impl<W: Watcher> Observer for Follower<W> {
    fn applied(&mut self, Application { number, first, span, ending }: Application) {
        let premises = self.unused.partition_point(|it| it.number < first);
        let value = std::mem::take(&mut self.value);
        let is_watched = self.bytes <= MOST_BYTES;
        (self.next, self.bytes) = (number + 1, self.bytes + value.len() + 1);
        let conclusion = match ending {
            Ending::Concluded(rule) if is_watched => {
                Some(Concluded { number, rule, key: span.key(), value })
            }
            _ => None,
        };
        conclusion.iter().for_each(|it| self.watcher.saw(it, &self.unused[premises..]));
        self.unused.truncate(premises);
        let has_value = |it: &Concluded| it.rule.kind == Kind::Dynamic && !it.value.is_empty();
        self.unused.extend(conclusion.filter(has_value));
    }

    fn told(&mut self, _: u64, _: Event) {}

    fn room_for(&mut self, number: u64, words: Words) -> Option<&mut String> {
        let is_wanted = number == self.next && words == Words::Conclusion;
        (is_wanted && self.bytes <= MOST_BYTES).then_some(&mut self.value)
    }
}

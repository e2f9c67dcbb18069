//! What a misreading is, and the engine that commits some.

use lockstep_harness::compare::Standard;
use lockstep_harness::engine::{Answer, Reply, catch_panic};
use lockstep_harness::minimize::length;
use lockstep_harness::{Engine, Error, Language};
use lockstep_syntax::outcome::Produced;
use lockstep_syntax::{Case, Outcome, SourceFile, Stop};

use crate::long::Chain;

/// A language's checked program, between the shared front end and the optimized engine.
pub trait Checked: Sized + 'static {
    const LANGUAGE: &'static dyn Language;
    const MISREADINGS: &'static [&'static [Misreading<Self>]];

    const LONG: Chain;

    /// What [`Checked::size`] counts.
    const UNIT: &'static str = "tokens";

    fn size(case: &Case) -> usize {
        length(case).tokens
    }

    fn check(case: &Case) -> Result<Self, Stop>;

    /// Runs it on the optimized engine.
    fn run(&self, case: &Case, out: &mut Produced) -> Result<(), Stop>;
}

pub struct Misreading<P> {
    description: Description,
    /// Makes the program mean what the misreading takes it to. False if it changed nothing.
    rewrite: fn(&mut P) -> bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Description {
    pub name: &'static str,
    /// What the implementer believes, and the place in the definition that says otherwise.
    pub belief: &'static str,
    /// A small program that the misreading gets wrong.
    witness: &'static str,
    /// The witness's `run`, in JSON.
    run: &'static str,
}

pub const fn misreading<P>(
    name: &'static str,
    belief: &'static str,
    [witness, run]: [&'static str; 2],
    rewrite: fn(&mut P) -> bool,
) -> Misreading<P> {
    Misreading { description: Description { name, belief, witness, run }, rewrite }
}

/// The misreadings of one language, whatever the type of its programs.
#[derive(Clone, Copy)]
pub struct Catalogue {
    pub language: &'static dyn Language,
    /// The size of a minimized case, and what it is a count of.
    pub size: fn(&Case) -> usize,
    pub unit: &'static str,
    pub long: &'static Chain,
    descriptions: fn() -> Vec<Description>,
    answer: fn(&Case, &[Description], Unchanged) -> Option<Reply>,
}

/// What to do with a program that no misreading touches.
#[derive(Clone, Copy, PartialEq)]
enum Unchanged {
    Run,
    Skip,
}

impl Catalogue {
    pub const fn of<P: Checked>() -> Catalogue {
        Catalogue {
            language: P::LANGUAGE,
            size: P::size,
            unit: P::UNIT,
            long: &P::LONG,
            descriptions: || misreadings::<P>().map(|entry| entry.description).collect(),
            answer: answer::<P>,
        }
    }

    pub fn misreadings(self) -> Vec<Description> {
        (self.descriptions)()
    }

    /// The optimized engine, behind these misreadings.
    pub fn engine(self, misreadings: &[Description]) -> Misread {
        Misread { catalogue: self, misreadings: misreadings.to_vec(), is_outside: false }
    }

    pub fn witness(self, misreading: Description) -> Case {
        let name = format!("{}.{}", misreading.name, self.language.extensions()[0]);
        let file = SourceFile::new(name, misreading.witness);
        let run = serde_json::from_str(misreading.run).expect("a witness's run is a JSON object");
        Case { run, ..Case::new(self.language.name(), vec![file]) }
    }
}

fn misreadings<P: Checked>() -> impl Iterator<Item = &'static Misreading<P>> {
    P::MISREADINGS.iter().copied().flatten()
}

fn answer<P: Checked>(case: &Case, chosen: &[Description], unchanged: Unchanged) -> Option<Reply> {
    let is_chosen =
        |entry: &&Misreading<P>| chosen.iter().any(|c| c.name == entry.description.name);
    let ending = catch_panic(|| {
        let mut program = P::check(case);
        let is_changed = program.as_mut().is_ok_and(|program| {
            any(misreadings::<P>().filter(is_chosen), |entry| (entry.rewrite)(program))
        });
        (is_changed || unchanged == Unchanged::Run)
            .then(|| Outcome::of(case, |out| program?.run(case, out)))
    });
    Some(match ending.transpose()? {
        Ok(Ok(outcome)) => outcome.into(),
        Ok(Err(refusal)) => Reply::Refused(refusal.0),
        Err(panic) => Reply::Crashed(panic),
    })
}

/// Edits every item, and says whether any changed. `Iterator::any` would stop at the first.
pub fn any<T>(items: impl IntoIterator<Item = T>, edit: impl FnMut(T) -> bool) -> bool {
    items.into_iter().map(edit).filter(|&is_changed| is_changed).count() > 0
}

/// An engine with faults.
#[derive(Clone)]
pub struct Misread {
    catalogue: Catalogue,
    misreadings: Vec<Description>,
    is_outside: bool,
}

impl Misread {
    /// The same engine, which poses as an outside tool if that is the standard.
    pub fn held_to(self, standard: Standard) -> Misread {
        Misread { is_outside: standard == Standard::Outside, ..self }
    }

    /// The reply, unless the misreadings leave the program as it is.
    pub fn reply_if_touched(&self, case: &Case) -> Option<Reply> {
        (self.catalogue.answer)(case, &self.misreadings, Unchanged::Skip)
    }
}

impl Engine for Misread {
    fn name(&self) -> &str {
        "misread"
    }

    fn run(&mut self, case: &Case) -> Result<Answer, Error> {
        let reply = (self.catalogue.answer)(case, &self.misreadings, Unchanged::Run);
        Ok(reply.expect("an unchanged program is run too").into())
    }

    fn is_outside(&self) -> bool {
        self.is_outside
    }
}

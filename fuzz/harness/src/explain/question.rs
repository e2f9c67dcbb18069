//! What is asked of a derivation, and how much of the answer to show.

use std::ops::Range;
use std::path::Path;
use std::str::FromStr;

use lockstep_semantics::derivation::Moment;
use lockstep_syntax::hvhdl::stimulus::Edge;
use lockstep_syntax::{Case, SourceFile};

use super::Part;

#[derive(Clone, Debug)]
pub struct Question {
    /// The case to run. A language may have added to it, so that the run derives what is asked.
    pub case: Case,
    pub target: Target,
    pub when: When,
    /// The output that is asked for, if one is.
    pub subject: Option<String>,
    /// Only the typing, or only the run. The premise that failed is shown with either.
    pub only: Option<Part>,
}

impl Question {
    pub fn new(case: &Case, target: Target, when: When) -> Self {
        Question { case: case.clone(), target, when, subject: None, only: None }
    }

    /// A question about the value of an output.
    pub fn about(subject: impl Into<String>, case: &Case, target: Target, when: When) -> Self {
        let (subject, only) = (Some(subject.into()), Some(Part::Dynamic));
        Question { subject, only, ..Question::new(case, target, when) }
    }

    pub(super) fn wants(&self, part: Part) -> bool {
        part == Part::Failure || self.only.is_none_or(|only| only == part)
    }
}

/// Which applications are the roots of the answer. One that lies above another is no root.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Target {
    Whole,
    /// Those whose span starts in these bytes.
    Source {
        file: usize,
        starts: Range<usize>,
    },
    /// The one with this number.
    Node(u64),
    /// Those that give the scalars of these ranks in a step's result.
    Scalars(Range<usize>),
    /// Those that last wrote this part of the state.
    State(Vec<String>),
}

impl Target {
    /// Reads `FILE:LINE` or `FILE:LINE:COLUMN`. The end of a path will do for `FILE`, and it may be
    /// left out where it is the first.
    pub fn at(place: &str, sources: &[SourceFile]) -> Result<Target, String> {
        let (mut name, mut numbers) = (place, Vec::new());
        while numbers.len() < 2 && !name.is_empty() {
            let (before, last) = name.rsplit_once(':').unwrap_or(("", name));
            let Ok(number) = last.parse::<usize>() else { break };
            numbers.insert(0, number);
            name = before;
        }
        let &[line, ref column @ ..] = &numbers[..] else {
            return Err(format!("expected FILE:LINE, found `{place}`"));
        };
        let file = if name.is_empty() { 0 } else { file_named(name, sources)? };
        let SourceFile { name, text } = &sources[file];
        let mut lines = text.split_inclusive('\n');
        let start: usize = lines.by_ref().take(line.saturating_sub(1)).map(str::len).sum();
        let Some(content) = lines.next().filter(|_| line > 0) else {
            return Err(format!(
                "{name} has lines 1 to {}, and no line {line}",
                text.lines().count()
            ));
        };
        let &[column] = column else {
            return Ok(Target::Source { file, starts: start..start + content.len() });
        };
        match column.checked_sub(1).and_then(|before| content.char_indices().nth(before)) {
            Some((at, _)) => Ok(Target::Source { file, starts: start + at..start + at + 1 }),
            None => Err(format!("line {line} of {name} has no column {column}")),
        }
    }
}

fn file_named(name: &str, sources: &[SourceFile]) -> Result<usize, String> {
    let real = |name: &str| Path::new(name).canonicalize().ok();
    let likenesses: [&dyn Fn(&str) -> bool; 3] = [
        &|source| source == name,
        &|source| real(source).is_some_and(|path| Some(path) == real(name)),
        &|source| Path::new(source).ends_with(name),
    ];
    let names = || sources.iter().map(|file| file.name.as_str());
    let listed = || names().collect::<Vec<_>>().join(", ");
    for is_like in likenesses {
        let mut found = names().enumerate().filter(|(_, source)| is_like(source));
        match (found.next(), found.next()) {
            (Some((file, _)), None) => return Ok(file),
            (Some(_), Some(_)) => return Err(format!("`{name}` could be several of {}", listed())),
            (None, _) => {}
        }
    }
    Err(format!("`{name}` is not one of the program's files: {}", listed()))
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum When {
    #[default]
    Any,
    /// A step includes its edges.
    At(Moment),
}

impl When {
    pub(super) fn includes(self, moment: Moment) -> bool {
        match (self, moment) {
            (When::Any, _) => true,
            (When::At(Moment::Step(step)), Moment::Edge(cycle, _)) => step == cycle,
            (When::At(wanted), _) => wanted == moment,
        }
    }
}

impl FromStr for When {
    type Err = String;

    fn from_str(text: &str) -> Result<When, String> {
        let edge = |name| Edge::BOTH.into_iter().find(|edge| edge.name() == name);
        let moment = match (text, text.split_once(':')) {
            ("start" | "initial", _) => Some(Moment::Start),
            ("end", _) => Some(Moment::End),
            (_, Some((cycle, name))) => {
                cycle.parse().ok().zip(edge(name)).map(|(cycle, edge)| Moment::Edge(cycle, edge))
            }
            (_, None) => text.parse().ok().map(Moment::Step),
        };
        moment.map(When::At).ok_or("expected N, N:rising, N:falling, `start` or `end`".to_owned())
    }
}

pub(super) fn step_of(moment: Moment) -> Option<u64> {
    match moment {
        Moment::Step(step) | Moment::Edge(step, _) => Some(step),
        _ => None,
    }
}

/// A moment in words, such as `step 3`.
pub fn describe(moment: Moment) -> String {
    match moment {
        Moment::Statics => "the check".to_owned(),
        Moment::Start => "the start".to_owned(),
        Moment::Step(step) => format!("step {step}"),
        Moment::Edge(cycle, edge) => format!("step {cycle}:{}", edge.name()),
        Moment::Aside => "no step".to_owned(),
        Moment::End => "the end".to_owned(),
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Extent {
    pub depth: Depth,
    /// The most premises that are shown of one application, and the most roots of one section.
    pub width: usize,
    /// The most nodes in one section. What is held in memory is a small multiple of it.
    pub max_nodes: usize,
}

impl Extent {
    pub(super) fn shared_among(mut self, sections: usize) -> Extent {
        if let Depth::Fitting { nodes, .. } = &mut self.depth {
            *nodes /= sections.max(1);
        }
        self
    }
}

/// How many levels are shown below the roots.
#[derive(Clone, Copy, Debug)]
pub enum Depth {
    Exactly(usize),
    /// As many of `levels` as keep the explanation within `nodes`.
    Fitting {
        levels: usize,
        nodes: usize,
    },
}

impl Depth {
    /// No tree is deeper than this, so that a browser or a JSON reader can take it in.
    pub const MOST: usize = 400;

    pub(super) fn levels(self) -> usize {
        let (Depth::Exactly(levels) | Depth::Fitting { levels, .. }) = self;
        levels.min(Depth::MOST)
    }
}

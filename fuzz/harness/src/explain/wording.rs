//! Watches a second run for the words of the applications that are shown, and places them in the
//! source.

use lockstep_semantics::derivation::{Application, Event, Observer, Region, Words};
use lockstep_syntax::{SourceFile, Span, deeper};
use rustc_hash::FxHashMap;

use super::{Item, Location, Section};

/// The most characters of a value, and of an excerpt.
const VALUE: usize = 240;
const EXCERPT: usize = 60;

#[derive(Debug, Default)]
struct Said {
    conclusion: String,
    detail: String,
    instance: String,
}

#[derive(Debug)]
pub struct Wording {
    said: FxHashMap<u64, Said>,
    /// For each open region, whether it is an instance; and the labels of those that are.
    regions: Vec<bool>,
    labels: Vec<String>,
}

impl Observer for Wording {
    fn applied(&mut self, application: Application) {
        if let Some(said) = self.said.get_mut(&application.number) {
            said.conclusion = shortened(said.conclusion.chars(), VALUE);
            said.detail = shortened(said.detail.chars(), VALUE);
            said.instance = self.labels.join(".");
        }
    }

    fn told(&mut self, _: u64, event: Event) {
        match event {
            Event::Enters(Region::Body) => self.regions.push(false),
            Event::Enters(Region::Instance(label)) => {
                self.regions.push(true);
                self.labels.push(label);
            }
            Event::Leaves if self.regions.pop() == Some(true) => drop(self.labels.pop()),
            _ => {}
        }
    }

    fn room_for(&mut self, number: u64, words: Words) -> Option<&mut String> {
        self.said.get_mut(&number).map(|said| match words {
            Words::Conclusion => &mut said.conclusion,
            Words::Detail => &mut said.detail,
        })
    }
}

impl Wording {
    pub fn of(numbers: impl Iterator<Item = u64>) -> Self {
        let said = numbers.map(|number| (number, Said::default())).collect();
        Wording { said, regions: Vec::new(), labels: Vec::new() }
    }

    pub fn fill_in(mut self, sections: &mut [Section], sources: &[SourceFile]) {
        let files: Vec<Lines> = sources.iter().map(Lines::of).collect();
        sections.iter_mut().flat_map(|it| &mut it.trees).for_each(|it| self.fill(it, &files));
    }

    fn fill(&mut self, item: &mut Item, files: &[Lines]) {
        let Item::Node(node) = item else { return };
        Said { conclusion: node.conclusion, detail: node.detail, instance: node.instance } =
            self.said.remove(&node.number).unwrap_or_default();
        node.location = files.get(node.span.file as usize).and_then(|file| file.locate(node.span));
        let children = node.premises.iter_mut().chain(&mut node.origins).chain(&mut node.guards);
        children.for_each(|child| deeper(|| self.fill(child, files)));
    }
}

/// A file, with the offset at which each line starts.
struct Lines<'f> {
    file: &'f SourceFile,
    starts: Vec<usize>,
}

impl<'f> Lines<'f> {
    fn of(file: &'f SourceFile) -> Self {
        let after_newlines = file.text.match_indices('\n').map(|(at, _)| at + 1);
        Lines { file, starts: [0].into_iter().chain(after_newlines).collect() }
    }

    fn locate(&self, span: Span) -> Option<Location> {
        let text = self.file.text.get(span.bytes()).filter(|text| !text.is_empty())?;
        let [[line, column], [end_line, end_column]] = [span.start, span.end].map(|offset| {
            let line = self.starts.partition_point(|&start| start <= offset as usize);
            [line, self.file.text[self.starts[line - 1]..offset as usize].chars().count() + 1]
        });
        let words = text.split_whitespace().flat_map(|word| [' '].into_iter().chain(word.chars()));
        let (file, excerpt) = (self.file.name.clone(), shortened(words.skip(1), EXCERPT));
        Some(Location { file, line, column, end_line, end_column, excerpt })
    }
}

/// At most `room` characters, none of which a terminal would act on.
pub fn shortened(text: impl Iterator<Item = char>, room: usize) -> String {
    let harmless = |c: char| if c.is_control() { char::REPLACEMENT_CHARACTER } else { c };
    let mut kept: Vec<char> = text.take(room + 1).map(harmless).collect();
    if kept.len() > room {
        kept.splice(room - 1.., ['…']);
    }
    kept.into_iter().collect()
}

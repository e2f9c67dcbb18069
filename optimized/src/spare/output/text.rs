//! Writes values as JSON text, copying what it has lately written (`spare/repeat-text`).

use std::fmt::Display;
use std::io::Write;
use std::ops::Range;

use lockstep_syntax::spare::domains::DomainId;
use lockstep_syntax::{deeper, json};
use rustc_hash::FxHashMap;

use super::shape::Shapes;
use crate::spare::pass::Pass;
use crate::spare::values::{self, Kind, Root, Typed, Value};

pub struct Writer<'a> {
    shapes: Shapes<'a>,
    text: Vec<u8>,
    /// Where the text has what each compound value holds, without its brackets or its default.
    written: FxHashMap<Typed, Range<usize>>,
}

impl<'a> Writer<'a> {
    pub fn new(shapes: Shapes<'a>) -> Self {
        Writer { shapes, text: Vec::new(), written: FxHashMap::default() }
    }

    pub fn text(&self) -> &[u8] {
        &self.text
    }

    pub fn clear(&mut self) {
        self.text.clear();
        self.written.clear();
    }

    #[inline]
    pub fn mark(&mut self, punctuation: &str) -> &mut Self {
        self.text.extend_from_slice(punctuation.as_bytes());
        self
    }

    /// What stands before the item at `place`.
    #[inline]
    pub fn comma(&mut self, place: usize) -> &mut Self {
        if place == 0 { self } else { self.mark(",") }
    }

    #[inline]
    pub fn string(&mut self, string: &str) -> &mut Self {
        serde_json::to_writer(&mut self.text, string).expect("a vector takes any text");
        self
    }

    fn scalar(&mut self, json: impl Display) -> &mut Self {
        write!(self.text, "{json}").expect("a vector takes any text");
        self
    }

    pub fn value(&mut self, typed @ Typed { value, domain }: Typed) -> &mut Self {
        match value.kind() {
            Kind::SmallInteger | Kind::LargeInteger => match value.as_small() {
                Some(n) => self.scalar(n),
                None => self.scalar(json::integer(&self.shapes.heap.as_integer(value))),
            },
            Kind::Boolean => self.scalar(value == Value::TRUE),
            Kind::String | Kind::Node => self.string(self.shapes.name(typed)),
            Kind::AddedBottom => self.mark(r#"{"bottom":true}"#),
            Kind::AddedTop => self.mark(r#"{"top":true}"#),
            Kind::Function => self.mark(r#"{"function":true}"#),
            Kind::Tagged => self.mark("{").once(typed, Self::tagged).mark("}"),
            Kind::Tuple | Kind::List | Kind::Set => {
                self.mark("[").once(typed, Self::items).mark("]")
            }
            Kind::Store => {
                self.mark(r#"{"default":"#);
                match self.shapes.default(domain) {
                    Some(bottom) => deeper(|| self.value(bottom)),
                    None => self.mark("null"),
                };
                self.mark(r#","entries":["#).once(typed, Self::store).mark("]}")
            }
        }
    }

    #[inline]
    fn once(&mut self, typed: Typed, write: impl FnOnce(&mut Self, Typed)) -> &mut Self {
        if let Some(earlier) = self.written.get(&typed) {
            self.shapes.heap.tally.count(Pass::RepeatText);
            self.text.extend_from_within(earlier.clone());
        } else {
            let start = self.text.len();
            deeper(|| write(self, typed));
            self.written.insert(typed, start..self.text.len());
        }
        self
    }

    fn tagged(&mut self, tagged: Typed) {
        let inner = self.shapes.heap.untag(tagged.value);
        self.string(&self.shapes.domains.show(inner.domain)).mark(":").value(inner);
    }

    fn items(&mut self, typed: Typed) {
        for (place, item) in self.shapes.items(typed).enumerate() {
            self.comma(place).value(item);
        }
    }

    fn store(&mut self, typed @ Typed { value: store, domain }: Typed) {
        if self.shapes.heap.has_ordered_keys(store) {
            self.ordered_store(typed);
        } else {
            let entries = self.shapes.heap.ascending_entries(store);
            self.entries(&entries, domain);
        }
    }

    /// Goes cell by cell, so that what it shares with other stores is copied (`spare/ordered-keys`).
    fn ordered_store(&mut self, Typed { value: store, domain }: Typed) {
        match self.shapes.heap.root(store) {
            Root::Entries(entries) => self.entries(&entries, domain),
            Root::Stores(parts) => {
                for (place, &part) in parts.iter().enumerate() {
                    self.comma(place).once(part.of(domain), Self::ordered_store);
                }
            }
        }
    }

    fn entries(&mut self, entries: &[[Value; 2]], store: DomainId) {
        let [keys, range] = values::stored(self.shapes.domains, store);
        for (place, &[key, value]) in entries.iter().enumerate() {
            self.comma(place)
                .mark("[")
                .value(key.of(keys))
                .mark(",")
                .value(value.of(range))
                .mark("]");
        }
    }
}

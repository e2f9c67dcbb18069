//! Which application last wrote each variable, signal, stream and part of the state.

use std::collections::BTreeMap;

use lockstep_semantics::derivation::{Place, Region};
use rug::Integer;
use rustc_hash::FxHashMap;

#[derive(Debug, Default)]
pub struct Ledger {
    /// By full name and indexes. A part's entry is always newer than that of its whole.
    state: BTreeMap<Vec<String>, u64>,
    /// The last writer of any part of each name.
    latest: FxHashMap<String, u64>,
    /// If the next application writes a part, the name of the whole and its writer before that.
    in_part: Option<(String, u64)>,
    streams: BTreeMap<u64, FxHashMap<String, u64>>,
    /// The open regions, outermost first.
    frames: Vec<Frame>,
    instances: Vec<Instance>,
    top: Instance,
    /// What variables are being bound from, and the number at which that was told.
    matched: (Vec<u64>, u64),
}

#[derive(Debug)]
struct Frame {
    /// The number of its first application.
    first: u64,
    is_instance: bool,
    locals: FxHashMap<usize, u64>,
}

#[derive(Debug, Default)]
struct Instance {
    /// The labels from the top level down, each with a dot after it.
    prefix: String,
    driven: BTreeMap<Vec<String>, u64>,
}

impl Ledger {
    pub fn enter(&mut self, region: Region, next: u64) {
        let is_instance = region != Region::Body;
        self.frames.push(Frame { first: next, is_instance, locals: FxHashMap::default() });
        if let Region::Instance(label) = region {
            let prefix = format!("{}{label}.", self.instance().prefix);
            self.instances.push(Instance { prefix, ..Instance::default() });
        }
        if self.matched.1 != next {
            self.matched.0.clear();
        }
    }

    /// Closes the innermost region, and gives the number of its first application.
    pub fn leave(&mut self) -> u64 {
        let frame = self.frames.pop().expect("a region is entered before it is left");
        if frame.is_instance {
            self.instances.pop();
        }
        frame.first
    }

    fn instance(&mut self) -> &mut Instance {
        self.instances.last_mut().unwrap_or(&mut self.top)
    }

    pub fn matches(&mut self, origins: Vec<u64>, next: u64) {
        self.matched = (origins, next);
    }

    pub fn bind(&mut self, place: Place) {
        match self.matched.0[..] {
            [] => {}
            [last] => self.write(place, last),
            [_, ..] => {
                let origin = self.matched.0.remove(0);
                self.write(place, origin);
            }
        }
    }

    pub fn write(&mut self, place: Place, number: u64) {
        match place {
            Place::Local(local) => {
                if let Some(frame) = self.frames.last_mut() {
                    frame.locals.insert(local, number);
                }
            }
            Place::State(path) => {
                let key = self.key(path);
                let before = self.latest.insert(key[0].clone(), number).filter(|_| key.len() > 1);
                self.in_part = before.map(|before| (key[0].clone(), before));
                overwrite(&mut self.state, key, number);
            }
            Place::Stream(name, step) => {
                self.streams.entry(step).or_default().insert(name, number);
            }
        }
    }

    /// An assignment to a part stores the whole as it had read it. That undoes whatever its own
    /// premises, which are numbered from `first`, wrote to other parts.
    pub fn settle(&mut self, first: u64, number: u64) {
        if let Some((name, _)) = self.in_part.take().filter(|(_, before)| *before >= first) {
            overwrite(&mut self.state, vec![name], number);
        }
    }

    pub fn drive(&mut self, place: Place, number: u64) {
        if let Place::State(path) = place {
            let key = self.key(path);
            overwrite(&mut self.instance().driven, key, number);
        }
    }

    pub fn merge(&mut self) {
        // A whole sorts before its parts, and so is written before them.
        for (key, number) in std::mem::take(&mut self.instance().driven) {
            overwrite(&mut self.state, key, number);
        }
    }

    pub fn forget_before(&mut self, step: u64) {
        self.streams = self.streams.split_off(&step);
    }

    /// Up to `most` of the applications that wrote what the place holds.
    pub fn writers(&mut self, place: Place, most: usize) -> Vec<u64> {
        let only = match place {
            Place::Local(local) => self.frames.last().and_then(|frame| frame.locals.get(&local)),
            Place::Stream(name, step) => self.streams.get(&step).and_then(|all| all.get(&name)),
            Place::State(path) => {
                let key = self.key(path);
                return self.writers_of_state(&key, most);
            }
        };
        only.copied().into_iter().collect()
    }

    /// The same for a name from the top level, whichever instance the run is in.
    pub fn writers_from_top(&self, path: &[String], most: usize) -> Vec<u64> {
        self.writers_of_state(&keyed("", path.to_vec()), most)
    }

    fn writers_of_state(&self, key: &[String], most: usize) -> Vec<u64> {
        let whole = (1..=key.len()).rev().find_map(|length| self.state.get(&key[..length]));
        let parts = within(&self.state, key).filter(|(part, _)| part.len() > key.len());
        let mut writers: Vec<u64> =
            whole.into_iter().chain(parts.map(|(_, writer)| writer)).copied().take(most).collect();
        writers.sort_unstable();
        writers
    }

    fn key(&mut self, path: Vec<String>) -> Vec<String> {
        keyed(&self.instance().prefix, path)
    }

    /// Every application that a later read could lead to, the newest first.
    pub fn remembered(&self) -> Vec<u64> {
        let driven = self.instances.iter().chain([&self.top]).flat_map(|it| it.driven.values());
        let mut numbers: Vec<u64> = (self.state.values().chain(driven).chain(&self.matched.0))
            .chain(self.streams.values().flat_map(FxHashMap::values))
            .chain(self.frames.iter().flat_map(|frame| frame.locals.values()))
            .copied()
            .collect();
        numbers.sort_unstable_by(|a, b| b.cmp(a));
        numbers
    }
}

fn within<'m>(
    writers: &'m BTreeMap<Vec<String>, u64>,
    key: &[String],
) -> impl Iterator<Item = (&'m Vec<String>, &'m u64)> {
    writers.range(key.to_vec()..).take_while(move |(part, _)| part.starts_with(key))
}

fn overwrite(writers: &mut BTreeMap<Vec<String>, u64>, key: Vec<String>, number: u64) {
    let parts = within(writers, &key).filter(|(part, _)| part.len() > key.len());
    for part in parts.map(|(part, _)| part.clone()).collect::<Vec<_>>() {
        writers.remove(&part);
    }
    writers.insert(key, number);
}

/// One spelling for each place, so that `R(0x1F)` is `R(31)`.
fn keyed(prefix: &str, mut path: Vec<String>) -> Vec<String> {
    let decimal = |index: &str| {
        let index = index.trim();
        let hexadecimal =
            index.strip_prefix("0x").and_then(|it| Integer::from_str_radix(it, 16).ok());
        hexadecimal.map_or_else(|| index.to_owned(), |number| number.to_string())
    };
    path[0].insert_str(0, prefix);
    for indexes in &mut path[1..] {
        let each = indexes.trim_matches(['(', ')']).split(',').map(decimal);
        *indexes = each.collect::<Vec<_>>().join(",");
    }
    path
}

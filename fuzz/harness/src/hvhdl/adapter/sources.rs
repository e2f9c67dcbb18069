//! The text that a simulator is given, and the way back from its lines to the case's.
//!
//! No unit is edited. H-VHDL takes units in any order and looks only at those that the top level
//! needs, while a simulator analyzes all of them in turn. So they are chosen and ordered here.

use std::fs;
use std::path::Path;

use indexmap::IndexMap;
use lockstep_syntax::hvhdl::lexer::{Token, lex};
use lockstep_syntax::hvhdl::tree::{File, Unit, UnitClass, UnitKind};
use lockstep_syntax::outcome::Message;
use lockstep_syntax::{Case, SourceFile, deeper};
use rustc_hash::FxHashSet;

use super::simulator::{Complaint, Place};
use crate::Error;

/// The words that VHDL-2008 reserves, and VHDL-93 does not.
const LATER_KEYWORDS: &str = "assume assume_guarantee context cover default fairness force \
    inherit parameter property protected release restrict restrict_guarantee sequence strong \
    vmode vprop vunit";

#[derive(Clone, Copy)]
pub enum Revision {
    Vhdl93,
    Vhdl2008,
}

impl Revision {
    pub fn year(self) -> &'static str {
        match self {
            Revision::Vhdl93 => "93",
            Revision::Vhdl2008 => "08",
        }
    }
}

pub struct Sources {
    files: Vec<Written>,
    /// VHDL-2008, unless the text uses one of its reserved words as a name.
    pub revision: Revision,
}

#[derive(Default)]
struct Written {
    text: String,
    lines: usize,
    origins: Vec<Origin>,
}

/// Where some lines of a written file come from.
struct Origin {
    written: std::ops::Range<usize>,
    file: usize,
    first_line: usize,
}

/// A design unit with the text before it, which has its context.
struct Piece<'c> {
    file: usize,
    start: usize,
    text: &'c str,
    words: Vec<String>,
}

/// What a unit is to the others. Units are analyzed in this order.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Role {
    Package,
    Body,
    Entity,
    Architecture(String),
}

impl Sources {
    /// Each file as it is, for a program with no top level to go by.
    pub fn as_given(case: &Case) -> Self {
        let whole = |(number, file): (usize, &SourceFile)| {
            let mut written = Written::default();
            written.add(number, file, 0, &file.text);
            written
        };
        // The testbench gets a file of its own, since any of these may break off anywhere.
        let files = case.files.iter().enumerate().map(whole).chain([Written::default()]);
        Sources::new(files.collect())
    }

    /// The units that `top` needs, each after those that it needs. They share one file, because some
    /// simulators start a compiler for each.
    pub fn needed_by(top: &str, case: &Case, trees: &[File]) -> Self {
        let mut library = IndexMap::new();
        for (file, (source, tree)) in case.files.iter().zip(trees).enumerate() {
            let mut start = 0;
            for unit in &tree.units {
                let text = &source.text[start..unit.span.bytes().end];
                let (name, role) = heading(unit);
                // A later unit replaces an earlier of its name.
                library.shift_remove(&(name.clone(), role.clone()));
                library.insert((name, role), Piece { file, start, text, words: words(text) });
                start += text.len();
            }
        }
        let mut search =
            Search { library: &library, seen: FxHashSet::default(), found: Vec::new() };
        search.visit(top, &Role::Entity);
        // Packages are found in a good order. The rest keep theirs, as the last architecture counts.
        search.found.sort_by_key(|&index| {
            match &library.get_index(index).expect("it was found").0.1 {
                Role::Package => (0, 0),
                Role::Body => (1, index),
                Role::Entity => (2, index),
                Role::Architecture(_) => (3, index),
            }
        });
        let mut written = Written::default();
        for Piece { file, start, text, .. } in search.found.iter().map(|&index| &library[index]) {
            written.add(*file, &case.files[*file], *start, text);
        }
        Sources::new(vec![written])
    }

    fn new(files: Vec<Written>) -> Self {
        let is_later_keyword = |word: &String| LATER_KEYWORDS.split(' ').any(|it| it == word);
        let is_older = files.iter().any(|file| words(&file.text).iter().any(is_later_keyword));
        Sources { files, revision: if is_older { Revision::Vhdl93 } else { Revision::Vhdl2008 } }
    }

    /// Adds the testbench.
    pub fn append(&mut self, text: &str) {
        self.files.last_mut().expect("there is a file for the testbench").text += text;
    }

    /// Gives the names of the files.
    pub fn write(&self, folder: &Path) -> Result<Vec<String>, Error> {
        let save = |(number, file): (usize, &Written)| {
            let path = folder.join(file_name(number));
            fs::write(&path, latin1(&file.text)).map_err(|error| Error::in_file(&path, error))?;
            Ok(file_name(number))
        };
        self.files.iter().enumerate().map(save).collect()
    }

    fn origin(&self, place: &Place) -> Option<&Origin> {
        let (_, file) =
            (0..).zip(&self.files).find(|(number, _)| file_name(*number) == place.file)?;
        file.origins.iter().find(|origin| origin.written.contains(&place.line))
    }

    pub fn is_in_bench(&self, complaint: &Complaint) -> bool {
        complaint.place.as_ref().is_some_and(|place| {
            place.file == file_name(self.files.len() - 1) && self.origin(place).is_none()
        })
    }

    /// The complaint, at its place in the case's own files.
    pub fn locate(&self, case: &Case, Complaint { place, text }: Complaint) -> Message {
        let mut message = Message { message: text, ..Message::default() };
        if let Some(place) = place
            && let Some(origin) = self.origin(&place)
        {
            message.file = Some(case.files[origin.file].name.clone());
            message.line = Some(origin.first_line + place.line - origin.written.start);
            message.column = place.column.or(Some(1));
        }
        message
    }
}

impl Written {
    /// Adds `text`, which is at the offset `start` of a file, and keeps its columns.
    fn add(&mut self, file: usize, source: &SourceFile, start: usize, text: &str) {
        let (position, first) = (source.position(start), self.lines + 1);
        self.text += &format!("{}{text}\n", " ".repeat(position.column - 1));
        self.lines += text.matches('\n').count() + 1;
        self.origins.push(Origin {
            written: first..self.lines + 1,
            file,
            first_line: position.line,
        });
    }
}

/// Goes by the words in a unit, so it may find more than is needed, and never less.
struct Search<'l, 'c> {
    library: &'l IndexMap<(String, Role), Piece<'c>>,
    seen: FxHashSet<usize>,
    found: Vec<usize>,
}

impl Search<'_, '_> {
    fn visit(&mut self, name: &str, role: &Role) {
        let found = self.library.get_full(&(name.to_owned(), role.clone()));
        let Some((index, _, piece)) = found.filter(|found| self.seen.insert(found.0)) else {
            return;
        };
        for word in &piece.words {
            deeper(|| self.visit(word, &Role::Package));
            if matches!(role, Role::Architecture(_)) {
                deeper(|| self.visit(word, &Role::Entity));
            }
        }
        self.found.push(index);
        for (_, secondary) in self.library.keys().filter(|(primary, _)| primary == name) {
            if matches!(
                (role, secondary),
                (Role::Package, Role::Body) | (Role::Entity, Role::Architecture(_))
            ) {
                deeper(|| self.visit(name, secondary));
            }
        }
    }
}

/// The primary unit that a unit is or belongs to, and what it is to that.
fn heading(unit: &Unit) -> (String, Role) {
    let (name, class) = match &unit.kind {
        UnitKind::Entity(entity) => (&entity.header.name, UnitClass::Entity),
        UnitKind::Package(package) => (&package.name, UnitClass::Package),
        UnitKind::Architecture(it) => {
            (&it.name, UnitClass::Architecture { entity: it.entity.clone() })
        }
        UnitKind::Unsupported(it) => (&it.name, it.class.clone()),
    };
    match class {
        UnitClass::Entity => (name.key(), Role::Entity),
        UnitClass::Package => (name.key(), Role::Package),
        UnitClass::Other => (name.key(), Role::Body),
        UnitClass::Architecture { entity } => (entity.key(), Role::Architecture(name.key())),
    }
}

/// The identifiers of a text, in lower case.
fn words(text: &str) -> Vec<String> {
    let identifiers = lex(0, text).into_iter().filter(|lexeme| lexeme.kind == Token::Identifier);
    identifiers.map(|lexeme| text[lexeme.span.bytes()].to_lowercase()).collect()
}

fn file_name(number: usize) -> String {
    format!("source{number}.vhd")
}

/// VHDL's own character set. Any other character is in a comment, or is an error either way.
pub fn latin1(text: &str) -> Vec<u8> {
    text.chars().map(|character| u8::try_from(character).unwrap_or(b'$')).collect()
}

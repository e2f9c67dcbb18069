//! Programs of a thousand lines, laid out as people write them, with one place that a fault touches.
//!
//! Each is a chain of stages, so every line bears on the result and none is dead from the start.

use lockstep_syntax::{Case, SourceFile};
use serde_json::Value;

use crate::catalogue::{Catalogue, Description};

const LINES: usize = 1000;

pub struct Chain {
    /// The misreading that the middle stage shows.
    pub fault: &'static str,
    /// In each piece, `#` is the stage's number, `@` the one before, and `?` the operation. Pieces that
    /// have no `#` stand once, and `@` is there the last stage.
    pub pieces: &'static [&'static str],
    /// The operation of the other stages, and that of the middle one.
    pub operations: [&'static str; 2],
    pub run: fn(stages: usize) -> Value,
}

impl Chain {
    pub fn build(&self, catalogue: Catalogue) -> (Description, Case) {
        let repeated = self.pieces.iter().filter(|piece| piece.contains('#'));
        let stages = LINES.div_ceil(repeated.map(|piece| piece.lines().count()).sum());
        let mut text = String::new();
        for piece in self.pieces {
            let numbers = if piece.contains('#') { 1..=stages } else { stages + 1..=stages + 1 };
            text.extend(numbers.map(|number| {
                let operation = self.operations[usize::from(number == stages / 2)];
                let piece = piece.replace('?', operation).replace('#', &number.to_string());
                piece.replace('@', &(number - 1).to_string())
            }));
        }
        let language = catalogue.language;
        let file = SourceFile::new(format!("long.{}", language.extensions()[0]), text);
        let run = serde_json::from_value((self.run)(stages)).expect("a run is an object");
        let fault = catalogue.misreadings().into_iter().find(|it| it.name == self.fault);
        (
            fault.expect("the catalogue has it"),
            Case { run, ..Case::new(language.name(), vec![file]) },
        )
    }
}

//! Prints a tree as VHDL, one declaration, statement or association to a line.

mod expressions;
mod lines;
mod statements;
mod units;

use pretty::Arena;

use self::expressions::Phrases;
use self::lines::Lines;
use super::parser::parse;
use super::tree::File;
use crate::limits::Limits;
use crate::stop::Stop;

pub fn print(file: &File) -> String {
    print_from(file, "")
}

/// Parses a file and prints it again, with its comments and blank lines.
pub fn format(text: &str, limits: &Limits) -> Result<String, Stop> {
    Ok(print_from(&parse(0, text, limits)?, text))
}

fn print_from(file: &File, source: &str) -> String {
    let arena = Arena::new();
    let mut printer = Printer { lines: Lines::new(source), say: Phrases(&arena) };
    file.units.iter().for_each(|unit| printer.unit(unit));
    printer.lines.finish()
}

struct Printer<'a> {
    lines: Lines<'a>,
    say: Phrases<'a>,
}

impl Printer<'_> {
    fn indented(&mut self, inside: impl FnOnce(&mut Self)) {
        self.lines.depth += 1;
        crate::deeper(|| inside(self));
        self.lines.depth -= 1;
    }
}

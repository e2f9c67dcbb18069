//! Prints a tree as VHDL, one declaration, statement or association to a line.

mod expressions;
mod lines;
mod statements;
mod units;

use pretty::Arena;

use self::expressions::Phrases;
use self::lines::Lines;
use super::lexer::Token;
use super::parser;
use super::tree::File;
use crate::comments::Comments;
use crate::cursor::Grammar;
use crate::{Limits, Notation, Stop};

pub fn print(file: &File) -> String {
    file.print(&Comments::default())
}

impl Notation for File {
    fn parse(text: &str, limits: &Limits) -> Result<File, Stop> {
        parser::parse(0, text, limits)
    }

    fn comments(text: &str) -> Comments<'_> {
        Token::comments(text)
    }

    fn print(&self, comments: &Comments) -> String {
        let arena = Arena::new();
        let mut printer = Printer { lines: Lines::new(comments), say: Phrases(&arena) };
        self.units.iter().for_each(|unit| printer.unit(unit));
        printer.lines.finish()
    }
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

//! The trace of a run in steps or cycles. It is read an item at a time, as often as need be, so
//! that showing a long one takes no more memory than showing a short one.

mod spool;
mod table;

use std::io::{self, Write};

use lockstep_optimized::Sink;
use lockstep_syntax::outcome::Produced;
use lockstep_syntax::{Case, Stop};
use serde::Deserialize;
use serde_json::Value;

pub use self::spool::Spool;
pub use self::table::{Place, Table};

/// A language whose result is one list, of steps or states.
pub trait Tracer {
    /// The key of that list in a result.
    fn key(&self) -> &'static str;

    /// Runs the optimized engine. The list in the result stays empty, and `sink` gets its items.
    fn run(&self, case: &Case, sink: &mut dyn Sink, out: &mut Produced) -> Result<(), Stop>;

    fn view<'c>(&self, case: &'c Case) -> Result<Box<dyn View + 'c>, Stop>;
}

impl dyn Tracer + '_ {
    pub fn trace<'a>(&self, result: &'a Value) -> Trace<'a> {
        Trace::Held(result[self.key()].as_array().map_or(&[], Vec::as_slice))
    }

    /// A whole result as text for people.
    pub(crate) fn show(&self, case: &Case, result: &Value) -> String {
        let Ok(view) = self.view(case) else { return format!("{result:#}\n") };
        text_of(|out| view.write_text(self.trace(result), out))
    }
}

/// The ways of showing the traces of one program.
pub trait View {
    fn write_text(&self, trace: Trace, out: &mut dyn Write) -> io::Result<()>;

    /// For a waveform.
    fn signals<'a>(&'a self, trace: Trace<'a>) -> Result<Table<'a, Place>, Stop>;

    /// For a spreadsheet.
    fn sheet<'a>(&'a self, trace: Trace<'a>) -> Result<Table<'a, String>, Stop>;
}

#[derive(Clone, Copy)]
pub enum Trace<'a> {
    Held(&'a [Value]),
    Spooled(&'a Spool),
}

impl Trace<'_> {
    pub fn count(self) -> usize {
        match self {
            Trace::Held(items) => items.len(),
            Trace::Spooled(spool) => spool.count(),
        }
    }

    /// Visits each item with its position.
    pub fn each(self, mut visit: impl FnMut(usize, &Value) -> io::Result<()>) -> io::Result<()> {
        match self {
            Trace::Held(items) => items.iter().enumerate().try_for_each(|(at, it)| visit(at, it)),
            Trace::Spooled(spool) => spool.lines()?.enumerate().try_for_each(|(at, line)| {
                let line = line?;
                let mut reader = serde_json::Deserializer::from_slice(&line);
                reader.disable_recursion_limit();
                visit(at, &Value::deserialize(&mut reader)?)
            }),
        }
    }
}

/// The text that is written from a trace in memory.
pub(crate) fn text_of(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> String {
    let mut text = Vec::new();
    write(&mut text).expect("memory can be read and written");
    String::from_utf8(text).expect("it is text")
}

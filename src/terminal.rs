//! Everything that is printed. Results go to standard output, and the rest to standard error.

use std::io::{self, BufWriter, ErrorKind, IsTerminal, StdoutLock, Write};
use std::sync::atomic::{AtomicBool, Ordering};

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use clap::{Args, ValueEnum};
use lockstep_harness::Error;
use lockstep_syntax::outcome::Message;
use lockstep_syntax::{Outcome, SourceFile};
use serde::Serialize;

use crate::exit::Exit;

#[derive(Args)]
pub struct Output {
    /// With `json`, standard output holds one JSON document and nothing else
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Format {
    Text,
    Json,
}

impl Output {
    pub fn is_json(&self) -> bool {
        self.format == Format::Json
    }

    /// Prints an outcome as a report. In text, its error follows under its line of source.
    pub fn outcome(
        &self,
        outcome: &Outcome,
        files: &[SourceFile],
        text: impl FnOnce() -> String,
    ) -> Result<Exit, Error> {
        self.report(outcome, text)?;
        if let Some(error) = outcome.error.as_ref().filter(|_| !self.is_json()) {
            show_error(error, files);
        }
        Ok(outcome.status.into())
    }

    /// Prints a report in the format that was asked for.
    pub fn report(
        &self,
        json: &impl Serialize,
        text: impl FnOnce() -> String,
    ) -> Result<(), Error> {
        match self.format {
            Format::Text => print(&text()),
            Format::Json => print_json(|out| Ok(serde_json::to_writer(out, json)?)),
        }
    }
}

pub type Stdout = BufWriter<StdoutLock<'static>>;

/// Prints the document that `write` writes, and ends its line.
pub fn print_json(write: impl FnOnce(&mut Stdout) -> io::Result<()>) -> Result<(), Error> {
    to_stdout(|out| write(out).and_then(|()| writeln!(out)))
}

/// Prints text, and ends its last line.
pub fn print(text: &str) -> Result<(), Error> {
    let end = if text.is_empty() || text.ends_with('\n') { "" } else { "\n" };
    to_stdout(|out| write!(out, "{text}{end}"))
}

/// Prints bytes as they are, at once.
pub fn relay(bytes: &[u8]) -> Result<(), Error> {
    to_stdout(|out| out.write_all(bytes))
}

static HAS_PRINTED: AtomicBool = AtomicBool::new(false);

/// Whether standard output has been written to.
pub fn has_printed() -> bool {
    HAS_PRINTED.load(Ordering::Relaxed)
}

/// A reader that has seen enough and closes the pipe is no error.
pub fn to_stdout(write: impl FnOnce(&mut Stdout) -> io::Result<()>) -> Result<(), Error> {
    HAS_PRINTED.store(true, Ordering::Relaxed);
    let mut out = BufWriter::with_capacity(64 << 10, io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Error::new(format!("cannot write the output: {error}")))
        }
        _ => Ok(()),
    }
}

/// A line of progress or advice.
pub fn remark(text: &str) {
    let _ = writeln!(io::stderr(), "{text}");
}

pub fn complain(problem: &str) {
    remark(&format!("error: {problem}"));
}

pub fn warn(warnings: &[Message], files: &[SourceFile]) {
    for warning in warnings {
        remark(&render(Level::WARNING, warning, files, &io::stderr()));
    }
}

/// A program's error, under the line of source that it is about.
pub fn show_error(error: &Message, files: &[SourceFile]) {
    remark(&render(Level::ERROR, error, files, &io::stderr()));
}

/// A remark under the line of source at `place`, as part of a report.
pub fn note(remark: &str, place: &Message, files: &[SourceFile]) -> String {
    let note = Message { message: remark.to_owned(), ..place.clone() };
    render(Level::NOTE, &note, files, &io::stdout())
}

/// An error under its line of source, as part of a report.
pub fn error_text(error: &Message, files: &[SourceFile]) -> String {
    render(Level::ERROR, error, files, &io::stdout())
}

pub fn is_coloured(stream: &impl IsTerminal) -> bool {
    stream.is_terminal() && std::env::var_os("NO_COLOR").is_none()
}

fn render(level: Level, message: &Message, files: &[SourceFile], to: &impl IsTerminal) -> String {
    let mut title = level.primary_title(&message.message);
    if let Some(rule) = &message.rule {
        title = title.id(rule);
    }
    let mut group = Group::with_title(title);
    if let (Some(name), Some(line), Some(column)) = (&message.file, message.line, message.column) {
        let file = files.iter().find(|file| file.name == *name);
        group = match file.and_then(|file| file.text.split('\n').nth(line.saturating_sub(1))) {
            Some(text) => {
                let offset = |n: usize| text.char_indices().nth(n).map_or(text.len(), |(at, _)| at);
                let first = column.saturating_sub(1);
                let marked = offset(first)..offset(first + message.length.unwrap_or(1));
                let snippet = Snippet::source(text).line_start(line).path(name).fold(false);
                group.element(snippet.annotation(AnnotationKind::Primary.span(marked)))
            }
            None => group.element(Level::NOTE.message(format!("at {name}:{line}:{column}"))),
        };
    }
    let renderer = if is_coloured(to) { Renderer::styled() } else { Renderer::plain() };
    renderer.render(&[group])
}

/// Each line of `text`, moved to the right.
pub fn indented(text: &str) -> String {
    text.lines()
        .map(|line| if line.is_empty() { "\n".into() } else { format!("    {line}\n") })
        .collect()
}

/// `1 case`, `2 cases`
pub fn counted(count: impl TryInto<u64>, noun: &str) -> String {
    match count.try_into().unwrap_or(u64::MAX) {
        1 => format!("1 {noun}"),
        count => format!("{count} {noun}s"),
    }
}

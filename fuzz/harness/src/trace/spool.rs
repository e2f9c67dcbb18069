//! The steps or states of a run as lines of JSON, which go to a temporary file once they are many.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, Write};

use lockstep_optimized::Sink;
use lockstep_syntax::Stop;
use serde_json::Value;

const HELD_BYTES: usize = 256 << 10;

#[derive(Default)]
pub struct Spool {
    earlier: Option<File>,
    /// The lines after those in the file.
    recent: Vec<u8>,
    count: usize,
}

impl Spool {
    /// Writes the items as a JSON array.
    pub fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        out.write_all(b"[")?;
        for (position, line) in self.lines()?.enumerate() {
            out.write_all(if position == 0 { b"" } else { b"," })?;
            out.write_all(&line?)?;
        }
        out.write_all(b"]")
    }

    pub(super) fn count(&self) -> usize {
        self.count
    }

    pub(super) fn lines(&self) -> io::Result<impl Iterator<Item = io::Result<Vec<u8>>>> {
        let earlier: Box<dyn Read> = match self.earlier.as_ref() {
            Some(mut file) => file.rewind().map(|()| Box::new(file))?,
            None => Box::new(io::empty()),
        };
        Ok(BufReader::new(earlier.chain(&self.recent[..])).split(b'\n'))
    }

    fn append(&mut self, item: &Value) -> io::Result<()> {
        if self.recent.len() > HELD_BYTES {
            let mut file = self.earlier.take().map_or_else(tempfile::tempfile, Ok)?;
            file.write_all(&self.recent)?;
            self.recent.clear();
            self.earlier = Some(file);
        }
        serde_json::to_writer(&mut self.recent, item)?;
        self.recent.push(b'\n');
        self.count += 1;
        Ok(())
    }
}

impl Sink for Spool {
    fn push(&mut self, item: Value) -> Result<(), Stop> {
        self.append(&item).map_err(|error| {
            let folder = std::env::temp_dir();
            Stop::bad_request(format!(
                "cannot keep the trace in {}: {error}; name another folder in TMPDIR, or use --last",
                folder.display()
            ))
        })
    }

    fn clear(&mut self) {
        *self = Spool::default();
    }
}

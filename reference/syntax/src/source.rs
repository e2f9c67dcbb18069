//! Source files, and positions in them.

use serde::{Deserialize, Serialize};

/// One file of a program.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct SourceFile {
    /// The path as the user gave it, for messages.
    pub name: String,
    /// The text, with `\n` line ends and no byte-order mark.
    pub text: String,
}

impl SourceFile {
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        Self { name: name.into(), text: text.into() }
    }

    /// The line and column of a byte offset. Both count from 1, and columns count characters.
    pub fn position(&self, offset: usize) -> Position {
        let before = &self.text[..self.text.floor_char_boundary(offset)];
        let line_start = before.rfind('\n').map_or(0, |newline| newline + 1);
        Position {
            line: before.bytes().filter(|&byte| byte == b'\n').count() + 1,
            column: before[line_start..].chars().count() + 1,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    pub line: usize,
    pub column: usize,
}

/// A range of bytes in one of a program's files.
///
/// Any two spans are equal, so that trees which differ only in layout are equal. To tell places
/// apart, compare [`Span::key`].
#[derive(Clone, Copy, Debug, Default)]
pub struct Span {
    /// An index into the program's files.
    pub file: u32,
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn new(file: usize, bytes: std::ops::Range<usize>) -> Self {
        let narrow = |n: usize| u32::try_from(n).unwrap_or(u32::MAX);
        Self { file: narrow(file), start: narrow(bytes.start), end: narrow(bytes.end) }
    }

    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span { end: last.end.max(self.start), ..self }
    }

    pub fn bytes(self) -> std::ops::Range<usize> {
        self.start as usize..self.end as usize
    }

    /// Identifies the place, and orders places as they are read.
    pub fn key(self) -> [u32; 3] {
        [self.file, self.start, self.end]
    }
}

impl PartialEq for Span {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Span {}

impl std::hash::Hash for Span {
    fn hash<H: std::hash::Hasher>(&self, _: &mut H) {}
}

/// Reads text as editors save it: UTF-8 or UTF-16, with or without a byte-order mark, or else
/// Latin-1 as Windows extends it; with any style of line end.
pub fn decode(bytes: &[u8]) -> String {
    let text = match bytes {
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes),
        [1..=0x7F, 0, 1..=0xFF, 0, ..] => utf16(bytes, u16::from_le_bytes),
        [0, 1..=0x7F, 0, 1..=0xFF, ..] => utf16(bytes, u16::from_be_bytes),
        _ => {
            let bytes = bytes.trim_prefix(b"\xEF\xBB\xBF");
            match std::str::from_utf8(bytes) {
                Ok(text) => text.to_owned(),
                Err(_) => bytes.iter().copied().map(windows_1252).collect(),
            }
        }
    };
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text }
}

/// Where Latin-1 has control characters, from 0x80, Windows has these.
const WINDOWS_MARKS: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";

fn windows_1252(byte: u8) -> char {
    let mark = byte.checked_sub(0x80).and_then(|place| WINDOWS_MARKS.chars().nth(place.into()));
    mark.unwrap_or(char::from(byte))
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> String {
    let (pairs, odd_byte) = bytes.as_chunks();
    let mut text = String::from_utf16_lossy(&pairs.iter().copied().map(unit).collect::<Vec<_>>());
    if !odd_byte.is_empty() {
        text.push(char::REPLACEMENT_CHARACTER);
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_gives_the_same_text() {
        let saved = "a; // é\r\nb;";
        let units = || saved.encode_utf16();
        let encodings: [Vec<u8>; 6] = [
            saved.into(),
            [b"\xEF\xBB\xBF", saved.as_bytes()].concat(),
            units().map(|unit| unit as u8).collect(),
            units().flat_map(u16::to_le_bytes).collect(),
            [0xFEFF].into_iter().chain(units()).flat_map(u16::to_le_bytes).collect(),
            [0xFEFF].into_iter().chain(units()).flat_map(u16::to_be_bytes).collect(),
        ];
        for bytes in encodings {
            assert_eq!(decode(&bytes), "a; // é\nb;");
        }
    }

    #[test]
    fn the_marks_of_windows_are_not_control_characters() {
        assert_eq!(decode(b"l\x92\x9Cuvre \x96 5\xA0\x80 \x9F\xE9"), "l’œuvre – 5\u{a0}€ Ÿé");
    }

    #[test]
    fn columns_count_characters() {
        let file = SourceFile::new("m", "x\néé y");
        assert_eq!(file.position(7), Position { line: 2, column: 4 });
        assert_eq!(file.position(99), Position { line: 2, column: 5 });
    }
}

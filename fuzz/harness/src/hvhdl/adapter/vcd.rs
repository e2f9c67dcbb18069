//! Reads the value change dumps that NVC writes.
//!
//! They have kinds of scope, attributes and values of enumerations that IEEE 1364 does not, and that
//! the `vcd` crate refuses.

use rustc_hash::FxHashMap;

use super::wave::{Cell, Slot, Waveform};

/// A variable of the dump.
#[derive(Clone, Copy)]
struct Variable {
    first: Slot,
    width: usize,
    /// Or else it has a scalar for each bit.
    is_integer: bool,
}

#[derive(Default)]
struct Reader<'t> {
    waveform: Waveform,
    scopes: Vec<&'t str>,
    variables: FxHashMap<&'t str, Variable>,
    slots: usize,
}

pub fn read(bytes: &[u8]) -> Result<Waveform, String> {
    let text: String = bytes.iter().copied().map(char::from).collect();
    let mut reader = Reader::default();
    let body = text.find("$scope").ok_or("it has no scope")?;
    for line in text[body..].lines() {
        reader.line(line, text.len()).ok_or_else(|| {
            format!("{:?} makes no sense", line.chars().take(80).collect::<String>())
        })?;
    }
    Ok(reader.waveform)
}

impl<'t> Reader<'t> {
    /// No vector is wider than `widest`, if its value is anywhere in the file.
    fn line(&mut self, line: &'t str, widest: usize) -> Option<()> {
        match line.split_ascii_whitespace().collect::<Vec<_>>()[..] {
            ["$scope", _, name, "$end"] => self.scopes.push(name),
            ["$upscope", "$end"] => drop(self.scopes.pop()?),
            ["$var", kind, width, code, name, "$end"] => {
                let width = width.parse().ok().filter(|width| *width <= widest)?;
                self.declare(kind == "integer", width, code, name)?;
            }
            [] => {}
            [word, ..] if word.starts_with('$') => {}
            [time] if time.starts_with('#') => self.waveform.advance(),
            [value, code] if value.starts_with('s') => {
                self.waveform.change(
                    self.variables.get(code)?.first,
                    Cell::Literal(unescaped(&value[1..])?.into()),
                );
            }
            [value, code] => self.bits(value.strip_prefix('b')?, code)?,
            [change] => change.split_at_checked(1).and_then(|(bit, code)| self.bits(bit, code))?,
            _ => return None,
        }
        Some(())
    }

    /// `name` may have indexes, the last of which may be a range: `rows[2][7:0]`.
    fn declare(&mut self, is_integer: bool, width: usize, code: &'t str, name: &str) -> Option<()> {
        let fresh = Variable { first: self.slots, width, is_integer };
        let Variable { first, .. } = *self.variables.entry(code).or_insert(fresh);
        self.slots += width.max(1);
        let mut parts = name.split('[').map(|part| part.trim_end_matches(']'));
        let path = [self.scopes.get(1..)?, &[parts.next()?]].concat().join(".");
        let mut indexes = Vec::new();
        for part in parts {
            let Some((left, right)) = part.split_once(':') else {
                indexes.push(part.parse().ok()?);
                continue;
            };
            let [left, right] = [left.parse::<i32>().ok()?, right.parse().ok()?].map(i64::from);
            for offset in 0..width {
                let index = left + (right - left).signum() * offset as i64;
                self.waveform.declare(&path, [&indexes[..], &[index]].concat(), first + offset);
            }
            return Some(());
        }
        self.waveform.declare(&path, indexes, first);
        Some(())
    }

    fn bits(&mut self, bits: &str, code: &str) -> Option<()> {
        let variable = *self.variables.get(code).filter(|it| it.width == bits.len())?;
        if variable.is_integer {
            // A type of fewer bits has no negative numbers in H-VHDL.
            let number = u64::from_str_radix(bits, 2).ok()?;
            let number = if variable.width == 32 { (number as i32).into() } else { number as i64 };
            self.waveform.change(variable.first, Cell::Number(number));
            return Some(());
        }
        for (slot, bit) in (variable.first..).zip(bits.chars()) {
            self.waveform
                .change(slot, Cell::Literal(format!("'{}'", bit.to_ascii_uppercase()).into()));
        }
        Some(())
    }
}

/// A letter outside ASCII is written as a backslash and three octal digits.
fn unescaped(text: &str) -> Option<String> {
    let mut parts = text.split('\\');
    let mut plain = parts.next()?.to_owned();
    for part in parts {
        let (digits, rest) = part.split_at_checked(3)?;
        plain.push(u8::from_str_radix(digits, 8).ok()?.into());
        plain += rest;
    }
    Some(plain)
}

//! The text of an expression, and where it needs brackets.

use std::fmt;

/// An expression of a type that the generator knows.
#[derive(Clone)]
pub struct Code {
    text: String,
    /// How tightly it holds together, on the scale of [`precedence`].
    level: u8,
    /// Its type follows only from its context, as that of `1` or `None` does.
    pub is_open: bool,
}

const LOOSE: u8 = 0;
const PREFIX: u8 = 11;
const OPERAND: u8 = 13;
/// An operand that an index may follow.
const ATOM: u8 = 14;

/// The levels of an operator, its left operand and its right operand.
fn precedence(operator: &str) -> [u8; 3] {
    let (left, right) = (|n| [n, n, n + 1], |n| [n, n + 1, n]);
    match operator {
        "or" => right(1),
        "and" => right(2),
        "==" | "!=" | "<>" => right(3),
        "insert" => right(5),
        ":" => right(6),
        "@" => right(7),
        "+" | "-" | "||" | "??" => left(8),
        "*" | "div" | "mod" | "quot" | "rem" | "sdiv" | "smod" | "&&" => left(9),
        "<<" | ">>" | ">>+" | "#<<" | "#>>" => left(10),
        "^" | "**" => right(12),
        // Two comparisons in a row could read as an index.
        _ => [4, 5, 5],
    }
}

impl Code {
    pub fn atom(text: impl ToString) -> Code {
        Code { text: text.to_string(), level: ATOM, is_open: false }
    }

    pub fn operand(text: String) -> Code {
        Code { text, level: OPERAND, is_open: false }
    }

    /// A form that runs on as far as it can, such as `if`.
    pub fn loose(text: String) -> Code {
        Code { text, level: LOOSE, is_open: false }
    }

    pub fn open(self) -> Code {
        Code { is_open: true, ..self }
    }

    pub fn call(name: &str, arguments: &[Code]) -> Code {
        Code::atom(format!("{name}({})", commas(arguments)))
    }

    pub fn tuple(items: &[Code]) -> Code {
        Code { is_open: items.iter().any(|item| item.is_open), ..Code::call("", items) }
    }

    /// `list { ... }` or `set { ... }`.
    pub fn display(keyword: &str, items: &[Code]) -> Code {
        let is_open = items.iter().all(|item| item.is_open);
        Code { is_open, ..Code::operand(format!("{keyword} {{ {} }}", commas(items))) }
    }

    pub fn conditional(condition: Code, then: Code, otherwise: Code) -> Code {
        let text = format!("if {condition} then {} else {otherwise}", then.at(1));
        Code { is_open: then.is_open && otherwise.is_open, ..Code::loose(text) }
    }

    pub fn cast(self) -> Code {
        Code::atom(format!("[{self}]")).open()
    }

    pub fn infix(self, operator: &str, right: Code) -> Code {
        let [level, left_level, right_level] = precedence(operator);
        let text = format!("{} {operator} {}", self.at(left_level), right.at(right_level));
        Code { text, level, is_open: false }
    }

    pub fn prefixed(self, operator: &str) -> Code {
        let (text, level) = match operator {
            "not" => (format!("not {}", self.at(3)), 3),
            // A space, since two symbols in a row could be one.
            _ if !self.text.starts_with(char::is_alphanumeric) || operator.len() > 1 => {
                (format!("{operator} {}", self.at(PREFIX)), PREFIX)
            }
            _ => (format!("{operator}{}", self.at(PREFIX)), PREFIX),
        };
        Code { text, level, is_open: false }
    }

    pub fn bit(self, index: &Code) -> Code {
        Code::operand(format!("{}<{}>", self.at(ATOM), index.as_index()))
    }

    pub fn slice(self, high: &Code, low: &Code) -> Code {
        Code::operand(format!("{}<{}:{}>", self.at(ATOM), high.as_index(), low.as_index()))
    }

    fn as_index(&self) -> String {
        let is_plain = self.text.starts_with(char::is_alphanumeric) && !self.text.ends_with('>');
        self.at(if is_plain { 8 } else { u8::MAX })
    }

    pub fn of_width(self, width: &str) -> Code {
        Code::operand(format!("{}`{width}", self.at(ATOM)))
    }

    pub fn of_type(self, ty: &str) -> Code {
        Code::atom(format!("({} :: {ty})", self.at(ATOM)))
    }

    pub fn bracketed(self) -> Code {
        Code { text: self.at(ATOM), level: ATOM, ..self }
    }

    fn at(&self, level: u8) -> String {
        if self.level < level { format!("({})", self.text) } else { self.text.clone() }
    }
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

fn commas(items: &[Code]) -> String {
    match items {
        [only] => only.text.clone(),
        _ => items.iter().map(|item| item.at(1)).collect::<Vec<_>>().join(", "),
    }
}

/// Lines in braces, indented.
pub fn indented(lines: &str) -> String {
    format!("{{\n  {}\n}}", lines.replace('\n', "\n  "))
}

pub fn braces(statements: &[String]) -> String {
    indented(&statements.join(";\n"))
}

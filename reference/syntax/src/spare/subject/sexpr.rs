//! Reads a tree from S-expressions. `;` starts a comment, and a token may be a JSON string.

use logos::Logos;

use super::Builder;
use crate::SourceFile;

#[derive(Clone, Copy, PartialEq, Eq, Logos)]
#[logos(skip r"\s+")]
#[logos(skip(r";[^\n]*", allow_greedy = true))]
enum Token {
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[regex(r#"[^\s();"]+"#)]
    Bare,
    #[regex(r#""([^"\\\n]|\\[^\n])*""#)]
    Quoted,
}

/// A token as it must be written to be read back.
pub fn quote(token: &str) -> String {
    let special = |c: char| c.is_whitespace() || "();\"[".contains(c);
    if token.is_empty() || token.contains(special) {
        serde_json::Value::from(token).to_string()
    } else {
        token.to_owned()
    }
}

pub(super) fn read(text: &str, builder: &mut Builder) -> Result<(), String> {
    let located = |offset: usize, problem: String| {
        let position = SourceFile::new("", text).position(offset);
        format!("{problem} at line {} column {}", position.line, position.column)
    };
    let mut after_open = false;
    for (token, bytes) in Token::lexer(text).spanned() {
        let mut word =
            |word: &str| if after_open { builder.open(word) } else { builder.token(word) };
        let step = match token {
            Ok(Token::Bare) => word(&text[bytes.clone()]),
            Ok(Token::Quoted) => serde_json::from_str::<String>(&text[bytes.clone()])
                .map_err(|_| "this string has a bad escape".to_owned())
                .and_then(|unquoted| word(&unquoted)),
            Ok(_) if after_open => Err("expected a production's name after `(`".to_owned()),
            Ok(Token::Open) => Ok(()),
            Ok(Token::Close) => builder.close(),
            Err(()) => Err("this string does not end on its line".to_owned()),
        };
        step.map_err(|problem| located(bytes.start, problem))?;
        after_open = token == Ok(Token::Open);
    }
    if builder.is_complete() && !after_open {
        Ok(())
    } else {
        Err(located(text.trim_end().len(), "the tree is not complete".to_owned()))
    }
}

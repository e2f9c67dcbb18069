//! Splits a specification into tokens.

use logos::Logos;

use crate::cursor::{Grammar, Lexeme};
use crate::{Span, Stop};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Logos)]
#[logos(skip r"\s+")]
pub enum Kind {
    /// An identifier or a keyword. A production may be named by either.
    #[regex(r"[A-Za-z_][A-Za-z0-9_]*")]
    Word,
    #[regex(r"[0-9]+")]
    Integer,
    #[regex(r#""[^"\n]*""#)]
    String,
    #[token("-->")]
    #[token("::")]
    #[token("<=")]
    #[regex(r"[-+*&=.,;:^'$/<>(){}\[\]]")]
    Sign,
    #[regex(r"//[^\n]*", allow_greedy = true)]
    Comment,
    End,
}

/// The tokens, comments included.
pub fn lex(file: usize, text: &str) -> Result<Vec<Lexeme<Kind>>, Stop> {
    let mut tokens = Vec::new();
    for (kind, bytes) in Kind::lexer(text).spanned() {
        let Ok(kind) = kind else {
            let sign = text[bytes.start..].chars().next().unwrap_or_default();
            let message = match sign {
                '"' => "this string does not end on its line".to_owned(),
                _ => format!("{sign:?} has no meaning here"),
            };
            let span = Span::new(file, bytes.start..bytes.start + sign.len_utf8());
            return Err(Kind::error(span, message));
        };
        tokens.push(Lexeme { kind, span: Span::new(file, bytes) });
    }
    Ok(tokens)
}

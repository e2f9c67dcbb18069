//! Splits a file into tokens and comments (§1.1, §1.3 and Appendix B).

use logos::Logos;

use crate::comments::{rest_of_line, rest_of_nesting};
use crate::cursor::{self, Grammar, Lexeme};
use crate::{Span, Stop};

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t\r\n\x0C]+")]
pub enum Kind {
    #[regex("[A-Za-z][A-Za-z0-9_]*")]
    Name,
    #[regex("UNK!|RAZ!|RAO!")]
    Keyword,
    #[regex("#[A-Za-z][A-Za-z0-9_]*")]
    Exception,
    #[regex("(0[wni]|0[wnis]?d)?[0-9](_?[0-9])*")]
    #[regex("(0s|0[wnis]?b)[01](_?[01])*")]
    #[regex("0[wnis]?x[0-9A-Fa-f](_?[0-9A-Fa-f])*")]
    Number,
    #[regex(r##"#"([^\\\n]|\\.?)""##)]
    Char,
    #[regex(r#""([^"\\]|\\(.|\n))*""#)]
    String,
    #[regex(r"[-!@^&*+=:~`<>',;_(){}\[\].]")]
    #[regex(r"\.\.\.?|::|->|<-|=>|==|!=|<>|[<>]=|[<>]=?\+|<<|>>\+?|#<<|#>>|\|\||\?\?|&&|\*\*")]
    Symbol,
    #[token("--", rest_of_line)]
    #[token("{-", |lexer| rest_of_nesting(lexer, "-}"))]
    Comment,
    End,
}

pub type Token = Lexeme<Kind>;

pub type Tokens = cursor::Tokens<Kind>;

/// The reserved words of Appendix B, and the operators and constants that are written as words.
#[rustfmt::skip]
pub fn is_keyword(word: &str) -> bool {
    matches!(
        word,
        "assign" | "case" | "clear" | "component" | "construct" | "declare" | "define" | "do"
            | "else" | "exception" | "for" | "foreach" | "if" | "list" | "match" | "nothing"
            | "pattern" | "patterns" | "record" | "register" | "return" | "set" | "then" | "type"
            | "var" | "when" | "UNKNOWN" | "true" | "false" | "not" | "or" | "and" | "in" | "notin"
            | "insert" | "div" | "mod" | "quot" | "rem" | "sdiv" | "smod" | "FP32" | "FP64"
            | "fields" | "tokens" | "splitl" | "splitr"
    )
}

pub fn lex(file: usize, text: &str) -> Result<Tokens, Stop> {
    let (mut tokens, mut comments) = (Vec::new(), Vec::new());
    for (kind, bytes) in Kind::lexer(text).spanned() {
        let span = Span::new(file, bytes.clone());
        match kind {
            Ok(Kind::Comment) => comments.push(span),
            Ok(Kind::Name) if is_keyword(&text[bytes.clone()]) => {
                tokens.push(Token { kind: Kind::Keyword, span });
            }
            Ok(kind) => {
                tokens.push(Token { kind, span });
                regroup(&mut tokens, text);
            }
            Err(()) => return Err(not_a_token(file, text, bytes.start)),
        }
    }
    Ok(Tokens { tokens, comments })
}

/// Mends the two places where the longest match is not what is meant, as the last token shows.
fn regroup(tokens: &mut Vec<Token>, text: &str) {
    let spelling = |span: Span| &text[span.bytes()];
    match &mut tokens[..] {
        // In `x<0>==y`, an index is closed and then compared.
        [.., close, equal]
            if spelling(close.span.to(equal.span)) == ">==" && spelling(equal.span) == "=" =>
        {
            close.span.end -= 1;
            equal.span.start -= 1;
        }
        // `Load@32 (` picks one width of an instruction, where `x@32` puts `x` on a list.
        [.., name, at, width, open]
            if spelling(open.span) == "("
                && spelling(at.span) == "@"
                && (name.kind, width.kind) == (Kind::Name, Kind::Number)
                && (name.span.end, at.span.end) == (at.span.start, width.span.start) =>
        {
            name.span.end = width.span.end;
            *at = *open;
            tokens.truncate(tokens.len() - 2);
        }
        _ => {}
    }
}

fn not_a_token(file: usize, text: &str, start: usize) -> Stop {
    let rest = &text[start..];
    let first = rest.chars().next().unwrap_or_default();
    let message = match first {
        '{' => "this comment is never closed with `-}`".to_owned(),
        '"' => "this string is never closed".to_owned(),
        '#' if rest.starts_with("#\"") => "a character literal holds one character".to_owned(),
        _ => format!("unexpected character `{}`", first.escape_debug()),
    };
    Kind::error(Span::new(file, start..start + first.len_utf8()), message)
}

const ESCAPES: [(u8, u8); 5] =
    [(b'\\', b'\\'), (b'"', b'"'), (b't', b'\t'), (b'n', b'\n'), (b'r', b'\r')];

/// The bytes between a literal's quotes. A backslash that starts no escape stands for itself.
pub fn unescape(literal: &str) -> Vec<u8> {
    let quoted = literal.trim_start_matches('#').as_bytes();
    let mut rest = quoted[1..quoted.len() - 1].iter().copied().peekable();
    let mut bytes = Vec::new();
    while let Some(byte) = rest.next() {
        match ESCAPES.iter().find(|(letter, _)| byte == b'\\' && rest.peek() == Some(letter)) {
            Some(&(_, meaning)) => {
                rest.next();
                bytes.push(meaning);
            }
            None => bytes.push(byte),
        }
    }
    bytes
}

/// The string literal for these bytes.
pub fn quote(bytes: &[u8]) -> String {
    let mut quoted = vec![b'"'];
    for &byte in bytes {
        match ESCAPES.iter().find(|&&(_, meaning)| meaning == byte) {
            Some(&(letter, _)) => quoted.extend([b'\\', letter]),
            None => quoted.push(byte),
        }
    }
    quoted.push(b'"');
    String::from_utf8_lossy_owned(quoted)
}

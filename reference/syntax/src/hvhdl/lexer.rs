//! The tokens of VHDL-93, with the delimited comments of VHDL-2008.

use logos::Logos;

use crate::comments::rest_of_line;
use crate::cursor::Lexeme;
use crate::source::Span;

macro_rules! keywords {
    ($($name:ident)*) => {
        /// The reserved words.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Keyword { $($name,)* }

        impl Keyword {
            /// The reserved word that `text` is, in any case.
            pub fn of(text: &str) -> Option<Keyword> {
                $(if text.eq_ignore_ascii_case(stringify!($name)) { return Some(Keyword::$name); })*
                None
            }

            pub fn text(self) -> String {
                match self { $(Keyword::$name => stringify!($name),)* }.to_ascii_lowercase()
            }
        }
    };
}

keywords! {
    Abs Access After Alias All And Architecture Array Assert Attribute Begin Block Body Buffer Bus
    Case Component Configuration Constant Disconnect Downto Else Elsif End Entity Exit File For
    Function Generate Generic Group Guarded If Impure In Inertial Inout Is Label Library Linkage
    Literal Loop Map Mod Nand New Next Nor Not Null Of On Open Or Others Out Package Port Postponed
    Procedure Process Pure Range Record Register Reject Rem Report Return Rol Ror Select Severity
    Shared Signal Sla Sll Sra Srl Subtype Then To Transport Type Unaffected Units Until Use Variable
    Wait When While With Xnor Xor
}

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t\r\n\x0B\x0C\x1A\u{A0}]+")]
pub enum Token {
    #[regex(r"[A-Za-zÀ-ÖØ-öø-ÿ][A-Za-zÀ-ÖØ-öø-ÿ0-9_]*")]
    Identifier,
    #[regex(r"\\[^\\\n]*\\")]
    ExtendedIdentifier,
    Keyword(Keyword),
    #[regex(r"[0-9][0-9_]*(#[0-9A-Fa-f_]+#)?([eE]\+?[0-9][0-9_]*)?")]
    Number,
    #[regex(r"[0-9][0-9_]*\.[0-9][0-9_]*([eE][+-]?[0-9][0-9_]*)?")]
    Real,
    Character,
    #[regex(r#""([^"\n]|"")*""#)]
    String,
    #[regex(r#"[0-9]*[uUsS]?[bBoOxXdD]"[^"\n]*""#)]
    BitString,
    #[token("--", rest_of_line)]
    #[token("/*", delimited_comment)]
    Comment,
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[token(",")]
    Comma,
    #[token(";")]
    Semicolon,
    #[token(":")]
    Colon,
    #[token(".")]
    Dot,
    #[token("'")]
    Tick,
    #[token("|")]
    Bar,
    #[token("=>")]
    Arrow,
    #[token(":=")]
    Becomes,
    #[token("<>")]
    Box,
    #[token("=")]
    Equal,
    #[token("/=")]
    NotEqual,
    #[token("<")]
    Less,
    #[token("<=")]
    LessEqual,
    #[token(">")]
    Greater,
    #[token(">=")]
    GreaterEqual,
    #[token("+")]
    Plus,
    #[token("-")]
    Minus,
    #[token("*")]
    Star,
    #[token("/")]
    Slash,
    #[token("**")]
    Power,
    #[token("&")]
    Ampersand,
    /// The matching operators and external names of VHDL-2008.
    #[regex(r"\?[?=<>/]*|<<")]
    Vhdl2008,
    /// Left for the parser to report, since it does no harm in a unit that is passed over.
    Invalid,
    EndOfFile,
}

fn delimited_comment(lexer: &mut logos::Lexer<Token>) -> bool {
    let end = lexer.remainder().find("*/");
    lexer.bump(end.map_or(lexer.remainder().len(), |end| end + 2));
    end.is_some()
}

impl From<Keyword> for Token {
    fn from(keyword: Keyword) -> Self {
        Token::Keyword(keyword)
    }
}

impl Token {
    /// How a message names the token when it is expected.
    pub fn expected(self) -> String {
        let symbol = match self {
            Token::Keyword(keyword) => return format!("`{}`", keyword.text()),
            Token::Identifier => return "an identifier".to_owned(),
            Token::Open => "(",
            Token::Close => ")",
            Token::Semicolon => ";",
            Token::Colon => ":",
            Token::Arrow => "=>",
            Token::LessEqual => "<=",
            _ => unreachable!("{self:?} is never the only token that may come next"),
        };
        format!("`{symbol}`")
    }
}

/// Every token of a file, comments included.
pub fn lex(file: usize, text: &str) -> Vec<Lexeme<Token>> {
    let mut lexer = Token::lexer(text);
    let mut lexemes = Vec::new();
    let mut after_name = false;
    while let Some(token) = lexer.next() {
        let token = match token.unwrap_or(Token::Invalid) {
            Token::Identifier => word(lexer.slice()),
            // In `t'('1')` the first tick follows a name, and so starts no character literal.
            Token::Tick if !after_name => character(&mut lexer),
            token => token,
        };
        after_name = matches!(token, Token::Identifier | Token::Close);
        lexemes.push(Lexeme { kind: token, span: Span::new(file, lexer.span()) });
    }
    lexemes
}

fn word(text: &str) -> Token {
    if text.ends_with('_') || text.contains("__") {
        return Token::Invalid;
    }
    Keyword::of(text).map_or(Token::Identifier, Token::Keyword)
}

fn character(lexer: &mut logos::Lexer<Token>) -> Token {
    let mut rest = lexer.remainder().chars();
    match (rest.next(), rest.next()) {
        (Some(character), Some('\'')) if !character.is_control() => {
            lexer.bump(character.len_utf8() + 1);
            Token::Character
        }
        _ => Token::Tick,
    }
}

//! HLL's tokens (§3.2, Appendix B), comments (§3.3) and pragmas (§3.4).

use logos::Logos;

use crate::Span;
use crate::comments::{rest_of_line, rest_of_nesting};
use crate::cursor::Lexeme;

/// Declares [`Token`], with the spellings of each. The first is the one that is printed.
macro_rules! spellings {
    ($($name:ident $first:literal $($other:literal)*,)*) => {
        #[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
        #[logos(skip r"[ \t\n\r\f]+")]
        pub enum Token {
            $(#[token($first, priority = 100)] $(#[token($other, priority = 100)])* $name,)*
            #[regex(r#"[a-zA-Z_][a-zA-Z0-9_]*|'[^\n']+'|"[^\n"]+""#)]
            Id,
            #[regex(r"[0-9][0-9_]*|0[Xx][0-9A-Fa-f][0-9A-Fa-f_]*|0[Bb][01][01_]*")]
            Number,
            /// A `//` comment or a pragma.
            #[token("//", rest_of_line)]
            #[token("@", rest_of_line)]
            LineComment,
            #[token("/*", |lexer| rest_of_nesting(lexer, "*/"))]
            BlockComment,
            /// Text that is no token.
            Invalid,
            End,
        }

        impl Token {
            /// The spelling of a keyword or a mark. Other tokens have none.
            pub fn spelling(self) -> &'static str {
                match self {
                    $(Token::$name => $first,)*
                    _ => "",
                }
            }
        }
    };
}

spellings! {
    Constants "Constants" "constants",
    Types "Types" "types",
    Inputs "Inputs" "inputs",
    Declarations "Declarations" "declarations",
    Definitions "Definitions" "definitions",
    Outputs "Outputs" "outputs",
    Constraints "Constraints" "constraints",
    Proof "Proof" "proof",
    Obligations "Obligations" "obligations",
    Namespaces "Namespaces" "namespaces",
    Blocks "Blocks" "blocks",

    Bool "bool", Int "int", Signed "signed", Unsigned "unsigned",
    Enum "enum", Sort "sort", Struct "struct", Tuple "tuple",

    True "true" "TRUE" "True", False "false" "FALSE" "False",
    If "if", Then "then", Elif "elif", Else "else", Lambda "lambda", With "with", Cast "cast",
    Initial "I", Next "X", Pre "pre" "PRE",
    All "ALL" "CONJ", Exists "SOME" "DISJ", Sum "SUM", Product "PROD", Select "SELECT",
    Min "$min", Max "$max", Abs "$abs", Items "$items",
    BitOr "$or", BitAnd "$and", BitXor "$xor", BitNot "$not",
    Bin2u "bin2u", Bin2s "bin2s", U2bin "u2bin", S2bin "s2bin",
    CountEqual "population_count_eq",
    CountLess "population_count_lt",
    CountGreater "population_count_gt",

    OpenParen "(", CloseParen ")", OpenBracket "[", CloseBracket "]", OpenBrace "{", CloseBrace "}",
    Comma ",", Semicolon ";", Colon ":", Scope "::", Define ":=", Dot ".", Bar "|", Gives "=>",
    Underscore "_",

    Equivalent "<->", Xor "#!", Arrow "->", Or "#", And "&", Not "~",
    Equal "=" "==", NotEqual "!=" "<>",
    Less "<", LessOrEqual "<=", Greater ">", GreaterOrEqual ">=", ShiftLeft "<<", ShiftRight ">>",
    Plus "+", Minus "-", Star "*", Slash "/", FloorSlash "/>", CeilingSlash "/<", Percent "%",
    Caret "^",
}

impl Token {
    pub fn is_comment(self) -> bool {
        matches!(self, Token::LineComment | Token::BlockComment)
    }
}

/// The tokens of a file, with its comments, up to the first that is invalid.
pub(crate) fn lex(file: usize, text: &str) -> impl Iterator<Item = Lexeme<Token>> {
    Token::lexer(text).spanned().scan(true, move |valid, (token, bytes)| {
        let lexeme = Lexeme { kind: token.unwrap_or(Token::Invalid), span: Span::new(file, bytes) };
        std::mem::replace(valid, token.is_ok()).then_some(lexeme)
    })
}

/// The tokens of a text, with its comments.
pub fn tokens(text: &str) -> impl Iterator<Item = Token> {
    lex(0, text).map(|lexeme| lexeme.kind)
}

//! HLL's tokens (§3.2, Appendix B), comments (§3.3) and pragmas (§3.4).

use logos::{Lexer, Logos};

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
            #[token("/*", rest_of_comment)]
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

fn rest_of_line(lexer: &mut Lexer<Token>) {
    let rest = lexer.remainder();
    lexer.bump(rest.find('\n').unwrap_or(rest.len()));
}

/// Comments nest. One that is never closed is no token.
fn rest_of_comment(lexer: &mut Lexer<Token>) -> bool {
    let rest = lexer.remainder().as_bytes();
    let (mut open, mut length) = (1_usize, 0);
    while open > 0 {
        (open, length) = match rest[length..] {
            [b'/', b'*', ..] => (open + 1, length + 2),
            [b'*', b'/', ..] => (open - 1, length + 2),
            [_, ..] => (open, length + 1),
            [] => return false,
        };
    }
    lexer.bump(length);
    true
}

/// The tokens of a text, with its comments.
pub fn tokens(text: &str) -> impl Iterator<Item = Token> {
    Token::lexer(text).map(|token| token.unwrap_or(Token::Invalid))
}

//! HLL, as defined by *High Level Language pr4.0rc1, Logical Foundation Document*.

pub mod checked;
pub mod codes;
pub mod lexer;
pub mod operator;
pub mod options;
pub mod parser;
pub mod precedence;
pub mod printer;
pub mod shown;
pub mod stimulus;
pub mod tree;
pub mod types;

pub const NAME: &str = "hll";

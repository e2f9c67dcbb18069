//! L3, the language for instruction-set models.

pub mod checked;
pub mod datum;
pub mod image;
pub mod lexer;
pub mod machine;
pub mod notation;
pub mod options;
pub mod parser;
pub mod primitive;
pub mod printer;
mod spelling;
pub mod tree;
pub mod types;

//! The properties and tests of HLL.

mod compilation;
mod front_end;
mod printer;

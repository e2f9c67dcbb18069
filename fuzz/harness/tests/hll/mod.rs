//! The properties and tests of HLL.

mod front_end;
mod printer;

//! Where the rules are meant, and standard VHDL differs.

pub mod warnings;

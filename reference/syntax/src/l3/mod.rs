//! L3, the language for instruction-set models.

pub mod image;
pub mod options;
pub mod primitive;
mod spelling;

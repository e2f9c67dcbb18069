//! Typing the local binders (§7.2.1, §12).

mod domain;
mod lambda;
mod quantifier;

pub use lambda::{Layer, abstracted};
pub use quantifier::{NON_EMPTY_DOMAIN, selected_type};

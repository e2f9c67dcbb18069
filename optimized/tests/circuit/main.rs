//! The circuit form against a plain evaluation of the terms that were given to the builder.

mod edges;
mod passes;
mod random;
mod terms;

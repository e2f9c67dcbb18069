//! The circuit form against a plain evaluation of the terms that were given to the builder.

mod blasting;
mod edges;
mod passes;
mod random;
mod rewrites;
mod terms;

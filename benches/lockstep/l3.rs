//! L3: our two engines, published models beside L3 itself, and growth.

mod engines;
mod export;
mod growth;
mod published;

pub fn run() {
    published::run();
    engines::run();
    growth::run();
}

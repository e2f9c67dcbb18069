//! The corpus is built into the crate, so a new case must bring a new build.

fn main() {
    println!("cargo::rerun-if-changed=../../corpus");
}

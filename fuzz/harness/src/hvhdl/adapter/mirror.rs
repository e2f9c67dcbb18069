//! Copies an array of arrays into signals of the testbench, one for each innermost row, for a
//! simulator that cannot dump it whole. The copy reads an external name, so the design is untouched.

use std::ops::RangeInclusive;

use lockstep_syntax::hvhdl::shape::{Scalar, Shape};

/// The indexes of each dimension but the innermost.
fn outer_dimensions(mut shape: &Shape) -> Vec<RangeInclusive<Scalar>> {
    let mut dimensions = Vec::new();
    while let Shape::Array { element, low, high, .. } = shape {
        dimensions.push(*low..=*high);
        shape = element;
    }
    dimensions.pop();
    dimensions
}

/// A statement that mirrors the signal at `path`, whose type is `mark`.
pub fn block(label: &str, path: &str, mark: &str, shape: &Shape) -> String {
    let mut text = format!("{label} : block\n  alias whole is << signal {path} : {mark} >>;\n");
    let (mut row, mut subtype) = ("whole".to_owned(), mark.to_owned());
    let dimensions = outer_dimensions(shape);
    for (depth, indexes) in dimensions.iter().enumerate() {
        let (low, high) = (indexes.start(), indexes.end());
        text += &format!("begin each : for index{depth} in {low} to {high} generate\n");
        row += &format!("(index{depth})");
        subtype += "'element";
    }
    let ends = "end generate;\n".repeat(dimensions.len());
    format!("{text}  signal row : {subtype};\nbegin\n  row <= {row};\n{ends}end block;\n")
}

/// The paths of the copies, in ascending order of index.
pub fn rows(label: &str, shape: &Shape) -> Vec<String> {
    let scopes =
        outer_dimensions(shape).into_iter().fold(vec![label.to_owned()], |outer, indexes| {
            let copies = |scope| indexes.clone().map(move |index| format!("{scope}.each({index})"));
            outer.into_iter().flat_map(copies).collect()
        });
    scopes.into_iter().map(|scope| scope + ".row").collect()
}

//! Reaching definitions in Datalog, with the `ascent` crate.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{BufWriter, Write};

use ascent::ascent;
use serde_json::Value;

use super::program::{Program, Statement};

/// The entry of a statement, or [`END`].
type Point = u32;
type Variable = u32;
/// For each point, the statements whose definition of each variable reaches it.
type Solution = BTreeMap<Point, BTreeMap<Variable, BTreeSet<Point>>>;

const END: Point = Point::MAX;

ascent! {
    struct Reaching;
    relation flow(Point, Point);
    relation assigns(Point, Variable);
    relation reaches(Point, Variable, Point);

    reaches(to, variable, from) <-- assigns(from, variable), flow(from, to);
    reaches(to, variable, definition) <--
        reaches(from, variable, definition), !assigns(from, variable), flow(from, to);
}

fn facts(program: &Program) -> Reaching {
    let mut facts = Reaching::default();
    // Each statement with the point that follows it.
    let mut pending = vec![(program.root(), END)];
    while let Some((place, next)) = pending.pop() {
        let here = place as Point;
        match program.statements[place] {
            Statement::Assign { variable, .. } => {
                facts.assigns.push((here, variable as Variable));
                facts.flow.push((here, next));
            }
            Statement::Sequence(first, rest) => {
                facts.flow.push((here, first as Point));
                pending.extend([(first, rest as Point), (rest, next)]);
            }
            Statement::If { then, otherwise, .. } => {
                facts.flow.extend([(here, then as Point), (here, otherwise as Point)]);
                pending.extend([(then, next), (otherwise, next)]);
            }
            Statement::While { body, .. } => {
                facts.flow.extend([(here, body as Point), (here, next)]);
                pending.push((body, here));
            }
        }
    }
    facts
}

/// Prints the solution as JSON, at every point or only at the end.
pub fn print(program: &Program, everywhere: bool) {
    let mut analysis = facts(program);
    analysis.run();
    let mut solution = Solution::new();
    for &(point, variable, definition) in &analysis.reaches {
        if everywhere || point == END {
            solution.entry(point).or_default().entry(variable).or_default().insert(definition);
        }
    }
    let mut out = BufWriter::new(std::io::stdout().lock());
    serde_json::to_writer(&mut out, &solution).expect("it is printed");
    out.flush().expect("it is printed");
}

/// Whether what [`print`] printed says the same as the result of a run.
pub fn agrees(printed: &str, result: &Value) -> bool {
    let number = |name: &str| name.trim_start_matches('v').parse::<u32>().expect("a numbered name");
    let state = |store: &Value| -> BTreeMap<Variable, BTreeSet<Point>> {
        let entries: Vec<(String, Vec<String>)> =
            serde_json::from_value(store["entries"].clone()).expect("a store of sets");
        let numbered = |names: &[String]| names.iter().map(|name| number(name)).collect();
        entries.iter().map(|(variable, set)| (number(variable), numbered(set))).collect()
    };
    let cache = result["cache"].as_object().expect("a cache");
    let mut found: Solution =
        cache.iter().map(|(name, store)| (number(name), state(store))).collect();
    found.insert(END, state(&result["value"]));
    found.retain(|_, state| !state.is_empty());
    found == serde_json::from_str::<Solution>(printed).expect("a solution")
}

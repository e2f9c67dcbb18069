//! An enumeration domain (§3.3): its values, and which of them its ordering makes equal.
//!
//! This serves the front end. Each engine derives the order itself from the written pairs.

/// A value is an index into `values`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Enumeration {
    pub values: Vec<String>,
    /// The pairs `[below, above]` as written.
    pub ordering: Vec<[usize; 2]>,
    /// For each value, the first that the ordering makes equal to it. Only such values occur.
    pub first_equal: Vec<usize>,
    /// The values, sorted by their text.
    by_text: Vec<usize>,
    least: Option<usize>,
}

impl Enumeration {
    /// The texts must be distinct.
    pub fn new(values: Vec<String>, ordering: Vec<[usize; 2]>) -> Self {
        let mut by_text: Vec<usize> = (0..values.len()).collect();
        by_text.sort_unstable_by_key(|&value| &values[value]);
        let first_equal = first_in_cycle(values.len(), &ordering);
        let least = sole_minimal(&first_equal, &ordering);
        Enumeration { values, ordering, first_equal, by_text, least }
    }

    pub fn value_of(&self, text: &str) -> Option<usize> {
        let place = self.by_text.binary_search_by_key(&text, |&value| &self.values[value]).ok()?;
        Some(self.first_equal[self.by_text[place]])
    }

    pub(super) fn is_least(&self, value: usize) -> bool {
        self.least == Some(value)
    }
}

/// In a finite order, a sole minimal value is the least.
fn sole_minimal(first_equal: &[usize], ordering: &[[usize; 2]]) -> Option<usize> {
    let mut is_minimal: Vec<bool> = first_equal.iter().enumerate().map(|(a, &b)| a == b).collect();
    for [below, above] in ordering.iter().map(|pair| pair.map(|value| first_equal[value])) {
        is_minimal[above] &= below == above;
    }
    let mut minimal = (0..is_minimal.len()).filter(|&value| is_minimal[value]);
    minimal.next().filter(|_| minimal.next().is_none())
}

/// For each value, the first of its strongly connected component, by Kosaraju's algorithm.
fn first_in_cycle(count: usize, ordering: &[[usize; 2]]) -> Vec<usize> {
    let (mut up, mut down) = (vec![Vec::new(); count], vec![Vec::new(); count]);
    for &[below, above] in ordering {
        up[below].push(above);
        down[above].push(below);
    }
    let mut seen = vec![false; count];
    let finished: Vec<usize> =
        (0..count).flat_map(|value| post_order(value, &mut up, &mut seen)).collect();
    seen.fill(false);
    let mut first = vec![0; count];
    for &value in finished.iter().rev() {
        let component = post_order(value, &mut down, &mut seen);
        if let Some(&earliest) = component.iter().min() {
            component.iter().for_each(|&member| first[member] = earliest);
        }
    }
    first
}

/// The unseen values that `start` leads to, depth first. It uses up the edges that it follows.
fn post_order(start: usize, edges: &mut [Vec<usize>], seen: &mut [bool]) -> Vec<usize> {
    let mut is_new = |value: &usize| !std::mem::replace(&mut seen[*value], true);
    let mut path = Vec::from_iter(Some(start).filter(&mut is_new));
    let mut finished = Vec::new();
    while let Some(&value) = path.last() {
        match edges[value].pop() {
            Some(next) => path.extend(Some(next).filter(&mut is_new)),
            None => finished.extend(path.pop()),
        }
    }
    finished
}

//! Orders the equations so that each comes after the combinatorial ones that it reads.

use super::super::judgment::Checker;

/// One equation, or several that all lead to each other.
pub struct Group {
    pub equations: Vec<usize>,
    pub cyclic: bool,
}

impl Checker<'_> {
    pub fn groups(&self) -> Vec<Group> {
        let pool = self.pool;
        let waits_for = pool.equations.iter().map(|equation| {
            equation.reads.iter().filter_map(|&stream| pool.combinatorial(stream)).collect()
        });
        strongly_connected(&waits_for.collect::<Vec<_>>())
    }
}

/// The number of a node that has not been reached, and of one whose group is complete.
const UNSEEN: usize = 0;
const GROUPED: usize = usize::MAX;

/// Tarjan's algorithm, with a stack of its own. A group comes after those that it has edges to.
fn strongly_connected(edges: &[Vec<usize>]) -> Vec<Group> {
    let (mut groups, mut open) = (Vec::new(), Vec::new());
    // The least height in `open` that each node is known to reach.
    let mut lowest = vec![UNSEEN; edges.len()];
    for root in 0..edges.len() {
        let mut path = Vec::new();
        let mut entering = (lowest[root] == UNSEEN).then_some(root);
        loop {
            if let Some(node) = entering.take() {
                open.push(node);
                lowest[node] = open.len();
                path.push((node, open.len(), edges[node].iter().peekable()));
            }
            let Some((node, height, successors)) = path.last_mut() else { break };
            match successors.peek() {
                Some(&&next) if lowest[next] == UNSEEN => entering = Some(next),
                Some(&&next) => {
                    lowest[*node] = lowest[*node].min(lowest[next]);
                    successors.next();
                }
                None => {
                    if lowest[*node] == *height {
                        let mut equations = open.split_off(*height - 1);
                        equations.sort_unstable();
                        equations.iter().for_each(|&member| lowest[member] = GROUPED);
                        let cyclic = equations.len() > 1 || edges[*node].contains(node);
                        groups.push(Group { equations, cyclic });
                    }
                    path.pop();
                }
            }
        }
    }
    groups
}

//! Directed graphs over numbered nodes. Every search is iterative and linear.

use std::collections::VecDeque;

/// The edges that leave each node, with a label on each.
pub struct Graph<L = ()> {
    /// Node `n` has the edges from `starts[n]` up to `starts[n + 1]`.
    starts: Vec<usize>,
    edges: Vec<Edge<L>>,
}

#[derive(Clone, Copy)]
pub struct Edge<L = ()> {
    pub from: u32,
    pub to: u32,
    pub label: L,
}

/// The strongly connected components of a graph.
pub struct Components {
    /// For each node, a number that is its component's alone, and is below the number of nodes.
    pub of: Vec<u32>,
    /// Whether each node lies on a cycle.
    pub cyclic: Vec<bool>,
}

impl Components {
    pub fn together(&self, a: u32, b: u32) -> bool {
        self.of[a as usize] == self.of[b as usize]
    }
}

const NONE: u32 = u32::MAX;

impl<L> Graph<L> {
    pub fn new(nodes: usize, edges: impl IntoIterator<Item = Edge<L>>) -> Self {
        let mut edges: Vec<_> = edges.into_iter().collect();
        edges.sort_by_key(|edge| edge.from);
        let mut starts = vec![0; nodes + 1];
        edges.iter().for_each(|edge| starts[edge.from as usize + 1] += 1);
        (0..nodes).for_each(|node| starts[node + 1] += starts[node]);
        Graph { starts, edges }
    }

    pub fn nodes(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn edges(&self) -> &[Edge<L>] {
        &self.edges
    }

    pub fn leaving(&self, node: u32) -> &[Edge<L>] {
        &self.edges[self.starts[node as usize]..self.starts[node as usize + 1]]
    }

    /// Marks the sources, and all that they lead to. It does not pass a node that is marked.
    pub fn mark(&self, sources: impl IntoIterator<Item = u32>, marked: &mut [bool]) {
        let mut stack: Vec<u32> = sources.into_iter().collect();
        while let Some(node) = stack.pop() {
            if !std::mem::replace(&mut marked[node as usize], true) {
                stack.extend(self.leaving(node).iter().map(|edge| edge.to));
            }
        }
    }

    /// Tarjan's algorithm.
    pub fn components(&self) -> Components {
        let mut of = vec![NONE; self.nodes()];
        let (mut order, mut low) = (of.clone(), of.clone());
        let (mut open, mut visits, mut seen) = (Vec::new(), Vec::new(), 0);
        for root in 0..self.nodes() as u32 {
            if order[root as usize] == NONE {
                visits.push((root, self.leaving(root).iter()));
            }
            while let Some((node, edges)) = visits.last_mut() {
                let (node, at) = (*node, *node as usize);
                if order[at] == NONE {
                    (order[at], low[at], seen) = (seen, seen, seen + 1);
                    open.push(node);
                }
                match edges.next().map(|edge| edge.to) {
                    Some(to) if order[to as usize] == NONE => {
                        visits.push((to, self.leaving(to).iter()));
                    }
                    Some(to) if of[to as usize] == NONE => low[at] = low[at].min(low[to as usize]),
                    Some(_) => {}
                    None => {
                        visits.pop();
                        if low[at] == order[at] {
                            let first = open.iter().rposition(|&member| member == node);
                            let members = open.drain(first.expect("a visited node is open")..);
                            members.for_each(|member| of[member as usize] = node);
                        } else if let Some(&(parent, _)) = visits.last() {
                            low[parent as usize] = low[parent as usize].min(low[at]);
                        }
                    }
                }
            }
        }
        let mut cyclic = vec![false; self.nodes()];
        for edge in &self.edges {
            cyclic[edge.from as usize] |= of[edge.from as usize] == of[edge.to as usize];
        }
        Components { of, cyclic }
    }

    /// The nodes of a shortest path of one edge or more, without its last. There must be one.
    pub fn path(&self, from: u32, to: u32) -> Vec<u32> {
        let mut before = vec![NONE; self.nodes()];
        let mut queue = VecDeque::from([from]);
        while before[to as usize] == NONE {
            let node = queue.pop_front().expect("there is a path");
            for edge in self.leaving(node) {
                if before[edge.to as usize] == NONE {
                    before[edge.to as usize] = node;
                    queue.push_back(edge.to);
                }
            }
        }
        let back = |&node: &u32| (node != from).then(|| before[node as usize]);
        let mut path: Vec<u32> = std::iter::successors(Some(before[to as usize]), back).collect();
        path.reverse();
        path
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn reaches(graph: &Graph, from: u32, to: u32) -> bool {
        let mut marked = vec![false; graph.nodes()];
        graph.mark(graph.leaving(from).iter().map(|edge| edge.to), &mut marked);
        marked[to as usize]
    }

    #[test]
    fn components_are_the_classes_of_mutual_reachability() {
        let pairs = || (0..4).flat_map(|from| (0..4).map(move |to| (from, to)));
        for present in (0..1 << 16).step_by(7) {
            let chosen = pairs().filter(|(from, to)| present >> (4 * from + to) & 1 == 1);
            let graph = Graph::new(4, chosen.map(|(from, to)| Edge { from, to, label: () }));
            let components = graph.components();
            for (a, b) in pairs() {
                let mutual = reaches(&graph, a, b) && reaches(&graph, b, a);
                assert_eq!(components.together(a, b), mutual || a == b);
                assert_eq!(components.cyclic[a as usize], reaches(&graph, a, a));
            }
        }
    }
}

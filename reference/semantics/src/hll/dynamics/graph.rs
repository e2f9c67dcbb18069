//! Cycles in a directed graph, found without recursion and in linear time.

use std::collections::VecDeque;

#[derive(Clone, Copy, Debug)]
pub struct Edge {
    pub from: usize,
    pub to: usize,
}

/// Nodes and edges are known by their numbers.
pub struct Graph {
    edges: Vec<Edge>,
    leaving: Vec<Vec<usize>>,
}

impl Graph {
    pub fn new(nodes: usize, edges: Vec<Edge>) -> Self {
        let mut leaving = vec![Vec::new(); nodes];
        for (number, edge) in edges.iter().enumerate() {
            leaving[edge.from].push(number);
        }
        Graph { edges, leaving }
    }

    pub fn leaving(&self, node: usize) -> impl Iterator<Item = usize> {
        self.leaving[node].iter().copied()
    }

    /// The nodes that `root` reaches and that were not yet seen, each after those that it leads to.
    fn postorder(&self, root: usize, seen: &mut [bool]) -> Vec<usize> {
        let (mut order, mut stack) = (Vec::new(), Vec::new());
        let mut enter = |node: usize| {
            (!std::mem::replace(&mut seen[node], true)).then(|| (node, self.leaving(node)))
        };
        stack.extend(enter(root));
        while let Some((node, edges)) = stack.last_mut() {
            match edges.next() {
                Some(edge) => stack.extend(enter(self.edges[edge].to)),
                None => {
                    order.push(*node);
                    stack.pop();
                }
            }
        }
        order
    }

    /// For each node, one node that stands for its strongly connected component (Kosaraju).
    fn components(&self) -> Vec<usize> {
        let nodes = self.leaving.len();
        let mut seen = vec![false; nodes];
        let order: Vec<_> = (0..nodes).flat_map(|root| self.postorder(root, &mut seen)).collect();
        let reversed = self.edges.iter().map(|edge| Edge { from: edge.to, to: edge.from });
        let reversed = Graph::new(nodes, reversed.collect());
        let (mut seen, mut component) = (vec![false; nodes], vec![0; nodes]);
        for root in order.into_iter().rev() {
            reversed.postorder(root, &mut seen).into_iter().for_each(|node| component[node] = root);
        }
        component
    }

    /// The edges that lie on a closed walk through some `marked` node.
    pub fn cyclic_edges(&self, marked: impl Fn(usize) -> bool) -> Vec<usize> {
        let component = self.components();
        let mut has_mark = vec![false; component.len()];
        for node in (0..component.len()).filter(|&node| marked(node)) {
            has_mark[component[node]] = true;
        }
        let is_cyclic = |&edge: &usize| {
            let Edge { from, to } = self.edges[edge];
            component[from] == component[to] && has_mark[component[from]]
        };
        (0..self.edges.len()).filter(is_cyclic).collect()
    }

    /// The edges of a shortest cycle through the first `marked` node that is on any.
    pub fn cycle(&self, marked: impl Fn(usize) -> bool) -> Option<Vec<usize>> {
        let on_cycles = self.cyclic_edges(&marked).into_iter().map(|edge| self.edges[edge].from);
        let start = on_cycles.filter(|&node| marked(node)).min()?;
        let mut entered_by = vec![None; self.leaving.len()];
        let mut pending: VecDeque<usize> = self.leaving(start).collect();
        while let Some(edge) = pending.pop_front() {
            let to = self.edges[edge].to;
            if entered_by[to].is_none() {
                entered_by[to] = Some(edge);
                pending.extend(self.leaving(to));
            }
        }
        let earlier = |&edge: &usize| {
            let from = self.edges[edge].from;
            entered_by[from].filter(|_| from != start)
        };
        let mut cycle: Vec<_> = std::iter::successors(entered_by[start], earlier).collect();
        cycle.reverse();
        Some(cycle)
    }
}

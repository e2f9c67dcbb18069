//! Tells whether a model needed the lazy expansion of §10.3, of which a tool may do less than we do.

use super::graph::{Edge, Graph};
use super::scalars::{Equation, ScalarId, Source, Unfolded};

impl Unfolded {
    /// Whether a stream is defined in terms of itself within one step. In a causal model that is a
    /// mapping whose entries depend on others of its entries.
    pub fn has_recursive_mapping(&self) -> bool {
        // All the scalars of one stream are taken as one node, numbered after the scalars.
        let node = |id: ScalarId| match self[id].source {
            Source::Stream(stream, _) => self.scalars.len() as u32 + stream.0,
            Source::Pre | Source::Expression => id.0,
        };
        let within_a_step = self.dependencies.iter().filter(|dependency| {
            dependency.initial || !matches!(self[dependency.from].equation, Equation::Memory { .. })
        });
        let edges: Vec<Edge> = within_a_step
            .map(|it| Edge { from: node(it.from), to: node(it.to), label: () })
            .collect();
        let nodes = edges.iter().map(|edge| edge.from.max(edge.to) as usize + 1).max().unwrap_or(0);
        Graph::new(nodes, edges).components().cyclic.contains(&true)
    }
}

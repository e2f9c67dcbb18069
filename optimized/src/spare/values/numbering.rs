//! The words of nodes. Those of one nonterminal are consecutive (`spare/dense-labels`).

use lockstep_syntax::spare::domains::Domains;
use lockstep_syntax::spare::subject::{NodeId, Subject};

use super::{Kind, Value};
use crate::spare::pass::{Pass, Tally};

/// A nonterminal's words start at a multiple of their number, up to this, to share more of a prefix.
const ALIGNMENT: usize = 512;

pub struct Numbering {
    /// By node.
    values: Vec<Value>,
    /// By payload. The gaps between nonterminals are never read.
    nodes: Vec<NodeId>,
    /// The payloads at which each nonterminal's nodes end, ascending.
    ends: Vec<usize>,
}

impl Numbering {
    pub fn of(subject: &Subject, domains: &Domains, tally: &mut Tally) -> Numbering {
        // For each nonterminal, first how many nodes it has, and then its next payload.
        let mut next = vec![0_usize; domains.ids().len()];
        for node in &subject.nodes {
            next[node.nonterminal.0 as usize] += 1;
        }
        let (mut end, mut ends) = (0_usize, Vec::new());
        for count in next.iter_mut().filter(|count| **count > 0) {
            tally.count(Pass::DenseLabels);
            let start = end.next_multiple_of(count.next_power_of_two().min(ALIGNMENT));
            end = start + std::mem::replace(count, start);
            ends.push(end);
        }
        let mut nodes = vec![Subject::ROOT; end];
        let values = subject.nodes.iter().enumerate().map(|(id, node)| {
            let next = &mut next[node.nonterminal.0 as usize];
            nodes[*next] = NodeId(id as u32);
            *next += 1;
            Value::new(Kind::Node, *next - 1)
        });
        Numbering { values: values.collect(), nodes, ends }
    }

    /// The node as a value, which is also its label.
    #[inline]
    pub fn value(&self, node: NodeId) -> Value {
        self.values[node.0 as usize]
    }

    #[inline]
    pub fn node(&self, value: Value) -> NodeId {
        self.nodes[value.payload()]
    }

    /// Whether two nodes are of one nonterminal, within which words follow pre-order.
    #[inline]
    pub(super) fn are_akin(&self, both: [Value; 2]) -> bool {
        let [a, b] = both.map(|node| self.ends.partition_point(|&end| end <= node.payload()));
        a == b
    }
}

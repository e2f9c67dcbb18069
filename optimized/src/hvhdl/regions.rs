//! Finds the signals whose passing values can be observed, and an order for all the others.
//!
//! In the graph of a round, the reading of a signal depends on the signal's next value. A signal is
//! *timed* if it leads to a cycle of that graph, a latch included, or to a check that can fail.

use smallvec::SmallVec;

use super::model::Model;
use crate::circuit::Node;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Settling {
    OnePassWherePossible,
    /// Every signal counts as timed, so the number of rounds is exact.
    RoundsEverywhere,
}

/// What stabilization does to a signal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Region {
    /// Nothing.
    Held,
    /// It takes this value in each round.
    Timed(Node),
    /// It ends with this value, and nothing shows how it got there.
    Settled(Node),
}

pub struct Regions {
    pub of_signal: Vec<Region>,
    /// The nodes of a round. Each comes after its operands, and the reading of a settled signal
    /// after that signal's value.
    pub order: Vec<Node>,
    /// At most how many rounds the settled signals go on changing after the timed ones.
    pub lag: u64,
}

impl Regions {
    pub fn new(model: &Model, settling: Settling) -> Self {
        let values = || model.round.next.iter().flatten().copied();
        let checked = || model.round.checks.iter().flat_map(|check| [check.fails, check.value]);
        let (nodes, mut users) = count_users(model, values().chain(checked()));
        let everywhere = settling == Settling::RoundsEverywhere;
        for pinned in checked().chain(values().filter(|_| everywhere)) {
            users[pinned.index()] += 1;
        }
        // Peeling off what has no user leaves exactly what leads to a cycle or to a pinned node.
        let mut peeled: Vec<Node> =
            nodes.iter().copied().filter(|it| users[it.index()] == 0).collect();
        let mut position = 0;
        while let Some(&node) = peeled.get(position) {
            position += 1;
            for source in sources(model, node) {
                users[source.index()] -= 1;
                if users[source.index()] == 0 {
                    peeled.push(source);
                }
            }
        }
        let mut order: Vec<Node> = nodes.into_iter().filter(|it| users[it.index()] > 0).collect();
        order.sort_unstable();
        let mut is_timed = vec![everywhere; model.signals.len()];
        order.iter().filter_map(|&node| model.signal_of(node)).for_each(|it| is_timed[it] = true);
        let regions = model.round.next.iter().zip(is_timed).map(|(next, is_timed)| match *next {
            None => Region::Held,
            Some(value) if is_timed => Region::Timed(value),
            Some(value) => Region::Settled(value),
        });
        order.extend(peeled.into_iter().rev());
        let mut regions = Self { of_signal: regions.collect(), order, lag: 0 };
        regions.lag = regions.longest_path(model);
        regions
    }

    /// The most settled signals that lie one behind another.
    fn longest_path(&self, model: &Model) -> u64 {
        let mut depths = vec![0; model.circuit.size()];
        let behind = |region: &Region, depths: &[u64]| match region {
            Region::Settled(value) => depths[value.index()] + 1,
            Region::Held | Region::Timed(_) => 0,
        };
        for &node in &self.order {
            depths[node.index()] = match model.signal_of(node) {
                Some(signal) => behind(&self.of_signal[signal], &depths),
                None => {
                    model.circuit.operands(node).map(|it| depths[it.index()]).max().unwrap_or(0)
                }
            };
        }
        self.of_signal.iter().map(|region| behind(region, &depths)).max().unwrap_or(0)
    }
}

fn sources(model: &Model, node: Node) -> SmallVec<Node, 3> {
    match model.signal_of(node) {
        Some(signal) => model.round.next[signal].into_iter().collect(),
        None => model.circuit.operands(node).collect(),
    }
}

/// The nodes that the roots lead to, and how often each is the source of one of them.
fn count_users(model: &Model, roots: impl Iterator<Item = Node>) -> (Vec<Node>, Vec<usize>) {
    let size = model.circuit.size();
    let (mut nodes, mut users, mut seen) = (Vec::new(), vec![0; size], vec![false; size]);
    let mut pending: Vec<Node> = roots.collect();
    while let Some(node) = pending.pop() {
        if !std::mem::replace(&mut seen[node.index()], true) {
            nodes.push(node);
            for source in sources(model, node) {
                users[source.index()] += 1;
                pending.push(source);
            }
        }
    }
    (nodes, users)
}

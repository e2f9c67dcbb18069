//! `hvhdl/one-pass`: gives each settled signal its final value at once, as a function of the held
//! and timed signals, and only after an edge that can change it.

use lockstep_syntax::hvhdl::stimulus::Edge;
use rustc_hash::FxHashMap;

use super::model::Model;
use super::regions::{Region, Regions};
use crate::PassCounts;
use crate::circuit::{Block, Builder, Node, Register};

/// For each edge, in the order of [`Edge::BOTH`], whether something can change there.
pub type Changes = [bool; 2];

/// Adds the block that settles after each edge. Both together settle everything.
///
/// `homes` has the registers of the held and timed signals, and gets those of the settled ones.
/// `changes` tells when the former can change.
pub fn settle(
    model: &Model,
    regions: &Regions,
    changes: &[Changes],
    builder: &mut Builder,
    homes: &mut [Option<Register>],
    counts: &mut PassCounts,
) -> [Block; 2] {
    let circuit = &model.circuit;
    let mut image = vec![Node::FALSE; circuit.size()];
    let mut moves = vec![Changes::default(); circuit.size()];
    // The register that holds each value in a stable state. An input does not, at the next edge.
    let mut holders: FxHashMap<Node, Register> = FxHashMap::default();
    for &node in &regions.order {
        let signal = model.signal_of(node).map(|signal| (signal, regions.of_signal[signal]));
        (image[node.index()], moves[node.index()]) = match signal {
            Some((_, Region::Settled(value))) => (image[value.index()], moves[value.index()]),
            Some((signal, _)) => {
                let home = homes[signal].expect("it is held or timed");
                let read = builder.read(home);
                if !model.signals[signal].is_input {
                    holders.insert(read, home);
                }
                (read, changes[signal])
            }
            None => {
                let moving = |edge| circuit.operands(node).any(|it| moves[it.index()][edge]);
                (builder.copy(circuit, node, &image), [0, 1].map(moving))
            }
        };
    }
    let blocks = Edge::BOTH.map(|_| builder.block());
    let (mut settled, mut registers) = (0, 0);
    for (region, home) in regions.of_signal.iter().zip(homes) {
        let Region::Settled(value) = *region else { continue };
        let (node, [rising, falling]) = (image[value.index()], moves[value.index()]);
        settled += 1;
        *home = Some(*holders.entry(node).or_insert_with(|| {
            registers += 1;
            let register = builder.input(builder.interval(node).clone());
            // What neither edge changes must still be computed once.
            for (block, is_needed) in blocks.into_iter().zip([rising || !falling, falling]) {
                if is_needed && builder.value(node).is_none() {
                    builder.assign(block, register, node);
                }
            }
            register
        }));
    }
    counts.add("hvhdl/one-pass", settled);
    counts.add("hvhdl/share-signals", settled - registers);
    blocks
}

//! The parts of the language that a case may use. Each case goes without some of them, so that the
//! others come closer together.

use crate::Choices;

#[derive(Clone, Copy)]
pub enum Feature {
    Naturals,
    Arrays,
    Enumerations,
    Generics,
    Constants,
    Instances,
    Generates,
    Registers,
    FallingEdges,
    Resets,
    Variables,
    Loops,
    Cases,
    Conversions,
    /// Ranges and bounds at the ends of machine words, up to NATMAX.
    WideRanges,
    /// Loops of up to some hundred iterations, counted by a signal.
    LongLoops,
    Latches,
    /// Signals that depend on themselves with no edge between.
    Feedback,
    PortExpressions,
    /// What means something else in standard VHDL: short sensitivity lists, variables that are read
    /// before they are assigned, unclocked statements in a clocked process.
    Differences,
    /// Now and then, a value or an index that is not known to be in range.
    Violations,
    /// Loops over some dozen values, either end of which may move with a signal.
    MovingLoops,
    /// Arrays of up to 17 scalars.
    LongArrays,
    /// Aggregates with `others` whose choices are ranges, which may be empty or read a generic.
    RangeChoices,
}

/// How many cases in 20 have each.
const SHARES: [(Feature, usize); 21] = [
    (Feature::Naturals, 17),
    (Feature::Arrays, 16),
    (Feature::Enumerations, 9),
    (Feature::Generics, 13),
    (Feature::Constants, 10),
    (Feature::Instances, 14),
    (Feature::Generates, 10),
    (Feature::Registers, 17),
    (Feature::FallingEdges, 12),
    (Feature::Resets, 14),
    (Feature::Variables, 13),
    (Feature::Loops, 13),
    (Feature::Cases, 11),
    (Feature::Conversions, 8),
    (Feature::WideRanges, 6),
    (Feature::LongLoops, 2),
    (Feature::Latches, 7),
    (Feature::Feedback, 5),
    (Feature::PortExpressions, 9),
    (Feature::Differences, 6),
    (Feature::Violations, 7),
];

/// The same, for those that no portable case has.
const OWN_SHARES: [(Feature, usize); 3] =
    [(Feature::MovingLoops, 4), (Feature::LongArrays, 2), (Feature::RangeChoices, 10)];

#[derive(Clone, Copy)]
pub struct Features(u32);

impl Features {
    pub fn choose(choices: &mut Choices) -> Self {
        let own = if choices.is_portable() { &[][..] } else { &OWN_SHARES[..] };
        let chosen = SHARES.iter().chain(own).filter(|&&(_, share)| choices.chance(share, 20));
        let features = Features(chosen.map(|&(feature, _)| 1 << feature as u32).sum());
        if !choices.is_portable() {
            return features;
        }
        // The delta cycle of an expression in a port map shows in many runs, but not in all.
        let features = features.without(Feature::Differences);
        if choices.chance(1, 6) { features } else { features.without(Feature::PortExpressions) }
    }

    pub fn has(self, feature: Feature) -> bool {
        self.0 & 1 << feature as u32 != 0
    }

    pub fn without(self, feature: Feature) -> Self {
        Features(self.0 & !(1 << feature as u32))
    }
}

//! The parts of the language that one case may use. Switching some off lets the others meet more
//! often (swarm testing).

use crate::Choices;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Feature {
    Integers,
    WideIntegers,
    Division,
    Bits,
    Enums,
    Sorts,
    Records,
    Arrays,
    Functions,
    /// Functions with too many entries to unfold one by one.
    WideFunctions,
    Recursion,
    Memories,
    Pre,
    Next,
    Cases,
    Quantifiers,
    Select,
    With,
    Unfoldings,
    Constants,
    NamedTypes,
    Namespaces,
    /// Names that are quoted, or that hide others.
    OddNames,
    /// Sections in any order, and namespaces opened twice.
    Disorder,
    /// Operations that may be undefined.
    Nil,
}

#[derive(Clone, Copy, Debug)]
pub struct Features(u32);

impl Features {
    pub fn choose(choices: &mut Choices) -> Self {
        // Each is on three times in four, and integers more often since so much needs them.
        let mut coins = || choices.range(0..=u32::MAX);
        let on = coins() | coins() | (coins() & 1 << Feature::Integers as u32);
        // Most of what operators do with nil is left open, and a tool may refuse a model that shows it.
        let shuns_nil = choices.is_portable() && choices.chance(7, 8);
        Features(on & !(u32::from(shuns_nil) << Feature::Nil as u32))
    }

    pub fn has(self, feature: Feature) -> bool {
        self.0 & 1 << feature as u32 != 0
    }

    /// The weight of an alternative that needs a feature.
    pub fn weigh(self, feature: Feature, weight: u32) -> u32 {
        if self.has(feature) { weight } else { 0 }
    }
}

//! The ordering of an enumeration (§4.3, J27).

use lockstep_syntax::Stop;
use lockstep_syntax::spare::domains::Enumeration;

use super::Machine;
use crate::rules;

rules! { Dynamic:
    REFLEXIVE "spare/order-reflexive" "§4.3, rule 27.1": "" => "a ≤ a";
    DECLARED "spare/order-declared" "§4.3, rule 27.2": "<a, b> is in the ordering" => "a ≤ b";
    TRANSITIVE "spare/order-transitive" "§4.3, rule 27.3": "a ≤ b,  b ≤ c" => "a ≤ c";
}

impl Machine<'_> {
    /// Every `b` such that `a ≤ b`, as a flag for each value.
    fn upper_bounds(&mut self, enumeration: &Enumeration, a: usize) -> Result<Vec<bool>, Stop> {
        self.burn(enumeration.values.len())?;
        let mut above = vec![false; enumeration.values.len()];
        above[a] = true;
        self.note(&REFLEXIVE);
        loop {
            self.burn(enumeration.ordering.len())?;
            let mut pairs = enumeration.ordering.iter();
            let Some(&[b, c]) = pairs.find(|&&[b, c]| above[b] && !above[c]) else {
                return Ok(above);
            };
            self.note(if b == a { &DECLARED } else { &TRANSITIVE });
            above[c] = true;
        }
    }

    /// The values that are above each of `these`, in the order of declaration.
    pub(super) fn above_all(
        &mut self,
        enumeration: &Enumeration,
        these: impl IntoIterator<Item = usize>,
    ) -> Result<Vec<usize>, Stop> {
        let mut bounds: Vec<usize> = (0..enumeration.values.len()).collect();
        for value in these {
            let above = self.upper_bounds(enumeration, value)?;
            bounds.retain(|&bound| above[bound]);
        }
        Ok(bounds)
    }

    /// The first of `candidates` that is below them all.
    pub(super) fn least_of(
        &mut self,
        enumeration: &Enumeration,
        candidates: &[usize],
    ) -> Result<Option<usize>, Stop> {
        for &candidate in candidates {
            let above = self.upper_bounds(enumeration, candidate)?;
            if candidates.iter().all(|&other| above[other]) {
                return Ok(Some(candidate));
            }
        }
        Ok(None)
    }
}

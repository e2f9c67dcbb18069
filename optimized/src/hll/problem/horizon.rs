//! How many steps ahead each scalar looks.

use std::collections::VecDeque;

use crate::hll::graph::{Edge, Graph};
use crate::hll::scalars::{ScalarId, Unfolded};

/// For each scalar, the greatest weight of a path of dependencies from it, or 0.
///
/// A causal model may gain steps around a cycle through an initial side or through generic entries.
/// Those gains are left out, which can only make a horizon shorter.
pub fn look_ahead(unfolded: &Unfolded) -> Vec<usize> {
    let mut reach = vec![0; unfolded.scalars.len()];
    if unfolded.dependencies.iter().all(|it| it.weight <= 0) {
        return reach;
    }
    let backwards = unfolded.dependencies.iter();
    let backwards = backwards.map(|&it| Edge { from: it.to.0, to: it.from.0, label: it });
    let users = Graph::new(reach.len(), backwards);
    let components = users.components();
    let mut pending: VecDeque<u32> = (0..reach.len() as u32).collect();
    while let Some(used) = pending.pop_front() {
        for &Edge { to: user, label: dependency, .. } in users.leaving(used) {
            let weight = match components.together(used, user) {
                true if dependency.initial => continue,
                true if !unfolded[ScalarId(user)].is_concrete() => dependency.weight.min(0),
                _ => dependency.weight,
            };
            let through = reach[used as usize].saturating_add_signed(weight as isize);
            if through > reach[user as usize] {
                reach[user as usize] = through;
                pending.push_back(user);
            }
        }
    }
    reach
}

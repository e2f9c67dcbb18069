//! The cone of influence of some literals, as a transition system of its own.

use rustc_hash::FxHashMap;

use super::aig::{Aig, Gate, Literal};

/// Its gates are numbered as AIGER asks: false, the inputs, the latches, and the conjunctions.
#[derive(Clone, Debug)]
pub struct Cone {
    /// What each input is in the whole graph.
    inputs: Vec<Literal>,
    pub(super) next: Vec<Literal>,
    pub(super) conjunctions: Vec<[Literal; 2]>,
    pub(super) roots: Vec<Literal>,
}

/// What one step of a cone gives.
pub struct Step {
    pub roots: Vec<Literal>,
    pub next: Vec<Literal>,
}

impl Cone {
    /// All that the roots depend on, at the same step or through latches.
    pub fn of(aig: &Aig, roots: &[Literal]) -> Cone {
        let mut numbers = FxHashMap::from_iter([(0, 0)]);
        let (mut inputs, mut latches, mut conjunctions) = (Vec::new(), Vec::new(), Vec::new());
        let mut pending = roots.to_vec();
        while let Some(literal) = pending.pop() {
            let gate = literal.gate();
            if gate == 0 || numbers.insert(gate, 0).is_some() {
                continue;
            }
            match aig.gate(literal) {
                Gate::False => {}
                Gate::Input => inputs.push(Literal::of_gate(gate)),
                Gate::Latch { next } => {
                    latches.push((gate, next));
                    pending.push(next);
                }
                Gate::And(a, b) => {
                    conjunctions.push((gate, [a, b]));
                    pending.extend([a, b]);
                }
            }
        }
        inputs.sort_unstable();
        latches.sort_unstable();
        conjunctions.sort_unstable();
        let gates = inputs.iter().map(|input| input.gate());
        let gates = gates.chain(latches.iter().map(|it| it.0));
        numbers.extend(gates.chain(conjunctions.iter().map(|it| it.0)).zip(1..));
        let renamed =
            |old: Literal| Literal::of_gate(numbers[&old.gate()]).negated_if(old.is_negated());
        Cone {
            inputs,
            next: latches.into_iter().map(|(_, next)| renamed(next)).collect(),
            conjunctions: conjunctions.into_iter().map(|(_, pair)| pair.map(renamed)).collect(),
            roots: roots.iter().copied().map(renamed).collect(),
        }
    }

    /// What each input is in the whole graph.
    pub fn inputs(&self) -> &[Literal] {
        &self.inputs
    }

    pub fn latches(&self) -> usize {
        self.next.len()
    }

    pub fn size(&self) -> usize {
        self.inputs.len() + self.next.len() + self.conjunctions.len()
    }

    /// Whether a root is the constant true.
    pub fn is_always(&self, root: usize) -> bool {
        self.roots[root] == Literal::TRUE
    }

    pub fn initial_state(&self) -> Vec<Literal> {
        vec![Literal::FALSE; self.latches()]
    }

    /// Copies one step into `logic`, in which the state and the inputs are literals. Constants
    /// give constants, so this also simulates.
    pub fn step(&self, logic: &mut Aig, state: &[Literal], inputs: &[Literal]) -> Step {
        assert_eq!((state.len(), inputs.len()), (self.latches(), self.inputs.len()));
        let mut image = Vec::with_capacity(1 + self.size());
        image.push(Literal::FALSE);
        image.extend(inputs.iter().chain(state));
        let copy = |image: &[Literal], old: Literal| image[old.gate()].negated_if(old.is_negated());
        for &[a, b] in &self.conjunctions {
            image.push(logic.and(copy(&image, a), copy(&image, b)));
        }
        let copies = |old: &[Literal]| old.iter().map(|&old| copy(&image, old)).collect();
        Step { roots: copies(&self.roots), next: copies(&self.next) }
    }

    /// The roots at each step of a run from the initial state.
    pub fn simulate(&self, inputs: &[Vec<bool>]) -> impl Iterator<Item = Vec<bool>> {
        let (mut logic, mut state) = (Aig::default(), self.initial_state());
        inputs.iter().map(move |inputs| {
            let inputs: Vec<Literal> = inputs.iter().map(|&truth| truth.into()).collect();
            let Step { roots, next } = self.step(&mut logic, &state, &inputs);
            state = next;
            roots.into_iter().map(|root| root == Literal::TRUE).collect()
        })
    }
}

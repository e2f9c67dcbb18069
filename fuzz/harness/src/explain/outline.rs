//! Chooses what to show, a level at a time, so that each application stands once and as near a root
//! as it can.

use lockstep_semantics::derivation::{Application, Ending};
use rustc_hash::FxHashMap;

use super::shelf::Shelved;
use super::sifted::{ORIGINS, Shape, Sifted};
use super::{Depth, Extent, Item, Node, Part, Section, Unexplained};

/// The way down to a failure is followed this far before anything else is unfolded.
const TRAIL: usize = 24;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Link {
    Premise,
    Origin,
    Guard,
}

/// Where an application stands.
#[derive(Clone, Copy, Debug)]
struct Seat {
    /// `None` for a root.
    under: Option<(u64, Link)>,
    level: usize,
    is_unfolded: bool,
}

pub struct Outline<'s> {
    sifted: &'s Sifted,
    extent: Extent,
    seats: FxHashMap<u64, Seat>,
}

impl<'s> Outline<'s> {
    pub fn new(sifted: &'s Sifted, extent: Extent) -> Self {
        Outline { sifted, extent, seats: FxHashMap::default() }
    }

    pub fn shown(&self) -> impl Iterator<Item = u64> {
        self.seats.keys().copied()
    }

    /// `None` if it would show nothing new.
    pub fn section(
        &mut self,
        part: Part,
        roots: &[Shelved],
    ) -> Result<Option<Section>, Unexplained> {
        let mut roots = roots.to_vec();
        roots.dedup_by(|later, earlier| self.is_same_note(earlier.number, later.number));
        let seat = Seat { under: None, level: 0, is_unfolded: false };
        let new: Vec<u64> =
            roots.iter().map(|root| root.number).filter(|&root| self.seat(root, seat)).collect();
        if new.is_empty() && roots.iter().all(|root| self.seats.contains_key(&root.number)) {
            return Ok(None);
        }
        self.unfold_below(new.clone())?;
        let mut trees = Vec::new();
        for Shelved { number, lost_from } in roots {
            trees.extend(lost_from.map(|_| Item::Omitted { omitted: None, node: None }));
            trees.push(self.item(number, new.binary_search(&number).is_ok())?);
        }
        Ok(Some(Section { part, trees }))
    }

    fn is_same_note(&self, one: u64, other: u64) -> bool {
        let note = |number| {
            let Application { ending, span, .. } = self.sifted.shape(number)?.application;
            matches!(ending, Ending::Concluded(rule) if rule.kind.is_note())
                .then(|| (ending, span.key()))
        };
        note(one).is_some() && note(one) == note(other)
    }

    /// Gives an application this seat, if it was kept and has none yet.
    fn seat(&mut self, number: u64, seat: Seat) -> bool {
        let is_free = !self.seats.contains_key(&number) && self.sifted.shape(number).is_some();
        if is_free {
            self.seats.insert(number, seat);
        }
        is_free
    }

    fn unfold_below(&mut self, mut level: Vec<u64>) -> Result<(), Unexplained> {
        let before = self.seats.len() - level.len();
        if let Depth::Fitting { .. } = self.extent.depth {
            self.follow_the_trail(&mut level);
        }
        for round in 0.. {
            level.retain(|number| self.seats[number].level < self.extent.depth.levels());
            if level.is_empty() {
                break;
            }
            let next = self.unfold(&level);
            let size = self.seats.len() - before;
            match self.extent.depth {
                Depth::Exactly(_) if size > self.extent.max_nodes => {
                    return Err(Unexplained::TooLarge);
                }
                Depth::Fitting { nodes, .. }
                    if size > self.extent.max_nodes || size > nodes && round > 0 =>
                {
                    next.iter().for_each(|number| _ = self.seats.remove(number));
                    level.iter().for_each(|&number| self.mark(number, false));
                    break;
                }
                _ => level = next,
            }
        }
        Ok(())
    }

    /// Unfolds the judgments that stopped, and leaves their other premises in `level`.
    fn follow_the_trail(&mut self, level: &mut Vec<u64>) {
        for _ in 0..TRAIL.min(self.extent.depth.levels()) {
            let stopped = level.iter().position(|&number| self.sifted.is_stopped(number));
            let Some(stopped) = stopped.map(|position| level.remove(position)) else { return };
            level.extend(self.unfold(&[stopped]));
        }
    }

    fn mark(&mut self, number: u64, is_unfolded: bool) {
        self.seats.entry(number).and_modify(|seat| seat.is_unfolded = is_unfolded);
    }

    /// Seats what these applications lead to, and gives those that are new.
    fn unfold(&mut self, level: &[u64]) -> Vec<u64> {
        let mut next = Vec::new();
        for link in [Link::Premise, Link::Origin, Link::Guard] {
            for &parent in level {
                self.mark(parent, true);
                let level = self.seats[&parent].level + 1;
                let seat = Seat { under: Some((parent, link)), level, is_unfolded: false };
                next.extend(self.linked(parent, link).iter().filter(|&&it| self.seat(it, seat)));
            }
        }
        next
    }

    fn shape(&self, seated: u64) -> &'s Shape {
        self.sifted.shape(seated).expect("only what was kept has a seat")
    }

    fn linked(&self, seated: u64, link: Link) -> &'s [u64] {
        let Shape { premises, origins, guards, .. } = self.shape(seated);
        match (link, self.seats[&seated].under) {
            (Link::Premise, _) => premises,
            (Link::Origin, _) => &origins[..origins.len().min(ORIGINS)],
            // Its conditions stand beside it already.
            (Link::Guard, Some((_, Link::Premise))) => &[],
            (Link::Guard, _) => guards,
        }
    }

    fn item(&self, number: u64, is_here: bool) -> Result<Item, Unexplained> {
        match (self.seats.contains_key(&number), self.extent.depth) {
            (true, _) if is_here => Ok(Item::Node(Box::new(self.node(number)?))),
            (true, _) => Ok(Item::Elsewhere { see: number }),
            (false, Depth::Exactly(_)) if self.sifted.has_overflowed => Err(Unexplained::TooLarge),
            (false, _) => Ok(Item::Omitted { omitted: None, node: Some(number) }),
        }
    }

    fn node(&self, number: u64) -> Result<Node, Unexplained> {
        let (shape, seat) = (self.shape(number), self.seats[&number]);
        let Application { first, span, ending, .. } = shape.application;
        let [origins, guards] = [Link::Origin, Link::Guard].map(|link| self.linked(number, link));
        // What stands elsewhere can be pointed to from any depth.
        let leads_further = |linked: &[u64]| linked.iter().any(|it| !self.seats.contains_key(it));
        let cut = !seat.is_unfolded
            && (first < number || leads_further(origins) || leads_further(guards));
        let child = |link, child: u64| {
            let is_here = self.seats.get(&child).is_some_and(|it| it.under == Some((number, link)));
            self.item(child, is_here)
        };
        let mut node = Node {
            number,
            rule: match ending {
                Ending::Concluded(rule) => Some(rule),
                Ending::Stopped(rule) => rule.filter(|_| shape.is_cause),
            },
            stopped: matches!(ending, Ending::Stopped(_)),
            span,
            location: None,
            conclusion: String::new(),
            detail: String::new(),
            moment: shape.moment,
            instance: String::new(),
            premises: Vec::new(),
            origins: Vec::new(),
            guards: Vec::new(),
            cut,
            size: number - first + 1,
        };
        if node.rule.is_some_and(|rule| rule.kind.is_note()) && seat.under.is_some() {
            node.moment = None;
        }
        if cut {
            return Ok(node);
        }
        // The applications above this one are numbered from `first`. Those that no premise accounts
        // for were left out.
        let mut unaccounted = Some(first);
        let gap = |from: Option<u64>, to: u64| {
            let omitted = to.checked_sub(from?).filter(|&count| count > 0)?;
            Some(Item::Omitted { omitted: Some(omitted), node: None })
        };
        for &premise in &shape.premises {
            let begins = self.sifted.shape(premise).map(|it| it.application.first);
            node.premises.extend(begins.and_then(|begins| gap(unaccounted, begins)));
            node.premises.push(child(Link::Premise, premise)?);
            unaccounted = Some(premise + 1);
        }
        node.premises.extend(gap(unaccounted, number));
        for &origin in origins {
            node.origins.push(child(Link::Origin, origin)?);
        }
        if shape.origins.len() > ORIGINS {
            node.origins.push(Item::Omitted { omitted: None, node: None });
        }
        for &guard in guards.iter().rev() {
            node.guards.push(child(Link::Guard, guard)?);
        }
        Ok(node)
    }
}

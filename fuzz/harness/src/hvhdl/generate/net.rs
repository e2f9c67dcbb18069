//! Random Petri nets, wired as HILECOP wires them: an instance for each place and each transition,
//! and an element of a port for each arc. The two entities are in `net.vhd`.

use lockstep_syntax::hvhdl::checked::Spelling;
use lockstep_syntax::hvhdl::options::Options;
use lockstep_syntax::hvhdl::tree::{
    Association, Block, Concurrent, ConcurrentKind, DeclarationKind, Expr, Header, Ident, Instance,
    Mode, Name, Ports,
};

use super::processes::{CLOCK, RESET};
use super::scope::{Class, Place};
use super::types::Type;
use super::{Generator, TOP};
use crate::hvhdl::construct::{
    applied, association, bit, concurrent, context, declaration, design, entity_of_work, number,
    objects, subtype, word,
};

pub const ENTITIES: &str = include_str!("net.vhd");

struct Arc {
    place: usize,
    transition: usize,
    weight: i64,
    /// A literal of the type `arc`. It means nothing for an arc into a place.
    kind: &'static str,
}

impl Arc {
    /// The signal from its place that is called `offer` or `grant`.
    fn signal(&self, role: &str) -> String {
        format!("{role}{}_{}", self.place, self.transition)
    }

    fn fired(&self) -> Expr {
        word(&format!("fired{}", self.transition))
    }
}

/// Arcs are in the order of their transitions, which is that of priority in every place.
#[derive(Default)]
struct Net {
    into_transitions: Vec<Arc>,
    into_places: Vec<Arc>,
}

fn whole(formal: &str, actual: Expr) -> Association {
    association(Name::new(formal), Some(actual))
}

/// Associates each element of a port, from 1 on.
fn each(formal: &str, arcs: &[&Arc], actual: impl Fn(&Arc) -> Expr) -> Vec<Association> {
    let element = |(index, arc): (i64, &&Arc)| {
        association(applied(Name::new(formal), number(index)), Some(actual(arc)))
    };
    (1..).zip(arcs).map(element).collect()
}

fn instance(
    entity: &str,
    index: usize,
    generics: Vec<Association>,
    ports: &[Vec<Association>],
) -> Concurrent {
    let reserved = [CLOCK, RESET].map(|name| whole(name, word(name)));
    let ports = reserved.into_iter().chain(ports.concat()).collect();
    let instance = Instance { unit: entity_of_work(entity), generics, ports };
    concurrent(Some(&format!("{entity}{index}")), ConcurrentKind::Instance(instance))
}

impl Generator<'_, '_> {
    pub fn net(&mut self) -> Options {
        let most = (2 + self.size / 100).min(10);
        let (places, transitions) = (self.choices.range(1..=most), self.choices.range(1..=most));
        let net = self.arcs(places, transitions);
        let conditions: Vec<_> =
            (0..self.choices.range(1..=3)).map(|at| format!("c{at}")).collect();
        let mut statements: Vec<_> = (0..places).map(|at| self.place(&net, at)).collect();
        statements.extend((0..transitions).map(|at| self.transition(&net, at, &conditions)));
        self.choices.shuffle(&mut statements);

        let logic = |name: &str| objects(name, subtype("std_logic", None), None);
        let arcs = net.into_transitions.iter();
        let signals = (0..transitions)
            .map(|at| format!("fired{at}"))
            .chain(arcs.flat_map(|arc| [arc.signal("offer"), arc.signal("grant")]));
        let declarations =
            signals.map(|it| declaration(DeclarationKind::Signal(logic(&it)))).collect();
        let inputs = [CLOCK, RESET].into_iter().chain(conditions.iter().map(String::as_str));
        let outputs = (0..places).map(|at| logic(&format!("marked{at}")));
        let ports = (inputs.map(|name| Ports { mode: Mode::In, objects: logic(name) }))
            .chain(outputs.map(|objects| Ports { mode: Mode::Out, objects }));
        let header = Header { name: Ident::new(TOP), generics: Vec::new(), ports: ports.collect() };
        self.units.extend(design(context(Some("net")), header, Block { declarations, statements }));

        let input = |name: &String| Place::new(name, Type::Truth(Spelling::StdLogic), Class::Input);
        let cycles = self.choices.range(4..=12);
        self.run(&conditions.iter().map(input).collect::<Vec<_>>(), cycles)
    }

    fn arcs(&mut self, places: usize, transitions: usize) -> Net {
        let mut net = Net::default();
        let mut order: Vec<_> = (0..places).collect();
        for transition in 0..transitions {
            for (arcs, least) in [(&mut net.into_transitions, 1), (&mut net.into_places, 0)] {
                self.choices.shuffle(&mut order);
                for &place in order.iter().take(*self.choices.pick(&[1, 1, 2, least])) {
                    let weight = *self.choices.pick(&[1, 1, 1, 2, 3]);
                    let kind =
                        self.choices.weighted(&[(4, "taking"), (1, "testing"), (1, "inhibiting")]);
                    arcs.push(Arc { place, transition, weight, kind });
                }
            }
        }
        net
    }

    fn place(&mut self, net: &Net, place: usize) -> Concurrent {
        // No array is empty, so a place with no arc on one side gets an arc that weighs nothing.
        let idle = Arc { place, transition: 0, weight: 0, kind: "testing" };
        let own = |arc: &&Arc| arc.place == place;
        let listening: Vec<_> = net.into_transitions.iter().filter(own).collect();
        let [producers, consumers] =
            [net.into_places.iter().filter(own).collect(), listening.clone()]
                .map(|arcs: Vec<_>| if arcs.is_empty() { vec![&idle] } else { arcs });
        let initial = self.choices.range(0..=4);
        let capacity = initial + *self.choices.pick(&[255, 60, 30, 12, 4]);
        let generics = vec![
            whole("producers", number(producers.len() as i64)),
            whole("consumers", number(consumers.len() as i64)),
            whole("capacity", number(capacity)),
        ];
        let fired = |arc: &Arc| if arc.weight == 0 { bit(false) } else { arc.fired() };
        let ports = [
            vec![
                whole("initial", number(initial)),
                whole("marked", word(&format!("marked{place}"))),
            ],
            each("gains", &producers, |arc| number(arc.weight)),
            each("produced", &producers, fired),
            each("kinds", &consumers, |arc| word(arc.kind)),
            each("costs", &consumers, |arc| number(arc.weight)),
            each("consumed", &consumers, fired),
            each("offers", &listening, |arc| word(&arc.signal("offer"))),
            each("grants", &listening, |arc| word(&arc.signal("grant"))),
        ];
        instance("place", place, generics, &ports)
    }

    fn transition(&mut self, net: &Net, transition: usize, conditions: &[String]) -> Concurrent {
        let arcs: Vec<_> =
            net.into_transitions.iter().filter(|it| it.transition == transition).collect();
        let mut generics = vec![whole("places", number(arcs.len() as i64))];
        if self.choices.coin() {
            let earliest = self.choices.range(0..=3);
            generics.push(whole("earliest", number(earliest)));
            generics.push(whole("latest", number(earliest + self.choices.range(0..=3))));
        }
        let condition = self.choices.chance(2, 3).then(|| self.choices.pick(conditions));
        let ports = [
            condition.into_iter().map(|name| whole("condition", word(name))).collect(),
            each("offers", &arcs, |arc| word(&arc.signal("offer"))),
            each("grants", &arcs, |arc| word(&arc.signal("grant"))),
            vec![whole("fired", arcs[0].fired())],
        ];
        instance("transition", transition, generics, &ports)
    }
}

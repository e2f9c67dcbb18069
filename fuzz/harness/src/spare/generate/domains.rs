//! Declares the domains of a case, and knows which of them are lattices.

use lockstep_syntax::spare::tree::{
    DomainDeclaration, DomainDefinition, ItemKind, Name, Primitive,
};

use super::Generator;
use crate::spare::construct::{item, name};

/// An index into the generator's domains.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ty(pub usize);

impl Ty {
    pub const BOOLEAN: Ty = Ty(0);
    pub const INTEGER: Ty = Ty(1);
    pub const LABEL: Ty = Ty(2);
    /// Any node. It serves only as the first parameter of an auxiliary function.
    pub const NODE: Ty = Ty(3);

    pub fn is_bare(self) -> bool {
        self.0 <= Ty::NODE.0
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Shape {
    Primitive(Primitive),
    /// The number of values, and the ordering.
    Enumeration(usize, Vec<[usize; 2]>),
    Lifted(Ty),
    Topped(Ty),
    Product(Vec<Ty>),
    Union(Vec<Ty>),
    Powerset(Ty),
    List(Ty),
    Store(Ty, Ty),
    Function(Vec<Ty>, Ty),
}

pub struct Domain {
    pub name: String,
    pub shape: Shape,
    pub traits: Traits,
    depth: usize,
}

/// A function has a bottom, a top or all its joins only if applying them cannot fail either.
#[derive(Clone, Copy, Default)]
pub struct Traits {
    pub bottom: bool,
    pub top: bool,
    /// Any two values have a join.
    pub joins: bool,
    /// Two values with an upper bound have a least one.
    unambiguous: bool,
    /// There are finitely many values.
    pub finite: bool,
    /// Every ascending chain ends.
    pub converges: bool,
    pub comparable: bool,
}

pub fn string(value: usize) -> String {
    format!("s{value}")
}

/// The traits of an enumeration, from the closure of its ordering.
fn ordered(count: usize, pairs: &[[usize; 2]]) -> Traits {
    let mut below: Vec<Vec<bool>> = (0..count)
        .map(|a| (0..count).map(|b| a == b || pairs.contains(&[a, b])).collect())
        .collect();
    let all = || 0..count;
    for (via, a, b) in
        all().flat_map(|via| all().flat_map(move |a| all().map(move |b| (via, a, b))))
    {
        below[a][b] |= below[a][via] && below[via][b];
    }
    let has_least = |values: &[usize]| values.iter().any(|&a| values.iter().all(|&b| below[a][b]));
    let above =
        |these: &[usize]| all().filter(|&c| these.iter().all(|&a| below[a][c])).collect::<Vec<_>>();
    let bounds: Vec<Vec<usize>> =
        all().flat_map(|a| all().map(move |b| [a, b])).map(|pair| above(&pair)).collect();
    let every: Vec<usize> = all().collect();
    Traits {
        bottom: has_least(&every),
        top: !above(&every).is_empty(),
        joins: bounds.iter().all(|bounds| has_least(bounds)),
        unambiguous: bounds.iter().all(|bounds| bounds.is_empty() || has_least(bounds)),
        finite: true,
        converges: true,
        comparable: true,
    }
}

impl Generator<'_, '_> {
    pub(super) fn shape(&self, ty: Ty) -> Shape {
        self.domains[ty.0].shape.clone()
    }

    pub(super) fn traits(&self, ty: Ty) -> Traits {
        self.domains[ty.0].traits
    }

    /// The domains of values that pass a test.
    pub(super) fn domains_where(&self, test: impl Fn(&Domain) -> bool) -> Vec<Ty> {
        (0..self.domains.len())
            .map(Ty)
            .filter(|&ty| ty != Ty::NODE && test(&self.domains[ty.0]))
            .collect()
    }

    /// One such domain, more often a late one. It is Boolean if there is none.
    pub(super) fn domain_where(&mut self, test: impl Fn(&Domain) -> bool) -> Ty {
        let fitting = self.domains_where(test);
        if fitting.is_empty() {
            return Ty::BOOLEAN;
        }
        fitting[self.choices.below(fitting.len()).max(self.choices.below(fitting.len()))]
    }

    pub(super) fn declare_domains(&mut self, size: usize) {
        for primitive in
            [Primitive::Boolean, Primitive::Integer, Primitive::Label, Primitive::Syntactic]
        {
            self.enter(primitive.text().to_owned(), Shape::Primitive(primitive));
        }
        let most = (2 + size / 12).min(14);
        for _ in 0..self.choices.range(most / 2..=most) {
            let shape = self.new_shape();
            let function = if let Shape::Function(parameters, _) = &shape {
                Some(parameters[0])
            } else {
                None
            };
            if function.is_some() && self.choices.chance(1, 3) {
                self.declare(shape.clone());
            }
            self.declare(shape);
            // This is what a composition needs on its right.
            if let Some(parameter) = function.filter(|_| self.choices.coin()) {
                self.declare(Shape::Function(vec![parameter], parameter));
            }
        }
    }

    fn part(&mut self) -> Ty {
        self.domain_where(|domain| domain.depth < 4)
    }

    fn comparable_part(&mut self) -> Ty {
        let index = self.choices.coin();
        self.domain_where(|domain| {
            domain.traits.comparable && domain.depth < if index { 1 } else { 3 }
        })
    }

    /// Mostly a domain with a bottom and joins, as a store's values and a function's results have.
    fn lattice_part(&mut self) -> Ty {
        let any = self.choices.chance(1, 5);
        self.domain_where(|domain| {
            domain.depth < 4 && (any || (domain.traits.bottom && domain.traits.joins))
        })
    }

    fn new_shape(&mut self) -> Shape {
        type Make = fn(&mut Generator) -> Shape;
        let when = |feature: bool, weight: u32| if feature { weight } else { 0 };
        let on = self.features;
        let make = self.choices.weighted::<Make>(&[
            (5, |g| Shape::Powerset(g.comparable_part())),
            (2, |g| Shape::Powerset(g.tower())),
            (4, |g| g.enumeration()),
            (2, |g| {
                Shape::Primitive(*g.choices.pick(&[
                    Primitive::Integer,
                    Primitive::Boolean,
                    Primitive::Label,
                ]))
            }),
            (4, |g| Shape::Lifted(g.part())),
            (4, |g| Shape::Topped(g.part())),
            (3, |g| Shape::Lifted(g.declare(Shape::Topped(Ty::INTEGER)))),
            (4, |g| {
                Shape::Product(
                    (0..g.choices.weighted(&[(5, 2), (5, 3), (1, 5), (1, 7)]))
                        .map(|_| if g.choices.coin() { g.part() } else { g.lattice_part() })
                        .collect(),
                )
            }),
            (when(on.lists, 4), |g| {
                Shape::List(if g.choices.coin() { g.part() } else { g.lattice_part() })
            }),
            (when(on.stores, 5), |g| Shape::Store(g.comparable_part(), g.lattice_part())),
            (when(on.unions, 5), |g| g.union()),
            // A transformer of states, as most analyses have.
            (when(on.functions, 2), |g| {
                let state = g.lattice_part();
                Shape::Function(vec![state], state)
            }),
            (when(on.functions, 4), |g| {
                Shape::Function(
                    (0..g.choices.range(1..=2)).map(|_| g.part()).collect(),
                    g.lattice_part(),
                )
            }),
        ]);
        make(self)
    }

    /// A comparable domain that is lifted or topped several times over.
    fn tower(&mut self) -> Ty {
        let base = self.comparable_part();
        (0..self.choices.range(2..=3u8)).fold(base, |base, _| {
            let shape = if self.choices.coin() { Shape::Topped(base) } else { Shape::Lifted(base) };
            self.declare(shape)
        })
    }

    fn union(&mut self) -> Shape {
        let mut components = vec![*self.choices.pick(&[Ty::INTEGER, Ty::BOOLEAN])];
        let element = self.comparable_part();
        let lists = self.features.lists.then_some(Shape::List(element));
        for shape in lists.into_iter().chain([Shape::Powerset(element)]) {
            if self.choices.coin() {
                components.push(self.declare(shape));
            }
        }
        // Operators look through tags at any depth, and a union is seldom picked as a part by chance.
        if self.choices.chance(1, 3) {
            let inner = self.union();
            components.push(self.declare(inner));
        }
        while components.len() < 2 || (components.len() < 5 && self.choices.coin()) {
            let others = self.domains_where(|domain| domain.depth < 4);
            let Some(next) =
                self.pick_from(others.into_iter().filter(|ty| !components.contains(ty)).collect())
            else {
                break;
            };
            components.push(next);
        }
        self.choices.shuffle(&mut components);
        Shape::Union(components)
    }

    /// Flat, a chain, a lattice of incomparable values, or any relation at all.
    fn enumeration(&mut self) -> Shape {
        let count = self.choices.range(2..=6usize);
        let mut pairs: Vec<[usize; 2]> = match self.choices.below(5) {
            0 => Vec::new(),
            1 => (1..count).map(|value| [value - 1, value]).collect(),
            2 => (1..count - 1).flat_map(|value| [[0, value], [value, count - 1]]).collect(),
            3 => (0..count)
                .flat_map(|b| (0..b).map(move |a| [a, b]))
                .filter(|_| self.choices.coin())
                .collect(),
            _ => {
                (0..count).map(|_| [self.choices.below(count), self.choices.below(count)]).collect()
            }
        };
        if self.choices.is_portable() {
            // The meaning of a cycle in an ordering is left open.
            pairs.iter_mut().for_each(|pair| pair.sort());
        }
        let mut renamed: Vec<usize> = (0..count).collect();
        self.choices.shuffle(&mut renamed);
        pairs.iter_mut().for_each(|pair| *pair = pair.map(|value| renamed[value]));
        Shape::Enumeration(count, pairs)
    }

    pub(super) fn declare(&mut self, shape: Shape) -> Ty {
        let one = |ty: &Ty| name(self.name_of(*ty));
        let each = |tys: &[Ty]| tys.iter().map(one).collect::<Vec<Name>>();
        let mut ordering = Vec::new();
        let (stem, definition) = match &shape {
            Shape::Primitive(primitive) => ("Named", DomainDefinition::Primitive(*primitive)),
            Shape::Enumeration(count, pairs) => {
                ordering.extend(pairs.iter().map(|&[a, b]| (name(&string(a)), name(&string(b)))));
                (
                    "Enum",
                    DomainDefinition::Enumeration(
                        (0..*count).map(|value| name(&string(value))).collect(),
                    ),
                )
            }
            Shape::Lifted(base) => ("Low", DomainDefinition::Lifted(one(base))),
            Shape::Topped(base) => ("High", DomainDefinition::Topped(one(base))),
            Shape::Product(components) => ("Tuple", DomainDefinition::Product(each(components))),
            Shape::Union(components) => ("Union", DomainDefinition::Union(each(components))),
            Shape::Powerset(element) => ("Set", DomainDefinition::Powerset(one(element))),
            Shape::List(item) => ("List", DomainDefinition::List(one(item))),
            Shape::Store(key, value) => {
                ("Store", DomainDefinition::Store { key: one(key), value: one(value) })
            }
            Shape::Function(parameters, result) => (
                "Fun",
                DomainDefinition::Function { parameters: each(parameters), result: one(result) },
            ),
        };
        let text = self.fresh(stem);
        self.items.push(item(ItemKind::Domain(DomainDeclaration {
            names: vec![name(&text)],
            definition,
            ordering,
        })));
        self.enter(text, shape)
    }

    fn enter(&mut self, name: String, shape: Shape) -> Ty {
        let parts: Vec<Ty> = match &shape {
            Shape::Primitive(_) | Shape::Enumeration(..) => vec![],
            Shape::Lifted(a)
            | Shape::Topped(a)
            | Shape::Powerset(a)
            | Shape::List(a)
            | Shape::Function(_, a) => vec![*a],
            Shape::Product(parts) | Shape::Union(parts) => parts.clone(),
            Shape::Store(key, value) => vec![*key, *value],
        };
        let depth = parts.iter().map(|part| 1 + self.domains[part.0].depth).max().unwrap_or(0);
        let traits = self.traits_of(&shape, &parts);
        self.domains.push(Domain { name, shape, traits, depth });
        Ty(self.domains.len() - 1)
    }

    fn traits_of(&self, shape: &Shape, parts: &[Ty]) -> Traits {
        let all = |has: fn(Traits) -> bool| parts.iter().all(|&part| has(self.traits(part)));
        let shared = Traits {
            bottom: all(|t| t.bottom),
            top: all(|t| t.top),
            joins: all(|t| t.joins),
            unambiguous: all(|t| t.unambiguous),
            finite: all(|t| t.finite),
            converges: all(|t| t.converges),
            comparable: all(|t| t.comparable),
        };
        let unordered = Traits { bottom: false, top: false, joins: false, ..shared };
        match shape {
            Shape::Primitive(primitive) => {
                Traits { finite: *primitive != Primitive::Integer, ..unordered }
            }
            Shape::Enumeration(count, pairs) => ordered(*count, pairs),
            Shape::Lifted(_) => Traits { bottom: true, ..shared },
            Shape::Topped(_) => Traits { top: true, joins: shared.unambiguous, ..shared },
            Shape::Product(_) => shared,
            Shape::Union(_) => unordered,
            Shape::List(_) => Traits { finite: false, ..unordered },
            Shape::Powerset(_) => Traits {
                bottom: true,
                joins: true,
                unambiguous: true,
                converges: shared.finite,
                ..unordered
            },
            Shape::Store(key, value) => {
                let Traits { joins, unambiguous, converges, .. } = self.traits(*value);
                Traits {
                    bottom: true,
                    joins,
                    unambiguous,
                    converges: converges && self.traits(*key).finite,
                    ..unordered
                }
            }
            // Two functions always join, and only applying the union can fail.
            Shape::Function(..) => Traits {
                unambiguous: shared.joins,
                finite: false,
                converges: false,
                comparable: false,
                ..shared
            },
        }
    }
}

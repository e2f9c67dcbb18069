//! Chooses shapes, and makes the enumerations and sorts that they need (§6, §9.1).

use lockstep_syntax::Span;
use lockstep_syntax::hll::tree::{Items, TypeDefinition, TypeDefinitionKind};
use rug::Integer;

use super::Generator;
use super::features::Feature;
use super::names::{Entity, Scope};
use super::shape::Shape;
use crate::hll::construct::id;

/// An enumeration or a sort.
#[derive(Clone, Debug)]
pub struct Labelled {
    pub name: Entity,
    /// With those of its subsorts, each once.
    pub values: Vec<Entity>,
    /// The sorts below this one, and itself.
    pub below: Vec<usize>,
}

/// A domain with more values than this is not written out or iterated over.
pub const FEW: usize = 9;

impl Generator<'_, '_> {
    pub fn labelled(&self, shape: &Shape) -> &Labelled {
        match shape {
            Shape::Enum(index) => &self.enums[*index],
            Shape::Sort(index) => &self.sorts[*index],
            _ => unreachable!("{shape:?} has no labels"),
        }
    }

    /// The number of values of a scalar shape, or `usize::MAX` if that is more.
    pub fn cardinal(&self, shape: &Shape) -> usize {
        match shape {
            Shape::Bool => 2,
            Shape::Int(_) => usize::MAX,
            Shape::Range(low, high) if low > high => 0,
            Shape::Range(low, high) => (high.clone() - low + 1u8).to_usize().unwrap_or(usize::MAX),
            _ => self.labelled(shape).values.len(),
        }
    }

    pub fn entries(&self, domains: &[Shape]) -> usize {
        domains.iter().fold(1, |count, domain| self.cardinal(domain).saturating_mul(count))
    }

    pub fn scalars(&self, shape: &Shape) -> usize {
        let parts = shape.parts().iter().map(|part| self.scalars(part));
        let each = parts.reduce(usize::saturating_add).unwrap_or(1);
        self.entries(shape.domains()).saturating_mul(each)
    }

    /// Whether every component can be looked at, as a comparison does.
    pub fn is_small(&self, shape: &Shape) -> bool {
        self.scalars(shape) <= 16 && shape.all_domains(&|domain| self.cardinal(domain) <= FEW)
    }

    /// Whether it can be an output and, once it is sized, an input (Definition 5).
    pub fn is_listable(&self, shape: &Shape) -> bool {
        self.is_small(shape) && shape.all_domains(&|domain| !matches!(domain, Shape::Sort(_)))
    }

    /// Whether what has the shape `found` can stand where `wanted` is.
    pub fn fits(&self, found: &Shape, wanted: &Shape) -> bool {
        match (found, wanted) {
            (Shape::Int(_) | Shape::Range(..), Shape::Int(bits)) => found.bits() <= Some(*bits),
            (Shape::Range(low, high), Shape::Range(least, most)) => least <= low && high <= most,
            (Shape::Sort(found), Shape::Sort(wanted)) => self.sorts[*wanted].below.contains(found),
            _ if found.is_scalar() => found == wanted,
            _ => {
                std::mem::discriminant(found) == std::mem::discriminant(wanted)
                    && found.domains() == wanted.domains()
                    && found.parts().len() == wanted.parts().len()
                    && found.parts().iter().zip(wanted.parts()).all(|(a, b)| self.fits(a, b))
            }
        }
    }

    pub fn plain_int(&mut self) -> Shape {
        let wide = self.features.weigh(Feature::WideIntegers, 1);
        let widths = [(4, 8), (4, 16), (2, 32), (2 * wide, 65), (wide, 129), (wide, 200)];
        Shape::Int(self.choices.weighted(&widths))
    }

    /// A range whose magnitudes have at most this many bits.
    pub fn range_within(&mut self, bits: u32) -> Shape {
        const WIDTHS: [u32; 14] = [2, 3, 4, 8, 16, 31, 32, 33, 63, 64, 65, 127, 128, 129];
        let fitting = WIDTHS.partition_point(|&width| width <= bits).max(1);
        let width =
            WIDTHS[fitting - 1 - self.choices.below(fitting).min(self.choices.below(fitting))];
        let most = (Integer::from(1) << width) - 1u8;
        match self.choices.below(4) {
            0 => Shape::word(false, width),
            1 => Shape::word(true, width),
            kind => {
                let mut end = || self.choices.integer(&-most.clone(), &most);
                let (first, second) = (end(), end());
                // A few values around an edge, or all those between two.
                let is_narrow = kind == 2 || first == second;
                let second = if is_narrow { (first.clone() - 5u8).max(-most) } else { second };
                Shape::Range(first.clone().min(second.clone()), first.max(second))
            }
        }
    }

    /// The shape with a range in place of each plain `int`.
    pub fn sized(&mut self, shape: &Shape) -> Shape {
        match shape {
            Shape::Int(bits) => self.range_within(*bits),
            _ => shape.with_parts(shape.parts().iter().map(|part| self.sized(part)).collect()),
        }
    }

    pub fn scalar_shape(&mut self) -> Shape {
        let features = self.features;
        let choose: fn(&mut Self) -> Shape = self.choices.weighted(&[
            (6, (|_| Shape::Bool) as fn(&mut Self) -> Shape),
            (features.weigh(Feature::Integers, 7), Self::plain_int),
            (features.weigh(Feature::Integers, 2), |this| {
                let plain = this.plain_int();
                this.sized(&plain)
            }),
            (features.weigh(Feature::Enums, 1), Self::enumeration),
            (features.weigh(Feature::Sorts, 2), Self::sort),
        ]);
        choose(self)
    }

    /// A scalar shape with few values.
    pub fn small_domain(&mut self) -> Shape {
        match self.scalar_shape() {
            Shape::Int(_) => {
                let low = self.choices.range(0..=4) - 2;
                Shape::range(low, low + self.choices.range(1..=3))
            }
            Shape::Range(low, _) => Shape::Range(low.clone(), low + self.choices.range(0..=2u8)),
            shape => shape,
        }
    }

    fn wide_domain(&mut self) -> Shape {
        let plain = self.plain_int();
        // 256 entries are the most that are unfolded one by one.
        let shapes =
            [plain.clone(), self.sized(&plain), Shape::range(0, 256), Shape::word(true, 8)];
        shapes[self.choices.weighted(&[(24, 0), (12, 1), (3, 2), (1, 3)])].clone()
    }

    pub fn any_shape(&mut self) -> Shape {
        let mut shape = self.scalar_shape();
        while self.choices.chance(1, 4) {
            match self.composite_around(&shape).filter(|larger| self.is_small(larger)) {
                Some(larger) => shape = larger,
                None => break,
            }
        }
        shape
    }

    /// A composite that has a component of this shape, unless the case has no composites.
    pub fn composite_around(&mut self, part: &Shape) -> Option<Shape> {
        let kinds = [(Feature::Arrays, 5), (Feature::Records, 3), (Feature::Functions, 4)];
        let kinds = kinds.map(|(kind, weight)| (self.features.weigh(kind, weight), kind));
        if kinds.iter().all(|(weight, _)| *weight == 0) || self.scalars(part) > 6 {
            return None;
        }
        let (count, element) = (1 + usize::from(self.choices.chance(1, 5)), Box::new(part.clone()));
        Some(match self.choices.weighted(&kinds) {
            Feature::Arrays => {
                let longest = if count == 1 { 4 } else { 2 };
                let dimension = |_| Shape::range(0, self.choices.range(0..=longest));
                Shape::Array((0..count).map(dimension).collect(), element)
            }
            Feature::Functions => {
                let domain = |_| match self.features.has(Feature::WideFunctions)
                    && self.choices.chance(1, 3)
                {
                    true => self.wide_domain(),
                    false => self.small_domain(),
                };
                Shape::Function((0..count).map(domain).collect(), element)
            }
            _ => {
                let mut fields: Vec<_> =
                    (0..self.choices.below(3)).map(|_| self.scalar_shape()).collect();
                fields.insert(self.choices.below(fields.len() + 1), *element);
                if self.choices.coin() { Shape::Struct(fields) } else { Shape::Tuple(fields) }
            }
        })
    }

    pub fn define_type(&mut self, scope: Scope, kind: TypeDefinitionKind) {
        self.names.add(scope, Items::Types(vec![TypeDefinition { kind, span: Span::default() }]));
    }

    pub fn enumeration(&mut self) -> Shape {
        if self.enums.is_empty() || self.choices.chance(1, 8) {
            let scope = self.scope_near(0);
            let name = self.declare("E", scope);
            let count = self.choices.range(1..=4);
            let values: Vec<_> = (0..count).map(|_| self.declare("e", scope)).collect();
            let ids = values.iter().map(|value| id(&value.text)).collect();
            self.define_type(scope, TypeDefinitionKind::Enum { values: ids, name: id(&name.text) });
            self.enums.push(Labelled { name, values, below: Vec::new() });
        }
        Shape::Enum(self.choices.below(self.enums.len()))
    }

    pub fn sort(&mut self) -> Shape {
        if self.sorts.is_empty() {
            (0..self.choices.range(2..=4)).for_each(|_| self.add_sort());
        }
        let count = self.sorts.len();
        Shape::Sort(self.choices.below(count).max(self.choices.below(count)))
    }

    /// A sort above some of the earlier ones, so that two may share a subsort.
    fn add_sort(&mut self) {
        let scope = self.scope_near(0);
        let name = self.declare("S", scope);
        let mut sort = Labelled { name, values: Vec::new(), below: vec![self.sorts.len()] };
        let name = id(&sort.name.text);
        let mut subsorts = Vec::new();
        for subsort in self.sorts.clone() {
            if self.choices.chance(3, 5) {
                subsorts.push(self.path_to(&subsort.name, scope));
                sort.below.extend(subsort.below);
                let new: Vec<_> =
                    subsort.values.into_iter().filter(|v| !sort.values.contains(v)).collect();
                sort.values.extend(new);
            }
        }
        if self.choices.chance(1, 8) {
            let empty = self.declare("S", scope);
            self.define_type(scope, TypeDefinitionKind::Sort(id(&empty.text)));
            subsorts.push(self.path_to(&empty, scope));
        }
        let own = self.choices.range(usize::from(sort.values.is_empty())..=2);
        let own: Vec<_> = (0..own).map(|_| self.declare("s", scope)).collect();
        let together = self.choices.range(1..=4);
        for values in own.chunks(together) {
            let values = values.iter().map(|value| id(&value.text)).collect();
            self.define_type(scope, TypeDefinitionKind::SortValues { values, name: name.clone() });
        }
        for subsorts in subsorts.chunks(together).map(<[_]>::to_vec) {
            self.define_type(scope, TypeDefinitionKind::Subsorts { subsorts, name: name.clone() });
        }
        sort.values.extend(own);
        self.sorts.push(sort);
    }
}

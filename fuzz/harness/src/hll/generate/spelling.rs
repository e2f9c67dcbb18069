//! The many ways to write a given constant or type (§3.2, §7.2.4).

use lockstep_syntax::Span;
use lockstep_syntax::hll::operator::{Binary, Signedness, Unary};
use lockstep_syntax::hll::tree::{
    Constant, Expr, ExprKind, Items, Name, Suffix, Type, TypeDefinitionKind, TypeKind,
};
use rug::Integer;

use super::Generator;
use super::features::Feature;
use super::names::{Entity, Scope};
use super::shape::{Shape, field_name};
use crate::hll::construct::{self, binary, boolean, conditional, expr, id, integer, ty, unary};

pub fn signedness(signed: bool) -> Signedness {
    if signed { Signedness::Signed } else { Signedness::Unsigned }
}

impl Generator<'_, '_> {
    fn elaborates(&mut self) -> bool {
        self.features.has(Feature::Constants) && self.choices.chance(1, 10)
    }

    fn define_constant(&mut self, kind: TypeKind, value: Expr, scope: Scope) -> Entity {
        let entity = self.declare("K", scope);
        let constant =
            Constant { ty: ty(kind), name: id(&entity.text), value, span: Span::default() };
        self.names.add(scope, Items::Constants(vec![constant]));
        entity
    }

    pub fn reference(&mut self, entity: &Entity, from: Scope) -> Expr {
        expr(ExprKind::Path(self.path_to(entity, from)))
    }

    /// A constant expression (flag 2) with this value.
    pub fn int_constant(&mut self, n: impl Into<Integer>, scope: Scope) -> Expr {
        let n = n.into();
        if !self.elaborates() {
            return integer(n);
        }
        let k = self.choices.range(1..=5u8);
        match self.choices.below(8) {
            0 => binary(self.int_constant(n - k, scope), Binary::Add, integer(k)),
            1 => binary(self.int_constant(n * k, scope), Binary::Divide, integer(k)),
            2 => binary(self.int_constant(n << 1, scope), Binary::ShiftRight, integer(1)),
            3 => unary(Unary::BitNot, self.int_constant(!n, scope)),
            4 => conditional(self.bool_constant(true, scope), integer(n), integer(k)),
            _ => {
                let home = self.scope_near(scope);
                let value = self.int_constant(n, home);
                let constant = self.define_constant(TypeKind::Int, value, home);
                self.reference(&constant, scope)
            }
        }
    }

    pub fn bool_constant(&mut self, truth: bool, scope: Scope) -> Expr {
        if !self.elaborates() {
            return boolean(truth);
        }
        let value = binary(integer(1), Binary::Less, self.int_constant(1 + u8::from(truth), scope));
        let constant = self.define_constant(TypeKind::Bool, value, scope);
        self.reference(&constant, scope)
    }

    /// The least and the greatest value of an integer shape.
    pub fn bounds(shape: &Shape) -> (Integer, Integer) {
        match shape {
            Shape::Range(low, high) => (low.clone(), high.clone()),
            _ => {
                let most = (Integer::from(1) << shape.bits().expect("it is an integer")) - 1u8;
                (-most.clone(), most)
            }
        }
    }

    /// A constant expression for some value of a scalar shape.
    pub fn constant(&mut self, shape: &Shape, scope: Scope) -> Expr {
        match shape {
            Shape::Bool => {
                let truth = self.choices.coin();
                self.bool_constant(truth, scope)
            }
            Shape::Int(bits) if *bits > 3 && !self.choices.chance(1, 3) => {
                self.constant(&Shape::range(-3, 9), scope)
            }
            Shape::Int(_) | Shape::Range(..) => {
                let (low, high) = Self::bounds(shape);
                let n = self.choices.integer(&low, &high);
                self.int_constant(n, scope)
            }
            _ => {
                let rank = self.choices.below(self.cardinal(shape));
                self.reference(&self.labelled(shape).values[rank].clone(), scope)
            }
        }
    }

    pub fn word_type(&mut self, signed: bool, bits: u32, scope: Scope) -> Type {
        let mut width = integer(bits);
        if self.elaborates() {
            let constant = self.define_constant(TypeKind::Int, width, scope);
            width = expr(ExprKind::Path(self.simple_path_to(&constant, scope)));
        }
        ty(TypeKind::Word(signedness(signed), Box::new(width)))
    }

    pub fn spell(&mut self, shape: &Shape, scope: Scope) -> Type {
        if self.features.has(Feature::NamedTypes) && self.choices.chance(1, 8) {
            let alias = self.alias(shape, scope);
            return ty(TypeKind::Named(self.path_to(&alias, scope)));
        }
        ty(match shape {
            Shape::Bool => TypeKind::Bool,
            Shape::Int(_) => TypeKind::Int,
            Shape::Range(low, high) => match shape.as_word() {
                Some((signed, bits)) if !self.choices.chance(1, 8) => {
                    return self.word_type(signed, bits, scope);
                }
                _ => {
                    let [low, high] =
                        [low, high].map(|end| Box::new(self.int_constant(end, scope)));
                    TypeKind::Range(low, high)
                }
            },
            Shape::Enum(_) | Shape::Sort(_) => {
                TypeKind::Named(self.path_to(&self.labelled(shape).name.clone(), scope))
            }
            Shape::Tuple(fields) => TypeKind::Tuple(self.spell_each(fields, scope)),
            Shape::Struct(fields) => {
                let labels = (0..).map(|position| id(&field_name(position)));
                TypeKind::Struct(labels.zip(self.spell_each(fields, scope)).collect())
            }
            Shape::Array(_, element) | Shape::Function(_, element) => {
                let element = Box::new(self.spell(element, scope));
                match self.suffix(shape, scope) {
                    Suffix::Dimensions(lengths) => TypeKind::Array(element, lengths),
                    Suffix::Parameters(types) => TypeKind::Function(types, element),
                }
            }
        })
    }

    fn spell_each(&mut self, shapes: &[Shape], scope: Scope) -> Vec<Type> {
        shapes.iter().map(|shape| self.spell(shape, scope)).collect()
    }

    /// The domains of a mapping, as they follow a name or `lambda`.
    pub fn suffix(&mut self, mapping: &Shape, scope: Scope) -> Suffix {
        match mapping {
            Shape::Array(domains, _) => {
                let length = |domain| self.int_constant(self.cardinal(domain), scope);
                Suffix::Dimensions(domains.iter().map(length).collect())
            }
            _ => Suffix::Parameters(self.spell_each(mapping.domains(), scope)),
        }
    }

    /// A type and a name that together declare the shape, as `bool` and `a[3]` do.
    pub fn declarator(&mut self, mut shape: &Shape, entity: &Entity) -> (Type, Name) {
        let mut name = construct::name(&entity.text);
        while shape.is_mapping() && !self.choices.chance(1, 4) {
            name.suffixes.push(self.suffix(shape, entity.scope));
            shape = &shape.parts()[0];
        }
        (self.spell(shape, entity.scope), name)
    }

    fn alias(&mut self, shape: &Shape, scope: Scope) -> Entity {
        if let Some((_, alias)) = self.aliases.iter().find(|(named, _)| named == shape) {
            return alias.clone();
        }
        let home = self.scope_near(scope);
        let alias = self.declare("T", home);
        let (base, name) = self.declarator(shape, &alias);
        self.define_type(home, TypeDefinitionKind::Named(base, vec![name]));
        self.aliases.push((shape.clone(), alias.clone()));
        alias
    }
}

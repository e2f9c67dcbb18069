//! New streams: inputs, and every form of definition (Definition 20).

use lockstep_syntax::hll::tree::{
    Declaration, DefinitionKind, Expr, Formals, Items, Lhs, TypeKind,
};

use super::Generator;
use super::features::Feature;
use super::names::{Entity, Scope};
use super::rows::Column;
use super::shape::Shape;
use super::site::{Origin, Site, Source, Tie};

use crate::hll::construct::{declaration, definition, id, name, ty};

/// The formal parameters of a definition or a lambda, and what is left to generate under them.
pub struct Pointwise {
    pub formals: Vec<Formals>,
    pub shape: Shape,
    pub site: Site,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    Combinatorial,
    Recursive,
    Memory,
    InitialAndNext,
    NextOnly,
}

impl Generator<'_, '_> {
    pub fn define(&mut self, scope: Scope, kind: DefinitionKind) {
        self.names.add(scope, Items::Definitions(vec![definition(kind)]));
    }

    fn declaration(&mut self, shape: &Shape, entity: &Entity) -> Declaration {
        let (base, name) = self.declarator(shape, entity);
        let implied = base.kind == TypeKind::Bool && self.choices.chance(1, 3);
        declaration((!implied).then_some(base), name)
    }

    pub fn declare_stream(&mut self, shape: &Shape, entity: &Entity) {
        let declaration = self.declaration(shape, entity);
        self.names.add(entity.scope, Items::Declarations(vec![declaration]));
    }

    /// A new input whose values fit the shape, which must be listable.
    pub fn input(&mut self, wanted: &Shape, site: &Site) -> Source {
        let mut shape = self.sized(wanted);
        let entity = if shape == Shape::Bool && self.choices.chance(1, 5) {
            // The use that follows declares it (§5.2, rule 5).
            Entity { scope: site.scope, text: self.names.fresh("free") }
        } else {
            let scope = self.scope_near(site.scope);
            let entity = self.declare("in", scope);
            let by_default = self.default_int_bits.map(|bits| Shape::word(true, bits));
            let item = match by_default.filter(|word| self.fits(word, wanted)) {
                Some(word) => {
                    shape = word;
                    declaration(Some(ty(TypeKind::Int)), name(&entity.text))
                }
                None => self.declaration(&shape, &entity),
            };
            let section =
                if self.choices.chance(1, 8) { Items::Declarations } else { Items::Inputs };
            self.names.add(scope, section(vec![item]));
            entity
        };
        let name = self.names.qualified(&entity);
        self.columns.push(Column { name, shape: shape.clone(), initial: false });
        self.streams.push(Source { origin: Origin::Input(entity), shape, tie: None });
        self.streams[self.streams.len() - 1].clone()
    }

    /// Runs `generate`, and tells how what it made is tied to unfinished streams.
    pub fn tied<T>(
        &mut self,
        time: i32,
        generate: impl FnOnce(&mut Self) -> T,
    ) -> (T, Option<Tie>) {
        let first_new = self.streams.len();
        let outer = std::mem::replace(&mut self.oldest_tie, usize::MAX);
        let made = generate(self);
        let tie = Some(Tie { latest: time, stream: self.oldest_tie })
            .filter(|tie| tie.stream < first_new);
        if tie.is_none() {
            self.streams[first_new..].iter_mut().for_each(|stream| stream.tie = None);
        }
        self.oldest_tie = tie.map_or(outer, |tie| outer.min(tie.stream));
        (made, tie)
    }

    /// A new stream whose values fit the shape, with a definition of about `size` nodes.
    pub fn stream(&mut self, wanted: &Shape, size: usize, user: &Site) -> Source {
        let form = self.form(wanted, size);
        let is_memory = !matches!(form, Form::Combinatorial | Form::Recursive);
        let shape = if is_memory { self.sized(wanted) } else { wanted.clone() };
        let site = Site::new(self.scope_near(user.scope), user.time);
        let entity = self.declare(if is_memory { "m" } else { "v" }, site.scope);
        let index = self.streams.len();
        // Feedback at ever new arguments would have no finite unfolding (§10.3).
        let latest = if self.is_small(&shape) { site.time - 1 } else { i32::MIN };
        let ((), tie) = self.tied(site.time, |this| {
            let tie = Some(Tie { latest, stream: index });
            this.streams.push(Source {
                origin: Origin::Stream(entity.clone()),
                shape: shape.clone(),
                tie,
            });
            match form {
                Form::Combinatorial => this.combinatorial(&entity, &shape, size, &site),
                Form::Recursive => this.recursive(&entity, &shape, index, size, &site),
                _ => this.memory(form, &entity, &shape, size, &site),
            }
        });
        self.streams[index].tie = tie;
        self.streams[index].clone()
    }

    fn form(&mut self, shape: &Shape, size: usize) -> Form {
        let memory = self.features.weigh(Feature::Memories, 1);
        let counts = shape.domains().first().is_some_and(|first| first.bits().is_some());
        let can_recurse = counts && size > 3 && !shape.has_empty_domain();
        self.choices.weighted(&[
            (8, Form::Combinatorial),
            (self.features.weigh(Feature::Recursion, 5) * u32::from(can_recurse), Form::Recursive),
            (3 * memory, Form::Memory),
            (memory, Form::InitialAndNext),
            (memory * u32::from(self.is_listable(shape)), Form::NextOnly),
        ])
    }

    /// Binds the indexes of up to `levels` nested mappings.
    pub fn pointwise(&mut self, shape: &Shape, levels: usize, site: &Site) -> Pointwise {
        let mut under = Pointwise { formals: Vec::new(), shape: shape.clone(), site: site.clone() };
        while under.shape.is_mapping() && under.formals.len() < levels {
            let mut ids = Vec::new();
            for domain in under.shape.domains() {
                let name = self.names.fresh("i");
                ids.push(id(&name));
                // Of a wide function, only the entries that are asked for are unfolded.
                let count = self.cardinal(domain);
                under.site = under.site.times(if count > 256 { 3 } else { count });
                if count > 0 {
                    under.site.bind(Source {
                        origin: Origin::Static(name),
                        shape: domain.clone(),
                        tie: None,
                    });
                }
            }
            under.formals.push(match under.shape {
                Shape::Array(..) => Formals::Iterators(ids),
                _ => Formals::Parameters(ids),
            });
            under.shape = under.shape.parts()[0].clone();
        }
        under
    }

    /// A left-hand side. A mapping that is not small is always defined entry by entry.
    fn left_side(&mut self, entity: &Entity, shape: &Shape, site: &Site) -> (Lhs, Pointwise) {
        let least = usize::from(!self.is_listable(shape));
        let levels = self.choices.range(least..=2);
        let mut under = self.pointwise(shape, levels, site);
        if !under.formals.is_empty() && self.choices.coin() {
            self.offer_own_past(entity, &mut under);
        }
        (Lhs { id: id(&entity.text), formals: under.formals.clone() }, under)
    }

    /// The right-hand side of a stream, which must not just ask for another stream like it.
    fn right_side(&mut self, under: &Pointwise, size: usize, shift: i32) -> Expr {
        let site = under.site.shifted(shift);
        if self.is_listable(&under.shape) {
            return self.assigned(&under.shape, size, &site);
        }
        self.built(&under.shape, size, &site)
    }

    fn declare_unless_inferred(&mut self, shape: &Shape, entity: &Entity) {
        let can_be_inferred = matches!(shape, Shape::Bool | Shape::Int(_) | Shape::Enum(_));
        if !(self.infers_types && can_be_inferred) || self.choices.coin() {
            self.declare_stream(shape, entity);
        }
    }

    fn combinatorial(&mut self, entity: &Entity, shape: &Shape, size: usize, site: &Site) {
        let (lhs, under) = self.left_side(entity, shape, site);
        let rhs = self.right_side(&under, size, 0);

        self.declare_unless_inferred(shape, entity);
        self.define(site.scope, DefinitionKind::Combinatorial(lhs, rhs));
    }

    fn memory(&mut self, form: Form, entity: &Entity, shape: &Shape, size: usize, site: &Site) {
        if form == Form::NextOnly && self.choices.coin() {
            let mut item = self.declaration(shape, entity);
            item.names[0].initial = true;
            self.names.add(site.scope, Items::Inputs(vec![item]));
        } else if *shape != Shape::Bool || self.choices.coin() {
            self.declare_stream(shape, entity);
        }
        let (lhs, under) = self.left_side(entity, shape, site);
        let next = self.right_side(&under, size - size / 5, -1);
        if form == Form::Memory {
            let initial = self.right_side(&under, size / 5, 0);
            return self.define(site.scope, DefinitionKind::Memory(lhs, initial, next));
        }
        self.define(site.scope, DefinitionKind::Next(lhs, next));
        if form == Form::InitialAndNext {
            let (lhs, under) = self.left_side(entity, shape, site);
            let initial = self.right_side(&under, size / 5, 0);
            return self.define(site.scope, DefinitionKind::Initial(lhs, initial));
        }
        let name = format!("I({})", self.names.qualified(entity));
        self.columns.push(Column { name, shape: shape.clone(), initial: true });
    }

    /// A new stream that is one of several in an unfolding definition (§8.3).
    pub fn unfolded(&mut self, wanted: &Shape, size: usize, user: &Site) -> Source {
        let site = Site::new(self.scope_near(user.scope), user.time);
        let mut parts = vec![wanted.clone(); self.choices.range(2..=4)];
        let position = self.choices.below(parts.len());
        let whole = match self.choices.below(4) {
            0 if parts.len() == 4 => {
                Shape::Array(vec![Shape::range(0, 1); 2], Box::new(wanted.clone()))
            }
            0 => Shape::array(parts.len(), wanted.clone()),
            1 => Shape::Function(vec![Shape::range(1, parts.len())], Box::new(wanted.clone())),
            kind => {
                parts[usize::from(position == 0)] = self.scalar_shape();
                if kind == 2 { Shape::Tuple(parts.clone()) } else { Shape::Struct(parts.clone()) }
            }
        };
        let (rhs, tie) = self.tied(site.time, |this| match whole.domains() {
            [_, _] => this.expression(&whole, size, &site),
            _ => this.assigned(&whole, size, &site),
        });
        let (mut ids, mut result) = (Vec::new(), 0);
        for (place, shape) in parts.into_iter().enumerate() {
            if place != position && self.choices.chance(1, 3) {
                ids.push(None);
                continue;
            }
            let entity = self.declare("u", site.scope);
            self.declare_unless_inferred(&shape, &entity);
            ids.push(Some(id(&entity.text)));
            if place == position {
                result = self.streams.len();
            }
            self.streams.push(Source { origin: Origin::Stream(entity), shape, tie });
        }
        self.define(site.scope, DefinitionKind::Unfolding(ids, rhs));
        self.streams[result].clone()
    }
}

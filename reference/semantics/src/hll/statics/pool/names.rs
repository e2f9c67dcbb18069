//! Enters the names of streams, values and types, each once in its namespace (§5.2, §8.6).

use lockstep_syntax::hll::checked::StreamId;
use lockstep_syntax::hll::tree::{Constant, Declaration, Id, TypeDefinition, TypeDefinitionKind};
use lockstep_syntax::hll::types::Label;
use lockstep_syntax::{Span, Stop};

use super::super::free;
use super::super::scope::{Entity, ScopeId, TypeId, is_simple};
use super::{Declared, Form, Gatherer, LabelEntry, NamedType, Origin, Source, Stream, TypeBody};
use crate::rules;

rules! { Static:
    pub UNIQUE_STREAM "hll/unique-stream" "Restriction 6" ["HLL-12"]:
        "x is declared at most once in its namespace,  no value of an enumeration or sort is defined"
        => "x names one stream or one value";
    UNIQUE_TYPE "hll/unique-type" "Restriction 7" ["HLL-12"]:
        "T has one definition in its namespace, or only sort contributions" => "T names one type";
    IMPLICIT_INPUT "hll/implicit-input" "§5.2, Definition 16" ["HLL-30"]:
        "x is used,  no namespace from here to the root declares, defines or uses x"
        => "x is an input of this namespace,  x : bool @ 0";
}

impl<'t> Gatherer<'t, '_> {
    /// A stream that no name refers to yet.
    pub(super) fn new_stream(&mut self, name: String, span: Span, origin: Origin) -> StreamId {
        self.pool.streams.push(Stream {
            name,
            span,
            origin,
            initial: None,
            next: None,
            used: false,
        });
        StreamId(self.pool.streams.len() as u32 - 1)
    }

    pub(super) fn declare(
        &mut self,
        scope: ScopeId,
        id: &'t Id,
        origin: Origin,
    ) -> Result<StreamId, Stop> {
        let stream = self.new_stream(self.pool.scopes.qualified(scope, id), id.span, origin);
        self.enter(scope, id, Entity::Stream(stream))?;
        Ok(stream)
    }

    fn enter(&mut self, scope: ScopeId, id: &'t Id, entity: Entity) -> Result<(), Stop> {
        let earlier = match self.pool.scopes.local(scope).entities.insert(&id.text, entity) {
            Some(Entity::Stream(_)) => "a stream",
            Some(Entity::Label(_)) => "a value of an enumeration or a sort",
            None => {
                self.recorder.apply(&UNIQUE_STREAM, id.span);
                return Ok(());
            }
        };
        Err(UNIQUE_STREAM
            .premise("at most once")
            .rejects(id.span, format!("`{}` already names {earlier}", id.text)))
    }

    pub(super) fn constant(&mut self, scope: ScopeId, item: &'t Constant) -> Result<(), Stop> {
        let first = self.declare(scope, &item.name, Origin::Constant)?;
        self.pool.constants.push(Declared { scope, item, first });
        Ok(())
    }

    pub(super) fn declarations(
        &mut self,
        scope: ScopeId,
        items: &'t [Declaration],
        origin: Origin,
    ) -> Result<Vec<Declared<'t, Declaration>>, Stop> {
        let declare = |item: &'t Declaration| {
            let first = StreamId(self.pool.streams.len() as u32);
            for name in &item.names {
                let origin = if name.initial { Origin::InitialInput } else { origin };
                self.declare(scope, &name.id, origin)?;
            }
            Ok(Declared { scope, item, first })
        };
        items.iter().map(declare).collect()
    }

    pub(super) fn named_type(
        &mut self,
        scope: ScopeId,
        definition: &'t TypeDefinition,
    ) -> Result<(), Stop> {
        let sort = || TypeBody::Sort { values: Vec::new(), subsorts: Vec::new() };
        let (name, body, values, subsorts): (_, _, &[_], &[_]) = match &definition.kind {
            TypeDefinitionKind::Named(ty, names) => {
                return names.iter().try_for_each(|name| {
                    self.enter_type(scope, &name.id, TypeBody::Alias(ty, &name.suffixes)).map(drop)
                });
            }
            TypeDefinitionKind::Enum { values, name } => {
                (name, TypeBody::Enum(Vec::new()), values, &[])
            }
            TypeDefinitionKind::Sort(name) => (name, sort(), &[], &[]),
            TypeDefinitionKind::SortValues { values, name } => (name, sort(), values, &[]),
            TypeDefinitionKind::Subsorts { subsorts, name } => (name, sort(), &[], subsorts),
        };
        let owner = self.enter_type(scope, name, body)?;
        let labels = values.iter().map(|id| self.label(scope, id, owner));
        let labels = labels.collect::<Result<Vec<_>, _>>()?;
        match &mut self.pool.types[owner.0].body {
            TypeBody::Sort { values, subsorts: known } => {
                values.extend(labels);
                known.extend(subsorts);
            }
            body => *body = TypeBody::Enum(labels),
        }
        Ok(())
    }

    fn enter_type(
        &mut self,
        scope: ScopeId,
        id: &'t Id,
        body: TypeBody<'t>,
    ) -> Result<TypeId, Stop> {
        let fresh = TypeId(self.pool.types.len());
        let entered = *self.pool.scopes.local(scope).types.entry(&id.text).or_insert(fresh);
        let is_sort = |body: &TypeBody| matches!(body, TypeBody::Sort { .. });
        if entered == fresh {
            let name = self.pool.scopes.qualified(scope, id);
            self.pool.types.push(NamedType { name, span: id.span, scope, body });
        } else if !(is_sort(&body) && is_sort(&self.pool.types[entered.0].body)) {
            let message = format!("the type `{}` is already defined", id.text);
            return Err(UNIQUE_TYPE.premise("one definition").rejects(id.span, message));
        }
        self.recorder.apply(&UNIQUE_TYPE, id.span);
        Ok(entered)
    }

    fn label(&mut self, scope: ScopeId, id: &'t Id, owner: TypeId) -> Result<Label, Stop> {
        let label = Label(self.pool.labels.len() as u32);
        self.pool.labels.push(LabelEntry { name: self.pool.scopes.qualified(scope, id), owner });
        self.enter(scope, id, Entity::Label(label)).map(|()| label)
    }

    /// Declares the streams that are only used, and finds what each equation reads.
    pub(super) fn uses(&mut self) {
        let pool = &self.pool;
        let read = pool.equations.iter().map(|equation| match equation.form {
            Form::Combinatorial(_, Source::Part { .. }) => Vec::new(),
            Form::Combinatorial(target, Source::Written(rhs) | Source::Item(rhs))
            | Form::Initial(target, rhs)
            | Form::Next(target, rhs) => free::variables(target.formals, rhs),
            Form::Memory(target, initial, next) => {
                [initial, next].map(|rhs| free::variables(target.formals, rhs)).concat()
            }
            Form::ThrowAway(rhs) | Form::Whole { rhs, .. } => free::variables(&[], rhs),
        });
        let read: Vec<_> = pool.equations.iter().map(|equation| equation.scope).zip(read).collect();
        let observed = (pool.outputs.iter().chain(&pool.obligations))
            .map(|observed| (observed.scope, observed.item))
            .chain(pool.constraints.iter().map(|observed| (observed.scope, &observed.item.expr)));
        let observed: Vec<_> =
            observed.map(|(scope, e)| (scope, free::variables(&[], e))).collect();

        // A use in an outer namespace is visible in the inner ones, so the outer come first.
        let mut uses: Vec<_> = read.iter().chain(&observed).collect();
        uses.sort_by_key(|(scope, _)| *scope);
        for (scope, paths) in uses {
            for &path in paths {
                if is_simple(path) && self.pool.scopes.entity(*scope, path).is_none() {
                    self.declare(*scope, &path.id, Origin::Use).expect("the name is free");
                    self.recorder.apply(&IMPLICIT_INPUT, path.id.span);
                }
            }
        }
        for (scope, paths) in read.iter().chain(&observed) {
            for path in paths {
                if let Some(Entity::Stream(stream)) = self.pool.scopes.entity(*scope, path) {
                    self.pool.streams[stream.0 as usize].used = true;
                }
            }
        }
        for (equation, (scope, paths)) in self.pool.equations.iter_mut().zip(read) {
            for path in paths {
                if let Some(Entity::Stream(stream)) = self.pool.scopes.entity(scope, path) {
                    equation.reads.push(stream);
                }
            }
        }
    }
}

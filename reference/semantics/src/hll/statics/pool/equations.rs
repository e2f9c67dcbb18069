//! Gives each stream its definitions: at most one initial and one next (§8.1 to §8.3).

use lockstep_syntax::hll::checked::StreamId;
use lockstep_syntax::hll::tree::{Definition, DefinitionKind, Expr, ExprKind, Formals, Id, Lhs};
use lockstep_syntax::{Span, Stop};

use super::super::scope::{Entity, ScopeId};
use super::super::unfolding::{UNFOLDING, miscounted};
use super::names::UNIQUE_STREAM;
use super::{Equation, Form, Gatherer, Origin, Scoped, Source, Target};
use crate::rules;

rules! { Static:
    PARTIAL_DEFINITION "hll/partial-definition" "Restriction 1" ["HLL-8"]:
        "v has an initial definition or is an initial input,  v has a next definition"
        => "v is wholly defined";
    UNIQUE_DEFINITION "hll/unique-definition" "Restriction 2" ["HLL-10"]:
        "at most one definition gives the first value of v,  at most one gives its later values"
        => "v is defined once";
    DECLARED_INPUTS "hll/declared-inputs" "Restriction 3" ["HLL-10"]:
        "v is among the inputs and has no definition, or I(v) is and v has only a next definition"
        => "v is free where it is an input";
}

/// Which values of a stream a definition gives (Definition 20).
#[derive(Clone, Copy, PartialEq, Eq)]
enum Gives {
    Initial,
    Next,
    Both,
}

impl<'t> Gatherer<'t, '_> {
    pub(super) fn equations(&mut self) -> Result<(), Stop> {
        for Scoped { scope, item } in std::mem::take(&mut self.definitions) {
            self.definition(scope, item)?;
        }
        for stream in &self.pool.streams {
            let (name, initial) = (&stream.name, stream.initial.map(|i| &self.pool.equations[i]));
            if matches!(stream.origin, Origin::Input | Origin::InitialInput) {
                self.recorder.apply(&DECLARED_INPUTS, stream.span);
            }
            let span = match initial {
                Some(Equation { form: Form::Initial(..), span, .. }) => *span,
                _ if stream.origin == Origin::InitialInput => stream.span,
                _ => continue,
            };
            if stream.next.is_none() {
                let message = format!("`{name}` has a first value, and no `X({name})` definition");
                return Err(PARTIAL_DEFINITION.premise("v has a next").rejects(span, message));
            }
            self.recorder.apply(&PARTIAL_DEFINITION, span);
        }
        Ok(())
    }

    fn definition(&mut self, scope: ScopeId, definition: &'t Definition) -> Result<(), Stop> {
        let mut target = |lhs: &'t Lhs, gives| self.target(scope, &lhs.id, &lhs.formals, gives);
        let form = match &definition.kind {
            DefinitionKind::Combinatorial(lhs, rhs) => {
                Form::Combinatorial(target(lhs, Gives::Both)?, Source::Written(rhs))
            }
            DefinitionKind::Initial(lhs, rhs) => Form::Initial(target(lhs, Gives::Initial)?, rhs),
            DefinitionKind::Next(lhs, rhs) => Form::Next(target(lhs, Gives::Next)?, rhs),
            DefinitionKind::Memory(lhs, initial, next) => {
                Form::Memory(target(lhs, Gives::Both)?, initial, next)
            }
            DefinitionKind::Unfolding(names, rhs) => match (&names[..], &rhs.kind) {
                ([None], _) => Form::ThrowAway(rhs),
                (_, ExprKind::Collection(items)) => {
                    return self.items(scope, names, items, rhs.span);
                }
                _ => return self.parts(scope, names, rhs, definition.span),
            },
        };
        self.push(scope, definition.span, form);
        Ok(())
    }

    fn push(&mut self, scope: ScopeId, span: Span, form: Form<'t>) {
        let reads = match form {
            Form::Combinatorial(_, Source::Part { whole, .. }) => vec![whole],
            _ => Vec::new(),
        };
        self.pool.equations.push(Equation { scope, span, form, reads });
    }

    /// A collection has no type of its own to give a temporary, so each name takes its item.
    fn items(
        &mut self,
        scope: ScopeId,
        names: &'t [Option<Id>],
        items: &'t [Expr],
        span: Span,
    ) -> Result<(), Stop> {
        if names.len() != items.len() {
            return Err(miscounted(span, names.len(), &items.len().into()));
        }
        for (name, item) in names.iter().zip(items) {
            let form = match name {
                Some(id) => Form::Combinatorial(
                    self.target(scope, id, &[], Gives::Both)?,
                    Source::Item(item),
                ),
                None => Form::ThrowAway(item),
            };
            self.push(scope, item.span, form);
        }
        self.recorder.apply(&UNFOLDING, span);
        Ok(())
    }

    fn parts(
        &mut self,
        scope: ScopeId,
        names: &'t [Option<Id>],
        rhs: &'t Expr,
        span: Span,
    ) -> Result<(), Stop> {
        let name = format!("(unfolding {})", self.pool.equations.len());
        let whole = self.new_stream(name, span, Origin::Definition);
        self.attach(whole, Gives::Both, span)?;
        self.push(scope, span, Form::Whole { stream: whole, rhs, parts: names.len() });
        for (rank, name) in names.iter().enumerate() {
            let Some(id) = name else { continue };
            let target = self.target(scope, id, &[], Gives::Both)?;
            self.push(scope, id.span, Form::Combinatorial(target, Source::Part { whole, rank }));
        }
        Ok(())
    }

    /// A definition defines a stream of its own namespace, and hides any outer one (§5.2).
    fn target(
        &mut self,
        scope: ScopeId,
        id: &'t Id,
        formals: &'t [Formals],
        gives: Gives,
    ) -> Result<Target<'t>, Stop> {
        let stream = match self.pool.scopes.local(scope).entities.get(id.text.as_str()) {
            Some(&Entity::Stream(stream)) => stream,
            Some(Entity::Label(_)) => {
                let message = format!("`{}` is a value of a type, and cannot be defined", id.text);
                return Err(UNIQUE_STREAM.premise("no value").rejects(id.span, message));
            }
            None => self.declare(scope, id, Origin::Definition)?,
        };
        self.attach(stream, gives, id.span)?;
        Ok(Target { stream, formals })
    }

    /// Makes the equation that is pushed next a definition of the stream.
    fn attach(&mut self, stream: StreamId, gives: Gives, span: Span) -> Result<(), Stop> {
        let equation = self.pool.equations.len();
        let stream = &mut self.pool.streams[stream.0 as usize];
        let refusal = match stream.origin {
            Origin::Input => {
                Some((DECLARED_INPUTS.only_premise(), "is an input, and cannot be defined"))
            }
            Origin::InitialInput if gives != Gives::Next => Some((
                DECLARED_INPUTS.only_premise(),
                "takes its first value from an input; define only `X(...)`",
            )),
            Origin::Constant => {
                Some((UNIQUE_DEFINITION.some_premise(), "is already defined, as a constant"))
            }
            _ if gives != Gives::Next && stream.initial.replace(equation).is_some() => Some((
                UNIQUE_DEFINITION.premise("first value"),
                "already has a definition of its first value",
            )),
            _ if gives != Gives::Initial && stream.next.replace(equation).is_some() => Some((
                UNIQUE_DEFINITION.premise("later values"),
                "already has a definition of its later values",
            )),
            _ => None,
        };
        if let Some((premise, cause)) = refusal {
            return Err(premise.rejects(span, format!("`{}` {cause}", stream.name)));
        }
        self.recorder.apply(&UNIQUE_DEFINITION, span);
        Ok(())
    }
}

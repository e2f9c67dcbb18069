//! The meaning of a node of the analysed program (§4.5.2).

use lockstep_syntax::spare::checked::{FunctionId, SemanticFunction};
use lockstep_syntax::spare::domains::Structure;
use lockstep_syntax::spare::subject::NodeId;
use lockstep_syntax::spare::tree::Primitive;
use lockstep_syntax::{FailureKind, json};

use super::Machine;
use super::value::{Scope, Value};
use crate::{Derived, rules};

rules! { Dynamic:
    MEANING "spare/meaning" "§4.5.2, rule 31.11":
        "C is a node n of production p,  F[[p]] = e,  e ⇓ v with n current and no variable bound" => "F[[C]] ⇓ v";
    TOKEN "spare/token" "§3.5": "F : D is external,  C is a leaf whose token spells the value v of D" => "F[[C]] ⇓ v";
}

impl<'a> Machine<'a> {
    pub(super) fn child(&self, scope: &Scope<'a>, position: usize) -> NodeId {
        self.subject.node(scope.current()).children[position]
    }

    pub(super) fn meaning(&mut self, function: FunctionId, id: NodeId) -> Derived<Value<'a>> {
        let (function, node) = (&self.specification.functions[function.0], self.subject.node(id));
        if function.external {
            return self.token(function, &node.name);
        }
        let Some(body) = node.production.and_then(|production| function.equations.get(&production))
        else {
            let what =
                node.production.map_or("a leaf", |p| &self.specification.productions[p.0].name);
            let problem =
                format!("`{}` has no equation for node {} ({what})", function.name, node.name);
            return Err(MEANING.premise("F[[p]]").fails(FailureKind::NoMatch, self.span, problem));
        };
        let value = self.descend(|machine| machine.eval(body, &Scope::at(id)))?;
        self.recorder.detail(|| format!("node {}", node.name));
        MEANING.gives(value)
    }

    fn token(&mut self, function: &SemanticFunction, token: &str) -> Derived<Value<'a>> {
        let mut domain = function.ty;
        while let Structure::Lifted(base) | Structure::Topped(base) = self.structure(domain) {
            domain = *base;
        }
        let value = match self.structure(domain) {
            Structure::Primitive(Primitive::Integer) => {
                json::read_integer(&token.into()).map(|n| self.bounded(n)).transpose()?
            }
            Structure::Primitive(Primitive::Boolean) => token.parse().ok().map(Value::Boolean),
            Structure::Enumeration(enumeration) => {
                enumeration.value_of(token).map(|value| Value::String(domain, value))
            }
            other => unreachable!("the checker lets no token be read as {other:?}"),
        };
        let problem = || format!("the token `{token}` is no value of {}", self.show(domain));
        TOKEN.gives(value.ok_or_else(|| self.undefined(TOKEN.premise("spells"), problem()))?)
    }
}

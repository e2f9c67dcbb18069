//! Replaces a name or a binder by what it stands for, at given arguments.

use lockstep_syntax::deeper;
use lockstep_syntax::hll::tree::{
    Accessor, DefinitionKind, Domain, Expr, ExprKind, Formals, Id, Items, Model,
};

use crate::hll::construct::{access, boolean, expr, integer};
use crate::hll::walk::Node;

/// `body` with a value in place of each variable. A variable that is bound again inside is replaced
/// too, which at worst makes a candidate that fails.
pub fn substituted<'a>(body: &Expr, bound: impl IntoIterator<Item = (&'a Id, &'a Expr)>) -> Expr {
    fn substitute(body: &mut Expr, bound: &[(&Id, &Expr)]) {
        if let ExprKind::Path(path) = &body.kind {
            if let Some((_, value)) = bound.iter().find(|(id, _)| **id == path.id) {
                *body = (*value).clone();
            }
            return;
        }
        for part in Node::Expr(body).expressions() {
            deeper(|| substitute(part, bound));
        }
    }
    let mut body = body.clone();
    substitute(&mut body, &bound.into_iter().collect::<Vec<_>>());
    body
}

/// A binder's body at some one point, or an access moved into what it accesses.
pub fn instances(whole: &Expr) -> Vec<Expr> {
    let usual = [integer(0), integer(1), integer(2), boolean(false), boolean(true)];
    match &whole.kind {
        ExprKind::Quantified(quantifier, bindings, body) => {
            let points = match &bindings[0].domain {
                Domain::Range(low, high) => vec![low.clone(), high.clone(), integer(1)],
                Domain::Type(_) => usual.to_vec(),
                Domain::Items(path) => {
                    let element = |index| {
                        access(expr(ExprKind::Path(path.clone())), Accessor::Index(vec![index]))
                    };
                    (0..3).map(integer).map(element).collect()
                }
            };
            let rest = match &bindings[1..] {
                [] => (**body).clone(),
                others => expr(ExprKind::Quantified(*quantifier, others.to_vec(), body.clone())),
            };
            points
                .iter()
                .map(|point| substituted(&rest, [(&bindings[0].variable, point)]))
                .collect()
        }
        ExprKind::Lambda(_, formals, body) => {
            let variables = || formals.iter().flat_map(Formals::ids);
            usual.iter().map(|point| substituted(body, variables().map(|id| (id, point)))).collect()
        }
        ExprKind::Access(composite, accessor) => {
            let mut composite = (**composite).clone();
            let parts = Node::Expr(&mut composite).expressions();
            parts.into_iter().map(|part| access(part.clone(), accessor.clone())).collect()
        }
        _ => Vec::new(),
    }
}

/// The formal parameters and the right-hand side of a constant or a combinatorial definition.
fn definition_of(model: &mut Model, text: &str) -> Option<(Vec<Formals>, Expr)> {
    let mut found = None;
    Node::Model(model).each(|node| match node {
        Node::Section(Items::Constants(constants)) => {
            let constant = constants.iter().find(|constant| constant.name.text == text);
            found = found.take().or(constant.map(|constant| (Vec::new(), constant.value.clone())));
        }
        Node::Section(Items::Definitions(definitions)) => {
            for definition in definitions {
                if let DefinitionKind::Combinatorial(lhs, rhs) = &definition.kind
                    && lhs.id.text == text
                {
                    found = Some((lhs.formals.clone(), rhs.clone()));
                }
            }
        }
        _ => {}
    });
    found
}

/// A name, or a lambda, replaced by its definition at the arguments that follow it.
pub fn inlined(model: &mut Model, mut head: &Expr) -> Option<Expr> {
    let mut accessors = Vec::new();
    while let ExprKind::Access(composite, accessor) = &head.kind {
        accessors.push(accessor);
        head = composite;
    }
    let (formals, mut body) = match &head.kind {
        ExprKind::Path(path) => definition_of(model, &path.id.text)?,
        ExprKind::Lambda(_, formals, body) => (formals.clone(), (**body).clone()),
        _ => return None,
    };
    for formals in &formals {
        let (Accessor::Index(arguments) | Accessor::Apply(arguments)) = accessors.pop()? else {
            return None;
        };
        body = substituted(&body, formals.ids().iter().zip(arguments));
    }
    Some(accessors.into_iter().rfold(body, item_or_access))
}

/// A collection cannot be accessed, so its item is taken: the one named, or else the first.
fn item_or_access(composite: Expr, accessor: &Accessor) -> Expr {
    let ExprKind::Collection(items) = &composite.kind else {
        return access(composite, accessor.clone());
    };
    let position = match accessor {
        Accessor::Position(position) => position.to_usize(),
        Accessor::Index(indexes) => match &indexes[0].kind {
            ExprKind::Int(index) => index.to_usize(),
            _ => None,
        },
        _ => None,
    };
    position.and_then(|position| items.get(position)).unwrap_or(&items[0]).clone()
}

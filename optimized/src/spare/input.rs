//! Turns the arguments of a run, and the tokens of leaves, into values.

use lockstep_syntax::spare::argument::Argument;
use lockstep_syntax::spare::domains::{DomainId, Structure};
use lockstep_syntax::spare::tree::Primitive;
use lockstep_syntax::{deeper, json};

use super::halt::{Evaluated, Halt};
use super::values::{Row, Value, Values, base};

/// The meaning of an external function.
pub fn token(values: &mut Values, token: &str, domain: DomainId) -> Evaluated {
    let read = match base(values.domains, domain) {
        Structure::Primitive(Primitive::Integer) => {
            json::read_integer(&token.into()).map(|n| values.heap.integer(n))
        }
        Structure::Primitive(Primitive::Boolean) => token.parse().ok().map(Value::boolean),
        Structure::Enumeration(enumeration) => enumeration.value_of(token).map(Value::string),
        _ => unreachable!("the checker allows no other external function"),
    };
    read.ok_or_else(|| {
        Halt::stuck(format!("the token `{token}` is no value of {}", values.domains.show(domain)))
    })
}

pub fn argument(values: &mut Values, written: &Argument, domain: DomainId) -> Evaluated {
    Ok(match (written, base(values.domains, domain)) {
        (Argument::Integer(n), _) => values.heap.integer(n.clone()),
        (Argument::Boolean(truth), _) => Value::boolean(*truth),
        (Argument::String(index), _) => Value::string(*index),
        (Argument::Node(node), _) => values.heap.numbering.value(*node),
        (Argument::Bottom(domain), _) => values.bottom(*domain)?,
        (Argument::Top(domain), _) => values.top(*domain)?,
        (Argument::Tagged(tag, inner), _) => {
            let inner = each(values, [(&**inner, tag)])?[0];
            values.heap.tag(*tag, inner)
        }
        (Argument::Tuple(components), Structure::Product(domains)) => {
            let components = each(values, components.iter().zip(domains))?;
            values.heap.tuple(components)
        }
        (Argument::List(items), Structure::List(domain)) => {
            let items = each(values, items.iter().map(|item| (item, domain)))?;
            values.heap.prepend(&items, Value::NIL)
        }
        (Argument::Set(elements), Structure::Powerset(domain)) => {
            let mut elements = each(values, elements.iter().map(|element| (element, domain)))?;
            values.heap.set(&mut elements)
        }
        (Argument::Store(entries), Structure::Store { key, value }) => {
            let mut store = Value::EMPTY_STORE;
            for entry in entries {
                let entry = each(values, entry.iter().zip([key, value]))?;
                store = values.update(store, entry[0], entry[1], *value);
            }
            store
        }
        _ => unreachable!("the argument was read against this domain"),
    })
}

fn each<'w>(
    values: &mut Values,
    parts: impl IntoIterator<Item = (&'w Argument, &'w DomainId)>,
) -> Result<Row, Halt> {
    deeper(|| parts.into_iter().map(|(part, &domain)| argument(values, part, domain)).collect())
}

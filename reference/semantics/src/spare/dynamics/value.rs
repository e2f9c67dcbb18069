//! Values and variable stores (§4.1), and the check that a value has its static type.

use std::cmp::{Ordering, Reverse};
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use lockstep_syntax::deep::Deep;
use lockstep_syntax::spare::checked::{Expr, Lambda, Specification, Variable};
use lockstep_syntax::spare::domains::{DomainId, Structure};
use lockstep_syntax::spare::subject::{NodeId, Subject};
use lockstep_syntax::spare::tree::Primitive;
use lockstep_syntax::{Stop, deeper};
use rug::Integer;

use super::Machine;
use super::fixed_point::Instance;
use super::list::List;
use crate::derivation::Event;

/// Each value has one form, so that sets and keys may use the derived order. That is the *ascending
/// value order*, which has nothing to do with a domain's own ordering.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Value<'a> {
    /// The bottom that this lifted domain adds. An outer one comes first.
    Bottom(Reverse<DomainId>),
    Integer(Rc<Integer>),
    Boolean(bool),
    /// A value of this enumeration, by position.
    String(DomainId, usize),
    /// A node, or its label.
    Node(NodeId),
    Tuple(Rc<[Value<'a>]>),
    List(List<Value<'a>>),
    Set(Rc<BTreeSet<Value<'a>>>),
    /// No key is bound to the bottom.
    Store(Rc<BTreeMap<Value<'a>, Value<'a>>>),
    Tagged(DomainId, Rc<Value<'a>>),
    Function(Rc<Function<'a>>),
    /// The top that this topped domain adds.
    Top(DomainId),
}

#[derive(Debug)]
pub enum Function<'a> {
    Closure(&'a Lambda, Scope<'a>),
    /// The second is applied first.
    Composition(Deep<[Value<'a>; 2]>),
    Union(Deep<[Value<'a>; 2]>, Arrow),
    Bottom(Arrow),
    Top(Arrow),
}

/// A function domain, less the parameters that have been applied.
#[derive(Clone, Copy, Debug)]
pub struct Arrow {
    pub domain: DomainId,
    pub applied: usize,
}

impl Ord for Function<'_> {
    fn cmp(&self, _: &Self) -> Ordering {
        unreachable!("the checker lets no function be an element or a key")
    }
}

impl PartialOrd for Function<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Function<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Function<'_> {}

impl<'a> From<Function<'a>> for Value<'a> {
    fn from(function: Function<'a>) -> Self {
        Value::Function(Rc::new(function))
    }
}

/// Each accessor panics on another kind of value, which typing rules out.
macro_rules! accessors {
    ($($name:ident: $variant:ident -> $content:ty;)*) => {$(
        pub fn $name(&self) -> &$content {
            match self {
                Value::$variant(content) => content,
                other => unreachable!("expected a value of kind {}, found {other:?}", stringify!($variant)),
            }
        }
    )*};
}

impl<'a> Value<'a> {
    accessors! {
        integer: Integer -> Integer;
        boolean: Boolean -> bool;
        node: Node -> NodeId;
        tuple: Tuple -> [Value<'a>];
        list: List -> List<Value<'a>>;
        set: Set -> BTreeSet<Value<'a>>;
        store: Store -> BTreeMap<Value<'a>, Value<'a>>;
        function: Function -> Function<'a>;
    }

    /// A short text for a derivation. A long value is cut off.
    pub fn sketch(&self, specification: &Specification, subject: &Subject) -> String {
        let mut text = String::new();
        self.sketch_into(&mut text, specification, subject);
        text
    }

    fn sketch_into(&self, text: &mut String, specification: &Specification, subject: &Subject) {
        const ROOM: usize = 120;
        let mut list = |[open, close]: [&str; 2],
                        parts: &mut dyn Iterator<Item = (&str, &Value)>| {
            text.push_str(open);
            for (place, (separator, part)) in parts.enumerate() {
                text.push_str(if place == 0 { "" } else { separator });
                if text.len() > ROOM {
                    text.push_str("...");
                    break;
                }
                part.sketch_into(text, specification, subject);
            }
            text.push_str(close);
        };
        let domains = &specification.domains;
        match self {
            Value::Tuple(parts) => list(["(", ")"], &mut parts.iter().map(|part| (", ", part))),
            Value::List(items) => list(["[", "]"], &mut items.iter().map(|item| (", ", item))),
            Value::Set(elements) => list(["{", "}"], &mut elements.iter().map(|e| (", ", e))),
            Value::Store(entries) => {
                list(["{", "}"], &mut entries.iter().flat_map(|(k, v)| [(", ", k), (" ↦ ", v)]))
            }
            Value::Tagged(tag, value) => {
                list(
                    [&format!("{}:", domains.show(*tag)), ""],
                    &mut std::iter::once(("", &**value)),
                );
            }
            Value::Bottom(_) => text.push('⊥'),
            Value::Top(_) => text.push('⊤'),
            Value::Integer(n) => text.push_str(&n.to_string()),
            Value::Boolean(truth) => text.push_str(&truth.to_string()),
            Value::String(domain, value) => {
                text.push_str(&format!("\"{}\"", string(specification, *domain, *value)))
            }
            Value::Node(node) => text.push_str(&subject.node(*node).name),
            Value::Function(_) => text.push_str("a function"),
        }
    }
}

pub fn string(specification: &Specification, domain: DomainId, value: usize) -> &str {
    match specification.domains.structure(domain) {
        Structure::Enumeration(enumeration) => &enumeration.values[value],
        other => unreachable!("a string's domain is {other:?}"),
    }
}

/// The variables and the current node (VS and IM).
#[derive(Clone, Debug, Default)]
pub struct Scope<'a> {
    /// `None` in an auxiliary function.
    pub node: Option<NodeId>,
    innermost: Option<Rc<Deep<Binding<'a>>>>,
}

#[derive(Debug)]
struct Binding<'a> {
    variable: Variable,
    meaning: Meaning<'a>,
    outer: Scope<'a>,
}

/// For an observer: the application that derived a value, unless the value was given to the run.
pub type Origin = Option<u64>;

#[derive(Clone, Debug)]
pub enum Meaning<'a> {
    Value(Value<'a>, Origin),
    /// The name of a fixed point stands for its body.
    FixedPoint(&'a Expr, Instance),
}

impl<'a> Scope<'a> {
    pub fn at(node: NodeId) -> Self {
        Scope { node: Some(node), innermost: None }
    }

    pub fn current(&self) -> NodeId {
        self.node.expect("the checker allows `$` only in equations")
    }

    pub fn with(&self, variable: Variable, meaning: Meaning<'a>) -> Self {
        let binding = Binding { variable, meaning, outer: self.clone() };
        Scope { node: self.node, innermost: Some(Rc::new(Deep::new(binding))) }
    }
}

impl<'a> Machine<'a> {
    /// What a variable stands for, and the scope that begins with its binding.
    pub(super) fn look_up<'s>(
        &mut self,
        variable: Variable,
        mut scope: &'s Scope<'a>,
    ) -> Result<(&'s Meaning<'a>, &'s Scope<'a>), Stop> {
        loop {
            let binding = scope.innermost.as_ref().expect("the checker has bound every variable");
            if binding.variable == variable {
                return Ok((&binding.meaning, scope));
            }
            self.burn(1)?;
            scope = &binding.outer;
        }
    }

    pub(super) fn value_of(
        &mut self,
        variable: Variable,
        scope: &Scope<'a>,
    ) -> Result<Value<'a>, Stop> {
        match self.look_up(variable, scope)?.0 {
            Meaning::Value(value, origin) => {
                self.tell_origin(*origin);
                Ok(value.clone())
            }
            Meaning::FixedPoint(..) => {
                unreachable!("the checker tells variables from fixed points")
            }
        }
    }

    /// The origin of the value that was derived last.
    pub(super) fn latest(&self) -> Origin {
        Some(self.recorder.last_number())
    }

    pub(super) fn tell_origin(&mut self, origin: Origin) {
        origin.into_iter().for_each(|origin| self.recorder.tell(|| Event::Uses(origin)));
    }

    /// Panics unless the outermost form of the value belongs to the domain. Every expression's value
    /// is checked so, and its parts were the values of other expressions.
    pub(super) fn assert_form(&self, value: &Value<'a>, domain: DomainId) {
        let fits = match (self.structure(domain), value) {
            (Structure::Lifted(_), Value::Bottom(Reverse(of)))
            | (Structure::Topped(_), Value::Top(of))
                if *of == domain =>
            {
                true
            }
            (Structure::Lifted(base) | Structure::Topped(base), _) => {
                return deeper(|| self.assert_form(value, *base));
            }
            (Structure::Primitive(Primitive::Syntactic), Value::Node(node)) => {
                domain.is_bare() || self.subject.node(*node).nonterminal == domain
            }
            (Structure::Enumeration(_), Value::String(of, _)) => *of == domain,
            (Structure::Product(components), Value::Tuple(parts)) => {
                components.len() == parts.len()
            }
            (Structure::Union(components), Value::Tagged(tag, _)) => components.contains(tag),
            (Structure::Primitive(Primitive::Integer), Value::Integer(_))
            | (Structure::Primitive(Primitive::Boolean), Value::Boolean(_))
            | (Structure::Primitive(Primitive::Label), Value::Node(_))
            | (Structure::Powerset(_), Value::Set(_))
            | (Structure::List(_), Value::List(_))
            | (Structure::Store { .. }, Value::Store(_))
            | (Structure::Function { .. }, Value::Function(_)) => true,
            _ => false,
        };
        assert!(
            fits,
            "{} is no value of {}",
            value.sketch(self.specification, self.subject),
            self.show(domain)
        );
    }

    /// Burns fuel for every part of a value that is about to be compared or copied.
    pub(super) fn weigh(&mut self, value: &Value<'a>) -> Result<(), Stop> {
        self.burn(1)?;
        deeper(|| match value {
            Value::Integer(n) => self.burn(n.significant_digits::<u64>() / 8),
            Value::Tuple(parts) => parts.iter().try_for_each(|part| self.weigh(part)),
            Value::List(items) => items.iter().try_for_each(|item| self.weigh(item)),
            Value::Set(elements) => elements.iter().try_for_each(|element| self.weigh(element)),
            Value::Store(entries) => {
                entries.iter().flat_map(|(k, v)| [k, v]).try_for_each(|part| self.weigh(part))
            }
            Value::Tagged(_, inner) => self.weigh(inner),
            _ => Ok(()),
        })
    }
}

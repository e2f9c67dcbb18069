//! Random domains and values of them, as text. They are small, so that values often meet.

use lockstep_harness::Choices;
use lockstep_syntax::Case;
use serde_json::Value;

pub struct Domain {
    /// It ends in `_`, so that a digit after it is an occurrence's suffix.
    pub name: String,
    /// Of this domain, and of those that it is built on.
    pub declarations: String,
    shape: Shape,
}

enum Shape {
    Integer,
    Boolean,
    Enumeration(usize),
    Lifted(Box<Domain>),
    Topped(Box<Domain>),
    Product(Box<[Domain; 2]>),
    Union(Box<[Domain; 2]>),
    Powerset(Box<Domain>),
    List(Box<Domain>),
    Store(Box<[Domain; 2]>),
}

impl Domain {
    pub fn random(choices: &mut Choices) -> Domain {
        let depth = choices.range(0..=3);
        Domain::named("D_".to_owned(), depth, choices)
    }

    fn named(name: String, depth: u8, choices: &mut Choices) -> Domain {
        let kind = if depth == 0 { choices.below(4) } else { 4 + choices.below(7) };
        let mut declarations = String::new();
        let mut part = |letter: char| {
            let part = Domain::named(format!("{name}{letter}_"), depth - 1, choices);
            declarations += &part.declarations;
            part
        };
        let shape = match kind {
            0 => Shape::Integer,
            1 => Shape::Boolean,
            2 | 3 => Shape::Enumeration(choices.range(1..=6)),
            4 => Shape::Lifted(part('a').into()),
            5 => Shape::Topped(part('a').into()),
            6 => Shape::Product(['a', 'b'].map(part).into()),
            7 => Shape::Union(['a', 'b'].map(part).into()),
            8 => Shape::Powerset(part('a').into()),
            9 => Shape::List(part('a').into()),
            _ => Shape::Store(['a', 'b'].map(part).into()),
        };
        declarations += &format!("  {name} = {};\n", shape.definition(choices));
        Domain { name, declarations, shape }
    }

    /// An expression that has this type in any context, and never fails.
    pub fn value(&self, choices: &mut Choices) -> String {
        let count = choices.below(3);
        let content = match &self.shape {
            Shape::Integer => count.to_string(),
            Shape::Boolean => choices.coin().to_string(),
            Shape::Enumeration(values) => string(choices.below(*values)),
            Shape::Lifted(_) if count == 0 => "bottom".to_owned(),
            Shape::Topped(_) if count == 0 => "top".to_owned(),
            Shape::Lifted(base) | Shape::Topped(base) => base.value(choices),
            Shape::Product(parts) => {
                format!("({}, {})", parts[0].value(choices), parts[1].value(choices))
            }
            Shape::Union(parts) => parts[count / 2].value(choices),
            Shape::Powerset(element) => {
                format!("{{{}}}", element.values(count, choices).join(", "))
            }
            Shape::List(item) => {
                let items = item.values(count, choices);
                items.iter().rfold("nil".to_owned(), |tail, head| format!("({head} :: {tail})"))
            }
            Shape::Store(parts) => (0..count).fold("bottom".to_owned(), |store, _| {
                format!("{store}[{} / {}]", parts[1].value(choices), parts[0].value(choices))
            }),
        };
        format!("({} {content})", self.name)
    }

    pub fn values(&self, count: usize, choices: &mut Choices) -> Vec<String> {
        (0..count).map(|_| self.value(choices)).collect()
    }

    /// A run that evaluates `expression`, of type `ty`. `Truths` is a list of Booleans.
    pub fn case(&self, ty: &str, expression: &str) -> Case {
        let specification = format!(
            "domains\n  Root = syntactic;\n  Truths = list of boolean;\n{}\
             semantics F[[Root]] : {ty};\nequations F[[root]] = {expression};\n",
            self.declarations
        );
        super::case(&specification, "(root)")
    }

    /// The value of an expression of this domain. `None` if it has none.
    pub fn evaluate(&self, expression: &str) -> Result<Option<Value>, String> {
        super::value(&self.case(&self.name, expression))
    }

    pub fn holds(&self, claim: &str) -> Result<(), String> {
        super::holds(&self.case("boolean", claim))
    }

    pub fn differ(&self, u: &str, v: &str) -> Result<bool, String> {
        Ok(super::value(&self.case("boolean", &format!("{u} = {v}")))? == Some(false.into()))
    }
}

impl Shape {
    fn definition(&self, choices: &mut Choices) -> String {
        match self {
            Shape::Integer => "integer".to_owned(),
            Shape::Boolean => "boolean".to_owned(),
            Shape::Enumeration(count) => enumeration(*count, choices),
            Shape::Lifted(base) => format!("lifted {}", base.name),
            Shape::Topped(base) => format!("topped {}", base.name),
            Shape::Product(parts) => format!("{} * {}", parts[0].name, parts[1].name),
            Shape::Union(parts) => format!("{} + {}", parts[0].name, parts[1].name),
            Shape::Powerset(element) => format!("powerset of {}", element.name),
            Shape::List(item) => format!("list of {}", item.name),
            Shape::Store(parts) => format!("store {} --> {}", parts[0].name, parts[1].name),
        }
    }
}

fn string(value: usize) -> String {
    format!("\"v{value}\"")
}

/// The ordering is any relation: it may have cycles, and need not be a lattice.
fn enumeration(count: usize, choices: &mut Choices) -> String {
    let values = (0..count).map(string).collect::<Vec<_>>().join(", ");
    let pairs: Vec<String> = (0..choices.below(2 * count))
        .map(|_| format!("<{}, {}>", string(choices.below(count)), string(choices.below(count))))
        .collect();
    match pairs.join(", ").as_str() {
        "" => format!("{{{values}}}"),
        pairs => format!("{{{values}}} ordered by ({pairs})"),
    }
}

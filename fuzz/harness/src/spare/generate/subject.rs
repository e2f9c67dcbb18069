//! The tree and the arguments that a generated specification is run on.

use lockstep_syntax::json;
use lockstep_syntax::spare::tree::Primitive;
use serde_json::{Map, Value, json};

use super::Generator;
use super::domains::{Shape, Ty, string};
use super::functions::{Callable, production_name};

const DEPTH: usize = 4;

impl Generator<'_, '_> {
    /// The keys of `run`.
    pub(super) fn run(&mut self, root: &Callable, size: usize) -> Map<String, Value> {
        let mut names = Vec::new();
        let mut room = (size / 8).clamp(2, 24);
        let tree = self.subtree(0, 0, &mut room, &mut names);
        let count = if self.choices.chance(1, 40) {
            self.choices.range(0..=root.parameters.len())
        } else {
            root.parameters.len()
        };
        let is_long = self.features.long_arguments;
        let arguments: Value =
            root.parameters[..count].iter().map(|&ty| self.argument(ty, &names, is_long)).collect();
        let tree = if self.choices.chance(1, 4) { tree } else { s_expression(&tree).into() };
        Map::from_iter([
            ("tree".to_owned(), tree),
            ("function".to_owned(), json!(root.name)),
            ("args".to_owned(), arguments),
        ])
    }

    /// A tree in JSON. `names` gets those of its nodes that an argument may name.
    fn subtree(
        &mut self,
        nonterminal: usize,
        depth: usize,
        room: &mut usize,
        names: &mut Vec<String>,
    ) -> Value {
        let count = self.nonterminals[nonterminal].productions.len();
        if count == 0 {
            return self.token(nonterminal, names);
        }
        let grows =
            count > 1 && depth < DEPTH && *room > 0 && (depth == 0 || self.choices.chance(4, 5));
        let production = if grows { self.choices.range(1..=count - 1) } else { 0 };
        *room = room.saturating_sub(usize::from(count > 1));
        let mut head = production_name(production);
        if depth == 0 || self.choices.coin() {
            names.push(format!("n{}", names.len()));
            head = format!("{}:{head}", names[names.len() - 1]);
        }
        let children = self.nonterminals[nonterminal].productions[production].clone();
        let children =
            children.into_iter().map(|child| self.subtree(child, depth + 1, room, names));
        std::iter::once(json!(head)).chain(children).collect()
    }

    fn token(&mut self, leaf: usize, names: &mut Vec<String>) -> Value {
        match self.nonterminals[leaf].tokens.map(|ty| self.base(ty)) {
            Some(_) if self.risk() && self.choices.chance(1, 8) => json!("unreadable"),
            Some(Shape::Enumeration(count, _)) => json!(string(self.choices.below(count))),
            Some(Shape::Primitive(Primitive::Boolean)) => json!(self.choices.coin()),
            Some(_) => json::integer(&self.integer()),
            None => {
                names.push((*self.choices.pick(&["x", "y", "z", "w"])).to_owned());
                json!(names.last())
            }
        }
    }

    /// With `is_long`, the outermost sets, lists and stores have many items.
    fn argument(&mut self, ty: Ty, names: &[String], is_long: bool) -> Value {
        let count = match is_long {
            true => self.choices.range(6..=40),
            false => self.choices.weighted(&[(2, 2), (1, 0), (2, 1), (2, 3), (1, 5)]),
        };
        match self.shape(ty) {
            Shape::Primitive(Primitive::Boolean) => json!(self.choices.coin()),
            Shape::Primitive(Primitive::Integer) => json::integer(&self.integer()),
            Shape::Primitive(_) => json!(self.choices.pick(names)),
            Shape::Enumeration(values, _) => json!(string(self.choices.below(values))),
            Shape::Lifted(_) if self.choices.chance(1, 5) => json!({"bottom": true}),
            Shape::Topped(_) if self.choices.chance(1, 6) => json!({"top": true}),
            Shape::Lifted(base) | Shape::Topped(base) => self.argument(base, names, is_long),
            Shape::Product(components) => {
                components.into_iter().map(|part| self.argument(part, names, is_long)).collect()
            }
            Shape::Union(components) => {
                let tag = *self.choices.pick(&components);
                let value = self.argument(tag, names, is_long);
                json!({self.name_of(tag): value})
            }
            Shape::Powerset(part) | Shape::List(part) => {
                (0..count).map(|_| self.argument(part, names, false)).collect()
            }
            Shape::Store(key, value) => {
                let entries: Value = (0..count)
                    .map(|_| json!([key, value].map(|ty| self.argument(ty, names, false))))
                    .collect();
                json!({"entries": entries})
            }
            Shape::Function(..) => unreachable!("the function that is run takes no functions"),
        }
    }
}

fn s_expression(tree: &Value) -> String {
    match tree {
        Value::Array(parts) => {
            format!("({})", parts.iter().map(s_expression).collect::<Vec<_>>().join(" "))
        }
        Value::String(token) => token.clone(),
        token => token.to_string(),
    }
}

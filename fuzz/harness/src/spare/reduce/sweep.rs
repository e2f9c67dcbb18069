//! Removes what an edit leaves unused: equations, functions, domains, and the clauses of a `let`.

use indexmap::IndexSet;
use lockstep_syntax::deeper;
use lockstep_syntax::spare::tree::{
    DomainDefinition, Equation, Expr, ExprKind, Item, ItemKind, Name, Signature, Specification,
};
use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::Value;

use super::function::function_of;
use crate::spare::construct::expr;
use crate::spare::walk::{body, body_mut, every, parts_mut};

/// How often each name is used.
pub type Uses = FxHashMap<String, usize>;

pub fn uses(specification: &Specification) -> Uses {
    let mut uses = Uses::default();
    for name in specification.items.iter().filter_map(body).flat_map(names_in) {
        *uses.entry(name.clone()).or_default() += 1;
    }
    uses
}

fn names_in(root: &Expr) -> impl Iterator<Item = &String> {
    every(root).filter_map(|it| match &it.kind {
        ExprKind::Name(name) => Some(&name.text),
        _ => None,
    })
}

/// Drops each clause whose variable had uses before, and has none now. A value that is bound and never
/// used is a thing of its own to get wrong, so a reduction should not make one.
pub fn drop_stranded_clauses(specification: &mut Specification, before: &Uses) {
    let mut now = uses(specification);
    for root in specification.items.iter_mut().filter_map(body_mut) {
        drop_within(root, before, &mut now);
    }
}

/// Later parts come first, since only they can use a clause.
fn drop_within(this: &mut Expr, before: &Uses, now: &mut Uses) {
    let ExprKind::Let(clauses, body) = &mut this.kind else {
        return parts_mut(this).into_iter().for_each(|it| deeper(|| drop_within(it, before, now)));
    };
    deeper(|| drop_within(body, before, now));
    for (name, mut value) in std::mem::take(clauses).into_iter().rev() {
        if before.contains_key(&name.text) && now.get(&name.text).is_none_or(|&count| count == 0) {
            for used in names_in(&value) {
                now.entry(used.clone()).and_modify(|count| *count -= 1);
            }
        } else {
            deeper(|| drop_within(&mut value, before, now));
            clauses.push((name, value));
        }
    }
    clauses.reverse();
    if clauses.is_empty() {
        *this = std::mem::replace(&mut **body, expr(ExprKind::Bottom));
    }
}

/// `root` is the function that is run, and `tree` what it is run on.
pub fn sweep(specification: &mut Specification, root: &str, tree: Option<&Value>) {
    if let Some(Value::String(text)) = tree {
        let words: FxHashSet<_> = text.split(|c: char| !c.is_alphanumeric() && c != '_').collect();
        specification.items.retain(|item| match &item.kind {
            ItemKind::Equation(equation) => words.contains(&*equation.production.text),
            _ => true,
        });
    }
    let needed = needed(specification, root);
    specification.items.retain_mut(|item| match &mut item.kind {
        ItemKind::Domain(declaration) => {
            declaration.names.retain(|name| needed.contains(&name.text));
            !declaration.names.is_empty()
        }
        _ => function_of(item).is_some_and(|name| needed.contains(&name.text)),
    });
}

fn needed(specification: &Specification, root: &str) -> IndexSet<String> {
    let mut items_of: FxHashMap<&str, Vec<&Item>> = FxHashMap::default();
    for item in &specification.items {
        let domains = match &item.kind {
            ItemKind::Domain(declaration) => &declaration.names[..],
            _ => &[],
        };
        for name in domains.iter().chain(function_of(item)) {
            items_of.entry(&name.text).or_default().push(item);
        }
    }
    let (mut needed, mut done) = (IndexSet::from([root]), 0);
    loop {
        while let Some(name) = needed.get_index(done) {
            let items = items_of.get(name).into_iter().flatten();
            for Name { text, .. } in items.flat_map(|item| mentions(item)) {
                // A domain's name may be followed by a number.
                needed.extend([text, text.trim_end_matches(|c: char| c.is_ascii_digit())]);
            }
            done += 1;
        }
        let Some(function) = giver_of_productions(specification, &needed) else {
            return needed.into_iter().map(str::to_owned).collect();
        };
        needed.insert(function);
    }
}

/// A nonterminal has a production only while some function on it has an equation for that.
fn giver_of_productions<'s>(
    specification: &'s Specification,
    needed: &IndexSet<&str>,
) -> Option<&'s str> {
    let mut nonterminals = FxHashMap::default();
    let (mut given, mut others) = (FxHashSet::default(), Vec::new());
    for item in &specification.items {
        match &item.kind {
            ItemKind::Semantic(it) => _ = nonterminals.insert(&it.name.text, &*it.nonterminal.text),
            ItemKind::Equation(Equation { function, production, .. }) => {
                let nonterminal =
                    nonterminals.get(&function.text).filter(|it| needed.contains(*it));
                let production = nonterminal.map(|&it| (it, &production.text));
                match needed.contains(&*function.text) {
                    true => given.extend(production),
                    false => others.extend(production.map(|it| (it, &*function.text))),
                }
            }
            _ => {}
        }
    }
    others.into_iter().find(|(production, _)| !given.contains(production)).map(|(_, name)| name)
}

fn mentions(item: &Item) -> Vec<&Name> {
    fn of_signature(Signature { parameters, result }: &Signature) -> Vec<&Name> {
        parameters.iter().map(|it| &it.domain).chain([result]).collect()
    }
    let mut names = match &item.kind {
        ItemKind::Domain(declaration) => of_definition(&declaration.definition),
        ItemKind::Auxiliary(function) => of_signature(&function.signature),
        ItemKind::Semantic(function) => {
            [of_signature(&function.signature), vec![&function.nonterminal]].concat()
        }
        ItemKind::Equation(equation) => equation.children.iter().collect(),
    };
    names.extend(body(item).into_iter().flat_map(every).filter_map(|it| match &it.kind {
        ExprKind::Name(name) | ExprKind::Is(_, name) => Some(name),
        ExprKind::Meaning { function, .. } => Some(function),
        _ => None,
    }));
    names
}

fn of_definition(definition: &DomainDefinition) -> Vec<&Name> {
    use DomainDefinition::*;
    match definition {
        Primitive(_) | Enumeration(_) => Vec::new(),
        Lifted(part) | Topped(part) | Powerset(part) | List(part) => vec![part],
        Product(parts) | Union(parts) => parts.iter().collect(),
        Store { key, value } => vec![key, value],
        Function { parameters, result } => parameters.iter().chain([result]).collect(),
    }
}

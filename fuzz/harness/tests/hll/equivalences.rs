//! Rewritings that the definition says leave a model's meaning as it was.

use lockstep_harness::Choices;
use lockstep_harness::hll::construct::{
    binary, boolean, declaration, definition, id, integer, name, section, simple_path, variable,
};
use lockstep_harness::hll::walk::Node;
use lockstep_syntax::hll::operator::{Binary, Quantifier, Unary};
use lockstep_syntax::hll::tree::{
    DefinitionKind, Domain, Expr, ExprKind, Items, Lhs, Model, TypeKind,
};
use serde_json::Value;

use super::{Sample, check, reference, steps};

/// Whether the model was rewritten at all. It is an error if it then runs differently.
fn runs_alike<T: PartialEq + std::fmt::Debug>(
    sample: &Sample,
    rewritten: &Model,
    view: impl Fn(Vec<Value>) -> T,
) -> Result<bool, String> {
    if *rewritten == sample.tree {
        return Ok(false);
    }
    let (original, edited) = (&sample.case, &sample.with(rewritten));
    let before = view(steps(original, &reference(original))?);
    let after = view(steps(edited, &reference(edited))?);
    if before != after {
        let (original, edited) = (&original.files[0].text, &edited.files[0].text);
        return Err(format!("{original}\ngives {before:?}, but\n{edited}\ngives {after:?}"));
    }
    Ok(true)
}

/// The outermost expressions of one namespace, leaving out those of the namespaces within it.
fn own_expressions(model: &mut Model) -> Vec<&mut Expr> {
    let own =
        model.sections.iter_mut().filter(|section| !matches!(section.items, Items::Namespaces(_)));
    own.flat_map(|section| Node::Section(&mut section.items).expressions()).collect()
}

/// Rewrites every subexpression, the innermost first.
fn rewrite(expr: &mut Expr, rule: &mut impl FnMut(&Expr) -> Option<Expr>) {
    Node::Expr(expr).expressions().into_iter().for_each(|part| rewrite(part, rule));
    if let Some(rewritten) = rule(expr) {
        *expr = rewritten;
    }
}

fn substitute(expr: &mut Expr, text: &str, value: &Expr) {
    let occurrence = ExprKind::Path(simple_path(text));
    rewrite(expr, &mut |part| (part.kind == occurrence).then(|| value.clone()));
}

fn shuffle(node: Node, choices: &mut Choices) {
    match node {
        Node::Model(model) => choices.shuffle(&mut model.sections),
        Node::Section(Items::Constants(items)) => choices.shuffle(items),
        Node::Section(Items::Types(items)) => choices.shuffle(items),
        Node::Section(Items::Inputs(items) | Items::Declarations(items)) => choices.shuffle(items),
        Node::Section(Items::Definitions(items)) => choices.shuffle(items),
        Node::Section(Items::Outputs(items) | Items::Obligations(items)) => choices.shuffle(items),
        Node::Section(Items::Constraints(items)) => choices.shuffle(items),
        Node::Section(Items::Namespaces(items)) => choices.shuffle(items),
        _ => {}
    }
}

/// For each kind of observed item, the history of each item, in no particular order.
fn histories(steps: Vec<Value>) -> [Vec<String>; 3] {
    ["outputs", "constraints", "obligations"].map(|kind| {
        let history = |item| steps.iter().map(|step| step[kind][item].clone()).collect::<Value>();
        let count = steps[0][kind].as_array().map_or(0, Vec::len);
        let mut histories: Vec<_> = (0..count).map(|item| history(item).to_string()).collect();
        histories.sort();
        histories
    })
}

#[test]
fn sections_and_items_may_be_permuted() {
    check(300, 250, |sample, choices| {
        let mut model = sample.tree.clone();
        Node::Model(&mut model).each(|node| shuffle(node, choices));
        runs_alike(sample, &model, histories)
    });
}

#[test]
fn a_stream_may_be_replaced_by_its_definition() {
    check(400, 150, |sample, choices| {
        // §14.3 excepts a value that does not fit the type of its stream.
        if reference(&sample.case).fired.iter().any(|id| id == "hll/eval-combinatorial-overflow") {
            return Ok(false);
        }
        let mut definitions = Vec::new();
        for section in &sample.tree.sections {
            let Items::Definitions(items) = &section.items else { continue };
            definitions.extend(items.iter().filter_map(|item| match &item.kind {
                DefinitionKind::Combinatorial(Lhs { id, formals }, rhs) if formals.is_empty() => {
                    (!matches!(rhs.kind, ExprKind::Collection(_))).then_some((&id.text, rhs))
                }
                _ => None,
            }));
        }
        choices.shuffle(&mut definitions);
        let mut model = sample.tree.clone();
        for (stream, rhs) in definitions.into_iter().take(2) {
            own_expressions(&mut model).into_iter().for_each(|expr| substitute(expr, stream, rhs));
        }
        runs_alike(sample, &model, |steps| steps)
    });
}

fn mentions_any(expr: &Expr, names: &[String]) -> bool {
    let mut found = false;
    Node::Expr(&mut expr.clone()).each(|node| {
        found |= matches!(node, Node::Id(id) if names.contains(&id.text));
    });
    found
}

#[test]
fn pre_equals_its_memory_form() {
    check(400, 80, |sample, _| {
        let (mut declarations, mut definitions) = (Vec::new(), Vec::new());
        let mut to_memory = |expr: &Expr| {
            let ExprKind::Pre { ty: Some(ty), delayed, initial: Some(initial) } = &expr.kind else {
                return None;
            };
            if mentions_any(expr, &sample.checked.variables) {
                return None;
            }
            let text = format!("memory{}", definitions.len());
            let lhs = Lhs { id: id(&text), formals: Vec::new() };
            declarations.push(declaration(Some((**ty).clone()), name(&text)));
            definitions.push(definition(DefinitionKind::Memory(
                lhs,
                (**initial).clone(),
                (**delayed).clone(),
            )));
            Some(variable(&text))
        };
        let mut model = sample.tree.clone();
        own_expressions(&mut model).into_iter().for_each(|expr| rewrite(expr, &mut to_memory));
        if !definitions.is_empty() {
            model.sections.extend(
                [Items::Declarations(declarations), Items::Definitions(definitions)].map(section),
            );
        }
        runs_alike(sample, &model, |steps| steps)
    });
}

fn literal(expr: &Expr) -> Option<i64> {
    match &expr.kind {
        ExprKind::Int(n) => n.to_i64(),
        ExprKind::Unary(Unary::Negate, operand) => literal(operand).map(|n| -n),
        _ => None,
    }
}

/// The values of a domain that is written out.
fn points(domain: &Domain) -> Option<Vec<Expr>> {
    let between = |low, high| Some((literal(low)?..=literal(high)?).map(integer).collect());
    match domain {
        Domain::Range(low, high) => between(low, high),
        Domain::Type(ty) => match &ty.kind {
            TypeKind::Bool => Some(vec![boolean(false), boolean(true)]),
            TypeKind::Range(low, high) => between(low, high),
            _ => None,
        },
        Domain::Items(_) => None,
    }
}

/// The table of §12.7, for the first variable.
fn unrolled(quantified: &Expr, variables: &[String]) -> Option<Expr> {
    let ExprKind::Quantified(quantifier, bindings, body) = &quantified.kind else { return None };
    let (first, others) = bindings.split_first()?;
    // Substitution must not reach under another binder of the same name.
    if variables.iter().filter(|&name| *name == first.variable.text).count() > 1 {
        return None;
    }
    let (operator, neutral) = match quantifier {
        Quantifier::All => (Binary::And, Some(boolean(true))),
        Quantifier::Some => (Binary::Or, Some(boolean(false))),
        Quantifier::Sum => (Binary::Add, Some(integer(0))),
        Quantifier::Product => (Binary::Multiply, Some(integer(1))),
        Quantifier::Min => (Binary::Min, None),
        Quantifier::Max => (Binary::Max, None),
    };
    let instance = |point: Expr| {
        let mut term = (**body).clone();
        if !others.is_empty() {
            term.kind = ExprKind::Quantified(*quantifier, others.to_vec(), body.clone());
        }
        substitute(&mut term, &first.variable.text, &point);
        term
    };
    let terms = points(&first.domain)?.into_iter().map(instance);
    // An empty domain would take the body away, and with it any input that only the body declares.
    let terms: Vec<_> = Some(terms.collect::<Vec<_>>()).filter(|terms| !terms.is_empty())?;
    neutral.into_iter().chain(terms).reduce(|left, right| binary(left, operator, right))
}

#[test]
fn a_quantifier_equals_its_unrolling() {
    check(400, 100, |sample, _| {
        let mut model = sample.tree.clone();
        for expr in Node::Model(&mut model).expressions() {
            rewrite(expr, &mut |part| unrolled(part, &sample.checked.variables));
        }
        runs_alike(sample, &model, |steps| steps)
    });
}

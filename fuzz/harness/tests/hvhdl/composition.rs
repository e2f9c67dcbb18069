//! `||` is commutative and associative.

use lockstep_harness::Choices;
use lockstep_harness::hvhdl::walk::{Node, walk};
use lockstep_syntax::hvhdl::tree::{
    Block, Concurrent, ConcurrentKind, Expr, ExprKind, Ident, Name,
};
use lockstep_syntax::{Case, Outcome, Span};
use serde_json::{Map, Value};

use super::{ENGINES, check, edited, is_lively, outcome, states, text};

/// What the labels of the added generate statements start with.
const GROUP: &str = "group";

#[test]
fn the_order_of_concurrent_statements_does_not_matter() {
    check(150, 90, |case, choices| {
        unchanged_by(case, |block| choices.shuffle(&mut block.statements))
    });
}

#[test]
fn the_grouping_of_concurrent_statements_does_not_matter() {
    check(150, 90, |case, choices| {
        let mut groups = 0;
        unchanged_by(case, |block| {
            groups += 1;
            group(block, format!("{GROUP}{groups}"), choices);
        })
    });
}

/// Brackets some neighbouring statements, but not all, with `if true generate`.
fn group(block: &mut Block, label: String, choices: &mut Choices) {
    let count = block.statements.len();
    if count > 2 {
        let length = choices.range(2..=count - 1);
        let first = choices.range(0..=count - length);
        let statements = block.statements.drain(first..first + length).collect();
        let kind = ConcurrentKind::IfGenerate {
            condition: Expr::new(ExprKind::Name(Box::new(Name::new("true")))),
            block: Block { declarations: Vec::new(), statements },
        };
        let label = Some(Ident::new(label));
        block.statements.insert(first, Concurrent { label, kind, span: Span::default() });
    }
}

fn unchanged_by(case: &Case, mut edit: impl FnMut(&mut Block)) -> Result<bool, String> {
    let mut has_changed = false;
    let other = edited(case, |units| {
        walk(units, |node| {
            if let Node::Block(block) = node {
                let before = block.clone();
                edit(block);
                has_changed |= *block != before;
            }
        })
    });
    let mut was_lively = false;
    for engine in ENGINES {
        let (this, that) = (outcome(engine, case)?, outcome(engine, &other)?);
        let step = |outcome: &Outcome| outcome.error.as_ref().map(|error| error.step);
        if (this.status, step(&this), ungrouped(&this))
            != (that.status, step(&that), ungrouped(&that))
        {
            return Err(format!("these differ:\n{}\n{}", text(case), text(&other)));
        }
        was_lively = is_lively(&this);
    }
    Ok(has_changed && was_lively)
}

/// The states, with the labels of groups taken out of the names. Maps are equal in any order.
fn ungrouped(outcome: &Outcome) -> Vec<Map<String, Value>> {
    let plain = |(name, value): (&String, &Value)| {
        let parts: Vec<_> = name.split('.').filter(|part| !part.starts_with(GROUP)).collect();
        (parts.join("."), value.clone())
    };
    let states = states(outcome).iter().filter_map(Value::as_object);
    states.map(|state| state.iter().map(plain).collect()).collect()
}

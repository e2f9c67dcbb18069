//! What must hold of every node of a derivation.

use std::collections::BTreeMap;

use lockstep_harness::explain::{Explanation, Item, Node};
use lockstep_semantics::{Kind, Rule};

use super::{number, number_of, value_of};

/// Rules with a premise about other text: a definition, a body, or a longer place. Each is the start
/// of an id. H-VHDL's lowering brings text together from several places, so its names are checked.
const LEAD_ELSEWHERE: &[&str] = &[
    "hll/eval-combinatorial",
    "hll/eval-memory",
    "hll/eval-item-variable",
    "hll/eval-pattern-variable",
    "hvhdl/",
    "l3/assign-component",
    "l3/eval-call",
    "l3/eval-host-call",
    "l3/eval-match",
    "l3/match-tuple",
    "l3/update-",
    "spare/apply-",
    "spare/function-name",
    "spare/meaning",
];

const ADDITIONS: &[&str] =
    &["hll/eval-add", "hvhdl/nat-add", "l3/nat-add", "l3/int-add", "spare/add"];

/// Rules that give a remembered value as it is.
const READS: &[&str] = &[
    "hll/eval-shared",
    "hvhdl/sig",
    "hvhdl/idx-sig",
    "hvhdl/var",
    "hvhdl/out-o",
    "l3/eval-global",
    "l3/eval-lookup",
    "spare/cache",
];

/// How often each check had something to check.
#[derive(Debug, Default)]
pub struct Checked {
    nodes: usize,
    sums: usize,
    reads: usize,
    pub values: usize,
}

impl Checked {
    pub fn is_thorough(&self) -> bool {
        self.nodes > 5000 && [self.sums, self.reads, self.values].iter().all(|&count| count >= 10)
    }

    pub fn add(&mut self, explanation: &Explanation) {
        let mut nodes = BTreeMap::new();
        for node in explanation.sections.iter().flat_map(|section| section.nodes()) {
            assert!(nodes.insert(node.number, node).is_none(), "{} is shown twice", node.number);
        }
        let resolved = |items: &[Item]| -> Vec<&Node> {
            let numbers = items.iter().filter_map(|item| match item {
                Item::Node(node) => Some(node.number),
                Item::Elsewhere { see } => Some(*see),
                Item::Omitted { .. } => None,
            });
            numbers.map(|number| nodes[&number]).collect()
        };
        for node in nodes.values() {
            let Some(rule) = node.rule.filter(|_| !node.stopped) else { continue };
            let mut premises = resolved(&node.premises);
            premises.retain(|premise| premise.rule.is_some_and(|rule| !rule.kind.is_note()));
            self.nodes += 1;
            check_span(explanation, node, rule, &premises);
            let has_a_value = rule.kind == Kind::Dynamic && rule.conclusion.contains('⇓');
            assert!(!has_a_value || !node.conclusion.is_empty(), "{} concludes nothing", rule.id);
            if ADDITIONS.contains(&rule.id) && !node.cut {
                self.check_sum(node, &premises);
            }
            if let [origin] = resolved(&node.origins)[..] {
                self.check_read(node, rule, origin);
            }
        }
    }

    fn check_sum(&mut self, node: &Node, premises: &[&Node]) {
        // SPARE's rule has a third premise, which is the arithmetic itself.
        let arity = if node.rule.is_some_and(|rule| rule.id == "spare/add") { 3 } else { 2 };
        let operands: Option<Vec<_>> = premises.iter().map(|it| number(&it.conclusion)).collect();
        if let (Some(operands), Some(sum)) = (operands, number_of(node)) {
            assert!(
                operands.len() == arity && operands[0] + operands[1] == sum,
                "{operands:?} give {sum}"
            );
            self.sums += 1;
        }
    }

    fn check_read(&mut self, node: &Node, rule: &Rule, origin: &Node) {
        assert!(origin.number < node.number);
        let is_scalar = |text: &str| number(text).is_some() || ["true", "false"].contains(&text);
        let is_a_read = READS.contains(&rule.id) || rule.id == "spare/variable";
        // A variable of `foreach` comes from a whole set, and a read of an element from a whole array.
        let is_in_order = |it: &Node| it.rule.is_none_or(|it| it.id != "l3/open-evaluation-order");
        // So does an entry of a map, after an assignment that undid its own premises' writes.
        let is_a_read = is_a_read && origin.premises.iter().filter_map(Item::node).all(is_in_order);
        if is_a_read && is_scalar(&node.conclusion) && is_scalar(value_of(origin)) {
            let written =
                if READS.contains(&rule.id) { value_of(origin) } else { &origin.conclusion };
            assert_eq!(node.conclusion, written, "{} at {:?}", rule.id, node.location);
            self.reads += 1;
        }
        if let ("hvhdl/sig", Some(at), Some((target, _))) =
            (rule.id, &node.location, origin.detail.split_once(" ←"))
        {
            let signal = target.rsplit('.').next().and_then(|name| name.split('(').next()).unwrap();
            assert!(at.excerpt.to_lowercase().contains(signal), "`{}` reads {signal}", at.excerpt);
        }
    }
}

fn check_span(explanation: &Explanation, node: &Node, rule: &Rule, premises: &[&Node]) {
    let text = explanation.sources[node.span.file as usize].text.get(node.span.bytes());
    let text = text.unwrap_or_else(|| panic!("{} has a span outside its file", rule.id));
    assert_eq!(text, text.trim(), "the span of {} has white space at an end", rule.id);
    if rule.kind == Kind::Dynamic && !LEAD_ELSEWHERE.iter().any(|start| rule.id.starts_with(start))
    {
        let [file, start, end] = node.span.key();
        let is_inside = |premise: &&Node| {
            let [its_file, its_start, its_end] = premise.span.key();
            its_file == file && start <= its_start && its_end <= end
        };
        // A run as a whole stands at the declaration of its function.
        let is_the_run = rule.id == "spare/interpret";
        assert!(is_the_run || premises.iter().all(is_inside), "a premise lies outside {}", rule.id);
    }
}

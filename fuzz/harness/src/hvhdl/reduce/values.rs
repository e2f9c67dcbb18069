//! Reductions by the values that expressions have in the reference's run.

use lockstep_syntax::deeper;
use lockstep_syntax::hvhdl::tree::{Choice, Element, Expr, ExprKind};

use super::expressions::is_literal;
use super::{Draft, Site};
use crate::hvhdl::construct::{bit, number, word};
use crate::hvhdl::walk::{Node, walk};

/// Puts its value in place of an expression that has only one.
pub fn fold(draft: &mut Draft, site: &mut Site) {
    let evaluations = draft.evaluations();
    walk(&mut draft.units, |node| {
        if let Node::Expr(expr) = node
            && !is_literal(expr)
            && let Some(shown) = evaluations.only_value(expr.span.key())
            && let Some(spelling) = Spelling::all_for(shown).find(|_| site.here())
            && let Some(constant) = spelling.read(&mut { shown })
        {
            *expr = constant;
        }
    });
}

/// The reference shows a bit as a truth, and an array from its lowest index. The type decides which
/// way to write each, and is left to the front end.
#[derive(Clone, Copy)]
struct Spelling {
    has_bits: bool,
    descends: bool,
}

impl Spelling {
    fn all_for(shown: &str) -> impl Iterator<Item = Spelling> {
        let is_array = shown.starts_with('(');
        let has_truths = shown.trim_start_matches('(').starts_with(char::is_alphabetic);
        [(false, false), (true, false), (false, true), (true, true)]
            .map(|(has_bits, descends)| Spelling { has_bits, descends })
            .into_iter()
            .filter(move |it| (has_truths || !it.has_bits) && (is_array || !it.descends))
    }

    fn read(self, rest: &mut &str) -> Option<Expr> {
        let Some(inside) = rest.strip_prefix('(') else {
            let scalar;
            (scalar, *rest) = rest.split_at(rest.find([',', ')']).unwrap_or(rest.len()));
            return match scalar.parse::<bool>() {
                Ok(truth) if self.has_bits => Some(bit(truth)),
                Ok(_) => Some(word(scalar)),
                Err(_) => scalar.parse::<u32>().ok().map(|it| number(it.into())),
            };
        };
        *rest = inside;
        let mut values = vec![deeper(|| self.read(rest))?];
        while let Some(next) = rest.strip_prefix(", ") {
            *rest = next;
            values.push(deeper(|| self.read(rest))?);
        }
        *rest = rest.strip_prefix(')')?;
        if self.descends {
            values.reverse();
        }
        let bits =
            values.iter().map(|it| [false, true].into_iter().position(|high| *it == bit(high)));
        if let Some(bits) = bits.map(|it| it.map(|digit| digit.to_string())).collect() {
            return Some(Expr::new(ExprKind::String(bits)));
        }
        let is_uniform = values.iter().all(|it| *it == values[0]);
        values.truncate(if is_uniform { 1 } else { values.len() });
        let choices = Vec::from_iter(is_uniform.then_some(Choice::Others));
        let elements = values.into_iter().map(|value| Element { choices: choices.clone(), value });
        Some(Expr::new(ExprKind::Aggregate(elements.collect())))
    }
}

//! Array aggregates, and the choices that they share with `case`.

use lockstep_syntax::Span;
use lockstep_syntax::hvhdl::checked::{Direction, Expr, ExprKind, Fill, Operator, Range};
use lockstep_syntax::hvhdl::outside;
use lockstep_syntax::hvhdl::tree::{self, Choice, Element};

use super::expressions::{Typed, binary};
use super::literals::{natural, positional};
use super::scope::Meaning;
use super::types::{ArrayType, Subtype};
use super::{Lowered, Lowering};
use crate::Rule;
use crate::hvhdl::statics::expressions::WT_AGGREGATE;

/// A static choice other than `others`.
pub(super) enum Chosen {
    One(Expr),
    Range(Range),
}

impl Lowering<'_> {
    /// Gives `None` for `others`.
    pub(super) fn choice(
        &mut self,
        choice: &Choice,
        of: &Subtype,
        rule: &Rule,
    ) -> Lowered<Option<Chosen>> {
        let chosen = match choice {
            Choice::Others => return Ok(None),
            Choice::Range(range) => Chosen::Range(self.static_range(range, Some(of), rule)?.range),
            Choice::Value(value) => match self.as_subtype(value) {
                Some(range) => Chosen::Range(self.static_range(&range, Some(of), rule)?.range),
                None => {
                    let value = self.value(value, of, rule.premise("the choices"))?;
                    self.require_static(&value, rule)?;
                    Chosen::One(value)
                }
            },
        };
        Ok(Some(chosen))
    }

    /// The parser cannot tell the name of a subtype from that of a value.
    fn as_subtype(&self, choice: &tree::Expr) -> Option<tree::Range> {
        let name = choice.as_name()?;
        let subtype =
            || tree::Range::Subtype(tree::Subtype { mark: name.path.clone(), constraint: None });
        matches!(self.visible(name.simple()?)?, Meaning::Type(_)).then(subtype)
    }

    pub(super) fn aggregate(
        &mut self,
        elements: &[Element],
        hint: Option<&Subtype>,
        span: Span,
    ) -> Lowered<Typed> {
        let Some((context, array)) = hint.and_then(|hint| Some((hint, hint.base.as_array()?)))
        else {
            let expected = hint
                .map_or("an expression whose type is known".to_owned(), |it| it.base.to_string());
            return Err(
                WT_AGGREGATE.rejects(span, format!("expected {expected}, found an aggregate"))
            );
        };
        let (listed, others) = match elements.split_last() {
            Some((last, listed)) if matches!(last.choices[..], [Choice::Others]) => {
                (listed, Some(last))
            }
            _ => (elements, None),
        };
        let is_positional = listed.iter().all(|element| element.choices.is_empty());
        let Some(others) = others else {
            if !is_positional {
                let named = self.named(listed, array, span)?;
                return self.without_others(named, context, array, span);
            }
            return Ok(positional(self.element_values(listed, array)?, context, span));
        };
        if context.ty.is_none() {
            return Err(
                WT_AGGREGATE.rejects(span, "`others` needs a context that gives the bounds")
            );
        }
        let named = match is_positional {
            true => self.counted_from_left(listed, context, array, span)?,
            false => self.named(listed, array, span)?,
        };
        let others =
            self.value(&others.value, &array.element, WT_AGGREGATE.premise("the elements"))?;
        let fill = Fill { indexes: self.range_of(context, span)?.range, named, others };
        Ok(Typed {
            expr: Expr { kind: ExprKind::Fill(Box::new(fill)), span },
            subtype: context.clone(),
        })
    }

    fn element_values(&mut self, elements: &[Element], array: &ArrayType) -> Lowered<Vec<Expr>> {
        elements
            .iter()
            .map(|element| {
                self.value(&element.value, &array.element, WT_AGGREGATE.premise("the elements"))
            })
            .collect()
    }

    /// The positional elements before `others`, each with its index.
    fn counted_from_left(
        &mut self,
        elements: &[Element],
        context: &Subtype,
        array: &ArrayType,
        span: Span,
    ) -> Lowered<Vec<(Range, Expr)>> {
        let mut named = Vec::new();
        for (position, value) in (0..).zip(self.element_values(elements, array)?) {
            let Range { low, high } = self.range_of(context, span)?.range;
            let index = match context.direction {
                Direction::To => binary(low, Operator::Add, natural(position, span)),
                Direction::Downto => binary(high, Operator::Subtract, natural(position, span)),
            };
            named.push((Range { low: index.clone(), high: index }, value));
        }
        Ok(named)
    }

    fn named(
        &mut self,
        elements: &[Element],
        array: &ArrayType,
        span: Span,
    ) -> Lowered<Vec<(Range, Expr)>> {
        let mut named = Vec::new();
        for (element, value) in elements.iter().zip(self.element_values(elements, array)?) {
            if element.choices.is_empty() {
                return Err(
                    WT_AGGREGATE.rejects(span, "positional and named elements cannot be mixed")
                );
            }
            for choice in &element.choices {
                let range = match self.choice(choice, &array.index, &WT_AGGREGATE)? {
                    Some(Chosen::Range(range)) => range,
                    Some(Chosen::One(index)) => {
                        Range { low: self.copy(&index, index.span)?, high: index }
                    }
                    None => {
                        return Err(WT_AGGREGATE
                            .rejects(span, "`others` must be the last choice, and stand alone"));
                    }
                };
                named.push((range, self.copy(&value, value.span)?));
            }
        }
        Ok(named)
    }

    /// The choices give the bounds. They leave no gap, so the last may as well be `others`.
    fn without_others(
        &self,
        mut named: Vec<(Range, Expr)>,
        context: &Subtype,
        array: &ArrayType,
        span: Span,
    ) -> Lowered<Typed> {
        if named.len() > 1 {
            let bounds =
                named.iter().map(|(range, _)| self.local_range(range)).collect::<Option<Vec<_>>>();
            let construct = "an aggregate with no `others`, whose choices depend on generics,";
            let mut bounds = bounds.ok_or_else(|| outside(span, construct))?;
            bounds.sort_unstable();
            if bounds.windows(2).any(|pair| pair[0][1] + 1 != pair[1][0]) {
                return Err(WT_AGGREGATE
                    .premise("the choices")
                    .rejects(span, "the choices must name each index once"));
            }
            named.sort_by_cached_key(|(range, _)| self.local_range(range));
        }
        let low = named[0].0.low.clone();
        let (Range { high, .. }, others) = named.pop().expect("an aggregate has an element");
        let indexes = Range { low, high };
        let direction =
            if context.ty.is_some() { context.direction } else { array.index.direction };
        let subtype = Subtype::constrained(context.base.clone(), indexes.clone(), direction);
        let kind = ExprKind::Fill(Box::new(Fill { indexes, named, others }));
        Ok(Typed { expr: Expr { kind, span }, subtype })
    }
}

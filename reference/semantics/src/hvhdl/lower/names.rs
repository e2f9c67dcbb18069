//! Names in expressions: objects and their elements, literals, conversions and attributes.

use lockstep_syntax::hvhdl::checked::{
    Class, Direction, Expr, ExprKind, Name, ObjectId, Operator, Range, Spelling,
};
use lockstep_syntax::hvhdl::outside;
use lockstep_syntax::hvhdl::tree::{self, Ident, Suffix};
use lockstep_syntax::{Span, Stop};

use super::expressions::{Typed, binary, integer};
use super::literals::natural;
use super::scope::{Literal, Meaning};
use super::types::{Base, Discrete, Subtype};
use super::{Lowered, Lowering, NAME};
use crate::Rule;
use crate::hvhdl::differences::legality;
use crate::hvhdl::dynamics::expressions::SIG;
use crate::hvhdl::statics::expressions::WT_EXPR;

impl Lowering<'_> {
    pub(super) fn name(&mut self, name: &tree::Name, hint: Option<&Subtype>) -> Lowered<Typed> {
        let (span, word) = (name.span, &name.path.last.text);
        if let Some(position) =
            name.suffixes.iter().position(|it| matches!(it, Suffix::Attribute(_)))
        {
            return self.attribute(name, position);
        }
        let plain = |kind, subtype| Ok(Typed { expr: Expr { kind, span }, subtype });
        match (self.lookup(&name.path)?, name.suffixes.as_slice()) {
            (Meaning::Object(id), _) if self.objects[id.0].class == Class::Output => {
                self.differs(&legality::OUTPUT_READ, span);
                Err(SIG
                    .premise("Sigs")
                    .rejects(span, format!("`{word}` is an output port, which cannot be read")))
            }
            (Meaning::Object(id), suffixes) => {
                self.objects[id.0].is_read = true;
                let (name, subtype) = self.indexed(id, suffixes, span, &WT_EXPR)?;
                plain(ExprKind::Name(name), subtype)
            }
            (Meaning::Clock, _) => Err(outside(span, "the clock as a value")),
            (Meaning::Reset { active: true, spelling }, []) => {
                plain(ExprKind::Resetting, Subtype::truth(spelling))
            }
            (Meaning::Reset { active: false, spelling }, []) => {
                let resetting = Box::new(Expr { kind: ExprKind::Resetting, span });
                plain(ExprKind::Not(resetting), Subtype::truth(spelling))
            }
            (Meaning::Truth(truth), []) => {
                plain(ExprKind::Boolean(truth), Subtype::truth(Spelling::Boolean))
            }
            (Meaning::Literals(literals), []) => literal(&literals, hint, &name.path.last),
            (Meaning::Type(subtype), [Suffix::Argument(operand)]) => {
                self.conversion(operand, subtype, span)
            }
            (Meaning::Type(subtype), [Suffix::Qualified(operand)]) => {
                let operand = self.typed(operand, &subtype, WT_EXPR.some_premise())?;
                self.as_of(operand, subtype, span)
            }
            (Meaning::Respelling(spelling), [Suffix::Argument(operand)]) => {
                self.respelled(operand, spelling)
            }
            _ => Err(NAME.rejects(span, format!("`{word}` does not denote a value here"))),
        }
    }

    /// An object with its indexes, and the subtype of what they select.
    pub(super) fn indexed(
        &mut self,
        object: ObjectId,
        suffixes: &[Suffix],
        span: Span,
        rule: &Rule,
    ) -> Lowered<(Name, Subtype)> {
        let mut subtype = self.subtypes[object.0].clone();
        let indexes = suffixes.iter().map(|suffix| match suffix {
            Suffix::Argument(index) => self.index(&mut subtype, index, rule),
            _ => Err(rule.rejects(span, "expected the name of an object, or of an element of one")),
        });
        let indexes = indexes.collect::<Lowered<_>>()?;
        Ok((Name { object, indexes, span }, subtype))
    }

    pub(super) fn static_name(
        &mut self,
        object: ObjectId,
        name: &tree::Name,
        rule: &Rule,
    ) -> Lowered<(Name, Subtype)> {
        let (name, subtype) = self.indexed(object, &name.suffixes, name.span, rule)?;
        name.indexes.iter().try_for_each(|index| self.require_static(index, rule))?;
        Ok((name, subtype))
    }

    /// Lowers an index into `subtype`, which then becomes that of the element.
    pub(super) fn index(
        &mut self,
        subtype: &mut Subtype,
        index: &tree::Expr,
        rule: &Rule,
    ) -> Lowered<Expr> {
        let Some(array) = subtype.base.as_array().cloned() else {
            return Err(
                rule.rejects(index.span, format!("a value of {} has no elements", subtype.base))
            );
        };
        let named = index.as_name().and_then(tree::Name::simple);
        if let Some(Meaning::Type(_)) = named.and_then(|name| self.visible(name)) {
            return Err(outside(index.span, "a slice"));
        }
        *subtype = array.element.clone();
        self.value(index, &array.index, rule.premise("is a natural"))
    }

    fn conversion(&mut self, operand: &tree::Expr, to: Subtype, span: Span) -> Lowered<Typed> {
        let operand = self.expr(operand, Some(&to))?;
        let from = &operand.subtype.base;
        let closely_related = match (from.as_array(), to.base.as_array()) {
            (Some(from), Some(to)) => {
                let (from, to) = (&from.element, &to.element);
                from.base == to.base
                    && (from.base.as_array().is_none() || from.direction == to.direction)
            }
            _ => *from == to.base,
        };
        match closely_related {
            true => self.as_of(operand, to, span),
            false => {
                Err(WT_EXPR.rejects(span, format!("{from} cannot be converted to {}", to.base)))
            }
        }
    }

    /// The operand as a value of the subtype `to`.
    fn as_of(&mut self, operand: Typed, to: Subtype, span: Span) -> Lowered<Typed> {
        let is_narrowed = match &to.base {
            Base::Integer => !to.has_negatives,
            Base::Enumeration(enumeration) => {
                let whole = [0, enumeration.literals.len() as i64 - 1];
                self.local_bounds(&to) != Some(whole)
            }
            Base::Array(_) if to.ty.is_none() => {
                return Ok(Typed {
                    expr: operand.expr,
                    subtype: Subtype { base: to.base, ..operand.subtype },
                });
            }
            Base::Array(_) => {
                let checked = self.check_converted_length(&operand, &to);
                checked.inspect_err(|_| self.differs(&legality::LENGTHS, span))?;
                false
            }
            Base::Truth(_) => false,
        };
        let mut expr = operand.towards(to.direction);
        if is_narrowed {
            let range = Box::new(self.range_of(&to, span)?.range);
            expr = Expr { kind: ExprKind::Within(Box::new(expr), range), span };
        }
        Ok(Typed { expr, subtype: if to.has_negatives { to.unconstrained() } else { to } })
    }

    /// As far as the lengths can be told before elaboration.
    fn check_converted_length(&self, operand: &Typed, to: &Subtype) -> Lowered<()> {
        let length = |subtype| self.local_bounds(subtype).map(|[low, high]| high - low + 1);
        let found = match &operand.expr.bare().kind {
            ExprKind::Aggregate(elements) => Some(elements.len() as i64),
            _ => length(&operand.subtype),
        };
        match length(to).zip(found).filter(|(expected, found)| expected != found) {
            Some((expected, found)) => Err(WT_EXPR.rejects(
                operand.expr.span,
                format!("expected an array of length {expected}, found one of length {found}"),
            )),
            None => Ok(()),
        }
    }

    /// `to_bit`, `to_stdlogicvector` and their like, which change no Boolean.
    fn respelled(&mut self, operand: &tree::Expr, spelling: Spelling) -> Lowered<Typed> {
        let Typed { expr, subtype } = self.expr(operand, None)?;
        let subtype = match (subtype.base.spelling(), subtype.base.as_array()) {
            (None | Some(Spelling::Boolean), _) => {
                let message = format!("expected a bit or a vector of bits, found {}", subtype.base);
                return Err(WT_EXPR.rejects(operand.span, message));
            }
            (_, None) => Subtype::truth(spelling),
            (_, Some(_)) => {
                Subtype { direction: subtype.direction, ..self.standard.vector(spelling).clone() }
            }
        };
        Ok(Typed { expr, subtype })
    }

    /// The subtype that the prefix of an attribute denotes or has. The object is not read.
    fn prefix(&mut self, name: &tree::Name, length: usize, attribute: &Ident) -> Lowered<Subtype> {
        match (self.lookup(&name.path)?, &name.suffixes[..length]) {
            (Meaning::Type(subtype), []) => Ok(subtype),
            (Meaning::Object(id), suffixes) => {
                Ok(self.indexed(id, suffixes, name.span, &WT_EXPR)?.1)
            }
            _ => Err(foreign(attribute)),
        }
    }

    pub(super) fn range_attribute(&mut self, name: &tree::Name) -> Lowered<Discrete> {
        let Some(Suffix::Attribute(attribute)) = name.suffixes.last() else {
            unreachable!("a range is given by an attribute")
        };
        let subtype = self.prefix(name, name.suffixes.len() - 1, attribute)?;
        let mut discrete = self.range_of(&subtype, name.span)?;
        if attribute.is("reverse_range") {
            let ascending = discrete.direction == Direction::To;
            discrete.direction = if ascending { Direction::Downto } else { Direction::To };
        }
        Ok(discrete)
    }

    /// The attribute is suffix number `position`.
    fn attribute(&mut self, name: &tree::Name, position: usize) -> Lowered<Typed> {
        let (span, [Suffix::Attribute(attribute), rest @ ..]) =
            (name.span, &name.suffixes[position..])
        else {
            unreachable!("the suffix is an attribute")
        };
        let subtype = self.prefix(name, position, attribute)?;
        match (attribute.key().as_str(), rest) {
            ("low" | "high" | "left" | "right" | "length", []) => {
                self.bound(&subtype, attribute, span)
            }
            ("pos", [Suffix::Argument(operand)]) if subtype.base.is_numbered() => {
                self.value(operand, &subtype, WT_EXPR.some_premise()).map(integer)
            }
            (step @ ("val" | "succ" | "pred"), [Suffix::Argument(operand)])
                if subtype.base.is_numbered() =>
            {
                let expr = match step {
                    "val" => self.integer(operand)?,
                    "succ" => binary(
                        self.value(operand, &subtype, WT_EXPR.some_premise())?,
                        Operator::Add,
                        natural(1, span),
                    ),
                    _ => binary(
                        self.value(operand, &subtype, WT_EXPR.some_premise())?,
                        Operator::Subtract,
                        natural(1, span),
                    ),
                };
                let range = Box::new(self.range_of(&subtype, span)?.range);
                Ok(Typed {
                    expr: Expr { kind: ExprKind::Within(Box::new(expr), range), span },
                    subtype,
                })
            }
            _ => Err(foreign(attribute)),
        }
    }

    fn bound(&mut self, subtype: &Subtype, attribute: &Ident, span: Span) -> Lowered<Typed> {
        let Discrete { base, range: Range { low, high }, direction } =
            self.range_of(subtype, span)?;
        if attribute.is("length") {
            let difference = binary(high, Operator::Subtract, low);
            return Ok(integer(binary(difference, Operator::Add, natural(1, span))));
        }
        let lower_end = if direction == Direction::To { "left" } else { "right" };
        let is_low = attribute.is("low") || attribute.is(lower_end);
        if is_low && subtype.has_negatives && subtype.base == Base::Integer {
            return Err(outside(span, "the least `integer`"));
        }
        Ok(Typed { expr: if is_low { low } else { high }, subtype: Subtype::whole(base) })
    }
}

fn foreign(attribute: &Ident) -> Stop {
    outside(attribute.span, &format!("this use of the attribute `{}`", attribute.text))
}

fn literal(literals: &[Literal], hint: Option<&Subtype>, name: &Ident) -> Lowered<Typed> {
    let hinted =
        literals.iter().find(|literal| hint.is_some_and(|hint| hint.base == literal.ty.base));
    let first = &literals[0];
    if hint.is_none() && literals.iter().any(|other| other.ty.base != first.ty.base) {
        return Err(NAME.rejects(name.span, format!("`{}` is a value of several types", name.text)));
    }
    let Literal { ty, position } = hinted.unwrap_or(first);
    Ok(Typed { expr: natural(*position as i64, name.span), subtype: ty.clone() })
}

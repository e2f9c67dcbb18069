//! VHDL's types, subtype indications and ranges, and the type indications τ that stand for them.

use std::fmt;
use std::rc::Rc;
use std::sync::Arc;

use lockstep_syntax::hvhdl::checked::{Direction, Expr, ExprKind, Operator, Range, Spelling, Type};
use lockstep_syntax::hvhdl::outside;
use lockstep_syntax::hvhdl::tree::{self, Constraint, Ident, Path, TypeDefinition};
use lockstep_syntax::{Limit, Span, Stop, deeper};

use super::literals::natural;
use super::scope::{Meaning, shown};
use super::{Lowered, Lowering, NAME};
use crate::Rule;
use crate::hvhdl::differences::legality;
use crate::hvhdl::statics::behavior::FOR_GENERATE_ELAB;
use crate::hvhdl::statics::types::{ECONSTR, ETYPE_ARRAY, ETYPE_NAT};

/// A base type. Enumerations and arrays are told apart by their declaration.
#[derive(Clone)]
pub(super) enum Base {
    Truth(Spelling),
    /// Every integer type is taken for `integer`.
    Integer,
    Enumeration(Rc<Enumeration>),
    Array(Rc<ArrayType>),
}

pub(super) struct Enumeration {
    pub name: String,
    pub literals: Arc<[String]>,
}

pub(super) struct ArrayType {
    pub name: String,
    pub index: Subtype,
    pub element: Subtype,
}

impl PartialEq for Base {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Base::Truth(this), Base::Truth(that)) => this == that,
            (Base::Integer, Base::Integer) => true,
            (Base::Enumeration(this), Base::Enumeration(that)) => Rc::ptr_eq(this, that),
            (Base::Array(this), Base::Array(that)) => Rc::ptr_eq(this, that),
            _ => false,
        }
    }
}

impl fmt::Display for Base {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = match self {
            Base::Truth(Spelling::Boolean) => "boolean",
            Base::Truth(Spelling::Bit) => "bit",
            Base::Truth(Spelling::StdLogic) => "std_logic",
            Base::Integer => "integer",
            Base::Enumeration(enumeration) => &enumeration.name,
            Base::Array(array) => &array.name,
        };
        write!(f, "`{name}`")
    }
}

impl Base {
    /// Whether the values are naturals in the abstract syntax.
    pub fn is_numbered(&self) -> bool {
        matches!(self, Base::Integer | Base::Enumeration(_))
    }

    pub fn as_array(&self) -> Option<&Rc<ArrayType>> {
        match self {
            Base::Array(array) => Some(array),
            _ => None,
        }
    }

    /// The spelling of a Boolean, or of the elements of an array of Booleans.
    pub fn spelling(&self) -> Option<Spelling> {
        match self.as_array().map_or(self, |array| &array.element.base) {
            Base::Truth(spelling) => Some(*spelling),
            _ => None,
        }
    }
}

#[derive(Clone)]
pub(super) struct Subtype {
    pub base: Base,
    /// `None` for an unconstrained array type, and for a value of which only the base is known.
    pub ty: Option<Arc<Type>>,
    /// Of the range, or of the indexes. With `downto`, the last element is the leftmost.
    pub direction: Direction,
    /// It is `integer` or an array of them, and `ty` has only the naturals among its values.
    pub has_negatives: bool,
}

impl Subtype {
    pub fn whole(base: Base) -> Self {
        Subtype { base, ty: None, direction: Direction::To, has_negatives: false }
    }

    pub fn truth(spelling: Spelling) -> Self {
        let ty = Some(Arc::new(Type::Boolean(spelling)));
        Subtype { ty, ..Subtype::whole(Base::Truth(spelling)) }
    }

    pub fn unconstrained(&self) -> Self {
        Subtype { ty: None, ..self.clone() }
    }

    /// The range of a scalar, or the indexes of an array.
    pub fn range(&self) -> Option<&Range> {
        match self.ty.as_deref()? {
            Type::Boolean(_) => None,
            Type::Natural { range, .. } | Type::Array { indexes: range, .. } => Some(range),
        }
    }

    /// The subtype of `base` that has this range, or these indexes.
    pub fn constrained(base: Base, range: Range, direction: Direction) -> Self {
        let (ty, has_negatives) = match &base {
            Base::Array(array) => {
                let element = array.element.ty.clone().expect("elements are constrained");
                (Type::Array { element, indexes: range, direction }, array.element.has_negatives)
            }
            Base::Enumeration(it) => {
                (Type::Natural { range, names: Some(it.literals.clone()) }, false)
            }
            Base::Integer => (Type::Natural { range, names: None }, false),
            Base::Truth(_) => unreachable!("a range is of integers or of an enumeration"),
        };
        Subtype { base, ty: Some(Arc::new(ty)), direction, has_negatives }
    }

    pub fn enumeration(enumeration: &Rc<Enumeration>, span: Span) -> Self {
        let high = natural(enumeration.literals.len() as i64 - 1, span);
        let range = Range { low: natural(0, span), high };
        Subtype::constrained(Base::Enumeration(enumeration.clone()), range, Direction::To)
    }
}

/// A lowered range, of integers or of an enumeration.
pub(super) struct Discrete {
    pub base: Base,
    pub range: Range,
    pub direction: Direction,
}

impl Lowering<'_> {
    pub(super) fn type_mark(&mut self, mark: &Path) -> Lowered<Subtype> {
        match self.lookup(mark)? {
            Meaning::Type(subtype) => Ok(subtype),
            _ => Err(NAME.rejects(mark.span(), format!("`{}` is not a type", mark.last.text))),
        }
    }

    /// `rule` is the one that checks the constraint.
    pub(super) fn subtype(&mut self, subtype: &tree::Subtype, rule: &Rule) -> Lowered<Subtype> {
        let marked = self.type_mark(&subtype.mark)?;
        let Some(constraint) = subtype.constraint.as_deref() else { return Ok(marked) };
        let (span, name) = (subtype.mark.span(), &subtype.mark.last.text);
        let (range, allowed) = match (constraint, &marked.base) {
            (Constraint::Range(range), Base::Integer | Base::Enumeration(_)) => (range, &marked),
            (Constraint::Index(range), Base::Array(array)) if marked.ty.is_none() => {
                (range, &array.index)
            }
            (Constraint::Range(_), Base::Truth(_)) => {
                return Err(outside(span, "a range of Booleans"));
            }
            (Constraint::Range(_), _) => {
                return Err(ETYPE_NAT.rejects(span, format!("`{name}` is not a scalar type")));
            }
            (Constraint::Index(_), _) => {
                let message = format!("`{name}` is not an unconstrained array type");
                return Err(ETYPE_ARRAY.rejects(span, message));
            }
        };
        let Discrete { range, direction, .. } = self.constraint(range, Some(allowed), rule)?;
        Ok(Subtype::constrained(marked.base, range, direction))
    }

    /// A static range, within that of `allowed` as far as can be told before elaboration.
    fn constraint(
        &mut self,
        range: &tree::Range,
        allowed: Option<&Subtype>,
        rule: &Rule,
    ) -> Lowered<Discrete> {
        let discrete = self.static_range(range, allowed, rule)?;
        if allowed.is_none_or(|allowed| allowed.has_negatives) {
            self.refuse_negative(&discrete.range, range.span())?;
            if is_negated(&discrete.range.low) && self.local(&discrete.range.low).is_none() {
                return Err(negative_range(range.span()));
            }
        }
        if let Some([low, high]) =
            self.local_range(&discrete.range).filter(|[low, high]| low <= high)
            && let Some([least, most]) =
                allowed.and_then(Subtype::range).and_then(|it| self.local_range(it))
            && (low < least || high > most)
        {
            let message = format!("the range {low} to {high} is not within {least} to {most}");
            return Err(rule.rejects(range.span(), message));
        }
        Ok(discrete)
    }

    pub(super) fn refuse_negative(&self, range: &Range, span: Span) -> Lowered<()> {
        match self.local_scalar(&range.low) {
            Some(..0) => Err(negative_range(span)),
            _ => Ok(()),
        }
    }

    pub(super) fn static_range(
        &mut self,
        range: &tree::Range,
        of: Option<&Subtype>,
        rule: &Rule,
    ) -> Lowered<Discrete> {
        let discrete = self.range(range, of, rule)?;
        for bound in [&discrete.range.low, &discrete.range.high] {
            match *rule == FOR_GENERATE_ELAB {
                true => self.require_static(bound, rule)?,
                false => self.require_static_unlike_vhdl(bound, rule)?,
            }
        }
        Ok(discrete)
    }

    pub(super) fn require_static_unlike_vhdl(&mut self, expr: &Expr, rule: &Rule) -> Lowered<()> {
        self.require_static(expr, rule).inspect_err(|_| self.differs(&legality::STATIC, expr.span))
    }

    pub(super) fn require_static(&self, expr: &Expr, rule: &Rule) -> Lowered<()> {
        if expr.is_static(&self.objects) {
            return Ok(());
        }
        let message = "expected a static expression, found one that reads a signal or a variable";
        Err(rule.premise("SE_").rejects(expr.span, message))
    }

    pub(super) fn range(
        &mut self,
        range: &tree::Range,
        of: Option<&Subtype>,
        rule: &Rule,
    ) -> Lowered<Discrete> {
        let span = range.span();
        let discrete = match range {
            tree::Range::Bounds { left, direction, right } => {
                let [left, right] = self.pair([left, right], of, rule)?;
                let (low, high) = match direction {
                    Direction::To => (left.expr, right.expr),
                    Direction::Downto => (right.expr, left.expr),
                };
                Discrete {
                    base: left.subtype.base,
                    range: Range { low, high },
                    direction: *direction,
                }
            }
            tree::Range::Attribute(name) => self.range_attribute(name)?,
            tree::Range::Subtype(subtype) => {
                let subtype = deeper(|| self.subtype(subtype, rule))?;
                if let Base::Array(_) = subtype.base {
                    return Err(rule.rejects(span, "expected a range, found an array type"));
                }
                self.range_of(&subtype, span)?
            }
        };
        match of {
            Some(of) if of.base != discrete.base => {
                let message =
                    format!("expected a range of {}, found one of {}", of.base, discrete.base);
                Err(rule.rejects(span, message))
            }
            _ if !discrete.base.is_numbered() => Err(rule.rejects(
                span,
                format!("expected a range of naturals, found one of {}", discrete.base),
            )),
            _ => Ok(discrete),
        }
    }

    /// The range of a scalar subtype, or the indexes of an array.
    pub(super) fn range_of(&mut self, subtype: &Subtype, span: Span) -> Lowered<Discrete> {
        let base = subtype.base.as_array().map_or(&subtype.base, |array| &array.index.base).clone();
        match (subtype.range(), &subtype.base) {
            (_, Base::Truth(_)) => Err(outside(span, "a range of Booleans")),
            (None, _) => Err(ECONSTR.rejects(span, format!("{} has no bounds", subtype.base))),
            (Some(range), _) => {
                let range = Range {
                    low: self.copy(&range.low, span)?,
                    high: self.copy(&range.high, span)?,
                };
                Ok(Discrete { base, range, direction: subtype.direction })
            }
        }
    }

    pub(super) fn type_declaration(
        &mut self,
        name: &Ident,
        definition: &TypeDefinition,
    ) -> Lowered<()> {
        let subtype = match definition {
            TypeDefinition::Enumeration(names) => {
                let enumeration = Enumeration { name: name.text.clone(), literals: shown(names) };
                let subtype = Subtype::enumeration(&Rc::new(enumeration), name.span);
                self.declare_literals(names, &subtype)?;
                subtype
            }
            TypeDefinition::Integer(range) => {
                let integer = Subtype { has_negatives: true, ..Subtype::whole(Base::Integer) };
                let Discrete { base, range, direction } =
                    self.constraint(range, Some(&integer), &ECONSTR)?;
                Subtype::constrained(base, range, direction)
            }
            TypeDefinition::Array { indexes, element } => {
                let Discrete { base, range, direction } =
                    self.constraint(indexes, None, &ECONSTR)?;
                let index = Subtype { direction, ..Subtype::whole(base) };
                Subtype::constrained(self.array_type(name, index, element)?, range, direction)
            }
            TypeDefinition::UnconstrainedArray { index: mark, element } => {
                let index = self.type_mark(mark)?;
                if !index.base.is_numbered() {
                    return Err(outside(
                        mark.span(),
                        &format!("an array indexed by {}", index.base),
                    ));
                }
                let direction = index.direction;
                Subtype { direction, ..Subtype::whole(self.array_type(name, index, element)?) }
            }
        };
        self.declare(name, Meaning::Type(subtype), NAME.premise("declared once"))
    }

    fn array_type(
        &mut self,
        name: &Ident,
        index: Subtype,
        indication: &tree::Subtype,
    ) -> Lowered<Base> {
        let element = self.subtype(indication, &ECONSTR)?;
        if element.ty.is_none() {
            return Err(outside(indication.mark.span(), "an array of unconstrained arrays"));
        }
        let inner =
            std::iter::successors(element.base.as_array(), |array| array.element.base.as_array());
        self.limits.check(Limit::Nesting, inner.count() + 1).map_err(|stop| stop.at(name.span))?;
        Ok(Base::Array(Rc::new(ArrayType { name: name.text.clone(), index, element })))
    }
}

fn negative_range(span: Span) -> Stop {
    outside(span, "a range with negative numbers")
}

/// Whether the expression is `-e`, which lowers to `0 - e`.
fn is_negated(expr: &Expr) -> bool {
    let ExprKind::Chain(first, rest) = &expr.bare().kind else { return false };
    first.kind == ExprKind::Natural(0) && matches!(rest[..], [(Operator::Subtract, _)])
}

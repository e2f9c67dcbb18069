//! Which types are well formed (§1.2), and what a written type denotes.

use lockstep_syntax::l3::tree::{Annotation, Name, TypeExpr, WidthExpr};
use lockstep_syntax::l3::types::{Type, Width};
use lockstep_syntax::{Limit, Limits, Span, Stop, deeper};
use rug::Integer;

use super::Scope;
use super::names::Operation;
use crate::{Recorder, rules};

rules! { Static:
    NAMED "l3/type-named" "§1.2": "T is a primitive type, or has been declared" => "T is a type";
    pub BITS "l3/type-bits" "§1.2, §A.5":
        "n is a number or a pure constant above 0, or a width variable of the definition"
        => "bits(n) is a type";
    pub SET "l3/type-set" "§1.10.2": "τ is an equality type" => "τ set is a type";
    pub MAP "l3/type-map" "§1.6": "τ is an equality type,  σ is a type" => "τ -> σ is a type";
}

/// How large a type is with every name unfolded, and whether it is an equality type.
#[derive(Clone, Copy, Debug)]
pub struct Extent {
    parts: u64,
    depth: u64,
    pub has_map: bool,
}

impl Extent {
    pub const SCALAR: Extent = Extent { parts: 1, depth: 0, has_map: false };

    /// The extent of a type that is made of these parts.
    pub fn around(parts: impl IntoIterator<Item = Extent>) -> Extent {
        parts.into_iter().fold(Extent::SCALAR, |whole, part| Extent {
            parts: whole.parts.saturating_add(part.parts),
            depth: whole.depth.max(part.depth + 1),
            has_map: whole.has_map || part.has_map,
        })
    }

    pub fn within(self, limits: &Limits) -> Result<Extent, Stop> {
        limits.check(Limit::Nesting, self.depth)?;
        limits.check(Limit::Scalars, self.parts)?;
        Ok(self)
    }
}

/// A well-formed type, with its extent.
#[derive(Clone, Debug)]
pub struct Measured {
    pub ty: Type,
    pub extent: Extent,
}

impl Measured {
    pub fn scalar(ty: Type) -> Measured {
        Measured { ty, extent: Extent::SCALAR }
    }

    pub fn inside(self, container: fn(Type) -> Type) -> Measured {
        Measured { ty: container(self.ty), extent: Extent::around([self.extent]) }
    }

    pub fn product(factors: Vec<Measured>, limits: &Limits) -> Result<Measured, Stop> {
        let extent = Extent::around(factors.iter().map(|factor| factor.extent)).within(limits)?;
        let ty = Type::product(factors.into_iter().map(|factor| factor.ty).collect());
        Ok(Measured { ty, extent })
    }

    pub fn set(element: Measured, span: Span) -> Result<Measured, Stop> {
        if element.extent.has_map {
            return Err(SET
                .premise("equality")
                .rejects(span, "the elements of a set cannot be or hold maps"));
        }
        Ok(element.inside(Type::set))
    }

    pub fn map(domain: Measured, codomain: Measured, span: Span) -> Result<Measured, Stop> {
        if domain.extent.has_map {
            return Err(MAP
                .premise("equality")
                .rejects(span, "the keys of a map cannot be or hold maps"));
        }
        let extent = Extent { has_map: true, ..Extent::around([domain.extent, codomain.extent]) };
        Ok(Measured { ty: Type::map(domain.ty, codomain.ty), extent })
    }
}

/// Reads written types in a scope.
pub struct TypeReader<'a> {
    pub scope: &'a Scope,
    pub log: &'a mut Recorder,
    /// The width variables so far, to which a new name is added. `None` where there may be none.
    pub variables: Option<&'a mut indexmap::IndexSet<String>>,
}

impl TypeReader<'_> {
    pub fn annotation(&mut self, annotation: &Annotation) -> Result<Measured, Stop> {
        match annotation {
            Annotation::Type(ty) => self.ty(ty),
            Annotation::Width(width) => self.bits(width),
        }
    }

    pub fn ty(&mut self, ty: &TypeExpr) -> Result<Measured, Stop> {
        let measured = deeper(|| self.form(ty))?;
        measured.extent.within(&self.scope.limits)?;
        Ok(measured)
    }

    fn form(&mut self, ty: &TypeExpr) -> Result<Measured, Stop> {
        match ty {
            TypeExpr::Named(name) => self.named(name),
            TypeExpr::Bits(width) => self.bits(width),
            TypeExpr::Tuple(factors) => {
                let factors = factors.iter().map(|ty| self.ty(ty)).collect::<Result<_, _>>()?;
                Measured::product(factors, &self.scope.limits)
            }
            TypeExpr::List(element) => Ok(self.ty(element)?.inside(Type::list)),
            TypeExpr::Option(element) => Ok(self.ty(element)?.inside(Type::option)),
            TypeExpr::Set(element) => Measured::set(self.ty(element)?, element.span())
                .inspect(|_| self.log.apply(&SET, ty.span())),
            TypeExpr::Map(from, to) => Measured::map(self.ty(from)?, self.ty(to)?, from.span())
                .inspect(|_| self.log.apply(&MAP, ty.span())),
        }
    }

    fn named(&mut self, name: &Name) -> Result<Measured, Stop> {
        let Some(measured) = self.scope.names.types.get(&name.text) else {
            return Err(NAMED
                .premise("declared")
                .rejects(name.span, format!("there is no type `{}`", name.text)));
        };
        self.log.apply(&NAMED, name.span);
        Ok(measured.clone())
    }

    pub fn bits(&mut self, written: &WidthExpr) -> Result<Measured, Stop> {
        let width = match written {
            WidthExpr::Number(number) => self.fixed(&self.scope.number(number)?, number.span)?,
            WidthExpr::Name(name) => self.named_width(name)?,
        };
        self.log.apply(&BITS, written.span());
        Ok(Measured::scalar(Type::Bits(width)))
    }

    fn named_width(&mut self, name: &Name) -> Result<Width, Stop> {
        if let Some(Operation::Function(callee)) = self.scope.names.operations.get(&name.text)
            && let Some(value) = self.scope.constant_value(callee)
        {
            return self.fixed(value, name.span);
        }
        match &mut self.variables {
            Some(variables) => Ok(Width::Variable(variables.insert_full(name.text.clone()).0)),
            None => Err(BITS.premise("above 0").rejects(
                name.span,
                format!(
                    "`{}` is not a pure constant of type nat, and only a definition has width \
                     variables",
                    name.text
                ),
            )),
        }
    }

    fn fixed(&self, bits: &Integer, span: Span) -> Result<Width, Stop> {
        if *bits == 0 {
            return Err(BITS.premise("above 0").rejects(span, "a bit-vector has at least one bit"));
        }
        self.scope.fixed_width(bits.to_u64().unwrap_or(u64::MAX), span)
    }
}

impl Scope {
    pub(super) fn fixed_width(&self, bits: u64, span: Span) -> Result<Width, Stop> {
        match u32::try_from(bits) {
            Ok(bits) if self.limits.check(Limit::IntegerBits, bits).is_ok() => {
                Ok(Width::Fixed(bits))
            }
            _ => Err(self.limits.exhausted(Limit::IntegerBits).at(span)),
        }
    }

    /// The type of a global, a field or an argument of a constructor: one without width variables.
    pub(super) fn closed_type(
        &self,
        annotation: &Annotation,
        log: &mut Recorder,
    ) -> Result<Measured, Stop> {
        TypeReader { scope: self, log, variables: None }.annotation(annotation)
    }
}

//! Declarations of objects, types and components.

use lockstep_syntax::hvhdl::checked::{
    Class, Direction, Expr, ExprKind, Fill, Object, ObjectId, Range,
};
use lockstep_syntax::hvhdl::outside;
use lockstep_syntax::hvhdl::tree::{Declaration, DeclarationKind, Ident, Objects};
use lockstep_syntax::{Span, Stop, deeper};

use super::expressions::Typed;
use super::literals::natural;
use super::scope::Meaning;
use super::types::{Base, Discrete, Subtype};
use super::{Lowered, Lowering, NAME, SYNTAX};
use crate::Rule;
use crate::hvhdl::differences::legality;
use crate::hvhdl::statics::behavior::VAR_ELAB;
use crate::hvhdl::statics::declarations::{
    CONST_ELAB, GEN_ELAB_DEFAULT, IN_PORT_ELAB, OUT_PORT_ELAB, SIG_ELAB,
};
use crate::hvhdl::statics::types::{ECONSTR, ECONSTRG};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Region {
    Package,
    Block,
    Process,
}

impl<'t> Lowering<'t> {
    /// Gives the objects that are declared, in order.
    pub(super) fn declarations(
        &mut self,
        declarations: &'t [Declaration],
        region: Region,
    ) -> Lowered<Vec<ObjectId>> {
        let mut objects = Vec::new();
        for declaration in declarations {
            objects.extend(self.declaration(declaration, region)?);
        }
        Ok(objects)
    }

    /// A declaration that is outside the subset is reported only where it is used.
    pub(super) fn package_declarations(&mut self, declarations: &'t [Declaration]) -> Lowered<()> {
        for declaration in declarations {
            let (reason, names) =
                match (self.declaration(declaration, Region::Package), &declaration.kind) {
                    (Ok(constants), _) => {
                        self.constants.extend(constants);
                        continue;
                    }
                    (Err(Stop::Unsupported(reason)), kind) => (reason, declared_names(kind)),
                    (Err(stop), _) => return Err(stop),
                };
            names.iter().for_each(|name| self.declare_unsupported(name, &reason));
        }
        Ok(())
    }

    fn declaration(
        &mut self,
        declaration: &'t Declaration,
        region: Region,
    ) -> Lowered<Vec<ObjectId>> {
        let span = declaration.span;
        match (&declaration.kind, region) {
            (DeclarationKind::Constant(Objects { value: None, .. }), Region::Package) => {
                return Err(outside(span, "a deferred constant"));
            }
            (DeclarationKind::Constant(Objects { value: None, .. }), _) => {
                return Err(CONST_ELAB.rejects(span, "a constant needs a value"));
            }
            (DeclarationKind::Constant(objects), _) => {
                return self.objects(objects, Class::Constant);
            }
            (DeclarationKind::Signal(objects), Region::Block) => {
                return self.objects(objects, Class::Signal);
            }
            (DeclarationKind::Variable(objects), Region::Process) => {
                return self.objects(objects, Class::Variable);
            }
            (DeclarationKind::Signal(_), Region::Package) => {
                return Err(outside(span, "a signal in a package"));
            }
            (DeclarationKind::Signal(_), Region::Process) => {
                return Err(SYNTAX.rejects(span, "a signal cannot be declared in a process"));
            }
            (DeclarationKind::Variable(_), _) => {
                return Err(SYNTAX.rejects(span, "a variable can be declared only in a process"));
            }
            (DeclarationKind::Subtype(name, subtype), _) => {
                let subtype = self.subtype(subtype, &ECONSTR)?;
                self.declare(name, Meaning::Type(subtype), NAME.premise("declared once"))?;
            }
            (DeclarationKind::Type(name, definition), _) => {
                self.type_declaration(name, definition)?
            }
            (DeclarationKind::Component(header), _) => {
                self.declare(
                    &header.name,
                    Meaning::Component(header, self.scope),
                    NAME.premise("declared once"),
                )?;
            }
            (DeclarationKind::Use(paths), _) => {
                paths.iter().try_for_each(|path| self.use_clause(path))?
            }
            (DeclarationKind::Attribute(_), _) => {}
            (DeclarationKind::Unsupported(_, skipped), _) => {
                return Err(Stop::unsupported(skipped.reason.clone()));
            }
        }
        Ok(Vec::new())
    }

    fn objects(&mut self, objects: &Objects, class: Class) -> Lowered<Vec<ObjectId>> {
        objects.names.iter().map(|name| self.object(name, objects, class)).collect()
    }

    /// Declares one of the names of a declaration.
    pub(super) fn object(
        &mut self,
        name: &Ident,
        objects: &Objects,
        class: Class,
    ) -> Lowered<ObjectId> {
        let rule = declaration_rule(class);
        let mark = objects.subtype.mark.span();
        let constraint_rule = if class == Class::Generic { &ECONSTRG } else { &ECONSTR };
        let mut subtype = self.subtype(&objects.subtype, constraint_rule)?;
        let mut value = None;
        if let Some(written) = &objects.value {
            let typed = self.typed(written, &subtype, rule.premise("∈ T"))?;
            self.require_static_unlike_vhdl(&typed.expr, rule)?;
            if subtype.ty.is_none() && class == Class::Constant {
                subtype = self.bounds_from_value(&typed)?;
            }
            self.refuse_negative_value(&typed.expr, &subtype)?;
            value = Some(typed.towards(subtype.direction));
        }
        if class == Class::Generic {
            let checked = self.check_generic(&subtype, value.as_ref(), mark);
            checked.inspect_err(|_| self.differs(&legality::GENERICS, mark))?;
        }
        match class {
            Class::Input | Class::Output if subtype.ty.is_none() => {
                return Err(outside(mark, "a port of an unconstrained array type"));
            }
            _ if subtype.ty.is_none() => {
                return Err(rule.rejects(mark, format!("{} needs bounds here", subtype.base)));
            }
            _ if subtype.has_negatives && !class.is_static() => {
                return Err(outside(mark, "the type `integer`, which has negative numbers,"));
            }
            Class::Variable if self.names_part_of_design(name) => {
                // Two variables of one name are an error in VHDL too.
                let is_variable = |id: &ObjectId| self.objects[id.0].class == Class::Variable;
                if !matches!(self.declared(name), Some(Meaning::Object(id)) if is_variable(id)) {
                    self.differs(&legality::HIDING, name.span);
                }
                return Err(rule.rejects(name.span, format!("`{}` is already declared", name.text)));
            }
            Class::Output | Class::Signal | Class::Variable if value.is_none() => {
                value = self.leftmost(&subtype, name.span)?;
            }
            _ => {}
        }
        self.add_object(name, class, subtype, value)
    }

    /// Declares the parameter of a loop or a generate statement.
    pub(super) fn parameter(
        &mut self,
        name: &Ident,
        class: Class,
        Discrete { base, range, direction }: &Discrete,
    ) -> Lowered<ObjectId> {
        let subtype = match base {
            Base::Enumeration(enumeration) => Subtype::enumeration(enumeration, name.span),
            _ => self.standard.natural.clone(),
        };
        let id = self.add_object(name, class, subtype, None)?;
        // A `case` on the parameter need cover only a range that is locally static.
        if let Some([low, high]) = self.local_range(range).filter(|[low, high]| low <= high) {
            let range = Range { low: natural(low, name.span), high: natural(high, name.span) };
            self.subtypes[id.0] = Subtype::constrained(base.clone(), range, *direction);
        }
        Ok(id)
    }

    fn add_object(
        &mut self,
        name: &Ident,
        class: Class,
        subtype: Subtype,
        value: Option<Expr>,
    ) -> Lowered<ObjectId> {
        let id = ObjectId(self.objects.len());
        self.declare(name, Meaning::Object(id), declaration_rule(class).premise("∉"))?;
        if class == Class::Constant
            && let Some(local) = value.as_ref().and_then(|value| self.local(value))
        {
            self.locals.insert(id, local);
        }
        let ty = subtype.ty.clone().expect("an object is constrained");
        self.objects.push(Object {
            name: name.key(),
            class,
            ty,
            value,
            is_read: false,
            span: name.span,
        });
        self.subtypes.push(subtype);
        Ok(id)
    }

    /// `id ∈ Δ`, which a variable may not be, though in VHDL it may hide such a name.
    fn names_part_of_design(&self, name: &Ident) -> bool {
        match self.declared(name) {
            Some(Meaning::Object(id)) => self.objects[id.0].class != Class::Constant,
            Some(Meaning::Label | Meaning::Clock | Meaning::Reset { .. }) => true,
            _ => false,
        }
    }

    fn check_generic(&self, subtype: &Subtype, default: Option<&Expr>, mark: Span) -> Lowered<()> {
        if let Base::Array(_) = subtype.base {
            return Err(GEN_ELAB_DEFAULT.rejects(mark, "a generic cannot be an array"));
        }
        if subtype.range().is_some_and(|range| self.local_range(range).is_none()) {
            return Err(
                ECONSTRG.rejects(mark, "the bounds of a generic must be locally static naturals")
            );
        }
        match default.filter(|default| self.local(default).is_none()) {
            Some(default) => {
                let message = "the default of a generic must be locally static, and have a value";
                Err(GEN_ELAB_DEFAULT.rejects(default.span, message))
            }
            None => Ok(()),
        }
    }

    /// A generic or a constant may be declared `integer`, as long as it is a natural.
    pub(super) fn refuse_negative_value(&self, value: &Expr, subtype: &Subtype) -> Lowered<()> {
        match subtype.has_negatives && self.local(value).is_some_and(|local| local.has_negatives())
        {
            true => Err(outside(value.span, "a negative constant")),
            false => Ok(()),
        }
    }

    /// The subtype of a constant of an unconstrained array type.
    fn bounds_from_value(&self, value: &Typed) -> Lowered<Subtype> {
        let (Subtype { base, direction, .. }, span) = (value.subtype.clone(), value.expr.span);
        let index = &base.as_array().expect("only an array is unconstrained").index;
        let first = index.range().filter(|_| !index.has_negatives && direction == Direction::To);
        let range = match (
            &value.expr.bare().kind,
            first.and_then(|range| self.local_scalar(&range.low)),
        ) {
            _ if value.subtype.ty.is_some() => return Ok(value.subtype.clone()),
            (ExprKind::Aggregate(elements), Some(low)) => Range {
                low: natural(low, span),
                high: natural(low + elements.len() as i64 - 1, span),
            },
            _ => {
                return Err(outside(span, "a constant that takes its bounds from this expression"));
            }
        };
        Ok(Subtype::constrained(base, range, direction))
    }

    /// VHDL's default value, where it is not that of §1.5.7: the left bound of a `downto` range.
    fn leftmost(&mut self, subtype: &Subtype, span: Span) -> Lowered<Option<Expr>> {
        let Some(array) = subtype.base.as_array() else {
            let range = subtype.range().filter(|_| subtype.direction == Direction::Downto);
            return range.map(|range| self.copy(&range.high, span)).transpose();
        };
        let Some(others) = deeper(|| self.leftmost(&array.element, span))? else { return Ok(None) };
        let fill = Fill { indexes: self.range_of(subtype, span)?.range, named: Vec::new(), others };
        Ok(Some(Expr { kind: ExprKind::Fill(Box::new(fill)), span }))
    }
}

fn declaration_rule(class: Class) -> &'static Rule {
    match class {
        Class::Generic => &GEN_ELAB_DEFAULT,
        Class::Constant => &CONST_ELAB,
        Class::Input => &IN_PORT_ELAB,
        Class::Output => &OUT_PORT_ELAB,
        Class::Signal => &SIG_ELAB,
        Class::Variable => &VAR_ELAB,
        Class::GenerateParameter | Class::LoopParameter => &NAME,
    }
}

fn declared_names(kind: &DeclarationKind) -> &[Ident] {
    use DeclarationKind as D;
    match kind {
        D::Constant(objects) | D::Signal(objects) | D::Variable(objects) => &objects.names,
        D::Subtype(name, _) | D::Type(name, _) => std::slice::from_ref(name),
        D::Unsupported(names, _) => names,
        D::Component(_) | D::Use(_) | D::Attribute(_) => &[],
    }
}

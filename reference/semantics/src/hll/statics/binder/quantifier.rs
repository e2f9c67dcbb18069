//! Typing the quantifiers and `SELECT` (§7.2.1, §12.1 to §12.7).

use lockstep_syntax::Stop;
use lockstep_syntax::hll::checked::{Binding, Domain, Expr, ExprKind};
use lockstep_syntax::hll::operator::Quantifier;
use lockstep_syntax::hll::tree;
use lockstep_syntax::hll::types::Type;

use super::super::judgment::{Checker, Flag, Typed, distinct};
use super::super::relations::{has_empty_domain, is_empty};
use super::domain::TypedDomain;
use crate::hll::dynamics::Value;
use crate::{Derived, Rule, notes, rules};

rules! { Static:
    STATIC_DOMAIN_SUBSUMPTION "hll/static-domain-subsumption" "(static domain subsumption)"
        ["HLL-7"]: "D is a domain of τ @ b,  b' ≤ b" => "D is a domain of τ @ b'";
    BOOL_QUANTIFIER "hll/bool-quantifier" "(bool quantifier)" ["HLL-7"]:
        "each Di is a domain of τi @ 1,  the vi differ,  with each vi : τi @ 1, e : bool,  \
         Q is ALL or SOME"
        => "Q v1:D1, …, vn:Dn (e) : bool @ 0";
    INT_QUANTIFIER "hll/int-quantifier" "(int quantifier)" ["HLL-7"]:
        "each Di is a domain of τi @ 1,  the vi differ,  with each vi : τi @ 1, e : int,  \
         Q is SUM, PROD, $min or $max"
        => "Q v1:D1, …, vn:Dn (e) : int @ 0";
    SELECT_1 "hll/select-quantifier-1" "(select-quantifier-1)" ["HLL-7"]:
        "D is a domain of τ @ 1,  with v : τ @ 1, e : bool" => "SELECT v:D (e) : τ @ 0";
    SELECT_2 "hll/select-quantifier-2" "(select-quantifier-2)" ["HLL-7"]:
        "n > 1,  each Di is a domain of τi @ 1,  the vi differ,  with each vi : τi @ 1, e : bool"
        => "SELECT v1:D1, …, vn:Dn (e) : tuple {τ1, …, τn} @ 0";
    SELECT_DEFAULT_1 "hll/select-quantifier-default-1" "(select-quantifier-default-1)" ["HLL-7"]:
        "SELECT v:D (e) : τ,  d : τ" => "SELECT v:D (e, d) : τ @ 0";
    SELECT_DEFAULT_2 "hll/select-quantifier-default-2" "(select-quantifier-default-2)" ["HLL-7"]:
        "SELECT v1:D1, …, vn:Dn (e) : tuple {τ1, …, τn},  each di : τi"
        => "SELECT v1:D1, …, vn:Dn (e, {d1, …, dn}) : tuple {τ1, …, τn} @ 0";
    pub NON_EMPTY_DOMAIN "hll/empty-extremum" "§12.5":
        "neither constants nor unfolding show D to be empty" => "$min v:D (e) and $max v:D (e) are allowed";
}

notes! { Erratum:
    SELECT_DEFAULT "hll/erratum-select-default" "§3.2, (select-quantifier-default-2)":
        "the default for several variables is a collection, or any expression that is a tuple";
}

/// The bindings of a quantifier and its body, checked.
struct Quantification {
    variables: Vec<Binding>,
    types: Vec<Type>,
    body: Expr,
}

impl<'p> Checker<'p> {
    pub fn quantified(
        &mut self,
        quantifier: Quantifier,
        bindings: &'p [tree::Binding],
        body: &'p tree::Expr,
    ) -> Derived<Typed> {
        let (rule, ty) = match quantifier {
            Quantifier::All | Quantifier::Some => (&BOOL_QUANTIFIER, Type::Bool),
            _ => (&INT_QUANTIFIER, Type::INT),
        };
        let domains = self.static_domains(bindings, rule)?;
        if matches!(quantifier, Quantifier::Min | Quantifier::Max) {
            domains.iter().try_for_each(|domain| self.non_empty_domain(domain))?;
        }
        let Quantification { variables, body, .. } =
            self.bind(bindings, domains, body, &ty, rule)?;
        rule.gives(Typed::varying(ExprKind::Quantified(quantifier, variables, body.into()), ty))
    }

    fn static_domains(
        &mut self,
        bindings: &'p [tree::Binding],
        rule: &Rule,
    ) -> Result<Vec<TypedDomain>, Stop> {
        distinct(bindings.iter().map(|binding| &binding.variable), rule.premise("differ"))?;
        let domains = bindings.iter().map(|binding| {
            let domain = self.domain(&binding.domain)?;
            self.require_static(
                domain.flag,
                domain.span,
                rule.premise("is a domain"),
                "the domain of a quantifier",
            )?;
            if domain.flag == Flag::Constant {
                self.recorder.apply(&STATIC_DOMAIN_SUBSUMPTION, domain.span);
            }
            Ok(domain)
        });
        domains.collect()
    }

    fn bind(
        &mut self,
        bindings: &'p [tree::Binding],
        domains: Vec<TypedDomain>,
        body: &'p tree::Expr,
        ty: &Type,
        rule: &Rule,
    ) -> Result<Quantification, Stop> {
        let (mut locals, mut variables, mut types) = (Vec::new(), Vec::new(), Vec::new());
        for (binding, TypedDomain { domain, ty, .. }) in bindings.iter().zip(domains) {
            let flag = if let Domain::Items(_) = domain { Flag::Item } else { Flag::Static };
            let local = self.new_local(&binding.variable, ty.clone(), flag);
            variables.push(Binding { variable: local.variable, domain });
            locals.push(local);
            types.push(ty);
        }
        let role = "the body of this quantifier";
        let body = self
            .under(&locals, |checker| checker.operand(body, ty, rule.premise("with "), role))?
            .expr;
        Ok(Quantification { variables, types, body })
    }

    fn non_empty_domain(&mut self, domain: &TypedDomain) -> Result<(), Stop> {
        let empty = match &domain.domain {
            Domain::Type(ty) => is_empty(ty),
            Domain::Items(mapping) => has_empty_domain(&mapping.ty),
            Domain::Range(low, high) if domain.flag == Flag::Constant => {
                let bounds = (self.constant_value(low)?, self.constant_value(high)?);
                matches!(bounds, (Value::Int(low), Value::Int(high)) if low > high)
            }
            Domain::Range(..) => false,
        };
        if empty {
            let message = "`$min` and `$max` need a value, and this domain is empty";
            return Err(NON_EMPTY_DOMAIN.premise("empty").rejects(domain.span, message));
        }
        self.recorder.apply(&NON_EMPTY_DOMAIN, domain.span);
        Ok(())
    }

    pub fn select(
        &mut self,
        bindings: &'p [tree::Binding],
        predicate: &'p tree::Expr,
        default: Option<&'p tree::Expr>,
    ) -> Derived<Typed> {
        let rule = match (bindings.len(), default) {
            (1, None) => &SELECT_1,
            (_, None) => &SELECT_2,
            (1, Some(_)) => &SELECT_DEFAULT_1,
            (_, Some(_)) => &SELECT_DEFAULT_2,
        };
        let domains = self.static_domains(bindings, rule)?;
        let Quantification { variables, types, body } =
            self.bind(bindings, domains, predicate, &Type::Bool, rule)?;
        let mut ty = selected_type(types);
        let default = default.map(|default| self.default(default, &ty, rule)).transpose()?;
        if let Some(default) = &default {
            ty = self.join(&ty, default, rule.some_premise(), "the default of this `SELECT`")?;
        }
        let (predicate, default) = (body.into(), default.map(Box::new));
        rule.gives(Typed::varying(ExprKind::Select { bindings: variables, predicate, default }, ty))
    }

    /// A default is outside the scope of the variables.
    fn default(
        &mut self,
        default: &'p tree::Expr,
        selected: &Type,
        rule: &Rule,
    ) -> Result<Expr, Stop> {
        if *rule == SELECT_DEFAULT_2 {
            self.recorder.apply(&SELECT_DEFAULT, default.span);
        }
        let checked = match default.kind {
            tree::ExprKind::Collection(_) => {
                self.assigned_to_supertype(default, selected, rule.some_premise(), "the default")?
            }
            _ => self.expr(default)?,
        };
        Ok(checked.expr)
    }
}

/// What `SELECT` gives over domains of these types (§12.6).
pub fn selected_type(mut types: Vec<Type>) -> Type {
    if types.len() == 1 { types.remove(0) } else { Type::Tuple(types.into()) }
}

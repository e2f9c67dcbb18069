//! Domain declarations (§3.3).

use lockstep_syntax::spare::domains::{DomainId, Enumeration, Structure};
use lockstep_syntax::spare::tree::{DomainDeclaration, DomainDefinition, Name, Primitive};
use lockstep_syntax::{Limit, Span, Stop};
use rustc_hash::FxHashSet;

use super::Checker;
use crate::{Derived, Premise, notes, rules};

rules! { Static:
    SECTION "spare/domain-section" "§3.3, rule 1.1":
        "each declaration holds, given those before it,  each name in a function domain is declared" => "domains d₁; ...; dₖ;";
    DECLARATION "spare/domain-declaration" "§3.3, rule 2.1":
        "D₁ ... Dₖ are new and distinct,  def has structure σ,  the ordering gives σ'" => "D₁, ..., Dₖ = def [ordering] declares each Dᵢ as σ'";
    NO_ORDERING "spare/no-ordering" "§3.3, rule 3.1": "" => "no ordering leaves σ as it is";
    ORDERING "spare/ordering" "§3.3, rule 3.2":
        "σ is an enumeration,  each pair holds" => "ordered by (pairs) orders σ by them";
    ORDER_PAIR "spare/order-pair" "§3.3, rule 3.3":
        "a and b are values of the enumeration" => "<a, b> puts a below b";
    BOOLEAN "spare/boolean-domain" "§3.3, rule 4.1": "" => "boolean is a domain";
    INTEGER "spare/integer-domain" "§3.3, rule 4.2": "" => "integer is a domain";
    SYNTACTIC "spare/syntactic-domain" "§3.3, rule 4.3": "" => "syntactic is a domain";
    LABEL "spare/label-domain" "§3.3, rule 4.4": "" => "label is a domain";
    ENUMERATION "spare/enumeration-domain" "§3.3, rule 4.5": "" => "{s₁, ..., sₖ} is a flat domain";
    LIFTED "spare/lifted-domain" "§3.3, rule 4.6": "D is declared" => "lifted D is a domain";
    TOPPED "spare/topped-domain" "§3.3, rule 4.7": "D is declared" => "topped D is a domain";
    PRODUCT "spare/product-domain" "§3.3, rule 4.8": "each Dᵢ is declared" => "D₁ * ... * Dₖ is a domain";
    UNION "spare/union-domain" "§3.3, rule 4.9": "each Dᵢ is declared" => "D₁ + ... + Dₖ is a domain";
    POWERSET "spare/powerset-domain" "§3.3, rule 4.10":
        "D is declared,  D holds no function" => "powerset of D is a domain";
    LIST "spare/list-domain" "§3.3, rule 4.11": "D is declared" => "list of D is a domain";
    STORE "spare/store-domain" "§3.3, rule 4.12":
        "K and V are declared,  K holds no function" => "store K --> V is a domain";
    FUNCTION "spare/function-domain" "§3.3, rule 4.13":
        "each Dᵢ is declared, perhaps later" => "function D₁, ... --> Dₖ is a domain";
}

notes! { Erratum:
    UNCOMPARABLE "spare/erratum-functions-are-not-compared" "§3.8.4, rule 16.35":
        "a value that holds a function is not compared, collected, or used as an element or a key";
}

notes! { OpenPoint:
    CYCLIC_ORDERING "spare/open-cyclic-ordering" "§3.3, rule 3.3":
        "values that an ordering puts each below the other are one value, the first declared";
}

/// A definition's structure, or the domain that a function of no parameters stands for.
enum Defined {
    Structure(Structure),
    Range(DomainId),
}

impl<'a> Checker<'a> {
    pub(super) fn domain_section(
        &mut self,
        declarations: &[(&'a DomainDeclaration, Span)],
    ) -> Derived<()> {
        for &(declaration, span) in declarations {
            self.holds(span, |cx| cx.domain_declaration(declaration, span))?;
        }
        for (declaration, _) in declarations {
            if let DomainDefinition::Function { parameters, result } = &declaration.definition
                && !parameters.is_empty()
            {
                self.within_nesting(parameters.len(), result.span)?;
                let parameters = self.each_declared(FUNCTION.premise("declared"), parameters)?;
                let result = self.declared(FUNCTION.premise("declared"), result)?;
                for name in &declaration.names {
                    let function = self.domain_names[name.text.as_str()];
                    self.checked.domains.complete(function, parameters.clone(), result);
                }
            }
        }
        SECTION.gives(())
    }

    fn domain_declaration(
        &mut self,
        declaration: &'a DomainDeclaration,
        span: Span,
    ) -> Derived<()> {
        let defined = self.holds(span, |cx| cx.domain_definition(&declaration.definition))?;
        let defined = self.holds(span, |cx| cx.ordering(defined, &declaration.ordering))?;
        for name in &declaration.names {
            let id = match &defined {
                Defined::Structure(structure) => self.new_domain(name, structure)?,
                Defined::Range(range) => *range,
            };
            if self.domain_names.insert(&name.text, id).is_some() {
                return Err(DECLARATION
                    .premise("new")
                    .rejects(name.span, format!("`{}` is declared already", name.text)));
            }
        }
        DECLARATION.gives(())
    }

    fn new_domain(&mut self, name: &Name, structure: &Structure) -> Result<DomainId, Stop> {
        let parts = structure.parts();
        let depth = 1 + parts.iter().filter_map(|part| self.depths.get(part)).max().unwrap_or(&0);
        self.within_nesting(depth, name.span)?;
        let id = self.checked.domains.add(Some(name.text.clone()), structure.clone());
        self.depths.insert(id, depth);
        Ok(id)
    }

    /// A domain nests inside those built on it, and a curried function once for each parameter.
    pub(super) fn within_nesting(&self, depth: impl TryInto<u64>, span: Span) -> Result<(), Stop> {
        self.limits.check(Limit::Nesting, depth).map_err(|stop| stop.at(span))
    }

    fn domain_definition(&mut self, definition: &DomainDefinition) -> Derived<Defined> {
        let (rule, structure) = match definition {
            DomainDefinition::Primitive(primitive) => {
                let rule = match primitive {
                    Primitive::Boolean => &BOOLEAN,
                    Primitive::Integer => &INTEGER,
                    Primitive::Syntactic => &SYNTACTIC,
                    Primitive::Label => &LABEL,
                };
                (rule, Structure::Primitive(*primitive))
            }
            DomainDefinition::Enumeration(values) => (&ENUMERATION, flat(values)),
            DomainDefinition::Lifted(base) => {
                (&LIFTED, Structure::Lifted(self.declared(LIFTED.premise("declared"), base)?))
            }
            DomainDefinition::Topped(base) => {
                (&TOPPED, Structure::Topped(self.declared(TOPPED.premise("declared"), base)?))
            }
            DomainDefinition::Product(components) => (
                &PRODUCT,
                Structure::Product(self.each_declared(PRODUCT.premise("declared"), components)?),
            ),
            DomainDefinition::Union(components) => (
                &UNION,
                Structure::Union(self.each_declared(UNION.premise("declared"), components)?),
            ),
            DomainDefinition::Powerset(name) => {
                let element = self.declared(POWERSET.premise("declared"), name)?;
                self.comparable(POWERSET.premise("no function"), element, name.span)?;
                (&POWERSET, Structure::Powerset(element))
            }
            DomainDefinition::List(element) => {
                (&LIST, Structure::List(self.declared(LIST.premise("declared"), element)?))
            }
            DomainDefinition::Store { key: name, value } => {
                let (key, value) = (
                    self.declared(STORE.premise("declared"), name)?,
                    self.declared(STORE.premise("declared"), value)?,
                );
                self.comparable(STORE.premise("no function"), key, name.span)?;
                (&STORE, Structure::Store { key, value })
            }
            DomainDefinition::Function { parameters, result } if parameters.is_empty() => {
                let range = self.declared(FUNCTION.premise("declared"), result)?;
                return FUNCTION.gives(Defined::Range(self.function_type(&[], range, result.span)));
            }
            // It may name later domains, so the section completes it.
            DomainDefinition::Function { .. } => (
                &FUNCTION,
                Structure::Function { parameters: Vec::new(), result: DomainId::BOOLEAN },
            ),
        };
        rule.gives(Defined::Structure(structure))
    }

    fn ordering(&mut self, defined: Defined, pairs: &[(Name, Name)]) -> Derived<Defined> {
        let Some((first, _)) = pairs.first() else { return NO_ORDERING.gives(defined) };
        let Defined::Structure(Structure::Enumeration(flat)) = defined else {
            return Err(ORDERING
                .premise("enumeration")
                .rejects(first.span, "only an enumeration can be given an ordering"));
        };
        let ordering = pairs.iter().map(|(below, above)| {
            self.holds(below.span.to(above.span), |_| order_pair(&flat, [below, above]))
        });
        let enumeration =
            Enumeration::new(flat.values.clone(), ordering.collect::<Result<_, _>>()?);
        let mut merged = enumeration.first_equal.iter().enumerate().filter(|(a, b)| a != *b);
        if let Some((value, &earlier)) = merged.next() {
            self.recorder.apply(&CYCLIC_ORDERING, first.span);
            let (a, b) = (&enumeration.values[value], &enumeration.values[earlier]);
            let others = match merged.count() {
                0 => String::new(),
                count => format!(", and {count} more equal to earlier values"),
            };
            let message =
                format!("this ordering has a cycle, which makes \"{a}\" equal to \"{b}\"{others}");
            self.warnings.push(CYCLIC_ORDERING.warns(first.span, message));
        }
        ORDERING.gives(Defined::Structure(Structure::Enumeration(enumeration.into())))
    }

    pub(super) fn declared(&self, premise: Premise, name: &Name) -> Result<DomainId, Stop> {
        let id = self.domain_names.get(name.text.as_str()).copied();
        id.ok_or_else(|| {
            premise.rejects(name.span, format!("no domain `{}` is declared here", name.text))
        })
    }

    fn each_declared(&self, premise: Premise, names: &[Name]) -> Result<Vec<DomainId>, Stop> {
        names.iter().map(|name| self.declared(premise, name)).collect()
    }

    /// The domain of an occurrence such as `Stmt2`: the longest declared name that it starts with,
    /// where only digits follow (§3.6).
    pub(super) fn occurrence(&self, premise: Premise, name: &Name) -> Result<DomainId, Stop> {
        let stem = name.text.trim_end_matches(|c: char| c.is_ascii_digit()).len();
        let mut candidates = (stem..=name.text.len()).rev().map(|length| &name.text[..length]);
        let id = candidates.find_map(|candidate| self.domain_names.get(candidate).copied());
        id.map_or_else(|| self.declared(premise, name), Ok)
    }

    pub(super) fn comparable(
        &mut self,
        premise: Premise,
        ty: DomainId,
        span: Span,
    ) -> Result<(), Stop> {
        if !self.checked.domains[ty].holds_functions {
            return Ok(());
        }
        self.recorder.apply(&UNCOMPARABLE, span);
        let problem =
            format!("values of {} hold functions, which cannot be compared", self.show(ty));
        Err(premise.rejects(span, problem))
    }
}

/// The values are a set, so a repeat counts once.
fn flat(literals: &[Name]) -> Structure {
    let mut seen = FxHashSet::default();
    let distinct = literals.iter().map(|literal| &literal.text).filter(|text| seen.insert(*text));
    Structure::Enumeration(Enumeration::new(distinct.cloned().collect(), Vec::new()).into())
}

fn order_pair(enumeration: &Enumeration, pair: [&Name; 2]) -> Derived<[usize; 2]> {
    let [below, above] = pair.map(|name| {
        enumeration.value_of(&name.text).ok_or_else(|| {
            ORDER_PAIR
                .premise("values")
                .rejects(name.span, format!("\"{}\" is not in this enumeration", name.text))
        })
    });
    ORDER_PAIR.gives([below?, above?])
}

//! Semantic equations and their productions (§3.7).

use lockstep_syntax::spare::checked::{Collect, Production, ProductionId};
use lockstep_syntax::spare::domains::DomainId;
use lockstep_syntax::spare::tree::Equation;
use lockstep_syntax::{Span, Stop};
use rustc_hash::{FxHashMap, FxHashSet};

use super::expression::Expected;
use super::function::{EXTERNAL, Marks};
use super::{Checker, Function};
use crate::{Derived, rules};

rules! { Static:
    SECTION "spare/equation-section" "§3.7, rule 13.1":
        "each equation holds, given those before it" => "equations q₁; ...; qₖ;";
    EQUATION "spare/equation" "§3.7, rule 14.1":
        "F[[N]] : τ is declared,  F has no equation for p yet,  e ⇐ τ under F's options, with $ : N" => "F[[p C₁ ... Cₖ]] = e";
    PRODUCTION "spare/production" "§3.7, rule 15.1":
        "each Cᵢ is syntactic,  the Cᵢ are distinct,  p has the same children in every equation" => "p C₁ ... Cₖ is a production";
}

/// What the body of an equation may name of the tree.
pub(super) struct Current<'a> {
    pub nonterminal: DomainId,
    /// The position and nonterminal of each child.
    pub children: FxHashMap<&'a str, (usize, DomainId)>,
}

impl<'a> Checker<'a> {
    pub(super) fn equation_section(&mut self, equations: &[(&'a Equation, Span)]) -> Derived<()> {
        for &(equation, span) in equations {
            self.holds(span, |cx| cx.equation(equation))?;
        }
        self.externals_are_on_leaves()?;
        SECTION.gives(())
    }

    fn equation(&mut self, equation: &'a Equation) -> Derived<()> {
        let (name, span) = (&equation.function.text, equation.function.span);
        let Some(&Function::Semantic(id)) = self.function_names.get(name.as_str()) else {
            return Err(EQUATION
                .premise("declared")
                .rejects(span, format!("no semantic function `{name}` is declared")));
        };
        let (nonterminal, ty) =
            (self.checked.functions[id.0].nonterminal, self.checked.functions[id.0].ty);
        let (production, current) = self.holds(span, |cx| cx.production(nonterminal, equation))?;
        if self.checked.functions[id.0].equations.contains_key(&production) {
            let problem =
                format!("`{name}` has an equation for `{}` already", equation.production.text);
            return Err(EQUATION.premise("no equation").rejects(equation.production.span, problem));
        }
        // All the functions on a nonterminal collect in one domain, which a later one may have named.
        let in_cache =
            |collect| Collect { domain: self.checked.collected[&nonterminal], ..collect };
        let marks =
            self.signatures[id.0].iter().map(|m| Marks { collect: m.collect.map(in_cache), ..*m });
        let marks: Vec<Marks> = marks.collect();

        self.production = Some(current);
        let body = self.body(&equation.body, Expected::marked(ty, &marks))?;
        self.production = None;
        self.checked.functions[id.0].equations.insert(production, body);
        EQUATION.gives(())
    }

    fn production(
        &mut self,
        nonterminal: DomainId,
        equation: &'a Equation,
    ) -> Derived<(ProductionId, Current<'a>)> {
        let mut current = Current { nonterminal, children: FxHashMap::default() };
        let mut children = Vec::new();
        for (position, child) in equation.children.iter().enumerate() {
            let domain = self.occurrence(PRODUCTION.premise("syntactic"), child)?;
            self.is_nonterminal(PRODUCTION.premise("syntactic"), domain, child.span)?;
            if current.children.insert(&child.text, (position, domain)).is_some() {
                let advice = format!("tell them apart as `{0}1` and `{0}2`", self.show(domain));
                return Err(PRODUCTION
                    .premise("distinct")
                    .rejects(child.span, format!("two children have one name; {advice}")));
            }
            children.push(domain);
        }
        let name = &equation.production;
        let grammar = &mut self.checked.productions;
        let id = *self.productions.entry((nonterminal, &name.text)).or_insert_with(|| {
            grammar.push(Production {
                name: name.text.clone(),
                nonterminal,
                children: children.clone(),
            });
            ProductionId(grammar.len() - 1)
        });
        if grammar[id.0].children != children {
            let earlier = &self.checked.productions[id.0].children;
            let earlier: String =
                earlier.iter().map(|&child| format!(" {}", self.show(child))).collect();
            let problem =
                format!("an earlier equation has this production as `{}{earlier}`", name.text);
            return Err(PRODUCTION.premise("same children").rejects(name.span, problem));
        }
        PRODUCTION.gives((id, current))
    }

    fn externals_are_on_leaves(&self) -> Result<(), Stop> {
        let inner: FxHashSet<DomainId> =
            self.checked.productions.iter().map(|p| p.nonterminal).collect();
        match self.checked.functions.iter().find(|f| f.external && inner.contains(&f.nonterminal)) {
            Some(function) => {
                let kind = self.show(function.nonterminal);
                Err(EXTERNAL
                    .premise("no production")
                    .rejects(function.span, format!("{kind} has productions, so it has no token")))
            }
            None => Ok(()),
        }
    }
}

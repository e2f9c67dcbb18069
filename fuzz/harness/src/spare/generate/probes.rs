//! Probes, which show in the cache what was evaluated and how each test came out.
//!
//! Most expressions have no effect, and a test is seen only if the branches of a conditional differ.
//! So each production gets one more child, whose function collects the numbers that it is given.

use lockstep_syntax::spare::tree::{
    Collect, Equation, Expr, ExprKind, ItemKind, Parameter, SemanticDeclaration, Signature,
};

use super::Generator;
use super::domains::Ty;
use super::expression::{Made, VARIABLE};
use super::functions::{Nonterminal, production_name};
use crate::spare::construct::{
    apply, conditional, expr, item, lambdas, let_in, name, natural, variable,
};

const NONTERMINAL: &str = "Probe";
const FUNCTION: &str = "Note";

impl Generator<'_, '_> {
    pub(super) fn add_probe_to_grammar(&mut self) {
        let probe = self.nonterminals.len();
        let productions = self.nonterminals.iter_mut().flat_map(|kind| &mut kind.productions);
        productions.for_each(|children| children.push(probe));
        let (name, productions) = (NONTERMINAL.to_owned(), vec![Vec::new()]);
        self.nonterminals.push(Nonterminal { name, productions, tokens: None, cache: None });
    }

    pub(super) fn declare_probe(&mut self) {
        let (domain, number) = (name("integer0"), self.fresh(VARIABLE));
        let parameters = vec![Parameter { strict: false, domain: domain.clone() }];
        self.items.push(item(ItemKind::Semantic(SemanticDeclaration {
            name: name(FUNCTION),
            nonterminal: name(NONTERMINAL),
            signature: Signature { parameters, result: name("integer1") },
            collect: Some(Collect { powerset: true, domain, component: None }),
            external: false,
        })));
        self.items.push(item(ItemKind::Equation(Equation {
            function: name(FUNCTION),
            production: name(&production_name(0)),
            children: Vec::new(),
            body: lambdas(std::slice::from_ref(&number), variable(&number)),
        })));
    }

    /// At times has an expression of an equation noted when it is evaluated.
    pub(super) fn probed(&mut self, made: Made, ty: Ty) -> Made {
        let child = self.place.children.last().filter(|_| self.features.probes);
        let Some((child, _)) = child.cloned() else { return made };
        if !self.choices.chance(1, if ty == Ty::BOOLEAN { 2 } else { 12 }) {
            return made;
        }
        let (value, noted, number) = (self.fresh(VARIABLE), self.fresh(VARIABLE), 2 * self.names);
        let note = |number: Expr| {
            let function =
                expr(ExprKind::Meaning { function: name(FUNCTION), child: name(&child) });
            (noted, apply(function, [number]))
        };
        match made {
            Made::Inferred(test) if ty == Ty::BOOLEAN => {
                let outcome = conditional(variable(&value), natural(number), natural(number + 1));
                Made::Inferred(let_in(vec![(value.clone(), test), note(outcome)], variable(&value)))
            }
            Made::Inferred(made) => Made::Inferred(let_in(vec![note(natural(number))], made)),
            Made::Checked(made) => Made::Checked(let_in(vec![note(natural(number))], made)),
        }
    }
}

//! Auxiliary functions, the declarations of semantic functions, and their types (§3.4 to §3.6).

use lockstep_syntax::spare::checked::{self, AuxiliaryId, Collect, FunctionId, SemanticFunction};
use lockstep_syntax::spare::domains::{DomainId, Structure};
use lockstep_syntax::spare::tree::{self, Name, Primitive, SemanticDeclaration, Signature};
use lockstep_syntax::{Span, Stop};

use super::expression::Expected;
use super::{Checker, Function};
use crate::{Derived, Premise, notes, rules};

rules! { Static:
    AUXILIARY_SECTION "spare/auxiliary-section" "§3.4, rule 5.1":
        "each function holds, given those before it" => "auxiliary f₁; ...; fₖ;";
    AUXILIARY "spare/auxiliary-function" "§3.4, rule 6.1":
        "f is a new name,  t has type τ and options,  e ⇐ τ under those options" => "f : t is e declares f : τ";
    DECLARATION_SECTION "spare/semantic-section" "§3.5, rule 7.1":
        "each declaration holds, given those before it" => "semantics d₁; ...; dₖ;";
    DECLARATION "spare/semantic-function" "§3.5, rule 8.1":
        "N is syntactic,  F is a new name,  t has type τ,  what F collects ↔ what is collected at N already" => "F[[N]] : t [collect c] declares F : τ";
    pub(super) EXTERNAL "spare/external-function" "§3.5":
        "N has no production,  D is an integer, Boolean or enumeration domain, perhaps lifted or topped" => "F[[N]] : D external declares F : D";
    NO_COLLECT "spare/no-collect-option" "§3.5, rule 9.1": "" => "with no collect option, nothing is collected";
    COLLECT_VALUES "spare/collect-option" "§3.5, rule 9.2":
        "s selects D,  D holds no function" => "collect s collects a D";
    COLLECT_SETS "spare/collect-powerset-option" "§3.5, rule 9.3":
        "s selects D,  D holds no function" => "collect powerset of s collects a powerset of D";
    SELECT_DOMAIN "spare/selected-domain" "§3.5, rule 10.1": "D is declared" => "D selects D";
    SELECT_COMPONENT "spare/selected-component" "§3.5, rule 10.2":
        "D = D₁ * ... * Dₖ,  1 ≤ i ≤ k" => "D^i selects Dᵢ";
    SIGNATURE "spare/function-type" "§3.6, rule 11.1":
        "each Dᵢ is declared,  a collect option names exactly one of them" => "[strict] D₁, ... --> Dₖ is a type with options";
    NOT_COLLECTED "spare/position-not-collected" "§3.6, rule 12.1":
        "the collect option does not name D" => "[strict] D is [strict], and not collected";
    COLLECTED "spare/position-collected" "§3.6, rule 12.2":
        "the collect option names D" => "[strict] D is [strict], and collected";
}

notes! { Erratum:
    COLLECT_ENVIRONMENT "spare/erratum-collect-environment" "§3.5, rule 8.1":
        "a declaration extends the collect environment, and only if it collects";
    OPTIONAL_COLLECT "spare/erratum-optional-collect" "§3.6, rule 11.1":
        "a type must hold the collected domain only where there is a collect option";
}

/// The options of one parameter of a function, or of its result (ψ and χ).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Marks {
    pub strict: bool,
    pub collect: Option<Collect>,
}

impl<'a> Checker<'a> {
    pub(super) fn auxiliary_section(
        &mut self,
        functions: &[(&'a tree::Auxiliary, Span)],
    ) -> Derived<()> {
        for &(function, span) in functions {
            self.holds(span, |cx| cx.auxiliary(function, span))?;
        }
        AUXILIARY_SECTION.gives(())
    }

    fn auxiliary(&mut self, function: &'a tree::Auxiliary, span: Span) -> Derived<()> {
        self.is_new(AUXILIARY.premise("new name"), &function.name)?;
        let (ty, marks) = self.holds(span, |cx| cx.signature(&function.signature, None))?;
        let body = self.body(&function.body, Expected::marked(ty, &marks))?;
        let id = AuxiliaryId(self.checked.auxiliaries.len());
        self.checked
            .auxiliaries
            .push(checked::Auxiliary { name: function.name.text.clone(), body });
        self.function_names.insert(&function.name.text, Function::Auxiliary(id));
        AUXILIARY.gives(())
    }

    fn is_new(&self, premise: Premise, name: &Name) -> Result<(), Stop> {
        let text = name.text.as_str();
        if self.domain_names.contains_key(text) || self.function_names.contains_key(text) {
            return Err(premise.rejects(name.span, format!("`{text}` is declared already")));
        }
        Ok(())
    }

    pub(super) fn declaration_section(
        &mut self,
        functions: &[(&'a SemanticDeclaration, Span)],
    ) -> Derived<()> {
        for &(function, span) in functions {
            self.holds(span, |cx| cx.declaration(function, span))?;
        }
        DECLARATION_SECTION.gives(())
    }

    fn declaration(&mut self, function: &'a SemanticDeclaration, span: Span) -> Derived<()> {
        let nonterminal =
            self.declared(DECLARATION.premise("N is syntactic"), &function.nonterminal)?;
        self.is_nonterminal(
            DECLARATION.premise("N is syntactic"),
            nonterminal,
            function.nonterminal.span,
        )?;
        self.is_new(DECLARATION.premise("new name"), &function.name)?;
        let collect = self.holds(span, |cx| cx.collect_option(function.collect.as_ref()))?;
        let (ty, marks) = self.holds(span, |cx| cx.signature(&function.signature, collect))?;
        if let Some((name, collect)) = collect {
            self.extend_collected(nonterminal, collect.domain, name.span)?;
        }
        if function.external {
            self.holds(span, |cx| cx.external(function, ty))?;
        }
        let id = FunctionId(self.checked.functions.len());
        self.function_names.insert(&function.name.text, Function::Semantic(id));
        self.signatures.push(marks);
        self.checked.functions.push(SemanticFunction {
            name: function.name.text.clone(),
            nonterminal,
            ty,
            external: function.external,
            equations: Default::default(),
            span,
        });
        DECLARATION.gives(())
    }

    pub(super) fn is_nonterminal(
        &self,
        premise: Premise,
        domain: DomainId,
        span: Span,
    ) -> Result<(), Stop> {
        let syntactic =
            *self.checked.domains.structure(domain) == Structure::Primitive(Primitive::Syntactic);
        if syntactic && !domain.is_bare() {
            return Ok(());
        }
        let found = self.show(domain);
        Err(premise
            .rejects(span, format!("expected a domain declared as `syntactic`, found {found}")))
    }

    fn extend_collected(
        &mut self,
        nonterminal: DomainId,
        mut domain: DomainId,
        span: Span,
    ) -> Result<(), Stop> {
        if !self.signatures.is_empty() {
            self.recorder.apply(&COLLECT_ENVIRONMENT, span);
        }
        if let Some(&earlier) = self.checked.collected.get(&nonterminal) {
            domain = self.unify(DECLARATION.premise("collected at N"), earlier, domain, span)?;
        }
        self.checked.collected.insert(nonterminal, domain);
        Ok(())
    }

    fn external(&mut self, function: &SemanticDeclaration, ty: DomainId) -> Derived<()> {
        let domains = &self.checked.domains;
        let mut base = ty;
        while let Structure::Lifted(inner) | Structure::Topped(inner) = domains.structure(base) {
            base = *inner;
        }
        let span = function.signature.result.span;
        match domains.structure(base) {
            _ if function.collect.is_some() => {
                Err(EXTERNAL.rejects(span, "nothing is collected at a leaf"))
            }
            Structure::Primitive(Primitive::Integer | Primitive::Boolean)
            | Structure::Enumeration(_) => EXTERNAL.gives(()),
            _ => Err(EXTERNAL
                .premise("D is an integer")
                .rejects(span, format!("a token cannot be read as {}", self.show(ty)))),
        }
    }

    /// The occurrence that the option names, and what is collected of it.
    fn collect_option(
        &mut self,
        option: Option<&'a tree::Collect>,
    ) -> Derived<Option<(&'a Name, Collect)>> {
        let Some(option) = option else { return NO_COLLECT.gives(None) };
        let span = option.domain.span;
        let selected =
            self.derive(span, |cx| cx.selected_domain(option), |&domain| Some(domain))?;
        let rule = if option.powerset { &COLLECT_SETS } else { &COLLECT_VALUES };
        self.comparable(rule.premise("no function"), selected, span)?;
        let domain =
            if option.powerset { self.anonymous(Structure::Powerset(selected)) } else { selected };
        let component = option.component.map(|number| number - 1);
        rule.gives(Some((
            &option.domain,
            Collect { component, singleton: option.powerset, domain },
        )))
    }

    fn selected_domain(&mut self, option: &tree::Collect) -> Derived<DomainId> {
        let Some(number) = option.component else {
            return SELECT_DOMAIN
                .gives(self.occurrence(SELECT_DOMAIN.premise("declared"), &option.domain)?);
        };
        let product = self.occurrence(SELECT_COMPONENT.premise("D = "), &option.domain)?;
        SELECT_COMPONENT.gives(self.component(
            SELECT_COMPONENT.some_premise(),
            product,
            number,
            option.domain.span,
        )?)
    }

    /// The function's type, and the options of each parameter and then of the result.
    fn signature(
        &mut self,
        signature: &Signature,
        collect: Option<(&Name, Collect)>,
    ) -> Derived<(DomainId, Vec<Marks>)> {
        self.within_nesting(signature.parameters.len(), signature.result.span)?;
        let parameters =
            signature.parameters.iter().map(|parameter| (&parameter.domain, parameter.strict));
        let (mut domains, mut marks) = (Vec::new(), Vec::new());
        for (name, strict) in parameters.chain([(&signature.result, false)]) {
            domains.push(self.occurrence(SIGNATURE.premise("declared"), name)?);
            let collect =
                collect.filter(|(named, _)| named.text == name.text).map(|(_, what)| what);
            self.recorder
                .apply(if collect.is_some() { &COLLECTED } else { &NOT_COLLECTED }, name.span);
            marks.push(Marks { strict, collect });
        }
        match (collect, marks.iter().filter(|marks| marks.collect.is_some()).count()) {
            (None, _) => self.recorder.apply(&OPTIONAL_COLLECT, signature.result.span),
            (Some(_), 1) => {}
            (Some((Name { text, span }, _)), 0) => {
                return Err(SIGNATURE
                    .premise("exactly one")
                    .rejects(*span, format!("`{text}` is not in the function's type")));
            }
            (Some((Name { text, span }, _)), _) => {
                let advice = format!("tell them apart as `{text}1` and `{text}2`");
                return Err(SIGNATURE
                    .premise("exactly one")
                    .rejects(*span, format!("the type has several `{text}`; {advice}")));
            }
        }
        let result = domains.pop().expect("a type has a result");
        SIGNATURE.gives((self.function_type(&domains, result, signature.result.span), marks))
    }
}

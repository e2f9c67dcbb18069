//! The static semantics (§3), which turns a specification into its type-correct form.
//!
//! In the rules, `e : τ` says that `e` has type `τ`, `e ⇐ τ` that it has where `τ` is expected, and
//! `e ⇐ Γ` that nothing is expected. `τ ↔ τ'` is equivalence, and `e ↝ e'` a coercion.

mod constant;
mod domain;
mod equation;
mod equivalence;
mod expression;
mod fixed_point;
mod function;
mod lambda;
mod operator;
mod store;
mod typecast;
mod variable;

use lockstep_syntax::spare::checked::{AuxiliaryId, FunctionId, ProductionId, Specification};
use lockstep_syntax::spare::domains::{DomainId, Structure};
use lockstep_syntax::spare::tree::{ItemKind, Primitive};
use lockstep_syntax::spare::{self, tree};
use lockstep_syntax::stop::MOST_WARNINGS;
use lockstep_syntax::{Diagnostic, Limits, SourceFile, Span, Stop, deeper};
use rustc_hash::FxHashMap;

use crate::{Derived, Recorder, rules};

rules! { Static:
    SYNTAX "spare/syntax" "Appendix 1": "" => "the text is a specification";
}

/// Parses and checks the files as one specification.
pub fn check(
    files: &[SourceFile],
    limits: &Limits,
    recorder: &mut Recorder,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Specification, Stop> {
    let tree = spare::parse(files, limits)?;
    recorder.apply(&SYNTAX, Span::default());
    let bare = Primitive::ALL.map(|primitive| (primitive.text(), DomainId::bare(primitive)));
    let mut checker = Checker {
        recorder,
        limits,
        warnings,
        checked: Specification::default(),
        domain_names: bare.into_iter().collect(),
        anonymous: FxHashMap::default(),
        depths: FxHashMap::default(),
        function_names: FxHashMap::default(),
        signatures: Vec::new(),
        productions: FxHashMap::default(),
        variables: FxHashMap::default(),
        production: None,
    };
    let ending = checker.sections(&tree);
    checker.warnings.truncate(MOST_WARNINGS);
    ending.map(|()| checker.checked)
}

/// The context of the judgments. The report's names for its parts are in brackets.
struct Checker<'a> {
    recorder: &'a mut Recorder,
    limits: &'a Limits,
    warnings: &'a mut Vec<Diagnostic>,
    /// The result so far (FD, SD, CE).
    checked: Specification,
    /// (DE)
    domain_names: FxHashMap<&'a str, DomainId>,
    anonymous: FxHashMap<Structure, DomainId>,
    /// How deeply the values of each domain nest.
    depths: FxHashMap<DomainId, u64>,
    /// (FE)
    function_names: FxHashMap<&'a str, Function>,
    /// The options of each semantic function (FA).
    signatures: Vec<Vec<function::Marks>>,
    productions: FxHashMap<(DomainId, &'a str), ProductionId>,
    /// The bindings of each name, innermost last (VE).
    variables: FxHashMap<&'a str, Vec<variable::Binding>>,
    /// Inside an equation, the type of `$` and the children that may be named (D).
    production: Option<equation::Current<'a>>,
}

#[derive(Clone, Copy)]
enum Function {
    Auxiliary(AuxiliaryId),
    Semantic(FunctionId),
}

impl<'a> Checker<'a> {
    /// The sections are taken in the report's order, wherever they stand in the files.
    fn sections(&mut self, tree: &'a tree::Specification) -> Result<(), Stop> {
        let (mut domains, mut auxiliaries, mut functions, mut equations) =
            (vec![], vec![], vec![], vec![]);
        for item in &tree.items {
            match &item.kind {
                ItemKind::Domain(declaration) => domains.push((declaration, item.span)),
                ItemKind::Auxiliary(function) => auxiliaries.push((function, item.span)),
                ItemKind::Semantic(function) => functions.push((function, item.span)),
                ItemKind::Equation(equation) => equations.push((equation, item.span)),
            }
        }
        self.holds(Span::default(), |cx| cx.domain_section(&domains))?;
        self.holds(Span::default(), |cx| cx.auxiliary_section(&auxiliaries))?;
        self.holds(Span::default(), |cx| cx.declaration_section(&functions))?;
        self.holds(Span::default(), |cx| cx.equation_section(&equations))
    }

    /// Derives a judgment, and records the rule that concludes it.
    fn derive<T>(
        &mut self,
        span: Span,
        judgment: impl FnOnce(&mut Self) -> Derived<T>,
        ty: impl FnOnce(&T) -> Option<DomainId>,
    ) -> Result<T, Stop> {
        let premises = self.recorder.begin();
        let derived = deeper(|| judgment(self));
        let domains = &self.checked.domains;
        let show = |value: &T| ty(value).map(|ty| domains.show(ty)).unwrap_or_default();
        self.recorder.settle(premises, span, derived, show)
    }

    /// The same, for a judgment that concludes no type.
    fn holds<T>(
        &mut self,
        span: Span,
        judgment: impl FnOnce(&mut Self) -> Derived<T>,
    ) -> Result<T, Stop> {
        self.derive(span, judgment, |_| None)
    }

    fn show(&self, ty: DomainId) -> String {
        self.checked.domains.show(ty)
    }
}

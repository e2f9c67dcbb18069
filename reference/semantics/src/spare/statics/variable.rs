//! Variables (§3.8.3), and their labels and caches (§3.8.4).

use lockstep_syntax::spare::checked::{ExprKind, Unary, Variable};
use lockstep_syntax::spare::domains::DomainId;
use lockstep_syntax::spare::tree::{self, ExprKind as Written, Name};
use lockstep_syntax::{Span, Stop};

use super::expression::Typed;
use super::{Checker, Function};
use crate::{Premise, notes, rules};

rules! { Static:
    CURRENT "spare/type-current" "§3.8.3, rule 16.10": "this is an equation on N,  N ↔ τ" => "$ ⇐ τ";
    VARIABLE "spare/type-variable" "§3.8.3, rule 16.11": "x : τ' is bound,  τ' ↔ τ" => "x ⇐ τ";
    pub(super) FUNCTION "spare/type-function-name" "§3.8.3, rule 16.12":
        "f : τ' is an auxiliary function,  τ' ↔ τ,  no option is pending" => "f ⇐ τ";
    CHILD "spare/type-child" "§3.8.3, rule 16.13": "C is a child, of nonterminal N,  N ↔ τ" => "[[C]] ⇐ τ";
    pub(super) MEANING "spare/type-meaning" "§3.8.3, rule 16.14":
        "F[[N]] : τ' is declared,  C is a child, of nonterminal N,  τ' ↔ τ,  no option is pending" => "F[[C]] ⇐ τ";
    LABEL "spare/type-label" "§3.8.4, rule 16.40": "v : τ',  τ' ↔ syntactic,  τ ↔ label" => "v'label ⇐ τ";
    CURRENT_CACHE "spare/type-current-cache" "§3.8.4, rule 16.41": "$ : N,  N collects τ',  τ ↔ τ'" => "$'cache ⇐ τ";
    VARIABLE_CACHE "spare/type-variable-cache" "§3.8.4, rule 16.42": "x : N,  N collects τ',  τ ↔ τ'" => "x'cache ⇐ τ";
    CHILD_CACHE "spare/type-child-cache" "§3.8.4, rule 16.43":
        "[[C]] : N,  N collects τ',  τ ↔ τ'" => "[[C]]'cache ⇐ τ";
}

notes! { Erratum:
    CHILD_TYPE "spare/erratum-child-type" "§3.8.3, rule 16.13":
        "a child has its own nonterminal as its type, and bare syntactic fits no nonterminal";
}

#[derive(Clone, Copy)]
pub(super) struct Binding {
    variable: Variable,
    ty: DomainId,
    /// Bound by `fix`.
    recursive: bool,
}

impl<'a> Checker<'a> {
    pub(super) fn bind(&mut self, name: &'a Name, ty: DomainId) -> Variable {
        self.bind_as(name, ty, false)
    }

    pub(super) fn bind_as(&mut self, name: &'a Name, ty: DomainId, recursive: bool) -> Variable {
        let variable = Variable(self.checked.variables.len());
        self.checked.variables.push(name.text.clone());
        self.variables.entry(&name.text).or_default().push(Binding { variable, ty, recursive });
        variable
    }

    pub(super) fn unbind(&mut self, name: &Name) {
        self.variables.get_mut(name.text.as_str()).and_then(Vec::pop);
    }

    pub(super) fn binding(&self, name: &Name) -> Option<Binding> {
        self.variables.get(name.text.as_str())?.last().copied()
    }

    pub(super) fn current(&mut self, expected: Option<DomainId>, span: Span) -> Typed {
        let Some(current) = &self.production else {
            return Err(CURRENT
                .premise("an equation")
                .rejects(span, "`$` is the node of an equation, and this is not in one"));
        };
        CURRENT.gives((
            ExprKind::Current,
            self.conform_variable(CURRENT.premise("N ↔ τ"), current.nonterminal, expected, span)?,
        ))
    }

    pub(super) fn identifier(&mut self, name: &Name, expected: Option<DomainId>) -> Typed {
        let Name { text, span } = name;
        if let Some(Binding { variable, ty, recursive }) = self.binding(name) {
            let kind =
                if recursive { ExprKind::Recur(variable) } else { ExprKind::Variable(variable) };
            return VARIABLE
                .gives((kind, self.conform_variable(VARIABLE.premise("↔"), ty, expected, *span)?));
        }
        match self.function_names.get(text.as_str()) {
            Some(&Function::Auxiliary(id)) => {
                let ty = self.checked.auxiliaries[id.0].body.ty;
                FUNCTION.gives((
                    ExprKind::Auxiliary(id),
                    self.conform_variable(FUNCTION.premise("↔"), ty, expected, *span)?,
                ))
            }
            Some(Function::Semantic(_)) => Err(FUNCTION
                .premise("auxiliary")
                .rejects(*span, format!("`{text}` needs a child, as in `{text}[[Child]]`"))),
            None if self.domain_names.contains_key(text.as_str()) => Err(VARIABLE
                .premise("is bound")
                .rejects(*span, format!("expected a value, found the domain `{text}`"))),
            None => Err(VARIABLE
                .premise("is bound")
                .rejects(*span, format!("no variable or function `{text}` is in scope"))),
        }
    }

    /// A child's position and nonterminal.
    fn child_named(&self, premise: Premise, child: &Name) -> Result<(usize, DomainId), Stop> {
        let found =
            self.production.as_ref().and_then(|current| current.children.get(child.text.as_str()));
        let problem = || format!("there is no child `{}` in a production here", child.text);
        found.copied().ok_or_else(|| premise.rejects(child.span, problem()))
    }

    pub(super) fn child(&mut self, child: &Name, expected: Option<DomainId>, span: Span) -> Typed {
        let (position, nonterminal) = self.child_named(CHILD.premise("is a child"), child)?;
        self.recorder.apply(&CHILD_TYPE, span);
        CHILD.gives((
            ExprKind::Child(position),
            self.conform_variable(CHILD.premise("↔"), nonterminal, expected, span)?,
        ))
    }

    pub(super) fn meaning(
        &mut self,
        name: &Name,
        child: &Name,
        expected: Option<DomainId>,
        span: Span,
    ) -> Typed {
        let Some(&Function::Semantic(function)) = self.function_names.get(name.text.as_str())
        else {
            let advice = "to apply it to the node, put a space before `[[`";
            return Err(MEANING.premise("declared").rejects(
                name.span,
                format!("`{}` is no semantic function here; {advice}", name.text),
            ));
        };
        let (position, nonterminal) = self.child_named(MEANING.premise("is a child"), child)?;
        let declared = &self.checked.functions[function.0];
        if declared.nonterminal != nonterminal {
            return Err(self.misplaced(
                MEANING.premise("is a child"),
                declared.nonterminal,
                &self.show(nonterminal),
                child.span,
            ));
        }
        let ty = self.conform_variable(MEANING.premise("↔"), declared.ty, expected, span)?;
        MEANING.gives((ExprKind::Meaning { function, child: position }, ty))
    }

    pub(super) fn label(
        &mut self,
        owner: &'a tree::Expr,
        expected: Option<DomainId>,
        span: Span,
    ) -> Typed {
        let owner = self.infer(owner)?;
        self.conform(LABEL.premise("syntactic"), Some(DomainId::SYNTACTIC), owner.ty, owner.span)?;
        let ty = self.conform(LABEL.premise("label"), expected, DomainId::LABEL, span)?;
        LABEL.gives((ExprKind::Unary(Unary::Label, owner.into()), ty))
    }

    pub(super) fn cache(
        &mut self,
        owner: &'a tree::Expr,
        expected: Option<DomainId>,
        span: Span,
    ) -> Typed {
        let rule = match &owner.kind {
            Written::Current => &CURRENT_CACHE,
            Written::Child(_) => &CHILD_CACHE,
            Written::Name(name) if self.binding(name).is_some() => &VARIABLE_CACHE,
            _ => {
                return Err(VARIABLE_CACHE
                    .premise("x : N")
                    .rejects(owner.span, "expected `$`, a child or a variable in scope"));
            }
        };
        let owner = self.infer(owner)?;
        let Some(&collected) = self.checked.collected.get(&owner.ty) else {
            return Err(rule
                .premise("collects")
                .rejects(span, format!("no function collects at {}", self.show(owner.ty))));
        };
        let ty = self.conform(rule.premise("τ ↔"), expected, collected, span)?;
        rule.gives((ExprKind::Unary(Unary::Cache, owner.into()), ty))
    }
}
